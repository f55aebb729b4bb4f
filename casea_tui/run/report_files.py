"""The files that SOLVE writes for people to read: NAME.LPP (manual 5.3), NAME.CMP and NAME.FMP."""

import math
import shutil
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress

from casea_tui.engine.diagnostics import hours
from casea_tui.model.case import Component
from casea_tui.model.files import text_files
from casea_tui.results.reports import component_tables, maps, summary
from casea_tui.results.reports.estimates import estimates_text
from casea_tui.results.reports.ledger_text import closure_text
from casea_tui.results.solution import Solution
from casea_tui.run.extension import Extension, Running

WIDTH = 78
SPOOLED_BYTES = 1 << 20  # of stream tables, beyond which they wait on disk


def _heading(part: Component, number: int, mark: str) -> str:
    return f"{mark * WIDTH}\n{part.name}   TYPE {part.type}   IEQ {number}   SUBSYSTEM {part.subsystem}"


def _stream_tables(solution: Solution) -> Iterator[str]:
    case, march = solution.case, solution.simulation.march
    control, numbers = case.record("CONTROL"), maps.equipment_numbers(case)
    by_subsystem: dict[str, list[Component]] = {}
    for part in summary.solved_parts(solution):
        by_subsystem.setdefault(part.subsystem, []).append(part)
    state = (
        f"TIME {hours(solution.simulation.time())}   STEP {control.text('step')}   "
        f"TOLERANCE {control.text('tolerance')}   LOOPS {march.sweeps():,}"
    )
    tables = component_tables.StreamTables(solution, case.units)
    for subsystem, parts in by_subsystem.items():
        yield f"{'.' * WIDTH}\n{f' SUBSYSTEM: {subsystem} ':.^{WIDTH}}\n{'.' * WIDTH}\n{state}"
        for part in parts:
            if table := tables.of(part, "  "):
                yield f"{_heading(part, numbers[part.name], '=')}\n{table}"


def _opening(solution: Solution, warnings: Sequence[str]) -> Iterator[str]:
    case = solution.case
    span = f"{hours(solution.start)} TO {hours(solution.simulation.time())}"
    yield f"CASE {case.name}   {span}   {case.units} UNITS   {time.strftime('%Y-%m-%d %H:%M:%S')}"
    if solution.stopped:
        yield f"PARTIAL RESULTS. {solution.stopped}"
    yield closure_text(solution)
    if solution.leaps is not None:
        yield solution.leaps.listing()
    if warnings:
        yield "\n  ".join(["WARNINGS", *warnings])


def _closing(solution: Solution) -> Iterator[str]:
    numbers = maps.equipment_numbers(solution.case)
    for part in summary.solved_parts(solution):
        table = component_tables.outputs(solution, part, solution.case.units, "  ")
        yield f"{_heading(part, numbers[part.name], '+')}\n{table}"
    yield f"{'#' * WIDTH}\n{estimates_text(solution.case)}"
    yield f"{'#' * WIDTH}\n{summary.consumables_text(solution)}"
    yield f"{'#' * WIDTH}\n{summary.hardware_text(solution, each_component=True)}"


def _encoded(sections: Iterator[str]) -> Iterator[bytes]:
    return (f"{section}\n\n".encode(errors="replace") for section in sections)


class Reports(Extension):
    """Gathers the stream tables during a run; `write` then replaces the three files."""

    def __enter__(self) -> "Reports":
        self._tables = tempfile.SpooledTemporaryFile(SPOOLED_BYTES)
        return self

    def __exit__(self, *error: object) -> None:
        with suppress(OSError):
            self._tables.close()

    def resume(self, runner: Running) -> None:
        if not math.isnan(runner.output_interval):
            note = (
                f"CONTINUED AT {hours(runner.time)}. The stream tables are only of the times after that;\n"
                "GET;at(path,time) gives any earlier value. All else here is of the whole run."
            )
            self._tables.writelines(_encoded(iter([note])))

    def at_output(self, runner: Running) -> None:
        runner.settle()
        for section in _encoded(_stream_tables(runner.solution)):
            self._tables.write(section)

    def write(self, solution: Solution, warnings: Sequence[str]) -> None:
        case = solution.case
        with text_files.replacing(case.file(".LPP")) as stream:
            stream.writelines(_encoded(_opening(solution, warnings)))
            self._tables.seek(0)
            shutil.copyfileobj(self._tables, stream)
            if solution.stopped:
                stream.writelines(_encoded(_stream_tables(solution)))
            if solution.has_state:
                stream.writelines(_encoded(_closing(solution)))
        text_files.write_text(case.file(".CMP"), maps.connection_map(case, solution))
        text_files.write_text(case.file(".FMP"), maps.flow_map(solution))
