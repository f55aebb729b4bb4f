"""The rules by which a bed takes its own steps, each against the statement of it in the module."""

import math

import pytest
from pytest import approx

from casea_components.sorbents.cells import Cell, Gas, Load
from casea_components.sorbents.column import Column
from casea_components.sorbents.isotherms import SORBENTS, described
from casea_components.sorbents.twins import TwinColumn
from support.benches import R, bench, vapour_pressure
from support.effort import counting, uncompiled
from support.invariants import assert_warns_between
from support.trials import live, read, trial

ZEOLITE, AMINE = SORBENTS["5a"], SORBENTS["amine"]
AIR = {"carrier": 0.4, "carrier_rate": 11.6, "co2": 2e-3, "water": 1e-3, "heat": 60.0, "pressure": 9e4}


def given(gas=None, **fields):
    gas = gas or Gas()
    for name, value in fields.items():
        setattr(gas, name, value)
    return gas


def test_a_users_isotherm_is_toths_about_its_own_reference_temperature():
    gas = {
        "capacity": 2.0,
        "affinity": 3e-3,
        "reference_temperature": 320.0,
        "affinity_heat": 5e4,
        "heat": 6e4,
    }
    gas |= {
        "exponent": 0.4,
        "exponent_slope": 0.3,
        "capacity_slope": 1.5,
        "rate": 0.01,
        "held_as_liquid": 1.0,
    }
    figures = {f"{name}.{key}": value for name in ("co2", "water") for key, value in gas.items()}
    figures |= {"pellet_density": 1e3, "void_fraction": 0.3, "specific_heat": 900.0, "pellet_diameter": 2e-3}
    figures |= {"lowest_temperature": 250.0, "highest_temperature": 400.0, "co2.displacement": 0.5}
    sorbent = described(figures)
    b, t = 3e-3 * math.exp(5e4 / R * (1 / 350 - 1 / 320)), 0.4 + 0.3 * (1 - 320 / 350)
    for isotherm, bp in ((sorbent.water, 800 * b), (sorbent.co2, 100 * b)):
        loading = 2 * math.exp(1.5 * (1 - 350 / 320)) * bp / (1 + bp**t) ** (1 / t)
        assert (isotherm.loading(800.0, 350.0, 2.0), isotherm.loading(0.0, 350.0)) == approx((loading, 0))
    assert (sorbent.water_cp, sorbent.bulk_density) == approx((75.3, 700), rel=2e-3)
    assert described(figures | {"water.held_as_liquid": 0.0}).water_cp == approx(33.6, rel=0.02)


def test_the_swing_beds_beads_and_their_water():
    amine = SORBENTS["swing_amine"]
    assert (amine.bulk_density, amine.void, amine.pellet) == approx((636, 0.4, 0.52e-3))
    for kelvin in (285.0, 310.0):  # its loading follows the relative humidity
        assert amine.water.loading(0.5 * vapour_pressure(kelvin), kelvin) == approx(3.55, rel=0.01)


def exposed(loading, pressure, sweep, kelvin=310.0, slope=0.0, isotherm=AMINE.co2):
    load = Load(isotherm, 2.0, loading)
    load.equilibrate(kelvin, 0.0)
    load.slope = slope
    load.expose(pressure, sweep, 0.8)
    return load


@pytest.mark.parametrize(("loading", "pressure"), [(0.2, 600.0), (0.6, 20.0), (0.4, 0.0), (0.0, 0.01)])
def test_in_a_flood_of_gas_the_uptake_is_the_linear_driving_forces(loading, pressure):
    wanted = AMINE.co2.loading(pressure, 310.0)
    for sweep in (1e3, 1e5):
        load = exposed(loading, pressure, sweep, slope=-0.01)
        assert (load.rate, load.easing) == approx((0.0048 * (wanted - loading), 0.0024), rel=1e-5)
        assert load.scale == approx(max(wanted, loading))
    if loading and pressure:
        langmuir = SORBENTS["swing_amine"].co2
        load, warmer = (exposed(loading, pressure, 1e3, kelvin, 0.0, langmuir) for kelvin in (310.0, 310.001))
        assert load.cooling == approx((load.rate - warmer.rate) / 1e-3, rel=1e-3)


def test_the_series_for_few_transfer_units_meets_the_exponential():
    loading = AMINE.co2.loading(500.0, 310.0)
    edge = 0.0048 * (AMINE.co2.loading(501.0, 310.0) - loading) / 1e-4
    few, more = (exposed(loading, 501.0, edge * ratio) for ratio in (1.0001, 0.9999))
    assert (few.rate, few.cooling, few.easing) == approx(
        (more.rate, more.cooling, more.easing), rel=1e-6, abs=0
    )


@pytest.mark.parametrize(("speed", "most"), [(1e-8, 2), (1e-6, 4), (1e-4, 3), (1.0, 1)])
def test_the_suction_is_found_in_a_few_of_newtons_steps(speed, most):
    load = uncompiled("casea_components.sorbents.cells").Load(ZEOLITE.co2, 2.0, 1.0)
    load.equilibrate(330.0, 0.0)
    with counting() as calls:
        load.evacuate(5.0, speed, 0.5, 330.0)
    suction = 5.0 - load.rate / speed
    assert -load.rate == approx(0.003 * (1.0 - ZEOLITE.co2.loading(suction, 330.0)), rel=1e-3)
    assert 0 < calls["_invert"] <= most
    load.equilibrate(330.0, 0.0)
    load.evacuate(2 * load.pressure, speed, 0.5, 330.0)
    assert (load.rate, load.cooling, load.easing, load.scale) == (0, 0, 0, 0)


def test_a_load_allows_for_what_it_gains_beyond_its_trend():
    load = exposed(0.2, 600.0, 1e-5)
    load.trend = 3e-4
    load.foretell(40.0)
    rate, cooling = load.rate, load.cooling
    load.anticipate(40.0, 30.0)
    load.take(40.0, 0.7, math.inf)
    beyond = 2.0 * 30 * (load.end_trend - 3e-4)
    assert 2.0 * load.end_trend == approx(rate - 0.7 * cooling - load.easing * beyond)
    assert (load.middle, load.end, load.surprise()) == approx(
        (0.206, 0.2 + 40 * load.end_trend, abs(beyond) / 60)
    )
    assert load.take(1e3, 1e3, math.inf) == approx(-0.9 * 0.4 / 1e3)


@pytest.mark.parametrize(("span", "link"), [(1.0, 0.0), (60.0, 0.0), (30.0, 9.0), (600.0, 0.0)])
@pytest.mark.parametrize("gas", [AIR, {"pumping": 1e-4}])
def test_a_cells_middle_lies_off_the_foretold_one_by_its_reach(span, link, gas):
    cell = Cell(AMINE, 2.0, 0.5, 1.5, 310.0)
    cell.share, cell.temperature.trend = 0.4, 1e-4
    cell.foretell(span)
    cell.slope = -0.4 * ("pumping" not in gas)
    feed, probe = given(conductance=5.0, ambient=290.0, load=30.0, **gas), Cell(AMINE, 2.0, 0.5, 1.5, 310.0)
    probe.share, probe.temperature.trend = 0.4, 1e-4
    probe.foretell(span)
    probe.prepare(feed, 0.0, 0.0, 0.0)
    heats = 114.1e3 * probe.co2.cooling + (44e3 - 41.4 * 11.85) * probe.water.cooling
    settling = (feed.capacity_rate() + 2.0 + 2 * link + heats) / (2 * (2040 + 19.5 + 113.1))
    stiffness = span * (settling + max(probe.co2.easing, probe.water.easing))
    cell.prepare(feed, span, 0.9 * span, link)
    assert cell.reach == approx(span * (0.5 + 0.9 * stiffness**2) / (1 + stiffness**2), rel=1e-3)
    cell.complete(feed, span, 12.0)
    lag = cell.mean - (310 + 0.5e-4 * span)
    assert lag == approx(cell.reach * (cell.temperature.end_trend - 1e-4), rel=0.06 if span > 100 else 0.01)


@pytest.mark.parametrize(
    ("span", "gap", "trend"), [(0.0, 0.2, 0.01), (50.0, 0.2, 0.004), (0.0, 90.0, 0.25), (0.0, -1.0, 0)]
)
def test_a_heater_closes_its_last_gap_in_twenty_seconds(span, gap, trend):
    cell = Cell(ZEOLITE, 0.002, 0.0, 0.0, 310.0)
    cell.share = 0.5
    cell.foretell(span)
    cell.advance(given(heater=0.65, setpoint=310 + gap, pumping=1.0), span, 0.0)
    assert (cell.temperature.end_trend, cell.heating) == approx((trend, 1.3 * trend))


def solved(seconds, tolerance=1e-3, kind=Column, count=2, **feed):
    cells = [Cell(ZEOLITE, 2.0, 0.3, 0.01, 300.0) for _ in range(count)]
    for cell in cells:
        cell.share = 1 / count
    column, step = kind(cells), trial(seconds, tolerance=tolerance)
    given(column.feed, **AIR | {"conductance": 2.0, "ambient": 290.0} | feed)
    column.solve(trial(0))
    column.commit(trial(0))
    column.solve(step)
    return column, step


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4, 1e-2])
@pytest.mark.parametrize(
    ("name", "seconds", "near"),
    [
        ("carrier", 0.01, 4e-3),
        ("pressure", 0.01, 900.0),
        ("co2", 0.01, 0.01 * (2e-3 + 4e-6)),
        ("water", 0.01, 0.01 * (1e-3 + 4e-6)),
        ("heat", 50.0, 5.2),
        ("load", 50.0, 5.2),
        ("ambient", 50.0, 2.6),
        ("co2", 5200.0, 1e-6),
    ],
)
def test_a_feed_is_integrated_again_once_it_has_moved_or_would_warm_the_bed(tolerance, name, seconds, near):
    """The bed holds 2600 J/K, and a mole gives 50 kJ."""
    column, step = solved(min(seconds, 50.0), tolerance, load=7.0)
    if seconds > 50:
        step, column.solved_dt = trial(seconds, tolerance=tolerance), seconds
    first = getattr(column.feed, name)
    near *= tolerance / 1e-3 if seconds > 1 else min(tolerance / 1e-3, 1)
    margin = 0.02 if seconds > 50 else 1e-3
    for share in (1 - margin, 1 + margin):
        setattr(column.feed, name, first + share * near)
        assert column._moved(step) == (share > 1)


def test_a_carrier_of_another_specific_heat_moves_the_outlets_heat():
    column, step = solved(50.0)
    heat, rate = column.out.heat, column.feed.capacity_rate()
    for share in (0.95, 1.05):
        column.feed.carrier_rate = 11.6 + share * 5.2 * rate / abs(heat)
        assert column._moved(step) == (share > 1)


@pytest.mark.parametrize(
    ("span", "last", "looseness"), [(4.0, 0.0, 1.0), (10.0, 30.0, 0.1), (400.0, 400.0, 1.0)]
)
@pytest.mark.parametrize("feed", [{"activity": 0.0}, {"water": 0.0}, {"co2": 0.0, "water": 0.02}])
def test_a_step_is_as_long_as_its_bend_allows_and_a_long_one_is_held_closer(span, last, looseness, feed):
    column, _ = solved(0.0, **feed)
    column.cells[1].temperature.trend += 2e-3
    excess = column._sweep(column.cells, span, last, looseness)
    bends = [cell.temperature.surprise() / 12 for cell in column.cells]
    bends += [
        one.surprise() / (0.12 * (one.scale + 0.3)) for cell in column.cells for one in (cell.co2, cell.water)
    ]
    bend = max(bends) * span**2 / ((span + last) / 2) / looseness
    # Shortened by `excess`, the bend falls as its square; beyond 90 s what is allowed rises as its fourth.
    assert bend / excess**2 == approx(min(1, (90 * excess / span) ** 4))


@pytest.mark.parametrize(("count", "damping"), [(1, 1.0), (2, 1.4)])
def test_a_stiff_cell_reaches_as_the_two_step_formula_does(count, damping):
    column, _ = solved(0.0, count=count, conductance=1e7)
    column._sweep(column.cells, 20.0, 10.0, 1.0)
    step = trial(20.0, since_sample=5.0)
    assert column.cells[0].reach == approx(damping * step.weight * 20, rel=1e-6)


@pytest.mark.parametrize(
    ("seconds", "tolerance", "feed", "most"),
    [
        (3000.0, 1e-3, {}, 24),
        (300.0, 1e-5, {}, 20),
        (600.0, 1e-2, {"heat": 3e3}, 15),
        (9.0, 1e-3, {"water": 0.3}, 2),
    ],
)
def test_a_bed_crosses_the_marchs_step_in_few_of_its_own(seconds, tolerance, feed, most):
    kind = uncompiled("casea_components.sorbents.column").Column
    with counting() as calls:
        column, step = solved(seconds, tolerance, kind, **feed)
    assert 1 < calls["_sweep"] <= most
    with counting() as again:
        column.solve(step)
    assert again["_sweep"] == 0


@pytest.mark.parametrize(("name", "allowed"), [("heat", 3 * 2600), ("co2", 0.03 * 4), ("water", 0.15 * 4)])
def test_the_outlet_may_change_by_three_kelvins_or_a_few_hundredths_of_a_loading(name, allowed):
    column, step = solved(20.0)
    column.commit(step)
    setattr(column.out, name, getattr(column.out, name) + allowed)
    assert column.error(step) == approx(step.truncation(1.0))


def twins(link, vacuum=0.0, seconds=10.0):
    cells = [Cell(SORBENTS["swing_amine"], 1.0, 0.5, 2.0, kelvin) for kelvin in (300.0, 304.0, 290.0, 280.0)]
    for cell in cells:
        cell.share = 0.25
    column = TwinColumn(cells)
    column.link = link
    given(column.pump, pumping=1e-5, vacuum=vacuum)
    given(column.feed, **AIR, activity=float(vacuum > 0))
    return column, trial(seconds)


@pytest.mark.parametrize("forward", [True, False])
@pytest.mark.parametrize("link", [3.0, 1e3])
def test_twins_trade_heat_by_their_temperatures_at_the_middle_of_the_step(link, forward):
    column, _ = twins(link)
    column._sweep(column.forwards if forward else column.backwards, 10.0, 10.0, 1.0)
    column.forward = forward
    column._sweep(column.forwards if forward else column.backwards, 10.0, 10.0, 1.0)
    for cell, twin in zip(column.forwards, column.venting, strict=True):
        assert twin.capacity(0.5, 2.0) * twin.temperature.end_trend == approx(
            link / 2 * (cell.mean - twin.mean)
        )


@pytest.mark.parametrize("vacuum", [100.0, 500.0, 1e4])
def test_each_gas_meets_its_mole_fraction_of_the_vacuum(vacuum):
    column, _ = twins(0.0, vacuum)
    column.venting[1].temperature.now = 300.0
    column._sweep(column.forwards, 0.0, 0.0, 1.0)
    twin, drawn = column.venting[1], column.drawn
    rates = [-twin.co2.end_trend, -twin.water.end_trend]
    if vacuum > 2000:
        assert (rates, drawn.co2_share, drawn.water_share) == ([0, 0], 1, 1)
    else:
        assert drawn.co2_share + drawn.water_share == approx(1)
        assert drawn.co2_share == approx(rates[0] / sum(rates), rel=0.05)  # the shares are found on chords


def test_a_turn_of_the_valve_swaps_what_the_twins_hold_and_forgets_their_trends():
    column, step = twins(3.0, 10.0)
    column.solve(step)
    column.commit(step)
    before = [(cell.temperature.start, cell.co2.start, cell.water.start) for cell in column.cells]
    column.swap()
    assert [(cell.temperature.start, cell.co2.start, cell.water.start) for cell in column.cells] == [
        *before[2:], *before[:2]
    ]  # fmt: skip
    assert {one.start_trend for cell in column.cells for one in (cell.temperature, cell.co2, cell.water)} == {
        0
    }
    assert column.bend_share == approx(0.1)


@pytest.mark.parametrize(("kind", "taper"), [("molsiev", 0.8), ("sawd", 0), ("deflow", 0)])
def test_only_a_sieves_cells_shorten_towards_its_outlet(tmp_path, kind, taper):
    cells = live(bench(tmp_path, kind, cells=4, sorbent_mass="8 kg").solve("1 ms")).slices[:4]
    assert [cell.mass for cell in cells] == approx([2 + taper * rise for rise in (1.5, 0.5, -0.5, -1.5)])


@pytest.mark.parametrize(
    ("field", "gas", "pascals", "grams"),
    [("initial_co2", "co2", 1e6, 44.01), ("initial_water", "water", 1e5, 18.015)],
)
def test_a_bed_may_start_with_what_it_holds_at_ten_bar_of_co2_or_one_of_steam(
    tmp_path, field, gas, pascals, grams
):
    most = getattr(ZEOLITE, gas).loading(pascals, 400.0) * grams / 1e3
    model = bench(tmp_path, "dehum", sorbent="5A", initial_temperature="400 K", rate_factor=0)
    model.edit("X", **{field: 0.995 * most}).solve("1 ms")
    with pytest.raises(Exception, match="initial loading"):
        model.edit("X", **{field: 1.005 * most}).solve()


def test_water_that_never_leaves_displaces_co2_and_too_much_would_condense(tmp_path):
    model = bench(
        tmp_path, "molsiev", cells=1, residual_water=0.036, initial_co2=0.02, initial_temperature="300 K"
    )
    pressure = live(model.solve("1 ms")).slices[0].co2.pressure
    assert ZEOLITE.co2.loading(pressure, 300.0, 2.0) == approx(0.02 / 0.04401, rel=2e-3)
    gel = SORBENTS["silica_gel"].water
    loads = [0.018015 * gel.loading(ratio * vapour_pressure(300), 300.0) for ratio in (1.17, 1.23)]
    model = bench(tmp_path, "dehum", initial_temperature="300 K", rate_factor=0)
    assert_warns_between(model, "would condense", "X", "initial_water", *loads)


def test_a_link_warms_a_bed_in_steps_no_longer_than_its_time_constant(tmp_path):
    model = bench(tmp_path, "dehum", sorbent_mass="2 kg", initial_temperature="300 K", rate_factor=0)
    model.edit("AIR", flow=0).add("TNODE", "HOT", fixed="on", initial_temperature="400 K")
    model.add("TLINK", "L", a="HOT", b="X", conductance="3 W/K").solve("5 s")
    assert model.get("X.temperature", "K") - 300 == approx(100 * -math.expm1(-15 / 1740), rel=5e-3)
    assert live(model).longest_step == approx(1740 / 3)


def test_a_swing_bed_reports_what_it_takes_and_loses_at_most_half_its_air(tmp_path):
    model = bench(tmp_path, "swing", cells=2, vacuum_pressure="30 Pa", rate_factor=0.05).solve("1 s")
    kept = model.get("X.air_out.flow_n2", "kg/s") / model.get("X.air_in.flow_n2", "kg/s")
    for output, gas in (("co2", "co2"), ("water", "h2o")):
        passed = model.get(f"X.air_out.flow_{gas}", "kg/s") / model.get(f"X.air_in.flow_{gas}", "kg/s") / kept
        assert model.get(f"X.{output}_efficiency", "") == approx(1 - passed, rel=1e-5)
    assert model.get("X.bed_pressure", "Pa") == approx(30)
    assert_warns_between(model, "do not slow", "X", "initial_temperature", "274 K", "272 K")
    model.edit("X", ullage="1000 m3").solve()
    assert model.get("X.air_loss", "kg/s") == approx(model.get("X.air_out.flow", "kg/s"))
    assert read(model.edit("AIR", flow=0).solve(), co2_efficiency="", water_efficiency="") == [0, 0]
