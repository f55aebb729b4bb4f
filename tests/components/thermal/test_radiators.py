"""A radiator under a sky, with a panel that holds heat, and at the ends of its range."""

import math

import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from support.benches import ROOM, bench, held_at
from support.invariants import assert_warns_between
from support.trials import live, read

SIGMA = 5.670374419e-8


def with_argon(folder, kind, flow, kelvin, **fields):
    model = bench(folder, kind, area="4 m2", emissivity=0.9, fin_efficiency=0.8, length=0, **fields)
    return model.edit("S", fluid="AR", flow=f"{flow} kg/s", temperature=f"{kelvin} K")


@pytest.mark.parametrize(
    ("facing", "two_sided", "lit"), [("sun", "off", 1), ("antisun", "on", 0.5), ("edge", "on", 0)]
)
def test_its_sink_is_where_it_would_emit_what_it_absorbs(tmp_path, facing, two_sided, lit):
    model = bench(tmp_path, "rad").add("ORBIT", "SKY", albedo=0, planet_flux="0 W/m2")
    model.edit("X", environment="SKY", facing=facing, two_sided=two_sided, absorptivity=0.3).solve("1 s")
    kelvin = max((lit * 0.3 * 1361 / (0.9 * SIGMA)) ** 0.25, 2.725)
    assert model.get("X.sink_temperature", "K") == approx(kelvin, rel=1e-3)
    assert_warns_between(model, "is not used", "X", "sink_amplitude", "0 K", "0.5 K")


def test_a_heavy_panel_radiates_and_trades_with_the_hull_and_the_room(tmp_path):
    ties = {
        "hull_conductance": "6 W/K",
        "g_convection": "2 W/K",
        "g_radiation": "3 W/K",
        "g_conduction": "4 W/K",
    }
    model = with_argon(tmp_path, "bmr", 0, 300, sink_temperature="200 K", **ties)
    model.edit("X", heat_capacity="1 MJ/K", initial_temperature="340 K").solve("1 s")
    radiated = 2.88 * SIGMA * (340**4 - 200**4)
    found = read(model, radiated="W", hull_heat="W", heat="W", frozen="")
    assert found == approx([radiated, 6 * (ROOM - 340), 0, 0], rel=1e-3)
    assert live(model).room_heat == approx(15 * (340 - ROOM), rel=1e-3)
    assert 1e6 * (340 - model.get("X.panel_temperature", "K")) == approx(
        radiated + 15 * (340 - ROOM), rel=1e-3
    )


def test_a_heavy_panel_warms_its_coolant_unwarned_unless_the_sky_warms_the_panel(tmp_path):
    model = with_argon(tmp_path, "rad", 0.01, 280, ua="8 W/K", **held_at(300))
    assert_warns_between(model, "takes in heat", "X", "sink_temperature", "299.99 K", "300.01 K")
    assert model.get("X.heat", "W") == approx(-20 * 5.203 * -math.expm1(-8 / 5.203), rel=1e-3)


def test_a_panel_holds_at_least_its_coolant_and_says_when_that_is_frozen(tmp_path):
    model = bench(
        tmp_path, "rad", coolant_mass="2 kg", heat_capacity="1.61 kJ/K", initial_temperature="250 K"
    )
    model.edit("S", flow=0, fluid="WATER").solve("1 ms")
    assert ("has frozen, at 0 C" in model.warnings, model.get("X.frozen", "")) == (True, 1)
    with pytest.raises(Exception, match="less than that of its coolant_mass"):
        model.edit("X", heat_capacity="1.59 kJ/K").solve()


@pytest.mark.parametrize(
    ("flow", "kelvin", "ua", "hull"),
    [
        (0.004, 420, 1e4, 0),
        (0.02, 190, 40, 5),
        (0.5, 420, 0.5, 5),
        (0.02, 250.3, 500, 0),
        (0.5, 200, 1e3, 0.5),
    ],
)
def test_the_length_that_its_outlet_needs_is_the_whole_panel(tmp_path, flow, kelvin, ua, hull):
    fields = {"ua": f"{ua} W/K", "sink_temperature": "250 K", "hull_conductance": f"{hull} W/K"}
    model = with_argon(tmp_path, "bmr", flow, kelvin, diameter="1 m", **fields).solve("1 s")
    rate = flow * 520.3

    def lost(panel):
        return 2.88 * SIGMA * (panel**4 - 250**4) + hull * (panel - ROOM)

    def along(coolant):
        return brentq(lambda t: ua * (coolant - t) - lost(t), 100, 600)

    heat, mean = read(model, heat="W", panel_temperature="K")
    ends = kelvin - heat / rate, kelvin
    if abs(lost(along(ends[0]))) > 0.01 * abs(lost(along(kelvin))):
        assert quad(lambda t: rate / lost(along(t)), *ends)[0] == approx(1, rel=2e-3)
        assert quad(lambda t: rate * along(t) / lost(along(t)), *ends)[0] == approx(mean, rel=2e-3)
    assert model.get("X.hull_heat", "W") == approx(hull * (ROOM - mean), rel=2e-3, abs=1e-9)


def test_an_orbit_is_taken_in_36_steps_or_more(tmp_path):
    model = bench(tmp_path, "rad", orbit_period="72 min")
    assert live(model.solve("1 s")).longest_step == math.inf
    assert live(model.edit("X", sink_amplitude="0.5 K").solve()).longest_step == approx(120)
