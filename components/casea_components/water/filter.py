"""FILTER: catches particles, and clogs."""

import math

from casea_components.water.trap import Trap
from casea_tui.engine.step import Step
from casea_tui.physics.constants import STANDARD_TEMPERATURE
from casea_tui.physics.constituents import H2O
from casea_tui.physics.stream import Stream


class Filter(Trap):
    efficiency: float
    design_flow: float
    clean_loss: float
    clogged_loss: float
    capacity: float

    units: float  # of capture, when clean and at the design flow
    per_pascal: float  # the resistance that loses a pascal at the design flow

    def configure(self) -> None:
        super().configure()
        if self.clogged_loss < self.clean_loss:
            raise self.fault("its clogged_loss is below its clean_loss.")
        water = self.table.items[H2O]
        self.units = -math.log(max(1.0 - self.efficiency, 1e-15)) * self.health
        self.per_pascal = water.liquid_density(STANDARD_TEMPERATURE) / (
            self.design_flow * water.liquid_viscosity(STANDARD_TEMPERATURE)
        )
        self._clog(self.wear.value)

    def _clog(self, spent: float) -> None:
        """Darcy's law: the medium and the cake are resistances in series."""
        loss = self.clean_loss + (self.clogged_loss - self.clean_loss) * spent
        self.way.path.resist(loss * self.per_pascal, 0.0)

    def capture(self, step: Step, inlet: Stream, share: float) -> float:
        spent = max(self.wear.expected(step), 0.0)
        self._clog(spent)
        slowness = math.pow(self.design_flow / max(inlet.flow, 1e-3 * self.design_flow), 2.0 / 3.0)
        caught = -math.expm1(-self.units * slowness * (1.0 + spent))
        self.wear.advance(step, caught * share * inlet.flow / self.capacity)
        return caught

    def review(self, step: Step) -> None:
        if self.wear.middle > 1.001:
            self.warn("clogged", "it holds more than its capacity. Raise that, or set change_at.")
