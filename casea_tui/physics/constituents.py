"""The table of the substances that streams are made of, and their places in it."""

import re
import tomllib
from importlib import resources
from typing import Any, Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.physics.substance import ATOMIC_MASS as ATOMIC_MASS
from casea_tui.physics.substance import Constituent as Constituent
from casea_tui.physics.substance import parse_formula as parse_formula

O2: Final = 0
N2: Final = 1
CO2: Final = 2
H2: Final = 3
C: Final = 4
CH4: Final = 5
H2O: Final = 6
R11: Final = 7
NH3: Final = 8
GLYCOL: Final = 9
AR: Final = 10
CO: Final = 11
N2H4: Final = 12
FOOD: Final = 13
BIOMASS: Final = 14
UREA: Final = 15
SALT: Final = 16
FAT: Final = 17
WASTE: Final = 18
SOAP: Final = 19
LIOH: Final = 20
LI2CO3: Final = 21
R134A: Final = 22

MOST_CONSTITUENTS: Final = 49

_OXYGEN_IN_AIR: Final = 0.2095 * 15.999 / (0.2095 * 15.999 + 0.7905 * 14.007)
AIR: Final[dict[str, float]] = {"o2": _OXYGEN_IN_AIR, "n2": 1.0 - _OXYGEN_IN_AIR}


class Constituents:
    """The constituents that a case tracks, in the order of a stream's mass fractions."""

    def __init__(self, items: list[Constituent]) -> None:
        self.items = items
        self.each = vec[Constituent](items)  # the same, as the inner loop reads them fastest
        self.count: i64 = len(items)
        self._places: dict[str, int] = {}
        for place, item in enumerate(items):
            for name in [item.name, *item.aliases]:
                if name == "air" or self._places.setdefault(name, place) != place:
                    raise ValueError(f"constituent {item.name}: the name '{name}' is already taken")

    def index(self, name: str) -> int:
        """The place of a name or an alias in any letter case, or -1."""
        return self._places.get(name.strip().lower(), -1)

    def fractions(self, shares: dict[str, float]) -> vec[float]:
        """Mass fractions that sum to one, from shares by name. `air` stands for dry air."""
        total = sum(shares.values())
        if not total > 0.0:
            raise ValueError("a fluid needs at least one constituent")
        x = vec[float]([0.0] * self.count)
        for name, share in shares.items():
            place = self.index(name)
            if place >= 0:
                x[place] += share / total
            elif name.lower() == "air":
                x[O2] += _OXYGEN_IN_AIR * share / total
                x[N2] += (1.0 - _OXYGEN_IN_AIR) * share / total
            else:
                raise ValueError(f"'{name}' is not a constituent")
        return x


_bundled: Final[list[Constituent]] = []


def load_constituents(extra: list[dict[str, Any]] | None = None) -> Constituents:
    """The bundled constituents, then the user's. A bad entry raises ValueError."""
    if not _bundled:
        text = resources.files("casea_tui.databases").joinpath("constituents.toml").read_text("utf-8")
        _bundled[:] = [Constituent(entry) for entry in tomllib.loads(text)["constituent"]]
    items = list(_bundled)
    for entry in extra or []:
        name = str(entry.get("name", ""))
        if not re.fullmatch(r"[A-Za-z]\w{0,23}", name, re.ASCII):
            raise ValueError(f"constituent '{name}': a name is a letter, then up to 23 letters, digits or _")
        if len(items) == MOST_CONSTITUENTS:
            raise ValueError(f"constituent {name}: a case tracks at most {MOST_CONSTITUENTS} constituents")
        try:
            items.append(Constituent(entry))
        except ValueError as error:
            raise ValueError(f"constituent {name}: {error}") from None
    return Constituents(items)
