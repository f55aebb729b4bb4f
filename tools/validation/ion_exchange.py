"""IONEXCH beside a test of the station's multifiltration bed.

Run alone, `python tools/validation/ion_exchange.py DATA_FOLDER` prints the section, with the fit.
"""

import csv
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit

from casea_tui import Session
from casea_tui.commands.frontend import Frontend, Level

FLOW = 0.798e-3  # L/s
MIXED_BED = 4.522  # kg, of which 40 % is the cation resin
CATION_LAYER = 0.375  # kg of that resin alone
SODIUM = 251 / 22.99  # meq/L in the feed
CHLORIDE = 216 / 35.45
CATIONS = SODIUM + 23.2 / 39.10 + 3.52 / 20.04
ANIONS = CHLORIDE + 65.1 / 87.1 + 42.5 / 59.04 + 38.4 / 61.02 + 25.1 / 48.03 + 717 / 334

RIG = """
NEWCASE;RESIN
SS;MAIN
LOCATE;SOURCE;FEED
LOCATE;IONEXCH;MIXED
LOCATE;IONEXCH;CATION
LOCATE;SINK;DRAIN
CONECT;FEED;MIXED
CONECT;MIXED;CATION
CONECT;CATION;DRAIN
ED;CONTROL;end=300 h;step=1 h
RECORD;MIXED.out.fraction_salt;CATION.out.fraction_salt
"""

Curve = tuple[np.ndarray, np.ndarray]  # litres fed, and the outlet's share of the feed's concentration


class _Quiet(Frontend):
    def message(self, text: str, level: Level) -> None:
        """The beds are meant to break through, so their warnings are no news."""


def measured(data: Path, layer: str, ion: str, feed: float) -> Curve:
    """Displacement lifts an ion above its feed, which counts as complete breakthrough."""
    with (data / "ion_exchange_breakthrough.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if (row["after_layer"], row["ion"]) == (layer, ion)]
    litres = np.array([float(row["bed_volumes_fed"]) * float(row["layer_volume_L"]) for row in rows])
    return litres, np.clip([float(row["effluent_meq_L"]) / feed for row in rows], 0.0, 1.0)


def _misfit(curve: Curve, feed: float, capacity: float, rate: float) -> np.ndarray:
    """Bohart and Adams's closed form, for mol/kg and m³/(mol s)."""
    units = rate * capacity * MIXED_BED / (1e-3 * FLOW)
    return np.asarray(expit(rate * feed * curve[0] / FLOW - np.log(np.expm1(units))) - curve[1])


def fit(sodium: Curve, chloride: Curve) -> tuple[float, float, float]:
    """The mixed bed's capacities for cations and for anions, and the rate constant."""
    cations, rate = least_squares(lambda x: _misfit(sodium, CATIONS, x[0], 1e-6 * x[1]), [1.0, 3.0]).x
    (anions,) = least_squares(lambda x: _misfit(chloride, ANIONS, x[0], 1e-6 * rate), [0.7]).x
    return float(cations), float(anions), 1e-6 * float(rate)


def modelled(session: Session, bed: str, feed: float) -> Curve:
    """The ions of one sign are fed as that many equivalents of salt."""
    salt = feed * 58.44e-6 / 0.997
    session.run(f"ED;FEED;fluid=WATER:{1.0 - salt},SALT:{salt};flow={0.997 * FLOW} kg/s\nSOLVE")
    hours, passing = session.series(f"{bed}.out.fraction_salt")
    return 3600.0 * FLOW * hours, passing / salt


def _litres_at(curve: Curve, share: float) -> float:
    litres, passing = curve
    last = int(np.argmax(passing >= share))
    return float(np.interp(share, passing[last - 1 : last + 1], litres[last - 1 : last + 1]))


def _line(title: str, role: str, test: Curve, model: Curve) -> str:
    cells = []
    for share in (0.1, 0.5):
        found, given = _litres_at(test, share), _litres_at(model, share)
        cells.append(f"{found:.0f} | {given:.0f} ({100.0 * (given / found - 1.0):+.0f} %)")
    return f"| {title} | {role} | {' | '.join(cells)} |"


def section(data: Path) -> str:
    sodium, chloride = (
        measured(data, "IRN150", "sodium", SODIUM),
        measured(data, "IRN150", "chloride", CHLORIDE),
    )
    later = measured(data, "IRN77", "sodium", SODIUM)
    cations, anions, rate = fit(sodium, chloride)
    with tempfile.TemporaryDirectory() as folder:
        session = Session(Path(folder), _Quiet())
        session.run(RIG)
        lines = [
            _line("Chloride after the mixed bed", "fitted", chloride, modelled(session, "MIXED", ANIONS))
        ]
        session.run(f"ED;MIXED;capacity={cations} mol/kg")
        session.run(f"ED;CATION;capacity={cations / 0.4} mol/kg;bed_mass={CATION_LAYER} kg")
        lines.append(
            _line("Sodium after the mixed bed", "fitted", sodium, modelled(session, "MIXED", CATIONS))
        )
        lines.append(
            _line("Sodium after the cation layer", "predicted", later, modelled(session, "CATION", CATIONS))
        )
    table = "\n".join(lines)
    return f"""## Ion exchange

IONEXCH against a test of the station's multifiltration bed: {1e3 * FLOW:g} mL/s of waste water through
{MIXED_BED:g} kg of IRN-150 mixed resin, then {CATION_LAYER:g} kg of IRN-77 cation resin.

**Fitted.** Three constants, to the mixed bed: {cations:.2f} eq/kg for cations, {anions:.2f} eq/kg for anions
and a rate constant of {rate:.2g} m³/(mol s). The last two are IONEXCH's defaults. **Predicted.** The second
layer, from the mixed bed's capacity for each kilogram of the same resin.

| Curve | | Litres to 10 %, measured | Model | Litres to 50 %, measured | Model |
|---|---|---|---|---|---|
{table}

The measured litres are interpolated between points up to about 100 L apart. The capacities are about half
of those listed for the resins, whose masses may be wet. All ions of one sign are one solute here, so the
model misses their order (potassium comes long after sodium) and the peaks of up to three times the feed
that displacement causes. The third layer, a weak-base resin, is not modelled.

Data: D. R. Hokanson, *Development of Ion Exchange Models for Water Treatment and Application to the
International Space Station Water Processor* (2004), as distributed with V-HAB (Daniel Kaschubek, Claas
Olthoff and Jonas Schnaitmann, Technical University of Munich).
"""


if __name__ == "__main__":
    print(section(Path(sys.argv[1])))
