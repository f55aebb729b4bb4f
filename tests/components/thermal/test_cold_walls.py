"""Which wall each type holds to be its coldest, when it warns of ice."""

import math
import re

import pytest
from pytest import approx

from support.models import Model

DAMP = {"fluid": "AIR", "flow": "0.01 kg/s", "temperature": "10 C", "dew_point": "9 C"}


def fed(folder, kind, inlet="X", outlet="X", source=DAMP, **fields):
    model = Model(folder).add("SOURCE", "S", **source).add(kind, "X", **fields).add("SINK", "K")
    model.run("UNITS;SI")
    return model.line("S", inlet).line(outlet, "K")


def wall(model):
    """°C, or None with no warning of ice."""
    found = re.search(r"on its wall, which is at (\S+) C", model.solve(end="0 h").warnings)
    return found and float(found[1])


@pytest.mark.parametrize(
    ("kind", "side", "fields"),
    [
        ("TBUS", "", {"ua": "0.01 W/K", "bus_temperature": "-20 C"}),
        ("CP", "", {"ua": "0.01 W/K", "heat_capacity": "5 kJ/K", "initial_temperature": "-20 C"}),
        ("CAP", "", {"ua": "0.01 W/K", "initial_temperature": "-20 C"}),
        ("RACK", "air", {"heat_capacity": "5 kJ/K", "initial_temperature": "-20 C"}),
        ("RACK", "coolant", {"heat_capacity": "5 kJ/K", "initial_temperature": "-20 C"}),
    ],
)
def test_a_body_ices_however_little_heat_it_takes(tmp_path, kind, side, fields):
    ports = (f"X.{side}_in", f"X.{side}_out") if side else ()
    assert wall(fed(tmp_path, kind, *ports, **fields)) == approx(-20, abs=0.1)


@pytest.mark.parametrize(("warm", "cold"), ["ab", "ba"])
@pytest.mark.parametrize(
    ("kind", "fields", "a_share"),
    [
        ("HX", {"ua": "4 W/K", "a_share": 0.6}, 0.6),
        ("HX", {"ua": "4 W/K", "a_share": 0.6, "arrangement": "parallel"}, 0.6),
        ("CNHX", {"a_ua": "6 W/K", "b_ua": "9 W/K", "gap_coefficient": "1e9 W/m2-K"}, 0.6),
    ],
)
def test_an_exchangers_wall_divides_the_gap_where_the_warm_stream_leaves(
    tmp_path, kind, fields, a_share, warm, cold
):
    model = fed(tmp_path, kind, f"X.{warm}_in", f"X.{warm}_out", **fields)
    model.add("SOURCE", "COLD", fluid="N2", flow="0.02 kg/s", temperature="-50 C").add("SINK", "L")
    told = wall(model.line("COLD", f"X.{cold}_in").line(f"X.{cold}_out", "L"))
    leaving = model.get(f"X.{warm}_out.temperature", "C")
    facing = model.get(f"X.{cold}_out.temperature", "C") if "arrangement" in fields else -50
    share = a_share if warm == "a" else 1 - a_share
    assert told == approx((1 - share) * leaving + share * facing, abs=0.06)


def test_a_radiators_wall_is_its_panel_where_the_coolant_leaves(tmp_path):
    water = {"fluid": "WATER", "flow": "0.5 kg/s", "temperature": "10 C"}
    panel = {
        "area": "10 m2",
        "sink_temperature": "150 K",
        "ua": "100 W/K",
        "emissivity": 0.9,
        "fin_efficiency": 1,
    }
    model = fed(tmp_path, "RAD", source=water, **panel)
    kelvin = wall(model) + 273.15
    film = 100 * (model.get("X.out.temperature", "K") - kelvin)
    assert film == approx(9 * 5.670374e-8 * (math.pow(kelvin, 4) - 150**4), rel=5e-3)
