"""A trace compound's entry: what its keys mean, what is taken for those left out, and what is refused."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from casea_tui.physics.compounds import Compound, load_compounds
from casea_tui.physics.constituents import N2, NH3, O2, load_constituents

TABLE = load_constituents()
BARE = {"name": "Some_Gas", "formula": "C2H6O"}
VOLATILE = BARE | {"vapour_pressure": 7870, "vaporisation_heat": 42300, "liquid_density": 785}


def test_what_is_left_out_is_harmless_and_passes_everything():
    one = Compound(BARE, TABLE)
    assert (one.name, one.title, one.aliases, one.bulk) == ("some_gas", "some gas", [], -1)
    assert (one.crew_rate, one.equipment_rate, one.henry_slope, one.liquid_density) == (0, 0, 0, 0)
    assert (one.vapour_pressure, one.vaporisation_heat, one.ionisation) == (0, 0, 1)
    assert one.smac == one.light_off == math.inf
    assert 0 < one.solubility(300.0) < 1e-14


def test_rates_and_limits_are_in_milligrams_and_days():
    one = Compound(BARE | {"smac_mg_m3": 0.26, "crew_mg_day": 8.64, "equipment_mg_kg_day": 0.0864}, TABLE)
    assert (one.smac * 1e6, one.crew_rate * 1e10, one.equipment_rate * 1e12) == approx((0.26, 1, 1))


@pytest.mark.parametrize(
    ("formula", "grams", "carbon"), [("C2H6O", 46.069, 0.5214), ("CO", 28.010, 0), ("NH3", 17.031, 0)]
)
def test_only_carbon_beside_hydrogen_is_organic(formula, grams, carbon):
    one = Compound(BARE | {"formula": formula}, TABLE)
    assert (1e3 * one.molar_mass, one.organic_carbon) == approx((grams, carbon), rel=1e-4)


@pytest.mark.parametrize(
    ("kelvin", "liquid"), [(285.0, 285.0), (330.0, 330.0), (250.0, 273.15), (500, 373.15)]
)
def test_henrys_law_follows_van_t_hoff_while_water_is_liquid(kelvin, liquid):
    entry = BARE | {"henry": 0.59, "henry_slope": 4200}
    in_a_litre = 0.59e-3 * math.exp(4200 / liquid - 4200 / 298.15)
    assert Compound(entry, TABLE).solubility(float(kelvin)) == approx(in_a_litre)
    ions = 10 ** (9.25 - 7)  # for each molecule, by Henderson and Hasselbalch
    assert Compound(entry | {"pka": 9.25}, TABLE).solubility(float(kelvin)) == approx(in_a_litre * (1 + ions))


@pytest.mark.parametrize("kelvin", [280.0, 298.15, 320.0])
def test_the_saturated_vapour_of_ethanol(kelvin):
    theirs = PropsSI("D", "T", kelvin, "Q", 1, "Ethanol")
    assert Compound(VOLATILE, TABLE).saturation(kelvin) == approx(theirs, rel=0.02)


@pytest.mark.parametrize(
    ("key", "taken", "refused"),
    [
        ("crew_mg_day", 0, -0.1),
        ("crew_mg_day", 1, True),
        ("henry", 1e9, math.inf),
        ("smac_mg_m3", 1, 0),
        ("henry_slope", 2e4, 2.1e4),
        ("pka", 20, 21),
        ("vaporisation_heat", 1e3, 900),
        ("vaporisation_heat", 3e5, 3.1e5),
        ("liquid_density", 50, 49),
        ("formula", "H0.1", "H0"),
        ("constituent", "o2", "nothing"),
    ],
)
def test_each_key_has_its_range(key, taken, refused):
    Compound(VOLATILE | {key: taken}, TABLE)
    with pytest.raises(ValueError, match=key):
        Compound(VOLATILE | {key: refused}, TABLE)


def test_a_compound_that_is_a_constituent_answers_to_both_names():
    extra = [BARE | {"constituent": "o2"}, {"name": "ammonia", "smac_mg_m3": 3}]
    found = load_compounds(TABLE, True, extra)
    mine, ammonia = (found.items[found.index(name)] for name in (" O2", "nh3"))
    assert (mine.name, mine.bulk, ammonia.bulk, ammonia.is_base) == ("some_gas", O2, NH3, True)
    assert ammonia.smac == approx(3e-6)
    assert mine in found.in_bulk and found.items[found.index("benzene")] not in found.in_bulk
    assert found.index("nothing") == -1
    assert found.index("benzene") < found.count <= found.index("freon_11")


def test_with_no_traces_only_the_constituents_are_known():
    found = load_compounds(TABLE, False, [BARE | {"constituent": "o2"}])
    assert (found.count, found.index("benzene"), found.items) == (0, -1, found.in_bulk)
    assert found.items[found.index("some_gas")].bulk == O2 != N2


def test_a_case_has_at_most_250_compounds():
    extra = [BARE | {"name": f"x{k}"} for k in range(251 - len(load_compounds(TABLE, True).items))]
    assert len(load_compounds(TABLE, True, extra[1:]).items) == 250
    with pytest.raises(ValueError, match="at most 250"):
        load_compounds(TABLE, True, extra)
