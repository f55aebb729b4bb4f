"""What a run says when a fluid leaves its model, and dense fluids in throats and along walls."""

import math
import random
import re

import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import solve_ivp

from casea_tui.engine import fluid_limits
from casea_tui.engine.step import Settings, Step
from casea_tui.model.constituents import _coolants
from casea_tui.physics.constituents import load_constituents
from casea_tui.physics.stream import Stream
from support.models import Model


def fed(folder, kind, fluid, pascals, kelvin, back="1 atm", **fields):
    model = Model(folder).add("SOURCE", "S", mode="pressure", fluid=fluid, pressure=f"{pascals} Pa")
    model.edit("S", temperature=f"{kelvin} K").add(kind, "X", **fields).add("SINK", "K", pressure=back)
    return model.line("S", "X", "K")


def critical_flux(fluid, pascals, kelvin):
    """The most that passes a throat along the isentrope, in equilibrium."""
    enthalpy, entropy = (PropsSI(key, "P", pascals, "T", kelvin, fluid) for key in "HS")
    throats = [
        [PropsSI(key, "P", pascals * i / 40, "S", entropy, fluid) for key in "DH"] for i in range(8, 39)
    ]
    return max(density * math.sqrt(2 * (enthalpy - left)) for density, left in throats)


@pytest.mark.parametrize(
    ("fluid", "pascals", "kelvin"), [("Nitrogen", 35e6, 280), ("Methane", 25e6, 285), ("Oxygen", 30e6, 270)]
)
def test_a_dense_gas_chokes_on_its_isentrope(tmp_path, fluid, pascals, kelvin):
    model = fed(tmp_path, "ORIF", fluid, pascals, kelvin, "2 MPa", bore="1 mm", discharge_coefficient=1)
    flux = model.solve(end="1 h").get("X.flow", "kg/s") / (math.pi / 4 * 1e-6)
    assert flux == pytest.approx(critical_flux(fluid, pascals, kelvin), rel=0.02)


@pytest.mark.parametrize(("kind", "fields"), [("VALVE", {"cv": 0.1}), ("PIPE", {"diameter": "3 mm"})])
def test_a_flashing_liquid_is_told_of_with_a_bound_on_its_flow(tmp_path, kind, fields):
    model = fed(tmp_path, kind, "Ammonia", 1e6, 293, **fields).solve(end="1 h")
    share = int(re.search(r"flashes in X.* under (\d+)%", model.warnings)[1]) / 100
    enthalpy = PropsSI("H", "P", 1e6, "T", 293, "Ammonia")
    densities = [PropsSI("D", "P", 1e6 - 9e3 * (i + 0.5), "H", enthalpy, "Ammonia") for i in range(100)]
    assert share == pytest.approx(math.sqrt(sum(densities) / 100 / densities[0]), abs=0.04)


def test_a_liquid_that_flashes_only_as_it_leaves_is_not(tmp_path):
    model = fed(tmp_path, "VALVE", "WATER", 3e6, 378, cv=0.1).solve(end="1 h")
    assert "boils" in model.warnings and "flashes" not in model.warnings


def test_a_line_after_a_choked_throat_needs_no_bore(tmp_path):
    assert not fed(tmp_path, "HATCH", "AIR", 1e5, 293, "0 Pa", area="2 cm2").solve(end="1 h").warnings


def test_glycol_that_freezes_between_two_reports_is_told_of(tmp_path):
    model = Model(tmp_path).add("SOURCE", "S", fluid="GLYCOL", flow="0.005 kg/s", temperature="10 C")
    model.add("RAD", "R", sink_temperature="245 K", sink_amplitude="30 K", orbit_period="2 h")
    model.add("SINK", "K").line("S", "R", "K").solve(end="4 h", step="2 h")
    assert model.get("R.out.temperature", "C") > -30
    assert "freezes (at -32" in model.warnings  # F, which is -36 C


def test_water_that_is_crushed_into_a_tank_is_told_of(tmp_path):
    model = Model(tmp_path).add("SOURCE", "S", fluid="WATER", flow="0.01 kg/s")
    model.add("STORE", "T", fluid="N2", capacity="20 L").line("S", "T").solve(end="40 min")
    assert re.search("T: Water .* is above the", model.warnings)


@pytest.mark.parametrize(
    ("fluid", "pascals", "kelvin", "wall"), [("CO2", 8e6, 340, 290), ("O2", 5.5e6, 120, 175)]
)
def test_a_wall_follows_the_peak_of_specific_heat(tmp_path, fluid, pascals, kelvin, wall):
    first = PropsSI("H", "P", pascals, "T", kelvin, fluid)

    def gain(_, enthalpy):
        return [120 / 0.02 * (wall - PropsSI("T", "P", pascals, "H", enthalpy[0], fluid))]

    last = solve_ivp(gain, (0, 1), [first], rtol=1e-6, max_step=0.05).y[0, -1]
    model = Model(tmp_path).add("SOURCE", "S", fluid=fluid, flow="0.02 kg/s", temperature=f"{kelvin} K")
    model.add("TBUS", "X", ua="120 W/K", bus_temperature=f"{wall} K").add(
        "SINK", "K", pressure=f"{pascals} Pa"
    )
    model.line("S", "X", "K").solve(end="1 h")
    assert model.get("X.heat", "W") == pytest.approx(0.02 * (first - last), rel=0.01)


def test_diluted_glycol_comes_to_a_bus_below_zero(tmp_path):
    model = Model(tmp_path).add("SOURCE", "S", fluid="WATER:0.4,GLYCOL:0.6", temperature="280 K")
    model.add("TBUS", "X", effectiveness=1, bus_temperature="262 K").add("SINK", "K").line("S", "X", "K")
    assert model.solve(end="1 h").get("X.out.temperature", "K") == pytest.approx(262, abs=0.005)


def spread_of_streams(count):
    """Every constituent and coolant, pure and mixed, from 20 to 2000 K and from 10 Pa to 150 MPa."""
    table = load_constituents(list({entry["name"]: entry for entry in _coolants().values()}.values()))
    names, rng = [item.name for item in table.items], random.Random(1)
    for _ in range(count):
        first, *others = rng.sample(names, rng.choice([1, 1, 2, 3]))
        others += rng.choice([[], [], ["h2o"], ["n2"]])
        stream = Stream(table)
        stream.set_composition(
            table.fractions({one: 10 ** rng.uniform(-3, 0.5) for one in others} | {first: 1.0})
        )
        kelvin = rng.choice([rng.uniform(250, 420), 20 * 100 ** rng.random()])
        stream.set_tp(kelvin, 10 ** rng.choice([rng.uniform(4, 7), rng.uniform(1, 8.2)]))
        yield stream


def test_the_quick_way_past_passes_no_stream_that_the_checks_would_stop():
    passed, faults = 0, set()
    for stream in spread_of_streams(8000):
        step = Step(Settings())
        fluid_limits._review_in_full(step, stream, "X", "it", True)
        faults |= {" ".join(kind.split()[1:3]) for _, kind in step.log.by_kind}
        if fluid_limits._is_ordinary(stream):
            passed += 1
            assert [notice.text for notice in step.log.notices] == []
    assert passed > 1000
    assert faults == {
        "freezes",
        "is outside",
        "is above",
        "would boil,",
        "is taken",
        "would dissolve",
        "is in",
    }


def share_told(model):
    return int(re.findall(r"in equilibrium, (\d+)% of this flow", model.warnings)[-1]) / 100


@pytest.mark.parametrize(
    ("fluid", "pascals", "kelvin"),
    [
        ("CO2", 9.6e6, 307),
        ("CO2", 15e6, 335),
        ("CO2", 5.9e6, 298),
        ("CO2", 37e6, 320),
        ("Nitrogen", 3.4e6, 127.5),
    ],
)
def test_a_throat_near_the_critical_point_says_how_far_out_it_is(tmp_path, fluid, pascals, kelvin):
    model = fed(tmp_path, "VALVE", fluid, pascals, kelvin, f"{0.15 * pascals} Pa", cv=0.01).solve(end="0 h")
    flux = model.get("X.flow", "kg/s") / 1.6981e-7
    assert share_told(model) == pytest.approx(critical_flux(fluid, pascals, kelvin) / flux, abs=0.025)


@pytest.mark.parametrize(("pascals", "kelvin"), [(4.4e6, 320), (9.6e6, 365)])
def test_a_dense_throat_that_is_right_says_nothing(tmp_path, pascals, kelvin):
    model = fed(tmp_path, "VALVE", "CO2", pascals, kelvin, "1 MPa", cv=0.01).solve(end="0 h")
    flux = model.get("X.flow", "kg/s") / 1.6981e-7
    assert flux == pytest.approx(critical_flux("CO2", pascals, kelvin), rel=0.02)
    assert model.warnings == ""


def test_a_regulator_that_has_room_to_spare_says_nothing(tmp_path):
    model = fed(tmp_path, "VALVE", "CO2", 9.6e6, 307, cv=0.01, mode="regulator", set_pressure="2 MPa")
    assert model.edit("K", mode="flow", flow="1 kg/h").solve(end="0 h").warnings == ""


def test_a_hole_and_a_fast_pipe_near_the_critical_point_are_told_of(tmp_path):
    model = Model(tmp_path).add("STORE", "T", fluid="CO2", pressure="9.6 MPa", initial_temperature="307 K")
    model.edit("T", vessel="rigid", capacity="1 m3").run("FAULT;T;leak;area=0.01 mm2")
    model.add("SINK", "K", mode="flow", flow=0).line("T", "K").solve(end="1 s")
    flux = model.get("T.used", "kg") / 1e-8
    assert share_told(model) == pytest.approx(critical_flux("CO2", 9.6e6, 307) / flux, abs=0.025)
    (tmp_path / "pipe").mkdir()
    pipe = fed(tmp_path / "pipe", "PIPE", "CO2", 9.6e6, 307, "2 MPa", diameter="2 mm", length="0.1 m")
    assert "near its critical point runs fast in X" in pipe.solve(end="0 h").warnings
