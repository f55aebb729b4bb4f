"""The corners of the correlations, the fits, the tables and a stream's course."""

import math

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import friction_factor
from pytest import approx

from casea_tui.physics.constituents import CO2, H2O, N2, NH3, Constituent, load_constituents
from casea_tui.physics.course import Course
from casea_tui.physics.fanno import mach_squared
from casea_tui.physics.friction import nusselt_number
from casea_tui.physics.heat_transfer import CROSSFLOW, PARALLEL, approach, effectiveness, skin_temperature
from casea_tui.physics.stream import RealFluid, Stream
from casea_tui.physics.table import Table
from casea_tui.physics.wall import Film, Wall

TABLE = load_constituents()
GAS = {"name": "gas", "phase": "gas", "molar_mass": 0.02, "cp": 1000}
LIQUID = {"name": "oil", "phase": "liquid", "molar_mass": 0.2, "cp": 2000, "density": 800}
SOLVENT = GAS | {"phase": "condensable", "density": 800, "liquid_cp": [2000, 100], "liquid_range": [250, 380]}
SOLVENT |= {"log_saturation": [22, -4], "latent_heat": 1.66e6, "latent_temperature": 320}
SOLVENT |= {"fusion_heat": 2e5, "solid_cp": 1500}


def stream(fluid, temperature, pressure=101325.0):
    made = Stream(TABLE)
    made.flow = 0.5
    made.set_composition(TABLE.fractions(fluid if isinstance(fluid, dict) else {fluid: 1.0}))
    made.set_tp(temperature, pressure)
    return made


@pytest.mark.parametrize("prandtl", [0.7, 30.0])
def test_a_pipes_film_is_laminar_then_a_straight_line_then_gnielinskis(prandtl):
    def turbulent(reynolds):
        return ht.turbulent_Gnielinski(reynolds, prandtl, friction_factor(reynolds))

    laminar = ht.laminar_T_const()
    expected = [laminar, laminar, 0.75 * laminar + 0.25 * turbulent(4e3), turbulent(4e3), turbulent(1e5)]
    assert [nusselt_number(re, prandtl) for re in (0.0, 2300.0, 2725.0, 4e3, 1e5)] == approx(
        expected, rel=1e-3
    )


def test_the_ends_of_the_exchangers_laws():
    assert approach(0.5, 0.25) == approx(0.25 * -math.expm1(-2))
    assert effectiveness(2.0, 1.5, PARALLEL) == approx(ht.effectiveness_from_NTU(2, 1, "parallel"))
    for ntu in (400.0, 800.0, 1e4):  # a balanced core's shortfall tends to 1 / √(π NTU)
        assert 1 - effectiveness(ntu, 1.0, CROSSFLOW) == approx((math.pi * ntu) ** -0.5, rel=1e-3)
    assert skin_temperature(350.0, 0.03, 0.01, 270.0, 0.0, 3.0) == approx(330)
    assert mach_squared(1.5, 1.4) == 1


def test_a_table_is_searched_both_ways_and_takes_nought_for_what_is_left_out():
    table = Table([[0, 1, 2, 3, 4]], [0, 1, 4, 9, 16])
    assert [table.at(x) for x in (3.5, 2.5, 1.5, 0.5)] == [12.5, 6.5, 2.5, 0.5]
    corners = [x + 10 * y * y + 100 * z * z for x in (0, 1) for y in (-1, 0, 2) for z in (-1, 0, 2)]
    table = Table([[0, 1], [-1, 0, 2], [-1, 0, 2]], corners)
    assert (table.at(0.5), table.peek(0.5), table.at(0.5, 2.0, 1.0)) == approx((0.5, 0.5, 240.5))
    lines = [[0.0, 1.0 + y + 10 * z] for y in (0, 1) for z in (0, 1)]
    assert Table([[0, 12], [0, 1], [0, 1]], [0] * 8, None, lines).edge(20.0) == 1
    with pytest.raises(ValueError, match="one to three"):
        Table([[0]] * 4, [0])


def test_solids_alone_are_given_waters_viscosity():
    assert (stream("c", 300.0).viscosity(), stream("c", 300.0).conductivity()) == (1e-3, 0.3)


@pytest.mark.parametrize(
    ("low", "high", "weight"), [(300.0, 480.0, 0), (300.0, 660.0, None), (300.0, 1300.0, 1)]
)
def test_a_course_takes_up_the_curve_of_its_specific_heat_between_two_and_four_per_cent(low, high, weight):
    def gained(kelvin):
        return 0.5 * (gas.enthalpy_at(kelvin, 1e5) - gas.enthalpy)

    gas, course = stream("n2", low, 1e5), Course()
    course.trace(gas, low, high)
    course.follow_specific_heat(gas)
    if weight is None:
        high = 800.0
        course.trace(gas, low, high)
        course.follow_specific_heat(gas)
        weight = gained(high) / (0.5 * gas.cp() * (high - low)) / 0.02 - 51
        assert 0.1 < weight < 0.9
    for share in (0.1, 0.5, 0.9, 1.0):
        kelvin = low + share * (high - low)
        assert course.heat_at(kelvin) == approx(share * gained(high) * (1 - weight) + weight * gained(kelvin))
    assert course.last == (10 if weight else 1)


def test_a_course_has_points_only_where_its_stream_changes():
    course = Course()
    for fluid, low, high, pieces in (
        ("h2o", 300.0, 360.0, 1),
        ("h2o", 300.0, 400.0, 3),
        ("h2o", 380.0, 400.0, 1),
    ):
        course.trace(stream(fluid, low), low, high)
        assert course.last == pieces
    fog = stream({"air": 1.0, "h2o": 0.2}, 280.0)
    course.trace(fog, 280.0, 400.0)
    dew = PropsSI("T", "P", 101325 / (1 + 18.015 / 28.85 / 0.2), "Q", 0, "Water")
    expected = [dew - (dew - 280) * (piece / 10) ** 2 for piece in range(10, -1, -1)]
    assert list(course.temperature)[: course.last] == approx([*expected, dew], abs=0.02)


def test_a_refrigerant_that_has_an_equation_of_its_own_keeps_its_specific_heat():
    vapour = stream("r134a", 300.0)
    vapour.real = RealFluid()
    film, rate = Film(vapour), 0.5 * vapour.cp()
    film.wet(vapour, 300.0)
    assert film.heat_at(200.0) == approx(-100 * rate * -math.expm1(-300 / rate))


def test_the_line_of_a_film_holds_as_far_as_it_says():
    for fluid, wall in (("n2", 300.0), ("n2", 420.0), ("h2o", 400.0), ("h2o", 373.2)):
        film = Film(stream(fluid, 300.0))
        film.wet(film.stream, 9e3)
        film.linearise(wall)
        rate, reach = 0.5 * film.stream.cp(), film.reach
        assert film.heat(wall + reach) == approx(film.heat_at(wall + reach), abs=2e-3 * rate)
        assert reach == approx(
            1e-3 * min(rate / film.conductance, 1) if fluid == "h2o" else 2e-3 * (wall - 299.99)
        )
    film.wet(film.stream, 0.0)
    held = Wall([film])
    held.begin(300.0)
    assert (held.source, held.conductance, held.settled(900.0), held.overshoot(900.0, 1.0)) == (0, 0, True, 0)


def test_within_a_hundredth_of_a_kelvin_of_boiling_the_heat_is_in_proportion():
    water = stream("h2o", TABLE.items[H2O].saturation_temperature(101325.0) - 0.004)
    film = Film(water)
    film.wet(water, 1e4)
    whole = 0.004 * 2108 + 0.006 * (1e4 - 2108 * math.log(0.01 / 0.006))
    assert (film.heat_at(water.temperature + 0.005), film.slope) == approx(
        (whole / 2, whole / 0.01), rel=5e-3
    )


@pytest.mark.parametrize("index", [H2O, NH3])
def test_a_liquid_boils_at_its_vapour_pressure_between_whole_kelvins(index):
    item = TABLE.items[index]
    assert item.boils(750.5, 1e6)
    for pressure in np.linspace(0.97, 1.03, 12) * item.saturation_pressure(300.4):
        assert item.boils(300.4, float(pressure)) == (pressure < item.saturation_pressure(300.4))
    assert item.dewiness == approx(item.moles / item.saturation_pressure(250.0))


@pytest.mark.parametrize(("index", "name"), [(N2, "Nitrogen"), (CO2, "CO2"), (NH3, "Ammonia")])
def test_a_real_fluids_liquid_ice_and_thin_cold_gas(index, name):
    item, triple = TABLE.items[index], PropsSI("Ttriple", name)
    assert item.volume == approx(1 / PropsSI("D", "T", triple, "Q", 0, name), rel=0.01)
    assert (item.low, item.melting_point) == approx((min(item.low, triple), triple), abs=0.01)
    sublimation = item.latent_heat(triple - 0.01) * item.molar_mass / 8.314462 / triple**2
    assert item.saturation_slope(triple - 0.01) == approx(sublimation, rel=0.05)
    assert item.gas_viscosity(triple + 1) == approx(PropsSI("V", "T", triple + 1, "P", 100, name), rel=0.04)
    assert item.range_text() == f"{item.low:g} to {item.high:g} K"


def test_a_heat_of_sublimation_sets_the_slope_over_ice_and_a_liquid_may_be_told_to_boil():
    item = Constituent(SOLVENT | {"sublimation_heat": 2e6})
    assert item.saturation_slope(200.0) == approx(2e6 * 0.02 / 8.314463 / 200**2)
    assert (item.low, item.dewiness) == (100, approx(50 / math.exp(6)))
    oil = Constituent(LIQUID | {"log_saturation": [22, -4], "freezing_point": 200})
    assert (oil.may_boil, oil.melting_point) == (True, 200)
    assert [oil.boils(400.0, share * math.exp(12)) for share in (0.999, 1.001)] == [True, False]
    assert (oil.fusion_heat, oil.solid_cp, oil.dewiness, oil.attraction, oil.critical_temperature) == (0,) * 5
    assert (oil.liquid_conductivity(300.0), oil.liquid_cp(300.0)) == (0.3, 2000)


@pytest.mark.parametrize(
    ("base", "key", "most"),
    [
        (GAS, "formation", 1),
        (GAS, "cold_cp", 2),
        (SOLVENT, "liquid_cp", 6),
        (LIQUID, "log_viscosity", 7),
        (LIQUID, "log_saturation", 7),
        (LIQUID, "antifreeze", 7),
        (LIQUID | {"range": [200, 400]}, "density", 7),
    ],
)
def test_each_key_takes_so_many_numbers_and_no_more(base, key, most):
    Constituent(base | {key: [0.5] + [0] * (most - 1)})
    with pytest.raises(ValueError, match=key):
        Constituent(base | {key: [0.5] + [0] * most})


@pytest.mark.parametrize(
    ("taken", "refused"),
    [
        ({"cp": 1.5}, {"cp": 0.9}),
        ({"range": [1, 400]}, {"range": [0.9, 400]}),
        ({"molar_mass": 0.99}, {"molar_mass": 1}),
        (
            {"cp": [2100, -21000, 53000], "range": [100, 400]},
            {"cp": [2100, -21000, 52000], "range": [100, 400]},
        ),
        ({"density": [800, -800], "range": [200, 398]}, {"density": [800, -800], "range": [200, 399]}),
        ({"density": [800, 800], "range": [199, 400]}, {"density": [800, 800], "range": [198, 400]}),
        ({"density": [1, 0, 90], "range": [200, 400]}, {"density": [-1, 0, 90], "range": [200, 400]}),
    ],
)
def test_a_fit_must_hold_all_through_its_range(taken, refused):
    Constituent(LIQUID | taken)
    with pytest.raises(ValueError, match=r"must|kg/mol"):
        Constituent(LIQUID | refused)


def test_a_film_tells_whether_its_course_bends_and_follows_a_small_heat_the_right_way():
    steam = Film(stream("h2o", 373.5))
    assert (steam.trace_to(380.0) > 0, steam.is_bent) == (True, False)
    assert (steam.trace_to(300.0) < 0, steam.is_bent) == (True, True)
    water = Film(stream("h2o", 372.8))
    water.wet(water.stream, 0.5)
    water.trace_to(373.6)
    assert water.mean_rate(0.5) == approx(0.5 * 4216, rel=0.5)
    assert water.ua_of_mixing(373.6) == approx(2108 * math.log1p(0.5 / 2108), rel=1e-6)


def test_glycols_strength_is_that_in_its_water_and_a_refrigerant_freezes_at_its_own_point():
    diluted = stream({"glycol": 0.3, "h2o": 0.3, "salt": 0.4}, 290.0)
    assert diluted.melting_point(H2O) == approx(
        PropsSI("T_freeze", "T", 280, "P", 1e5, "INCOMP::MEG[0.25]"), abs=0.1
    )
    melting = TABLE.items[TABLE.index("r11")].melting_point
    assert [stream("r11", melting + side).frozen for side in (-0.5, 0.5)] == [1, 0]
