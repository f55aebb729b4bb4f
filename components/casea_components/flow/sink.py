"""SINK: a boundary that takes what arrives."""

import math
from typing import Final

from casea_tui.engine.component import Component
from casea_tui.engine.hydraulics.paths import HELD, OPEN_END, Path
from casea_tui.engine.ports import Terminal, path_to_outside
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.engine.trace.places import Treatment
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream

MEMORY: Final = 600.0  # s: long beside the last trickle of a flow that turns round, and short beside an orbit
TRICKLE: Final = (
    1e-3  # of the recent flow: below it the memory fades ever more slowly, as at rest it does not
)


class Sink(Component):
    mode: str
    pressure: float
    flow: float
    total: float

    end: Terminal
    drain: Path
    received: Level
    last_received: Stream
    lately: Parcel  # what has passed either way, fading with time
    traces_lately: list[float] | None = None
    is_mixed: bool  # `last_received` is the mean of that
    has_state: bool
    backflow: float

    def build(self) -> None:
        self.timeless = True
        self.end = self.terminal("in")
        self.received = self.level()
        self.last_received = Stream(self.table)
        self.lately = Parcel(self.table)
        self.has_state = self.is_mixed = False
        self.backflow = 0.0
        self.drain = path_to_outside(self.port("in"), False)
        self.end.node.rank = 1
        if self.mode == "flow":
            self.paths.append(self.drain)
        else:
            self.end.node.kind = HELD if self.mode == "pressure" else OPEN_END

    def configure(self) -> None:
        self.end.node.set_pressure = self.pressure
        self.drain.impose(self.flow * self.health)

    def evaluate(self, step: Step) -> None:
        if not self.has_state:
            self.has_state = True
            self.last_received.copy_from(self.ports[0].stream())
        if not self.is_mixed and self.lately.total() > 0.0 and not self.ports[0].enters():
            self.is_mixed = True
            self.lately.pour(self.last_received, self.last_received.pressure)
        self.backflow = self.end.emit(self.last_received)
        if self.backflow > 0.0:
            self.supplied.add(self.last_received, self.backflow)
        self.received.advance(step, self.end.collect(self.lost) - self.backflow)

    def treat_trace(self, trace: Treatment) -> None:
        if self.backflow > 0.0 and self.traces_lately is not None and self.lately.total() > 0.0:
            share = self.backflow / self.lately.total()
            for k, amount in enumerate(self.traces_lately):
                trace.feeds.release(k, share * amount)

    def report(self) -> None:
        self.total = self.received.middle

    def review(self, step: Step) -> None:
        if self.end.node.kind < HELD:  # it draws, so nothing can flow back
            return
        if self.backflow <= 0.0:
            self._remember(step, self.ports[0].stream())
            return
        self._fade_in(step, self.last_received, self.backflow)
        if self.backflow * step.dt > 1e-3:
            self.warn(
                "backflow",
                f"{step.shown(self.backflow, 'mass_flow')} flows back out of it, as the fluid that it last "
                "received. A VALVE with mode=check would stop that.",
            )

    def _remember(self, step: Step, stream: Stream) -> None:
        """The last drop before a flow turns may be like no other, so it alone must not be what returns."""
        self.last_received.copy_from(stream)
        self.is_mixed = False
        self._fade_in(step, stream, stream.flow)

    def _fade_in(self, step: Step, stream: Stream, flow: float) -> None:
        if flow * step.dt > 0.0:
            pace = flow / max(TRICKLE * self.lately.total(), flow)
            kept = math.exp(-pace * step.dt / MEMORY)
            self.lately.add_parcel(self.lately, kept - 1.0)
            self.lately.add(stream, flow * (1.0 - kept))
            trace = self.trace_if_any
            if trace is not None and trace.feeds.rank >= 0:
                before = self.traces_lately or [0.0] * trace.count
                self.traces_lately = [
                    kept * before[k] + (1.0 - kept) * trace.feeds.departing(k) for k in range(trace.count)
                ]
