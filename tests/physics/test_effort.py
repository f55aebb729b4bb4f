"""Each search finds its root, and within a budget of tries. The budgets are what a sweep can afford."""

import math

import pytest
from pytest import approx

from support.effort import counting, uncompiled

constituents, streams, flash, helmholtz, fanno, walls = uncompiled(
    "casea_tui.physics", "constituents", "stream", "equilibrium.flash", "helmholtz", "fanno", "wall"
)
TABLE = constituents.load_constituents()
HUMID, WATER, AMMONIA = {"air": 1.0, "h2o": 0.01, "co2": 0.005}, {"h2o": 1.0}, {"nh3": 1.0}
CO2, NITROGEN, AIR = {"co2": 1.0}, {"n2": 1.0}, {"air": 1.0}
WET_NITROGEN, PURGED = {"n2": 0.6, "h2o": 0.4}, {"nh3": 1.0, "n2": 0.05}


def stream(fluid, kelvin, pressure):
    made = streams.Stream(TABLE)
    made.flow = 1.0
    made.set_composition(TABLE.fractions(fluid))
    made.set_tp(float(kelvin), pressure)
    return made


def between(fluid, pressure, kelvins, share):
    """A share of the way, by enthalpy, from one temperature to another."""
    cold, warm = (stream(fluid, kelvin, pressure).enthalpy for kelvin in kelvins)
    return cold + share * (warm - cold)


def assert_holds(state, enthalpy):
    """Its enthalpy is that of its temperature, or lies in a jump there."""
    below, above = (state.enthalpy_at(state.temperature + side, state.pressure) for side in (-1e-6, 1e-6))
    assert below < enthalpy < above


@pytest.mark.parametrize(
    ("fluid", "pressure", "kelvins", "most"),
    [
        (NITROGEN, 2e7, (100, 900), 27),
        (CO2, 7.6e6, (290, 330), 40),
        (AMMONIA, 8e5, (270, 320), 32),
        (AMMONIA, 8e5, (185, 205), 30),
        (CO2, 1e5, (180, 200), 32),
        (AIR, 5e5, (90, 105), 51),
        (WET_NITROGEN, 5e6, (280, 520), 48),
        (WET_NITROGEN, 5e6, (265, 280), 41),
        (PURGED, 1e6, (240, 310), 63),
        ({"nh3": 1.0, "n2": 1e-7}, 1e6, (280, 310), 113),
        ({"nh3": 0.7, "h2o": 0.3}, 9e5, (280, 400), 47),
    ],
)
def test_a_flash_at_an_enthalpy(fluid, pressure, kelvins, most):
    tries = 0
    for share, start in ((0.03, 300), (0.3, 70), (0.6, kelvins[0]), (0.8, 1500), (0.98, kelvins[1])):
        state, enthalpy = stream(fluid, start, pressure), between(fluid, pressure, kelvins, share)
        with counting() as calls:
            state.set_hp(enthalpy, pressure)
        assert_holds(state, enthalpy)
        tries += calls["divide"]
    assert 0 < tries <= most


@pytest.mark.parametrize(
    ("fluid", "kelvin", "densities", "most"),
    [
        (NITROGEN, 290.0, (20, 200, 600), 26),
        (CO2, 306.0, (100, 460, 900), 40),
        (AMMONIA, 290.0, (5, 30, 600, 620), 43),
        (AIR, 100.0, (15, 200, 790), 48),
        (WET_NITROGEN, 400.0, (20, 200, 600), 45),
        (PURGED, 280.0, (10, 300, 550), 64),
    ],
)
def test_a_flash_in_a_volume(fluid, kelvin, densities, most):
    tries = 0
    for density in densities:
        for start in (3e6, 6e7):
            state = stream(fluid, kelvin, start)
            with counting() as calls:
                state.set_tv(kelvin, 1 / density)
            assert state.shut_in_volume() * density == approx(1, rel=1e-8)
            tries += calls["divide"]
    assert 0 < tries <= most


@pytest.mark.parametrize(("fluid", "kelvin"), [(NITROGEN, 200.0), (AMMONIA, 280.0), (CO2, 330.0)])
@pytest.mark.parametrize("by_volume", [False, True])
def test_near_a_real_state_its_slopes_spare_the_search(fluid, kelvin, by_volume):
    """A nudge needs no trial, a part in a thousand needs one, and one in a hundred needs two."""
    for warming, pressing, most in (
        (5e-7, 0, 0),
        (0, 2e-6, 0),
        (4e-7, -1e-6, 0),
        (2e-4, 1e-3, 1),
        (0.003, -0.01, 2),
    ):
        state, goal = (
            stream(fluid, kelvin + 9, 1e7),
            stream(fluid, kelvin * (1 + warming), 1e7 * (1 + pressing)),
        )
        for _ in range(2):
            state.set_hp(stream(fluid, kelvin, 1e7).enthalpy, 1e7)
        state._flash.phases.divide(state._flash.trial, kelvin, 1e7)
        with counting() as calls:
            if by_volume:
                state.set_tv(goal.temperature, goal.shut_in_volume())
            else:
                state.set_hp(goal.enthalpy, goal.pressure)
        found = state.temperature, state.pressure, state.density()
        assert found == approx((goal.temperature, goal.pressure, goal.density()), rel=2e-7)
        assert state.entropy() == approx(goal.entropy(), abs=1e-5)
        assert min(most, 1) <= calls["divide"] <= most


@pytest.mark.parametrize("by_volume", [False, True])
def test_the_slopes_of_one_mixture_are_not_used_for_another(by_volume):
    state, other = stream(NITROGEN, 300, 1e7), stream({"n2": 1.0, "ar": 1e-5}, 290, 1e7)
    state.set_hp(stream(NITROGEN, 290, 1e7).enthalpy, 1e7)
    state.set_composition(other.x)
    if by_volume:
        state.set_tv(290.0, other.shut_in_volume())
    else:
        state.set_hp(other.enthalpy, 1e7)
    assert (state.temperature, state.pressure, state.density()) == approx(
        (290, 1e7, other.density()), rel=1e-9
    )


@pytest.mark.parametrize(
    ("fluid", "pressure", "low", "high", "most"),
    [
        (AIR, 3e5, 70.0, 110.0, 5),
        (AMMONIA, 9e5, 200.0, 400.0, 7),
        (CO2, 2e6, 250.0, 900.0, 5),
        (WATER, 1e4, 318.0, 320.0, 5),
    ],
)
def test_the_bubble_point(fluid, pressure, low, high, most):
    liquid = stream(fluid, low, pressure)
    search = flash.Flash(TABLE, liquid.x)
    search.phases.top = liquid.top
    with counting() as calls:
        found = search.bubble_point(pressure, low, high)
    assert search.bubble_pressure(found) == approx(pressure, rel=1e-11)
    assert 0 < calls["bubble_pressure"] <= most
    assert search.bubble_point(pressure, low, found - 0.5) == approx(found - 0.5)


@pytest.mark.parametrize("fluid", [AIR, HUMID, {"o2": 1.0, "nh3": 1e-4, "r134a": 1e-4}, WATER, {"r11": 1.0}])
def test_cabin_air_and_a_plain_coolant_take_the_short_way(fluid):
    state = stream(fluid, 295, 2e5 if len(fluid) == 1 else 1e5)
    warmer = state.enthalpy_at(296.0, state.pressure)
    with counting() as calls:
        state.set_hp(warmer, state.pressure)
    assert (state.temperature, state.split, state.frozen) == (approx(296, abs=1e-8), None, 0)
    assert state.condensed == 1 - state.gas_fraction == ("air" not in fluid and "o2" not in fluid)
    assert (calls["_saturate"], calls["divide"], calls["saturation_pressure"]) == (0, 0, 0)
    assert 0 < calls["_main_cp"] + calls["liquid_cp"] <= 3


@pytest.mark.parametrize(
    ("fluid", "pressure", "kelvins", "most"),
    [
        ({"air": 1.0, "h2o": 0.03}, 1e5, (278, 303), 68),
        ({"air": 1.0, "h2o": 0.03}, 1e5, (230, 275), 80),
        ({"air": 1.0, "h2o": 3.0}, 1e5, (300, 365), 42),
        ({"air": 1e-6, "h2o": 1.0}, 1e5, (340, 380), 64),
        (WATER, 1e4, (310, 325), 91),
        (WATER, 100.0, (240, 255), 142),
    ],
)
def test_fog_frost_and_boiling_on_the_short_way(fluid, pressure, kelvins, most):
    tries = 0
    for share, start in ((0.03, 300), (0.3, 150), (0.6, kelvins[0]), (0.8, 900), (0.98, kelvins[1])):
        state, enthalpy = stream(fluid, start, pressure), between(fluid, pressure, kelvins, share)
        with counting() as calls:
            state.set_hp(enthalpy, pressure)
        assert_holds(state, enthalpy)
        tries += calls["saturation_slope"]
    assert 0 < tries <= most


@pytest.mark.parametrize(
    ("states", "liquid", "most"),
    [
        ([(230, 1e6), (260, 5e6), (290, 6e6), (300, 7e6), (220, 7e7)], True, 26),
        ([(230, 5e5), (260, 2.3e6), (290, 5e6), (303, 7e6)], False, 22),
        ([(305, 7.5e6), (320, 2e7), (500, 7e7), (900, 1e6), (310, 3e8)], False, 34),
        ([(240, 6e6), (270, 2e7), (290, 8e6)], False, 19),
        ([(295, 1e6), (302, 5e6)], True, 17),
    ],
)
def test_a_density_from_no_start(states, liquid, most):
    tries = 0
    for kelvin, pressure in states:
        isotherm = helmholtz.Isotherm()
        isotherm.take(TABLE.items[constituents.CO2].equation)
        with counting() as calls:
            isotherm.solve(float(kelvin), pressure, liquid)
        z, delta = isotherm.z, isotherm.delta
        isotherm._press(delta)
        assert isotherm.z == approx(z, rel=1e-9)
        assert isotherm.stiffness > 0
        tries += calls["_press"]
    assert 0 < tries <= most


@pytest.mark.parametrize(
    ("kelvin", "pressure", "liquid"), [(240.0, 3e7, True), (450.0, 1e7, False), (280.0, 1e6, False)]
)
@pytest.mark.parametrize(("warming", "pressing", "most"), [(1e-5, 0, 1), (0, 2e-5, 1), (0.004, -0.01, 2)])
def test_a_density_near_the_last_starts_along_its_slopes(kelvin, pressure, liquid, warming, pressing, most):
    isotherm = helmholtz.Isotherm()
    isotherm.take(TABLE.items[constituents.CO2].equation)
    isotherm.solve(kelvin, pressure, liquid)
    with counting() as calls:
        isotherm.solve(kelvin * (1 + warming), pressure * (1 + pressing), liquid)
    assert 0 < calls["_press"] <= most


@pytest.mark.parametrize(
    ("fluid", "start", "end", "most"), [(AIR, 1e5, 9e5, 5), (AIR, 1e5, 1e2, 7), (CO2, 5e6, 1e6, 4)]
)
def test_an_isentrope(fluid, start, end, most):
    state = stream(fluid, 300, start)
    entropy = state.entropy()
    with counting() as calls:
        state.set_sp(entropy, end)
    assert state.entropy() == approx(entropy, abs=1e-6)
    assert 0 < calls["set_hp"] <= most


@pytest.mark.parametrize(("name", "most"), [("h2o", 14), ("nh3", 15), ("n2", 13)])
def test_a_boiling_point(name, most):
    item = TABLE.items[TABLE.index(name)]
    with counting() as calls:
        found = {pressure: item.saturation_temperature(pressure) for pressure in (1e-3, 600.0, 1e5, 3e6)}
    assert [item.saturation_pressure(kelvin) for kelvin in found.values()] == approx(list(found), rel=1e-8)
    assert 0 < calls["saturation_slope"] <= most


@pytest.mark.parametrize(
    ("share", "resistance", "most"),
    [(0.1, 50.0, 9), (0.7, 0.5, 12), (1.5, 0.01, 6), (1.5, 3.0, 4), (0.01, 1.0, 6)],
)
def test_the_inlet_of_a_duct(share, resistance, most):
    with counting() as calls:
        fanno.squared_inlet_pressure(share * 1e5, 1e5, resistance, 1.4)
    assert 0 < calls["log"] <= most


@pytest.mark.parametrize(("share", "most"), [(1e-4, 6), (0.2, 6), (0.9, 6), (0.99999, 5)])
def test_the_mean_capacity_rate_of_a_boiling_stream(share, most):
    film = walls.Film(stream(WATER, 330, 3e4))
    whole = film.trace_to(380.0)
    with counting() as calls:
        rate = film.mean_rate(share * whole)
    assert 0.99 * 4184 < rate < math.inf
    assert 0 < calls["mean_decay"] <= most


@pytest.mark.parametrize(("load", "most"), [(5e4, 18), (2e5, 27), (1.5e6, 40), (2.6e6, 26), (-3e5, 54)])
def test_a_wall_from_near_and_far(load, most):
    film, tries = walls.Film(stream(WATER, 300, 3e4)), 0
    film.wet(film.stream, 2e4)
    wall = walls.Wall([film])
    for guess in (10.0, 300.0, 343.0, 480.0, 5000.0):
        wall.begin(guess)
        while not wall.settled(found := (wall.source + load) / wall.conductance):
            tries += 1
        assert film.heat_at(found) == approx(load, rel=1e-4)
    assert 0 < tries <= most


def test_a_plain_coolant_has_no_breaks_to_look_for():
    with counting() as calls:
        assert stream(AMMONIA, 250, 2e6).phase_changes(240.0, 300.0) == []
    assert calls["apportion"] == 1  # which gave it its state
    assert len(stream(AMMONIA, 250, 2e7).phase_changes(240.0, 400.0)) > 2
    assert len(stream(AMMONIA, 250, 2e6).phase_changes(190.0, 300.0)) > 1


@pytest.mark.parametrize(("fluid", "of_saturation"), [(AMMONIA, 0.985), (AMMONIA, 1.015), (NITROGEN, 1.0)])
def test_a_nudge_never_carries_a_phase_past_saturation(fluid, of_saturation):
    pressure = (
        1e7 if fluid is NITROGEN else of_saturation * TABLE.items[constituents.NH3].saturation_pressure(290.0)
    )
    for swing, tries in ((4e-6, 0), (-0.004, of_saturation <= 1), (-0.008, 1)):
        state = stream(fluid, 290, pressure)
        state._flash.phases.divide(state._flash.trial, 290.0, pressure)
        state._flash.trial_mixture = state._flash.mixture
        goal = stream(fluid, 290, pressure * (1 + swing))
        with counting() as calls:
            state.set_hp(goal.enthalpy, goal.pressure)
        assert (min(calls["divide"], 1), state.temperature) == (tries, approx(290, abs=1e-6))


@pytest.mark.parametrize(
    ("warming", "swing", "tries"),
    [(0.05, 0, 0), (0.07, 0, 1), (0, 0.045, 0), (0, 0.055, 1), (-0.02, -0.02, 0)],
)
def test_a_subcooled_liquids_enthalpy_is_reused_within_reach_of_the_last(warming, swing, tries):
    state, near = stream(AMMONIA, 290, 1.5e6), (290.0 + warming, 1.5e6 * (1 + swing))
    state.enthalpy_at(290.0, 1.5e6)
    with counting() as calls:
        found = state.enthalpy_at(*near)
    assert (calls["divide"], found) == (tries, approx(stream(AMMONIA, *near).enthalpy, abs=0.05))


def test_a_dense_fluid_is_shut_in_by_the_long_way_at_once():
    state = stream(NITROGEN, 290, 2e7)
    with counting() as calls:
        state.set_tv(291.0, 1 / state.density())
    assert calls["_shut_in_ideally"] == 0 < calls["divide"]
