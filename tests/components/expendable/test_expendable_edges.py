"""The valve's law, each limit on both sides, and each type at rest, off and degraded."""

import math

import pytest
from fluids.compressible import P_critical_flow
from pytest import approx

from casea_components.expendable.membrane import nozzle_flux
from support.benches import latent_heat, vapour_pressure
from support.invariants import assert_warns_between, faulted
from support.models import Model
from support.trials import live, read

RATE = 0.025 * 4187


def cooled(folder, kind, **fields):
    model = Model(folder).add("SOURCE", "S", fluid="WATER", flow="0.025 kg/s", temperature="291 K")
    return model.add(kind, "X", **fields).add("SINK", "K").line("S", "X.in").line("X.out", "K")


@pytest.mark.parametrize("low", [1.0, 1200.0, 1900.0, 2000.0, 3000.0])
def test_the_valve_is_an_isentropic_nozzle(low):
    throat = min(max(low, P_critical_flow(2000, 1.33)), 2000)
    kelvin = 290 * (throat / 2000) ** (0.33 / 1.33)
    speed = math.sqrt(2 * 461.5 * 1.33 / 0.33 * (290 - kelvin))
    assert nozzle_flux(2000.0, low, 290.0, 461.5) == approx(speed * throat / (461.5 * kelvin))


@pytest.mark.parametrize(("health", "position"), [(1, 0.4), (0.5, 0.9)])
def test_at_a_set_position_the_membrane_and_the_valve_pass_the_same_vapour(tmp_path, health, position):
    model = cooled(tmp_path, "SWME", position=position, valve_area="1 cm2", ua="150 W/K")
    model = (faulted(model, health) if health < 1 else model).solve("2 s")
    heat, pressure, evaporation = read(model, heat="W", back_pressure="Pa", evaporation="kg/s")
    kelvin = 291 - heat / (RATE * -math.expm1(-150 * health / RATE))
    assert pressure == approx(vapour_pressure(kelvin), rel=2e-3)
    assert evaporation == approx(heat / (latent_heat(kelvin) - 4187 * (291 - heat / RATE - kelvin)), rel=1e-3)
    assert read(model, opening="", total_water="kg") == approx([position, 2 * evaporation])
    assert (model.get("X.vent.pressure", "Pa"), model.warnings) == (approx(1), "")


@pytest.mark.parametrize(
    ("name", "fields"),
    [("X", {"on": "off"}), ("X", {"setpoint": "292 K"}), ("X", {"position": 0}), ("S", {"flow": 0})],
)
def test_a_membrane_with_nothing_to_do_stands_at_its_waters_vapour_pressure(tmp_path, name, fields):
    model = cooled(tmp_path, "SWME").edit(name, **fields).solve("1 s")
    assert read(model, heat="W", evaporation="kg/s", opening="") == [0, 0, 0]
    assert model.get("X.back_pressure", "Pa") == approx(vapour_pressure(291), rel=1e-3)
    assert not model.warnings


def test_a_small_duty_is_met_and_a_step_ends_where_it_begins(tmp_path):
    model = cooled(tmp_path, "SWME", setpoint="290.995 K").solve("1 s")
    assert model.get("X.heat", "W") == approx(0.005 * RATE, rel=0.02)
    assert (live(model).limit.value, live(model).limit.edges) == (approx(0.005, abs=1e-4), [0])


def test_the_membranes_limits(tmp_path):
    model = cooled(tmp_path, "SWME", ua="1e4 W/K", valve_area="100 cm2")
    assert_warns_between(model, "may freeze", "X", "setpoint", "275.3 K", "275 K")
    model.edit("X", setpoint="283 K")
    assert_warns_between(
        model, "may freeze", "X", "ua", "64 W/K", "61 W/K"
    )  # where its vapour is at 273.16 K
    assert_warns_between(
        model, "not plain water", "S", "fluid", "WATER:0.96,SALT:0.04", "WATER:0.94,SALT:0.06"
    )
    model.edit("S", fluid="WATER").edit("X", ua="1e4 W/K").add("SINK", "V").line("X.vent", "V")
    backs = [f"{vapour_pressure(kelvin)} Pa" for kelvin in (283.07, 283.13)]
    assert_warns_between(model, "wide open", "V", "pressure", *backs)
    assert "wide open" not in faulted(model, 0).solve().warnings


@pytest.mark.parametrize(("health", "on"), [(0.5, "on"), (1, "off")])
def test_a_sublimator_that_is_degraded_or_off(tmp_path, health, on):
    model = cooled(tmp_path, "SUBLIM", ua="80 W/K", on=on)
    model = (faulted(model, health) if health < 1 else model).solve("1 s")
    heat = RATE * -math.expm1(-40 / RATE) * (291 - 273.16) * (on == "on")
    assert (model.get("X.heat", "W"), model.warnings) == (approx(heat, rel=2e-3), "")


def test_a_sublimator_takes_nothing_from_cold_coolant_and_stops_at_the_triple_point(tmp_path):
    model = cooled(tmp_path, "SUBLIM").add("SINK", "V").line("X.vent", "V")
    assert_warns_between(model, "No ice can form", "V", "pressure", "611 Pa", "612 Pa")
    model.edit("S", fluid="GLYCOL", temperature="270 K").solve()
    assert (read(model, heat="W", feed_flow="kg/s"), model.warnings) == ([0, 0], "")


@pytest.mark.parametrize(
    ("water", "drawn"), [(0.25, 0), (0.35, 0.25), (0.497, 0.985), (0.499, 0.995), (0.6, 1)]
)
def test_a_sublimator_draws_less_as_its_feed_runs_short_of_water(tmp_path, water, drawn):
    model = cooled(tmp_path, "SUBLIM", ua="80 W/K")
    model.add("SOURCE", "F", mode="pressure", fluid=f"WATER:{water},SALT:{1 - water}").line("F", "X.water_in")
    heat = drawn * RATE * -math.expm1(-80 / RATE) * (291 - 273.16)
    assert model.solve("1 s").get("X.heat", "W") == approx(heat, rel=2e-3)
    assert ("dries out" in model.warnings) == (drawn < 0.99)
