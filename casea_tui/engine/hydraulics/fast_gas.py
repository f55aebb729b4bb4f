"""Warnings of gas that is so fast that the bore of its line, or the way that it ends, decides the answer."""

import math
from typing import Final

from librt.vecs import vec

from casea_tui.engine.hydraulics.near_critical import is_near_critical, review_throat
from casea_tui.engine.hydraulics.paths import BY_LAW, FREE, LEAST_PRESSURE, UNSIZED_BORE, Orifice, Path
from casea_tui.engine.step import Step

VACUUM: Final = 1000.0  # Pa: a set flow whose vent backs up to less than this is not held back by it
LEAST_FALL: Final = 0.02  # of the pressure: over less, the density hardly moves
WIDE_OPEN: Final = 0.01  # of a throat's loss; a valve with more drive to spare is holding a pressure


def review_fast_gas(paths: vec[Path], step: Step) -> bool:
    """Returns whether any gas is still fast, or any throat still has a fluid near its critical point."""
    found = False
    for path in paths:
        if path.planned == BY_LAW and (path.is_plain or isinstance(path, Orifice)) and path.is_fast():
            found = True
            _review(path, step)
        if isinstance(path, Orifice) and is_near_critical(path.fluid, path.fluid.pressure):
            found = True
            _review_dense(path, step)
    return found


def _review_dense(throat: Orifice, step: Step) -> None:
    flow, before, after = throat.flow, throat.a.pressure, throat.b.pressure
    low = max(min(before, after), LEAST_PRESSURE)
    if throat.planned != BY_LAW or flow == 0.0 or low > (1.0 - LEAST_FALL) * throat.fluid.pressure:
        return
    is_open = abs(Orifice.law(throat, flow, before, after)) < WIDE_OPEN * abs(throat.loss)
    throat.law(flow, before, after)  # it keeps what it last worked out
    is_choked = is_open and throat.choked and throat.exit_mach() < 1.0
    review_throat(step, throat.owner, throat.fluid, low, abs(flow) / throat.area, is_choked)


def _follows_choke(path: Path) -> bool:
    """Whether the flow is already decided further up, as far as the line runs without a branch."""
    start = path
    node = path.a if path.flow > 0.0 else path.b
    while node.kind == FREE and len(node.paths) == 2:
        path = node.paths[1] if node.paths[0] is path else node.paths[0]
        if path is start or path.planned != BY_LAW:
            break
        if path.choked if isinstance(path, Orifice) else path.is_plain and path.exit_mach() >= 1.0:
            return True
        node = path.a if path.b is node else path.b
    return False


def _review(path: Path, step: Step) -> None:
    before, after = (path.a, path.b) if path.flow > 0.0 else (path.b, path.a)
    if before.pressure <= VACUUM or _follows_choke(path):
        return
    mach = path.exit_mach()
    if is_near_critical(path.fluid, before.pressure):
        text = (
            f"Fluid near its critical point runs fast in {path.owner}, whose law is that of a thin gas. "
            "Its flow may be out by tens of per cent."
        )
        step.log.warn(path.owner, "near critical", text, step.time)
    if mach >= 1.0:
        is_unsized = abs(4.0 / (math.pi * path.bore) - UNSIZED_BORE) < 1e-9
        if is_unsized:
            text = (
                f"{path.owner} is choked at the default diameter of {step.shown(UNSIZED_BORE, 'diameter')}, "
                f"passing {step.shown(abs(path.flow), 'mass_flow')}. Give it its own diameter."
            )
            step.log.warn(path.owner, "choked", text[0].upper() + text[1:], step.time)
    elif path.in_core and after.kind != FREE:
        text = (
            f"Gas leaves {path.owner} at Mach {mach:.2g}, and its velocity head is not counted as lost. "
            "If it ends in a vessel or in the open, make it a PIPE and add 1 to its loss_coefficient."
        )
        step.log.warn(path.owner, "mach", text, step.time)
