"""A cell of charcoal against its isotherm, turned round, and against differences of that."""

import math

import pytest
from librt.vecs import vec
from mypy_extensions import i64
from pytest import approx
from scipy.optimize import brentq

from casea_components.trace.fronts import Front, Pores
from casea_tui.engine.trace.places import Amount
from casea_tui.physics.compounds import load_compounds
from casea_tui.physics.constituents import load_constituents
from support.trials import trial

COMPOUNDS = load_compounds(load_constituents(), True)
ROOM, FLOW, DEPTH, KELVIN, UNITS = 2e-4, 0.004, 8.0, 300.0, 1.5
CONTACT = 1 - math.exp(-UNITS)


def compound(name):
    return COMPOUNDS.items[COMPOUNDS.index(name)]


def bed(step, acid=0.0, **masses):
    """The front of the first compound, in cells that hold these kg."""
    pores, fronts = Pores(len(next(iter(masses.values())))), []
    pores.room, pores.flow, pores.depth, pores.temperature = ROOM, FLOW, DEPTH, KELVIN
    pores.transfer_units, pores.acid = UNITS, acid
    for name, held in masses.items():
        fronts.append(Front(compound(name), [Amount(1.0) for _ in held]))
        for amount, mass in zip(fronts[-1].amounts, held, strict=True):
            amount.reset(mass)
        fronts[-1].occupy(pores, step)
    pores.find_roots()
    fronts[0].linearise(pores, step)
    return fronts[0], pores


def carried(**masses):
    """kg/s of the first compound in gas that is in equilibrium with the cell."""
    first = compound(next(iter(masses)))
    depth = DEPTH * first.molar_mass / first.liquid_density / 89.4e-6
    filled = sum(mass / compound(name).liquid_density for name, mass in masses.items()) / ROOM
    moles = [mass / compound(name).molar_mass for name, mass in masses.items()]
    knee = math.exp(-(depth**2) / 4)  # where d ln(load) / d ln(level) is 1
    share = brentq(lambda ln: math.exp(-((ln / depth) ** 2)) - min(max(filled, knee), 0.999), -99, 0)
    return FLOW * moles[0] / sum(moles) * first.saturation(KELVIN) * math.exp(share) * min(filled / knee, 1)


@pytest.mark.parametrize(
    "masses",
    [
        {"acetone": 0.02},
        {"acetone": 1e-9},
        {"methanol": 1e-3},
        {"acetone": 0.02, "benzene": 0.05},
        {"methanol": 1e-4, "benzene": 2e-3},
        {"acetone": 0.08, "benzene": 0.1},
    ],
)
def test_a_cell_gives_back_by_its_isotherm_and_steps_along_its_tangent(masses):
    first, cells = next(iter(masses)), {name: [mass] for name, mass in masses.items()}
    front, _ = bed(trial(0), **cells)
    assert (front.catches[0], front.gives[0] / carried(**masses)) == approx((CONTACT, CONTACT))
    slope = (carried(**masses | {first: 1.000001 * masses[first]}) - carried(**masses)) / 1e-6 / masses[first]
    step = trial(3 / slope, since_sample=0.5 / slope)
    front, pores = bed(step, **cells)
    amount, inflow = front.amounts[0], 7 * carried(**masses)
    amount.last_middle = 0.6 * masses[first]
    front.linearise(pores, step)
    gain = inflow - front.advance(step, vec[i64]([0]), inflow)
    on_tangent = carried(**masses) + slope * (amount.middle - masses[first])
    assert gain == approx(CONTACT * (inflow - on_tangent), rel=1e-4, abs=0)
    assert front.held() == amount.middle


def test_a_clean_cell_has_the_slope_of_henrys_law():
    slope = carried(methanol=1e-9) / 1e-9
    step = trial(4 / slope)
    front, _ = bed(step, methanol=[0.0])
    assert front.gives[0] == 0
    gain = 1e-9 - front.advance(step, vec[i64]([0]), 1e-9)
    assert gain == approx(CONTACT * (1e-9 - slope * front.held()), rel=1e-6, abs=0)


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0]])
def test_the_line_of_a_whole_bed_gives_what_its_cells_pass_on(order):
    step = trial(1e4)
    front, _ = bed(step, acetone=[0.03, 0.01, 1e-4])
    front.chain(vec[i64](order))
    for inflow in (0.0, 1e-5):
        assert front.advance(step, vec[i64](order), inflow) == approx(front.outflow(), rel=1e-9, abs=0)


def test_ammonia_meets_the_acid_that_is_left():
    front, _ = bed(trial(60), acid=0.5, ammonia=[0.0, 0.2 * 0.017031, 0.6 * 0.017031])
    assert list(front.catches) == approx([CONTACT, 1 - math.exp(-0.6 * UNITS), 0])
    assert list(bed(trial(60), ammonia=[0.0])[0].catches) == list(front.gives)[:1] == [0]
