"""Ice on a wall, while the stream along it is still above freezing."""

import math
import re

import pytest

from support.models import Model

WATER = {"fluid": "WATER", "flow": "0.5 kg/s", "temperature": "10 C"}


def past(folder, kind, source=WATER, **fields):
    model = Model(folder).add("SOURCE", "S", **source).add(kind, "X", **fields).add("SINK", "K")
    model.run("UNITS;SI")
    return model


def wall_told(model):
    """°C, or None with no warning of ice."""
    found = re.search(r"X: .* would freeze on its wall, which is at (\S+) C", model.solve(end="0 h").warnings)
    return found and float(found[1])


@pytest.mark.parametrize(
    ("source", "bus", "ices"),
    [
        (WATER, -5, True),
        (WATER, 0, False),
        (WATER | {"fluid": "GLYCOL"}, -20, False),  # half of it is glycol, and freezes at -36 C
        (WATER | {"fluid": "GLYCOL"}, -45, True),
        (WATER | {"fluid": "AIR", "dew_point": "-10 C"}, -15, True),
        (WATER | {"fluid": "AIR", "dew_point": "-10 C"}, -5, False),
        (WATER | {"fluid": "N2"}, -100, False),
    ],
)
def test_a_bus_below_the_freezing_or_the_frost_point(tmp_path, source, bus, ices):
    model = past(tmp_path, "TBUS", source, ua="20 W/K", bus_temperature=f"{bus} C").line("S", "X", "K")
    assert wall_told(model) == (pytest.approx(bus) if ices else None)
    assert model.get("X.out.temperature", "C") > 0


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("CP", {"heat_capacity": "5 kJ/K", "ua": "20 W/K"}),
        ("CAP", {"ua": "20 W/K"}),
        ("PIPE", {"holds_fluid": "on", "heat_capacity": "5 kJ/K", "g_wall": "1 W/K"}),
    ],
)
def test_a_body_that_starts_cold(tmp_path, kind, fields):
    source = WATER | {"fluid": "AIR", "dew_point": "5 C", "flow": "0.01 kg/s"}
    model = past(tmp_path, kind, source, initial_temperature="-20 C", **fields).line("S", "X", "K")
    assert wall_told(model) == pytest.approx(-20, abs=0.1)


@pytest.mark.parametrize("a_share", [0.1, 0.8])
def test_an_exchanger_by_where_its_resistance_lies(tmp_path, a_share):
    model = past(tmp_path, "HX", ua="100 W/K", a_share=a_share).line("S", "X.a_in").line("X.a_out", "K")
    model.add("SOURCE", "COLD", fluid="GLYCOL", flow="1 kg/s", temperature="-20 C").add("SINK", "K2")
    told = wall_told(model.line("COLD", "X.b_in").line("X.b_out", "K2"))
    leaving = 10 - 30 * (1 - math.exp(-100 / (0.5 * 4195)))
    wall = leaving - a_share * (leaving + 20)
    assert told == (pytest.approx(wall, abs=0.05) if wall < 0 else None)


@pytest.mark.parametrize(("ua", "ices"), [(100, True), (2000, False)])
def test_a_radiator_by_the_drop_across_its_film(tmp_path, ua, ices):
    """It radiates some 2 kW, which takes 20 K or 1 K from water at 9 C."""
    model = past(tmp_path, "RAD", area="10 m2", sink_temperature="150 K", ua=f"{ua} W/K").line("S", "X", "K")
    assert (wall_told(model) is not None) == ices
