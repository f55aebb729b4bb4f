"""A heated catalyst bed at one temperature, followed by a cooler that may drain water."""

import math
from typing import Final

from casea_components.reactors.combustion import Combustion
from casea_components.reactors.process_unit import ProcessUnit
from casea_components.reactors.reaction import Reaction, arrhenius, gas_moles
from casea_tui.engine.ports import Chamber, Outlet, Port
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.physics.constants import ATMOSPHERE
from casea_tui.physics.constituents import H2, H2O, O2
from casea_tui.physics.fits import CURVE_HIGH
from casea_tui.physics.stream import Stream

HEATER_BAND: Final = 10.0  # K below the setpoint at which the heater is full on
UNLIT: Final = 0.1  # a conversion below this earns a warning,
STEADY: Final = 1e-3  # once the bed changes by less than this many K/s
FLAMMABLE: Final = 0.05  # the mole fraction of oxygen, and of hydrogen, from which a mixture of them can burn


class Reactor(ProcessUnit):
    """A type claims its ports, calls `add_bed`, and may change `react`, `keep_solids` and `react_on`."""

    heater_power: float
    jacket_ua: float
    recuperation: float
    activity: float
    activation_energy: float
    reference_temperature: float
    limit_temperature: float
    conversion_now: float
    heater_heat: float
    reaction_heat: float

    way: Chamber
    exhaust: Port
    drain: Outlet | None = None
    reaction: Reaction
    reacted: Level
    combustion: Combustion
    products: Stream
    extent: float
    shift: float  # how the extent follows the bed's temperature, where that steadies the bed
    loop_loss: float = 0.0  # W/K from the bed to the cooler, besides the jacket's
    cooled: float  # K at which the products leave

    def add_bed(self, way: Chamber, exhaust: str, moles: dict[int, float], coolant: str) -> None:
        self.way = way
        self.exhaust = self.port(exhaust)
        self.add_core(f"{coolant}_in", f"{coolant}_out")
        self.reaction = Reaction(self.table, moles)
        self.reacted = self.level()
        self.combustion = Combustion(self.table, self.level())
        self.products = Stream(self.table)
        self.cooled = self.coolant_temperature

    def add_drain(self, name: str) -> None:
        self.drain = drain = self.outlet(name)
        drain.stream.set_pure(H2O)
        drain.stream.set_tp(self.coolant_temperature, ATMOSPHERE)
        self.booster.deliver(drain, self.exhaust)

    def vigour(self) -> float:
        return self.health if self.on else 0.0

    def closeness(self, moles: float, temperature: float, vigour: float) -> float:
        """1 − exp(−Da): how far a first-order reaction in plug flow gets towards equilibrium."""
        rate = self.activity * arrhenius(self.activation_energy, self.reference_temperature, temperature)
        return -math.expm1(-vigour * rate * self.way.pressure / (ATMOSPHERE * max(moles, 1e-30)))

    def react(self, step: Step, temperature: float) -> float:
        """The extent that the feed in `mix` reaches. Sets `shift`."""
        share = self.closeness(gas_moles(self.mix), temperature, self.vigour())
        extent = share * self.reaction.equilibrium(self.mix, temperature, self.way.pressure)
        self.shift = share * self.reaction.shift
        return extent

    def keep_solids(self, step: Step, temperature: float) -> None:
        """Takes out of `mix` what stays in the bed."""

    def react_on(self, temperature: float) -> float:
        """Lets `mix` react further on its way to the cooler, which takes the heat. Returns that extent."""
        return 0.0

    def evaluate(self, step: Step) -> None:
        """C dT/dt = heater + H(feed) − H(products) − jacket − room, made linear about the expected T."""
        feed, mix, products, reaction = self.way.inlet, self.mix, self.products, self.reaction
        self._find_coolant()
        expected = self.core.expected(step)
        mix.clear()
        for port in self.way.ports:
            if port is not self.exhaust and port.enters():
                stream = port.receive()
                mix.add(stream, stream.flow)
        self.shift = 0.0
        combustion = self.combustion
        combustion.clear()
        combustion.burn(mix, expected, self.vigour())
        self.extent = self.react(step, expected)
        combustion.hydrogen_burnt.advance(step, combustion.hydrogen_rate)
        most = reaction.limit(mix)
        reaction.apply(mix, self.extent)
        self.keep_solids(step, expected)
        released = -reaction.heat(expected)
        self.reaction_heat = released * self.extent + combustion.heat

        kept = 1.0 - self.recuperation
        mix.pour_at(products, feed.temperature + kept * (expected - feed.temperature), self.way.pressure)
        leaving = products.flow * products.enthalpy
        slope = kept * products.flow * products.cp() + max(-released * self.shift, 0.0)
        jacket = self.jacket_ua + self.loop_loss
        jacket = jacket * self.sink_conductance / self.ua
        source = mix.energy - leaving + slope * expected + jacket * self.sink_temperature
        self._heat_bed(step, source, slope + jacket)

        self.extent += self.react_on(expected)
        self.conversion_now = self.extent / most if most > 0.0 else 0.0
        self.reacted.advance(step, self.extent)
        leaving += slope * (self.temperature - expected)
        from_jacket = jacket * (self.temperature - self.sink_temperature)
        self.reject(from_jacket + self._cool_products(leaving))
        self._separate()
        self.electric_power += self.booster.run()

    def _find_coolant(self) -> None:
        """The jacket sees the coolant's inlet, by the mean conductance that the cooler last had to it."""
        self.find_sink(self.cooled)
        if self.coolant.connected:
            self.sink_temperature = self.coolant.inlet.temperature
            if self.film.is_bent and self.cooled != self.sink_temperature:
                self.sink_conductance = self.film.heat(self.cooled) / (self.cooled - self.sink_temperature)

    def _cooling_at(self, temperature: float) -> float:
        if self.coolant.connected:
            return self.film.heat_at(temperature)
        return self.ua * (temperature - self.sink_temperature)

    def _heat_bed(self, step: Step, source: float, conductance: float) -> None:
        most = self.heater_power if self.on and self.health > 0.0 else 0.0
        gain = most / HEATER_BAND
        short = self.setpoint - self.drift(step, source, conductance)
        self.electric_power = self.heater_heat = min(
            max(gain * short / (1.0 + gain * self.response), 0.0), most
        )
        self.temperature = self.heat_wall(step, source + self.heater_heat, conductance)
        self.band.value = self.temperature if most > 0.0 else math.nan

    def _cool_products(self, energy: float) -> float:
        """Finds T with energy − H(T) = what the coolant takes from a wall at T. Returns that heat."""
        products, pressure = self.products, self.way.pressure
        flow, conductance = products.flow, self.sink_conductance
        if flow <= 0.0:
            return 0.0
        if conductance <= 0.0:
            products.set_hp(energy / flow, pressure)
            return 0.0
        low, high = 100.0, 3000.0
        temperature, last, last_miss = self.cooled, 0.0, 0.0
        slope = conductance + flow * products.cp()
        for attempt in range(60):
            miss = energy - flow * products.enthalpy_at(temperature, pressure)
            miss -= self._cooling_at(temperature)
            if attempt > 0:  # a coolant that has dried out takes far less for each further kelvin
                slope = max((last_miss - miss) / (temperature - last), 0.01 * conductance)
            if miss > 0.0:
                low = temperature
            else:
                high = temperature
            last, last_miss = temperature, miss
            if abs(miss) < 1e-6 * slope or high - low < 1e-6:
                break
            temperature += miss / slope
            if not low < temperature < high or (attempt > 8 and attempt % 2 == 0):
                temperature = 0.5 * (low + high)
        self.cooled = last
        products.set_tp(last, pressure)
        if (
            abs(last_miss) > 1e-5 * conductance
        ):  # pure steam, condensing at one temperature; or little coolant
            products.set_hp((energy - self._cooling_at(last)) / flow, pressure)
        return energy - flow * products.enthalpy

    def _separate(self) -> None:
        products, drain, gas = self.products, self.drain, self.way.outlet
        if drain is None:
            gas.copy_from(products)
        else:
            gas.take_gas(products)
            drain.stream.take_condensed(products)
        # What flows back from the exhaust passes the bed by, or the bed would go on sucking it in.
        if self.exhaust.enters():
            back, mix = self.exhaust.receive(), self.mix
            mix.clear()
            mix.add(gas, gas.flow)
            mix.add(back, back.flow)
            mix.pour(gas, self.way.pressure)

    def mass_reacted(self, index: int, moles: float) -> float:
        return self.reacted.middle * moles * self.table.items[index].molar_mass

    def mass_burnt(self, index: int) -> float:
        """Of the hydrogen that oxygen in the feed has burnt, or of the water that this has made."""
        return self.combustion.hydrogen_burnt.middle * self.table.items[index].molar_mass

    def mole_share(self, index: int) -> float:
        """Of the feed."""
        feed = self.way.inlet
        return feed.x[index] * self.table.items[index].moles * feed.molar_mass()

    def review(self, step: Step) -> None:
        super().review(step)
        self.band.edges[0], self.band.edges[1] = self.setpoint - HEATER_BAND, self.setpoint
        if self.temperature > min(self.limit_temperature, CURVE_HIGH):
            limit = "limit_temperature" if self.temperature > self.limit_temperature else "property fits"
            found = step.shown(self.temperature, "temperature")
            self.warn("hot", f"its bed reaches {found}, above its {limit}.")
        if self.way.inlet.flow > 0.0 and min(self.mole_share(O2), self.mole_share(H2)) > FLAMMABLE:
            self.warn(
                "flammable",
                f"its feed is {self.mole_share(O2):.0%} oxygen and {self.mole_share(H2):.0%} hydrogen, which "
                "could explode before it reaches the bed.",
            )
        drain, gas = self.drain, self.way.outlet
        steamy = gas.partial_pressure(H2O) > 0.2 * gas.pressure
        if drain is not None and self.extent > 0.0 and steamy and gas.flow * gas.x[H2O] > drain.stream.flow:
            self.warn(
                "steam",
                f"most of its water leaves by the vent as vapour, at {_state(step, gas.temperature, gas)}. "
                "Cool it more, or hold its pressure with a relief VALVE.",
            )
        if 0.0 < self.conversion_now < UNLIT and abs(self.core.excess.rate) < STEADY and self.unhindered():
            self.warn(
                "unlit",
                f"it converts only {100.0 * self.conversion_now:.2g} %, at "
                f"{_state(step, self.temperature, gas)}. It needs more heat, pressure or activity for this "
                "flow.",
            )

    def unhindered(self) -> bool:
        """Whether a poor conversion is the rate's doing."""
        return True


def _state(step: Step, temperature: float, gas: Stream) -> str:
    return f"{step.shown(temperature, 'temperature', 3)} and {step.shown(gas.pressure, 'pressure', 3)}"
