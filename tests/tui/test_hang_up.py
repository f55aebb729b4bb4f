"""The real program, on a terminal that is taken away."""

import json
import os
import select
import signal
import subprocess
import sys
import time

import pytest

from casea_tui import Session

pty = pytest.importorskip("pty")
PATIENCE = 60  # seconds; only a failure waits so long
FILLING = "NEWCASE;FILL\nLOCATE;SOURCE;S;flow=1\nLOCATE;STORE;T\nCN;S;T\nED;CONTROL;end=2e4 h;step=1 s\n"


def wait_for(terminal, text):
    shown, deadline = b"", time.monotonic() + PATIENCE
    while text not in shown:
        assert time.monotonic() < deadline, shown[-2000:]
        if select.select([terminal], [], [], 1)[0]:
            shown += os.read(terminal, 65536)


@pytest.mark.parametrize(
    ("line", "sign", "is_signalled"),
    [("SOLVE", b"Solving", False), ("EXIT", b"iscard", False), ("SOLVE", b"Solving", True)],
)
def test_it_ends_with_its_terminal_and_keeps_what_it_had(tmp_path, line, sign, is_signalled):
    (tmp_path / "fill.cas").write_text(FILLING)
    ours, theirs = pty.openpty()
    settings = {"CASEA_STATE": str(tmp_path / "state"), "TERM": "xterm", "COLUMNS": "100", "LINES": "30"}
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    program = subprocess.Popen(
        [sys.executable, "-m", "casea_tui"], cwd=tmp_path, env=os.environ | settings, **streams
    )
    os.close(theirs)
    try:
        wait_for(ours, b"CASEA>")
        os.write(ours, b"@fill\r")
        wait_for(ours, b"Ran fill")
        os.write(ours, line.encode() + b"\r")
        wait_for(ours, sign)
        if is_signalled:
            program.send_signal(signal.SIGHUP)
        os.close(ours)
        assert program.wait(PATIENCE) == 129
    finally:
        program.kill()
        program.wait()
    assert json.loads((tmp_path / "state/preferences.json").read_text())["history"] == ["@fill", line]
    [copy] = (tmp_path / "state/recovery").glob("*.json")
    session = Session(tmp_path)
    session.restore(json.loads(copy.read_text())["text"])
    assert list(session.case.components) == ["S", "T"]
    if line == "SOLVE":
        assert "PARTIAL RESULTS. Interrupted" in (tmp_path / "FILL.LPP").read_text()
