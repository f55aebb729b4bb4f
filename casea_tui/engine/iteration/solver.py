"""Solves a block for one trial: the usual iteration, and the order in which fallbacks follow it."""

import math
from typing import Final

from mypy_extensions import i64

from casea_tui.engine.iteration.block import Block
from casea_tui.engine.iteration.fallbacks import (
    MOST_RESTARTS,
    POLISH_EVERY,
    NestedIteration,
    TearPolish,
    drop_stray_flows,
    measure_jacobian,
)
from casea_tui.engine.iteration.gathering import gathering
from casea_tui.engine.iteration.holdup import UnsettledLoops, has_strayed, has_unsettled_loop, heat_residual
from casea_tui.engine.iteration.relaxation import Creep
from casea_tui.engine.step import Step

FOLLOW_FLUIDS_AFTER: Final = 5  # sweeps; a trial this slow may be waiting for the fluids' properties
LENIENT_AFTER: Final = 20  # sweeps; then the tolerances that only keep noise down are given up
SEALED_AFTER: Final = 2  # sweeps; until then a loop's gain of mass may be that of its first guess
HEAVY_DAMPING: Final = 0.2  # for a second try at an instant, which starts far from its answer
MOST_RESCUES: Final = 3  # a loop that is given its fluid may show that another needs it
SHORT_STEP: Final = 1.0  # s: if one of these fails, a shorter is unlikely to do better
NESTED_TRIALS: Final = 30  # once the nested iteration was needed, so many trials go straight to it
STILL_NESTED: Final = 8  # rounds; a trial that takes more shows that it is needed yet


class Solver:
    def __init__(self, block: Block) -> None:
        self.block = block
        self.polish = TearPolish(block)
        self.nested = NestedIteration(block, self.polish)
        self.nested_trials_left: i64 = 0
        self.first_residual = 0.0

    def iterate(self, step: Step, damping: float) -> bool:
        """Sweeps and moves the unknowns until they, and the hydraulics, stand still."""
        block = self.block
        block.predict(step)
        block.accelerator.begin(step)
        next_polish = POLISH_EVERY
        restarts: i64 = 0
        for iteration in range(step.settings.max_iterations):
            step.lenient = iteration >= LENIENT_AFTER
            step.follows_fluids = (step.instant and step.disturbed) or iteration >= FOLLOW_FLUIDS_AFTER
            block.sweep(step)
            residual = block.residual(step)
            if iteration == 0:
                self.first_residual = heat_residual(block)
            if residual > 1.0 and iteration >= next_polish and self.polish.is_needed():
                next_polish = iteration + POLISH_EVERY
                residual = self.polish.run(step)
            if math.isnan(residual) or (iteration >= SEALED_AFTER and block.is_sealed(step)):
                break
            if residual > 1.0:
                if block.accelerator.is_stale(iteration):
                    measure_jacobian(block, step, None)
                block.accelerator.move(damping)
            elif block.hydraulics_drifted(step) or block.logic_moved(step):
                block.accelerator.begin(step)
            elif restarts < MOST_RESTARTS and drop_stray_flows(block):
                restarts += 1
                block.accelerator.begin(step)
            else:
                return True
        block.accelerator.forget()
        return False

    def solve(self, step: Step, last_chance: bool) -> bool:
        """A long step that fails is left to the march to shorten, which is the cheapest remedy. If the last
        chance fails, the reason is left in `step.impasse`."""
        if self._solve(step, last_chance):
            return True
        if last_chance and not self.block.is_sealed(step):
            error = self.block.failure(step)
            step.impasse = gathering(self.block, step) or error
        return False

    def _solve(self, step: Step, last_chance: bool) -> bool:
        block, damping = self.block, step.settings.damping
        if self.nested_trials_left > 0:
            self.nested_trials_left -= 1
            if self.nested.run(step, None) and not self._has_strayed(step):
                if self.nested.rounds > STILL_NESTED:
                    self.nested_trials_left = NESTED_TRIALS
                return True
        converged = self.iterate(step, damping) or (
            step.instant and self.iterate(step, HEAVY_DAMPING * damping)
        )
        if step.dt >= SHORT_STEP or (not converged and block.is_sealed(step)):
            return converged and not self._has_strayed(step)
        for _ in range(MOST_RESCUES):
            has_no_answer = self._has_strayed(step)
            if converged and not has_no_answer:
                return True
            if not (has_no_answer or (last_chance and has_unsettled_loop(block))):
                return self._fall_back(step, last_chance)
            loops = UnsettledLoops(block, step, self.first_residual)
            if not converged and self._fall_back(step, last_chance):
                return True
            loops.give_fluid(step)
            block.accelerator.forget()
            converged = self.iterate(step, damping)
        return converged

    def _has_strayed(self, step: Step) -> bool:
        return has_strayed(self.block, step, self.first_residual)

    def _fall_back(self, step: Step, last_chance: bool) -> bool:
        if self.nested.run(step, None) and not self._has_strayed(step):
            self.nested_trials_left = NESTED_TRIALS
            return True
        return last_chance and self.nested.run(step, Creep()) and not self._has_strayed(step)
