"""Where a trial starts: each guess against the curve that it is meant to follow."""

import pytest
from pytest import approx

from casea_tui.engine.hydraulics.paths import Node, Path
from casea_tui.engine.iteration.guesses import LaggedFlow, start_from_contents
from casea_tui.engine.step import Settings, Step, to_ticks
from casea_tui.engine.vessels.gas import GasVolume
from casea_tui.engine.vessels.liquid import LiquidVolume
from casea_tui.physics.constituents import CO2, N2, load_constituents
from casea_tui.physics.stream import Stream

TABLE = load_constituents()


def steps(count):
    """An instant, then steps of 10 s."""
    step = Step(Settings())
    yield step
    for _ in range(count):
        step.span(to_ticks(10.0))
        yield step
        step.now, step.since_sample = step.now + to_ticks(10.0), 5.0


@pytest.mark.parametrize("on_path", [False, True])
@pytest.mark.parametrize(("slope", "foreseen"), [(0.01, 1.25), (-0.05, 0.125)])
def test_a_lagged_flow_follows_its_trend_but_never_stops(on_path, slope, foreseen):
    node = Node("N")
    path = Path("P", node, Node("M"), Stream(TABLE))
    flow = LaggedFlow(node, path if on_path else None)
    for step in steps(2):
        node.supply = path.imposed = 1.0 + slope * step.time
        flow.remember(step)
    flow.predict(10.0)
    assert (path.imposed if on_path else node.supply) == approx(foreseen)


def test_an_instant_starts_from_what_a_gas_volume_holds():
    gas, volume = Stream(TABLE), GasVolume(TABLE, "V", [])
    gas.set_composition(TABLE.fractions({"n2": 0.9, "co2": 0.1}))
    gas.set_tp(310.0, 1e5)
    volume.fill(gas, 1.0)
    volume.warmth.value, volume.fractions[N2].value, volume.fractions[CO2].value = 280.0, 0.5, 0.5
    start_from_contents(volume)
    assert (volume.warmth.value, volume.fractions[CO2].value) == approx((310.0, 0.1))


@pytest.mark.parametrize(("leaving", "is_known"), [(1.0, True), (100.0, False)])
def test_and_from_what_a_tank_holds_unless_that_is_flushed_at_once(leaving, is_known):
    water, tank = Stream(TABLE), LiquidVolume(TABLE, "T", [])
    water.set_composition(TABLE.fractions({"h2o": 1.0}))
    water.set_tp(330.0, 1e5)
    tank.fill(water, 10.0, 1.0)
    tank.warmth.value, tank.leaving = 0.0, leaving
    start_from_contents(tank)
    assert tank.warmth.value == approx(water.enthalpy - water.formation if is_known else 0.0)
