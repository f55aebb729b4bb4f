"""The packed bed of manual 8.3: layers of sorbent in a canister, with a gas flowing through."""

import math
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from casea_components.sorbents.cells import Cell, Gas
from casea_components.sorbents.column import Column
from casea_components.sorbents.isotherms import SORBENTS, described
from casea_tui.engine.conduction.sites import GuessedSite
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Passage
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.physics.constants import GAS_CONSTANT, STANDARD_TEMPERATURE
from casea_tui.physics.constituents import CO2, H2O
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream

MOST_MIST: Final = 0.01  # kg of liquid per kg of gas that evaporates in the bed; any more runs through it
DENSEST_AIR: Final = 300e3  # Pa, beyond which the nitrogen that a zeolite holds crowds out the CO2
SUPERSATURATED: Final = 1.2  # the pellets' vapour pressure over water's, from which condensate would matter
USUAL_CELLS: Final = 8.0  # in a layer; more keep a front sharper, which shorter steps must then follow


@mypyc_attr(allow_interpreted_subclasses=True)
class PackedBed(Hardware):
    """`build` calls `pack` for each layer, from air_in on, and then `seal`."""

    sorbent: str
    sorbent_file: dict[str, float] | None = None  # its figures, which then stand in for `sorbent`
    sorbent_mass: float
    face_area: float
    rate_factor: float
    residual_water: float = 0.0
    initial_co2: float
    initial_water: float
    co2_held: float
    water_held: float
    co2_uptake: float
    water_uptake: float
    temperature: float
    pressure_drop: float
    heater_heat: float
    heater_energy: float

    way: Passage
    column: Column
    contact: GuessedSite | None = None  # where thermal links touch it
    slices: list[Cell]
    leaving: Parcel
    heated: Level
    standard: vec[float]  # J/kg of each constituent as a gas at 25 C
    co2_mass: float  # kg/mol
    water_mass: float
    packed_volume: float = 0.0
    void_volume: float = 0.0
    _sharpness: float = 1.0
    viscous: float = 0.0
    inertial: float = 0.0

    def build(self) -> None:
        self.way = self.passage("air_in", "air_out")
        self.own_wall = True
        self.slices = []
        self.leaving = Parcel(self.table)
        self.heated = self.level()
        self.standard = vec[float]([item.gas_enthalpy(STANDARD_TEMPERATURE) for item in self.table.items])
        self.co2_mass = self.table.items[CO2].molar_mass
        self.water_mass = self.table.items[H2O].molar_mass

    def pack(
        self,
        name: str,
        mass: float,
        cells: int,
        co2: float,
        water: float,
        taper: float = 0.0,
        own: dict[str, float] | None = None,
    ) -> None:
        """Adds a layer that holds `co2` and `water` (kg/kg), with its share of Ergun's pressure loss.

        Its cells shorten evenly, from 1 + `taper` times their mean length to 1 − `taper` times. The figures
        of a user's `own` sorbent stand in for the one named.
        """
        sorbent = described(own) if own else SORBENTS[name.lower()]
        co2, water = co2 / self.co2_mass, water / self.water_mass
        temperature = min(max(self.initial_temperature, sorbent.coldest), sorbent.hottest)
        if co2 > sorbent.co2.loading(1e6, temperature) or water > sorbent.water.loading(1e5, temperature):
            what = "the sorbent of its file" if own else name
            raise self.fault(
                f"its initial loading is more than {what} can hold. It is in kg per kg of sorbent."
            )
        volume = mass / sorbent.bulk_density
        for i in range(cells):
            share = (1.0 + taper * (1.0 - (2.0 * i + 1.0) / cells)) / cells
            cell = Cell(sorbent, mass * share, co2, water, self.initial_temperature)
            cell.share = volume * share
            cell.residual_water = self.residual_water / self.water_mass
            self.slices.append(cell)
        void, area = sorbent.void, self.face_area
        tightness = volume / area * (1.0 - void) / (void * void * void * sorbent.pellet * area)
        self.viscous += 150.0 * tightness * (1.0 - void) / sorbent.pellet
        self.inertial += 1.75 * tightness / area
        self.packed_volume += volume
        self._sharpness = max(self._sharpness, cells / USUAL_CELLS)
        self.void_volume += volume * void

    def seal(self) -> None:
        for cell in self.slices:
            cell.share /= self.packed_volume
            cell.dry_capacity += cell.share * self.heat_capacity
        self.column = self.new_column()
        self.column.bend_share /= self._sharpness * self._sharpness
        self.states.append(self.column)
        self.way.path.resist(self.viscous, self.inertial)

    def new_column(self) -> Column:
        return Column(self.slices)

    def configure(self) -> None:
        super().configure()
        feed = self.column.feed
        feed.activity = self.rate_factor * self.health
        feed.conductance = self.g_convection + self.g_radiation + self.g_conduction
        self.column.stale = True

    def evaluate(self, step: Step) -> None:
        way = self.way
        self.treat(step, way.inlet, way.forward)
        self.leaving.pour(way.outlet, way.pressure)

    def treat(self, step: Step, inlet: Stream, forward: bool) -> None:
        """Passes a stream through the cells, and puts what comes out in `leaving`."""
        column, room, leaving = self.column, self.surroundings, self.leaving
        feed, out = column.feed, column.out
        column.forward = forward
        liquid = inlet.condensed if inlet.condensable == H2O else 0.0
        liquid = max(liquid - MOST_MIST * inlet.gas_fraction, 0.0)
        carried = self._read_feed(inlet, liquid)
        to_wall = self.g_radiation + self.g_conduction
        if feed.conductance > 0.0:
            weighted = self.g_convection * room.air_temperature + to_wall * room.wall_temperature
            feed.ambient = weighted / feed.conductance
        contact = self.contact
        if contact is not None:
            feed.load = contact.heat
        column.solve(step)
        if contact is not None:
            contact.answer(step, column.mean_temperature, column.capacity)
            # The cells see the links' heat as constant over a step, which would ring if that were longer.
            self.longest_step = column.capacity / max(contact.grip, 1e-9)

        leaving.clear()
        leaving.add(inlet, inlet.flow)
        leaving.add_mass(H2O, 0.0)
        leaving.mass[CO2] = co2 = out.co2 * self.co2_mass
        leaving.mass[H2O] = water = out.water * self.water_mass
        leaving.energy = carried + co2 * self.standard[CO2] + water * self.standard[H2O] + out.heat
        leaving.mass[H2O] += inlet.flow * liquid
        mean = column.mean_temperature
        air_heat = self.g_convection * (mean - room.air_temperature)
        self.warm_room(air_heat, to_wall * (mean - room.wall_temperature), self.g_convection)
        self.electric_power = column.heating
        self.heated.advance(step, column.heating)

    def _read_feed(self, inlet: Stream, liquid: float) -> float:
        """Returns the enthalpy (W) of what only passes through: the other gases at 25 C, and the `liquid`."""
        column, flow = self.column, inlet.flow
        feed = column.feed
        # The cells use one specific heat: the mean from 25 C to the end that is further from that.
        far = (column.backwards if column.forward else column.forwards)[0].temperature.start
        if abs(inlet.temperature - STANDARD_TEMPERATURE) > abs(far - STANDARD_TEMPERATURE):
            far = inlet.temperature
        moles = rate = carried = 0.0
        i: i64 = 0
        while i < inlet.top:
            share = inlet.x[i]
            if share != 0.0 and i != CO2 and i != H2O:
                item = self.table.items[i]
                moles += share * item.moles if item.volatile else 0.0
                rate += share * item.gas_cp(0.5 * (far + STANDARD_TEMPERATURE))
                carried += share * self.standard[i]
            i += 1
        co2, water = max(inlet.x[CO2], 0.0), max(inlet.x[H2O] - liquid, 0.0)
        if liquid > 0.0:
            carried += liquid * self.table.items[H2O].liquid_enthalpy(inlet.temperature, inlet.pressure)
        feed.carrier = flow * moles
        feed.carrier_rate = flow * rate
        feed.co2 = flow * co2 / self.co2_mass
        feed.water = flow * water / self.water_mass
        feed.heat = flow * (inlet.enthalpy - carried - co2 * self.standard[CO2] - water * self.standard[H2O])
        feed.pressure = self.gas_pressure()
        return flow * carried

    def lift_to_vent(self, drawn: float, pump: Gas, pressure: float, efficiency: float) -> None:
        """A pump lifts `drawn` (mol/s) from its suction to a line's pressure, cooled by the room."""
        if drawn > 0.0 and pump.pumping > 0.0:
            ratio = max(pressure / (pump.vacuum + drawn / pump.pumping), 1.0)
            work = drawn * GAS_CONSTANT * STANDARD_TEMPERATURE * math.log(ratio) / efficiency
            self.electric_power += work
            self.warm_room(work)

    def gas_pressure(self) -> float:
        return 0.5 * (self.way.first.pressure() + self.way.second.pressure())

    def holdings(self, parcel: Parcel) -> None:
        for cell in self.slices:
            co2, water = cell.co2, cell.water
            parcel.add_gas(CO2, cell.mass * co2.start * self.co2_mass, STANDARD_TEMPERATURE)
            parcel.add_gas(H2O, cell.mass * water.start * self.water_mass, STANDARD_TEMPERATURE)
            parcel.energy += cell.capacity(co2.start, water.start) * (
                cell.temperature.start - STANDARD_TEMPERATURE
            )
            parcel.energy -= cell.mass * (co2.start * co2.isotherm.heat + water.start * water.isotherm.heat)

    def report(self) -> None:
        column = self.column
        co2 = water = temperature = 0.0
        for cell in self.slices:
            co2 += cell.mass * (cell.co2.start + cell.co2.now)
            water += cell.mass * (cell.water.start + cell.water.now)
            temperature += cell.share * (cell.temperature.start + cell.temperature.now)
        self.co2_held = 0.5 * co2 * self.co2_mass
        self.water_held = 0.5 * water * self.water_mass
        self.temperature = 0.5 * temperature
        self.co2_uptake = (column.feed.co2 - column.out.co2) * self.co2_mass
        self.water_uptake = (column.feed.water - column.out.water) * self.water_mass
        self.pressure_drop = self.way.pressure_drop() if self.way.direct else 0.0
        self.heater_heat = column.heating
        self.heater_energy = self.heated.middle

    def review(self, step: Step) -> None:
        for cell in self.slices:
            if not cell.coldest <= cell.temperature.now <= cell.hottest:
                found, coldest, hottest = [
                    step.shown(kelvin, "temperature", 3)
                    for kelvin in (cell.temperature.now, cell.coldest, cell.hottest)
                ]
                self.warn(
                    "range",
                    f"the sorbent reaches {found}, outside the range of its isotherms ({coldest} to "
                    f"{hottest}), which are taken at the nearer end.",
                )
                break
        if self.way.inlet.flow <= 0.0:
            return
        if self.way.inlet.gas_fraction < 0.99:
            self.warn("liquid", "liquid enters it, and flooding is not modelled. Put a separator before it.")
        else:
            self._review_condensation(step)
        if self.way.pressure > DENSEST_AIR and self.column.feed.carrier > 0.0:
            found = step.shown(self.way.pressure, "pressure")
            self.warn("pressure", f"it is at {found}, but its rates are for 1 atm, and it adsorbs no air.")

    def _review_condensation(self, step: Step) -> None:
        water = self.table.items[H2O]
        for cell in self.slices:
            vapour = min(cell.water.pressure, self.way.pressure)
            if vapour > SUPERSATURATED * water.saturation_pressure(cell.temperature.middle):
                found = step.shown(cell.temperature.middle, "temperature", 3)
                self.warn(
                    "condensation", f"water would condense between its pellets, at {found}; here none does."
                )
                break
