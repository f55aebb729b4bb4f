"""A rigid vessel or a cabin, whose pressure follows from the mass and the energy that it holds."""

import math
from typing import Final

from casea_tui.engine.hydraulics.paths import CAPACITY, LEAST_PRESSURE
from casea_tui.engine.iteration.unknowns import Unknown
from casea_tui.engine.ports import Port
from casea_tui.engine.states import RELATIVE_ERROR
from casea_tui.engine.step import Step
from casea_tui.engine.vessels.rigid import (
    COLDEST_GUESS,
    HOTTEST_GUESS,
    Rigid,
    internal_energy,
    is_boiling,
    is_plain,
)
from casea_tui.engine.volumes import SHORTEST_SPAN, TEMPERATURE_TOLERANCE, Volume
from casea_tui.physics.constants import GAS_CONSTANT
from casea_tui.physics.constituents import Constituents
from casea_tui.physics.stream import Stream

OFFSET_DECAY: Final = 60.0  # s: slow enough that working off a node's offset drives no noticeable flow
LARGEST_OFFSET: Final = 1e-4  # of the mass, as the pressure that it makes; more is no leftover of iteration
LARGEST_OVERSHOOT: Final = 5e-3  # of the pressure; a vessel that moves more is not held by the valve
# S: over so long a step, the usual tolerances leave no noise in the flows between volumes.
EASY_SPAN: Final = 300.0
EASY_TURNOVERS: Final = 30.0  # nor do they once a volume's contents are changed in this many steps
# An error of a mass fraction that moves the pressure less than the temperature's tolerance does.
WEIGHTLESS_FRACTION: Final = 1e-5
# Of what flows in, roughly, is not the volume's own gas come round a loop; sets the first move.
FRESH_SHARE: Final = 0.3
MOST_DAMPED_EASE: Final = 3.0  # the temperature's tolerance grows with its damping, up to this factor
SIDE_INFLOW_TOLERANCE: Final = 2e-5  # of the mass that would double the pressure
HALVING_ERROR: Final = 16.0  # given to a step that halves the contents, so that it is cut to a quarter
# Over a liquid, the share of gas sets the pressure, so its tolerance shrinks with it down to this factor.
CUSHION_STRICTNESS: Final = 0.02
LEAST_CUSHION: Final = (
    0.02  # of the mass; a stiffer vessel follows its lines at once, and needs no short steps
)
FILLING_TOLERANCE: Final = (
    1e-3  # as that of the side inflow; the pressure's error is of the order of its square
)
SURPRISE: Final = 0.01  # of the same: where the pressure drives no flow, a guess this near will do
BOILING_STRICTNESS: Final = 0.1  # a vapour pressure moves some ten times as fast with temperature as a gas's
BACKFLOW_THRESHOLD: Final = 1e-3  # of the pressure: several times what iteration and an offset leave in it


class GasVolume(Volume):
    """A rigid vessel of gas, liquid, both or ice. Unless `draws_liquid`, what condenses stays behind.

    The hydraulics take its pressure as linear in its net inflow, which is exact for an ideal gas. Once it has
    held anything else, that line is the tangent at a guess of the inflow, `filling`. The tangent is at
    one temperature, except where a boiling liquid is drawn on: that has no stiffness but from its cooling.
    """

    def __init__(self, table: Constituents, owner: str, ports: list[Port]) -> None:
        super().__init__(table, owner, ports)
        self.volume = 1.0
        self.least_pressure = 0.0  # below this it is empty
        self.draws_liquid = False
        self.rigid = Rigid(table)
        self.is_curved = False
        self.needs_filling = False  # the guess is an unknown; until then it is the last sweep's inflow
        self.drove_flow = False  # in the last step; a trial that shuts its valve must be as exact as that was
        self.is_venting = False  # it boils, and the tangent allows for the cooling
        self.has_blown_out = False  # its one line last carried its gas away
        self.filling = Unknown(owner, "pressure", 0.0, 1.0, 1.0)
        self.unfilled = 0.0  # kg that it would hold if the hydraulics brought nothing
        self.side_inflow = Unknown(
            owner, "pressure", 0.0, 1.0, 1.0
        )  # net inflow that the hydraulics leave out
        self.offset = 0.0
        self.last_pressure = 0.0
        self.climb = 0.0  # Pa/s between the last two samples
        self.rewound = 0.0  # s; these two are set by `rewind`
        self.overshoot = 0.0  # Pa
        probe = Stream(table)
        for i in range(table.count):
            probe.set_pure(i)
            self.reference[i] = probe.enthalpy_at(298.15, 10.0)

    def fill(self, stream: Stream, volume: float, least_pressure: float = 1.0) -> None:
        self.volume = volume
        self.least_pressure = min(least_pressure, 0.01 * stream.pressure)
        self.is_curved = not is_plain(stream)
        self._fill(stream, volume / stream.shut_in_volume())
        self.held.energy -= stream.pressure * volume
        self.node.kind = CAPACITY
        self.size = self.mass
        self.warmth.value = self.warmth.last = stream.temperature
        self.warmth.lowest = COLDEST_GUESS
        self.warmth.highest = HOTTEST_GUESS
        self._find_heel()
        if 0.0 < stream.gas_fraction < 1.0:  # its lines start full of the phase that they draw
            self.node.fluid = drawn = Stream(self.table)
            drawn.copy_from(self.rigid.drawn_from(stream, volume / self.mass, self.draws_liquid))

    def refill(self, temperature: float, mass: float) -> None:
        """Makes it hold this much of the composition of `state`."""
        self.state.set_tv(temperature, self.volume / mass)
        self.held.clear()
        self.held.add(self.state, mass)
        self.held.energy = mass * internal_energy(self.state)
        self.rewound = self.overshoot = 0.0

    def rewind(self, step: Step, seconds: float) -> None:
        """A valve opened so long before the end of the step, which therefore lies past the valve's setting.

        An instant would let all of that out at once. It is solved instead as a step from the opening.
        """
        self.rewound = max(self.rewound, seconds)
        self.state_is_stale = False
        self._find_state()
        then = self.node.pressure + self.climb * (0.5 * step.dt - self.rewound)
        overshoot = self.state.pressure - then
        self.overshoot = overshoot if abs(overshoot) < LARGEST_OVERSHOOT * then else 0.0

    def _is_rewound(self, step: Step) -> bool:
        return self.rewound > SHORTEST_SPAN and step.instant and step.since_sample > 0.0

    def _weight(self, step: Step) -> float:
        return 1.0 - self.rewound / step.since_sample if self._is_rewound(step) else step.weight

    def _find_heel(self) -> None:
        """It is empty when all that it holds, were that to evaporate, would give its least pressure."""
        bulk = self.bulk
        moles, room = bulk.gas_moles, self.volume
        if bulk.gas_fraction < 1.0:
            room = max(room - self.mass * bulk.condensed_volume(), 1e-6 * room)
            moles += bulk.condensed * self.table.items[bulk.condensable].moles
        self.heel = self.least_pressure * room / max(moles * GAS_CONSTANT * bulk.temperature, 1.0)
        self.guard.tolerance = 1e-4 * self.heel

    def unknowns(self) -> list[Unknown]:
        found = [*super().unknowns(), self.side_inflow]
        return [*found, self.filling] if self.needs_filling else found

    def _room_for(self, mass: float) -> float:
        return self.volume / max(max(mass, 1e-3 * self.mass), 1e-300)

    def _find_state(self) -> None:
        self._take_composition()
        room = self._room_for(self.mass)
        self.state.set_tv(self.bulk.temperature, room)
        self.rigid.heat_to(self.state, self.held.energy / max(self.mass, 1e-300), room)

    def _is_plain_at(self, pressure: float) -> bool:
        """Tries the guess as an ideal gas, until the first time that it is none."""
        if not self.is_curved:
            self.bulk.set_tp(self.warmth.value, pressure)
            if not is_plain(self.bulk):
                self.is_curved = self.needs_filling = self.grew = True
                self.filling.value = self.filling.last = self.node.net
        return not self.is_curved

    def prepare(self, step: Step) -> None:
        super().prepare(step)
        bulk = self.bulk
        node = self.node
        weight = self._weight(step)
        offset = self.offset * OFFSET_DECAY / (OFFSET_DECAY + step.dt)
        if self._is_rewound(step):
            self.span, offset = self.rewound, 0.0
        elif step.instant and self.overshoot != 0.0:  # an event's flows must be those of its first moment
            offset = -self.overshoot
        self.unfilled = mass = (
            weight * self.mass
            + (1.0 - weight) * self.last_middle.total()
            + self.span * self.side_inflow.value
        )
        if self.is_curved and not self.needs_filling:
            self.filling.value = self.filling.last = node.net
        if not self._is_plain_at(max(node.pressure, LEAST_PRESSURE)):
            bulk.set_tv(self.warmth.value, self._room_for(mass + self.span * self.filling.value))
        only_fills = len(self.terminal.ports) == 1 and node.net > 0.0
        self.is_venting = self.is_curved and not only_fills and is_boiling(bulk)
        if is_plain(bulk):
            compliance = self.volume / max(bulk.gas_work(), 1.0)
            pressure = mass / compliance
        else:
            guessed = self.volume / self._room_for(mass + self.span * self.filling.value)
            room = self.volume / guessed
            if self.is_venting:
                leaving = self.rigid.drawn_from(bulk, room, self.draws_liquid)
                compliance = guessed * self.rigid.venting_compressibility(bulk, room, leaving)
            else:
                compliance = guessed * self.rigid.compressibility(bulk, room)
            pressure = bulk.pressure + (mass - guessed) / compliance
        conductance = compliance / self.span
        node.set_pressure = pressure + offset
        if conductance != node.conductance:
            node.conductance = conductance
            node.make_stale()

    def emit(self) -> None:
        bulk = self.bulk
        pressure = max(self.node.set_pressure if self.node.floating else self.node.pressure, LEAST_PRESSURE)
        if self.is_curved:
            if self.node.floating or self.node.net != self.filling.value:
                bulk.set_tv(bulk.temperature, self._room_now())
        elif abs(pressure - bulk.pressure) > 1e-3 * pressure and not self._is_plain_at(pressure):
            bulk.set_tv(bulk.temperature, self._room_now())
        else:
            bulk.pressure = pressure
        self.outflow = bulk
        if bulk.gas_fraction < 1.0:
            self.outflow = self.rigid.drawn_from(bulk, self._room_now(), self.draws_liquid)
        super().emit()

    def _room_now(self) -> float:
        return self._room_for(self.unfilled + (0.0 if self.node.floating else self.span * self.node.net))

    def _doubling_mass(self) -> float:
        """What would double its pressure at the present rate, or all that it holds if that is less."""
        mass = self._mixed_mass()
        if not self.is_curved:
            return mass
        pressure = max(self.node.pressure, LEAST_PRESSURE)
        return min(mass, self.node.conductance * self.span * max(self.bulk.pressure, pressure))

    def settle(self, step: Step, heat: float, conductance: float) -> None:
        bulk = self.bulk
        self.reduced = energy = internal_energy(bulk)
        for i in self.present:
            self.reduced -= bulk.x[i] * self.reference[i]
        self._project(step, heat, self._weight(step), self.span)
        mass = self._mixed_mass()
        lack = (self._reduce(self.middle) - self.reduced * self.middle_mass) / mass  # J/kg
        if self.is_curved:
            self.specific_heat = self.rigid.mean_heat_capacity(bulk, energy + lack, self._room_now())
        else:
            self.specific_heat = bulk.cv()
        # Volumes that press on each other must agree closely in a short step, or their flow is noise.
        turnover = self.span * self.leaving / mass
        strictness = step.looseness
        if (self.node.in_core or self.drove_flow) and not step.lenient:
            strictness *= min(max(self.span / EASY_SPAN, EASY_TURNOVERS * turnover), 1.0)
        gas_turnover = turnover / bulk.gas_fraction if self.outflow is self.rigid.gas else turnover
        relax = 1.0 / (1.0 + FRESH_SHARE * gas_turnover)
        for i in self.present:
            usual = self._fraction_tolerance(i)
            tolerance = min(step.looseness * usual, strictness * max(usual, WEIGHTLESS_FRACTION))
            tolerance *= max(bulk.gas_fraction, CUSHION_STRICTNESS)
            self._aim(
                self.fractions[i], max(self.middle.mass[i] / mass, -turnover * bulk.x[i]), tolerance, relax
            )
            if self.middle.mass[i] < 0.0 and bulk.x[i] == 0.0:
                self.fractions[i].target = 0.0
        excess = lack / self.specific_heat
        cooling = 0.5 * turnover + self.span * conductance / (mass * self.specific_heat)
        if bulk.condensed > 0.0:  # warmer, it boils off faster
            item = self.table.items[bulk.condensable]
            growth = item.saturation_slope(bulk.temperature) * self.outflow.gas_share(bulk.condensable)
            cooling += turnover * growth * max(self.outflow.enthalpy - energy, 0.0) / self.specific_heat
        # What is left of a quickly damped error is gone by the next step.
        tolerance = strictness * TEMPERATURE_TOLERANCE * min(math.sqrt(1.0 + cooling), MOST_DAMPED_EASE)
        if self.is_venting:
            tolerance *= BOILING_STRICTNESS
        self._aim(self.warmth, bulk.temperature + excess, tolerance, 1.0 / (1.0 + cooling))
        side_inflow = self.flux.total() - self.node.net - self.terminal.unsolved_inflow()
        flow = self._doubling_mass() / self.span
        self._aim(self.side_inflow, side_inflow, strictness * SIDE_INFLOW_TOLERANCE * flow, 1.0)
        self.side_inflow.span = 1.0
        if self.is_curved and not self.needs_filling:
            surprise = abs(self.node.net - self.filling.value) > SURPRISE * flow
            if surprise or self.node.in_core:
                self.needs_filling = self.grew = True
        if self.needs_filling:
            share = step.looseness * FILLING_TOLERANCE
            if self.is_venting:  # the pressure's error is then of the first order
                share = strictness * SIDE_INFLOW_TOLERANCE
            self._aim(self.filling, self.node.net, share * flow, 1.0)
            self.filling.span = 1.0
        if self.has_blown_out:
            self._check_backflow()

    def _check_backflow(self) -> None:
        """A drop that evaporates in a dry gas cools it, and so draws in more. Lest noise start that, liquid
        comes back up the line that the gas has blown out only once it is pressed by more than noise."""
        node, arrival = self.node, self.terminal.ports[0].arrival
        least = BACKFLOW_THRESHOLD * node.set_pressure
        if node.can_take:
            wet = arrival is not None and arrival.gas_fraction < 0.5
            if not (wet and 0.0 < node.net < least * node.conductance):
                return
        elif node.floating and (node.strained or node.pressure > node.set_pressure + least):
            self.has_blown_out = False
        else:
            return
        node.can_take = not node.can_take
        self.brim = math.inf if node.can_take else 0.0
        node.make_stale()
        self.side_inflow.target += 2.0 * self.side_inflow.tolerance  # so that there is another sweep

    def settle_in_room(self, step: Step, heat: float, conductance: float, room_temperature: float) -> float:
        """A little gas follows its wall closely, so a loss taken at the guessed temperature would magnify
        the error of that guess. It is taken at the temperature that balances instead."""
        guess, warmth = self.bulk.temperature, self.warmth
        loss = conductance * (guess - room_temperature)
        self.settle(step, heat - loss, 0.0)
        damping = 1.0 + self.span * conductance / (self._mixed_mass() * self.specific_heat)
        rise = (warmth.target - guess) / damping
        warmth.target = guess + rise
        warmth.relax = 1.0 / (1.0 + (1.0 / warmth.relax - 1.0) / damping)
        self.flux.energy -= conductance * rise
        self.middle.energy -= self.span * conductance * rise
        self.warming -= conductance * rise
        return loss + conductance * rise

    def _mixed_mass(self) -> float:
        return max(max(self.middle_mass, 1e-3 * self.mass), 1e-300)

    def error(self, step: Step) -> float:
        if self.end_mass < 0.5 * self.mass and self.mass > 2.0 * self.heel:
            return HALVING_ERROR
        error = super().error(step)
        if self.is_curved:  # under a small cushion of gas, a little liquid makes much pressure
            change = self.flux.total() - self.last_flux.total()
            allowed = RELATIVE_ERROR * max(self._doubling_mass(), LEAST_CUSHION * self.mass)
            error = max(error, step.truncation(change) / allowed)
        return error

    def commit(self, step: Step) -> None:
        super().commit(step)
        pressure = self.node.pressure
        self.drove_flow = self.node.in_core
        if not step.instant:
            self.rewound = self.overshoot = 0.0
            self.climb = (pressure - self.last_pressure) / step.gap
        if not self.node.in_core:
            self.offset = 0.0
        elif self.span > SHORTEST_SPAN:
            # What iteration left between the node's pressure and the contents' is worked off slowly.
            self.state_is_stale = False
            self._find_state()
            end = pressure + (pressure - self.last_pressure) * 0.5 * step.dt / step.gap
            largest = LARGEST_OFFSET * pressure * self._mixed_mass() / self._doubling_mass()
            self.offset = max(min(end - self.state.pressure, largest), -largest)
        self.last_pressure = pressure
        if self.node.net != 0.0 and self.node.can_take and len(self.terminal.ports) == 1:
            self.has_blown_out = self.node.net < 0.0 and self.outflow is self.bulk
        if self.node.can_give:
            self._find_heel()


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
