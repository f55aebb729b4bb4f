"""Values that are read at every step of the march, and only now and then added up.

Doing that at each step, in Python, would cost a tenth as much as the step itself.
"""

import math
from typing import Any

import numpy as np

from casea_tui.results.series import Array

MOST_BYTES = 1 << 20  # that wait to be added up


class Samples:
    """The least, the most and the mean in time of each of `count` values. A NaN is left out."""

    def __init__(self, count: int) -> None:
        self._waiting, self._steps = bytearray(), list[float]()
        self._least, self._most = np.full(count, math.inf), np.full(count, -math.inf)
        self._integral, self._duration = np.zeros(count), np.zeros(count)

    def add(self, values: Any, dt: float) -> None:
        """`values` is a buffer of doubles, such as a vec or an array."""
        self._waiting += memoryview(values)
        self._steps.append(dt)
        if len(self._waiting) > MOST_BYTES:
            self._add_up()

    def _add_up(self) -> None:
        steps = np.array(self._steps)
        values = np.frombuffer(self._waiting).reshape(len(steps), len(self._least))
        self._least = np.fmin(self._least, np.fmin.reduce(values, initial=math.inf))
        self._most = np.fmax(self._most, np.fmax.reduce(values, initial=-math.inf))
        durations = np.where(np.isnan(values), 0.0, steps[:, None])
        with np.errstate(invalid="ignore"):
            self._integral += (np.where(durations > 0.0, values, 0.0) * durations).sum(axis=0)
        self._duration += durations.sum(axis=0)
        self._waiting, self._steps = bytearray(), []

    def figures(self, otherwise: Array | float = math.nan) -> tuple[Array, Array, Array]:
        """The least, the mean and the most. The mean of one that was never a number is `otherwise`."""
        self._add_up()
        with np.errstate(invalid="ignore"):
            mean = np.where(self._duration > 0.0, self._integral / self._duration, otherwise)
        return self._least, mean, self._most
