"""AFSPE beside a laboratory PEM cell. Alone: python tools/validation/electrolysis.py DATA_FOLDER"""

import csv
import math
import sys
import tempfile
from pathlib import Path

import numpy as np

from casea_tui import Session
from casea_tui.physics.constants import FARADAY, GAS_CONSTANT

# Series, bar and Celsius of the curves that tools/fit_electrolysis.py uses. The pressure series repeats
# the conditions of one of them at 10 bar, so that is no prediction and is left out.
FITTED = [("temperature", 10, 30), ("temperature", 10, 50), ("temperature", 10, 70), ("pressure", 1, 50)]
PREDICTED = [("temperature", 10, 40), ("temperature", 10, 60), ("pressure", 100, 50)]
LOSSES = ("kinetic", "ohmic", "mass_transport")
DENSITIES = (0.1, 0.2, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0)  # A/cm2
SHOWN = (0.2, 1.0, 3.0)

RIG = """
NEWCASE;CELL
SS;MAIN
LOCATE;SOURCE;FEED
LOCATE;AFSPE;CELL
LOCATE;SINK;OXYGEN
LOCATE;SINK;HYDROGEN
CONECT;FEED;CELL.water_in
CONECT;CELL.o2_out;OXYGEN
CONECT;CELL.h2_out;HYDROGEN
ED;FEED;mode=pressure;fluid=WATER
ED;CELL;cells=1;cell_area=1 cm2;heat_capacity=1e9 J/K
ED;CONTROL;end=1 s;step=1 s
"""


def reversible_voltage(bar: float, celsius: float) -> float:
    """The usual linear form with Nernst's term, for gases saturated by Antoine's law: not AFSPE's own."""
    dry = bar - 10.0 ** (5.19621 - 1730.63 / (233.426 + celsius))
    nernst = 1.5 * GAS_CONSTANT * (celsius + 273.15) / (2.0 * FARADAY) * math.log(dry)
    return 1.229 - 8.46e-4 * (celsius - 25.0) + nernst


def measured_voltage(rows: list[dict[str, str]], curve: tuple[str, int, int], density: float) -> float:
    """NaN beyond the end of the curve."""
    own = [
        row for row in rows if (row["series"], int(row["pressure_bar"]), int(row["temperature_C"])) == curve
    ]
    volts = reversible_voltage(*curve[1:])
    for loss in LOSSES:
        points = sorted(
            (float(row["current_density_A_cm2"]), float(row["overpotential_V"]))
            for row in own
            if row["loss"] == loss
        )
        densities, losses = np.array(points).T
        volts += float(np.interp(density, densities, losses, right=math.nan))
    return volts


def model_voltage(session: Session, bar: int, celsius: int, density: float) -> float:
    session.run(f"ED;CELL;pressure={bar} bar;initial_temperature={celsius} C;current={density} A\nSOLVE")
    return session.get("CELL.cell_voltage", "V")


def section(data: Path) -> str:
    with (data / "pem_electrolysis_overpotentials.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    lines = []
    worst = {"fitted": 0.0, "predicted": 0.0}
    with tempfile.TemporaryDirectory() as folder:
        session = Session(Path(folder))
        session.run(RIG)
        for curve in FITTED + PREDICTED:
            _, bar, celsius = curve
            role = "fitted" if curve in FITTED else "predicted"
            pairs = {
                j: (measured_voltage(rows, curve, j), model_voltage(session, bar, celsius, j))
                for j in DENSITIES
            }
            errors = [model / measured - 1.0 for measured, model in pairs.values()]
            error = 100.0 * max((one for one in errors if not math.isnan(one)), key=abs)
            worst[role] = max(worst[role], abs(error))
            shown = " | ".join(f"{pairs[j][0]:.3f} / {pairs[j][1]:.3f}" for j in SHOWN)
            lines.append(f"| {celsius} | {bar} | {role} | {shown} | {error:+.1f} % |")
    table = "\n".join(lines)
    return f"""## Electrolysis

AFSPE's cell voltage, with its default constants, against a laboratory PEM cell. The aim is 3 %.

**Fitted.** Eight constants, by `tools/fit_electrolysis.py`, to four curves: four for the electrodes, two for
the membrane and two for transport. **Predicted.** Two other temperatures, and ten times the highest pressure.

Volts are measured / model. The worst error is over {len(DENSITIES)} current densities from {DENSITIES[0]:g}
to {DENSITIES[-1]:g} A/cm², as far as each curve was measured.

| °C | bar | Curve | {" | ".join(f"{j:g} A/cm²" for j in SHOWN)} | Worst error |
|---|---|---|---|---|---|---|
{table}

The worst errors are {worst["fitted"]:.1f} % fitted and {worst["predicted"]:.1f} % predicted. The paper
gives three losses, digitised from its plots; the measured voltage is their sum and a handbook reversible
voltage. The cell is not flight hardware. The constants of SFWE, FCELL and EDC are estimates.

Data: Electrochimica Acta (2016), doi 10.1016/j.electacta.2016.06.120, as distributed with V-HAB (Daniel
Kaschubek, Claas Olthoff and Jonas Schnaitmann, Technical University of Munich).
"""


if __name__ == "__main__":
    print(section(Path(sys.argv[1])))
