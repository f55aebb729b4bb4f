"""A leap that has landed: whether it stands, and what is then recorded of the periods that it passed."""

import math
from collections.abc import Callable

import numpy as np

from casea_tui.results.series import Array
from casea_tui.run.leaps import checks
from casea_tui.run.leaps.amounts import Amounts
from casea_tui.run.leaps.forecast import Blender, Forecast, switch_tolerances, worst
from casea_tui.run.leaps.periods import LEAST, MEAN, MOST, Period
from casea_tui.run.leaps.records import Rows, Span, Statistics
from casea_tui.run.states.keeper import State

PINNED = 1e-8  # of its swing: an extreme that moves less is at a stop, as an empty tank is, and stays there


class Landing:
    """`present` is what was recorded, and what the statistics read, as the leap began."""

    def __init__(
        self,
        forecast: Forecast,
        period: Period,
        present: tuple[Array, Array],
        rows: Rows,
        statistics: Statistics,
        length: float,
    ) -> None:
        self.forecast, self.period, self._length = forecast, period, length
        self.start = period.start - forecast.leapt * length
        solved = forecast.blender.periods
        of_rows, figures = np.array([one.rows for one in solved]), np.array([one.figures for one in solved])
        self._rows = checks.Courses(forecast, of_rows, present[0], period.rows, rows.is_temperature)
        self._figures = checks.Courses(
            forecast, figures, present[1], period.figures, statistics.is_temperature
        )

    def error(self, amounts: Amounts, rows: Rows, statistics: Statistics) -> tuple[float, str]:
        """The worst, as a share of what is allowed, and what has it."""
        forecast, period = self.forecast, self.period
        times = forecast.blender.periods[-1].switch_times
        late = np.abs(period.switch_times - times) / switch_tolerances(period, self._length)
        late = late[late > 1.0]  # less is mostly noise, and should not hold back the next leap
        of_rows = np.where(rows.is_judged, checks.errors_of_rows(self._rows), 0.0)
        return max(
            worst(checks.errors_of_amounts(forecast, period, amounts), [one.what for one in amounts.all]),
            worst(of_rows, rows.names),
            worst(checks.errors_of_means(self._figures), statistics.names),
            worst(late, ["the time of a switch"] * len(late)),
        )

    def record(
        self,
        amounts: Amounts,
        rows: Rows,
        statistics: Statistics,
        before: State,
        keep: Callable[[int, Span], None],
    ) -> None:
        """All rows but the landing's last. `keep` is told of the statistics after each leapt period."""
        forecast, landing, length = self.forecast, self.period, self._length
        latest = forecast.blender.periods[-1]
        blender = Blender([*forecast.blender.periods, landing], amounts, length)
        ends = (
            blender.weights(forecast.firsts[0], self.start),
            blender.weights(forecast.firsts[-1], landing.start),
        )
        self._rows.join(*ends)
        self._figures.join(*ends)
        count = len(statistics.names)
        least, total, most = np.full(count, math.inf), np.zeros(count), np.full(count, -math.inf)
        with np.errstate(invalid="ignore"):
            swing = landing.figures[MOST] - landing.figures[LEAST]
            is_pinned = np.abs(landing.figures - latest.figures) <= PINNED * swing
        for number in range(forecast.leapt):
            time = self.start + number * length
            weights = blender.weights(forecast.firsts[number], time)
            self._write(rows, time, self._rows.through(number, weights), 0)
            # A blend would magnify the noise of an extreme, so its distance from the mean is interpolated.
            mean, share = self._figures.through(number, weights)[MEAN], (number + 1) / (forecast.leapt + 1)
            with np.errstate(invalid="ignore"):
                spreads = [one.figures - one.figures[MEAN] for one in (latest, landing)]
                around = mean + (1.0 - share) * spreads[0] + share * spreads[1]
            around = np.where(is_pinned, landing.figures, around)
            least, total, most = np.fmin(least, around[LEAST]), total + mean, np.fmax(most, around[MOST])
            span = Span(before, self.start, (number + 1) * length, least, total / (number + 1), most)
            keep(number + 1, span)
        self._write(rows, landing.start, landing.rows, 1)
        statistics.take(span, landing.figures[MEAN], length)

    def _write(self, rows: Rows, start: float, values: Array, spared: int) -> None:
        apart = self._length / (len(values) - 1)
        for mark in range(1, len(values) - spared):
            rows.write(start + (mark - 1) * apart, start + mark * apart, values[mark])
