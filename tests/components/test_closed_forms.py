"""Other fluids, values and layouts than each type's own tests use, with other fields at their defaults."""

import math

import fluids
import psychrolib
import pytest
from pytest import approx

from support.models import Model

SEALED = {"initial_rh": 0, "initial_pp_co2": 0, "leakage": 0, "interior_convection": 0}


def in_line(folder, kind, source, **fields):
    return Model(folder).add("SOURCE", "S", **source).add(kind, "X", **fields).add("SINK", "K")


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("HEATER", {"on": "off"}),
        ("PUMP", {"flow": "0.01 kg/s"}),
        ("VALVE", {}),
        ("TBUS", {"effectiveness": 0}),
        ("FILTER", {}),
        ("IONEXCH", {}),
        ("WQM", {}),
    ],
)
def test_g_convection_alone_is_the_conductance_from_fluid_to_air(tmp_path, kind, fields):
    water = {"fluid": "WATER", "flow": "0.01 kg/s", "temperature": "70 C"}
    model = in_line(tmp_path, kind, water, g_convection="9 W/K", **fields).line("S", "X.in")
    model.line("X.out", "K").solve("1 h")
    assert model.get("K.in.temperature", "C") == approx(23.889 + 46.111 * math.exp(-9 / 41.88), abs=0.02)


@pytest.mark.parametrize(
    ("activity", "hours", "o2", "co2", "vapour"),
    [("sleep", 8, 0.37, 0.44, 1.08), ("recovery", 1, 0.59, 0.69, 1.98)],
)
def test_a_sealed_cabin_collects_the_bvad_rates(tmp_path, activity, hours, o2, co2, vapour):
    model = Model(tmp_path).add("CABIN", "CAB", air_volume="600 m3", **SEALED)
    model.add("CREW", "X", count=3, activity=activity).line("CAB", "X.air_in").line("X.air_out", "CAB")
    model.solve(f"{hours} h")
    found = [model.get(path, "g") / (180 * hours) for path in ("X.total_o2", "CAB.mass_co2", "CAB.mass_h2o")]
    assert found == approx([o2, co2, vapour], rel=1e-3)


def test_a_crew_in_a_duct_has_its_equivalent_length(tmp_path):
    model = in_line(tmp_path, "CREW", {"flow": "0.1 kg/s"}, count=1, length="20 m", diameter="0.1 m")
    model.line("S", "X.air_in").line("X.air_out", "K").solve("1 h")
    loss = fluids.one_phase_dP(0.1, rho=1.184, mu=1.84e-5, D=0.1, L=20)
    assert model.get("X.air_in.pressure", "Pa") - model.get("X.air_out.pressure", "Pa") == approx(
        loss, rel=0.02
    )


@pytest.mark.parametrize("blocked", ["A", "B", "H"])
def test_a_blockage_stops_the_exchange_through_a_hatch(tmp_path, blocked):
    model = Model(tmp_path).add("CABIN", "A", air_volume="50 m3", **SEALED | {"initial_pp_co2": "100 Pa"})
    model.add("CABIN", "B", air_volume="50 m3", **SEALED).add("HATCH", "H", exchange_flow="59.2 kg/h")
    model.line("A", "H.a").line("H.b", "B").run(f"FAULT;{blocked};blocked;at=0.5 h")
    model.solve("2 h")
    assert model.get("B.pp_co2", "Pa") == approx(50 * (1 - math.exp(-1)), rel=5e-3)


@pytest.mark.parametrize(("bypass", "pressure"), [(0.3, 101325), (0, 70000)])
def test_an_endless_condenser_with_a_bypass_or_in_thin_air(tmp_path, bypass, pressure):
    air = {"flow": "300 kg/h", "temperature": "27 C", "dew_point": "18 C"}
    model = in_line(tmp_path, "CHX", air, ua="100 kW/K", bypass=bypass).edit("K", pressure=f"{pressure} Pa")
    model.add("SOURCE", "C", fluid="WATER", flow="2 kg/s", temperature="6 C").add("SINK", "D").add(
        "SINK", "W"
    )
    model.line("S", "X.air_in").line("X.air_out", "K").line("C", "X.coolant_in").line("X.coolant_out", "D")
    model.line("X.condensate", "W").solve("1 h")
    psychrolib.SetUnitSystem(psychrolib.SI)
    damp, dried = (psychrolib.GetHumRatioFromTDewPoint(dew, pressure) for dew in (18, 6))
    assert model.get("W.total", "kg") == approx(300 / (1 + damp) * (damp - dried) * (1 - bypass), rel=0.01)


def test_a_long_gas_line_between_two_pressures(tmp_path):
    gas = {"mode": "pressure", "fluid": "N2", "pressure": "500 kPa", "temperature": "20 C"}
    model = in_line(tmp_path, "PIPE", gas, length="50 m", diameter="10 mm").edit("K", pressure="200 kPa")
    model.line("S", "X", "K").solve("1 h")
    flow = 0.01
    for _ in range(10):
        friction = fluids.friction_factor(4 * flow / (math.pi * 0.01 * 1.76e-5))
        flow = fluids.isothermal_gas(5.753, friction, P1=5e5, P2=2e5, L=50, D=0.01)
    assert model.get("X.in.flow", "kg/s") == approx(flow, rel=0.015)


def test_a_vented_cabin_cools_along_its_isentrope(tmp_path):
    model = (
        Model(tmp_path).add("CABIN", "A", air_volume="50 m3", vent_loss="2 kg/day", **SEALED).solve("24 h")
    )
    assert model.get("A.temperature", "K") == approx(297.04 * (1 - 2 / 59.18) ** 0.4, abs=0.05)


@pytest.mark.parametrize("kind", ["RO", "VCD", "TIMES"])
@pytest.mark.parametrize("g_convection", ["0 W/K", "20 W/K"])
def test_an_idle_water_processor_heats_its_cabin(tmp_path, kind, g_convection):
    model = in_line(
        tmp_path, kind, {"fluid": "WATER", "flow": 0}, standby_power="50 W", g_convection=g_convection
    )
    model.add("SINK", "B").line("S", "X.in").line("X.water_out", "K").line("X.brine_out", "B")
    model.add("CABIN", "CAB", air_volume="50 m3", **SEALED).run("ASSIGN;MAIN;CAB")
    model.solve("1 h")
    assert model.get("CAB.temperature", "K") == approx(297.04 + 50 * 3600 / (59.18 * 723), abs=0.03)
