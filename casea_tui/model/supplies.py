"""Checks that a port which expects a certain fluid is not plainly piped to another."""

from collections.abc import Iterator

from casea_tui.model import bubbles, records
from casea_tui.model.case import Case
from casea_tui.model.constituents import constituents
from casea_tui.model.parts import Component, End
from casea_tui.physics.constituents import AIR
from casea_tui.physics.stream import Stream

_UNCHANGING = {"PIPE", "PUMP", "VALVE", "HEATER", "CP", "TBUS", "ORIF"}
_TRACE = 0.01  # by mass


def _origin(case: Case, end: End, across: dict[End, End]) -> Component | None:
    """What a line starts at, looking upstream through parts that leave its make-up alone."""
    for _ in case.components:
        if end not in across:
            break
        component = case.components[across[end].component]
        if component.type not in _UNCHANGING or across[end].port != "out":
            return component
        end = End(component.name, "in")
    return None


def _supplied(case: Case, origin: Component) -> Stream | None:
    stream = Stream(constituents(case))
    if origin.type in ("CABIN", "MODULE"):
        stream.set_composition(stream.table.fractions(AIR))
        return stream
    # A store that something else fills may come to hold what is wanted.
    if origin.type != "SOURCE" and not (
        origin.type == "STORE" and len(case.connections_of(origin.name)) == 1
    ):
        return None
    values = records.all_values(case, origin)
    stream.set_composition(stream.table.fractions(values["fluid"]))
    stream.set_tp(values.get("temperature") or values["initial_temperature"], values["pressure"])
    return stream


def _satisfies(stream: Stream, expected: str) -> bool:
    if expected in ("gas", "liquid"):
        return stream.gas_fraction > _TRACE if expected == "gas" else stream.gas_fraction < 1.0 - _TRACE
    index = stream.table.index(expected)
    return index < 0 or stream.x[index] > _TRACE


def supply_faults(case: Case) -> Iterator[tuple[str, tuple[str, ...]]]:
    """A port's `expects` is `gas`, `liquid` or a constituent; commas list alternatives."""
    across = {line.target: line.source for line in bubbles.lines(case)}
    for component in case.components.values():
        for port in component.definition.ports:
            end = End(component.name, port.name)
            origin = _origin(case, end, across) if port.expects else None
            if origin is None or (stream := _supplied(case, origin)) is None:
                continue
            wanted = port.expects.lower().replace(",", " ").split()
            if not any(_satisfies(stream, one) for one in wanted):
                names = " or ".join(f"a {one}" if one in ("gas", "liquid") else one.upper() for one in wanted)
                fluid = origin.text("fluid") if "fluid" in origin.definition.input_fields else "AIR"
                yield (
                    f"{end} expects {names}, but {origin.name} supplies {fluid}.",
                    (end.component, origin.name),
                )
