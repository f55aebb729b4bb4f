"""Commands, each declared once for the parser, completion and HELP.

A module of this package registers its commands by being there: all are imported on first use.
"""

import importlib
import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from inspect import cleandoc
from typing import Any, Literal

from casea_tui.commands.advice import line_advice
from casea_tui.model.errors import CaseError, excerpt, unknown

FAMILIES = ("Cases", "Schematic", "Records", "Solving", "IPU", "Studies", "Utility")

# Most kinds take one word. `value` is a number and its unit; `text` runs to the next semicolon;
# `assignment` is `name=value` (see parser.py); `line` is the rest of the line, untouched.
Kind = Literal[
    "component", "record", "type", "port", "path", "field", "subsystem", "case", "example", "file", "unit",
    "topic", "choice", "name", "integer", "value", "text", "assignment", "line", "assembly",
]  # fmt: skip


@dataclass(frozen=True)
class Argument:
    name: str
    kind: Kind = "name"
    optional: bool = False
    repeated: bool = False
    choices: tuple[str, ...] = ()  # a choice is checked, and given as spelt here; an assignment's names
    prompt: str = ""  # how to ask for it when it is left out in the application
    formula: bool = False  # a formula may stand in its place, blanks and all; in braces, for an assignment

    @property
    def form(self) -> str:
        word = "|".join(self.choices) if self.kind == "choice" and len(self.choices) <= 4 else self.name
        word += "=value" if self.kind == "assignment" and "=" not in word else ""
        word += ";..." if self.repeated else ""
        return f"[;{word}]" if self.optional else f";{word}"


@dataclass
class Arguments:
    """What was typed, by argument name, with quotes removed."""

    given: dict[str, list[str]] = field(default_factory=dict)
    assignments: list[tuple[str, str]] = field(default_factory=list)  # name as typed, value

    def __getitem__(self, name: str) -> str:
        return self.given[name][0]

    def __contains__(self, name: str) -> bool:
        return name in self.given

    def get(self, name: str, default: str = "") -> str:
        return self.given.get(name, [default])[0]

    def all(self, name: str) -> list[str]:
        return self.given.get(name, [])

    @property
    def options(self) -> dict[str, str]:
        """The assignments by lower-case name."""
        return {name.lower(): value for name, value in self.assignments}


Handler = Callable[[Any, Arguments], None]  # given the Session, which is built on this module


@dataclass(frozen=True)
class Command:
    name: str
    handler: Handler
    family: str
    summary: str  # HELP's FUNCTION
    arguments: tuple[Argument, ...]
    aliases: tuple[str, ...]
    form: str  # HELP's FORMAT
    notes: str
    example: str  # lines that run in an empty folder
    example_needs: str  # unless this says what else they need
    original: bool  # whether CASE/A had it


_commands: dict[str, Command] = {}


def command(
    name: str,
    *arguments: Argument,
    family: str,
    summary: str,
    aliases: Sequence[str] = (),
    form: str = "",
    notes: str = "",
    example: str = "",
    example_needs: str = "",
    original: bool = False,
) -> Callable[[Handler], Handler]:
    """Declares the decorated function as a command. The form is made from the arguments unless given."""

    def register(handler: Handler) -> Handler:
        shape = form or name + "".join(argument.form for argument in arguments)
        declared = Command(
            name=name,
            handler=handler,
            family=family,
            summary=summary,
            arguments=arguments,
            aliases=tuple(aliases),
            form=cleandoc(shape),
            notes=cleandoc(notes),
            example=cleandoc(example),
            example_needs=example_needs,
            original=original,
        )
        for spelling in (name, *aliases):
            if _commands.setdefault(spelling, declared).handler.__module__ != handler.__module__:
                raise ValueError(f"The command {spelling} is declared twice.")
        return handler

    return register


@cache
def _import_handlers() -> None:
    package = importlib.import_module(__name__.rpartition(".")[0])
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)


def find_command(name: str) -> Command | None:
    _import_handlers()
    return _commands.get(name.upper())


def get_command(name: str, rest: str = "") -> Command:
    """`rest` is what follows the name on its line, from which a mistake may be understood."""
    if found := find_command(name):
        return found
    if advice := line_advice(name + rest, set(_commands)):
        raise CaseError(f"There is no command '{excerpt(name)}'. {advice}")
    raise unknown("command", name, _commands)


def all_commands() -> list[Command]:
    """Each command once, family by family."""
    _import_handlers()
    distinct = [declared for spelling, declared in _commands.items() if spelling == declared.name]
    # Not in the order of registration, which depends on what was imported first.
    return sorted(distinct, key=lambda one: (FAMILIES.index(one.family), one.handler.__module__))
