"""A tank of liquid or solids, which can run empty or full."""

import math
from typing import Final

from casea_tui.engine.hydraulics.paths import CAPACITY, HELD, LEAST_PRESSURE
from casea_tui.engine.iteration.unknowns import Unknown
from casea_tui.engine.ports import Port
from casea_tui.engine.states import RELATIVE_ERROR
from casea_tui.engine.step import Step
from casea_tui.engine.volumes import SHORTEST_SPAN, TEMPERATURE_TOLERANCE, Volume
from casea_tui.physics.constituents import Constituents
from casea_tui.physics.equilibrium.phases import BULK_MODULUS
from casea_tui.physics.fits import hold
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import HIGHEST_PRESSURE, Stream

HEEL: Final = 1e-6  # of a tank's capacity cannot be drained, so that an empty tank still has a state
STIFFEST: Final = 1e4
# Once it is full, it takes more in only when its contents have shrunk by this share: each time is an event.
BRIM_DRIFT: Final = 2e-3
BRIM_ERROR: Final = 1e-6  # of the contents: a step need end no nearer to a brim that moves with their density
NEARLY_FULL: Final = 0.9  # with less, only boiling or a gas can fill it unforeseen within a step
NEARLY_EMPTY: Final = 10.0  # heels: the energy of less is mostly round-off
LOCKED_DOUBT: Final = (
    5e-5  # of the contents: about what the error allowed in a temperature swells a liquid by
)
TRAVEL: Final = 2e-4  # of the capacity: how far beyond it the bellows meets its stop
# S: what does not fit leaves over this time. At once, its flow would be mostly the noise of the temperature.
YIELD_TIME: Final = 5.0
PRESSED_STRICTNESS: Final = 0.05  # of the temperature's tolerance, as a kelvin then makes a megapascal
FILLING_TOLERANCE: Final = 1e-3  # of the mass that would double the pressure


class LiquidVolume(Volume):
    """Contents at the pressure of a bellows, between empty and full.

    Contents that outgrow it press it against its stop. It is then a rigid vessel, whose pressure the
    hydraulics take as the tangent at a guess of its net inflow, `filling`.
    """

    def __init__(self, table: Constituents, owner: str, ports: list[Port]) -> None:
        super().__init__(table, owner, ports)
        self.capacity = 1.0
        self.bellows = 0.0  # Pa; it is read only once the contents have come near the stop
        self.probe = Stream(table)
        self.may_press = False
        self.filling = Unknown(owner, "pressure", 0.0, 1.0, 1.0)
        self.unfilled = 0.0  # kg that it would hold if the hydraulics brought nothing
        self.leftover = 0.0  # kg of the last step's error, which an instant must not take for a flow
        self.last_net = 0.0
        self.overdraft = Parcel(table)  # what it has passed on, while empty, beyond what it got
        self.ending = Parcel(table)
        self.room = 0.0  # kg that fit under the bellows, at the start of the step
        self.end_room = 0.0
        self.until_switch = math.inf  # kg from becoming full, or from taking more in, at the end of the step

    def fill(self, stream: Stream, mass: float, capacity: float) -> None:
        self.capacity = capacity
        full = capacity * stream.density()
        self.heel = HEEL * full
        self.brim = self.room = self.end_room = full + self.heel
        self.size = 10.0 * full
        self._fill(stream, mass + self.heel)
        self.node.kind = HELD
        self.guard.tolerance = 1e-3 * self.heel
        self.warmth.value = self.warmth.last = stream.enthalpy - stream.formation

    def holdings(self, parcel: Parcel) -> None:
        super().holdings(parcel)
        parcel.add_parcel(self.overdraft, -1.0)

    def is_pressed(self) -> bool:
        return self.node.kind == CAPACITY

    def hold_at(self, pressure: float) -> None:
        """Sets the pressure of the bellows."""
        self.bellows = pressure
        if not self.is_pressed():
            self.node.set_pressure = pressure

    def unknowns(self) -> list[Unknown]:
        return [*super().unknowns(), self.filling] if self.may_press else super().unknowns()

    def _fits(self, stream: Stream, enthalpy: float, mass: float, squeeze: float) -> float:
        """kg that fit at the stop, `squeeze` above the bellows' pressure; which adds V Δp to the enthalpy."""
        stream.set_hp(enthalpy + squeeze * self.capacity / max(mass, self.heel), self.bellows + squeeze)
        stiff = (
            1.0
            if stream.split is None
            else stream.split.give * BULK_MODULUS * stream.density() / stream.pressure
        )
        return self.capacity * (1.0 + TRAVEL + stiff * squeeze / BULK_MODULUS) * stream.density()

    def _press(self, stream: Stream, enthalpy: float, mass: float) -> float:
        """Gives the stream the pressure at which a mass fits. Returns kg/Pa there, or 0 if it fits freely."""
        squeeze, low, high = 0.0, 0.0, HIGHEST_PRESSURE
        compliance = 0.0
        for attempt in range(80):
            nudge = 1e-5 * (self.bellows + squeeze)
            fits = self._fits(stream, enthalpy, mass, squeeze)
            if squeeze == 0.0 and fits >= mass:
                break
            self.probe.copy_from(stream)
            compliance = max(
                (self._fits(self.probe, enthalpy, mass, squeeze + nudge) - fits) / nudge, 1e-12 * fits
            )
            if abs(mass - fits) < 1e-10 * mass or high - low < 1e-3 * nudge:
                break
            low, high = (squeeze, high) if fits < mass else (low, squeeze)
            squeeze += (mass - fits) / compliance
            if not low < squeeze < high or (attempt > 20 and attempt % 2 == 0):
                squeeze = 0.5 * (low + high)
        return compliance

    def _find_state(self) -> None:
        self._take_composition()
        reduced = self._reduce(self.held) / max(self.mass, 0.5 * self.heel)
        enthalpy = reduced + self.state.formation
        if self.may_press:
            self._press(
                self.state, enthalpy, self.mass - self.leftover + YIELD_TIME * min(self.node.net, 0.0)
            )
        else:
            self.state.set_hp(enthalpy, max(self.node.set_pressure, LEAST_PRESSURE))

    def prepare(self, step: Step) -> None:
        super().prepare(step)
        node, enthalpy = self.node, self.warmth.value + self.bulk.formation
        if not self.may_press:
            self.bulk.set_hp(enthalpy, max(node.set_pressure, LEAST_PRESSURE))
            return
        self.unfilled = step.weight * self.mass + (1.0 - step.weight) * self.last_middle.total()
        self.unfilled -= self.leftover if step.instant else 0.0
        span = self.span + YIELD_TIME
        compliance = self._press(self.bulk, enthalpy, self.unfilled + span * self.filling.value)
        node.kind = CAPACITY if compliance > 0.0 else HELD
        node.conductance = compliance / span
        node.set_pressure = self.bulk.pressure - (
            span * self.filling.value / compliance if compliance else 0.0
        )
        node.make_stale()

    def _doubling_mass(self) -> float:
        return min(self.mass, self.node.conductance * (self.span + YIELD_TIME) * self.bulk.pressure)

    def _aim_filling(self, step: Step) -> None:
        """It matters only against the stop, or if the flow that was found would take the bellows there."""
        span, bulk = self.span + YIELD_TIME, self.bulk
        gain = min(self.node.net, 0.0)  # it takes nothing in once it is full
        fits = self.capacity * bulk.density()
        matters = fits
        if self.is_pressed():
            matters = self._doubling_mass()
            self.warmth.tolerance = self.warmth.scale = PRESSED_STRICTNESS * self.warmth.tolerance
        elif self.unfilled + span * gain > (1.0 + TRAVEL) * fits:
            matters *= bulk.pressure / BULK_MODULUS
        self._aim(self.filling, gain, step.looseness * FILLING_TOLERANCE * matters / span, 1.0)
        self.filling.span = 1.0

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
            tolerance = step.looseness * self._fraction_tolerance(i)
            self._aim(self.fractions[i], bulk.x[i] + gain * (share - bulk.x[i]), tolerance, 1.0 / gain)
        excess = (self._reduce(self.middle) - self.reduced * self.middle_mass) / mixed
        cooling = 1.0 + span * conductance / (mixed * self.specific_heat)
        tolerance = step.looseness * TEMPERATURE_TOLERANCE * self.specific_heat
        self._aim(self.warmth, self.reduced + gain * excess, tolerance, 1.0 / (gain * cooling))
        if self.may_press:
            self._aim_filling(step)

    def pressure_doubt(self) -> float:
        """Pa by which the pressure against the stop may be out."""
        compliance = self.node.conductance * (self.span + YIELD_TIME)
        return LOCKED_DOUBT * self.mass / compliance if self.is_pressed() else 0.0

    def _free_pressure(self) -> float:
        return self.bellows if self.may_press else max(self.node.set_pressure, LEAST_PRESSURE)

    def _room_at_end(self, step: Step) -> float:
        """From the very contents that the trial leaves: no trend foresees a boiling that starts within it."""
        bulk, ending = self.bulk, self.ending
        room = self.capacity * bulk.density()
        may_swell = bulk.gas_fraction > 0.0 or self.warming > 0.0
        if self.end_mass > (NEARLY_EMPTY * self.heel if may_swell else NEARLY_FULL * room):
            ending.copy_from(self.held)
            ending.add_parcel(self.flux, step.dt)
            for i in self.present:
                if ending.mass[i] < 0.0:
                    ending.energy -= ending.mass[i] * self.reference[i]
                    ending.mass[i] = 0.0
            self.probe.copy_from(bulk)
            ending.pour(self.probe, self._free_pressure())
            room = self.capacity * self.probe.density()
        return room + self.heel

    def _locate_brim(self, step: Step) -> None:
        """Has the guard cut the step where it becomes full, or has shrunk enough to take more in."""
        node, mass = self.node, self.end_mass
        self.end_room = room = self._room_at_end(step)
        left = room - mass
        if not node.can_take:
            is_drawn_on = mass < self.brim - BRIM_ERROR * mass  # which opens it in any case
            left = math.inf if is_drawn_on else BRIM_DRIFT * mass - left
        if abs(left) < BRIM_ERROR * mass and abs(room - self.room) > self.guard.tolerance:
            left = 0.0
        self.until_switch = left
        self.guard.margin = min(left, mass - self.heel) if node.can_give else left

    def _move_brim(self) -> None:
        self.room = room = self.end_room
        if self.node.can_take:
            self.brim = room if self.until_switch > 0.0 else min(room, self.mass)
        else:
            self.brim = min(room, self.brim) if self.until_switch > self.guard.tolerance else room
        if not self.may_press and self.mass > (1.0 + 0.25 * TRAVEL) * room:
            self.bellows = self._free_pressure()
            self.may_press = self.grew = True

    def is_refitted(self, step: Step) -> bool:
        could_press = self.may_press
        self._locate_brim(step)
        self._move_brim()
        return self.limits_moved() or self.may_press != could_press

    def error(self, step: Step) -> float:
        """The last of the way to the stop is taken in short steps."""
        error = super().error(step)
        self._locate_brim(step)
        if not self.is_pressed():
            if self.node.can_take:
                return error
            overflow = self.end_mass / self.end_room - max(self.mass / self.room, 1.0)
            return max(error, overflow / (0.5 * TRAVEL))
        allowed = max(RELATIVE_ERROR * self._doubling_mass(), TRAVEL * self.mass)
        return max(error, step.truncation(self.flux.total() - self.last_flux.total()) / allowed)

    def _find_leftover(self, step: Step) -> float:
        """What the end of the step holds beyond that which would keep its outflow on its trend."""
        node = self.node
        if not self.is_pressed() or node.net >= 0.0:
            return 0.0
        net = min(node.net + (node.net - self.last_net) * 0.5 * step.dt / step.gap, 0.0)
        self.probe.copy_from(self.bulk)
        enthalpy = self._reduce(self.held) / self.mass + self.bulk.formation
        fits = self._fits(self.probe, enthalpy, self.mass, max(node.pressure - self.bellows, 0.0))
        most = RELATIVE_ERROR * self.mass
        return hold(self.mass + YIELD_TIME * net - fits, -most, most)

    def commit(self, step: Step) -> None:
        if step.instant:
            self._locate_brim(step)
        super().commit(step)
        is_flushed = step.dt * self.leaving > self.heel or self.mass < 0.5 * self.heel
        if self.node.floating and not self.node.can_give and is_flushed:
            self._renew_heel()
        elif self.overdraft.top > 0 and abs(self.overdraft.total()) > self.heel:
            self._repay()
        self._move_brim()
        if not step.instant:
            self.leftover = self._find_leftover(step)
        self.last_net = self.node.net

    def _renew_heel(self) -> None:
        """An empty tank passes on what it gets only to the tolerance of the flows, and the rest stays in its
        heel, which soon has a wild state or less than no mass. So that rest is set aside as an overdraft."""
        self.overdraft.add_parcel(self.held, -1.0)
        self.held.clear()
        self.held.add(self.bulk, self.heel)
        self.overdraft.add_parcel(self.held, 1.0)
        self.last_middle.copy_from(self.held)
        self.mass = self.end_mass = self.held.total()

    def _repay(self) -> None:
        """Once it is filling again, and far from both of its limits."""
        paid = self.overdraft.total()
        if 2.0 * abs(paid) < min(self.mass - self.heel, self.brim - self.mass):
            for parcel in (self.held, self.last_middle, self.overdraft):
                parcel.add(self.bulk, -paid)
            self.mass = self.end_mass = self.held.total()
