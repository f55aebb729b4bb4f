"""The last resort, as it changes the model: a loop whose heat cannot balance warms its own fluid."""

from typing import Final

from casea_tui.engine.iteration.block import Block
from casea_tui.engine.iteration.tears import Tear
from casea_tui.engine.iteration.unknowns import FURTHEST_PREDICTION
from casea_tui.engine.ports import Link
from casea_tui.engine.step import Step
from casea_tui.physics.fits import hold
from casea_tui.physics.stream import Stream

WARMING_PROBE: Final = 1e3  # J/kg, added to a loop to see how much of it comes round again
ALL_RETURNS: Final = 0.9999  # the share above which the loop loses none
# A torn stream that moves further than was foreseen is looked into:
LEAST_STRAY: Final = 300.0  # J/kg, under a tenth of a kelvin of water: never for less,
RUNAWAY: Final = 2e5  # always for more,
STRAY_GAIN: Final = 100.0  # and between them if that is so many times the residual that it started with


def heat_residual(block: Block) -> float:
    """J/kg, the most by which a torn stream has come round warmer or colder than it set out."""
    worst = 0.0
    for tear in block.tears:
        worst = max(worst, abs(tear.warmth.target - tear.warmth.value))
    return worst


def insulated_loops(block: Block, step: Step) -> list[Tear]:
    """The tears to which all comes round again that is added at their last temperatures. It leaves the
    unknowns as they were."""
    tears = list(block.tears)
    values = [tear.warmth.value for tear in tears]
    insulated = [tear for tear in tears if tear.holdup == 0.0]
    _restore_solved_flows(block)
    before = _come_round(block, step, [])
    while insulated:
        after = _come_round(block, step, insulated)
        kept = [tear for tear in insulated if after[tear] - before[tear] > ALL_RETURNS * WARMING_PROBE]
        if kept == insulated:
            break
        insulated = kept  # these may only have been fed by the others
    for tear, value in zip(tears, values, strict=True):
        tear.warmth.value = value
    block.sweep(step, False)
    return insulated


def _restore_solved_flows(block: Block) -> None:
    """The networks may have taken up new flows and not been solved. An outlet would then pass on more or
    less than is made."""
    for network in block.networks:
        for path in network.plan.imposed:
            if not path.held_back_by:
                path.solved_imposed = path.flow
                path.tell_network()


def _come_round(block: Block, step: Step, warmed: list[Tear]) -> dict[Tear, float]:
    for tear in block.tears:
        tear.warmth.value = tear.warmth.last + (WARMING_PROBE if tear in warmed else 0.0)
    block.sweep(step, False)
    return {tear: tear.warmth.target for tear in block.tears}


def _has_moved_far(tear: Tear, first_residual: float) -> bool:
    warmth = tear.warmth
    move = abs(warmth.value - warmth.last) - FURTHEST_PREDICTION * abs(warmth.change)
    return tear.holdup == 0.0 and move > hold(STRAY_GAIN * first_residual, LEAST_STRAY, RUNAWAY)


def has_strayed(block: Block, step: Step, first_residual: float) -> bool:
    """A loop that cannot lose its heat has no answer, and the search for one may come to rest anywhere."""
    for tear in block.tears:
        if _has_moved_far(tear, first_residual):
            return any(_has_moved_far(one, first_residual) for one in insulated_loops(block, step))
    return False


def has_unsettled_loop(block: Block) -> bool:
    return any(tear.holdup == 0.0 and not tear.is_settled() for tear in block.tears)


def _sweep_from_prediction(block: Block, step: Step) -> None:
    step.follows_fluids = True
    for _ in range(2):  # the first flushes out what a failed iteration left in the lines
        block.predict(step)
        block.sweep(step)


class UnsettledLoops:
    """Notes the lines as the trial starts them. A search for a temperature that does not exist ends at a
    wild one, at which the flows may have turned and the loops be torn elsewhere."""

    def __init__(self, block: Block, step: Step, first_residual: float) -> None:
        self.block = block
        self.tears = [
            tear
            for tear in block.tears
            if _has_moved_far(tear, first_residual) or (tear.holdup == 0.0 and not tear.is_settled())
        ]
        _sweep_from_prediction(block, step)
        self.flows = [(path, path.flow) for network in block.networks for path in network.paths]
        self.warmths = [(tear, tear.warmth.last) for tear in block.tears]
        self.streams = [Stream(link.stream.table) for link in block.links]
        for stream, link in zip(self.streams, list(block.links), strict=True):
            stream.copy_from(link.stream)

    def _put_back(self, step: Step) -> None:
        block = self.block
        for stream, link in zip(self.streams, list(block.links), strict=True):
            link.stream.copy_from(stream)
        for path, flow in self.flows:
            path.flow = flow
            path.stale = True
        for tear in block.tears:
            tear.open()
        _sweep_from_prediction(block, step)
        for tear, warmth in self.warmths:
            tear.warmth.last = tear.last_warmth = warmth

    def give_fluid(self, step: Step) -> None:
        """To those that keep their heat, which may be all that unsettles the rest; if none does, to all."""
        self._put_back(step)
        sealed = [tear for tear in insulated_loops(self.block, step) if tear in self.tears]
        cause = "holds no heat, and no temperature was found at which it loses what it gains"
        if sealed:
            cause = "has no way to lose heat"
        for tear in sealed or self.tears:
            paths = next(network.paths for network in self.block.networks if tear.link in network.paths)
            tear.open_with(sum([link.volume for link in paths if isinstance(link, Link)]))
            owner, fluid = tear.link.target.owner, step.shown(tear.holdup, "mass", 3)
            text = (
                f"The loop through {owner} {cause}, so the {fluid} of fluid in its connections takes it up."
            )
            step.log.warn(owner, "holdup", text, step.time)
