"""The swing of a radiation sink round an orbit."""

import math
from typing import Final

STEPS_IN_AN_ORBIT: Final = 36.0


def orbital_sink(mean: float, amplitude: float, period: float, time: float) -> float:
    if amplitude == 0.0:
        return mean
    return max(mean + amplitude * math.sin(2.0 * math.pi * time / period), 0.0)


def longest_orbital_step(amplitude: float, period: float) -> float:
    return period / STEPS_IN_AN_ORBIT if amplitude > 0.0 else math.inf
