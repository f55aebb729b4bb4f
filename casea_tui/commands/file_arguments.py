"""The arguments of a command file: ARGS declares them, and `$name` stands for one in the lines below."""

import re
from collections.abc import Iterable, Mapping

from casea_tui.commands import parser
from casea_tui.commands.registry import get_command
from casea_tui.model.errors import CaseError, at, excerpt, unknown

_DECLARES = re.compile(r"\s*ARGS\b", re.I)
_NAME = re.compile(r"[A-Za-z]\w*")
_USE = re.compile(r"\$(?:\$|\(([A-Za-z]\w*)\)|([A-Za-z]\w*))")


def _declared(lines: list[str], file: str) -> dict[str, str | None]:
    """Each argument's default; None if it has to be given."""
    defaults: dict[str, str | None] = {}
    for number, line in enumerate(lines, 1):
        if _DECLARES.match(line):
            with at(f"{file}:{number}"):
                bound = parser.bind(get_command("ARGS"), parser.split_command(line)[1])
                for name, default in [*((name, None) for name in bound.all("name")), *bound.assignments]:
                    if not _NAME.fullmatch(name):
                        raise CaseError(f"'{excerpt(name)}' cannot be an argument's name.")
                    defaults[name.lower()] = default
    return defaults


def _filled(line: str, values: Mapping[str, str]) -> str:
    def value(use: re.Match[str]) -> str:
        if not (name := use[1] or use[2]):
            return "$"
        if name.lower() not in values:
            raise CaseError(f"{unknown('argument', name, values)} Write $$ for a dollar sign.")
        return values[name.lower()]

    words = parser.split_words(line, parser.takes_no_text)
    end = words[-1].end if words else 0  # a comment is left as it is
    return _USE.sub(value, line[:end]) + line[end:]


def with_arguments(lines: list[str], given: Iterable[tuple[str, str]], file: str) -> list[str]:
    """The lines with the values put in. In a file that declares none, `$` is a character like any other."""
    chosen = _declared(lines, file)
    for name, text in given:
        if not chosen:
            raise CaseError(f"{file} takes no arguments; a line ARGS;{name}=default would declare one.")
        if name.lower() not in chosen:
            raise unknown("argument", name, chosen, file)
        if ";" in text or "!" in text.replace("!=", "") or "\n" in text:
            raise CaseError(f"{name}= cannot hold ; or !, which would change the lines that it goes into.")
        chosen[name.lower()] = text
    if missing := [f"{name}=value" for name, text in chosen.items() if text is None]:
        raise CaseError(f"{file} needs {' and '.join(missing)}.")
    values, filled = {name: text or "" for name, text in chosen.items()}, []
    for number, line in enumerate(lines, 1):
        with at(f"{file}:{number}"):
            filled.append(_filled(line, values) if values and "$" in line else line)
    return filled
