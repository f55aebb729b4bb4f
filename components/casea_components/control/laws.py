"""The three laws of a controller. Each keeps `output`, in the units of its target."""

import math
from typing import Final

from casea_tui.engine.component import Component
from casea_tui.engine.signals.cycle import Cycle, Graze
from casea_tui.engine.signals.expression import Expression
from casea_tui.engine.signals.following import FollowedFormula
from casea_tui.engine.states import SHORTEST_BEND, Bend, Guard
from casea_tui.engine.step import Step

RATE_FILTER: Final = 10.0  # the derivative acts through a lag of rate_time over this
NOTHING: Final = 1e-14  # of an output's range: an iterate that closes in on zero would go on to underflow
NEAR_LIMIT: Final = 10.0  # how steeply the residual falls to zero at a limit of the output
CORNER_TOLERANCE: Final = 5e-3  # of an output's range: a step need end no nearer to a limit
LENIENT_TOLERANCE: Final = 1e-3  # of the band, which is then the most by which the reading is out
SWITCH_TOLERANCE: Final = 2e-4  # of the dead band: each miss shifts all later cycles by its share of one
AJAR_ERROR: Final = 16.0  # cuts a step to a quarter


class Tuning:
    """A controller's inputs as its law uses them. An error is positive when the output should rise."""

    def __init__(self) -> None:
        self.minimum = 0.0
        self.maximum = 1.0
        self.lowest = 0.0  # these two are the limits, or the target's own where those are narrower
        self.highest = 1.0
        self.band = 1.0
        self.dead_band = 0.0
        self.reset_time = math.nan
        self.rate_time = 0.0
        self.size = 1.0  # of the set point, against which round-off is judged
        self.most_miss = math.inf  # of a formula's output, at the usual tolerance


class Law:
    def __init__(self, tuning: Tuning) -> None:
        self.tuning = tuning
        self.output = 0.0

    def launch(self) -> None:
        pass

    def evaluate(self, step: Step, error: float) -> None:
        pass

    def trip(self, guard: Guard) -> None:
        pass

    def accept(self) -> None:
        pass


class OnOff(Law):
    def __init__(self, tuning: Tuning, owner: Component, dwell: float) -> None:
        super().__init__(tuning)
        self.on = False
        self.switches = 0.0
        self.threshold = owner.guard(1.0, dwell)
        self.owner = owner
        self.cycle = Cycle()
        self.graze = Graze(owner, self.threshold)

    def launch(self) -> None:
        self.output = self.tuning.maximum if self.on else self.tuning.minimum

    def evaluate(self, step: Step, error: float) -> None:
        tuning = self.tuning
        self.threshold.tolerance = SWITCH_TOLERANCE * tuning.dead_band or 1e-6 * tuning.size
        self.threshold.margin = 0.5 * tuning.dead_band + (error if self.on else -error)

    def trip(self, guard: Guard) -> None:
        self.on = not self.on
        self.switches += 1.0
        self.cycle.switch(self.owner.step, guard)
        self.graze.switch()

    def accept(self) -> None:
        self.owner.longest_step = self.cycle.longest_step(self.owner.step)
        self.graze.review(self.tuning.dead_band, "reading")


class Limits(Bend):
    """Any output at all may open a line wide, so a step must end where it is to be shut altogether."""

    def __init__(self) -> None:
        super().__init__([0.0, 1.0])
        self.is_shut = False

    def error(self, step: Step) -> float:
        is_ajar = self.value < -self.tolerance and not self.is_shut
        return AJAR_ERROR if is_ajar and step.dt > SHORTEST_BEND else 0.0


class Pid(Law):
    """u = reset + (e + rate_time de/dt) / band, from 0 to 1, with reset_time d(reset)/dt = u − reset.

    Inside its limits that is the textbook integral. At a limit the reset only catches up with the
    output, so it cannot wind up.
    """

    def __init__(self, tuning: Tuning, owner: Component, first_output: float) -> None:
        super().__init__(tuning)
        span = tuning.maximum - tuning.minimum
        first = max(min((first_output - tuning.minimum) / span, 1.0), 0.0)
        self.share = owner.unknown("output", first, 1e-5)
        self.share.lowest = 0.0
        self.share.highest = 1.0
        self.reset = owner.level(1e-3)
        self.reset.reset(first)
        self.lagged = owner.level(1e-3)
        self.lag_started = False
        self.push = 0.0
        self.limits = Limits()
        self.dead_band = Bend([0.0])
        self.limits.tolerance = self.dead_band.tolerance = CORNER_TOLERANCE
        owner.states.append(self.limits)
        owner.states.append(self.dead_band)

    def launch(self) -> None:
        """Held at a limit, it is exactly there: the iteration's noise would make a shut line flicker."""
        share, wanted, near = self.share.value, self.limits.value, self.share.scale
        if share < (near if wanted <= 0.0 else NOTHING):
            share = 0.0
        elif wanted >= 1.0 and share > 1.0 - near:
            share = 1.0
        self.limits.is_shut = share == 0.0
        self.output = self.tuning.minimum + share * (self.tuning.maximum - self.tuning.minimum)

    def evaluate(self, step: Step, error: float) -> None:
        tuning = self.tuning
        share = self.share.value
        self.push = math.copysign(max(abs(error) - 0.5 * tuning.dead_band, 0.0), error) / tuning.band
        wanted = self.push
        if tuning.rate_time > 0.0 and self.lag_started:
            decay = RATE_FILTER / tuning.rate_time
            wanted += RATE_FILTER * (self.push - self.lagged.advance(step, self.push * decay, decay))
        if tuning.reset_time > 0.0:
            wanted += self.reset.advance(step, share / tuning.reset_time, 1.0 / tuning.reset_time)
        else:
            wanted += 0.5
        self.limits.value = wanted
        if tuning.dead_band > 0.0:
            self.dead_band.value = (abs(error) - 0.5 * tuning.dead_band) / tuning.band
        # Clamping `wanted` itself would hide the loop's gain from the accelerator.
        self.share.target = share + max(min(wanted - share, NEAR_LIMIT * (1.0 - share)), -NEAR_LIMIT * share)
        # What is left unconverged shows as an error both of the output and of the reading.
        tolerance = max(min(5e-4 * (share + 0.05), 2e-5 * tuning.size / tuning.band), 2e-5)
        self.share.scale = self.share.tolerance = tolerance * step.looseness
        if step.lenient:  # a loop of very high gain magnifies the noise of its flows beyond that
            self.share.tolerance = max(tolerance, LENIENT_TOLERANCE) * step.looseness

    def accept(self) -> None:
        if not self.lag_started:
            self.lag_started = True
            self.lagged.reset(self.push)


class ByExpression(Law):
    """The output is a formula, held within the limits."""

    def __init__(
        self, tuning: Tuning, owner: Component, formula: Expression, first: float, dwell: float
    ) -> None:
        super().__init__(tuning)
        self.formula = FollowedFormula(formula, owner, dwell)
        self.value = owner.unknown("output", first, 1.0)
        self.size = 0.0
        self.limits = Bend([0.0, 0.0])
        owner.states.append(self.limits)

    def launch(self) -> None:
        value = self.value
        least = value.tolerance if value.target == 0.0 else NOTHING * self.size
        self.output = value.value if abs(value.value) > least else 0.0

    def evaluate(self, step: Step, error: float) -> None:
        limits = self.limits
        limits.value = wanted = self.formula.value(step)
        limits.edges[0], limits.edges[1] = self.tuning.lowest, self.tuning.highest
        limits.tolerance = CORNER_TOLERANCE * self.size
        if math.isnan(wanted):
            wanted = self.value.last
        wanted = max(min(wanted, self.tuning.maximum), self.tuning.minimum)
        value = self.value
        value.target = wanted
        # The iterate may stray a little past the formula's value, but not across zero from it.
        value.lowest = max(self.tuning.minimum, 0.0 if wanted >= 0.0 else -math.inf)
        value.highest = self.tuning.maximum
        size = max(max(abs(wanted), abs(value.value)), 1e-3 * self.size)
        value.scale = value.tolerance = 2e-4 * step.looseness * size + 1e-300
        if not step.lenient:
            value.tolerance = min(value.tolerance, self.tuning.most_miss * step.looseness)
        self.formula.follow(step, value.value, max(self.size, size))

    def trip(self, guard: Guard) -> None:
        self.formula.trip(guard)

    def accept(self) -> None:
        self.formula.review(self.formula.owner.step)
        self.size = max(self.size, abs(self.output))
