"""CP: a cold plate at one temperature, between a heat load and a coolant."""

from casea_tui.engine.hardware import Hardware
from casea_tui.engine.icing import review_icing
from casea_tui.engine.ports import Passage
from casea_tui.engine.step import Step
from casea_tui.physics.wall import Film, Wall


class ColdPlate(Hardware):
    heat_load: float
    ua: float
    limit_temperature: float
    temperature: float
    heat: float

    coolant: Passage
    film: Film
    plate: Wall

    def build(self) -> None:
        self.coolant = self.main_passage("in", "out")
        self.own_wall = True
        self.film = Film(self.coolant.inlet)
        self.plate = Wall([self.film])

    def evaluate(self, step: Step) -> None:
        """C dT/dt = load − what the coolant takes up along the plate − the loss to the room."""
        self.film.wet(self.coolant.inlet, self.ua * (self.health or 1.0))
        self.heat_in = self.heat_load if self.health > 0.0 else 0.0
        self.temperature = self.heat_wetted_wall(step, self.plate, self.heat_in)
        self.heat = self.film.heat(self.temperature)
        self.coolant.carry(self.heat)

    def review(self, step: Step) -> None:
        if self.heat < 0.0:
            review_icing(self, self.coolant.inlet, self.temperature)
        if self.temperature > self.limit_temperature:
            reached = step.shown(self.temperature, "temperature")
            self.warn("hot", f"the plate reaches {reached}, above its limit_temperature.")
