"""One reaction among ideal gases and solids: its heat, its equilibrium, and its effect on a parcel."""

import math
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.physics.constants import GAS_CONSTANT, STANDARD_TEMPERATURE
from casea_tui.physics.constituents import CH4, CO2, H2, H2O, N2, NH3, O2, C, Constituents
from casea_tui.physics.fits import CURVE_HIGH, HeatCurve, hold
from casea_tui.physics.parcel import Parcel

STANDARD_PRESSURE: Final = 1e5  # Pa
COLDEST_REACTION: Final = 200.0  # K
FARTHEST: Final = 60.0  # ln of the ratio of an extent's distances from its two limits

# J/(mol K) at 298.15 K and 1 bar, from the JANAF tables; water is vapour.
ENTROPY: Final[dict[int, float]] = {
    O2: 205.147, N2: 191.609, CO2: 213.795, H2: 130.680, C: 5.740, CH4: 186.251, H2O: 188.834, NH3: 192.774,
}  # fmt: skip


def arrhenius(energy: float, reference: float, temperature: float) -> float:
    """A rate at `temperature` over that at `reference`, for an activation energy in J/mol."""
    return math.exp(hold(energy / GAS_CONSTANT * (1.0 / reference - 1.0 / temperature), -200.0, 200.0))


def moles_of(parcel: Parcel, index: i64) -> float:
    return max(parcel.mass[index], 0.0) * parcel.table.items[index].moles


def gas_moles(parcel: Parcel) -> float:
    """With everything that can evaporate taken as gas."""
    total = 0.0
    i: i64 = 0
    while i < parcel.top:
        if parcel.mass[i] > 0.0 and parcel.table.items[i].volatile:
            total += moles_of(parcel, i)
        i += 1
    return total


def _entropy_integral(curve: HeatCurve, temperature: float) -> float:
    t = 0.001 * temperature
    series = t * (curve.b + t * (curve.c / 2.0 + t * (curve.d / 3.0 + t * curve.e / 4.0)))
    return curve.a * math.log(t) + series - 0.5 * curve.f / (t * t)


class Reaction:
    """`moles` gives each constituent's coefficient: negative for what is used. Extents are in mol/s."""

    def __init__(self, table: Constituents, moles: dict[int, float]) -> None:
        self.count: i64 = len(moles)
        places = list(moles)
        masses = [n * table.items[i].molar_mass for i, n in moles.items()]
        gas_numbers = [n if table.items[i].volatile else 0.0 for i, n in moles.items()]
        self.places = vec[i64](places)
        self.masses = vec[float](masses)
        self.gas_numbers = vec[float](gas_numbers)
        self.gas_gain = sum(gas_numbers, 0.0)
        self.spare = vec[float]([0.0] * len(moles))
        self.curve = HeatCurve([0.0])  # J/mol of reaction
        for i, n in moles.items():
            self.curve.add(table.items[i].curve, n * table.items[i].molar_mass)
        standard = sum([n * ENTROPY.get(i, math.nan) for i, n in moles.items()], 0.0)
        self.entropy_offset = standard - _entropy_integral(self.curve, STANDARD_TEMPERATURE)
        self.shift = 0.0  # d(extent)/dT of the equilibrium last found
        self.position = 0.0  # where the last search ended

    def heat(self, temperature: float) -> float:
        """The enthalpy of reaction in J/mol, with water as vapour."""
        return self.curve.enthalpy(temperature)

    def log_constant(self, temperature: float) -> float:
        """ln K = ΔS/R − ΔH/RT, for pressures in bar."""
        temperature = hold(temperature, COLDEST_REACTION, CURVE_HIGH)
        entropy = self.entropy_offset + _entropy_integral(self.curve, temperature)
        return (entropy - self.heat(temperature) / temperature) / GAS_CONSTANT

    def limit(self, parcel: Parcel) -> float:
        """The extent that uses up the scarcest reactant."""
        most = math.inf
        for k in range(self.count):
            if self.masses[k] < 0.0:
                most = min(most, parcel.mass[self.places[k]] / -self.masses[k])
        return max(most, 0.0)

    def apply(self, parcel: Parcel, extent: float) -> None:
        """The parcel's energy includes formation, so it stays as it is."""
        if extent > 0.0:
            for k in range(self.count):
                place = self.places[k]
                parcel.add_mass(place, max(extent * self.masses[k], -parcel.mass[place]))

    def equilibrium(self, parcel: Parcel, temperature: float, pressure: float) -> float:
        """The forward extent at which Π (y p)^ν = K; zero if the feed is already beyond it.

        Newton's method in u = ln(extent / (limit − extent)), in which the residual is straight at both ends.
        """
        self.shift = 0.0
        most = self.limit(parcel)
        if not most > 1e-30:
            return 0.0
        # Reactants are counted from the far end, where they run out, so that no digits are lost.
        for k in range(self.count):
            number = self.gas_numbers[k]
            self.spare[k] = max(moles_of(parcel, self.places[k]) / most + min(number, 0.0), 0.0)
        feed = gas_moles(parcel) / most
        target = self.log_constant(temperature) - self.gas_gain * math.log(pressure / STANDARD_PRESSURE)
        u, low, high = hold(self.position, -20.0, 20.0), -FARTHEST, FARTHEST
        stiffness = 1.0
        for _ in range(60):
            left = 1.0 / (1.0 + math.exp(u))
            done = 1.0 / (1.0 + math.exp(-u))
            total = max(feed + self.gas_gain * done, 1e-30)
            residual = -target - self.gas_gain * math.log(total)
            stiffness = -self.gas_gain * self.gas_gain / total
            for k in range(self.count):
                number = self.gas_numbers[k]
                if number != 0.0:
                    amount = self.spare[k] + (number * done if number > 0.0 else -number * left)
                    residual += number * math.log(amount)
                    stiffness += number * number / amount
            if residual > 0.0:
                high = u
            else:
                low = u
            move = -residual / max(stiffness * done * left, 1e-30)
            if abs(move) < 1e-5:
                u += move
                break
            if high < -30.0:
                self.position = 0.0
                return 0.0
            u = u + move if low < u + move < high else 0.5 * (low + high)
        self.position = u
        self.shift = (
            most * self.heat(temperature) / (GAS_CONSTANT * temperature * temperature * max(stiffness, 1e-30))
        )
        return most / (1.0 + math.exp(-u))
