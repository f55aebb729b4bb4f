"""Warns where a fluid, in a line or a vessel, has left what its properties can be trusted for."""

from typing import Final

from casea_tui.engine.hydraulics.flashing import review_flashing
from casea_tui.engine.ports import Link
from casea_tui.engine.step import Step
from casea_tui.physics.constituents import H2O, NH3
from casea_tui.physics.stream import SIGNIFICANT, Stream

HIGHEST_FITTED: Final = 7.5e7  # Pa, of the equations of state; water has by then shrunk by 3 %
HIGHEST_IDEAL: Final = 2e6  # Pa of a gas that has none: even helium is then 1 % out
HIGHEST_VAPOUR: Final = 3e5  # Pa of a vapour that has none: steam is then 2.5 % out, if it is near saturation
SUPERHEATED: Final = 0.3  # a vapour below this share of its saturation pressure counts as a gas
NEAR_CRITICAL: Final = 0.85  # of the critical temperature; above it Raoult's law is rough


def review_line(step: Step, link: Link, may_boil: bool) -> None:
    """Of a line that flows. `may_boil` says that some component is meant to boil a liquid."""
    stream = link.stream
    sender = link.source if link.forward else link.target
    review_fluid(step, stream, sender.owner, link.owner, True)
    if stream.gas_fraction <= 0.0 or stream.condensable < 0 or stream.real is not None:
        return
    if link.liquid and not may_boil and stream.x[stream.condensable] > 0.999999:
        temperature = step.shown(stream.temperature, "temperature")
        pressure = step.shown(stream.pressure, "pressure")
        text = f"{sender.owner}: the liquid boils in {link.owner}, at {temperature} and {pressure}."
        step.log.warn(sender.owner, "boiling", text, step.time)
    if stream.condensed > SIGNIFICANT:
        for path in sender.node.paths:
            if path is link or (path.owner == sender.owner and path.flow != 0.0):
                review_flashing(path, step)


def review_fluid(step: Step, stream: Stream, owner: str, place: str, flows: bool) -> None:
    """`place` is a line or a vessel. Ice is a fault only in what `flows`."""
    if not _is_ordinary(stream):
        _review_in_full(step, stream, owner, place, flows)


def _review_in_full(step: Step, stream: Stream, owner: str, place: str, flows: bool) -> None:
    index = stream.out_of_range()
    for i in range(stream.top):
        if stream.x[i] > SIGNIFICANT:
            fault = _freezing(step, stream, i, flows) or _beyond_model(step, stream, i)
            if not fault and i == index:
                fault = _beyond_fits(step, stream, i)
            if fault:
                item = stream.table.items[i]
                temperature = step.shown(stream.temperature, "temperature")
                state = f"{item.title} at {temperature} and {step.shown(stream.pressure, 'pressure')}"
                kind = f"{item.name} {fault.split('(')[0]}"  # so that a lesser fault hides no greater
                step.log.warn(owner, kind, f"{owner}: {state} in {place} {fault}.", step.time)


def _is_ordinary(stream: Stream) -> bool:
    """A quick way past most streams: none of the faults below can be one of theirs."""
    if stream.split is not None or stream.frozen > 0.0 or not stream.pressure < HIGHEST_FITTED:
        return False
    if stream.pressure >= HIGHEST_VAPOUR and stream.gas_fraction > 0.0:
        return False
    temperature = stream.temperature
    for i in range(stream.top):
        if stream.x[i] > SIGNIFICANT:
            item = stream.table.each[i]
            if item.liquid or i == NH3 or not item.low <= temperature <= item.high:
                return False
            if i == stream.condensable and temperature > item.liquid_high:
                return False
    return True


def _freezing(step: Step, stream: Stream, index: int, flows: bool) -> str:
    if stream.table.items[index].liquid:
        frozen = stream.temperature < stream.melting_point(index)
    else:
        frozen = flows and index == stream.condensable and stream.frozen > 0.0 and stream.gas_fraction < 0.5
    if not frozen:
        return ""
    point = step.shown(stream.melting_point(index), "temperature")
    return f"freezes (at {point}), but is taken to flow on. Add heat, raise the flow or change the fluid"


def _beyond_fits(step: Step, stream: Stream, index: int) -> str:
    item = stream.table.items[index]
    wet = item.equation is None and stream.condensed_share(index) > SIGNIFICANT
    low, high = (
        step.shown(item.low, "temperature"),
        step.shown(item.liquid_high if wet else item.high, "temperature"),
    )
    return f"is outside the range of its property fits ({low} to {high})"


def _beyond_model(step: Step, stream: Stream, index: int) -> str:
    item = stream.table.items[index]
    if stream.pressure > HIGHEST_FITTED:
        return f"is above the {step.shown(HIGHEST_FITTED, 'pressure')} to which its properties are fitted"
    if item.may_boil and stream.pressure < item.saturation_pressure(stream.temperature):
        return "would boil, but is taken to stay liquid. Raise its pressure"
    if not item.volatile or (stream.pressure < HIGHEST_VAPOUR and stream.split is None):
        return ""
    if item.equation is None:
        if stream.real is not None or stream.gas_share(index) < SIGNIFICANT:
            return ""
        partial = stream.partial_pressure(index)
        near = item.condensable and partial > SUPERHEATED * item.saturation_pressure(stream.temperature)
        if partial > (HIGHEST_VAPOUR if near else HIGHEST_IDEAL):
            return "is taken as an ideal gas, so its density may be out by several per cent or more"
        return ""
    if index == NH3 and stream.x[H2O] > SIGNIFICANT and stream.condensed > SIGNIFICANT:
        return "would dissolve in the water with it, which is left out: phases and heats are wrong"
    wet = stream.condensed_share(index)
    mixed = stream.x[index] < 1.0 - SIGNIFICANT and wet > SIGNIFICANT and stream.gas_fraction > SIGNIFICANT
    if mixed and stream.temperature > NEAR_CRITICAL * item.critical_temperature:
        return "is in a mixture near its critical point, where the share that is liquid is rough"
    return ""
