"""The two forms of fitted function that all properties use. Both are safe for any argument."""

import math
from typing import Final

from mypy_extensions import i64

COLDEST: Final = 5.0  # K; an iteration's wild enthalpy is held between these two
HOTTEST: Final = 6000.0
CURVE_LOW: Final = 100.0  # K; a HeatCurve's main terms give a constant cp outside these two
CURVE_HIGH: Final = 1600.0
CHILL: Final = 160.0  # K; below it a HeatCurve's two cold terms come in


def hold(value: float, low: float, high: float) -> float:
    """The value, kept between two bounds. NaN becomes the lower."""
    if value > low:
        return value if value < high else high
    return low


class Polynomial:
    """c0 + c1 x + ... + c6 x^6, fitted between `low` and `high`."""

    def __init__(self, coefficients: list[float], low: float, high: float) -> None:
        c = coefficients + [0.0] * (7 - len(coefficients))
        self.c0, self.c1, self.c2, self.c3 = c[0], c[1], c[2], c[3]
        self.c4, self.c5, self.c6 = c[4], c[5], c[6]
        self.low = low
        self.high = high

    def at(self, x: float) -> float:
        """The value, which stays at that of the nearer end outside the fit."""
        return self._within(hold(x, self.low, self.high))

    def _within(self, x: float) -> float:
        """By Estrin's scheme, whose terms need not wait for each other."""
        square = x * x
        upper = self.c4 + x * self.c5 + square * self.c6
        return self.c0 + (x * self.c1 + square * (self.c2 + x * self.c3) + square * square * upper)

    def slope(self, x: float) -> float:
        x = hold(x, self.low, self.high)
        square = x * x
        upper = 3.0 * self.c3 + 4.0 * self.c4 * x + square * (5.0 * self.c5 + 6.0 * self.c6 * x)
        return self.c1 + 2.0 * self.c2 * x + square * upper

    def extended(self, x: float) -> float:
        """The value, which follows the tangent at the nearer end outside the fit."""
        if self.low <= x <= self.high:
            return self._within(x)
        return self.at(x) + self.slope(x) * (x - hold(x, self.low, self.high))


def _depth(temperature: float) -> float:
    return min((CHILL - temperature) / (CHILL - CURVE_LOW), 1.0)


class HeatCurve:
    """Enthalpy from cp = a + b t + c t^2 + d t^3 + e t^4 + f / t^2, with t = T / 1000 K.

    For cryogens it adds `chill` times a cubic that rises from 0 at 160 K to 1 at 100 K and stays there, and
    `frost` times 1 - (T / 100 K)^4 below 100 K.
    The form is linear in its coefficients, so a mixture's curve is the weighted sum of its constituents'.
    """

    def __init__(self, coefficients: list[float]) -> None:
        c = coefficients + [0.0] * (6 - len(coefficients))
        self.a, self.b, self.c, self.d, self.e, self.f = c[0], c[1], c[2], c[3], c[4], c[5]
        self.offset = 0.0
        self.chill = self.frost = 0.0

    def assign(self, other: "HeatCurve", weight: float) -> None:
        self.a = weight * other.a
        self.b = weight * other.b
        self.c = weight * other.c
        self.d = weight * other.d
        self.e = weight * other.e
        self.f = weight * other.f
        self.offset = weight * other.offset
        self.chill = weight * other.chill
        self.frost = weight * other.frost

    def add(self, other: "HeatCurve", weight: float) -> None:
        self.a += weight * other.a
        self.b += weight * other.b
        self.c += weight * other.c
        self.d += weight * other.d
        self.e += weight * other.e
        self.f += weight * other.f
        self.offset += weight * other.offset
        self.chill += weight * other.chill
        self.frost += weight * other.frost

    def cp(self, temperature: float) -> float:
        cp = self._main_cp(temperature)
        if temperature < CHILL:
            depth, low = _depth(temperature), min(temperature / CURVE_LOW, 1.0)
            cp += self.chill * depth * depth * depth + self.frost * (1.0 - low * low * low * low)
        return cp

    def _main_cp(self, temperature: float) -> float:
        t = 0.001 * hold(temperature, CURVE_LOW, CURVE_HIGH)
        return self.a + t * (self.b + t * (self.c + t * (self.d + t * self.e))) + self.f / (t * t)

    def enthalpy(self, temperature: float) -> float:
        held = hold(temperature, CURVE_LOW, CURVE_HIGH)
        t = 0.001 * held
        upper = self.c * (1.0 / 3.0) + t * (0.25 * self.d + t * 0.2 * self.e)
        value = self.offset + 1000.0 * (t * (self.a + t * (0.5 * self.b + t * upper)) - self.f / t)
        if held != temperature:
            value += self._main_cp(held) * (temperature - held)
        if temperature < CHILL:
            depth, low = _depth(temperature), min(temperature / CURVE_LOW, 1.0)
            value -= 0.25 * self.chill * (CHILL - CURVE_LOW) * depth * depth * depth * depth
            value -= (self.chill + self.frost) * CURVE_LOW * (1.0 - low)
            value += 0.2 * self.frost * CURVE_LOW * (1.0 - low * low * low * low * low)
        return value

    def entropy(self, temperature: float) -> float:
        """The integral of cp / T, from no particular zero."""
        held = hold(temperature, CURVE_LOW, CURVE_HIGH)
        t = 0.001 * held
        upper = 0.5 * self.c + t * (self.d * (1.0 / 3.0) + t * 0.25 * self.e)
        value = self.a * math.log(t) + t * (self.b + t * upper) - 0.5 * self.f / (t * t)
        if held != temperature:
            value += self._main_cp(held) * math.log(temperature / held)
        if temperature < CHILL:
            u, low = held / CHILL, min(temperature / CURVE_LOW, 1.0)
            cubic = math.log(u) + 11.0 / 6.0 - u * (3.0 - u * (1.5 - u / 3.0))
            value += self.chill * cubic * math.pow(CHILL / (CHILL - CURVE_LOW), 3.0)
            value += (self.chill + self.frost) * math.log(low) + 0.25 * self.frost * (
                1.0 - low * low * low * low
            )
        return value

    def temperature(self, enthalpy: float, guess: float) -> float:
        """The inverse of `enthalpy`, by Newton's method."""
        temperature = guess
        left: i64 = 30
        while left > 0:
            step = (enthalpy - self.enthalpy(temperature)) / max(self.cp(temperature), 1.0)
            temperature = hold(temperature + step, COLDEST, HOTTEST)
            if -2e-4 < step < 2e-4:  # the error left is of the order of step^2 / 1000 K
                break
            left -= 1
        return temperature
