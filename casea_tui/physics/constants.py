"""Physical constants and standard conditions, in SI."""

from typing import Final

GAS_CONSTANT: Final = 8.314462618  # J/(mol K)
ATMOSPHERE: Final = 101325.0  # Pa
ROOM_TEMPERATURE: Final = 297.03888888888889  # K; 75 F, the manual's ambient
STANDARD_TEMPERATURE: Final = 298.15  # K; where enthalpies of formation are stated
FARADAY: Final = 96485.33212  # C/mol
GRAVITY: Final = 9.80665  # m/s2
