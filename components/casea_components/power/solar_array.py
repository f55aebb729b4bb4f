"""ARRAY: a thin panel of solar cells, at the temperature at which it radiates what it does not convert."""

import math
from typing import Final

from mypy_extensions import i64

from casea_components.network.orbit import FACINGS, OPPOSITES, Orbit, orbit_of
from casea_components.power.bus import Bus, bus_of
from casea_components.power.supply import Tap
from casea_tui.engine.component import Component
from casea_tui.engine.states import Bend, Level
from casea_tui.engine.step import Step
from casea_tui.physics.fits import hold
from casea_tui.physics.heat_transfer import STEFAN_BOLTZMANN

RATED_TEMPERATURE: Final = 301.15  # K, at which space cells are rated
PASSES: Final = 12  # between efficiency and temperature; each gains about a digit
EDGE_ON: Final = 1e-4  # rad: a tenth of a second of a low orbit


class Harness(Tap):
    def __init__(self, panel: "SolarArray") -> None:
        super().__init__(panel)
        self.panel = panel

    def offer(self, step: Step) -> None:
        self.most = self.panel.greatest_output()


class SolarArray(Component):
    bus: Component | None
    environment: Component | None
    facing: str
    area: float
    efficiency: float
    temperature_coefficient: float
    solar_flux: float
    absorptivity: float
    emissivity: float
    two_sided: bool
    output: float
    available: float
    sunlight: float
    temperature: float
    energy: float

    feeds: Bus | None
    sky: Orbit | None
    tap: Harness
    made: Level
    dawn: Bend  # nothing in the dark foretells the light, for which a bus may be waiting
    front: i64
    back: i64
    absorbed: float  # W/m², by both faces

    def build(self) -> None:
        self.sky = orbit_of(self, self.environment)
        self.tap = Harness(self)
        self.feeds = bus = bus_of(self.tap, self.bus)
        if bus is not None:
            bus.supply.arrays.append(self.tap)
        self.made = self.level()
        self.dawn = Bend([0.0])
        self.dawn.tolerance = EDGE_ON
        self.states.append(self.dawn)

    def configure(self) -> None:
        self.front, self.back = FACINGS.index(self.facing), FACINGS.index(OPPOSITES[self.facing])

    def greatest_output(self) -> float:
        """area × sunlight × efficiency × (1 − temperature_coefficient × (T − 28 °C))."""
        sky = self.sky
        self.sunlight, self.absorbed = self.solar_flux, self.absorptivity * self.solar_flux
        if sky is not None:
            face = sky.face(self.front)
            self.sunlight, self.absorbed = face.sunlight, face.absorbed(self.absorptivity, self.emissivity)
            self.dawn.value = face.cosine
            if self.two_sided:
                self.absorbed += sky.face(self.back).absorbed(self.absorptivity, self.emissivity)
        rated = share = self.efficiency * self.health
        if self.temperature_coefficient > 0.0:
            for _ in range(PASSES):
                warmer = self._temperature(share * self.sunlight) - RATED_TEMPERATURE
                share = hold(rated * (1.0 - self.temperature_coefficient * warmer), 0.0, 1.0)
        return share * self.sunlight * self.area

    def _temperature(self, converted: float) -> float:
        """faces × εσT⁴ = absorbed − converted, for each m²."""
        radk = (2.0 if self.two_sided else 1.0) * self.emissivity * STEFAN_BOLTZMANN
        return math.sqrt(math.sqrt(max(self.absorbed - converted, 0.0) / radk))

    def evaluate(self, step: Step) -> None:
        bus, tap = self.feeds, self.tap
        if bus is None:
            tap.asked = tap.most = self.greatest_output()
        else:
            bus.share_out(step)
        self.available = tap.most
        self.output = self.heat_in = tap.given = tap.asked
        self.electric_power = 0.0 - self.output
        self.temperature = self._temperature(self.output / self.area)
        self.made.advance(step, self.output)

    def report(self) -> None:
        self.energy = self.made.middle

    def review(self, step: Step) -> None:
        if step.instant and self.efficiency > self.absorptivity:
            self.warn("absorptivity", "its efficiency is above its absorptivity, which no cell's can be.")
