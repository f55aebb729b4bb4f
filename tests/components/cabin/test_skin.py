"""One body's heat against its balance solved by scipy, from the module's stated laws and constants."""

import math

import pytest
from pytest import approx
from scipy.optimize import brentq

from casea_components.cabin.thermoregulation import Thermoregulation
from casea_tui.engine.states import Level
from casea_tui.physics.constituents import load_constituents
from casea_tui.physics.stream import Stream
from support.benches import ATM, R, bench, vapour_pressure
from support.effort import counting, uncompiled
from support.invariants import assert_warns_between
from support.trials import live, read, trial

TABLE = load_constituents()


def exposed(kelvin=295.0, pressure=ATM, flow=0.02, watts=300.0, asleep=False, kind=Thermoregulation):
    air, body = Stream(TABLE), kind(TABLE)
    air.set_composition(TABLE.fractions({"ar": 1.0}))
    air.set_dew_point(283.0, kelvin, pressure)
    body.expose(air, flow, watts, asleep)
    return body, air


def taken(conductance, rate):
    return rate * -math.expm1(-conductance / rate)


@pytest.mark.parametrize(
    ("kelvin", "pressure", "flow", "watts", "asleep", "warmth", "garment"),
    [
        (295.0, ATM, 0.03, 110.0, False, 0.0, 0.0),
        (290.0, ATM, 0.03, 75.0, True, -0.8, 0.0),
        (300.0, 3e4, 0.002, 600.0, False, 0.45, 12.0),
        (310.0, ATM, 0.01, 900.0, False, 1.5, 0.0),
        (305.0, 1e4, 0.1, 900.0, False, 1.5, 0.0),
    ],
)
def test_the_skin_passes_on_what_the_blood_brings(kelvin, pressure, flow, watts, asleep, warmth, garment):
    body, air = exposed(kelvin, pressure, flow, watts, asleep)
    body.coolant_conductance, body.coolant_temperature = garment, 288.0
    volume, per_kelvin, thinning = flow / air.density(), air.density() * air.cp(), pressure / ATM

    def drying(at):
        return (vapour_pressure(at) - vapour_pressure(283.0)) * 0.018015 / (R * kelvin)

    breath = taken(1e-6 * watts, volume)
    dry = 8.3 * (1 + 2.2e-4 * watts) * (0.463 if asleep else 1) * (0.55 + 0.45 * thinning**0.53)
    dry = taken(dry, (volume - breath) * per_kelvin)
    wet = taken(0.0072 * thinning**-0.47, volume - breath)
    blood = 0.5 + 1 / (1 / 89.5 + (1 / 5.8 - 1 / 89.5) * math.exp(-warmth / 0.15))  # logistic, from 6.3
    sweat = 3.25e-5 * math.log1p(math.exp(10 * warmth - 0.97))

    def evaporated(skin):
        return 1 / math.hypot(1 / (wet * drying(skin)), 1 / (sweat + 0.06 * wet * drying(skin)))

    def surplus(skin):
        brought = (10.6 + 2.33 * blood) * (310.15 + warmth - skin)
        return brought - dry * (skin - kelvin) - garment * (skin - 288) - 2.42e6 * evaporated(skin)

    skin = brentq(surplus, 290, 315)
    sensible = dry * (skin - kelvin) + breath * per_kelvin * (307.15 - kelvin)
    vapour = evaporated(skin) + breath * drying(307.15)
    assert body.shed(warmth) == approx(sensible + garment * (skin - 288) + 2.42e6 * vapour, rel=5e-4)
    assert body.skin_temperature == approx(skin, abs=2e-3)
    assert (body.sensible, body.garment) == approx((sensible, garment * (skin - 288)), abs=0.02)
    run_off = sweat + 0.06 * wet * drying(skin) - evaporated(skin)
    assert (body.vapour, body.run_off) == approx((vapour, run_off), rel=2e-3)


def test_with_no_air_all_the_sweat_runs_off():
    body, _ = exposed(flow=0.0)
    assert (body.shed(1.097), body.skin_temperature) == approx((0, 311.247))
    assert body.run_off == approx(3.25e-4, rel=1e-4)


@pytest.mark.parametrize(
    ("seconds", "warmth", "watts", "most"),
    [
        (0, 0.3, 500.0, 1),
        (60, 0.3, 500.0, 5),
        (3600, -0.5, 700.0, 9),
        (3600, 2.0, 90.0, 8),
        (600, 0.0, 150.0, 6),
    ],
)
def test_the_bodys_warmth_is_that_which_its_level_then_comes_to(seconds, warmth, watts, most):
    kind = uncompiled("casea_components.cabin.thermoregulation").Thermoregulation
    (body, _), step, stored = exposed(watts=watts, kind=kind), trial(seconds, since_sample=100.0), Level(1.0)
    stored.value, stored.last_middle, body.last_unforeseen = 285e3 * warmth, 285e3 * (warmth - 0.1), 9.0
    with counting() as calls:
        body.settle(step, stored, watts - 9.0)
    shed = body.sensible + 2.42e6 * body.vapour
    assert body.shed(stored.advance(step, watts - shed) / 285e3) == approx(shed, rel=1e-5)
    assert 0 < calls["shed"] <= most


@pytest.mark.parametrize("flow", [0.06, 0.0012])
def test_the_machines_work_warms_the_air_as_far_as_that_can_take_it(tmp_path, flow):
    fields = {"count": 3, "metabolic_rate": "500 W", "work_rate": "90 W"}
    model = bench(tmp_path, "crew", **fields).edit("AIR", flow=f"{flow} kg/s").solve("1 s")
    crew = live(model)
    room = 15 * (flow * 1019 - 3 * crew.body.dry_conductance)
    work, sensible, latent, run_off = read(
        model, exercise_work="W", sensible_heat="W", latent_heat="W", sweat_run_off="kg/s"
    )
    assert work == approx(min(room, 270), abs=0.1)
    assert (latent, run_off) == approx((3 * 2.42e6 * crew.body.vapour, 3 * crew.body.run_off), rel=1e-3)
    stored = 3 * 285e3 * (model.get("X.body_temperature", "C") - 37)
    assert stored == approx(1500 - work - sensible - latent, abs=15)  # less what warms their drink
    assert -5 < crew.body.unforeseen < 0


def test_it_shivers_a_kelvin_below_normal(tmp_path):
    model = bench(tmp_path, "crew", count=1, thermoregulation="on").edit("AIR", temperature="-20 C")
    model.edit("AIR", dew_point="-40 C")
    for minutes, is_cold in ((10, False), (42, True)):
        celsius = model.solve(f"{minutes} min").get("X.body_temperature", "C")
        assert (celsius < 36, celsius > 35, "would shiver" in model.warnings) == (is_cold, True, is_cold)
    assert_warns_between(model, "is not used", "X", "work_rate", "0 W", "0.5 W")


@pytest.mark.parametrize(("air", "dried"), [(1.0, 0.6 / 14400), (0.0011, 0.6 / 14400), (0.001, 0.04 * 0.001)])
def test_towels_dry_in_four_hours_unless_that_would_saturate_the_air(tmp_path, air, dried):
    crew = live(bench(tmp_path, "crew", count=3).solve("1 s"))
    crew.damp.value, crew.air.inlet.flow = 0.2, air
    assert 0.6 * type(crew)._drying_rate(crew) == approx(dried)
