"""H2OSEP: a rotary drum that pulls air and condensate from a slurper, and parts them."""

import math

from casea_components.flow.pump import Impeller
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Outlet, Passage
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.physics.constants import GAS_CONSTANT
from casea_tui.physics.constituents import H2O
from casea_tui.physics.parcel import Parcel


class Separator(Hardware):
    speed: float
    carry_over: float
    design_flow: float
    water_capacity: float
    shutoff_rise: float
    delivery_rise: float
    drag_power: float
    efficiency: float
    water_flow: float
    carried_over: float
    total_water: float

    way: Passage
    drum: Impeller
    drain: Outlet
    leaving: Parcel
    collected: Level
    flooded: bool

    def build(self) -> None:
        inlet = self.port("in")
        self.drum = Impeller(self.name, inlet.node, self.port("air_out").node, inlet.stream())
        self.way = self.main_passage("in", "air_out", self.drum)
        self.drain = self.outlet("water_out")
        self.drain.stream.set_pure(H2O)
        self.drain.stream.set_tp(self.initial_temperature, self.drain.pressure())
        self.leaving = Parcel(self.table)
        self.collected = self.level()

    def configure(self) -> None:
        super().configure()
        self.drum.speed = self.speed * self.health
        self.drum.shutoff = self.shutoff_rise
        self.drum.runout = 2.0 * self.design_flow

    def evaluate(self, step: Step) -> None:
        way, water, speed = self.way, self.drain.stream, self.drum.speed
        inlet = way.inlet
        gas = inlet.flow * inlet.gas_fraction
        water.take_condensed(inlet)
        arriving = water.flow
        # A droplet settles as the square of the speed, for as long as the air takes to pass.
        settling = speed * speed * self.design_flow / max(gas, 1e-6 * self.design_flow)
        caught = arriving * (1.0 - math.pow(self.carry_over, settling))
        lift = self.drain.pressure() - inlet.pressure if self.drain.connected else 0.0
        head = self.delivery_rise * speed * speed
        pumped = (
            self.water_capacity * speed * math.sqrt(max(1.0 - max(lift, 0.0) / head, 0.0))
            if head > 0.0
            else 0.0
        )
        self.flooded = caught > pumped
        water.flow = self.water_flow = min(caught, pumped)
        self.carried_over = arriving - water.flow
        self.collected.advance(step, water.flow)

        leaving = self.leaving
        leaving.clear()
        leaving.add(inlet, inlet.flow)
        leaving.add(water, -water.flow)
        for i in range(leaving.top):
            leaving.mass[i] = max(leaving.mass[i], 0.0)
        compression = max(math.log(way.pressure / way.first.pressure()), 0.0) if way.forward else 0.0
        fan = inlet.flow * inlet.gas_moles * GAS_CONSTANT * inlet.temperature * compression
        leaving.energy += fan
        if leaving.total() > 1e-12 * inlet.flow:
            leaving.pour(way.outlet, way.pressure)
        else:
            way.carry()
            way.outlet.flow = fan = 0.0
        pumping = max(lift, 0.0) / water.density()
        water.set_hp(water.enthalpy + pumping, inlet.pressure + lift)
        useful = fan + water.flow * pumping
        self.electric_power = self.drag_power * speed * speed * speed + useful / self.efficiency
        self.warm_room(self.electric_power - useful)

    def report(self) -> None:
        self.total_water = self.collected.middle

    def review(self, step: Step) -> None:
        if self.flooded:
            self.warn(
                "flooded", "it cannot pump out all the water that it gets, so water leaves with its air."
            )
