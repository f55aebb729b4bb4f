"""Each term of a TNODE's balance and of a panel's, by hand."""

import math

import pytest
from pytest import approx
from scipy.optimize import brentq

from casea_components.network.node import Balance
from casea_tui.engine.component import Component
from casea_tui.engine.conduction.sites import ImplicitMass
from casea_tui.physics.constituents import load_constituents
from support.benches import ROOM
from support.invariants import assert_warns_between, faulted
from support.models import Model
from support.trials import live, read, trial

SIGMA = 5.670374419e-8


def balance(kelvin):
    made = Balance(Component("X", load_constituents(), trial(0)), ImplicitMass())
    made.load, made.radk, made.to_air, made.inertia, made.base = 30.0, 4e-8, 0.7, 2.5, 280.0
    made.throttled, made.full_at, made.off_at, made.temperature = 0.8, 290.0, 294.0, kelvin
    made.linearise()
    return made


@pytest.mark.parametrize(("kelvin", "heater"), [(285.0, 0.8), (291.0, 0.6), (300.0, 0.0)])
def test_a_nodes_gain_has_its_terms_and_their_slope(kelvin, heater):
    node, warmer = balance(kelvin), balance(kelvin + 1e-4)
    assert node.gain == approx(30 + heater - 4e-8 * kelvin**4 - 0.7 * kelvin - 2.5 * (kelvin - 280))
    assert node.slope == approx((node.gain - warmer.gain) / 1e-4, rel=1e-5)
    assert node.radiant * node.slope == approx((warmer.emitted - node.emitted) / 1e-4, rel=1e-5)
    assert node.move(1e-4)
    assert (node.emitted, node.heating) == approx((warmer.emitted, warmer.heating), rel=1e-10)


@pytest.mark.parametrize(
    ("start", "change", "end"), [(285, 20, 292), (300, -20, 292), (285, 6, 291), (291, 6, 297)]
)
def test_a_move_that_meets_the_heaters_band_is_not_the_last_and_does_not_leap_it(start, change, end):
    node = balance(float(start))
    assert (node.move(float(change)), node.temperature) == (False, end)


@pytest.mark.parametrize("health", [1, 0.5, 0])
@pytest.mark.parametrize("scale", [1, 1e-3])
def test_a_fixed_node_gives_up_the_sum_of_its_heats(tmp_path, health, scale):
    fields = {"fixed": "on", "fixed_temperature": "320 K", "thermostat": "proportional", "setpoint": "321 K"}
    sizes = {"heat_load": (70, "W"), "power": (20, "W"), "heater_power": (40, "W")}
    sizes |= {"g_convection": (2, "W/K"), "area": (0.3, "m2")}
    fields |= {name: f"{scale * size} {unit}" for name, (size, unit) in sizes.items()}
    model = Model(tmp_path).add("TNODE", "X", **fields)
    model = (faulted(model, health) if health < 1 else model).solve("1 s")
    heater, emitted, absorbed = 30 * health, 0.27 * SIGMA * 320**4, 0.27 * SIGMA * ROOM**4
    removed = 90 * (health > 0) + heater + absorbed - emitted - 2 * (320 - ROOM)
    found = read(model, heater="W", emitted="W", absorbed="W", removed="W", nominal_electric_power="W")
    expected = [heater, emitted, absorbed, removed, heater + 20 * (health > 0)]
    assert found == approx([scale * one for one in expected], rel=1e-5)
    assert live(model).room_heat == approx(scale * (emitted - absorbed + 2 * (320 - ROOM)), rel=1e-5)


def test_a_node_that_stores_nothing_sits_where_its_heats_balance(tmp_path):
    fields = {"heat_load": "70 W", "g_convection": "2 W/K", "area": "0.3 m2", "heat_capacity": 0}
    model = Model(tmp_path).add("TNODE", "X", heater_power="40 W", setpoint="320 K", **fields).solve("1 s")
    kelvin = brentq(
        lambda t: 70 + 10 * (322 - t) - 2 * (t - ROOM) - 0.27 * SIGMA * (t**4 - ROOM**4), 300, 330
    )
    assert read(model, temperature="K", heater="W", removed="W") == approx(
        [kelvin, 10 * (322 - kelvin), 0], 1e-4
    )


@pytest.mark.parametrize(("kelvin", "watts"), [(280.9, 0.5), (281.1, 0), (284.9, 0)])
def test_a_thermostat_starts_on_only_below_its_band(tmp_path, kelvin, watts):
    fields = {"heater_power": "0.5 W", "setpoint": "283 K", "initial_temperature": f"{kelvin} K"}
    model = Model(tmp_path).add("TNODE", "X", heat_capacity="0.5 J/K", **fields).solve("1 s")
    assert read(model, min_heater="W", temperature="K") == approx([watts, kelvin + 2 * watts])


@pytest.mark.parametrize("capacity", [0, 1000])
@pytest.mark.parametrize(
    ("words", "edit"),
    [
        ("above its highest", ("highest_temperature", "297.1 K", "297 K")),
        ("below its lowest", ("lowest_temperature", "297 K", "297.1 K")),
        ("is not used", ("fixed_temperature", "", "300 K")),
    ],
)
def test_a_limit_lies_where_it_is_said_to(tmp_path, capacity, words, edit):
    model = Model(tmp_path).add("TNODE", "X", heat_capacity=f"{capacity} J/K", g_convection="1 W/K")
    assert_warns_between(model, words, "X", *edit)


def test_a_node_under_a_sky_needs_an_area_and_gives_the_room_nothing(tmp_path):
    model = Model(tmp_path).add("ORBIT", "SKY").add("TNODE", "X", environment="SKY", absorptivity=0.5)
    assert_warns_between(model, "no area", "X", "area", "1 m2", "0 m2")
    model.edit("X", area="2 m2", fixed="on").solve()
    assert (live(model).room_heat, model.get("X.absorbed", "W")) == approx((0, 1361), rel=1e-5)


def test_a_degraded_link_passes_that_share(tmp_path):
    model = Model(tmp_path).add("TNODE", "A", fixed="on", initial_temperature="400 K")
    model.add("TNODE", "B", fixed="on", initial_temperature="300 K")
    faulted(model.add("TLINK", "X", a="A", b="B", conductance="3 W/K", radiation_area="0.2 m2"), 0.5)
    heat = 150 + 0.1 * SIGMA * (400**4 - 300**4)
    assert read(model.solve("1 s"), heat="W", temperature_difference="K") == approx([heat, 100])


def panel(folder, kelvin, fluid="WATER", flow=0, inlet=300, **fields):
    model = Model(folder).add("SOURCE", "S", fluid=fluid, flow=f"{flow} kg/s", temperature=f"{inlet} K")
    fields = {"area": "10 m2", "sink_temperature": "100 K", "heat_capacity": "50 kJ/K"} | fields
    return (
        model.add("RAD", "X", initial_temperature=f"{kelvin} K", **fields)
        .add("SINK", "K")
        .line("S", "X", "K")
    )


def test_a_stagnant_panel_cools_by_radiation_and_to_the_room(tmp_path):
    model = panel(tmp_path, 340, g_convection="30 W/K", g_radiation="20 W/K").solve("0.2 s")
    radiated = 8.1 * SIGMA * (340**4 - 100**4)
    fall = 0.2 * (radiated + 50 * (340 - ROOM)) / 5e4
    assert 340 - model.get("X.panel_temperature", "K") == approx(fall, rel=2e-3)
    assert read(model, radiated="W", heat="W", frozen="") == approx([radiated, 0, 0], rel=1e-3)


def test_the_share_that_is_frozen_is_the_heat_lost_over_the_latent_heat(tmp_path):
    model = panel(tmp_path, 273.15, coolant_mass="0.2 kg").solve("5 s")
    frozen = 5 * 8.1 * SIGMA * (273.15**4 - 100**4) / (0.2 * 333.4e3)
    assert read(model, frozen="", panel_temperature="K") == approx([frozen, 273.15], rel=1e-3)
    model.edit("X", initial_temperature="273 K", sink_temperature="330 K").solve()
    melted = (5 * 8.1 * SIGMA * (330**4 - 273.15**4) - 0.15 * 5e4) / (0.2 * 333.4e3)
    assert model.get("X.frozen", "") == approx(1 - melted, abs=1e-3)
    assert "has frozen" in model.warnings


@pytest.mark.parametrize(
    ("fluid", "melting", "latent"),
    [
        ("WATER", 273.15, 333.4e3),
        ("WATER:0.21,SALT:0.79", 273.15, 70e3),
        ("WATER:0.19,SALT:0.81", 0, 0),
        ("N2", 63.15, 25.7e3),
    ],
)
def test_only_a_fifth_or_more_of_a_coolant_can_plug_a_tube(tmp_path, fluid, melting, latent):
    found = live(panel(tmp_path, 300, fluid, 0.01, coolant_mass="2 kg").solve("1 ms")).panel
    assert (found.melting, found.plateau) == approx((melting, 2 * latent / 5e4), rel=0.01)


@pytest.mark.parametrize(("flow", "ua"), [(0.05, 400), (0.002, 4000)])
def test_at_one_temperature_and_with_no_loss_a_panel_is_a_wall(tmp_path, flow, ua):
    model = panel(
        tmp_path, 280, "AR", flow, ua=f"{ua} W/K", sink_temperature="280 K", heat_capacity="1e9 J/K"
    )
    rate = 520.3 * flow
    assert model.solve("1 ms").get("X.heat", "W") == approx(20 * rate * -math.expm1(-ua / rate), rel=1e-3)


@pytest.mark.parametrize("ua", [30, 300])
def test_with_a_linear_loss_the_strips_settle_to_the_exact_exchanger(tmp_path, ua):
    fields = {"ua": f"{ua} W/K", "g_convection": "60 W/K", "area": "1e-9 m2", "heat_capacity": "10 J/K"}
    model = panel(tmp_path, 320, "AR", 0.02, 400, **fields)
    model.run("STEADY")
    rate = 520.3 * 0.02
    left = (400 - ROOM) * math.exp(-1 / (1 / ua + 1 / 60) / rate)
    assert model.get("X.out.temperature", "K") - ROOM == approx(left, rel=1e-3)


def test_flowing_coolant_gives_no_more_than_takes_it_to_its_freezing_point(tmp_path):
    model = panel(tmp_path, 273.16, flow=0.001, inlet=280, ua="1e4 W/K", area="1e-9 m2")
    model.edit("X", heat_capacity="1e9 J/K").solve("1 ms")
    assert model.get("X.out.temperature", "K") == approx(273.17, abs=2e-3)
    assert_warns_between(model, "cooled to its freezing", "X", "initial_temperature", "273.26 K", "273.24 K")
