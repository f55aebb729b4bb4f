"""One constituent and its properties. docs/properties.md describes the keys of an entry."""

import math
import re
from typing import Any, Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.physics.constants import ATMOSPHERE, GAS_CONSTANT, STANDARD_TEMPERATURE
from casea_tui.physics.entries import (
    equation_of_state,
    exactly,
    kelvin_range,
    numbers,
    positive,
    positive_fit,
    usable_range,
)
from casea_tui.physics.fits import COLDEST, CURVE_LOW, HOTTEST, HeatCurve, Polynomial, hold

MILD: Final = 250.0  # K; above it, a bound made here shows cheaply that a trace gas cannot condense
# Of the critical temperature. Over this much more the vapour pressure grows without bound, so that a dense
# mixture's liquid turns into its gas smoothly; a pure fluid's properties do not depend on it.
CRITICAL_BAND: Final = 0.03
TABULATED_KELVINS: Final = 700  # vapour pressures are kept at whole kelvins below this, as cheap bounds

# g/mol: the abridged standard atomic weights of IUPAC.
ATOMIC_MASS: Final[dict[str, float]] = {
    "H": 1.008, "He": 4.0026, "Li": 6.94, "B": 10.81, "C": 12.011, "N": 14.007, "O": 15.999, "F": 18.998,
    "Ne": 20.18, "Na": 22.99, "Mg": 24.305, "Al": 26.982, "Si": 28.085, "P": 30.974, "S": 32.06, "Cl": 35.45,
    "Ar": 39.95, "K": 39.098, "Ca": 40.078, "Ti": 47.867, "Cr": 51.996, "Mn": 54.938, "Fe": 55.845,
    "Ni": 58.693, "Cu": 63.546, "Zn": 65.38, "Br": 79.904, "Kr": 83.798, "Ag": 107.87, "I": 126.9,
    "Xe": 131.29,
}  # fmt: skip

_PHASES: Final = ["gas", "liquid", "solid", "condensable"]
_KEYS: Final = (
    "name title aliases source phase formula molar_mass formation cp density viscosity conductivity range "
    "gas_viscosity gas_conductivity liquid_range liquid_cp log_viscosity log_saturation latent_heat "
    "latent_temperature fusion_heat solid_cp sublimation_heat cold_cp antifreeze critical_point helmholtz "
    "wagner freezing_point dense_viscosity dense_conductivity"
)


def parse_formula(formula: str, takes_molar_mass: bool = True) -> dict[str, float]:
    """Atoms per molecule of a formula such as C2H6O or CH1.7O0.75."""
    if not re.fullmatch(r"([A-Z][a-z]?(\d+(\.\d+)?)?)+", formula):
        raise ValueError(f"formula '{formula}' must be elements and counts with no brackets, such as C2H6O")
    elements: dict[str, float] = {}
    for symbol, count in re.findall(r"([A-Z][a-z]?)([\d.]*)", formula):
        if symbol not in ATOMIC_MASS:
            advice = "give molar_mass in place of the formula"
            if not takes_molar_mass:
                advice = f"those known are {', '.join(ATOMIC_MASS)}"
            raise ValueError(f"element {symbol} is not known; {advice}")
        elements[symbol] = elements.get(symbol, 0.0) + float(count or "1")
    return elements


def _liquid_variable(temperature: float) -> float:
    return 0.01 * (temperature - STANDARD_TEMPERATURE)


def _over_temperature(cp: list[float], first: float, last: float) -> tuple[Polynomial, float]:
    """The integral of a liquid's cp / T, as a polynomial and the factor of ln T, by synthetic division."""
    quotient = [0.0] * len(cp)
    remainder = 0.0
    for k in range(len(cp) - 1, -1, -1):
        quotient[k] = remainder
        remainder = cp[k] - 0.01 * STANDARD_TEMPERATURE * remainder
    return Polynomial([0.0] + [c / (k + 1) for k, c in enumerate(quotient)], first, last), remainder


class Constituent:
    """One substance: a gas, an incompressible liquid or solid, or a gas that can condense.

    A real fluid also has an `equation` of state, which streams use in place of the fits to its liquid.
    """

    def __init__(self, entry: dict[str, Any]) -> None:
        for key in entry:
            if key not in _KEYS.split():
                raise ValueError(f"'{key}' is not a key of a constituent")
        self.name = str(entry.get("name", "")).lower()
        self.title = str(entry.get("title", self.name))
        self.source = str(entry.get("source", ""))
        aliases = entry.get("aliases", [])
        self.aliases = [str(a).lower() for a in (aliases if isinstance(aliases, list) else [aliases])]
        self.phase = str(entry.get("phase", "")).lower()
        if self.phase not in _PHASES:
            raise ValueError("phase must be gas, liquid, solid or condensable")
        self.condensable = self.phase == "condensable"
        self.volatile = self.condensable or self.phase == "gas"
        self.liquid = self.phase == "liquid"

        self.elements: dict[str, float] = parse_formula(str(entry["formula"])) if "formula" in entry else {}
        self.molar_mass: float = 0.001 * sum([ATOMIC_MASS[e] * n for e, n in self.elements.items()])
        if self.molar_mass == 0.0:
            if "molar_mass" not in entry:
                raise ValueError("give a formula or a molar_mass")
            self.molar_mass = positive(entry, "molar_mass")
            if self.molar_mass >= 1.0:
                raise ValueError("molar_mass is in kg/mol: 0.018 for water")
        self.moles = 1.0 / self.molar_mass  # mol/kg
        self.root_moles = math.sqrt(self.moles)
        self.formation = numbers(entry, "formation", 1, [0.0])[0]

        self.curve = HeatCurve(numbers(entry, "cp", 6))
        self.curve.chill, self.curve.frost = exactly(entry, "cold_cp", 2, [0.0, 0.0])
        least = GAS_CONSTANT * self.moles if self.volatile else 1.0
        self.low, self.high = kelvin_range(entry, "range", usable_range(entry, self.curve, least))
        if min([self.curve.cp(self.low + (self.high - self.low) * k / 30) for k in range(31)]) <= least:
            raise ValueError(f"cp must be above {least:.4g} J/(kg K) from {self.low:g} K to {self.high:g} K")
        self.curve.offset = self.formation - self.curve.enthalpy(STANDARD_TEMPERATURE)
        first, last = math.sqrt(0.001 * self.low), math.sqrt(0.001 * self.high)
        key = "viscosity" if self.phase == "gas" and "viscosity" in entry else "gas_viscosity"
        self._gas_viscosity = positive_fit(entry, key, first, last, 1.8e-5)
        key = "conductivity" if self.phase == "gas" and "conductivity" in entry else "gas_conductivity"
        self._gas_conductivity = positive_fit(entry, key, first, last, 0.026)

        self.liquid_low, self.liquid_high = kelvin_range(entry, "liquid_range", [self.low, self.high])
        first, last = _liquid_variable(self.liquid_low), _liquid_variable(self.liquid_high)
        self._density = positive_fit(entry, "density", first, last, 1000.0 if self.phase == "gas" else 0.0)
        self.volume = 1.0 / self._density.at(0.0)  # m3/kg of liquid or solid, for the work of pressure
        self._conductivity = positive_fit(entry, "conductivity", first, last, 0.3)
        positive_fit(entry, "liquid_cp", first, last, 0.0 if self.condensable else 1.0)
        cp = numbers(entry, "liquid_cp", 6, [1.0])
        self._liquid = Polynomial([0.0] + [100.0 * c / (k + 1) for k, c in enumerate(cp)], first, last)
        self._liquid_entropy, self._liquid_log = _over_temperature(cp, first, last)
        self._entropy_zero = self.curve.entropy(STANDARD_TEMPERATURE)
        first, last = 1000.0 / self.liquid_high, 1000.0 / self.liquid_low
        constant = [math.log(positive(entry, "viscosity") if "viscosity" in entry else 1e-3)]
        self._log_viscosity = Polynomial(numbers(entry, "log_viscosity", 7, constant), first, last)
        fitted = self.condensable and "wagner" not in entry
        saturation = numbers(entry, "log_saturation", 7, None if fitted else [0.0, -1.0])
        self.may_boil = self.liquid and "log_saturation" in entry  # it stays a liquid, but a run warns
        self._log_saturation = Polynomial(saturation, first, last)

        self.melting_point = positive(entry, "freezing_point") if "freezing_point" in entry else 0.0
        self.fusion_heat = 0.0
        self.solid_cp = 0.0
        self._frost_slope = 0.0  # K; what ice adds to the slope of ln(saturation pressure) against -1/T
        self.is_antifreeze = "antifreeze" in entry
        given = numbers(entry, "antifreeze", 7, [1.0])  # the strongest share fitted, then the coefficients
        self.antifreeze = Polynomial([0.0, *given[1:]], 0.0, given[0])

        self.equation = equation = equation_of_state(entry)
        self.critical_temperature = 0.0  # of a real fluid
        self.warmest_liquid = math.inf if self.condensable else 0.0
        self.cryogen = False
        self.attraction = self.repulsion = 0.0  # |Z - 1| is at most p M (attraction / T^2 + repulsion) / T
        self.dewiness = 0.0  # mol/kg over the vapour pressure at MILD
        self._wagner = vec[float](exactly(entry, "wagner", 4, [0.0] * 4))
        self._critical_exponent = 0.0
        self._whole_saturations = vec[float]()
        if equation is not None:
            self._take_equation(equation.temperature, equation.pressure, "wagner" in entry)
        if self.condensable:
            self._join_phases(entry)
        if self.condensable or self.may_boil:
            self._whole_saturations = vec[float]([0.0] * TABULATED_KELVINS)
        if self.warmest_liquid > MILD:
            self.dewiness = self.moles / self.saturation_pressure(MILD)

    def _take_equation(self, temperature: float, pressure: float, has_saturation: bool) -> None:
        if not self.volatile or has_saturation != self.condensable:
            raise ValueError("helmholtz is for a gas, or with wagner for a condensable")
        # The second virial coefficient of a simple fluid is near (0.09 - 0.4 (Tc / T)^2) R Tc / pc.
        self.repulsion = 0.09 * self.moles * temperature / pressure
        self.attraction = 0.4 * self.moles * temperature * temperature * temperature / pressure
        self.low = min(self.low, self.liquid_low)
        if self.condensable:
            self.critical_temperature = temperature
            self.volume = 1.0 / self.liquid_density(self.liquid_low)
            self._critical_exponent = math.log(pressure)
            self.warmest_liquid = (1.0 + CRITICAL_BAND) * temperature
            self.cryogen = CURVE_LOW < temperature < MILD

    def _join_phases(self, entry: dict[str, Any]) -> None:
        """Set the liquid's enthalpy against the gas's, with the standard state at that of formation."""
        if self._log_saturation.slope(0.0) >= 0.0 or self._log_saturation.slope(1e3) >= 0.0:
            raise ValueError("log_saturation must rise with temperature")
        self.melting_point = self.liquid_low - 1e-7  # so that 32 F, however it is rounded, is water
        self.fusion_heat = positive(entry, "fusion_heat")
        self.solid_cp = positive(entry, "solid_cp")
        self._frost_slope = self.fusion_heat * self.molar_mass / GAS_CONSTANT
        if self.critical_temperature > 0.0:  # its slope is then the whole of that over ice
            self._frost_slope += (
                self.saturation_slope(self.liquid_low + 1e-3) * self.liquid_low * self.liquid_low
            )
        elif "sublimation_heat" in entry:
            over_ice = positive(entry, "sublimation_heat") * self.molar_mass / GAS_CONSTANT
            self._frost_slope = over_ice + 1000.0 * self._log_saturation.slope(1e3)
        anchor = positive(entry, "latent_temperature")
        saturated = self.melt_enthalpy(anchor, self.saturation_pressure(anchor))
        self._liquid.c0 = self.gas_enthalpy(anchor) - positive(entry, "latent_heat") - saturated
        vapour = self.gas_entropy(anchor, self.saturation_pressure(anchor))
        boiling = positive(entry, "latent_heat") / anchor
        self._liquid_entropy.c0 = vapour - boiling - self.melt_entropy(anchor)
        if self.saturation_pressure(STANDARD_TEMPERATURE) < ATMOSPHERE:
            shift = self.formation - self.liquid_enthalpy(STANDARD_TEMPERATURE, ATMOSPHERE)
            self._liquid.c0 += shift
            self.curve.offset += shift

    def element_shares(self) -> dict[str, float]:
        """Mass fractions of its elements. With no formula it counts as an element of its own."""
        if not self.elements:
            return {self.name: 1.0}
        return {e: 0.001 * ATOMIC_MASS[e] * n * self.moles for e, n in self.elements.items()}

    def range_text(self) -> str:
        text = f"{self.low:g} to {self.high:g} K"
        fitted = self.condensable and self.equation is None
        return f"{text}; as a liquid, up to {self.liquid_high:g} K" if fitted else text

    def gas_enthalpy(self, temperature: float) -> float:
        return self.curve.enthalpy(temperature)

    def gas_cp(self, temperature: float) -> float:
        return self.curve.cp(temperature)

    def liquid_enthalpy(self, temperature: float, pressure: float) -> float:
        """J/kg as a liquid or a solid: ice below the melting point. A gas too warm for that stays one."""
        if temperature >= self.warmest_liquid:
            work = 0.0 if self.volatile else self.volume * (pressure - ATMOSPHERE)
            return self.curve.enthalpy(temperature) + work
        if temperature < self.melting_point:
            return self.ice_enthalpy(temperature, pressure)
        return self.melt_enthalpy(temperature, pressure)

    def melt_enthalpy(self, temperature: float, pressure: float) -> float:
        """J/kg of a condensable's liquid, supercooled if need be."""
        return self._liquid.extended(_liquid_variable(temperature)) + self.volume * (pressure - ATMOSPHERE)

    def ice_enthalpy(self, temperature: float, pressure: float) -> float:
        at_melting = self.melt_enthalpy(self.melting_point, pressure) - self.fusion_heat
        return at_melting + self.solid_cp * (temperature - self.melting_point)

    def gas_entropy(self, temperature: float, pressure: float) -> float:
        """J/(kg K) of the ideal gas, from 0 at 25 C and 1 atm. A liquid or a solid is given 1 atm."""
        squeezed = GAS_CONSTANT * self.moles * math.log(max(pressure, 1e-300) / ATMOSPHERE)
        return self.curve.entropy(temperature) - self._entropy_zero - squeezed

    def melt_entropy(self, temperature: float) -> float:
        held = hold(temperature, self.liquid_low, self.liquid_high)
        within = self._liquid_entropy.at(_liquid_variable(held)) + self._liquid_log * math.log(held)
        return within + self.liquid_cp(held) * math.log(temperature / held)

    def ice_entropy(self, temperature: float) -> float:
        at_melting = self.melt_entropy(self.melting_point) - self.fusion_heat / self.melting_point
        return at_melting + self.solid_cp * math.log(temperature / self.melting_point)

    def liquid_cp(self, temperature: float) -> float:
        if self.condensable:
            return 0.01 * self._liquid.slope(_liquid_variable(temperature))
        return self.curve.cp(temperature)

    def latent_heat(self, temperature: float) -> float:
        """J/kg from a condensable's saturated liquid, or its ice, to the ideal gas."""
        pressure = self.saturation_pressure(temperature)
        return self.gas_enthalpy(temperature) - self.liquid_enthalpy(temperature, pressure)

    def saturation_pressure(self, temperature: float) -> float:
        """Pa over a condensable's liquid, or over its ice (by Clausius and Clapeyron) below melting."""
        return math.exp(hold(self._saturation_exponent(hold(temperature, COLDEST, HOTTEST)), -600.0, 60.0))

    def boils(self, temperature: float, pressure: float) -> bool:
        """Whether its vapour pressure reaches this pressure. Those at whole kelvins mostly tell."""
        if 0.0 < temperature < TABULATED_KELVINS - 1.0 and len(self._whole_saturations) > 0:
            below = i64(temperature)
            if self._saturation_at_whole(below + 1) < pressure:
                return False
            if self._saturation_at_whole(below) >= pressure:
                return True
        return self.saturation_pressure(temperature) >= pressure

    def _saturation_at_whole(self, kelvins: i64) -> float:
        pressure = self._whole_saturations[kelvins]
        if pressure == 0.0:
            pressure = self._whole_saturations[kelvins] = self.saturation_pressure(float(kelvins))
        return pressure

    def _saturation_exponent(self, temperature: float) -> float:
        if self.critical_temperature > 0.0:
            return self._real_exponent(temperature)
        exponent = self._log_saturation.extended(1000.0 / temperature)
        if temperature < self.melting_point:
            exponent -= self._frost_slope * (1.0 / temperature - 1.0 / self.melting_point)
        return exponent

    def _real_exponent(self, temperature: float) -> float:
        """Wagner's equation, from the triple point to the critical point."""
        critical, c = self.critical_temperature, self._wagner
        if temperature >= critical:
            left = (self.warmest_liquid - temperature) / (CRITICAL_BAND * critical)
            return self._critical_exponent - math.log(max(left, 1e-20))
        warm = max(temperature, self.melting_point)
        below = 1.0 - warm / critical
        root = math.sqrt(below)
        fall = below * (c[0] + root * (c[1] + below * (c[2] + c[3] * below * below * root)))
        return (
            self._critical_exponent
            + fall * critical / warm
            - self._frost_slope * (1.0 / temperature - 1.0 / warm)
        )

    def saturation_slope(self, temperature: float) -> float:
        """d ln(saturation pressure) / dT."""
        temperature = hold(temperature, COLDEST, HOTTEST)
        if self.critical_temperature > 0.0:
            return 1e4 * (self._real_exponent(temperature) - self._real_exponent(temperature - 1e-4))
        slope = -1000.0 * self._log_saturation.slope(1000.0 / temperature)
        if temperature < self.melting_point:
            slope += self._frost_slope
        return slope / (temperature * temperature)

    def saturation_temperature(self, pressure: float) -> float:
        """The boiling, dew or frost point, by Newton's method in 1/T."""
        target = math.log(hold(pressure, 1e-12, 1e9))
        if 0.0 < self._critical_exponent <= target:
            band = CRITICAL_BAND * self.critical_temperature
            return self.warmest_liquid - band * math.exp(self._critical_exponent - target)
        hottest = self.critical_temperature if self.critical_temperature > 0.0 else HOTTEST
        temperature = self.liquid_low + 10.0
        left: i64 = 20
        while left > 0:
            step = (target - self._saturation_exponent(temperature)) / self.saturation_slope(temperature)
            temperature = hold(temperature / max(1.0 - step / temperature, 0.1), COLDEST, hottest)
            if -1e-5 < step < 1e-5:
                break
            left -= 1
        return temperature

    def liquid_density(self, temperature: float) -> float:
        return self._density.at(_liquid_variable(temperature))

    def liquid_viscosity(self, temperature: float) -> float:
        return math.exp(self.log_viscosity(temperature))

    def log_viscosity(self, temperature: float) -> float:
        return hold(self._log_viscosity.at(1000.0 / max(temperature, COLDEST)), -30.0, 30.0)

    def liquid_conductivity(self, temperature: float) -> float:
        return self._conductivity.at(_liquid_variable(temperature))

    def gas_viscosity(self, temperature: float) -> float:
        return self._thin(self._gas_viscosity, temperature)

    def gas_conductivity(self, temperature: float) -> float:
        return self._thin(self._gas_conductivity, temperature)

    def _thin(self, fit: Polynomial, temperature: float) -> float:
        """A real fluid's thin gas goes on below its fit, as the power of temperature that it has there."""
        root = math.sqrt(0.001 * max(temperature, COLDEST))
        value = fit.at(root)
        if root < fit.low and self.equation is not None:
            return value * math.pow(root / fit.low, fit.slope(root) * fit.low / value)
        return value
