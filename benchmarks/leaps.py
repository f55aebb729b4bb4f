"""A long run with leaps against the same in full: the time that each takes, and how far they differ.

python benchmarks/leaps.py [days] [station] [faults] [greenhouse] [control]

`faults` is the station with three failures. `greenhouse` runs for at most 60 days, as its stores allow.
`control`, which runs only if named, has no leaps: it sets the station in full against the same with a
tolerance 1 % wider, and so shows how far the model itself decides each figure.
Run it on an installed wheel. The status is 1 if a result is further off than 1 %, or an event than a day.
"""

import argparse
import sys
import tempfile
import time

import numpy as np

from casea_tui import Session
from casea_tui.commands.frontend import Frontend
from casea_tui.results.series import Array
from casea_tui.run.extension import Extension, Running
from casea_tui.run.runner import Outcome, Runner
from casea_tui.run.states.legs import Leg
from casea_tui.studies.faults.injection import Faults

DAY = 86400.0
SHARE = 0.01
LEAST_VALUE = 1e-9  # in SI: a smaller one is not judged against itself
CASES = ("station", "faults", "greenhouse", "control")
WIDER = "ED;CONTROL;tolerance=0.00101"  # the default is 0.001
KELVINS = 100.0  # a temperature is judged against this, and not against its distance from absolute zero
FAILURES = """FAULT;OGA;off;at={0:.3f} day;for=2 day
FAULT;BLOWER;off;at={1:.3f} day;for=10 h
FAULT;STILL;degraded;health=0.8;at={2:.3f} day;for={3:.3f} day"""


class Silent(Frontend):
    def message(self, text: str, level: str) -> None:
        pass


class Switches(Extension):
    """The steps in which each guard tripped."""

    def __init__(self) -> None:
        self.times: dict[str, list[float]] = {}
        self._last: dict[int, int] = {}

    def after_step(self, runner: Running) -> None:
        march = runner.simulation.march
        for place, guard in enumerate(march.guards):
            if self._last.setdefault(place, guard.free_at) != guard.free_at:
                self._last[place] = guard.free_at
                self.times.setdefault(f"{march.guard_owners[place].name} ({place})", []).append(runner.time)


def solved(session: Session, leap: float) -> tuple[Outcome, Switches, float]:
    case, switches, began = session.require_case(), Switches(), time.process_time()
    extensions = [Faults(case), switches]
    outcome = Runner(case, extensions, file=case.file(".PLT"), leg=Leg(leap=leap), keeps_states=True).run()
    outcome.require()
    return outcome, switches, time.process_time() - began


def by_day(outcome: Outcome, days: int) -> dict[str, tuple[Array, float]]:
    """Each recorded path with a row for each day, and the size that it is judged against."""
    assert outcome.run is not None
    found = {}
    for column in outcome.run.columns:
        values = np.nan_to_num(outcome.run.series(column.path).values[1:]).reshape(days, -1)
        size = KELVINS if column.quantity == "temperature" else max(np.abs(values).max(), LEAST_VALUE)
        found[column.path] = values, size
    return found


def consumables(outcome: Outcome) -> dict[str, tuple[float, float]]:
    """What each component took in from outside, lost, and has drawn from its stock, in kg."""
    found = {}
    for name, part in outcome.require().simulation.components.items():
        account = part.account
        found[f"{name} supplied"], found[f"{name} lost"] = account.supplied.total(), account.lost.total()
        found[f"{name} drawn"] = account.initial.total() - part.stored().total()
    held = {
        f"{name} drawn": part.stored().total()
        for name, part in outcome.require().simulation.components.items()
    }
    return {name: (value, max(abs(value), 0.1 * held.get(name, 0.0), 1.0)) for name, value in found.items()}


def report(what: str, misses: dict[str, float], allowed: float, unit: str) -> bool:
    ranked = sorted(misses.items(), key=lambda item: -item[1])
    scale, beyond = 100.0 if unit == "%" else 1.0, sum(miss > allowed for _, miss in ranked)
    worst = ", ".join(f"{name} {scale * miss:.2g} {unit}" for name, miss in ranked[:3]) or "none"
    print(f"  {what}: {beyond} of {len(ranked)} too far; worst {worst}")
    return not beyond


def shifts_of(times: list[float], others: list[float], days: int) -> Array:
    """Days by which each is late. One that only one run has is taken to come at the end of the other."""
    count = max(len(times), len(others))
    first, second = (np.array(one + [days * DAY] * (count - len(one))) for one in (times, others))
    return (second - first) / DAY


def compare(name: str, days: int) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        session = Session(folder, Silent())
        session.run(f"EXAMPLE;{name if name == 'greenhouse' else 'station'}\nED;CONTROL;end={days} day")
        if name == "faults":
            session.run(FAILURES.format(*(share * days + 0.3 for share in (0.23, 0.47, 0.61, 0.1))))
        leapt, leapt_switches, quick = solved(session, 0.0 if name == "control" else float("inf"))
        rows, leaps = by_day(leapt, days), leapt.require().leaps
        how = "with leaps" if leaps else "as it is"
        print(f"{name}, {days} days, {how}: {quick:.1f} s. {leaps.text() if leaps else ''}", flush=True)
        if name == "control":
            session.run(WIDER)
        full, switches, slow = solved(session, 0.0)
        true_rows = by_day(full, days)
    print(f"  In full: {slow:.1f} s; ratio {slow / quick:.2f}")
    slow_events = {one: times for one, times in switches.times.items() if len(times) < days / 2}
    slow_events |= {one: [] for one in leapt_switches.times if one not in switches.times}
    late, apart = {}, {}
    for one, times in slow_events.items():
        shifts = shifts_of(times, leapt_switches.times.get(one, []), days)
        late[one], apart[one] = np.abs(shifts).max(), np.abs(np.diff(shifts, prepend=0.0)).max()
    # An event that is hours late moves what it does into the next day, so its days are judged by its time.
    is_quiet = np.ones(days, dtype=bool)
    for one, times in slow_events.items():
        for first, second in zip(times, leapt_switches.times.get(one, []), strict=False):
            if first != second:
                is_quiet[int(min(first, second) / DAY - 1e-9) : int(max(first, second) / DAY) + 1] = False
    means, extremes = {}, {}
    for path, (true, size) in true_rows.items():
        found = rows[path][0]
        means[path] = np.abs(found.mean(axis=1) - true.mean(axis=1))[is_quiet].max(initial=0.0) / size
        extremes[path] = max(abs(found.max() - true.max()), abs(found.min() - true.min())) / size
    used = consumables(leapt)
    amounts = {one: abs(used[one][0] - true) / size for one, (true, size) in consumables(full).items()}
    results = [
        report(f"Daily means, on the {is_quiet.sum()} days with no shifted event", means, SHARE, "%"),
        report("Extremes of the run", extremes, SHARE, "%"),
        report("Consumables", amounts, SHARE, "%"),
        report(f"{sum(map(len, slow_events.values()))} slow events, by switch", late, 1.0, "days"),
    ]
    report("The same, each from the one before", apart, 1.0, "days")
    for which, outcome in ((how, leapt), ("in full", full)):
        ledger = outcome.require().ledger()
        print(f"  Closure {which}: mass {ledger.mass_closure:.0e}, elements {ledger.element_closure:.0e}, "
              f"energy {ledger.energy_closure:.0e}")  # fmt: skip
    return all(results) and not leapt.require().ledger().faults


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("words", nargs="*", help=f"a number of days, and any of {', '.join(CASES)}")
    words = parser.parse_args().words
    if unknown := [word for word in words if word not in CASES and not (word.isdecimal() and int(word))]:
        parser.error(f"{unknown[0]} is neither a number of days nor one of {', '.join(CASES)}")
    length = next((int(word) for word in words if word not in CASES), 1000)
    names = [word for word in words if word in CASES] or CASES[:-1]
    sys.exit(not all([compare(one, min(length, 60) if one == "greenhouse" else length) for one in names]))  # noqa: C419
