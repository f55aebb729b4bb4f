"""The daily budget of the example `station` beside a balance worked by hand.

Run alone, `python tools/validation/station.py` prints the section. It needs no measurements.
"""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from casea_tui import Session

FIRST_DAY, LAST_DAY = 20, 30  # by then the tanks have found their levels
CREW = 6
O2, CO2, H2, H2O = 31.999, 44.010, 2.016, 18.015  # kg/kmol


@dataclass(frozen=True)
class Line:
    title: str
    by_hand: float  # kg/day
    totals: tuple[str, ...]  # the run totals whose sum is the model's figure


def hand_balance() -> list[Line]:
    """From the crew's published rates and the example's inputs; docs/station.md explains each step."""
    breathed, exhaled, sweat = CREW * 0.895, CREW * 1.085, CREW * 2.946
    urine_water, urine_solids, faecal_water = CREW * 1.420, CREW * 0.061, CREW * 0.101
    metabolic_water = CREW * 0.365
    leaked = 4 * 0.02
    oxygen = breathed + 0.23 * leaked
    hydrogen = 2 * oxygen / O2  # kmol/day
    split = hydrogen * H2O
    o2_vapour = 0.044 * oxygen / O2 * H2O  # it leaves the stack saturated at 30 C
    fed = hydrogen / 3.5 * CO2
    reduced = 0.88 * hydrogen / 4  # kmol/day
    vented = hydrogen + hydrogen / 3.5 - 4 * reduced  # dry gas, which leaves saturated at 18 C
    made = 2 * reduced * H2O
    urine = urine_water + urine_solids
    flush = 0.2 * urine
    distillate = 0.85 * (urine_water + flush)
    drunk = sweat + urine_water + faecal_water - metabolic_water
    lost = split + faecal_water + (urine_water + flush - distillate) + 0.021 * vented * H2O
    return [
        Line("O2 breathed", breathed, ("CREW-A.total_o2", "CREW-B.total_o2")),
        Line("O2 made", oxygen, ("OGA.total_o2",)),
        Line("H2 made", hydrogen * H2, ("OGA.total_h2",)),
        Line("CO2 exhaled", exhaled, ("CREW-A.total_co2", "CREW-B.total_co2")),
        Line("CO2 removed", exhaled, ("SIEVE-A.total_co2", "SIEVE-B.total_co2")),
        Line("CO2 reduced", reduced * CO2, ("SABATIER.total_co2",)),
        Line("CO2 vented from the tank", exhaled - fed, ("CO2VENT.total",)),
        Line("Water drunk", drunk, ("CREW-A.total_water", "CREW-B.total_water")),
        Line("Flush water", flush, ("DOSER.total_flush",)),
        Line("Water split", split, ("OGA.total_water",)),
        Line("Condensate", sweat + o2_vapour, ("CHX1.total_condensate", "CHX2.total_condensate")),
        Line("Distillate", distillate, ("STILL.total_water",)),
        Line("Sabatier water", made, ("SABATIER.total_water",)),
        Line("Brine", 1.007 * urine + flush - distillate, ("BRINE.total",)),
        Line("Water resupplied", lost - made - metabolic_water, ("RESUPPLY.total",)),
    ]


def solve(session: Session) -> None:
    totals = ";".join(path for line in hand_balance() for path in line.totals)
    session.run(f"EXAMPLE;station\nRECORD;{totals};set=BUDGET\nED;CONTROL;end={LAST_DAY} day\nSOLVE")


def daily(session: Session, line: Line) -> float:
    """The model's mean in kg/day, from totals that are recorded hourly."""
    series = [session.series(path, "kg")[1] for path in line.totals]
    return float(sum(mass[24 * LAST_DAY] - mass[24 * FIRST_DAY] for mass in series)) / (LAST_DAY - FIRST_DAY)


def _row(line: Line, model: float) -> str:
    return f"| {line.title} | {line.by_hand:.2f} | {model:.2f} | {100 * (model / line.by_hand - 1):+.1f} % |"


def section(data: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        session = Session(Path(folder))
        solve(session)
        rows = "\n".join(_row(line, daily(session, line)) for line in hand_balance())
    return f"""## Station budget

The example `station`, as a mean from day {FIRST_DAY} to day {LAST_DAY}, beside the hand balance of
[station.md](station.md). Nothing is fitted to it. Both sides start from the same crew rates and hardware
settings, so this checks that the model and its controls add up. It is no test against flight data.

| kg/day | By hand | Model | Difference |
|---|---|---|---|
{rows}
"""


if __name__ == "__main__":
    print(section(Path()))
