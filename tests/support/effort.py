"""Counts the work of a search. A wrong slope or first guess still finds the root, but only slowly."""

import importlib
import sys
from collections import Counter
from contextlib import contextmanager
from functools import cache
from importlib.machinery import FileFinder, SourceFileLoader


class _SourceFinder:
    def __init__(self, package):
        self.package = package

    def find_spec(self, name, path, target=None):
        if name.startswith(self.package):
            return FileFinder(next(iter(path)), (SourceFileLoader, [".py"])).find_spec(name)
        return None


@cache
def uncompiled(package, *modules):
    """A module, or some modules of a package, as Python that can be counted. Nothing else sees a copy."""
    names = [f"{package}.{module}" for module in modules] or [package]
    found = [importlib.import_module(name) for name in names]
    if not found[0].__file__.endswith(".py"):
        usual = {name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith(package)}
        sys.meta_path.insert(0, _SourceFinder(package))
        try:
            found = [importlib.import_module(name) for name in names]
        finally:
            del sys.meta_path[0]
            sys.modules.update(usual)
            parent, _, last = package.rpartition(".")
            setattr(sys.modules[parent], last, usual[package])
    return found if modules else found[0]


@contextmanager
def counting():
    """How often each function is called, by its bare name. Compiled code tells of no calls."""
    calls, usual = Counter(), sys.getprofile()

    def note(frame, event, called):
        if event == "call":
            calls[frame.f_code.co_name] += 1
        elif event == "c_call":
            calls[called.__name__] += 1

    sys.setprofile(note)
    try:
        yield calls
    finally:
        sys.setprofile(usual)
