"""The trace compounds that a cabin starts with and is given, and its lesser limits."""

import pytest
from pytest import approx

from casea_tui.model.errors import CaseError
from support.benches import R, bench
from support.invariants import assert_warns_between
from support.models import Model
from support.trials import live, read


def cabin(folder, **fields):
    model = Model(folder).edit("LABELS", trace="on")
    return model.add("CABIN", "X", air_volume="20 m3", leakage=0, initial_temperature="300 K", **fields)


def test_a_concentration_is_a_trace_or_a_partial_pressure(tmp_path):
    model = cabin(tmp_path, initial_conc="methanol:3 mg/m3, ar:4 g/m3, freon_11:9 g/m3").solve("1 s")
    pressures = [4 / 39.95 * R * 300, 9 / 137.37 * R * 300, 101325]
    assert read(model, pp_ar="Pa", pp_r11="Pa", pressure="Pa", conc_methanol="mg/m3") == approx(
        [*pressures, 3], 1e-3
    )
    for name in ("o2", "salt"):
        with pytest.raises(CaseError, match=f"cannot set {name}"):
            model.edit("X", initial_conc=f"{name}:1 g/m3").solve()


def test_equipment_and_crew_give_off_the_bvads_rates(tmp_path):
    model = cabin(tmp_path, equipment_mass="2000 kg", initial_rh=0).add("CREW", "C", count=3)
    model.line("X", "C.air_in").line("C.air_out", "X").solve("8.64 s")
    assert model.get("X.conc_methanol", "mg/m3") == approx(1e-4 * (2000 * 1.3e-3 + 3 * 0.9) / 20, rel=2e-3)


@pytest.mark.parametrize(
    ("words", "edit"),
    [
        ("ppO2 is under", ("X", "lowest_pp_o2", "20 kPa", "21.5 kPa")),
        ("ppCO2 is over", ("X", "highest_pp_co2", "5 kPa", "1 Pa")),
    ],
)
def test_the_crews_limits_on_its_air(tmp_path, words, edit):
    assert_warns_between(bench(tmp_path, "crew").edit("AIR", fluid="AIR:0.999,CO2:0.001"), words, *edit)


def test_the_crew_counts_what_it_eats_and_drinks_and_passes_the_rest(tmp_path):
    model = bench(tmp_path, "crew", count=2).edit("WATER", fluid="WATER:0.9,SALT:0.1").solve("2 s")
    water, food, urine = (
        model.get(f"X.{path}", "kg/s")
        for path in ("water_in.flow_h2o", "food_in.flow_food", "urine_out.flow")
    )
    assert read(model, total_water="kg", total_food="kg", total_urine="kg") == approx(
        [2 * water, 2 * food, 2 * urine], 1e-3
    )
    assert model.get("X.urine_out.flow_salt", "kg/s") == approx(water / 9 + 0.044 / 86400, rel=1e-3)
    assert live(model).stored().total() == approx(2 * (48 + 16), rel=1e-5)


def test_a_hatch_swaps_less_as_the_pressures_part_and_in_thin_air(tmp_path):
    for near, far, share in ((80, 100, 0.8), (4, 5, 0.4)):
        model = Model(tmp_path).add("HATCH", "X", area="1e-12 m2", exchange_flow="1 g/s")
        for name, kpa, co2 in (("A", near, 0), ("B", far, 500)):
            fields = {"initial_pressure": f"{kpa} kPa", "initial_pp_co2": f"{co2} Pa", "initial_rh": 0}
            model.add("CABIN", name, leakage=0, **fields)
        model.line("A", "X", "B").solve("1 s")
        swapped = model.get("A.mass_co2", "kg") / model.get("B.mass_co2", "kg") * model.get("B.mass", "g")
        assert swapped == approx(share, rel=2e-3)
