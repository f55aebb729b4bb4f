"""CP: a cold plate at one temperature, between a heat load and a coolant."""

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Passage
from casea_tui.engine.step import Step
from casea_tui.physics.heat_transfer import approach


class ColdPlate(Hardware):
    heat_load: float
    ua: float
    limit_temperature: float
    temperature: float
    heat: float

    coolant: Passage

    def build(self) -> None:
        self.coolant = self.main_passage("in", "out")
        self.own_wall = True

    def evaluate(self, step: Step) -> None:
        """C dT/dt = load − ṁcp (1 − exp(−UA/ṁcp)) (T − T_in) − the loss to the room."""
        inlet = self.coolant.inlet.temperature
        conductance = approach(self.ua * (self.health or 1.0), self.coolant.capacity_rate())
        self.heat_in = self.heat_load if self.health > 0.0 else 0.0
        self.temperature = self.heat_wall(step, self.heat_in + conductance * inlet, conductance)
        self.heat = conductance * (self.temperature - inlet)
        self.coolant.carry(self.heat)

    def review(self, step: Step) -> None:
        if self.temperature > self.limit_temperature:
            self.warn("hot", f"the plate reaches {self.temperature:.1f} K, above its limit_temperature.")
