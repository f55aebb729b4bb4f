"""Puts a generated model to every oracle: the laws of an instant, two finer runs, and STEADY."""

import math
from copy import deepcopy

from casea_tui.engine.steady.storage import has_held_state
from casea_tui.run.extension import Extension
from casea_tui.studies.steady.runner import Steady
from support.oracles.admissions import doubts, left_range_at, with_doubts
from support.oracles.laws import LAWS
from support.oracles.readings import contents, state_at_rest, worst_difference
from support.verdicts import SOLVED, UNCHECKED, WARNED, WRONG, Verdict, opened, run

FINER_STEP = 24
FINER_TOLERANCE = 100
LONG_RUN = "end=4000 h;step=2000 h"
AT_REST = 0.01  # of what two runs may differ by: the most that a long run may move in its second half
# The types that use nothing up and keep no calendar, so that a long run can end where STEADY does.
TIMELESS = {
    *("SOURCE", "SINK", "STORE", "CABIN", "MODULE", "HATCH", "PIPE", "VALVE", "NODE", "SUM", "MSPLT", "PUMP"),
    *("HX", "CNHX", "CHX", "TBUS", "CP", "RACK", "RAD", "HEATER", "EVAP", "CNTRLLR", "BUBBLE", "ORIF"),
    *("COMP", "TURB", "SHAFT", "RAM", "NOZZLE", "EJECT", "WSEP", "INJECT", "APU", "H2OSEP", "SABAT", "RO"),
}


class LawWatch(Extension):
    def __init__(self):
        self.broken = None

    def after_step(self, runner):
        for name, law in LAWS.items():
            for sentence in () if self.broken else law(runner):
                self.broken = Verdict(WRONG, name, f"At {runner.time:g} s {sentence}.")


class Reader(Extension):
    """Keeps the readings at every `every`-th step."""

    def __init__(self, read, every=1):
        self.read, self.every = read, every
        self.readings = {}
        self.count = 0
        self.left_range_at = math.inf

    def after_step(self, runner):
        if self.count % self.every == 0 or runner.time == runner.end:
            self.readings[round(runner.time, 3)] = self.read(runner)
            self.left_range_at = left_range_at(runner.simulation.notices())
        self.count += 1


def examine(design, seconds=math.inf, asked=None, check_seconds=math.inf):
    """The verdict of the run itself, unless an oracle has a worse one. Adds those consulted to `asked`.

    A finer run that takes more than `check_seconds` is compared as far as it got.
    """
    asked = [] if asked is None else asked
    with opened(design.text()) as session:
        laws, usual = LawWatch(), Reader(contents)
        verdict = run(session, seconds, laws, usual)
        if verdict.outcome != SOLVED:
            return verdict
        asked += LAWS
        step, tolerance = (verdict.solution.get(f"CONTROL.{name}") for name in ("step", "tolerance"))
        has_left_range = left_range_at(verdict.solution.simulation.notices()) < math.inf
        doubted = list(doubts(design, verdict.solution.simulation))
        found = [laws.broken]
        for name, shorter, tighter in (("step", FINER_STEP, 1), ("tolerance", 1, FINER_TOLERANCE)):
            session.run(f"ED;CONTROL;step={step / shorter} s;tolerance={tolerance / tighter}")
            finer = Reader(contents, shorter)
            found.append(_compare_with_finer(session, check_seconds, name, usual, finer, asked, doubted))
    found.append(_compare_with_steady(design, check_seconds, asked))
    found = sorted(filter(None, found), key=lambda one: one.outcome != WRONG)
    verdict = found[0] if found else verdict
    if verdict.outcome == WRONG and has_left_range:
        verdict.outcome = WARNED
    return verdict


def _compare_with_finer(session, seconds, name, usual, finer, asked, doubted):
    verdict = run(session, seconds, finer)
    for outcome, allowed_for in ((WRONG, doubted), (WARNED, [])):
        for time, readings in finer.readings.items():
            if sentence := worst_difference(usual.readings[time], with_doubts(readings, time, allowed_for)):
                if time > finer.left_range_at and usual.left_range_at == math.inf:
                    return Verdict(UNCHECKED, f"{name}: it left the model's range")  # so it is no measure
                return Verdict(outcome, name, f"At {time:g} s {sentence}.")
    if verdict.outcome != SOLVED:
        return Verdict(UNCHECKED, f"{name}: {verdict.kind}", verdict.message)
    asked.append(name)
    return None


def without_clocks(design):
    other = deepcopy(design)
    for name, inputs in design.inputs.items():
        if design.kinds[name] == "TIMER" or inputs.get("mode") in ("expression", "onoff"):
            other.remove(name)
        else:
            other.inputs[name].pop("sink_amplitude", None)
    other.control = LONG_RUN
    return other


class _SteadyState(Steady):
    def __init__(self):
        super().__init__({}, lambda: None, prove=True)
        self.readings = None

    def prepare(self, runner):
        self.look_up = runner.look_up
        runner.end = runner.start

    def after_step(self, runner):
        holds = self.held(runner.case) or any(map(has_held_state, runner.simulation.components.values()))
        self.readings = None if holds else state_at_rest(runner)


def _compare_with_steady(design, seconds, asked):
    """Only where both claim to be at rest: STEADY says when it finds no such state, or holds an inventory."""
    design = without_clocks(design)
    if not design.kinds or not TIMELESS.issuperset(design.kinds.values()):
        return None
    with opened(design.text()) as session:
        steady, long = _SteadyState(), Reader(state_at_rest)
        if run(session, seconds, steady).outcome != SOLVED or steady.readings is None:
            return None
        if run(session, seconds, long).outcome != SOLVED:
            return None
    *_, half_way, end = long.readings.values()
    if worst_difference(half_way, end, AT_REST):
        return None
    asked.append("steady")
    sentence = worst_difference(steady.readings, end)
    return Verdict(WRONG, "steady", f"Under STEADY {sentence}.") if sentence else None
