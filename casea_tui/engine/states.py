"""States that the march integrates for a component, and the thresholds at which it cuts a step."""

import math
from bisect import bisect_left, bisect_right
from typing import Final

from mypy_extensions import mypyc_attr

from casea_tui.engine.step import NEVER, Step, to_seconds, to_ticks

RELATIVE_ERROR: Final = 2e-3
TEMPERATURE_ERROR: Final = 0.04  # K
ARRIVAL_TIME: Final = 600.0  # s: an amount that is building up is judged by what this long will bring
FINEST_CUT: Final = 20_000_000  # ticks; within this of a threshold, a margin is mostly the iteration's noise
# Below this many time constants in a step, the exponential forms lose their digits.
SERIES_LIMIT: Final = 0.01
MOST_REFUTED: Final = 3  # such cuts in a row may find a crossing that the instant after them denies
LEAST_SHARE: Final = 0.05  # of the linear estimate of a crossing, so that two tries cannot stall the search
NEAR_END: Final = 0.99  # of a step: a corner later than this is not worth a second try
SHORTEST_BEND: Final = 0.05  # s: a corner nearer than this to the start of a step is not worth a cut


@mypyc_attr(allow_interpreted_subclasses=True)
class State:
    """Anything carried from step to step. A trial leaves the start of the step as it was."""

    def error(self, step: Step) -> float:
        """The trial's error as a share of what is allowed, growing as the square of the step."""
        return 0.0

    def commit(self, step: Step) -> None:
        """Makes the trial's end the next start. After an event it is called for the instant too."""


class Level(State):
    """A quantity with dy/dt = source − decay × y. `middle` is its value at the time being solved."""

    def __init__(self, floor: float) -> None:
        self.floor = floor  # an error of this size never matters
        self.value = 0.0
        self.middle = 0.0
        self.end = 0.0
        self.rate = 0.0
        self.last_middle = 0.0
        self.last_rate = 0.0
        self.settles = False  # STEADY solves for it, as for any level that decays; else it is held

    def reset(self, value: float) -> None:
        self.value = self.middle = self.end = self.last_middle = value

    def is_total(self) -> bool:
        return self.floor == math.inf

    def expected(self, step: Step) -> float:
        """An estimate of `middle` that needs no trial, for a rate that depends weakly on the level."""
        return self.value + 0.5 * step.dt * self.last_rate

    def advance(self, step: Step, source: float, decay: float = 0.0) -> float:
        weight = step.weight if decay * step.dt < 1.0 else 1.0 - (1.0 - step.weight) / (decay * step.dt)
        span = weight * step.dt
        base = weight * self.value + (1.0 - weight) * self.last_middle
        self.middle = (base + span * source) / (1.0 + span * decay)
        self.rate = source - decay * self.middle
        self.settles = self.settles or decay > 0.0
        self.end = self.value + step.dt * self.rate
        return self.middle

    def error(self, step: Step) -> float:
        return step.truncation(self.rate - self.last_rate) / (RELATIVE_ERROR * abs(self.end) + self.floor)

    def commit(self, step: Step) -> None:
        self.value = self.end
        self.last_middle = self.middle
        self.last_rate = self.rate


class StoredHeat(Level):
    """The energy of a material that melts. STEADY solves for it, unless it has no end."""

    def __init__(self, floor: float, melting_point: float, solid_capacity: float) -> None:
        super().__init__(floor)
        self.melting_point = melting_point  # the energy is 0 for the solid there
        self.solid_capacity = solid_capacity  # J/K
        self.settles = True


class ThermalMass(State):
    """capacity × dT/dt = source − conductance × T, integrated exactly for a source that ramps."""

    def __init__(self) -> None:
        self.capacity = 0.0
        self.temperature = 0.0  # at the start of the step
        self.mean = 0.0  # over the step: heat flows worked out from it add up to the heat stored
        self.end = 0.0
        self.source = 0.0
        self.conductance = 0.0
        self.ramp = 0.0
        self.reach = 0.0
        self.last_source = 0.0
        self.last_conductance = 0.0
        self.last_ramp = 0.0

    def reset(self, capacity: float, temperature: float) -> None:
        self.capacity = capacity
        self.temperature = self.mean = self.end = temperature

    def advance(self, step: Step, source: float, conductance: float) -> float:
        """Returns the mean temperature. `source` is the heat input plus each G × its temperature."""
        start = self.temperature
        self.source = source
        self.conductance = conductance
        self.ramp = 0.0
        if self.capacity <= 0.0:
            self.mean = self.end = source / conductance if conductance > 0.0 else start
        elif step.instant:
            self.mean = self.end = start
        else:
            dt = step.dt
            rate = (source - conductance * start) / self.capacity
            last_rate = (self.last_source - self.last_conductance * start) / self.capacity
            self.ramp = (rate - last_rate) / step.gap
            z = conductance * dt / self.capacity
            if z < SERIES_LIMIT:
                second = 0.5 - z * (1.0 / 6.0 - z * (1.0 / 24.0 - z / 120.0))
                first = 1.0 - z * second
                lag = 1.0 / 12.0 - z / 24.0
            else:
                first = (1.0 - math.exp(-z)) / z
                second = (1.0 - first) / z
                lag = (second - 0.5 * first) / z
            self.reach = dt * first
            self.end = start + dt * (rate * first + self.ramp * dt * lag * z)
            self.mean = start + dt * (rate * second - self.ramp * dt * lag)
        return self.mean

    def surprise(self, step: Step) -> float:
        """How far the end is moved by the source not keeping to its ramp."""
        return 0.5 * abs(self.ramp - self.last_ramp) * step.gap * self.reach

    def error(self, step: Step) -> float:
        return self.surprise(step) / (TEMPERATURE_ERROR * step.looseness)

    def commit(self, step: Step) -> None:
        self.temperature = self.end
        self.last_source = self.source
        self.last_conductance = self.conductance
        self.last_ramp = self.ramp


class Guard(State):
    """A threshold. Its owner sets `margin` in every trial; the step is cut where that falls to zero.

    The margin is that at the time being solved, or with `at_end` that at the end of the step.
    Set it to infinity when there is nothing to cross.
    """

    def __init__(self, tolerance: float, dwell: float, at_end: bool) -> None:
        self.tolerance = tolerance  # how near to zero counts as there
        self.dwell = max(to_ticks(dwell), 1)  # the least time between two trips
        self.at_end = at_end
        self.margin = math.inf
        self.last_margin = math.inf
        self.start_margin = math.inf
        self.slope = 0.0
        self.free_at = -NEVER
        self.reached = False
        self.refuted = 0  # how many of the finest steps in a row have ended past it
        self.tried_at = -NEVER
        self.tried_dt = 0.0
        self.tried_end = 0.0

    def _end_margin(self, step: Step) -> float:
        if self.at_end or step.instant or math.isinf(self.margin) or math.isinf(self.last_margin):
            return self.margin
        return self.margin + (self.margin - self.last_margin) * 0.5 * step.dt / step.gap

    def cut(self, step: Step, ticks: int) -> int:
        """The length that the step just tried should have had."""
        end = self._end_margin(step)
        if end >= -self.tolerance:
            return ticks
        start = max(self.start_margin, 0.0)
        share = 0.5 if math.isinf(start) else start / (start - end)
        if self.tried_at == step.now and self.tried_dt > step.dt and self.tried_end < end:
            # Two tries that both went too far point to the crossing better than the start does.
            share = min(share, 1.0 - end / (self.tried_end - end) * (self.tried_dt / step.dt - 1.0))
            share = max(share, LEAST_SHARE * start / (start - end) if start < math.inf else LEAST_SHARE)
        self.tried_at = step.now
        self.tried_dt = step.dt
        self.tried_end = end
        least = 1 if self.at_end else FINEST_CUT
        return min(ticks, max(max(int(share * float(ticks)), self.free_at - step.now), least))

    def expected_crossing(self, now: int) -> float:
        """Seconds until the crossing, if the present trend holds."""
        if self.start_margin < -self.tolerance and self.free_at - now > FINEST_CUT:
            return to_seconds(self.free_at - now + 1000)  # it may be back again by the end of a longer step
        if self.slope >= 0.0:
            return math.inf
        return max(max(self.start_margin / -self.slope, to_seconds(self.free_at - now)), 1e-3)

    def commit(self, step: Step) -> None:
        end = self._end_margin(step)
        moving = not (step.instant or math.isinf(end) or math.isinf(self.start_margin))
        self.slope = (end - self.start_margin) / step.dt if moving else 0.0
        self.reached = not step.instant and (end < 0.0 or (end <= self.tolerance and self.slope < 0.0))
        if not step.instant:
            is_past = self.reached and step.dt <= to_seconds(FINEST_CUT) and step.now >= self.free_at
            self.refuted = self.refuted + 1 if is_past else 0
        self.start_margin = end
        self.last_margin = self.margin

    def trips(self, now: int) -> bool:
        """Whether the owner must switch, judged from a solved instant."""
        if self.reached and self.refuted >= MOST_REFUTED and now >= self.free_at:
            return self.margin < math.inf  # what is left of it is less than the iteration can resolve
        return now >= self.free_at and self.margin < (self.tolerance if self.reached else 0.0)


class Bend(State):
    """Corners of a continuous law. Its owner sets `value` in every trial, or NaN if there is no corner.

    A step ends where the value reaches one of `edges`. Nothing switches, so that is no event.
    """

    def __init__(self, edges: list[float]) -> None:
        self.edges = edges  # rising
        self.tolerance = 0.0  # how near to an edge counts as on it
        self.value = math.nan
        self.last = math.nan
        self.start = math.nan
        self.slope = 0.0

    def _until_edge(self, slope: float, seconds: float) -> float:
        start, edges = self.start, self.edges
        if not abs(slope) * seconds > 2.0 * self.tolerance or math.isnan(start):
            return seconds
        if slope > 0.0:
            index = bisect_right(edges, start + self.tolerance)
        else:
            index = bisect_left(edges, start - self.tolerance) - 1
        if index < 0 or index == len(edges):
            return seconds
        until = max((edges[index] - start) / slope, SHORTEST_BEND)
        return until if until + self.tolerance / abs(slope) < seconds else seconds

    def _end(self, step: Step) -> float:
        if step.instant or math.isnan(self.last):
            return self.value
        return self.value + (self.value - self.last) * 0.5 * step.dt / step.gap

    def reach(self, seconds: float) -> float:
        """How much of the next step lies before an edge, if the present trend holds."""
        return self._until_edge(self.slope, seconds)

    def cut(self, step: Step) -> float:
        """The length that the step just tried should have had."""
        until = self._until_edge((self._end(step) - self.start) / step.dt, step.dt)
        return until if until < NEAR_END * step.dt else step.dt

    def commit(self, step: Step) -> None:
        self.start = self._end(step)
        self.slope = 0.0 if step.instant else (self.value - self.last) / step.gap
        self.last = self.value


class Drive(State):
    """Something that moves an input with the clock, between events as well as at them."""

    def __init__(self) -> None:
        self.moving = False  # the march then looks at the end of each step as well as at its middle

    def reach(self, now: float, seconds: float) -> float:
        """How much of the next step may be taken without passing over a part of its course."""
        return seconds

    def next_event(self, step: Step) -> int:
        """The tick at which it next jumps. Asked once a step or an event is committed."""
        return NEVER
