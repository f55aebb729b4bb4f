"""A saved state leaves nothing out, for every example and every type's rig."""

import json
import math
import os
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path
from random import Random

import pytest

from casea_tui.engine.component import Component
from casea_tui.engine.hydraulics.changes import Changes
from casea_tui.engine.hydraulics.nodes import Node
from casea_tui.engine.ports import Link
from casea_tui.engine.signals.probes import Probe
from casea_tui.engine.step import Step
from casea_tui.model.paths import resolve
from casea_tui.physics.constituents import Constituent, Constituents
from casea_tui.physics.stream import Stream
from casea_tui.physics.table import Table
from casea_tui.run.extension import Extension
from casea_tui.run.runner import Runner
from casea_tui.run.states import forms
from casea_tui.run.states.legs import Leg, Origin
from casea_tui.run.states.values import SEQUENCES, VECTORS
from casea_tui.studies.faults.injection import Faults
from support import cut_runs
from support.cut_runs import CASES, built, results, span

LEAST_FLOW = 1e-7  # kg/s
SHARED = (Component, Step, Constituents, Constituent, Table, Changes, Link, Probe)
# How the solver's last steps went, and what it kept to spare itself work; as patterns, by class.
HISTORY = {
    "Unknown": "change change_time",
    "Guard": "tried_* slope",
    "ThermalMass": "reach",
    "ImplicitMass": "end_rate",
    "NodeMass": "second_mean third_mean fourth_mean",
    "Formula": "*",
    "Exits": "*",  # the last place that was dealt
    "Volume": "present",
    "Parcel": "top",
    "Rigid": "probe",  # a copy is made into it before each use
    "Room": "*_heat air_conductance",  # summed afresh in each sweep; those of the outside are never read
    "Setter": "last",
    "Chamber": "_spare _merged",
    "Port": "line arrival",  # a line at rest shows what its upstream end holds
    "Path": "kept_* seen_* last_* by_? slope gas_work liquid_volume viscosity *imposed firmness leader_share",
    "LineContents": "end_mass outlet_bend scratch",
    "Site": "gain slope",  # linearised afresh in each step
    "Transit": "*",  # the last trial
    "Entry": "*",
    "Slugs": "spares",
    "Shaft": "net_power",  # a residual
}
# Filled before each use, or as they are asked for.
SCRATCH = {("Chart", "entries"), ("Film", "course"), ("LiquidVolume", "ending")}


def cut_time(session, name):
    """OPS logic acts where a step ends, so its run is cut at one."""
    start, end = span(session)
    time = start + Random(name).uniform(0.3, 0.7) * (end - start)
    step = session.get("CONTROL.step", "s") if session.case.ops_file else 1.0
    return start + math.ceil((time - start) / step) * step


def cut_and_save(session, name):
    end = span(session)[1]
    session.run(f"SAVEAS;CUT\nED;CONTROL;end={cut_time(session, name)!r} s\nSOLVE")
    session.run(f"ED;CONTROL;end={end!r} s\nSAVE")


@pytest.fixture(scope="module")
def continued(tmp_path_factory):
    """Each case is cut and saved here, and all are continued by one other process."""
    top = tmp_path_factory.mktemp("cut")
    for name in CASES:
        cut_and_save(built(top / name, name), name)
    places = [str(Path(cut_runs.__file__).parents[1]), *sys.path]
    printed = subprocess.run(
        [sys.executable, "-m", cut_runs.__name__, top],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(places)},
        capture_output=True,
        text=True,
    )
    assert printed.returncode == 0, printed.stderr
    return json.loads(printed.stdout)


class Sizes(Extension):
    """The largest size that each value has had, against which a difference in it is judged."""

    def begin(self, runner):
        self.readers = {
            one: runner.solution.reader(resolve(runner.case, one)) for one in cut_runs.paths(runner.case)
        }
        self.largest = dict.fromkeys(self.readers, 0.0)

    def after_step(self, runner):
        for path, read in self.readers.items():
            self.largest[path] = max(self.largest[path], abs(read()))


def differences(session, parts):
    """From the uncut run. What a bed takes up of one gas is judged by what it takes up of either."""
    sizes, case = Sizes(), session.case
    session.opened.solution = Runner(case, [Faults(case), sizes], record=[]).run().require()
    whole, differ, largest = results(session), {}, {}
    assert parts["faults"] == []
    assert parts["warnings"] == whole["warnings"]
    kinds = {path: path.replace(".co2_uptake", ".water_uptake") for path in sizes.largest}
    for path, size in sizes.largest.items():
        largest[kinds[path]] = max(largest.get(kinds[path], 0.0), size)
    for path, value in whole["values"].items():
        flow = whole["values"].get(f"{path.rpartition('.')[0]}.flow", 0.0)
        if path.endswith(".net_power") or (path.count(".") == 2 and abs(flow) < LEAST_FLOW):
            continue  # a residual, or the state of a line at rest
        allowed = (1e-3 if "temperature" in path else 5e-3) * largest[kinds[path]] + 1e-9
        if parts["values"][path] != pytest.approx(value, abs=allowed, nan_ok=True):
            differ[path] = (value, parts["values"][path])
    return differ


@pytest.mark.parametrize("name", CASES)
def test_a_run_cut_and_continued_in_another_process_equals_the_whole(tmp_path, continued, name):
    """A difference is the solver's own error only if a finer tolerance takes it away."""
    session = built(tmp_path, name)
    assert not [text for text in continued[name]["said"] if "saved" in text or "change-out" in text]
    if differences(session, continued[name]):
        session.run("ED;CONTROL;tolerance=3e-5")
        cut_and_save(session, name)
        differ = differences(session, cut_runs.continued(tmp_path / "CUT.toml"))
        assert not differ, str(differ)


def everything(component):
    """Every number, switch and word that can be reached from it, with no regard to what is saved."""
    found, seen, waiting = {}, set(), [("", component, ())]
    for name, thing, label in waiting:
        if isinstance(thing, float | int | str | None):
            found[name] = (thing, label)
        elif name and any((base.__name__, label[1]) in SCRATCH for base in label[0].__mro__):
            continue
        elif isinstance(thing, Stream):
            found[name] = ((thing.temperature, *thing.x), label)
        elif id(thing) in seen or (name and isinstance(thing, SHARED)):
            continue
        elif isinstance(thing, (*SEQUENCES, *VECTORS)):
            seen.add(id(thing))
            waiting += [(f"{name}.{n}", item, label) for n, item in enumerate(thing)]
        elif not callable(thing):
            seen.add(id(thing))
            for key in sorted(forms.attribute_names(thing)):
                if hasattr(thing, key) and (type(thing), key) != (Node, "paths"):
                    waiting.append((f"{name}.{key}", getattr(thing, key), (type(thing), key)))
    return found


class First(Extension):
    def begin(self, runner):
        self.values = {name: everything(one) for name, one in runner.simulation.components.items()}


def is_near(one, other):
    if isinstance(one, float | tuple) and type(one) is type(other):
        return one == pytest.approx(other, rel=5e-3, abs=1e-6, nan_ok=True)
    return one == other


def is_history(kind, key):
    return any(fnmatch(key, one) for base in kind.__mro__ for one in HISTORY.get(base.__name__, "").split())


@pytest.mark.parametrize("name", CASES)
def test_whatever_changes_in_a_run_is_restored_or_worked_out_again(tmp_path, name):
    """If this names an attribute, take it out of `worked_out` in run/states/forms.py."""
    session = built(tmp_path, name)
    case, (start, end), first = session.case, span(session), First()
    runner = Runner(case, [first, Faults(case)], record=[], leg=Leg())
    runner.halt = cut_time(session, name)
    runner.run().require()
    state = json.loads(json.dumps(runner.state()))
    assert state["hidden"] == {}
    again = Runner(case, [Faults(case)], record=[], leg=Leg(start, end, Origin(state)))
    again.halt = runner.halt
    again.run().require()
    assert again.remarks == []
    runner.simulation.start()
    left_out = {}
    saved_names = {name.rpartition(".")[2] for one in state["components"].values() for name in one["values"]}
    for owner, built_with in first.values.items():
        pair = [each.simulation.components[owner] for each in (runner, again)]
        for component in pair:
            component.report()
        original, restored = map(everything, pair)
        for key, (value, label) in original.items():
            found = restored.get(key, [value])[0]
            is_as_built = key in built_with and repr(found) == repr(built_with[key][0])
            if isinstance(value, bool) and label[1] in saved_names:
                continue  # it was restored, and has switched again with the round-off of a flow at rest
            if is_as_built and not is_near(found, value) and not is_history(*label):
                left_out[f"{label[0].__name__}.{label[1]}"] = (owner + key, value, found)
    assert not left_out, str(left_out)
