"""Small cases, and a front end that listens and answers as told."""

import subprocess
import sys

from casea_tui import Session
from casea_tui.commands.frontend import Frontend

# 36 kg/h of water at 20 C takes up 500 W, for 4 h.
LINE = """NEWCASE;LINE
UNITS;SI
LOCATE;SOURCE;S1
LOCATE;CP;CP1
LOCATE;SINK;K1
CN;S1.out;CP1.in
CN;CP1.out;K1.in
ED;S1;fluid=WATER;flow=36 kg/h;temperature=20 C
ED;CP1;heat_load=500 W;heat_capacity=0
ED;CONTROL;end=4 h"""
WATER_CP = 4181.0  # J/kg/K at 26 C (IAPWS-95)
PROGRAM = [sys.executable, "-m", "casea_tui"]


class Person(Frontend):
    """Gives `answers` in turn; with none, it stands for a command file."""

    def __init__(self, *answers):
        self.answers = list(answers)
        self.interactive = bool(answers)
        self.said = []

    def message(self, text, level):
        self.said.append((level, text))

    def heard(self, level):
        return "\n".join(text for own, text in self.said if own == level)

    def confirm(self, question):
        return self.answers.pop(0)

    def choose(self, title, options):
        return options.index(self.answers.pop(0))


def started(folder, commands=LINE, frontend=None):
    session = Session(folder, frontend or Person())
    session.run(commands)
    return session


def warnings(session):
    return session.frontend.heard("warning")


def casea(folder, *arguments, text="", **options):
    command = [*PROGRAM, *arguments]
    return subprocess.run(
        command, cwd=folder, input=text, capture_output=True, text=True, timeout=120, **options
    )
