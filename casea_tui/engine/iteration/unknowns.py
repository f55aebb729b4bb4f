"""Values that a sweep needs before it can work them out, and what moves them towards agreement."""

import math
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.engine.step import Step
from casea_tui.physics.stream import Stream

FURTHEST_PREDICTION: Final = 4.0  # in lengths of the last step: a trend says little beyond that
# Sweeps, after which what an accelerator has learnt is more likely stale than useful.
RESTART_EVERY: Final = 25


class Unknown:
    """A sweep reads `value` and writes `target`; the two must agree within `tolerance`."""

    def __init__(self, owner: str, what: str, value: float, scale: float, tolerance: float) -> None:
        self.owner = owner
        self.what = what
        self.value = value
        self.target = value
        self.scale = scale  # a change of this size counts as much as one of any other unknown's scale
        self.tolerance = tolerance
        self.relax = 1.0  # the share of the residual to take when nothing better is known
        self.span = 1.0  # the target's sensitivity to other unknowns is in proportion to this
        self.lowest = -math.inf
        self.highest = math.inf
        self.thermal = False
        self.last = value
        self.change = 0.0
        self.change_time = 1.0

    def move(self, value: float) -> None:
        self.value = self.lowest if value < self.lowest else self.highest if value > self.highest else value

    def predict(self, step: Step) -> None:
        """On a straight line. A curve spares 4 % of the sweeps, but more guesses then pass as they are, at
        the edge of their tolerance, and the flow from a vessel is five times as noisy."""
        self.move(self.last + self.change * min(step.gap / self.change_time, FURTHEST_PREDICTION))

    def remember(self, step: Step) -> None:
        self.change = 0.0 if step.instant else self.value - self.last
        self.change_time = 1.0 if step.instant else step.gap
        self.last = self.value


class Tally(Unknown):
    """A sum over components, which is made once the sweep has passed them all."""

    def add_up(self, step: Step) -> None:
        """Sets `target`."""


def guess_composition(stream: Stream, fractions: vec[Unknown], present: vec[i64]) -> None:
    """Gives a mixture the present values of its unknown fractions, scaled to add up to one."""
    if len(present) > 1:
        total = 0.0
        for i in present:
            total += fractions[i].value
        if total > 0.0:
            for i in present:
                stream.x[i] = fractions[i].value / total
            stream.blend()


class Accelerator:
    """Plain substitution. Subclasses learn how the targets answer the values, and keep that between steps."""

    def __init__(self, unknowns: list[Unknown]) -> None:
        self.unknowns = vec[Unknown](unknowns)
        self.size: i64 = len(unknowns)
        self.moves: i64 = 0

    def begin(self, step: Step) -> None:
        """The next sweep is of another problem than the last, so nothing follows from comparing them."""
        self.moves = 0

    def is_stale(self, iteration: i64) -> bool:
        """Asked before each move: whether what it has learnt is no longer good enough."""
        return iteration % RESTART_EVERY == RESTART_EVERY - 1

    def forget(self) -> None:
        pass

    def move(self, damping: float) -> None:
        """Gives every unknown its next value, from the targets of the sweep just made."""
        for unknown in self.unknowns:
            unknown.move(unknown.value + damping * unknown.relax * (unknown.target - unknown.value))
