"""Physical constants and standard conditions, in SI."""

from typing import Final

GAS_CONSTANT: Final = 8.314462618  # J/(mol K)
ATMOSPHERE: Final = 101325.0  # Pa
ROOM_TEMPERATURE: Final = 297.03888888888889  # K; 75 F, the manual's ambient
STANDARD_TEMPERATURE: Final = 298.15  # K; where enthalpies of formation are stated
FARADAY: Final = 96485.33212  # C/mol
GRAVITY: Final = 9.80665  # m/s2
WATER_FREEZES: Final = 273.15  # K
BROKEN_THROUGH: Final = 0.05  # a bed has, by convention, once this share of what arrives leaves it again
