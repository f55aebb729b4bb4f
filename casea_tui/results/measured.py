"""Reads measured time series from delimited text, as loggers and spreadsheets save it."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from casea_tui.model import limits, units
from casea_tui.model.errors import CaseError, at, excerpt, unknown
from casea_tui.model.text_files import read_text
from casea_tui.results.series import Array

DELIMITERS = ("\t", ";", "|", ",", " ")
SAMPLE_LINES = 200
MISSING = {"", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "?"}
NOT_UNIT_SUFFIXES = {"in", "a", "t", "d", "s", "n", "min", "rad", "rev"}  # as in temp_in and loop_a

_TIME_NAME = re.compile(
    r"(?<![a-z])(time|timestamp|datetime|date|elapsed|hours?|days?)(?![a-z])|^t\b|^t_[hsd]", re.I
)
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,]*|[.,]\d+)(?:[ed][-+]?\d+)?", re.I)
_GROUP_GAP = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_CLOCK = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
_DATE_OR_CLOCK = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?:[ T].*)?|\d+:\d\d.*")
_UNIT_AFTER_NAME = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))|(.*?)(?:,| /| in) +(.*)")

Row = tuple[int, list[str]]  # a line's number and its cells


@dataclass(frozen=True, eq=False)
class Measured:
    """A column as the file has it. `unit` is None if the file does not say."""

    heading: str
    name: str
    unit: str | None
    values: Array


@dataclass
class MeasuredTable:
    time: Measured
    columns: list[Measured]
    notes: list[str] = field(default_factory=list)

    def column(self, name: str) -> Measured:
        return self.columns[_index_of(name, [(each.heading, each.name) for each in self.columns])]


def read_measured(file: Path, decimal: str = "", time_column: str = "") -> MeasuredTable:
    """`decimal` is "." or ",", for a file that does not itself make that clear."""
    text = read_text(file)
    with at(str(file)):
        limits.require_within(text.count("\n"), limits.TABLE_ROWS, "lines")
        delimiter = _delimiter(text)
        headings, body = _split_headings(_rows(text, delimiter))
        labels = [_name_and_unit(heading) for heading in headings]
        timed = _time_index(headings, [name for name, _ in labels], time_column)
    notes: list[str] = []
    body = _data_rows(body, headings, timed, file, notes)
    marks = {decimal} if decimal else _decimal_marks(body, delimiter)
    columns: dict[int, Measured] = {}
    for index, (heading, (name, unit)) in enumerate(zip(headings, labels, strict=True)):
        cells = [(line, row[index]) for line, row in body]
        if index == timed and _DATE_OR_CLOCK.fullmatch(cells[0][1]):
            columns[index] = Measured(heading, name, "s", _clock_times(cells, file, notes))
        elif index == timed or any(_NUMBER.fullmatch(cell) for _, cell in cells):
            columns[index] = Measured(heading, name, unit, _numbers(cells, marks, heading, file))
        elif any(cell.lower() not in MISSING for _, cell in cells):
            notes.append(f"The column '{excerpt(heading)}' holds no plain numbers and is left out.")
    time = columns.pop(timed)
    if not columns:
        raise CaseError(f"{file}: There is no column of numbers besides the time, '{excerpt(time.heading)}'.")
    return MeasuredTable(time, list(columns.values()), notes)


def _clean(cell: str) -> str:
    cell = cell.replace("\ufeff", "").replace("\u200b", "").strip()
    number = _GROUP_GAP.sub("", cell.replace("−", "-").removeprefix("'"))
    return number if _NUMBER.fullmatch(number) else " ".join(cell.split())


def _rows(text: str, delimiter: str) -> list[Row]:
    """Without blank rows and trailing empty cells."""
    if delimiter == " ":  # a bracketed unit stays with its name
        text = re.sub(r"(?<=\S) (?=[\[(])", "", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        for row in reader:
            if any("\n" in cell.strip() and len(re.findall(r"\n\s*[-+]?\d", cell)) for cell in row):
                raise CaseError(f"A quote that opens before line {reader.line_num} is not closed.")
            cells = [_clean(cell) for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        raise CaseError(f"Line {reader.line_num} cannot be read: {error}.") from None
    return rows


def _count_values(cells: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell) or _DATE_OR_CLOCK.fullmatch(cell)) for cell in cells)


def _is_data(cells: list[str], least: int) -> bool:
    is_text = cells[0].startswith("#") and cells[0].lower() not in MISSING
    return _count_values(cells) >= least and not is_text and not _TIME_NAME.search(cells[0])


def _delimiter(text: str) -> str:
    """The first that splits about as many lines into numbers as any does: a comma may be a decimal mark."""
    lines = [line for line in text.split("\n", 50 * SAMPLE_LINES)[:-1] if line.strip()][:SAMPLE_LINES]
    sample = "\n".join(lines or [text]).replace('"', "")
    scores = {mark: sum(_is_data(cells, 2) for _, cells in _rows(sample, mark)) for mark in DELIMITERS}
    if not any(scores.values()):
        raise CaseError(
            "No row holds a time and a value as plain numbers, with their units in a heading above."
        )
    return next(mark for mark in DELIMITERS if 4 * scores[mark] > max(scores.values()))


def _split_headings(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """The headings, with the units of a row of units joined on, and the rows below them."""
    first = next((index for index, (_, cells) in enumerate(rows) if _is_data(cells, 2)), 0)
    while first and _is_data(rows[first - 1][1], 1):
        first -= 1
    above = [cells for _, cells in rows[:first] if len(cells) > 1 and re.search(r"\w", "".join(cells))]
    if not above:
        raise CaseError("The columns need a row of headings above them, such as: time [h], pp_co2 [mmHg]")
    headings = above[-1]
    if (
        len(above) > 1
        and all(_is_unit(cell.strip("[]()")) for cell in headings)
        and len(above[-2]) >= len(headings)
    ):
        stated = [cell[1:-1] if cell[:1] in ("[", "(") else cell for cell in headings]
        stated += [""] * len(above[-2])
        headings = [
            f"{name} [{unit}]" if unit else name for name, unit in zip(above[-2], stated, strict=False)
        ]
    if headings[0] == "#" and len(headings) > max(len(cells) for _, cells in rows[first:]):
        headings = headings[1:]
    return [heading.lstrip("#' ") for heading in headings], rows[first:]


def _is_unit(text: str) -> bool:
    return len(text) < limits.UNIT_CHARACTERS and units.is_usual_unit(text)


def _name_and_unit(heading: str) -> tuple[str, str | None]:
    """From `flow [kg/h]`, `flow (kg/h)`, `flow, kg/h`, `flow in kg/h`, `flow kg/h` or `flow_kg_h`."""
    if match := _UNIT_AFTER_NAME.fullmatch(heading[:1000]):
        name, unit = (group.strip() for group in match.groups() if group is not None)
        if name and (match[2] is not None or _is_unit(unit)):
            return name, unit
    is_time = bool(_TIME_NAME.search(heading))
    for gap in list(re.finditer(r"[\s_/-]+", heading))[-4:]:
        name, words = heading[: gap.start()], heading[gap.end() :]
        unit = re.sub(r"(?i)[\s_]+per[\s_]+|(?<!deg)[\s_-]+", "/", words)
        doubtful = unit.split("/")[0].lower() in NOT_UNIT_SUFFIXES and not is_time
        if name and unit[:1].strip("0123456789") and not doubtful and "." not in name and _is_unit(unit):
            return name, unit
    return heading, heading if is_time and _is_unit(heading) and len(heading) > 1 else None


def _index_of(wanted: str, names: Sequence[tuple[str, str]]) -> int:
    for place in (0, 1):
        found = [index for index, pair in enumerate(names) if pair[place].lower() == wanted.lower()]
        if len(found) > 1:
            raise CaseError(f"{len(found)} columns are headed '{excerpt(wanted)}'; give each its own name.")
        if found:
            return found[0]
    raise unknown("column", wanted, [heading for heading, _ in names])


def _time_index(headings: list[str], names: list[str], wanted: str) -> int:
    if wanted:
        return _index_of(wanted, list(zip(headings, names, strict=True)))
    with_unit = [
        index
        for index, (_, unit) in enumerate(map(_name_and_unit, headings))
        if unit
        and _is_unit(unit)
        and units.parse_unit(unit.lower()).dimension == units.parse_unit("s").dimension
    ]
    named = [index for index, heading in enumerate(headings) if _TIME_NAME.search(heading)]
    named = [index for index in named if index in with_unit] or named or with_unit
    named = [index for index in named if names[index].lower() == "time" and index in with_unit] or named
    if len(named) != 1:
        listed = ", ".join(excerpt(heading) for heading in headings[:12])
        raise CaseError(f"Which column is the time? Give time_column= one of: {listed}.")
    return named[0]


def _data_rows(rows: list[Row], headings: list[str], timed: int, file: Path, notes: list[str]) -> list[Row]:
    kept: list[Row] = []
    skipped: list[int] = []
    for line, cells in rows:
        if cells[0].startswith("#") and cells[0].lower() not in MISSING:
            continue
        padded = cells + [""] * (len(headings) - len(cells))
        if not re.match(r"[-+.,(]*\d", padded[timed]):
            skipped.append(line)
        elif len(cells) > len(headings):
            raise CaseError(
                f"{file}:{line}: There are {len(cells)} values under {len(headings)} headings. "
                "Is a comma both in the numbers and between them?"
            )
        else:
            kept.append((line, padded))
    if not kept:
        raise CaseError(f"{file}: The column '{excerpt(headings[timed])}' holds no times.")
    if skipped:
        lines = ", ".join(map(str, skipped[:5])) + (
            f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
        )
        notes.append(f"Left out for having no time: line {lines}.")
    return kept


def _decimal_marks(rows: list[Row], delimiter: str) -> set[str]:
    """The marks that some number shows to be decimal: `3,16` does, and `1,500` does not."""
    marks = set()
    for _, cells in rows:
        for cell in cells:
            mark = max(".,", key=cell.rfind)
            if mark in cell and mark not in marks and _NUMBER.fullmatch(cell):
                marks |= set() if _GROUPED[mark].fullmatch(cell) or cell.count(mark) > 1 else {mark}
    return marks or ({"."} if delimiter != ";" and not _has_comma(rows) else set())


def _has_comma(rows: list[Row]) -> bool:
    return any("," in cell and _NUMBER.fullmatch(cell) for _, cells in rows for cell in cells)


def _number(cell: str, marks: set[str]) -> float:
    if cell.lower() in MISSING:
        return math.nan
    if not _NUMBER.fullmatch(cell):
        raise CaseError(f"'{excerpt(cell)}' is not a plain number.")
    for mark, pattern in _GROUPED.items():
        if pattern.fullmatch(cell) and marks != {mark}:
            if len(marks) != 1 and cell.count(mark) == 1:
                raise CaseError(
                    f"'{cell}' is ambiguous: it may be {cell.replace(mark, '')} or {cell.replace(mark, '.')}. "
                    "Give decimal=point or decimal=comma."
                )
            cell = cell.replace(mark, "")
    return units.read_number(cell, decimal_comma=True)


def _numbers(cells: list[tuple[int, str]], marks: set[str], heading: str, file: Path) -> Array:
    values = np.empty(len(cells))
    for index, (line, cell) in enumerate(cells):
        try:
            values[index] = _number(cell, marks)
        except CaseError as error:
            raise CaseError(f"{file}:{line}: Under '{excerpt(heading)}', {error}") from None
    return values


def _clock_times(cells: list[tuple[int, str]], file: Path, notes: list[str]) -> Array:
    """Seconds: h:mm:ss as elapsed time, and ISO dates from the earliest."""
    if _CLOCK.fullmatch(cells[0][1]):
        seconds = [0.0]
        for line, cell in cells:
            clock = _CLOCK.fullmatch(cell)
            value = (
                int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", ".")) if clock else -1
            )
            if value < seconds[-1]:
                raise CaseError(
                    f"{file}:{line}: '{excerpt(cell)}' is not a later h:mm:ss; past midnight, add the date."
                )
            seconds.append(value)
        return np.array(seconds[1:], dtype=float)
    moments = []
    for line, cell in cells:
        try:
            moment = datetime.fromisoformat(cell.replace("/", "-"))
        except ValueError:
            raise CaseError(
                f"{file}:{line}: The time '{excerpt(cell)}' could be read in several ways. "
                "Write it as a number, as h:mm:ss or as 2024-01-31 13:45:00."
            ) from None
        moments.append(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
    start = min(moments)
    notes.append(f"Time counts from {start:%Y-%m-%d %H:%M:%S}; shift= moves it.")
    return np.array([(moment - start).total_seconds() for moment in moments])
