"""Runs lines and files of commands, each as one step that can be undone."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path

from casea_tui.commands import parser
from casea_tui.commands.file_arguments import with_arguments
from casea_tui.commands.registry import get_command
from casea_tui.commands.session.inner_names import complete_inner_names
from casea_tui.commands.session.notebook import Notebook
from casea_tui.commands.session.workbench import Running
from casea_tui.model import limits, records
from casea_tui.model.errors import CaseError, at
from casea_tui.model.files import case_file, text_files
from casea_tui.model.paths import resolve


def _is_number(value: float) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


class Session(Notebook):
    """Runs commands on one case at a time.

    `folder` is where case files are sought and written; it defaults to the working folder.
    A command that fails raises CaseError and changes nothing.
    """

    def run(self, text: str) -> str:
        """Runs one command or several lines of them, and returns what they printed."""
        lines, printed = text.splitlines(), list[str]()
        self._outputs.append(printed)
        try:
            if len(lines) == 1:
                self._execute(lines[0])
            else:
                self._execute_lines(with_arguments(lines, (), "line"), "line ")
        finally:
            self._outputs.pop()
        return "\n".join(printed)

    def run_file(
        self,
        file: str | os.PathLike[str],
        text: str | None = None,
        arguments: Mapping[str, object] | None = None,
    ) -> None:
        """Runs a command file; an error starts with `file:line:`. `text` stands in for its contents.

        `arguments` are values for the names that its ARGS line declares.
        """
        path = self.path(os.fspath(file))
        if len(self._files) >= limits.COMMAND_FILE_DEPTH:
            raise CaseError(f"Command files are nested more than {limits.COMMAND_FILE_DEPTH} deep.")
        if path in self._files:
            raise CaseError(f"{file} runs itself.")
        lines = (text_files.read_text(path) if text is None else text).split("\n")
        given = [(name, str(value)) for name, value in (arguments or {}).items()]
        lines = with_arguments(lines, given, os.fspath(file))
        self._files.append(path)
        try:
            self._execute_lines(lines, f"{os.fspath(file)}:")
        finally:
            self._files.pop()

    def set(self, path: str, value: float | str | None, unit: str = "") -> None:
        """Gives an input a value, as ED does. A bare number is in the case's units; None is the default."""
        from casea_tui.studies.orders import record_and_field

        found = resolve(self.require_case(), path)
        if found.port or not (found.field.is_input or found.owner == "USER"):
            raise CaseError(f"{found} is a result; only an input can be set.")
        if value is None or isinstance(value, str):
            text, unit = ("default", "") if value is None else (value, unit)
        elif not _is_number(value):
            raise CaseError(f"{found} takes one number, or text as ED does, not a {type(value).__name__}.")
        elif found.field.kind == "switch" and value in (0, 1):
            text = "on" if value else "off"
        else:
            text = str(int(value)) if isinstance(value, Integral) else repr(float(value))
        owner, name = record_and_field(str(found))
        self._execute(f"ED;{owner};{parser.assignment(name, f'{text} {unit}'.strip())}")

    def restore(self, text: str, folder: Path | None = None) -> None:
        """Opens the text of a case file as unsaved work, as after a crash. UNDO goes back no further."""
        with self._undoable("recover"):
            case = case_file.from_text(
                text, "the recovered case", self.library, folder or self.folder, self.warn
            )
            self.stamps.setdefault(case.file(".toml"), case_file.stamp(case.file(".toml")))
            self.open_case(case)
        self.history.done.clear()

    def _execute_lines(self, lines: list[str], place: str) -> None:
        self.finished = False
        for number, line in enumerate(lines, 1):
            if self.flags["ECHO"] and self._files and line.strip():
                self.tell(f"CASEA> {line.strip()}")
            with at(f"{place}{number}"):
                self._execute(line)
            if self.finished:
                return

    def _execute(self, line: str) -> None:
        name, rest = parser.split_command(line)
        if not name:
            return
        command = get_command(name, rest)
        arguments = parser.bind(command, rest, self.library.takes_text)
        self._follow_edited_types()
        outer = self._command, self.running
        self._command, self.running = command, Running(command.name, line.strip())
        try:
            for argument in command.arguments:
                self._supply(argument, arguments)
            for remark in complete_inner_names(self.case, self.subsystem, command, arguments):
                if self.typed:
                    self.warn(remark)
            with self._undoable(line.strip()):
                command.handler(self, arguments)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise text_files.file_error("use", Path(error.filename or self.folder), error) from error
        finally:
            self._command, self.running = outer

    def _follow_edited_types(self) -> None:
        """Gives the case's components their definitions as the user has since edited them."""
        if self.library.forget_edited() and self.case is not None:
            for warning in records.follow_definitions(self.case):
                self.warn(warning)

    @contextmanager
    def _undoable(self, line: str) -> Iterator[None]:
        with self.history.step(line):
            try:
                yield
            finally:
                self.revision += 1
