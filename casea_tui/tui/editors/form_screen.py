"""What the record editor and the FASTED grid share: a sheet of inputs, checked as they are typed."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual import work
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.suggester import Suggester
from textual.widgets import Static

from casea_tui.commands.completion import complete_value
from casea_tui.commands.help.field_text import allowed
from casea_tui.commands.session import Session
from casea_tui.model import records
from casea_tui.model.errors import CaseError, counted
from casea_tui.model.inputs import values
from casea_tui.tui.common.base_screen import BaseScreen
from casea_tui.tui.common.dialogs import ListDialog, ask_before_leaving
from casea_tui.tui.common.themes import colour
from casea_tui.tui.common.title_bar import TitleBar
from casea_tui.tui.editors.cell_grid import Sheet
from casea_tui.tui.editors.draft import Draft
from casea_tui.tui.editors.table_editor import TableEditor


class _Completions(Suggester):
    def __init__(self, form: "FormScreen") -> None:
        super().__init__(use_cache=False, case_sensitive=True)
        self.form = form

    async def get_suggestion(self, value: str) -> str | None:
        if (cell := self.form.current) is None or value[-1:].isdigit():
            return None
        found = complete_value(self.form.session, cell[0].record, cell[1], value)
        whole = (value[: found.start] + candidate.text for candidate in found.candidates)
        return next((text for text in whole if text.lower().startswith(value.lower())), None)


class FormScreen(BaseScreen):
    AUTO_FOCUS = "Sheet Input"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+s", "apply", "Apply"),
        Binding("escape", "leave", "Close"),
        Binding("f4", "choose", "Choices"),
        Binding("f4", "tabulate", "Table"),
        Binding("ctrl+r", "restore_default", "Default"),
    ]

    sheet: Sheet

    def __init__(self, session: Session, drafts: Sequence[Draft], subject: str) -> None:
        super().__init__(session)
        self.drafts = drafts
        self.subject = subject

    def cell_at(self, row: int, column: int) -> tuple[Draft, str] | None:
        """The record and input that a cell edits."""
        raise NotImplementedError

    @property
    def current(self) -> tuple[Draft, str] | None:
        return self.cell_at(self.sheet.row, self.sheet.column)

    def read(self, row: int, column: int) -> str:
        cell = self.cell_at(row, column)
        return cell[0].text(cell[1]) if cell else ""

    def write(self, row: int, column: int, text: str) -> None:
        if cell := self.cell_at(row, column):
            draft, name = cell
            draft.type_in(name, text)
            if draft.field(name).kind == "path":  # other fields may take their units from it
                self.call_later(self.sheet.redraw)

    def styled(self, text: str, role: str) -> Text:
        return Text(text, colour(self.app.current_theme, role))

    def value_cell(self, draft: Draft, name: str) -> Text:
        if draft.is_missing(name):
            return self.styled("required", "warning")
        if draft.is_ignored(name) and name not in draft.errors:
            return self.styled(draft.text(name) or "not set", "muted")
        role = "error" if name in draft.errors else "foreground" if draft.is_default(name) else "accent"
        return self.styled(draft.text(name), role) or self.styled("not set", "muted")

    def help_topic(self) -> tuple[str, str]:
        cell = self.current
        return (f"type {cell[0].record.type}", cell[1]) if cell else ("FASTED", "")

    def on_mount(self) -> None:
        self.sheet.input.suggester = _Completions(self)

    def on_sheet_changed(self) -> None:
        cell = self.current
        about = _about(*cell) if cell else Content("This type has no such field.")
        self.query_one("#about", Static).update(about)
        edits = sum(len(draft.typed) for draft in self.drafts)
        status = Content.styled(f"{counted(edits, 'change')} to apply", "$accent") if edits else ""
        self.query_one(TitleBar).describe(self.subject, status)
        self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        cell = self.current
        kind = cell[0].field(cell[1]).kind if cell else "text"
        if action == "tabulate":
            return kind in ("table", "schedule")
        return action != "choose" or kind not in ("table", "schedule", "sorbent", "text")

    def action_restore_default(self) -> None:
        if cell := self.current:
            self.sheet.set_text(cell[0].default_text(cell[1]))

    @work(exclusive=True, group="dialog")
    async def action_choose(self) -> None:
        """Lists what the cell can take; a path is chosen a part at a time."""
        if (cell := self.current) is None:
            return
        draft, name = cell
        field, text = draft.field(name), self.sheet.input.value.strip()
        if field.kind == "number" and not field.choices:
            text = f"{(text or '0').split()[0]} "
        else:
            text = {"paths": f"{text}, ", "expression": f"{text} "}.get(field.kind, "") if text else ""
        while (found := complete_value(self.session, draft.record, name, text)).candidates:
            width = max(len(candidate.text) for candidate in found.candidates)
            options = [f"{candidate.text:{width}}  {candidate.detail}" for candidate in found.candidates]
            index = await self.app.push_screen_wait(ListDialog(field.description or name, options))
            if index is None:
                return
            text = text[: found.start] + found.candidates[index].text
            if not text.endswith("."):
                self.sheet.set_text(text)
                return

    def action_tabulate(self) -> None:
        def closed(_: None) -> None:
            if editor.result is not None:
                self.sheet.set_text(editor.result)

        self.sheet.commit()
        if cell := self.current:
            editor = TableEditor(self.session, *cell)
            self.app.push_screen(editor, closed)

    def action_apply(self) -> None:
        self.sheet.commit()
        if not self._go_to_error():
            self.dismiss()
            self.application.submit(*(draft.command() for draft in self.drafts if draft.typed))

    def _go_to_error(self) -> bool:
        for row in range(self.sheet.row_count):
            for column in self.sheet.editable:
                if (cell := self.cell_at(row, column)) and cell[1] in cell[0].errors:
                    self.sheet.move_to(row, column)
                    self.app.bell()
                    return True
        return False

    @property
    def has_edits(self) -> bool:
        return any(draft.typed for draft in self.drafts)

    def action_leave(self) -> None:
        self.sheet.commit()
        if self.has_edits:
            ask_before_leaving(self, "Apply your changes?", "Apply", self.action_apply)
        else:
            self.dismiss()


def _about(draft: Draft, name: str) -> Content:
    """The field's meaning, then what is wrong with the text or else what it may be."""
    field, system = draft.field(name), draft.case.units
    heading = Content.assemble((name, "bold $primary"), "  ", field.description, "\n")
    if name in draft.errors:
        return heading + Content.styled(draft.errors[name], "bold $error")
    is_worked_out = name in draft.typed or name in draft.record.formulas
    try:
        default = values.shown(field, field.default, system, 6) or "not set"
        typed = records.shown_value(draft.case, draft.record, name) if is_worked_out else ""
    except CaseError:
        default, typed = field.default, ""
    facts = [
        ("Not used", f"with mode={draft.mode}" if draft.is_ignored(name) else ""),
        ("Required", "and not yet set" * draft.is_missing(name)),
        ("Reads as", typed if field.kind == "number" else ""),
        ("Takes", allowed(field, system)),
        ("Default", f"{default} ({field.source})" if field.source else default),
    ]
    told = [Content.assemble((f"{label} ", "$muted"), text) for label, text in facts if text]
    return heading + Content("   ").join(told)
