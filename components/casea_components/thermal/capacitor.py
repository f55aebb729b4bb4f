"""CAP: a mass of wax or other material that stores heat by melting."""

import math

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.icing import review_icing
from casea_tui.engine.ports import Passage
from casea_tui.engine.states import TEMPERATURE_ERROR, Guard, StoredHeat
from casea_tui.engine.step import Step
from casea_tui.physics.fits import hold
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.wall import Film, Wall


class Charge(StoredHeat):
    """The energy above the solid at its melting point. A step may not run past a bend in its stream's law."""

    def __init__(self, melting_point: float, solid_capacity: float, wall: Wall) -> None:
        super().__init__(0.01 * solid_capacity, melting_point, solid_capacity)
        self.wall = wall
        self.end_temperature = 0.0
        self.capacity = 1.0  # J/K

    def error(self, step: Step) -> float:
        overshoot = self.wall.overshoot(self.end_temperature, self.capacity / step.dt)
        return max(super().error(step), overshoot / (TEMPERATURE_ERROR * step.looseness))


class Capacitor(Hardware):
    mass: float
    melting_point: float
    latent_heat: float
    solid_cp: float
    liquid_cp: float
    ua: float
    layer_ua: float
    initial_melt_fraction: float
    heat: float
    temperature: float
    melt_fraction: float

    way: Passage
    film: Film
    wall: Wall
    energy: Charge
    to_melt: float
    boundary: Guard  # the melt's steady rate invites long steps, which must not run past its ends
    melting: bool

    def build(self) -> None:
        self.way = self.main_passage("in", "out")
        self.to_melt = self.mass * self.latent_heat
        self.film = Film(self.way.inlet)
        self.wall = Wall([self.film])
        self.energy = Charge(self.melting_point, self.mass * self.solid_cp, self.wall)
        self.states.append(self.energy)
        self.temperature = self.initial_temperature
        above = self.initial_temperature - self.melting_point
        if not math.isnan(self.initial_melt_fraction):
            self.energy.reset(self.initial_melt_fraction * self.to_melt)
        elif above > 1e-9:
            self.energy.reset(self.to_melt + self.mass * self.liquid_cp * above)
        else:
            self.energy.reset(self.mass * self.solid_cp * above)
        self.boundary = self.guard(0.01 * self.mass * self.solid_cp, at_end=True)
        self.melting = 0.0 <= self.energy.value <= self.to_melt

    def evaluate(self, step: Step) -> None:
        """dE/dt is what the stream gives up along a wall at T(E), solved implicitly."""
        drive = self.way.inlet.temperature - self.melting_point
        ua = self.ua * self.health
        if not math.isnan(self.layer_ua):
            melted = hold(self.energy.expected(step) / self.to_melt, 0.0, 1.0)
            ua /= 1.0 + ua * (melted if drive > 0.0 else 1.0 - melted) / self.layer_ua
        wall, energy = self.wall, self.energy
        self.film.wet(self.way.inlet, ua)
        wall.begin(self.temperature)
        while True:
            if_melting = energy.advance(step, -self.film.heat(self.melting_point))
            self.temperature = self._temperature_at(if_melting, step.weight * step.dt * wall.conductance)
            if wall.settled(self.temperature):
                break
        self.heat = -self.film.heat(self.temperature)
        self.melt_fraction = hold(energy.advance(step, self.heat) / self.to_melt, 0.0, 1.0)
        energy.end_temperature = self._temperature_at(energy.end, 0.0)
        energy.capacity = self.mass * (self.solid_cp if energy.end < 0.0 else self.liquid_cp)
        self.way.carry(-self.heat)
        if self.melting:
            inside = min(self.energy.end, self.to_melt - self.energy.end)
        elif self.energy.value > 0.5 * self.to_melt:
            inside = self.energy.end - self.to_melt
        else:
            inside = -self.energy.end
        self.boundary.margin = inside + 2.0 * self.boundary.tolerance

    def _temperature_at(self, energy: float, gain: float) -> float:
        """With `gain` J/K of the heat put in lost again for each kelvin off the melting point."""
        if energy < 0.0:
            return self.melting_point + energy / (self.mass * self.solid_cp + gain)
        return self.melting_point + max(energy - self.to_melt, 0.0) / (self.mass * self.liquid_cp + gain)

    def trip(self, guard: Guard) -> None:
        self.melting = not self.melting

    def holdings(self, parcel: Parcel) -> None:
        parcel.energy += self.energy.value

    def review(self, step: Step) -> None:
        if self.heat > 0.0:
            review_icing(self, self.way.inlet, self.temperature)
        if self.energy.value < self.to_melt <= self.energy.end:
            self.warn("melted", "it has all melted, so its temperature is no longer held.")
