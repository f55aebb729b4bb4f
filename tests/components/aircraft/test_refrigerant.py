"""A refrigerant's states against CoolProp's own flash, the coils' search, and the ends of a cycle's range."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from casea_components.aircraft.refrigerant import Refrigerant
from casea_tui.engine.component import Component
from casea_tui.physics.constituents import NH3, R134A, load_constituents
from casea_tui.physics.stream import Stream
from support.benches import bench
from support.effort import uncompiled
from support.invariants import assert_warns_between, faulted
from support.models import Model
from support.trials import live, read, trial

TABLE = load_constituents()


def refrigerant(name="R134a"):
    return Refrigerant(name, Component("X", TABLE, trial(0)))


@pytest.mark.parametrize(
    ("name", "carrier", "coldest"), [("R134a", R134A, 210), ("Ammonia", NH3, 210), ("CO2", 2, 218.592)]
)
def test_its_range_and_its_zero_of_enthalpy(name, carrier, coldest):
    fluid = refrigerant(name)
    assert (fluid.carrier, fluid.coldest, fluid.warmest) == approx(
        (carrier, coldest, PropsSI("Tcrit", name) - 4)
    )
    pressure = PropsSI("P", "T", 280, "Q", 0, name)
    assert fluid.saturated(pressure, 0.0) == approx(TABLE.items[carrier].melt_enthalpy(280.0, pressure))
    fluid.beyond_saturation(pressure, 0.5, True)
    assert fluid.temperature == approx(280.5)
    fluid.beyond_saturation(pressure, 200.0, False)
    assert fluid.temperature == approx(coldest - 2)


@pytest.mark.parametrize("quality", [-0.2, 0.3, 1.1])
def test_a_line_takes_its_phases_and_its_vapours_density(quality):
    fluid, line = refrigerant(), Stream(TABLE)
    line.set_pure(R134A)
    liquid, vapour = (PropsSI("H", "P", 6e5, "Q", end, "R134a") for end in (0, 1))
    enthalpy = liquid + quality * (vapour - liquid)
    line.enthalpy, line.pressure = enthalpy + fluid.offset, 6e5
    assert fluid.settle(line)
    gas = min(max(quality, 0), 1)
    volume = gas / PropsSI("D", "P", 6e5, "H", max(enthalpy, vapour), "R134a")
    assert (line.gas_fraction, line.condensed, line.frozen, line.gas_work()) == approx(
        (gas, 1 - gas, 0, 6e5 * volume)
    )
    assert fluid.quality(line.enthalpy, 6e5) == approx(quality)


LAWS = {
    "straight": lambda x: 1.3 * (x - 317),
    "curved": lambda x: 9 * math.expm1((x - 317) / 6),
    "flat": lambda x: 2 * math.tanh(4 * (x - 317)),
    "kinked": lambda x: (x - 317) * (30 if x > 317 else 0.01),
    "root": lambda x: math.copysign(abs(x - 317) ** 0.3, x - 317),
}


@pytest.mark.parametrize(
    ("law", "most"), [("straight", 23), ("curved", 93), ("flat", 97), ("kinked", 26), ("root", 148)]
)
def test_a_coils_root_is_found_in_few_tries_and_more_closely_in_an_instant(law, most):
    root, tried = uncompiled("casea_components.aircraft.coils")._root, []

    def rising(x):
        tried.append(x)
        return LAWS[law](x)

    for near in (100.0, 316.0, 360.0):
        assert root(rising, 210.0, 370.0, near, trial(0)) == approx(317, abs=1e-6)
        assert root(rising, 210.0, 370.0, near, trial(1, tolerance=1e-4)) == approx(
            317, abs=1e-2 if law == "kinked" else 2e-5
        )
    assert (root(rising, 320.0, 370.0, 350.0, trial(0)), root(rising, 210.0, 300.0, 250.0, trial(0))) == (
        320,
        300,
    )
    assert len(tried) <= most


def held(folder, low, high, **compressor):
    model = bench(folder, "vcomp", **{"flow": "0.001 kg/s"} | compressor)
    return model.edit("COLD", saturation_temperature=f"{low} K").edit(
        "HOT", saturation_temperature=f"{high} K"
    )


def boiling(pressure):
    return PropsSI("T", "P", pressure, "Q", 1, "R134a")


@pytest.mark.parametrize(
    ("above", "below", "words"), [(0.36, 1, "too little heat"), (2, 0.04, "cannot shed"), (0.75, 0.17, "")]
)
def test_a_compressor_unloads_before_each_end_of_its_refrigerants_range(tmp_path, above, below, words):
    lowest, highest = (PropsSI("P", "T", kelvin, "Q", 1, "R134a") for kelvin in (210, 370.212))
    model = held(tmp_path, boiling(lowest * math.exp(above)), boiling(highest * math.exp(-below))).solve(
        "1 ms"
    )
    share = min((above - 0.01) / 0.7, 1) * min((below - 0.01) / 0.15, 1)
    assert model.get("X.flow", "kg/s") == approx(0.001 * share, rel=2e-3)
    assert (words in model.warnings, "unloads" in model.warnings) == (True, bool(words))


def test_a_degraded_compressor_and_valve_and_a_coils_pinch(tmp_path):
    model = held(tmp_path, 275, 330, flow="0.01 kg/s").solve("1 ms")
    opening = model.get("NEEDLE.opening", "")
    outlet, air = (
        model.get(f"HOT.{path}", "K") for path in ("refrigerant_out.temperature", "in.temperature")
    )
    assert model.get("HOT.pinch", "K") == approx(outlet - air, abs=1e-3)
    model.run("FAULT;NEEDLE;degraded;health=0.25")
    assert faulted(model, 0.5).solve().get("X.flow", "kg/s") == approx(0.005, rel=1e-4)
    assert model.get("NEEDLE.opening", "") == approx(2 * opening, rel=1e-3)


def test_a_cycle_that_is_off_does_nothing(tmp_path):
    model = bench(tmp_path, "vcomp", on="off").solve("1 ms")
    assert read(model, flow="kg/s", work="W", electric_power="W") == [0, 0, 0]
    paths = ("NEEDLE.opening", "NEEDLE.quality", "HOT.heat", "HOT.pinch", "COLD.heat", "COLD.pinch")
    assert ([model.get(path) for path in paths], model.warnings) == ([0] * 6, "")


def test_a_coils_conductance_goes_as_its_flow_to_the_power_of_six_tenths(tmp_path):
    model = held(tmp_path, 275, 330).solve("1 ms")
    flow, ua = model.get("HOT.in.flow", "kg/s"), model.get("HOT.ua", "W/K")
    assert live(model.edit("HOT", design_flow=f"{2 * flow} kg/s").solve(), "HOT").conductance == approx(
        ua / 2**0.6
    )


def test_a_shafts_search_steps_by_its_imbalance_and_a_dead_one_stands(tmp_path):
    model = Model(tmp_path).add("SHAFT", "X", mode="balanced", speed_limit="1000 rad/s", speed="100 rad/s")
    model.add("APU", "A", drive_power="1 kW", shaft="X.speed")
    assert_warns_between(model, "its speed_limit", "X", "load", "981 W", "979 W")
    assert_warns_between(model, "stalls", "X", "load", "1019 W", "1021 W")
    shaft = live(model)
    shaft.turning.value, shaft.load = math.log(100), 3000.0
    shaft.evaluate(trial(0))
    assert (shaft.turning.target, shaft.turning.lowest) == approx((math.log(100) - 0.3, math.log(5)))
    assert (faulted(model, 0).solve().get("X.speed"), model.warnings) == (0, "")


def test_a_blend_can_be_subcooled_at_its_lowest_pressure_though_it_boils_below_its_dew_point():
    fluid = refrigerant("R407C")
    fluid.beyond_saturation(fluid.lowest, 1.5, False)
    assert fluid.temperature == approx(PropsSI("T", "P", fluid.lowest, "Q", 0, "R407C") - 1.5)
    assert fluid.temperature < fluid.coldest - 7
