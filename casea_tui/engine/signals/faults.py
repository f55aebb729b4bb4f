"""Faults that come by the clock or by wear, and limits whose first crossing is located."""

import math
from typing import Final

from casea_tui.engine.component import Component, Escape
from casea_tui.engine.hydraulics.near_critical import is_near_critical, review_throat
from casea_tui.engine.hydraulics.paths import HELD, LEAST_PRESSURE, Node, Path
from casea_tui.engine.ports import Port
from casea_tui.engine.signals.expression import Expression
from casea_tui.engine.signals.loads import set_health
from casea_tui.engine.signals.outages import Outages
from casea_tui.engine.signals.probes import Probe, Setter
from casea_tui.engine.states import Guard
from casea_tui.engine.step import NEVER, Step, to_seconds, to_ticks
from casea_tui.engine.vessels.gas import GasVolume
from casea_tui.engine.volumes import Volume
from casea_tui.physics.constants import ATMOSPHERE
from casea_tui.physics.stream import Stream

OBSERVER: Final = "(faults and limits)"  # no component can have this name
HOUR: Final = 3600.0
EVACUATED: Final = 5e3  # Pa: no one lives below this, so a volume that starts so is waiting to be filled
LEAST_FLOW: Final = 1e-10  # kg/s; less is round-off
SAME_AGE: Final = 1e-5  # s: well above the round-off of years


def rated_pressure(first_pressure: float) -> float:
    """The pressure at which a volume leaks at the rate stated for it."""
    return first_pressure if first_pressure >= EVACUATED else ATMOSPHERE


class Fault:
    """What one fault does to its victim while it lasts."""

    def __init__(self, victim: Component, windows: list[tuple[int, int]]) -> None:
        self.victim = victim
        self.windows = windows  # the ticks at which it starts and ends, in order
        self.next = 0
        self.begun = 0  # of the windows
        self.inherited = 0  # failures before the first of them
        self.name = ""  # in a saved state
        self.outages = Outages()
        self.wear: Wear | None = None  # it adds each window as that comes
        self.active = False
        self.health = 1.0
        self.stuck = False
        self.blocks: list[Path] = []
        self.narrows: list[Path] = []
        self.reserves: list[Node] = []
        self.jams: list[Setter] = []
        self.rate = 0.0  # of a leak, kg/s
        self.fraction = 0.0  # of a stream; of a volume's first contents, each hour
        self.area = 0.0  # of a hole to vacuum

    def follow(self, now: int) -> int:
        """Switches for this moment. Returns when it next has to."""
        while self.next < len(self.windows) and self.windows[self.next][1] <= now:
            self.next += 1
        self.active = self.next < len(self.windows) and self.windows[self.next][0] <= now
        begun = self.next + 1 if self.active else self.next
        self.outages.failures += begun - self.begun
        self.begun = begun
        if self.next == len(self.windows):
            return NEVER
        start, end = self.windows[self.next]
        return end if self.active else start


class Wear(Guard):
    """The running time of a unit, which fails when that reaches its life. The margin is what is left.

    It runs while it has power and no fault has it off, its `switch` is on, and one of its `lines` flows.
    """

    def __init__(
        self,
        fault: Fault,
        lives: list[tuple[float, float]],
        since: int,
        switch: Probe | None,
        lines: list[Port],
    ) -> None:
        super().__init__(SAME_AGE, 0.0, True)
        self.fault = fault
        self.lives = lives  # of each unit in turn, with the time that its repair takes
        self.since = since  # the tick from which it can age
        self.switch = switch
        self.lines = lines
        self.age = 0.0

    def life_left(self) -> float:
        """Seconds of running; infinite while it is failed."""
        fault = self.fault
        unit = fault.inherited + len(fault.windows)
        return math.inf if fault.active or unit >= len(self.lives) else self.lives[unit][0] - self.age

    def _runs(self) -> bool:
        switch = self.switch
        if (
            self.fault.active
            or self.fault.victim.health <= 0.0
            or (switch is not None and switch.value() == 0.0)
        ):
            return False
        for port in self.lines:
            if port.stream().flow > LEAST_FLOW:
                return True
        return len(self.lines) == 0

    def _ageing(self, step: Step) -> float:
        return max(step.dt - to_seconds(max(self.since - step.now, 0)), 0.0) if self._runs() else 0.0

    def cut(self, step: Step, ticks: int) -> int:
        self.margin = self.life_left() - self._ageing(step)
        return super().cut(step, ticks)

    def commit(self, step: Step) -> None:
        self.age += self._ageing(step)
        self.margin = self.life_left()
        super().commit(step)

    def trips(self, now: int) -> bool:
        self.margin = self.life_left()
        return self.margin <= self.tolerance and now >= self.since

    def fail(self, now: int) -> None:
        fault = self.fault
        repair = self.lives[fault.inherited + len(fault.windows)][1]
        fault.windows.append((now, min(now + to_ticks(repair), NEVER)))
        self.age = 0.0


class Leak(Escape):
    """From a component's volume; failing that its main stream, its first product, or its one line."""

    def __init__(self, owner: Component) -> None:
        self.owner = owner
        self.rate = 0.0
        self.fraction = 0.0
        self.area = 0.0
        self.flow = 0.0
        self.vessel: Volume | None = owner.volumes[0] if owner.volumes else None
        self.first_mass = owner.volumes[0].mass if owner.volumes else 0.0
        self.first_pressure = owner.volumes[0].node.pressure if owner.volumes else 0.0
        self.reserves: list[Node] = []  # the tanks on its lines
        self.chambers = [chamber for chamber in owner.chambers if chamber.connected]

    def before(self, step: Step) -> None:
        vessel = self.vessel
        if vessel is None:
            return
        flow = self.rate + self.fraction * self.first_mass / HOUR
        if isinstance(vessel, GasVolume):
            pressure = max(vessel.node.pressure, 0.0)
            flow *= pressure / rated_pressure(self.first_pressure)
            if self.area > 0.0:
                flow += self.area * pressure * _choked_flux(vessel.outflow)
        self.flow = flow if vessel.node.can_give else 0.0
        vessel.draw(self.flow, self.owner.lost)

    def after(self, step: Step) -> None:
        owner = self.owner
        if self.vessel is not None:
            return
        if len(self.chambers) > 0:
            self._tap(self.chambers[0].outlet)
        elif len(owner.outlets) > 0:
            self._tap(owner.outlets[0].stream)
        else:
            self._tap_end()
        unfed = self.flow > 0.0 and len(self.chambers) > 0 and self.chambers[0].node.starved
        for node in self.reserves:
            if node.floating and not node.can_give and unfed:
                step.impasse = owner.fault(f"its leak has emptied {node.owner}, and now drains the lines.")

    def review(self, step: Step) -> None:
        vessel = self.vessel
        if vessel is not None and self.area > 0.0 and self.flow > 0.0:
            gas = vessel.outflow
            if is_near_critical(gas, gas.pressure):
                flux = gas.pressure * _choked_flux(gas)
                review_throat(step, f"The hole in {self.owner.name}", gas, LEAST_PRESSURE, flux, True)

    def _tap(self, stream: Stream) -> None:
        self.flow = min(self.rate + self.fraction * stream.flow, stream.flow)
        self.owner.lost.add(stream, self.flow)
        stream.flow -= self.flow

    def _tap_end(self) -> None:
        """At a source or a sink: the line carries that much less, or more."""
        owner = self.owner
        port = owner.ports[0]
        stream = port.stream()
        passing = stream.flow - (0.0 if port.enters() else port.node.supply)
        self.flow = min(self.rate + self.fraction * passing, passing)
        if port.node.kind < HELD:
            port.node.supply = -self.flow
        if not port.enters():
            owner.supplied.add(stream, self.flow)
            owner.lost.add(stream, self.flow)


def _choked_flux(gas: Stream) -> float:
    """ṁ/(A p) = sqrt(γ/RT) (2/(γ + 1))^((γ + 1)/(2(γ − 1)))."""
    gamma = max(gas.nozzle_exponent(), 1.01)
    work = max(gas.gas_work(), 1.0)
    return math.sqrt(gamma / work) * math.pow(2.0 / (gamma + 1.0), 0.5 * (gamma + 1.0) / (gamma - 1.0))


class FormulaProbe(Probe):
    """A formula that is watched as a path is."""

    def __init__(self, text: str, formula: Expression) -> None:
        super().__init__(text)
        self.formula = formula

    def value(self) -> float:
        return self.formula.value()


class Limit(Guard):
    """A bound on a value. It belongs to no block, so it reads its own margin when asked."""

    def __init__(self, probe: Probe, bound: float, is_upper: bool) -> None:
        super().__init__(1e-6 * abs(bound) + 1e-12, 0.0, False)
        self.probe = probe
        self.bound = bound
        self.sign = 1.0 if is_upper else -1.0
        self.crossed = math.nan  # when
        self.worst = math.nan  # the value that came nearest, or went furthest past

    def _read(self) -> None:
        value = self.probe.value()
        watching = math.isnan(self.crossed) and not math.isnan(value)
        self.margin = self.sign * (self.bound - value) if watching else math.inf

    def note_worst(self) -> None:
        value = self.probe.value()
        if math.isnan(self.worst) or self.sign * (value - self.worst) > 0.0:
            self.worst = value

    def cut(self, step: Step, ticks: int) -> int:
        self._read()
        return super().cut(step, ticks)

    def commit(self, step: Step) -> None:
        self._read()
        super().commit(step)

    def trips(self, now: int) -> bool:
        """A trial and an instant differ by the solver's tolerance, so the trial's word is taken."""
        self._read()
        return math.isnan(self.crossed) and (self.reached or self.margin < 0.0)


class Observer(Component):
    """Switches the faults and watches the limits. Give it both, then to `March.add_observer`."""

    faults: list[Fault]
    limits: list[Limit]
    friction: dict[Path, float]  # of the lines that a fault may narrow, as built
    leaks: dict[Component, Leak]

    def watch(self, faults: list[Fault], limits: list[Limit]) -> None:
        self.faults = faults
        self.limits = limits
        for limit in limits:
            self.guards.append(limit)
        self.friction = {path: path.friction for fault in faults for path in fault.narrows}
        self.leaks = {}
        for fault in faults:
            if fault.wear is not None:
                self.guards.append(fault.wear)
            while fault.next < len(fault.windows) and fault.windows[fault.next][1] <= self.step.now:
                fault.begun = fault.next = fault.next + 1
            if fault.rate + fault.fraction + fault.area > 0.0:
                fault.victim.escape = self.leaks.setdefault(fault.victim, Leak(fault.victim))
                self.leaks[fault.victim].reserves = fault.reserves
        self.due = self.step.now

    def on_due(self, now: int) -> None:
        switched: list[Component] = []
        for fault in self.faults:
            was_active = fault.active
            self.due = min(self.due, fault.follow(now))
            if fault.active != was_active and fault.victim not in switched:
                switched.append(fault.victim)
        if switched:
            self._set_paths()
            for fault in self.faults:
                fault.outages.switch(now, False)
            for fault in self.faults:
                if fault.active:
                    fault.outages.switch(now, True)
        for victim in switched:
            self._afflict(victim, [fault for fault in self.faults if fault.victim is victim and fault.active])

    def _set_paths(self) -> None:
        """Two faults may bear on one line, so all are undone and those that last are done again."""
        for fault in self.faults:
            for path in fault.blocks:
                path.blocked = False
            for path in fault.narrows:
                path.friction = self.friction[path]
                path.stale = True
        for fault in self.faults:
            if fault.active:
                for path in fault.blocks:
                    path.blocked = True
                for path in fault.narrows:
                    path.friction /= fault.health * fault.health
        jammed = [setter for fault in self.faults if fault.active for setter in fault.jams]
        for fault in self.faults:
            for setter in fault.jams:
                setter.jammed = setter in jammed
                if not setter.jammed and not math.isnan(setter.withheld):
                    setter.set(setter.withheld)
                    setter.withheld = math.nan

    def _afflict(self, victim: Component, faults: list[Fault]) -> None:
        health = 1.0
        for fault in faults:
            health *= fault.health
        victim.stuck = any(fault.stuck for fault in faults)
        leak = self.leaks.get(victim)
        if leak is not None:
            leak.rate = sum([fault.rate for fault in faults], 0.0)
            leak.fraction = sum([fault.fraction for fault in faults], 0.0)
            leak.area = sum([fault.area for fault in faults], 0.0)
        set_health(victim, health)

    def trip(self, guard: Guard) -> None:
        if isinstance(guard, Limit):
            guard.crossed = to_seconds(self.step.now)
        elif isinstance(guard, Wear):
            guard.fail(self.step.now)
            self.due = self.step.now

    def review(self, step: Step) -> None:
        for limit in self.limits:
            limit.note_worst()
        for leak in self.leaks.values():
            leak.review(step)
