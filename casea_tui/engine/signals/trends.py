"""Error control of what passes through a block, which its states alone would not see go wrong.

A step samples each rate once, in its middle. That is exact for a straight line, so the error is
measured by how far a rate is from the line through its earlier samples.
"""

import math
from typing import Final

from librt.vecs import vec

from casea_tui.engine.component import Component
from casea_tui.engine.hydraulics.network import Network
from casea_tui.engine.hydraulics.paths import BY_LAW, CAPACITY, Path
from casea_tui.engine.iteration.block import Block
from casea_tui.engine.lines.contents import LineContents
from casea_tui.engine.ports import Link
from casea_tui.engine.states import Bend, Drive, Level
from casea_tui.engine.step import Step
from casea_tui.engine.vessels.gas import GasVolume
from casea_tui.engine.volumes import Volume

TOTAL_ERROR: Final = 5e-4  # of what the last few steps have passed, so that errors cannot add up with time
FADING: Final = 0.8  # the weight that each step leaves to the ones before it
MIDDLE_WEIGHT: Final = 0.125  # of step × surprise: three times a smooth curve's error, as it may be a corner
END_WEIGHT: Final = 0.25  # the same, of a surprise at the end
SHORTEST_JUDGED: Final = 0.05  # s: a rate that jumps is followed no closer
UNDRIVEN_SHORTEST: Final = 120.0  # s: where only states move the rates, quicker changes are theirs to follow
DRIVEN_SPAN: Final = 1.0  # s of the present rate count as passed already, or a start from rest would crawl
UNDRIVEN_SPAN: Final = 3600.0  # the same where only states move the rates, as those have their own control
DRIVEN_SHARE: Final = 1e-6  # of all that has passed: an error of this size never matters
UNDRIVEN_SHARE: Final = 1e-4
LEAST_AMOUNT: Final = 1e-12  # in SI
GAS_NOISE: Final = 1e-5  # of the gas in volumes that press on their lines: iteration leaves that in a flow
LINE_NOISE: Final = 1e-5  # and of the fluid in a pipe, whose swelling is converged to about that
OPENING_TOLERANCE: Final = 1e-5  # of the pressure
LATE_OPENING: Final = 400.0  # such tolerances: how far a step may take a vessel past a valve's setting
OPENING_DOUBT: Final = 0.025  # of a step: how well the trend of the pressure tells when a valve opened
CLOSING_ERROR: Final = 5e-5  # of the gas in a vessel: what a valve lets out too much never comes back
CLOSING_STEPS: Final = 3.0  # in the time that is left to a falling flow
ARRIVED: Final = (
    0.5  # of its way to a set pressure at the last sample: with less left, it is as good as there
)


class Trend:
    """The course of one rate."""

    def __init__(self, owner: Component, total: Level | None, link: Link | None) -> None:
        self.owner = owner
        self.total = total
        self.link = link
        self.at_end = 0.0
        self.last = 0.0
        self.slope = math.nan  # not known in the first step after an event
        self.recent = 0.0
        self.passed = 0.0

    def rate(self) -> float:
        total, link = self.total, self.link
        if total is not None:
            return total.rate
        return 0.0 if link is None else link.stream.flow if link.forward else -link.stream.flow

    def error(self, step: Step, knows_end: bool, noise: float) -> float:
        rate, dt = self.rate(), step.dt
        surprise = 0.0
        if not math.isnan(self.slope):
            surprise = MIDDLE_WEIGHT * abs(rate - self.last - self.slope * step.gap)
        if knows_end:
            expected = rate + (rate - self.last) * 0.5 * dt / step.gap
            surprise = max(surprise, END_WEIGHT * abs(self.at_end - expected))
        amount = FADING * self.recent + abs(rate) * (dt + (DRIVEN_SPAN if knows_end else UNDRIVEN_SPAN))
        floor = (DRIVEN_SHARE if knows_end else UNDRIVEN_SHARE) * self.passed + noise
        return dt * surprise / ((TOTAL_ERROR * amount + floor) * step.looseness)

    def commit(self, step: Step) -> None:
        rate = self.rate()
        self.slope = math.nan if step.instant else (rate - self.last) / step.gap
        self.last = rate
        if rate != 0.0 and not step.instant:
            self.recent = FADING * self.recent + abs(rate) * step.dt
            self.passed += abs(rate) * step.dt


class Opening(Bend):
    """The pressure that would open a check valve, a relief valve or a regulator, or that keeps it open."""

    def __init__(self, path: Path, vessels: list[Volume]) -> None:
        super().__init__([0.0])
        self.path = path
        self.vessels = vessels  # of its network
        self.last_flow = 0.0

    def _least_gas(self) -> float:
        least = math.inf
        for vessel in self.vessels:
            if vessel.node.kind == CAPACITY and vessel.node.can_give:
                least = min(least, vessel.mass)
        return least

    def may_close_late(self) -> bool:
        """Whether it is filling or emptying a vessel, which would go on past the valve's set pressure."""
        return self.last_flow > 0.0 and self._least_gas() < math.inf

    def may_open_late(self) -> bool:
        """Whether it is a shut valve with a setting, which a vessel's pressure could be carried past."""
        return self.path.closed and not self.path.is_plain and self._least_gas() < math.inf

    def approach(self, seconds: float) -> float:
        """Steps halve the way to the setting, as the backward formula carries half of the last one on."""
        late = LATE_OPENING * self.tolerance
        if not (self.slope * seconds > max(-self.start, late) and self.may_open_late()):
            return seconds
        return max(-0.5 * self.start, late) / self.slope

    def is_overrun(self, step: Step) -> bool:
        return self._end(step) > LATE_OPENING * self.tolerance

    def _time_open(self, step: Step, had_flow: bool) -> float:
        """Seconds for which it has been open since the middle of the step, if it has only just opened."""
        half, doubt = 0.5 * step.dt, OPENING_DOUBT * step.dt
        if self.last_flow > 0.0:
            return 0.0 if had_flow else half
        if self.path.closed and self.slope > 0.0 and self.start > -doubt * self.slope:
            return min(max(self.start / self.slope, doubt), half)
        return 0.0

    def closing_error(self, step: Step) -> float:
        """As its flow falls to nothing, steps shrink with the time left, until what they pass is small."""
        flow = max(self.path.flow, 0.0)
        fall = self.last_flow - flow
        if fall <= 0.0:
            return 0.0
        error = 0.5 * step.dt * fall / (CLOSING_ERROR * step.looseness * self._least_gas() + LEAST_AMOUNT)
        if self.start < ARRIVED * self.last:  # the backward formula would carry the last step's flow on
            return error
        pace = CLOSING_STEPS * step.dt * fall / (step.gap * flow + LEAST_AMOUNT)
        return min(error, pace * pace)

    def measure(self) -> None:
        path = self.path
        self.value = math.nan
        self.tolerance = OPENING_TOLERANCE * max(path.a.pressure, path.b.pressure)
        if path.mode != BY_LAW or path.blocked or path.a.strained or path.b.strained:
            return
        if path.closed:
            self.value = path.law(0.0, path.a.pressure, path.b.pressure)
        elif not path.is_plain and self.may_close_late():
            self.value = path.law(0.0, path.a.pressure, path.b.pressure)
            path.law(path.flow, path.a.pressure, path.b.pressure)  # it keeps what it last worked out

    def commit(self, step: Step) -> None:
        had_flow = self.last_flow > 0.0
        self.last_flow = self.path.flow if self.path.in_core and self.path.one_way else 0.0
        self.measure()
        super().commit(step)
        seconds = self._time_open(step, had_flow)
        if seconds > 0.0:
            for vessel in self.vessels:
                if isinstance(vessel, GasVolume):
                    vessel.rewind(step, seconds)


class Trends:
    """A block's totals, its valves that may open and, while the clock drives it, its flows."""

    def __init__(self, block: Block) -> None:
        self.block = block
        states = [(one, state) for one in block.components for state in one.states]
        self.drives = [state for _, state in states if isinstance(state, Drive)]
        self.totals = vec[Trend](
            [
                Trend(one, state, None)
                for one, state in states
                if isinstance(state, Level) and state.is_total()
            ]
        )
        self.flows = vec[Trend](
            [Trend(block.components[link.source.index], None, link) for link in block.links if self.drives]
        )
        self.lines = [state for _, state in states if isinstance(state, LineContents)]
        self.openings: list[Opening] = []
        self.knows_end = False
        self.strictest = block.components[0]

    def is_driven(self) -> bool:
        return any(drive.moving for drive in self.drives)

    def _shortest(self) -> float:
        return SHORTEST_JUDGED if self.knows_end else UNDRIVEN_SHORTEST

    def note_end(self) -> None:
        """From a trial whose middle is the end of the step."""
        self.knows_end = True
        for trend in self.totals:
            trend.at_end = trend.rate()
        for trend in self.flows:
            trend.at_end = trend.rate()

    def error(self, step: Step) -> float:
        if self.block.stands or step.dt <= SHORTEST_JUDGED:
            return 0.0
        worst = 0.0
        for opening in self.openings:
            worst = max(worst, opening.closing_error(step))
        if step.dt <= self._shortest():
            return worst
        noise = LEAST_AMOUNT
        for volume in self.block.volumes:
            if volume.node.kind == CAPACITY and volume.node.in_core:
                noise += GAS_NOISE * volume.mass
        for line in self.lines:
            noise += LINE_NOISE * line.mass
        worst = self._worst(self.totals, step, noise, worst)
        return self._worst(self.flows, step, noise, worst) if self.knows_end else worst

    def _worst(self, trends: vec[Trend], step: Step, noise: float, worst: float) -> float:
        for trend in trends:
            error = trend.error(step, self.knows_end, noise)
            if error > worst:
                worst = error
                self.strictest = trend.owner
        return worst

    def _shortest_for(self, opening: Opening) -> float:
        return SHORTEST_JUDGED if opening.may_close_late() else self._shortest()

    def reach(self, seconds: float) -> float:
        for opening in self.openings:
            seconds = min(seconds, max(opening.approach(seconds), SHORTEST_JUDGED))
            seconds = min(seconds, max(opening.reach(seconds), self._shortest_for(opening)))
        return seconds

    def cut(self, step: Step) -> float:
        seconds = step.dt
        if self.block.stands:
            return seconds
        for opening in self.openings:
            shortest = self._shortest_for(opening)
            is_watched = opening.may_open_late()
            if seconds > shortest or is_watched:
                opening.measure()
                shortest = SHORTEST_JUDGED if is_watched and opening.is_overrun(step) else shortest
                seconds = min(seconds, max(opening.cut(step), shortest))
        return seconds

    def _vessels_of(self, network: Network) -> list[Volume]:
        return [volume for volume in self.block.volumes if volume.node.changes is network.changes]

    def commit(self, step: Step) -> None:
        if self.block.stands:
            return
        for trend in self.totals:
            trend.commit(step)
        for trend in self.flows:
            trend.commit(step)
        if step.instant:
            gates = [(path, network) for network in self.block.networks for path in network.gates]
            if len(gates) != len(self.openings):
                self.openings = [Opening(path, self._vessels_of(network)) for path, network in gates]
        for opening in self.openings:
            opening.commit(step)
