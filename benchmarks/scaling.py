"""How time grows from 100 to 10,000 components, and memory from 100 to 1,000 days of `station`."""

import resource
import subprocess
import sys
import tempfile
import time
from itertools import pairwise

from casea_tui import Session
from casea_tui.results.solve import Runner

SIZES = (100, 1000, 10_000)
HOURS = 24
DAYS = (100, 1000)


def coolant_loop(size: int) -> str:
    """One connected loop: parallel branches between two headers, each with a load that a timer switches."""
    commands = ["NEWCASE;BIG", "LOCATE;PUMP;PU", "LOCATE;TBUS;BUS", "CONECT;BUS;PU;1 m;1 m"]
    branches = size // 5
    for n in range(branches):
        commands += [f"SS;S{n // 4}", f"LOCATE;NODE;A{n}", f"LOCATE;NODE;B{n}", f"LOCATE;PIPE;P{n}"]
        commands += [f"LOCATE;CP;C{n}", f"LOCATE;TIMER;T{n}", f"ED;P{n};length={2 + n % 7} m;diameter=8 mm"]
        commands += [f"ED;T{n};target=C{n}.heat_load;on_value={300 + n % 11} W;off_value=100 W;period=2 h"]
        commands += [f"CONECT;A{n};P{n}", f"CONECT;P{n};C{n}", f"CONECT;C{n};B{n}"]
        before, after = (f"A{n - 1}", f"B{n - 1}") if n else ("PU", "BUS")
        commands += [f"CONECT;{before};A{n};0.1 m;1 m", f"CONECT;B{n};{after};0.1 m;1 m"]
    return "\n".join([*commands, f"ED;PU;flow={0.02 * branches} kg/s", f"ED;CONTROL;end={HOURS} h"])


def stages(size: int) -> dict[str, float]:
    seconds = {}

    def timed(stage, work):
        began = time.process_time()
        result = work()
        seconds[stage] = time.process_time() - began
        return result

    with tempfile.TemporaryDirectory() as folder:
        session, text = Session(folder), coolant_loop(size)
        timed("build", lambda: session.run(text))
        session.run("SAVE")
        session = Session(folder)
        timed("load", lambda: session.run("LOADCASE;BIG"))
        timed("check", lambda: session.run("CHECK"))
        runner = Runner(session.require_case())
        timed("step", lambda: runner.run().require())
        assert not runner.simulation.ledger().faults
    return seconds


def times() -> None:
    stages(SIZES[0])  # imports and definitions are paid for once
    tries = [[stages(size) for _ in range(3 if size < SIZES[-1] else 1)] for size in SIZES]
    print(f"{'Seconds':8}{''.join(f'{size:10,}' for size in SIZES)}   Growth for each ten")
    for stage in tries[0][0]:
        best = [min(each[stage] for each in of_size) for of_size in tries]
        growth = ", ".join(f"{large / small:.1f}" for small, large in pairwise(best))
        print(f"{stage:8}{''.join(f'{seconds:10.3f}' for seconds in best)}   {growth}")


def mission(days: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        session = Session(folder)
        session.run(f"EXAMPLE;station\nED;CONTROL;end={days} day\nSOLVE")
        closures = [session.get(f"CASE.{name}_closure") for name in ("mass", "element", "energy")]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1024)
    print(f"{days:6}{time.process_time():9.1f}{peak:9.0f}{''.join(f'{one:10.0e}' for one in closures)}")


def memory() -> None:
    print(f"{'Days':>6}{'Seconds':>9}{'Peak MB':>9}{'Mass':>10}{'Elements':>10}{'Energy':>10}", flush=True)
    for days in DAYS:
        subprocess.run([sys.executable, __file__, str(days)], check=True)


if __name__ == "__main__":
    asked = sys.argv[1:] or ["times", "memory"]
    for word in asked:
        mission(int(word)) if word.isdecimal() else {"times": times, "memory": memory}[word]()
