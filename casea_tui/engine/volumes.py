"""Well-mixed volumes: the accumulators at which loops are torn."""

import math
from typing import Final

from librt.vecs import append, vec
from mypy_extensions import i64

from casea_tui.engine.fluid_limits import review_fluid
from casea_tui.engine.hydraulics.paths import Node
from casea_tui.engine.iteration.unknowns import Unknown, guess_composition
from casea_tui.engine.ports import Port, Terminal
from casea_tui.engine.states import ARRIVAL_TIME, RELATIVE_ERROR, TEMPERATURE_ERROR, Guard, State
from casea_tui.engine.step import Step
from casea_tui.physics.constituents import Constituents
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream

SHORTEST_SPAN: Final = 0.05  # s: an instant looks this far ahead, which gives a pressure its rate
FRACTION_TOLERANCE: Final = 3e-4
TEMPERATURE_TOLERANCE: Final = 5e-3  # K
WASH_OUT_SLOPE: Final = 3.0  # the error allowed falls with the share of its peak that a constituent has left,
REPLENISHED_EASE: Final = 2.0  # from this multiple of the usual
WASH_OUT_EASE: Final = 0.7  # to this
TRACE: Final = 1e-5  # of a volume's size: from here on, even what is building up is followed closely
LEAST_TRACE: Final = 1e-12  # of a volume's size, a tenth of a microgram in a cabin: less counts as none


class Volume(State):
    """The sweep is given a guess of the state (`outflow`); `held` gains exactly what then crossed the ports.

    In a trial the owner may `draw` from it or add to `flux`, and must then call `settle`.
    """

    def __init__(self, table: Constituents, owner: str, ports: list[Port]) -> None:
        self.table = table
        self.owner = owner
        self.node = Node(owner)
        self.node.volume = self
        self.terminal = Terminal(ports, self.node)
        for port in ports:
            port.leads = True
        self.held = Parcel(table)  # at the start of the step
        self.mass = 0.0
        self.end_mass = 0.0
        self.middle_mass = 0.0
        self.flux = Parcel(table)  # net rate of gain
        self.last_flux = Parcel(table)
        self.traded = Parcel(table)  # the part of it that came straight from other volumes
        self.swaps: dict[Volume, float] | None = None  # kg/s with each of those, if traces are carried
        self.middle = Parcel(table)
        self.last_middle = Parcel(table)
        self.bulk = Stream(table)  # the guess
        self.outflow = self.bulk
        self.state = Stream(table)  # exact, at the start of the step
        self.state_is_stale = False
        self.instant = True
        self.leaving = 0.0
        self.span = SHORTEST_SPAN
        self.size = 1.0  # kg: errors in a much smaller mass do not matter
        self.trace = TRACE
        self.specific_heat = 1000.0
        self.reduced = 0.0  # specific energy less `reference`, which then tells the temperature alone
        self.warming = 0.0  # W that change the temperature
        self.last_warming = 0.0
        self.reference = vec[float]([item.formation for item in table.items])
        self.fractions = vec[Unknown](
            [Unknown(owner, f"{item.name} content", 0.0, 1.0, 1.0) for item in table.items]
        )
        for fraction in self.fractions:
            fraction.lowest = 0.0
        self.peaks = vec[float]([0.0] * table.count)  # the most that it has held of each
        self.present = vec[i64]()
        self.grew = False  # a constituent has come that was not among the unknowns
        self.warmth = Unknown(owner, "temperature", 0.0, 1.0, 1.0)
        self.warmth.thermal = True
        self.heel = 0.0
        self.brim = math.inf
        self.guard = Guard(1.0, 0.0, True)

    def _fill(self, stream: Stream, mass: float) -> None:
        self.held.add(stream, mass)
        self.mass = self.end_mass = self.middle_mass = mass
        self.state.copy_from(stream)
        self.bulk.copy_from(stream)
        self.node.fluid = self.state
        self.node.fluid_rank = 3
        self.node.pressure = self.node.set_pressure = stream.pressure
        for i in range(stream.top):
            if stream.x[i] > 0.0:
                self.present = append(self.present, i)
                self.fractions[i].value = self.fractions[i].last = stream.x[i]

    def unknowns(self) -> list[Unknown]:
        self.grew = False
        return [self.warmth] + [self.fractions[i] for i in self.present if len(self.present) > 1]

    def now(self) -> Stream:
        """The contents' state at the time being solved."""
        if not self.instant:
            return self.bulk
        if self.state_is_stale:
            self.state_is_stale = False
            self._find_state()
        return self.state

    def holdings(self, parcel: Parcel) -> None:
        """Adds what the ledger counts as stored in it."""
        parcel.add_parcel(self.held, 1.0)

    def mass_now(self) -> float:
        return self.mass if self.instant else self.middle_mass

    def draw(self, flow: float, lost: Parcel) -> None:
        """Takes from the volume other than through a port, as a leak does."""
        if flow > 0.0:
            self.flux.add(self.outflow, -flow)
            lost.add(self.outflow, flow)
            self.leaving += flow

    def exchange(self, other: "Volume", flow: float) -> None:
        """Swaps equal masses with another volume, before either has settled."""
        self._trade(other, flow)
        other._trade(self, flow)

    def _trade(self, other: "Volume", flow: float) -> None:
        incoming = other.outflow
        if self.swaps is not None:
            self.swaps[other] = self.swaps.get(other, 0.0) + flow
        self.flux.add(incoming, flow)
        self.flux.add(self.outflow, -flow)
        self.traded.add(incoming, flow)
        self.traded.add(self.outflow, -flow)
        self.leaving += flow

    def _find_state(self) -> None:
        raise NotImplementedError

    def prepare(self, step: Step) -> None:
        """Before the hydraulics: turns the unknowns into a stream, and states the node's law."""
        self.instant = step.instant
        self.span = max(step.weight * step.dt, SHORTEST_SPAN)
        guess_composition(self.bulk, self.fractions, self.present)

    def emit(self) -> None:
        self.flux.clear()
        self.traded.clear()
        if self.swaps is not None:
            self.swaps.clear()
        self.leaving = self.terminal.emit(self.outflow)
        self.flux.add(self.outflow, -self.leaving)

    def settle(self, step: Step, heat: float, conductance: float) -> None:
        """Adds the inflows and `heat`, of which `conductance` (W/K) is the fall with temperature."""
        raise NotImplementedError

    def settle_in_room(self, step: Step, heat: float, conductance: float, room_temperature: float) -> float:
        """As `settle`, and it also loses heat through a conductance. Returns that loss."""
        loss = conductance * (self.bulk.temperature - room_temperature)
        self.settle(step, heat - loss, conductance)
        return loss

    def _project(self, step: Step, heat: float, weight: float, span: float) -> None:
        """Sums the fluxes, and finds the contents at the time being solved."""
        flux = self.flux
        self.terminal.collect(flux)
        flux.energy += heat
        middle = self.middle
        middle.clear()
        middle.add_parcel(self.held, weight)
        middle.add_parcel(self.last_middle, 1.0 - weight)
        middle.add_parcel(flux, span)
        gain = flux.total()
        self.end_mass = self.mass + step.dt * gain
        self.middle_mass = middle.total()
        self.warming = self._reduce(flux) - self.reduced * gain
        for i in range(middle.top):
            if middle.mass[i] > 1e-15 * self.mass and self.bulk.x[i] == 0.0 and i not in self.present:
                self.present = append(self.present, i)
                self.grew = True
        self.guard.margin = math.inf
        if self.heel > 0.0 and self.node.can_give:
            self.guard.margin = self.end_mass - self.heel
        if self.node.can_take:
            self.guard.margin = min(self.guard.margin, self.brim - self.end_mass)

    def _reduce(self, parcel: Parcel) -> float:
        energy = parcel.energy
        for i in range(parcel.top):
            energy -= parcel.mass[i] * self.reference[i]
        return energy

    def _aim(self, unknown: Unknown, target: float, tolerance: float, relax: float) -> None:
        unknown.target = target
        unknown.scale = unknown.tolerance = tolerance
        unknown.relax = relax
        unknown.span = self.span

    def _floor(self, index: i64) -> float:
        """The mass of a constituent below which errors are no longer held in proportion to it.

        One that starts from nothing would otherwise be followed through every decade on its way up.
        """
        gain = self.flux.mass[index]
        if gain <= 0.0:
            return LEAST_TRACE * self.size
        soon = ARRIVAL_TIME * self.size / (self.size + ARRIVAL_TIME * self.leaving)
        return min(LEAST_TRACE * self.size + gain * soon, self.trace * self.size)

    def _fraction_tolerance(self, index: i64) -> float:
        return FRACTION_TOLERANCE * (self.bulk.x[index] + min(self._floor(index) / self.size, TRACE))

    def error(self, step: Step) -> float:
        flux = self.flux
        worst = 0.0
        # An empty tank is a junction, whose errors count against what passes and not against its heel.
        passed = 0.0 if self.node.can_give else step.dt * self.leaving
        for i in self.present:
            floor = self._floor(i) + passed * self.bulk.x[i]
            amount = abs(self.held.mass[i] + step.dt * flux.mass[i]) + floor
            # Errors die away while a constituent is replenished, but add up through a long wash-out.
            allowed = (
                RELATIVE_ERROR
                * amount
                * max(min(WASH_OUT_SLOPE * amount / (self.peaks[i] + floor), REPLENISHED_EASE), WASH_OUT_EASE)
            )
            worst = max(worst, abs(flux.mass[i] - self.last_flux.mass[i]) / allowed)
        allowed = 2.0 * TEMPERATURE_ERROR * self.specific_heat * (abs(self.end_mass) + 1e-3 * self.size)
        return step.truncation(max(worst, abs(self.warming - self.last_warming) / allowed))

    def commit(self, step: Step) -> None:
        if self.node.can_give:
            review_fluid(step, self.bulk, self.owner, "it", False)
        self.last_flux.copy_from(self.flux)
        self.last_warming = self.warming
        for i in self.present:
            self.peaks[i] = max(self.peaks[i], self.held.mass[i])
        if step.instant:
            self.last_middle.copy_from(self.held)
            return
        self.held.add_parcel(self.flux, step.dt)
        self.mass = self.held.total()
        self.state_is_stale = True
        self.last_middle.copy_from(self.middle)

    def limits_moved(self) -> bool:
        """Lets the hydraulics know if the volume is empty or full. True if that has just changed."""
        node = self.node
        near = 2.0 * self.guard.tolerance
        # Leaving a limit takes more than reaching it, so a store that passes flow on may drift a little.
        can_give = self.heel <= 0.0 or self.mass > self.heel + (near if node.can_give else 200.0 * near)
        can_take = self.mass < self.brim - (near if node.can_take else 200.0 * near)
        moved = can_give != node.can_give or can_take != node.can_take
        node.can_give = can_give
        node.can_take = can_take
        if moved:
            node.make_stale()
        return moved

    def is_refitted(self, step: Step) -> bool:
        """Whether an event, now solved, has changed what fits so that the instant must be solved again."""
        return False

    def _take_composition(self) -> None:
        total = 0.0
        for i in self.present:
            total += max(self.held.mass[i], 0.0)
        if total > 0.0:
            for i in self.present:
                self.state.x[i] = max(self.held.mass[i], 0.0) / total
            self.state.blend()
