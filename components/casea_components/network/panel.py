"""A radiator's panel that holds heat: strips along the coolant's way, in which the coolant may freeze."""

import math
from typing import Final

from mypy_extensions import i64

from casea_tui.engine.component import Component
from casea_tui.engine.conduction.sites import GuessedSite, ImplicitMass
from casea_tui.engine.ports import Passage
from casea_tui.engine.step import Step
from casea_tui.physics.fits import COLDEST, HOTTEST, hold
from casea_tui.physics.heat_transfer import approach
from casea_tui.physics.stream import Stream
from casea_tui.physics.wall import Film

STRIPS: Final = 16
SETTLED: Final = 1e-6  # K
MOST_TRIES: Final = 60
MAJOR_SHARE: Final = 0.2  # of the coolant: less of a constituent cannot plug a tube
SLUSH: Final = 0.1  # K above its freezing point, within which flowing coolant counts as freezing
THAWED: Final = 0.5  # K above it, at which every strip must be for the tubes to be clear


class Panel:
    """In each strip, C dT/dt = what the coolant gives − radk T⁴ − conductance × T + source + the links.

    A strip's state is its heat over its capacity. That is its temperature, but for a stretch of `plateau`
    kelvins in which the standing coolant freezes, and the temperature stays at the `melting` point.
    """

    def __init__(self, owner: Component, capacity: float, temperature: float) -> None:
        strips = [ImplicitMass() for _ in range(STRIPS)]
        for strip in strips:
            strip.reset(capacity / STRIPS, temperature)
            owner.states.append(strip)
            owner.masses.append(strip)
        self.strips = strips  # a list, as a saved state cannot look into a vec of objects
        self.capacity = capacity
        self.first_temperature = temperature
        self.contact: GuessedSite | None = None
        self.coolant = Stream(owner.table)
        self.film = Film(self.coolant)
        self.plug = owner.guard(0.01, 1.0)
        self.is_plugged = False
        self.melting = math.nan
        self.plateau = 0.0
        self.all_liquid = 0.0  # the state from which a strip holds no ice
        # Set by the owner, for the whole panel:
        self.ua = 0.0
        self.radk = 0.0
        self.conductance = 0.0
        self.source = 0.0
        # What `solve` finds:
        self.heat = 0.0
        self.emitted = 0.0
        self.temperature = temperature
        self.frozen = 0.0
        self.is_slushy = False
        # Of the strip in hand:
        self._given = 0.0
        self._given_slope = 0.0
        self._most = 0.0

    def fill(self, coolant: Stream, mass: float) -> None:
        """Takes the freezing point and the latent heat of the coolant that stands in it."""
        if self.is_plugged:
            return
        self.melting = latent = 0.0
        for i in range(coolant.top):
            item = coolant.table.items[i]
            point = coolant.melting_point(i) if coolant.x[i] > MAJOR_SHARE else 0.0
            if point > 0.0 and (item.liquid or item.saturation_pressure(point) < coolant.pressure):
                self.melting = max(self.melting, point)
                latent += coolant.x[i] * item.fusion_heat
        self.plateau = mass * latent / self.capacity
        self.all_liquid = self.melting + (self.plateau if self.first_temperature < self.melting else 0.0)

    def _temperature_of(self, state: float) -> float:
        above = state - self.all_liquid
        return self.melting + (above if above >= 0.0 else min(above + self.plateau, 0.0))

    def last_temperature(self, is_forward: bool) -> float:
        """Of the strip by which the coolant leaves."""
        return self._temperature_of(self.strips[-1 if is_forward else 0].mean)

    def solve(self, step: Step, way: Passage) -> None:
        coolant, contact = self.coolant, self.contact
        coolant.copy_from(way.inlet)
        coolant.real = way.inlet.real
        self.film.wet(coolant, self.ua / STRIPS)
        source = (self.source + (0.0 if contact is None else contact.heat)) / STRIPS
        least = -math.inf  # the enthalpy below which it would be flowing ice
        if coolant.flow > 0.0 and self.melting > COLDEST and coolant.real is None:
            least = coolant.enthalpy_at(self.melting + 0.2 * SLUSH, coolant.pressure)
        self.heat = self.emitted = self.temperature = self.frozen = 0.0
        to_plug = least_melted = math.inf
        self.is_slushy = False
        for k in range(STRIPS):
            place: i64 = k if way.forward else STRIPS - 1 - k
            strip = self.strips[place]
            self._most = max(coolant.flow * (coolant.enthalpy - least), 0.0) if coolant.flow > 0.0 else 0.0
            temperature = self._solve_strip(step, strip, source)
            self.heat += self._given
            self.temperature += temperature / STRIPS
            melted = strip.mean - self.all_liquid
            least_melted = min(least_melted, melted)
            if melted < 0.0:
                self.frozen += (min(-melted / self.plateau, 1.0) if self.plateau > 0.0 else 1.0) / STRIPS
            solid = melted + self.plateau
            if coolant.flow > 0.0:
                coolant.set_hp(coolant.enthalpy - self._given / coolant.flow, coolant.pressure)
                solid = max(solid, coolant.temperature - self.melting - SLUSH)
                self.is_slushy = self.is_slushy or coolant.temperature < self.melting + SLUSH
            to_plug = min(to_plug, solid)
        self.plug.margin = THAWED - least_melted if self.is_plugged else to_plug
        if contact is not None:
            contact.answer(step, self.temperature, self.capacity)

    def _solve_strip(self, step: Step, strip: ImplicitMass, source: float) -> float:
        """Newton's method within a bracket. Returns its temperature, and leaves the coolant's heat."""
        inertia, base, state = strip.inertia(step), strip.base(step), strip.expected(step)
        radk, conductance = self.radk / STRIPS, self.conductance / STRIPS
        low, high = -math.inf, math.inf
        temperature = emitted = net = 0.0
        for tries in range(MOST_TRIES):
            temperature = self._temperature_of(state)
            cubed = radk * temperature * temperature * temperature
            emitted = cubed * temperature
            loss, loss_slope = emitted + conductance * temperature - source, 4.0 * cubed + conductance
            self._cool(temperature, loss, loss_slope)
            net = self._given - loss
            if step.instant:
                break
            follows = 0.0 if -self.plateau < state - self.all_liquid < 0.0 else 1.0
            move = (net - inertia * (state - base)) / (inertia + follows * (loss_slope + self._given_slope))
            if abs(move) < SETTLED or tries == MOST_TRIES - 1:
                move *= follows
                temperature += move
                emitted += 4.0 * cubed * move
                self._given -= self._given_slope * move
                net -= (loss_slope + self._given_slope) * move
                break
            if move > 0.0:
                low = state
            else:
                high = state
            state = state + move if low < state + move < high else 0.5 * (low + high)
        self.emitted += emitted
        strip.advance(step, net, 0.0)
        return temperature

    def _cool(self, temperature: float, loss: float, loss_slope: float) -> None:
        """What the coolant gives a strip whose mean is this temperature, and the fall of that with it.

        A strip that passes heat on is warmer at its inlet end, and so takes more than one at an even
        temperature. The share that this adds is exact in a steady state for a linear `loss`. It is limited
        by what the coolant does give, so that no front overshoots.
        """
        film, course = self.film, self.film.course
        even = -film.heat_at(hold(temperature, COLDEST, HOTTEST))
        self._given, self._given_slope = even, film.slope
        if even * loss > 0.0 and loss_slope > 1e-6 * film.slope:
            rate = course.total / (course.temperature[course.last] - course.temperature[0])
            overall = approach(film.ua * loss_slope / (film.ua + loss_slope), rate)
            share = hold(1.0 - approach(film.ua, rate) * (1.0 / overall - 1.0 / loss_slope), 0.0, 0.5)
            most = 2.0 * share / (1.0 - share)
            if share * abs(loss) < most * abs(even):
                self._given += share * loss
                self._given_slope -= share * loss_slope
            else:
                self._given += most * even
                self._given_slope += most * film.slope
        if self._given > self._most:
            self._given, self._given_slope = self._most, 0.0
