"""The periods to come, each as a blend of periods that were solved.

The weights of a blend add up to one, and are those that best give its amounts at the start from theirs. Its
increments, margins and rows are then the same blend of theirs. That is exact where a period's end is linear
in its start, however stiff that law is.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from casea_tui.results.series import Array
from casea_tui.run.leaps.amounts import ROUGHNESS, Amounts
from casea_tui.run.leaps.periods import Period, Watch

RIDGE = 5e-5  # of an amount's size, about the march's noise: a smaller difference says nothing of a slope
CURVATURE = 0.05  # of how a period's increments differ from the latest: so much is taken not to be linear
AGEING = 1e-5  # the time is one more amount, which moves this much in a period, for whatever none shows
STEADY_DRIFT = 3e-4  # what moves further in each period than this share of itself counts as moving this much
NOISIEST = 5.0  # of an amount's roughness: more than this is no noise
FINEST = 0.1  # of its size: the scale of an amount that swings little, as a controller may magnify it tenfold
WIDEST_SPREAD = 5.0  # ridges, over the solved periods, of an amount that drifts one way
SLOW_DECAY = 0.02  # in a period: what settles faster is no drift, as it bends within a leap
QUICK_DECAY = 0.25  # in a period: the course of a slow amount is too smooth to mimic one so fast
ENOUGH_FOR_A_COURSE = 12  # periods: four for each term of a parabola
PLAIN_DECAY = 0.7  # the correlation of a gain with its own level at which that explains half of it
USUAL_NOISE = 0.3  # of the most that is seen
BED_NOISE = 0.1  # of a bed's roughness: so much is taken for noise even before it is seen
UNKNOWN_SHARE = 3e-3  # of an amount's size, that a blend may leave unexplained,
UNKNOWN_DRIFT = 100.0  # or so many periods of a steady drift, whose effect the landing then shows
WASHED_OUT = 0.02  # of its size: with less left, the errors allowed for that size are much of an amount
ONE_WAY = 1.5  # of its gain: an amount that swings by less in a period is seldom drawn on
HEAVIEST = 40.0  # the sum of a blend's weights without their signs, by which it magnifies noise
NOISY_RISE = 0.5  # of a steady drift: single periods that differ by more tell it less well than leaps do
SAFETY = 0.01  # of the way that a margin has come: so much is kept in hand
SWITCH_DRIFT = 0.01  # of a period, that a switch may move within a leap,
SPELL_DRIFT = 0.15  # or of the time between two switches if that is less


def blend(weights: Array, values: Array) -> Array:
    """Along the first axis. What is the same in all comes out exactly, and NaN in any as in the last."""
    with np.errstate(invalid="ignore"):
        offsets = values - values[-1]
    offsets[~np.isfinite(offsets)] = 0.0
    blended: Array = values[-1] + np.tensordot(weights, offsets, axes=1)
    return blended


def switch_tolerances(period: Period, length: float) -> Array:
    counts = np.array([period.switches.count(one) for one in period.switches], dtype=float)
    tolerances: Array = length * np.minimum(SWITCH_DRIFT, SPELL_DRIFT / counts)
    return tolerances


def _noise(gains: Array, roughness: Array, swings: Array) -> Array:
    """How far each amount goes to and fro between periods, as the march's steps fall differently in each."""
    turns = (gains[1:] * gains[:-1] < 0.0).sum(axis=0)
    seen = np.where(turns >= 2, np.minimum(gains.max(axis=0), -gains.min(axis=0)), 0.0)
    least = np.where(roughness > ROUGHNESS, BED_NOISE, 0.0)
    noise: Array = np.clip(seen, least * roughness * swings, NOISIEST * roughness * swings)
    return noise


def _decays(firsts: Array, gains: Array, weights: Array) -> Array:
    """The share of its distance from rest that each amount loses in a period; 0 where that is not plain."""
    levels, rises = firsts - weights @ firsts, gains - weights @ gains
    along, spread, scatter = weights @ (levels * rises), weights @ levels**2, weights @ rises**2
    is_plain = (along < -PLAIN_DECAY * np.sqrt(spread) * np.sqrt(scatter)) & (spread > 0.0)
    decays: Array = np.minimum(np.divide(-along, spread, out=np.zeros_like(along), where=is_plain), 1.0)
    return decays


class Blender:
    """Gives the weights of some solved periods, of which the last is the most like the present."""

    def __init__(self, periods: Sequence[Period], amounts: Amounts, length: float) -> None:
        self.periods, self._length = periods, length
        self.firsts = np.array([one.first for one in periods])
        self.gains = gains = np.array([one.gain for one in periods])
        self.sizes = amounts.sizes(np.max([np.maximum(-one.low, one.high) for one in periods], axis=0))
        self.swings = np.max([one.high - one.low for one in periods], axis=0)
        self.is_state = ~amounts.is_total
        self.noise = np.where(self.is_state, _noise(gains, amounts.roughness, self.swings), 0.0)
        # Neither noise nor the steady filling of a cartridge should decide the weights.
        drifts = np.where((gains > 0.0).all(axis=0) | (gains < 0.0).all(axis=0), np.abs(gains[-1]), 0.0)
        coarse = np.maximum(self.sizes + self.noise / RIDGE, drifts / STEADY_DRIFT)
        fine = FINEST * self.sizes + USUAL_NOISE * ROUGHNESS * self.swings / RIDGE
        fine = np.clip(fine, drifts / STEADY_DRIFT, coarse)
        self._scales = np.where(amounts.roughness > ROUGHNESS, coarse, fine)
        self.reaches = np.maximum(UNKNOWN_SHARE * coarse, UNKNOWN_DRIFT * drifts)  # of what is unexplained
        unlike = ((gains - gains[-1]) / coarse)[:, self.is_state]
        doubts = (
            RIDGE**2
            + ((USUAL_NOISE * self.noise / coarse) ** 2).sum()
            + CURVATURE**2 * (unlike**2).sum(axis=1)
        )
        self._even = (1.0 / doubts) / (1.0 / doubts).sum()
        self._decays = np.where(self.is_state, _decays(self.firsts, gains, self._even), 0.0)
        is_mass = np.isfinite(amounts.lowest) & (amounts.roughness <= ROUGHNESS)
        only_grows = (gains > 0.0).all(axis=0) & (self.swings < ONE_WAY * gains.max(axis=0))
        self.is_gathering = is_mass & self.is_state & only_grows & (self._decays == 0.0)
        self.is_washing_out = is_mass & (gains < 0.0).all(axis=0) & (self._decays > SLOW_DECAY)
        is_clock = (drifts > 0.0) & (self._decays < SLOW_DECAY)
        self._regress(doubts, np.append(is_clock[self.is_state], True))

    def _regress(self, doubts: Array, is_clock: Array) -> None:
        """Ridge regression about the mean, with the periods weighted by their doubts.

        Amounts that drift one way all tell the time. To match each closely would spend the weights on the
        small errors by which they disagree.
        """
        points = np.array([self._point(one.first, one.start) for one in self.periods])
        self._centre = self._even @ points
        trust, offsets = 1.0 / np.sqrt(doubts)[:, None], points - self._centre
        spreads = np.sqrt(self._even @ offsets**2) * trust.max()
        shrunk = np.where(is_clock, 1.0 / np.maximum(spreads / WIDEST_SPREAD, 1.0), 1.0)
        left, values, right = np.linalg.svd(trust * offsets * shrunk, full_matrices=False)
        slopes = trust * (left * (values / (values**2 + 1.0))) @ right * shrunk
        self._slopes = slopes - np.outer(self._even, slopes.sum(axis=0))

    def shed(self, left: Array, heft: float) -> Array:
        """How much of what a blend leaves unexplained is gone by the end of the period.

        Without its own decay, a tank under a controller would add up the least bias of the blend.
        """
        noise = np.clip(left, -heft * self.noise, heft * self.noise)
        return np.where(self._decays > 0.0, self._decays * left, noise)

    def memories(self) -> Array:
        """For how many periods each amount keeps an error: for ever, unless it is seen to shed one quickly.

        That is seen in how it strays from its slow course, which is taken for a parabola in time.
        """
        if len(self.periods) < ENOUGH_FOR_A_COURSE:
            return np.full(len(self.sizes), math.inf)
        times, root = np.array([one.start for one in self.periods]), np.sqrt(self._even)[:, None]
        course = np.vander((times - times.mean()) / np.ptp(times), 3)
        off_course = np.eye(len(times)) - course @ np.linalg.pinv(root * course) * root.T
        decays = _decays(off_course @ self.firsts, off_course @ self.gains, self._even)
        is_quick = self.is_state & (decays > QUICK_DECAY)
        return np.where(is_quick, 1.0 / np.maximum(decays, QUICK_DECAY), math.inf)

    def _point(self, amounts: Array, time: float) -> Array:
        point: Array = np.append((amounts / self._scales)[self.is_state], AGEING * time / self._length)
        return point

    def weights(self, amounts: Array, time: float) -> Array:
        weights: Array = self._even + self._slopes @ (self._point(amounts, time) - self._centre)
        weights /= weights.sum()
        return weights

    def unexplained(self, amounts: Array, weights: Array) -> Array:
        left: Array = np.where(self.is_state, amounts - weights @ self.firsts, 0.0)
        return left


@dataclass
class Forecast:
    """Of the periods that may be leapt over, and one more, in which the leap lands."""

    blender: Blender
    weights: Array  # a row for each
    firsts: Array
    margins: Array
    is_clear: NDArray[np.bool_]  # of each threshold: whether a period keeps away from it
    noisiest: Array  # for each amount, the most that may be noise
    obstacle: str  # what stands in the way of more, if anything but the number asked for

    @property
    def leapt(self) -> int:
        return len(self.weights) - 1

    def target(self, periods: int) -> Array:
        """The amounts after so many. One that would move by no more than its magnified noise stays."""
        first, then = self.firsts[0], self.firsts[periods]
        magnified = self.blender.noise * np.abs(self.weights[:periods]).sum(axis=1).max()
        target: Array = np.where(np.abs(then - first) < np.minimum(magnified, self.noisiest), first, then)
        return target

    def cut(self, periods: int, obstacle: str) -> "Forecast":
        weights, firsts, margins = (one[: periods + 1] for one in (self.weights, self.firsts, self.margins))
        return replace(self, weights=weights, firsts=firsts, margins=margins, obstacle=obstacle)


class _Margins:
    """The least margins of one period after another. Each goes on from its present level, so that a slow
    drift towards a threshold is followed even where it has no bearing on the weights."""

    def __init__(self, periods: Sequence[Period], present: Array, steady: Array | float) -> None:
        levels = np.array([one.levels for one in periods])
        is_known = np.isfinite(levels).all(axis=(0, 1)) & np.isfinite(present)
        levels, self._level = np.where(is_known, levels, 0.0), np.where(is_known, present, 0.0)
        # From the end of each, as the start of a landing is a little off its course.
        self._dips = np.array([one.margins for one in periods]) - levels[:, 1]
        rises = levels[:, 1] - levels[:, 0]
        is_noisy = is_known & (np.ptp(rises, axis=0) > NOISY_RISE * np.abs(steady))
        self._rises = np.where(is_noisy, steady, rises)

    def next(self, weights: Array) -> Array:
        self._level = self._level + weights @ self._rises
        least: Array = self._level + blend(weights, self._dips)
        return least


def forecast(
    blender: Blender,
    watch: Watch,
    amounts: Amounts,
    now: float,
    length: float,
    most: int,
    steady: Array | float,
) -> Forecast:
    """`steady` is what each margin has risen by in a period of earlier leaps, or NaN."""
    periods, latest = blender.periods, blender.periods[-1]
    is_clear = latest.margins > watch.tolerances()
    is_clear[list(latest.switches)] = False
    margins = _Margins(periods, watch.levels, steady)
    lowest = np.where(blender.noise > 0.0, -math.inf, np.minimum(amounts.lowest, watch.first))
    is_trace = blender.sizes <= amounts.least_size  # it may wash out, but that is no event
    first, obstacle = watch.first, ""
    all_weights: list[Array] = []
    firsts: list[Array] = []
    least: list[Array] = []
    while len(firsts) <= most and not obstacle:
        weights = blender.weights(first, now + len(firsts) * length)
        moved, heft = margins.next(weights) - latest.margins, np.abs(weights).sum()
        left = blender.unexplained(first, weights)
        last = first + weights @ blender.gains - blender.shed(left, heft)
        last = np.where(is_trace, np.maximum(last, lowest), last)
        is_reached = is_clear & (latest.margins + moved < SAFETY * np.abs(moved))
        unexplained = np.abs(left) / blender.reaches
        is_faint = blender.is_washing_out & (last < WASHED_OUT * blender.sizes) & (first > amounts.least_size)
        if not unexplained.max(initial=0.0) <= 1.0:
            obstacle = f"{amounts.all[int(unexplained.argmax())].what} has not settled to a steady course"
        elif not heft <= HEAVIEST:
            obstacle = "the periods solved so far tell too little of those to come"
        elif is_reached.any():
            obstacle = watch.thresholds[int(is_reached.argmax())]
        elif is_faint.any():
            obstacle = f"{amounts.all[int(is_faint.argmax())].what} is washing out"
        elif (last < lowest).any():
            obstacle = f"{amounts.all[int((last < lowest).argmax())].what} runs out"
        else:
            all_weights.append(weights)
            firsts.append(first)
            least.append(latest.margins + moved)
            first = last
    return Forecast(
        blender,
        np.array(all_weights),
        np.array(firsts),
        np.array(least),
        is_clear,
        NOISIEST * amounts.roughness * blender.swings,
        obstacle,
    )


def worst(shares: Array, names: Sequence[str]) -> tuple[float, str]:
    if not len(shares):
        return 0.0, ""
    place = int(np.argmax(np.nan_to_num(shares, nan=math.inf)))
    return (math.inf if math.isnan(shares[place]) else float(shares[place])), names[place]
