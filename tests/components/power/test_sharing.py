"""Who gives what on a bus, by hand, and both sides of each threshold at which a bus or a battery acts."""

import math

import pytest
from pytest import approx

from casea_components.power.supply import Supply, Tap, tolerance_of
from casea_tui.engine.component import Component
from casea_tui.physics.constituents import load_constituents
from support.invariants import assert_warns_between, faulted
from support.models import Model
from support.trials import live, read, trial

SIGMA = 5.670374419e-8


def supply(arrays=(), cells=(), batteries=()):
    """A battery is what it can give, what it can take, and its capacity."""
    made = Supply("BUS")
    for taps, offers in ((made.arrays, arrays), (made.deficit.cells, cells), (made.batteries, batteries)):
        for offer in offers:
            tap = Tap(Component("T", load_constituents(), trial(0)))
            tap.most, tap.room, tap.capacity = offer if isinstance(offer, tuple) else (offer, 0.0, 0.0)
            taps.append(tap)
            made.taps.append(tap)
    return made


@pytest.mark.parametrize("scale", [1.0, 1e-4])
@pytest.mark.parametrize(
    ("need", "failed", "asked", "steady", "missing"),
    [
        (100, 0, [50, 150, 0, 0, -30, -70], 0, 0),
        (380, 0, [100, 300, 0, 0, -30, -70], 80, 0),
        (700, 0, [100, 300, 80, 120, -30, -70], 200, 0),
        (700, 50, [100, 300, 100, 150, -30, -70], 200, 0),
        (1060, 0, [100, 300, 200, 300, -10, -30], 200, 0),
        (1300, 0, [100, 300, 200, 300, 50, 150], 200, 0),
        (1300, 100, [100, 300, 200, 300, 120, 180], 200, 0),
        (1700, 0, [100, 300, 200, 300, 220, 180], 200, 200),
    ],
)
def test_arrays_give_first_then_the_steady_source_then_cells(scale, need, failed, asked, steady, missing):
    batteries = [(220 * scale, 30 * scale, 1.0 * scale), (180 * scale, 70 * scale, 3.0 * scale)]
    bus = supply([100 * scale, 300 * scale], [200 * scale, 300 * scale], batteries)
    bus.deficit.value = failed * scale
    bus.share_out(trial(0), need * scale, 200 * scale, True)
    assert [tap.asked / scale for tap in bus.taps] == approx(asked)
    found = bus.from_steady, bus.missing, bus.free, bus.stored
    assert [value / scale for value in found] == approx([steady, missing, 600, 900 - failed])


def test_a_dead_bus_neither_gives_nor_charges():
    bus = supply([100.0], [200.0], [(50.0, 50.0, 1.0)])
    bus.share_out(trial(0), 0.0, 200.0, False)
    assert [tap.asked for tap in bus.taps] + [bus.free, bus.stored, bus.missing] == [0] * 6
    assert supply().charge_at_end(trial(0)) == 0


@pytest.mark.parametrize(
    ("given", "is_behind", "deficit"),
    [((80, 120), False, 0), ((30, 120), False, 50), ((30, 120), True, 0), ((30, 100), False, 370)],
)
def test_what_a_cell_fails_to_give_is_asked_of_all_and_given_up_if_none_can(given, is_behind, deficit):
    bus = supply(cells=[200.0, 300.0, 0.0])
    bus.share_out(trial(0), 200.0, 0.0, True)
    for tap, watts in zip(bus.taps, given, strict=False):
        tap.given, tap.is_behind = float(watts), is_behind
    bus.deficit.add_up(trial(0))
    assert (bus.deficit.target, bus.deficit.lowest) == approx((deficit, 0))


def test_the_meter_converges_well_within_the_ledgers_limit_unless_the_trial_is_slow():
    step = trial(0)
    assert 0 < tolerance_of(0.0, step) < tolerance_of(1e3, step) < 0.25 * 1e-6 * 1e3
    step.lenient = True
    assert tolerance_of(1e3, step) == approx(1e-5 * 1e3, rel=1e-3)


def loaded(folder, bus, **loads):
    model = Model(folder)
    for name, watts in loads.items():
        model.add("TNODE", name, power=f"{watts} W", heat_capacity="1e9 J/K")
    return model.add("EBUS", "X", **bus)


def switchings(model):
    return [(one.kind, round(one.time)) for one in model.session.events() if one.kind in ("shed", "restored")]


@pytest.mark.parametrize(
    ("source", "shed"), [(1199.9, 0), (1199.85, 1), (900, 1), (599.95, 1), (599.9, 2), (200, 3)]
)
def test_each_output_of_a_bus_that_loses_half_and_forgives_a_part_in_ten_thousand(tmp_path, source, shed):
    bus = {"loads": "A, B", "optional_loads": "C", "source_power": f"{source} W", "efficiency": 0.5}
    model = loaded(tmp_path, bus, A=200, B=100, C=300).solve("2 s")
    served, deferred = [600, 300, 200, 0][shed], 300 * (shed > 0)
    found = read(model, served="W", deferred="W", shortfall="W", demand="W", loss="W", available="W", shed="")
    assert found == approx(
        [served, deferred, 600 - served - deferred, 600, served, source / 2, shed], abs=0.1
    )
    short = 2 * (600 - served - deferred)
    assert read(model, energy="J", energy_short="J", heat="W") == approx([2 * served, short, 0], abs=0.2)
    assert ("can give only" in model.warnings) == (shed > 1)
    assert "cannot be shed" not in model.warnings


def test_a_degraded_bus_has_that_share_of_its_efficiency(tmp_path):
    model = loaded(tmp_path, {"loads": "A", "source_power": "1 kW", "efficiency": 0.8}, A=200)
    assert faulted(model, 0.5).solve("1 s").get("X.source_output", "W") == approx(500)


@pytest.mark.parametrize(("source", "shed"), [(204, 2), (206, 1), (514, 1), (516, 0)])
def test_a_load_comes_back_with_a_twentieth_to_spare(tmp_path, source, shed):
    model = loaded(tmp_path, {"loads": "A, B, C"}, A=100, B=100, C=300)
    model.add("TIMER", "T", target="X.source_power", profile=f"0 s:150 W, 5 s:{source} W").solve("9 s")
    assert model.get("X.shed") == shed


@pytest.mark.parametrize(("spare", "is_tried"), [(3.9, False), (4.1, True)])
def test_a_shed_load_is_tried_again_only_if_something_is_to_spare(tmp_path, spare, is_tried):
    """Twice the least that is worth trying, which is 1 % of the load and 1 W."""
    bus = {"loads": "A, B", "source_power": f"{100 + spare} W", "retry": "20 s"}
    model = loaded(tmp_path, bus, A=100, B=50)
    model.add("TIMER", "T", target="B.power", profile="0 s:50 W, 5 s:1 W").solve("30 s")
    assert switchings(model) == [("shed", 0), ("restored", 20)][: 1 + is_tried]


@pytest.mark.parametrize(("threshold", "band"), [(50, 5), (96, 2)])
def test_optional_loads_use_the_battery_again_a_little_above_their_threshold(tmp_path, threshold, band):
    """A per cent of the battery is 100 J. It gains 100 W while the load is off, and loses 50 W while on."""
    bus = {"optional_loads": "A", "optional_charge": f"{threshold} %", "source_power": "100 W"}
    model = loaded(tmp_path, bus, A=150)
    model.add("BATTERY", "B", bus="X", capacity="10 kJ", efficiency=1, initial_charge=f"{threshold + 1} %")
    model.solve(f"{2.5 + 3 * band} s")
    assert switchings(model) == [("shed", 2), ("restored", 2 + band), ("shed", 2 + 3 * band)]


def test_what_cannot_be_shed_is_told_from_a_tenth_of_a_watt(tmp_path):
    model = loaded(tmp_path, {"loads": "A"}, A=0)
    assert_warns_between(model, "cannot be shed", "X", "power", "0.1 W", "0.11 W")
    assert read(model, shortfall="W", served="W") == approx([0.11, 0])
    assert "no loads" in Model(tmp_path).add("EBUS", "X").solve("1 s").warnings


def battery(folder, watts, source=0, **fields):
    model = Model(folder).add("TNODE", "A", power=f"{watts} W", heat_capacity="1e9 J/K")
    model.add("EBUS", "BUS", loads="A", source_power=f"{source} W")
    return model.add("BATTERY", "X", **{"bus": "BUS", "capacity": "900 kJ", "efficiency": 0.64} | fields)


@pytest.mark.parametrize(("source", "output", "gain"), [(0, 400, -500), (900, -500, 400), (400.5, -0.5, 0.4)])
def test_each_output_of_a_battery(tmp_path, source, output, gain):
    model = battery(tmp_path, 400, source, initial_charge="60 %", reserve="20 %").solve("90 s")
    charge = 0.6 + gain * 1e-4
    found = read(model, output="W", electric_power="W", loss="W", energy="J", charge="", fill="", cycles="")
    expected = [output, -output, -output - gain, 9e5 * charge, charge, (charge - 0.2) / 0.8]
    assert found == approx([*expected, max(0.6 - charge, 0)])
    assert not model.warnings


def test_a_battery_gives_nothing_at_its_reserve_or_off_and_takes_nothing_when_full(tmp_path):
    model = battery(tmp_path, 400, initial_charge="20 %", reserve="20 %").solve("1 s")
    assert read(model, output="W", fill="") == [0, 0]
    assert not [one for one in model.session.events() if one.kind == "battery"]
    assert battery(tmp_path, 400, 900).solve("1 s").get("X.min_output", "W") == 0
    for source in (0, 900):
        assert (
            faulted(battery(tmp_path, 400, source, initial_charge="50 %"), 0).solve("1 s").get("X.output")
            == 0
        )


def test_a_degraded_battery_charges_to_its_share_and_is_topped_up_only_once_it_has_fallen(tmp_path):
    model = faulted(battery(tmp_path, 400, 900, initial_charge="49 %"), 0.5).solve("60 s")
    assert model.get("X.charge", "") == approx(0.5, abs=1e-5)
    for lost, refilled in ((170, False), (190, True)):  # 0.02 % is 180 J
        model = battery(tmp_path, 400, efficiency=1)
        model.add("TIMER", "T", target="BUS.source_power", profile=f"0 s:{400 - lost} W, 1 s:900 W")
        assert model.solve("3 s").get("X.energy", "J") == approx(9e5 - lost * (not refilled), abs=2)


@pytest.mark.parametrize(
    ("fields", "words", "edit"),
    [
        ({}, "discharge_limit", ("A", "power", "990 W", "1010 W")),
        ({"initial_charge": "50 %"}, "a charge_limit", ("BUS", "source_power", "1390 W", "1410 W")),
        ({"heat_capacity": "1e6 J/K"}, "above its", ("X", "initial_temperature", "44 C", "46 C")),
        ({"heat_capacity": "1e6 J/K"}, "below its", ("X", "initial_temperature", "1 C", "-1 C")),
    ],
)
def test_a_batterys_limit_lies_where_it_is_said_to(tmp_path, fields, words, edit):
    assert_warns_between(battery(tmp_path, 400, **fields), words, *edit)


@pytest.mark.parametrize(("sides", "health"), [(1, 1), (2, 0.5)])
def test_an_array_under_a_set_flux_radiates_what_it_does_not_convert(tmp_path, sides, health):
    model = Model(tmp_path).add("ARRAY", "X", solar_flux="800 W/m2", two_sided="on" if sides == 2 else "off")
    model = (faulted(model, health) if health < 1 else model).solve("2 s")
    watts = 8000 * 0.28 * health
    kelvin = math.pow((0.9 * 800 - watts / 10) / (sides * 0.85 * SIGMA), 0.25)
    found = read(model, output="W", electric_power="W", available="W", energy="J", temperature="K")
    assert found == approx([watts, -watts, watts, 2 * watts, kelvin])
    assert_warns_between(model, "no cell's", "X", "absorptivity", 0.29, 0.27)


def test_an_array_in_the_dark_gives_nothing(tmp_path):
    model = Model(tmp_path).add("ARRAY", "X", solar_flux=0, temperature_coefficient="0.002 1/K").solve("1 s")
    assert read(model, output="W", temperature="K") == [0, 0]
    model.edit("X", solar_flux="9 kW/m2", temperature_coefficient="0.009 1/K").solve()
    assert model.get("X.output", "W") == 0  # so hot that its line has passed nought
    assert live(model).tap.most == 0
