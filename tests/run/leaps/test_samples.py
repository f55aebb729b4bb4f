"""Values that are added up in batches."""

import math
from array import array

import pytest

from casea_tui.run.leaps import samples


def test_batches_leave_out_what_is_no_number_and_weigh_by_time(monkeypatch):
    monkeypatch.setattr(samples, "MOST_BYTES", 30)
    taken = samples.Samples(3)
    for first, second, dt in [(1.0, math.nan, 1.0), (4.0, 2.0, 2.0), (-9.0, math.inf, 0.0)]:
        taken.add(array("d", [first, second, math.nan]), dt)
    least, mean, most = taken.figures(7.0)
    assert least.tolist() == [-9.0, 2.0, math.inf] and most.tolist() == [4.0, math.inf, -math.inf]
    assert mean == pytest.approx([3.0, 2.0, 7.0])
