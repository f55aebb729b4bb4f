"""A stream that is guessed because a loop without an accumulator runs through it."""

from typing import Final

from librt.vecs import append, vec
from mypy_extensions import i64

from casea_tui.engine.iteration.unknowns import Unknown, guess_composition
from casea_tui.engine.ports import Link
from casea_tui.engine.step import Step
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream

ENTHALPY_TOLERANCE: Final = 3.0  # J/kg
LEAST_ENTHALPY_TOLERANCE: Final = 2e-5
MASS_TOLERANCE: Final = 2e-12
ENTHALPY_SCALE: Final = 6.0  # J/kg, about 6 mK in air: as much as the scale of a volume's temperature
FLOW_SCALE: Final = 1e-4  # of the flow
FRACTION_SCALE: Final = 5e-5  # of a mass fraction
INSTANT_FLOW_TOLERANCE: Final = 1e-6  # an instant books no mass, so it need not reach round-off
UNSEEN_FLOW: Final = 1e-18  # kg/s that a sealed loop may lose with no word from the hydraulics,
LEAST_FLOW: Final = 1e-8  # as a share of no less than this, so that mass still closes
ROUND_OFF_FLOW: Final = 1e-15  # kg/s of a constituent, as an idle bed may breathe: an instant lets it pass
STRAY_FLOW: Final = 1e-4  # of the flow: no more than this may go round beyond what the hydraulics found


class Tear:
    """Mass is converged to round-off. Energy need not be: what arrived but was not sent on is `owed`,
    and goes with the next step's stream, so the shortfall stays within `allowance` and never adds up.
    The ledger is told nothing of this, and sees the shortfall as an imbalance.
    """

    def __init__(self, link: Link, unsent_to_source: Parcel, unsent_to_target: Parcel) -> None:
        table = link.stream.table
        self.link = link
        self.unsent_to_source = unsent_to_source
        self.unsent_to_target = unsent_to_target
        self.guess = Stream(table)
        owner = link.owner
        self.warmth = Unknown(owner, "temperature", 0.0, ENTHALPY_SCALE, ENTHALPY_TOLERANCE)
        self.warmth.thermal = True
        self.excess = Unknown(owner, "flow", 0.0, 1.0, 1.0)  # over the hydraulic flow
        self.fractions = vec[Unknown](
            [Unknown(owner, f"{item.name} content", 0.0, 1.0, 1.0) for item in table.items]
        )
        for fraction in self.fractions:
            fraction.lowest = 0.0
        self.present = vec[i64]()
        self.grew = False
        self.excess_matters = False
        self.owed = 0.0
        self.allowance = 0.0
        self.holdup = 0.0  # kg of fluid that take up the heat of a loop with no way to lose it
        self.stored = 0.0
        self.last_warmth = 0.0

    def open(self) -> None:
        """Starts from what the line last carried."""
        stream = self.link.stream
        self.guess.copy_from(stream)
        self.guess.real = stream.real
        self.link.read_as(self.guess)
        self.warmth.value = self.warmth.last = self.last_warmth = stream.enthalpy - stream.formation
        self.warmth.change = 0.0
        self.present = vec[i64]([i for i in range(stream.top) if stream.x[i] > 0.0])
        for i in range(stream.table.count):
            self.fractions[i].value = self.fractions[i].last = max(stream.x[i], 0.0)

    def open_with(self, volume: float) -> None:
        """Gives the tear the fluid that fills a volume, as it was at the last sample."""
        self.guess.set_hp(self.warmth.last + self.guess.formation, self.guess.pressure)
        self.holdup = volume * self.guess.density()
        self.last_warmth = self.warmth.last

    def is_settled(self) -> bool:
        return abs(self.warmth.target - self.warmth.value) <= self.warmth.tolerance

    def drop_stray_flow(self) -> bool:
        """Where nothing leaves a loop in proportion to its flow, any `excess` comes back as it went, so it
        keeps whatever the iteration left in it. True if that had to be taken out."""
        excess, flow = self.excess, abs(self.link.flow)
        if flow == 0.0 or abs(excess.value) <= STRAY_FLOW * flow:
            return False
        excess.value = excess.last = excess.change = 0.0
        return True

    def unknowns(self) -> list[Unknown]:
        self.grew = False
        found = [self.warmth] + [self.fractions[i] for i in self.present if len(self.present) > 1]
        return [*found, self.excess] if self.excess_matters else found

    def send(self) -> None:
        guess = self.guess
        link = self.link
        guess_composition(guess, self.fractions, self.present)
        guess.set_hp(
            self.warmth.value + guess.formation, (link.target if link.forward else link.source).pressure()
        )
        guess.flow = max(abs(link.flow) + self.excess.value, 0.0) if link.flow != 0.0 else 0.0

    def arrive(self, step: Step) -> None:
        arrived = self.link.stream
        flow = abs(self.link.flow)
        excess = self.excess
        excess.target = arrived.flow - flow
        excess.scale = FLOW_SCALE * flow + 1e-15
        excess.tolerance = (INSTANT_FLOW_TOLERANCE if step.instant else MASS_TOLERANCE) * flow + 1e-16
        if abs(excess.target) > excess.tolerance and not self.excess_matters:
            self.excess_matters = self.grew = True
        unseen = (
            ROUND_OFF_FLOW / max(flow, UNSEEN_FLOW) if step.instant else UNSEEN_FLOW / max(flow, LEAST_FLOW)
        )
        for i in range(arrived.top if arrived.top > self.guess.top else self.guess.top):
            fraction = self.fractions[i]
            if flow > 0.0 and arrived.x[i] > 0.0 and self.guess.x[i] <= 0.0 and i not in self.present:
                self.present = append(self.present, i)
                self.grew = True
            fraction.target = max(arrived.x[i], 0.0) if flow > 0.0 else fraction.value
            fraction.scale = FRACTION_SCALE * (fraction.value + 1e-5)
            close = 0.1 * fraction.scale if step.instant else MASS_TOLERANCE * (fraction.value + 1e-3)
            fraction.tolerance = close + unseen
        warmth = self.warmth
        warmth.target = arrived.enthalpy - arrived.formation if flow > 0.0 else warmth.value
        loose = ENTHALPY_TOLERANCE * step.looseness
        warmth.tolerance = loose
        passed = flow * step.dt
        if passed > 0.0:
            warmth.target += max(min(self.owed / passed, loose), -loose)
            warmth.tolerance = max(min(self.allowance / passed, loose), LEAST_ENTHALPY_TOLERANCE)
        if self.holdup > 0.0 and flow > 0.0:
            mixed = self.holdup / (self.holdup + passed)
            warmth.target += mixed * (self.last_warmth - warmth.target)
            warmth.tolerance *= 1.0 - 0.999 * mixed

    def book(self, step: Step) -> None:
        unsent = self.unsent_to_target if self.link.forward else self.unsent_to_source
        arrived = self.link.stream
        guess = self.guess
        unsent.add(arrived, arrived.flow * step.dt)
        unsent.add(guess, -guess.flow * step.dt)
        gained = self.holdup * (self.warmth.value - self.last_warmth)
        self.stored += gained
        self.owed += step.dt * (arrived.flow * arrived.enthalpy - guess.flow * guess.enthalpy) - gained
        self.last_warmth = self.warmth.value
