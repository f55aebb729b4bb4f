"""The library of types: where data definitions are found, and the classes that they name."""

import ast
import importlib
import importlib.util
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache, cached_property
from importlib.metadata import entry_points
from pathlib import Path
from traceback import extract_tb

from casea_tui.model.errors import CaseError, unknown
from casea_tui.model.files.text_files import signature
from casea_tui.model.library.ddf import read_definition
from casea_tui.model.library.fields import Definition, Field, Port

__all__ = ["CASE_RECORDS", "Definition", "Field", "Library", "Port", "user_folders"]

ENTRY_POINT = "casea.components"
CASE_RECORDS = ("CONTROL", "LABELS", "PLOT", "USERCON", "ARCHIVE")
_NOT_TYPES = {"CONSTITUENTS", "PYPROJECT"}


def _package_folders(package: str) -> list[Path]:
    try:
        spec = importlib.util.find_spec(package)
    except (ImportError, ValueError):
        return []
    return [Path(folder) for folder in (spec and spec.submodule_search_locations) or []]


@cache
def installed_folders() -> tuple[Path, ...]:
    """The bundled definitions first, then those of each package with the entry point."""
    packages = ["casea_tui.databases", *sorted(point.module for point in entry_points(group=ENTRY_POINT))]
    return tuple(folder for package in dict.fromkeys(packages) for folder in _package_folders(package))


def user_folders(working_folder: Path) -> list[Path]:
    """`components` in the working folder, and each folder listed in CASEA_COMPONENTS."""
    listed = os.environ.get("CASEA_COMPONENTS", "").split(os.pathsep)
    return [working_folder / "components", *(Path(name).expanduser() for name in listed if name)]


@cache
def _installed_definition(file: Path) -> Definition:
    return read_definition(file, installed_folders())


def code_file(definition: Definition) -> Path:
    """Where the class of a type in a user's folder is."""
    return definition.file.parent / f"{definition.class_path.partition(':')[0].removesuffix('.py')}.py"


class Library:
    """Types by name. Each definition is read when first needed, so a broken one stops only its own use."""

    runs_users_code = True  # false for the library with which CHECK starts a run

    def __init__(self, folders: Sequence[Path] = ()) -> None:
        self.folders = list(folders)
        self._read: dict[str, Definition] = {}
        self._seen: dict[Path, tuple[int, int] | None] = {}  # users' definitions, as they were read

    @cached_property
    def _files(self) -> dict[str, Path]:
        files: dict[str, Path] = {}
        for folder in (*installed_folders(), *self.folders):
            for file in sorted(folder.glob("*.toml")):
                if file.stem.upper() not in _NOT_TYPES:
                    files.setdefault(file.stem.upper(), file)
        return files

    def refresh(self) -> None:
        """Looks again, after a user's definition was added or changed."""
        self.__dict__.pop("_files", None)
        self._read.clear()

    def forget_edited(self) -> bool:
        """Refreshes, and says so, if a user's definition has changed since it was read."""
        now = {file: signature(file) for file in self._seen}
        if edited := now != self._seen:
            self._seen = now
            self.refresh()
        return edited

    def names(self) -> list[str]:
        """The component types, without reading their definitions."""
        return sorted(name for name in self._files if name not in CASE_RECORDS)

    def is_users(self, definition: Definition) -> bool:
        return definition.file.parent in self.folders

    def find(self, name: str) -> Definition | None:
        """A type or case record by its name or an alias."""
        name = name.upper()
        if name in self._read:
            return self._read[name]
        if name not in self._files:
            self.__dict__.pop("_files")  # it may have been written since
        if file := self._files.get(name):
            own = file.parent in self.folders
            if own:
                self._seen.setdefault(file, signature(file))
            found = read_definition(file, installed_folders()) if own else _installed_definition(file)
        elif aliased := [definition for definition in self.all() if name in definition.aliases]:
            found = aliased[0]
        else:
            return None
        self._read[name] = found
        return found

    def get(self, name: str) -> Definition:
        if definition := self.find(name):
            return definition
        aliases = [alias for definition in self.all() for alias in definition.aliases]
        raise unknown("component type", name, self.names() + aliases)

    def _read_all(self) -> tuple[list[Definition], list[str]]:
        definitions, faults = [], []
        for name in self.names():
            try:
                if definition := self.find(name):
                    definitions.append(definition)
            except CaseError as error:
                faults.append(str(error))
        return definitions, faults

    def all(self) -> list[Definition]:
        """Every component type whose definition can be read."""
        return self._read_all()[0]

    def takes_text(self, name: str) -> bool:
        """Whether any type has an input of this name that is free text, or may be the name of a file."""
        definitions = [*self.all(), *map(self.get, CASE_RECORDS)]
        fields = (definition.input_fields.get(name.lower()) for definition in definitions)
        return any(field.kind in ("text", "table", "schedule", "sorbent") for field in fields if field)

    def faults(self) -> list[str]:
        """What is wrong with the definitions that cannot be read."""
        return self._read_all()[1]

    def load_class(self, definition: Definition) -> type:
        """Imports the type's class. This runs its code, so only a solve calls it."""
        module_name, _, class_name = definition.class_path.partition(":")
        beside = code_file(definition)
        try:
            if self.is_users(definition) and beside.is_file():
                found = _run_file(beside)[class_name]
            else:
                found = getattr(importlib.import_module(module_name), class_name)
        except Exception as error:
            lines = [one.lineno for one in extract_tb(error.__traceback__) if one.filename == str(beside)]
            cause = f"{beside.name}:{lines[-1]}: " if lines else ""
            cause += f"{type(error).__name__}: {error}"
            raise CaseError(
                f"The class {definition.class_path} of {definition.type} cannot be loaded ({cause})."
            ) from error
        if not isinstance(found, type):
            raise CaseError(f"{definition.file}: {definition.class_path} is not a class.")
        return found


def class_fault(library: Library, definition: Definition) -> str:
    """Why a type's class could not be loaded, as far as can be told without running its file."""
    module, _, name = definition.class_path.partition(":")
    file, start = code_file(definition), f"The class {definition.class_path} of {definition.type}"
    if not (library.is_users(definition) and file.is_file()):
        package = module.partition(".")[0]
        is_found = package in sys.modules or (package.isidentifier() and importlib.util.find_spec(package))
        return "" if is_found else f"{start} cannot be loaded (there is no {file.name})."
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(file.read_bytes())
    except SyntaxError as error:
        return f"{start} cannot be loaded ({file.name}:{error.lineno or 1}: SyntaxError: {error.msg})."
    except (OSError, ValueError, RecursionError, MemoryError) as error:
        return f"{start} cannot be loaded ({file.name}: {error})."
    words = {getattr(node, key, None) for node in ast.walk(tree) for key in ("id", "name", "asname")}
    return "" if words & {name, "*", "globals", "exec"} else f"{start} is not in {file.name}."


def _run_file(file: Path) -> dict[str, object]:
    return _run_source(file, file.read_bytes())


@cache
def _run_source(file: Path, source: bytes) -> dict[str, object]:
    """Keyed by the source itself, so an edited file is run afresh at the next solve."""
    module = type(sys)(f"casea_user_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    exec(compile(source, str(file), "exec"), module.__dict__)
    return module.__dict__
