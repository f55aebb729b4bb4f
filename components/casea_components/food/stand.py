"""A stand of one crop: batches of different ages, and how fast each grows."""

import math
from typing import Final

from mypy_extensions import i64

from casea_components.cabin.metabolism import DAY, Oxidation
from casea_components.food.crops import CLOSED_CANOPY, Crop
from casea_tui.engine.component import Component
from casea_tui.engine.step import Step, to_seconds
from casea_tui.physics.constants import ATMOSPHERE, ROOM_TEMPERATURE
from casea_tui.physics.constituents import CO2, H2O, Constituents
from casea_tui.physics.parcel import Parcel

RESERVE_TIME: Final = 0.5 * DAY  # respiration takes no more than a tissue's mass in this time


class Tissue:
    """What goes with 1 kg of dry matter."""

    def __init__(self, table: Constituents, index: i64, water: float) -> None:
        self.chemistry = Oxidation(table, index)
        self.per_carbon = table.items[CO2].molar_mass / self.chemistry.co2  # kg for each mol of CO2 fixed
        self.water = water + self.chemistry.water  # taken up, to be held or to react
        self.fresh = Parcel(table)
        self.fresh.add_liquid(index, 1.0, ROOM_TEMPERATURE, ATMOSPHERE)
        self.fresh.add_liquid(H2O, water, ROOM_TEMPERATURE, ATMOSPHERE)


class Batch:
    """What was sown at one time. Its masses are dry."""

    def __init__(self, owner: Component, crop: Crop, maturity: float, area: float) -> None:
        self.crop = crop
        self.area = area
        self.maturity = maturity
        day = min(maturity / crop.maturity, DAY)  # an early crop hurries every stage; a late one ages slowly
        self.fills_from = crop.filling * day
        self.ages_from = crop.senescence * day
        self.sown = 0  # the tick
        self.filling = False
        self.closure = owner.level()  # 1 when the canopy has closed
        self.edible = owner.level()
        self.straw = owner.level()
        self.cover = 0.0
        self.gross = 0.0  # mol of carbon a second: fixed while the lamps are on
        self.respired = 0.0  # and given back, day and night
        self.edible_gain = 0.0
        self.straw_gain = 0.0

    def photosynthesise(
        self, age: float, closure: float, light: float, best_yield: float, lit: float
    ) -> None:
        """The energy cascade: light absorbed, carbon fixed with it, and the share of that which is kept.

        `light` is in mol/(m² s), and `lit` is the share of the day for which it shines.
        """
        crop = self.crop
        self.cover = math.pow(closure, crop.exponent) if closure < 1.0 else 1.0
        aged = 0.0
        if age > self.ages_from:
            aged = min((age - self.ages_from) / (self.maturity - self.ages_from), 1.0)
        quantum_yield = best_yield + aged * (crop.last_yield - best_yield)
        kept = crop.carbon_use + aged * (crop.last_carbon_use - crop.carbon_use)
        self.gross = self.area * CLOSED_CANOPY * self.cover * quantum_yield * light
        self.respired = (1.0 - kept) * lit * self.gross

    def allocate(self, step: Step, fixed: float, edible_mass: float, straw_mass: float) -> None:
        """Shares the carbon `fixed`, and that respired, between tissues of so many kg a mole."""
        share = self.crop.edible_share if self.filling else 0.0
        from_edible = min(share * self.respired, self.edible.expected(step) / (edible_mass * RESERVE_TIME))
        from_straw = min(self.respired - from_edible, self.straw.expected(step) / (straw_mass * RESERVE_TIME))
        self.edible_gain = edible_mass * (share * fixed - from_edible)
        self.straw_gain = straw_mass * ((1.0 - share) * fixed - from_straw)

    def age(self, step: Step) -> float:
        return max(step.time - to_seconds(self.sown), 0.0)

    def sow(self, tick: int) -> None:
        self.sown = tick
        for level in (self.closure, self.edible, self.straw):
            level.reset(0.0)
            level.last_rate = 0.0
