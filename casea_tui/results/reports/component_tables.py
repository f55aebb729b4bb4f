"""One component's streams and outputs as tables, for LIST and the .LPP."""

import math
from typing import NamedTuple

from casea_tui.engine.signals.probes import PORT_QUANTITIES, PortProbe
from casea_tui.model import lowering, records
from casea_tui.model.case import Component
from casea_tui.model.library.fields import BENCHMARKS, Field, Port
from casea_tui.model.paths import PORT_FIELDS, ValuePath
from casea_tui.model.units import conversion
from casea_tui.model.units.quantities import System
from casea_tui.results.reports.text_table import columns
from casea_tui.results.reports.trace_tables import compound_outputs
from casea_tui.results.solution import Solution

FIRST_PLACE = 2  # of a constituent in the composition array; place 1 is the flow
_STATE = (
    "flow", "pressure", "temperature", "cp", "density", "viscosity", "cv", "molecular_weight", "enthalpy",
    "dew_point",
)  # fmt: skip


def figure(value: float, field: Field, system: System) -> str:
    """An SI value in the field's unit, without the unit."""
    return _figures([value], field.unit(system), field)[0]


def _figures(values: list[float], unit: str, field: Field) -> list[str]:
    quantity = field.quantity
    return [
        f"{conversion.from_si(value, unit, quantity) + 0.0:.6g}" if math.isfinite(value) else "-"
        for value in values
    ]


def constituent_labels(solution: Solution) -> dict[str, str]:
    labels = solution.case.record("LABELS")
    names = enumerate((item.name for item in solution.simulation.table.items), FIRST_PLACE)
    return {name: labels.text(f"label{place}") or name.upper() for place, name in names}


def _present(solution: Solution, part: Component) -> list[int]:
    """The places of the constituents that are in any of a component's streams or volumes."""
    live = solution.simulation.components[part.name]
    held = [port.stream() for port in live.ports] + [volume.now() for volume in live.volumes]
    return sorted({index for stream in held for index in range(stream.top) if stream.x[index] > 0.0})


class _Row(NamedTuple):
    label: str
    unit: str
    code: int  # among PORT_QUANTITIES
    index_of: int  # the constituent
    field: Field


def _row(label: str, quantity: str, system: System, constituent: int = 0) -> _Row:
    field = PORT_FIELDS[quantity]
    return _Row(label, field.unit(system), PORT_QUANTITIES.index(quantity), constituent, field)


class StreamTables:
    """A run writes one for each component at every output, so their rows are laid out once."""

    def __init__(self, solution: Solution, system: System) -> None:
        self._solution = solution
        self._state = [_row(name.replace("_", " "), name, system) for name in _STATE]
        self._shares = [
            _row(f"{label} by mass", "fraction_X", system, index)
            for index, label in enumerate(constituent_labels(solution).values())
        ]

    def _column(self, part: Component, port: Port, rows: list[_Row]) -> list[float]:
        """One probe is turned to each quantity, as making it costs more than reading it."""
        solution = self._solution
        probe = lowering.probe(solution.case, solution.simulation, ValuePath(part.name, rows[0].field, port))
        assert isinstance(probe, PortProbe)
        values = []
        for row in rows:
            probe.code, probe.index = row.code, row.index_of
            values.append(probe.value())
        return values

    def of(self, part: Component, indent: str = "") -> str:
        """The C and PRO arrays of each port in use, a column to a port."""
        live = self._solution.simulation.components[part.name]
        used = {port.name for port in live.ports if port.connected or port.loose.flow > 0.0}
        ports = [port for port in part.definition.ports if port.name in used]
        if not ports:
            return ""
        rows = self._state + [self._shares[index] for index in _present(self._solution, part)]
        table = [["", "", *(f"{port.number} {port.name}" for port in ports)]]
        for row, *values in zip(rows, *(self._column(part, port, rows) for port in ports), strict=True):
            if not all(map(math.isnan, values)):
                table.append([row.label, row.unit, *_figures(values, row.unit, row.field)])
        return columns(table, right=range(2, len(table[0])), indent=indent)


def streams(solution: Solution, part: Component, system: System, indent: str = "") -> str:
    return StreamTables(solution, system).of(part, indent)


def outputs(solution: Solution, part: Component, system: System, indent: str = "") -> str:
    """Each output now, with its benchmarks."""
    definition, rows = part.definition, [["", "", "final", *BENCHMARKS, ""]]
    fields = [one for one in definition.outputs if not one.per_constituent]
    for stem in (one for one in definition.outputs if one.per_constituent and not one.compounds):
        items = solution.simulation.table.items
        each = (stem.for_constituent(items[index].name) for index in _present(solution, part))
        fields += [one for one in each if one.name not in definition.fields]
    for field in fields:
        field = records.effective(solution.case, part, field)
        kept = solution.simulation.benchmarks.get(f"{part.name}.{field.name}")
        values = [solution.value(ValuePath(part.name, field))]
        values += [kept.maximum, kept.minimum, kept.nominal()] if kept else []
        cells = _figures(values, unit := field.unit(system), field) + [""] * (4 - len(values))
        rows.append([field.name, unit, *cells, field.description])
    tables = columns(rows, right=range(2, 6), indent=indent), compound_outputs(solution, part, system, indent)
    return "\n\n".join(filter(None, tables))
