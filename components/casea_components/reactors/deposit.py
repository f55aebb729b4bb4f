"""Matter that a component takes out of its stream and keeps."""

from mypy_extensions import i64

from casea_tui.engine.states import Level, State
from casea_tui.engine.step import Step
from casea_tui.physics.constituents import Constituents
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream


class Deposit(State):
    """Each trial clears `rate`, fills it (kg/s and W) and calls `advance`."""

    def __init__(self, table: Constituents, floor: float) -> None:
        self.held = Parcel(table)
        self.rate = Parcel(table)
        self.mass = Level(floor)

    def catch(self, stream: Stream, index: i64, flow: float) -> None:
        """Keeps a flow of one constituent, with the enthalpy that it has in the stream."""
        if stream.table.items[index].volatile:
            self.rate.add_gas(index, flow, stream.temperature)
        else:
            self.rate.add_liquid(index, flow, stream.temperature, stream.pressure)

    def advance(self, step: Step) -> None:
        self.mass.advance(step, self.rate.total())

    def empty(self) -> None:
        self.held.clear()
        self.mass.reset(0.0)

    def error(self, step: Step) -> float:
        return self.mass.error(step)

    def commit(self, step: Step) -> None:
        self.held.add_parcel(self.rate, step.dt)
        self.mass.commit(step)
