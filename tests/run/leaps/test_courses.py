"""Courses that bend between the ends of a leap, each against its closed form."""

import math

from pytest import approx

from support.sessions import started

DAILY = "LOCATE;TIMER;D;target={};on_value={};off_value=0;duration=8 h;period=24 h;start=0 h"


def test_what_passes_a_filter_into_a_large_tank_is_as_in_a_full_run(tmp_path):
    """Over two lives of the filter. The tank could hold its whole load as a part in a million."""
    text = f"""NEWCASE;BED\nLOCATE;SOURCE;S;fluid=WATER:0.9999,WASTE:0.0001;flow=0
    LOCATE;FILTER;X;change_at=0.9;efficiency=0.99\nLOCATE;STORE;T;capacity=300 m3;initial_mass=10 kg
    CN;S.out;X.in\nCN;X.out;T.port\n{DAILY.format("S.flow", "5.9 kg/h")}\nED;CONTROL;end=200 day;step=8 h\n"""
    full, leapt = (started(tmp_path, text + how) for how in ("SOLVE", "SOLVE;leap=24 h"))
    assert leapt.solution.leaps.spans
    assert leapt.get("T.conc_waste") == approx(full.get("T.conc_waste"), rel=0.005)
    assert leapt.get("X.spent") == approx(full.get("X.spent"), abs=0.002)


def test_a_margin_that_bends_is_not_leapt_through(tmp_path):
    """A cycle of 1,500 running hours, in whose peak the flow is ten times as much."""
    flow = "USER.1*if(sin(2*pi*integral(USER.1)/1500 h)>0.99,20 kg/h,2 kg/h)"
    text = f"""NEWCASE;PEAKS\nLOCATE;SOURCE;S;fluid=WATER;flow=0\nLOCATE;SINK;K\nCN;S;K
    {DAILY.format("USER.1", 1)}\nLOCATE;CNTRLLR;C;mode=expression;target=S.flow;expression="{flow}"
    ED;CONTROL;end=450 day;step=8 h\nSOLVE;leap=24 h"""
    leapt, peak = started(tmp_path, text), 1500 * math.acos(0.99) / math.pi
    assert leapt.solution.leaps.spans
    assert leapt.get("S.total", "kg") == approx(2 * 8 * 450 + 3 * 18 * peak, rel=1e-3)
