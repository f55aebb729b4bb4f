"""What a bed makes of its feed and its room, and what its pumps and its boiler draw."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from casea_components.sorbents.cells import Cell, Gas
from casea_components.sorbents.isotherms import SORBENTS
from support.benches import ATM, MOLAR_MASS, R, bench
from support.trials import live, read


def test_a_gass_capacity_rate_is_its_carriers_and_its_vapours():
    gas = Gas()
    gas.carrier_rate, gas.co2, gas.water = 5.0, 0.2, 0.3
    co2, water = (PropsSI("Cp0molar", "T", 320, "P", 1e3, name) for name in ("CO2", "Water"))
    assert gas.capacity_rate() == approx(5 + 0.2 * co2 + 0.3 * water, rel=0.02)


@pytest.mark.parametrize(("fed", "bed", "far"), [(500, 300, 500), (300, 600, 600), (340, 270, 340)])
def test_the_carriers_specific_heat_is_the_mean_up_to_the_further_end(tmp_path, fed, bed, far):
    model = bench(tmp_path, "molsiev", cells=1, initial_temperature=f"{bed} K")
    feed = live(model.edit("AIR", fluid="CH4", temperature=f"{fed} K").solve("0.01 s")).column.feed
    assert feed.carrier == approx(model.get("X.air_in.flow", "kg/s") / MOLAR_MASS["CH4"], rel=1e-3)
    cp = PropsSI("Cp0molar", "T", (far + 298.15) / 2, "P", 1e3, "Methane")
    assert feed.carrier_rate == approx(feed.carrier * cp, rel=0.015)


def test_water_that_never_leaves_displaces_co2_as_any_other_does():
    pressures = []
    for held, residual in ((3.0, 0.0), (1.0, 2.0), (1.0, 0.0)):
        cell = Cell(SORBENTS["5a"], 1.0, 0.2, held, 300.0)
        cell.residual_water = residual
        cell.foretell(0.0)
        pressures.append(cell.co2.pressure)
    assert pressures[0] == approx(pressures[1]) and pressures[0] > 1.1 * pressures[2]


def test_the_pump_lifts_both_vapours_from_the_beds_pressure(tmp_path):
    fields = {"initial_co2": 0.01, "initial_water": 0.2, "heater_power": 0, "air_save": 0, "cells": 1}
    pump = {"pumping_speed": "0.02 m3/s", "vacuum_pressure": "5 Pa", "pump_efficiency": 0.4}
    model = bench(tmp_path, "molsiev", mode="desorb", **fields, **pump).edit("AIR", flow=0).solve("0.1 s")
    co2, water = (
        model.get(f"X.co2_out.flow_{gas.lower()}", "kg/s") / MOLAR_MASS[gas] for gas in ("CO2", "H2O")
    )
    lifted = (co2 + water) * R * 298.15
    assert min(co2, water) > 0.02 * (co2 + water)
    assert model.get("X.electric_power", "W") == approx(
        lifted * math.log(ATM / (5 + lifted / 0.02)) / 0.4, rel=1e-3
    )


def test_a_swing_beds_pressure_and_its_pumps_work_follow_from_what_it_vents(tmp_path):
    fields = {"initial_co2": 0.03, "initial_water": 0.03, "cells": 1, "pump_efficiency": 0.4}
    model = bench(tmp_path, "swing", pumping_speed="0.05 m3/s", vacuum_pressure="5 Pa", **fields).solve("2 s")
    vented = live(model).twins.vented
    pressure, hot, cold = read(model, bed_pressure="Pa", adsorbing_temperature="K", venting_temperature="K")
    assert min(vented.co2, vented.water) > 0.01 * (vented.co2 + vented.water)
    assert pressure == approx(5 + (vented.co2 + vented.water) * R * 298.15 / 0.05)
    assert cold < hot and (hot + cold) / 2 == approx(model.get("X.temperature", "K"))
    assert cold == approx(297.04, abs=3)


@pytest.mark.parametrize(
    ("kind", "cells", "share"),
    [("molsiev", 4, 1), ("molsiev", 24, 1 / 9), ("sawd", 4, 0.1), ("swing", 4, 0.1)],
)
def test_more_than_eight_cells_and_the_amines_are_stepped_more_closely(tmp_path, kind, cells, share):
    assert live(bench(tmp_path, kind, cells=cells).solve("0 s")).column.bend_share == approx(share)
