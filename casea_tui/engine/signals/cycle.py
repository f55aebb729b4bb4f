"""Paces the steps of something that switches to and fro at a guard, as a thermostat does.

A state's errors die away, but those of a switching time add up, and shift every later cycle.
"""

import math
from typing import Final

from casea_tui.engine.component import Component
from casea_tui.engine.states import Guard
from casea_tui.engine.step import Step, to_seconds

STEPS_IN_A_SPELL: Final = 24.0  # between two switches; error control alone takes three or four
NEAR_DWELL: Final = 1.01  # a spell no longer than this many dwells is timed by the clock, and cannot drift
READING_DOUBT: Final = 4e-3  # of the dead band at the usual tolerance: 4 mK in 1 K, which errors do reach
NOTABLE_SHIFT: Final = 0.2  # of the spell that follows a switch


class Cycle:
    def __init__(self) -> None:
        self.since = math.nan  # the last switch
        self.last_spell = math.inf  # s between that and the one before
        self.like_spell = math.inf  # and the spell before that, which was like the present one

    def switch(self, step: Step, guard: Guard) -> None:
        spell = step.time - self.since
        self.like_spell = self.last_spell
        self.last_spell = spell if spell > NEAR_DWELL * to_seconds(guard.dwell) else math.inf
        self.since = step.time

    def longest_step(self, step: Step) -> float:
        if self.like_spell == math.inf:
            return math.inf
        return max(self.like_spell, step.time - self.since) / STEPS_IN_A_SPELL


class Graze:
    """Says so when a reading lingers within its own error of a threshold. Whether and when the switch then
    comes, and so the phase of every later cycle, is more than the run can tell."""

    def __init__(self, owner: Component, guard: Guard) -> None:
        self.owner = owner
        self.guard = guard
        self.doubt = 0.0
        self.last_time = 0.0
        self.last_margin = math.nan
        self.near_since = math.nan  # when the reading came within `doubt` of the threshold
        self.switched_at = math.nan
        self.lingered = 0.0  # s that it had then been so near
        self.is_unsure = False

    def _note(self, time: float, margin: float) -> None:
        last, doubt = self.last_margin, self.doubt
        if margin <= doubt < last < math.inf:
            self.near_since = time - (time - self.last_time) * (doubt - margin) / (last - margin)
        if margin < -doubt:  # it waits out its dwell, so the clock times the switch
            self.near_since = math.nan
        elif 2.0 * doubt < margin < math.inf and not math.isnan(self.near_since):
            self.near_since, self.is_unsure = math.nan, True
        self.last_time, self.last_margin = time, margin

    def switch(self) -> None:
        time = self.owner.step.time
        self._note(time, self.guard.margin)
        if self.lingered > NOTABLE_SHIFT * (time - self.switched_at):
            self.is_unsure = True
        self.switched_at = time
        self.lingered = 0.0 if math.isnan(self.near_since) else time - self.near_since
        self.near_since = self.last_margin = math.nan

    def review(self, dead_band: float, reading: str) -> None:
        step = self.owner.step
        self.doubt = READING_DOUBT * step.looseness * dead_band
        if self.doubt > 0.0:
            self._note(step.time + (0.5 * step.dt if self.guard.at_end else 0.0), self.guard.margin)
        if self.is_unsure:
            self.is_unsure = False
            self.owner.warn(
                "graze",
                f"its {reading} only grazes a threshold, so the phase of its later cycles is not known: at a "
                "given moment it may be anywhere in its dead_band. Use means over several cycles, or lower "
                "CONTROL tolerance.",
            )
