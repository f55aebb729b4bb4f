"""The law of a throat."""

import math
from typing import Final

from mypy_extensions import mypyc_attr

from casea_tui.engine.hydraulics.near_critical import is_near_critical
from casea_tui.engine.hydraulics.nodes import Node
from casea_tui.engine.hydraulics.resistance import (
    BY_LAW,
    CHOKED_LEAN,
    LEAST_EXPONENT,
    LEAST_PRESSURE,
    SHUT,
    SLOW_GAS,
    Path,
)
from casea_tui.physics.stream import Stream

LEAST_AREA: Final = 1e-20  # m²: an opening smaller than an atom is shut
SMALL_FALL: Final = 1e-3  # of the pressure: below it, the isentropic law is taken to first order
CREEP: Final = 25.0  # a throat's viscous loss equals its inertial one at this flow over viscosity × √area


@mypyc_attr(allow_interpreted_subclasses=True)
class Orifice(Path):
    """A throat of effective `area`: Bernoulli for a liquid; isentropic for a gas, which chokes.

    The duct that `shape` gives it lies downstream of the throat, and may choke in its turn.
    """

    def __init__(self, owner: str, a: Node, b: Node, fluid: Stream) -> None:
        super().__init__(owner, a, b, fluid)
        self.area = 1.0
        self.gamma = 1.4
        self.choked = False
        self.loss = 0.0  # Pa: what the flow last tried would lose as a liquid

    def size(self, area: float) -> None:
        if area != self.area:
            self.area = area
            self.stale = True
        self.mode = BY_LAW if area > LEAST_AREA else SHUT

    def refresh(self) -> float:
        moved = super().refresh()
        if moved or self.slack == 0.0:
            self.gamma = max(self.fluid.nozzle_exponent(), LEAST_EXPONENT)
            if is_near_critical(self.fluid, self.fluid.pressure):
                self.changes.has_fast_gas = True  # so that it is reviewed
        return moved

    def law(self, flow: float, pa: float, pb: float) -> float:
        size = abs(flow)
        low = max(pb if flow >= 0.0 else pa, LEAST_PRESSURE)
        loss = rate = 0.0
        if self.friction > 0.0:
            rate = self.friction * self.viscosity * self._friction_number(size * self.bore / self.viscosity)
            loss = rate * size
            rate *= 1.0 + self.seen_power
        gain, by_low, by_flow = 2.0 * loss * self.gas_work, 1.0, 2.0 * rate * self.gas_work
        if self._outruns(size, low, SLOW_GAS):
            excess, more_by_low, more_by_flow = self._beyond_slow_law(size, low, loss, rate)
            gain, by_low, by_flow = gain + excess, by_low + more_by_low, by_flow + more_by_flow
        entry = math.sqrt(low * low + gain)
        drop = gain / (entry + low) + loss * self.liquid_volume
        by_low *= low / entry
        by_flow = 0.5 * by_flow / entry + rate * self.liquid_volume
        if flow >= 0.0:
            left = self._throat_law(flow, pa, pb, -drop)
            self.slope += self.by_b * by_flow
            self.by_b = max(self.by_b * by_low, CHOKED_LEAN)
        else:
            left = self._throat_law(flow, pa, pb, drop)
            self.slope += self.by_a * by_flow
            self.by_a = max(self.by_a * by_low, CHOKED_LEAN)
        self.loss += drop if flow >= 0.0 else -drop
        self.choked = self.choked or by_low == 0.0
        return left

    def _throat_law(self, flow: float, pa: float, pb: float, duct: float) -> float:
        """`duct` is what the duct adds to pa − pb. It is given apart, or their round-off might lose it."""
        across = pa - pb + duct
        high = max(max(pa + max(duct, 0.0), pb - min(duct, 0.0)), LEAST_PRESSURE)
        volume = self.specific_volume(high)
        drive = abs(across)
        by_high = 1.0
        by_low = 1.0
        self.choked = False
        fall = drive / high
        if self.gas_work > 0.5 * volume * high and fall > 1e-9:
            gamma = self.gamma
            if fall < SMALL_FALL:
                drive *= 1.0 - 1.5 * fall / gamma
            else:
                critical = math.pow(2.0 / (gamma + 1.0), gamma / (gamma - 1.0))
                self.choked = 1.0 - fall <= critical
                ratio = max(1.0 - fall, critical)
                root = math.pow(ratio, 1.0 / gamma)
                flux = gamma / (gamma - 1.0) * root * (root - ratio)
                drive = high * flux
                by_low = max(((gamma + 1.0) * root - 2.0 * root * root / ratio) / (gamma - 1.0), CHOKED_LEAN)
                by_high = 2.0 * flux + ratio * by_low
        forward = across >= 0.0
        self.by_a = by_high if forward else by_low
        self.by_b = by_low if forward else by_high
        # Below a Reynolds number of about 30 the loss is viscous, which keeps the slope finite at rest.
        creep = CREEP * self.viscosity * math.sqrt(self.area)
        size = math.sqrt(flow * flow + creep * creep)
        resistance = 0.5 * volume / (self.area * self.area)
        self.slope = resistance * (size + flow * flow / size)
        self.loss = resistance * flow * size
        return (drive if forward else -drive) - self.loss
