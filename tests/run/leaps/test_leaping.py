"""Runs with leaps, against closed forms."""

import math

import numpy as np
import pytest

from casea_tui.model.errors import CaseError
from casea_tui.studies.sweep.storage import read_sweep
from support.sessions import started, warnings

DAY = 86400.0
# The tank gains 3 kg/h for 8 h of each day and loses 0.9 kg/h all day: 2.4 kg a day, with a swing of 16.8 kg.
TANK = """NEWCASE;TANK
UNITS;SI
LOCATE;SOURCE;S;fluid=WATER;flow=0 kg/h;temperature=20 C
LOCATE;STORE;T;capacity=1 m3;initial_mass=100 kg;initial_temperature=20 C
LOCATE;PUMP;P;flow=0.9 kg/h
LOCATE;SINK;K
LOCATE;TIMER;SHIFT;target=S.flow;on_value=3 kg/h;off_value=0 kg/h;duration=8 h;period=24 h
CN;S.out;T.port
CN;T.port;P.in
CN;P.out;K.in
ED;CONTROL;end=200 day;step=4 h
"""
# A body with a time constant of 20 days, heated for half of each day.
BODY = """NEWCASE;BODY
UNITS;SI
LOCATE;TNODE;B;heat_capacity=17280 kJ/K;initial_temperature=20 C
LOCATE;TNODE;WALL;fixed=on;initial_temperature=20 C
LOCATE;TLINK;G;a=B;b=WALL;conductance=10 W/K
LOCATE;TIMER;SUN;target=B.heat_load;on_value=1000 W;off_value=0 W;duration=12 h;period=24 h
ED;CONTROL;end=200 day;step=6 h
"""
PAUSE = "LOCATE;TIMER;X;target=P.flow;on_value=0;off_value=0.9 kg/h;"
FORMULA = "LOCATE;CNTRLLR;X;mode=expression;target=P.flow;expression="


def tank_mass(hours):
    days, within = np.divmod(hours, 24.0)
    return 100.0 + 2.4 * days + 3.0 * np.minimum(within, 8.0) - 0.9 * within


def leapt_days(session):
    return session.solution.leaps.leapt / DAY


def solved(folder, text, how="SOLVE;LEAP"):
    return started(folder, f"{text}\n{how}")


def is_leapt(session, hours):
    return any(start < 3600.0 * hours < end for start, end in session.solution.leaps.spans)


@pytest.fixture(scope="module")
def tank(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("tank"), TANK)


def test_the_rows_keep_the_daily_swing(tank):
    hours, mass = tank.series("T.mass", "kg")
    assert leapt_days(tank) > 180
    assert hours == pytest.approx(np.arange(0.0, 4801.0, 4.0))
    assert mass == pytest.approx(tank_mass(hours), rel=1e-6)


def test_totals_benchmarks_and_the_ledger_cover_what_was_leapt(tank):
    assert tank.get("S.total", "kg") == pytest.approx(200 * 24.0, rel=1e-7)
    assert tank.get("T.max_mass", "kg") == pytest.approx(tank_mass(199 * 24.0 + 8.0), rel=1e-6)
    assert tank.get("T.nominal_mass", "kg") == pytest.approx(100.0 + 2.4 * 99.5 + 9.2, rel=1e-5)
    assert tank.get("CASE.mass_closure") < 1e-11 and tank.get("CASE.energy_closure") < 1e-8
    assert not warnings(tank)


def test_the_results_say_what_was_leapt(tank):
    spans = tank.solution.leaps.spans
    assert [event.time for event in tank.events() if event.kind == "leap"] == [start for start, _ in spans]
    assert f"Leapt over {leapt_days(tank):.0f} of 200 periods of 24 h" in tank.frontend.heard("info")
    assert f"{spans[-1][0] / 3600:g} h to {spans[-1][1] / 3600:g} h" in tank.case.file(".LPP").read_text()


def test_any_moment_and_any_path_can_be_read_inside_a_leap(tank):
    assert is_leapt(tank, 3001.5)
    assert tank.get("at(T.mass,3001.5h)", "kg") == pytest.approx(tank_mass(3001.5), rel=1e-6)
    assert tank.get("at(S.total,3001.5h)", "kg") == pytest.approx(125 * 24.0 + 4.5, rel=1e-6)
    hours, total = tank.series("K.total", "kg")
    assert total == pytest.approx(0.9 * hours, rel=1e-6, abs=1e-9)
    assert not warnings(tank)


def test_a_run_goes_on_from_inside_a_leap_and_leaps_again(tmp_path):
    session = solved(tmp_path, TANK)
    assert is_leapt(session, 2410)
    session.run("ED;P;flow=1 kg/h\nCONTINUE;from=2410 h")
    assert leapt_days(session) > 80
    assert session.get("T.mass", "kg") == pytest.approx(tank_mass(4800.0) - 0.1 * 2390, rel=1e-6)
    assert session.get("CASE.mass_closure") < 1e-11
    session.run("CONTINUE;for=20 day;leap=off")
    assert session.solution.leaps is None and not warnings(session)


def test_a_slow_approach_is_followed(tmp_path):
    session = solved(tmp_path, BODY)
    hours, found = session.series("B.temperature", "C")
    expected, kept = [0.0], math.exp(-6.0 / 480.0)
    for hour in hours[:-1]:
        expected.append(expected[-1] * kept + 100.0 * (1.0 - kept) * (hour % 24 < 12))
    assert leapt_days(session) > 160
    assert found - 20.0 == pytest.approx(expected, abs=0.15)


def test_a_limit_is_crossed_by_the_swing_before_the_mean(tmp_path):
    session = solved(tmp_path, TANK + "LIMIT;T.mass;max=401 kg")
    # Day 118 peaks at 400 kg, and day 119 starts from 385.6 kg.
    assert session.get("crossed(T.mass)", "h") == pytest.approx(119 * 24 + (401 - 385.6) / 2.1, abs=0.01)
    assert leapt_days(session) > 170 and session.solution.leaps.taken_back == 0


def test_a_limit_that_stops_the_run_does_so_at_the_end_of_a_long_step(tmp_path):
    text = TANK + "ED;CONTROL;step=50 day\nLIMIT;T.mass;max=250 kg;stop=on"
    assert solved(tmp_path, text, "SOLVE;leap=24 h").get("CASE.time", "day") == pytest.approx(100.0)


def test_a_tank_runs_empty_when_it_would_have(tmp_path):
    session = solved(tmp_path, TANK + "ED;P;flow=1.05 kg/h\nED;T;initial_mass=100.5 kg")
    # It loses 1.2 kg a day, so day 83 starts from 0.9 kg and has 16.5 kg at 8 h.
    emptied = [event.time / 3600 for event in session.events() if event.text == "T is empty."]
    assert emptied[0] == pytest.approx(83 * 24 + 8 + 16.5 / 1.05, abs=0.01)
    assert len(emptied) == 200 - 83
    assert session.get("K.total", "kg") == pytest.approx(100.5 + 200 * 24.0, rel=1e-6)
    assert leapt_days(session) > 150


@pytest.mark.parametrize(
    ("more", "gained"),
    [
        ("FAULT;P;off;at=100.3 day;for=5 h", 4.5),
        ("FAULT;P;off;at=50.5 day;for=60 day", 60 * 21.6),
        (PAUSE + "start=90.2 day;duration=3 h", 2.7),
        (
            PAUSE + "start=1 h;duration=2 h;period=47.1 day",
            9,
        ),
        (
            FORMULA + '"if(abs(time - 99 day) < 1 h, 0, 0.9) * 1 kg/h"',
            1.8,
        ),
    ],
)
def test_no_leap_passes_what_happens_only_now_and_then(tmp_path, more, gained):
    session = solved(tmp_path, f"{TANK}ED;T;capacity=3 m3\n{more}")
    assert session.get("T.mass", "kg") == pytest.approx(tank_mass(4800.0) + gained, rel=1e-6)
    assert leapt_days(session) > 130


def test_a_notch_in_a_formula_is_not_passed(tmp_path):
    """A second tank fills at 1 kg a day, and the pump stops while that holds between 120 and 121 kg."""
    more = """LOCATE;SOURCE;DRIP;fluid=WATER;flow=1 kg/day
    LOCATE;STORE;GLASS;capacity=1 m3;initial_mass=0.25 kg
    CN;DRIP.out;GLASS.port
    LOCATE;CNTRLLR;X;mode=expression;target=P.flow;expression="0.9 kg/h * min(abs(GLASS.mass/1 kg - 120), 1)"
    """
    session = solved(tmp_path, TANK + more)
    assert session.get("T.mass", "kg") == pytest.approx(tank_mass(4800.0) + 21.6, rel=1e-3)
    assert leapt_days(session) > 130


def test_a_unit_that_ages_as_it_runs_fails_as_in_a_full_run(tmp_path):
    text = TANK + "ED;T;capacity=3 m3\nFAULT;S;off;mtbf=400 h;for=30 h;ages=running;shape=3"
    full, leapt = solved(tmp_path, text, "SOLVE"), solved(tmp_path, text)
    assert full.get("S.failures") >= 2 and leapt_days(leapt) > 100
    for path in ("S.failures", "S.downtime", "T.mass"):
        assert leapt.get(path) == pytest.approx(full.get(path), rel=1e-6)


def test_the_period_is_one_that_all_cycles_share(tmp_path):
    more = "LOCATE;TIMER;X;target=P.flow;on_value=1.8 kg/h;off_value=0;duration=8 h;period=16 h"
    session = solved(tmp_path, TANK + more)
    assert session.solution.leaps.period == 2 * DAY and leapt_days(session) > 160
    assert session.get("T.mass", "kg") == pytest.approx(tank_mass(4800.0), rel=1e-6)
    session.run("SOLVE;leap=24 h;until=20 day")
    assert "X has a cycle of 16 h, which does not divide 24 h" in warnings(session)


def test_the_step_need_not_divide_the_period(tmp_path):
    session = solved(tmp_path, TANK + "ED;CONTROL;step=7 h", "SOLVE;leap=24 h")
    hours, mass = session.series("T.mass", "kg")
    assert mass == pytest.approx(tank_mass(hours), rel=1e-6)
    assert leapt_days(session) > 180 and np.diff(hours).min() > 0.0 and np.diff(hours).max() < 14.0


def test_rows_of_an_odd_step_still_fall_at_every_hour_of_the_day(tmp_path):
    session = solved(tmp_path, TANK + "ED;CONTROL;step=7 h\nRECORD;S.out.flow", "SOLVE;leap=24 h")
    assert session.series("S.out.flow")[0][:-1] == pytest.approx(np.arange(0.0, 4800.0, 7.0))
    assert session.get("mean(S.out.flow)", "kg/h") == pytest.approx(1.0, rel=0.01)


def test_a_tank_that_empties_each_day_never_holds_less_than_nothing(tmp_path):
    text = """NEWCASE;DRY\nUNITS;SI\nLOCATE;SOURCE;S;fluid=WATER;flow=0 kg/h
    LOCATE;STORE;T;capacity=3 m3;initial_mass=20.1 kg\nLOCATE;SINK;U;mode=flow;flow=1 kg/h\nCN;S;T\nCN;T;U
    LOCATE;TIMER;D;target=S.flow;on_value=5.9 kg/h;off_value=0 kg/h;start=19 h;duration=4 h;period=24 h
    ED;CONTROL;end=100 day;step=4 h"""
    session = solved(tmp_path, text, "SOLVE;leap=24 h")
    assert leapt_days(session) > 60 and session.get("T.min_mass", "kg") == pytest.approx(0.0, abs=1e-8)


def test_an_orbit_is_leapt_over_though_it_is_no_whole_number_of_ticks(tmp_path):
    text = """NEWCASE;SAT\nLOCATE;ORBIT;LEO\nLOCATE;EBUS;BUS\nLOCATE;BATTERY;CELLS;bus=BUS;capacity=20 kWh
    LOCATE;ARRAY;X;bus=BUS;environment=LEO;area=2.9 m2\nLOCATE;RACK;AV;heat_load=600 W;g_convection=30 W/K
    ED;BUS;loads=AV\nED;CONTROL;end=15 day;step=20 min"""
    session = solved(tmp_path, text)
    dark = session.get("LEO.eclipse_fraction") * session.get("LEO.period", "h")
    assert leapt_days(session) > 10
    assert session.get("CELLS.min_charge", "%") == pytest.approx(100 - 3.0 * dark / math.sqrt(0.92), abs=0.01)


def test_batches_that_keep_their_own_time_are_solved(tmp_path):
    """The pump empties the tank from 130 to 70 kg, whenever it has filled: about every 2.8 days."""
    more = """ED;S;flow=1 kg/h\nED;SHIFT;on_value=1 kg/h;off_value=1 kg/h\nED;CONTROL;end=60 day
    LOCATE;CNTRLLR;X;mode=onoff;sensor=T.mass;target=P.flow;setpoint=100 kg;dead_band=60 kg;maximum=9 kg/h"""
    session = solved(tmp_path, TANK + more)
    hours, mass = session.series("T.mass", "kg")
    within = (hours + 30.0) % 67.5
    assert mass == pytest.approx(np.minimum(70.0 + within, 130.0 - 8.0 * (within - 60.0)), abs=1.0)


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ("OPS;logic.py", "what the OPS logic in logic.py will do"),
        (FORMULA + '"delay(S.flow, 1 h)"', "X has a delay"),
        (
            FORMULA + '"1 kg/h * time/30 day"',
            "changes with the time",
        ),
    ],
)
def test_it_says_why_all_is_solved(tmp_path, more, reason):
    (tmp_path / "logic.py").write_text("def ops4(case):\n    pass\n")
    session = solved(tmp_path, f"{TANK}ED;CONTROL;end=12 day\n{more}")
    assert not session.solution.leaps.spans and reason in warnings(session)


@pytest.mark.parametrize("period", ["0 h", "-1 h", "3 kg", "daily"])
def test_a_bad_period_is_refused(tmp_path, period):
    with pytest.raises(CaseError, match="leap"):
        solved(tmp_path, TANK, f"SOLVE;leap={period}")


def test_the_runs_of_a_sweep_leap_and_keep_their_statistics(tmp_path):
    """A run that did not leap would count a warning."""
    orders = """ED;CONTROL;end=2100 day;step=24 h\nED;T;capacity=20 m3\nVARY;P.flow;0.9 kg/h;0.95 kg/h
    COLLECT;T.mass;max(T.mass);mean(T.mass,1000day,2000day);integral(S.out.flow)"""
    session = solved(tmp_path, TANK + orders, "SWEEP;leap=auto;cores=1")
    rows = read_sweep(session.case.file(".SWP")).in_order()
    for row, drawn in zip(rows, (0.9, 0.95), strict=True):
        gain = 24.0 - 24.0 * drawn
        peak, mean = 100.0 + 2099 * gain + 8 * (3.0 - drawn), 100.0 + 1499.5 * gain + 20.0 - 12.0 * drawn
        assert row.results == pytest.approx([100.0 + 2100 * gain, peak, mean, 2100 * 24.0], rel=1e-4)
        assert not row.warnings


def test_a_thermostat_that_keeps_its_own_time_is_solved_in_full(tmp_path):
    more = """ED;B;heat_capacity=100 kJ/K\nED;CONTROL;end=12 day;step=1 h\nED;SUN;target=WALL.heat_load
    LOCATE;CNTRLLR;X;mode=onoff;sensor=B.temperature;target=B.heat_load;action=reverse
    ED;X;setpoint=50 C;dead_band=9 K;maximum=1 kW"""
    full, leapt = solved(tmp_path, BODY + more, "SOLVE"), solved(tmp_path, BODY + more, "SOLVE;leap=24 h")
    assert full.get("X.switches") > 300
    assert leapt.get("X.switches") == pytest.approx(full.get("X.switches"), abs=1)
    assert "X switches out of step with the period" in warnings(leapt)


OWN_DDF = """format = 1
type = "COUNTER"
title = "Hour meter"
family = "user"
class = "counter:Counter"
help = "It counts in an attribute of its own."

[[output]]
name = "hours"
description = "Since the start"
"""
OWN_TYPE = """from casea_tui.engine.component import Component

class Counter(Component):
    hours: float

    def build(self):
        self.seen = 0.0

    def review(self, step):
        self.seen += step.dt{more}

    def report(self):
        self.hours = self.seen / 3600.0
"""


@pytest.mark.parametrize(("more", "leaps"), [("", True), (" * (step.time >= 0.0)", False)])
def test_a_users_type_is_advanced_unless_it_reads_the_clock(tmp_path, more, leaps):
    (tmp_path / "components").mkdir()
    (tmp_path / "components" / "counter.py").write_text(OWN_TYPE.format(more=more))
    (tmp_path / "components" / "counter.toml").write_text(OWN_DDF)
    session = solved(tmp_path, TANK + "ED;CONTROL;end=20 day\nLOCATE;COUNTER;C")
    assert session.get("C.hours") == pytest.approx(480.0)
    assert bool(session.solution.leaps.spans) == leaps
    assert ("C's type reads the clock" in warnings(session)) != leaps


def test_a_tank_under_a_level_controller_keeps_its_level_and_its_balance(tmp_path):
    """The pump draws 0.002 kg/h for each kg in the tank, which so settles with a time constant of 500 h."""
    session = solved(tmp_path, TANK + FORMULA + '"T.mass / 500 h"\nED;CONTROL;end=400 day')
    hours, found = session.series("T.mass", "kg")
    expected, kept = [100.0], math.exp(-4.0 / 500.0)
    for hour in hours[:-1]:
        expected.append(expected[-1] * kept + 1500.0 * (1.0 - kept) * (hour % 24 < 8))
    assert leapt_days(session) > 350
    assert found == pytest.approx(expected, rel=5e-3)
    assert session.get("K.total", "kg") == pytest.approx(100.0 + 400 * 24.0 - expected[-1], rel=1e-3)
