"""Hydrogen-oxygen cells in series: Faraday's law, the Nernst voltage and the losses."""

import math
from typing import Final

from casea_components.reactors.process_unit import CooledUnit
from casea_components.reactors.reaction import STANDARD_PRESSURE, Reaction, arrhenius
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.physics.constants import FARADAY, GAS_CONSTANT, WATER_FREEZES
from casea_tui.physics.constituents import H2, H2O, O2

REFERENCE_TEMPERATURE: Final = 323.15  # K; where the cell's constants are stated


class Stack(CooledUnit):
    cells: float
    cell_area: float
    water_activity: float
    exchange_current_density: float
    transfer_coefficient: float
    activation_energy: float
    resistance: float
    conduction_energy: float
    current_now: float
    cell_voltage: float
    voltage: float
    current_density: float
    total_h2: float
    total_o2: float
    total_water: float

    burning: Reaction
    reacted: Level
    vapour_pressure: float
    reversible: float  # V
    tafel: float  # V for each factor e of current
    exchange: float  # A
    ohms: float
    sluggishness: float  # the resistance over that at the reference temperature
    # A/m²; the law has no limiting current. This is an estimate of where real fuel cells meet theirs.
    most_current_density: float = 2e4

    def add_cells(self) -> None:
        self.add_core("coolant_in", "coolant_out")
        self.burning = Reaction(self.table, {H2: -1.0, O2: -0.5, H2O: 1.0})
        self.reacted = self.level()

    def warm_cells(self, temperature: float) -> None:
        """Works out all that follows from the temperature alone."""
        self.vapour_pressure = self.water_activity * self.table.items[H2O].saturation_pressure(temperature)
        self.tafel = GAS_CONSTANT * temperature / (self.transfer_coefficient * FARADAY)
        self.exchange = self.cell_area * self.exchange_current_density
        self.exchange *= arrhenius(self.activation_energy, REFERENCE_TEMPERATURE, temperature)
        self.sluggishness = arrhenius(-self.conduction_energy, REFERENCE_TEMPERATURE, temperature)
        self.ohms = self.resistance * self.sluggishness / self.cell_area

    def nernst(self, temperature: float, hydrogen: float, oxygen: float) -> None:
        """E = RT/2F ln(K pH2 √pO2 / pH2O), the vapour being in equilibrium with the electrolyte."""
        gases = max(hydrogen, 1.0) * math.sqrt(max(oxygen, 1.0) / STANDARD_PRESSURE)
        drive = self.burning.log_constant(temperature) + math.log(gases / self.vapour_pressure)
        self.reversible = GAS_CONSTANT * temperature / (2.0 * FARADAY) * drive

    def loss(self, current: float) -> float:
        """Volts a cell: Butler and Volmer's law for the electrodes, and Ohm's for the electrolyte."""
        x = 0.5 * current / self.exchange
        return self.tafel * math.log(x + math.sqrt(x * x + 1.0)) + self.ohms * current

    def moles_per_coulomb(self) -> float:
        """Of hydrogen, in the whole stack."""
        return self.cells / (2.0 * FARADAY)

    def report(self) -> None:
        items = self.table.items
        self.voltage = self.cells * self.cell_voltage
        self.current_density = self.current_now / self.cell_area
        self.total_h2 = self.reacted.middle * items[H2].molar_mass
        self.total_o2 = 0.5 * self.reacted.middle * items[O2].molar_mass
        self.total_water = self.reacted.middle * items[H2O].molar_mass

    def review(self, step: Step) -> None:
        super().review(step)
        if self.current_now <= 0.0:
            return
        density = self.current_now / self.cell_area
        if density > 1.001 * self.most_current_density:
            self.warn(
                "current",
                f"its cells carry {step.shown(density, 'current_density', 3)}, but their voltage is known "
                f"only up to {step.shown(self.most_current_density, 'current_density', 3)}.",
            )
        if self.temperature < WATER_FREEZES:
            found = step.shown(self.temperature, "temperature", 3)
            self.warn("ice", f"its cells are at {found}, and ice in them is not modelled.")
