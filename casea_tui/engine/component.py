"""The base of every component: its life cycle, the parts it may declare, and what it tells the ledger."""

import math

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from casea_tui.engine.diagnostics import SolveError, hours
from casea_tui.engine.hydraulics.paths import Node, Path
from casea_tui.engine.iteration.unknowns import Unknown
from casea_tui.engine.ports import Chamber, Intake, Outlet, Passage, Port, Terminal
from casea_tui.engine.states import Guard, Level, State, ThermalMass
from casea_tui.engine.step import NEVER, Step
from casea_tui.engine.trace.places import Treatment
from casea_tui.engine.vessels.gas import GasVolume
from casea_tui.engine.vessels.liquid import LiquidVolume
from casea_tui.engine.volumes import Volume
from casea_tui.physics.constants import ROOM_TEMPERATURE
from casea_tui.physics.constituents import Constituents
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream


class Room:
    """What surrounds the components of a subsystem: a cabin, a fixed node, or the case's ambient."""

    def __init__(self, outside: bool) -> None:
        self.outside = outside
        self.air_temperature = ROOM_TEMPERATURE
        self.wall_temperature = ROOM_TEMPERATURE
        self.air_heat = 0.0
        self.wall_heat = 0.0
        self.air_conductance = 0.0


class Account:
    """One component's totals over the run, for the ledger."""

    def __init__(self, table: Constituents) -> None:
        self.initial = Parcel(table)
        self.supplied = Parcel(table)
        self.lost = Parcel(table)
        self.unsent = Parcel(table)  # what a torn stream brought but did not tell, less trades of air
        self.heat = 0.0  # from outside the model
        self.work = 0.0
        self.from_rooms = 0.0  # traded with other parts of the model
        self.turnover = 0.0  # all energy that crossed the model's boundary here, either way
        self.room_turnover = 0.0
        self.link_heat = 0.0  # W that thermal links now bring it,
        self.link_traffic = 0.0  # and that they carry either way


class Escape:
    """A fault's way out of a component. Whatever it takes, it books as lost."""

    def before(self, step: Step) -> None:
        """Ahead of `evaluate`, while volumes can still be drawn from."""

    def after(self, step: Step) -> None:
        """Once the outlets are made, and before they are sent on."""


@mypyc_attr(allow_interpreted_subclasses=True)
class Component:
    """Fields are attributes in SI, set before `build`. The engine then calls, in this order:

    build      once: claim the ports and declare the states
    configure  then, and whenever an input is changed: work out what follows from the inputs
    initialise once: set the initial conditions
    evaluate   in every sweep of every trial. It must leave the start of the step as it was
    report     when outputs are wanted; `review` once a solution is accepted, to warn

    For the ledger, `evaluate` books all that does not come through a port: `heat_in`,
    `electric_power` and `shaft_power` (W, into the component), `supplied` and `lost` (mass from and
    to the outside), and `warm_room`. `holdings` tells what is stored.
    """

    def __init__(self, name: str, table: Constituents, step: Step) -> None:
        # What every sweep reads comes first, in few cache lines.
        self.swept_chambers = vec[Chamber]()
        self.swept_outlets = vec[Outlet]()
        self.escape: Escape | None = None
        self.supplied_if_any: Parcel | None = None  # these two are made when first asked for
        self.lost_if_any: Parcel | None = None
        self.launches = False  # whether `launch` is to be called
        self.timeless = False  # its streams follow from its inputs alone, and its only states are totals
        self.boils = False  # whether its fluid is meant to change phase
        self.stuck = False  # by a fault: whatever it senses keeps its last reading
        self.health = 1.0  # scales performance: below 1 when degraded, 0 when a fault has it off
        self.heat_in = 0.0
        self.electric_power = 0.0
        self.shaft_power = 0.0
        self.room_heat = 0.0
        self.spilled = 0.0
        self.surroundings = Room(True)
        self.room: Room | None = None  # a cabin's: what it is to the subsystems assigned to it
        self.due = NEVER  # the tick at which `on_due` is called next
        self.longest_step = math.inf
        self.reported: i64 = -1
        self.step = step
        self.power = 0.0
        self.account = Account(table)
        self.name = name
        self.table = table
        self.weight = 0.0
        self.volume = 0.0
        self.ports: list[Port] = []
        self.paths: list[Path] = []
        self.chambers: list[Chamber] = []
        self.outlets: list[Outlet] = []
        self.volumes: list[Volume] = []
        self.states: list[State] = []
        self.masses: list[ThermalMass] = []
        self.guards: list[Guard] = []
        self.unknowns: list[Unknown] = []
        self.trace_if_any: Treatment | None = None  # from `configure` on, if the case carries traces

    @property
    def supplied(self) -> Parcel:
        if self.supplied_if_any is None:
            self.supplied_if_any = Parcel(self.table)
        return self.supplied_if_any

    @property
    def lost(self) -> Parcel:
        if self.lost_if_any is None:
            self.lost_if_any = Parcel(self.table)
        return self.lost_if_any

    def build(self) -> None:
        pass

    def configure(self) -> None:
        pass

    def initialise(self) -> None:
        pass

    def launch(self, step: Step) -> None:
        """Before the hydraulics of each sweep: pass on the values of this component's unknowns."""

    def evaluate(self, step: Step) -> None:
        pass

    def report(self) -> None:
        pass

    def review(self, step: Step) -> None:
        pass

    def on_due(self, now: int) -> None:
        """The clock has reached `due`. Switch, and set `due` anew."""

    def trip(self, guard: Guard) -> None:
        """One of its thresholds has been reached. Switch."""

    def holdings(self, parcel: Parcel) -> None:
        """Adds what it stores at the start of the step, beyond its volumes and thermal masses."""

    def of_constituent(self, field: str, index: i64) -> float:
        """An output that exists for each constituent: "pp" or "mass"."""
        volume = self.volumes[0]
        state = volume.now()
        return state.partial_pressure(index) if field == "pp" else state.x[index] * volume.mass_now()

    def treat_trace(self, trace: Treatment) -> None:
        """Once the flows are solved: release or remove trace compounds. Otherwise they follow its streams."""

    def follow_trace(self, trace: Treatment, step: Step) -> None:
        """Once the compounds are solved too: advance the states that depend on what arrived."""

    def of_compound(self, field: str, index: i64) -> float:
        """An output that exists for each compound."""
        return math.nan

    def ports_named(self, name: str) -> list[Port]:
        found = [port for port in self.ports if port.name == name]
        if not found:
            raise SolveError(f"{self.name}: its definition has no port {name}.", [self.name])
        return found

    def _claim(self, names: list[str]) -> list[Port]:
        ports = [port for name in names for port in self.ports_named(name)]
        for port in ports:
            port.claimed = True
        return ports

    def port(self, name: str) -> Port:
        return self.ports_named(name)[0]

    def passage(self, first: str, second: str, path: Path | None = None) -> Passage:
        """A way through. Give a Path made on the two ports' nodes for a law other than a resistance."""
        a, b = self._claim([first, second])
        if a.connected != b.connected:
            raise SolveError(f"Connect both {a.label} and {b.label}, or neither.", [self.name])
        passage = Passage(self.table, a, b, path or Path(self.name, a.node, b.node, a.stream()))
        if a.connected:
            self.paths.append(passage.path)
            self.chambers.append(passage)
        return passage

    def junction(self, names: list[str], legs: bool = False) -> Chamber:
        """Ports that meet at one pressure; with `legs`, each connected port has a path to or from there.

        The first port's leg leads in and the others lead out.
        """
        ports = self._claim(names)
        chamber = Chamber(self.table, ports, Node(self.name) if legs else ports[0].node)
        for port in chamber.ports:
            if not legs:
                port.node = chamber.node
            elif port is chamber.ports[0]:
                chamber.legs.append(Path(self.name, port.node, chamber.node, port.stream()))
            else:
                chamber.legs.append(Path(self.name, chamber.node, port.node, port.stream()))
        self.paths.extend(chamber.legs)
        self.chambers.append(chamber)
        return chamber

    def intake(self, name: str) -> Intake:
        intake = Intake(self._claim([name])[0], self.supplied)
        if intake.connected:
            self.paths.append(intake.path)
        return intake

    def outlet(self, name: str) -> Outlet:
        outlet = Outlet(self._claim([name])[0])
        if outlet.connected:
            self.paths.append(outlet.path)
        self.outlets.append(outlet)
        return outlet

    def terminal(self, name: str) -> Terminal:
        ports = self._claim([name])
        return Terminal(ports, ports[0].node)

    def gas_volume(self, names: list[str]) -> GasVolume:
        volume = GasVolume(self.table, self.name, self._claim(names))
        self.volumes.append(volume)
        self.states.append(volume)
        return volume

    def liquid_volume(self, names: list[str]) -> LiquidVolume:
        volume = LiquidVolume(self.table, self.name, self._claim(names))
        self.volumes.append(volume)
        self.states.append(volume)
        return volume

    def level(self, floor: float = math.inf) -> Level:
        """A state that starts at zero. With no `floor` it is a running total, outside error control."""
        level = Level(floor)
        self.states.append(level)
        return level

    def thermal_mass(self) -> ThermalMass:
        mass = ThermalMass()
        self.states.append(mass)
        self.masses.append(mass)
        return mass

    def guard(self, tolerance: float, dwell: float = 0.0, at_end: bool = False) -> Guard:
        guard = Guard(tolerance, dwell, at_end)
        self.guards.append(guard)
        return guard

    def unknown(self, what: str, value: float, tolerance: float) -> Unknown:
        """A value to be converged with the loops: read its `value` and set its `target` in each sweep."""
        unknown = Unknown(self.name, what, value, tolerance, tolerance)
        self.unknowns.append(unknown)
        return unknown

    def warm_room(self, air_heat: float, wall_heat: float = 0.0, air_conductance: float = 0.0) -> None:
        """Gives heat (W) to the air and the structure round the component."""
        room = self.surroundings
        room.air_heat += air_heat
        room.wall_heat += wall_heat
        room.air_conductance += air_conductance
        self.room_heat += air_heat + wall_heat

    def new_stream(self, fluid: dict[str, float], temperature: float, pressure: float) -> Stream:
        stream = Stream(self.table)
        stream.set_composition(self.table.fractions(fluid))
        stream.set_tp(temperature, pressure)
        return stream

    def warn(self, kind: str, text: str) -> None:
        """From `review`. Later warnings of the same kind are only counted."""
        self.step.log.warn(self.name, kind, f"{self.name}: {text}", self.step.time)

    def fault(self, text: str) -> SolveError:
        return SolveError(f"{self.name} at {hours(self.step.time)}: {text}", [self.name])

    def stored(self) -> Parcel:
        parcel = Parcel(self.table)
        self.holdings(parcel)
        for volume in self.volumes:
            volume.holdings(parcel)
        for mass in self.masses:
            parcel.energy += mass.capacity * (mass.temperature - ROOM_TEMPERATURE)
        return parcel

    def book_change_out(self, removed: Parcel, is_event: bool = True) -> None:
        """Call with `stored()` as it was before a cartridge was swapped or a crop was cleared."""
        fitted = self.stored()
        self.account.lost.add_parcel(removed, 1.0)
        self.account.supplied.add_parcel(fitted, 1.0)
        self.account.turnover += abs(removed.energy - removed.formation())
        if is_event:
            self.step.log.event(self.name, "change-out", f"{self.name} is changed out.", self.step.time)

    def run(self, step: Step) -> None:
        """One evaluation, with the streams gathered before it and sent on after."""
        self.room_heat = 0.0
        if self.supplied_if_any is not None:
            self.supplied_if_any.clear()
        if self.lost_if_any is not None:
            self.lost_if_any.clear()
        for chamber in self.swept_chambers:
            chamber.gather()
        escape = self.escape
        if escape is not None:
            escape.before(step)
        self.evaluate(step)
        self.exchange_with_room(step)
        if escape is not None:
            escape.after(step)
        self.spilled = 0.0
        for chamber in self.swept_chambers:
            stranded = chamber.scatter()
            if stranded > 0.0:
                self.lost.add(chamber.outlet, stranded)
                self.spilled += stranded
        for outlet in self.swept_outlets:
            stranded = outlet.deliver()
            if stranded > 0.0:
                self.lost.add(outlet.stream, stranded)
                if outlet.connected:
                    self.spilled += stranded

    def exchange_with_room(self, step: Step) -> None:
        pass

    def fresh_report(self) -> None:
        if self.reported != self.step.serial:
            self.reported = self.step.serial
            self.report()


class Splice(Component):
    """Joins two lines of different bore, where a pair of BUBBLEs stood."""

    def build(self) -> None:
        self.junction(["port"])

    def evaluate(self, step: Step) -> None:
        self.chambers[0].carry()
