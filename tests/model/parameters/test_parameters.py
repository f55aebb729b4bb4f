"""Inputs that are formulas of parameters. The expected values are the formulas' own arithmetic."""

import re

import pytest

from casea_tui import Session
from casea_tui.cli import main
from casea_tui.model.errors import CaseError
from casea_tui.tui.editors.draft import Draft

FORMULA = "{people * 1.04 kg/day}"
BREATH = f"""NEWCASE;HAB
UNITS;SI
PARAM;people=1;Crew aboard
LOCATE;SOURCE;S;fluid=CO2;flow={FORMULA}
LOCATE;SINK;K
CN;S;K
ED;CONTROL;end=24 h;step=12 h
"""


@pytest.fixture
def hab(tmp_path):
    session = Session(tmp_path)
    session.flags["PROTECT"] = False
    session.run(BREATH)
    return session


def flow(session, name="S"):
    return pytest.approx(session.get(f"{name}.flow", "kg/day"), rel=1e-9)


@pytest.mark.parametrize(
    "detour",
    [
        "SAVE\nLOADCASE;HAB",
        "UNITS;US\nSAVE\nLOADCASE;HAB",
        "JOURNAL;again.cas\n@again",
        "RENEQ;S;T\nRENEQ;T;S",
        "RENEQ;PARAM.people;crew\nPARAM;people=9\nPARAM;people=\nRENEQ;param.crew;people",
        "ED;S;flow=3 kg/h\nUNDO",
        "CLONE;S;T\nDELEQ;S\nRENEQ;T;S",
        "SAVE\nNEWCASE;OTHER\nMERGE;HAB",
        "SAVE\nARCHIVE\nDELCAS;HAB\nRETRIEVE;HAB\nLOADCASE;HAB",
    ],
)
def test_a_formula_stays_one(hab, detour):
    hab.run(detour)
    hab.run("PARAM;people=4")
    assert flow(hab) == 4.16
    assert FORMULA in hab.run("LIST;S") and "Crew aboard" in hab.run("PARAM")
    hab.run("UNDO")
    assert flow(hab) == 1.04


def test_a_parameter_may_follow_one_declared_after_it(hab):
    hab.run("PARAM;shifts=2;each=3\nPARAM;people={shifts*each-shifts}\nSAVE\nLOADCASE;HAB\nED;PARAM;each=4")
    assert flow(hab) == 6 * 1.04
    hab.run("JOURNAL;again.cas\n@again\nPARAM;shifts=1\nSOLVE")
    assert hab.get("K.total", "kg") == pytest.approx(3 * 1.04)


@pytest.mark.parametrize(
    ("lines", "path", "unit", "expected"),
    [
        ("PARAM;t=70 F;dt=9 delta_F\nED;S;temperature={t + dt}", "S.temperature", "F", 79),
        ("PARAM;a=10 C;b=30 C\nED;S;temperature={(a + b) / 2}", "S.temperature", "C", 20),
        ("PARAM;t=20 C;dt=5 K\nED;S;temperature={t + dt}\nED;PARAM;dt=150 K", "S.temperature", "C", 170),
        ("PARAM;p=5 psig\nED;S;pressure={p}", "S.pressure", "psia", 19.695949),
        ("PARAM;rh=40 %\nLOCATE;CABIN;C;initial_rh={rh + 5 %}", "C.initial_rh", "%", 45),
        ("ED;S;flow={if(people != 1, 1 kg/h, 2 kg/h)}", "S.flow", "kg/h", 2),
        ("ED;S;flow={people * 2 mol/s}", "S.flow", "g/s", 2 * 44.0095),
        ("PARAM;days=3\nED;CONTROL;end={days * 24 h}", "CONTROL.end", "h", 72),
        ("LOCATE;TIMER;T;on_value={people * 2 kg/h};target=S.flow\nPARAM;people=3", "T.on_value", "kg/h", 6),
    ],
)
def test_units(hab, lines, path, unit, expected):
    hab.run(lines + "\nSAVE\nLOADCASE;HAB")
    assert hab.get(path, unit) == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize(
    ("before", "line", "message"),
    [
        ("", "ED;S;flow={peple * 1 kg/h}", "no parameter 'peple'. Did you mean people?"),
        ("", "ED;S;flow={people}", "gives a plain number, but a mass flow is needed"),
        ("", "ED;S;flow={people * 1 W}", "gives a power, but a mass flow is needed"),
        ("", "ED;S;flow={people} kg/h", "a unit goes inside the braces"),
        ("", "ED;S;flow={K.flow}", "K.flow is not a parameter"),
        ("", "ED;S;flow={time * 1 kg/h/s}", "fixed before the run"),
        ("", "PARAM;people=-1", "S.flow: -1.2037e-05 kg/s is out of range"),
        ("", "PARAM;people=1 kg", "but a mass flow is needed. It is {people * 1.04 kg/day}"),
        ("", "PARAM;people=", "while it is used, by S.flow"),
        ("", "PARAM;people={people + 1}", "circle: people needs people"),
        ("", "PARAM;x={1 / (people - 1)}", "divides by zero"),
        ("", "PARAM;pi=3", "already has a meaning"),
        ("", "FREE;S.flow", "S.flow follows {people"),
        ("PARAM;a={people};b={a}", "PARAM;people={b}", "a needs people needs b"),
        ("PARAM;t=70 F;dt=9 F", "ED;S;temperature={t + dt}", "adds two temperatures"),
        ("PARAM;dt=9 F", "PARAM;q={dt * 5 W/K}", "ambiguous in a product"),
    ],
)
def test_what_is_wrong_is_refused_and_changes_nothing(hab, before, line, message):
    hab.run(before)
    text = hab.case_text()
    with pytest.raises(CaseError, match=re.escape(message)):
        hab.run(line)
    assert hab.case_text() == text


def test_only_a_case_with_parameters_needs_format_2(hab):
    assert "\nformat = 2\n" in hab.case_text()
    hab.run("ED;S;flow=1\nPARAM;people=\nLOCATE;SINK;PARAM")
    assert "\nformat = 1\n" in hab.case_text()


def test_a_design_solve_frees_a_parameter(hab):
    hab.run("FREE;PARAM.people\nGOAL;K.in.flow;5.2 kg/day\nSTEADY")
    assert hab.get("PARAM.people") == pytest.approx(5, rel=1e-5)
    assert hab.get("S.flow", "kg/day") == pytest.approx(5.2, rel=1e-5)
    assert hab.case.record("PARAM").text("people") == "1" and not hab.stale
    hab.run("KEEP\nSOLVE")
    assert hab.get("K.total", "kg") == pytest.approx(5.2, rel=1e-5)
    assert hab.case.record("S").formulas == {"flow": FORMULA}


def test_a_calibration_fits_a_parameter(hab):
    hab.path("test.csv").write_text("time (h),total (kg)\n6,0.78\n12,1.56\n18,2.34\n24,3.12\n")
    hab.run("IMPORT;test.csv;K.total\nFREE;PARAM.people\nCALIBRATE;cores=1\nKEEP")
    assert hab.get("PARAM.people") == pytest.approx(3, rel=1e-4)
    assert hab.case.record("S").formulas == {"flow": FORMULA}


def test_a_sweep_varies_a_parameter(hab):
    hab.run("VARY;PARAM.people;2;5\nCOLLECT;K.total\nSWEEP;cores=1;export=out.csv")
    rows = hab.path("out.csv").read_text().splitlines()[1:]
    assert [float(row.split(",")[2]) for row in rows] == pytest.approx([2.08, 5.2])


@pytest.mark.parametrize("path", ["PARAM.rh", "C.initial_rh"])
def test_a_sweep_gives_a_percentage_as_it_was_listed(hab, path):
    hab.run("PARAM;rh=40 %\nLOCATE;CABIN;C;initial_rh={rh}\nED;CONTROL;end=1 s;step=1 s")
    hab.run(f"VARY;{path};from=30;to=60;count=2\nCOLLECT;C.rh\nSWEEP;cores=1;export=out.csv")
    rows = hab.path("out.csv").read_text().splitlines()[1:]
    assert [float(row.split(",")[2]) for row in rows] == pytest.approx([30, 60], rel=1e-3)


def test_a_run_goes_on_with_a_changed_parameter(hab):
    hab.run("SOLVE\nPARAM;people=3")
    assert hab.stale
    hab.run("CONTINUE;for=24 h\nJOURNAL;again.cas")
    assert hab.get("K.total", "kg") == pytest.approx(4.16)
    hab.run("@again")
    assert hab.get("K.total", "kg") == pytest.approx(4.16)
    assert hab.case.record("S").formulas == {"flow": FORMULA}


def test_a_controller_reads_a_parameter_and_cannot_set_it(hab):
    hab.run("LOCATE;CNTRLLR;C;mode=expression;target=S.flow;expression=PARAM.people * 2 kg/day\nSOLVE")
    assert hab.get("K.total", "kg") == pytest.approx(2)
    with pytest.raises(CaseError, match="read only when a run starts"):
        hab.run("ED;C;target=PARAM.people;expression=2\nSOLVE")


def test_the_editor_shows_and_takes_formulas(hab):
    draft = Draft(hab, "S")
    assert draft.text("flow") == FORMULA
    draft.type_in("flow", "{people * 2 W}")
    assert "a mass flow is needed" in draft.errors["flow"]
    draft.type_in("flow", "{if(people >= 1, 2 kg/day, 0)}")
    hab.run(draft.command())
    assert flow(hab) == 2


def test_merge_shares_a_parameter_and_says_so(hab):
    heard = []
    hab.run("PARAM;unused=1\nSS;SPARE\nSAVE\nNEWCASE;WHOLE\nPARAM;people=6")
    hab.warn = heard.append
    hab.run("MERGE;HAB;MAIN")
    assert flow(hab) == 6.24 and list(hab.case.record("PARAM").inputs) == ["people"]
    assert heard == ["Both cases have the parameter people, and now share it. It is 6; in HAB it was 1."]


def test_merge_warns_of_a_timer_that_drives_what_was_not_copied(hab):
    heard = []
    hab.run("SS;CLOCK\nLOCATE;TIMER;T;target=S.flow\nSAVE")
    hab.warn = heard.append
    hab.run("MERGE;HAB;prefix=B_")
    assert heard == []
    hab.run("MERGE;HAB;CLOCK;prefix=C_")
    assert len(heard) == 1 and heard[0].startswith("C_T sets S.flow, which is no part")


def test_a_command_file_takes_arguments(hab, monkeypatch, capsys):
    lines = "ARGS;name;n=2 ! costs $5 or $more\n" + BREATH.replace("HAB", "$(name)X")
    hab.path("hab.cas").write_text(lines + "PARAM;people=$n\nNOTE;$$n\nGET;S.flow;kg/day\n")
    hab.run("@hab;name=A")
    assert (hab.case.name, 2.08, hab.case.notes[1].text) == ("AX", flow(hab), "$n")
    for line, message in [("@hab", "needs name=value"), ("@hab;name=A;m=1", "no argument 'm'")]:
        with pytest.raises(CaseError, match=message):
            hab.run(line)
    monkeypatch.chdir(hab.folder)
    capsys.readouterr()
    assert main(["run", "hab", "name=B", "n=3"]) == 0
    assert "3.12" in capsys.readouterr().out


def test_a_file_that_declares_no_arguments_keeps_its_dollars(hab):
    hab.path("n=1.cas").write_text("NOTE;$cost\n")
    hab.run("@n=1")
    assert hab.case.notes[1].text == "$cost"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("(n-1) * 1 kg/day", 5),
        ("(n-m) * 1 kg/day", 4),
        ("(n-m-1) * 1 kg/day", 3),
        ("(n-PARAM.m) * 1 kg/day", 4),
        ("2 kg/day*n", 12),
        ("12 kg/day/n", 2),
        ("12/n * 1 kg/day", 2),
        ("1 kg/h", 24),
        ("1 kg/day * h", 3),
    ],
)
def test_a_name_that_is_spelt_like_a_unit(hab, formula, expected):
    hab.run(f"PARAM;n=6;m=2;h=3\nED;S;flow={{{formula}}}\nSAVE\nLOADCASE;HAB")
    assert flow(hab) == expected


def test_a_parameter_read_as_a_unit_is_pointed_out(hab):
    with pytest.raises(CaseError, match=r"m is read as a unit; put blanks round \*"):
        hab.run("PARAM;m=2\nED;S;flow={1 kg/day*m}")


@pytest.mark.parametrize("formula", ["people * 10 psig", "2 * supply", "supply / 2", "supply + 5 psig"])
def test_a_gauge_pressure_is_not_scaled_with_its_atmosphere(hab, formula):
    hab.run("PARAM;supply=10 psig;people=2\nED;S;pressure={supply + people * 5 psid}")
    assert hab.get("S.pressure", "psig") == pytest.approx(20)
    with pytest.raises(CaseError, match="gauge pressures is ambiguous"):
        hab.run(f"ED;S;pressure={{{formula}}}")


def test_a_difference_in_use_stays_one_past_100_k(hab):
    hab.run("PARAM;cold=20 C;rise=25 K\nED;S;temperature={cold + rise}\nPARAM;rise=110 K\nSAVE\nLOADCASE;HAB")
    assert hab.get("S.temperature", "C") == pytest.approx(130)


@pytest.mark.parametrize(
    ("typed", "first", "second"),
    [
        ("label1={a label2=b}", "{a", "b}"),
        ("label1={a label2 = b} c", "{a", "b} c"),
        ("label1={a != b};label2=c", "{a", ""),
        ("label1=x={a label2=b}", "x={a", "b}"),
        ("label1={a (b} label2=c)", "{a (b} label2=c)", ""),
        ("label1={a “b  c” d}", "{a b  c d}", ""),
        ("value1={people != 1} label1={a label2=b}", "{a", "b}"),
    ],
)
def test_braces_in_text_are_read_as_the_first_release_read_them(hab, typed, first, second):
    hab.run(f"ED;USERCON;{typed}")
    assert [hab.case.record("USERCON").text(name) for name in ("label1", "label2")] == [first, second]


@pytest.mark.parametrize(
    "line",
    ["ED;P;on={people != 1}", "ED;P;on = {1 < 2 and people = 1} speed=1", "FASTED;PUMP;on={people!=1} ! off"],
)
def test_braces_hold_the_comparisons_of_a_formula(hab, line):
    hab.run(f"LOCATE;PUMP;P\n{line}\nPARAM;many={{people != 1}}")
    assert (hab.get("P.on"), hab.get("PARAM.many")) == ("!" not in line, 0)


def test_braces_in_a_note_hide_no_comment(hab):
    hab.run('NOTE;a={b ! c}\nNOTE;a={b "c;d"} $5 $x\nLOCATE;PUMP;P;on={people != 1}')
    assert [note.text for note in hab.case.notes.values()] == ["a={b", "a={b c;d} $5 $x"]
    assert hab.get("P.on") == 0
    hab.run("NOTE;d={e != f}")
    assert list(hab.case.notes.values())[-1].text == "d={e"
