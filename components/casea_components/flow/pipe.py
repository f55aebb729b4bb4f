"""PIPE: a round duct with wall friction and fittings, which may climb and may hold its fluid."""

import math
from typing import Final

from casea_components.flow.duct import Duct as Duct
from casea_components.flow.duct import misclosure
from casea_tui.engine.component import Room
from casea_tui.engine.diagnostics import SolveError
from casea_tui.engine.fluid_limits import review_fluid
from casea_tui.engine.hardware import Body, Hardware
from casea_tui.engine.hydraulics.paths import LEAST_EXPONENT, LEAST_PRESSURE, Node
from casea_tui.engine.icing import review_icing
from casea_tui.engine.lines.contents import HeldPassage, LineContents
from casea_tui.engine.lines.squeeze import Squeeze
from casea_tui.engine.ports import Passage
from casea_tui.engine.states import ThermalMass
from casea_tui.engine.step import Step
from casea_tui.physics.constituents import H2O
from casea_tui.physics.fits import hold
from casea_tui.physics.friction import nusselt_number
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream
from casea_tui.physics.table import Table

LEAST_CHANGE: Final = 0.1  # K along it: less may be all friction, and says nothing of the mean
COLLAPSE: Final = 0.1  # of its first pressure: in a closed loop, the rest goes within a tenth of a kelvin
NOTABLE_SQUEEZE: Final = 1e6  # Pa above its first pressure, from which liquid that is shut in is told of
# Beside CoolProp, the rise of shut-in water is within 6 % between these temperatures and up to this rise.
TRUE_FROM: Final = 283.15  # K
TRUE_TO: Final = 368.15
TRUE_SQUEEZE: Final = 5e6  # Pa
LEAST_SQUEEZE: Final = 1e5  # Pa: the error of a smaller rise is not told of
NOTABLE_LAG: Final = 0.02  # of the gas that it holds


class Pipe(Hardware):
    roughness: float
    loss_coefficient: float
    ambient_temperature: float
    loss_coefficient_map: Table | None
    fittings: float
    rise: float
    holds_fluid: bool
    fluid: dict[str, float] | None
    initial_pressure: float
    g_wall: float
    pressure_drop: float
    velocity: float
    reynolds: float
    mach: float
    heat_loss: float
    mass: float
    pressure: float
    temperature: float
    wall_temperature: float
    transit_time: float

    way: Passage
    duct: Duct
    ducts: list[Duct]  # two halves if it holds its fluid, which presses on the node between them
    area: float
    assigned: Room | None = None  # what its surroundings are when it has none of its own
    contents: LineContents | None = None
    is_filled: bool = False

    def build(self) -> None:
        if abs(self.rise) > self.length * (1.0 + 1e-9):
            rise, length = self.step.shown(self.rise, "length"), self.step.shown(self.length, "length")
            raise self.fault(f"its rise of {rise} is more than its length of {length}.")
        inlet, outlet = self.port("in"), self.port("out")
        self.duct = Duct(
            self.name, inlet.node, Node(self.name) if self.holds_fluid else outlet.node, inlet.stream()
        )
        self.ducts = [self.duct]
        if self.holds_fluid:
            self._build_contents()
        else:
            self.timeless = True
            self.way = self.main_passage("in", "out", self.duct)

    def _build_contents(self) -> None:
        inlet, outlet = self._claim(["in", "out"])
        middle = self.duct.b
        self.ducts.append(Duct(self.name, middle, outlet.node, inlet.stream()))
        self.way = way = HeldPassage(self.table, inlet, outlet, self.duct)
        self.paths.extend(self.ducts)
        self.chambers.append(way)
        self.contents = contents = LineContents(way, Squeeze(middle, self.unknown("pressure", 0.0, 1.0)))
        contents.transit.wall_capacity = self.heat_capacity
        self.states.append(contents)
        self.body = Body()
        self.body.reset(0.0, self.initial_temperature)
        self.own_wall = self.launches = True

    def configure(self) -> None:
        """Δp = (f L/D + K) ρv²/2 + ρ g rise. Degrading it narrows the bore's area."""
        bore = self.diameter * math.sqrt(self.health if self.health > 0.0 else 1.0)
        self.area = 0.25 * math.pi * bore * bore
        share = 1.0 / len(self.ducts)
        head = 0.5 * share / (self.area * self.area)
        for duct in self.ducts:
            duct.shape(share * self.length, bore, self.roughness)
            duct.chart = self.loss_coefficient_map
            duct.inertial = duct.fixed = head * self.loss_coefficient
            duct.charted = head * self.fittings
            duct.rise = share * self.rise
            duct.lift = duct.rise * self.step.settings.gravity
        self._choose_surroundings()
        contents = self.contents
        if contents is not None:
            self._size_contents(contents)

    def _size_contents(self, contents: LineContents) -> None:
        volume = 0.25 * math.pi * self.diameter * self.diameter * self.length
        if volume <= 0.0:
            raise self.fault("with no length it has no room for fluid. Give it one, or set holds_fluid=off.")
        contents.transit.lift = self.rise * self.step.settings.gravity
        if self.is_filled and volume != contents.volume:
            before = self.stored()
            contents.resize(volume)
            self.book_change_out(before, is_event=False)
        contents.volume = volume

    def _choose_surroundings(self) -> None:
        if not math.isnan(self.ambient_temperature):
            if self.assigned is None:
                self.assigned, self.surroundings = self.surroundings, Room(True)
            own = self.surroundings
            own.air_temperature = own.wall_temperature = self.ambient_temperature
        elif self.assigned is not None:
            self.surroundings, self.assigned = self.assigned, None

    def initialise(self) -> None:
        if self.duct.lift == 0.0:
            return
        name, height = misclosure(self.duct)
        if name:
            raise SolveError(
                f"The rises round a loop through {name} add up to {self.step.shown(height, 'length')}, so "
                "gravity would drive it for ever. Only a PIPE has a rise, and a vessel's lines all meet at "
                "one height: give the way back a PIPE with the opposite rise.",
                [name],
            )

    def take_linked_body(self, body: ThermalMass) -> None:
        if self.contents is not None:
            raise self.fault(
                "with holds_fluid=on its wall is no single body, so a TLINK cannot touch it. Link a CP or a "
                "plain PIPE in the same line, or give it conductances and an ambient_temperature."
            )
        super().take_linked_body(body)

    def launch(self, step: Step) -> None:
        """Until it is filled, it is a junction, and so takes the pressure that its network gives it."""
        contents = self.contents
        if contents is None:
            return
        if not self.is_filled and not math.isnan(self.initial_pressure):
            self._fill(contents, self.way.first.stream(), self.initial_pressure)
            self._book_fill()
        if self.is_filled:
            contents.squeeze.prepare(step)

    def _fill(self, contents: LineContents, arriving: Stream, pressure: float) -> None:
        if self.way.first.stream().real is not None:
            raise self.fault("a line of a vapour cycle cannot hold its fluid. Set holds_fluid=off.")
        stream, fluid = contents.mean, self.fluid
        stream.copy_from(arriving)
        if fluid:
            stream.set_composition(self.table.fractions(fluid))
        stream.set_tp(self.initial_temperature, max(pressure, LEAST_PRESSURE))
        contents.fill(stream)

    def _book_fill(self) -> None:
        self.is_filled = True
        self.holdings(self.account.initial)

    def holdings(self, parcel: Parcel) -> None:
        contents = self.contents
        if contents is not None and self.is_filled:
            contents.holdings(parcel)

    def evaluate(self, step: Step) -> None:
        way, contents = self.way, self.contents
        if contents is not None:
            self._carry_contents(step, contents)
        elif self.duct.lift == 0.0:
            way.carry()
        else:
            self.shaft_power = -way.inlet.flow * self.duct.lift * (1.0 if way.forward else -1.0)
            way.carry(self.shaft_power)

    def _carry_contents(self, step: Step, contents: LineContents) -> None:
        way, room, transit = self.way, self.surroundings, contents.transit
        if not self.is_filled:
            upstream = way.first if way.forward else way.second
            self._fill(contents, upstream.receive(), contents.squeeze.node.pressure)
        transit.g_ambient = conductance = self.g_convection + self.g_radiation + self.g_conduction
        to_air = self.g_convection / conductance if conductance > 0.0 else 0.0
        transit.ambient = to_air * room.air_temperature + (1.0 - to_air) * room.wall_temperature
        if self.heat_capacity > 0.0:
            transit.g_wall = self._film(contents.mean) if math.isnan(self.g_wall) else self.g_wall
        contents.evaluate(step)
        for duct in self.ducts:
            duct.fluid = contents.mean
        self.shaft_power = -contents.lifting
        if conductance > 0.0:
            self._lose_to_room(transit.ambient + contents.heat_loss / conductance)

    def _film(self, fluid: Stream) -> float:
        """W/K to the whole wall: Nu k π L."""
        viscosity, conductivity = fluid.viscosity(), fluid.conductivity()
        reynolds = 0.5 * abs(self.ducts[0].flow + self.ducts[1].flow) * self.duct.bore / viscosity
        nusselt = nusselt_number(reynolds, viscosity * fluid.cp() / conductivity)
        return nusselt * conductivity * math.pi * self.length

    def exchange_with_room(self, step: Step) -> None:
        super().exchange_with_room(step)
        if self.duct.lift != 0.0 and self.contents is None:
            self._weigh_column()

    def _weigh_column(self) -> None:
        """Its mean density lies between those of its ends as its mean temperature does."""
        inlet, outlet = self.way.inlet, self.way.outlet
        if inlet.flow <= 0.0:
            self.duct.weigh(1.0)
            return
        change, share = outlet.temperature - inlet.temperature, 0.5
        if abs(change) > LEAST_CHANGE and (self.room_heat != 0.0 or self.body.capacity > 0.0):
            share = hold((self.body.mean - inlet.temperature) / change, 0.0, 1.0)
        ratio = outlet.density() / inlet.density()
        if inlet.gas_fraction > 0.5:  # the law already follows a gas's pressure
            ratio *= inlet.pressure / outlet.pressure
        self.duct.weigh(1.0 + share * (ratio - 1.0))

    def report(self) -> None:
        way, contents = self.way, self.contents
        duct = self.ducts[-1 if way.forward else 0]
        before, after = self.duct.a.pressure, self.ducts[-1].b.pressure
        self.pressure_drop = before - after
        self.reynolds = abs(duct.flow) * duct.bore / duct.viscosity
        self.heat_loss = self.room_heat
        self.mach = duct.exit_mach()
        exponent = max(duct.fluid.isentropic_exponent(), LEAST_EXPONENT)
        static_work = duct.gas_work / (1.0 + 0.5 * (exponent - 1.0) * self.mach * self.mach)
        self.velocity = duct.flow * duct.specific_volume(way.pressure) / self.area
        if self.mach > 0.0:
            of_gas = math.copysign(self.mach * math.sqrt(exponent * static_work), duct.flow)
            self.velocity = duct.flow * duct.liquid_volume / self.area + of_gas
        self.mass = self.transit_time = 0.0
        if contents is None:
            self.pressure = 0.5 * (before + after)
            self.temperature = 0.5 * (way.inlet.temperature + way.outlet.temperature)
            self.wall_temperature = self.body.mean if self.body.capacity > 0.0 else self.temperature
            return
        self.pressure = contents.squeeze.node.pressure
        self.temperature = contents.mean.temperature
        self.wall_temperature = contents.wall_temperature() if self.heat_capacity > 0.0 else self.temperature
        self.mass = contents.mass + 0.5 * self.step.dt * contents.squeeze.node.net
        flow = contents.through_flow()
        self.transit_time = self.mass / flow if flow > 0.0 else math.nan

    def review(self, step: Step) -> None:
        duct, chart = self.ducts[-1 if self.way.forward else 0], self.loss_coefficient_map
        if chart is not None and duct.flow != 0.0:
            chart.at(abs(duct.flow) * duct.bore / duct.viscosity)
        if step.instant and self.loss_coefficient < 1.0 and duct.is_fast() and duct.exit_mach() < 1.0:
            self.warn(
                "mach",
                f"the gas leaves at Mach {duct.exit_mach():.2g}, and its velocity head is not counted as "
                "lost. If it ends in a vessel or in the open, add 1 to its loss_coefficient.",
            )
        contents = self.contents
        if contents is not None:
            if not self.is_filled:
                self._book_fill()
            self._review_contents(step, contents)

    def _review_stiffness(self, contents: LineContents) -> None:
        squeeze, mean = contents.squeeze, contents.mean
        rise = squeeze.node.pressure - squeeze.first_pressure
        if rise < LEAST_SQUEEZE or mean.split is not None:
            return
        if mean.condensed_share(H2O) < 0.99:
            doubt = "is only a rough figure, as its liquid is given water's bulk modulus"
        elif mean.temperature < TRUE_FROM:
            doubt = "may be 20 % too high, or more, as the fit of water's density is poor near its greatest"
        elif mean.temperature > TRUE_TO or rise > TRUE_SQUEEZE:
            doubt = "may be out by 10 to 20 %, as water's bulk modulus is taken as constant"
        else:
            return
        if squeeze.shut_in_with():
            self.warn("stiffness", f"the rise in pressure of its shut-in liquid {doubt}.")

    def _review_contents(self, step: Step, contents: LineContents) -> None:
        squeeze, mean = contents.squeeze, contents.mean
        pressure = squeeze.node.pressure
        review_fluid(step, mean, self.name, "it", True)
        if self.heat_capacity > 0.0:
            review_icing(self, self.way.inlet, contents.wall_temperature())
        if (
            contents.is_liquid
            and pressure > squeeze.first_pressure + NOTABLE_SQUEEZE
            and squeeze.shut_in_with()
        ):
            self.warn(
                "shut in",
                f"its liquid is shut in, and has risen to {step.shown(pressure, 'pressure')}. "
                "Give it an ACCUM, or a VALVE of mode=relief.",
            )
        if contents.is_liquid:
            self._review_stiffness(contents)
        elif not step.instant and contents.through_flow() > 0.0:
            lag = abs(squeeze.unsettled()) / contents.mass
            if lag > NOTABLE_LAG:
                self.warn(
                    "lag",
                    f"its gas changes density so fast that what it holds is {100.0 * lag:.0f} % out, and so "
                    "its delay and its outflow are too. Several shorter PIPEs follow that more closely.",
                )
        falling = 0.5 * min(squeeze.end(step) - squeeze.pressure, 0.0)
        if contents.is_liquid and squeeze.floor == 0.0 and pressure + falling < 0.5 * squeeze.first_pressure:
            least = max(contents.vapour_pressure(), COLLAPSE * squeeze.first_pressure)
            if any(node.pressure + falling < least for node in squeeze.shut_in_with()):
                raise self.fault(
                    "its closed loop loses its pressure as the liquid shrinks or is taken out, so the pump "
                    "would cavitate. Join an ACCUM to the loop through a NODE, or put more liquid in it."
                )
        if squeeze.has_void() and pressure < 1.001 * squeeze.floor:
            self.warn(
                "void",
                f"its liquid no longer fills it, and is at its vapour pressure, taken as "
                f"{step.shown(squeeze.floor, 'pressure')}. An ACCUM would keep it full.",
            )
        if (
            contents.first_fill.gas_fraction == 0.0
            and 0.0 < mean.gas_fraction < 1.0
            and not contents.is_liquid
        ):
            self.warn("two phases", "it holds both liquid and gas, which are taken to move together.")
