"""The march through time: steps under error control, cut at every event."""

import math
from itertools import accumulate
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.engine.component import Component
from casea_tui.engine.conduction.members import leave_to_members
from casea_tui.engine.conduction.network import HeatNetwork
from casea_tui.engine.conduction.sites import Conductor
from casea_tui.engine.diagnostics import SolveError, hours
from casea_tui.engine.fluid_limits import review_line
from casea_tui.engine.iteration.block import Block
from casea_tui.engine.iteration.solver import Solver
from casea_tui.engine.ledger import book_component, book_link, book_trades
from casea_tui.engine.ports import Link, Traffic
from casea_tui.engine.signals.probes import Benchmark
from casea_tui.engine.signals.trends import SHORTEST_JUDGED, Trends
from casea_tui.engine.states import Bend, Drive, Guard, State
from casea_tui.engine.step import NEVER, Step, to_seconds, to_ticks
from casea_tui.engine.trace.balance import Balance

FIRST_STEP: Final = 30.0
SHORTEST_STEP: Final = 1e-3
GROWTH: Final = 4.0
ACCEPTABLE: Final = 1.6  # steps aim at an error of 0.8; one up to this is kept
ENERGY_ALLOWANCE: Final = 3e-7  # of the energy turned over by the end of a step, that torn streams may owe
STALL_STEPS: Final = 20_000  # in a row, that together cover less than STALL_TIME
STALL_TIME: Final = 200.0
SAFETY: Final = 0.9  # the share of the length that the error estimate allows which is tried
RETRY_SAFETY: Final = 0.85  # and after a rejection
DEEPEST_CUT: Final = 0.03  # one rejection leaves at least this share of a step, however wild its error
FAILED_STEP_DIVISOR: Final = 4  # a trial that does not converge has no error estimate to go by
NEGLIGIBLE_ERROR: Final = 0.05  # an estimate below this cannot be trusted to scale
STRETCH: Final = 0.1  # of a step: so much is added rather than leave a sliver before an event
MOST_CUTS: Final = 40  # of one step, towards a threshold; a margin that jumps is never met exactly
SPARE_SWITCHES: Final = 100  # rounds of switching in one instant, beyond one for each guard
NEARLY_DOUBLE: Final = 1.998  # steps: a trial this long has its middle just short of the step's end
JUST_BEFORE: Final = 2000  # ticks: a formula's jumps are located to the microsecond
LEAST_SPILL: Final = 1e-10  # kg/s; less is round-off


class March:
    def __init__(
        self, step: Step, components: list[Component], blocks: list[Block], benchmarks: list[Benchmark]
    ) -> None:
        self.step = step
        self.components = vec[Component](components)
        self.blocks = vec[Block](blocks)
        self.solvers = vec[Solver]([Solver(block) for block in blocks])
        self.heat_networks = [
            one for block in blocks for one in block.launchers if isinstance(one, HeatNetwork)
        ]
        self._take_benchmarks(leave_to_members(components, benchmarks))
        self.states = vec[State]([state for component in components for state in component.states])
        self.trends = vec[Trends]([Trends(block) for block in blocks])
        self.drives = [state for state in self.states if isinstance(state, Drive)]
        self.bends = [state for state in self.states if isinstance(state, Bend)]
        self.balances = [state for state in self.states if isinstance(state, Balance)]  # one, or none
        self.state_owners: list[Component] = []
        self.guards: list[Guard] = []
        self.guard_owners: list[Component] = []
        for component in components:
            self.state_owners += [component] * len(component.states)
            self.guards += component.guards
            self.guard_owners += [component] * len(component.guards)
        self.volumes = [volume for component in components for volume in component.volumes]
        self.volume_accounts = [component.account for component in components for _ in component.volumes]
        self.every_guard = self.guards + [volume.guard for volume in self.volumes]
        self.links = vec[Link]([link for block in blocks for link in block.links])
        self.traffic = vec[Traffic]([link.traffic for link in self.links])
        self.may_boil = any(component.boils for component in components)
        self.wanted = FIRST_STEP  # the length that error control asks for
        self.next_due = NEVER  # these two are the least among the components, as last accepted
        self.longest_step = math.inf
        self.next_jump = NEVER  # of a drive
        self.after_event = FIRST_STEP
        self.cause: Component | None = None  # of the last event, if a component's clock or threshold
        self.after_events: dict[Component | None, float] = {}
        self.just_switched = False
        self.observed = False
        self.turnover = 0.0
        self.turnover_rate = 0.0  # the least since the last event
        self.allowance = 0.0
        self.strictest: Component | None = None  # who sets the step
        self.steps: i64 = 0
        self.rejected_steps: i64 = 0
        self.instants: i64 = 0
        self.unconverged_steps: i64 = 0
        self.stall_count: i64 = 0
        self.stall_start = step.now

    def _take_benchmarks(self, benchmarks: list[Benchmark]) -> None:
        """Those of the i-th that is `booked` are `first_benchmarks[i]` up to `first_benchmarks[i + 1]`."""
        self.booked = vec[Component]([one for one in self.components if not isinstance(one, Conductor)])
        of_each: dict[Component | None, list[Benchmark]] = {one: [] for one in self.booked}
        for benchmark in benchmarks:
            of_each[benchmark.probe.component].append(benchmark)
        self.benchmarks = vec[Benchmark]([one for own in of_each.values() for one in own])
        self.first_benchmarks = vec[i64](list(accumulate([len(own) for own in of_each.values()], initial=0)))

    def add_observer(self, observer: Component) -> None:
        """Heeds the clock events and guards of something that is in no block, before anyone else's."""
        components = [observer, *self.components]
        self.components = vec[Component](components)
        self._take_benchmarks(list(self.benchmarks))
        self.guards += observer.guards
        self.guard_owners += [observer] * len(observer.guards)
        self.every_guard += observer.guards
        self.step.disturbed = True

    def sweeps(self) -> int:
        return sum([int(block.sweeps) for block in self.blocks])

    def advance(self, target: int, most_steps: int) -> bool:
        step = self.step
        for _ in range(most_steps):
            if step.disturbed:
                self.settle()
            if step.now >= target:
                if not self.observed:
                    self._observe()
                return True
            self._take_step(target)
        return False

    def settle(self) -> None:
        """Solves the present instant, again after each switch, and starts the states' history afresh."""
        step = self.step
        if self.heat_networks and not self.observed:
            self._look_before_event()
        step.since_sample = 0.0
        step.span(0)
        self._note_cause(None)
        for block in self.blocks:
            block.stands = False
        for _ in range(len(self.guards) + SPARE_SWITCHES):
            for component in self.components:
                if component.due <= step.now:
                    component.due = NEVER
                    component.on_due(step.now)
                    self._note_cause(component)
            for volume in self.volumes:
                volume.limits_moved()
            self._solve_instant()
            self._remember()
            if not (self._trip_guards() or self._is_any_due() or self._is_any_refitted()):
                break
        step.disturbed = False
        self._commit_states()
        self._accept()
        for block in self.blocks:
            block.stands = block.timeless and len(block.tears) == 0 and block.after_sweep is None
        self.turnover_rate = 0.0
        for component in self.components:
            self.turnover_rate += abs(component.heat_in) + abs(component.electric_power)
        self.observed = True
        self.just_switched = True

    def _is_any_due(self) -> bool:
        """An input that was set in this instant may have brought a component's switching forward to it."""
        return any(component.due <= self.step.now for component in self.components)

    def _is_any_refitted(self) -> bool:
        return any(volume.is_refitted(self.step) for volume in self.volumes)

    def _look_before_event(self) -> None:
        """A network tells the last step's error from a real jump by solving with the inputs as they were."""
        step = self.step
        now, was_disturbed = step.now, step.disturbed
        for solver in self.solvers:
            for network in solver.block.launchers:
                if isinstance(network, HeatNetwork) and network.has_fast_bodies(step):
                    step.now, step.disturbed = now - JUST_BEFORE, False
                    step.span(0)
                    try:
                        is_solved = solver.iterate(step, step.settings.damping)
                    except SolveError:  # the event may be what relieves it
                        is_solved = False
                    finally:
                        step.now, step.disturbed = now, was_disturbed
                    if not is_solved:
                        network.drop_corrections()

    def solve_instant(self) -> None:
        """Solves the present instant with every switch as it stands, after states were set by hand."""
        for block in self.blocks:
            block.stands = False
        self._solve_instant()
        self._remember()

    def _note_cause(self, component: Component | None) -> None:
        """Each component's events tend to allow the same first step as they did the last time."""
        if component is None or self.cause is None:
            self.cause = component
            self.after_event = self.after_events.get(component, FIRST_STEP)

    def _observe(self) -> None:
        """Solves the present instant for the record, leaving the march as it was."""
        step = self.step
        self._solve_instant()
        self.observed = True
        for guard in self.guards:
            if guard.margin < -guard.tolerance and guard.trips(step.now):
                self.settle()
                return
        self._accept()

    def _trip_guards(self) -> bool:
        """Each may trip once in an instant, so no combination of switches is tried twice."""
        now = self.step.now
        tripped = False
        for i in range(len(self.guards)):
            guard = self.guards[i]
            if guard.trips(now):
                guard.free_at = now + guard.dwell
                self.guard_owners[i].trip(guard)
                self._note_cause(self.guard_owners[i])
                tripped = True
            guard.reached = False
        return tripped

    def _solve_instant(self) -> None:
        self.instants += 1
        self._try(0)

    def _try(self, ticks: int) -> bool:
        """Solves a step or an instant. If it fails and cannot be made shorter, the run ends here."""
        step = self.step
        step.span(ticks)
        last_chance = step.dt <= SHORTEST_STEP
        for solver in self.solvers:
            block = solver.block
            if block.stands:
                block.keep_standing(step)
                continue
            for tear in block.tears:
                tear.allowance = self.allowance / float(len(self.blocks) * len(block.tears))
            if not solver.solve(step, last_chance):
                if not last_chance:
                    return False
                self.unconverged_steps += 1
                raise block.failure(step)
            if step.instant:
                for network in block.networks:
                    network.review(step)
            error = block.infeasibility(step)
            if error is not None:
                if last_chance:
                    raise error
                return False
        for balance in self.balances:
            balance.refresh()
        return True

    def _first_length(self, target: int) -> int:
        step = self.step
        wanted = min(self.wanted, self.after_event) if self.just_switched else self.wanted
        wanted = min(wanted, self.longest_step)
        left = min(min(target, self.next_due), self.next_jump) - step.now
        wanted = min(wanted, to_seconds(left))
        for drive in self.drives:
            reach = drive.reach(to_seconds(step.now), wanted)
            if reach < wanted:
                self.wanted = wanted = max(reach, SHORTEST_STEP)
        ticks = left // max(math.ceil(to_seconds(left) / wanted - STRETCH), 1)
        seconds = to_seconds(ticks)
        for bend in self.bends:
            seconds = bend.reach(seconds)
        for trends in self.trends:
            seconds = trends.reach(seconds)
        if seconds < to_seconds(ticks):
            ticks = to_ticks(seconds)
        for guard in self.every_guard:
            crossing = guard.expected_crossing(step.now)
            if crossing < to_seconds(ticks):
                ticks = max(int(crossing * 1e9), 1)
        return max(ticks, 1)

    def _take_step(self, target: int) -> None:
        step = self.step
        ticks = self._first_length(target)
        self.allowance = ENERGY_ALLOWANCE * (self.turnover + self.turnover_rate * to_seconds(ticks))
        cuts = 0
        error = 0.0
        while True:
            if self.drives:
                self._look_at_end(ticks)
            if not self._try(ticks):
                ticks = max(ticks // FAILED_STEP_DIVISOR, 1)
                self.wanted = to_seconds(ticks)
            else:
                error = self._error()
                shorter = self._cut(ticks) if cuts < MOST_CUTS else ticks
                if error > ACCEPTABLE and step.dt > SHORTEST_STEP:
                    self.wanted = step.dt * max(RETRY_SAFETY / math.sqrt(error), DEEPEST_CUT)
                    shorter = min(shorter, to_ticks(self.wanted))
                if shorter >= ticks:
                    break
                cuts += 1
                ticks = shorter
            self.rejected_steps += 1
        allowed = step.dt * SAFETY / math.sqrt(error + 1e-12)
        if error < NEGLIGIBLE_ERROR:  # a step cut short by an event says nothing against a longer one
            allowed = max(allowed, self.after_event if self.just_switched else self.wanted)
        if self.just_switched and (allowed < GROWTH * self.after_event or step.dt > 0.5 * self.after_event):
            self.after_events[self.cause] = max(min(allowed, GROWTH * self.after_event), SHORTEST_STEP)
        self.wanted = max(min(allowed, max(GROWTH * step.dt, self.wanted)), SHORTEST_STEP)
        self._commit(ticks)

    def _look_at_end(self, ticks: int) -> None:
        """What the clock drives can do anything in the half of a step that follows its sample."""
        step = self.step
        step.span(int(NEARLY_DOUBLE * float(ticks)))
        for i in range(i64(len(self.trends))):
            trends = self.trends[i]
            trends.knows_end = False
            is_wanted = to_seconds(ticks) > SHORTEST_JUDGED and trends.is_driven()
            if is_wanted and self.solvers[i].iterate(step, step.settings.damping):
                trends.note_end()

    def _cut(self, ticks: int) -> int:
        """The length at which the step just tried would have ended on its first threshold or corner."""
        step = self.step
        seconds = step.dt
        for bend in self.bends:
            seconds = min(seconds, bend.cut(step))
        for trends in self.trends:
            seconds = min(seconds, trends.cut(step))
        shorter = to_ticks(seconds) if seconds < step.dt else ticks
        for guard in self.every_guard:
            shorter = min(shorter, guard.cut(step, ticks))
        return shorter

    def _error(self) -> float:
        worst = 0.0
        for trends in self.trends:
            error = trends.error(self.step)
            if error > worst:
                worst = error
                self.strictest = trends.strictest
        for i in range(i64(len(self.states))):
            error = self.states[i].error(self.step)
            if error > worst:
                worst = error
                self.strictest = self.state_owners[i]
        return worst

    def _remember(self) -> None:
        for block in self.blocks:
            block.remember(self.step)

    def _commit(self, ticks: int) -> None:
        step = self.step
        dt = step.dt
        for block in self.blocks:
            block.commit(step)
        turnover = self._accept()
        for i in range(i64(len(self.links))):
            book_link(self.links[i], self.traffic[i], dt)
        for i in range(i64(len(self.volumes))):
            book_trades(self.volumes[i], self.volume_accounts[i], dt)
        self.turnover += turnover
        self.turnover_rate = min(self.turnover_rate, turnover / dt)
        self._commit_states()
        step.disturbed = False
        step.now += ticks
        step.since_sample = 0.5 * dt
        for guard in self.guards:
            step.disturbed = step.disturbed or (guard.reached and step.now >= guard.free_at)
        for volume in self.volumes:
            step.disturbed = volume.limits_moved() or step.disturbed
        step.disturbed = step.disturbed or min(self.next_due, self.next_jump) <= step.now
        self.observed = False
        self.just_switched = False
        self.steps += 1
        self._watch_for_stall()

    def _commit_states(self) -> None:
        for state in self.states:
            state.commit(self.step)
        for guard in self.every_guard:
            guard.commit(self.step)
        for trends in self.trends:
            trends.commit(self.step)
        self.next_jump = NEVER
        for drive in self.drives:
            self.next_jump = min(self.next_jump, drive.next_event(self.step))

    def _accept(self) -> float:
        """Gathers the warnings, benchmarks and accounts of a solution that stands. Returns its turnover."""
        step = self.step
        turnover = 0.0
        self.next_due = NEVER
        self.longest_step = math.inf
        for network in self.heat_networks:
            network.review(step)
        for i in range(i64(len(self.booked))):
            component = self.booked[i]
            try:
                self._review(component, i)
            except Exception:
                for booked in self.booked[:i]:  # the step will not stand after all
                    book_component(booked, -step.dt)
                raise
            self.next_due = min(self.next_due, component.due)
            self.longest_step = min(self.longest_step, component.longest_step)
            if not step.instant:
                turnover += book_component(component, step.dt)
        for block in self.blocks:
            if not block.stands:
                for link in block.links:
                    if link.stream.flow > 0.0:
                        review_line(step, link, self.may_boil)
        return turnover

    def _review(self, component: Component, place: i64) -> None:
        component.review(self.step)
        if component.spilled > LEAST_SPILL:
            spilled = self.step.shown(component.spilled, "mass_flow")
            component.warn("spill", f"{spilled} cannot leave by its ports and is lost overboard.")
        for k in range(self.first_benchmarks[place], self.first_benchmarks[place + 1]):
            self.benchmarks[k].sample(self.step.dt)

    def _watch_for_stall(self) -> None:
        self.stall_count += 1
        if to_seconds(self.step.now - self.stall_start) > STALL_TIME:
            self.stall_start = self.step.now
            self.stall_count = 0
        elif self.stall_count > STALL_STEPS:
            name = "" if self.strictest is None else self.strictest.name
            raise SolveError(
                f"The run stalls at {hours(self.step.time)}: {name or 'a control'} changes so fast that "
                f"{STALL_STEPS} steps covered less than {STALL_TIME:.0f} s. Look for a tiny volume, or "
                "controls that fight.",
                [name] if name else [],
            )
