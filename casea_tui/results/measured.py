"""Reads a file of measurements against time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from casea_tui.model import sheets, units
from casea_tui.model.errors import CaseError, at, excerpt, unknown
from casea_tui.model.sheets import Cells, Row
from casea_tui.results.series import Array

ADVICE = "Give decimal=point or decimal=comma."
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]+)?)")


@dataclass(frozen=True, eq=False)
class Measured:
    """A column as the file has it. `unit` is None if the file does not say."""

    heading: str
    name: str
    unit: str | None
    values: Array


@dataclass(frozen=True)
class MeasuredTable:
    time: Measured
    columns: list[Measured]
    notes: list[str]  # what was left out or assumed


def read_measured(file: Path, decimal: str = "", time_column: str = "", only: str = "") -> MeasuredTable:
    """Every column of numbers, or `only` the one with that heading."""
    cells = sheets.read_cells(file, decimal)
    with at(str(file)):
        if not cells.headings:
            raise CaseError("The columns need a row of headings above them, such as: time [h], pp_co2 [mmHg]")
        timed = _index_of(time_column, cells.headings) if time_column else _time_index(cells.headings)
        wanted = [_index_of(only, cells.headings)] if only else range(len(cells.headings))
    notes: list[str] = []
    rows = _timed_rows(cells, timed, notes)

    def column(index: int) -> Measured:
        heading = cells.headings[index]
        name, unit = sheets.name_and_unit(heading)
        if index == timed and sheets.DATE_OR_CLOCK.fullmatch(rows[0][1][index]):
            times = [(line, row[index]) for line, row in rows]
            seconds = _elapsed(times, file) if _CLOCK.fullmatch(times[0][1]) else _dated(times, file, notes)
            return Measured(heading, name, "s", np.array(seconds))
        return Measured(heading, name, unit, np.array(cells.numbers(index, rows, ADVICE)))

    columns = []
    for index in (index for index in wanted if index != timed):
        texts = [row[index] for _, row in rows]
        if any(sheets.NUMBER.fullmatch(text) and not sheets.DATE_OR_CLOCK.fullmatch(text) for text in texts):
            columns.append(column(index))
        else:
            notes.append(f"The column '{excerpt(cells.headings[index])}' holds no plain numbers and is left out.")
    if not columns:
        raise CaseError(f"{file}: There is no column of plain numbers besides the time.")
    return MeasuredTable(column(timed), columns, notes)


def _index_of(wanted: str, headings: Sequence[str]) -> int:
    for names in (headings, [sheets.name_and_unit(heading)[0] for heading in headings]):
        found = [index for index, name in enumerate(names) if name.lower() == wanted.lower()]
        if len(found) > 1:
            raise CaseError(f"{len(found)} columns are headed '{excerpt(wanted)}'; give each its own name.")
        if found:
            return found[0]
    raise unknown("column", wanted, headings)


def _is_time_unit(unit: str | None) -> bool:
    unit = (unit or "").lower()
    return sheets.is_unit(unit) and units.parse_unit(unit).dimension == units.parse_unit("s").dimension


def _time_index(headings: list[str]) -> int:
    labels = list(enumerate(map(sheets.name_and_unit, headings)))
    in_time_units = [index for index, (_, unit) in labels if _is_time_unit(unit)]
    named = [
        index
        for index, (name, unit) in labels
        if sheets.TIME_NAME.search(name) and (_is_time_unit(unit) or not (unit and sheets.is_unit(unit)))
    ]
    both = [index for index in named if index in in_time_units]
    found = [index for index in both if labels[index][1][0].lower() == "time"] or both or named or in_time_units
    if len(found) != 1:
        listed = ", ".join(excerpt(heading) for heading in headings[:12])
        raise CaseError(f"Which column is the time? Give time_column= one of: {listed}.")
    return found[0]


def _timed_rows(cells: Cells, timed: int, notes: list[str]) -> list[Row]:
    kept = [row for row in cells.rows if sheets.starts_as_number(row[1][timed])]
    if not kept:
        raise CaseError(f"{cells.file}: The column '{excerpt(cells.headings[timed])}' holds no times.")
    if skipped := [str(line) for line, row in cells.rows if not sheets.starts_as_number(row[timed])]:
        more = f" and {len(skipped) - 5:,} more" if len(skipped) > 5 else ""
        notes.append(f"Left out for having no time: line {', '.join(skipped[:5])}{more}.")
    return kept


def _elapsed(times: list[tuple[int, str]], file: Path) -> list[float]:
    seconds = [0.0]
    for line, text in times:
        clock = _CLOCK.fullmatch(text)
        value = int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", ".")) if clock else -1
        if value < seconds[-1]:
            raise CaseError(f"{file}:{line}: '{excerpt(text)}' is not a later h:mm:ss; past midnight, add the date.")
        seconds.append(value)
    return seconds[1:]


def _dated(times: list[tuple[int, str]], file: Path, notes: list[str]) -> list[float]:
    moments = []
    for line, text in times:
        try:
            moment = datetime.fromisoformat(text.replace("/", "-"))
        except ValueError:
            raise CaseError(
                f"{file}:{line}: The time '{excerpt(text)}' could be read in several ways. "
                "Write it as a number, as h:mm:ss or as 2024-01-31 13:45:00."
            ) from None
        moments.append(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
    start = min(moments)
    notes.append(f"Time counts from {start:%Y-%m-%d %H:%M:%S}; shift= moves it.")
    return [(moment - start).total_seconds() for moment in moments]
