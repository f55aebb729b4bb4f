"""The application as a whole: a run in the background, leaving, and what a crash leaves behind."""

import subprocess
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
from textual import events
from textual.drivers.headless_driver import HeadlessDriver

from casea_tui import Session
from casea_tui.commands.solving import running
from casea_tui.tui import bridge
from casea_tui.tui.app import CaseaApp, run_app
from casea_tui.tui.run_panels import time_left
from casea_tui.tui.schematic import pane
from support.application import LINE, until, using

ENDLESS = LINE + "\nRECORD;H1.heat\nED;CONTROL;end=900000 h;output_interval=900000 h"


class _Unseen(HeadlessDriver):
    """A terminal that shows nothing, but that the application takes for a real one."""

    is_headless = False


async def test_the_welcome_offers_the_examples(tmp_path):
    async with using(tmp_path) as user:
        await user.click("EXAMPLE;atc")
        assert user.case.name == "ATC"
        assert "not solved" in user.lines[0]
        await user.press("f5")
        assert "· solved" in user.lines[0]
        await user.run("ED;CONTROL;end=2 h")
        assert "changed since SOLVE" in user.lines[0]


async def test_a_run_shows_progress_takes_keys_and_is_cancelled(tmp_path):
    async with using(tmp_path, ENDLESS) as user:
        user.app.post_message(events.Key("f5", None))
        await until(user, lambda: "Esc cancels" in user.sees and user.app.main.view.current == "plot")
        user.app.post_message(events.Key("G", "G"))
        await until(user, lambda: user.prompt == "G")
        assert user.app.is_busy
        await user.press("ctrl+c")
        assert user.session.run_results.partial
        assert "partial results" in user.lines[0] and "Esc cancels" not in user.sees


@pytest.mark.parametrize(("seconds", "plots"), [(1.5, False), (4.0, True)])
def test_only_a_run_with_some_way_to_go_waits_for_the_plotter(monkeypatch, seconds, plots):
    clock, asked = SimpleNamespace(monotonic=lambda: share * seconds, thread_time=lambda: 0.0), []
    monkeypatch.setattr(bridge, "time", clock)
    frontend = bridge.Bridge(Mock())
    for share in np.arange(0.05, 1.0, 0.05):
        frontend.progress("Solving", share, lambda: asked.append(True))
    assert bool(asked) == plots


async def test_an_example_is_drawn_before_it_is_solved(tmp_path, monkeypatch):
    order, lay_out, solve = [], pane.lay_out, running.run_leg
    monkeypatch.setattr(pane, "lay_out", lambda scene: (lay_out(scene), order.append(len(scene.parts)))[0])
    monkeypatch.setattr(running, "run_leg", lambda *given: order.append("run") or solve(*given))
    async with using(tmp_path, commands=["EXAMPLE;cabin", "SOLVE;until=1 h"]) as user:
        assert "Solved CABIN" in user.log
    assert order[order.index("run") - 1] > 1


@pytest.mark.parametrize(
    ("elapsed", "done", "text"), [(0.2, 0.5, ""), (10, 0.25, "30 s left"), (60, 0.1, "9 min left")]
)
def test_time_left(elapsed, done, text):
    assert time_left(elapsed, done, done) == text


async def test_a_long_answer_takes_the_room_of_a_plot(tmp_path):
    async with using(tmp_path, LINE + "\nRECORD;H1.heat\nSOLVE") as user:
        await user.run("PLOT")
        assert "time [h]" in user.sees
        await user.run("LIST;H1")
        assert "PgUp: earlier lines" in user.sees and "time [h]" not in user.sees
        await user.press("pageup", "pageup", "pageup")
        assert "setpoint" in user.sees


async def test_the_table_of_a_study_is_sorted_and_read_in_full(tmp_path):
    async with using(tmp_path, LINE) as user:
        rows = [["1", "20", ""], ["2", "3", "A reason far too long for the column " * 3 + "ends here"]]
        user.app.bridge.open("table", title="SWEEP", columns=["Run", "Heat", "Note"], rows=rows)
        await user.settle()
        await user.click("Heat")
        await user.press("down", "up")
        assert user.lines[2].split()[:2] == ["2", "3"]  # sorted as numbers
        assert "ends here" in user.sees


async def test_unsaved_work_is_asked_about(tmp_path):
    async with using(tmp_path, LINE) as user:
        await user.press("ctrl+q", "escape")
        assert not user.session.finished
        await user.press("ctrl+q", "enter")
        assert user.session.finished
    assert (tmp_path / "LINE.toml").exists()
    assert not list(tmp_path.glob(".state/recovery/*"))


async def test_unsaved_work_is_recovered_after_a_crash(tmp_path):
    async with using(tmp_path, LINE) as user:
        await user.run("ED;H1;setpoint=91")
        lost = user.session.case_text()
        async with using(tmp_path) as second:
            assert second.screen == "MainScreen"  # the work of a living program is not offered
    async with using(tmp_path) as user:
        assert "LINE had unsaved changes" in user.sees
        await user.click("Recover")
        assert user.session.case_text() == lost and user.session.dirty
        await user.press("ctrl+z")
        assert "nothing to undo" in user.log and user.session.case_text() == lost
        assert len(list(tmp_path.glob(".state/recovery/*.json"))) == 1


def test_a_fault_during_a_question_ends_the_program_and_is_raised(tmp_path, monkeypatch, capsys):
    async def fail(app):
        await app.asking.wait()
        raise ZeroDivisionError

    def on_mount(app):
        app.run_worker(fail(app))

    monkeypatch.setenv("CASEA_STATE", str(tmp_path))
    monkeypatch.setattr(CaseaApp, "on_mount", on_mount, raising=False)
    monkeypatch.setattr(CaseaApp, "get_driver_class", lambda app: _Unseen)
    with pytest.raises(ZeroDivisionError):
        run_app(Session(tmp_path), ["NEWCASE"])
    assert "Traceback" not in capsys.readouterr().err


def test_the_prompt_waits_for_no_heavy_library():
    code = (
        "import sys; import casea_tui.tui.app; from casea_tui.commands.registry import all_commands; "
        "all_commands(); print([name for name in ('scipy', 'pint', 'plotext') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


async def test_an_example_is_called_saved_only_once_it_has_a_file(tmp_path):
    async with using(tmp_path, "EXAMPLE;atc") as user:
        assert "saved" not in user.lines[0]
        await user.run("SAVE")
        assert "· saved" in user.lines[0]
