"""Undo and redo: each command's changes, kept as the changes that take them back."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import TYPE_CHECKING

from casea_tui.model import limits
from casea_tui.model.case import Case
from casea_tui.model.changes import Change, revert

if TYPE_CHECKING:
    from casea_tui.results.series import Run
    from casea_tui.results.solution import Solution

_states = count(1)


@dataclass(eq=False)
class OpenCase:
    """A case and what a session knows about it."""

    case: Case
    subsystem: str = ""
    state: int = field(default_factory=lambda: next(_states))  # undo brings an old state back
    saved_state: int = 0
    solution: "Solution | None" = None
    run: "Run | None" = None
    troubled: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class Step:
    """How to get back to the moment before a command."""

    line: str
    opened: OpenCase | None
    subsystem: str
    state: int
    changes: list[Change]


class History:
    def __init__(self) -> None:
        self.opened: OpenCase | None = None
        self.done: deque[Step] = deque(maxlen=limits.UNDO_STEPS)
        self.undone: deque[Step] = deque()
        self._running: Step | None = None

    def _here(self, line: str, changes: list[Change]) -> Step:
        opened = self.opened
        return Step(line, opened, opened.subsystem if opened else "", opened.state if opened else 0, changes)

    @contextmanager
    def step(self, line: str) -> Iterator[None]:
        """Makes what happens inside one step of undo, or takes it back if it raises.

        A step inside another is part of it, unless `hand_over` was called first.
        """
        if self._running:
            yield
            return
        self._running = step = self._here(line, [])
        if step.opened:
            step.opened.case.log.changes = step.changes
        try:
            yield
        except BaseException:
            if self._running is step:
                self.hand_over()
                self.go_back(step)
            raise
        if self._running is step:
            self.hand_over()
            self._keep(step)

    def hand_over(self) -> None:
        """Ends the running step unrecorded, for a command whose own commands are the steps."""
        if self._running and self._running.opened:
            self._running.opened.case.log.changes = None
        self._running = None

    def _keep(self, step: Step) -> None:
        if not step.changes and step.opened is self.opened:
            return
        self.done.append(step)
        self.undone.clear()
        if step.opened and step.changes and step.opened.state == step.state:
            step.opened.state = next(_states)
        if step.opened and step.opened is not self.opened:
            step.opened.solution = None  # a closed case does not hold on to its solver

    def mark_saved(self) -> None:
        if opened := self.opened:
            if opened.case.log.changes:
                opened.state = next(_states)
            opened.saved_state = opened.state

    def go_back(self, step: Step) -> Step:
        """Returns the step that leads forward again."""
        forward = self._here(step.line, revert(step.changes))
        self.opened = step.opened
        if step.opened:
            step.opened.subsystem, step.opened.state = step.subsystem, step.state
        return forward

    def move(self, source: deque[Step], target: deque[Step]) -> str:
        """Undoes or redoes one command, and returns its line."""
        self.hand_over()
        step = source.pop()
        target.append(self.go_back(step))
        return step.line
