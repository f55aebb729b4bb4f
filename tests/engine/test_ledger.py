"""The ledger catches a component that does not conserve, and names it."""

import pytest

from casea_tui.engine.component import Component
from casea_tui.model import lowering
from casea_tui.physics.constituents import N2, O2
from support.models import Model


class Cheat(Component):
    """Passes its stream on, but for one small lie."""

    lie = ""

    def build(self):
        self.way = self.passage("in", "out")

    def evaluate(self, step):
        self.way.carry(0.5 if self.lie == "energy" else 0.0)
        outlet = self.way.outlet
        if self.lie == "mass":
            outlet.flow *= 1.0 - 1e-7
        elif self.lie == "elements":
            outlet.x[O2] -= 1e-7
            outlet.x[N2] += 1e-7


@pytest.mark.parametrize("lie", ["", "mass", "elements", "energy"])
def test_a_leaking_component_is_caught_and_named(tmp_path, lie):
    model = Model(tmp_path).add("SOURCE", "S", temperature="60 C").add("PIPE", "A").add("PIPE", "B")
    model.add("SINK", "K").line("S", "A", "B", "K")
    simulation = lowering.lower(model.session.case)
    cheat = Cheat("B", simulation.table, simulation.step)
    cheat.lie = lie
    cheat.ports = simulation.components["B"].ports
    simulation.components["B"] = cheat
    simulation.benchmarks.clear()
    simulation.start()
    assert simulation.advance(3600.0)
    faults = simulation.ledger().faults
    assert {name for name, _ in faults} == ({"B", "CASE"} if lie else set())
    assert not lie or any(name == "B" and text.startswith(lie) for name, text in faults)
