"""CAP: a mass of wax or other material that stores heat by melting."""

import math

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Passage
from casea_tui.engine.states import Guard, Level
from casea_tui.engine.step import Step
from casea_tui.physics.fits import hold
from casea_tui.physics.heat_transfer import approach
from casea_tui.physics.parcel import Parcel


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
    energy: Level  # above the solid at its melting point
    to_melt: float
    boundary: Guard  # the melt's steady rate invites long steps, which must not run past its ends
    melting: bool

    def build(self) -> None:
        self.way = self.main_passage("in", "out")
        self.to_melt = self.mass * self.latent_heat
        self.energy = self.level(0.01 * self.mass * self.solid_cp)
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
        """dE/dt = ṁcp (1 − exp(−UA/ṁcp)) (T_in − T(E)), solved implicitly on the branch where E ends up."""
        drive = self.way.inlet.temperature - self.melting_point
        ua = self.ua * self.health
        if not math.isnan(self.layer_ua):
            melted = hold(self.energy.expected(step) / self.to_melt, 0.0, 1.0)
            ua /= 1.0 + ua * (melted if drive > 0.0 else 1.0 - melted) / self.layer_ua
        conductance = approach(ua, self.way.capacity_rate())
        gain = step.weight * step.dt * conductance
        if_melting = self.energy.advance(step, conductance * drive)
        above = 0.0
        if if_melting < 0.0:
            above = if_melting / (self.mass * self.solid_cp + gain)
        elif if_melting > self.to_melt:
            above = (if_melting - self.to_melt) / (self.mass * self.liquid_cp + gain)
        self.temperature = self.melting_point + above
        self.heat = conductance * (drive - above)
        self.melt_fraction = hold(self.energy.advance(step, self.heat) / self.to_melt, 0.0, 1.0)
        self.way.carry(-self.heat)
        if self.melting:
            inside = min(self.energy.end, self.to_melt - self.energy.end)
        elif self.energy.value > 0.5 * self.to_melt:
            inside = self.energy.end - self.to_melt
        else:
            inside = -self.energy.end
        self.boundary.margin = inside + 2.0 * self.boundary.tolerance

    def trip(self, guard: Guard) -> None:
        self.melting = not self.melting

    def holdings(self, parcel: Parcel) -> None:
        parcel.energy += self.energy.value

    def review(self, step: Step) -> None:
        if self.energy.value < self.to_melt <= self.energy.end:
            self.warn("melted", "it has all melted, so its temperature is no longer held.")
