"""NODE: a junction at one pressure, where streams mix and flows find their own directions."""

from casea_tui.engine.component import Component
from casea_tui.engine.ports import Chamber
from casea_tui.engine.step import Step


class Junction(Component):
    pressure: float
    temperature: float
    flow: float

    joint: Chamber

    def build(self) -> None:
        self.timeless = True
        self.joint = self.junction(["port"])

    def evaluate(self, step: Step) -> None:
        self.joint.carry()

    def report(self) -> None:
        self.pressure = self.joint.node.pressure
        self.temperature = self.joint.outlet.temperature
        self.flow = self.joint.outlet.flow
