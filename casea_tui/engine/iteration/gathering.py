"""Tells whether a loop failed to converge because something comes into it that nothing lets out."""

from typing import Final

from mypy_extensions import i64

from casea_tui.engine.diagnostics import SolveError, hours
from casea_tui.engine.iteration.block import Block
from casea_tui.engine.iteration.holdup import ALL_RETURNS
from casea_tui.engine.iteration.tears import Tear
from casea_tui.engine.step import Step
from casea_tui.physics.constituents import H2O

FLUSHES: Final = 4  # sweeps, after which nothing is left in the lines of what the iteration tried
ENRICHMENT: Final = 0.01  # of a mass fraction, added to see how much of it comes round again
LEAST_GAIN: Final = 1e-6  # of what goes round


def gathering(block: Block, step: Step) -> SolveError | None:
    """Lines hold no fluid, so the make-up of such a loop has no answer. This spoils the trial."""
    worst = block.worst
    unsettled = {tear.link.changes for tear in block.tears if worst is None or worst in tear.unknowns()}
    if not unsettled:
        return None
    step.follows_fluids = True
    for _ in range(FLUSHES):
        block.predict(step)
        block.sweep(step)
    for network in block.networks:
        tears = [tear for tear in block.tears if tear.link.changes is network.changes]
        mixed = {int(i) for tear in tears if len(tear.present) > 1 for i in tear.present}
        for index in sorted(mixed - {H2O}):  # water may yet find a way out as dew
            if network.changes in unsettled and _gathers(block, step, tears, index):
                owner, item = tears[0].link.target.owner, tears[0].guess.table.items[index]
                return SolveError(
                    f"At {hours(step.time)} the loop through {owner} takes in {item.name} and lets none out. "
                    "That gathers in a closed loop that has no STORE in its path to hold it: lead the loop "
                    "through a STORE, or draw some of its fluid off.",
                    [owner],
                )
    return None


def _gathers(block: Block, step: Step, tears: list[Tear], index: i64) -> bool:
    sent, gain = _go_round(block, step, tears, index, 1.0)
    more_sent, more_gain = _go_round(block, step, tears, index, 1.0 + ENRICHMENT)
    return gain > LEAST_GAIN * sent and gain - more_gain < (1.0 - ALL_RETURNS) * (more_sent - sent)


def _go_round(block: Block, step: Step, tears: list[Tear], index: i64, factor: float) -> tuple[float, float]:
    """The kg/s of a constituent that set out, and how much more than that came back."""
    block.predict(step)
    for tear in tears:
        tear.fractions[index].value *= factor
    block.sweep(step, False)
    sent = arrived = 0.0
    for tear in tears:
        sent += tear.guess.flow * tear.guess.x[index]
        arrived += tear.link.stream.flow * tear.link.stream.x[index]
    return sent, arrived - sent
