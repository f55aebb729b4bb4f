"""What each law tells the iteration and the march: its limits, its corners and how closely it converges."""

import math

import pytest
from pytest import approx

from casea_components.control.laws import OnOff, Pid, Tuning
from casea_tui.engine.component import Component
from casea_tui.physics.constituents import load_constituents
from support.models import Model
from support.trials import live, trial


def law(kind, last, **settings):
    tuning = Tuning()
    for name, value in ({"minimum": 200.0, "maximum": 600.0, "band": 50.0, "size": 1e4} | settings).items():
        setattr(tuning, name, value)
    return kind(tuning, Component("X", load_constituents(), trial(0)), last)


@pytest.mark.parametrize(("first", "share"), [(100.0, 0), (300.0, 0.25), (900.0, 1)])
def test_a_pid_starts_from_its_targets_value_within_its_range(first, share):
    pid = law(Pid, first)
    assert (pid.share.value, pid.reset.value, pid.share.lowest, pid.share.highest) == (share, share, 0, 1)
    assert (pid.limits.edges, pid.dead_band.edges, pid.limits.tolerance) == ([0, 1], [0], 0.005)


@pytest.mark.parametrize(
    ("share", "error", "target"),
    [(0.3, 15.0, 0.7), (0.02, -90.0, -0.18), (0.97, 90.0, 1.27), (0.0, -90.0, 0)],
)
def test_the_residual_falls_to_nought_over_the_last_tenth_before_a_limit(share, error, target):
    pid = law(Pid, 200 + 400 * share, dead_band=10.0)
    pid.evaluate(trial(0), error)
    assert (pid.share.target, pid.dead_band.value) == approx((target, (abs(error) - 5) / 50))


@pytest.mark.parametrize(
    ("share", "size", "tolerance"), [(0.35, 1e4, 2e-4), (0.35, 200.0, 8e-5), (0.35, 1.0, 2e-5)]
)
def test_it_converges_to_a_share_of_its_output_or_of_its_set_point(share, size, tolerance):
    pid, step = law(Pid, 200 + 400 * share, size=size), trial(0, tolerance=5e-4)
    pid.evaluate(step, 0.0)
    assert pid.share.tolerance == approx(tolerance / 2)
    step.lenient = True
    pid.evaluate(step, 0.0)
    assert pid.share.tolerance == approx(1e-3 / 2)


@pytest.mark.parametrize(
    ("share", "error", "output"),
    [
        (1e-5, -26.0, 200),
        (1e-5, -24.0, 200.004),
        (1 - 1e-5, 26.0, 600),
        (1 - 1e-5, 24.0, 599.996),
        (0.99, 26.0, 596),
    ],
)
def test_held_at_a_limit_it_is_exactly_there(share, error, output):
    pid = law(Pid, 200 + 400 * share)
    pid.evaluate(trial(0), error)
    pid.launch()
    assert pid.output == approx(output, abs=1e-9)


@pytest.mark.parametrize(("dead_band", "tolerance"), [(10.0, 2e-3), (0.0, 0.01)])
def test_a_thermostat_switches_within_a_share_of_its_dead_band_or_else_of_its_set_point(dead_band, tolerance):
    thermostat = law(OnOff, 1.0, dead_band=dead_band)
    thermostat.evaluate(trial(0), 3.0)
    assert (thermostat.threshold.margin, thermostat.threshold.tolerance) == approx(
        (dead_band / 2 - 3, tolerance)
    )


def formula(folder, target, expression):
    model = Model(folder).add("TNODE", "A", fixed="on").add("SOURCE", "S").add("SINK", "K").line("S", "K")
    return model.add("CNTRLLR", "X", mode="expression", target=target, expression=expression).solve(
        "1 s", tolerance=5e-4
    )


@pytest.mark.parametrize(
    ("target", "expression", "miss", "lowest"),
    [
        ("A.heat_load", "0.5 W", 1e-4, 0),
        ("A.heat_load", "-40 W", 8e-3, -math.inf),
        ("S.temperature", "300 K", 2e-4, 0),
        ("A.fixed_temperature", "300 K", 1e-7, 0),
    ],
)
def test_a_formula_converges_to_a_share_of_its_value_or_of_a_kelvin(
    tmp_path, target, expression, miss, lowest
):
    found = live(formula(tmp_path, target, expression)).law
    assert (found.value.tolerance, found.value.lowest) == (approx(miss / 2, rel=1e-3), lowest)
    assert found.limits.tolerance == approx(0.005 * abs(float(expression.split()[0])), rel=1e-3)


def test_a_formula_that_comes_to_nought_gives_exactly_that(tmp_path):
    model = formula(tmp_path, "A.heat_load", "if(time < 0.5 s, 40 W, 0 W)")
    assert (model.get("X.output", "W"), model.get("X.switches")) == (0, 0)
    assert live(model).law.value.tolerance == approx(1e-4 * 1e-3 * 40)


@pytest.mark.parametrize(
    ("wanted", "is_shut", "seconds", "error"),
    [(-0.006, False, 1, 16), (-0.004, False, 1, 0), (-0.006, True, 1, 0), (-0.006, False, 0.04, 0)],
)
def test_a_step_that_leaves_a_shut_output_ajar_is_cut_to_a_quarter(wanted, is_shut, seconds, error):
    limits = law(Pid, 300.0).limits
    limits.value, limits.is_shut = wanted, is_shut
    assert limits.error(trial(seconds)) == error
