"""A curve or map of one to three variables."""

import math

from librt.vecs import vec
from mypy_extensions import i64


class Axis:
    """One variable of a table, and where on it the last look-up fell."""

    def __init__(self, points: list[float]) -> None:
        self.points: vec[float] = vec[float](points)
        self.size: i64 = len(points)
        self.cell: i64 = 0
        self.share = 0.0  # of the way from this cell's point to the next

    def locate(self, value: float) -> bool:
        """Find the value, searching from the last place. False if it is outside."""
        points, last = self.points, self.size - 1
        if last == 0:
            return True
        cell = self.cell
        while cell > 0 and value < points[cell]:
            cell -= 1
        while cell < last - 1 and value >= points[cell + 1]:
            cell += 1
        self.cell = cell
        share = (value - points[cell]) / (points[cell + 1] - points[cell])
        self.share = min(share, 1.0) if share > 0.0 else 0.0
        return -1e-9 <= share <= 1.0 + 1e-9


class Table:
    """Linear interpolation in values listed with the last variable changing fastest.

    Outside its range a table holds its end value and sets `strayed`, so that the engine can warn.
    """

    def __init__(self, axes: list[list[float]], values: list[float]) -> None:
        self.axes = [[float(point) for point in axis] for axis in axes]
        self.values = [float(value) for value in values]
        if not 1 <= len(axes) <= 3:
            raise ValueError("a table has one to three variables")
        for axis in self.axes:
            if not axis or not all(axis[k] < axis[k + 1] for k in range(len(axis) - 1)):
                raise ValueError("the points of a table's variable must rise, with none repeated")
        needed = math.prod([len(axis) for axis in axes])
        if len(values) != needed:
            raise ValueError(f"the table needs {needed} values and has {len(values)}")
        if not all(math.isfinite(number) for row in [*self.axes, self.values] for number in row):
            raise ValueError("a table holds only finite numbers")
        padded = [*self.axes, [0.0], [0.0]]
        self._x, self._y, self._z = Axis(padded[0]), Axis(padded[1]), Axis(padded[2])
        self._values: vec[float] = vec[float](self.values)
        self.strayed = False
        self.stray_value = 0.0
        self.stray_axis: i64 = 0

    def at(self, x: float, y: float = 0.0, z: float = 0.0) -> float:
        if not self._x.locate(x):
            self._stray(0, x)
        if not self._y.locate(y):
            self._stray(1, y)
        if not self._z.locate(z):
            self._stray(2, z)
        value = self._plane(self._x.cell)
        if self._x.share > 0.0:
            value += self._x.share * (self._plane(self._x.cell + 1) - value)
        return value

    def slope(self, x: float) -> float:
        """The derivative along the first variable, at the others' last values. Zero outside the table."""
        axis = self._x
        if axis.size == 1 or not axis.locate(x):
            return 0.0
        rise = self._plane(axis.cell + 1) - self._plane(axis.cell)
        return rise / (axis.points[axis.cell + 1] - axis.points[axis.cell])

    def _plane(self, plane: i64) -> float:
        row = plane * self._y.size + self._y.cell
        value = self._row(row)
        if self._y.share > 0.0:
            value += self._y.share * (self._row(row + 1) - value)
        return value

    def _row(self, row: i64) -> float:
        place = row * self._z.size + self._z.cell
        value = self._values[place]
        if self._z.share > 0.0:
            value += self._z.share * (self._values[place + 1] - value)
        return value

    def _stray(self, axis: i64, value: float) -> None:
        self.strayed = True
        self.stray_axis = axis
        self.stray_value = value
