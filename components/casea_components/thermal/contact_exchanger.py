"""CNHX: two loops, each with its own plate, pressed together."""

import math
from typing import Final

from casea_components.thermal.exchanger import TwoStreams

PRESSURE_EXPONENT: Final = 0.95  # asperities that yield: Cooper, Mikic and Yovanovich


class ContactExchanger(TwoStreams):
    contact_area: float
    contact_pressure: float
    contact_coefficient: float
    reference_pressure: float
    gap_coefficient: float
    a_ua: float
    b_ua: float
    contact_conductance: float
    ua: float
    effectiveness: float

    def configure(self) -> None:
        super().configure()
        pressed = math.pow(self.contact_pressure / self.reference_pressure, PRESSURE_EXPONENT)
        joint = self.contact_area * (self.contact_coefficient * pressed + self.gap_coefficient)
        self.contact_conductance = joint
        self.ua = joint / (1.0 + joint / self.a_ua + joint / self.b_ua)

    def duty(self) -> float:
        return self.duty_for(self.ua)

    def film_share(self, of_a: bool) -> float:
        return self.ua / (self.a_ua if of_a else self.b_ua)

    def report(self) -> None:
        self.effectiveness = self.effectiveness_now
