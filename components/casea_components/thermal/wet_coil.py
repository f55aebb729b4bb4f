"""A counterflow core that is dry where the air enters and wet from where its surface is at the dew point.

The wet part follows the enthalpy potential with a Lewis number of one. Saturated air's enthalpy is taken as
the straight line from the inlet's dew point to the effective surface temperature. That makes each part a
plain counterflow exchanger, and leaves one equation for where they meet.
"""

import math
from typing import Final

from casea_tui.physics.constituents import H2O
from casea_tui.physics.fits import hold
from casea_tui.physics.heat_transfer import COUNTERFLOW, effectiveness, mean_decay
from casea_tui.physics.stream import Stream

MOST_UNITS: Final = 150.0  # NTU; more would overflow, and change nothing
NEARLY_SATURATED: Final = 0.9995


class WetCoil:
    def __init__(self) -> None:
        self.heat = 0.0
        self.condensing = 0.0  # kg/s
        self.latent_heat = 0.0  # J/kg
        self.wet_share = 0.0
        self.coldest = 0.0  # the surface where the air leaves
        self.air_rate = 1.0  # W/K
        self.coolant_rate = 1.0
        self.air_film = 1.0
        self.coolant_film = 1.0
        self.dry_decay = 0.0
        self.dry_share = 0.5  # kept, as the next search's first guess
        self.dry_heat = 0.0
        self.wet_heat = 0.0

    def idle(self) -> None:
        self.heat = self.condensing = self.wet_share = 0.0

    def set_films(self, air_film: float, coolant_film: float, air_rate: float, coolant_rate: float) -> None:
        """Conductances and capacity rates in W/K, all above zero."""
        ua = air_film * coolant_film / (air_film + coolant_film)
        scale = min(MOST_UNITS * min(air_rate, coolant_rate) / ua, 1.0)
        self.air_film, self.coolant_film = scale * air_film, scale * coolant_film
        self.air_rate, self.coolant_rate = air_rate, coolant_rate
        self.dry_decay = scale * ua * (1.0 / air_rate - 1.0 / coolant_rate)

    def solve(self, air: Stream, flow: float, coolant: float) -> None:
        """For `flow` of the air through the core, against coolant that enters at this temperature."""
        self.idle()
        ua = self.air_film * self.coolant_film / (self.air_film + self.coolant_film)
        least = min(self.air_rate, self.coolant_rate)
        share = effectiveness(ua / least, least / max(self.air_rate, self.coolant_rate), COUNTERFLOW)
        self.heat = share * least * (air.temperature - coolant)
        self.coldest = coolant + ua / self.coolant_film * (
            air.temperature - self.heat / self.air_rate - coolant
        )
        if air.condensable == H2O and self.heat > 0.0:
            dew = min(air.dew_point(), air.temperature)
            if self.coldest < dew - 1e-6:
                self._solve_wet(air, flow, coolant, dew)

    def _solve_wet(self, air: Stream, flow: float, coolant: float, dew: float) -> None:
        water = air.table.items[H2O]
        rate, pressure = self.air_rate, air.pressure
        vapour = flow * air.gas_share(H2O)
        carrier = max(flow * air.gas_moles * water.molar_mass - vapour, 0.0)  # dry gas, weighed as water
        drip = max(self.coldest, water.melting_point)
        self.latent_heat = latent = water.gas_enthalpy(drip) - water.melt_enthalpy(drip, pressure)
        surface, leaving = self.coldest, dew
        for _ in range(2):
            saturation = min(water.saturation_pressure(surface), 0.999999 * pressure)
            dried = max(vapour - carrier * saturation / (pressure - saturation), 0.0)
            steepness = 1.0 + latent * dried / (rate * (dew - surface))
            self._exchange(air.temperature - dew, dew - coolant, steepness)
            # In the wet part the air heads straight for saturation at the effective surface temperature.
            units = self.air_film * self.wet_share / rate
            contact = max(units * mean_decay(units), 1e-100)
            entering = air.temperature - self.dry_heat / rate
            depth = (self.wet_heat / (rate * contact) - (entering - dew)) / steepness
            surface = hold(dew - depth, coolant, dew - 1e-6)
            leaving = entering - contact * (entering - surface)
        self.heat = self.dry_heat + self.wet_heat
        condensing = hold((self.heat - rate * (air.temperature - leaving)) / latent, 0.0, vapour)
        # That straight line may end above saturation. The fog is caught too, and its heat warms the air.
        saturation = min(NEARLY_SATURATED * water.saturation_pressure(leaving), 0.999999 * pressure)
        held = carrier * saturation / (pressure - saturation)
        if vapour - condensing > held:
            growth = held * water.saturation_slope(leaving) * pressure / (pressure - saturation)
            fog = (vapour - condensing - held) / (1.0 + growth * latent / rate)
            condensing += min(min(fog, condensing), max(dew - leaving, 0.0) * rate / latent)
        self.condensing = min(condensing, vapour)
        self.heat = min(self.heat, rate * (air.temperature - coolant) + latent * self.condensing)
        self.coldest = surface

    def _exchange(self, above: float, below: float, steepness: float) -> None:
        """The air enters `above` its dew point and the coolant `below` it.

        With a flux q where the two parts meet, above = q × dry_reach and below = q × wet_reach.
        `steepness` is the slope of saturated air's enthalpy over the air's specific heat.
        """
        air_rate, coolant_rate = self.air_rate, self.coolant_rate
        air_side, coolant_side = 1.0 / self.air_film, 1.0 / self.coolant_film
        wet_ua = 1.0 / (air_side / steepness + coolant_side)
        wet_decay = max(wet_ua * (1.0 / (steepness * air_rate) - 1.0 / coolant_rate), -2.0 * MOST_UNITS)
        dry = 0.0
        dry_span = 0.0
        wet_span = mean_decay(wet_decay)
        if above * (coolant_side + wet_span / coolant_rate) > below * air_side:
            low, high = 0.0, 1.0
            dry = self.dry_share
            for _ in range(60):
                dry_span = dry * mean_decay(-self.dry_decay * dry)
                wet_span = (1.0 - dry) * mean_decay(wet_decay * (1.0 - dry))
                dry_reach = air_side + dry_span / air_rate
                wet_reach = coolant_side + wet_span / coolant_rate
                excess = math.log(dry_reach * below / (wet_reach * above))
                if abs(excess) < 1e-8:
                    break
                if excess > 0.0:
                    high = dry
                else:
                    low = dry
                slope = (1.0 + self.dry_decay * dry_span) / (air_rate * dry_reach)
                slope += (1.0 - wet_decay * wet_span) / (coolant_rate * wet_reach)
                dry -= excess / max(slope, 1e-12)
                if not low < dry < high:
                    dry = 0.5 * (low + high)
            self.dry_share = dry
        reach = (air_side + dry_span / air_rate) / steepness + coolant_side + wet_span / coolant_rate
        flux = (above / steepness + below) / reach
        self.wet_share = 1.0 - dry
        self.dry_heat = flux * dry_span
        self.wet_heat = flux * wet_span
