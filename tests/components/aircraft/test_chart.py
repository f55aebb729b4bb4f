"""A refrigerant's tables against CoolProp's own flash."""

from random import Random

import pytest
from pytest import approx

from casea_components.aircraft.refrigerant import Refrigerant
from casea_tui.engine.component import Component
from casea_tui.engine.step import Settings, Step
from casea_tui.physics.constituents import load_constituents
from support.models import Model


def refrigerant(name):
    return Refrigerant(name, Component("X", load_constituents(), Step(Settings())))


@pytest.mark.parametrize("name", ["R134a", "R410A", "Ammonia", "CarbonDioxide"])
def test_its_states_are_coolprops_up_to_the_ends_of_its_range(name):
    from CoolProp.CoolProp import PropsSI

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
