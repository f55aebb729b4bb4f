"""Warns of ice on a wall that is colder than the stream along it. No law of heat or of flow allows for it."""

from typing import Final

from casea_tui.engine.component import Component
from casea_tui.physics.constants import WATER_FREEZES
from casea_tui.physics.stream import SIGNIFICANT, Stream

UNDERCOOLING: Final = 0.1  # K: a wall that is held at the freezing point grows no ice
LEAST_FROST: Final = 1e-4  # of the mass of a gas; the air of a desiccant's outlet has less water


def review_icing(owner: Component, stream: Stream, wall: float) -> None:
    """`stream` is what enters, and `wall` the least temperature of the surface that it wets."""
    if not (wall < WATER_FREEZES and wall < stream.temperature and stream.flow > 0.0):
        return
    for i in range(stream.top):
        if stream.x[i] > LEAST_FROST and wall < stream.melting_point(i) - UNDERCOOLING:
            item = stream.table.each[i]
            if item.liquid:
                freezes = stream.x[i] > SIGNIFICANT
            elif item.condensable:
                is_wet = stream.condensed_share(i) > LEAST_FROST
                freezes = is_wet or stream.partial_pressure(i) > item.saturation_pressure(wall)
            else:
                freezes = False
            if freezes:
                owner.warn(
                    "icing",
                    f"{item.title} would freeze on its wall, which is at "
                    f"{owner.step.shown(wall, 'temperature')}. The ice is left out, so it passes more heat, "
                    "and with less loss of pressure, than it would.",
                )
                return
