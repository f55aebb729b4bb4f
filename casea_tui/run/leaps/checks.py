"""How far the period in which a leap landed is from its forecast. An error is a share of what is allowed."""

import numpy as np

from casea_tui.physics.constants import ROOM_TEMPERATURE
from casea_tui.results.series import Array
from casea_tui.run.leaps.amounts import KELVINS, TRACE, Amounts
from casea_tui.run.leaps.forecast import Blender, Forecast, blend
from casea_tui.run.leaps.periods import MEAN, Period

STATE_ERROR = 2e-3  # of an amount's size, that one leap may add up
TOTAL_ERROR = 5e-3  # of what a total has gained in it; these cannot add up to more over many leaps
GATHERED_ERROR = 2e-4  # of its size: a mass that only grows is held as a total is, but no closer than this
MARGIN_ERROR = 0.3  # of the way to a threshold, by which a margin may miss its forecast
VALUE_ERROR = 5e-3  # of its size, in the mean of a value over a period
ROW_ERROR = 2e-2  # and in any one row
MEAN_ERROR = 1e-2  # of a statistic's size. Only its mean over the whole leap is kept, which errs far less
CLEARLY_BETTER = 0.5  # the share of the other way's miss below which a value is taken to go that way
STRAYED = 0.2 * VALUE_ERROR  # a blend that misses by less is kept, as it knows the bends on the way


def _allowed(forecast: Forecast, amounts: Amounts, sizes: Array, gained: Array) -> Array:
    """In the increment of one period."""
    blender = forecast.blender
    of_gathered = np.clip(TOTAL_ERROR * gained, GATHERED_ERROR * sizes, STATE_ERROR * sizes)
    of_states = np.where(blender.is_gathering, of_gathered, STATE_ERROR * sizes)
    allowed: Array = np.where(amounts.is_total, TOTAL_ERROR * gained, of_states)
    return allowed / np.minimum(0.5 * (forecast.leapt + 1), blender.memories())


def _noise(blender: Blender, weights: Array, period: Period, amounts: Amounts) -> Array:
    magnified = blender.noise * (1.0 + np.linalg.norm(weights))
    noise: Array = magnified + amounts.roughness * (period.high - period.low)
    return noise


def errors_on_the_way(forecast: Forecast, amounts: Amounts) -> Array:
    """Of the states, in the solved periods that a leap passes on its way to a threshold.

    In a bed's second life a leap may land beside one of those, where any blend is right.
    """
    blender, start, end = forecast.blender, forecast.margins[0], forecast.margins[-1]
    gained = amounts.gained(forecast.firsts[-1] - forecast.firsts[0], blender.sizes)
    sizes = np.maximum(blender.sizes, amounts.sizes(np.abs(forecast.firsts[-1])))
    allowed, errors = _allowed(forecast, amounts, sizes, gained), np.zeros(len(sizes))
    is_neared = forecast.is_clear & (end < 0.5 * start)
    for period in blender.periods:
        if (is_neared & (end < period.margins) & (period.margins < start)).any():
            weights = blender.weights(period.first, period.start)
            miss = np.abs(period.gain - weights @ blender.gains)
            errors = np.maximum(errors, miss / (allowed + _noise(blender, weights, period, amounts)))
    return np.where(blender.is_state, errors, 0.0)


def errors_of_margins(forecast: Forecast, landing: Period) -> Array:
    """One that is not where it was foreseen to be could have reached zero and come back."""
    start, foreseen, found = forecast.margins[0], forecast.margins[-1], landing.margins
    with np.errstate(invalid="ignore", divide="ignore"):
        misses = np.abs(found - foreseen) / (MARGIN_ERROR * np.maximum(start, found))
    return np.where(forecast.is_clear & np.isfinite(misses), misses, 0.0)


def errors_of_amounts(forecast: Forecast, landing: Period, amounts: Amounts) -> Array:
    """The miss in an increment grew from nothing through the leap, and so has added up to half as many.

    That does not hold of what the blend left unexplained, which a quick state sheds at once; nor
    can a miss have added up for longer than its amount remembers.
    """
    blender, weights, half = forecast.blender, forecast.weights[-1], 0.5 * (forecast.leapt + 1)
    miss = landing.gain - weights @ blender.gains
    shed = -blender.unexplained(landing.first, weights)
    miss -= np.clip(miss, np.minimum(shed, 0.0), np.maximum(shed, 0.0))
    sizes = np.maximum(blender.sizes, amounts.sizes(np.maximum(-landing.low, landing.high)))
    gained = amounts.gained(landing.last - forecast.firsts[0], sizes)
    allowed = _allowed(forecast, amounts, sizes, gained)
    noise = _noise(blender, weights, landing, amounts)
    errors = np.abs(miss) / (allowed + noise)
    # A total may have been advanced by other than its forecast, where that kept a store in balance.
    made, latest = landing.first - forecast.firsts[0], blender.gains[-1]
    strayed = np.abs(made - (forecast.firsts[-1] - forecast.firsts[0])) / half / allowed
    as_forecast = errors + np.where(strayed > 1.0, strayed, 0.0)
    strayed = np.abs(made - 0.5 * forecast.leapt * (latest + landing.gain)) / half
    strayed += np.abs(forecast.weights[0] @ blender.gains - latest)
    as_before = np.maximum(strayed, np.abs(landing.gain - latest)) / (allowed + noise)
    least: Array = np.where(amounts.is_total, np.minimum(as_forecast, as_before), errors)
    return least


class Courses:
    """Values through a period: a row at its start, some more, and one at its end; a column for each value.

    Most values are a blend of those solved. A total goes on from where the last period left it instead, and
    one that has stood still while its blend strayed goes straight from the latest period to the landing.
    Which is which is told by the landing: it is the way that foresaw that better.
    """

    def __init__(
        self, forecast: Forecast, solved: Array, present: Array, landing: Array, is_temperature: Array
    ) -> None:
        weights, self._solved, self._present = forecast.weights, np.array([*solved, landing]), present
        values = self._solved - np.where(is_temperature, ROOM_TEMPERATURE, 0.0)
        largest = np.abs(np.nan_to_num(values, posinf=0.0, neginf=0.0)).max(axis=(0, 1))
        sizes = np.where(is_temperature, KELVINS + largest, np.maximum(largest, TRACE))
        rises = np.nan_to_num(solved[:, -1] - solved[:, 0], nan=0.0, posinf=0.0, neginf=0.0)
        self._starts = present + np.vstack([np.zeros_like(present), np.cumsum(weights[:-1] @ rises, axis=0)])
        with np.errstate(invalid="ignore"):
            blended = blend(weights[-1], solved)
            misses = [_misses(one, landing)[1:] for one in (blended, blended - blended[0] + self._starts[-1])]
            self._is_total = misses[1].sum(axis=0) < CLEARLY_BETTER * misses[0].sum(axis=0)
            slip = np.nan_to_num(landing[0] - self._starts[-1], nan=0.0, posinf=0.0, neginf=0.0)
            # What is as it was needed no foreseeing, unless an event has moved it since and it came back.
            unmoved = np.maximum(_misses(solved[-1], landing)[1:], _misses(solved[-1, -1], present))
        missed = misses[0].mean(axis=0)
        self._is_unmoved = (unmoved.mean(axis=0) < CLEARLY_BETTER * missed) & (missed > STRAYED * sizes)
        self.misses = np.where(self._is_total, misses[1], np.minimum(misses[0], unmoved)) / sizes
        self._starts += np.linspace(0.0, 1.0, len(weights))[:, None] * slip

    def join(self, first: Array, last: Array) -> None:
        """Given the weights of the first leapt period and of the landing, as `through` takes them.

        What the blend misses at each end is spread over the leap. At the start only one row is known, which
        speaks for the rest only if the value swings by less than that miss.
        """
        with np.errstate(invalid="ignore"):
            opening = blend(first, self._solved)
            ends = self._present - opening[0], self._solved[-1] - blend(last, self._solved)
            early, self._late = (np.nan_to_num(one, nan=0.0, posinf=0.0, neginf=0.0) for one in ends)
            self._early = np.where(np.ptp(opening, axis=0) < np.abs(early), early, 0.0)

    def through(self, number: int, weights: Array) -> Array:
        """Of a leapt period. The weights are of the solved periods and the landing, between which it lies."""
        blended, share = blend(weights, self._solved), number / (len(self._starts) - 1)
        straight = blend(np.array([1.0 - share, share]), self._solved[-2:])
        with np.errstate(invalid="ignore"):
            gone_on = blended - blended[0] + self._starts[number]
        joined = blended + (1.0 - share) * self._early + share * self._late
        return np.where(self._is_total, gone_on, np.where(self._is_unmoved, straight, joined))


def _misses(expected: Array, found: Array) -> Array:
    is_same = (expected == found) | (np.isnan(expected) & np.isnan(found))
    return np.where(is_same, 0.0, np.nan_to_num(np.abs(expected - found), nan=np.inf, posinf=np.inf))


def errors_of_rows(rows: Courses) -> Array:
    errors: Array = np.maximum(rows.misses.mean(axis=0) / VALUE_ERROR, rows.misses.max(axis=0) / ROW_ERROR)
    return errors


def errors_of_means(figures: Courses) -> Array:
    errors: Array = figures.misses[MEAN - 1] / MEAN_ERROR
    return errors
