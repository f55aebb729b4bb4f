"""RACK: powered equipment whose heat is shared between a coolant, avionics air and the cabin."""

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Passage
from casea_tui.engine.step import Step
from casea_tui.physics.heat_transfer import approach


class Rack(Hardware):
    heat_load: float
    air_ua: float
    coolant_ua: float
    coolant_length: float
    coolant_diameter: float
    limit_temperature: float
    temperature: float
    air_heat: float
    coolant_heat: float
    cabin_heat: float

    air: Passage
    coolant: Passage

    def build(self) -> None:
        self.air = self.main_passage("air_in", "air_out")
        self.coolant = self.passage("coolant_in", "coolant_out")
        self.own_wall = True

    def configure(self) -> None:
        self.air.path.shape(self.length, self.diameter)
        self.coolant.path.shape(self.coolant_length, self.coolant_diameter)

    def evaluate(self, step: Step) -> None:
        """C dT/dt = load − Σ ṁcp (1 − exp(−UA/ṁcp)) (T − T_in) − the loss to the room."""
        air, coolant = self.air.inlet.temperature, self.coolant.inlet.temperature
        fouling = self.health if self.health > 0.0 else 1.0
        to_air = approach(self.air_ua * fouling, self.air.capacity_rate())
        to_coolant = approach(self.coolant_ua * fouling, self.coolant.capacity_rate())
        self.electric_power = self.heat_load if self.health > 0.0 else 0.0
        source = self.electric_power + to_air * air + to_coolant * coolant
        self.temperature = self.heat_wall(step, source, to_air + to_coolant)
        self.air_heat = to_air * (self.temperature - air)
        self.coolant_heat = to_coolant * (self.temperature - coolant)
        self.cabin_heat = self.room_heat
        self.air.carry(self.air_heat)
        self.coolant.carry(self.coolant_heat)

    def review(self, step: Step) -> None:
        if self.temperature > self.limit_temperature:
            self.warn("hot", f"its equipment reaches {self.temperature:.1f} K, above its limit_temperature.")
