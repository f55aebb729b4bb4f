"""HX: two streams that exchange heat through a wall."""

import math
from typing import Final

from mypy_extensions import i64

from casea_components.thermal.films import film_factor
from casea_components.thermal.zones import Exchange
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.icing import review_icing
from casea_tui.engine.ports import Passage
from casea_tui.engine.step import Step
from casea_tui.physics.constants import WATER_FREEZES
from casea_tui.physics.heat_transfer import COUNTERFLOW, CROSSFLOW, PARALLEL
from casea_tui.physics.table import Table

ARRANGEMENTS: Final = {"counterflow": COUNTERFLOW, "parallel": PARALLEL, "crossflow": CROSSFLOW}


class TwoStreams(Hardware):
    """What HX and CNHX share. `heat` passes from stream a to stream b."""

    arrangement: str
    b_length: float
    b_diameter: float
    two_phase: bool
    heat: float
    effectiveness_now: float

    a: Passage
    b: Passage
    exchange: Exchange
    layout: i64

    def build(self) -> None:
        self.a = self.main_passage("a_in", "a_out")
        self.b = self.passage("b_in", "b_out")
        self.exchange = Exchange()
        self.boils = self.two_phase

    def configure(self) -> None:
        super().configure()
        self.b.path.shape(self.b_length, self.b_diameter)
        self.layout = ARRANGEMENTS[self.arrangement]

    def evaluate(self, step: Step) -> None:
        a, b = self.a.inlet, self.b.inlet
        heat = self.effectiveness_now = 0.0
        if a.flow > 0.0 and b.flow > 0.0 and abs(a.temperature - b.temperature) > 1e-9:
            if a.temperature > b.temperature:
                self.exchange.trace(a, b)
            else:
                self.exchange.trace(b, a)
            heat = self.duty()
            self.effectiveness_now = heat / self.exchange.most
        self.heat = heat if a.temperature >= b.temperature else -heat
        self.a.carry(-self.heat)
        self.b.carry(self.heat)

    def review(self, step: Step) -> None:
        """The wall is taken as coldest where the warm stream leaves."""
        warm, cold = (self.a, self.b) if self.heat > 0.0 else (self.b, self.a)
        if self.heat != 0.0 and cold.inlet.temperature < WATER_FREEZES:
            facing = cold.outlet if self._present_layout() == PARALLEL else cold.inlet
            share = self.film_share(self.heat > 0.0)
            leaving = warm.outlet.temperature
            review_icing(self, warm.inlet, leaving - share * (leaving - facing.temperature))

    def film_share(self, of_a: bool) -> float:
        """The share of the resistance between the streams that lies between one of them and its wall."""
        return 0.5

    def duty(self) -> float:
        """The heat from the warmer stream to the colder, once `exchange` is traced."""
        raise NotImplementedError

    def _present_layout(self) -> i64:
        if self.a.forward != self.b.forward and self.layout != CROSSFLOW:
            return PARALLEL if self.layout == COUNTERFLOW else COUNTERFLOW
        return self.layout

    def duty_for(self, ua: float) -> float:
        return self.exchange.heat(ua * self.health, self._present_layout())


class Exchanger(TwoStreams):
    ua: float
    effectiveness: float
    effectiveness_map: Table | None
    a_design_flow: float
    b_design_flow: float
    a_share: float
    flow_exponent: float
    effectiveness_of: str

    by_temperature: bool

    def configure(self) -> None:
        super().configure()
        self.by_temperature = self.effectiveness_of == "a_temperature"

    def review(self, step: Step) -> None:
        super().review(step)
        chart = self.effectiveness_map
        if chart is not None and self.heat != 0.0:
            chart.at(self.a.inlet.flow, self.b.inlet.flow)

    def _resistances(self) -> tuple[float, float]:
        """Of the two sides, over their sum at the design flows."""
        return (
            self.a_share / film_factor(self.a.inlet.flow, self.a_design_flow, self.flow_exponent),
            (1.0 - self.a_share) / film_factor(self.b.inlet.flow, self.b_design_flow, self.flow_exponent),
        )

    def film_share(self, of_a: bool) -> float:
        on_a, on_b = self._resistances()
        return (on_a if of_a else on_b) / (on_a + on_b)

    def duty(self) -> float:
        a_flow, b_flow = self.a.inlet.flow, self.b.inlet.flow
        chart = self.effectiveness_map
        given = self.effectiveness if chart is None else min(max(chart.peek(a_flow, b_flow), 0.0), 1.0)
        if not math.isnan(given) and self.by_temperature:
            a = self.a.inlet
            leaving = a.temperature + given * self.health * (self.b.inlet.temperature - a.temperature)
            return min(a_flow * abs(a.enthalpy - a.enthalpy_at(leaving, a.pressure)), self.exchange.most)
        if not math.isnan(given):
            return given * self.health * self.exchange.most
        on_a, on_b = self._resistances()
        return self.duty_for(self.ua / (on_a + on_b))
