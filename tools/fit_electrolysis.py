"""Fits AFSPE's polarisation curve: python tools/fit_electrolysis.py DATA_FOLDER

The data are the three losses of a PEM cell in Electrochimica Acta (2016), doi
10.1016/j.electacta.2016.06.120. Each loss is fitted by itself, to four of the eight curves.
"""

import csv
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from casea_tui.physics.constants import ATMOSPHERE, FARADAY, GAS_CONSTANT

REFERENCE = 323.15  # K
FITTED = {("temperature", 10, 30), ("temperature", 10, 50), ("temperature", 10, 70), ("pressure", 1, 50)}
LEAST_DENSITY = 0.02  # A/cm2; below it the error of digitising dominates

Curve = tuple[str, int, int]  # series, bar, Celsius


def read_losses(data: Path) -> dict[Curve, dict[str, np.ndarray]]:
    """For each curve and loss, rows of A/cm2 and volts in order of current."""
    points: dict[Curve, dict[str, list[tuple[float, float]]]] = {}
    with (data / "pem_electrolysis_overpotentials.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            curve = row["series"], int(row["pressure_bar"]), int(row["temperature_C"])
            point = float(row["current_density_A_cm2"]), float(row["overpotential_V"])
            if point[0] >= LEAST_DENSITY:
                points.setdefault(curve, {}).setdefault(row["loss"], []).append(point)
    return {
        curve: {loss: np.array(sorted(rows)) for loss, rows in losses.items()}
        for curve, losses in points.items()
    }


def fit(data: Path) -> dict[str, float]:
    curves = read_losses(data)

    def columns(loss: str) -> np.ndarray:
        rows = [(j, v, c[1] * 1e5, c[2] + 273.15) for c in sorted(FITTED) for j, v in curves[c][loss]]
        return np.array(rows).T

    def arrhenius(kilojoules: float, temperature: np.ndarray) -> np.ndarray:
        return np.asarray(np.exp(1e3 * kilojoules / GAS_CONSTANT * (1 / REFERENCE - 1 / temperature)))

    def kinetic(x: np.ndarray) -> np.ndarray:
        j, volts, pressure, temperature = columns("kinetic")
        exchange = np.exp(x[0]) * arrhenius(x[1], temperature) * (pressure / ATMOSPHERE) ** x[2]
        slope = GAS_CONSTANT * temperature / (x[3] * FARADAY)
        return np.asarray(slope * np.arcsinh(j / (2 * exchange)) - volts)

    def ohmic(x: np.ndarray) -> np.ndarray:
        j, volts, _, temperature = columns("ohmic")
        return np.asarray(j * x[0] / arrhenius(x[1], temperature) - volts)

    exchange, activation, order, transfer = least_squares(kinetic, [-14, 50, 0.3, 0.9]).x
    resistance, conduction = least_squares(ohmic, [0.2, 10]).x

    def transport(x: np.ndarray) -> np.ndarray:
        j, volts, _, temperature = columns("mass_transport")
        return np.asarray(x[0] / arrhenius(conduction, temperature) * j**2 / (j**2 + x[1] ** 2) - volts)

    loss, density = least_squares(transport, [0.2, 1.5]).x
    return {
        "exchange_current_density, A/cm2": np.exp(exchange),
        "activation_energy, kJ/mol": activation,
        "pressure_order": order,
        "transfer_coefficient": transfer,
        "resistance, ohm cm2": resistance,
        "conduction_energy, kJ/mol": conduction,
        "transport_loss, V": loss,
        "transport_current_density, A/cm2": density,
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for name, value in fit(Path(sys.argv[1])).items():
        print(f"{name} = {value:.4g}")
