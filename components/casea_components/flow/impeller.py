"""The hydraulic law of a pump or a fan."""

import math
from typing import Final

from casea_tui.engine.hydraulics.paths import LEAST_PRESSURE, Node, Path
from casea_tui.physics.fits import hold
from casea_tui.physics.stream import Stream
from casea_tui.physics.table import Table

SUCTION_GAIN: Final = 1000.0  # the most rise for each Pa that the inlet has above the least it needs
SUCTION_MARGIN: Final = 1000.0  # Pa above the vapour pressure, and as much again at run-out; an estimate
LEAST_FALL: Final = 0.02  # of shut-off over run-out: the slope that Newton's method takes for a flat curve
LEAST_INLET_LEAN: Final = 0.1  # and its slope against the inlet pressure, which backflow would make negative
# A parabola is flat at shut-off, where the flow would go as the root of any noise in the pressures. It is
# given the slope that it has at half this share of run-out, which takes at most 0.006 % from its rise.
SEEPAGE: Final = 0.01
FROTH: Final = 0.1  # from this share of gas to a half, the σ of a liquid goes over to that of a gas
FADE: Final = 0.1  # the last share of its greatest pressure ratio, over which a set flow falls to nothing


class Impeller(Path):
    """rise = σ speed² × curve(flow / σ speed), σ being the inlet's density over the design density.

    Flow against it meets a rise above that at shut-off. Starved of liquid it cavitates, and gives only the
    rise that keeps its inlet from boiling. A denser backflow fills it only as that flow grows to SEEPAGE; if
    it did so at once, it would turn itself round, and no flow would be an answer.
    """

    def __init__(self, owner: str, a: Node, b: Node, fluid: Stream) -> None:
        super().__init__(owner, a, b, fluid)
        self.shutoff = 0.0
        self.runout = 1.0
        self.speed = 1.0
        self.curve: Table | None = None
        self.least_inlet = 0.0
        self.starved = False
        self.design_density = 0.0  # if none, a gas's is its own at this p/T; with neither, σ is 1
        self.design_gas = 0.0
        self.most_ratio = 0.0  # above zero while it is a pump of set flow that is near this ratio
        self.rating = 0.0  # that flow
        self.by_volume = False
        self.inlet_sigma = math.inf  # σ at its design pressure, as it last was with the flow going forwards
        self.excess = 0.0  # the share of its σ by which a backflow is denser than that

    def refresh(self) -> float:
        moved = super().refresh()
        fluid = self.fluid
        if moved > 0.0 or self.slack == 0.0:
            least = 0.0
            if fluid.gas_fraction < 0.5:
                least = SUCTION_MARGIN
                if fluid.condensable >= 0:
                    least += 1.1 * fluid.table.items[fluid.condensable].saturation_pressure(fluid.temperature)
            # A two-phase loop runs at its vapour pressure, and is taken to have the subcooling it needs.
            self.least_inlet = min(least, 0.5 * self.a.set_pressure)
        sigma = self.density_ratio(self.a.set_pressure)
        if self.flow >= 0.0:
            self.inlet_sigma = sigma
        self.excess = max(1.0 - self.inlet_sigma / sigma, 0.0)
        return moved

    def density_ratio(self, pressure: float) -> float:
        """σ at an inlet pressure."""
        if self.design_density > 0.0 and self.seen_temperature > 0.0:
            return 1.0 / (self.design_density * self.specific_volume(pressure))
        if self.design_gas > 0.0 and self.seen_gas > FROTH:
            of_gas = max(pressure, LEAST_PRESSURE) / (self.seen_temperature * self.design_gas)
            if self.seen_gas > 0.5:
                return of_gas
            return 1.0 + (of_gas - 1.0) * (self.seen_gas - FROTH) / (0.5 - FROTH)
        return 1.0

    def share_of_rating(self, pressure: float) -> float:
        """For each kg/s, at an inlet pressure."""
        return (self.specific_volume(pressure) if self.by_volume else 1.0) / self.rating

    def law(self, flow: float, pa: float, pb: float) -> float:
        left = super().law(flow, pa, pb)
        self.by_a = self.by_b = 1.0
        if self.most_ratio > 0.0:
            return left + self._fading_rise(flow, max(pa, LEAST_PRESSURE))
        sigma = self.density_ratio(pa)
        rise, fall = self._design_rise(flow / sigma)
        rise *= sigma
        if self.excess > 0.0:
            band = SEEPAGE * self.speed * self.runout
            unmixed = hold(1.0 + flow / band, 0.0, 1.0)
            fall += self.excess * rise / band if 0.0 < unmixed < 1.0 else 0.0
            rise *= 1.0 - self.excess * unmixed
        need = (SUCTION_MARGIN if self.least_inlet > 0.0 else 1.0) / self.runout
        most = SUCTION_GAIN * (pa - self.least_inlet - need * flow)
        self.starved = most < rise
        if self.starved:
            self.by_a += SUCTION_GAIN
            self.slope += SUCTION_GAIN * need
            return left + most
        if sigma != 1.0 and self.seen_gas > 0.5:
            self.by_a = max(1.0 + (rise + fall * flow) / max(pa, LEAST_PRESSURE), LEAST_INLET_LEAN)
        self.slope += fall if flow != 0.0 else self.shutoff / self.runout * self.speed
        return left + rise

    def _design_rise(self, flow: float) -> tuple[float, float]:
        """The rise at the design density, and how fast it falls with the flow."""
        speed, curve = self.speed, self.curve
        usual = self.shutoff / self.runout
        if curve is None:
            steepness = usual / self.runout
            seepage = SEEPAGE * speed * self.runout
            near = max(1.0 - abs(flow) / (4.0 * seepage), 0.0) if seepage > 0.0 else 0.0
            loss = flow * (abs(flow) + seepage * near * near)
            fall = 2.0 * abs(flow) + seepage * near * (3.0 * near - 2.0)
            return self.shutoff * speed * speed - steepness * loss, steepness * fall
        # Backwards, and past an end that the user gave no rule, the rise falls on, so that a flow is found.
        last = math.inf if curve.scales[0].has_rule else self.runout
        rated = max(min(flow / speed, last), 0.0)
        listed = curve.edge(rated)
        height, slope = curve.peek(listed), curve.slope(listed)
        if rated < listed:  # before the first row, the first segment goes on if it falls
            slope = min(slope, 0.0)
            height += slope * (rated - listed)
        if 0.0 <= flow <= last * speed:
            return speed * speed * height, max(-speed * slope, LEAST_FALL * usual)
        return speed * speed * height - 2.0 * usual * (flow - rated * speed), 2.0 * usual

    def _fading_rise(self, flow: float, inlet: float) -> float:
        """outlet / inlet = most_ratio × (1 − FADE × flow / rating), as when gas in a clearance expands."""
        fall = self.most_ratio * FADE * self.share_of_rating(inlet)
        self.slope += fall * inlet
        self.by_a = self.most_ratio if self.by_volume else max(self.most_ratio - fall * flow, 1.0)
        return inlet * (self.most_ratio - fall * flow - 1.0)
