"""RACK: powered equipment whose heat is shared between a coolant, avionics air and the cabin."""

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.icing import review_icing
from casea_tui.engine.ports import Passage
from casea_tui.engine.step import Step
from casea_tui.physics.wall import Film, Wall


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
    air_film: Film
    coolant_film: Film
    chassis: Wall

    def build(self) -> None:
        self.air = self.main_passage("air_in", "air_out")
        self.coolant = self.passage("coolant_in", "coolant_out")
        self.own_wall = True
        self.air_film, self.coolant_film = Film(self.air.inlet), Film(self.coolant.inlet)
        self.chassis = Wall([self.air_film, self.coolant_film])

    def configure(self) -> None:
        self.air.path.shape(self.length, self.diameter)
        self.coolant.path.shape(self.coolant_length, self.coolant_diameter)

    def evaluate(self, step: Step) -> None:
        """C dT/dt = load − what the air and the coolant take up along it − the loss to the room."""
        fouling = self.health if self.health > 0.0 else 1.0
        self.air_film.wet(self.air.inlet, self.air_ua * fouling)
        self.coolant_film.wet(self.coolant.inlet, self.coolant_ua * fouling)
        self.electric_power = self.heat_load if self.health > 0.0 else 0.0
        self.temperature = self.heat_wetted_wall(step, self.chassis, self.electric_power)
        self.air_heat = self.air_film.heat(self.temperature)
        self.coolant_heat = self.coolant_film.heat(self.temperature)
        self.cabin_heat = self.room_heat
        self.air.carry(self.air_heat)
        self.coolant.carry(self.coolant_heat)

    def review(self, step: Step) -> None:
        if self.air_heat < 0.0:
            review_icing(self, self.air.inlet, self.temperature)
        if self.coolant_heat < 0.0:
            review_icing(self, self.coolant.inlet, self.temperature)
        if self.temperature > self.limit_temperature:
            reached = step.shown(self.temperature, "temperature")
            self.warn("hot", f"its equipment reaches {reached}, above its limit_temperature.")
