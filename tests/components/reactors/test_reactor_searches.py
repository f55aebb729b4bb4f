"""A reaction's equilibrium and a core's step, and what a coolant in the jacket does."""

import math

import pytest
from pytest import approx
from scipy.integrate import quad

from casea_components.reactors.combustion import Combustion
from casea_components.reactors.process_unit import Core
from casea_tui.engine.states import Level
from casea_tui.physics.constituents import CH4, CO2, H2, H2O, N2, N2H4, NH3, O2, C, load_constituents
from casea_tui.physics.parcel import Parcel
from support.benches import MOLAR_MASS, ROOM, R, bench, enthalpy, held_at
from support.effort import counting, uncompiled
from support.invariants import assert_warns_between
from support.trials import live, read, trial

TABLE = load_constituents()
reactions = uncompiled("casea_components.reactors.reaction")
SABATIER, CRACKING = {CO2: -1.0, H2: -4.0, CH4: 1.0, H2O: 2.0}, {CH4: -1.0, C: 1.0, H2: 2.0}
AMMONIA = {NH3: -2.0, N2: 1.0, H2: 3.0}


def parcel(moles):
    made = Parcel(TABLE)
    for index, amount in moles.items():
        made.add_mass(index, amount * TABLE.items[index].molar_mass)
    return made


@pytest.mark.parametrize(
    ("numbers", "feed", "most"),
    [
        (SABATIER, {CO2: 1.0, H2: 3.5}, 12),
        (SABATIER, {CO2: 1e-3, H2: 9e-3, N2: 4e-3, O2: 1e-3, C: 0.1}, 14),
        (CRACKING, {CH4: 2.0, H2: 1e-4}, 14),
        (AMMONIA, {NH3: 4.0, N2: 1.0}, 11),
    ],
)
def test_an_equilibrium_meets_the_law_of_mass_action_in_few_tries(numbers, feed, most):
    reaction, tries = reactions.Reaction(TABLE, numbers), 0
    for kelvin in (500.0, 1200.0, 800.0):
        with counting() as calls:
            extent = reaction.equilibrium(parcel(feed), kelvin, 3e5)
        tries += calls["abs"]
        gases = {i: feed.get(i, 0) + numbers.get(i, 0) * extent for i in {*feed, *numbers} - {C}}
        quotient = sum(numbers.get(i, 0) * math.log(3 * n / sum(gases.values())) for i, n in gases.items())
        assert quotient == approx(reaction.log_constant(kelvin), abs=1e-6)
    assert 0 < tries <= most
    with counting() as again:
        reaction.equilibrium(parcel(feed), 800.0, 3e5)
    assert again["abs"] == 1


def test_a_feed_that_is_past_its_equilibrium_or_lacks_a_reactant_stays_as_it_is():
    reaction = reactions.Reaction(TABLE, SABATIER)
    for feed in ({CO2: 1e-3, H2: 1e-3, CH4: 1.0, H2O: 1.0}, {CO2: 1.0}):
        with counting() as calls:
            assert (reaction.equilibrium(parcel(feed), 1000.0, 1e5), reaction.shift) == (0, 0)
        assert (calls["abs"] <= 3, reaction.position) == (True, 0)


@pytest.mark.parametrize("numbers", [SABATIER, CRACKING])
def test_the_constant_follows_van_t_hoff_from_its_standard_entropies(numbers):
    reaction = reactions.Reaction(TABLE, numbers)
    rise = quad(lambda t: reaction.heat(t) / (R * t * t), 250, 1500)[0]
    assert reaction.log_constant(1500.0) - reaction.log_constant(250.0) == approx(rise, abs=1e-6)
    assert reaction.log_constant(150.0) == reaction.log_constant(200.0)
    assert reactions.arrhenius(1e5, 300.0, 400.0) == approx(math.exp(1e5 / R / 1200))


def test_hydrazine_burns_to_nitrogen_and_water():
    mix, combustion = parcel({N2H4: 1.0, O2: 3.0}), Combustion(TABLE, Level(1.0))
    combustion.burn(mix, 700.0, 0.5)
    assert [mix.mass[i] * TABLE.items[i].moles for i in (N2H4, O2, N2, H2O)] == approx([0, 2, 1, 2])
    assert (combustion.heat, combustion.hydrogen_rate) == approx((2 * 241.8e3 + 50.6e3, 0), rel=0.03)


@pytest.mark.parametrize("excess", [0.0, 600.0])
def test_a_cores_error_is_held_to_a_twentieth_of_a_per_cent_of_its_excess_and_four_hundredths(excess):
    core, step = Core(), trial(10.0, since_sample=3.0)
    core.reset(50.0, ROOM + excess)
    core.advance(step, 5.0, 0.0)
    assert core.end == approx(ROOM + excess + 1, abs=1e-4)
    assert core.error(step) == approx(step.truncation(0.1) / (0.04 + 5e-4 * (excess + 1)), rel=1e-4)


@pytest.mark.parametrize(("kelvin", "taken"), [(100.0, 150), (2000.0, 2000), (3000.0, 2500)])
def test_rates_are_taken_between_150_and_2500_kelvin(kelvin, taken):
    core = Core()
    core.reset(50.0, kelvin)
    assert core.expected(trial(1.0)) == approx(taken)


def test_a_link_warms_a_core(tmp_path):
    model = bench(tmp_path, "co2liq", on="off", heat_capacity="1 kJ/K", g_convection=0, setpoint="400 K")
    model.add("TNODE", "HOT", fixed="on", initial_temperature=f"{ROOM + 50} K").edit("CO2", flow=0)
    model.add("TLINK", "L", a="HOT", b="X", conductance="2 W/K").solve("5 s")
    assert model.get("X.temperature", "K") - ROOM == approx(50 * -math.expm1(-0.01), rel=0.01)


def cooled_by(model, ports, fluid, flow, kelvin, pressure="1 atm"):
    model.add("SOURCE", "COLD", fluid=fluid, flow=f"{flow} kg/s", temperature=f"{kelvin} K")
    model.add("SINK", "WARM", pressure=pressure)
    return model.line("COLD", f"X.{ports}_in").line(f"X.{ports}_out", "WARM")


def test_the_jacket_and_the_cooler_share_the_coolants_effectiveness(tmp_path):
    fields = {"ua": "0.5 W/K", "jacket_ua": "0.05 W/K", "recuperation": 0.25, "activity": "1e-12 mol/s"}
    model = bench(tmp_path, "cfr", **fields, **held_at(500)).edit("METHANE", flow="0.1 g/s")
    cooled_by(model, "coolant", "AR", 0.002, 280).solve("1 s")
    film, leaving = 1.0406 * -math.expm1(-0.5 / 1.0406), model.get("X.out.temperature", "K")
    given = (
        1e-4 / MOLAR_MASS["CH4"] * (enthalpy(ROOM + 0.75 * (500 - ROOM), CH4=1) - enthalpy(leaving, CH4=1))
    )
    assert given == approx(film * (leaving - 280), rel=5e-3)
    assert model.get("X.heat", "W") == approx(given + 0.1 * film * 220, rel=5e-3)
    model.edit("COLD", flow=0).solve()
    assert read(model, heat="W", **{"out.temperature": "K"}) == approx([0, ROOM + 0.75 * (500 - ROOM)])


def test_a_coolant_that_boils_gives_the_jacket_its_mean_conductance(tmp_path):
    fields = {"ua": "0.5 W/K", "jacket_ua": "0.05 W/K", "recuperation": 0, "activity": "1e-12 mol/s"}
    model = bench(tmp_path, "cfr", **fields, **held_at(600)).edit("METHANE", flow="0.3 g/s")
    cooled_by(model, "coolant", "WATER", 1e-4, 350).solve("2 s", "1 s")
    leaving = model.get("X.out.temperature", "K")
    taken = 0.42 * 23.12 + (0.5 - 0.42 * math.log((leaving - 350) / (leaving - 373.12))) * (leaving - 373.12)
    assert model.get("X.heat", "W") == approx(taken * (1 + 0.1 * 250 / (leaving - 350)), rel=3e-3)


def test_the_cooled_zone_is_as_cold_as_its_cooler_can_make_it(tmp_path):
    fields = {
        "ua": "0.1 W/K",
        "cooled_temperature": "300 K",
        "activity": "1e3 mol/s",
        "coolant_temperature": "300 K",
    }
    model = (
        bench(tmp_path, "sabat", **fields, **held_at(800)).edit("HYDROGEN", flow="0.7 kg/day").solve("1 s")
    )
    fed, hot = {CO2: 4e3 / 86400 / 44.009, H2: 700 / 86400 / 2.016}, live(model).hot_extent
    after = {"CO2": fed[CO2] - hot, "H2": fed[H2] - 4 * hot, "CH4": hot, "H2O": 2 * hot}
    leaving = ROOM + (1 - model.get("X.recuperation", "")) * (800 - ROOM)
    rate = enthalpy(leaving + 0.5, **after) - enthalpy(leaving - 0.5, **after)
    kelvin = (rate * 800 + 0.1 * 300) / (rate + 0.1)
    extent = reactions.Reaction(TABLE, SABATIER).equilibrium(parcel(fed), kelvin, 101325.0)
    assert model.get("X.conversion", "") == approx(4 * extent / fed[H2], rel=2e-3)


def test_the_fixed_modes_usual_conversion_is_the_development_units(tmp_path):
    assert bench(tmp_path, "sabat", mode="fixed").solve("1 s").get("X.conversion", "") == approx(0.88)


def test_the_room_takes_a_beds_heat_by_all_three_ways_and_the_heater_answers(tmp_path):
    ties = {"g_convection": "0.1 W/K", "g_radiation": "0.2 W/K", "g_conduction": "0.3 W/K", "jacket_ua": 0}
    model = bench(tmp_path, "cfr", setpoint="500 K", heater_power="300 W", heat_capacity="1 J/K", **ties)
    kelvin, heat = read(model.edit("METHANE", flow=0).solve("20 s"), temperature="K", heater_heat="W")
    assert [heat, heat] == approx([0.6 * (kelvin - ROOM), 30 * (500 - kelvin)], rel=1e-3)


@pytest.mark.parametrize(
    ("fields", "words", "edit"),
    [
        ({"flow": "0.8 kg/h"}, "the rest is vented", ("CO2", "flow", "0.8006 kg/h", "0.801 kg/h")),
        ({}, "its liquid flashes", ("LIQUID", "pressure", "2 MPa", "1.94 MPa")),
        ({}, "is overstated", ("X", "pressure", "4.9 MPa", "5.1 MPa")),
        ({}, "liquid enters", ("CO2", "fluid", "CO2:0.991,GLYCOL:0.009", "CO2:0.989,GLYCOL:0.011")),
    ],
)
def test_a_liquefiers_limit_lies_where_it_is_said_to(tmp_path, fields, words, edit):
    assert_warns_between(bench(tmp_path, "co2liq", **fields).edit("CO2", dew_point=""), words, *edit)


def test_a_liquefier_understates_its_work_below_a_hundred_pascals(tmp_path):
    model = bench(tmp_path, "co2liq", flow="1 g/h").edit("CO2", mode="pressure", dew_point="")
    assert_warns_between(model, "is understated", "CO2", "pressure", "102 Pa", "98 Pa")


def test_the_corners_of_a_heater_and_of_a_cooling_valve_are_where_each_is_full_on(tmp_path):
    model = bench(tmp_path, "sabat", setpoint="500 K").solve("1 s")
    assert (*live(model).band.edges, live(model).band.value) == approx(
        (490, 500, model.get("X.temperature", "K"))
    )
    unit = live(bench(tmp_path, "afspe", setpoint="340 K", ua="30 W/K").solve("1 s"))
    opens, wide = unit.band.edges
    assert (opens, 5 * 30 * (wide - 340)) == approx(
        (340, unit.sink_conductance * (wide - unit.sink_temperature))
    )


@pytest.mark.parametrize(("start", "most"), [(300.0, 6), (1500.0, 7)])
def test_the_products_temperature_is_found_in_a_few_secants(tmp_path, start, most):
    model = bench(tmp_path, "cfr", ua="0.5 W/K", recuperation=0, **held_at(900)).edit(
        "METHANE", flow="0.3 g/s"
    )
    solved = live(model.solve("1 s"))
    products, cooled = solved.products, solved.cooled
    taken = 0.5 * (cooled - solved.sink_temperature)
    solved.cooled = start
    search = uncompiled("casea_components.reactors.reactor").Reactor._cool_products
    with counting() as calls:
        assert search(solved, products.flow * products.enthalpy + taken) == approx(taken)
    assert solved.cooled == approx(cooled, abs=1e-5)
    assert calls["_cooling_at"] <= most
