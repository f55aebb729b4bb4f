import fluids
import ht
import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from casea_tui.physics.friction import friction_number
from casea_tui.physics.heat_transfer import COUNTERFLOW, CROSSFLOW, PARALLEL, approach, effectiveness
from casea_tui.physics.table import Table


@pytest.mark.parametrize("roughness", [0.0, 1e-5, 1e-3, 0.05])
def test_friction(roughness):
    assert friction_number(0.0, roughness) == friction_number(2000.0, roughness) == 64
    for reynolds in np.geomspace(4000, 1e8, 25).tolist():
        colebrook = fluids.friction.Colebrook(reynolds, roughness)
        assert friction_number(reynolds, roughness) / reynolds == pytest.approx(colebrook, rel=1e-3)
    losses = np.array([friction_number(re, roughness) * re for re in np.linspace(2000, 4500, 2501).tolist()])
    assert 0 < np.diff(np.log(losses)).min() < np.diff(np.log(losses)).max() < 0.003


@pytest.mark.parametrize(
    ("ours", "theirs"), [(COUNTERFLOW, "counterflow"), (PARALLEL, "parallel"), (CROSSFLOW, "crossflow")]
)
def test_effectiveness(ours, theirs):
    for ntu in [0.01, 0.5, 2.0, 10.0, 40.0]:
        for ratio in [0.01, 0.4, 0.9999, 1.0]:
            expected = ht.effectiveness_from_NTU(ntu, ratio, theirs)
            assert effectiveness(ntu, ratio, ours) == pytest.approx(expected, rel=1e-6)
    assert effectiveness(0.0, 0.5, ours) == 0
    assert effectiveness(1.0, 0.0, ours) == pytest.approx(1 - np.exp(-1))
    assert effectiveness(np.inf, 1.0, ours) == pytest.approx(0.5 if ours == PARALLEL else 1.0)


def test_approach():
    assert approach(10.0, 0.0) == approach(0.0, 10.0) == 0
    for ua in [1e-9, 0.05, 70.0, 1e12]:
        assert approach(ua, 100.0) == pytest.approx(-100 * np.expm1(-ua / 100), rel=1e-12)


@pytest.mark.parametrize("variables", [1, 2, 3])
def test_tables_interpolate(variables):
    chance = np.random.default_rng(1)
    axes = [[0.0, 0.1, 0.5, 1.0], [0.0, 0.7, 1.0], [0.0, 1.0]][:variables]
    values = chance.random([len(axis) for axis in axes])
    table, oracle = Table(axes, values.ravel().tolist()), RegularGridInterpolator(axes, values)
    for point in chance.random((50, variables)).tolist():
        assert table.at(*point) == pytest.approx(oracle(point)[0])
    assert not table.strayed


def test_a_table_holds_its_ends_and_says_so():
    table = Table([[0.0, 2.0], [10.0, 20.0]], [1.0, 2.0, 5.0, 8.0])
    assert table.at(1.0, 25.0) == 5.0
    assert (table.strayed, table.stray_axis, table.stray_value) == (True, 1, 25.0)
    assert (table.slope(1.0), table.slope(3.0)) == (3.0, 0.0)


@pytest.mark.parametrize(("axes", "values"), [([[1.0, 1.0]], [0.0, 1.0]), ([[0.0, 1.0]], [0.0]), ([], [])])
def test_bad_tables(axes, values):
    with pytest.raises(ValueError, match="table"):
        Table(axes, values)
