"""PIPE: a round duct with wall friction and fittings."""

import math

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Passage
from casea_tui.engine.step import Step

FASTEST_GAS = 0.3  # Mach number up to which leaving out acceleration is fair


class Pipe(Hardware):
    roughness: float
    loss_coefficient: float
    pressure_drop: float
    velocity: float
    reynolds: float

    way: Passage
    area: float

    def build(self) -> None:
        self.timeless = True
        self.way = self.main_passage("in", "out")

    def configure(self) -> None:
        """Δp = (f L/D + K) ρv²/2. Degrading it narrows the bore's area."""
        bore = self.diameter * math.sqrt(self.health if self.health > 0.0 else 1.0)
        self.area = 0.25 * math.pi * bore * bore
        self.way.path.shape(self.length, bore, self.roughness)
        self.way.path.resist(0.0, 0.5 * self.loss_coefficient / (self.area * self.area))

    def evaluate(self, step: Step) -> None:
        self.way.carry()

    def report(self) -> None:
        path = self.way.path
        self.pressure_drop = self.way.pressure_drop()
        self.velocity = path.flow * path.specific_volume(self.way.pressure) / self.area
        self.reynolds = abs(path.flow) * path.bore / path.viscosity

    def review(self, step: Step) -> None:
        work = self.way.path.gas_work
        if step.instant and self.way.inlet.gas_fraction > 0.9:
            mach = self.way.inlet.flow * math.sqrt(work / 1.4) / (self.way.pressure * self.area)
            if mach > FASTEST_GAS:
                self.warn("mach", f"the gas leaves at about Mach {mach:.2g}; its loss is too low above 0.3.")
