"""The state in which a leap lands: the present one plus a sum of stretches that the run has been through.

Each stretch closes the ledger, and so does any sum of them. The one is taken that comes nearest to the
forecast. Earlier leaps are stretches too, and the best: long, but with the noise of a single period.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from casea_tui.results.series import Array
from casea_tui.run.leaps.amounts import ROUGHNESS, Amounts
from casea_tui.run.leaps.forecast import Forecast
from casea_tui.run.leaps.snapshots import Change

STATE_MISS = 1.5e-3  # of its size, by which a state may land off its forecast,
SWING_MISS = 3.0  # and so many times its roughness
STATE_AIM = 5e-5  # of its size, about the march's noise: so near it is aimed,
MOVE_AIM = 1e-2  # with this share of its way, as the forecast is no surer
TOTAL_MISS = 4e-3  # of what it has gained
STEADY_TOTAL = 3.0  # such misses: a total that is forecast so near to its present rate may keep that
RIDGE = 1e-5  # of a miss, squared, for each period used: large counts would magnify the ledger's round-off
SPENT_STRESS = 100.0  # the weight, in a second fit, of an amount that the first left below nothing
REWEIGHTINGS = 6  # towards the least worst miss, or the many totals would outvote one tank
SMALL_MISS = 0.5  # is not reweighted: evening out all misses would spread the beds' noise over the rest
RECENT_LEAPS = 4
SAME_RISE = 0.2


@dataclass
class Stretch:
    periods: int
    gain: Array  # of the amounts
    rise: Array  # of the levels of the margins
    change: Change
    round_off: float = 1.0  # in the ledger, against that of a solved period


class Projection:
    def __init__(self, forecast: Forecast, leaps: Sequence[Stretch], amounts: Amounts) -> None:
        solved = [Stretch(1, one.gain, one.rise, one.change) for one in forecast.blender.periods]
        self.stretches = [*solved, *leaps]
        self._forecast, self._amounts = forecast, amounts
        self._gains = np.array([one.gain for one in self.stretches])
        self._round_offs = np.array([one.round_off for one in self.stretches])
        self._moves = (self._gains != 0.0).any(axis=0)
        self._timeless = np.linalg.svd(np.array([[float(one.periods) for one in self.stretches]]))[2][1:]

    def counts(self, periods: int) -> tuple[Array, str]:
        """How often each stretch is taken to pass so many periods, and what is amiss then, if anything."""
        amounts, blender, first = self._amounts, self._forecast.blender, self._forecast.firsts[0]
        # A trace that washes out is aimed at nothing, and not below, where it would stay.
        least = np.where(np.isfinite(amounts.lowest) & (amounts.roughness <= ROUGHNESS), 0.0, -math.inf)
        wanted = np.maximum(self._forecast.target(periods), least) - first
        sizes = np.maximum(blender.sizes, amounts.sizes(np.abs(first + wanted)))
        allowed, stress = self._tolerances(periods, wanted, sizes)
        gains, moves = self._gains / allowed, self._moves
        counts = self._nearest(periods, gains[:, moves], (wanted / allowed)[moves], stress[moves])
        lowest = np.minimum(amounts.lowest, first)
        if (is_spent := first + counts @ self._gains < lowest).any():
            aims = np.where(is_spent, np.maximum(wanted, -first), wanted) / allowed
            stress = np.where(is_spent, SPENT_STRESS, stress)
            counts = self._nearest(periods, gains[:, moves], aims[moves], stress[moves])
        gained = counts @ self._gains
        misses = np.abs(gained - wanted) / allowed
        if not misses.max(initial=0.0) <= 1.0:
            return counts, f"{amounts.all[int(misses.argmax())].what} has not settled to a steady course"
        if (is_spent := first + gained < lowest).any():
            return counts, f"{amounts.all[int(is_spent.argmax())].what} runs out"
        return counts, ""

    def round_off(self, periods: int) -> float:
        """Of a leap over so many. It would otherwise grow unseen, as leaps are made of leaps."""
        return float(np.linalg.norm(self.counts(periods)[0] * self._round_offs))

    def _tolerances(self, periods: int, wanted: Array, sizes: Array) -> tuple[Array, Array]:
        """The miss that each amount is allowed, and its weight in the fit beyond that.

        A landing sheds what its states are off by, and later blends take that for its course. So states are
        aimed far closer than they must be, and the totals give way, as the balance of each store requires.
        """
        amounts, blender = self._amounts, self._forecast.blender
        rough = amounts.roughness * blender.swings
        of_totals = TOTAL_MISS * amounts.gained(wanted, blender.sizes)
        unsteady = np.abs(periods * blender.gains[-1] - wanted)
        of_totals += np.where(unsteady < STEADY_TOTAL * of_totals, unsteady, 0.0)
        allowed = np.where(amounts.is_total, of_totals, STATE_MISS * sizes + SWING_MISS * rough)
        aim = SWING_MISS * (STATE_AIM * sizes + rough + MOVE_AIM * np.abs(wanted))
        return allowed, np.where(amounts.is_total, 1.0, np.maximum(allowed / aim, 1.0))

    def _nearest(self, periods: int, gains: Array, wanted: Array, stress: Array) -> Array:
        """The counts are those of the latest solved period alone, plus changes that take no time."""
        plain = periods * np.eye(len(self.stretches))[len(self._forecast.blender.periods) - 1]
        changes, lack, first = self._timeless @ gains, wanted - plain @ gains, stress.copy()
        for _ in range(REWEIGHTINGS):
            ridge = np.sqrt(RIDGE) * (stress / first).max(initial=1.0) * self._round_offs
            matrix = np.hstack([changes * stress, ridge * self._timeless])
            found = np.linalg.lstsq(matrix.T, np.concatenate([lack * stress, -ridge * plain]))[0]
            misses = np.abs(found @ changes - lack)
            if misses.max(initial=0.0) < SMALL_MISS:
                break
            stress *= np.sqrt(np.maximum(misses / SMALL_MISS, 1.0))
        counts: Array = plain + found @ self._timeless
        return counts


def steady_rises(leaps: Sequence[Stretch]) -> Array | float:
    """What each margin has risen by in a period of the last few leaps; NaN where they do not agree."""
    recent = leaps[-RECENT_LEAPS:]
    if len(recent) < 2:
        return math.nan
    with np.errstate(invalid="ignore"):
        rate = np.sum([one.rise for one in recent], axis=0) / sum(one.periods for one in recent)
        misses = np.sum([np.abs(one.rise - one.periods * rate) for one in recent], axis=0)
        agree = misses <= SAME_RISE * np.abs(rate) * sum(one.periods for one in recent)
    rises: Array = np.where(agree, rate, math.nan)
    return rises
