"""Times `casea` from its start to its first screen, beside the least that a Textual program can be."""

import os
import pty
import subprocess
import sys
import tempfile
import time

TRIES = 5
BARE = """
from textual.app import App
from textual.widgets import Input

class Bare(App):
    def compose(self):
        yield Input("CASEA>")

Bare().run()
"""


def time_to_prompt(arguments: list[str], folder: str) -> float:
    """Seconds until the program has drawn its prompt on a pseudo-terminal."""
    ours, theirs = pty.openpty()
    settings = {"CASEA_STATE": folder, "TERM": "xterm-256color", "COLUMNS": "140", "LINES": "45"}
    start, shown = time.perf_counter(), b""
    command = [sys.executable, *arguments]
    with subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, cwd=folder, env=os.environ | settings
    ) as program:
        os.close(theirs)
        try:
            while b"CASEA>" not in shown:
                shown += os.read(ours, 65536)
            return time.perf_counter() - start
        finally:
            program.kill()
            os.close(ours)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        pairs = [
            (time_to_prompt(["-c", BARE], folder), time_to_prompt(["-m", "casea_tui"], folder))
            for _ in range(TRIES)
        ]
    bare, casea = map(min, zip(*pairs, strict=True))
    print(f"a bare Textual program  {bare:5.2f} s")
    print(f"casea                   {casea:5.2f} s   {casea / bare:.1f} times")


if __name__ == "__main__":
    main()
