"""How any mixture divides into phases at a temperature and a pressure, and what the phases then hold.

The gas is a real one. A constituent condenses once its partial pressure reaches its vapour pressure, into a
liquid or an ice of its own; but cryogens (O2, N2, argon, CH4) share one ideal solution, by Raoult's law.
"""

import math
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.physics.constants import ATMOSPHERE, GAS_CONSTANT
from casea_tui.physics.constituents import H2O, Constituent, Constituents
from casea_tui.physics.fits import hold
from casea_tui.physics.helmholtz import Helmholtz, Isotherm

TRACE: Final = 1e-14  # a phase smaller than this is round-off
# A gas is ideal while its crowding, a bound on |Z - 1|, is below the first, and wholly real from the second.
# That leaves air ideal to about 400 kPa and CO2 at 1 atm, and costs at most 1 % of density.
IDEAL_CROWDING: Final = 0.008
REAL_CROWDING: Final = 0.014
BULK_MODULUS: Final = 2.2e9  # Pa: water's, taken for every liquid that has no equation of state
MOST_LIQUID: Final = 1e13  # moles for each of gas, beyond which there is no gas
CLEAR: Final = 0.99  # of saturation: short of this, no nudge makes another phase
LEAST_LEEWAY: Final = 0.5 * (1.0 - CLEAR)  # of the pressure; the other half is left to the temperature
MOST_LEEWAY: Final = 0.05


class Split:
    """The phases of a kg of mixture."""

    def __init__(self, count: i64) -> None:
        self.top: i64 = 0
        self.first: i64 = 0  # before it, these three hold zeros
        self.wet = vec[float]([0.0] * count)  # kg of each condensable that is liquid or ice
        self.ice = vec[float]([0.0] * count)
        self.delta = vec[float]([0.0] * count)  # the reduced density of each real liquid
        self.temperature = self.pressure = 0.0
        self.gas_mass = self.gas_moles = 0.0
        self.gas_enthalpy = self.rest_enthalpy = 0.0  # J: of the gas, and of the liquids and solids
        self.gas_volume = self.rest_volume = 0.0
        self.give = 0.0  # m3 by which the pressure would shrink the liquids that are taken as incompressible
        self.gas_softness = self.rest_softness = 0.0  # m3: -p dv/dp
        self.cp = self.cv = 0.0
        self.latent_cp = 0.0  # roughly what evaporation adds to cp
        self.entropy = 0.0  # what the equations of state and the solution add to the ideal gases' at 1 atm
        self.gas_tau = self.gas_delta = self.reality = 0.0  # the gas's reduced state, and how real it is
        # One real phase, clear of any other, has these two slopes; else the first is 0.
        self.ideal_cp = 0.0
        self.swelling = 0.0  # dv/dT
        self.leeway = LEAST_LEEWAY  # the share by which a nudge may move its pressure

    def distance(self, warming: float, pressing: float) -> float:
        """How far a nudge goes, as a share of its temperature or its volume."""
        volume, softness = self.gas_volume + self.rest_volume, self.gas_softness + self.rest_softness
        by_warming = abs(warming) * max(1.0 / self.temperature, self.swelling / volume)
        return max(by_warming, abs(pressing) * softness / (self.pressure * volume))

    def heat_of(self, warming: float, pressing: float) -> float:
        volume = self.gas_volume + self.rest_volume
        return self.cp * warming + (volume - self.temperature * self.swelling) * pressing

    def nudge(self, warming: float, pressing: float) -> None:
        """Moves one real phase a very little way, along its slopes."""
        temperature, pressure = self.temperature, self.pressure
        heat = self.heat_of(warming, pressing)
        growth = self.swelling * warming - (self.gas_softness + self.rest_softness) * pressing / pressure
        self.entropy += (self.cp - self.ideal_cp) * warming / temperature - self.swelling * pressing
        if self.gas_mass > 0.0:
            self.gas_enthalpy += heat
            self.gas_volume += growth
            self.entropy += GAS_CONSTANT * self.gas_moles * pressing / pressure
        else:
            self.rest_enthalpy += heat
            self.rest_volume += growth
        self.temperature += warming
        self.pressure += pressing

    def enthalpy(self) -> float:
        return self.gas_enthalpy + self.rest_enthalpy

    def shut_in_volume(self) -> float:
        return self.gas_volume + self.rest_volume - self.give

    def copy_from(self, other: "Split") -> None:
        for i in range(self.first if self.first < other.first else other.first, other.top):
            self.wet[i], self.ice[i], self.delta[i] = other.wet[i], other.ice[i], other.delta[i]
        self.first, self.top = other.first, other.top
        self.temperature, self.pressure = other.temperature, other.pressure
        self.gas_mass, self.gas_moles = other.gas_mass, other.gas_moles
        self.gas_enthalpy, self.rest_enthalpy = other.gas_enthalpy, other.rest_enthalpy
        self.gas_volume, self.rest_volume, self.give = other.gas_volume, other.rest_volume, other.give
        self.gas_softness, self.rest_softness = other.gas_softness, other.rest_softness
        self.cp, self.cv, self.latent_cp, self.entropy = other.cp, other.cv, other.latent_cp, other.entropy
        self.gas_tau, self.gas_delta, self.reality = other.gas_tau, other.gas_delta, other.reality
        self.ideal_cp, self.swelling, self.leeway = other.ideal_cp, other.swelling, other.leeway

    def take(self, one: "Split", other: "Split", share: float) -> None:
        """Becomes `share` of one split and the rest of another, as the lever rule has it."""
        rest = 1.0 - share
        self.first, self.top = 0, one.top
        for i in range(one.top):
            self.wet[i] = share * one.wet[i] + rest * other.wet[i]
            self.ice[i] = share * one.ice[i] + rest * other.ice[i]
            self.delta[i] = max(one.delta[i], other.delta[i])
        self.temperature = share * one.temperature + rest * other.temperature
        self.pressure = share * one.pressure + rest * other.pressure
        self.gas_mass = share * one.gas_mass + rest * other.gas_mass
        self.gas_moles = share * one.gas_moles + rest * other.gas_moles
        self.gas_enthalpy = share * one.gas_enthalpy + rest * other.gas_enthalpy
        self.rest_enthalpy = share * one.rest_enthalpy + rest * other.rest_enthalpy
        self.gas_volume = share * one.gas_volume + rest * other.gas_volume
        self.rest_volume = share * one.rest_volume + rest * other.rest_volume
        self.give = share * one.give + rest * other.give
        self.gas_softness = share * one.gas_softness + rest * other.gas_softness
        self.rest_softness = share * one.rest_softness + rest * other.rest_softness
        self.cp = share * one.cp + rest * other.cp
        self.cv = share * one.cv + rest * other.cv
        self.latent_cp = share * one.latent_cp + rest * other.latent_cp
        self.entropy = share * one.entropy + rest * other.entropy
        self.ideal_cp, self.swelling = 0.0, one.swelling
        gassier = one if one.gas_mass >= other.gas_mass else other
        self.gas_tau, self.gas_delta, self.reality = gassier.gas_tau, gassier.gas_delta, gassier.reality


class Phases:
    """Divides the mixture whose mass fractions are `x`, which it shares with a stream."""

    def __init__(self, table: Constituents, x: vec[float]) -> None:
        self.items = table.each
        self.x = x
        self.top: i64 = 0
        self.water_freezes = 0.0  # K, with whatever antifreeze there is
        self.ratio = vec[float]([0.0] * table.count)  # vapour pressure over pressure
        self.isotherm = Isotherm()

    def melting_point(self, index: i64) -> float:
        return self.water_freezes if index == H2O else self.items[index].melting_point

    def divide(self, split: Split, temperature: float, pressure: float, all_gas: bool = False) -> None:
        self.apportion(split, temperature, pressure, all_gas)
        self._weigh_gas(split)
        self._weigh_rest(split)

    def apportion(self, split: Split, temperature: float, pressure: float, all_gas: bool) -> float:
        """Sets only what is liquid and what is ice. Returns the moles of gas."""
        split.first = split.top = self.top
        split.temperature, split.pressure = temperature, pressure
        total = dew = 0.0
        for i in range(self.top):
            split.wet[i] = split.ice[i] = split.delta[i] = self.ratio[i] = 0.0
            if self.x[i] > TRACE and self.items[i].volatile:
                item = self.items[i]
                total += self.x[i] * item.moles
                if temperature < item.warmest_liquid and not all_gas:
                    self.ratio[i] = hold(item.saturation_pressure(temperature) / pressure, 1e-60, 1e30)
                    dew += self.x[i] * item.moles / self.ratio[i] if item.cryogen else 0.0
        gas = self._gas_moles(total)
        liquid = 0.0
        if dew > gas:
            liquid = self._solution()
            gas = self._sum_over_solution(liquid) if liquid < MOST_LIQUID else 0.0
        for i in range(self.top):
            ratio = self.ratio[i]
            if ratio > 0.0:
                item = self.items[i]
                if item.cryogen:
                    split.wet[i] = self.x[i] * liquid / (liquid + ratio) if gas > 0.0 else self.x[i]
                else:
                    split.wet[i] = max(self.x[i] - gas * ratio * item.molar_mass, 0.0)
                split.ice[i] = split.wet[i] if temperature < self.melting_point(i) else 0.0
                if i < split.first:
                    split.first = i
        return gas

    def _gas_moles(self, total: float) -> float:
        """With no cryogen liquid. Each round saturates at least one more constituent."""
        gas = total
        while gas > 0.0:
            free, room = 0.0, 1.0
            for i in range(self.top):
                if self.x[i] > TRACE and self.items[i].volatile:
                    item = self.items[i]
                    moles = self.x[i] * item.moles
                    if not item.cryogen and 0.0 < gas * self.ratio[i] < moles:
                        room -= self.ratio[i]
                    else:
                        free += moles
            if not free < gas * room * (1.0 - 1e-15):
                break
            gas = free / room
        return gas

    def _sum_over_solution(self, liquid: float) -> float:
        """The moles of gas at which the solution's mole fractions add up to one."""
        gas = 0.0
        for i in range(self.top):
            if self.ratio[i] > 0.0 and self.items[i].cryogen:
                gas += self.x[i] * self.items[i].moles / (liquid + self.ratio[i])
        return gas

    def _solution(self) -> float:
        """Moles of the solution for each of gas. The gas's mole fractions must add up to one; their sum is
        concave in this ratio, so Newton's method climbs to it from zero."""
        liquid = 0.0
        while liquid < MOST_LIQUID:
            gas = self._sum_over_solution(liquid)
            free = saturated = gas_slope = free_slope = 0.0
            for i in range(self.top):
                item, ratio = self.items[i], self.ratio[i]
                moles = self.x[i] * item.moles if self.x[i] > TRACE and item.volatile else 0.0
                if ratio > 0.0 and item.cryogen:
                    part = moles / (liquid + ratio)
                    free += part * ratio
                    gas_slope -= part / (liquid + ratio)
                    free_slope -= part * ratio / (liquid + ratio)
                elif 0.0 < gas * ratio < moles:
                    saturated += ratio
                else:
                    free += moles
            miss = 1.0 - saturated - free / gas
            slope = (free_slope - free * gas_slope / gas) / gas
            if miss < 1e-14:
                return liquid
            liquid += miss / max(slope, 0.5 * miss / MOST_LIQUID)
        return MOST_LIQUID

    def _weigh_gas(self, split: Split) -> None:
        """Gases that have no equation of state stay ideal, and the others are at their partial pressure."""
        temperature, pressure = split.temperature, split.pressure
        mass = moles = real = dew = crowding = enthalpy = cp = 0.0
        for i in range(self.top):
            share = self.x[i] - split.wet[i]
            if share != 0.0 and self.items[i].volatile:
                item = self.items[i]
                enthalpy += share * item.gas_enthalpy(temperature)
                cp += share * item.gas_cp(temperature)
                if self.x[i] > TRACE:
                    mass += share
                    moles += share * item.moles
                    real += 0.0 if item.equation is None else share * item.moles
                    dew += share * item.moles / self.ratio[i] if self.ratio[i] > 0.0 else 0.0
                    crowding += share * (item.attraction / (temperature * temperature) + item.repulsion)
        work = moles * GAS_CONSTANT * temperature
        split.gas_mass, split.gas_moles, split.gas_enthalpy = mass, moles, enthalpy
        split.gas_volume = split.gas_softness = work / pressure
        split.cp, split.cv = cp, cp - moles * GAS_CONSTANT
        split.entropy = split.reality = split.ideal_cp = 0.0
        split.leeway = LEAST_LEEWAY
        if not crowding * pressure > IDEAL_CROWDING * temperature * moles:
            return
        crowding *= pressure / (temperature * moles)
        way = min((crowding - IDEAL_CROWDING) / (REAL_CROWDING - IDEAL_CROWDING), 1.0)
        isotherm = self.isotherm
        isotherm.clear()
        for i in range(self.top):
            equation = self.items[i].equation
            if equation is not None and self.x[i] > TRACE:
                isotherm.add(equation, (self.x[i] - split.wet[i]) * self.items[i].moles / real)
        isotherm.solve(temperature, pressure * real / moles, False)
        split.gas_tau, split.gas_delta = isotherm.tau, isotherm.delta
        split.reality = way * way * (3.0 - 2.0 * way)
        weight = split.reality * real * GAS_CONSTANT
        volume = weight * temperature / pressure
        split.gas_volume += volume * (isotherm.z - 1.0)
        split.gas_softness += volume * (isotherm.z * isotherm.z / isotherm.stiffness - 1.0)
        split.gas_enthalpy += weight * temperature * isotherm.enthalpy
        split.entropy = weight * isotherm.entropy
        split.cp += weight * isotherm.cp
        split.cv += weight * isotherm.cv
        if way == 1.0 and real == moles and dew < CLEAR * moles and mass > 1.0 - TRACE:
            split.ideal_cp, split.swelling = cp, split.gas_volume * isotherm.expansion / temperature

    def _weigh_rest(self, split: Split) -> None:
        temperature, pressure = split.temperature, split.pressure
        split.rest_enthalpy = split.rest_volume = split.give = split.rest_softness = split.latent_cp = 0.0
        dissolved = 0.0
        for i in range(self.top):
            if self.x[i] == 0.0:
                continue
            item = self.items[i]
            share = split.wet[i] if item.volatile else self.x[i]
            if share == 0.0:
                continue
            before = split.rest_enthalpy
            equation = item.equation
            if split.ice[i] > 0.0:
                self._add_stiff(split, item, share, item.ice_enthalpy(temperature, pressure), item.solid_cp)
            elif equation is not None:
                self._add_real(split, i, equation)
            elif item.volatile:
                enthalpy = item.melt_enthalpy(temperature, pressure)
                self._add_stiff(split, item, share, enthalpy, item.liquid_cp(temperature))
            else:
                enthalpy = item.liquid_enthalpy(temperature, pressure)
                self._add_stiff(split, item, share, enthalpy, item.liquid_cp(temperature))
            if item.cryogen:
                dissolved += share * item.moles
                split.entropy -= GAS_CONSTANT * share * item.moles * math.log(share * item.moles)
            if item.volatile and share < self.x[i]:
                latent = item.gas_enthalpy(temperature) - (split.rest_enthalpy - before) / share
                growth = item.saturation_slope(temperature) / max(abs(1.0 - self.ratio[i]), 1e-12)
                split.latent_cp += (self.x[i] - share) * growth * max(latent, 0.0)
        if dissolved > 0.0:
            split.entropy += GAS_CONSTANT * dissolved * math.log(dissolved)
        split.rest_softness += split.give

    def _add_stiff(self, split: Split, item: Constituent, share: float, enthalpy: float, cp: float) -> None:
        liquid = item.liquid or item.volatile
        volume = share / item.liquid_density(split.temperature) if liquid else share * item.volume
        split.rest_enthalpy += share * enthalpy
        split.rest_volume += volume
        split.give += volume * split.pressure / BULK_MODULUS
        split.cp += share * cp
        split.cv += share * cp

    def _add_real(self, split: Split, index: i64, equation: Helmholtz) -> None:
        """In a solution it may be below its own vapour pressure, and then counts as its saturated liquid."""
        item, isotherm, temperature = self.items[index], self.isotherm, split.temperature
        share = split.wet[index]
        pressure = max(split.pressure, min(self.ratio[index] * split.pressure, equation.pressure))
        isotherm.take(equation)
        isotherm.solve(temperature, pressure, True)
        weight = share * item.moles * GAS_CONSTANT
        volume = weight * temperature * isotherm.z / pressure
        cp = share * item.gas_cp(temperature)
        split.delta[index] = isotherm.delta
        split.rest_enthalpy += (
            share * item.gas_enthalpy(temperature) + weight * temperature * isotherm.enthalpy
        )
        split.rest_volume += volume
        split.rest_softness += volume * isotherm.z / isotherm.stiffness
        split.entropy += weight * (isotherm.entropy - math.log(pressure / ATMOSPHERE))
        split.cp += cp + weight * isotherm.cp
        split.cv += cp + weight * (isotherm.cv - 1.0)
        if share == 1.0 and self.ratio[index] < CLEAR and CLEAR * temperature > item.melting_point:
            split.ideal_cp, split.swelling = cp, volume * isotherm.expansion / temperature
            split.leeway = min(0.5 * (1.0 - self.ratio[index]), MOST_LEEWAY)
