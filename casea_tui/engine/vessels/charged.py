"""An accumulator: liquid against a charge of gas, behind a bellows."""

import math
from typing import Final

from casea_tui.engine.hydraulics.paths import CAPACITY
from casea_tui.engine.iteration.unknowns import Unknown
from casea_tui.engine.ports import Port
from casea_tui.engine.states import RELATIVE_ERROR
from casea_tui.engine.step import Step
from casea_tui.engine.vessels.liquid import FILLING_TOLERANCE, LiquidVolume
from casea_tui.engine.volumes import Volume
from casea_tui.physics.constituents import Constituents
from casea_tui.physics.stream import Stream

STROKE: Final = 0.95  # of the capacity: there the bellows meets its stop; an estimate
LEAST_GAS: Final = 0.02  # of the capacity: from there on the pressure follows its tangent
PRESSING_ERROR: Final = 0.01  # K in a step, of the enthalpy that a rising pressure adds


class ChargedVolume(LiquidVolume):
    """p (V − V_liquid)ⁿ is constant. The hydraulics take the tangent at a guess of the inflow, `filling`."""

    def __init__(self, table: Constituents, owner: str, ports: list[Port]) -> None:
        super().__init__(table, owner, ports)
        self.precharge = 0.0  # Pa, with no liquid in it
        self.exponent = 1.0
        self.cushion = 1.0  # kg of liquid that would double the pressure at the present rate
        self.is_insulated = False

    def charge(self, stream: Stream, mass: float, capacity: float) -> None:
        self.fill(stream, mass, capacity)
        self.node.kind = CAPACITY
        self.size = capacity * stream.density()
        self.brim = STROKE * self.size + self.heel

    def keeps_its_temperature(self) -> bool:
        """At the end of one line, and with no way for heat, any temperature is a steady one."""
        return self.is_insulated and len(self.terminal.ports) == 1

    def pressure_of(self, mass: float, density: float) -> float:
        gas = 1.0 - max(mass - self.heel, 0.0) / (density * self.capacity)
        pressure = self.precharge * math.pow(max(gas, LEAST_GAS), -self.exponent)
        return pressure * (1.0 + self.exponent * max(LEAST_GAS - gas, 0.0) / LEAST_GAS)

    def unknowns(self) -> list[Unknown]:
        return [*super().unknowns(), self.filling]

    def _find_state(self) -> None:
        self._take_composition()
        state = self.state
        enthalpy = self._reduce(self.held) / max(self.mass, 0.5 * self.heel) + state.formation
        state.set_hp(enthalpy, self.bulk.pressure)
        state.set_hp(enthalpy, self.pressure_of(self.mass, state.density()))

    def prepare(self, step: Step) -> None:
        Volume.prepare(self, step)
        node, bulk = self.node, self.bulk
        enthalpy, brought = self.warmth.value + bulk.formation, self.span * self.filling.value
        self.unfilled = step.weight * self.mass + (1.0 - step.weight) * self.last_middle.total()
        mass = max(self.unfilled + brought, self.heel)
        bulk.set_hp(enthalpy, self.pressure_of(mass, bulk.density()))
        density = bulk.density()
        full, pressure = self.capacity * density, self.pressure_of(mass, density)
        self.cushion = max(full - mass + self.heel, LEAST_GAS * full) / self.exponent
        node.conductance = self.cushion / (pressure * self.span)
        node.set_pressure = pressure * (1.0 - (mass - self.unfilled) / self.cushion)
        node.make_stale()

    def pressing_power(self) -> float:
        """W by which a rising pressure adds to the liquid's enthalpy: V dp/dt."""
        gain = 0.0 if self.node.floating else self.node.net
        return self.unfilled / self.bulk.density() * self.bulk.pressure * gain / self.cushion

    def settle(self, step: Step, heat: float, conductance: float) -> None:
        super().settle(step, heat, conductance)
        tolerance = step.looseness * FILLING_TOLERANCE * self.cushion / self.span
        self._aim(self.filling, 0.0 if self.node.floating else self.node.net, tolerance, 1.0)
        self.filling.span = 1.0

    def is_refitted(self, step: Step) -> bool:
        return False

    def error(self, step: Step) -> float:
        change = self.flux.total() - self.last_flux.total()
        error = max(Volume.error(self, step), step.truncation(change) / (RELATIVE_ERROR * self.cushion))
        return max(error, self._pressing_error(step))

    def _pressing_error(self, step: Step) -> float:
        """V dp/dt is sampled once in a step, and steepens as the gas is squeezed even at a steady flow."""
        moved = abs(self.end_mass - self.mass)
        squeeze = moved / max(self.cushion - 0.5 * moved, 0.5 * moved)
        warming = squeeze * self.bulk.pressure / (self.bulk.density() * self.specific_heat)
        return math.pow(0.25 * squeeze * squeeze * warming / (PRESSING_ERROR * step.looseness), 2.0 / 3.0)

    def commit(self, step: Step) -> None:
        Volume.commit(self, step)
