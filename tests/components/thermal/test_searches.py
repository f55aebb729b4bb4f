"""The searches of the wet coil, the exchanger and the radiator: their roots, and the tries that they take."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm
from scipy.optimize import brentq

from casea_components.thermal.wet_coil import WetCoil
from casea_tui.physics.constituents import load_constituents
from casea_tui.physics.heat_transfer import COUNTERFLOW, CROSSFLOW, PARALLEL
from casea_tui.physics.stream import Stream
from support.benches import ATM, latent_heat, vapour_pressure
from support.effort import counting, uncompiled

TABLE = load_constituents()


def stream(fluid, flow, kelvin, pressure=ATM):
    made = Stream(TABLE)
    made.flow = flow
    made.set_composition(TABLE.fractions(fluid))
    made.set_tp(kelvin, pressure)
    return made


def two_cores(air_film, coolant_film, air_rate, coolant_rate, above, below, steepness):
    """Dry heat, wet heat and wet share, by shooting on the coolant's outlet. The dew point is at 0."""

    def carried(air, coolant, length, slope):
        ua = 1 / (1 / (slope * air_film) + 1 / coolant_film)
        rates = ua * np.array([[-1 / (slope * air_rate)], [-1 / coolant_rate]]) @ np.array([[1, -1]])
        return expm(length * rates) @ [air / slope, coolant]

    def march(leaving):
        def surface(length):
            return carried(above, leaving, length, 1) @ [air_film, coolant_film]

        dry = 0 if surface(0) <= 0 else 1 if surface(1) >= 0 else brentq(surface, 0, 1)
        air, coolant = carried(above, leaving, dry, 1)
        return carried(air, coolant, 1 - dry, steepness)[1], coolant, dry

    leaving = brentq(lambda t: march(t)[0] + below, -below, above, xtol=1e-10)
    _, meeting, dry = march(leaving)
    return coolant_rate * (leaving - meeting), coolant_rate * (meeting + below), 1 - dry


@pytest.mark.parametrize(
    ("films", "above", "below", "most"),
    [
        ((150.0, 900.0, 100.0, 900.0), 2.0, 9.0, 0),
        ((250.0, 500.0, 100.0, 300.0), 25.0, 9.0, 3),
        ((400.0, 700.0, 100.0, 70.0), 15.0, 6.0, 5),
        ((0.9, 2.0, 0.2, 0.5), 30.0, 15.0, 3),
        ((300.0, 300.0, 100.0, 300.0), 6.0, 9.0, 5),
    ],
)
def test_the_dry_and_wet_parts_meet_where_the_surface_is_at_the_dew_point(films, above, below, most):
    coil = uncompiled("casea_components.thermal.wet_coil").WetCoil()
    coil.set_films(*films)
    with counting() as calls:
        coil._exchange(above, below, 2.4)
    assert (coil.dry_heat, coil.wet_heat, coil.wet_share) == approx(two_cores(*films, above, below, 2.4))
    assert calls["log"] <= most
    with counting() as again:
        coil._exchange(above, below, 2.4)
    assert again["log"] == min(most, 1)


def humidity(kelvin, pressure=ATM):
    return 0.62443 / (pressure / vapour_pressure(kelvin) - 1)


@pytest.mark.parametrize(("kelvin", "dew", "pressure"), [(303.0, 290.0, ATM), (360.0, 325.0, 6e4)])
@pytest.mark.parametrize("air_film", [25.0, 140.0])
def test_on_a_wall_at_one_temperature_the_air_heads_straight_for_saturation(kelvin, dew, pressure, air_film):
    entering, wall = humidity(dew, pressure), 285.0
    air, coil = stream({"air": 1.0, "h2o": entering}, 0.1 * (1 + entering), kelvin, pressure), WetCoil()
    rate = air.flow * air.cp()
    coil.set_films(air_film, 1e9, rate, 1e9)
    coil.solve(air, air.flow, wall)
    contact = -math.expm1(-air_film / rate)
    leaving = entering - contact * (entering - humidity(wall, pressure))
    if leaving < humidity(kelvin - contact * (kelvin - wall), pressure):
        assert coil.condensing == approx(0.1 * (entering - leaving), rel=1e-3)
    heat = contact * rate * (kelvin - wall) + 0.1 * (entering - leaving) * latent_heat(wall)
    assert (coil.heat, coil.latent_heat) == approx((heat, latent_heat(wall)), rel=1e-3)
    assert (coil.coldest, coil.wet_share) == approx((wall, 1), abs=1e-3)


def test_a_dry_coils_coldest_surface_divides_the_films_and_a_vast_one_does_not_overflow():
    air, coil = stream({"ar": 1.0}, 0.2, 300.0), WetCoil()
    coil.set_films(200.0, 600.0, 100.0, 100.0)
    coil.solve(air, 0.2, 280.0)
    assert (coil.heat, coil.coldest, coil.condensing) == approx((1200, 282, 0))  # NTU / (1 + NTU) is 0.6
    for coolant_rate in (1.0, 1e4):
        coil.set_films(1e9, 1e9, 100.0, coolant_rate)
        coil.solve(stream({"air": 1.0, "h2o": 0.02}, 0.1, 300.0), 0.1, 280.0)
        most = 2000 + 0.098 * (0.02 - humidity(280)) * latent_heat(280)
        assert coil.heat == approx(min(20 * coolant_rate, most), rel=5e-3)


STEAM, AMMONIA = ({"h2o": 1.0}, 0.01, 380.0, 2e4), ({"nh3": 1.0}, 0.015, 250.0, 4e5)
WATER, HUMID = ({"h2o": 1.0}, 0.05, 280.0), ({"air": 1.0, "h2o": 0.03}, 0.1, 350.0)


@pytest.mark.parametrize(
    ("hot", "cold", "arrangement", "most"),
    [
        (STEAM, AMMONIA, COUNTERFLOW, 34),
        (STEAM, AMMONIA, PARALLEL, 37),
        (STEAM, WATER, COUNTERFLOW, 31),
        (HUMID, WATER, COUNTERFLOW, 36),
        (HUMID, AMMONIA, PARALLEL, 36),
    ],
)
def test_an_exchangers_heat_needs_just_its_conductance_along_the_two_lines(hot, cold, arrangement, most):
    exchange = uncompiled("casea_components.thermal.zones").Exchange()
    exchange.trace(stream(*hot), stream(*cold))
    giver, taker = (
        (list(line.heat)[: line.last + 1], list(line.temperature)[: line.last + 1])
        for line in (exchange.hot, exchange.cold)
    )
    with counting() as calls:
        heats = {ua: exchange.heat(ua, arrangement) for ua in (0.5, 30.0, 120.0, 400.0, 3000.0, 1e5)}
    for ua in (0.5, 30.0, 120.0):
        passed = np.linspace(0, heats[ua], 4001)
        left = exchange.hot.total - (passed if arrangement == PARALLEL else passed[::-1])
        assert np.trapezoid(1 / (np.interp(left, *giver) - np.interp(passed, *taker)), passed) == approx(
            ua, 1e-5
        )
    assert list(heats.values()) == sorted(heats.values())
    assert 0 < calls["_needed"] <= most


def test_an_endless_parallel_core_levels_its_streams_and_a_crossed_one_lies_between():
    exchange = uncompiled("casea_components.thermal.zones").Exchange()
    exchange.trace(stream(*HUMID), stream(*WATER))
    heat = exchange.heat(1e6, PARALLEL)
    assert exchange.hot.temperature_at(exchange.hot.total - heat) == approx(
        exchange.cold.temperature_at(heat)
    )
    for ua in (0.5, 300.0):
        assert exchange.heat(ua, PARALLEL) < exchange.heat(ua, CROSSFLOW) < exchange.heat(ua, COUNTERFLOW)


@pytest.mark.parametrize(
    ("conductance", "kelvin", "most"), [(0.0, 300.0, 1), (0.5, 180.0, 5), (400.0, 250.0, 3)]
)
def test_a_panels_balance_is_found_in_a_few_of_newtons_steps(conductance, kelvin, most):
    class Counted(float):
        uses = 0

        def __mul__(self, other):
            Counted.uses += 1
            return float(self) * other

    found = uncompiled("casea_components.thermal.radiator").balance_temperature(
        Counted(1e-7), conductance, 1e-7 * kelvin**4 + conductance * kelvin
    )
    assert found == approx(kelvin, rel=1e-12)
    assert 0 < Counted.uses <= most
