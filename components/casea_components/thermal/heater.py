"""HEATER: the ideal heater of the manual's figure A-8."""

import math

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Passage
from casea_tui.engine.states import Guard, Level
from casea_tui.engine.step import Step


class Heater(Hardware):
    setpoint: float
    max_heat_rate: float
    on: bool
    heat: float
    on_time: float
    energy: float

    way: Passage
    clock: Level
    used: Level
    crossing: Guard
    heating: bool

    def build(self) -> None:
        self.way = self.main_passage("in", "out")
        self.clock = self.level()
        self.used = self.level()
        self.crossing = self.guard(1e-3, 1.0)
        self.heating = True

    def evaluate(self, step: Step) -> None:
        """Q = ṁ (h(setpoint) − h_in), and never below zero."""
        way = self.way
        running = self.on and self.health > 0.0 and way.inlet.flow > 0.0
        needed = way.inlet.flow * (way.inlet.enthalpy_at(self.setpoint, way.pressure) - way.inlet.enthalpy)
        most = math.inf if math.isnan(self.max_heat_rate) else self.max_heat_rate
        self.heat = self.electric_power = self.health * min(max(needed, 0.0), most) if running else 0.0
        way.carry(self.heat)
        short = self.setpoint + 1e-6 - way.inlet.temperature
        self.crossing.margin = (short if self.heating else -short) if running else math.inf
        self.clock.advance(step, 1.0 if running and self.heating else 0.0)
        self.used.advance(step, self.heat)

    def trip(self, guard: Guard) -> None:
        self.heating = not self.heating

    def report(self) -> None:
        self.on_time = self.clock.middle
        self.energy = self.used.middle

    def review(self, step: Step) -> None:
        inlet = self.way.inlet
        if self.on and inlet.flow > 0.0 and inlet.temperature > self.setpoint + 0.01:
            self.warn("hot inlet", "its inlet is above its setpoint, so no heat is applied.")
