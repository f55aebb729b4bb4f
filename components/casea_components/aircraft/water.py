"""INJECT and WSEP: free water into and out of an air stream."""

import math

from casea_components.aircraft.restrictions import Loss
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Chamber, Intake, Outlet, Passage
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.physics.constituents import H2O
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.table import Table


class Injector(Hardware):
    """With `flow` set it draws its water; otherwise the water line is one more inlet of a mixer."""

    flow: float
    water_temperature: float
    water_flow: float
    evaporation: float
    cooling: float
    total_water: float

    way: Chamber
    feed: Intake | None
    mixture: Parcel
    sprayed: Level

    def build(self) -> None:
        self.feed = None
        if not math.isnan(self.flow):
            self.way = self.main_passage("in", "out")
            self.feed = feed = self.intake("water_in")
            feed.outside.set_pure(H2O)
            feed.outside.set_tp(self.water_temperature, feed.port.pressure())
        elif self.port("water_in").connected:
            self.add_body()
            self.way = self.junction(["out", "in", "water_in"], legs=True)
        else:
            raise self.fault("it has no water. Connect its water_in, or give it a flow.")
        self.mixture = Parcel(self.table)
        self.sprayed = self.level()

    def evaluate(self, step: Step) -> None:
        way, feed, mixture = self.way, self.feed, self.mixture
        if feed is None:
            self.water_flow = way.ports[2].inflow()
            way.carry()
        else:
            water = feed.take(self.flow * self.health)
            self.water_flow = water.flow
            mixture.clear()
            mixture.add(way.inlet, way.inlet.flow)
            mixture.add(water, water.flow)
            way.outlet.copy_from(way.inlet)
            mixture.pour(way.outlet, way.pressure)
        self.sprayed.advance(step, self.water_flow)

    def report(self) -> None:
        air, outlet = self.way.inlet if self.feed is not None else self.way.ports[1].stream(), self.way.outlet
        self.evaporation = outlet.flow * outlet.gas_fraction - air.flow * air.gas_fraction
        self.cooling = air.temperature - outlet.temperature if air.flow > 0.0 else 0.0
        self.total_water = self.sprayed.middle


class WaterSeparator(Hardware):
    efficiency: float
    efficiency_map: Table | None
    loss: float
    design_flow: float
    water_flow: float
    carried_over: float
    pressure_drop: float
    total_water: float

    way: Passage
    drop: Loss
    drain: Outlet
    leaving: Parcel
    collected: Level

    def build(self) -> None:
        inlet = self.port("in")
        self.drop = Loss(self.name, inlet.node, self.port("out").node, inlet.loose)
        self.way = self.main_passage("in", "out", self.drop)
        self.drain = self.outlet("water_out")
        self.drain.stream.set_pure(H2O)
        self.drain.stream.set_tp(self.initial_temperature, self.drain.pressure())
        self.leaving = Parcel(self.table)
        self.collected = self.level()

    def configure(self) -> None:
        super().configure()
        self.drop.rate(self.loss, self.design_flow, 1.0)

    def evaluate(self, step: Step) -> None:
        way, water, chart = self.way, self.drain.stream, self.efficiency_map
        inlet = way.inlet
        wet = inlet.condensable == H2O and inlet.condensed > 0.0 and inlet.gas_fraction > 1e-6
        free = inlet.flow * inlet.condensed if wet else 0.0
        share = self.efficiency if chart is None or free <= 0.0 else min(max(chart.at(inlet.flow), 0.0), 1.0)
        caught = share * self.health * free * (1.0 - inlet.frozen / inlet.condensed) if wet else 0.0
        water.flow = self.water_flow = caught
        self.carried_over = free - caught
        self.collected.advance(step, caught)
        way.carry()
        if caught > 0.0:
            water.set_tp(max(inlet.temperature, 273.2), inlet.pressure)
            leaving = self.leaving
            leaving.clear()
            leaving.add(inlet, inlet.flow)
            leaving.add(water, -caught)
            leaving.pour(way.outlet, way.pressure)

    def report(self) -> None:
        self.pressure_drop = self.way.pressure_drop()
        self.total_water = self.collected.middle

    def review(self, step: Step) -> None:
        if self.way.inlet.flow > 0.0 and self.way.inlet.frozen > 1e-5:
            self.warn("ice", "ice reaches it. That is passed on here, but would block a real one.")
