"""How OPS logic, faults and studies take part in a run."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from casea_tui.engine.signals.probes import Probe
from casea_tui.engine.simulation import Simulation
from casea_tui.model import records
from casea_tui.model.case import Case
from casea_tui.results.solution import Solution

STEPS_BETWEEN_LOOKS = 10  # of the solver's own, between looks at the clock and for a cancellation


class Condition(NamedTuple):
    """Something that holds for a while, with the events that begin and end it (see `results.events`)."""

    kind: str
    component: str
    text: str
    end_kind: str = ""
    end_text: str = ""


class Tallied(Protocol):
    """Statistics of a value, all in its own attributes."""

    def add_span(self, start: float, end: float, least: float, mean: float, most: float) -> None: ...


class Running:
    """A run under way, as those who take part in it see it."""

    def __init__(self, case: Case, simulation: Simulation, say: Callable[[str], None] | None) -> None:
        self.case = case
        self.simulation = simulation
        self.solution = Solution(case, simulation)
        self.say = say or (lambda text: None)
        control = records.all_values(case, case.record("CONTROL"))
        self.start: float = control["start"]
        self.end: float = control["end"]
        self.step: float = control["step"]
        self.output_interval: float = control["output_interval"]
        self.time: float = self.start  # of the last step or output reached
        self.step_began: float = self.start
        self.resumed_at = -math.inf  # the time of the saved state that it goes on from
        self.resumed_state: dict[str, Any] = {}
        self.is_replay = False  # a part of a run is being solved again, to be read
        self.remarks: list[str] = []  # for the user, on the state that it started from
        self._ended = False

    def stop(self) -> None:
        """Ends the run after the present step, as if its end had been reached."""
        self._ended = True

    def look_up(self) -> None:
        """Call it now and then in a long search. It raises if the user has cancelled."""

    def next_stop(self) -> float:
        """The next time that must be solved, and not leapt over."""
        return self.end

    def holding(self) -> list[Condition]:
        """The conditions in force, if the run notes its events."""
        return []

    def settle(self) -> None:
        """Solves the present instant, if an input has changed since it was last solved."""
        if self.simulation.step.disturbed:
            self.simulation.start()


class Extension:
    """Something that takes part in a run. Override what you need; the OPS block of each is in brackets."""

    def prepare(self, runner: Running) -> None:
        """[0] The simulation is built but has no initial conditions: inputs may be set, components added."""

    def begin(self, runner: Running) -> None:
        """[1] The initial conditions are set; the first instant is not solved yet."""

    def resume(self, runner: Running) -> None:
        """After `begin`, a saved state has taken the place of the initial conditions."""

    def before_step(self, runner: Running) -> None:
        """[2]"""

    def after_step(self, runner: Running) -> None:
        """[4] Also once at the start, when the first instant is solved."""

    def at_output(self, runner: Running) -> None:
        """[5] At each output interval, and at the end."""

    def conditions(self) -> Iterable[Condition]:
        """Those of its own that hold at the instant just solved."""
        return ()

    def noted(self, runner: Running) -> Sequence[float]:
        """The values that it notes after each step, if any. A leap calls `note` in place of `after_step`."""
        return ()

    def note(self, time: float, values: Sequence[float]) -> None:
        """Of a step that was leapt over."""

    def tallied(self, runner: Running) -> Iterable[tuple[Probe, Tallied]]:
        """What it samples at each of the solver's steps. It is told of each leap."""
        return ()

    def finish(self, runner: Running) -> None:
        """[6] Also after a run that stopped early; `runner.solution.stopped` then says why."""
