"""The sorbents' isotherms beside Wang and LeVan's measurements.

Run alone, `python tools/validation/isotherms.py DATA_FOLDER` prints the section, with the best-fitting
constants for the displacement of CO2 by water.
"""

import csv
import math
import sys
from pathlib import Path
from statistics import median

from scipy.optimize import minimize_scalar

from casea_components.sorbents.isotherms import SORBENTS, Toth

Row = dict[str, str]


def _rows(file: Path) -> list[Row]:
    with file.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def _kelvin(row: Row) -> float:
    """The database keeps whole kelvin of what were whole degrees Celsius."""
    return float(row["temperature_K"]) + 0.15


def _pure_error(row: Row) -> float:
    sorbent = SORBENTS[row["sorbent"].lower()]
    isotherm = sorbent.co2 if row["gas"] == "CO2" else sorbent.water
    return isotherm.loading(1e3 * float(row["pressure_kPa"]), _kelvin(row)) / float(row["loading_mol_kg"]) - 1


def _mixture_errors(isotherm: Toth, crowding: float, rows: list[Row]) -> list[float]:
    """The constant only ever multiplies the water loading, so another value is tried by scaling that."""
    errors = []
    for row in rows:
        pressure = 1e3 * float(row["total_pressure_kPa"]) * float(row["y_CO2"])
        water = float(row["H2O_loading_mol_kg"]) * crowding / isotherm.crowding
        errors.append(isotherm.loading(pressure, _kelvin(row), water) / float(row["CO2_loading_mol_kg"]) - 1)
    return errors


def fit_crowding(isotherm: Toth, rows: list[Row]) -> float:
    def misfit(crowding: float) -> float:
        return sum(math.log1p(error) ** 2 for error in _mixture_errors(isotherm, crowding, rows))

    return float(minimize_scalar(misfit, bounds=(0.05, 3.0), method="bounded").x)


def _spread(errors: list[float]) -> str:
    sizes = [100 * abs(error) for error in errors]
    return f"{len(sizes)} | {median(sizes):.1f} % | {max(sizes):.0f} %"


def _pure_lines(rows: list[Row]) -> list[str]:
    lines = []
    for sorbent, gas in dict.fromkeys((row["sorbent"], row["gas"]) for row in rows):
        own = [row for row in rows if (row["sorbent"], row["gas"]) == (sorbent, gas)]
        span = f"{min(map(_kelvin, own)):.0f} to {max(map(_kelvin, own)):.0f}"
        lines.append(f"| {gas} on {sorbent} | {span} | {_spread([_pure_error(row) for row in own])} |")
    return [*lines, f"| All | | {_spread([_pure_error(row) for row in rows])} |"]


def _mixture_line(sorbent: str, every_row: list[Row]) -> str:
    isotherm = SORBENTS[sorbent.lower()].co2
    rows = [row for row in every_row if row["sorbent"] == sorbent]
    predicted = []
    for temperature in {_kelvin(row) for row in rows}:
        crowding = fit_crowding(isotherm, [row for row in rows if _kelvin(row) != temperature])
        predicted += _mixture_errors(isotherm, crowding, [row for row in rows if _kelvin(row) == temperature])
    return (
        f"| {sorbent} | {isotherm.crowding:.2f} | {fit_crowding(isotherm, rows):.2f} "
        f"| {_spread(_mixture_errors(isotherm, isotherm.crowding, rows))} "
        f"| {100 * median(map(abs, predicted)):.1f} % |"
    )


def section(data: Path) -> str:
    pure = "\n".join(_pure_lines(_rows(data / "isotherms_pure.csv")))
    mixed = _rows(data / "isotherms_co2_with_water.csv")
    return f"""## Sorbent isotherms

The equilibrium loadings that MOLSIEV, DEFLOW and DEHUM use, against measured ones. The aim is a median error
of 5 %.

**Pure gases.** The Toth constants are published ones, which were evidently fitted to these same points. So
this verifies the implementation, and is not a prediction.

| Pair | Temperatures K | Points | Median error | Worst |
|---|---|---|---|---|
{pure}

**CO2 on zeolite that holds water.** One constant for each zeolite, α in b / (1 + α q_water)³, is fitted to
these points. The last column predicts each temperature with α fitted to the other two.

| Zeolite | α used, kg/mol | Best α | Points | Median error | Worst | Median error, predicted |
|---|---|---|---|---|---|---|
{_mixture_line("5A", mixed)}
{_mixture_line("13X", mixed)}

Both miss the aim. A second constant (a free exponent, a loss of sites, or α varying with temperature) brought
neither zeolite's predicted error below 6.8 %, so none is used.

SAWD's amine has no measurements here.

Data: Y. Wang and M. D. LeVan, J. Chem. Eng. Data (2009), doi 10.1021/je800900a, and (2010), doi
10.1021/je100053g, from NIST's adsorption database (ISODB).
"""


if __name__ == "__main__":
    print(section(Path(sys.argv[1])))
