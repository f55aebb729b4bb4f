"""The hydraulic laws of a pump, a duct and a valve's seat: their values off design, and their slopes."""

import math

import pytest
from pytest import approx

from casea_components.flow.impeller import Impeller
from casea_components.flow.pipe import Duct
from casea_components.flow.valve import Seat
from casea_tui.engine.hydraulics.paths import Node
from casea_tui.physics.constituents import load_constituents
from casea_tui.physics.stream import Stream
from casea_tui.physics.table import Table
from support.benches import ATM, ROOM, bench, vapour_pressure

TABLE = load_constituents()
CURVE = [[0.05, 0.1, 0.2]], [800.0, 600.0, 100.0]


def path(kind, fluid, **attributes):
    stream = Stream(TABLE)
    stream.set_composition(TABLE.fractions({fluid: 1.0}))
    stream.set_tp(320.0, ATM)
    made = kind("X", Node("a"), Node("b"), stream)
    made.a.set_pressure, made.slack = ATM, 0.0
    for name, value in attributes.items():
        setattr(made, name, value)
    made.refresh()
    return made


def with_true_slopes(made, flow, pa, pb):
    """The law's value, once the slopes that it gives Newton's method are shown to be its derivatives."""
    value = made.law(flow, pa, pb)
    claimed = -made.slope, made.by_a, -made.by_b
    moved = made.law(flow + 1e-7, pa, pb), made.law(flow, pa + 0.01, pb), made.law(flow, pa, pb + 0.01)
    found = [(one - value) / move for one, move in zip(moved, (1e-7, 0.01, 0.01), strict=True)]
    assert claimed == approx(found, rel=2e-4, abs=1e-6)
    return value


@pytest.mark.parametrize("fluid", ["h2o", "ar"])
@pytest.mark.parametrize(
    ("curve", "rated", "rise"),
    [(None, 0.1, 600), (None, -0.1, 1000), (None, 0.3, -1000), (CURVE, 0.15, 350), (CURVE, 0.02, 920)],
)
def test_an_impeller_follows_the_fan_laws_along_its_curve(fluid, curve, rated, rise):
    fields = {"shutoff": 800.0, "runout": 0.2, "speed": 0.7, "design_gas": ATM / ROOM}
    impeller = path(Impeller, fluid, curve=curve and Table(*curve), **fields)
    sigma = 8e4 / ATM * ROOM / 320 if fluid == "ar" else 1
    assert with_true_slopes(impeller, 0.7 * sigma * rated, 8e4, 8e4) == approx(0.49 * sigma * rise)


@pytest.mark.parametrize(("flow", "filled"), [(1e-4, 0), (-0.0007, 0.5), (-0.0013, 13 / 14), (-0.002, 1)])
def test_a_denser_backflow_fills_an_impeller_by_a_hundredth_of_its_run_out(flow, filled):
    flat = Table([[0.0, 0.1, 0.2]], [800.0, 800.0, 0.0])
    impeller = path(Impeller, "ar", curve=flat, shutoff=800.0, runout=0.2, speed=0.7, design_gas=ATM / 320)
    impeller.fluid.set_tp(256.0, ATM)
    impeller.flow = -0.001
    impeller.refresh()
    rise = 0.49 * 800 + 8000 * max(-flow, 0) / 1.25
    assert impeller.law(flow, ATM, ATM) == approx(rise * (1 + 0.25 * filled))
    assert impeller.slope == approx(0.25 * rise / 0.0014 * (0 < filled < 1) + (8000 if flow < 0 else 80))


@pytest.mark.parametrize(("gas", "as_gas"), [(0.09, 0), (0.15, 0.125), (0.4, 0.75), (0.51, 1)])
def test_the_density_ratio_of_a_froth_goes_over_from_a_liquids_to_a_gass(gas, as_gas):
    impeller = path(Impeller, "ar", design_gas=ATM / 320)
    impeller.seen_gas = gas
    assert impeller.density_ratio(3 * ATM) == approx(1 + 2 * as_gas)


@pytest.mark.parametrize(("flow", "end", "beyond"), [(-0.03, 1000, -0.03), (0.25, 100, 0.11)])
def test_past_a_tables_ends_the_rise_falls_as_a_parabolas_does_at_run_out(flow, end, beyond):
    impeller = path(Impeller, "h2o", curve=Table(*CURVE), shutoff=800.0, runout=0.2, speed=0.7)
    assert with_true_slopes(impeller, flow, 2e5, 2e5) == approx(0.49 * end - 2 * 800 / 0.2 * beyond)


def test_a_starved_pump_has_no_rise_where_its_inlet_has_only_the_margin_that_it_needs():
    impeller = path(Impeller, "h2o", shutoff=3e5, runout=0.2)
    least = 1.1 * vapour_pressure(320.0) + 1000 * (1 + 0.05 / 0.2)
    assert with_true_slopes(impeller, 0.05, least + 100, least + 100) == approx(1e5, rel=0.03)
    assert impeller.starved
    assert with_true_slopes(impeller, 0.05, least + 300, least + 300) == approx(3e5 * 15 / 16)


@pytest.mark.parametrize("by_volume", [False, True])
def test_a_set_flow_fades_over_the_last_tenth_of_its_ratio(by_volume):
    volume = 208.12 * 320 / 2e4 if by_volume else 1
    impeller = path(Impeller, "ar", most_ratio=5.0, rating=0.04 * volume, by_volume=by_volume)
    assert with_true_slopes(impeller, 0.01, 2e4, 9e4) == approx(2e4 * 5 * (1 - 0.1 / 4) - 9e4, rel=1e-4)


@pytest.mark.parametrize("flow", [0.1, -0.1])
def test_a_ducts_slope_takes_in_its_table_of_reynolds_numbers(flow):
    duct = path(Duct, "h2o", chart=Table([[1e4, 4e4]], [1.2, 0.6]), fixed=2e7, charted=3e7)
    duct.shape(0.0, 0.01)
    coefficient = 1.4 - 2e-5 * 0.4 / (math.pi * 0.01 * 5.768e-4)
    loss = (2e7 + 3e7 * coefficient) * flow * abs(flow) / 989.4
    assert with_true_slopes(duct, flow, 2e5, 2e5) == approx(-loss, rel=2e-3)


@pytest.mark.parametrize(("limit", "left"), [({"least_inlet": 2.5e5}, 5e4), ({"most_outlet": 1.2e5}, 2e4)])
def test_a_seat_that_holds_a_pressure_feels_only_that_side(limit, left):
    assert with_true_slopes(path(Seat, "h2o", area=1e-4, **limit), 0.5, 3e5, 1e5) == approx(left, rel=1e-4)


def test_a_fast_gas_leaves_a_pipe_at_the_mach_number_of_its_flux(tmp_path):
    mach, kelvin = 0.5, 293.15 / (1 + 0.25 / 3)
    speed = mach * math.sqrt(5 / 3 * 208.12 * kelvin)
    flow = ATM * (kelvin / 293.15) ** 2.5 / (208.12 * kelvin) * speed * math.pi * 0.005**2
    model = bench(tmp_path, "pipe", diameter="10 mm", length="0.1 m")
    model.edit("FEED", fluid="AR", flow=f"{flow} kg/s").solve("1 s")
    assert (model.get("X.mach"), model.get("X.velocity", "m/s")) == approx((mach, speed), rel=2e-3)
    assert "add 1 to its loss_coefficient" in model.warnings
    assert not model.edit("X", loss_coefficient=1).solve().warnings


def test_a_pipe_may_have_surroundings_of_its_own(tmp_path):
    model = bench(tmp_path, "pipe", ambient_temperature="70 C", g_convection="100 W/K").solve("1 s")
    assert model.get("X.heat_loss", "W") == approx(-50 * 209 * -math.expm1(-100 / 209), rel=2e-3)
