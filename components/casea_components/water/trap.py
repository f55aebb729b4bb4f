"""What the filter and the beds share: a cartridge that keeps some constituents of a stream."""

import math

from librt.vecs import vec
from mypy_extensions import i64

from casea_components.reactors.deposit import Deposit
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Passage
from casea_tui.engine.states import Guard, Level
from casea_tui.engine.step import Step
from casea_tui.physics.constituents import H2O
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream


class Trap(Hardware):
    """A type gives `capture`, which also advances `wear`, the share of the cartridge that is used up."""

    removes: str
    change_at: float
    removal: float
    spent: float
    held: float
    pressure_drop: float
    change_outs: float

    way: Passage
    targets: vec[i64]
    cartridge: Deposit
    wear: Level
    worn_out: Guard
    leaving: Parcel

    def build(self) -> None:
        self.way = self.main_passage("in", "out")
        places: list[int] = []
        for name in self.removes.replace(",", " ").split():
            place = self.table.index(name)
            if place < 0 or place == H2O:
                known = ", ".join([item.name for item in self.table.items if not item.volatile])
                raise self.fault(
                    f"removes names '{name}', which is not a contaminant. Among those are {known}."
                )
            if place not in places:
                places.append(place)
        self.targets = vec[i64](places)
        self.cartridge = Deposit(self.table, math.inf)
        self.states.append(self.cartridge)
        self.wear = self.level(1e-4)
        self.worn_out = self.guard(1e-4, 1.0, at_end=True)
        self.leaving = Parcel(self.table)
        self.change_outs = 0.0

    def capture(self, step: Step, inlet: Stream, share: float) -> float:
        """The part of the targets that is kept; they are `share` of the inlet by mass."""
        return 0.0

    def evaluate(self, step: Step) -> None:
        inlet, cartridge, leaving = self.way.inlet, self.cartridge, self.leaving
        share = 0.0
        for place in self.targets:
            share += inlet.x[place]
        self.removal = self.capture(step, inlet, share)
        cartridge.rate.clear()
        if inlet.flow * share > 0.0:
            for place in self.targets:
                if inlet.x[place] > 0.0:
                    cartridge.catch(inlet, place, self.removal * (inlet.flow * inlet.x[place]))
            leaving.clear()
            leaving.add(inlet, inlet.flow)
            leaving.add_parcel(cartridge.rate, -1.0)
            leaving.pour(self.way.outlet, self.way.pressure)
        else:
            self.way.carry()
        cartridge.advance(step)
        self.worn_out.margin = math.inf if math.isnan(self.change_at) else self.change_at - self.wear.end

    def trip(self, guard: Guard) -> None:
        removed = self.stored()
        self.cartridge.empty()
        self.wear.reset(0.0)
        self.book_change_out(removed)
        self.change_outs += 1.0

    def holdings(self, parcel: Parcel) -> None:
        parcel.add_parcel(self.cartridge.held, 1.0)

    def report(self) -> None:
        self.spent = self.wear.middle
        self.held = self.cartridge.mass.middle
        self.pressure_drop = self.way.pressure_drop()
