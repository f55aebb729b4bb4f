"""One slice of a packed bed, and one linearly implicit step of its loadings and its temperature.

The gas in the voids is quasi-steady. Crossing a cell, each partial pressure closes on the one that the
pellets hold in equilibrium, exponentially, and the cell's profile has a limited slope. So the scheme is of
second order in the cell's length, and gives no negative flow however few the cells are.
"""

import math
from typing import Final

from casea_components.sorbents.isotherms import COLDEST_FIT, HOTTEST_FIT, Sorbent, Toth
from casea_tui.physics.constants import STANDARD_TEMPERATURE

CO2_CP: Final = 39.0  # J/(mol K), as a gas and as held
WATER_CP: Final = 34.0
TRACE_LOADING: Final = 1e-9  # mol/kg
TRACE_PRESSURE: Final = 1e-7  # Pa
THERMOSTAT_TIME: Final = 20.0  # s, in which a heater closes the last of the gap to its setpoint


def limited_slope(behind: float, ahead: float) -> float:
    """Van Leer's mean of the differences on either side: zero at a peak."""
    product = behind * ahead
    return 2.0 * product / (behind + ahead) if product > 0.0 else 0.0


def implicitness(stiffness: float) -> float:
    """The point of a step at which to take rates: the middle if it is mild, the end if it is stiff."""
    return 1.0 - (1.0 + stiffness) / (2.0 + stiffness * (2.0 + stiffness))


class Gas:
    """The gas on its way through the bed, and what else acts on the cells. Flows are mol/s."""

    def __init__(self) -> None:
        self.carrier = 0.0
        self.carrier_rate = 0.0  # W/K
        self.co2 = 0.0
        self.water = 0.0
        self.heat = 0.0  # W above 25 C
        self.pressure = 1.0
        self.pumping = 0.0  # mol/(s Pa) drawn from the whole bed, in place of a flow through it
        self.vacuum = 0.0  # Pa, below which the pump draws nothing
        self.activity = 1.0  # scales the rates of sorption
        self.heater = 0.0  # W
        self.setpoint = 0.0
        self.conductance = 0.0  # W/K to the surroundings
        self.ambient = 0.0

    def capacity_rate(self) -> float:
        return self.carrier_rate + CO2_CP * self.co2 + WATER_CP * self.water


class Load:
    """What a cell holds of one gas, in mol/kg."""

    def __init__(self, isotherm: Toth, mass: float, loading: float) -> None:
        self.isotherm = isotherm
        self.mass = mass
        self.start = loading  # of the march's step
        self.before = loading  # the bed's own step
        self.now = loading
        # The isotherm at the cell's state, and the slopes of ln(pressure).
        self.exponent = 1.0
        self.log_affinity = 0.0
        self.log_capacity = 0.0
        self.pressure = 0.0
        self.by_loading = 0.0
        self.by_temperature = 0.0
        self.slope = 0.0  # the rise of `pressure` across the cell
        # Over a step the uptake is rate − cooling × the rise in temperature; mol/s.
        self.rate = 0.0
        self.cooling = 0.0
        self.easing = 0.0  # 1/s: how fast the uptake falls as it fills the pellets
        self.scale = 0.0

    def equilibrate(self, temperature: float, water: float) -> None:
        """The Toth isotherm inverted: b p = θ / (1 − θ^t)^(1/t), with θ = q/qs."""
        isotherm = self.isotherm
        self.before = self.now
        self.exponent = t = isotherm.t0 + isotherm.c / temperature
        self.log_affinity = isotherm.log_affinity(temperature, water)
        self.log_capacity = isotherm.log_capacity(temperature)
        self.slope = 0.0
        if self.now <= TRACE_LOADING:
            self.pressure = self.by_loading = self.by_temperature = 0.0
            return
        log_share = min(math.log(self.now) - self.log_capacity, -1e-3)
        free = 1.0 - math.exp(t * log_share)
        log_free = math.log(free) / t
        self.pressure = math.exp(log_share - log_free - self.log_affinity)
        self.by_loading = 1.0 / (self.now * free)
        bend = isotherm.c * (log_free + log_share * (1.0 - free) / free) / t
        rise = (isotherm.energy - bend) / (temperature * temperature) + isotherm.shrinkage / free
        self.by_temperature = max(rise, 0.0)

    def expose(self, pressure: float, sweep: float, activity: float) -> None:
        """Finds the uptake from gas that enters at a partial pressure; `sweep` is its mol/(s Pa).

        dq/dt = k (q* − q) along the cell gives sweep × (p − p*) × (1 − e^−N), where N is the cell's
        transfer units on the isotherm's chord, corrected for its curvature.
        """
        if activity <= 0.0 or sweep <= 0.0 or (pressure <= TRACE_PRESSURE and self.pressure == 0.0):
            self.rate = self.cooling = self.easing = self.scale = 0.0
            return
        wanted = tangent = 0.0
        if pressure > 1e-30:
            log_bp = self.log_affinity + math.log(pressure)
            crowd = 1.0 + math.exp(self.exponent * log_bp)
            wanted = math.exp(self.log_capacity + log_bp - math.log(crowd) / self.exponent)
            tangent = wanted / (crowd * pressure)
        drive = pressure - self.pressure
        chord = (wanted - self.now) / drive if abs(drive) > 1e-6 * pressure else tangent
        chord = max(chord, 1e-30)
        k = activity * self.isotherm.rate
        units = self.mass * k * chord / sweep
        if drive > 0.0:
            units *= 1.0 + 0.5 * units * max(1.0 - tangent / chord, 0.0)
        elif tangent > 0.0:
            units *= 1.0 - 0.7 * (1.0 - min(chord / tangent, 1.0)) * units / (1.4 + units)
        else:
            units *= 1.0 - 0.7 * units / (1.4 + units)
        if units > 1e-4:
            left = math.exp(-units)
            taken = 1.0 - left
            tilt = 0.5 * (1.0 + left) - taken / units
            supply = sweep * (taken - units * left) * self.pressure
        else:
            taken = units * (1.0 - 0.5 * units)
            left = 1.0 - taken
            tilt = 0.0
            supply = 0.5 * sweep * units * units * self.pressure
        self.rate = sweep * (drive * taken - tilt * self.slope)
        self.cooling = (supply + left * self.mass * k * tangent * pressure) * self.by_temperature
        self.easing = supply * self.by_loading / self.mass + left * k
        self.scale = max(wanted, self.now)

    def anticipate(self, span: float, thermal_stiffness: float) -> None:
        """Allows for the loading that the step itself adds."""
        stiffness = span * self.easing
        weight = implicitness(stiffness + thermal_stiffness)
        damping = 1.0 / (1.0 + weight * stiffness)
        self.rate *= damping
        self.cooling *= damping * weight

    def take(self, span: float, rise: float, most: float) -> float:
        """Completes the step, taking no more than `most` and giving no more than it has. Returns mol/s."""
        rate = min(self.rate - self.cooling * rise, most)
        if rate * span < -0.9 * self.now * self.mass:
            rate = -0.9 * self.now * self.mass / span
        self.now += span * rate / self.mass
        return rate

    def change(self) -> float:
        return abs(self.now - self.before) / (self.scale + 0.3)


class Cell:
    def __init__(self, sorbent: Sorbent, mass: float, co2: float, water: float, temperature: float) -> None:
        self.mass = mass
        self.share = 1.0  # of the bed's volume, and so of its metal, heater, pump and losses
        self.residual_water = 0.0  # mol/kg that never leaves, and only displaces CO2
        self.dry_capacity = mass * sorbent.cp
        self.co2 = Load(sorbent.co2, mass, co2)
        self.water = Load(sorbent.water, mass, water)
        self.start = temperature
        self.before = temperature
        self.temperature = temperature
        self.slope = 0.0
        self.heating = 0.0  # W, over its last step
        self.mean = temperature

    def capacity(self, co2: float, water: float) -> float:
        return self.dry_capacity + self.mass * (CO2_CP * co2 + WATER_CP * water)

    def equilibrate(self) -> None:
        self.before = self.temperature
        self.slope = 0.0
        temperature = min(max(self.temperature, COLDEST_FIT), HOTTEST_FIT)
        self.co2.equilibrate(temperature, self.water.now + self.residual_water)
        self.water.equilibrate(temperature, 0.0)

    def advance(self, gas: Gas, span: float) -> None:
        """Steps the cell by `span`, which may be zero, and changes the gas to what leaves it.

        C dT/dt = the heat that the gas brings + Σ ΔH × uptake + the heater − the loss.
        """
        co2, water = self.co2, self.water
        excess = self.temperature - STANDARD_TEMPERATURE
        flow_rate = gas.capacity_rate()
        if gas.pumping > 0.0:
            sweep = gas.pumping * self.share
            co2.expose(min(gas.vacuum, co2.pressure), sweep, gas.activity)
            water.expose(min(gas.vacuum, water.pressure), sweep, gas.activity)
            flow_rate = brought = most_co2 = most_water = 0.0
        else:
            total = gas.carrier + gas.co2 + gas.water
            each = gas.pressure / total if total > 1e-30 else 0.0
            co2.expose(gas.co2 * each, total / gas.pressure, gas.activity)
            water.expose(gas.water * each, total / gas.pressure, gas.activity)
            brought, most_co2, most_water = gas.heat, gas.co2, gas.water

        capacity = self.capacity(co2.now, water.now)
        co2_heat, water_heat = co2.isotherm.heat, water.isotherm.heat
        conductance = gas.conductance * self.share
        stiffness = span * (flow_rate + conductance + co2_heat * co2.cooling + water_heat * water.cooling)
        stiffness /= capacity
        weight = implicitness(stiffness)
        co2.anticipate(span, stiffness)
        water.anticipate(span, stiffness)
        resistance = weight * (flow_rate + conductance) + co2_heat * co2.cooling + water_heat * water.cooling
        inertia = capacity + span * resistance
        gain = (
            brought - flow_rate * (excess + 0.5 * self.slope) + co2_heat * co2.rate + water_heat * water.rate
        )
        gain -= conductance * (self.temperature - gas.ambient)
        self.heating = 0.0
        if gas.heater > 0.0:
            needed = inertia * (gas.setpoint - self.temperature) / max(span, THERMOSTAT_TIME) - gain
            self.heating = min(max(needed, 0.0), gas.heater * self.share)
        rise = span * (gain + self.heating) / inertia

        # The step is closed with the very flows that the gas sees, so that nothing is lost.
        co2_rate = co2.take(span, rise, most_co2)
        water_rate = water.take(span, rise, most_water)
        gas.co2 -= co2_rate
        gas.water -= water_rate
        self.mean = self.temperature + weight * rise
        leaving_rate = max(flow_rate - CO2_CP * co2_rate - WATER_CP * water_rate, 0.0)
        given = brought - leaving_rate * (excess + weight * rise + 0.5 * self.slope)
        gas.heat -= given
        gain = given + co2_heat * co2_rate + water_heat * water_rate + self.heating
        gain -= conductance * (self.mean - gas.ambient)
        if span > 0.0:
            stored = capacity * excess + span * gain
            self.temperature = STANDARD_TEMPERATURE + stored / self.capacity(co2.now, water.now)
