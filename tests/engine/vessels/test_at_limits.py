"""A vessel as it reaches a relief valve's setting, and a tank that runs on empty."""

import pytest

from support.models import Model

GAS_CONSTANT, CP = 296.8, 1040.0  # of nitrogen


def relieved(folder, litres, set_pressure, **fields):
    model = Model(folder).add("STORE", "T", fluid="N2", capacity=f"{litres} L", pressure="200 kPa", **fields)
    model.edit("T", initial_temperature="293.15 K", g_convection="0 W/K")
    model.add("VALVE", "V", mode="relief", set_pressure=f"{set_pressure} Pa", cv=1).add("SINK", "K")
    model.line("T", "V", "K").run("RECORD;V.flow;T.pressure;T.temperature")
    return model


@pytest.mark.parametrize("step", ["10 s", "60 s", "170 s"])
@pytest.mark.parametrize("clock", [False, True])
def test_a_heated_vessel_vents_what_its_heat_drives_out_from_the_first_instant(tmp_path, step, clock):
    """At constant pressure that is Q / (cp T). With a clock, each report falls on an event."""
    model = relieved(tmp_path, 100, 220e3, heat_load="5 W")
    if clock:
        model.add("TIMER", "CLOCK", target="USER.1", on_value=1, off_value=0)
        model.edit("CLOCK", period=f"{2 * int(step[:-2])} s", duration=step)
    model.solve(end="0.45 h", step=step)
    times, flows = model.series("V.flow", "kg/s", "s")
    expected = 5 / (CP * model.series("T.temperature", "K")[1])
    opens = 0.1 * 20e3 * (CP / GAS_CONSTANT - 1) / 5
    assert flows[times > opens + 3] == pytest.approx(expected[times > opens + 3], rel=0.03)
    assert max(flows[times < opens - 3]) == 0
    assert max(flows / expected) < 1.03


def test_a_quick_rise_is_not_carried_past_the_setting(tmp_path):
    model = relieved(tmp_path, 20, 300e3).add("SOURCE", "S", fluid="N2", flow="0.2 kg/h", temperature="20 C")
    model.line("S", "T").solve(end="0.2 h", step="60 s")
    assert max(model.series("T.pressure", "Pa")[1]) == pytest.approx(300e3, rel=4e-3)


def run_dry(folder, litres):
    """A condenser feeds a tank from which more is asked, while its air grows slowly drier."""
    model = Model(folder).add("CABIN", "ROOM", air_volume="3000 m3", initial_rh="90 %")
    model.add("PUMP", "FAN", mode="flow", flow="0.1 kg/s", fluid="AIR").add("CHX", "X", ua="500 W/K")
    model.line("ROOM.air", "FAN", "X.air_in").line("X.air_out", "ROOM.air")
    model.add("SOURCE", "COLD", fluid="WATER", flow="0.5 kg/s", temperature="4 C").add("SINK", "WARM")
    model.line("COLD", "X.coolant_in").line("X.coolant_out", "WARM")
    model.add("STORE", "T", capacity=f"{litres} L", initial_mass="0.1 kg", initial_temperature="5 C")
    model.add("SINK", "K", mode="flow", flow="10 kg/h").line("X.condensate", "T", "K")
    model.run("RECORD;T.temperature;X.condensate.temperature;K.in.temperature")
    return model.solve(end="12 h", step="1 h")


@pytest.mark.parametrize("litres", [1, 1000])
def test_an_empty_tank_passes_on_what_it_gets_in_long_steps(tmp_path, litres):
    model = run_dry(tmp_path, litres)
    assert "T is empty" in model.warnings
    assert model.session.solution.simulation.march.steps < 300
    arriving = model.series("X.condensate.temperature", "K")[1][1:]
    for path in ("T.temperature", "K.in.temperature"):
        assert model.series(path, "K")[1][1:] == pytest.approx(arriving, abs=0.2)
