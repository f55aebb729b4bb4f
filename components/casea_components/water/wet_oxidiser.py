"""WETOX: the heated catalytic reactor of a water processor, which burns dissolved organics with oxygen."""

import math
from typing import Final

from mypy_extensions import i64

from casea_components.reactors.reaction import arrhenius
from casea_tui.engine.booster import Booster
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Intake, Outlet, Passage
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.engine.trace.places import Treatment
from casea_tui.physics.constants import ATMOSPHERE, ROOM_TEMPERATURE
from casea_tui.physics.constituents import CO2, H2O, N2, O2, Constituents
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream

LEAST_WATER: Final = 0.9  # of the feed's mass, as liquid
OVERLOAD: Final = 1.05  # of the rated flow, so that a pump set to about that flow earns no warning


class Organic:
    """kg that go with 1 kg of a solute: CHON + O2 → CO2 + H2O + N2."""

    def __init__(self, table: Constituents, place: i64) -> None:
        items = table.items
        atoms, moles = items[place].elements, items[place].moles
        self.place = place
        self.co2 = atoms["C"] * moles * items[CO2].molar_mass
        self.water = 0.5 * atoms["H"] * moles * items[H2O].molar_mass
        self.n2 = 0.5 * atoms.get("N", 0.0) * moles * items[N2].molar_mass
        self.o2 = self.co2 + self.water + self.n2 - 1.0


def organics(table: Constituents) -> list[Organic]:
    """Whatever is not a gas, has carbon and hydrogen, and has no other elements than oxygen and nitrogen."""
    found = [
        Organic(table, place)
        for place, item in enumerate(table.items)
        if item.phase != "gas" and {"C", "H"} <= set(item.elements) <= {"C", "H", "O", "N"}
    ]
    return [one for one in found if one.o2 > 0.0]


class WetOxidiser(Hardware):
    on: bool
    flow: float
    temperature: float
    hold_up: float
    rate_constant: float
    activation_energy: float
    reference_temperature: float
    oxygen_dose: float
    recuperation: float
    standby_power: float
    drive_power: float
    conversion: float
    heater_heat: float
    duty: float
    total_organics: float
    total_o2: float

    way: Passage
    oxygen: Intake
    vent: Outlet
    solutes: list[Organic]
    water: Parcel
    gas: Parcel
    burnt: Level
    traces_burnt: Level
    dosed: Level
    booster: Booster
    reacting_flow: float  # kg/s: the Damköhler number times the flow
    is_starved: bool = False

    def build(self) -> None:
        self.way = self.main_passage("in", "out")
        self.own_wall = True
        self.oxygen = self.intake("o2_in")
        self.vent = self.outlet("vent")
        for stream in (self.oxygen.outside, self.vent.stream):
            stream.set_pure(O2)
            stream.set_tp(ROOM_TEMPERATURE, ATMOSPHERE)
        self.solutes = organics(self.table)
        self.water, self.gas = Parcel(self.table), Parcel(self.table)
        self.burnt, self.dosed = self.level(), self.level()
        self.traces_burnt = self.level()
        self.booster = Booster(self)
        self.booster.draw(self.oxygen, self.way.first)
        self.booster.deliver(self.vent, self.way.second)

    def configure(self) -> None:
        super().configure()
        rate = self.rate_constant * arrhenius(
            self.activation_energy, self.reference_temperature, self.temperature
        )
        held = self.hold_up * self.table.items[H2O].liquid_density(self.temperature)
        self.reacting_flow = self.health * rate * held

    def evaluate(self, step: Step) -> None:
        way, water, gas = self.way, self.water, self.gas
        inlet = way.inlet
        treated = inlet.flow if self.on and self.health > 0.0 else 0.0
        oxygen = self.oxygen.take(self.oxygen_dose * treated)
        water.clear()
        water.add(inlet, inlet.flow)
        gas.clear()
        gas.add(oxygen, oxygen.flow)
        self.burnt.advance(step, self._burn(inlet, treated))
        self.dosed.advance(step, oxygen.flow)

        water.pour_at(way.outlet, inlet.temperature, way.pressure)
        if inlet.gas_fraction + way.outlet.gas_fraction > 0.0:  # no temperature tells how much has boiled
            way.outlet.set_hp(inlet.enthalpy - inlet.formation + way.outlet.formation, way.pressure)
        vented = self.vent.stream
        gas.pour_at(vented, inlet.temperature, self.vent.pressure())
        released = water.energy + gas.energy - way.outlet.flow * way.outlet.enthalpy
        released -= vented.flow * vented.enthalpy
        self.duty = treated / self.flow
        self.heater_heat = max(self._warming(inlet, treated) - released, 0.0) if treated > 0.0 else 0.0
        standby = self.standby_power if self.health > 0.0 else 0.0
        self.electric_power = standby + self.duty * self.drive_power + self.heater_heat

        waste_heat, tied = self.electric_power + released, self.has_thermal_ties()
        self.heat_wall(step, waste_heat if tied else 0.0, 0.0)
        self.warm_room(0.0 if tied else waste_heat)
        self.electric_power += self.booster.run()

    def _burn(self, inlet: Stream, treated: float) -> float:
        """conversion = 1 − exp(−k τ), or what the oxygen allows. Returns the flow of organics burnt."""
        water, gas = self.water, self.gas
        self.conversion, self.is_starved = 0.0, False
        if treated <= 0.0:
            return 0.0
        # Short of feed, it runs at its rated flow for that share of the time.
        self.conversion = -math.expm1(-self.reacting_flow / max(treated, self.flow))
        demand = 0.0
        for solute in self.solutes:
            demand += treated * inlet.x[solute.place] * solute.o2
        if self.conversion * demand > max(gas.mass[O2], 0.0):
            self.conversion, self.is_starved = max(gas.mass[O2], 0.0) / demand, True
        total = 0.0
        for solute in self.solutes:
            burnt = self.conversion * treated * inlet.x[solute.place]
            if burnt > 0.0:
                water.add_mass(solute.place, -burnt)
                water.add_mass(H2O, burnt * solute.water)
                gas.add_mass(O2, -min(burnt * solute.o2, gas.mass[O2]))
                gas.add_mass(CO2, burnt * solute.co2)
                gas.add_mass(N2, burnt * solute.n2)
                total += burnt
        return total

    def _warming(self, inlet: Stream, treated: float) -> float:
        """W that the recuperator leaves to the heater. The water is kept from boiling."""
        water = self.table.items[H2O]
        rise = water.melt_enthalpy(self.temperature, ATMOSPHERE)
        rise -= water.melt_enthalpy(inlet.temperature, ATMOSPHERE)
        return (1.0 - self.recuperation) * treated * rise

    def treat_trace(self, trace: Treatment) -> None:
        for k in range(trace.count):
            if trace.compounds[k].organic_carbon > 0.0:
                trace.at(self.way).remove(k, self.conversion)

    def follow_trace(self, trace: Treatment, step: Step) -> None:
        place, burnt = trace.at(self.way), 0.0
        for k in range(trace.count):
            burnt += place.arriving(k) - place.departing(k)
        self.traces_burnt.advance(step, burnt)

    def report(self) -> None:
        self.total_organics = self.burnt.middle + self.traces_burnt.middle
        self.total_o2 = self.dosed.middle

    def review(self, step: Step) -> None:
        self.booster.review(step)
        if self.duty <= 0.0:
            return
        inlet = self.way.inlet
        if self.is_starved:
            self.warn(
                "oxygen",
                f"its oxygen burns only {self.conversion:.0%} of the organics. Raise its oxygen_dose, or see "
                "to its supply.",
            )
        if self.duty > OVERLOAD:
            self.warn("fast", f"it is fed {self.duty:.3g} times its rated flow. Its power is scaled up.")
        if min(inlet.x[H2O], 1.0 - inlet.gas_fraction) < LEAST_WATER:
            self.warn("feed", f"under {LEAST_WATER:.0%} of its feed is liquid water, which its laws are for.")
