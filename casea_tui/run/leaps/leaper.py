"""Takes a run's leaps: it watches each period that is solved, and at its end tries to leap.

A leap lands in a period that is solved off the record. Only if that was as foreseen is any of it kept.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from copy import copy

import numpy as np

from casea_tui.engine.diagnostics import SolveError, hours
from casea_tui.engine.hydraulics.paths import HELD
from casea_tui.engine.step import to_seconds, to_ticks
from casea_tui.engine.vessels.liquid import LiquidVolume
from casea_tui.results.leaps import KIND, Leaps
from casea_tui.run.chronicle import Chronicle
from casea_tui.run.extension import STEPS_BETWEEN_LOOKS, Extension, Running
from casea_tui.run.leaps import checks, clocks
from casea_tui.run.leaps.amounts import Amounts
from casea_tui.run.leaps.forecast import Blender, Forecast, forecast, worst
from casea_tui.run.leaps.grazing import grazed
from casea_tui.run.leaps.landing import Landing
from casea_tui.run.leaps.library import FEWEST_SOLVED, SHORTEST_LEAP, Kind, Library, pattern_of
from casea_tui.run.leaps.obstacles import lasting_obstacle
from casea_tui.run.leaps.periods import NAME, Period, Watch, rise_of
from casea_tui.run.leaps.projection import Projection, Stretch, steady_rises
from casea_tui.run.leaps.records import Rows, Span, Statistics, marks_in
from casea_tui.run.leaps.snapshots import Layout, Snapshot, variable_at
from casea_tui.run.leaps.threads import one_thread
from casea_tui.run.leaps.thrift import Thrift
from casea_tui.run.recording import Recorder
from casea_tui.run.states.keeper import Keeper, State, hidden_text
from casea_tui.run.states.legs import SAME_MOMENT, Checkpoints

FIND_PERIOD = math.inf  # as a leg's `leap`
NEARLY = 0.98  # of the way to a threshold that came sooner than foreseen; it is seldom a period out
WORTH_A_RETRY = 4  # periods: if only a shorter leap is left after a take-back, the run needs to learn more
LEAPS_AHEAD = 3  # a threshold within so many leaps is approached in equal ones
SHORTENING = 0.8  # of a leap whose end no sum of stretches comes near enough to
LONGEST_WAIT = 32  # periods before the next try, after shortest leaps have been taken back again and again
CHECKPOINTS_IN_A_LEAP = 32  # at most, so that any moment is soon solved again and the file stays small
CHECKPOINTS_APART = 6  # periods, at least: one costs a few hundredths of solving a period


class Leaper:
    """Make it once the first instant is solved. The run stops at `next_mark`, and calls `visit` after each
    stop. `period` may be FIND_PERIOD."""

    def __init__(
        self,
        run: Running,
        period: float,
        extensions: Sequence[Extension],
        keeper: Keeper,
        recorder: Recorder,
        chronicle: Chronicle,
        checkpoints: Checkpoints | None,
    ) -> None:
        self._run, self._keeper, self._chronicle, self._checkpoints = run, keeper, chronicle, checkpoints
        simulation = run.simulation
        self._formulas = clocks.formula_clocks(simulation)
        if period == FIND_PERIOD:
            period = clocks.common_period(self._clocks(), run.step, run.end - run.start)
        self._ticks = max(to_ticks(period), 1000)
        self._length = to_seconds(self._ticks)
        self.report = run.solution.leaps = Leaps(self._length, run.end - run.time)
        self.next_mark = math.inf
        if obstacle := lasting_obstacle(run):
            self.report.obstacle = obstacle
            return
        self._marks = marks_in(self._length, run.step)
        self._aim_at(math.ceil((run.time - run.start - SAME_MOMENT) / self._length) * self._marks)
        self._amounts, self._layout, self._library = Amounts(keeper), Layout(run.case, keeper), Library()
        self._rows, self._statistics = Rows(run, recorder, extensions), Statistics(run, extensions)
        self._watch = Watch(NAME, simulation.table, simulation.step)
        self._watch.prepare(simulation, self._amounts, self._statistics.probes, self._length)
        self._kind: Kind | None = None  # of the last period
        self._surprise = math.inf  # a leap that landed there met something that it had not foreseen
        self._surprise_text, self._share = "", 0.5  # of the way there, that the next may go
        self._unlike = ""  # how the last period was not like the one before
        self._next_try, self._failures, self._last_obstacle = -math.inf, 0, ""
        self._thrift = Thrift()
        self._stood: Period | None = None  # the last that was solved, and not taken back
        self._worst_error = 0.0  # of the leaps that stood

    def _clocks(self) -> list[clocks.Clock]:
        return [*clocks.clocks_of(self._run.simulation), *self._formulas]

    def _time_of(self, mark: int) -> float:
        return self._run.start + mark * self._length / self._marks

    def _aim_at(self, mark: int) -> None:
        self._mark, self.next_mark = mark, self._time_of(mark)

    def visit(self) -> bool:
        """True if it leapt. The run is then at the end of a period, of which it has recorded nothing."""
        if self._run.time < self.next_mark - SAME_MOMENT:
            return False
        self._run.settle()
        if self._mark % self._marks:
            self._watch.rows.append(self._rows.read())
        else:
            if not self._watch.is_on:
                self._thrift.begin(self._run.simulation.march.steps)
                self._begin_period(self._snapshot())
            elif self._began < self._run.time - SAME_MOMENT:
                self._let_stand(self._end_period()[0])
            if self._leaps():
                return True
        if not self.report.is_refused:
            self._aim_at(self._mark + (self._pause() * self._marks or 1))
        return False

    def _pause(self) -> int:
        """For how many periods the run now goes unwatched."""
        if self._mark % self._marks or not (periods := self._thrift.pause(self._run.simulation.march.steps)):
            return 0
        self._watch.is_on, self._kind, self._unlike = False, None, ""
        left = round((self._run.end - self._run.time) / self._length)
        self.report.hindrances[self.report.reason()] += min(periods, left)
        return periods

    # Watching

    def _snapshot(self) -> Snapshot:
        return Snapshot(self._keeper.save())

    def _begin_period(self, start: Snapshot) -> None:
        now = self._began = self._run.time
        self._start, found = start, self._clocks()
        self._situation: Hashable = start.flags, tuple(clock.setting(self._length) for clock in found)
        horizons = [
            (one.horizon(self._length, now, self._run.end), one.obstacle(self._length)) for one in found
        ]
        self._horizon, self._clock = min(horizons, default=(math.inf, ""))
        self._watch.begin(now, self._rows.read())

    def _end_period(self) -> tuple[Period, Kind | None]:
        """It has no kind if it could not come again as it was."""
        self._watch.rows.append(self._rows.read())
        start, end = self._start, self._snapshot()
        period = self._watch.end(self._layout.change(start, end))
        self._thrift.solved += 1
        situation, horizon, clock = self._situation, self._horizon, self._clock
        self._begin_period(end)
        before, self._kind = self._kind, None
        if horizon <= self._run.time + SAME_MOMENT:
            self._unlike = clock
        elif situation != self._situation:
            changed = sorted(map(variable_at, (place for place, _ in start.flags ^ end.flags)))
            switched = [self._watch.thresholds[one] for one in period.switches]
            self._unlike = (
                f"{switched[0]} out of step with the period"
                if switched
                else f"{min(changed or [clock])} changes"
            )
        else:
            self._kind = self._library.add(period, situation, end, before)
            self._unlike = self._difference(period, before.periods[-1]) if before else ""
        return period, self._kind

    def _let_stand(self, period: Period) -> None:
        if self._stood is not None and self._worst_error:
            parts = self._statistics, self._stood, period, self._worst_error, self._length
            self.report.doubts += grazed(*parts)
        self._stood = period

    def _difference(self, period: Period, other: Period) -> str:
        if odd := (Counter(period.switches) - Counter(other.switches)) + (
            Counter(other.switches) - Counter(period.switches)
        ):
            return f"{self._watch.thresholds[min(odd)]} out of step with the period"
        if warned := period.change.warnings.keys() ^ other.change.warnings.keys():
            return f"a warning of {min(warned)[0]} begins or ends"
        if counts := period.change.counts ^ other.change.counts:
            return f"{min(variable_at(place) for place, _ in counts)} changes irregularly"
        return "a formula turns a corner" if period.zones != other.zones else ""

    # Leaping

    def _leaps(self) -> bool:
        if hidden := hidden_text(self._start.state):
            self.report.obstacle, self.next_mark, self._watch.is_on = hidden, math.inf, False
            return False
        if self._run.time < self._next_try - SAME_MOMENT:
            obstacle = self._last_obstacle
        else:
            with one_thread():
                obstacle = self._attempt()
        if obstacle:
            self._last_obstacle = obstacle
            self.report.hindrances[obstacle] += 1
        return not obstacle

    def _attempt(self) -> str:
        """Returns why it did not leap. A leap that was only too long is tried again at once, shorter."""
        kind = self._library.kind_from(self._situation, self._start)
        found = self._forecast(kind)
        if kind is None or isinstance(found, str):
            return str(found)
        if not (obstacle := self._try(kind, found)) or self._next_try > self._run.time:
            return obstacle
        again = self._forecast(kind)
        if isinstance(again, str) or not WORTH_A_RETRY <= again.leapt < found.leapt:
            return obstacle
        return self._try(kind, again)

    def _forecast(self, kind: Kind | None) -> Forecast | str:
        """Or else what stands in its way."""
        run, length = self._run, self._length
        ends = [(self._horizon, self._clock), (run.next_stop(), "the run ends, or is to be read")]
        if self._surprise > run.time + length:
            ends.append((run.time + self._share * (self._surprise - run.time) + length, self._surprise_text))
        if any(limit.crossed >= run.step_began for limit in self._statistics.limits):
            ends.append((run.step_began + run.step, "a LIMIT that was crossed may stop the run"))
        end, obstacle = min(ends)
        most = math.ceil((end - run.time - SAME_MOMENT) / length) - 2
        if most < SHORTEST_LEAP:
            return obstacle
        periods = [] if kind is None else kind.alike(length)
        if kind is None or len(periods) < FEWEST_SOLVED:
            if kind is not None and len(kind.periods) >= FEWEST_SOLVED:
                moved = np.abs(kind.periods[-1].switch_times - kind.periods[-2].switch_times).argmax()
                return f"{self._watch.thresholds[periods[-1].switches[moved]]} out of step with the period"
            return self._unlike or "the first periods of a kind must be solved"
        blender = Blender(periods, self._amounts, length)
        most, steady = min(most, LEAPS_AHEAD * kind.reach), steady_rises(kind.leaps)
        found = forecast(blender, self._watch, self._amounts, run.time, length, most, steady)
        if found.leapt > kind.reach:
            leaps = math.ceil((found.leapt + 1) / (kind.reach + 1))
            equal = max(math.ceil((found.leapt + 1) / leaps) - 1, SHORTEST_LEAP)
            found = found.cut(equal if found.obstacle in self._watch.thresholds else kind.reach, "")
        while found.leapt >= SHORTEST_LEAP:
            if not (amiss := self._amiss_before(kind, found)):
                return found
            found = found.cut(int(SHORTENING * found.leapt), amiss)
        return found.obstacle

    def _amiss_before(self, kind: Kind, found: Forecast) -> str:
        """What can be seen to be wrong with a leap without trying it."""
        amounts = self._amounts
        error, what = worst(checks.errors_on_the_way(found, amounts), [one.what for one in amounts.all])
        if error > 1.0:
            return f"{what} does not keep to a steady course"
        return Projection(found, kind.leaps, amounts).counts(found.leapt)[1]

    def _try(self, kind: Kind, found: Forecast) -> str:
        """Returns why it was taken back, if it was."""
        run, start, mark = self._run, self._start, self._mark
        present, like = (self._watch.rows[0], self._watch.values), found.blender.periods[-1]
        projection, layout = Projection(found, kind.leaps, self._amounts), self._layout
        of_amounts = layout.of_amounts([one.change for one in projection.stretches])
        of_others = layout.of_others([one.change for one in found.blender.periods])

        def state_after(periods: int) -> State | None:
            counts, amiss = projection.counts(periods)
            gains = counts @ of_amounts + found.weights[:periods].sum(axis=0) @ of_others
            return None if amiss else layout.advanced(start, gains, like.change, periods, self._ticks)

        landed = state_after(found.leapt)
        assert landed is not None
        levels = self._watch.levels
        self._keep(start.state)
        self._thrift.tried += 1
        take_back, faults = self._way_back(kind), {name for name, _ in run.solution.ledger().faults}
        try:
            period = self._land(landed, mark + found.leapt * self._marks, kind)
        except (SolveError, ArithmeticError) as failure:
            take_back()
            return self._surprised(
                found, f"the model cannot be solved further on ({str(failure).rstrip('.')})"
            )
        except BaseException:
            take_back()
            raise
        if self._kind is not kind or pattern_of(period) != pattern_of(like):
            unlike = self._unlike or "something switches"
            take_back()
            return self._surprised(found, unlike)
        landing = Landing(found, period, present, self._rows, self._statistics, self._length)
        error, what = landing.error(self._amounts, self._rows, self._statistics)
        bend, threshold = worst(checks.errors_of_margins(found, period), self._watch.thresholds)
        if bend > error:
            error, what = bend, f"the time until {threshold}"
        amiss = f"{what} does not keep to a steady course"
        for name, text in run.solution.ledger().faults:
            if name not in faults:
                error, amiss = math.inf, f"after a leap {name}'s {text}"
        kind.learn(found.leapt, error)
        if error > 1.0:
            take_back()
            return self._missed(amiss)
        kind.add_leap(
            Stretch(
                found.leapt + 1,
                period.last - found.firsts[0],
                rise_of(levels, period.levels[1]),
                layout.change(start, self._start),
                projection.round_off(found.leapt),
            )
        )
        self._stood, self._worst_error = period, max(self._worst_error, error)
        self._record(landing, start.state, state_after)
        return ""

    def _land(self, state: State, mark: int, kind: Kind) -> Period:
        run = self._run
        self._restore(state)
        self._begin_period(self._snapshot())
        is_same = self._situation == kind.situation
        for number in range(1, self._marks + 1):
            while not run.simulation.advance(time := self._time_of(mark + number), STEPS_BETWEEN_LOOKS):
                run.look_up()
            run.time = time
            if number < self._marks:
                self._watch.rows.append(self._rows.read())
        self._kind = kind if is_same else None
        self._aim_at(mark + self._marks)
        return self._end_period()[0]

    def _restore(self, state: State) -> None:
        run, march = self._run, self._run.simulation.march
        self._watch.is_on = False
        for tear in (tear for block in march.blocks for tear in block.every_tear.values()):
            tear.stored = tear.owed = 0.0  # the state has no word of one that was made since
        for tank in (one for one in march.volumes if isinstance(one, LiquidVolume) and one.may_press):
            tank.node.kind, tank.node.set_pressure = HELD, tank.bellows  # as it was built
        self._keeper.restore(state)
        march.stall_start, march.stall_count = run.simulation.step.now, 0
        run.time = run.simulation.time()
        run.settle()

    def _way_back(self, blended: Kind) -> Callable[[], None]:
        state, mark, kind, holding = self._start.state, self._mark, self._kind, self._chronicle.holding
        latest = blended.periods[-1]
        tallies = [(tally, copy(tally)) for _, tally in self._statistics.tallies]

        def take_back() -> None:
            self._restore(state)
            for tally, before in tallies:
                vars(tally).update(vars(before))
            self._chronicle.take_events()
            self._chronicle.holding, self._kind = holding, kind
            blended.put_last(latest)
            self._aim_at(mark)
            self._begin_period(self._snapshot())
            self.report.taken_back += 1
            self._thrift.taken_back += 1

        return take_back

    def _surprised(self, found: Forecast, text: str) -> str:
        """It is closed in on by halves, unless it is the threshold that the leap was to stop short of."""
        self._share = NEARLY if found.obstacle in self._watch.thresholds else 0.5
        self._surprise, self._surprise_text = self._run.time + found.leapt * self._length, text
        return self._missed(text)

    def _missed(self, text: str) -> str:
        """Each miss in a row lengthens the wait, so that a model which cannot be foreseen costs little."""
        self._next_try = self._run.time + min(self._failures**2 // 4, LONGEST_WAIT) * self._length
        self._failures += 1
        return text

    # Recording

    def _keep(self, state: State | None) -> None:
        events = self._chronicle.take_events()
        if self._checkpoints is not None:
            self._checkpoints.keep(state and state | self._place(state), events)

    def _place(self, state: State) -> State:
        run = self._run
        steps = math.floor((to_seconds(state["nanoseconds"]) - run.start + SAME_MOMENT) / run.step)
        return {"step_began": run.start + steps * run.step, "amid_step": True, "conditions": run.holding()}

    def _record(self, landing: Landing, before: State, state_after: Callable[[int], State | None]) -> None:
        found, log, length = landing.forecast, self._run.simulation.step.log, self._length
        events, end = self._chronicle.take_events(), landing.period.start
        because = f"; further on, {found.obstacle}" * bool(found.obstacle)
        text = f"The run leaps over {found.leapt:,} periods of {hours(length)}, to {hours(end)}{because}."
        log.event("", KIND, text, landing.start)
        for back in range(found.leapt, -1, -1):  # what happened in the landing happened in each
            for event in events:
                log.event(event.component, event.kind, event.text, event.time - back * length)
        apart = max(math.ceil(found.leapt / CHECKPOINTS_IN_A_LEAP), CHECKPOINTS_APART)

        def keep(periods: int, so_far: Span) -> None:
            is_due = self._checkpoints is not None and (periods % apart == 0 or periods == found.leapt)
            if is_due and (state := state_after(periods)) is not None:
                self._statistics.widen(state, so_far)
                self._keep(state)

        landing.record(self._amounts, self._rows, self._statistics, before, keep)
        self._start = self._snapshot()  # with the extremes of the leap
        self._keep(self._start.state)
        self.report.spans.append((landing.start, end))
        self._thrift.leapt += found.leapt
        self._failures = 0
