"""Real fluids and their mixtures against CoolProp, with the bounds in docs/properties.md."""

import math
import random

import numpy as np
import pytest
from CoolProp.CoolProp import PT_INPUTS, AbstractState, PropsSI

from casea_tui.physics.constituents import CO2, GLYCOL, H2O, N2, NH3, O2, load_constituents
from casea_tui.physics.stream import Stream

TABLE = load_constituents()
FLUIDS = ["Oxygen", "Nitrogen", "CO2", "Hydrogen", "Methane", "Ammonia", "Argon"]


def stream(fluid, temperature, pressure):
    made = Stream(TABLE)
    made.flow = 1.0
    made.set_composition(TABLE.fractions(fluid if isinstance(fluid, dict) else {fluid: 1.0}))
    made.set_tp(float(temperature), float(pressure))
    return made


def by_mole(**moles):
    return {name: share * TABLE.items[TABLE.index(name)].molar_mass for name, share in moles.items()}


@pytest.mark.parametrize("fluid", FLUIDS)
def test_from_the_triple_point_to_70_megapascals(fluid):
    theirs = AbstractState("HEOS", fluid)
    critical, most = theirs.T_critical(), theirs.p_critical()
    theirs.update(PT_INPUTS, 1e3, 300.0)
    zero = stream(fluid, 300.0, 1e3)
    enthalpy_zero, entropy_zero = zero.enthalpy - theirs.hmass(), zero.entropy() - theirs.smass()
    checked = 0
    for temperature in [*np.geomspace(theirs.Ttriple() + 0.5, 500, 19), 0.98 * critical, 1.02 * critical]:
        for pressure in [*np.geomspace(1e4, 7e7, 19), 0.9 * most, 1.2 * most]:
            try:
                theirs.update(PT_INPUTS, pressure, temperature)
            except ValueError:  # solid
                continue
            ours, where = stream(fluid, temperature, pressure), (temperature, pressure)
            checked += 1
            real = ours.split is not None and (ours.split.reality == 1 or ours.gas_fraction == 0)
            assert ours.density() == pytest.approx(theirs.rhomass(), rel=0.006 if real else 0.016), where
            if abs(temperature / critical - 1) < 0.06 and 0.7 < pressure / most < 1.6:
                continue
            slack = theirs.cpmass() * (1.5 if real else 4.0)
            assert ours.enthalpy - enthalpy_zero == pytest.approx(theirs.hmass(), abs=slack), where
            assert ours.entropy() - entropy_zero == pytest.approx(theirs.smass(), abs=slack / temperature)
            if real:
                assert ours.cp() == pytest.approx(theirs.cpmass(), rel=0.05), where
            assert ours.viscosity() == pytest.approx(theirs.viscosity(), rel=0.08), where
            assert ours.conductivity() == pytest.approx(theirs.conductivity(), rel=0.1), where
    assert checked > 380


@pytest.mark.parametrize("fluid", FLUIDS)
def test_boiling(fluid):
    for temperature in np.linspace(PropsSI("Ttriple", fluid) + 0.5, 0.97 * PropsSI("Tcrit", fluid), 7):
        pressure, density = (PropsSI(key, "T", temperature, "Q", 0.4, fluid) for key in "PD")
        latent = np.diff([PropsSI("H", "T", temperature, "Q", quality, fluid) for quality in (0, 1)])[0]
        liquid, ours = stream(fluid, temperature, 1.003 * pressure), stream(fluid, 300, 1e5)
        ours.set_hp(liquid.enthalpy + 0.4 * latent, pressure)
        assert ours.temperature == pytest.approx(temperature, rel=3e-4)
        assert ours.gas_fraction == pytest.approx(0.4, rel=0.015)
        ours.set_tv(float(temperature), 1 / density)
        assert ours.pressure == pytest.approx(pressure, rel=0.002)
        assert ours.gas_fraction == pytest.approx(0.4, rel=0.02)


@pytest.mark.parametrize("fluid", [*FLUIDS, "Air"])
@pytest.mark.parametrize("pressure", [2e6, 1e7, 3e7, 7e7])
def test_throttling_and_compression(fluid, pressure):
    start = 450.0 if fluid == "Ammonia" else 330.0
    ours = stream(fluid, start, pressure)
    ours.set_hp(ours.enthalpy, 6e5)
    enthalpy = PropsSI("H", "T", start, "P", pressure, fluid)
    assert ours.temperature == pytest.approx(PropsSI("T", "H", enthalpy, "P", 6e5, fluid), abs=1.5)
    ours.set_tp(start, pressure / 3)
    before, entropy = ours.enthalpy, PropsSI("S", "T", start, "P", pressure / 3, fluid)
    ours.set_sp(ours.entropy(), pressure)
    work = np.diff([PropsSI("H", "S", entropy, "P", p, fluid) for p in (pressure / 3, pressure)])[0]
    assert ours.enthalpy - before == pytest.approx(work, rel=0.015)
    sound = PropsSI("A", "S", entropy, "P", pressure, fluid)
    assert math.sqrt(ours.isentropic_exponent() * ours.gas_work()) == pytest.approx(sound, rel=0.015)


@pytest.mark.parametrize(
    ("moles", "bound"),
    [
        ({"Nitrogen": 0.7905, "Oxygen": 0.2095}, 0.01),
        ({"Methane": 0.5, "Nitrogen": 0.5}, 0.02),
        ({"CO2": 0.2, "Nitrogen": 0.8}, 0.02),
        ({"Hydrogen": 0.5, "Nitrogen": 0.5}, 0.04),
    ],
)
def test_compressed_mixtures(moles, bound):
    theirs = AbstractState("HEOS", "&".join(moles))
    theirs.set_mole_fractions(list(moles.values()))
    theirs.specify_phase(1)  # supercritical
    for temperature in (280.0, 400.0):
        for pressure in (1e6, 1e7, 3e7, 7e7):
            theirs.update(PT_INPUTS, pressure, temperature)
            ours = stream(by_mole(**moles), temperature, pressure)
            assert ours.density() == pytest.approx(theirs.rhomass(), rel=bound), (temperature, pressure)


@pytest.mark.parametrize("pressure", [1e5, 1e6])
def test_liquid_air_boils_over_a_range_and_keeps_its_oxygen(pressure):
    bubble, dew = (PropsSI("T", "P", pressure, "Q", quality, "Air") for quality in (0, 1))
    assert stream("air", bubble - 1.0, pressure).gas_fraction == 0
    assert stream("air", dew + 3.0, pressure).gas_fraction == 1
    between = stream("air", (bubble + dew) / 2, pressure)
    assert 0.2 < between.gas_fraction < 0.8
    assert between.gas_share(O2) / between.x[O2] < 0.9 * between.gas_share(N2) / between.x[N2]


def test_carbon_dioxide_frosts_out_of_a_gas():
    # It sublimes at 194.69 K under one atmosphere (Span and Wagner, 1996).
    assert TABLE.items[CO2].saturation_temperature(101325.0) == pytest.approx(194.69, abs=0.5)
    cold = stream({"n2": 0.9, "co2": 0.1}, 150.0, 1e5)
    assert cold.frozen == cold.condensed > 0.08
    assert cold.partial_pressure(CO2) == pytest.approx(TABLE.items[CO2].saturation_pressure(150.0))


@pytest.mark.parametrize("fluid", [{"air": 1, "h2o": 0.0005}, {"co2": 1}, {"h2": 1}, {"nh3": 1, "n2": 0.1}])
def test_nothing_jumps_between_the_ideal_gas_and_the_real(fluid):
    states = [
        stream(fluid, 300.0, pressure) for pressure in np.geomspace(5e4, 9e5 if "nh3" in fluid else 3e6, 800)
    ]
    assert states[0].split is None and states[-1].split.reality == 1
    assert np.abs(np.diff([math.log(one.density() / one.pressure) for one in states])).max() < 1.5e-3
    assert np.abs(np.diff([one.enthalpy for one in states], 2)).max() < 0.005 * states[0].cp()


@pytest.mark.parametrize("main", ["nh3", "co2", "r134a"])
def test_no_share_of_another_constituent_flips_a_liquid(main):
    for other in ("h2o", "n2"):
        shares = np.geomspace(1e-6, 0.7, 150).tolist()
        states = [stream({main: 1 - share, other: share}, 275.0, 5e6) for share in shares]
        assert states[0].gas_fraction < 1e-4
        assert np.abs(np.diff([one.gas_fraction for one in states])).max() < 0.1


def test_any_mixture_is_found_again_from_its_enthalpy_or_its_volume():
    chance = random.Random(2)
    names = ["o2", "n2", "co2", "h2", "ch4", "nh3", "ar", "h2o", "r134a", "air"]
    for _ in range(300):
        fluid = {name: 10 ** chance.uniform(-10, -1) for name in names if chance.random() < 0.1}
        fluid[chance.choice(names)] = 1.0
        known = stream(fluid, math.exp(chance.uniform(4.2, 6.2)), 10 ** chance.uniform(3, 7.5))
        found = stream(fluid, chance.uniform(60, 600), 1e5)
        found.set_hp(known.enthalpy, known.pressure)
        assert found.temperature == pytest.approx(known.temperature, abs=1e-6), fluid
        found.set_tv(known.temperature, known.shut_in_volume())
        assert found.pressure == pytest.approx(known.pressure, rel=1e-4), fluid


@pytest.mark.parametrize("fluid", [{"nh3": 1, "n2": 0.1, "h2o": 0.01}, {"co2": 1, "ch4": 0.3}])
def test_real_phases_add_up(fluid):
    whole, gas, rest = stream(fluid, 240.0, 3e6), Stream(TABLE), Stream(TABLE)
    gas.take_gas(whole)
    rest.take_condensed(whole)
    assert gas.flow * rest.flow > 0.05
    assert gas.flow * gas.enthalpy + rest.flow * rest.enthalpy == pytest.approx(whole.enthalpy, rel=1e-12)
    assert (gas.temperature, rest.temperature) == pytest.approx((240.0, 240.0))
    assert gas.flow / gas.density() + rest.flow / rest.density() == pytest.approx(
        1 / whole.density(), rel=1e-3
    )


@pytest.mark.parametrize("glycol", [0.1, 0.2, 0.3, 0.4, 0.5])
def test_diluted_glycol(glycol):
    name, fluid = f"INCOMP::MEG[{glycol}]", {"glycol": 2 * glycol, "h2o": 1 - 2 * glycol}
    freezing = PropsSI("T_freeze", "T", 280, "P", 1e5, name)
    ours = stream(fluid, freezing + 0.5, 1e5)
    assert ours.melting_point(GLYCOL) == pytest.approx(freezing, abs=0.1)
    assert ours.frozen == 0
    assert ours.cp() == pytest.approx(PropsSI("C", "T", freezing + 0.5, "P", 1e5, name), rel=0.03)
    assert stream(fluid, freezing - 0.5, 1e5).frozen == pytest.approx(1 - 2 * glycol)
    assert stream(fluid, 290, 1e5).viscosity() == pytest.approx(
        PropsSI("V", "T", 290, "P", 1e5, name), rel=0.06
    )


def test_a_trace_of_water_does_not_freeze_in_ammonia():
    wet = stream({"nh3": 0.998, "h2o": 0.002}, 230.0, 2e6)
    assert (wet.condensable, wet.frozen, wet.split.ice[H2O]) == (NH3, 0, 0)
    assert wet.cp() == pytest.approx(PropsSI("C", "T", 230, "P", 2e6, "Ammonia"), rel=0.01)


@pytest.mark.parametrize(
    ("fluid", "temperature", "pressure"),
    [("Ammonia", 280, 2e6), ("Ammonia", 280, 5.7e5), ("Nitrogen", 300, 2e7), ("CO2", 306, 7.7e6)],
)
def test_a_state_found_from_a_nearby_one_is_that_found_afresh(fluid, temperature, pressure):
    """A walk in small moves, which near 0.55 MPa takes the ammonia in and out of boiling."""
    walker, rng = stream(fluid, temperature, pressure), random.Random(1)
    for _ in range(300):
        warm = temperature + rng.uniform(-0.06, 0.06)
        pressed = pressure * (1 + rng.uniform(-0.04, 0.04) * rng.random() ** 4)
        fresh = stream(fluid, warm, pressed)
        assert walker.enthalpy_at(warm, pressed) == pytest.approx(fresh.enthalpy, abs=1e-4 * fresh.cp())
        walker.set_hp(fresh.enthalpy, pressed)
        assert walker.temperature == pytest.approx(warm, abs=1e-4)
        assert walker.density() == pytest.approx(fresh.density(), rel=1e-5)
