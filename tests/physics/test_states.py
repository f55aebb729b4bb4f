"""What a state holds beside its temperature, at the edges between the short way and the long one."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.optimize import brentq

from casea_tui.physics import constituents as places
from casea_tui.physics.constituents import H2O, N2, NH3, O2, R11, R134A, load_constituents
from casea_tui.physics.equilibrium.flash import Flash
from casea_tui.physics.equilibrium.phases import Split
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream

TABLE = load_constituents()
R = 8.314462618


def stream(fluid, temperature, pressure=101325.0):
    made = Stream(TABLE)
    made.flow = 1.0
    made.set_composition(TABLE.fractions(fluid if isinstance(fluid, dict) else {fluid: 1.0}))
    made.set_tp(temperature, pressure)
    return made


def divided(fluid, temperature, pressure):
    """By the long way, whichever a stream would take."""
    state = stream(fluid, temperature, pressure)
    flash = Flash(TABLE, state.x)
    flash.phases.top, flash.phases.water_freezes = state.top, state.melting_point(H2O)
    flash.phases.divide(flash.found, temperature, pressure)
    return flash.found


def test_the_named_places_follow_one_another():
    named = [places.O2, places.N2, places.CO2, places.H2, places.C, places.CH4, places.H2O, places.R11]
    named += [places.NH3, places.GLYCOL, places.AR, places.CO, places.N2H4, places.FOOD, places.BIOMASS]
    named += [places.UREA, places.SALT, places.FAT, places.WASTE, places.SOAP, places.LIOH, places.LI2CO3]
    assert [*named, places.R134A] == list(range(TABLE.count))


def test_the_lever_rule_mixes_every_amount_and_keeps_no_slopes():
    amounts = "temperature pressure gas_mass gas_moles gas_enthalpy rest_enthalpy gas_volume rest_volume give"
    amounts = [*amounts.split(), "gas_softness", "rest_softness", "cp", "cv", "latent_cp", "entropy"]
    fluid = {"n2": 0.5, "h2o": 0.2, "nh3": 0.3}
    one, other, mixed = divided(fluid, 260.0, 5e6), divided(fluid, 270.0, 2e6), Split(TABLE.count)
    mixed.take(one, other, 0.3)
    for name in amounts:
        assert getattr(mixed, name) == approx(
            0.3 * getattr(one, name) + 0.7 * getattr(other, name), rel=1e-12, abs=0
        )
    assert mixed.ideal_cp == 0


@pytest.mark.parametrize(
    ("fluid", "kelvin", "pressure"),
    [
        ({"n2": 0.5, "h2o": 0.5}, 340.0, 1e5),
        ({"n2": 0.5, "h2o": 0.5}, 265.0, 2e3),
        ({"ar": 0.3, "r11": 0.7}, 270.0, 1e5),
    ],
)
def test_evaporation_adds_to_the_specific_heat_what_the_enthalpy_shows(fluid, kelvin, pressure):
    cold, warm = (stream(fluid, kelvin + change, pressure).enthalpy for change in (-0.005, 0.005))
    split = divided(fluid, kelvin, pressure)
    assert split.cp + split.latent_cp == approx((warm - cold) / 0.01, rel=1e-4)
    assert divided({"h2o": 1.0}, kelvin, 1e5).latent_cp == 0


@pytest.mark.parametrize(
    ("fluid", "kelvin", "pressure"),
    [
        ({"air": 1.0, "h2o": 0.05, "salt": 0.1}, 290.0, 1e5),
        ({"h2": 1.0, "r134a": 50.0}, 230.0, 1e5),
        ({"n2": 1.0, "h2o": 0.1, "glycol": 0.2}, 230.0, 1e4),
    ],
)
def test_the_short_way_gives_what_the_long_way_does(fluid, kelvin, pressure):
    short, long = stream(fluid, kelvin, pressure), divided(fluid, kelvin, pressure)
    assert short.split is None
    found = short.enthalpy, short.gas_fraction, short.gas_moles, short.cp(), short.cv(), short.frozen
    assert found == approx((long.enthalpy(), long.gas_mass, long.gas_moles, long.cp, long.cv, sum(long.ice)))
    assert short.shut_in_volume() == approx(long.shut_in_volume(), rel=1e-9)
    assert long.rest_softness == approx(long.rest_volume * pressure / 2.2e9, rel=1e-9, abs=0)
    assert long.entropy == 0


@pytest.mark.parametrize(("crowding", "reality"), [(0.0079, 0), (0.0095, 5 / 32), (0.011, 0.5), (0.0141, 1)])
@pytest.mark.parametrize("steam", [0.0, 0.4])
def test_a_gas_turns_real_smoothly_between_two_bounds_on_its_departure(crowding, reality, steam):
    """The bound is p (0.09 + 0.4 (Tc/T)²) Tc / (pc T), for each mole that has an equation of state."""
    reduced, share = 126.192 / 600, (1 - steam) / 28.014 / ((1 - steam) / 28.014 + steam / 18.015)
    pressure = crowding * 3.3958e6 / (reduced * (0.09 + 0.4 * reduced**2)) / share
    split = stream({"n2": 1 - steam, "h2o": steam}, 600.0, pressure).split
    assert (split.reality if split else 0, split is None) == (approx(reality, abs=2e-3), reality == 0)


@pytest.mark.parametrize(
    ("fluid", "kelvin", "of_saturation", "is_clear"),
    [
        ("nh3", 300.0, 0.98, True),
        ("nh3", 300.0, 0.995, False),
        ("nh3", 300.0, 1.005, False),
        ("nh3", 300.0, 1.02, True),
        ("nh3", 197.0, 50.0, False),
        ("nh3", 198.0, 50.0, True),
        ({"nh3": 1.0, "c": 0.1}, 300.0, 0.9, False),
        ({"nh3": 1.0, "c": 0.1}, 300.0, 2.0, False),
        ({"nh3": 1.0, "h2o": 1e-4}, 300.0, 0.9, False),
    ],
)
def test_only_one_real_phase_that_is_a_per_cent_clear_of_others_has_slopes(
    fluid, kelvin, of_saturation, is_clear
):
    pressure = of_saturation * PropsSI("P", "T", kelvin, "Q", 0, "Ammonia")
    assert (divided(fluid, kelvin, pressure).ideal_cp > 0) == is_clear


def test_a_saturated_vapour_beside_a_solution_of_cryogens_takes_its_share_of_the_pressure():
    cold = stream({"n2": 0.2, "ch4": 0.5, "co2": 0.3}, 170.0, 3e6)
    wet = {i: cold.condensed_share(i) * TABLE.items[i].moles for i in (N2, places.CH4)}
    methane = wet[places.CH4] / sum(wet.values()) * PropsSI("P", "T", 170, "Q", 0, "Methane")
    assert cold.partial_pressure(places.CH4) == approx(methane, rel=3e-3)
    assert cold.partial_pressure(places.CO2) == approx(TABLE.items[places.CO2].saturation_pressure(170.0))


@pytest.mark.parametrize("trace", [0.9, 1.1])
def test_a_second_vapour_leaves_the_short_way_just_as_it_saturates(trace):
    """Beside water, in a gas that is too thin to be real."""
    share = trace * PropsSI("P", "T", 200, "Q", 0, "R134a") / 2e4
    state = stream({"h2": 2.016 * (1 - share), "r134a": 102.03 * share, "h2o": 30.0}, 200.0, 2e4)
    assert (state.condensed_share(R134A) > 0, state.split is not None) == (trace > 1, trace > 1)
    share = trace * PropsSI("P", "T", 255, "Q", 0, "R11") / 5e4
    state = stream({"h2": 2.016 * (1 - share), "r11": 137.37 * share, "h2o": 30.0}, 255.0, 5e4)
    assert (state.condensed_share(R11) > 0, state.condensed_share(O2)) == (trace > 1, 0)


@pytest.mark.parametrize(
    ("fluid", "named"),
    [
        ({"nh3": 0.6, "n2": 0.4}, NH3),
        ({"nh3": 0.4, "n2": 0.6}, -1),
        ({"nh3": 1.0, "h2o": 9e-4}, NH3),
        ({"nh3": 1.0, "h2o": 1.1e-3}, H2O),
        ({"r11": 0.4, "n2": 0.6}, -1),
    ],
)
def test_a_vapour_is_named_as_a_working_fluid_only_if_it_is_most_of_a_dry_stream(fluid, named):
    assert stream(fluid, 400.0, 1e4).condensable == named


@pytest.mark.parametrize(("gas", "free"), [(1e-4, 1 / 101), (1e-3, 0.5), (0.5, 1 - 1e-6)])
def test_a_part_in_a_thousand_of_gas_is_half_dissolved(gas, free):
    assert 1 - stream({"n2": gas, "glycol": 1 - gas}, 300.0).free_gas() == approx(1 - free, rel=3e-3)


@pytest.mark.parametrize(
    ("fluid", "kelvin", "volume"),
    [
        ({"n2": 1e-5, "h2o": 0.7, "glycol": 0.3}, 450.0, 1.2e-3),
        ({"n2": 1e-9, "h2o": 1.0}, 300.0, 0.995e-3),
        ({"h2o": 1.0}, 490.0, 0.01),
        ({"h2o": 1.0}, 490.0, 1.17e-3),
        ({"h2": 1e-6, "glycol": 1.0}, 300.0, 0.95e-3),
        ({"h2o": 0.01, "glycol": 1.0}, 480.0, 0.0105),
        ({"r11": 1e-5, "glycol": 1.0}, 330.0, 0.955e-3),
        ({"h2o": 1e-3, "n2": 1e-3, "c": 1.0}, 400.0, 2e-3),
    ],
)
def test_what_is_shut_in_fills_its_vessel_at_the_pressure_found(fluid, kelvin, volume):
    state = stream(fluid, 300.0)
    state.set_tv(kelvin, volume)
    assert state.shut_in_volume() == approx(volume, rel=1e-6 if volume < 0.01 else 2e-5)
    if state.gas_fraction > 0 and state.condensed > 0:
        saturation = TABLE.items[state.condensable].saturation_pressure(kelvin)
        assert state.partial_pressure(state.condensable) == approx(
            saturation, rel=1e-6 if state.split is None else 1e-3
        )


def test_a_trials_overshoot_below_vacuum_does_not_boil_a_liquid():
    assert stream("h2o", 300.0, -0.5).gas_fraction == 0 < stream("h2o", 300.0, 0.5).gas_fraction
    assert stream("n2", 300.0, -0.5).density() < 1e-7


def test_a_trace_of_vapour_or_dust_counts_as_what_it_is():
    dusty = stream({"n2": 0.01, "c": 0.99}, 300.0, 1e7)
    assert (dusty.gas_fraction, dusty.partial_pressure(N2)) == approx((0.01, 1e7))
    gas = 0.01 / PropsSI("D", "T", 300, "P", 1e7, "Nitrogen") * dusty.free_gas()
    assert 1 / dusty.density() == approx(gas + 0.99 / stream("c", 300.0).density(), rel=1e-3)
    dusty.set_dew_point(280.0, 300.0, 1e5)
    assert dusty.partial_pressure(H2O) == approx(PropsSI("P", "T", 280, "Q", 0, "Water"), rel=1e-3)
    assert (stream("n2", 300.0).relative_humidity(), stream("n2", 300.0).condensed_share(H2O)) == (0, 0)
    assert stream("n2", 300.0, 1e7).condensed_share(H2O) == 0


def test_an_ideal_gas_has_the_textbooks_exponent_and_entropy():
    argon = stream("ar", 298.15)
    assert (argon.isentropic_exponent(), argon.nozzle_exponent()) == approx((5 / 3, 5 / 3), rel=1e-4)
    assert (argon.cv(), argon.entropy()) == approx((1.5 * R / 0.03995, 0), abs=0.05)


@pytest.mark.parametrize(
    ("name", "kelvin", "pressure"),
    [("Nitrogen", 290.0, 3e7), ("Hydrogen", 290.0, 7e7), ("Methane", 350.0, 3e7)],
)
def test_a_dense_gass_nozzle_exponent_gives_the_flux_of_its_true_isentrope(name, kelvin, pressure):
    entropy, enthalpy = (PropsSI(key, "T", kelvin, "P", pressure, name) for key in "SH")
    throats = pressure * np.linspace(0.35, 0.6, 11)
    density, left = (PropsSI(key, "S", entropy, "P", throats, name) for key in "DH")
    gas = stream(name, kelvin, pressure)
    k = gas.nozzle_exponent()
    flux = math.sqrt(k * pressure * gas.density() * (2 / (k + 1)) ** ((k + 1) / (k - 1)))
    assert flux == approx(max(density * np.sqrt(2 * (enthalpy - left))), rel=0.012)
    ideal = PropsSI("CP0MOLAR", "T", kelvin, "P", 1e3, name)
    assert k == approx(0.75 * gas.isentropic_exponent() + 0.25 * ideal / (ideal - R), rel=1e-3)


@pytest.mark.parametrize("name", ["Nitrogen", "CO2"])
def test_the_size_of_a_fluid_is_the_cube_root_of_its_critical_volume(name):
    equation = TABLE.items[TABLE.index(name)].equation
    assert equation.size**-3 == approx(PropsSI("rhomolar_critical", name), rel=1e-3)


def test_a_parcel_counts_every_constituent_and_an_empty_one_follows_the_pressure():
    parcel, out = Parcel(TABLE), stream("n2", 300.0)
    parcel.pour(out, 2e5)
    assert (out.flow, out.pressure, out.temperature) == (0, 2e5, 300)
    parcel.add(stream({"o2": 0.2, "n2": 0.1, "co2": 0.3, "ch4": 0.4}, 298.15, 1e3), 2.0)
    formation = -0.6 * 393.5e3 / 0.044009 - 0.8 * 74.6e3 / 0.016043
    assert (parcel.total(), parcel.mass[O2]) == approx((2, 0.4))
    assert (parcel.formation(), parcel.energy) == approx((formation, formation), rel=3e-3)
    parcel.pour(out, 1e5)
    assert (out.formation, parcel.top) == (approx(formation / 2, rel=3e-3), places.CH4 + 1)
    parcel.clear()
    assert parcel.top == 0
    parcel.add_mass(N2, 1.0)
    assert parcel.top == N2 + 1


def test_the_gas_of_a_fog_keeps_its_oxygen_and_has_no_ice():
    whole, gas = stream({"o2": 0.9, "h2o": 0.1}, 260.0), Stream(TABLE)
    gas.take_gas(whole)
    assert (gas.flow * gas.x[O2], gas.frozen, gas.condensed) == approx((0.9, 0, 0))


@pytest.mark.parametrize(("name", "reduced"), [("CO2", 1.15), ("Nitrogen", 1.5), ("Nitrogen", 2.0)])
def test_above_the_critical_pressure_the_breaks_crowd_at_the_peak_of_the_specific_heat(name, reduced):
    critical, pressure = PropsSI("Tcrit", name), reduced * PropsSI("Pcrit", name)
    points = np.array(stream(name, 2 * critical, pressure).phase_changes(1.031 * critical, 2 * critical))
    kelvins = np.linspace(critical, 1.25 * critical, 101)
    peak = kelvins[PropsSI("C", "T", kelvins, "P", pressure, name).argmax()]
    assert points[-1] == approx(1.25 * peak, rel=0.02)
    if peak > 1.05 * critical:
        assert points[np.diff(points).argmin()] == approx(peak, rel=0.02)
    low = np.array(stream(name, 2 * critical, pressure).phase_changes(0.8 * critical, peak))
    assert (low[0], np.diff(low)[0] > np.diff(low)[3]) == (approx(0.85 * peak, rel=0.02), True)


def test_the_breaks_of_a_vapour_over_its_liquid():
    pressure = 0.6 * PropsSI("Pcrit", "Ammonia")
    boiling = PropsSI("T", "P", pressure, "Q", 0, "Ammonia")
    points = stream("nh3", 300.0, pressure).phase_changes(300.0, 1500.0)
    assert (
        sum(abs(point - boiling) < 0.05 for point in points) == 2 < sum(point < boiling for point in points)
    )
    assert points[-1] < 1500
    points = stream("nh3", 300.0, 1e6).phase_changes(290.0, 900.0)
    assert points[2:] == approx([298.06 * ratio for ratio in (1.05, 1.15, 1.35, 1.7, 2.2)], abs=0.1)
    wet = stream({"n2": 1.0, "h2o": 0.002}, 300.0, 5e6)
    dew = brentq(lambda t: PropsSI("P", "T", t, "Q", 0, "Water") - 5e6 / (1 + 18.015 / 0.056028), 280, 400)
    points = wet.phase_changes(280.0, dew + 1)
    assert points[-2:] == approx([dew, dew], abs=0.02)
    assert 0 < points[-1] - points[-2] < 3e-5


def test_a_fog_that_is_warmed_until_it_clears_leaves_no_ice():
    air = Stream(TABLE)
    air.set_composition(TABLE.fractions({"n2": 0.98, "h2o": 0.02}))
    air.set_tp(320.0, 1e5)
    clear = air.enthalpy
    air.set_tp(280.0, 1e5)
    assert air.condensed > 0.01
    air.set_hp(clear, 1e5)
    assert (air.temperature, air.condensed, air.frozen, air.gas_fraction) == approx((320, 0, 0, 1))
