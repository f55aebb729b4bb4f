"""Least-squares curves through points, for FIT."""

import math
from dataclasses import dataclass

import numpy as np

from casea_tui.model.errors import CaseError
from casea_tui.results.series import Array

DEGREES = {"linear": 1, "quadratic": 2, "cubic": 3}
FORMS = (*DEGREES, "exponential", "power")
SPANS_PER_CONSTANT = np.geomspace(1e-3, 1e4, 71)  # where an exponential's constant is looked for


@dataclass(frozen=True)
class Fit:
    equation: str
    coefficients: dict[str, float]
    fitted: Array


def fit(form: str, x: Array, y: Array) -> Fit:
    needed = {"exponential": 3, "power": 2}.get(form) or DEGREES[form] + 1
    if (distinct := len(np.unique(x))) < needed:
        raise CaseError(f"The {form} fit needs {needed} different points or more, and there are {distinct}.")
    if form in DEGREES:
        return _polynomial(x, y, DEGREES[form])
    return _exponential(x, y) if form == "exponential" else _power(x, y)


def _polynomial(x: Array, y: Array, degree: int) -> Fit:
    polynomial = np.polynomial.Polynomial.fit(x, y, degree)
    values = [*map(float, polynomial.convert().coef), *[0.0] * degree]
    terms = ("a", "b*x", "c*x^2", "d*x^3")[: degree + 1]
    coefficients = {term[0]: value for term, value in zip(terms, values, strict=False)}
    return Fit("y = " + " + ".join(terms), coefficients, np.asarray(polynomial(x)))


def _exponential(x: Array, y: Array) -> Fit:
    """Linear in all but the constant, so only that is searched for, and no starting guess is needed."""
    from scipy.optimize import minimize_scalar

    start, span = float(x.min()), float(np.ptp(x))

    def line(rate: float) -> tuple[float, float, Array]:
        shape = np.exp(-rate * (x - start) / span)
        centred = shape - shape.mean()
        slope = float(centred @ (y - y.mean()) / (centred @ centred))
        return float(y.mean() - slope * shape.mean()), slope, y.mean() + slope * centred

    def misfit(rate: float) -> float:
        return float(np.sum((line(rate)[2] - y) ** 2))

    rates = np.concatenate((-SPANS_PER_CONSTANT[SPANS_PER_CONSTANT < 200][::-1], SPANS_PER_CONSTANT))
    best = int(np.argmin([misfit(rate) for rate in rates]))
    if best in (0, len(rates) - 1) or abs(rates[best]) == SPANS_PER_CONSTANT[0]:
        raise CaseError("These points settle no exponential's constant; try a linear fit, or another RANGE.")
    bounds = (rates[best - 1], rates[best + 1])
    rate = float(minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 1e-12}).x)
    final, change, fitted = line(rate)
    return Fit(
        "y = a + b*exp(-(x - x0)/tau)", {"a": final, "b": change, "tau": span / rate, "x0": start}, fitted
    )


def _power(x: Array, y: Array) -> Fit:
    if min(x.min(), y.min()) <= 0:
        raise CaseError("A power fit needs every x and y above zero; narrow the RANGE.")
    exponent, log_factor = np.polyfit(np.log(x), np.log(y), 1).tolist()
    if abs(log_factor) > 700:
        raise CaseError("These points settle no power law; try a linear fit.")
    fitted = np.exp(log_factor + exponent * np.log(x))
    return Fit("y = a*x^b", {"a": math.exp(log_factor), "b": exponent}, fitted)
