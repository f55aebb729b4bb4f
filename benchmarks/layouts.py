"""Command files for models of any size, in unlike shapes. Timers switch their loads every hour."""

import math

HOURS = 24


def _case(commands: list[str]) -> str:
    return "\n".join(["NEWCASE;BIG", *commands, f"ED;CONTROL;end={HOURS} h"])


def _timer(n: int, target: str, on: str, off: str) -> list[str]:
    return [
        f"LOCATE;TIMER;T{n}",
        f"ED;T{n};target={target};on_value={on};off_value={off};duration=1 h;period=2 h",
    ]


def _plate(n: int) -> list[str]:
    return [f"LOCATE;CP;C{n}", *_timer(n, f"C{n}.heat_load", f"{300 + n % 11} W", "100 W")]


def _pipe(n: int) -> list[str]:
    return [f"LOCATE;PIPE;P{n}", f"ED;P{n};length={2 + n % 7} m;diameter=8 mm"]


def ladder(size: int) -> str:
    """One coolant loop: parallel branches between two headers."""
    commands = ["LOCATE;PUMP;PU", "LOCATE;TBUS;BUS", "CONECT;BUS;PU;1 m;1 m"]
    branches = size // 5
    for n in range(branches):
        commands += [f"SS;S{n // 4}", f"LOCATE;NODE;A{n}", f"LOCATE;NODE;B{n}", *_pipe(n), *_plate(n)]
        commands += [f"CONECT;A{n};P{n}", f"CONECT;P{n};C{n}", f"CONECT;C{n};B{n}"]
        before, after = (f"A{n - 1}", f"B{n - 1}") if n else ("PU", "BUS")
        commands += [f"CONECT;{before};A{n};0.1 m;1 m", f"CONECT;B{n};{after};0.1 m;1 m"]
    return _case([*commands, f"ED;PU;flow={0.02 * branches} kg/s"])


def chain(size: int) -> str:
    """One long line of water from a source to a sink, warmed and cooled by turns."""
    commands = ["LOCATE;SOURCE;IN", "ED;IN;fluid=WATER;flow=0.02 kg/s", "LOCATE;SINK;OUT"]
    last = "IN"
    for n in range(size // 4):
        commands += [f"SS;S{n // 5}", f"LOCATE;PIPE;P{n}", *_plate(n), f"LOCATE;TBUS;B{n}"]
        commands += [f"CONECT;{last};P{n}", f"CONECT;P{n};C{n}", f"CONECT;C{n};B{n}"]
        last = f"B{n}"
    return _case([*commands, f"CONECT;{last};OUT"])


def loops(size: int) -> str:
    """Small coolant loops that have nothing to do with each other."""
    commands = []
    for n in range(size // 5):
        commands += [f"SS;S{n // 4}", f"LOCATE;PUMP;U{n}", f"ED;U{n};flow=0.02 kg/s", f"LOCATE;TBUS;B{n}"]
        commands += [*_pipe(n), *_plate(n)]
        commands += [f"CONECT;U{n};P{n}", f"CONECT;P{n};C{n}", f"CONECT;C{n};B{n}", f"CONECT;B{n};U{n}"]
    return _case(commands)


def mesh(size: int) -> str:
    """A square grid of water pipes with a demand at every node."""
    side = round(math.sqrt(size / 3))
    commands = []
    for n in range(side * side):
        commands += [f"SS;S{n // 7}", f"LOCATE;NODE;N{n}", f"LOCATE;SINK;K{n}", f"ED;K{n};mode=flow"]
        commands += [f"CONECT;N{n};K{n}", *_timer(n, f"K{n}.flow", f"{2 + n % 3} g/s", "1 g/s")]
        commands += [f"CONECT;N{n - 1};N{n};10 m;50 mm"] if n % side else []
        commands += [f"CONECT;N{n - side};N{n};10 m;50 mm"] if n >= side else []
    commands += ["LOCATE;SOURCE;MAIN", "ED;MAIN;mode=pressure;pressure=10 bar;fluid=WATER", "CONECT;MAIN;N0"]
    return _case(commands)


def cabins(size: int) -> str:
    """A row of cabins joined by hatches, each with a fan and a cooler."""
    commands = []
    for n in range(size // 5):
        commands += [f"SS;S{n}", f"LOCATE;CABIN;R{n}", f"LOCATE;PUMP;F{n}", f"ED;F{n};flow=0.1 kg/s"]
        commands += [f"LOCATE;TBUS;B{n}", f"ED;B{n};bus_temperature=18 C"]
        commands += _timer(n, f"R{n}.heat_load", f"{300 + n % 11} W", "100 W")
        commands += [f"CONECT;R{n};F{n}", f"CONECT;F{n};B{n}", f"CONECT;B{n};R{n}"]
        if n:
            commands += [f"LOCATE;HATCH;H{n}", f"CONECT;R{n - 1};H{n}.a", f"CONECT;H{n}.b;R{n}"]
    return _case(commands)


LAYOUTS = {layout.__name__: layout for layout in (ladder, chain, loops, mesh, cabins)}
