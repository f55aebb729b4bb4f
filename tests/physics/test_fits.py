"""The fitted forms and the small correlations, against numpy, quadrature and their own limits."""

import math

import pytest
from fluids import friction_factor
from numpy.polynomial import Polynomial as Reference
from pytest import approx
from scipy import constants as codata
from scipy.integrate import quad

from casea_tui.physics import constants
from casea_tui.physics.fits import HeatCurve, Polynomial, hold
from casea_tui.physics.friction import friction_number
from casea_tui.physics.heat_transfer import STEFAN_BOLTZMANN, mean_decay

COEFFICIENTS = [900.0, 310.0, -170.0, 53.0, -7.0, 11.0]


def cp(kelvin):
    t = min(max(kelvin, 100.0), 1600.0) / 1000
    return Reference(COEFFICIENTS[:5])(t) + COEFFICIENTS[5] / t**2


def test_the_constants_are_codatas():
    ours = (
        constants.GAS_CONSTANT,
        constants.ATMOSPHERE,
        constants.GRAVITY,
        constants.FARADAY,
        STEFAN_BOLTZMANN,
    )
    assert ours == approx((codata.R, codata.atm, codata.g, codata.e * codata.N_A, codata.sigma), rel=1e-9)
    assert approx(codata.convert_temperature(75, "F", "K")) == constants.ROOM_TEMPERATURE
    assert approx(codata.zero_Celsius + 25) == constants.STANDARD_TEMPERATURE
    assert approx(codata.zero_Celsius) == constants.WATER_FREEZES


def test_hold():
    assert [hold(x, 1.0, 3.0) for x in (0.0, 2.0, 4.0, math.nan)] == [1.0, 2.0, 3.0, 1.0]


@pytest.mark.parametrize(("x", "end"), [(0.7, 0.7), (-2.0, -0.5), (3.0, 1.5)])
def test_a_polynomial_holds_or_extends_its_ends(x, end):
    coefficients = [2.0, -3.0, 5.0, 7.0, -1.1, 1.3, 1.7]
    ours, reference = Polynomial(coefficients, -0.5, 1.5), Reference(coefficients)
    assert (ours.at(x), ours.slope(x)) == approx((reference(end), reference.deriv()(end)))
    assert ours.extended(x) == approx(reference(end) + reference.deriv()(end) * (x - end))


@pytest.mark.parametrize("kelvin", [60.0, 180.0, 1300.0, 2100.0])
def test_a_heat_curve_integrates_its_specific_heat(kelvin):
    curve = HeatCurve([0.0])
    curve.assign(HeatCurve(COEFFICIENTS), 0.3)
    curve.add(HeatCurve(COEFFICIENTS), 0.7)
    assert curve.cp(kelvin) == approx(cp(kelvin))
    assert curve.enthalpy(kelvin) - curve.enthalpy(300.0) == approx(quad(cp, 300, kelvin)[0])
    assert curve.entropy(kelvin) - curve.entropy(300.0) == approx(quad(lambda t: cp(t) / t, 300, kelvin)[0])
    assert curve.temperature(curve.enthalpy(kelvin), 500.0) == approx(kelvin)


@pytest.mark.parametrize("x", [-2.0, -9e-4, 9e-4, 2e-3, 5.0])
def test_mean_decay(x):
    assert mean_decay(x) == approx(-math.expm1(-x) / x, rel=1e-12)


@pytest.mark.parametrize(
    ("reynolds", "turbulent_share"), [(2300.0, 0), (2725.0, 5 / 32), (3150.0, 0.5), (4000.0, 1)]
)
def test_friction_blends_smoothly_from_laminar_to_colebrook(reynolds, turbulent_share):
    turbulent = reynolds * friction_factor(reynolds, 0.01, Method="Colebrook")
    assert friction_number(reynolds, 0.01) == approx(64 + turbulent_share * (turbulent - 64), rel=1e-3)
