"""The periods that were solved, kept by kind. Those of a kind switch alike, and may be blended."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from casea_tui.run.leaps.forecast import switch_tolerances
from casea_tui.run.leaps.periods import Period
from casea_tui.run.leaps.projection import Stretch
from casea_tui.run.leaps.snapshots import Place, Snapshot, standing_counts

FEWEST_SOLVED = 3  # of a kind, before any is blended: two give a slope, and the third shows whether it holds
MOST_SOLVED = 24
MOST_NUMBERS = 4_000_000  # in the rows of one kind, so that very short steps do not fill the memory
MOST_LEAPS = 12
MOST_KINDS = 16
SHORTEST_LEAP = 2  # periods; one saves less than saving and restoring the state may cost
FIRST_REACH = 6
LONGEST_LEAP = 1024
GROWTH = 4.0  # from one leap to the next, at most,
WARY_GROWTH = 1.5  # and just after one was taken back; it recovers by this factor with each that stands
CLEAR = 0.5  # an error below this shows that whatever spoilt the last leap has passed
RETRY = 0.7  # of the length that the error of a leap that was taken back would just allow
DEEPEST_CUT = 0.2


@dataclass
class Kind:
    situation: Hashable  # the switches, faults and timers as they stand at the start and the end of each
    pattern: Hashable  # what happens in each
    counts: frozenset[tuple[Place, int]]
    periods: list[Period] = field(default_factory=list)
    leaps: list[Stretch] = field(default_factory=list)  # each with its landing
    repeats: bool = False  # two have come one after the other, which those of a rare event do not
    reach: int = FIRST_REACH  # the most periods that error control allows a leap
    longest: int = 0  # that has stood, halved by each that has not since
    growth: float = GROWTH

    def learn(self, periods: int, error: float) -> None:
        """From the error of a leap. Much of a small one is noise, which says nothing against a longer one."""
        if error <= 1.0:
            self.longest = max(self.longest, periods)
            # An error grows as the square of the length, so even a wary run may go on by its root.
            growth = min(max(self.growth, 1.0 / math.sqrt(error + 1e-6)), GROWTH)
            grown = math.ceil(periods * min(1.0 / (error + 1e-6) ** 2, growth))
            self.growth = min(WARY_GROWTH * self.growth, GROWTH)
            reach = max(grown, self.reach, self.longest if error < CLEAR else 0)
        else:
            self.longest, self.growth = self.longest // 2, WARY_GROWTH
            reach = int(periods * max(RETRY / math.sqrt(error), DEEPEST_CUT))
        self.reach = max(min(reach, LONGEST_LEAP), SHORTEST_LEAP)

    def put_last(self, period: Period) -> None:
        """The last stands for the present, which a landing that was taken back does not."""
        self.periods = [*(one for one in self.periods if one is not period), period]

    def add_leap(self, leap: Stretch) -> None:
        self.leaps = [*self.leaps, leap][-MOST_LEAPS:]

    def alike(self, length: float) -> list[Period]:
        """Those that switch when the latest does."""
        latest = self.periods[-1]
        allowed = switch_tolerances(latest, length)
        return [
            one for one in self.periods if (np.abs(one.switch_times - latest.switch_times) <= allowed).all()
        ]


def pattern_of(period: Period) -> Hashable:
    return period.switches, period.zones, period.change.counts, frozenset(period.change.warnings)


class Library:
    def __init__(self) -> None:
        self._kinds: list[Kind] = []  # the most recent last

    def add(self, period: Period, situation: Hashable, end: Snapshot, before: Kind | None) -> Kind:
        """`before` is the kind of the period just before it."""
        new = Kind(situation, pattern_of(period), standing_counts(end, period.change.counts))
        same = (one for one in self._kinds if (one.pattern, one.counts) == (new.pattern, new.counts))
        kind = next((one for one in same if one.situation == situation), new)
        kind.repeats = kind.repeats or kind is before
        room = max(min(MOST_NUMBERS // max(period.rows.size, 1), MOST_SOLVED), FEWEST_SOLVED)
        kind.periods = [*kind.periods, period][-room:]
        others = [one for one in self._kinds if one is not kind]
        if len(others) >= MOST_KINDS:
            dropped = min(others, key=lambda one: one.repeats)
            others = [one for one in others if one is not dropped]
        self._kinds = [*others, kind]
        return kind

    def kind_from(self, situation: Hashable, start: Snapshot) -> Kind | None:
        """The latest that has been seen to repeat from such a start."""
        for kind in reversed(self._kinds):
            is_like = kind.repeats and kind.situation == situation
            if is_like and kind.counts == standing_counts(start, kind.periods[-1].change.counts):
                return kind
        return None
