"""ADSORPTN and IONEXCH: beds of beads that take up solutes until they break through."""

import math
from typing import Final

from casea_components.water.trap import Trap
from casea_tui.engine.step import Step
from casea_tui.engine.trace.places import Treatment
from casea_tui.physics.constants import BROKEN_THROUGH
from casea_tui.physics.stream import Stream

OVERLOADED: Final = (
    2.0  # what a bed holds over what its feed can keep there, from which it would give much back
)


def _log_expm1(x: float) -> float:
    return x if x > 40.0 else math.log(math.expm1(x))


def _log1p_exp(x: float) -> float:
    return x if x > 40.0 else math.log1p(math.exp(x))


class Bed(Trap):
    """Bohart and Adams's bed. Whatever the profile along it, it passes exp(−N (1 − spent)) of its feed."""

    bed_mass: float
    bulk_density: float
    bed_diameter: float
    bead_diameter: float
    void_fraction: float

    leakage_when_new: float

    def configure(self) -> None:
        super().configure()
        area, void = 0.25 * math.pi * self.bed_diameter * self.bed_diameter, self.void_fraction
        depth = self.bed_mass / (self.bulk_density * area)
        packing = depth * (1.0 - void) / (void * void * void * self.bead_diameter * area)
        self.way.path.resist(150.0 * packing * (1.0 - void) / self.bead_diameter, 1.75 * packing / area)

    def exchange_flow(self) -> float:
        """m³/s: the number of transfer units, N, times the volume flow."""
        return 0.0

    def filling(self, inlet: Stream, share: float) -> float:
        """The share of the bed that a kilogram of the inlet would use up, if all its solutes were kept."""
        return 0.0

    def capture(self, step: Step, inlet: Stream, share: float) -> float:
        """With u = N (1 − spent), exp(u) − 1 decays exponentially, so a step is integrated exactly."""
        kept = pace = 0.0
        self.leakage_when_new = 1.0
        if inlet.flow > 0.0:
            units = min(self.health * self.exchange_flow() * inlet.density() / inlet.flow, 1e6)
            self.leakage_when_new = math.exp(-units)
            pace = inlet.flow * self.filling(inlet, share) if share > 0.0 else 0.0
            ahead = units * max(1.0 - self.wear.value, 0.0)
            used = units * pace * step.dt
            if used < 1e-5 or ahead <= 0.0:
                kept = -math.expm1(-max(ahead - 0.5 * used, 0.0))
            else:
                kept = min(max((ahead - _log1p_exp(_log_expm1(ahead) - used)) / used, 0.0), 1.0)
        self.wear.advance(step, pace * kept)
        return kept

    def review(self, step: Step) -> None:
        if self.way.inlet.flow <= 0.0 or self.health <= 0.0 or 1.0 - self.removal < BROKEN_THROUGH:
            return
        if self.leakage_when_new >= BROKEN_THROUGH:
            self.warn(
                "fast", "its flow is too fast for its bed: over 5 % of the solutes pass, even when new."
            )
        else:
            self.warn("breakthrough", "its bed has broken through: over 5 % of the solutes pass.")


class Adsorber(Bed):
    capacity: float
    reference_concentration: float
    exponent: float
    transfer_rate: float

    def exchange_flow(self) -> float:
        return self.transfer_rate * self.bed_mass / self.bulk_density

    def filling(self, inlet: Stream, share: float) -> float:
        """Freundlich's isotherm gives what the bed holds in equilibrium with this feed."""
        strength = max(share * inlet.density() / self.reference_concentration, 1e-30)
        return share / (self.bed_mass * self.capacity * math.pow(strength, self.exponent))

    def review(self, step: Step) -> None:
        super().review(step)
        inlet = self.way.inlet
        if inlet.flow <= 0.0 or self.wear.middle < 0.5:  # the fresh part of the bed would catch it again
            return
        share = 0.0
        for place in self.targets:
            share += inlet.x[place]
        if share <= 0.0 or self.cartridge.mass.middle * self.filling(inlet, share) > OVERLOADED * share:
            self.warn("weak", "its feed has weakened. Real carbon would give solutes back; here none leave.")


class IonExchanger(Bed):
    capacity: float
    rate_constant: float

    def exchange_flow(self) -> float:
        return self.rate_constant * self.capacity * self.bed_mass

    def treat_trace(self, trace: Treatment) -> None:
        for k in range(trace.count):
            if trace.compounds[k].is_base:
                trace.at(self.way).remove(k, self.removal)

    def filling(self, inlet: Stream, share: float) -> float:
        equivalents = 0.0
        for place in self.targets:
            equivalents += inlet.x[place] * self.table.items[place].moles
        return equivalents / (self.bed_mass * self.capacity)
