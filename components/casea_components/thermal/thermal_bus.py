"""TBUS: an exchanger against a bus at a fixed temperature."""

import math

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.icing import review_icing
from casea_tui.engine.ports import Passage
from casea_tui.engine.step import Step
from casea_tui.physics.wall import Film


class ThermalBus(Hardware):
    bus_temperature: float
    effectiveness: float
    ua: float
    heat: float

    way: Passage
    film: Film

    def build(self) -> None:
        self.way = self.main_passage("in", "out")
        self.film = Film(self.way.inlet)

    def evaluate(self, step: Step) -> None:
        """The law of a wall with `ua`; or else Q = ε ṁ (h_in − h(bus_temperature)), latent heat included."""
        way = self.way
        inlet = way.inlet
        self.heat = 0.0
        if inlet.flow > 0.0 and math.isnan(self.ua):
            self.heat = self.effectiveness * self.health * inlet.flow * (inlet.enthalpy - self._at_bus())
        elif inlet.flow > 0.0:
            self.film.wet(inlet, self.ua * self.health)
            self.heat = -self.film.heat_at(self.bus_temperature)
        self.heat_in = -self.heat
        way.carry(-self.heat)

    def review(self, step: Step) -> None:
        if self.heat > 0.0:
            review_icing(self, self.way.inlet, self.bus_temperature)

    def _at_bus(self) -> float:
        """A liquid is not given its heat of fusion: a bus below freezing need not freeze it."""
        inlet = self.way.inlet
        if inlet.gas_fraction == 0.0 and inlet.condensable >= 0:
            melting = inlet.melting_point(inlet.condensable) + 1e-6
            if self.bus_temperature < melting:
                at_melting = inlet.enthalpy_at(melting, self.way.pressure)
                return at_melting - inlet.cp() * (melting - self.bus_temperature)
        return inlet.enthalpy_at(self.bus_temperature, self.way.pressure)
