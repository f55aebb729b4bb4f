"""A refrigerant's tables against CoolProp's own flash."""

import math
from random import Random

import pytest
from CoolProp import CoolProp
from CoolProp.CoolProp import PropsSI
from pytest import approx

from casea_components.aircraft.chart import Chart, Stencil
from casea_components.aircraft.refrigerant import Refrigerant
from casea_tui.engine.component import Component
from casea_tui.engine.step import Settings, Step
from casea_tui.physics.constituents import load_constituents
from support.effort import counting, uncompiled
from support.models import Model


def refrigerant(name):
    return Refrigerant(name, Component("X", load_constituents(), Step(Settings())))


@pytest.mark.parametrize("name", ["R134a", "R410A", "Ammonia", "CarbonDioxide"])
def test_its_states_are_coolprops_up_to_the_ends_of_its_range(name):
    fluid, random = refrigerant(name), Random(1)
    for share in (0.0, 1.0, *(random.random() for _ in range(8))):
        dew_point = fluid.coldest + share * (fluid.warmest - fluid.coldest)
        pressure = fluid.dew_pressure(dew_point)
        assert pressure == approx(PropsSI("P", "T", dew_point, "Q", 1, name), rel=1e-6)
        for enthalpy in (
            fluid.beyond_saturation(pressure, 80.0 * random.random() ** 2, True),
            fluid.beyond_saturation(pressure, 1.0 + 20.0 * share, False),
            fluid.saturated(pressure, random.random()),
        ):
            fluid.at(enthalpy, pressure)
            state = "P", pressure, "H", enthalpy - fluid.offset, name
            assert fluid.temperature == approx(PropsSI("T", *state), abs=1e-3)
            assert fluid.density == approx(PropsSI("D", *state), rel=1e-5)
            assert fluid.entropy == approx(PropsSI("S", *state), abs=0.01)
            assert fluid.isentropic(pressure) == approx(enthalpy, abs=0.1)


def test_a_compressor_that_heats_its_vapour_past_its_equation_of_state_says_so(tmp_path):
    model = Model(tmp_path, "vapour").edit("COMPRESSOR", efficiency=0.05).solve("1 min")
    assert "its properties are known to" in model.warnings


@pytest.mark.parametrize(("place", "first"), [(0.3, 0), (1.9, 0), (2.1, 1), (6.5, 5), (7.2, 6), (8.8, 6)])
def test_a_stencil_is_centred_within_its_table_and_exact_for_a_cubic(place, first):
    stencil = Stencil(10)
    stencil.move(place)
    entries = [(first + i) ** 3 - 2 * (first + i) ** 2 + 7 for i in range(4)]
    value, slope = (sum(by[i] * entries[i] for i in range(4)) for by in (stencil.weights, stencil.slopes))
    assert stencil.first == first
    assert (value, slope) == approx((place**3 - 2 * place**2 + 7, 3 * place**2 - 4 * place))


def chart(is_vapour, kind=Chart):
    state = CoolProp.AbstractState("HEOS", "R134a")
    return kind(CoolProp, state, is_vapour, 1e5, 3e6, 400.0 if is_vapour else 240.0)


@pytest.mark.parametrize(
    ("is_vapour", "end", "kelvin"), [(True, 400, 450), (True, 400, 400.2), (False, 240, 220)]
)
def test_beyond_its_end_a_chart_keeps_its_last_specific_heat(is_vapour, end, kelvin):
    phase = chart(is_vapour)
    phase.press(1e6)
    cp, h, s, density = (PropsSI(name, "T", end, "P", 1e6, "R134a") for name in "CHSD")
    h, s = h + cp * (kelvin - end), s + cp * math.log(kelvin / end)
    degrees = abs(kelvin - PropsSI("T", "P", 1e6, "Q", 1, "R134a"))
    for find, given in ((phase.find_degrees, degrees), (phase.find_enthalpy, h), (phase.find_entropy, s)):
        find(given)
        assert (phase.temperature, phase.enthalpy, phase.entropy, phase.density) == approx(
            (kelvin, h, s, density * end / kelvin if is_vapour else density), rel=1e-5
        )


@pytest.mark.parametrize(
    ("kelvin", "most"), [(245.0, 19), (300.0, 21), (312.0, 19), (313.0, 19), (399.0, 17)]
)
def test_a_state_is_found_to_round_off_in_a_few_of_newtons_moves(kelvin, most):
    phase = chart(kelvin > 312.5, uncompiled("casea_components.aircraft.chart").Chart)
    enthalpy, entropy = (PropsSI(name, "T", kelvin, "P", 1e6, "R134a") for name in "HS")
    with counting() as calls:
        phase.press_to_boil(PropsSI("T", "P", 1e6, "Q", 1, "R134a"))
        phase.find_enthalpy(enthalpy)
        assert (phase.pressure, phase.temperature) == approx((1e6, kelvin), rel=2e-7)
        assert phase.enthalpy == approx(enthalpy, rel=1e-13)
        phase.find_entropy(entropy)
        assert phase.entropy == approx(entropy, rel=1e-13)
    assert 0 < calls["move"] <= most


def test_a_chart_holds_a_pressure_or_a_boiling_point_to_its_range():
    phase = chart(True)
    for kelvin, pressure in ((200.0, 1e5), (373.0, 3e6)):
        phase.press_to_boil(kelvin)
        boils = PropsSI("T", "P", pressure, "Q", 1, "R134a")
        assert (phase.pressure, phase.boiling_point) == approx((pressure, boils), rel=1e-9)


def test_a_condenser_with_next_to_no_air_heats_that_to_the_refrigerants_temperature(tmp_path):
    model = Model(tmp_path, "vapour").edit("OUTSIDE", flow="0.0003 kg/s").solve("1 min")
    rise = model.get("CONDENSER.saturation_temperature", "K") - model.get("OUTSIDE.temperature", "K")
    assert 0.95 < model.get("CONDENSER.heat", "W") / (0.0003 * 1010 * rise) < 1.5
