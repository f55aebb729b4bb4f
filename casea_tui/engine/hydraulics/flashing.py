"""A warning where a liquid flashes on its way along a path, whose law takes the phases as they came in."""

import math
from typing import Final

from casea_tui.engine.hydraulics.near_critical import is_near_critical
from casea_tui.engine.hydraulics.paths import BY_LAW, LEAST_PRESSURE, Orifice, Path
from casea_tui.engine.step import Step
from casea_tui.physics.stream import Stream

LEAST_FALL: Final = 0.02  # of the pressure; less boils off too little to matter
LEAST_WET: Final = 0.1  # of the mass; less cannot add much to the volume of a gas
NOTABLE: Final = 0.95  # of the flow
SAMPLES: Final = 6


def review_flashing(path: Path, step: Step) -> None:
    """In homogeneous equilibrium, neither a throat nor a duct passes more than in proportion to √∫ρ dp."""
    high = max(path.a.pressure, path.b.pressure)
    low = max(min(path.a.pressure, path.b.pressure), LEAST_PRESSURE)
    fluid = path.fluid
    if high - low < LEAST_FALL * high or path.planned != BY_LAW or fluid.condensed < LEAST_WET:
        return
    if isinstance(path, Orifice):  # its loss is less than the fall if it is a valve that holds a pressure
        if is_near_critical(fluid, fluid.pressure):  # it is compared with its isentrope instead
            return
        assumed = abs(path.loss) / path.specific_volume(high)
    elif path.is_plain:
        assumed = (high - low) / path.specific_volume(0.5 * (high + low))
    else:
        return
    probe = Stream(fluid.table)
    probe.copy_from(fluid)
    width = (high - low) / SAMPLES
    integral = 0.0
    for i in range(SAMPLES):
        probe.set_hp(fluid.enthalpy, high - (i + 0.5) * width)
        integral += probe.density() * width
    if integral < NOTABLE * NOTABLE * assumed:
        text = (
            f"Liquid flashes in {path.owner}, which its law leaves out. In equilibrium, these pressures "
            f"would drive under {math.sqrt(integral / assumed):.0%} of its flow."
        )
        step.log.warn(path.owner, "flashes", text, step.time)
