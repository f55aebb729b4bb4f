"""PUMP: a pump or fan that sets a flow or follows a curve. All its work goes into the fluid."""

import math
from typing import Final

from casea_components.aircraft.shaft import Mount, Shaft, mounted_on
from casea_components.flow.impeller import FADE
from casea_components.flow.impeller import Impeller as Impeller
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.hydraulics.paths import IMPOSED, LEAST_EXPONENT
from casea_tui.engine.ports import Passage
from casea_tui.engine.signals.probes import Probe
from casea_tui.engine.states import Guard
from casea_tui.engine.step import Step
from casea_tui.physics.fits import hold
from casea_tui.physics.stream import Stream
from casea_tui.physics.table import Table

LEAST_EFFICIENCY: Final = 0.01  # a table may run to zero at no flow, where the power would be 0/0
LIMIT_TOLERANCE: Final = 1e-3  # of the pressure ratio at which a set flow starts to fade, and of that flow
OFF_DESIGN: Final = 0.1  # from this change of density, a fan that was given no design density says so
HOTTEST_STAGE: Final = 300.0  # K of warming that no single uncooled stage would stand; an estimate
NOTABLE_WARMING: Final = 5.0  # K: from here on, losses that lag the fluid by a step show in temperatures
# Below these, of a liquid (Pa) and of a gas, the inlet's properties give the work to about 0.03 %.
SLIGHT_RISE = 5e5
SLIGHT_RATIO = 1.05


def ideal_work(inlet: Stream, low: float, high: float) -> float:
    """J/kg to raise the pressure reversibly: v Δp for a liquid, and along the isentrope for a gas."""
    if inlet.gas_fraction < 0.5:
        return (high - low) / inlet.density()
    power = 1.0 - 1.0 / max(inlet.isentropic_exponent(), LEAST_EXPONENT)
    return inlet.gas_work() * (math.pow(high / low, power) - 1.0) / power


def real_work(inlet: Stream, low: float, high: float, outlet: Stream) -> float:
    """The same along the true isentrope, as far as the fluid is a real one. `outlet` is scratch."""
    work = ideal_work(inlet, low, high)
    liquid = inlet.gas_fraction < 0.5
    if high < (low + SLIGHT_RISE if liquid else SLIGHT_RATIO * low):
        return work
    outlet.copy_from(inlet)
    outlet.set_hp(inlet.enthalpy + work, high)
    split = outlet.split
    if split is None:
        return work
    reality = 1.0 if liquid else split.reality
    outlet.set_sp(inlet.entropy(), high)
    return work + reality * (outlet.enthalpy - inlet.enthalpy - work)


class Pump(Hardware):
    mode: str
    flow: float
    volume_flow: float
    shutoff_rise: float
    runout_flow: float
    curve: Table | None
    speed: float
    efficiency: float
    on: bool
    fluid: dict[str, float]
    inlet_pressure: float
    design_density: float
    max_pressure_ratio: float
    efficiency_map: Table | None
    shaft: Probe | None
    design_speed: float
    pressure_rise: float
    mass_flow: float
    power_at_shaft: float
    efficiency_now: float

    way: Passage
    impeller: Impeller
    mount: Mount
    spool: Shaft | None
    speed_of_shaft: float = 1.0  # over design_speed
    ceiling: Guard
    fading: bool  # a set flow of gas has met max_pressure_ratio

    def build(self) -> None:
        inlet = self.port("in")
        self.impeller = Impeller(self.name, inlet.node, self.port("out").node, inlet.stream())
        self.way = self.main_passage("in", "out", self.impeller)
        inlet.node.rank = 1
        inlet.node.fluid = self.new_stream(self.fluid, self.initial_temperature, self.inlet_pressure)
        inlet.node.fluid_rank = 1
        self.mount = Mount()
        self.spool = mounted_on(self, self.shaft, self.mount)
        self.timeless = self.spool is None
        self.launches = self.spool is not None
        self.ceiling = self.guard(LIMIT_TOLERANCE)
        self.fading = False

    def configure(self) -> None:
        super().configure()
        impeller = self.impeller
        impeller.a.set_pressure = self.inlet_pressure
        impeller.curve = curve = self.curve
        impeller.shutoff = self.shutoff_rise if curve is None else max(max(curve.values), 1.0)
        impeller.runout = self.runout_flow if curve is None else max(curve.axes[0][-1], 1e-12)
        impeller.design_density = 0.0 if math.isnan(self.design_density) else self.design_density
        impeller.design_gas = self.inlet_pressure / self.initial_temperature
        self._turn(self.speed_of_shaft)

    def launch(self, step: Step) -> None:
        spool = self.spool
        if spool is not None and spool.present_speed() / self.design_speed != self.speed_of_shaft:
            self._turn(spool.present_speed() / self.design_speed)

    def _turn(self, speed_of_shaft: float) -> None:
        impeller = self.impeller
        self.speed_of_shaft = speed_of_shaft
        impeller.speed = self.speed * self.health * speed_of_shaft if self.on else 0.0
        impeller.by_volume = self.mode == "volume_flow"
        impeller.rating = impeller.speed * (self.volume_flow if impeller.by_volume else self.flow)
        sets_flow = self.mode != "curve"
        self.fading = impeller.one_way = self.fading and sets_flow and impeller.rating > 0.0
        impeller.most_ratio = self.max_pressure_ratio if self.fading else 0.0
        if impeller.speed <= 0.0:
            impeller.shut()
        elif self.fading or not sets_flow:
            impeller.open()
            impeller.stale = True
        else:
            impeller.impose(impeller.rating * (self.way.inlet.density() if impeller.by_volume else 1.0))

    def evaluate(self, step: Step) -> None:
        way, impeller = self.way, self.impeller
        if impeller.by_volume and not self.fading:
            impeller.imposed = impeller.rating * way.inlet.density()
        low = way.first.pressure()
        chart = self.efficiency_map
        self.efficiency_now = self.efficiency
        if chart is not None:
            self.efficiency_now = hold(chart.peek(self._rated_flow()), LEAST_EFFICIENCY, 1.0)
        power = 0.0  # where the line pushes the flow through by itself, the pump only throttles
        if way.first.node.pressure <= 0.0:  # overdrawn: unchanged work lets the trial converge, and say so
            power = self.electric_power + self.shaft_power
        elif way.forward and way.pressure > low and way.inlet.flow > 0.0:
            power = way.inlet.flow * real_work(way.inlet, low, way.pressure, way.outlet) / self.efficiency_now
        way.carry(power)
        if self.spool is None:
            self.electric_power = power
        else:
            self.shaft_power = power
            self.mount.power = -power
        self.ceiling.margin = self._headroom(low)

    def _headroom(self, low: float) -> float:
        """How far a set flow of gas is from starting to fade, or from being whole again."""
        impeller, is_gas = self.impeller, self.way.inlet.gas_fraction > 0.5
        if self.fading:
            share = impeller.flow * impeller.share_of_rating(low)
            return 1.0 + 2.0 * LIMIT_TOLERANCE - share if is_gas else -1.0
        if is_gas and impeller.planned == IMPOSED and impeller.flow > 0.0:
            ratio = self.way.second.pressure() / low
            return (1.0 - FADE) * self.max_pressure_ratio / ratio - 1.0 + LIMIT_TOLERANCE
        return math.inf

    def trip(self, guard: Guard) -> None:
        self.fading = not self.fading
        self._turn(self.speed_of_shaft)

    def _rated_flow(self) -> float:
        """The flow of the same point of its curve at full speed and the design density."""
        impeller = self.impeller
        if impeller.speed <= 0.0:
            return 0.0
        if impeller.planned == IMPOSED:  # its network follows the fluid only of a path that obeys a law
            impeller.refresh()
        return impeller.flow / (impeller.speed * impeller.density_ratio(self.way.first.pressure()))

    def report(self) -> None:
        self.pressure_rise = -self.way.pressure_drop()
        self.mass_flow = self.impeller.flow
        self.power_at_shaft = self.shaft_power

    def review(self, step: Step) -> None:
        way, chart = self.way, self.efficiency_map
        if self.fading:
            self.warn(
                "ratio",
                f"it nears its max_pressure_ratio of {self.max_pressure_ratio:.4g}, with its inlet at "
                f"{step.shown(way.first.pressure(), 'pressure')}, so its flow falls off.",
            )
        if self.electric_power + self.shaft_power > NOTABLE_WARMING * way.inlet.flow * way.inlet.cp():
            self.impeller.changes.losses_matter = True
        if way.outlet.temperature > way.inlet.temperature + HOTTEST_STAGE and way.inlet.flow > 0.0:
            self.warn(
                "hot",
                f"its work heats what it pumps to {step.shown(way.outlet.temperature, 'temperature')}. "
                "A real machine would need stages with coolers between them.",
            )
        if step.instant and self.impeller.speed > 0.0:
            if chart is not None and self.impeller.flow > 0.0:
                chart.at(self._rated_flow())
            if self.mode == "curve":
                self._review_curve(step)

    def _review_curve(self, step: Step) -> None:
        impeller, curve, rated = self.impeller, self.curve, self._rated_flow()
        if impeller.starved:
            self.warn("starved", "too little reaches its inlet, so it cavitates and loses its rise.")
        elif impeller.flow < 0.0:
            self.warn("backwards", "the line overcomes its shut-off rise, and flows backwards through it.")
        elif curve is not None and curve.scales[0].has_rule:
            curve.at(rated)  # which warns if it is off the table
        elif rated > 1.001 * impeller.runout:
            self.warn("runout", "the line drives it past the end of its curve.")
        elif curve is not None and rated < 0.999 * curve.edge(rated):
            self.warn(
                "first row",
                f"it runs below the first row of its curve, at {step.shown(curve.edge(rated), 'mass_flow')}. "
                "The first segment was carried on, or held if it rises. Give the curve a row at no flow.",
            )
        sigma = impeller.density_ratio(self.way.first.pressure())
        if math.isnan(self.design_density) and abs(sigma - 1.0) > OFF_DESIGN and not impeller.starved:
            self.warn(
                "density",
                f"its gas has {sigma:.3g} times the density that it has at inlet_pressure and "
                "initial_temperature, and its curve is scaled by that. Set design_density to the density "
                "that the curve is for.",
            )
