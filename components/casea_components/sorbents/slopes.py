"""The slopes of temperature and of the pellets' pressures within each cell, from those of its neighbours.

Each has its own limiter. CO2 takes the sharpest, as its front is the one that users watch. Temperature takes
the mildest: with a steeper one, the heat and the water in silica gel set each other ringing.
"""

from mypy_extensions import i64

from casea_components.sorbents.cells import Cell, Gas
from casea_tui.physics.constants import STANDARD_TEMPERATURE


def find_slopes(cells: list[Cell], feed: Gas) -> None:
    """The cells are in the order of the flow. A difference is scaled to the length of the cell it serves."""
    rate = feed.capacity_rate()
    each = feed.pressure / max(feed.carrier + feed.co2 + feed.water, 1e-30)
    cell = cells[0]
    warmth = 2.0 * (cell.temperature.middle - STANDARD_TEMPERATURE - feed.heat / rate)
    co2 = 2.0 * (cell.co2.pressure - feed.co2 * each)
    water = 2.0 * (cell.water.pressure - feed.water * each)
    i: i64 = 1
    while i < len(cells):
        ahead = cells[i]
        own = 2.0 * cell.share / (cell.share + ahead.share)
        next_warmth = ahead.temperature.middle - cell.temperature.middle
        next_co2 = ahead.co2.pressure - cell.co2.pressure
        next_water = ahead.water.pressure - cell.water.pressure
        cell.slope = _least(warmth, own * next_warmth)
        cell.co2.slope = _least(0.5 * (co2 + own * next_co2), 2.0 * _least(co2, next_co2))
        cell.water.slope = _harmonic(water, own * next_water, max(own, 1.0))
        other = 2.0 - own
        cell, warmth, co2, water = ahead, other * next_warmth, other * next_co2, other * next_water
        i += 1
    cell.co2.slope = max(co2, -2.0 * cell.co2.pressure)
    cell.water.slope = max(water, -2.0 * cell.water.pressure)


def _least(behind: float, ahead: float) -> float:
    """The one nearer to zero, or zero at a peak."""
    if behind * ahead <= 0.0:
        return 0.0
    return behind if abs(behind) < abs(ahead) else ahead


def _harmonic(behind: float, ahead: float, stretch: float) -> float:
    """Van Leer's mean. `stretch` keeps a long cell's face from passing a shorter neighbour's value."""
    product = behind * ahead
    return 2.0 * product / (stretch * behind + ahead) if product > 0.0 else 0.0
