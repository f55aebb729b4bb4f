"""FCELL: a hydrogen-oxygen fuel cell that follows an electrical load."""

import math
from typing import Final

from mypy_extensions import i64

from casea_components.power.bus import Bus, bus_of
from casea_components.power.supply import Tap
from casea_components.stacks.stack import Stack
from casea_tui.engine.booster import Lift
from casea_tui.engine.component import Component
from casea_tui.engine.hydraulics.paths import DEMAND_LEEWAY
from casea_tui.engine.ports import Intake, Outlet
from casea_tui.engine.step import Step
from casea_tui.physics.constants import ATMOSPHERE
from casea_tui.physics.constituents import H2, H2O, O2
from casea_tui.physics.stream import Stream

LEAST_PURITY: Final = 0.05
LEAST_SHORTFALL: Final = 1e-9  # W; a bus may ask for its round-off
LEAST_BUS_PURGE: Final = 2.0 * DEMAND_LEEWAY  # a line may give less than asked; the output may not


def _granted(intake: Intake, need: float) -> float:
    """The share of a need that the line can give, as far as the last solution shows."""
    path = intake.path
    return (
        min(path.flow / need, 1.0) if need > 0.0 and path.flow < (1.0 - 1e-9) * path.solved_imposed else 1.0
    )


def _purity(intake: Intake, index: i64) -> float:
    """The mole fraction of a reactant in its line."""
    gas = intake.stream()
    return gas.partial_pressure(index) / gas.pressure if gas.pressure > 0.0 else 1.0


class Leads(Tap):
    def __init__(self, stack: "FuelCell") -> None:
        super().__init__(stack)
        self.stack = stack

    def offer(self, step: Step) -> None:
        self.most = self.stack.load * self.stack.duty()

    def own_draw(self) -> float:
        return super().own_draw() + self.stack.electric_power + self.given


class FuelCell(Stack):
    bus: Component | None
    load: float
    pressure: float
    purge: float
    output: float
    current: float
    efficiency: float
    water_flow: float

    hydrogen: Intake
    oxygen: Intake
    drain: Outlet
    vent: Outlet
    products: Stream
    overloaded: bool
    cell_pressure: float
    lifts: list[Lift]
    feeds: Bus | None
    tap: Leads

    def build(self) -> None:
        self.add_cells()
        self.hydrogen = self.intake("h2_in")
        self.oxygen = self.intake("o2_in")
        self.drain = self.outlet("water_out")
        self.vent = self.outlet("vent")
        self.drain.stream.set_pure(H2O)
        self.drain.stream.set_tp(self.initial_temperature, ATMOSPHERE)
        self.products = Stream(self.table)
        self.lifts = [self.booster.deliver(outlet, None) for outlet in (self.vent, self.drain)]
        self.tap = Leads(self)
        self.feeds = bus = bus_of(self.tap, self.bus)
        if bus is not None:
            bus.supply.deficit.cells.append(self.tap)

    def evaluate(self, step: Step) -> None:
        items, mix, products = self.table.items, self.mix, self.products
        temperature = self.core.expected(step)
        self.warm_cells(temperature)
        self.cell_pressure = pressure = min(self._admitted(self.hydrogen), self._admitted(self.oxygen))
        for lift in self.lifts:
            lift.reached = pressure
        dry = pressure - self.vapour_pressure
        self.nernst(temperature, dry * _purity(self.hydrogen, H2), dry * _purity(self.oxygen, O2))
        bus, tap = self.feeds, self.tap
        purge = self.purge
        if bus is None:
            tap.asked = self.load * self.duty()
        else:
            bus.share_out(step)
            purge = max(purge, LEAST_BUS_PURGE * max(step.looseness, 1.0))
        wanted = self._current_for(tap.asked / self.cells) * self.moles_per_coulomb()

        fed = wanted * (1.0 + purge)
        h2_need = fed * items[H2].molar_mass / max(self.hydrogen.stream().x[H2], LEAST_PURITY)
        o2_need = 0.5 * fed * items[O2].molar_mass / max(self.oxygen.stream().x[O2], LEAST_PURITY)
        # The scarcer gas is still asked for in full, and the other follows it.
        h2_share, o2_share = _granted(self.hydrogen, h2_need), _granted(self.oxygen, o2_need)
        hydrogen = self.hydrogen.take(h2_need * (o2_share if o2_share < h2_share else 1.0))
        oxygen = self.oxygen.take(o2_need * (1.0 if o2_share < h2_share else h2_share))
        is_behind = hydrogen.flow * (1.0 + purge) < h2_need or oxygen.flow * (1.0 + purge) < o2_need
        tap.is_behind = is_behind and min(h2_share, o2_share) >= 1.0
        mix.clear()
        mix.add(hydrogen, hydrogen.flow)
        mix.add(oxygen, oxygen.flow)
        burnt = min(wanted, self.burning.limit(mix))
        self.burning.apply(mix, burnt)
        self.reacted.advance(step, burnt)

        self.current_now = burnt / self.moles_per_coulomb()
        self.cell_voltage = self.reversible - self.loss(self.current_now)
        self.output = tap.given = self.cells * self.cell_voltage * self.current_now
        self.electric_power = -self.output
        mix.pour_at(products, temperature, pressure)
        self.vent.stream.take_gas(products)
        self.drain.stream.take_condensed(products)
        self.cool(step, mix.energy - products.flow * products.enthalpy - self.output, 0.0)
        self.electric_power += self.booster.run()

    def _admitted(self, intake: Intake) -> float:
        """Its regulators can only lower a pressure. That of a line which has run dry tells nothing."""
        if not intake.connected or intake.port.node.strained:
            return self.pressure
        return min(intake.port.pressure(), self.pressure)

    def _current_for(self, power: float) -> float:
        """The least current at which a cell gives this power, or else that of its greatest power.

        Power is concave in current, so Newton's method from below stays below the root.
        """
        self.overloaded = False
        if power <= 0.0 or self.reversible <= 0.0:
            return 0.0
        current = power / self.reversible
        for _ in range(40):
            volts = self.reversible - self.loss(current)
            gain = volts - self._droop(current)
            if gain <= 0.0:
                break
            move = (power - volts * current) / gain
            current += move
            if abs(move) < 1e-7 * current:
                return current
        self.overloaded = True
        low, high = 0.0, self.reversible / self.ohms
        for _ in range(50):
            current = 0.5 * (low + high)
            if self.reversible - self.loss(current) > self._droop(current):
                low = current
            else:
                high = current
        return current

    def _droop(self, current: float) -> float:
        """I dV/dI, as a positive number."""
        knee = math.sqrt(current * current + 4.0 * self.exchange * self.exchange)
        return current * (self.tafel / knee + self.ohms)

    def report(self) -> None:
        super().report()
        self.current = self.current_now
        water = self.table.items[H2O]
        fuel = -self.reacted.rate * water.formation * water.molar_mass
        self.efficiency = self.output / fuel if fuel > 0.0 else 0.0
        self.water_flow = self.drain.stream.flow

    def review(self, step: Step) -> None:
        super().review(step)
        if self.overloaded or self.output < 0.99 * self.tap.asked - LEAST_SHORTFALL:
            given = step.shown(self.output, "power")
            if self.overloaded and self.output > 0.0:
                self.warn("overload", f"its load is more than the {given} that it can give.")
            else:
                self.warn("starved", f"it has hydrogen and oxygen for only {given}.")
        if self.output > 0.0 and self.cell_pressure < 0.99 * self.pressure:
            self.warn(
                "supply",
                f"its gases come at only {step.shown(self.cell_pressure, 'pressure')}, so it runs at that "
                f"and not at its pressure of {step.shown(self.pressure, 'pressure')}.",
            )
        if self.output > 0.0 and self.vapour_pressure >= self.cell_pressure:
            self.warn("boils", "its water boils. Raise its pressure or lower its setpoint.")
