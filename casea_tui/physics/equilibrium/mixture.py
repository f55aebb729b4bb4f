"""A mixture's composition, and its equilibrium by the short way that cabin air and water take.

That way has ideal gases, incompressible liquids and one constituent that condenses. Where `_is_ideal` says
that it holds, it gives the same state as phases.py, so nothing jumps between the two.
"""

import math
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.physics.constants import ATMOSPHERE, GAS_CONSTANT, ROOM_TEMPERATURE
from casea_tui.physics.constituents import AIR, H2O, Constituent, Constituents
from casea_tui.physics.equilibrium.flash import HIGHEST_PRESSURE, LOWEST_PRESSURE
from casea_tui.physics.equilibrium.phases import BULK_MODULUS, IDEAL_CROWDING, TRACE, Split
from casea_tui.physics.fits import COLDEST, HOTTEST, HeatCurve, hold
from casea_tui.physics.substance import MILD

DRY_WORKING_FLUID: Final = 1e-3  # with less water than this, a refrigerant's vapour is named as `condensable`
DISSOLVED_GAS: Final = 1e-3  # the mass fraction of gas around which it starts to take up room in a liquid


class Mixture:
    def __init__(self, table: Constituents) -> None:
        self.table = table
        self.flow = 0.0  # kg/s
        self.x: vec[float] = table.fractions(AIR)  # mass fractions
        self.top: i64 = 0  # one past the last constituent present
        self.pressure = ATMOSPHERE
        self.temperature = ROOM_TEMPERATURE
        self.enthalpy = 0.0  # J/kg, formation included
        self.formation = 0.0
        self.gas_fraction = 1.0
        self.gas_moles = 0.0  # mol of gas per kg of stream
        self.condensable: i64 = -1  # that of which most is condensed; if none is, the likeliest to be
        self.condensed = 0.0  # kg of it that is liquid or ice, per kg of stream
        self.frozen = 0.0  # the ice among it
        self.split: Split | None = None  # the phases, where the short way does not hold
        self._likeliest: i64 = -1
        self._main: Constituent = table.items[H2O]  # the one that may condense on the short way
        self._main_index: i64 = -1
        self._main_share = 0.0
        self._depression = 0.0  # K by which antifreeze lowers the freezing point of water
        self._curve = HeatCurve([0.0])  # the whole mixture, with every condensable as vapour
        self._dry_gas = 0.0  # kg/kg and mol/kg of the gases other than the main one
        self._dry_moles = 0.0
        self._volume = 0.0  # m3/kg of the constituents that are always liquid or solid
        self._attraction = 0.0  # these three are the dry gases' sums of their constituents'
        self._repulsion = 0.0
        self._dewiness = 0.0

    def _copy_mixture(self, other: "Mixture") -> None:
        x, source = self.x, other.x
        i: i64 = self.top if self.top > other.top else other.top
        while i > 0:
            i -= 1
            x[i] = source[i]
        self.top = other.top
        self.flow = other.flow
        self.pressure = other.pressure
        self.temperature = other.temperature
        self.enthalpy = other.enthalpy
        self.formation = other.formation
        self.gas_fraction = other.gas_fraction
        self.gas_moles = other.gas_moles
        self.condensable = other.condensable
        self.condensed = other.condensed
        self.frozen = other.frozen
        self._likeliest = other._likeliest
        self._main = other._main
        self._main_index = other._main_index
        self._main_share = other._main_share
        self._depression = other._depression
        self._dry_gas = other._dry_gas
        self._dry_moles = other._dry_moles
        self._volume = other._volume
        self._attraction = other._attraction
        self._repulsion = other._repulsion
        self._dewiness = other._dewiness
        self._curve.assign(other._curve, 1.0)

    def blend(self) -> None:
        """Take in newly written mass fractions, which must sum to one."""
        x, items, curve = self.x, self.table.each, self._curve
        top: i64 = self.table.count
        while top > 0 and x[top - 1] == 0.0:
            top -= 1
        main: i64 = -1
        if x[H2O] > 0.0:
            main = H2O
        likeliest = main
        formation = gas = moles = volume = attraction = repulsion = dewiness = antifreeze = 0.0
        curve.assign(items[0].curve, 0.0)
        i: i64 = 0
        while i < top:
            share = x[i]
            if share != 0.0:
                item = items[i]
                curve.add(item.curve, share)
                formation += share * item.formation
                if item.is_antifreeze and share > 0.0:
                    antifreeze += share
                if share > 0.5 and item.warmest_liquid > MILD and x[H2O] < DRY_WORKING_FLUID:
                    likeliest = i
                if main < 0 and share > 0.0 and item.condensable and item.equation is None:
                    main = i
                if not item.volatile:
                    volume += share * item.volume
                elif i != main:
                    gas += share
                    moles += share * item.moles
                    attraction += share * item.attraction
                    repulsion += share * item.repulsion
                    dewiness += share * item.dewiness
            i += 1
        self._main_index = main
        self._main_share = 0.0
        if main >= 0:
            self._main = items[main]
            self._main_share = x[main]
        if not (gas > TRACE and moles > 0.0):
            gas = moles = attraction = repulsion = dewiness = 0.0
        self.top = top
        self.condensable = self._likeliest = likeliest
        self.formation = formation
        self._volume = volume
        self._dry_gas, self._dry_moles = gas, moles
        self._attraction, self._repulsion, self._dewiness = attraction, repulsion, dewiness
        self._depression = self._depression_by(antifreeze) if antifreeze > 0.0 else 0.0

    def _depression_by(self, antifreeze: float) -> float:
        strength = antifreeze / (antifreeze + max(self.x[H2O], 0.0))
        total = 0.0
        for i in range(self.top):
            if self.x[i] > 0.0 and self.table.items[i].is_antifreeze:
                total += self.x[i] * self.table.items[i].antifreeze.at(strength)
        return total / antifreeze

    def melting_point(self, index: i64) -> float:
        """K at which a constituent freezes out of this mixture, or 0 if that is not known."""
        item = self.table.each[index]
        if index == H2O or (item.liquid and item.is_antifreeze):
            return self.table.each[H2O].melting_point - self._depression
        return item.melting_point

    def condensed_share(self, index: i64) -> float:
        """kg of a condensable that is liquid or ice, per kg of stream."""
        split = self.split
        if split is None:
            return self.condensed if index == self.condensable else 0.0
        return split.wet[index] if index < split.top else 0.0

    def gas_share(self, index: i64) -> float:
        """kg of a constituent in the gas phase, per kg of stream."""
        return self.x[index] - self.condensed_share(index) if self.table.each[index].volatile else 0.0

    def free_gas(self) -> float:
        """The share of the gas that is not dissolved: all, unless it is a trace in a liquid."""
        gas = self.gas_fraction * self.gas_fraction
        liquid = DISSOLVED_GAS * (1.0 - self.gas_fraction)
        return gas / (gas + liquid * liquid)

    def _held(self, pressure: float) -> float:
        if pressure < 0.0 and self._dry_moles == 0.0:
            return ATMOSPHERE  # an iteration's overshoot must not flash a liquid line to vapour
        return hold(pressure, LOWEST_PRESSURE, HIGHEST_PRESSURE)

    def _is_ideal(self, temperature: float, pressure: float, condensed: float) -> bool:
        """Whether the gas is thin enough to be ideal, and too warm for a second constituent to condense."""
        moles = self._dry_moles + (self._main_share - condensed) * self._main.moles
        crowding = pressure * (self._attraction + self._repulsion * temperature * temperature)
        if crowding > IDEAL_CROWDING * temperature * temperature * temperature * moles:
            return False
        if temperature >= MILD and self._dewiness * pressure <= moles:
            return True
        dewiness = 0.0
        for i in range(self.top):
            if self.x[i] > TRACE and i != self._main_index:
                item = self.table.each[i]
                if temperature < item.warmest_liquid:
                    dewiness += self.x[i] * item.moles / item.saturation_pressure(temperature)
        return dewiness * pressure <= moles

    def _condensed_at(self, temperature: float, pressure: float) -> float:
        if self._main_index < 0:
            return 0.0
        main, share = self._main, self._main_share
        carrier = self._dry_moles * main.molar_mass
        if main.boils(temperature, pressure * (share / (share + carrier))):
            return 0.0
        if carrier == 0.0:
            return share
        saturation = main.saturation_pressure(temperature)
        return max(share - carrier * saturation / (pressure - saturation), 0.0)

    def _enthalpy_with(self, temperature: float, pressure: float, condensed: float) -> float:
        enthalpy = self._curve.enthalpy(temperature) + self._volume * (pressure - ATMOSPHERE)
        if condensed > 0.0:
            main = self._main
            if temperature < self._freezing():
                condensate = main.ice_enthalpy(temperature, pressure)
            else:
                condensate = main.melt_enthalpy(temperature, pressure)
            enthalpy += condensed * (condensate - main.gas_enthalpy(temperature))
        return enthalpy

    def _freezing(self) -> float:
        return self._main.melting_point - (self._depression if self._main_index == H2O else 0.0)

    def _settle(self, temperature: float, condensed: float, frozen: float) -> None:
        vapour = self._main_share - condensed
        self.split = None
        self.condensable = self._main_index if condensed > 0.0 else self._likeliest
        self.temperature = temperature
        self.condensed = condensed
        self.frozen = frozen
        self.gas_moles = self._dry_moles + vapour * self._main.moles
        self.gas_fraction = self._dry_gas + vapour if condensed > 0.0 or self._volume > 0.0 else 1.0

    def _settle_at(self, temperature: float, pressure: float, condensed: float) -> None:
        self.pressure = pressure
        self.enthalpy = self._enthalpy_with(temperature, pressure, condensed)
        frozen = condensed if condensed > 0.0 and temperature < self._freezing() else 0.0
        self._settle(temperature, condensed, frozen)

    def _flash_ideally(self, held: float) -> None:
        """Find the temperature and the phases of the enthalpy, starting from the present ones."""
        enthalpy, pressure = self.enthalpy, self.pressure
        target = enthalpy - self._volume * (pressure - ATMOSPHERE)
        if self._main_index < 0 or self.condensed == 0.0:
            temperature = self._curve.temperature(target, self.temperature)
            if self._condensed_at(temperature, held) == 0.0:
                self._settle(temperature, 0.0, 0.0)
                return
        elif self._main_share == 1.0 and self.top == self._main_index + 1 and self._stays_liquid(held):
            return
        self._saturate(target, held, False)
        main, freezing = self._main, self._freezing()
        if self.temperature < freezing:
            condensed = self._condensed_at(freezing, held)
            fusion = main.melt_enthalpy(freezing, pressure) - main.ice_enthalpy(freezing, pressure)
            fusion = fusion if fusion != 0.0 else 1.0  # at a wild pressure it is lost in round-off
            frozen = (self._enthalpy_with(freezing, pressure, condensed) - enthalpy) / fusion
            if frozen <= condensed:
                self._settle(freezing, condensed, max(frozen, 0.0))
            else:
                self._saturate(target, held, True)
        if self.condensed == 0.0:
            self._settle(self._curve.temperature(target, self.temperature), 0.0, 0.0)

    def _stays_liquid(self, held: float) -> bool:
        """The short way for a pure coolant, which holds unless it boils or freezes."""
        main, temperature = self._main, self.temperature
        left: i64 = 8
        while left > 0:
            step = (self.enthalpy - main.melt_enthalpy(temperature, self.pressure)) / main.liquid_cp(
                temperature
            )
            temperature += step
            if -2e-4 < step < 2e-4:
                if not main.melting_point <= temperature < HOTTEST or main.boils(temperature, held):
                    return False
                self._settle(temperature, 1.0, 0.0)
                return True
            left -= 1
        return False

    def _saturate(self, target: float, held: float, ice: bool) -> None:
        """Settle with the condensable's liquid or ice present.

        At a trial temperature the energy balance gives the vapour v. With s = saturation / total pressure,
        equilibrium is v (1 - s) = k s for v >= 0 and s <= 1, where k is the other gases' moles times the
        molar mass. That is the one root of v + (1 - s) - sqrt((v - (1 - s))^2 + 4 k s), which falls with
        temperature. So fog, a subcooled liquid (v = 0) and boiling (s = 1) are one bracketed Newton solve.
        """
        main, curve, share = self._main, self._curve, self._main_share
        k = self._dry_moles * main.molar_mass
        low, high = COLDEST, self._freezing() if ice else 2.0 * main.liquid_high
        temperature = hold(self.temperature, low, high)
        vapour = room = 0.0
        left: i64 = 80
        while left > 0:
            left -= 1
            if ice:
                condensate, cp = main.ice_enthalpy(temperature, self.pressure), main.solid_cp
            else:
                condensate, cp = main.melt_enthalpy(temperature, self.pressure), main.liquid_cp(temperature)
            latent = max(main.gas_enthalpy(temperature) - condensate, 1e3)
            condensed = hold((curve.enthalpy(temperature) - target) / latent, -1e6, 1e6)
            vapour = share - condensed
            vapour_slope = -(curve.cp(temperature) + condensed * (cp - main.gas_cp(temperature))) / latent
            s = main.saturation_pressure(temperature) / held
            s_slope = s * main.saturation_slope(temperature)
            room = 1.0 - s
            root = math.sqrt((vapour - room) * (vapour - room) + 4.0 * k * s) + 1e-300
            residual = vapour + room - root
            slope = (
                vapour_slope
                - s_slope
                - ((vapour - room) * (vapour_slope + s_slope) + 2.0 * k * s_slope) / root
            )
            step = -residual / slope if slope < 0.0 else HOTTEST
            if -1e-7 < step < 1e-7:
                temperature += step
                vapour += vapour_slope * step
                break
            if residual > 0.0:
                low = temperature
            else:
                high = temperature
            temperature += step
            if not low < temperature < high or (left < 70 and left & 1 == 0):
                temperature = 0.5 * (low + high)
        condensed = share if k == 0.0 and vapour < room else hold(share - vapour, 0.0, share)
        self._settle(temperature, condensed, condensed if ice else 0.0)

    def _inert_volume(self, temperature: float) -> float:
        """m3/kg of the constituents that are always liquid or solid."""
        volume = self._volume
        i: i64 = self.top if volume > 0.0 else 0
        while i > 0:
            i -= 1
            if self.x[i] > 0.0:
                item = self.table.each[i]
                if item.liquid:
                    volume += self.x[i] * (1.0 / item.liquid_density(temperature) - item.volume)
        return volume

    def _shut_in_ideally(self, temperature: float, volume: float) -> None:
        """The state in a rigid volume (m3/kg): first with no condensate, then with saturated vapour."""
        main, share = self._main, self._main_share
        thermal = GAS_CONSTANT * temperature
        inert = self._inert_volume(temperature)
        work = (self._dry_moles + share * main.moles) * thermal
        pressure = _shared_pressure(volume - inert, inert / BULK_MODULUS, work)
        saturation = main.saturation_pressure(temperature) if share > 0.0 else 0.0
        condensed = 0.0
        if share * main.moles * thermal * pressure > saturation * work:
            vapour_density = saturation * main.molar_mass / thermal
            liquid = 1.0 / main.liquid_density(temperature)
            swell = max(1.0 - vapour_density * liquid, 0.01)  # the liquid that evaporates makes room
            give = (inert + share * liquid) / BULK_MODULUS
            room = (volume - inert - share * liquid + give * saturation) / swell
            partial = _shared_pressure(room, give / swell, self._dry_moles * thermal)
            pressure = saturation + partial
            condensed = hold(share - vapour_density * (room + give / swell * partial), 0.0, share)
        self._settle_at(temperature, min(pressure, HIGHEST_PRESSURE), condensed)


def _shared_pressure(room: float, give: float, work: float) -> float:
    """The root of work / p = room + give p: a gas in the room that a pressed liquid leaves."""
    if give <= 0.0:
        return work / room
    root = math.sqrt(room * room + 4.0 * give * work)
    return 2.0 * work / (room + root) if room > 0.0 else (root - room) / (2.0 * give)
