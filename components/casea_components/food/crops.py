"""The modified energy cascade crop model (Cavazzoni 2004), and a canopy's transpiration.

The constants are those of NASA's Life Support Baseline Values and Assumptions Document, as the
simulators V-HAB and HabNet list them. They keep its units: µmol/(m² s) of light, ppm of CO2, days.
"""

import math
from typing import Final

from librt.vecs import vec

CLOSED_CANOPY: Final = 0.93  # the share of the light that it absorbs
LEAST_CO2: Final = 330.0  # the range of the fits
MOST_CO2: Final = 1300.0
LEAST_LIGHT: Final = 200.0
STRAW_WATER: Final = 9.0  # kg for each kg of dry, inedible matter
MOLAR_CP: Final = 29.2  # J/(mol K) of air
MOLAR_LATENT_HEAT: Final = 44.1e3  # J/mol of water

Terms = list[tuple[float, int, int]]  # a coefficient, and the powers of light and of CO2


class Crop:
    def __init__(
        self,
        nominal: tuple[float, float, float, float],
        days: tuple[float, float, float],
        growth: tuple[float, float, float, float],
        edible: tuple[float, float],
        quantum_yield: Terms,
        closure: Terms,
    ) -> None:
        self.light, self.most_light, self.hours, self.celsius = nominal
        self.filling, self.senescence, self.maturity = days
        self.exponent, self.last_yield, self.carbon_use, self.last_carbon_use = growth
        self.edible_share = edible[0]  # of growth, once filling has begun
        self.edible_water = edible[1] / (1.0 - edible[1])  # kg for each dry kg
        self.quantum_yield = quantum_yield  # mol of carbon fixed for each mol of photons absorbed
        self.closure = closure  # days until the canopy closes


class Fit:
    """One of a crop's polynomials at a given light, as a function of CO2."""

    def __init__(self) -> None:
        self.c = vec[float]([0.0] * 5)

    def take(self, terms: Terms, light: float) -> None:
        for i in range(5):
            self.c[i] = 0.0
        for coefficient, of_light, of_co2 in terms:
            self.c[of_co2 + 1] += coefficient * math.pow(light, float(of_light))

    def at(self, co2: float) -> float:
        c = self.c
        return c[0] / co2 + c[1] + co2 * (c[2] + co2 * (c[3] + co2 * c[4]))


def penman_monteith(radiation: float, deficit: float, slope: float, air: float, stomata: float) -> float:
    """mol/(m² s) of water from leaves that absorb `radiation` (W/m²), with conductances in mol/(m² s).

    `deficit` is the air's want of vapour, and `slope` the rise of saturation a kelvin, as mole fractions.
    """
    if stomata <= 0.0:
        return 0.0
    drive = slope * radiation + MOLAR_CP * air * deficit
    return max(drive, 0.0) / (slope * MOLAR_LATENT_HEAT + MOLAR_CP * (1.0 + air / stomata))


# fmt: off
_LEGUME_YIELD: Final[Terms] = [
    (4.1513e-2, 0, 0), (5.1157e-5, 0, 1), (-2.0992e-8, 0, 2), (4.0864e-8, 1, 1), (-2.1582e-8, 2, 0),
    (-1.0468e-10, 2, 1), (4.8541e-14, 3, 1), (3.9259e-21, 3, 3),
]
# Usual and most light, hours of light, °C; days to filling, senescence and maturity; canopy exponent,
# last quantum yield, first and last carbon use efficiency; edible share and its water.
CROPS: Final = {
    "wheat": Crop(
        (1400.0, 2000.0, 20.0, 23.0), (34.0, 33.0, 62.0), (1.0, 0.01, 0.64, 0.64), (1.0, 0.12),
        [(4.4793e-2, 0, 0), (5.1583e-5, 0, 1), (-2.0724e-8, 0, 2), (-5.1946e-6, 1, 0), (-4.9303e-12, 2, 1),
         (2.2255e-15, 2, 2)],
        [(9.5488e4, -1, -1), (1.0686e3, -1, 0), (15.977, 0, 0), (0.3419, 1, -1), (1.9733e-4, 1, 0),
         (-1.9076e-4, 2, -1)],
    ),
    "potato": Crop(
        (655.0, 1000.0, 12.0, 20.0), (45.0, 75.0, 138.0), (2.0, 0.02, 0.625, 0.625), (1.0, 0.8),
        [(4.6929e-2, 0, 0), (5.0910e-5, 0, 1), (-2.1878e-8, 0, 2), (4.3976e-15, 1, 3), (-1.5272e-11, 2, 1),
         (-1.9602e-11, 3, 0)],
        [(6.5773e5, -1, -1), (8.5626e3, -1, 0), (0.042749, 1, 0), (8.8437e-7, 1, 1), (-1.7905e-5, 2, 0)],
    ),
    "soybean": Crop(
        (800.0, 1000.0, 12.0, 26.0), (46.0, 48.0, 86.0), (1.5, 0.02, 0.65, 0.3), (0.95, 0.1),
        _LEGUME_YIELD,
        [(6.7978e6, -1, -1), (-4.3658e3, -1, 0), (1.5573, -1, 1), (-4.326e4, 0, -1), (33.959, 0, 0),
         (112.63, 1, -1), (-4.911e-9, 1, 2), (-0.13637, 2, -1), (6.6918e-5, 3, -1), (-2.1367e-8, 3, 0),
         (1.5467e-11, 3, 1)],
    ),
    "lettuce": Crop(
        (300.0, 500.0, 16.0, 23.0), (1.0, math.inf, 30.0), (2.5, 0.0, 0.625, 0.625), (0.95, 0.95),
        [(4.4763e-2, 0, 0), (5.163e-5, 0, 1), (-2.075e-8, 0, 2), (-1.1701e-5, 1, 0), (-1.9731e-11, 2, 1),
         (8.9265e-15, 2, 2)],
        [(1.0289e4, -1, 0), (-3.7018, -1, 1), (3.6648e-7, -1, 3), (1.7571, 0, 0), (2.3127e-6, 0, 2),
         (1.876, 1, -1)],
    ),
    "sweet_potato": Crop(
        (600.0, 1000.0, 18.0, 28.0), (33.0, math.inf, 120.0), (1.5, 0.0, 0.625, 0.625), (1.0, 0.71),
        [(3.9317e-2, 0, 0), (5.6741e-5, 0, 1), (-2.1797e-8, 0, 2), (-1.3836e-5, 1, 0), (-6.3397e-9, 1, 1),
         (-1.3464e-11, 2, 1), (7.7362e-15, 2, 2)],
        [(1.207e6, -1, -1), (4.9484e3, -1, 0), (4.2978, 0, 0), (4.0109e-7, 3, -1), (2.0193e-12, 3, 1)],
    ),
    "tomato": Crop(
        (500.0, 1000.0, 12.0, 26.0), (41.0, 56.0, 80.0), (2.5, 0.01, 0.65, 0.65), (0.7, 0.94),
        [(4.0061e-2, 0, 0), (5.688e-5, 0, 1), (-2.2598e-8, 0, 2), (-1.182e-8, 1, 1), (5.0264e-12, 1, 2),
         (-7.1241e-9, 2, 0)],
        [(6.2774e5, -1, -1), (3.1724e3, -1, 0), (24.281, 0, 0), (0.44686, 1, -1), (5.6276e-3, 1, 0),
         (-3.069e-6, 2, 0)],
    ),
    "rice": Crop(
        (1200.0, 2000.0, 12.0, 29.0), (57.0, 61.0, 88.0), (1.5, 0.01, 0.64, 0.64), (0.98, 0.12),
        [(3.6186e-2, 0, 0), (6.1457e-5, 0, 1), (-2.4322e-8, 0, 2), (-9.1477e-9, 1, 1), (3.889e-12, 1, 2),
         (-2.6712e-9, 2, 0)],
        [(6.5914e6, -1, -1), (2.5776e4, -1, 0), (6.4532e-3, -1, 2), (-3.748e3, 0, -1), (-0.043378, 0, 1),
         (4.562e-5, 1, 1), (4.5207e-6, 2, 0), (-1.4936e-8, 2, 1)],
    ),
    "peanut": Crop(
        (600.0, 1000.0, 12.0, 26.0), (49.0, 65.0, 110.0), (2.0, 0.02, 0.65, 0.3), (0.49, 0.056),
        _LEGUME_YIELD,
        [(3.7487e6, -1, -1), (2.92e3, -1, 0), (9.4008e-8, -1, 3), (-1.884e4, 0, -1), (23.912, 0, 0),
         (51.256, 1, -1), (-0.05963, 2, -1), (5.518e-6, 2, 0), (2.5969e-5, 3, -1)],
    ),
    "dry_bean": Crop(
        (600.0, 1000.0, 12.0, 26.0), (40.0, 42.0, 63.0), (2.0, 0.02, 0.65, 0.5), (0.97, 0.1),
        [(4.191e-2, 0, 0), (5.3852e-5, 0, 1), (-2.1275e-8, 0, 2), (-1.238e-5, 1, 0), (-1.544e-11, 2, 1),
         (6.469e-15, 2, 2)],
        [(2.9041e5, -1, -1), (1.5594e3, -1, 0), (15.84, 0, 0), (6.112e-3, 1, 0), (-3.7409e-9, 2, 1),
         (9.6484e-19, 3, 3)],
    ),
}
# fmt: on
