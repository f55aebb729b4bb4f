"""The lesser limits and outputs of the condenser, the capacitor, the separator and the rest."""

import math

import pytest
from pytest import approx

from support.benches import ROOM, bench
from support.invariants import assert_warns_between
from support.models import Model
from support.trials import live, read


def test_air_sweeps_at_most_twenty_times_its_mass_of_water_to_the_drain(tmp_path):
    model = bench(tmp_path, "chx", ua=0, bypass=0.25).edit("AIR", dew_point="", flow="0.1 kg/s")
    assert_warns_between(model, "is flooded", "AIR", "fluid", "AIR:0.05,WATER:0.95", "AIR:0.02,WATER:0.98")
    gas = 0.002 * 1.0167  # with the vapour that saturates it
    assert model.get("X.condensation", "kg/s") == approx(0.75 * 20 * gas, rel=2e-3)
    assert f"{0.75 * (0.1 - 21 * gas):.3f}"[:4] in model.warnings


def test_a_condenser_passes_frozen_fog_and_tells_of_ammonia_in_the_bulk(tmp_path):
    model = bench(tmp_path, "chx", ua=0).edit("AIR", temperature="-5 C", dew_point="5 C").solve("1 s")
    assert model.get("X.condensation", "kg/s") == 0
    model = bench(tmp_path, "chx").edit("LABELS", trace="on")
    assert_warns_between(model, "none from the bulk", "AIR", "fluid", "AIR", "AIR:1,NH3:1e-6")


@pytest.mark.parametrize(("flow", "warns"), [(4e-5, True), (3e-5, False)])
def test_a_reversed_coolant_matters_from_a_thousandth_of_the_airs_capacity_rate(tmp_path, flow, warns):
    model = Model(tmp_path).add("CHX", "X", bypass=0.25).add("SINK", "KA").add("SINK", "KC").add("SINK", "KW")
    model.add("SOURCE", "AIR", flow="0.2 kg/s").line("AIR", "X.air_in").line("X.air_out", "KA")
    model.add("SOURCE", "COOL", fluid="WATER", flow=f"{flow} kg/s", temperature="10 C")
    model.add("NODE", "A").add("NODE", "B").line("COOL", "A").line("B", "KC").line("X.condensate", "KW")
    model.line("B", "X.coolant_in").line("X.coolant_out", "A").solve("1 s")
    assert ("runs backwards" in model.warnings) == warns


def test_a_coolant_leaves_no_warmer_than_the_air_that_comes(tmp_path):
    model = bench(tmp_path, "chx", ua="1e5 W/K").edit("COOL", flow="1 g/s").edit("AIR", dew_point="21.9 C")
    assert model.solve("1 s").get("X.coolant_out.temperature", "C") == approx(22, abs=1e-3)
    assert model.get("X.coolant_out.temperature", "C") <= 22 + 1e-6


def test_an_exchanger_tells_when_it_leaves_its_map_and_holds_that_between_nought_and_one(tmp_path):
    model = bench(
        tmp_path, "hx", effectiveness_map="0 kg/s:0 kg/s:0.5, 0:1:0.5, 0.2:0:0.9, 0.2:1:0.9 (extrapolate)"
    )
    assert_warns_between(model, "effectiveness_map", "HOT", "flow", "0.19 kg/s", "0.3 kg/s")
    assert model.get("X.effectiveness") == approx(1)


@pytest.mark.parametrize(("start", "feed", "cp"), [(17, 28, 1500), (19, 8, 2500)])
def test_a_capacitor_stops_a_step_where_it_begins_to_change_phase(tmp_path, start, feed, cp):
    fields = {"solid_cp": "1500 J/kg/K", "liquid_cp": "2500 J/kg/K", "initial_temperature": f"{start} C"}
    model = bench(tmp_path, "cap", **fields).edit("S", temperature=f"{feed} C").solve("1 s")
    capacitor, film = live(model), 209.3 * -math.expm1(-300 / 209.3)
    away = 20 * cp - 11 * film
    assert capacitor.boundary.margin == approx(away + 2 * 0.01 * 20 * 1500, rel=1e-3)
    assert (capacitor.energy.capacity, capacitor.energy.floor) == approx((20 * cp, 300))
    assert capacitor.energy.end_temperature - 291.15 == approx((start - 18) * away / (20 * cp), abs=1e-3)
    changed = 10 * film * (600 - 20 * cp / film * math.log(1.1)) / (20 * 230e3)
    assert model.solve("600 s").get("X.melt_fraction", "") == approx(
        changed if start < 18 else 1 - changed, abs=5e-4
    )
    assert live(model).boundary.margin == approx(changed * 20 * 230e3 + 600, rel=5e-3)


def test_a_heaters_clock_stops_when_its_inlet_passes_its_setpoint(tmp_path):
    model = bench(tmp_path, "heater", setpoint="25 C")
    model.add(
        "TIMER", "T", target="FEED.temperature", profile="0 s:20 C, 20 s:30 C, 40 s:20 C", interpolate="on"
    )
    assert model.solve("40 s").get("X.on_time", "s") == approx(20, abs=0.02)


def test_a_separators_work_goes_to_its_streams_and_its_losses_to_the_room(tmp_path):
    model = (
        bench(tmp_path, "h2osep", drag_power="2 W", efficiency=0.25)
        .edit("KW", pressure="250 kPa")
        .solve("2 s")
    )
    power, flow, total = read(model, electric_power="W", water_flow="kg/s", total_water="kg")
    assert (live(model).room_heat, total) == approx((2 + 0.75 * (power - 2), 2 * flow))


def test_an_evaporator_says_when_it_falls_a_tenth_of_a_kelvin_short(tmp_path):
    model = bench(tmp_path, "evap", back_pressure="1228 Pa", ua="1e5 W/K")
    assert_warns_between(model, "cannot reach", "X", "setpoint", "9.93 C", "9.87 C")
    model.edit("X", effectiveness=0.5, setpoint="5 C")
    assert_warns_between(model, "for its effectiveness", "X", "max_feed_flow", "30 kg/h", "1 kg/h")
    assert read(model.edit("X", on="off").solve(), heat="W", feed_flow="kg/s") == [0, 0]


def test_a_modules_skin_follows_its_swinging_sink(tmp_path):
    fields = {
        "skin_heat_capacity": 0,
        "shell_conductance": 0,
        "sink_amplitude": "30 K",
        "orbit_period": "12 s",
    }
    model = bench(tmp_path, "module", **fields).solve("1 s")
    assert (model.get("X.skin_temperature", "K"), model.get("X.neighbour_heat", "W")) == approx(
        (265, 0), abs=1e-5
    )
    assert model.get("X.structure_temperature", "K") == approx(ROOM, abs=0.01)
