"""A refrigerant's tables of superheated vapour and subcooled liquid, which CoolProp fills as they are read.

A vapour cycle asks for some hundreds of states in a sweep. Cubics through a table give them to about seven
digits, a hundred times as fast as CoolProp does.
"""

import math
from typing import Any, Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.physics.fits import COLDEST, HOTTEST, hold

ROWS: Final = 200  # pressures
COLUMNS: Final = 120  # temperatures, from saturation on
CLOSE_SPAN: Final = 5.0  # K from saturation, beyond which the columns widen: the specific heat varies less
ENTHALPY: Final = 0
ENTROPY: Final = 1
ROOM: Final = 2  # p v of a vapour, which is nearly constant along a column; v of a liquid
KINDS: Final = 3
SAME_PLACE: Final = 1e-7  # of a row or a column: after so short a move, Newton's method is at round-off
MOST_MOVES: Final = 30


class Stencil:
    """The weights of Lagrange's cubic through the four entries that are nearest to a place."""

    def __init__(self, count: i64) -> None:
        self.last = float(count - 1)
        self.first: i64 = 0
        self.weights = vec[float]([0.0] * 4)
        self.slopes = vec[float]([0.0] * 4)

    def move(self, place: float) -> None:
        self.first = i64(hold(place - 1.0, 0.0, self.last - 3.0))
        a = place - float(self.first)
        b, c, d = a - 1.0, a - 2.0, a - 3.0
        weights, slopes = self.weights, self.slopes
        weights[0] = -b * c * d / 6.0
        weights[1] = a * c * d / 2.0
        weights[2] = -a * b * d / 2.0
        weights[3] = a * b * c / 6.0
        slopes[0] = -(b * c + b * d + c * d) / 6.0
        slopes[1] = (a * c + a * d + c * d) / 2.0
        slopes[2] = -(a * b + a * d + b * d) / 2.0
        slopes[3] = (a * b + a * c + b * c) / 6.0


class Chart:
    """One phase, from saturation to the temperature `end`; beyond that, its specific heat stays as it is.

    Rows are even in ln ln (critical pressure / pressure), so they crowd towards the critical point. A
    pressure beyond them is taken as the nearest. `press` sets it, and each `find_` then leaves a state.
    """

    def __init__(
        self, library: Any, state: Any, is_vapour: bool, lowest: float, highest: float, end: float
    ) -> None:
        self.library: Any = library
        self.state: Any = state
        self.is_vapour = is_vapour
        self.side = 1.0 if is_vapour else -1.0
        self.lowest, self.highest, self.end = lowest, highest, end
        self.critical = max(float(state.p_critical()), 1.01 * highest)
        self.top = math.log(math.log(self.critical / lowest))
        self.pitch = (self.top - math.log(math.log(self.critical / highest))) / (ROWS - 1)
        self.entries = vec[float]([math.nan] * (ROWS * COLUMNS * KINDS))
        self.boiling_points = vec[float]([0.0] * ROWS)
        for row in range(i64(ROWS)):
            self._fill(row, 0)
        self.rows, self.columns = Stencil(ROWS), Stencil(COLUMNS)
        self.pressure = self.boiling_point = self.stretch = self.slope = 0.0
        self.temperature = self.enthalpy = self.entropy = self.density = 0.0

    def _pressure_of(self, row: float) -> float:
        return self.critical * math.exp(-math.exp(self.top - self.pitch * row))

    def _stretch_from(self, boiling_point: float) -> float:
        return math.log(1.0 + abs(self.end - boiling_point) / CLOSE_SPAN) / (COLUMNS - 1)

    def _fill(self, row: i64, column: i64) -> None:
        library, state, pressure = self.library, self.state, self._pressure_of(float(row))
        try:
            if column == 0:
                state.update(library.PQ_INPUTS, pressure, 1.0 if self.is_vapour else 0.0)
                self.boiling_points[row] = float(state.T())
            else:
                boiling_point = self.boiling_points[row]
                degrees = CLOSE_SPAN * (math.exp(self._stretch_from(boiling_point) * float(column)) - 1.0)
                state.specify_phase(library.iphase_gas if self.is_vapour else library.iphase_liquid)
                state.update(library.PT_INPUTS, pressure, boiling_point + self.side * degrees)
        except (ValueError, RuntimeError):
            raise ArithmeticError(f"{state.name()} is outside the range of its equation of state") from None
        finally:
            state.unspecify_phase()
        place = (row * COLUMNS + column) * KINDS
        self.entries[place + ENTHALPY] = float(state.hmass())
        self.entries[place + ENTROPY] = float(state.smass())
        self.entries[place + ROOM] = (pressure if self.is_vapour else 1.0) / float(state.rhomass())

    def _boil_at(self, row: float) -> float:
        """Leaves its change with the row in `slope`."""
        rows = self.rows
        rows.move(row)
        temperature = self.slope = 0.0
        for i in range(i64(4)):
            temperature += rows.weights[i] * self.boiling_points[rows.first + i]
            self.slope += rows.slopes[i] * self.boiling_points[rows.first + i]
        return temperature

    def press(self, pressure: float) -> None:
        pressure = hold(pressure, self.lowest, self.highest)
        if pressure != self.pressure:
            self.pressure = pressure
            row = (self.top - math.log(math.log(self.critical / pressure))) / self.pitch
            self.boiling_point = self._boil_at(row)
            self.stretch = self._stretch_from(self.boiling_point)

    def press_to_boil(self, temperature: float) -> None:
        row = 0.25 * ROWS
        for _ in range(MOST_MOVES):
            miss = temperature - self._boil_at(row)
            row, last = hold(row + miss / self.slope, 0.0, ROWS - 1.0), row
            if abs(row - last) < SAME_PLACE:
                break
        self.pressure = 0.0
        self.press(self._pressure_of(row))

    def saturated(self, kind: i64) -> float:
        rows, total = self.rows, 0.0
        for i in range(i64(4)):
            total += rows.weights[i] * self.entries[(rows.first + i) * COLUMNS * KINDS + kind]
        return total

    def saturated_volume(self) -> float:
        return self.saturated(ROOM) / (self.pressure if self.is_vapour else 1.0)

    def _read(self, kind: i64) -> float:
        """Where `columns` stands. Leaves its change with the column in `slope`."""
        rows, columns = self.rows, self.columns
        total = slope = 0.0
        for j in range(i64(4)):
            entry = 0.0
            for i in range(i64(4)):
                place = ((rows.first + i) * COLUMNS + columns.first + j) * KINDS + kind
                if math.isnan(self.entries[place]):
                    self._fill(rows.first + i, columns.first + j)
                entry += rows.weights[i] * self.entries[place]
            total += columns.weights[j] * entry
            slope += columns.slopes[j] * entry
        self.slope = slope
        return total

    def _stand_at(self, column: float) -> float:
        """Returns the specific heat."""
        self.columns.move(column)
        width = CLOSE_SPAN * math.exp(self.stretch * column)
        self.temperature = self.boiling_point + self.side * (width - CLOSE_SPAN)
        self.entropy = self._read(ENTROPY)
        self.density = (self.pressure if self.is_vapour else 1.0) / self._read(ROOM)
        self.enthalpy = self._read(ENTHALPY)
        return self.side * self.slope / (self.stretch * width)

    def _go_on(self, cp: float, temperature: float) -> None:
        temperature = hold(temperature, COLDEST, HOTTEST)
        self.enthalpy += cp * (temperature - self.temperature)
        self.entropy += cp * math.log(temperature / self.temperature)
        if self.is_vapour:
            self.density *= self.temperature / temperature
        self.temperature = temperature

    def _column_of(self, kind: i64, wanted: float) -> float:
        """It starts from no earlier answer, so that its own does not depend on the order of asking."""
        column = 0.25 * COLUMNS
        for _ in range(MOST_MOVES):
            self.columns.move(column)
            miss = wanted - self._read(kind)
            column, last = hold(column + miss / self.slope, 0.0, COLUMNS - 1.0), column
            if abs(column - last) < SAME_PLACE:
                break
        return column

    def find_degrees(self, degrees: float) -> None:
        """So far from saturation."""
        column = math.log(1.0 + degrees / CLOSE_SPAN) / self.stretch
        cp = self._stand_at(min(column, COLUMNS - 1.0))
        if column > COLUMNS - 1.0:
            self._go_on(cp, self.boiling_point + self.side * degrees)

    def find_enthalpy(self, enthalpy: float) -> None:
        column = self._column_of(ENTHALPY, enthalpy)
        cp = self._stand_at(column)
        if column == COLUMNS - 1.0:
            self._go_on(cp, self.temperature + (enthalpy - self.enthalpy) / cp)

    def find_entropy(self, entropy: float) -> None:
        column = self._column_of(ENTROPY, entropy)
        cp = self._stand_at(column)
        if column == COLUMNS - 1.0:
            self._go_on(cp, self.temperature * math.exp(min((entropy - self.entropy) / cp, 10.0)))
