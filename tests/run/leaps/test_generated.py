"""Generated models give the same with leaps as without, and every clock in the library is known."""

import inspect
import re
from pathlib import Path
from random import Random

import pytest

from casea_tui.run.leaps import clocks
from support.cut_runs import IS_COMPILED
from support.generated import generate
from support.oracles.leaps import LEAPT, examine_leaps
from support.sessions import started
from support.verdicts import WRONG

SEEDS = 8


@pytest.mark.skipif(not IS_COMPILED, reason="too slow uncompiled")
def test_generated_models_give_the_same_with_leaps():
    verdicts = {seed: examine_leaps(generate(Random(seed)), 0.3) for seed in range(40, 40 + SEEDS)}
    assert not {seed: one.message for seed, one in verdicts.items() if one.outcome == WRONG}
    assert any(one.kind == LEAPT for one in verdicts.values())


def test_every_type_that_reads_the_clock_has_been_looked_at():
    """One that follows the time between its events needs a line in `clocks._own_clock`, or a leap is blind
    to it. The others here only date an event, or count from one."""
    root = Path(inspect.getfile(clocks.Timer)).parents[1]
    found = {file.stem for file in root.rglob("*.py") if re.search(r"step\.time\b", file.read_text("utf-8"))}
    assert found == {"charcoal", "module", "node", "orbit", "radiator", "source", "stand", "timer"}


def test_a_leap_that_is_taken_back_leaves_no_tank_pressed(tmp_path):
    """The water boils, so the first leap lands in a tank that is against its stop."""
    text = """NEWCASE;BOIL\nLOCATE;STORE;T;heat_load=453.5 W\nLOCATE;PUMP;P;flow=0.15 kg/h\nLOCATE;SINK;K
    CN;T.port;P.in\nCN;P.out;K.in\nED;CONTROL;end=44 h;step=30 min\n"""
    full, leapt = (started(tmp_path, text + how) for how in ("SOLVE", "SOLVE;leap=4 h"))
    assert leapt.solution.leaps.taken_back
    assert leapt.get("T.port.pressure") == pytest.approx(full.get("T.port.pressure"), rel=0.01)


def test_a_gas_that_washes_out_is_followed_in_proportion(tmp_path):
    """The cabin first fills, so its early periods are not quite like the rest. Then its air decays."""
    text = """NEWCASE;PURGE\nLOCATE;SOURCE;S;fluid=N2;flow=20 kg/h;temperature=15 C\nLOCATE;SINK;K
    LOCATE;CABIN;C;shell_conductance=12 W/K;initial_pressure=80 kPa\nLOCATE;VALVE;V;mode=check;cv=9
    CN;S.out;C.air\nCN;C.air;V.in\nCN;V.out;K.in\nED;CONTROL;end=100 h;step=1 h\nRECORD;C.pp_o2\n"""
    full, leapt = (started(tmp_path, text + how).series("C.pp_o2")[1] for how in ("SOLVE", "SOLVE;leap=4 h"))
    assert full[-1] < 1e-5 * full[0]
    assert leapt == pytest.approx(full, rel=0.01, abs=0.0)
