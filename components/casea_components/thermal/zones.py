"""Two streams that exchange heat, each as a broken line of temperature against the heat that has passed."""

import math
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.physics.heat_transfer import COUNTERFLOW, CROSSFLOW, PARALLEL, effectiveness
from casea_tui.physics.stream import Stream

HUMID_PIECES: Final = 10
MOST_POINTS: Final = HUMID_PIECES + 8
NEAR: Final = 1e-5  # K; the width given to boiling and melting
CLOSEST: Final = 25.0  # the heat comes within exp(-CLOSEST) of its limit at most


class Course:
    """One stream's temperature and enthalpy flow from the cold inlet's temperature up to the hot inlet's.

    The line breaks where the stream melts or boils, and follows its curve where a gas is saturated.
    """

    def __init__(self) -> None:
        self.temperature = vec[float]([0.0] * MOST_POINTS)
        self.heat = vec[float]([0.0] * MOST_POINTS)  # W, from the first point
        self.last: i64 = 0
        self.total = 0.0
        self.origin = 0.0

    def trace(self, stream: Stream, low: float, high: float) -> None:
        cooled = stream.temperature > low
        self.origin = stream.enthalpy_at(low, stream.pressure) if cooled else stream.enthalpy
        top = stream.enthalpy if cooled else stream.enthalpy_at(high, stream.pressure)
        self.total = max(stream.flow * (top - self.origin), 1e-100)
        self.temperature[0] = low
        self.last = 0
        if stream.condensable >= 0:
            self._trace_phases(stream, low, high)
        self.last += 1
        self.temperature[self.last] = high
        self.heat[self.last] = self.total

    def _trace_phases(self, stream: Stream, low: float, high: float) -> None:
        fluid = stream.table.items[stream.condensable]
        moles = stream.x[stream.condensable] * fluid.moles
        share = min(moles / (stream.gas_moles + stream.condensed * fluid.moles + 1e-300), 1.0)
        pressure = share * stream.pressure
        if fluid.saturation_pressure(low - NEAR) >= pressure:
            return
        pure = share > 1.0 - 1e-12
        dew = high + 1.0
        if fluid.saturation_pressure(high + NEAR) > pressure:
            dew = fluid.saturation_temperature(pressure)
        top = min(dew - NEAR, high)
        melting = fluid.melting_point
        piece: i64 = 0 if pure else HUMID_PIECES - 1
        while piece >= 0:
            depth = float(piece) / HUMID_PIECES
            point = top - (top - low) * depth * depth  # closer together where the curve is steepest
            if self.temperature[self.last] <= melting + NEAR and melting - NEAR < point:
                self._add(stream, melting - NEAR, high)
                self._add(stream, melting + NEAR, high)
            self._add(stream, point, high)
            piece -= 1
        self._add(stream, dew + NEAR, high)

    def _add(self, stream: Stream, temperature: float, high: float) -> None:
        last = self.last
        if self.temperature[last] < temperature < high:
            heat = stream.flow * (stream.enthalpy_at(temperature, stream.pressure) - self.origin)
            if self.heat[last] < heat < self.total:
                self.last = last + 1
                self.temperature[last + 1] = temperature
                self.heat[last + 1] = heat

    def temperature_at(self, heat: float) -> float:
        return _along(self.heat, self.temperature, self.last, heat)

    def heat_at(self, temperature: float) -> float:
        return _along(self.temperature, self.heat, self.last, temperature)


def _along(xs: vec[float], ys: vec[float], last: i64, x: float) -> float:
    i: i64 = 1
    while i < last and xs[i] < x:
        i += 1
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])


def _log_ratio(x: float) -> float:
    """ln(1 + x) / x."""
    return 1.0 - x * (0.5 - x / 3.0) if -1e-4 < x < 1e-4 else math.log(max(1.0 + x, 1e-300)) / x


class Exchange:
    def __init__(self) -> None:
        self.hot = Course()
        self.cold = Course()
        self.low = 0.0
        self.high = 0.0
        self.most = 0.0  # W in an endless counterflow exchanger

    def trace(self, hot: Stream, cold: Stream) -> None:
        """Both must flow, and `hot` must be the warmer. The most heat is that which first makes a pinch."""
        self.low, self.high = cold.temperature, hot.temperature
        giver, taker = self.hot, self.cold
        giver.trace(hot, self.low, self.high)
        taker.trace(cold, self.low, self.high)
        most = min(giver.total, taker.total)
        for i in range(1, giver.last):
            most = min(most, giver.total - giver.heat[i] + taker.heat_at(giver.temperature[i]))
        for i in range(1, taker.last):
            most = min(most, giver.total - giver.heat_at(taker.temperature[i]) + taker.heat[i])
        self.most = most

    def heat(self, ua: float, arrangement: i64) -> float:
        if not ua > 0.0:
            return 0.0
        if self.hot.last == 1 and self.cold.last == 1:
            ratio = self.most / max(self.hot.total, self.cold.total)
            return self.most * effectiveness(ua * (self.high - self.low) / self.most, ratio, arrangement)
        if arrangement == PARALLEL:
            return self._solve(ua, self._until_level(), True)
        heat = self._solve(ua, self.most, False)
        if arrangement == CROSSFLOW:
            for _ in range(2):
                heat = self._solve(self._as_counterflow(ua, heat), self.most, False)
        return heat

    def _until_level(self) -> float:
        """The heat that brings both streams to one temperature."""
        low, high = 0.0, self.most
        for _ in range(45):
            heat = 0.5 * (low + high)
            if self.hot.temperature_at(self.hot.total - heat) > self.cold.temperature_at(heat):
                low = heat
            else:
                high = heat
        return low

    def _as_counterflow(self, ua: float, heat: float) -> float:
        """The counterflow UA that matches a crossflow one, at the mean capacity rates of this heat."""
        fall = self.high - self.hot.temperature_at(self.hot.total - heat)
        rise = self.cold.temperature_at(heat) - self.low
        change = max(fall, rise)
        if not (heat > 0.0 and change > 0.0):
            return ua
        ratio = max(min(fall, rise), 0.0) / change
        share = effectiveness(ua * change / heat, ratio, CROSSFLOW)
        if share > effectiveness(ua * change / heat, ratio, COUNTERFLOW) - 1e-12:
            return ua
        odds = share / (1.0 - share)
        return odds * _log_ratio((1.0 - ratio) * odds) * heat / change

    def _solve(self, ua: float, limit: float, parallel: bool) -> float:
        """Finds heat = limit (1 − exp(−s)) by the secant method: the UA needed is nearly linear in s."""
        low, high = 0.0, CLOSEST
        last, last_excess = 0.0, -ua
        s = min(ua * (self.high - self.low) / max(limit, 1e-100), 3.0)
        for attempt in range(80):
            excess = self._needed(limit * (1.0 - math.exp(-s)), parallel) - ua
            if excess > 0.0:
                high = s
            else:
                low = s
            if abs(excess) < 1e-10 * ua or (high - low) * math.exp(-low) < 1e-11:
                break
            slope = (excess - last_excess) / (s - last)
            last, last_excess = s, excess
            s = s - excess / slope if 0.0 < slope < 1e200 else high
            if not low < s < high or (attempt > 12 and attempt & 1 == 0):
                s = 0.5 * (low + high)
        return limit * (1.0 - math.exp(-s))

    def _needed(self, heat: float, parallel: bool) -> float:
        """UA = Σ ΔQ / LMTD, over the zones between the breaks of both lines, from the cold inlet on."""
        hot, cold = self.hot, self.cold
        way = -1.0 if parallel else 1.0
        start = hot.total if parallel else hot.total - heat
        gap = hot.temperature_at(start) - self.low
        passed = ua = 0.0
        while passed < heat:
            end = heat
            for i in range(1, cold.last):
                if passed < cold.heat[i] < end:
                    end = cold.heat[i]
            for i in range(1, hot.last):
                place = way * (hot.heat[i] - start)
                if passed < place < end:
                    end = place
            next_gap = hot.temperature_at(start + way * end) - cold.temperature_at(end)
            if gap <= 0.0 or next_gap <= 0.0:
                return 1e250
            ua += (end - passed) / gap * _log_ratio(next_gap / gap - 1.0)
            passed, gap = end, next_gap
        return ua
