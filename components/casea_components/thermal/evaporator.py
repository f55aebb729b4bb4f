"""EVAP: a flash evaporator or water boiler, which cools a loop by boiling its feed away."""

import math
from typing import Final

from casea_components.expendable.fed_cooler import FedCooler
from casea_tui.engine.booster import Booster
from casea_tui.engine.icing import review_icing
from casea_tui.engine.states import Bend
from casea_tui.engine.step import Step
from casea_tui.physics.constituents import H2O

SUPERHEAT: Final = 0.01  # K, so that the vapour is dry
NEAR_SETPOINT: Final = 0.01  # K: a step need end no nearer to where the feed starts or stops


class Evaporator(FedCooler):
    setpoint: float
    back_pressure: float
    max_feed_flow: float
    carry_over: float
    effectiveness: float
    boiling_point: float

    booster: Booster
    onset: Bend

    def build(self) -> None:
        super().build()
        self.vent.stream.set_tp(400.0, self.back_pressure)
        self.booster = Booster(self)
        self.booster.draw(self.feed, self.vent.port)
        self.onset = Bend([0.0])
        self.onset.tolerance = NEAR_SETPOINT
        self.states.append(self.onset)

    def evaluate(self, step: Step) -> None:
        """Q is the least of what the setpoint asks, what the core can pass, and what the feed can boil."""
        way, line = self.way, self.feed.stream()
        inlet = way.inlet
        exhaust = self.vent.pressure() if self.vent.connected else self.back_pressure
        pressure = max(self.back_pressure, exhaust)
        fluid = self.table.items[line.condensable if line.condensable >= 0 else H2O]
        self.boiling_point = fluid.saturation_temperature(pressure)
        self.wanted = 0.0
        is_held = self.on and inlet.flow > 0.0 and math.isnan(self.effectiveness)
        self.onset.value = inlet.temperature - self.setpoint if is_held else math.nan
        if self.on and inlet.temperature > self.setpoint:
            self.wanted = inlet.flow * (inlet.enthalpy - inlet.enthalpy_at(self.setpoint, inlet.pressure))
        self.film.wet(inlet, self.ua * self.health)
        passed = -self.film.heat_at(self.boiling_point)
        if self.on and not math.isnan(self.effectiveness):
            fall = self.effectiveness * self.health * max(inlet.temperature - self.boiling_point, 0.0)
            leaving = inlet.enthalpy_at(inlet.temperature - fall, inlet.pressure)
            self.wanted = passed = inlet.flow * (inlet.enthalpy - leaving)
        duty = max(min(self.wanted, passed), 0.0)
        boiled = line.enthalpy_at(self.boiling_point + SUPERHEAT, pressure) - line.enthalpy
        boiled = (1.0 - self.carry_over) * boiled if line.condensed > 0.0 else 0.0
        flow = min(duty / boiled, self.max_feed_flow) if boiled > 0.0 else 0.0
        self.spend_feed(step, flow, boiled, duty, self.boiling_point + SUPERHEAT, exhaust)
        self.electric_power = self.booster.run()

    def review(self, step: Step) -> None:
        self.booster.review(step)
        if self.health > 0.0 and self.heat < self.wanted - 0.1 * self.way.capacity_rate():
            if not math.isnan(self.effectiveness):
                self.warn("short", "it has too little feed for its effectiveness.")
            elif self.boiling_point >= self.setpoint:
                boiling = step.shown(self.boiling_point, "temperature")
                cause = f"at its back pressure the feed boils only at {boiling}"
                self.warn("pressure", f"it cannot reach its setpoint: {cause}.")
            else:
                self.warn("short", "it cannot reach its setpoint: it has too little feed, or too small a ua.")
        feed = self.vent.stream.condensable
        if self.heat > 0.0 and feed >= 0 and self.boiling_point < self.table.items[feed].melting_point:
            self.warn("ice", "its back pressure is below the feed's triple point, so ice may build up.")
        elif self.heat > 0.0:
            review_icing(self, self.way.inlet, self.boiling_point)
