"""Finding the way: the map, FIND, tags, and the words that come to mind."""

import threading

import pytest

from casea_tui.commands.schematic.positions import icon_rects
from casea_tui.tui.schematic import pane
from support.application import FILLING, LINE, using


@pytest.mark.parametrize("size", [(80, 24), (140, 45)])
async def test_the_list_of_types_fits_and_knows_everyday_words(tmp_path, size):
    async with using(tmp_path, LINE, size) as user:
        await user.run("LOCATE")
        assert all(text in user.sees for text in ("Type of component", "Enter chooses", "Adsorption bed"))
        await user.type("scrubber")
        assert "Molecular sieve bed" in user.sees and "Adsorption bed" not in user.sees
        await user.press("ctrl+u")
        await user.type("fan\n")
        assert "PUMP1" in user.sees


async def test_near_misses_lead_the_way(tmp_path):
    async with using(tmp_path, LINE + "\nUNITS;SI\nSS;OTHER") as user:
        await user.run("delete H1")
        assert "DELEQ deletes a component" in user.log
        await user.run("SS;h1")
        await user.press("enter")
        assert user.session.subsystem == "MAIN" and "H1" not in user.case.subsystems
        await user.run("CN;S1.out;H1.in")
        assert "0.3048 m by 152.4 mm" in user.log


SHEETS = LINE.replace("LOCATE;SINK", "SS;DRAIN\nLOCATE;SINK") + "\nSS;MAIN"
LOOSE = "NEWCASE;LOOSE\nLOCATE;SINK;K1\nLOCATE;HEATER;H1\nLOCATE;SOURCE;S1"


async def test_the_map_leads_to_a_component_in_three_actions(tmp_path):
    async with using(tmp_path, SHEETS) as user:
        await user.press("ctrl+g")
        assert "to DRAIN K1.in" in user.sees
        await user.type("k1")
        await user.press("enter")
        assert user.session.subsystem == "DRAIN" and user.app.main.pane.selected == "K1"
        await user.press("ctrl+g")
        await user.click("MAIN", times=2)
        assert user.screen == "MainScreen" and user.session.subsystem == "MAIN"


async def test_enter_follows_a_tag_there_and_back(tmp_path):
    async with using(tmp_path, SHEETS) as user:
        await user.click("[K1]")
        await user.press("delete", "enter")
        assert user.session.subsystem == "DRAIN" and "K1.in joins H1.out in MAIN" in user.sees
        await user.press("enter")
        assert user.session.subsystem == "MAIN" and len(user.case.connections) == 2


async def test_one_box_finds_a_series_a_command_and_a_page(tmp_path):
    async with using(tmp_path, FILLING + "\nRECORD;T.mass\nSOLVE") as user:
        await user.press("ctrl+f")
        await user.run("t.mass")
        assert user.app.main.view.current == "plot"
        await user.press("ctrl+f")
        await user.run("hardcopy")
        assert user.prompt == "HARDCOPY"
        await user.press("ctrl+f")
        await user.run("molsiev")
        assert user.screen == "HelpScreen" and "Molecular sieve" in user.sees


async def test_icons_stay_put_while_they_are_connected(tmp_path):
    async with using(tmp_path, LOOSE) as user:
        before, seen = icon_rects(user.case, "MAIN"), user.place_of("│  H1")[0]
        await user.run("CN;S1;H1")
        assert icon_rects(user.case, "MAIN") == before and user.place_of("│  H1")[0] == seen
        await user.run("CN;H1;K1")
        after = icon_rects(user.case, "MAIN")
        assert after["S1"].x < after["H1"].x < after["K1"].x
        await user.press("ctrl+z")
        await user.run("CN")
        await user.press("enter", "enter")
        assert len(user.case.connections) == 2 and icon_rects(user.case, "MAIN") == before


async def test_the_tutorial_stays_beside_the_drawing(tmp_path):
    async with using(tmp_path) as user:
        await user.run("HELP;tutorial")
        await user.press("ctrl+t", *["enter"] * 9, "escape", "escape")
        assert "4. Fill in the records" in user.sees and user.prompt.startswith("ED;P1;mode")
        assert "▶┤ (▶) ├" in user.sees  # the pump faces along its loop
        await user.press("ctrl+u")
        await user.run("LIST;P1")
        assert user.prompt.startswith("ED;P1;mode")
        await user.press("ctrl+x")
        assert user.prompt == "" and "Fill in" not in user.sees


async def test_the_editor_marks_what_is_required_and_hides_what_the_mode_ignores(tmp_path):
    async with using(tmp_path, LINE + "\nLOCATE;CNTRLLR;C1;rate_time=1 min") as user:
        await user.run("ED;C1")
        assert "* sensor" in user.sees and "* band" in user.sees and " dwell" not in user.sees
        await user.type("expression\t")
        assert "* expression" in user.sees and "* sensor" not in user.sees and " band" not in user.sees
        assert "Not used" in next(line for line in user.lines if "× rate_time" in line)
        await user.press("f7")
        assert " band" in user.sees
        await user.press("escape")
        await user.type("da")  # two answers at once
        assert user.screen == "MainScreen" and user.case.component("C1").text("mode") == "pid"


async def test_an_input_that_was_set_stays_in_sight_in_a_mode_that_has_no_use_for_it(tmp_path):
    built = "NEWCASE;C\nPARAM;n=2\nLOCATE;ORIF;A;loss_map=1 kg/s:2 kPa, 2:8;bore={n * 1 in}"
    async with using(tmp_path, built, size=(60, 24)) as user:
        await user.run("ED;A")
        assert "× loss_map" in user.sees and "• bore" in user.sees
        await user.type("loss\t")
        assert "• loss_map" in user.sees and "× bore" in user.sees  # a formula that comes to the default


async def test_a_slow_layout_does_not_leave_the_last_sheet_in_view(tmp_path, monkeypatch):
    pumps = "".join(f"\nLOCATE;PUMP;FAR{number}" for number in range(4))
    may_finish, lay_out = threading.Event(), pane.lay_out
    async with using(tmp_path, f"{LINE}\nSS;OTHER{pumps}\nSS;MAIN") as user:
        monkeypatch.setattr(pane, "lay_out", lambda scene: may_finish.wait(60) and lay_out(scene))
        user.session.subsystem = "OTHER"
        user.app.main.pane.refresh_from_session()
        for _ in range(200):
            await user.pilot.pause(0.1)
            if has_notice := "Laying out the drawing" in user.sees:
                break
        may_finish.set()
        assert has_notice
        await user.run("SS;OTHER")
        assert "FAR0" in user.sees
