"""Loops that have no answer as they are drawn, and laws whose jumps once left a model with none."""

from pathlib import Path

import pytest
from pytest import approx

from casea_tui import CaseError
from casea_tui.engine.iteration.holdup import insulated_loops
from casea_tui.physics.constituents import load_constituents
from casea_tui.physics.stream import Stream
from support.models import Model
from support.sessions import started

BRINE = "WATER:0.75,UREA:0.14,SALT:0.11"


@pytest.fixture
def model(tmp_path):
    return Model(tmp_path)


def test_two_fans_in_an_insulated_ring_start_at_the_temperature_of_their_fill(model):
    model.add("NODE", "A").add("NODE", "B")
    model.add("PUMP", "P", fluid="AIR", initial_temperature="90 C", mode="curve", shutoff_rise="3062 Pa")
    model.add("PUMP", "Q", fluid="AIR", initial_temperature="90 C", efficiency=1)
    model.line("A", "P", "B").line("A", "Q", "B").solve("1 s")
    assert "has no way to lose heat" in model.warnings
    assert model.get("P.out.temperature", "C") == approx(90, abs=5)


@pytest.mark.parametrize("end", ["20 min", "45 min", "1 h"])
def test_a_loop_whose_cooling_stops_warms_only_by_the_work_of_its_pump(model, end):
    """That is 0.03 W, into 17 kg of water."""
    model.add("SOURCE", "S", flow="1 kg/s", fluid="WATER", temperature="5 C")
    model.add("STORE", "T", capacity="1 m3").add("CNHX", "X").add("PIPE", "A", diameter="3 cm")
    model.add("PUMP", "P", mode="curve", runout_flow="0.1728 kg/s")
    model.line("S", "X.a_in").line("X.a_out", "T").line("P", "A", "X.b_in").line("X.b_out", "P").solve(end)
    assert model.get("P.out.temperature", "C") == approx(5, abs=0.05)


def test_a_loop_that_loses_a_little_heat_is_left_to_its_answer(model):
    model.add("PUMP", "P", flow="1 kg/s").add("CP", "LOAD", heat_load="100 W", heat_capacity=0)
    model.add("TBUS", "BUS", ua="2 W/K", bus_temperature="10 C").line("P", "LOAD", "BUS", "P").solve("1 min")
    heat = 100 + model.get("P.electric_power", "W")
    assert model.get("P.out.temperature", "C") == approx(10 + heat / 2, abs=0.1)
    assert "takes it up" not in model.warnings


def brine_loop(model, *tank):
    model.add("CABIN", "C").add("BPA", "X").line("C", "X.air_in").line("X.air_out", "C")
    model.add("STORE", "T", fluid=BRINE, capacity="20 L", initial_mass="10 kg")
    model.add("PUMP", "P", fluid=BRINE, flow="1.2e-5 kg/s").add("TBUS", "BUS", bus_temperature="22 C")
    return model.line(*tank, "P", "X.brine_in").line("X.brine_out", "BUS", tank[-1])


def test_brine_that_is_dried_in_a_loop_with_its_tank_on_a_tee_is_refused(model):
    with pytest.raises(CaseError, match=r"loop through P takes in \w+ and lets none out"):
        brine_loop(model.add("NODE", "TEE"), "T", "TEE").solve("1 min")


def test_the_same_brine_gathers_in_a_tank_that_is_in_the_loop(model):
    brine_loop(model, "T").solve("1 h")
    assert model.get("T.mass", "kg") == approx(10 - model.get("X.total_water", "kg"))


def test_a_fan_that_has_filled_a_dead_end_through_a_cold_duct_comes_to_rest(model):
    model.add("CABIN", "A", air_volume="30 m3").add("CABIN", "B", air_volume="7 m3")
    model.add("PUMP", "P", fluid="AIR", mode="curve", shutoff_rise="900 Pa", runout_flow="1.2 kg/s")
    model.add("PIPE", "D", g_convection="2700 W/K", ambient_temperature="280 K")
    model.add("PLANT", "CROP", initial_age="25 day")
    model.line("A", "P", "D", "CROP.air_in").line("CROP.air_out", "B").solve("1 min")
    rise = model.get("B.pressure", "Pa") - model.get("A.pressure", "Pa")
    assert 0.95 * 900 < rise < 900 * 297 / 280


def test_a_crew_whose_air_hardly_moves_does_not_dry_its_towels_into_it(model):
    model.add("SOURCE", "S", fluid="AIR", flow="0.1 kg/s").add("CREW", "X", activity="exercise")
    model.add("TIMER", "T", target="S.flow", on_value="1e-7 kg/s", start="20 min", duration="1 h")
    model.add("SINK", "K").line("S", "X.air_in").line("X.air_out", "K").solve("21 min")
    assert model.get("X.air_out.flow", "kg/s") < 2e-7


def test_towels_in_still_air_lose_no_water(tmp_path):
    text = (Path(__file__).parents[2] / "fixtures" / "still-air.cas").read_text("utf-8")
    assert started(tmp_path, text).get("CASE.mass_closure") < 1e-12


def test_the_heat_of_a_coil_has_no_jump_as_its_coolant_starts_to_boil(tmp_path):
    heats = []
    for kelvin in (375.0, 375.4, 375.8, 376.2):
        model = Model(tmp_path).add("CHX", "X").add("SINK", "K").add("SINK", "L").add("SINK", "M")
        model.add("SOURCE", "A", fluid="AIR", flow="0.9 kg/s", temperature=f"{kelvin} K")
        model.add("SOURCE", "W", fluid="WATER", flow="0.00378 kg/s", temperature="280 K")
        model.line("A", "X.air_in").line("X.air_out", "K").line("W", "X.coolant_in").line("X.condensate", "M")
        heats.append(model.line("X.coolant_out", "L").solve("1 s").get("X.heat", "W"))
    rises = [after - before for before, after in zip(heats, heats[1:], strict=False)]  # noqa: RUF007
    assert 0 < max(rises) < 1.2 * min(rises)


def test_a_dryer_in_a_recycle_does_not_hold_back_the_fan_that_sends_it_more_than_it_draws(model):
    model.add("SOURCE", "S", fluid="AIR", flow="0.002 kg/s").add("PUMP", "P", fluid="AIR", flow="0.01 kg/s")
    model.add("NODE", "A").add("NODE", "B").add("SINK", "K").add("BPA", "X", air_flow="0.008 kg/s")
    model.add("SOURCE", "FEED", fluid=BRINE, mode="pressure").add("SINK", "L")
    model.line("FEED", "X.brine_in").line("X.brine_out", "L")
    model.line("S", "A", "X.air_in").line("X.air_out", "B", "P", "A").line("B", "K").solve("1 min")
    assert model.get("X.air_in.flow", "kg/s") == approx(0.012)
    assert model.get("P.pressure_rise", "Pa") < 100


def test_probing_a_loop_makes_no_mass_at_an_outlet_whose_flow_has_just_changed(model):
    model.add("PUMP", "P").add("CP", "LOAD").add("EVAP", "X").line("P", "LOAD", "X.in").line("X.out", "P")
    model.add("SOURCE", "S", fluid="WATER", mode="pressure").add("SINK", "K", pressure="100 Pa")
    model.line("S", "X.water_in").line("X.vent", "K").solve("10 min")
    simulation = model.session.solution.simulation
    cooler, block = simulation.components["X"], simulation.march.blocks[0]
    cooler.vent.path.imposed *= 0.995
    block.hydraulics_drifted(simulation.step)
    assert insulated_loops(block, simulation.step) == []
    assert cooler.vent.port.stream().flow == approx(cooler.feed_flow, rel=1e-12)
    assert cooler.feed_flow > 0


def test_ice_at_a_wild_pressure_raises_nothing():
    stream = Stream(load_constituents())
    stream.set_composition(stream.table.fractions({"h2o": 0.25, "urea": 0.4, "salt": 0.35}))
    stream.set_hp(stream.enthalpy, 1e40)
    assert stream.temperature > 0
