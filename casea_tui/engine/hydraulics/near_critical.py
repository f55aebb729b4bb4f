"""Warnings of a fluid that expands from near its critical point, where no law of a gas or a liquid holds."""

import math
from typing import Final

from casea_tui.engine.step import Step
from casea_tui.physics.stream import Stream

# Beside CoolProp, a throat's law is within 2.5 % for a fluid that is warmer or thinner than these shares
# of its critical temperature and pressure.
WARMEST: Final = 1.5
THINNEST: Final = 0.5
MAJOR: Final = 0.2  # of the mass: less of a constituent does not set the mixture's stiffness
NOTABLE: Final = 0.03  # of the flow
GROSS: Final = 0.1  # is told of apart, so that a lesser error hides no greater
NARROWINGS: Final = 14  # of a golden-section search, which leave a thousandth of the fall in pressure
GOLDEN: Final = 0.6180339887498949


def is_near_critical(fluid: Stream, pressure: float) -> bool:
    """A liquid above half its critical pressure counts too, as it gives way and flashes on its way."""
    if fluid.split is None:
        return False
    for i in range(fluid.top):
        item = fluid.table.each[i]
        critical = item.critical_temperature
        if fluid.x[i] > MAJOR and fluid.temperature < WARMEST * critical:
            return pressure > THINNEST * item.saturation_pressure(critical)
    return False


class Isentrope:
    def __init__(self, fluid: Stream) -> None:
        self.probe = Stream(fluid.table)
        self.probe.copy_from(fluid)
        self.enthalpy = fluid.enthalpy
        self.entropy = fluid.entropy()

    def flux_at(self, pressure: float) -> float:
        """ρ √(2 Δh), with the phases in equilibrium and moving together."""
        probe = self.probe
        probe.set_sp(self.entropy, pressure)
        return probe.density() * math.sqrt(2.0 * max(self.enthalpy - probe.enthalpy, 0.0))

    def greatest_flux(self, low: float, high: float) -> float:
        """Of the throat's pressures between two."""
        lower, upper = high - GOLDEN * (high - low), low + GOLDEN * (high - low)
        at_upper, at_lower = self.flux_at(upper), self.flux_at(lower)
        for _ in range(NARROWINGS):
            if at_lower > at_upper:
                high, upper, at_upper = upper, lower, at_lower
                lower = high - GOLDEN * (high - low)
                at_lower = self.flux_at(lower)
            else:
                low, lower, at_lower = lower, upper, at_upper
                upper = low + GOLDEN * (high - low)
                at_upper = self.flux_at(upper)
        return max(at_lower, at_upper)


def review_throat(step: Step, owner: str, fluid: Stream, low: float, flux: float, is_choked: bool) -> None:
    """Compares a `flux` with the isentrope's. Unless it is choked, something else may be holding it back."""
    if (owner, "far from isentrope") in step.log.by_kind:  # the search is slow, and would add nothing
        return
    share = Isentrope(fluid).greatest_flux(low, fluid.pressure) / flux
    miss = abs(1.0 - share) if is_choked else 1.0 - share
    if miss > NOTABLE:
        temperature = step.shown(fluid.temperature, "temperature")
        text = (
            f"{owner}: its fluid, at {temperature} and {step.shown(fluid.pressure, 'pressure')}, is too "
            f"dense for the law of a throat. Expanding in equilibrium, {share:.0%} of this flow would pass."
        )
        step.log.warn(owner, "far from isentrope" if miss > GROSS else "off isentrope", text, step.time)
