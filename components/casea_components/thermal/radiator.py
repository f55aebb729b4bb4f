"""RAD and BMR: a panel that radiates to a sink, along which the coolant's temperature falls."""

import math
from typing import Final

from mypy_extensions import i64

from casea_components.network.orbit import FACINGS, OPPOSITES, Orbit, orbit_of
from casea_components.network.panel import Panel
from casea_components.thermal.orbit import longest_orbital_step, orbital_sink
from casea_tui.engine.component import Component
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.icing import review_icing
from casea_tui.engine.ports import Passage
from casea_tui.engine.states import Guard
from casea_tui.engine.step import Step
from casea_tui.physics.course import Course
from casea_tui.physics.fits import COLDEST
from casea_tui.physics.heat_transfer import STEFAN_BOLTZMANN

GAUSS_POINT: Final = math.sqrt(0.15)
LEAST_COOLANT_CP: Final = 800.0  # J/(kg K): no liquid coolant has less
SPACE: Final = 2.725  # K
SETTLED: Final = 1e-7  # K from the idle panel's temperature
EVEN: Final = 1e-9  # a smaller fall in the logarithm of the excess would be lost in round-off


def balance_temperature(radk: float, conductance: float, source: float) -> float:
    """The root of radk T⁴ + conductance T = source, by Newton's method from above."""
    temperature = math.sqrt(math.sqrt(source / radk))
    if conductance > 0.0:
        temperature = min(temperature, source / conductance)
    for _ in range(30):
        cubed = radk * temperature * temperature * temperature
        change = ((cubed + conductance) * temperature - source) / (4.0 * cubed + conductance + 1e-300)
        temperature -= change
        if change < 1e-6:
            break
    return temperature


class Radiator(Hardware):
    """At each place, UA (T − T_panel) = εσηA (T_panel⁴ − T_sink⁴) + G (T_panel − T_hull).

    With no flow the panel would idle at one temperature. Its excess over that decays along the panel, so
    the length is integrated against the logarithm of the excess, in which it is nearly linear.
    With a heat capacity it is a `Panel` of strips instead.
    """

    area: float
    emissivity: float
    fin_efficiency: float
    ua: float
    sink_temperature: float
    sink_amplitude: float
    orbit_period: float
    two_phase: bool
    coolant_mass: float
    environment: Component | None
    facing: str
    absorptivity: float
    two_sided: bool = False
    heat: float
    radiated: float
    panel_temperature: float
    sink_temperature_now: float
    frozen: float

    way: Passage
    course: Course
    orbit: Orbit | None
    front: i64
    back: i64
    panel: Panel | None = None
    to_hull: float = 0.0
    radk: float
    idle: float
    span_excess: float  # over the span last measured: the integrals along it of the panel's excess,
    span_emission: float  # and of what it radiates beyond an idle panel
    excess: float  # the same over the whole panel
    emission: float

    def build(self) -> None:
        self.way = self.main_passage("in", "out")
        self.course = Course()
        self.boils = self.two_phase
        self.orbit = orbit_of(self, self.environment)
        self.frozen = 0.0
        if self.heat_capacity < LEAST_COOLANT_CP * self.coolant_mass:
            raise self.fault(
                "its heat_capacity is less than that of its coolant_mass, which it must include."
            )
        if self.heat_capacity > 0.0:
            self.states.remove(self.body)
            self.masses.remove(self.body)
            self.own_wall = True
            self.panel = Panel(self, self.heat_capacity, self.initial_temperature)

    def configure(self) -> None:
        super().configure()
        self.longest_step = longest_orbital_step(self.sink_amplitude, self.orbit_period)
        self.front = FACINGS.index(self.facing)
        self.back = FACINGS.index(OPPOSITES[self.facing] if self.two_sided else self.facing)
        panel = self.panel
        if panel is not None and panel.is_plugged:
            self.way.path.shut()
        elif panel is not None:
            self.way.path.open()

    def _sink(self, step: Step) -> float:
        """The temperature at which it would emit just what it absorbs."""
        orbit = self.orbit
        if orbit is None:
            return orbital_sink(self.sink_temperature, self.sink_amplitude, self.orbit_period, step.time)
        emissivity = max(self.emissivity, 1e-6)
        absorbed = orbit.face(self.front).absorbed(self.absorptivity, emissivity)
        absorbed += orbit.face(self.back).absorbed(self.absorptivity, emissivity)
        return max(math.sqrt(math.sqrt(0.5 * absorbed / (emissivity * STEFAN_BOLTZMANN))), SPACE)

    def evaluate(self, step: Step) -> None:
        sink = self._sink(step)
        hull, to_hull = self.surroundings.wall_temperature, self.to_hull
        radk = max(STEFAN_BOLTZMANN * self.emissivity * self.fin_efficiency * self.area * self.health, 1e-40)
        self.radk = radk
        self.sink_temperature_now = self.idle = sink
        if self.panel is not None:
            self._solve_panel(step, self.panel, radk * sink * sink * sink * sink)
            return
        if to_hull > 0.0:
            self.idle = balance_temperature(radk, to_hull, radk * sink * sink * sink * sink + to_hull * hull)
        self.excess = self.emission = 0.0
        self.heat = self._cool() if self.way.inlet.flow > 0.0 and self.ua > 0.0 else 0.0
        self.way.carry(-self.heat)
        self.panel_temperature = self.idle + self.excess
        through = to_hull * (hull - self.idle)  # what the hull loses by way of an idle panel
        conducted = to_hull * self.excess
        share = conducted / (conducted + self.emission) if conducted != 0.0 else 0.0
        self.radiated = through + (1.0 - share) * self.heat
        self.heat_in = -self.radiated
        if to_hull > 0.0:
            self.warm_room(0.0, share * self.heat - through)

    def _solve_panel(self, step: Step, panel: Panel, absorbed: float) -> None:
        room, to_walls = self.surroundings, self.to_hull + self.g_radiation + self.g_conduction
        panel.ua, panel.radk, panel.conductance = self.ua, self.radk, to_walls + self.g_convection
        panel.source = absorbed + to_walls * room.wall_temperature + self.g_convection * room.air_temperature
        panel.fill(self.way.inlet, self.coolant_mass)
        panel.solve(step, self.way)
        self.heat, self.panel_temperature, self.frozen = panel.heat, panel.temperature, panel.frozen
        self.way.carry(-self.heat)
        self.radiated = panel.emitted - absorbed
        self.heat_in = -self.radiated
        air_heat = self.g_convection * (panel.temperature - room.air_temperature)
        self.warm_room(air_heat, to_walls * (panel.temperature - room.wall_temperature), self.g_convection)

    def trip(self, guard: Guard) -> None:
        panel, step = self.panel, self.step
        if panel is not None:
            panel.is_plugged = not panel.is_plugged
            self.configure()
            change = "freezes and blocks it" if panel.is_plugged else "thaws"
            step.log.event(self.name, "freezing", f"The coolant in {self.name} {change}.", step.time)

    def _cool(self) -> float:
        """Follows the coolant through its zones (vapour, condensing, liquid, freezing) along the panel."""
        inlet, course, idle = self.way.inlet, self.course, self.idle
        sign = 1.0 if inlet.temperature > idle else -1.0
        entering = self._panel_excess(inlet.temperature)
        # The flux is greatest at the inlet, which bounds how far the temperature can move.
        reach = 1.3 * self._loss(idle + entering) * abs(entering) / self.way.capacity_rate() + 1e-3
        limit = max(inlet.temperature - sign * min(reach, abs(inlet.temperature - idle)), COLDEST)
        if abs(entering) <= SETTLED or sign * (inlet.temperature - limit) <= SETTLED:
            return 0.0
        course.trace(inlet, min(limit, inlet.temperature), max(limit, inlet.temperature))
        heat, left = 0.0, 1.0
        start = math.log(abs(entering))
        for k in range(course.last):
            zone: i64 = course.last - 1 - k if sign > 0.0 else k
            low, high = course.temperature[zone], course.temperature[zone + 1]
            whole = course.heat[zone + 1] - course.heat[zone]
            rate = whole / (high - low)
            end = math.log(max(sign * self._panel_excess(low if sign > 0.0 else high), SETTLED))
            needed = rate * self._span(start, end, sign)
            if needed > left:
                panel = sign * math.exp(self._end_of_span(start, end, sign, left / rate))
                leaving = idle + panel * (1.0 + self._loss(idle + panel) / self.ua)
                whole = rate * (high - leaving if sign > 0.0 else leaving - low)
            heat += sign * whole
            self.excess += rate * self.span_excess
            self.emission += rate * self.span_emission
            left -= needed
            if left <= 0.0:
                break
            start = end
        return heat

    def _panel_excess(self, coolant: float) -> float:
        idle, conductance = self.idle, self.ua + self.to_hull
        source = self.radk * idle * idle * idle * idle + self.to_hull * idle + self.ua * coolant
        return balance_temperature(self.radk, conductance, source) - idle

    def _loss(self, panel: float) -> float:
        """W for each kelvin of the panel's excess."""
        return self.radk * (panel * panel + self.idle * self.idle) * (panel + self.idle) + self.to_hull

    def _resistance(self, panel: float) -> float:
        """The share of the panel, for each W/K of coolant, in which the excess falls by a factor e."""
        return (1.0 + (4.0 * self.radk * panel * panel * panel + self.to_hull) / self.ua) / self._loss(panel)

    def _span(self, start: float, end: float, sign: float) -> float:
        """The share of the panel, for each W/K, between two logarithms of its excess: three-point Gauss."""
        total = self.span_excess = self.span_emission = 0.0
        for k in range(3):
            excess = sign * math.exp(start + (end - start) * (0.5 + GAUSS_POINT * (float(k) - 1.0)))
            part = (8.0 if k == 1 else 5.0) / 18.0 * (start - end) * self._resistance(self.idle + excess)
            total += part
            self.span_excess += part * excess
            self.span_emission += part * excess * (self._loss(self.idle + excess) - self.to_hull)
        return total

    def _end_of_span(self, start: float, low: float, sign: float, span: float) -> float:
        high, excess = start, sign * math.exp(start)
        end = start - span / self._resistance(self.idle + excess)
        if start - end < EVEN:
            self.span_excess = span * excess
            self.span_emission = span * excess * (self._loss(self.idle + excess) - self.to_hull)
            return end
        for _ in range(60):
            if not low < end < high:
                end = 0.5 * (low + high)
            over = self._span(start, end, sign) - span
            if over > 0.0:
                low = end
            else:
                high = end
            change = over / self._resistance(self.idle + sign * math.exp(end))
            end += change
            if abs(over) < 1e-6 * span or abs(change) < 1e-14:
                break
        return end

    def _coldest(self) -> float:
        """The panel where the coolant leaves it."""
        panel = self.panel
        if panel is None:
            return self.idle + self._panel_excess(self.way.outlet.temperature)
        return panel.last_temperature(self.way.forward)

    def review(self, step: Step) -> None:
        if self.heat < -1e-6 and (self.panel is None or self.radiated < 0.0):
            self.warn("warms", "its surroundings are warmer than its coolant, so it takes in heat.")
        panel = self.panel
        if panel is not None and (panel.is_plugged or panel.is_slushy):
            point = step.shown(round(panel.melting, 3), "temperature")
            if panel.is_plugged:
                self.warn("frozen", f"its coolant has frozen, at {point}, and nothing flows until it thaws.")
            else:
                self.warn("slush", f"its flowing coolant is cooled to its freezing point, {point}.")
        elif self.heat > 0.0:
            review_icing(self, self.way.inlet, self._coldest())
        if step.instant and self.orbit is not None and self.sink_amplitude > 0.0:
            self.warn("sink", "its sink_amplitude is not used, as it has an environment.")


class BodyMountedRadiator(Radiator):
    hull_conductance: float
    hull_heat: float

    def configure(self) -> None:
        super().configure()
        self.to_hull = self.hull_conductance

    def report(self) -> None:
        self.hull_heat = self.radiated - self.heat
        if self.panel is not None:
            self.hull_heat = self.to_hull * (self.surroundings.wall_temperature - self.panel_temperature)
