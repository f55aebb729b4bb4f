"""What stacks, reactors and the liquefier share: a core at one temperature, and a stream that cools it."""

import math
from typing import Final

from casea_tui.engine.booster import Booster
from casea_tui.engine.conduction.sites import GuessedSite
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Passage
from casea_tui.engine.signals.cycle import Cycle
from casea_tui.engine.states import TEMPERATURE_ERROR, Bend, Guard, Level, ThermalMass
from casea_tui.engine.step import Step
from casea_tui.physics.constants import ROOM_TEMPERATURE
from casea_tui.physics.fits import hold
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.wall import Film

VALVE_GAIN: Final = 5.0  # the cooling gained for each kelvin above the setpoint, as a multiple of `ua`
STRICTNESS: Final = 4.0  # rates are exponential in temperature, so it is held closer than other levels
RESTART: Final = 10.0  # K below the trip_temperature
TRIP_TOLERANCE: Final = 2e-4 * RESTART  # each miss shifts all later cycles by its share of one


class Core(ThermalMass):
    """A thermal mass that is stepped implicitly, so that a thermostat can be solved together with it.

    The error allowed grows with its excess over the room: a red-hot bed need not be followed to 0.04 K.
    """

    def __init__(self) -> None:
        super().__init__()
        self.excess = Level(STRICTNESS * TEMPERATURE_ERROR)
        self.contact: GuessedSite | None = None  # where thermal links touch it

    def reset(self, capacity: float, temperature: float) -> None:
        super().reset(capacity, temperature)
        self.excess.reset(temperature - ROOM_TEMPERATURE)

    def expected(self, step: Step) -> float:
        """The temperature at which a trial takes its rates and properties."""
        return hold(ROOM_TEMPERATURE + self.excess.expected(step), 150.0, 2500.0)

    def advance(self, step: Step, source: float, conductance: float) -> float:
        contact = self.contact
        if contact is not None:
            source += contact.heat
        self.source, self.conductance = source, conductance
        warming = (source - conductance * ROOM_TEMPERATURE) / self.capacity
        self.mean = ROOM_TEMPERATURE + self.excess.advance(step, warming, conductance / self.capacity)
        self.end = ROOM_TEMPERATURE + self.excess.end
        if contact is not None:
            contact.answer(step, self.mean, self.capacity)
        return self.mean

    def error(self, step: Step) -> float:
        return STRICTNESS * self.excess.error(step)

    def commit(self, step: Step) -> None:
        self.excess.commit(step)
        self.temperature = self.end


class ProcessUnit(Hardware):
    """With its cooling ports open, the heat goes outside the model, to a coolant at `coolant_temperature`."""

    on: bool
    setpoint: float
    ua: float
    coolant_temperature: float
    coolant_length: float
    coolant_diameter: float
    temperature: float
    heat: float

    core: Core
    coolant: Passage
    film: Film
    mix: Parcel
    band: Bend  # the temperatures between which its heater or its valve throttles
    sink_temperature: float
    sink_conductance: float
    response: float
    booster: Booster

    def add_core(self, coolant_in: str, coolant_out: str) -> None:
        """Call it in `build`, after the main stream's ports are claimed."""
        self.body = self.core = Core()
        self.core.reset(self.heat_capacity, self.initial_temperature)
        self.states.append(self.core)
        self.masses.append(self.core)
        self.band = Bend([0.0, 0.0])
        self.band.tolerance = TEMPERATURE_ERROR
        self.states.append(self.band)
        self.own_wall = True
        self.coolant = self.passage(coolant_in, coolant_out)
        self.mix = Parcel(self.table)
        self.booster = Booster(self)
        self.film = Film(self.coolant.inlet)

    def configure(self) -> None:
        if self.chambers and self.chambers[0] is not self.coolant:
            super().configure()
        self.coolant.path.shape(self.coolant_length, self.coolant_diameter)

    def find_sink(self, wall: float) -> None:
        """Near this temperature, the cooling is `sink_conductance` × (T − `sink_temperature`)."""
        if self.coolant.connected:
            self.film.wet(self.coolant.inlet, self.ua)
            self.film.linearise(wall)
            self.sink_temperature = self.film.neutral
            self.sink_conductance = self.film.conductance
        else:
            self.sink_temperature = self.coolant_temperature
            self.sink_conductance = self.ua

    def reject(self, heat: float) -> None:
        self.heat = heat
        if self.coolant.connected:
            self.coolant.carry(heat)
        else:
            self.heat_in = -heat

    def drift(self, step: Step, source: float, conductance: float) -> float:
        """Where the core would be if left alone. Sets `response`, the kelvins that a watt more would add."""
        room = self.surroundings
        to_wall = self.g_radiation + self.g_conduction
        source += self.g_convection * room.air_temperature + to_wall * room.wall_temperature
        conductance += self.g_convection + to_wall
        free = self.core.advance(step, source, conductance)
        self.response = 1e-3 * (self.core.advance(step, source + 1e3, conductance) - free)
        return free

    def review(self, step: Step) -> None:
        self.booster.review(step)


class CooledUnit(ProcessUnit):
    """A valve admits coolant above `setpoint`; the unit stops at `trip_temperature` until it has cooled."""

    trip_temperature: float

    overheat: Guard
    tripped: bool
    trips: Cycle

    def add_core(self, coolant_in: str, coolant_out: str) -> None:
        super().add_core(coolant_in, coolant_out)
        self.overheat = self.guard(TRIP_TOLERANCE, 1.0)
        self.tripped = False
        self.trips = Cycle()

    def duty(self) -> float:
        return self.health if self.on and not self.tripped else 0.0

    def cool(self, step: Step, source: float, conductance: float) -> None:
        """Solves the core for a heat input of source − conductance × T, less what the valve lets go."""
        self.find_sink(self.core.expected(step))
        free = self.drift(step, source, conductance)
        most, gain = self.sink_conductance, VALVE_GAIN * self.ua
        wide_open = most * (free - self.sink_temperature) / (1.0 + most * self.response)
        throttled = gain * (free - self.setpoint) / (1.0 + gain * self.response)
        self.reject(max(min(wide_open, throttled), 0.0))
        self.temperature = self.band.value = self.heat_wall(step, source - self.heat, conductance)
        margin = self.trip_temperature - self.temperature
        if math.isnan(margin):
            self.overheat.margin = math.inf
        else:
            self.overheat.margin = RESTART - margin if self.tripped else margin

    def _find_band(self) -> None:
        most, gain = self.sink_conductance, VALVE_GAIN * self.ua
        opens = max(self.setpoint, self.sink_temperature)
        self.band.edges[0] = opens
        self.band.edges[1] = opens + (opens - self.sink_temperature) * most / max(gain - most, 1e-9)

    def trip(self, guard: Guard) -> None:
        self.tripped = not self.tripped
        self.trips.switch(self.step, guard)

    def review(self, step: Step) -> None:
        super().review(step)
        self._find_band()
        self.longest_step = self.trips.longest_step(step)
        if self.tripped and step.instant:
            self.warn("hot", "it has reached its trip_temperature, and stops to cool. It needs more cooling.")
