"""Builds and solves small models for the tests of the solver and the library."""

from itertools import pairwise

from casea_tui import Session
from casea_tui.commands.frontend import Frontend


class Listener(Frontend):
    def __init__(self):
        self.warnings = []

    def message(self, text, level):
        if level == "warning":
            self.warnings.append(text)


class Model:
    """A case in a folder. `add` locates and edits; `line` connects ports in turn."""

    def __init__(self, folder, example=""):
        self.listener = Listener()
        self.session = Session(folder, self.listener)
        self.run = self.session.run
        self.get = self.session.get
        self.series = self.session.series
        self.run(f"EXAMPLE;{example}" if example else "NEWCASE;TEST\nSS;MAIN")

    def add(self, kind, name, **fields):
        self.run(f"LOCATE;{kind};{name}")
        return self.edit(name, **fields)

    def edit(self, name, **fields):
        if fields:
            self.run(f"ED;{name};" + ";".join(f'{field}="{value}"' for field, value in fields.items()))
        return self

    def line(self, *names):
        """`line("S", "P", "K")`; name a port where there is a choice, as in `line("S", "X.a_in")`."""
        for source, target in pairwise(names):
            self.run(f"CONECT;{source};{target}")
        return self

    def solve(self, end=None, step=None, **control):
        """Solves, and requires that the ledger closes."""
        self.edit("CONTROL", **control, **({"end": end} if end else {}), **({"step": step} if step else {}))
        self.listener.warnings.clear()
        self.run("SOLVE")
        assert self.get("CASE.mass_closure") <= 1e-9, self.run("BALANCE")
        assert self.get("CASE.element_closure") <= 1e-9, self.run("BALANCE")
        assert self.get("CASE.energy_closure") <= 1e-6, self.run("BALANCE")
        assert self.get("CASE.unconverged_steps") == 0
        return self

    @property
    def warnings(self):
        return "\n".join(self.listener.warnings)
