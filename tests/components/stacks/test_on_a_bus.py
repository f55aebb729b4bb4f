"""A fuel cell that follows a bus, and stacks that are short of a gas."""

import pytest
from pytest import approx

from support.benches import FARADAY, MOLAR_MASS, bench, held_at
from support.invariants import faulted
from support.trials import live, read


def on_a_bus(folder, watts, **fields):
    model = bench(folder, "fcell", **held_at(350), **fields).add("TNODE", "LOAD", power=f"{watts} W")
    return model.add("EBUS", "BUS", loads="LOAD").edit("X", bus="BUS")


@pytest.mark.parametrize(("watts", "health", "given"), [(1500, 1, 1540), (1500, 0.5, 1540), (2500, 0.5, 40)])
def test_it_gives_what_the_bus_draws_within_its_rating(tmp_path, watts, health, given):
    model = on_a_bus(tmp_path, watts, load="4 kW", power="40 W")
    model = (faulted(model, health) if health < 1 else model).solve("1 s")
    assert (model.get("X.output", "W"), model.get("BUS.served", "W")) == approx((given, given), rel=1e-5)
    assert not live(model).tap.is_behind


def test_on_a_bus_it_always_purges_a_little(tmp_path):
    model = on_a_bus(tmp_path, 1500, purge=0).solve("1 s")
    burnt = 32 * model.get("X.current", "A") / (2 * FARADAY) * MOLAR_MASS["H2"]
    assert 0 < model.get("X.vent.flow_h2", "kg/s") < 0.01 * burnt
    assert model.get("X.output", "W") == approx(1500, rel=1e-6)


@pytest.mark.parametrize(("scarce", "other", "molar_mass"), [("H2", "o2", 2.016), ("O2", "h2", 15.999)])
def test_short_of_one_gas_it_draws_only_as_much_of_the_other(tmp_path, scarce, other, molar_mass):
    model = bench(tmp_path, "fcell", purge=0, **held_at(350))
    model.add("SOURCE", "S", fluid=scarce, flow=f"{0.01 * molar_mass} g/s")
    port = "X.h2_in" if other == "o2" else "X.o2_in"
    model.run(f"DELEQ;{'HYDROGEN' if scarce == 'H2' else 'OXYGEN'}")
    model.line("S", port).solve("1 s")
    moles = 0.01
    assert model.get("X.current", "A") == approx(2 * FARADAY * moles / 32, rel=2e-3)
    assert model.get(f"X.{other}_in.flow", "g/s") == approx(moles * (18.015 - molar_mass), rel=0.02)
    assert "hydrogen and oxygen for only" in model.warnings


def test_a_tiny_load_is_followed_and_none_leaves_it_idle(tmp_path):
    model = bench(tmp_path, "fcell", load="0.5 W", **held_at(350)).solve("1 s")
    output, efficiency, volts = read(model, output="W", efficiency="", cell_voltage="V")
    assert (output, efficiency) == approx((0.5, volts * 2 * FARADAY / 285.83e3), rel=1e-4)
    assert read(model.edit("X", load=0).solve(), output="W", efficiency="", current="A") == [0, 0, 0]
    assert not model.warnings
