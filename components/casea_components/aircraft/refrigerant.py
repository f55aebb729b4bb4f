"""Real-fluid states from CoolProp, and how they ride on the engine's streams.

A stream carries the refrigerant's true flow, pressure and enthalpy, so the ledger needs nothing new. Only
the zero of enthalpy is moved, to that of the stream's constituent. Every line of the loop then takes its
temperature, its phases and its vapour's density from CoolProp, in place of the engine's ideal gas.
"""

import importlib
import math
from typing import Any, Final

from mypy_extensions import i64

from casea_components.aircraft.chart import ENTHALPY, ENTROPY, Chart
from casea_tui.engine.component import Component
from casea_tui.engine.hydraulics.paths import Node, Path
from casea_tui.engine.ports import Link, Passage
from casea_tui.physics.constants import GAS_CONSTANT
from casea_tui.physics.constituents import R134A
from casea_tui.physics.stream import RealFluid, Stream

COLDEST_DEW_POINT: Final = 210.0
BELOW_CRITICAL: Final = 4.0  # K
SUBCOOLED_END: Final = 2.0  # K below the coldest that it boils
SUPERHEATED_END: Final = 2.0  # times the warmest
SAME_ZERO_AT: Final = 280.0  # K, as saturated liquid


class Refrigerant(RealFluid):
    """Each method that finds a state leaves its temperature, density and entropy in the attributes."""

    def __init__(self, name: str, owner: Component) -> None:
        try:
            library: Any = importlib.import_module("CoolProp.CoolProp")
        except ImportError:
            raise owner.fault(
                "it needs CoolProp, which is not installed: pip install 'casea-tui[refrigerants]'."
            ) from None
        known = library.get_global_param_string("FluidsList").split(",")
        spelt = {fluid.lower(): fluid for fluid in known}.get(name.lower().replace("-", ""), name.upper())
        try:
            state: Any = library.AbstractState("HEOS", spelt)
            self.name = str(state.name())
        except (ValueError, RuntimeError):
            raise owner.fault(
                f"CoolProp has no pure refrigerant '{name}'. Try R134a, R1234yf, R410A, R12 or Ammonia."
            ) from None
        self.temperature = self.density = self.entropy = self.pressure = self.offset = 0.0
        self.vapour_share = self.vapour_volume = 0.0  # of the state last found: kg and m3 in a kg
        self.coldest = max(float(state.Tmin()) + SUBCOOLED_END, COLDEST_DEW_POINT)
        self.warmest = float(state.T_critical()) - BELOW_CRITICAL
        self.hottest = float(state.Tmax())  # of its equation of state
        if not self.coldest < SAME_ZERO_AT < self.warmest - 10.0:
            raise owner.fault(f"{self.name} does not boil and condense near room temperature.")
        try:
            state.update(library.QT_INPUTS, 1.0, self.warmest)
            self.highest = high = float(state.p())
            state.update(library.QT_INPUTS, 1.0, self.coldest)
            self.lowest = low = float(state.p())
            state.update(library.PQ_INPUTS, low, 0.0)  # a blend boils below its dew point
            self.liquid = Chart(library, state, False, low, high, float(state.T()) - SUBCOOLED_END)
            self.vapour = Chart(library, state, True, low, high, SUPERHEATED_END * self.warmest)
        except (ValueError, RuntimeError, ArithmeticError):
            raise owner.fault(f"CoolProp cannot tell where {self.name} boils. Try another.") from None
        places = [owner.table.index(one) for one in (name, self.name)]
        places = [place for place in places if place >= 0 and owner.table.items[place].condensable]
        self.carrier = places[0] if places else R134A
        pressure = self.dew_pressure(SAME_ZERO_AT)
        liquid = owner.table.items[self.carrier].melt_enthalpy(SAME_ZERO_AT, pressure)
        self.offset = liquid - self.saturated(pressure, 0.0)

    def _adopt(self, chart: Chart) -> float:
        self.temperature, self.pressure = chart.temperature, chart.pressure
        self.density, self.entropy = chart.density, chart.entropy
        self.vapour_share = 1.0 if chart.is_vapour else 0.0
        self.vapour_volume = self.vapour_share / chart.density
        return chart.enthalpy + self.offset

    def dew_pressure(self, temperature: float) -> float:
        self.vapour.press_to_boil(temperature)
        self.saturated(self.vapour.pressure, 1.0)
        return self.pressure

    def saturated(self, pressure: float, quality: float) -> float:
        liquid, vapour, wet = self.liquid, self.vapour, 1.0 - quality
        liquid.press(pressure)
        vapour.press(pressure)
        self.pressure = vapour.pressure
        self.temperature = wet * liquid.boiling_point + quality * vapour.boiling_point
        self.entropy = wet * liquid.saturated(ENTROPY) + quality * vapour.saturated(ENTROPY)
        self.vapour_share, self.vapour_volume = quality, quality * vapour.saturated_volume()
        self.density = 1.0 / (wet * liquid.saturated_volume() + self.vapour_volume)
        return wet * liquid.saturated(ENTHALPY) + quality * vapour.saturated(ENTHALPY) + self.offset

    def beyond_saturation(self, pressure: float, degrees: float, vapour: bool) -> float:
        """J/kg of superheated vapour or subcooled liquid."""
        if degrees <= 0.0:
            return self.saturated(pressure, 1.0 if vapour else 0.0)
        chart = self.vapour if vapour else self.liquid
        chart.press(pressure)
        chart.find_degrees(degrees if vapour else min(degrees, chart.boiling_point - chart.end))
        return self._adopt(chart)

    def at(self, enthalpy: float, pressure: float) -> None:
        quality = self.quality(enthalpy, pressure)
        if 0.0 <= quality <= 1.0:
            self.saturated(pressure, quality)
        else:
            chart = self.vapour if quality > 1.0 else self.liquid
            chart.find_enthalpy(enthalpy - self.offset)
            self._adopt(chart)

    def isentropic(self, pressure: float) -> float:
        """J/kg at another pressure and the entropy last found."""
        quality = self._lever(ENTROPY, self.entropy, pressure)
        if 0.0 <= quality <= 1.0:
            return self.saturated(pressure, quality)
        chart = self.vapour if quality > 1.0 else self.liquid
        chart.find_entropy(self.entropy)
        return self._adopt(chart)

    def quality(self, enthalpy: float, pressure: float) -> float:
        """Below 0 if subcooled, and above 1 if superheated."""
        return self._lever(ENTHALPY, enthalpy - self.offset, pressure)

    def _lever(self, kind: i64, value: float, pressure: float) -> float:
        if math.isnan(value + pressure):
            raise ArithmeticError(f"{self.name} is outside the range of its equation of state")
        self.liquid.press(pressure)
        self.vapour.press(pressure)
        liquid = self.liquid.saturated(kind)
        return (value - liquid) / (self.vapour.saturated(kind) - liquid)

    def settle(self, stream: Stream) -> bool:
        if stream.condensable != self.carrier:
            return False
        try:
            self.at(stream.enthalpy, stream.pressure)
        except ArithmeticError:
            return False
        self._describe(stream)
        return True

    def _describe(self, stream: Stream) -> None:
        """Gives a stream the state last found. Its `gas_moles` hold the compressibility factor."""
        stream.temperature, stream.gas_fraction = self.temperature, self.vapour_share
        stream.condensed, stream.frozen, stream.split = 1.0 - self.vapour_share, 0.0, None
        stream.gas_moles = self.pressure * self.vapour_volume / (GAS_CONSTANT * self.temperature)

    def send(self, way: Passage, enthalpy: float) -> float:
        """Makes the outlet of a passage, and returns its temperature. At rest it is saturated vapour."""
        outlet = way.outlet
        outlet.copy_from(way.inlet)
        if way.inlet.flow > 0.0:
            self.at(enthalpy, way.pressure)
        else:
            enthalpy = self.saturated(way.pressure, 1.0)
        outlet.enthalpy, outlet.pressure = enthalpy, way.pressure
        self._describe(outlet)
        return self.temperature


class Displacer(Path):
    """The path through a VCOMP, by which the other parts of its loop learn what it is charged with."""

    def __init__(self, owner: str, a: Node, b: Node, fluid: Stream, refrigerant: Refrigerant) -> None:
        super().__init__(owner, a, b, fluid)
        self.refrigerant = refrigerant


class Needle(Path):
    """The path through a TXV, by which its evaporator learns what it holds and how far it is open."""

    def __init__(self, owner: str, a: Node, b: Node, fluid: Stream) -> None:
        super().__init__(owner, a, b, fluid)
        self.superheat = 0.0
        self.reserve = math.inf  # below 0 if it cannot pass the flow when wide open


class Coil(Path):
    """The refrigerant's path through a COND or a REVAP, which sets the pressure on its side of the loop."""

    condenses: bool = False
    idle: bool = False  # it has no air or coolant, or has failed


class Circuit:
    """The loop that a node is in. Raises SolveError unless it has the four parts, in their order."""

    def __init__(self, part: Component, start: Path) -> None:
        loop = [start]
        while len(loop[-1].b.paths) == 2:
            following = [path for path in loop[-1].b.paths if path.a is loop[-1].b]
            if len(following) != 1 or following[0] is start:
                break
            loop.append(following[0])
        parts = [path for path in loop if isinstance(path, (Displacer, Needle, Coil))]
        first = [place for place, path in enumerate(parts) if isinstance(path, Displacer)]
        if len(parts) == 4 and first and loop[-1].b is start.a:
            compressor, condenser, valve, evaporator = parts[first[0] :] + parts[: first[0]]
            if (
                isinstance(compressor, Displacer)
                and isinstance(valve, Needle)
                and isinstance(condenser, Coil)
                and isinstance(evaporator, Coil)
                and condenser.condenses
                and not evaporator.condenses
            ):
                self.refrigerant = compressor.refrigerant
                self.condenser, self.valve, self.evaporator = condenser, valve, evaporator
                for path in loop:
                    if isinstance(path, Link):
                        path.stream.real = path.received.real = self.refrigerant
                return
        raise part.fault(
            "its refrigerant must go round one closed loop with no branch: VCOMP, COND, TXV, REVAP."
        )
