"""A fluid stream: its flow, composition and state of equilibrium. No method raises for a wild state."""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from casea_tui.physics.constants import ATMOSPHERE, GAS_CONSTANT, ROOM_TEMPERATURE
from casea_tui.physics.constituents import H2O, Constituents
from casea_tui.physics.equilibrium.breaks import breaks
from casea_tui.physics.equilibrium.flash import HIGHEST_PRESSURE as HIGHEST_PRESSURE
from casea_tui.physics.equilibrium.flash import LOWEST_PRESSURE as LOWEST_PRESSURE
from casea_tui.physics.equilibrium.flash import Flash
from casea_tui.physics.equilibrium.mixture import DISSOLVED_GAS as DISSOLVED_GAS
from casea_tui.physics.equilibrium.mixture import DRY_WORKING_FLUID as DRY_WORKING_FLUID
from casea_tui.physics.equilibrium.mixture import Mixture
from casea_tui.physics.equilibrium.phases import BULK_MODULUS, Split
from casea_tui.physics.equilibrium.phases import TRACE as TRACE
from casea_tui.physics.fits import COLDEST, HOTTEST, hold
from casea_tui.physics.transport import transport

SIGNIFICANT: Final = 0.01  # the mass fraction from which a fit's range matters
THINNING: Final = 0.25  # of the way to the ideal gas's exponent; fitted to the isentropes of CoolProp


@mypyc_attr(allow_interpreted_subclasses=True)
class RealFluid:
    """An equation of state that takes the place of the ideal gas in the lines of one loop."""

    def settle(self, stream: "Stream") -> bool:
        """Gives a stream the temperature and phases of its enthalpy and pressure. False if it cannot."""
        return False


class Stream(Mixture):
    def __init__(self, table: Constituents) -> None:
        super().__init__(table)
        self.real: RealFluid | None = None  # belongs to the line, so it is not copied
        self._flash: Flash | None = None  # made when first needed
        self.blend()
        self.set_tp(ROOM_TEMPERATURE, ATMOSPHERE)

    # Composition. After a change, set_tp or set_hp gives the stream its state.

    def copy_from(self, other: "Stream") -> None:
        self._copy_mixture(other)
        split = other.split
        if split is not None:
            own = self._long_way().found
            own.copy_from(split)
            split = own
        self.split = split

    def set_composition(self, x: vec[float]) -> None:
        i: i64 = 0
        while i < self.table.count:
            self.x[i] = x[i]
            i += 1
        self.blend()

    def set_pure(self, index: i64) -> None:
        i: i64 = 0
        while i < self.table.count:
            self.x[i] = 1.0 if i == index else 0.0
            i += 1
        self.blend()

    def set_dew_point(self, dew_point: float, temperature: float, pressure: float) -> None:
        """Replace the stream's water by the vapour that gives its other gases this dew (or frost) point."""
        items, x = self.table.items, self.x
        mass = moles = 0.0
        i: i64 = 0
        while i < self.top:
            if i != H2O:
                mass += x[i]
                moles += x[i] * items[i].moles if items[i].volatile else 0.0
            i += 1
        if moles > 0.0:
            vapour = min(items[H2O].saturation_pressure(dew_point) / self._held(pressure), 1.0 - 1e-9)
            x[H2O] = moles * items[H2O].molar_mass * vapour / (1.0 - vapour)
            mass += x[H2O]
            i = 0
            while i < self.table.count:
                x[i] /= mass
                i += 1
            self.blend()
        self.set_tp(temperature, pressure)

    # State

    def _long_way(self) -> Flash:
        flash = self._flash
        if flash is None:
            flash = self._flash = Flash(self.table, self.x)
        flash.phases.top = self.top
        flash.mixture = self._attraction + self._curve.a
        flash.phases.water_freezes = self.melting_point(H2O)
        return flash

    def _adopt(self, split: Split) -> None:
        self.split = split
        self.temperature = split.temperature
        self.gas_moles = split.gas_moles
        self.condensable = self._likeliest
        self.condensed = self.frozen = 0.0
        for i in range(split.first, split.top):
            if split.wet[i] > self.condensed:
                self.condensable, self.condensed, self.frozen = i, split.wet[i], split.ice[i]
        self.gas_fraction = split.gas_mass if self.condensed > 0.0 or self._volume > 0.0 else 1.0

    def enthalpy_at(self, temperature: float, pressure: float) -> float:
        """J/kg that this composition has in equilibrium at another state."""
        temperature, held = hold(temperature, COLDEST, HOTTEST), self._held(pressure)
        condensed = self._condensed_at(temperature, held)
        if self._is_ideal(temperature, held, condensed):
            return self._enthalpy_with(temperature, pressure, condensed)
        return self._long_way().enthalpy_at(temperature, held)

    def set_tp(self, temperature: float, pressure: float) -> None:
        temperature, held = hold(temperature, COLDEST, HOTTEST), self._held(pressure)
        condensed = self._condensed_at(temperature, held)
        if self._is_ideal(temperature, held, condensed):
            self._settle_at(temperature, pressure, condensed)
            return
        flash = self._long_way()
        flash.phases.divide(flash.found, temperature, held)
        self.pressure, self.enthalpy = pressure, flash.found.enthalpy()
        self._adopt(flash.found)

    def set_hp(self, enthalpy: float, pressure: float) -> None:
        """Find the temperature and the phases, starting from the present ones."""
        self.enthalpy = enthalpy
        self.pressure = pressure
        if self.real is not None and self.real.settle(self):
            return
        held, guess = self._held(pressure), self.temperature
        if self.split is None or self.is_ideal_at(guess):
            self._flash_ideally(held)
            if self._is_ideal(self.temperature, held, self.condensed):
                return
        flash = self._long_way()
        flash.at_enthalpy(enthalpy, held, hold(guess, COLDEST, HOTTEST))
        self._adopt(flash.found)

    def set_tv(self, temperature: float, volume: float) -> None:
        """The state when shut in a rigid volume (m3/kg). Liquid takes room there, and gives a little."""
        temperature, volume = hold(temperature, COLDEST, HOTTEST), hold(volume, 1e-6, 1e30)
        split, guess = self.split, 0.0 if self.split is None else self.pressure
        dense = split is not None and split.ideal_cp > 0.0  # the long way holds everywhere, so go straight on
        if not dense:
            self._shut_in_ideally(temperature, volume)
        if dense or not self._is_ideal(temperature, self.pressure, self.condensed):
            flash = self._long_way()
            flash.at_volume(volume, temperature, self._held(guess if guess > 0.0 else self.pressure))
            self.pressure, self.enthalpy = flash.found.pressure, flash.found.enthalpy()
            self._adopt(flash.found)

    def set_sp(self, entropy: float, pressure: float) -> None:
        """The end of a reversible change of pressure, by Newton's method on dh = T ds."""
        self.set_tp(self.temperature, pressure)
        left: i64 = 40
        while left > 0:
            change = self.temperature * (entropy - self.entropy())
            most = 0.5 * self.temperature * self.cp()  # so that cooling never overshoots to 0 K
            self.set_hp(self.enthalpy + max(change, -most), pressure)
            if abs(change) < 1e-7 * most:
                break
            left -= 1

    def pressure_at(self, temperature: float, density: float) -> float:
        """Pa that this composition has when shut in a vessel."""
        other = Stream(self.table)
        other.copy_from(self)
        other.set_tv(temperature, 1.0 / max(density, 1e-30))
        return other.pressure

    # Phases

    def is_ideal_at(self, temperature: float) -> bool:
        """Whether it is then an ideal gas, with at most water or a refrigerant condensed."""
        held = self._held(self.pressure)
        return self._is_ideal(temperature, held, self._condensed_at(temperature, held))

    def phase_changes(self, low: float, high: float) -> list[float]:
        """The temperatures between two at which its enthalpy jumps or bends, at its pressure."""
        flash = self._long_way()
        return breaks(flash.phases, flash.low, self._held(self.pressure), low, high)

    def take_gas(self, other: "Stream") -> None:
        """Become the gas phase of another stream. With take_condensed it sums to that stream exactly."""
        self._take_phase(other, True)

    def take_condensed(self, other: "Stream") -> None:
        """Become the liquids and solids of another stream; if there are none, water with no flow."""
        self._take_phase(other, False)

    def _take_phase(self, other: "Stream", gas: bool) -> None:
        self.copy_from(other)
        items, x = self.table.items, self.x
        temperature, pressure = self.temperature, self.pressure
        gas_mass = gas_energy = rest_mass = rest_energy = 0.0
        i: i64 = 0
        while i < self.top:
            if x[i] != 0.0:
                share = self.gas_share(i)
                if share != 0.0:
                    gas_mass += share
                    gas_energy += share * items[i].gas_enthalpy(temperature)
                rest_mass += x[i] - share
                if not items[i].volatile:
                    rest_energy += x[i] * items[i].liquid_enthalpy(temperature, pressure)
            i += 1
        if gas_mass <= TRACE or rest_mass <= TRACE:
            if gas != (gas_mass > TRACE):
                self.flow = 0.0
                if not gas:
                    self.set_pure(H2O)
                    self.set_tp(temperature, pressure)
            return
        split = self.split
        if split is not None:
            gas_energy, rest_energy = split.gas_enthalpy, split.rest_enthalpy
        elif self.condensed > 0.0:
            main = items[self.condensable]
            rest_energy += self.frozen * main.ice_enthalpy(temperature, pressure)
            rest_energy += (self.condensed - self.frozen) * main.melt_enthalpy(temperature, pressure)
        # The larger phase takes the round-off of the flash.
        if gas_mass > rest_mass:
            gas_energy = self.enthalpy - rest_energy
        else:
            rest_energy = self.enthalpy - gas_energy
        mass = gas_mass if gas else rest_mass
        i = 0
        while i < self.top:
            x[i] = (self.gas_share(i) if gas else x[i] - self.gas_share(i)) / mass
            i += 1
        self.flow *= mass
        self.blend()
        if not gas:
            self.set_hp(rest_energy / mass, pressure)
            return
        self.enthalpy = gas_energy / mass
        self._settle(temperature, 0.0, 0.0)
        if split is not None and split.reality > 0.0:
            self._long_way().phases.divide(split, temperature, self._held(pressure), True)
            self._adopt(split)

    # Properties

    def cp(self) -> float:
        """J/(kg K) with the phases as they are."""
        split, temperature = self.split, self.temperature
        if split is not None:
            return max(split.cp, 1.0)
        cp = self._curve.cp(temperature)
        if self.condensed > 0.0:
            main = self.table.items[self.condensable]
            cp += (self.condensed - self.frozen) * main.liquid_cp(temperature) + self.frozen * main.solid_cp
            cp -= self.condensed * main.gas_cp(temperature)
        return max(cp, 1.0)

    def cv(self) -> float:
        split = self.split
        return max(self.cp() - GAS_CONSTANT * self.gas_moles if split is None else split.cv, 1.0)

    def entropy(self) -> float:
        """J/(kg K), from 0 for each constituent at 25 C and 1 atm; so it does not span a reaction."""
        items, temperature, split = self.table.items, self.temperature, self.split
        per_mole = self._held(self.pressure) / max(self.gas_moles, 1e-300)
        total = 0.0 if split is None else split.entropy
        for i in range(self.top):
            item = items[i]
            wet = self.condensed_share(i)
            share = self.x[i] - wet
            if share > TRACE:
                pressure = per_mole * share * item.moles if item.volatile else ATMOSPHERE
                total += share * item.gas_entropy(temperature, pressure)
            if wet > 0.0:
                ice = self.frozen if split is None else split.ice[i]
                if split is None or item.equation is None:
                    total += (wet - ice) * item.melt_entropy(temperature)
                else:
                    total += (wet - ice) * item.gas_entropy(temperature, ATMOSPHERE)
                total += ice * item.ice_entropy(temperature)
        return total

    def gas_work(self) -> float:
        """J/kg: the pressure times the volume of the gas in a kg of stream."""
        split = self.split
        if split is None:
            return self.gas_moles * GAS_CONSTANT * self.temperature
        return split.gas_volume * split.pressure

    def isentropic_exponent(self) -> float:
        """k of p v^k = constant for the gas, with the phases as they are. Sound goes at sqrt(k p v)."""
        split = self.split
        if split is None or split.gas_softness <= 0.0:
            return self.cp() / self.cv()
        return self.cp() / self.cv() * split.gas_volume / split.gas_softness

    def nozzle_exponent(self) -> float:
        """The constant k that gives its flow through a throat: a dense gas's falls as it expands."""
        exponent = self.isentropic_exponent()
        if self.split is None:
            return exponent
        cp = self._curve.cp(self.temperature)
        ideal = cp / max(cp - GAS_CONSTANT * self.gas_moles, 1.0)
        return exponent + THINNING * self.gas_fraction * (ideal - exponent)

    def molar_mass(self) -> float:
        """kg/mol of the whole stream."""
        moles = 0.0
        i: i64 = 0
        while i < self.top:
            moles += self.x[i] * self.table.items[i].moles
            i += 1
        return 1.0 / max(moles, 1e-3)

    def condensed_volume(self) -> float:
        """m3 of liquids and solids in a kg of stream."""
        split = self.split
        if split is not None:
            return split.rest_volume
        volume = self._inert_volume(self.temperature)
        if self.condensed > 0.0:
            volume += self.condensed / self.table.items[self.condensable].liquid_density(self.temperature)
        return volume

    def shut_in_volume(self) -> float:
        """m3/kg in a rigid vessel, where no gas counts as dissolved and a liquid gives to the pressure."""
        split = self.split
        if split is not None:
            return split.shut_in_volume()
        pressure = max(self.pressure, 1e-300)
        return self.gas_work() / pressure + self.condensed_volume() * (1.0 - pressure / BULK_MODULUS)

    def density(self) -> float:
        """kg/m3, with the phases moving together."""
        volume = self.condensed_volume()
        if self.gas_moles > 0.0:
            volume += self.free_gas() * self.gas_work() / self._held(self.pressure)
        return 1.0 / max(volume, 1e-5)

    def viscosity(self) -> float:
        """Pa s."""
        return transport(self, True)

    def conductivity(self) -> float:
        """W/(m K)."""
        return transport(self, False)

    def partial_pressure(self, index: i64) -> float:
        if self.gas_moles <= 0.0:
            return 0.0
        return self.pressure * self.gas_share(index) * self.table.items[index].moles / self.gas_moles

    def dew_point(self) -> float:
        """K at which the water vapour saturates, over ice below 0 C. Dry gas gives about 100 K."""
        if self.condensed_share(H2O) > 0.0:
            return self.temperature
        return self.table.items[H2O].saturation_temperature(self.partial_pressure(H2O))

    def relative_humidity(self) -> float:
        """0 to 1, over ice below 0 C."""
        if self.condensed_share(H2O) > 0.0:
            return 1.0
        saturation = self.table.items[H2O].saturation_pressure(self.temperature)
        return max(self.partial_pressure(H2O), 0.0) / saturation

    def out_of_range(self) -> int:
        """A significant constituent whose fits do not cover this state, or -1."""
        temperature = self.temperature
        i: i64 = 0
        while i < self.top:
            if self.x[i] > SIGNIFICANT:
                item = self.table.items[i]
                wet = item.equation is None and self.condensed_share(i) > SIGNIFICANT
                if not item.low <= temperature <= (item.liquid_high if wet else item.high):
                    return i
            i += 1
        return -1
