"""Each output of CHARCOAL and CATOX against a hand figure, and both sides of the limits that they watch."""

import math

import pytest
from pytest import approx

from support.benches import MOLAR_MASS, ROOM, R, enthalpy
from support.invariants import assert_warns_between, faulted, not_nought, stopped
from support.models import Model
from support.trials import live, read

ARGON = 0.005 * 2.5 * R / 0.03995  # W/K
OWN_COMPOUNDS = """
[[compound]]
name = "halon"
formula = "CF2ClBr"
light_off = 300
[[compound]]
name = "thiol"
formula = "CH4S"
light_off = 300
[[compound]]
name = "stubborn"
formula = "SF6"
"""


def bench(folder, kind, fluid="AIR", conc="", **fields):
    model = Model(folder).add(kind, "X", length=0, **fields).add("SINK", "K")
    model.add("SOURCE", "S", fluid=fluid, temperature="300 K", flow="0.005 kg/s")
    if conc:
        model.edit("LABELS", trace="on").edit("S", trace_conc=conc)
    return model.line("S", "X", "K")


def charcoal(folder, fluid="AIR", conc="", **fields):
    return bench(folder, "CHARCOAL", fluid, conc, **{"cells": 2, "charge": "0.8 kg"} | fields)


@pytest.mark.parametrize("health", [1, 0.5])
def test_a_fresh_bed_has_the_effectiveness_of_its_transfer_units(tmp_path, health):
    model = charcoal(tmp_path, "AIR:0.99999,R11:0.00001", "toluene:5 mg/m3, ammonia:3 mg/m3, methane:1 mg/m3")
    model = faulted(model, health) if health < 1 else model
    flow = model.solve("2 s").get("S.out.volume_flow", "m3/s")
    share = 1 - math.exp(-health * 0.01 * 0.8 / flow)
    found = [model.get(f"X.efficiency_{name}", "") for name in ("toluene", "ammonia", "freon_11", "methane")]
    assert found == approx([share, share, share, 0], rel=1e-3)
    assert model.get("X.out.conc_toluene") / model.get("X.in.conc_toluene") == approx(1 - share, rel=1e-3)
    toluene, ammonia, freon = (2 * share * rate for rate in (5e-6 * flow, 3e-6 * flow, 5e-8))
    assert read(model, held="kg", held_toluene="kg", pores_filled="", acid_spent="") == approx(
        [
            toluene + ammonia + freon,
            toluene,
            (toluene / 862 + freon / 1476) / (0.8 * 0.45e-3),
            ammonia / 17.031 / (0.8 * 0.1 * 0.7 / 97.994),
        ],
        rel=1e-3,
    )
    assert read(model, broken_through="", changes="", breakthrough_toluene="s") == [3, 0, 0]
    assert model.get("X.out.temperature", "K") == approx(300, abs=1e-3)


@pytest.mark.parametrize(("humidity", "wet"), [(0.5, 0.06), (0.7, 0.5), (0.9, 0.88)])
def test_water_fills_the_share_of_the_pores_that_the_help_gives(tmp_path, humidity, wet):
    dew_point = 1 / (1 / 300 - math.log(humidity) / 5290)
    model = charcoal(tmp_path, "AIR:0.99999,R11:0.00001").edit("S", dew_point=f"{dew_point} K").solve("1 s")
    pores = live(model).pores
    assert 1 - pores.room / (0.4 * 0.45e-3) == approx(wet, abs=0.005)
    assert (pores.depth, pores.acid) == approx((20e3 / (R * 300), 0.4 * 0.07 / 0.097994))


def test_a_bed_with_no_acid_passes_ammonia_and_one_at_rest_does_nothing(tmp_path):
    model = charcoal(tmp_path, "AIR:0.9999,NH3:0.0001", acid=0).solve("1 s")
    assert read(model, efficiency_ammonia="", acid_spent="", held="kg") == [0, 0, 0]
    assert not not_nought(stopped(model.edit("X", acid=0.1)))
    assert not model.warnings


@pytest.mark.parametrize("backwards", [False, True])
def test_the_cell_that_the_gas_meets_first_fills_first(tmp_path, backwards):
    model = Model(tmp_path).add("CHARCOAL", "X", cells=3, charge="1 kg").add("SINK", "K")
    model.add("SOURCE", "S", fluid="AIR:0.9999,NH3:0.0001", flow="0.005 kg/s").add("NODE", "A").add(
        "NODE", "B"
    )
    model.line("S", "A").line("B", "K").line(*("BXA" if backwards else "AXB"))
    left = math.exp(-0.01 / 3 / model.solve("1 s").get("S.out.volume_flow", "m3/s"))
    held = [amount.end / 5e-7 for amount in live(model).bulks["ammonia"].amounts]
    assert held[:: -1 if backwards else 1] == approx([(1 - left) * left**n for n in range(3)], rel=1e-3)


def test_breakthrough_is_the_age_at_which_a_twentieth_passes_whichever_bed_it_is(tmp_path):
    """One cell passes exp(−N (1 − spent)), as Bohart and Adams's bed does."""
    model = charcoal(tmp_path, "AIR:0.9999,NH3:0.0001", cells=1, charge="0.01 kg", transfer_rate=2)
    units = 0.02 / model.solve("150 s").get("S.out.volume_flow", "m3/s")
    age = 0.01 * 0.07 * 17.031 / 97.994 / (5e-7 * units) * math.log(math.expm1(units) / 19)
    assert model.get("X.breakthrough_ammonia", "s") == approx(age, rel=0.01)
    model.edit("X", change_interval="110 s").solve("225 s")
    assert read(model, changes="", broken_through="") == [2, 0]
    assert model.get("X.held", "kg") == approx(5 * 5e-7 * -math.expm1(-units), rel=0.01)
    assert model.solve("219 s").get("X.breakthrough_ammonia", "s") == approx(age, rel=0.01)


@pytest.mark.parametrize(
    ("kind", "words", "edit"),
    [
        ("CHARCOAL", "not to be trusted", ("S", "temperature", "274 K", "272 K")),
        ("CHARCOAL", "not to be trusted", ("S", "temperature", "372 K", "374 K")),
        (
            "CHARCOAL",
            "liquid reaches",
            ("S", "fluid", "AIR:0.9991,GLYCOL:0.0009", "AIR:0.9989,GLYCOL:0.0011"),
        ),
        ("CHARCOAL", "would warm", ("S", "fluid", "AIR:0.9977,NH3:0.0023", "AIR:0.9975,NH3:0.0025")),
        ("CATOX", "liquid reaches", ("S", "fluid", "AIR:0.991,GLYCOL:0.009", "AIR:0.989,GLYCOL:0.011")),
        ("CATOX", "too little oxygen", ("S", "fluid", "N2:1,H2:1e-4,O2:7.5e-4", "N2:1,H2:1e-4,O2:7.4e-4")),
    ],
)
def test_a_limit_lies_where_it_is_said_to(tmp_path, kind, words, edit):
    """The bed takes 85 % of the ammonia, and 95 % of the hydrogen needs 7.54 times its mass of oxygen."""
    model = charcoal(tmp_path) if kind == "CHARCOAL" else bench(tmp_path, kind)
    assert_warns_between(model, words, *edit)


@pytest.mark.parametrize(("kelvin", "health"), [(590, 1), (560, 1), (620, 0.5)])
def test_the_catalyst_burns_half_at_its_light_off_and_follows_arrhenius(tmp_path, kelvin, health):
    model = bench(tmp_path, "CATOX", "AIR:0.9999,CH4:0.0001", setpoint=f"{kelvin} K", efficiency=0.8)
    model = (faulted(model, health) if health < 1 else model).solve("2 s")
    share = health * 0.8 * (1 - 0.5 ** math.exp(100e3 / R * (1 / 590 - 1 / kelvin)))
    assert read(model, conversion_methane="", total_burnt="mg") == approx([share, share], rel=1e-3)
    assert read(model, conversion_freon_11="", total_acid="kg") == [0, 0]


@pytest.mark.parametrize(
    ("fuel", "moles"),
    [
        ("CO", {"O2": -0.5, "CO2": 1}),
        ("NH3", {"O2": -0.75, "H2O": 1.5, "N2": 0.5}),
        ("CH4", {"O2": -2, "H2O": 2, "CO2": 1}),
    ],
)
def test_each_fuel_burns_by_its_equation_and_spares_the_heater_its_heat(tmp_path, fuel, moles):
    model = bench(tmp_path, "CATOX", f"AR:0.9989,O2:0.001,{fuel}:0.0001", efficiency=1, setpoint="900 K")
    burnt = 5e-7 / MOLAR_MASS[fuel]
    model.solve("1 s")
    for name, count in moles.items():
        made = model.get(f"X.out.flow_{name}", "kg/s") - model.get(f"X.in.flow_{name}", "kg/s")
        assert made == approx(count * burnt * MOLAR_MASS[name], rel=1e-3)
    heat = burnt * (enthalpy(300, **{fuel: 1}) - enthalpy(300, **moles))
    assert read(model, reaction_heat="W", heat="W") == approx([heat, 0.15 * ARGON * 600 - heat], rel=3e-3)
    assert model.get("X.out.temperature", "K") == approx(300 + 0.15 * 600, abs=0.1)


def test_halogens_and_sulphur_leave_as_their_acids(tmp_path):
    (tmp_path / "own.toml").write_text(OWN_COMPOUNDS)
    model = bench(tmp_path, "CATOX", "N2:0.9995,O2:0.0005", "methane:1 mg/m3", efficiency=1)
    model.edit("LABELS", constituents="own.toml")
    model.edit("S", trace_conc="halon:3 mg/m3, thiol:1 mg/m3, stubborn:1 mg/m3").solve("2 s")
    each = 0.5 * 2e-6 * model.get("S.out.volume_flow", "m3/s")  # it has half of the oxygen that it needs
    acid = 3 * each * (2 * 20.006 + 36.458 + 80.912) / 165.36 + each * 64.06 / 48.107
    assert read(model, total_burnt="kg", total_acid="kg") == approx([4 * each, acid], rel=1e-3)
    assert read(model, conversion_halon="", conversion_stubborn="") == approx([0.5, 0])


def test_the_heater_covers_the_loss_to_the_room_and_closes_on_its_setpoint_in_a_minute(tmp_path):
    ties = {"g_convection": "0.2 W/K", "g_radiation": "0.3 W/K", "g_conduction": "0.4 W/K"}
    model = bench(tmp_path, "CATOX", "AR", setpoint="600 K", **ties).solve("1 s")
    assert model.get("X.electric_power", "W") == approx(0.15 * ARGON * 300 + 0.9 * (600 - ROOM), rel=1e-3)
    model.edit("X", heat_capacity="6 kJ/K", initial_temperature="500 K").solve("60 s")
    gap = 100 * math.exp(-60 * (100 + 0.9 + 0.15 * ARGON) / 6000)
    assert model.get("X.temperature", "K") == approx(600 - gap, abs=0.05)
    holding = 0.15 * ARGON * 300 + 0.9 * (600 - ROOM)
    assert model.get("X.heat", "W") == approx(holding + 100 * gap, rel=2e-3)
    assert not model.warnings  # it is still warming


def test_a_heater_that_is_limited_degraded_or_off(tmp_path):
    model = bench(tmp_path, "CATOX", "AR", setpoint="600 K", max_heat_rate="0.6 W")
    assert model.solve("1 s").get("X.temperature", "K") == approx(300 + 0.6 / (0.15 * ARGON), abs=1e-3)
    assert faulted(model, 0.5).solve().get("X.heat", "W") == approx(0.3)
    assert "at only" in model.warnings
    assert read(model.edit("X", on="off").solve(), heat="W", temperature="K") == approx([0, 300])
    assert not model.warnings
    needs = [f"{0.15 * ARGON * rise / 0.5} W" for rise in (276, 274)]
    assert_warns_between(model.edit("X", on="on"), "at only", "X", "max_heat_rate", *needs)
    assert not stopped(model).edit("X", g_convection="9 W/K").solve().warnings


def test_a_rich_gas_heats_the_catalyst_by_itself(tmp_path):
    model = bench(tmp_path, "CATOX", "AR:0.9987,O2:0.0012,H2:0.0001", efficiency=1, setpoint="500 K")
    kelvin = 300 + 5e-7 * 120e6 / (0.15 * ARGON * 1.004)  # the steam adds to the argon's cp
    assert_warns_between(
        model, "heats the catalyst", "X", "setpoint", f"{kelvin - 98} K", f"{kelvin - 102} K"
    )
    assert read(model, heat="W", temperature="K") == approx([0, kelvin], abs=0.5)
