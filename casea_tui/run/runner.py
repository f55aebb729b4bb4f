"""A run of a case, in the phases of the manual's figure 6. It writes no file unless told to.

outcome = solve(case)
outcome.require().get("H1.heat")    # SI
outcome.run.series("H1.heat")
"""

import math
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from time import monotonic

from casea_tui.engine.diagnostics import Notice, hours
from casea_tui.engine.step import to_ticks
from casea_tui.model import check, lowering, records
from casea_tui.model.case import Case
from casea_tui.model.errors import CaseError
from casea_tui.model.garbage import collector_paused
from casea_tui.model.parts import PlotSet
from casea_tui.results.series import Run
from casea_tui.results.solution import Solution
from casea_tui.run import recording
from casea_tui.run.chronicle import NAME, Chronicle
from casea_tui.run.extension import STEPS_BETWEEN_LOOKS, Condition, Extension, Running
from casea_tui.run.failures import RunError, explained
from casea_tui.run.leaps.leaper import Leaper
from casea_tui.run.ops.logic import OpsLogic
from casea_tui.run.states.keeper import Keeper, State
from casea_tui.run.states.legs import SAME_MOMENT, Checkpoints, Leg, Origin
from casea_tui.run.user_types.inspector import TypeInspector

Progress = Callable[[float, Callable[[], Run]], bool]  # the share done, the series so far; False cancels

PROGRESS_SECONDS = 0.1


_PHASES = {0: "prepare", 1: "begin", 2: "before_step", 4: "after_step", 5: "at_output", 6: "finish"}


def _kept(value: object) -> object:
    """An input, safe from a restore, which refills a component's fluid or schedule in place."""
    return value.copy() if isinstance(value, (dict, list)) else value


class Interrupted(RunError):
    """The user cancelled the run, by Ctrl-C if `by_signal`."""

    by_signal = False


@dataclass
class Outcome:
    """What a run left. After an error these are the results so far; None if no instant was solved."""

    solution: Solution | None = None
    run: Run | None = None
    error: CaseError | None = None
    notices: list[Notice] = field(default_factory=list)

    def require(self) -> Solution:
        """The solution of a run that reached its end; otherwise raises what stopped it."""
        if self.error is not None:
            raise self.error
        assert self.solution is not None
        return self.solution


class Runner(Running):
    """One run. Making it checks and lowers the case, and raises CaseError if that cannot be done.

    `record` replaces the case's plot sets. `file` is where the series go; None keeps them in memory.
    The case's OPS logic always takes part; `say` receives what it prints.

    A `leg` says where it starts and ends, if not as CONTROL does, and lets its `state` be read. With
    `keeps_states`, its results hold saved states, after what the run `earlier` holds up to the leg's origin.
    """

    _chronicle: Chronicle  # of a run that has a leg, once it has begun

    @collector_paused()
    def __init__(
        self,
        case: Case,
        extensions: Sequence[Extension] = (),
        *,
        record: Sequence[str] | None = None,
        file: Path | None = None,
        progress: Progress | None = None,
        say: Callable[[str], None] | None = None,
        test_temperature: bool = True,
        test_pressure: bool = True,
        leg: Leg | None = None,
        keeps_states: bool = False,
        earlier: Run | None = None,
    ) -> None:
        if faults := check.find_faults(case):
            raise check.ModelFaults(faults)
        try:
            simulation = lowering.lower(case, test_temperature, test_pressure)
        except Exception as error:
            raise explained(error, case, records.all_values(case, case.record("CONTROL"))["start"]) from None
        super().__init__(case, simulation, say)
        self._logic = OpsLogic(case) if case.ops_file else None
        self.extensions: list[Extension] = [*filter(None, [self._logic]), TypeInspector(), *extensions]
        self.halt = math.inf  # it breaks off there, amid a step if need be, as if it were to go on
        self._leg, self._keeps_states, self._earlier = leg, keeps_states, earlier
        self._origin = leg.origin if leg else None
        self._edits: dict[str, dict[str, object]] = {}
        self._keeper: Keeper | None = None
        self._checkpoints: Checkpoints | None = None
        self._leaper: Leaper | None = None
        if leg is not None:
            self._follow(leg)
        chosen = None if record is None else [PlotSet(1, "MAIN", tuple(record), recording.EVERY_STEP)]
        self._sets = chosen or (leg and leg.sets) or recording.plot_sets(case)
        self._file = file
        self._progress = progress
        self._recorder: recording.Recorder | None = None
        self._hooks = {
            block: [
                getattr(one, name)
                for one in self.extensions
                if getattr(type(one), name) is not getattr(Extension, name)
            ]
            for block, name in _PHASES.items()
        }
        self._next_look = monotonic() + PROGRESS_SECONDS
        self._began = self._signalled = self._amid_step = False

    def _follow(self, leg: Leg) -> None:
        """A model that goes on from a state is built as it was at the start of its run."""
        simulation = self.simulation
        self.end = self.end if math.isnan(leg.end) else leg.end
        if leg.origin is None:
            return
        self.start = self.time = self.solution.start = simulation.step.settings.start = leg.start
        simulation.step.now = to_ticks(leg.start)
        simulation.step.span(0)
        self.resumed_at, self.resumed_state = leg.origin.time, leg.origin.state
        for owner, names in leg.origin.edited.items():
            holder = simulation.components.get(owner)
            self._edits[owner] = {name: _kept(getattr(holder, name)) if holder else None for name in names}
        for path, text in leg.origin.first.items():
            owner, _, name = path.rpartition(".")
            record = records.edited(self.case, self.case.record(owner), [(name, text)])
            setattr(simulation.components[owner], name, records.value(self.case, record, name))
        if self._logic is not None:
            self._logic.has_begun = leg.origin.state.get("ops") is not None

    def run(self) -> Outcome:
        """Never raises for a fault of the model: see `Outcome.error`."""
        outcome = Outcome()
        try:
            with self._catching_ctrl_c():
                self._march()
        except BrokenPipeError:
            raise
        except (Exception, KeyboardInterrupt) as error:
            outcome.error = self._explained(error)
            self.solution.stopped = str(outcome.error)
            self.solution.has_state = isinstance(error, Exception) and self._began and self._recover()
        self._wrap_up(outcome)
        return outcome

    def _explained(self, error: BaseException) -> CaseError:
        if isinstance(error, Exception):
            return explained(error, self.case, self.simulation.step.time)
        return self._interruption(by_signal=True)

    def _interruption(self, by_signal: bool) -> Interrupted:
        error = Interrupted(f"Interrupted at {hours(self.simulation.time())} of {hours(self.end)}.")
        error.by_signal = by_signal
        return error

    def _phase(self, block: int) -> None:
        for hook in self._hooks[block]:
            hook(self)
        if self._recorder is not None and self._recorder.wants(block):
            self.settle()
            self._recorder.record(block, self.time)

    def _march(self) -> None:
        self._phase(0)
        with collector_paused():
            self.simulation.initialise()
            if self._leg is not None:
                self._keeper = Keeper(self.case, self.simulation, self._logic.module if self._logic else None)
            recorder = recording.Recorder(self.solution, self._sets, self._file, self._keeps_states)
            self._recorder = recorder
        if self._keeps_states and self._leg is not None:
            self._leg.sets, self._leg.start, self._leg.end = list(self._sets), self.start, self.end
            self._checkpoints = Checkpoints(recorder.writer, self._leg, self._earlier)
        if self._origin is None:
            self._begin(recorder)
        else:
            self._resume(recorder, self._origin)
        if self._leg is not None and self._leg.leap and self._keeper is not None and self._goes_on():
            parts = self._keeper, recorder, self._chronicle, self._checkpoints
            self._leaper = Leaper(self, self._leg.leap, self.extensions, *parts)
            self._leaper.visit()
        self._take_steps()

    def _begin(self, recorder: recording.Recorder) -> None:
        if recorder.wants(0):  # nothing has a value before the initial conditions, so these follow them
            self.settle()
            recorder.record(0, self.time)
        self._phase(1)
        self._watch([])
        if self.end > self.start:
            self._begin_step()
        self.settle()
        self._began = True
        self._phase(4)
        if not math.isnan(self.output_interval) and self.end > self.start:
            self._phase(5)

    def _resume(self, recorder: recording.Recorder, origin: Origin) -> None:
        assert self._keeper is not None
        for hook in self._hooks[1]:
            hook(self)
        self.remarks = self._keeper.restore(origin.state, self._edits)
        self.time = origin.time
        self.step_began, self._amid_step = float(origin.state["step_began"]), bool(origin.state["amid_step"])
        self._watch([Condition(*one) for one in origin.state["conditions"]])
        if origin.jumps:
            self.simulation.step.log.event("", "edit", origin.description(self.case), self.time)
        for extension in self.extensions:
            extension.resume(self)
        self.settle()
        self._began = True
        if origin.jumps:
            recorder.record(recording.EVERY_STEP, self.time)
        if not self._amid_step and self._goes_on():
            self._begin_step()

    def _watch(self, holding: list[Condition]) -> None:
        if self._leg is not None:
            self._chronicle = chronicle = Chronicle(NAME, self.simulation.table, self.simulation.step)
            chronicle.watch(self.simulation, self.extensions, self.step)
            chronicle.holding = holding
            if self._origin is not None:  # the earlier run has these
                chronicle.take_events()

    def _begin_step(self) -> None:
        self._phase(2)
        self._amid_step = True

    def _goes_on(self) -> bool:
        return self.time < min(self.end, self.halt - SAME_MOMENT)

    def next_stop(self) -> float:
        return min(self.end, self.halt)

    def _first_after(self, time: float, interval: float) -> int:
        return math.floor((time - self.start) / interval) + 1

    def _take_steps(self) -> None:
        interval, leaper = (
            math.inf if math.isnan(self.output_interval) else self.output_interval,
            self._leaper,
        )
        steps, outputs = (self._first_after(self.time + SAME_MOMENT, one) for one in (self.step, interval))
        while self._goes_on() and not self._ended:
            next_step, next_output = self.start + steps * self.step, self.start + outputs * interval
            target = min(next_step, next_output)
            if leaper is not None and leaper.next_mark < target - SAME_MOMENT:
                target = leaper.next_mark
            if is_last := target >= self.end - SAME_MOMENT:
                target = self.end
            if self.halt < target - SAME_MOMENT:
                self._advance(self.halt)
                return
            self._advance(target)
            if is_step := is_last or next_step <= target + SAME_MOMENT:
                steps += 1
                self._phase(4)
                self.step_began, self._amid_step = self.time, False
            if is_last or self._ended:
                break
            if next_output <= target + SAME_MOMENT:
                outputs += 1
                self._phase(5)
            self._offer_checkpoint()
            if not self._goes_on():
                return
            if is_step:
                self._begin_step()
            if leaper is not None and leaper.visit():
                steps, outputs = (
                    self._first_after(self.time - SAME_MOMENT, one) for one in (self.step, interval)
                )
                self.step_began = self.start + (steps - 1) * self.step
        if self._ended or self.halt >= self.end - SAME_MOMENT:
            self._phase(5)

    def _advance(self, target: float) -> None:
        while True:
            self.look_up()
            if self.simulation.advance(target, STEPS_BETWEEN_LOOKS):
                self.time = target
                return
            if self.simulation.time() < target - SAME_MOMENT:
                self._offer_checkpoint()

    def _offer_checkpoint(self) -> None:
        if self._checkpoints is not None and self._checkpoints.is_due(self.simulation.march):
            self._checkpoints.keep(self.state(), self._chronicle.take_events())

    def holding(self) -> list[Condition]:
        return self._chronicle.holding if self._leg is not None else []

    def state(self) -> State:
        """Where a run that was given a `leg` has got to."""
        assert self._keeper is not None
        place = {"step_began": self.step_began, "amid_step": self._amid_step}
        return self._keeper.save() | place | {"conditions": self._chronicle.holding}

    def look_up(self) -> None:
        if self._signalled:
            raise self._interruption(by_signal=True)
        if monotonic() < self._next_look:
            return
        if self._progress is not None and self._recorder is not None:
            first = max(self.start, self.resumed_at)
            share = (self.simulation.time() - first) / max(min(self.end, self.halt) - first, SAME_MOMENT)
            if not self._progress(min(share, 0.999), self._recorder.writer.snapshot):
                raise self._interruption(by_signal=False)
        self._next_look = monotonic() + PROGRESS_SECONDS

    @contextmanager
    def _catching_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl-C waits for the step to end, so that the ledger is whole; a second does not."""

        def note(number: int, frame: object) -> None:
            if self._signalled:
                raise KeyboardInterrupt
            self._signalled = True

        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, note)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _recover(self) -> bool:
        """Solves again the last moment that stood, so that no value is read from a trial that failed."""
        march = self.simulation.march
        unconverged = march.unconverged_steps
        try:
            self.simulation.start()
            self.time = self.simulation.time()
        except Exception:
            return False
        finally:
            march.unconverged_steps = unconverged
        return True

    def _keep_last(self, checkpoints: Checkpoints) -> None:
        if stopped := self.solution.stopped:
            self.simulation.step.log.event("", "stop", stopped, self.simulation.time())
        checkpoints.keep(self.state() if self.solution.has_state else None, self._chronicle.take_events())

    def _wrap_up(self, outcome: Outcome) -> None:
        recorder = self._recorder
        try:
            if not self.solution.has_state:
                self._recorder = None
            if self._began and self._checkpoints is not None:
                self._keep_last(self._checkpoints)
            if self._began:
                self.solution.conditions = [one[:3] for one in self.holding()]
                self._phase(6)
        except (Exception, KeyboardInterrupt) as error:
            outcome.error = outcome.error or self._explained(error)
        outcome.notices = self.simulation.notices()
        outcome.solution = self.solution if self._began else None
        if recorder is None:
            return
        try:
            if self._began:
                outcome.run = recorder.writer.finish(self.solution.stopped)
        except OSError as error:
            outcome.error = self._explained(error)
        if outcome.run is None:
            with suppress(OSError):
                recorder.writer.discard()


def solve(case: Case, extensions: Sequence[Extension] = (), record: Sequence[str] | None = None) -> Outcome:
    """Runs a case in memory. A case that cannot start gives an outcome with only its error."""
    try:
        return Runner(case, extensions, record=record).run()
    except CaseError as error:
        return Outcome(error=error)
