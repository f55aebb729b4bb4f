"""The amounts that the march integrates, read as one vector, each with the size that it is judged by."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from operator import getitem
from typing import Any

import numpy as np

from casea_components.reactors.deposit import Deposit
from casea_components.sorbents.cells import Course, Load
from casea_components.sorbents.column import Column
from casea_components.sorbents.sieve import Ullage
from casea_tui.engine.component import Component
from casea_tui.engine.signals.memory import Smoothing
from casea_tui.engine.states import Bend, Drive, Guard, Level, State, ThermalMass
from casea_tui.engine.vessels.liquid import LiquidVolume
from casea_tui.engine.volumes import Volume
from casea_tui.physics.constants import ROOM_TEMPERATURE
from casea_tui.physics.parcel import Parcel
from casea_tui.results.series import Array
from casea_tui.run.states.keeper import Keeper
from casea_tui.run.states.values import VECTORS
from casea_tui.run.states.variables import attributes
from casea_tui.run.user_types.source import is_ours

KELVINS = 50.0  # count as much as the whole of an amount, so that a tolerance of 0.2 % is 0.1 K
TRACE = 1e-9  # of a volume's size, or in SI: less than this is not judged against itself
SOLUTE_TRACE = 1e-7  # of what a tank first holds; what is recorded is still judged by itself
LEAST_LIQUID = 1e-3  # of its capacity, stands for that in a tank that starts with less
KEPT_MASS = 1e5  # kg, the size of a deposit for that purpose, so that a tenth of a gram is a trace
LEAST_TOTAL = 1e-4  # in SI, a tenth of a gram: a smaller gain of a total is not judged against itself
LEAST_LOADING = 0.05  # mol/kg, a few hundredths of what a sorbent can hold
LEVEL_FLOORS = 100.0  # a level's floor is an error that never matters, so its size is at least this many
ROUGHNESS = 1e-3  # of what an amount swings by in a period: the march itself may err by as much in each
BED_ROUGHNESS = 2e-2  # a single cell of a bed is followed no closer, as only what leaves the bed matters
LEAST_GAIN = 1e-3  # of a total: a smaller gain is not judged against itself
BELOW_NOTHING = 1e-3  # of a least size: so much less than nothing is round-off,
LEAST_MASS = -1e-8  # down to this many kg


@dataclass
class Amount:
    owner: str
    what: str  # with the owner's name, for a message
    read: Callable[[], float]
    least_size: float = TRACE
    is_relative: bool = True  # if not, `least_size` is added to its size, as for a temperature
    is_total: bool = False  # nothing depends on it
    lowest: float = -math.inf
    roughness: float = ROUGHNESS


def _item(vector: Any, place: int) -> Callable[[], Any]:
    return partial(getitem, vector, place)


def _of_parcel(owner: str, parcel: Parcel, size: float, floor: float = 0.0) -> Iterator[Amount]:
    for place, item in enumerate(parcel.table.items):
        read, least = _item(parcel.mass, place), TRACE * size
        yield Amount(
            owner,
            f"the {item.name.upper()} in {owner}",
            read,
            floor or least,
            lowest=max(-BELOW_NOTHING * least, LEAST_MASS),
        )


def _excess(thing: object, name: str) -> float:
    return float(getattr(thing, name)) - ROOM_TEMPERATURE


def _warmth(volume: Volume) -> float:
    """K, or as good as, in a form that is all but linear in what the volume holds."""
    held = volume.held
    sensible = held.energy - sum(held.mass[i] * volume.reference[i] for i in volume.present)
    return sensible / max(volume.mass, 1e-3 * volume.size)


def _of(owner: str, thing: object) -> Iterator[Amount]:
    heat = f"the temperature of {owner}"
    if isinstance(thing, Volume):
        liquid = max(thing.mass, LEAST_LIQUID * thing.brim) if isinstance(thing, LiquidVolume) else 0.0
        yield from _of_parcel(owner, thing.held, thing.size, SOLUTE_TRACE * liquid)
        yield Amount(owner, heat, partial(_warmth, thing), KELVINS * thing.now().cp(), is_relative=False)
    elif isinstance(thing, Level):
        read = partial(getattr, thing, "value")
        if thing.is_total():
            yield Amount(owner, f"a total of {owner}", read, LEAST_TOTAL, is_total=True)
        else:
            yield Amount(owner, f"a state of {owner}", read, max(LEVEL_FLOORS * thing.floor, 1e-300))
    elif isinstance(thing, Smoothing):
        yield Amount(owner, f"a lag of {owner}", partial(getattr, thing, "temperature"), 1e-300)
    elif isinstance(thing, ThermalMass):
        if thing.capacity > 0.0:
            yield Amount(owner, heat, partial(_excess, thing, "temperature"), KELVINS, is_relative=False)
    elif isinstance(thing, Course):
        read = partial(getattr, thing, "start")
        if isinstance(thing, Load):
            lowest = -BED_ROUGHNESS * LEAST_LOADING  # `Layout` makes that good from the bed's fullest cell
            yield Amount(
                owner, f"the loading of {owner}", read, LEAST_LOADING, True, False, lowest, BED_ROUGHNESS
            )
        else:
            yield Amount(
                owner,
                heat,
                partial(_excess, thing, "start"),
                KELVINS,
                is_relative=False,
                roughness=BED_ROUGHNESS,
            )
    elif isinstance(thing, Ullage):
        yield from (replace(one, roughness=BED_ROUGHNESS) for one in _of_parcel(owner, thing.held, KEPT_MASS))
    elif isinstance(thing, Deposit) and thing.mass.is_total():
        yield from (replace(one, is_total=True) for one in _of_parcel(owner, thing.held, KEPT_MASS))
    elif isinstance(thing, State) and isinstance(held := getattr(thing, "held", None), Parcel):
        yield from _of_parcel(owner, held, KEPT_MASS)
    elif is_open(thing):
        yield from _of_attributes(owner, thing)


def is_open(thing: object) -> bool:
    """Whether any of its numbers may be a state, for all that is known here."""
    if isinstance(thing, State):
        return not isinstance(thing, Level | ThermalMass | Volume | Guard | Bend | Drive | Column)
    return not is_ours(type(thing)) and type(thing).__module__ != "builtins"


def _of_attributes(owner: str, thing: object) -> Iterator[Amount]:
    for name, value in attributes(thing).items():
        if isinstance(value, float):
            yield Amount(owner, f"{owner}'s {name}", partial(_number, thing, name))
        elif isinstance(value, Parcel):
            yield from _of_parcel(owner, value, 1.0)
        elif type(value) in VECTORS:
            for place in range(len(value)):
                yield Amount(owner, f"{owner}'s {name}", _item(value, place))


def _number(thing: object, name: str) -> float:
    value = getattr(thing, name)
    return value if isinstance(value, float) and math.isfinite(value) else 0.0


def _of_account(component: Component) -> Iterator[Amount]:
    """What crosses the model's boundary there."""
    account, name = component.account, component.name
    watt_hour = 3600.0
    for what, read, least in (
        ("the mass supplied to", account.supplied.total, LEAST_TOTAL),
        ("the mass lost by", account.lost.total, LEAST_TOTAL),
        ("the work done on", partial(getattr, account, "work"), watt_hour),
    ):
        yield Amount(name, f"{what} {name}", read, least, is_total=True)


class Amounts:
    """Make it once the first instant is solved."""

    def __init__(self, keeper: Keeper) -> None:
        self.all: list[Amount] = []
        for name, variables in keeper.variables.items():
            self.all += [amount for thing in variables.holders().values() for amount in _of(name, thing)]
            self.all += _of_account(keeper.simulation.components[name])
        self._readers = [amount.read for amount in self.all]
        self.least_size = np.array([amount.least_size for amount in self.all])
        self.is_relative = np.array([amount.is_relative for amount in self.all], dtype=bool)
        self.is_total = np.array([amount.is_total for amount in self.all], dtype=bool)
        self.lowest = np.array([amount.lowest for amount in self.all])
        self.roughness = np.array([amount.roughness for amount in self.all])

    def read(self) -> Array:
        return np.array([read() for read in self._readers], dtype=float)

    def gained(self, gains: Array, sizes: Array) -> Array:
        """What the gain of each total is judged against."""
        gained: Array = np.maximum(np.abs(gains), np.maximum(self.least_size, LEAST_GAIN * sizes))
        return gained

    def sizes(self, largest: Array) -> Array:
        sizes: Array = np.where(
            self.is_relative, np.maximum(self.least_size, largest), self.least_size + largest
        )
        return sizes
