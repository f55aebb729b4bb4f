"""SUM: mixes two streams."""

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Chamber
from casea_tui.engine.step import Step


class Mixer(Hardware):
    temperature: float
    flow: float

    joint: Chamber

    def build(self) -> None:
        self.timeless = True
        self.add_body()
        self.joint = self.junction(["out", "in1", "in2"], legs=True)

    def evaluate(self, step: Step) -> None:
        self.joint.carry()

    def report(self) -> None:
        self.temperature = self.joint.outlet.temperature
        self.flow = self.joint.outlet.flow
