"""The wheels and the mixing tube far from their design points, and where their warnings begin."""

import math

import pytest
from pytest import approx

from casea_components.aircraft.ejector import MixingTube
from casea_components.aircraft.machines import CompressorWheel, TurbineWheel
from casea_tui.engine.hydraulics.paths import Node, Orifice
from casea_tui.physics.constituents import AIR, load_constituents
from casea_tui.physics.stream import Stream
from casea_tui.physics.table import Table
from support.aircraft import ATMOSPHERE, R_AIR, between
from support.benches import bench, vapour_pressure
from support.invariants import assert_warns_between
from support.models import Model

TABLE = load_constituents()


def path(kind, *more, **attributes):
    air = Stream(TABLE)
    air.set_composition(TABLE.fractions(AIR))
    air.set_tp(288.15, ATMOSPHERE)
    made = kind("X", Node("a"), Node("b"), air, *more)
    made.a.set_pressure, made.slack = ATMOSPHERE, 0.0
    for name, value in attributes.items():
        setattr(made, name, value)
    made.refresh()
    return made


@pytest.mark.parametrize(("inlet", "referred"), [(ATMOSPHERE, 1.0), (1e3, 0.04)])
def test_past_its_free_flow_a_compressor_loses_as_an_incompressible_one_would(inlet, referred):
    wheel = path(CompressorWheel, fixed=False, ratio=2.0)
    head = (1.25 - 0.25 * 3**2) * 3.5 * (2 ** (2 / 7) - 1)
    outlet = 2 * ATMOSPHERE
    assert wheel.surplus(3 * referred, inlet, outlet) == approx(inlet - outlet + outlet * head, rel=1e-4)


def test_a_backflow_meets_more_than_the_shut_off_head():
    ratio = (1 + (1.25 + 0.25 * 0.6**2) * (2 ** (2 / 7) - 1)) ** 3.5
    wheel = path(CompressorWheel, fixed=False, ratio=2.0)
    assert wheel.surplus(-0.6, ATMOSPHERE, ratio * ATMOSPHERE) == approx(0, abs=1)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_turbine_is_the_same_ellipse_both_ways(sign):
    wheel = path(TurbineWheel, fixed=False, ratio=3.0, design_flow=0.5)
    flow = 0.5 * 2 * math.sqrt((1 - 1 / 4) / (1 - 1 / 9))
    ends = [2 * ATMOSPHERE, ATMOSPHERE][::sign]
    assert wheel.surplus(sign * flow, *ends) == approx(0, abs=1)


def test_a_turbines_map_is_read_no_lower_than_a_ratio_just_above_one():
    wheel = path(TurbineWheel, fixed=False, chart=Table([[1.0, 2.0]], [0.1, 0.1]))
    lost = (0.01 / 0.1) ** 2 * (1 - 1.001**-2) * ATMOSPHERE / 2
    assert wheel.surplus(0.01, ATMOSPHERE, ATMOSPHERE) == approx(-lost, rel=1e-4)


@pytest.mark.parametrize(("drawn", "suction", "seen"), [(0.3, 1e5, 1e5), (-0.05, 1e5, 1e5), (0.3, 1e4, 2e4)])
def test_a_mixing_tube_balances_its_momentum_and_a_backflow_brings_none(drawn, suction, seen):
    nozzle = path(Orifice, flow=0.1)
    tube = path(MixingTube, nozzle, area=0.01, annulus=0.008, recovery=0.6, jet=300.0, lightness=1.2)
    volume = R_AIR * 288.15 / seen
    entering, mixed = drawn * 1.2 * volume / 0.008, (0.1 + drawn) * volume / 0.01
    momentum = 0.1 * 300 + max(drawn, 0) * entering - (0.1 + drawn) * mixed
    rise = momentum / 0.01 + 0.6 * mixed**2 / (2 * volume) - entering * abs(entering) / (2.4 * volume)
    assert tube.surplus(0.1 + drawn, suction, 1e5) - suction + 1e5 == approx(rise, rel=1e-3)


def test_a_speed_line_that_rises_by_a_hundredth_in_the_logarithms_may_surge(tmp_path):
    source = {"mode": "both", "flow": "0.2 kg/s", "pressure": "1 atm", "temperature": "288.15 K"}
    model = between(tmp_path, "COMP", source, mode="map").edit("K", mode="free")
    lines = [f"0.1 kg/s:{2 - slope}, 0.3:{2 + slope}" for slope in (0.009, 0.011)]
    assert_warns_between(model, "may surge", "X", "ratio_map", *lines)


def test_a_scoop_may_be_asked_for_a_hundredth_more_than_its_pressure(tmp_path):
    model = (
        Model(tmp_path).add("RAM", "X", mode="flow", flow="1e-5 kg/s", mach=0, altitude=0).add("SINK", "K")
    )
    assert_warns_between(model.line("X", "K"), "flight gives", "K", "pressure", "1.009 atm", "1.011 atm")


def test_at_most_half_of_the_ambient_pressure_is_vapour(tmp_path):
    model = bench(tmp_path, "ram", altitude="25 km", temperature_offset="80 K", rh=1, mach=0.3).solve("1 s")
    assert vapour_pressure(301.5) > model.get("X.ambient_pressure", "Pa")
    assert model.get("X.out.pp_h2o") / model.get("X.out.pressure") == approx(0.5, rel=1e-3)


def test_past_its_map_an_ejectors_ratio_falls_by_one_for_each_range_of_flows():
    chart = Table([[0.0, 0.4], [0.0, 0.2]], [1.1, 1.1, 1.02, 1.02])
    tube = path(MixingTube, path(Orifice, flow=0.1), chart=chart)
    assert tube.surplus(0.1 + 0.44, 1e5, 0.92e5) == approx(0, abs=1e-6)
