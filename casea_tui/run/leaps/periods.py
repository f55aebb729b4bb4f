"""One period as it was solved: where it began and ended, what switched in it, and how near the rest came."""

import math
from array import array
from bisect import bisect_right
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from casea_tui.engine.component import Component
from casea_tui.engine.signals.faults import Limit
from casea_tui.engine.signals.following import Corner
from casea_tui.engine.signals.probes import Probe, Row
from casea_tui.engine.simulation import Simulation
from casea_tui.engine.step import Step
from casea_tui.results.series import Array
from casea_tui.run.leaps.amounts import Amounts
from casea_tui.run.leaps.samples import Samples
from casea_tui.run.leaps.snapshots import Change

NAME = "(leaps)"  # no component can have this name
SWING_SAMPLES = 32  # in a period. They size the amounts; thresholds are watched at every step
LEAST, MEAN, MOST = 1, 2, 3  # rows of a period's figures

_margin, _free_at, _end_mass, _value = map(attrgetter, ("margin", "free_at", "end_mass", "value"))


@dataclass
class Period:
    start: float
    first: Array  # the amounts at its start
    last: Array
    low: Array
    high: Array
    margins: Array  # the least of each of the watch's thresholds; NaN where there was nothing to cross
    levels: Array  # what moves each margin, in a row at its start and one at its end
    switches: tuple[int, ...]  # the thresholds that were reached, in their own order
    switch_times: Array  # from its start
    zones: tuple[Hashable, ...]  # which corners of the formulas it went between
    figures: Array  # of the values whose statistics are kept: first, least, mean, most and last
    rows: Array  # what is recorded, at its start and at each mark
    change: Change

    @property
    def gain(self) -> Array:
        return self.last - self.first

    @property
    def rise(self) -> Array:
        return rise_of(self.levels[0], self.levels[1])


def rise_of(first: Array, last: Array) -> Array:
    """NaN where there was nothing to cross."""
    with np.errstate(invalid="ignore"):
        return last - first


class Watch(Component):
    """Sees every step and instant that stands. Its thresholds are the guards, then each vessel's being
    empty and its being full, then the corners of formulas."""

    def prepare(
        self, simulation: Simulation, amounts: Amounts, probes: Sequence[Probe], period: float
    ) -> None:
        march = simulation.march
        self._amounts, self._probes, self._period = amounts, Row(list(probes)), period
        self._guards, self._vessels = list(march.guards), list(march.volumes)
        owners = dict(zip(march.states, march.state_owners, strict=True))
        self._corners = [state for state in owners if isinstance(state, Corner)]
        self.thresholds = [
            f"{guard.probe.path} reaches its LIMIT" if isinstance(guard, Limit) else f"{owner.name} switches"
            for guard, owner in zip(march.guards, march.guard_owners, strict=True)
        ]
        self.thresholds += [f"{one.owner} runs {how}" for how in ("empty", "full") for one in self._vessels]
        self.thresholds += [f"the formula of {owners[one].name} turns a corner" for one in self._corners] * 4
        self.is_on = False
        march.add_observer(self)

    def tolerances(self) -> Array:
        """How near to each threshold counts as there."""
        vessels = [2.0 * one.guard.tolerance for one in self._vessels]
        corners = [one.tolerance for one in self._corners]
        return np.array([*(guard.tolerance for guard in self._guards), *vessels * 2, *corners * 4])

    def _marks_of_switching(self) -> list[object]:
        nodes = [vessel.node for vessel in self._vessels]
        return [
            *map(_free_at, self._guards),
            *(one.can_give for one in nodes),
            *(one.can_take for one in nodes),
        ]

    def _levels(self) -> Array:
        guards = [
            -one.sign * one.probe.value() if isinstance(one, Limit) else one.margin for one in self._guards
        ]
        masses, corners = [one.mass for one in self._vessels], [one.value for one in self._corners] * 2
        return np.array(
            [*guards, *masses, *np.negative(masses), *corners, *np.negative(corners)], dtype=float
        )

    def begin(self, time: float, row: Array) -> None:
        self.is_on, self._start, self.rows = True, time, [row]
        self.first = self._low = self._high = self._amounts.read()
        self._next_sample, self.levels = time, self._levels()
        self._nearness = Samples(len(self._guards) + len(self._vessels) + len(self._corners))
        self._switching = self._marks_of_switching()
        self._switches: list[tuple[int, float]] = []
        self.values = self._read()
        self._figures = Samples(len(self.values))

    def _read(self) -> Array:
        return np.array(list(self._probes.read()), dtype=float)

    def review(self, step: Step) -> None:
        if not self.is_on:
            return
        self._figures.add(self._probes.read(), step.dt)
        values = [*map(_margin, self._guards), *map(_end_mass, self._vessels), *map(_value, self._corners)]
        self._nearness.add(array("d", values), step.dt)
        if step.instant and (marks := self._marks_of_switching()) != self._switching:
            changed = (place for place, mark in enumerate(marks) if mark != self._switching[place])
            self._switches += [(place, step.time - self._start) for place in changed]
            self._switching = marks
        if step.time >= self._next_sample:
            self._next_sample = step.time + self._period / SWING_SAMPLES
            self._note_amounts()

    def _note_amounts(self) -> Array:
        amounts = self._amounts.read()
        self._low, self._high = np.minimum(self._low, amounts), np.maximum(self._high, amounts)
        return amounts

    def _corner_margins(self, ends: list[float]) -> tuple[list[float], tuple[Hashable, ...]]:
        """From the least and then the most of each value to the corner below it, and to the one above."""
        below, above, zones = [], [], []
        for corner, value in zip(self._corners * 2, ends, strict=True):
            edges = [-math.inf, *corner.edges, math.inf]
            zone = min(bisect_right(edges, value + corner.tolerance), len(edges) - 1)
            below.append(value - edges[zone - 1])
            above.append(edges[zone] - value)
            zones.append(zone)
        return below + above, tuple(zones)

    def end(self, change: Change) -> Period:
        last, values, (least, _, most) = self._note_amounts(), self._read(), self._nearness.figures()
        guards, count = len(self._guards), len(self._guards) + len(self._vessels)
        corners, zones = self._corner_margins([*least[count:].tolist(), *most[count:].tolist()])
        empty = least[guards:count] - [one.heel for one in self._vessels]
        full = [one.brim for one in self._vessels] - most[guards:count]
        margins = np.array([*least[:guards], *empty, *full, *corners], dtype=float)
        switches, figures = sorted(self._switches), [self.values, *self._figures.figures(values), values]
        return Period(
            self._start, self.first, last, self._low, self._high,
            np.where(np.isfinite(margins), margins, math.nan), np.array([self.levels, self._levels()]),
            tuple(place for place, _ in switches), np.array([time for _, time in switches], dtype=float),
            zones, np.array(figures), np.array(self.rows), change,
        )  # fmt: skip
