"""Kills a program that is saving and solving, at random moments, and checks what it left. POSIX only.

python tools/kill_during_writes.py [KILLS]
"""

import os
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from itertools import count
from pathlib import Path

from casea_tui import Session
from casea_tui.commands.frontend import Frontend, Level

CASE = """NEWCASE;KILL
LOCATE;SOURCE;S1
LOCATE;SINK;K1
CN;S1;K1
ED;S1;fluid=WATER;flow=1 kg/h
ED;CONTROL;end=2 h
RECORD;K1.total
SAVE
SAVE
SOLVE"""


class Strict(Frontend):
    def message(self, text: str, level: Level) -> None:
        if level == "warning":
            raise AssertionError(text)


def work(folder: Path, log: int) -> None:
    """Version n of the case has a flow of n kg/h. Each command is logged as it begins."""
    session = Session(folder)
    session.run("LOADCASE;KILL")
    for version in count(round(session.get("S1.flow", "kg/h")) + 1):
        session.run(f"ED;S1;flow={version} kg/h;weight={version} kg")
        for command in ("SAVE", "SAVE", "SAVE", "SOLVE"):
            os.write(log, f"{command} {version}\n".encode())
            session.run(command)


def verify(folder: Path, command: str, version: int) -> None:
    session = Session(folder, Strict())
    session.run("LOADCASE;KILL.BAK\nCHECK\nLOADCASE;KILL\nCHECK")
    found = round(session.get("S1.flow", "kg/h"))
    assert found in ((version - 1, version) if command == "SAVE" else (version,)), (command, version, found)
    run = session.run_results
    assert run is not None, "the recorded series are gone"
    hours, totals = session.series("K1.total", "kg")
    assert run.partial or len(hours) == 3
    assert len(hours) < 2 or f'flow = "{round(totals[-1] / hours[-1])} kg/h"' in run.inputs
    for suffix, ending in ((".LPP", "Total"), (".CMP", "K1"), (".FMP", "K1.in")):
        assert ending in (folder / f"KILL{suffix}").read_text().rstrip().rpartition("\n")[2], suffix


def kill_once(folder: Path, delay: float) -> str:
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            work(folder, writing)
        finally:
            os._exit(1)
    os.close(writing)
    with os.fdopen(reading) as log:
        first = log.readline()
        time.sleep(delay)
        os.kill(child, signal.SIGKILL)
        assert os.WIFSIGNALED(os.waitpid(child, 0)[1]), "the program failed before it was killed"
        command, version = [first, *log][-1].split()
    verify(folder, command, int(version))
    return command


def main(kills: int) -> None:
    moments = random.Random(1)
    with tempfile.TemporaryDirectory() as name:
        Session(name).run(CASE)
        during = Counter(kill_once(Path(name), moments.uniform(0.0, 0.08)) for _ in range(kills))
    print(f"{kills} kills survived: {during['SAVE']} during SAVE, {during['SOLVE']} during SOLVE")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
