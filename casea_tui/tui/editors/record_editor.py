"""The full-screen editor of ED: a record's inputs, and beside them its outputs and benchmarks."""

from contextlib import suppress
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import DataTable, Static

from casea_tui.commands.session import Session
from casea_tui.commands.solving.cursor import cursor_of, moment_in_view
from casea_tui.engine.diagnostics import hours
from casea_tui.model import records
from casea_tui.model.constituents import compound_names, constituent_names
from casea_tui.model.errors import CaseError
from casea_tui.model.inputs.provenance import MARK, estimates
from casea_tui.model.library.fields import BENCHMARKS, Field
from casea_tui.model.parts import Component
from casea_tui.model.paths import expanded
from casea_tui.tui.common.key_bar import KeyBar
from casea_tui.tui.common.time_bar import TimeBar
from casea_tui.tui.common.title_bar import TitleBar
from casea_tui.tui.editors.cell_grid import Column, Sheet
from casea_tui.tui.editors.draft import Draft
from casea_tui.tui.editors.form_screen import FormScreen

CHANGED = "•"
REQUIRED = "*"
NOT_USED = "×"
FORMULA_WIDTH = 28
LONG_KINDS = {"path", "paths", "expression", "table", "schedule", "sorbent", "text"}


class RecordEditor(FormScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f6", "switch_block", "Outputs"),
        Binding("f7", "show_all", show=False),
        Binding("ctrl+t", "switch_time", show=False, priority=True),
    ]

    def __init__(self, session: Session, name: str) -> None:
        self.draft = Draft(session, name)
        record = self.draft.record
        kind = f"{record.type} in {record.subsystem} · " if isinstance(record, Component) else ""
        super().__init__(session, [self.draft], f"{record.name}  {kind}{record.definition.title}")
        self.shows_all = False
        self.fields, every_field = self._fields_to_show(), record.definition.inputs
        at_defaults = replace(record, inputs={})  # so that an input which is restored gets its mark again
        self.estimated = {one.field.name for one in estimates(self.draft.case, [at_defaults])}
        names = constituent_names(self.draft.case), compound_names(self.draft.case)
        self.outputs = expanded(record.definition.outputs, *names)
        long_values = sum(field.kind in LONG_KINDS for field in every_field)
        share = 0.6 if long_values > len(every_field) / 2 else 0.0
        may_have_formulas = bool(record.formulas) or record.name in self.draft.case.parameters
        has_modes = any(field.modes for field in every_field)
        columns = [
            Column("  Input", max(7, *(len(field.name) + 2 for field in every_field))),
            Column("Value", FORMULA_WIDTH if may_have_formulas else 24 if long_values else 14, True, share),
            Column("Unit", max(6, *(len(self.draft.unit(field.name)) for field in every_field))),
            Column("Meaning" + " (F7: every mode's)" * has_modes, 1, share=1 - share),
        ]
        self.time_bar = TimeBar(session)
        self.sheet = Sheet(columns, len(self.fields), self._cells, self.read, self.write)

    def compose(self) -> ComposeResult:
        yield TitleBar("ED", self.subject)
        with Horizontal():
            yield self.sheet
            if self.outputs:
                yield DataTable(id="outputs", cursor_type="row")
        yield self.time_bar
        yield Static(id="about")
        yield KeyBar()

    def cell_at(self, row: int, column: int) -> tuple[Draft, str]:
        return self.draft, self.fields[row].name

    def _fields_to_show(self) -> list[Field]:
        """An input that the mode ignores is hidden, unless it has been given a value."""
        draft = self.draft
        return [
            field
            for field in draft.record.definition.inputs
            if self.shows_all
            or not draft.is_ignored(field.name)
            or field.name in draft.typed
            or field.name in draft.original.inputs
        ]

    def write(self, row: int, column: int, text: str) -> None:
        super().write(row, column, text)
        if self.fields[row].name == "mode":
            self.call_later(self._list_inputs)

    def _list_inputs(self) -> None:
        """The cursor keeps to its field, and to what is being typed there."""
        current, wanted = self.fields[self.sheet.row], self._fields_to_show()
        self.fields = [one for one in self.draft.record.definition.inputs if one in wanted or one is current]
        self.sheet.row, self.sheet.row_count = self.fields.index(current), len(self.fields)
        self.sheet.redraw()
        self.sheet.post_message(Sheet.Changed())

    def action_show_all(self) -> None:
        self.shows_all = not self.shows_all
        self._list_inputs()

    def _cells(self, row: int) -> list[Text]:
        field, draft = self.fields[row], self.draft
        unchanged = self.styled(MARK if field.name in self.estimated else " ", "muted")
        mark = unchanged if draft.is_default(field.name) else self.styled(CHANGED, "accent")
        mark = self.styled(REQUIRED, "warning") if draft.is_missing(field.name) else mark
        is_ignored = draft.is_ignored(field.name)
        if is_ignored and not draft.is_default(field.name):  # the meaning may have no room
            mark = self.styled(NOT_USED, "warning")
        return [
            mark + self.styled(f" {field.name}", "muted" if is_ignored else "foreground"),
            self.value_cell(draft, field.name),
            self.styled(draft.unit(field.name) if draft.is_bare(field.name) else "", "secondary"),
            self.styled(f"Not used with mode={draft.mode}" if is_ignored else field.description, "muted"),
        ]

    def on_mount(self) -> None:
        self.refresh_moment()

    def refresh_moment(self) -> None:
        if self.outputs:
            self.time_bar.refresh_from_session()
            self._list_outputs()

    def follow_cursor(self) -> None:
        self.time_bar.refresh()

    def _list_outputs(self) -> None:
        table: DataTable[Text] = self.query_one("#outputs", DataTable)
        place, scrolled, moment = table.cursor_row, table.scroll_y, moment_in_view(self.session)
        is_past = cursor_of(self.session).solution is not None
        is_solved = is_past or self.session.solution is not None
        state = "not solved" if not is_solved else "stale" if self.session.stale else ""
        when = f"At {hours(moment.time)}" if is_past else "Last"
        table.clear(columns=True)
        table.add_columns(f"Output ({state})" if state else "Output", "Unit", when.rjust(8))
        rows = [(field, self._numbers(field)) for field in self.outputs]
        has_benchmarks = any(any(numbers[1:]) for _, numbers in rows)
        if has_benchmarks:
            table.add_columns(*(statistic.capitalize().rjust(7) for statistic in BENCHMARKS))
        declared = self.draft.record.definition.fields
        for field, numbers in rows:
            if field.name in declared or set(numbers) - {"", "0"}:  # absent constituents are left out
                shown = numbers if has_benchmarks else numbers[:1]
                unit = Text(self._output_unit(field), "dim")
                cells = [Text(field.name), unit, *(Text(number, justify="right") for number in shown)]
                table.add_row(*cells, key=field.name)
        table.move_cursor(row=place, scroll=False)
        table.scroll_y = scrolled

    def _output_unit(self, field: Field) -> str:
        """A controller's outputs take their units from what it reads and sets."""
        with suppress(CaseError):
            field = records.field_at(self.draft.case, f"{self.draft.record.name}.{field.name}")
        return field.unit(self.draft.case.units)

    def _numbers(self, field: Field) -> list[str]:
        moment, name = moment_in_view(self.session), self.draft.record.name
        prefixes = ["", *(f"{statistic}_" for statistic in BENCHMARKS)]
        readings = [moment.reading(f"{name}.{prefix}{field.name}") for prefix in prefixes]
        return [f"{one.value:.5g}" if one and not isinstance(one.value, str) else "" for one in readings]

    def on_data_table_row_highlighted(self, event: DataTable.RowHighlighted) -> None:
        if event.data_table.has_focus:
            self._describe_output()

    def _describe_output(self) -> None:
        table = self.query_one("#outputs", DataTable)
        name = table.ordered_rows[table.cursor_row].key.value
        field = next(field for field in self.outputs if field.name == name)
        text = self.styled(field.name, "primary") + Text(f"  {field.description}\n")
        self.query_one("#about", Static).update(text + self.styled("A result of SOLVE: read-only.", "muted"))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "switch_block":
            return bool(self.outputs)
        if action == "switch_time":
            return self.time_bar.display
        if action in ("choose", "tabulate", "restore_default") and isinstance(
            self.focused, DataTable | TimeBar
        ):
            return False
        return super().check_action(action, parameters)

    def action_switch_time(self) -> None:
        to_bar = not self.time_bar.has_focus
        self.set_class(to_bar, "-outputs")
        self.set_focus(self.time_bar if to_bar else self.sheet.input)

    def action_switch_block(self) -> None:
        to_outputs = not isinstance(self.focused, DataTable)
        self.set_class(to_outputs, "-outputs")
        self.set_focus(self.query_one("#outputs") if to_outputs else self.sheet.input)
        self._describe_output() if to_outputs else self.on_sheet_changed()
