"""HYDISS: hydrazine to ammonia and nitrogen, then the ammonia to nitrogen and hydrogen."""

from casea_components.reactors.reaction import Reaction
from casea_components.reactors.reactor import Reactor
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.physics.constituents import H2, N2, N2H4, NH3


class HydrazineDissociator(Reactor):
    conversion: float
    total_n2h4: float
    total_n2: float
    total_h2: float

    decomposition: Reaction
    decomposed: Level
    decomposing: float

    def build(self) -> None:
        self.add_bed(self.passage("in", "out"), "out", {NH3: -2.0, N2: 1.0, H2: 3.0}, "coolant")
        self.decomposition = Reaction(self.table, {N2H4: -3.0, NH3: 4.0, N2: 1.0})
        self.decomposed = self.level()
        self.boils = True

    def react(self, step: Step, temperature: float) -> float:
        """The first stage needs no heat and goes to completion; the second is slow and takes heat."""
        self.decomposing = self.vigour() * self.decomposition.limit(self.mix)
        self.decomposition.apply(self.mix, self.decomposing)
        self.decomposed.advance(step, self.decomposing)
        return super().react(step, temperature)

    def evaluate(self, step: Step) -> None:
        super().evaluate(step)
        self.reaction_heat -= self.decomposing * self.decomposition.heat(self.temperature)

    def report(self) -> None:
        items = self.table.items
        self.conversion = self.conversion_now
        self.total_n2h4 = 3.0 * self.decomposed.middle * items[N2H4].molar_mass
        self.total_n2 = self.decomposed.middle * items[N2].molar_mass + self.mass_reacted(N2, 1.0)
        self.total_h2 = self.mass_reacted(H2, 3.0)
