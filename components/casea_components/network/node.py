"""TNODE: a body at one temperature, with a load, a heater and a surface."""

import math
from typing import Final

from mypy_extensions import i64

from casea_components.network.orbit import FACINGS, Orbit, orbit_of
from casea_tui.engine.component import Component
from casea_tui.engine.conduction.backward import NodeMass
from casea_tui.engine.conduction.members import taken
from casea_tui.engine.conduction.sites import ImplicitMass, Lump, MassSite, Site
from casea_tui.engine.diagnostics import SolveError
from casea_tui.engine.signals.cycle import Graze
from casea_tui.engine.signals.probes import Benchmark
from casea_tui.engine.states import Guard
from casea_tui.engine.step import Step, to_ticks
from casea_tui.physics.heat_transfer import STEFAN_BOLTZMANN

SWITCHING_TOLERANCE: Final = 0.002  # of the dead band
SHORTEST_CYCLE: Final = 0.01  # s between two switchings of the heater
AVERAGED_FOR: Final = 1e-3  # s after a steady state, which is longer than STEADY's own march
NEARLY_ZERO: Final = 1.0  # K
NO_HEAT: Final = 1e-9  # W
LIMIT_SAMPLES: Final = 50  # of a step that may pass a limit: they miss a peak by under 1 mK


class Balance(MassSite):
    """C dT/dt = load + heater − radk T⁴ − to_air T + the links. Its terms follow their tangents."""

    def __init__(self, owner: Component, mass: ImplicitMass) -> None:
        super().__init__(owner, mass)
        self.load = 0.0
        self.radk = 0.0
        self.to_air = 0.0
        self.throttled = 0.0  # W of a heater that fades to nothing between these two temperatures
        self.full_at = 0.0
        self.off_at = 0.0
        self.emitted = 0.0
        self.emitted_slope = 0.0
        self.heating = 0.0
        self.heating_slope = 0.0

    def prepare(self, step: Step, is_new_trial: bool) -> None:
        super().prepare(step, is_new_trial)
        if self.row < 0:
            self.linearise()

    def _zone(self, temperature: float) -> i64:
        if temperature < self.full_at:
            return -1
        return 1 if temperature > self.off_at else 0

    def linearise(self) -> None:
        temperature = self.temperature
        self.emitted_slope = 4.0 * self.radk * temperature * temperature * temperature
        self.emitted = 0.25 * self.emitted_slope * temperature
        self.heating = self.heating_slope = 0.0
        if self.throttled > 0.0 and self._zone(temperature) == 0:
            self.heating_slope = self.throttled / (self.off_at - self.full_at)
            self.heating = self.heating_slope * (self.off_at - temperature)
        elif temperature < self.full_at:
            self.heating = self.throttled
        stored = self.inertia * (temperature - self.base)
        self.gain = self.load + self.heating - self.emitted - self.to_air * temperature - stored
        self.slope = self.inertia + self.to_air + self.emitted_slope + self.heating_slope
        self.radiant = self.emitted_slope / self.slope if self.slope > 0.0 else 1.0

    def move(self, change: float) -> bool:
        """A move that would leap the heater's band stops in it, or the next would leap back."""
        before = self.temperature
        self.temperature += change
        self.emitted += self.emitted_slope * change
        self.heating -= self.heating_slope * change
        if self.throttled <= 0.0:
            return True
        old, new = self._zone(before), self._zone(self.temperature)
        if old * new < 0:
            self.temperature = 0.5 * (self.full_at + self.off_at)
        return old == new or abs(change) < 1e-9


class ThermalNode(Lump):
    heat_capacity: float
    initial_temperature: float
    fixed: bool
    fixed_temperature: float
    heat_load: float
    g_convection: float
    heater_power: float
    thermostat: str
    setpoint: float
    dead_band: float
    area: float
    emissivity: float
    lowest_temperature: float
    highest_temperature: float
    environment: Component | None
    facing: str
    absorptivity: float
    temperature: float
    heat: float
    heater: float
    absorbed: float
    emitted: float
    removed: float

    body: NodeMass
    balance: Balance
    orbit: Orbit | None
    looks: i64
    temperature_benchmark: Benchmark
    heater_benchmark: Benchmark
    absorbed_benchmark: Benchmark
    switch: Guard | None = None
    graze: Graze | None = None
    is_heating: bool = False
    is_averaged: bool = False  # STEADY takes the mean of an on-off heater's cycle
    switched: float = 0.0  # W of an on-off heater
    dissipated: float = 0.0

    def build(self) -> None:
        self.orbit = orbit_of(self, self.environment)
        self.body = NodeMass()
        self.body.reset(0.0 if self.fixed else self.heat_capacity, max(self.initial_temperature, 1e-3))
        self.balance = Balance(self, self.body)
        self.site = Site(self, self.initial_temperature) if self.fixed else self.balance
        if self.body.capacity > 0.0:
            self.states.append(self.body)
            self.masses.append(self.body)
        if self.thermostat == "onoff" and (self.fixed or self.heat_capacity > 0.0):
            self.switch = self.guard(SWITCHING_TOLERANCE * self.dead_band, SHORTEST_CYCLE, at_end=True)
            self.graze = Graze(self, self.switch)
            self.is_heating = self.initial_temperature < self.setpoint - 0.5 * self.dead_band

    def configure(self) -> None:
        balance = self.balance
        self.is_powered = self.is_powered or self.heater_power > 0.0 or self.power != 0.0
        self.looks = FACINGS.index(self.facing)
        balance.radk = STEFAN_BOLTZMANN * self.emissivity * self.area
        balance.to_air = self.g_convection
        balance.full_at = self.setpoint - 0.5 * self.dead_band
        balance.off_at = self.setpoint + 0.5 * self.dead_band

    def launch(self, step: Step) -> None:
        balance, room, orbit = self.balance, self.surroundings, self.orbit
        self.absorbed = 0.0
        if orbit is not None:
            self.absorbed = self.area * orbit.face(self.looks).absorbed(self.absorptivity, self.emissivity)
        elif balance.radk > 0.0:
            walls = room.wall_temperature
            self.absorbed = balance.radk * walls * walls * walls * walls
        self.switched = balance.throttled = 0.0
        if self.heater_power > 0.0:
            self._set_heater(step)
        self.dissipated = self.heat_load + self.power if self.health > 0.0 else 0.0
        balance.load = self.dissipated + self.switched + self.absorbed + balance.to_air * room.air_temperature
        if self.fixed:
            held = self.initial_temperature if math.isnan(self.fixed_temperature) else self.fixed_temperature
            self.site.temperature = balance.temperature = held
            balance.linearise()
            if self.around is not None:
                self.around.air_temperature = self.around.wall_temperature = held

    def _set_heater(self, step: Step) -> None:
        if step.at_rest and not self.is_averaged:
            self.is_averaged = True
            self.due = step.now + to_ticks(AVERAGED_FOR)
        most = self.heater_power * self.health
        fades = self.switch is None or self.is_averaged
        self.balance.throttled = most if fades else 0.0
        self.switched = most if self.is_heating and not fades else 0.0

    def on_due(self, now: int) -> None:
        self.is_averaged = False

    def evaluate(self, step: Step) -> None:
        site, balance, body = self.site, self.balance, self.body
        self.temperature, self.heat, self.emitted = site.temperature, site.heat, balance.emitted
        if step.instant and body.capacity > 0.0:
            self.temperature = body.temperature
        self.heater = self.switched + balance.heating
        convected = balance.to_air * (site.temperature - self.surroundings.air_temperature)
        radiated = self.emitted - self.absorbed
        net = self.dissipated + self.heater + self.heat - convected - radiated
        self.removed = net if self.fixed else 0.0
        self.electric_power = self.heater
        self.heat_in = self.dissipated - self.removed - (0.0 if self.orbit is None else radiated)
        if convected != 0.0 or radiated != 0.0 or balance.to_air > 0.0:
            self.warm_room(convected, radiated if self.orbit is None else 0.0, balance.to_air)
        if body.capacity > 0.0:
            body.gain(step, net, self.temperature)
        else:
            body.end = site.temperature
        if self.switch is not None:
            margin = balance.off_at - body.end if self.is_heating else body.end - balance.full_at
            self.switch.margin = math.inf if self.is_averaged or self.heater_power == 0.0 else margin
        is_dark = (
            site.temperature < NEARLY_ZERO and abs(net) < NO_HEAT
        )  # nothing warms it, and it stores none
        if (site.is_adrift and not is_dark) or body.end < 0.0:
            step.impasse = adrift(site)

    def trip(self, guard: Guard) -> None:
        self.is_heating = not self.is_heating
        if self.graze is not None:
            self.graze.switch()

    def take_benchmarks(self, by_field: dict[str, Benchmark]) -> None:
        super().take_benchmarks(by_field)
        self.temperature_benchmark = taken(by_field, "temperature")
        self.heater_benchmark = taken(by_field, "heater")
        self.absorbed_benchmark = taken(by_field, "absorbed")

    def review(self, step: Step) -> None:
        if self.is_powered or step.since_sample == 0.0:
            self.heater_benchmark.duration = elapsed = self.temperature_benchmark.duration
            self.heater_benchmark.add(self.heater, step.dt)
            self.sample_power(step, elapsed)
        self.temperature_benchmark.add(self.temperature, step.dt)
        self.absorbed_benchmark.add(self.absorbed, step.dt)
        if self.body.capacity > 0.0:
            self.body.note_peak(self.temperature_benchmark)
        if self.temperature_benchmark.maximum > self.highest_temperature:
            self._review_limit(step, self.highest_temperature, 1.0)
        if self.temperature_benchmark.minimum < self.lowest_temperature:
            self._review_limit(step, self.lowest_temperature, -1.0)
        if self.graze is not None:
            self.graze.review(self.dead_band, "temperature")
        if step.instant:
            self._review_inputs()

    def _review_limit(self, step: Step, limit: float, sign: float) -> None:
        """A step of high order is long, so the moment and the peak are sought within it."""
        worst, first = self.temperature, step.time
        if self.body.capacity > 0.0 and self.body.formula.order > 2:
            for k in range(LIMIT_SAMPLES, -1, -1):
                share = k / LIMIT_SAMPLES
                temperature = self.body.temperature_at(share)
                worst = sign * max(sign * worst, sign * temperature)
                if sign * (temperature - limit) > 0.0:
                    first = step.time + (share - 0.5) * step.dt
        if sign * (worst - limit) > 0.0:
            reached = step.shown(worst, "temperature")
            if sign > 0.0:
                kind, text = "hot", f"it reaches {reached}, above its highest_temperature."
            else:
                kind, text = "cold", f"it falls to {reached}, below its lowest_temperature."
            step.log.warn(self.name, kind, f"{self.name}: {text}", first)

    def _review_inputs(self) -> None:
        if self.orbit is not None and self.area == 0.0:
            self.warn("area", "it has an environment but no area, so it neither absorbs nor emits.")
        if not (self.fixed or math.isnan(self.fixed_temperature)):
            self.warn("fixed", "its fixed_temperature is not used, as it has fixed=off.")


def adrift(site: Site) -> SolveError:
    if site.temperature < NEARLY_ZERO:
        return site.owner.fault("it is cooled to absolute zero: more heat is taken from it than it can get.")
    return site.owner.fault(
        "no temperature balances its heat, as it stores none and has no way to lose it. Give it a "
        "heat_capacity, or a TLINK to something that has one or is fixed."
    )
