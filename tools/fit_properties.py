"""Fit the constituents' properties and write databases/constituents.toml.

Run `python tools/fit_properties.py` from the project's root, with the dev extra installed.
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cantera
import CoolProp.CoolProp as coolprop
import numpy as np
from numpy.typing import NDArray

from casea_tui.physics.constituents import ATOMIC_MASS, parse_formula

Array = NDArray[np.float64]
Entry = dict[str, Any]

HEADER = """\
# The bundled constituents, in the order of a stream's mass fractions. Written by tools/fit_properties.py.
# docs/properties.md explains the keys, the ranges and the errors. All values are SI.
format = 1
"""
CO2_FORMATION = -393.51  # kJ/mol, CODATA
WATER_FORMATION = -285.83
FITTED = "fitted to CoolProp; formation from the JANAF and CRC tables"
HANDBOOK = "handbook values at 25 C"


def rounded(values: Any) -> list[float]:
    return [float(f"{value:.10g}") for value in values]


def sample(function: Callable[[float], float], temperatures: Array) -> Array:
    return np.array([function(float(t)) for t in temperatures])


def polynomial(x: Array, y: Array, degree: int, relative: bool = True) -> list[float]:
    return rounded(np.polynomial.polynomial.polyfit(x, y, degree, w=1 / y if relative else None))


def heat_curve(temperatures: Array, cp: Array) -> list[float]:
    """The coefficients of a HeatCurve, weighted to be closest near room temperature."""
    t = temperatures / 1000
    weight = (1 + 3 * np.exp(-(((temperatures - 310) / 70) ** 2))) / cp
    terms = np.column_stack([t**0, t, t**2, t**3, t**4, t**-2])
    return rounded(np.linalg.lstsq(terms * weight[:, None], cp * weight, rcond=None)[0])


def molar_mass(formula: str) -> float:
    return sum(ATOMIC_MASS[element] * count for element, count in parse_formula(formula).items()) / 1000


def entry(name: str, title: str, formula: str, phase: str, formation: float, **more: Any) -> Entry:
    """`formation` is in kJ/mol."""
    per_kg = round(1000 * formation / molar_mass(formula), 1)
    return {"name": name, "title": title, "formula": formula, "phase": phase, "formation": per_kg, **more}


def dilute(fluid: str, key: str, temperatures: Array) -> Array:
    if fluid == "CarbonMonoxide" and key != "Cp0mass":
        # CoolProp has no transport model for it. Nitrogen has the same mass and nearly the same size.
        fluid = "Nitrogen"
    if fluid == "R11" and key in "VL":  # its transport model fails in a thin gas
        return sample(lambda t: coolprop.PropsSI(key, "T", t, "P", 1e5, fluid), temperatures)
    return sample(lambda t: coolprop.PropsSI(key, "T|gas", t, "Dmolar", 1e-3, fluid), temperatures)


def gas(
    fluid: str, low: float = 150.0, high: float = 1500.0, transport: tuple[float, float] | None = None
) -> Entry:
    # The curve serves mixtures from 100 K to 1600 K, so it has to stay tame there.
    wide = np.geomspace(135.0, 1550.0, 120)
    temperatures = np.geomspace(*(transport or (low, high)), 60)
    root = np.sqrt(temperatures / 1000)
    degree = 4 if temperatures[-1] > 600 else 1
    return {
        "source": FITTED,
        "range": [low, high],
        "cp": heat_curve(wide, dilute(fluid, "Cp0mass", wide)),
        "gas_viscosity": polynomial(root, dilute(fluid, "V", temperatures), degree),
        "gas_conductivity": polynomial(root, dilute(fluid, "L", temperatures), degree),
    }


def liquid_fits(value: Callable[[str, float], float], temperatures: Array) -> Entry:
    x = (temperatures - 298.15) / 100
    viscosity = sample(lambda t: value("V", t), temperatures)
    return {
        "density": polynomial(x, sample(lambda t: value("D", t), temperatures), 5),
        "conductivity": polynomial(x, sample(lambda t: value("L", t), temperatures), 3),
        "log_viscosity": polynomial(1000 / temperatures, np.log(viscosity), 5, relative=False),
    }


def condensed(
    fluid: str, melting: float, high: float, anchor: float, fusion: float, solid_cp: float
) -> Entry:
    def saturated(key: str, temperature: float) -> float:
        return float(coolprop.PropsSI(key, "T", temperature, "Q", 0, fluid))

    temperatures = melting + 0.02 + (high - melting) * np.sin(np.linspace(0, np.pi / 2, 80)) ** 2
    pressures = sample(lambda t: saturated("P", t), temperatures)
    cp = sample(lambda t: saturated("C", t), temperatures)
    return {
        "liquid_range": [melting, high],
        "liquid_cp": polynomial((temperatures - 298.15) / 100, cp, 5),
        **liquid_fits(saturated, temperatures),
        "log_saturation": polynomial(1000 / temperatures, np.log(pressures), 5, relative=False),
        "latent_temperature": anchor,
        "latent_heat": round(float(dilute(fluid, "H", np.array([anchor]))[0]) - saturated("H", anchor), 1),
        "fusion_heat": fusion,
        "solid_cp": solid_cp,
    }


def glycol() -> Entry:
    def value(key: str, temperature: float) -> float:
        return float(coolprop.PropsSI(key, "T", temperature, "P", 3e5, "INCOMP::MEG-50%"))

    temperatures = np.linspace(238.0, 373.0, 60)
    # The one made-up point keeps the curve positive far above the liquid's range.
    points = np.append(sample(lambda t: value("C", t), temperatures), 4000.0)
    cp = polynomial(np.append(temperatures, 1600.0) / 1000, points, 2)
    return {"source": FITTED, "range": [238.0, 373.0], "cp": cp, **liquid_fits(value, temperatures)}


def graphite() -> Entry:
    thermo = cantera.Solution("graphite.yaml").species(0).thermo
    temperatures = np.linspace(200.0, 1600.0, 80)
    cp = sample(lambda t: thermo.cp(t) / 12.011, temperatures)
    return {
        "source": "cp fitted to the NASA polynomial in Cantera",
        "range": [200.0, 1600.0],
        "cp": polynomial(temperatures / 1000, cp, 4),
        "density": 2200.0,
    }


def organic(
    name: str, title: str, formula: str, heat: float, cp: float, density: float, **more: Any
) -> Entry:
    """A lumped solid whose formation follows from its gross heat of combustion, in MJ/kg."""
    atoms = parse_formula(formula)
    formation = (
        atoms["C"] * CO2_FORMATION + atoms["H"] / 2 * WATER_FORMATION + 1000 * heat * molar_mass(formula)
    )
    source = f"estimate: a typical composition that burns with {heat} MJ/kg"
    return entry(name, title, formula, "solid", formation, source=source, cp=cp, density=density, **more)


def solid(
    name: str, title: str, formula: str, formation: float, cp: float, density: float, **more: Any
) -> Entry:
    return entry(name, title, formula, "solid", formation, source=HANDBOOK, cp=cp, density=density, **more)


def entries() -> list[Entry]:
    both = "condensable"
    return [
        entry("o2", "Oxygen", "O2", "gas", 0, aliases=["oxygen"], **gas("Oxygen")),
        entry("n2", "Nitrogen", "N2", "gas", 0, aliases=["nitrogen"], **gas("Nitrogen")),
        entry("co2", "Carbon dioxide", "CO2", both, CO2_FORMATION, aliases=["carbon_dioxide"], **gas("CO2"),
              **condensed("CO2", 216.59, 290.0, 253.15, 205e3, 1250.0)),
        entry("h2", "Hydrogen", "H2", "gas", 0, aliases=["hydrogen"], **gas("Hydrogen")),
        entry("c", "Solid carbon", "C", "solid", 0, aliases=["carbon"], **graphite()),
        entry("ch4", "Methane", "CH4", "gas", -74.6, aliases=["methane"], **gas("Methane")),
        entry("h2o", "Water", "H2O", both, WATER_FORMATION, aliases=["water", "steam"],
              **gas("Water", transport=(250.0, 1500.0)), sublimation_heat=2.8375e6,
              **condensed("Water", 273.15, 500.0, 298.15, 333.4e3, 1950.0)),
        entry("r11", "Freon 11", "CCl3F", both, -288.7, aliases=["freon", "freon11"],
              **gas("R11", 200.0, 600.0, (300.0, 400.0)),
              **condensed("R11", 162.68, 420.0, 298.15, 50.2e3, 700.0)),
        entry("nh3", "Ammonia", "NH3", both, -45.94, aliases=["ammonia"], **gas("Ammonia", 190.0, 1000.0),
              **condensed("Ammonia", 195.5, 360.0, 273.15, 332e3, 2700.0)),
        # Per mole of a mixture of equal masses: 0.225 of C2H6O2 at -460.0 kJ/mol, and the rest water.
        entry("glycol", "Ethylene glycol and water, 50 % by mass", "C0.45H2.9O1.225", "liquid",
              0.225 * -460.0 + 0.775 * WATER_FORMATION, aliases=["glycol_water"], **glycol()),
        entry("ar", "Argon", "Ar", "gas", 0, aliases=["argon"], **gas("Argon")),
        entry("co", "Carbon monoxide", "CO", "gas", -110.53, aliases=["carbon_monoxide"],
              **gas("CarbonMonoxide")),
        entry("n2h4", "Hydrazine", "N2H4", "liquid", 50.63, aliases=["hydrazine"], source=HANDBOOK,
              range=[274.7, 387.0], cp=3085.0, density=1004.0, viscosity=9e-4, conductivity=0.49),
        organic("food", "Dry food", "CH1.72O0.53N0.055", 22.8, 1600.0, 1300.0),
        organic("biomass", "Dry plant matter", "CH1.7O0.75N0.02", 18.5, 1400.0, 1500.0),
        solid("urea", "Urea", "CH4N2O", -333.1, 1550.0, 1320.0),
        solid("salt", "Salt, as sodium chloride", "NaCl", -411.15, 864.0, 2165.0, aliases=["nacl"]),
        organic("fat", "Body fat", "C55H104O6", 39.5, 2000.0, 910.0),
        organic("waste", "Faecal and other organic solids", "C42H69O13N5", 27.5, 1500.0, 1400.0),
        solid("soap", "Wash-water organics, as lauric acid", "C12H24O2", -774.6, 2020.0, 1010.0),
        solid("lioh", "Lithium hydroxide", "LiOH", -487.5, 2071.0, 1460.0),
        solid("li2co3", "Lithium carbonate", "Li2CO3", -1215.9, 1341.0, 2110.0),
        entry("r134a", "Refrigerant 134a", "C2H2F4", both, -895.8,
              **gas("R134a", 200.0, 500.0, (240.0, 450.0)),
              **condensed("R134a", 169.85, 350.0, 273.15, 20e3, 1000.0)),
    ]  # fmt: skip


def main() -> None:
    blocks = [
        "\n[[constituent]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in item.items())
        for item in entries()
    ]
    Path("databases/constituents.toml").write_text(HEADER + "".join(blocks), encoding="utf-8")


if __name__ == "__main__":
    main()
