"""Well-mixed volumes: the accumulators at which loops are torn."""

import math
from typing import Final

from librt.vecs import append, vec
from mypy_extensions import i64

from casea_tui.engine.paths import CAPACITY, HELD, LEAST_PRESSURE, Node
from casea_tui.engine.ports import Port, Terminal
from casea_tui.engine.states import RELATIVE_ERROR, TEMPERATURE_ERROR, Guard, State
from casea_tui.engine.step import Step
from casea_tui.engine.unknowns import Unknown
from casea_tui.physics.constants import GAS_CONSTANT
from casea_tui.physics.constituents import Constituents
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream

SHORTEST_SPAN: Final = 0.05  # s: an instant looks this far ahead, which gives a pressure its rate
FRACTION_TOLERANCE: Final = 3e-4
TEMPERATURE_TOLERANCE: Final = 5e-3  # K
HEEL: Final = 1e-6  # of a tank's capacity cannot be drained, so that an empty tank still has a state
FREEZING_RANGE: Final = 1.0  # K
STIFFEST: Final = 1e4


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
        self.trace = 1e-5  # the share of `size` below which a constituent is followed less closely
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
        self._trade(other.outflow, flow)
        other._trade(self.outflow, flow)

    def _trade(self, incoming: Stream, flow: float) -> None:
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
        if len(self.present) > 1:
            total = 0.0
            for i in self.present:
                total += self.fractions[i].value
            if total > 0.0:
                for i in self.present:
                    self.bulk.x[i] = self.fractions[i].value / total
                self.bulk.blend()

    def emit(self) -> None:
        self.flux.clear()
        self.traded.clear()
        self.leaving = self.terminal.emit(self.outflow)
        self.flux.add(self.outflow, -self.leaving)

    def settle(self, step: Step, heat: float, conductance: float) -> None:
        """Adds the inflows and `heat`, of which `conductance` (W/K) is the fall with temperature."""
        raise NotImplementedError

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

    def error(self, step: Step) -> float:
        flux = self.flux
        floor = self.trace * self.size
        worst = 0.0
        for i in self.present:
            amount = abs(self.held.mass[i] + step.dt * flux.mass[i]) + floor
            # Errors die away while a constituent is replenished, but add up through a long wash-out.
            allowed = RELATIVE_ERROR * amount * max(min(3.0 * amount / (self.peaks[i] + floor), 2.0), 0.7)
            worst = max(worst, abs(flux.mass[i] - self.last_flux.mass[i]) / allowed)
        allowed = 2.0 * TEMPERATURE_ERROR * self.specific_heat * (abs(self.end_mass) + 1e-3 * self.size)
        return step.truncation(max(worst, abs(self.warming - self.last_warming) / allowed))

    def commit(self, step: Step) -> None:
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
        node.stale = node.stale or moved
        return moved

    def _take_composition(self) -> None:
        total = 0.0
        for i in self.present:
            total += max(self.held.mass[i], 0.0)
        if total > 0.0:
            for i in self.present:
                self.state.x[i] = max(self.held.mass[i], 0.0) / total
            self.state.blend()


class GasVolume(Volume):
    """Gas in a rigid vessel. What condenses stays behind, and evaporates again when it can."""

    def __init__(self, table: Constituents, owner: str, ports: list[Port]) -> None:
        super().__init__(table, owner, ports)
        self.volume = 1.0
        self.least_pressure = 0.0  # below this it is empty
        self.gas = Stream(table)
        self.gas_work = 1.0
        self.unseen = Unknown(owner, "pressure", 0.0, 1.0, 1.0)  # net inflow that the hydraulics leave out
        self.offset = 0.0
        self.last_pressure = 0.0
        probe = Stream(table)
        for i in range(table.count):
            probe.set_pure(i)
            self.reference[i] = probe.enthalpy_at(298.15, 10.0)

    def fill(self, stream: Stream, volume: float, least_pressure: float = 1.0) -> None:
        self.volume = volume
        self.least_pressure = min(least_pressure, 0.01 * stream.pressure)
        self.gas_work = max(stream.gas_moles * GAS_CONSTANT * stream.temperature, 1.0)
        self._fill(stream, stream.pressure * volume / self.gas_work)
        self.held.energy -= stream.pressure * volume
        self.node.kind = CAPACITY
        self.size = self.mass
        self.warmth.value = self.warmth.last = stream.temperature
        self.warmth.lowest = 5.0
        self.warmth.highest = 3000.0
        self._find_heel()

    def _find_heel(self) -> None:
        self.heel = self.least_pressure * self.volume / self.gas_work
        self.guard.tolerance = 1e-4 * self.heel

    def unknowns(self) -> list[Unknown]:
        return [*super().unknowns(), self.unseen]

    def _unfrozen(self, stream: Stream) -> float:
        """The share of its ice that is still liquid. Freezing is spread out, so that temperature tells it."""
        if stream.frozen <= 0.0:
            return 0.0
        below = self.table.items[stream.condensable].melting_point - stream.temperature
        return max(1.0 - below / FREEZING_RANGE, 0.0)

    def _energy(self, stream: Stream) -> float:
        energy = stream.enthalpy - stream.gas_moles * GAS_CONSTANT * stream.temperature
        if stream.frozen > 0.0:
            energy += (
                self._unfrozen(stream) * stream.frozen * self.table.items[stream.condensable].fusion_heat
            )
        return energy

    def _heat_capacity(self, stream: Stream) -> float:
        """At constant volume, with the latent heat of what evaporates or melts as it warms."""
        if stream.condensed <= 0.0:
            return stream.cv()
        item = self.table.items[stream.condensable]
        slope = stream.temperature * item.saturation_slope(stream.temperature)
        latent = stream.gas_share(stream.condensable) * slope * slope * GAS_CONSTANT * item.moles
        if self._unfrozen(stream) > 0.0:
            latent += stream.frozen * item.fusion_heat / FREEZING_RANGE
        return stream.cv() + latent

    def _find_state(self) -> None:
        self._take_composition()
        state = self.state
        mass = max(self.mass, 1e-300)
        temperature = self.bulk.temperature
        for attempt in range(60):
            state.set_tp(temperature, max(state.pressure_at(temperature, mass / self.volume), LEAST_PRESSURE))
            change = (self.held.energy / mass - self._energy(state)) / self._heat_capacity(state)
            if abs(change) < 1e-8:
                break
            temperature = max(temperature + (change if attempt < 5 else 0.3 * change), 5.0)

    def prepare(self, step: Step) -> None:
        super().prepare(step)
        bulk = self.bulk
        node = self.node
        weight = step.weight
        mass = weight * self.mass + (1.0 - weight) * self.last_middle.total() + self.span * self.unseen.value
        bulk.set_tp(self.warmth.value, max(node.pressure, LEAST_PRESSURE))
        self.gas_work = max(bulk.gas_moles * GAS_CONSTANT * bulk.temperature, 1.0)
        node.conductance = self.volume / (self.gas_work * self.span)
        node.set_pressure = self.gas_work * mass / self.volume
        if bulk.condensed > 0.0:  # the vapour's pressure then stays as it is, whatever flows
            node.set_pressure = bulk.pressure_at(bulk.temperature, mass / self.volume)
            rise = bulk.pressure_at(bulk.temperature, 1.001 * mass / self.volume) - node.set_pressure
            node.conductance = (
                0.001 * max(mass, 1e-300) / (max(max(rise, 1e-6 * node.set_pressure), 1e-30) * self.span)
            )
        node.set_pressure += self.offset * 60.0 / (60.0 + step.dt)

    def emit(self) -> None:
        bulk = self.bulk
        pressure = max(self.node.set_pressure if self.node.floating else self.node.pressure, LEAST_PRESSURE)
        if bulk.condensed > 0.0 or abs(pressure - bulk.pressure) > 1e-3 * pressure:
            bulk.set_tp(bulk.temperature, pressure)
        bulk.pressure = pressure
        self.outflow = bulk
        if bulk.gas_fraction < 1.0:
            self.gas.take_gas(bulk)
            self.outflow = self.gas
        super().emit()

    def settle(self, step: Step, heat: float, conductance: float) -> None:
        bulk = self.bulk
        self.reduced = self._energy(bulk)
        for i in self.present:
            self.reduced -= bulk.x[i] * self.reference[i]
        self._project(step, heat, step.weight, self.span)
        mass = max(max(self.middle_mass, 1e-3 * self.mass), 1e-300)
        self.specific_heat = self._heat_capacity(bulk)
        # Volumes that press on each other must agree closely in a short step, or their flow is noise.
        turnover = self.span * self.leaving / mass
        care = step.looseness
        if self.node.in_core and not step.lenient:
            care *= min(max(self.span / 300.0, 30.0 * turnover), 1.0)
        relax = 1.0 / (1.0 + 0.3 * turnover)
        for i in self.present:
            tolerance = care * FRACTION_TOLERANCE * (bulk.x[i] + 1e-5)
            self._aim(
                self.fractions[i], max(self.middle.mass[i] / mass, -turnover * bulk.x[i]), tolerance, relax
            )
            if self.middle.mass[i] < 0.0 and bulk.x[i] == 0.0:
                self.fractions[i].target = 0.0
        excess = (self._reduce(self.middle) - self.reduced * self.middle_mass) / (mass * self.specific_heat)
        cooling = 0.5 * turnover + self.span * conductance / (mass * self.specific_heat)
        # What is left of a quickly damped error is gone by the next step.
        tolerance = care * TEMPERATURE_TOLERANCE * min(math.sqrt(1.0 + cooling), 3.0)
        self._aim(self.warmth, bulk.temperature + excess, tolerance, 1.0 / (1.0 + cooling))
        unseen = self.flux.total() - self.node.net - self.terminal.unsolved_inflow()
        self._aim(self.unseen, unseen, care * 2e-5 * mass / self.span, 1.0)
        self.unseen.span = 1.0

    def error(self, step: Step) -> float:
        if self.end_mass < 0.5 * self.mass and self.mass > 2.0 * self.heel:
            return 16.0
        return super().error(step)

    def commit(self, step: Step) -> None:
        super().commit(step)
        pressure = self.node.pressure
        if not self.node.in_core:
            self.offset = 0.0
        elif self.span > SHORTEST_SPAN:
            # What iteration left between the node's pressure and the contents' is worked off slowly.
            self.state_is_stale = False
            self._find_state()
            end = pressure + (pressure - self.last_pressure) * 0.5 * step.dt / step.gap
            self.offset = max(min(end - self.state.pressure, 1e-4 * pressure), -1e-4 * pressure)
        self.last_pressure = pressure
        if self.node.can_give:
            self._find_heel()


class LiquidVolume(Volume):
    """Contents at the pressure of a bellows, between empty and full."""

    def __init__(self, table: Constituents, owner: str, ports: list[Port]) -> None:
        super().__init__(table, owner, ports)
        self.capacity = 1.0

    def fill(self, stream: Stream, mass: float, capacity: float) -> None:
        self.capacity = capacity
        full = capacity * stream.density()
        self.heel = HEEL * full
        self.brim = full + self.heel
        self.size = 10.0 * full
        self._fill(stream, mass + self.heel)
        self.node.kind = HELD
        self.guard.tolerance = 1e-3 * self.heel
        self.warmth.value = self.warmth.last = stream.enthalpy - stream.formation

    def _find_state(self) -> None:
        self._take_composition()
        reduced = self._reduce(self.held) / max(self.mass, 0.5 * self.heel)
        self.state.set_hp(reduced + self.state.formation, max(self.node.set_pressure, LEAST_PRESSURE))

    def prepare(self, step: Step) -> None:
        super().prepare(step)
        self.bulk.set_hp(self.warmth.value + self.bulk.formation, max(self.node.set_pressure, LEAST_PRESSURE))

    def settle(self, step: Step, heat: float, conductance: float) -> None:
        bulk = self.bulk
        self.reduced = self.warmth.value
        # The backward formula turns into backward Euler as the tank drains, and so leaves no residue.
        drained = step.dt * self.leaving
        left = 4.0 * max(self.mass + step.dt * self.node.net, self.heel)
        weight = step.weight + (1.0 - step.weight) * drained / (drained + left)
        span = max(weight * step.dt, SHORTEST_SPAN)
        self._project(step, heat, weight, span)
        mixed = max(self.middle_mass + span * self.leaving, self.heel)
        self.specific_heat = bulk.cp()
        gain = min(mixed / max(self.middle_mass, self.heel), STIFFEST)
        for i in self.present:
            share = max(self.middle.mass[i] + span * self.leaving * bulk.x[i], 0.0) / mixed
            tolerance = step.looseness * FRACTION_TOLERANCE * (bulk.x[i] + 1e-5)
            self._aim(self.fractions[i], bulk.x[i] + gain * (share - bulk.x[i]), tolerance, 1.0 / gain)
        excess = (self._reduce(self.middle) - self.reduced * self.middle_mass) / mixed
        cooling = 1.0 + span * conductance / (mixed * self.specific_heat)
        tolerance = step.looseness * TEMPERATURE_TOLERANCE * self.specific_heat
        self._aim(self.warmth, self.reduced + gain * excess, tolerance, 1.0 / (gain * cooling))

    def commit(self, step: Step) -> None:
        super().commit(step)
        full = self.capacity * self.bulk.density() + self.heel
        if abs(full - self.brim) > 2e-3 * self.brim:
            self.brim = full


def nearest_gas_volume(port: Port) -> GasVolume | None:
    """The first cabin or vessel to be reached through the line at a port."""
    link = port.link
    if link is None:
        return None
    nodes = [link.a if port.is_target else link.b]
    seen = {port.node, nodes[0]}
    for node in nodes:
        volume = node.volume
        if isinstance(volume, GasVolume):
            return volume
        for path in node.paths:
            other = path.b if path.a is node else path.a
            if other not in seen:
                seen.add(other)
                nodes.append(other)
    return None
