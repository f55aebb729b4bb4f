"""What the water types do to trace compounds, and their lesser outputs."""

import math

import pytest
from pytest import approx

from casea_components.water.reverse_osmosis import membrane_recovery
from support.benches import bench
from support.effort import counting, uncompiled
from support.invariants import assert_warns_between
from support.trials import live, read


def traced(folder, kind, source, **fields):
    model = bench(folder, kind, **fields).edit("LABELS", trace="on")
    return model.edit(source, fluid="WATER", trace_conc="ethanol:2 mg/L, ammonia:1 mg/L").solve("2 s")


def passed(model, compound):
    return model.get(f"X.out.conc_{compound}") / model.get(f"X.in.conc_{compound}")


def test_the_reactor_burns_organic_traces_and_counts_them(tmp_path):
    model = traced(tmp_path, "wetox", "FEED", rate_constant="0.003 1/s")
    burnt = model.get("X.conversion", "")
    assert (passed(model, "ethanol"), passed(model, "ammonia")) == approx((1 - burnt, 1), rel=1e-4)
    assert model.get("X.total_organics", "mg") == approx(
        4 * burnt * model.get("X.in.volume_flow", "L/s"), rel=1e-3
    )


def test_resin_takes_only_the_bases(tmp_path):
    model = traced(tmp_path, "ionexch", "GREY", bed_mass="1 kg")
    assert (passed(model, "ethanol"), passed(model, "ammonia")) == approx(
        (1, 1 - model.get("X.removal", "")), rel=1e-4
    )


def test_the_monitor_counts_the_carbon_of_a_trace(tmp_path):
    assert traced(tmp_path, "wqm", "FEED").get("X.toc", "mg/L") == approx(2 * 24.022 / 46.069, rel=1e-3)


@pytest.mark.parametrize(("recovery", "osmotic"), [(0.3, 0.0), (0.01, 0.5), (0.45, 0.5), (0.98, 0.01)])
def test_a_membranes_recovery_inverts_the_integral_along_it(recovery, osmotic):
    reach = recovery + osmotic * math.log((1 - osmotic) / (1 - osmotic - recovery))
    assert membrane_recovery(reach, osmotic) == approx(recovery, rel=1e-10)
    assert (membrane_recovery(1.5, 0.0), membrane_recovery(reach, 1.2)) == (1, 0)


@pytest.mark.parametrize("hours", [1e-4, 0.5, 1.2])
@pytest.mark.parametrize("units", [3.0, 60.0])
def test_a_bed_is_spent_as_bohart_and_adams_say_in_one_step_or_many(tmp_path, units, hours):
    """It holds an hour's salt."""
    sites, flow = 5.9e-3 / 0.05844, 5.9 / 3600 / 997.5
    fields = {"bed_mass": "1 kg", "capacity": f"{sites} mol/kg", "rate_constant": units * flow / sites}
    model = bench(tmp_path, "ionexch", **fields).edit("GREY", fluid="WATER:0.999,SALT:0.001")
    left = math.log1p(math.expm1(units) * math.exp(-units * hours)) / units
    assert model.solve(f"{hours} h", "2 h").get("X.spent", "") == approx(1 - left, rel=1e-3)


@pytest.mark.parametrize("tie", [0, 5])
@pytest.mark.parametrize(("kind", "source"), [("wetox", "FEED"), ("vcd", "URINE")])
def test_the_waste_heat_goes_to_the_room_directly_or_through_the_body(tmp_path, kind, source, tie):
    model = (
        bench(tmp_path, kind, g_convection=f"{tie} W/K", recuperation=1)
        .edit(source, fluid="WATER")
        .solve("1 s")
    )
    assert live(model).room_heat == approx(model.get("X.electric_power", "W"), rel=0.01)


def test_a_brine_processor_with_no_air_or_no_water_only_turns_over(tmp_path):
    model = bench(tmp_path, "bpa").edit("AIR", flow=0).solve("1 s")
    assert read(model, water_flow="kg/s", heater_heat="W", recovery="", residue_solids="") == approx(
        [0, 0, 0, 0.25]
    )
    assert (live(model).room_heat, "dries nothing" in model.warnings) == (approx(22, abs=0.01), True)
    model.edit("AIR", flow="0.008 kg/s", temperature="55 C").solve()
    assert read(model, heater_heat="W", electric_power="W") == approx([0, 22], abs=0.01)
    assert read(model.edit("X", on="off").solve(), water_flow="kg/s", electric_power="W") == [0, 0]


def test_a_brine_is_saturated_at_36_parts_of_salt_in_a_hundred_of_water(tmp_path):
    model = bench(tmp_path, "vcd", lift_limit="20 K").edit("URINE", fluid="WATER:0.9,SALT:0.1")
    assert_warns_between(model, "salt would form", "X", "brine_limit", 0.26, 0.27)


@pytest.mark.parametrize(
    ("permeance", "air", "most"), [(3.2e-9, 0.008, 5), (3e-8, 0.002, 5), (1e-6, 5e-4, 7)]
)
def test_a_brines_evaporation_is_found_in_a_few_of_newtons_steps(tmp_path, permeance, air, most):
    model = bench(tmp_path, "bpa", permeance=f"{permeance} kg/s/Pa", recovery=0.999, flow="9 kg/day")
    solved = live(model.edit("BRINE", flow="4 kg/day").edit("AIR", flow=f"{air} kg/s").solve("1 s"))
    feed, capacity = solved.feed.stream(), solved.air.capacity_rate()
    warmed = solved.air.inlet.temperature + solved.heater_heat / capacity
    search = uncompiled("casea_components.water.brine_processor").BrineProcessor._evaporation
    with counting() as calls:
        assert search(solved, feed, 3 / 86400, warmed, capacity) == approx(solved.water_flow)
    assert calls["saturation_slope"] <= most


def test_a_gassy_feed_leaves_the_reactor_as_warm_as_it_came(tmp_path):
    model = bench(tmp_path, "wetox").edit("FEED", fluid="WATER:0.9,N2:0.1", temperature="90 C").solve("1 s")
    assert model.get("X.out.temperature", "C") == approx(90, abs=0.01)
