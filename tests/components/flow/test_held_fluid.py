"""A PIPE that holds its fluid, and ACCUM, against closed forms, CoolProp and `ht`."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.friction import friction_factor
from ht.conv_internal import turbulent_Gnielinski
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import ncx2

from casea_tui.model.errors import CaseError
from casea_tui.physics.friction import nusselt_number
from support.models import Model

VOLUME = 20 * math.pi * 0.01**2
LINE = {"holds_fluid": "on", "length": "20 m", "diameter": "20 mm", "initial_temperature": "20 C"}
CP = 4182.0
DENSITY_FIT = 0.15  # kg/m³ by which a change of water's fitted density may differ from CoolProp's,
NARROW_FIT = 0.05  # and one over a few kelvins


def density(celsius, pressure=101325.0):
    return PropsSI("D", "T", celsius + 273.15, "P", pressure, "Water")


def once_through(folder, temperature="20 C", flow=0.05, fluid="WATER", **line):
    model = Model(folder).add("SOURCE", "S", fluid=fluid, flow=f"{flow} kg/s", temperature=temperature)
    model.add("PIPE", "L", **LINE | line).add("SINK", "K").line("S", "L", "K")
    model.run("RECORD;L.out.temperature")
    return model


def outlet(model):
    hours, celsius = model.series("L.out.temperature", "C")
    return 3600.0 * np.asarray(hours), np.asarray(celsius)


def test_a_front_arrives_whole_when_the_line_has_been_swept(tmp_path):
    seconds, celsius = outlet(once_through(tmp_path, "60 C").solve("130 s", "2 s"))
    arrival = VOLUME * density(60) / 0.05
    assert celsius[seconds < arrival] == approx(20, abs=0.01)
    assert celsius[seconds > arrival] == approx(60, abs=0.01)


@pytest.mark.parametrize("step", ["1 min", "30 min"])
@pytest.mark.parametrize(("wall", "lag"), [("0 J/K", 0.0), ("20 kJ/K", 20e3 / (0.05 * CP))])
def test_a_ramp_is_late_by_the_heat_that_fluid_and_wall_hold(tmp_path, step, wall, lag):
    model = once_through(tmp_path, heat_capacity=wall)
    model.add("TIMER", "T", target="S.temperature", profile="0 h:20 C, 1 h:40 C", interpolate="on")
    late = VOLUME * density(29) / 0.05 + lag
    expected = 20 + 20 * (1800 - late) / 3600
    assert model.solve("30 min", step).get("L.out.temperature", "C") == approx(expected, abs=0.03)


def test_make_up_is_delayed_too(tmp_path):
    model = once_through(tmp_path, flow=1e-4, fluid="CO2")
    model.edit("L", fluid="N2")
    arrival = VOLUME * PropsSI("D", "T", 293.15, "P", 101325, "CO2") / 1e-4
    assert model.solve(f"{0.98 * arrival} s").get("L.out.pp_co2", "kPa") == 0.0
    assert model.solve(f"{1.02 * arrival} s").get("L.out.pp_co2", "kPa") == approx(101.325, rel=1e-4)


def test_what_went_in_last_comes_back_first(tmp_path):
    model = Model(tmp_path).add("PIPE", "L", **LINE).add("VALVE", "V", cv=0.5)
    for name, warmth in (("A", "50 C"), ("B", "5 C")):
        model.add("SOURCE", name, mode="pressure", fluid="WATER", pressure="200 kPa", temperature=warmth)
    model.add("NODE", "N").line("A", "V", "L", "N").line("B", "N").run("RECORD;L.in.temperature")
    timing = {"start": "0 s", "duration": "61 s", "period": "1 h"}
    model.add("TIMER", "T", target="A.pressure", on_value="220 kPa", off_value="180 kPa", **timing)
    hours, celsius = map(np.asarray, model.solve("300 s", "5 s").series("L.in.temperature", "C"))
    swept = VOLUME * 998 / -model.get("V.flow", "kg/s")
    for start, stop, expected in ((62, 119, 50), (124, 119 + swept - 61, 20), (125 + swept, 300, 5)):
        found = celsius[(hours * 3600 > start) & (hours * 3600 < stop)]
        assert len(found) > 5
        assert found == approx(expected, abs=0.05)


def test_a_wall_spreads_a_front_as_in_schumann_s_solution(tmp_path):
    """His J function is the tail of a non-central chi-squared distribution."""
    model = once_through(tmp_path, "30 C", heat_capacity="15 kJ/K", g_wall="1000 W/K")
    seconds, celsius = outlet(model.solve("6 min", "15 s"))
    after = seconds - VOLUME * density(28) / 0.05
    share = ncx2.sf(2 * 1000 / (0.05 * CP), 2, 2 * 1000 * np.maximum(after, 1e-9) / 15e3)
    assert celsius == approx(20 + 10 * np.where(after > 0, share, 0), abs=0.15)


def test_the_film_is_gnielinski_s():
    expected = turbulent_Gnielinski(2e4, 7.0, friction_factor(2e4))
    assert nusselt_number(2e4, 7.0) == approx(expected, rel=1e-3)


@pytest.mark.parametrize("wall", ["0 J/K", "10 kJ/K"])
def test_it_loses_as_much_heat_as_one_that_holds_nothing_and_cools_when_it_stands(tmp_path, wall):
    model = once_through(
        tmp_path, "60 C", g_convection="40 W/K", ambient_temperature="10 C", heat_capacity=wall
    )
    steady = 10 + 50 * math.exp(-40 / (0.05 * CP))
    model.run("STEADY")
    assert model.get("L.out.temperature", "C") == approx(steady, abs=0.02)
    model.edit("CONTROL", end="1 min").run("SOLVE;from=STEADY")
    assert outlet(model)[1] == approx(steady, abs=0.03)
    assert model.get("L.heat_loss", "W") == approx(0.05 * CP * (60 - steady), rel=3e-3)
    model.edit("S", flow=0).edit("L", initial_temperature="30 C").solve("10 min", "10 min")
    capacity = VOLUME * density(24) * CP + model.get("L.heat_capacity", "J/K")
    assert model.get("L.temperature", "C") == approx(10 + 20 * math.exp(-40 * 600 / capacity), abs=0.05)


def trapped(folder, ambient, relief="50 MPa"):
    model = Model(folder).add("SOURCE", "S", mode="pressure", fluid="WATER", pressure="300 kPa")
    model.add("VALVE", "SHUT", position=0).add("VALVE", "R", mode="relief", set_pressure=relief, cv=0.1)
    model.add(
        "PIPE", "L", g_convection="20 W/K", ambient_temperature=ambient, initial_pressure="300 kPa", **LINE
    )
    return model.add("SINK", "K").line("S", "SHUT", "L", "R", "K")


def test_trapped_liquid_that_is_warmed_rises_in_pressure_until_it_lifts_a_relief_valve(tmp_path):
    model = trapped(tmp_path, "25 C").solve("5 h")
    shut_in = PropsSI("P", "T", 298.15, "D", density(20, 3e5), "Water")
    assert model.get("L.pressure", "Pa") == approx(shut_in, abs=2.2e9 * NARROW_FIT / 998)
    assert "shut in" in model.warnings
    model.run("STEADY")
    assert model.get("L.pressure", "Pa") == approx(shut_in, abs=2.2e9 * NARROW_FIT / 998)
    model.edit("R", set_pressure="1 MPa").edit("L", ambient_temperature="50 C").solve()
    assert model.get("L.pressure", "MPa") == approx(1.0, rel=1e-3)
    assert model.get("K.total", "kg") == approx(
        VOLUME * (density(20, 3e5) - density(50, 1e6)), abs=VOLUME * DENSITY_FIT
    )


@pytest.mark.parametrize(("first", "last"), [(10.5, 18), (20, 28), (45, 49), (90, 93)])
def test_trapped_water_that_earns_no_doubt_is_within_six_per_cent(tmp_path, first, last):
    model = trapped(tmp_path, f"{last} C").edit("L", initial_temperature=f"{first} C").solve("5 h", "5 h")
    exact = PropsSI("P", "T", last + 273.15, "D", density(first, 3e5), "Water")
    assert model.get("L.pressure", "Pa") - 3e5 == approx(exact - 3e5, rel=0.06)
    assert "rise in pressure" not in model.warnings


@pytest.mark.parametrize(
    ("fluid", "first", "last", "doubt"),
    [("WATER", 2, 6, "too high"), ("WATER", 20, 35, "10 to 20 %"), ("PGW", 20, 21, "rough figure")],
)
def test_a_rise_in_pressure_that_is_less_sure_says_so(tmp_path, fluid, first, last, doubt):
    model = trapped(tmp_path, f"{last} C").edit("L", initial_temperature=f"{first} C", fluid=fluid)
    assert doubt in model.solve("1 h", "1 h").warnings


@pytest.mark.parametrize(("held", "fed", "warns"), [("N2", "CO2", True), ("N2", "O2", False)])
def test_one_gas_displaces_another_at_its_own_temperature(tmp_path, held, fed, warns):
    model = once_through(tmp_path, flow=0.001, fluid=fed).edit("L", fluid=held).solve("10 s", "1 s")
    assert outlet(model)[1] == approx(20.0, abs=0.3)
    assert ("changes density so fast" in model.warnings) == warns


def test_trapped_liquid_that_cools_parts_and_fills_again(tmp_path):
    model = trapped(tmp_path, "10 C").solve("5 h")
    assert model.get("L.pressure", "Pa") == approx(PropsSI("P", "T", 283.15, "Q", 0, "Water"), rel=0.03)
    assert "no longer fills it" in model.warnings
    timing = {"start": "3 h", "duration": "9 h", "period": "24 h"}
    model.add("TIMER", "T", target="SHUT.position", on_value=1, off_value=0, **timing).solve()
    assert model.get("S.total", "kg") == approx(VOLUME * (density(10) - density(20)), rel=0.02)
    assert model.get("L.pressure", "kPa") == approx(300, rel=1e-3)


def test_a_line_of_gas_blows_down_along_its_isentrope(tmp_path):
    model = trapped(tmp_path, "20 C").edit("L", g_convection=0, fluid="N2", initial_pressure="500 kPa")
    model.edit("R", mode="throttle", cv=0.01).solve("100 s", "100 s")
    speed = math.sqrt(1.4 * 296.8 * 293.15) * (2 / 2.4) ** 3
    expected = 500 * (1 + 0.2 * 100 * speed * 0.01 * 1.6981e-5 / VOLUME) ** -7
    assert model.get("L.pressure", "kPa") == approx(expected, rel=0.01)


def loop(folder, bus, **accumulator):
    model = Model(folder).add("PUMP", "P", flow="0.1 kg/s").add("PIPE", "L", **LINE).add("NODE", "N")
    model.add("TBUS", "B", bus_temperature=bus, ua="1e5 W/K").line("P", "B", "L", "N", "P")
    charge = {"capacity": "0.5 L", "precharge": "200 kPa", "initial_temperature": "20 C"}
    return model.add("ACCUM", "A", **charge | accumulator).line("A", "N")


@pytest.mark.parametrize("exponent", [1.0, 1.4])
def test_an_accumulator_takes_up_the_expansion_of_its_loop(tmp_path, exponent):
    model = loop(tmp_path, "60 C", initial_mass="0.2 kg", polytropic_exponent=exponent)
    for command in ("SOLVE", "STEADY"):
        model.solve("10 min") if command == "SOLVE" else model.run(command)
        liquid = density(model.get("A.temperature", "C"))
        first = 2e5 * (1 - 0.2 / density(20) / 5e-4) ** -exponent

        def gained(pressure, first=first):
            return VOLUME * (density(20, first) - density(60, pressure))

        pressure = brentq(
            lambda p, rho=liquid: p * (1 - (0.2 + gained(p)) / rho / 5e-4) ** exponent - 2e5, 2e5, 2e6
        )
        assert model.get("A.mass", "kg") == approx(0.2 + gained(pressure), abs=VOLUME * DENSITY_FIT), command
        charged = 2e5 * (1 - model.get("A.mass", "kg") / liquid / 5e-4) ** -exponent
        assert model.get("A.pressure", "Pa") == approx(charged, rel=1e-3), command


def test_an_accumulator_that_is_too_small_says_so(tmp_path):
    model = loop(tmp_path, "80 C", initial_mass="0.4 kg", precharge="100 kPa").solve("5 min")
    assert "it is full" in model.warnings
    assert "shut in" in model.warnings
    with pytest.raises(CaseError, match=r"A .* runs (empty|full)"):
        model.run("STEADY")
    with pytest.raises(CaseError, match="with room for the gas"):
        model.edit("A", initial_mass="0.5 kg").solve()


def test_a_loop_that_shrinks_with_nothing_to_make_it_up_is_refused(tmp_path):
    model = loop(tmp_path, "5 C", initial_mass="5 g")
    with pytest.raises(CaseError, match="closed loop loses its pressure"):
        model.solve("5 min")
    with pytest.raises(CaseError, match=r"A .* runs empty"):
        model.run("STEADY")


def test_a_thermal_link_to_it_is_refused(tmp_path):
    model = (
        once_through(tmp_path).add("TNODE", "BOX").add("TLINK", "STRAP", a="BOX", b="L", conductance="1 W/K")
    )
    with pytest.raises(CaseError, match="TLINK cannot touch"):
        model.solve("1 min")


def test_gas_that_enters_a_line_of_liquid_is_warned_of(tmp_path):
    model = Model(tmp_path).add("SOURCE", "S", fluid="WATER", flow="0.05 kg/s").add("NODE", "N")
    model.add("SOURCE", "GAS", fluid="N2", flow=0).add("PIPE", "L", **LINE).add("SINK", "K")
    model.add("TIMER", "T", target="GAS.flow", on_value="0.5 g/s", start="1 s")
    model.line("S", "N", "L", "K").line("GAS", "N")
    assert "both liquid and gas" not in model.solve("0.9 s").warnings
    assert "both liquid and gas" in model.solve("3 s").warnings
