"""SWING: two thermally linked amine beds, and the valve that opens each in turn to the air and to vacuum."""

from typing import Final

from casea_components.expendable.vacuum import exhaust_pressure
from casea_components.sorbents.bed import PackedBed
from casea_components.sorbents.column import Column
from casea_components.sorbents.twins import TwinColumn
from casea_tui.engine.ports import Outlet
from casea_tui.engine.states import Level
from casea_tui.engine.step import NEVER, Step, to_ticks
from casea_tui.physics.constants import GAS_CONSTANT, STANDARD_TEMPERATURE, WATER_FREEZES
from casea_tui.physics.constituents import CO2, H2O
from casea_tui.physics.parcel import Parcel

MOST_AIR_LOST: Final = 0.5  # of the air that passes; the loss is taken from that, and cannot outrun it


class SwingBed(PackedBed):
    half_cycle: float
    valve_time: float
    equalise: bool
    ullage: float
    link_conductance: float
    pumping_speed: float
    vacuum_pressure: float
    pump_efficiency: float
    valve_power: float
    on: bool
    initial_phase: float
    cells: float
    adsorbing_bed: float
    co2_efficiency: float
    water_efficiency: float
    adsorbing_temperature: float
    venting_temperature: float
    bed_pressure: float
    air_loss: float
    total_co2: float
    total_water_lost: float
    total_air_lost: float

    twins: TwinColumn
    vent: Outlet
    exhaust: Parcel
    co2_vented: Level
    water_vented: Level
    air_vented: Level
    began_at: int
    turned_at: int  # the tick at which the valve last began to turn
    cycling: bool = False
    turning: bool = False
    starved: bool = False

    def build(self) -> None:
        super().build()
        co2, water = self.initial_co2, self.initial_water
        for _ in range(2):
            self.viscous = self.inertial = 0.0  # the air runs through only one
            self.pack("swing_amine", self.sorbent_mass, int(self.cells), co2, water, own=self.sorbent_file)
        self.seal()
        self.vent = self.outlet("vent")
        self.vent.stream.set_pure(CO2)
        self.vent.stream.set_tp(self.initial_temperature, self.vent.stream.pressure)
        self.exhaust = Parcel(self.table)
        self.co2_vented = self.level()
        self.water_vented = self.level()
        self.air_vented = self.level()
        self.adsorbing_bed = 1.0
        self.began_at = self.step.now

    def new_column(self) -> Column:
        self.twins = TwinColumn(self.slices)
        return self.twins

    def configure(self) -> None:
        """A half-cycle begins with the valve's travel, during which neither bed adsorbs or vents."""
        super().configure()
        if self.valve_time >= self.half_cycle:
            raise self.fault("its valve_time must be shorter than its half_cycle.")
        now, twins = self.step.now, self.twins
        if now == self.began_at and self.adsorbing_bed == 1.0:
            self.turned_at = now - to_ticks(self.initial_phase * self.half_cycle)
        self.cycling = self.on and self.health > 0.0
        seated_at = self.turned_at + to_ticks(self.valve_time)
        self.turning = self.cycling and now < seated_at
        self.due = NEVER
        if self.cycling:
            self.due = seated_at if self.turning else max(self.turned_at + to_ticks(self.half_cycle), now)
        if self.turning:
            twins.feed.activity = 0.0
        twins.link = self.link_conductance
        twins.pump.pumping = self.pumping_speed / (GAS_CONSTANT * STANDARD_TEMPERATURE)
        twins.pump.vacuum = self.vacuum_pressure

    def on_due(self, now: int) -> None:
        if not self.turning:
            self.twins.swap()
            self.adsorbing_bed = 3.0 - self.adsorbing_bed
            self.turned_at = now
        self.configure()

    def evaluate(self, step: Step) -> None:
        super().evaluate(step)
        if self.turning:
            self.electric_power += self.valve_power
            self.warm_room(self.valve_power)
        vented, exhaust = self.twins.vented, self.exhaust
        exhaust.clear()
        exhaust.add_gas(CO2, vented.co2 * self.co2_mass, STANDARD_TEMPERATURE)
        exhaust.add_gas(H2O, vented.water * self.water_mass, STANDARD_TEMPERATURE)
        exhaust.energy += vented.heat
        self.co2_vented.advance(step, exhaust.mass[CO2])
        self.water_vented.advance(step, exhaust.mass[H2O])
        self._lose_air(step)
        pressure = exhaust_pressure(self.vent)
        exhaust.pour(self.vent.stream, pressure)
        if self.vent.connected:
            self.lift_to_vent(vented.co2 + vented.water, self.twins.pump, pressure, self.pump_efficiency)

    def _lose_air(self, step: Step) -> None:
        """Each turn vents the gas in a bed, or half of it once it is shared with the empty one."""
        outlet = self.way.outlet
        wanted = 0.0
        if self.cycling:
            density = self.way.pressure * outlet.molar_mass() / (GAS_CONSTANT * self.twins.mean_temperature)
            wanted = (0.5 if self.equalise else 1.0) * self.ullage * density / self.half_cycle
        self.air_loss = min(wanted, MOST_AIR_LOST * outlet.flow)
        self.starved = self.air_loss < wanted
        self.exhaust.add(outlet, self.air_loss)
        outlet.flow -= self.air_loss
        self.air_vented.advance(step, self.air_loss)

    def report(self) -> None:
        super().report()
        twins = self.twins
        feed, pump = twins.feed, twins.pump
        self.co2_efficiency = 1.0 - twins.out.co2 / feed.co2 if feed.co2 > 0.0 else 0.0
        self.water_efficiency = 1.0 - twins.out.water / feed.water if feed.water > 0.0 else 0.0
        venting = 0.0
        for cell in twins.venting:
            venting += cell.share * (cell.temperature.start + cell.temperature.now)
        self.venting_temperature = venting
        self.adsorbing_temperature = 2.0 * self.temperature - venting
        self.bed_pressure = pump.vacuum + (twins.vented.co2 + twins.vented.water) / pump.pumping
        self.total_co2 = self.co2_vented.middle
        self.total_water_lost = self.water_vented.middle
        self.total_air_lost = self.air_vented.middle

    def review(self, step: Step) -> None:
        super().review(step)
        if self.starved:
            self.warn(
                "air loss",
                "its valve turns with next to no air flowing, so the air that it vents is not all counted. "
                "Set on=off while its fan is off.",
            )
        for cell in self.slices:
            if cell.temperature.now < WATER_FREEZES:
                found = step.shown(cell.temperature.now, "temperature", 3)
                self.warn("cold", f"its sorbent falls to {found}, but its rates do not slow with the cold.")
                break
