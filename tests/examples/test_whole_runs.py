"""Every bundled example, for the whole of its own span."""

from importlib.resources import files

import pytest

from casea_tui.engine import march
from support.models import Model

NAMES = sorted(file.name[:-4] for file in files("casea_tui.examples").iterdir() if file.name.endswith(".cas"))


@pytest.mark.skipif(march.__file__.endswith(".py"), reason="takes many minutes uncompiled")
@pytest.mark.parametrize("name", NAMES)
def test_it_reaches_its_end_and_its_ledger_closes(tmp_path, name):
    model = Model(tmp_path, name).solve()
    assert model.get("CASE.time") == pytest.approx(model.get("CONTROL.end"))
