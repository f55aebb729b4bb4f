"""VCOMP and TXV: the compressor that sets a vapour cycle's flow, and the valve that meters it."""

import math
from typing import Final

from casea_components.aircraft.refrigerant import Circuit, Displacer, Needle, Refrigerant
from casea_components.aircraft.shaft import Mount, Shaft, mounted_on
from casea_tui.engine.component import Component
from casea_tui.engine.hydraulics.paths import FOLLOWING, NEEDED
from casea_tui.engine.iteration.unknowns import Unknown
from casea_tui.engine.ports import Passage
from casea_tui.engine.signals.probes import Probe
from casea_tui.engine.step import Step
from casea_tui.physics.fits import hold
from casea_tui.physics.stream import Stream
from casea_tui.physics.table import Table

LOW_UNLOADING: Final = 0.7  # spans of ln p over which it unloads, before each end of the refrigerant's range
HIGH_UNLOADING: Final = 0.15
CUT_OUT: Final = 0.01
LIGHT_LOAD: Final = 20.0  # at less than its rated flow over this, the flow is converged in proportion


def _loading(room: float, span: float) -> float:
    """The share of its flow that it pumps with so much `room` left in ln p. The foot of that line is rounded,
    as a coil that passes next to no heat has its answer there."""
    foot = 0.9 * CUT_OUT
    above = room - CUT_OUT
    if above < foot:
        above = max(above + foot, 0.0) ** 2 / (4.0 * foot)
    return min(above / span, 1.0)


class VapourCompressor(Component):
    refrigerant: str
    displacement: float
    speed: float
    shaft: Probe | None
    clearance: float
    flow: float
    efficiency: float
    efficiency_map: Table | None
    drive_efficiency: float
    on: bool
    flow_now: float
    ratio: float
    work: float
    volumetric_efficiency: float
    suction_temperature: float
    discharge_temperature: float

    fluid: Refrigerant
    circuit: Circuit
    way: Passage
    pumped: Unknown
    mount: Mount
    spool: Shaft | None
    loading: float
    suction_density: float

    def build(self) -> None:
        self.fluid = fluid = Refrigerant(self.refrigerant, self)
        inlet = self.port("in")
        path = Displacer(self.name, inlet.node, self.port("out").node, inlet.stream(), fluid)
        self.way = self.passage("in", "out", path)
        charge, pressure = Stream(self.table), fluid.dew_pressure(280.0)
        charge.set_pure(fluid.carrier)
        charge.set_hp(fluid.beyond_saturation(pressure, 5.0, True), pressure)
        inlet.node.fluid, inlet.node.fluid_rank, inlet.node.rank = charge, 1, 1
        self.pumped = self.unknown("flow", 0.0, 1.0)
        self.pumped.lowest = 0.0
        self.mount = Mount()
        self.spool = mounted_on(self, self.shaft, self.mount)
        self.launches = self.boils = True
        self.flow_now = self.ratio = self.work = self.volumetric_efficiency = self.loading = 0.0
        self.suction_temperature = self.discharge_temperature = self.suction_density = 0.0

    def initialise(self) -> None:
        self.circuit = Circuit(self, self.way.path)

    def _runs(self) -> bool:
        return (
            self.on
            and self.health > 0.0
            and not (self.circuit.condenser.idle or self.circuit.evaporator.idle)
        )

    def launch(self, step: Step) -> None:
        pumps = self._runs() and self.loading > 0.0
        self.way.path.impose(self.pumped.value if pumps else 0.0, NEEDED)

    def evaluate(self, step: Step) -> None:
        way, fluid, chart = self.way, self.fluid, self.efficiency_map
        inlet, low, high = way.inlet, way.first.pressure(), way.pressure
        self.ratio = high / low
        self.flow_now = inlet.flow
        if not self._runs():
            way.path.imposed = 0.0
        # A trial may hand it liquid; what it sweeps is then the vapour above that.
        suction = max(inlet.enthalpy if inlet.flow > 0.0 else -math.inf, fluid.saturated(low, 1.0))
        fluid.at(suction, low)
        self.suction_temperature, self.suction_density = fluid.temperature, fluid.density
        ideal = max(fluid.isentropic(high) - suction, 0.0) if high > low else 0.0
        expanded = fluid.density / self.suction_density if high > low else 1.0
        self.volumetric_efficiency = max(1.0 - self.clearance * (expanded - 1.0), 0.0)
        self._ask(step, low, high)
        efficiency = self.efficiency
        if chart is not None:
            efficiency = hold(chart.peek(self.ratio), 0.05, 1.0)
        rise = ideal / efficiency
        self.work = inlet.flow * rise
        drawn = self.work / self.drive_efficiency
        self.electric_power = drawn if self.spool is None else 0.0
        self.shaft_power = drawn - self.electric_power
        self.mount.power = -self.shaft_power
        self.warm_room(drawn - self.work)
        self.discharge_temperature = fluid.send(way, inlet.enthalpy + rise)

    def _ask(self, step: Step, low: float, high: float) -> None:
        fluid, spool, pumped = self.fluid, self.spool, self.pumped
        self.loading = _loading(math.log(low / fluid.lowest), LOW_UNLOADING)
        self.loading *= _loading(math.log(fluid.highest / high), HIGH_UNLOADING)
        speed = self.speed if spool is None else spool.present_speed()
        full = self.displacement * speed / (2.0 * math.pi) * self.suction_density
        wanted = full * self.volumetric_efficiency if math.isnan(self.flow) else self.flow
        pumped.target = wanted * self.loading * self.health if self._runs() else 0.0
        rated = full if math.isnan(self.flow) else self.flow
        pumped.scale = 1e-5 * min(rated, LIGHT_LOAD * pumped.value + rated / LIGHT_LOAD**2) + 1e-12
        pumped.tolerance = pumped.scale * step.looseness

    def review(self, step: Step) -> None:
        if self.efficiency_map is not None and self.flow_now > 0.0:
            self.efficiency_map.at(self.ratio)
        if self.flow_now > 0.0 and self.discharge_temperature > self.fluid.hottest:
            reached = step.shown(self.discharge_temperature, "temperature")
            most = step.shown(self.fluid.hottest, "temperature")
            self.warn(
                "hot", f"it heats the {self.fluid.name} to {reached}; its properties are known to {most}."
            )
        if self.on and self.health > 0.0 and not self._runs():
            coil = self.circuit.condenser if self.circuit.condenser.idle else self.circuit.evaporator
            self.warn("stops", f"it cuts out, because {coil.owner} passes no heat.")
        elif self._runs() and self.loading < 1.0:
            hot = math.log(self.fluid.highest / self.way.pressure) < HIGH_UNLOADING + CUT_OUT
            cause = (
                "its condenser cannot shed the heat" if hot else "its evaporator gets too little heat or flow"
            )
            self.warn("unloads", f"it unloads to {self.loading:.0%} of its flow, because {cause}.")


class ExpansionValve(Component):
    superheat: float
    area: float
    opening: float
    quality: float
    pressure_drop: float

    way: Passage
    needle: Needle
    fluid: Refrigerant

    def build(self) -> None:
        inlet = self.port("in")
        self.needle = Needle(self.name, inlet.node, self.port("out").node, inlet.stream())
        self.way = self.passage("in", "out", self.needle)
        self.opening = 0.0

    def configure(self) -> None:
        self.needle.superheat = self.superheat
        if self.health > 0.0:
            self.needle.impose(0.0, FOLLOWING)
        else:
            self.needle.shut()

    def initialise(self) -> None:
        self.fluid = Circuit(self, self.needle).refrigerant

    def evaluate(self, step: Step) -> None:
        """Wide open it passes A √(2 ρ Δp), with ρ that of the saturated liquid."""
        way, high = self.way, self.way.first.pressure()
        self.pressure_drop = way.pressure_drop()
        self.fluid.saturated(high, 0.0)
        area = self.area * max(self.health, 1e-6)
        needed = 0.5 * way.inlet.flow * way.inlet.flow / (self.fluid.density * area * area)
        self.needle.reserve = (self.pressure_drop - needed) / (way.pressure + needed)
        self.opening = math.sqrt(needed / max(self.pressure_drop, needed)) if needed > 0.0 else 0.0
        self.fluid.send(way, way.inlet.enthalpy)

    def report(self) -> None:
        flows = self.way.inlet.flow > 0.0
        self.quality = self.fluid.quality(self.way.outlet.enthalpy, self.way.pressure) if flows else 0.0

    def review(self, step: Step) -> None:
        if self.opening > 0.999:
            self.warn(
                "starved", "it is wide open and starves its evaporator: too little area or pressure drop."
            )
