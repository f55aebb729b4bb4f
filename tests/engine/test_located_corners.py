"""Corners and limits that a step must not pass over, and the warnings where no step can find them."""

import math

import pytest
from pytest import approx

from support.models import Model

WATER_AT_24_C = 997.30  # kg/m3, IAPWS


@pytest.fixture
def model(tmp_path):
    return Model(tmp_path)


def test_a_tank_that_is_full_of_vapour_takes_more_as_soon_as_it_is_pressed(model):
    model.add("SOURCE", "S", fluid="WATER", temperature="52 C", flow="0.01 kg/s")
    model.add("STORE", "A", capacity="140 L", initial_mass="70 kg", initial_temperature="45 C")
    model.add("TIMER", "T", target="A.pressure", on_value="9.8 kPa", off_value="32 kPa", duration="1 h")
    model.edit("T", period="3 h").line("S", "A")
    before = model.solve("59 min").get("S.total", "kg")
    assert before < 10
    assert model.solve("90 min", step="30 min").get("S.total", "kg") - before == approx(18, rel=1e-4)


def test_a_tank_that_froth_fills_in_a_second_takes_what_fits(model):
    model.add("SOURCE", "S", fluid="WATER:0.5,N2:0.5", temperature="24 C", flow="0.04 kg/s")
    model.add("STORE", "A", capacity="10 L", initial_mass="0.1 kg", initial_temperature="24 C")
    model.line("S", "A").solve("1 min")
    each = 0.5 * 296.80 * 297.15 / (101325 - 2986) + 0.5 / WATER_AT_24_C  # m3/kg, with the gas saturated
    assert model.get("S.total", "kg") == approx((0.01 - 0.1 / WATER_AT_24_C) / each, rel=2e-3)
    assert model.get("A.pressure", "Pa") == approx(101325, rel=1e-3)


def test_a_full_tank_is_topped_up_when_it_has_shrunk_by_a_set_share(model):
    model.add("SOURCE", "S", fluid="WATER", temperature="60 C", flow="0.01 kg/s")
    model.add("STORE", "A", capacity="10 L", initial_mass="9.8 kg", initial_temperature="60 C")
    model.edit("A", heat_load="-50 W").line("S", "A").solve("80 min", step="80 min")  # it cools by 5.8 K
    assert model.get("A.mass", "kg") == approx(9.8320 * 1.002, rel=1e-4)


@pytest.mark.parametrize(("flow", "is_told"), [("0.01 kg/s", True), ("0 kg/s", False)])
def test_a_locked_liquid_says_how_roughly_its_pressure_is_known(model, flow, is_told):
    model.add("SOURCE", "S", fluid="WATER", flow=flow).add("STORE", "A", capacity="3 L", heat_load="35 W")
    model.line("S", "A").solve("30 min")
    told = "A locked liquid is so stiff that this is then known only to about 16 psid"
    assert (told in model.warnings) == is_told


@pytest.mark.parametrize("past", [20, 35, 50])
def test_a_reactors_heater_fades_where_its_band_begins(model, past):
    capacity, loss, power, room = 2000, 0.25, 800, 297.039
    model.add("CFR", "R", heat_capacity=f"{capacity} J/K", g_convection=f"{loss} W/K", setpoint="1400 K")
    model.edit("R", heater_power=f"{power} W", initial_temperature="75 F")
    model.add("SOURCE", "S", fluid="CH4", flow=0).add("SINK", "K").line("S", "R.in").line("R.out", "K")
    reached = -capacity / loss * math.log(1 - loss * (1390 - room) / power)
    gain = power / 10
    rest = (gain * 1400 + loss * room) / (gain + loss)
    model.solve(f"{reached + past} s", step="2 h")
    expected = rest - (rest - 1390) * math.exp(-past * (gain + loss) / capacity)
    assert model.get("R.temperature", "K") == approx(expected, abs=0.5)


def test_a_pump_that_its_line_drives_is_shut_where_its_controller_says(model):
    model.add("STORE", "A", capacity="140 L", initial_mass="70 kg", pressure="150 kPa")
    model.add("PUMP", "P", mode="curve").add("SINK", "K").line("A", "P", "K")
    model.add("CNTRLLR", "C", sensor="A.fill", target="P.speed", setpoint="0.3 %", band="0.2463 %")
    model.edit("C", action="direct", maximum=1).solve("30 min")
    assert model.get("A.mass", "kg") == approx((0.003 - 0.5 * 0.002463) * 0.14 * WATER_AT_24_C, abs=0.008)


@pytest.mark.parametrize("step", ["150 s", "1 h"])
def test_a_load_is_restored_as_the_sun_reaches_its_array(model, step):
    model.add("ORBIT", "O", beta=0).add("EBUS", "B", loads="N")
    model.add("ARRAY", "A", bus="B", environment="O", facing="zenith")
    model.add("TNODE", "N", heat_load="100 W", heat_capacity="1000 J/K", initial_temperature="300 K")
    dark = 0.5 * model.solve("1.3 h", step=step).get("O.period", "s")
    assert model.get("N.temperature", "K") == approx(300 + 0.1 * (4680 - dark), abs=0.05)
    assert model.session.solution.simulation.march.steps < 200


def test_an_idle_oxidiser_passes_wet_steam_as_it_is(model):
    model.add("SOURCE", "S", fluid="WATER", temperature="99 C", flow="1 g/s").add("SINK", "K")
    model.add("HEATER", "H", setpoint="200 C", max_heat_rate="1 kW").add(
        "WETOX", "X", on="off", standby_power=0
    )
    model.line("S", "H", "X.in").line("X.out", "K").solve("1 min")
    assert model.get("K.in.enthalpy", "J/kg") == approx(model.get("X.in.enthalpy", "J/kg"), abs=1)


def thermostat(model, heater):
    """A node of 1000 J/K and 1 W/K to a wall at 280 K, which a heater of 21 W brings to 301 K."""
    model.add("TNODE", "N", heat_capacity="1000 J/K", initial_temperature="290 K")
    model.add("TNODE", "W", fixed="on", fixed_temperature="280 K")
    model.add("TLINK", "L", a="N", b="W", conductance="1 W/K")
    model.add("CNTRLLR", "C", mode="onoff", sensor="N.temperature", target="N.heat_load", action="reverse")
    return model.edit("C", setpoint="300 K", dead_band="2 K", minimum=0, maximum=f"{heater} W")


@pytest.mark.parametrize(("heater", "is_told"), [(21.01, True), (22, False), (40, False), (20.5, False)])
def test_a_thermostat_that_only_just_reaches_its_threshold_says_so(model, heater, is_told):
    assert ("C: its reading only grazes" in thermostat(model, heater).solve("4 h").warnings) == is_told


@pytest.mark.parametrize(("short", "is_told"), [(0.005, True), (0.1, False)])
def test_a_thermostat_that_only_just_misses_its_threshold_says_so(model, short, is_told):
    model.add("TNODE", "N", heat_capacity="1000 J/K", initial_temperature="300 K", thermostat="onoff")
    model.edit("N", heater_power="10 W", setpoint="300 K", dead_band="2 K")
    model.add("TIMER", "T", target="N.heat_load", on_value="-1 W", off_value="1 W", period="3 h")
    model.edit("T", duration=f"{1000 * (1 - short)} s").solve("30 min")
    assert model.get("N.temperature", "K") == approx(300 - 2 * (1 - short) + 1.8, abs=1e-3)
    assert ("N: its temperature only grazes" in model.warnings) == is_told


def test_a_switch_that_is_due_when_its_dwell_ends_comes_then(model):
    """The reading is past its threshold from 0 to 70 s, but the switch must wait until 60 s."""
    model.add("TIMER", "T", target="USER.1", profile="0 s:10, 1 s:-10, 70 s:-1, 300 s:0", interpolate="on")
    model.add("CNTRLLR", "C", mode="onoff", sensor="USER.1", target="USER.2", setpoint=0, dead_band=2)
    model.edit("C", action="direct", minimum=0, maximum=1, dwell="1 min").solve("5 min", step="5 min")
    assert model.get("C.switches") == 2


def test_an_evaporator_is_fed_until_its_loop_falls_to_the_setpoint(model):
    """A wall of 30 kJ/K that 100 W/K of water cools from 297 K towards 280 K passes 296 K after 18.2 s."""
    model.add("SOURCE", "S", fluid="WATER", temperature="280 K", flow=f"{100 / 4190} kg/s").add("SINK", "K")
    model.add("PIPE", "P", heat_capacity="30 kJ/K", initial_temperature="297 K")
    model.add("EVAP", "E", setpoint="296 K").line("S", "P", "E.in").line("E.out", "K")
    model.add("STORE", "A", initial_temperature="20 C").line("A", "E.water_in").solve("10 min")
    heat = 30e3 * 1 - 100 * 16 * 300 * math.log(17 / 16)
    assert model.get("A.used", "kg") == approx(heat / 2.42e6, rel=0.05)


def test_a_fans_work_follows_the_air_that_it_warms(model):
    """Against a valve it is in proportion to T², so 1/T falls steadily."""
    model.add("PUMP", "F", fluid="AIR", flow="0.03 kg/s", efficiency=0.05, initial_temperature="300 K")
    model.add("VALVE", "V", cv=60).add("PIPE", "P", heat_capacity="20 kJ/K", initial_temperature="300 K")
    first = model.line("F", "P", "V", "F").solve("1 s").get("F.electric_power", "W")
    expected = 1 / (1 / 300 - first * 3600 / (20e3 * 300**2))
    assert expected > 350
    assert model.solve("1 h", step="1 h").get("F.in.temperature", "K") == approx(expected, abs=0.3)


def test_an_accumulator_that_is_filled_to_its_stop_is_not_cooled(model):
    """Water that is pressed to 3 MPa warms by only 0.04 K."""
    model.add("SOURCE", "S", fluid="WATER", temperature="290 K")
    model.add("ACCUM", "A", initial_temperature="290 K").line("S", "A").solve("1 h", step="1 h")
    assert model.get("A.pressure", "MPa") > 2.5
    assert model.get("A.temperature", "K") == approx(290, abs=0.1)


def test_a_food_processor_with_no_product_draws_nothing_back_as_its_feed_falls(tmp_path):
    model = Model(tmp_path).add("SOURCE", "S", fluid="H2O:0.9,BIOMASS:0.1", flow="20 kg/h")
    model.add("FOODPROC", "F").add("SINK", "K").line("S", "F.harvest_in").line("F.food_out", "K")
    model.add("TIMER", "T", target="S.flow", profile="0 h:20 kg/h, 9 s:4 kg/h", interpolate="on").solve("9 s")
    assert model.get("F.total_waste", "kg") == pytest.approx(0.03, rel=5e-3)
    assert model.get("K.total", "kg") == pytest.approx(0.0, abs=1.5e-4)


@pytest.mark.parametrize("trickle", [0.0, 1e-12])
def test_a_trickle_does_not_make_a_sink_forget(tmp_path, trickle):
    """An hour at 60 C, an hour of next to nothing and 10 min at 20 C leave 1/e of the first."""
    model = Model(tmp_path).add("SOURCE", "S", fluid="WATER", flow="0.01 kg/s", temperature="60 C")
    model.add("NODE", "N").add("SINK", "K").add("SINK", "D", mode="flow", flow=0).line("S", "N", "K")
    flows = f"0 h:0.01 kg/s, 1 h:{trickle} kg/s, 2 h:0.01 kg/s, 130 min:0 kg/s"
    model.line("N", "D").add("TIMER", "T1", target="S.flow", profile=flows)
    model.add("TIMER", "T2", target="S.temperature", profile="0 h:60 C, 90 min:20 C")
    model.add("TIMER", "T3", target="D.flow", profile="0 h:0 kg/s, 130 min:0.01 kg/s").solve("140 min")
    assert model.get("D.in.temperature", "C") == pytest.approx(20.0 + 40.0 / math.e, abs=0.1)
