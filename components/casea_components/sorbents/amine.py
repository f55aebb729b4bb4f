"""SAWD: a bed of solid amine, desorbed by steam or by vacuum."""

from typing import Final

from casea_components.sorbents.sieve import MolecularSieve
from casea_tui.engine.booster import Booster
from casea_tui.engine.ports import Intake
from casea_tui.engine.states import Level
from casea_tui.engine.step import NEVER, Step
from casea_tui.physics.constants import ATMOSPHERE, ROOM_TEMPERATURE
from casea_tui.physics.constituents import H2O
from casea_tui.physics.stream import Stream

# A long step overshoots where steam breaks through and condensing stops, and so it does in humid air.
BEND_SHARE: Final = 0.1


class AmineBed(MolecularSieve):
    regeneration: str
    steam_flow: float
    total_water: float

    supply: Intake
    steam: Stream
    boiled: Level
    steaming: bool = False
    booster: Booster

    def build(self) -> None:
        self.sorbent = "amine"
        self.taper = 0.0  # its CO2 front is broad, and the steam's matters all along the bed
        super().build()
        self.column.bend_share *= BEND_SHARE
        self.supply = self.intake("water_in")
        self.supply.outside.set_pure(H2O)
        self.supply.outside.set_tp(ROOM_TEMPERATURE, ATMOSPHERE)
        self.steam = Stream(self.table)
        self.boiled = self.level()
        self.boils = True
        self.booster = Booster(self)
        self.booster.draw(self.supply, self.vent.port)

    def configure(self) -> None:
        super().configure()
        self.steaming = self.desorbing and self.regeneration == "steam"
        if self.steaming:
            self.venting = True
            self.due = NEVER
            self.column.feed.pumping = 0.0

    def evaluate(self, step: Step) -> None:
        self.steam.copy_from(self.supply.take(self.steam_flow * self.health if self.steaming else 0.0))
        self.boiled.advance(step, self.steam.flow)
        super().evaluate(step)
        self.electric_power += self.booster.run()

    def desorb(self, step: Step) -> None:
        """Steam condenses on the resin and heats it. The CO2 that this frees is pushed out ahead of it."""
        if not self.steaming:
            super().desorb(step)
            return
        steam, pressure = self.steam, self.vent.pressure()
        fed = steam.enthalpy
        steam.set_tp(self.table.items[H2O].saturation_temperature(pressure) + 1.0, pressure)
        self.treat(step, steam, True)
        self.electric_power += steam.flow * (steam.enthalpy - fed)

    def gas_pressure(self) -> float:
        return self.vent.pressure() if self.steaming else super().gas_pressure()

    def report(self) -> None:
        super().report()
        self.total_water = self.boiled.middle

    def review(self, step: Step) -> None:
        super().review(step)
        self.booster.review(step)
