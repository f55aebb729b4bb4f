"""Statistics of a series, taken as straight lines between its points so that uneven steps weigh rightly."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from casea_tui.model.errors import CaseError
from casea_tui.results.series import Array, Series

STATISTICS = ("min", "max", "mean", "integral")
SLACK = 1e-9  # of the span: a window's end may miss the run's by a rounding error


@dataclass(frozen=True)
class Summary:
    """All in SI. The deviation is the time-weighted standard deviation."""

    min: float
    time_of_min: float
    max: float
    time_of_max: float
    mean: float
    deviation: float
    integral: float
    first: float
    last: float


def window(series: Series, start: float | None = None, end: float | None = None) -> Series:
    """The part of a series from `start` to `end` (seconds), with both ends interpolated."""
    times, values, path = series.times, series.values, series.column.path
    if not np.isfinite(values).all():
        times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    if not len(times):
        raise CaseError(f"{path} has no recorded value.")
    if start is None and end is None:
        return Series(series.column, times, values)
    first, last = float(times[0]), float(times[-1])
    start, end = first if start is None else start, last if end is None else end
    slack = SLACK * (last - first)
    if not (first - slack <= start <= last + slack and first - slack <= end <= last + slack):
        raise CaseError(
            f"The window {start / 3600:g} h to {end / 3600:g} h is not within the record of {path}, "
            f"{first / 3600:g} h to {last / 3600:g} h."
        )
    if start > end:
        raise CaseError(f"The window starts at {start / 3600:g} h, after its end at {end / 3600:g} h.")
    inside = slice(np.searchsorted(times, start, "right"), np.searchsorted(times, end, "right"))
    at_start, at_end = np.interp([start, end], times, values)
    return Series(
        series.column,
        np.concatenate(([start], times[inside], [end])),
        np.concatenate(([at_start], values[inside], [at_end])),
    )


def summarise(series: Series, start: float | None = None, end: float | None = None) -> Summary:
    part = window(series, start, end)
    times, values = part.times, part.values
    span = float(times[-1] - times[0])
    integral = float(np.trapezoid(values, times))
    mean = integral / span if span else float(values.mean())
    a, b = values[:-1] - mean, values[1:] - mean
    variance = float(np.sum(np.diff(times) * (a * a + a * b + b * b))) / (3 * span) if span else 0.0
    low, high = int(values.argmin()), int(values.argmax())
    return Summary(
        min=float(values[low]),
        time_of_min=float(times[low]),
        max=float(values[high]),
        time_of_max=float(times[high]),
        mean=mean,
        deviation=math.sqrt(variance),
        integral=integral,
        first=float(values[0]),
        last=float(values[-1]),
    )


def statistic(name: str, series: Series, start: float | None = None, end: float | None = None) -> float:
    """One of STATISTICS, in SI. An integral is in the series' unit times seconds."""
    return float(getattr(summarise(series, start, end), name.lower()))


def within(times: Array, start: float | None, end: float | None) -> NDArray[np.bool_]:
    slack = SLACK * float(np.ptp(times)) if len(times) else 0.0
    return (times >= (-math.inf if start is None else start - slack)) & (
        times <= (math.inf if end is None else end + slack)
    )


def values_at(series: Series, times: Array) -> Array:
    """The series at other times; NaN outside its record."""
    if np.array_equal(series.times, times):
        return series.values
    if not len(series.times):
        return np.full(len(times), np.nan)
    slack = SLACK * (series.times[-1] - series.times[0])
    outside = (times < series.times[0] - slack) | (times > series.times[-1] + slack)
    return np.where(outside, np.nan, np.interp(times, series.times, series.values))


@dataclass(frozen=True)
class Comparison:
    """A run minus a reference, in SI, at those of the reference's points that the run covers."""

    points: int
    bias: float
    rms: float
    worst: float
    time_of_worst: float
    reference_mean: float


def compare(
    run: Series, reference: Series, start: float | None = None, end: float | None = None
) -> Comparison | None:
    """None when the two have no time in common."""
    errors = values_at(run, reference.times) - reference.values
    used = np.isfinite(errors) & within(reference.times, start, end)
    if not used.any():
        return None
    errors = errors[used]
    worst = int(np.abs(errors).argmax())
    return Comparison(
        points=len(errors),
        bias=float(errors.mean()),
        rms=math.sqrt(float(np.mean(errors**2))),
        worst=float(errors[worst]),
        time_of_worst=float(reference.times[used][worst]),
        reference_mean=float(reference.values[used].mean()),
    )
