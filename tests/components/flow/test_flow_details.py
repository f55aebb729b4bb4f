"""The lesser outputs and limits of the flow types, each against a hand figure."""

import math

import pytest
from fluids import friction_factor
from ht.conv_internal import turbulent_Gnielinski
from pytest import approx

from casea_components.flow.impeller import Impeller
from casea_tui.engine.hydraulics.paths import Node
from casea_tui.physics.constituents import load_constituents
from casea_tui.physics.stream import Stream
from casea_tui.physics.table import Table
from support.benches import ATM, ROOM, bench, water
from support.invariants import assert_warns_between, faulted
from support.models import Model
from support.trials import live, read


def impeller(**attributes):
    stream = Stream(load_constituents())
    stream.set_pure(6)
    stream.set_tp(300.0, ATM)
    made = Impeller("X", Node("a"), Node("b"), stream)
    made.a.set_pressure, made.slack, made.shutoff, made.runout, made.speed = ATM, 0.0, 800.0, 0.2, 0.7
    for name, value in attributes.items():
        setattr(made, name, value)
    made.refresh()
    return made


@pytest.mark.parametrize("flow", [1e-6, -1e-3, 3e-3, 5.5e-3])
def test_near_shut_off_a_parabola_is_given_a_slope_that_takes_next_to_nothing_from_its_rise(flow):
    pump = impeller()
    rise, fall = pump.law(flow, 2e5, 2e5), pump.slope
    assert fall == approx((rise - pump.law(flow + 1e-9, 2e5, 2e5)) / 1e-9, rel=1e-3)
    assert rise == approx(392 - 2e4 * flow * abs(flow), abs=6.1e-5 * 392)
    assert flow > 1e-5 or flow < 0 or fall == approx(2 * 2e4 * 0.005 * 0.14, rel=1e-3)


def test_newtons_method_is_given_a_slope_at_rest_and_on_a_flat_curve():
    pump = impeller()
    assert (pump.law(0.0, 2e5, 2e5), pump.slope) == approx((392, 392 / 0.14))
    pump = impeller(curve=Table([[0.0, 0.2]], [800.0, 800.0]))
    assert (pump.law(0.05, 2e5, 2e5), pump.slope) == approx((392, 0.02 * 800 / 0.2))


def test_a_pump_needs_at_most_half_the_pressure_of_its_loop_and_a_design_density_scales_it():
    pump = impeller(design_density=1200.0)
    assert pump.density_ratio(2e5) == approx(water("D", 300) / 1200, rel=1e-4)
    pump.a.set_pressure = 5e3
    pump.refresh()
    assert pump.least_inlet == 2500


def test_each_output_of_a_pipe_that_holds_its_fluid(tmp_path):
    fields = {"length": "5 m", "diameter": "10 mm", "roughness": 0, "initial_temperature": "20 C"}
    model = bench(tmp_path, "pipe", holds_fluid="on", heat_capacity="900 J/K", **fields)
    model.edit("FEED", flow="0.1 kg/s").solve("1 s")
    mass, reynolds = 5 * math.pi * 0.25e-4 * water("D", 293.15), 40 / (math.pi * water("V", 293.15))
    drop = friction_factor(reynolds) * 500 * (0.5 / mass) ** 2 * water("D", 293.15) / 2
    found = read(model, mass="kg", transit_time="s", reynolds="", velocity="m/s", pressure_drop="Pa")
    assert found == approx([mass, 10 * mass, reynolds, 0.5 / mass, drop], rel=4e-3)
    assert model.get("X.pressure", "Pa") == approx(model.get("X.out.pressure", "Pa") + drop / 2, abs=10)
    nusselt = turbulent_Gnielinski(reynolds, water("PRANDTL", 293.15), friction_factor(reynolds))
    assert live(model).contents.transit.g_wall == approx(nusselt * water("L", 293.15) * math.pi * 5, rel=0.01)
    assert model.get("X.wall_temperature", "C") == approx(20, abs=0.01)
    model.add("TIMER", "T", target="X.length", on_value="10 m", start="0.5 s").solve()
    assert model.get("X.mass", "kg") == approx(2 * mass, rel=1e-3)


def test_a_plain_pipes_state_is_the_mean_of_its_ends_and_its_column_weighs_by_its_mean_density(tmp_path):
    fields = {"length": "10 m", "rise": "10 m", "diameter": "0.3 m", "g_convection": "400 W/K"}
    model = bench(tmp_path, "pipe", ambient_temperature="10 C", **fields).edit("FEED", temperature="90 C")
    model.solve("1 s", gravity="10 m/s2")
    left = math.exp(-400 / 209.3)
    share = (1 - (1 - left) / (400 / 209.3)) / (1 - left)
    density = (1 - share) * water("D", 363.15) + share * water("D", 283.15 + 80 * left)
    assert model.get("X.pressure_drop", "Pa") == approx(100 * density, rel=3e-4)
    found = read(model, temperature="C", wall_temperature="C", mass="kg", transit_time="s")
    assert found == approx([50 + 40 * left, 50 + 40 * left, 0, 0], abs=0.1)
    assert model.get("X.pressure", "Pa") == approx(model.get("X.out.pressure", "Pa") + 50 * density, rel=3e-4)


def test_what_flows_back_from_a_sink_is_the_mean_of_its_last_ten_minutes(tmp_path):
    model = Model(tmp_path).edit("LABELS", trace="on").add("NODE", "N").add("SINK", "X")
    model.add("SOURCE", "A", fluid="N2", flow="3 g/s", trace_conc="benzene:2 mg/m3")
    model.add("SOURCE", "B", fluid="O2", flow=0).add("SINK", "K", mode="flow", flow="1 g/s")
    model.line("A", "N", "X").line("B", "N", "K")
    model.add("TIMER", "T", target="A.flow", profile="0 s:3 g/s, 600 s:0 g/s")
    model.add("TIMER", "U", target="B.flow", profile="0 s:0 g/s, 600 s:5 g/s, 900 s:0 g/s").solve(
        "902 s", "902 s"
    )
    nitrogen, oxygen = 2 * -math.expm1(-1) * math.exp(-0.5), 4 * -math.expm1(-0.5)
    assert model.get("K.in.flow_n2", "g/s") == approx(nitrogen / (nitrogen + oxygen), rel=1e-3)
    volume = model.get("K.in.flow_n2", "kg/s") * 296.8 * ROOM / ATM
    assert model.get("K.in.conc_benzene", "mg/m3") * model.get("K.in.volume_flow", "m3/s") == approx(
        2 * volume, rel=1e-3
    )
    assert model.get("X.total", "g") == approx(1200 + 1200 - 2)


def test_a_three_way_valves_seats_leak_and_degrade(tmp_path):
    model = Model(tmp_path).add("SOURCE", "S", fluid="WATER", flow="0.02 kg/s", temperature="60 F")
    model.add("VALVE3", "X", cv=2, position=0.25, leakage=0.2).add("SINK", "A").add("SINK", "B")
    faulted(model.line("S", "X.common").line("X.a", "A").line("X.b", "B"), 0.5).solve("1 s")
    psi = (model.get("S.out.volume_flow", "gpm") / 1.2) ** 2
    assert read(model, share_a="", flow_b="kg/s", pressure_drop="psid") == approx(
        [1 / 3, 0.04 / 3, psi], rel=0.01
    )
    assert read(model.edit("S", flow=0).solve(), share_a="", flow="kg/s") == [0, 0]


def accumulator(folder, **fields):
    fields = {"capacity": "4 L", "precharge": "200 kPa", "initial_temperature": "300 K"} | fields
    return Model(folder).add("ACCUM", "X", **fields).add("SINK", "K", mode="flow", flow=0).line("X", "K")


def test_an_accumulator_starts_half_full_and_its_charge_follows_its_temperature(tmp_path):
    model = accumulator(tmp_path, polytropic_exponent=1, gas_temperature="330 K").solve("1 s")
    found = read(model, mass="kg", fill="", charge_volume="L", pressure="kPa")
    assert found == approx([0.002 * water("D", 300), 0.5, 2, 440], rel=1e-3)
    assert not model.warnings
    with pytest.raises(Exception, match="no liquid at"):
        model.edit("X", fluid="WATER:0.985,N2:0.015").solve()


def test_an_accumulator_loses_heat_to_the_room_and_says_when_it_is_empty(tmp_path):
    model = accumulator(tmp_path, g_convection="0.5 W/K", initial_mass="1 kg").solve("60 s")
    assert 300 - model.get("X.temperature", "K") == approx((300 - ROOM) * -math.expm1(-30 / 4181), rel=0.01)
    model.run("DELCN;X.port")
    model.add("VALVE", "V", cv=1).line("X", "V", "K").edit("K", mode="pressure", pressure="150 kPa").solve()
    assert ("it is empty" in model.warnings, "it is full" in model.warnings) == (True, False)


@pytest.mark.parametrize("backwards", [False, True])
def test_a_valve_that_chokes_says_so(tmp_path, backwards):
    model = bench(tmp_path, "valve", cv=0.1).edit("FEED", fluid="N2", mode="pressure", pressure="400 kPa")
    model.edit("DRAIN", pressure="900 kPa" if backwards else "100 kPa").solve("1 s")
    assert (model.get("X.choked"), model.get("X.flow") < 0) == (1, backwards)
    assert model.edit("X", position=0).solve().get("X.choked") == 0


def test_a_stores_loss_is_shared_between_the_air_and_the_walls(tmp_path):
    fields = {"fluid": "AR", "capacity": "2 m3", "pressure": "200 kPa", "initial_temperature": "400 K"}
    model = Model(tmp_path).add("STORE", "X", g_convection="2 W/K", external_radk="3e-8 W/K4", **fields)
    model.add("SINK", "K", mode="flow", flow=0).line("X", "K").add("CABIN", "C", initial_rh=0)
    model.edit("C", initial_temperature="300 K", initial_structure_temperature="250 K").run("ASSIGN;MAIN;C")
    model.solve("1 ms")
    assert live(model).room_heat == approx(200 + 3e-8 * (400**4 - 250**4), rel=1e-3)
    room = live(model, "C").inside
    assert (room.air_heat, room.air_conductance) == approx((200, 2), rel=1e-3)


def test_a_link_warms_a_stores_contents_and_the_room_cools_them(tmp_path):
    fields = {"capacity": "9 L", "initial_mass": "2 kg", "initial_temperature": "320 K", "heat_load": "30 W"}
    model = (
        Model(tmp_path)
        .add("STORE", "X", g_convection="2 W/K", **fields)
        .add("SINK", "K", mode="flow", flow=0)
    )
    model.line("X", "K").add("TNODE", "HOT", fixed="on", initial_temperature="400 K")
    model.add("TLINK", "L", a="HOT", b="X", conductance="3 W/K").solve("2 s")
    assert model.get("X.temperature", "K") - 320 == approx((270 - 2 * (320 - ROOM)) / 4180, rel=3e-3)


@pytest.mark.parametrize(
    ("fluid", "pressure", "vessel"), [("CO2", "9 MPa", "rigid"), ("CO2", "6.5 MPa", "bellows")]
)
def test_a_dense_gas_is_given_a_rigid_vessel_and_a_liquid_a_bellows(tmp_path, fluid, pressure, vessel):
    celsius = "32 C" if vessel == "rigid" else "20 C"
    model = Model(tmp_path).add("STORE", "X", fluid=fluid, pressure=pressure, initial_temperature=celsius)
    model.add("SINK", "K", mode="flow", flow=0).line("X", "K").solve("1 ms")
    assert model.get("X.fill", "") == approx(1 if vessel == "rigid" else 0.5, rel=1e-3)


def test_a_splitter_says_when_a_branch_cannot_take_its_share(tmp_path):
    model = bench(tmp_path, "msplt").solve("1 s")
    model.run("FAULT;ONE;blocked")
    assert "does not pass its fraction" in model.solve().warnings


@pytest.mark.parametrize(
    ("words", "edit"),
    [
        ("first row", ("DRAIN", "flow", "0.09995 kg/s", "0.0998 kg/s")),
        ("past the end", ("DRAIN", "flow", "0.3002 kg/s", "0.3004 kg/s")),
    ],
)
def test_a_pump_is_watched_at_both_ends_of_its_table(tmp_path, words, edit):
    model = bench(tmp_path, "pump", mode="curve", curve="0.1 kg/s:100 kPa, 0.3:50").edit("DRAIN", mode="flow")
    assert_warns_between(model, words, *edit)
