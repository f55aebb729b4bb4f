"""The warnings by which a run owns up, and what each of them covers."""

import math
import re
from typing import NamedTuple

from casea_tui.model.units.conversion import read_value
from casea_tui.model.units.quantities import quantity

# Each of these says that the numbers are no longer those of the model, so it covers them all.
OUT_OF_RANGE = (
    r"outside the range of its property fits|to which its properties are fitted"
    r"|of fluid in its connections takes it up"
)


class Doubt(NamedTuple):
    names: str  # a pattern of the readings
    since: float = 0.0
    size: float = math.inf  # by which they may be out


def left_range_at(notices):
    return min((one.first_time for one in notices if re.search(OUT_OF_RANGE, one.text)), default=math.inf)


def _downstream(design, end):
    names = [design.across(end).partition(".")[0]]
    for name in names:
        onward = {b.partition(".")[0] for a, b in design.lines if a.partition(".")[0] == name}
        names += sorted(onward - set(names))
    return "|".join(names)


def doubts(design, simulation):
    for notice in simulation.notices():
        name, text = notice.component, notice.text
        if "it breathes" in text:
            yield Doubt(rf"{name}\.mass_.*")
        elif told := re.search(r"so stiff that this is then known only to about (\S+ \w+)", text):
            yield Doubt(rf"{name}\.pressure", size=read_value(told[1], quantity("pressure_difference"), "Pa"))
        elif "Do not rely on how much of it reaches co2_out" in text:
            yield Doubt(rf"({_downstream(design, f'{name}.co2_out')})\.mass_h2")
        elif "anywhere in its dead_band" in text:
            part = simulation.components[name]
            if design.inputs[name].get("sensor", ".temperature").endswith(".temperature"):
                block = next(one for one in simulation.march.blocks if part in list(one.components))
                moved = "|".join(one.name for one in block.components)
                yield Doubt(rf"({moved})\.(temperature|body\d+)", notice.first_time, part.dead_band)


def with_doubts(readings, time, doubted):
    """The readings, each allowed as much more as the run said that it may be out."""
    eased = dict(readings)
    for doubt in doubted:
        for name, (value, allowed) in readings.items():
            if time >= doubt.since and re.fullmatch(doubt.names, name):
                eased[name] = value, allowed + doubt.size
    return eased
