"""Asks for the memory that a long loop is about to need.

A model of thousands of components outgrows the processor's caches. A loop over it would then spend most of
its time waiting for one object after another, and cost three or four times as much for each as in a small
model. Only speed depends on this module: an address that is wrong or out of date does no harm.
"""

import gc
from collections.abc import Callable, Iterable
from typing import Final, TypeVar

from librt.vecs import append, vec
from mypy_extensions import i64

from casea_tui.engine.prefetch import prefetch

LINE: Final = 64  # bytes that a cache takes in at once
LEAD: Final = 160  # lines asked for beyond those of the present turn
VECTOR: Final = 72  # bytes of a vector: its header and its first items, which are the common constituents
RECENT: Final = 1021  # lines and objects remembered while tracing, which are not asked for again
MOST_IN_A_TURN: Final = 5000  # objects
LARGE: Final = 800  # components; in a smaller model, asking costs more than it saves

Thing = TypeVar("Thing")


class Reach:
    """What one turn of a loop touches: its roots, and all that they lead to short of the types in `fence`.

    Of a type in `heads` it takes only so many bytes, and goes no further. Of a vector it takes
    `vector` bytes.
    """

    def __init__(
        self, fence: tuple[type, ...], heads: dict[type, int] | None = None, vector: int = VECTOR
    ) -> None:
        self.fence = fence
        self.heads = heads or {}
        self.vector = vector
        self.kinds: dict[type, Kind] = {}

    def kind_of(self, thing: object) -> "Kind":
        its_type = type(thing)
        kind = self.kinds.get(its_type)
        if kind is None:
            kind = self.kinds[its_type] = Kind(its_type, self)
        return kind


def is_vector(its_type: type) -> bool:
    """Whether it is the type of the object that holds a vector's items."""
    return its_type.__name__.startswith("vecbuf")


class Kind:
    def __init__(self, its_type: type, reach: Reach) -> None:
        head = next((size for base, size in reach.heads.items() if issubclass(its_type, base)), 0)
        # What is not the solver's own may be shared by the whole model, or lead to the whole program.
        is_ours = is_vector(its_type) or str(getattr(its_type, "__module__", "")).startswith("casea_")
        self.size: i64 = head or (reach.vector if is_vector(its_type) else its_type.__basicsize__)
        self.leads_on = head == 0
        self.is_fenced = head == 0 and (issubclass(its_type, reach.fence) or not is_ours or self.size == 0)


class Lookahead:
    """Call `fetch` at the start of each turn of the loop, in order from the first."""

    def __init__(self, lines: vec[i64], ends: vec[i64]) -> None:
        self.turns: i64 = len(ends)
        self.cursor: i64 = 0
        self.ends = ends  # of each turn's lines
        self.lines = lines

    def fetch(self, turn: i64) -> None:
        if turn < self.turns:
            lines = self.lines
            if turn == 0:
                self.cursor = 0
            cursor = self.cursor
            end: i64 = self.ends[turn] + LEAD
            if end > len(lines):
                end = len(lines)
            while cursor < end:
                prefetch(lines[cursor])
                cursor += 1
            self.cursor = cursor


BLIND: Final = Lookahead(vec[i64](), vec[i64]())


class Tracer:
    """Makes a Lookahead from the roots of each turn."""

    def __init__(self, reach: Reach) -> None:
        self.reach = reach
        self.lines = vec[i64]()
        self.ends = vec[i64]()
        self.recent_lines = vec[i64]([0] * RECENT)
        self.recent_things = vec[i64]([0] * RECENT)

    def turn(self, things: list[object]) -> None:
        """It adds to the list what the roots in it lead to."""
        for thing in things:
            start: i64 = id(thing)
            if _is_new(self.recent_things, start):
                kind = self.reach.kind_of(thing)
                self._add(start // LINE, (start + kind.size - 1) // LINE)
                if kind.leads_on and len(things) < MOST_IN_A_TURN:
                    for other in gc.get_referents(thing):
                        if not self.reach.kind_of(other).is_fenced:
                            things.append(other)
        self.ends = append(self.ends, len(self.lines))

    def _add(self, first: i64, last: i64) -> None:
        for line in range(first, last + 1):
            if _is_new(self.recent_lines, line):
                self.lines = append(self.lines, line * LINE)


def _is_new(recent: vec[i64], number: i64) -> bool:
    if recent[number % RECENT] == number:
        return False
    recent[number % RECENT] = number
    return True


def look_ahead(reach: Reach, things: Iterable[Thing], roots: Callable[[Thing], list[object]]) -> Lookahead:
    """For a loop over `things`."""
    tracer = Tracer(reach)
    for thing in things:
        tracer.turn(roots(thing))
    return Lookahead(tracer.lines, tracer.ends)


def pays(components: int) -> bool:
    """Whether looking ahead speeds a model of this size."""
    return components >= LARGE and prefetch(0)
