"""STORE: a well-mixed tank, under a bellows or in a rigid vessel."""

import math
from typing import Final

from casea_tui.engine.component import Component
from casea_tui.engine.conduction.sites import ContentsSite
from casea_tui.engine.states import ThermalMass
from casea_tui.engine.step import Step
from casea_tui.engine.vessels.breathing import Breathing
from casea_tui.engine.vessels.liquid import LiquidVolume
from casea_tui.engine.volumes import Volume
from casea_tui.physics.heat_transfer import radiation_conductance, skin_temperature
from casea_tui.physics.stream import Stream

STILL_AIR = 5.0  # W/(m² K), an estimate for a bare vessel in a cabin
INNER_FILM: Final = 30.0  # W/(m² K), an estimate for free convection in a compressed gas
EMPTY_PRESSURE = 1000.0  # Pa
DRY_FILL: Final = 0.01  # below this, a heater is uncovered in proportion
BURST_PRESSURE: Final = 2e8  # Pa; an initial_mass that needs more is taken for a slip
NOTABLE_SQUEEZE: Final = 1.02  # of the bellows' pressure
NOTABLE_DOUBT: Final = 0.005  # of the pressure that it is squeezed to


class Store(Component):
    fluid: dict[str, float]
    capacity: float
    initial_mass: float
    initial_temperature: float
    pressure: float
    heat_load: float
    g_convection: float
    external_radk: float
    shell_conductance: float
    vessel: str
    draws: str
    wall_heat_capacity: float
    g_wall: float
    mass: float
    temperature: float
    pressure_now: float
    fill: float
    used: float
    liquid_mass: float
    liquid_fill: float
    wall_temperature: float

    tank: Volume
    wall: ThermalMass | None = None
    contact: ContentsSite | None = None  # where thermal links touch its contents
    is_liquid: bool
    conductance: float
    film: float
    first_mass: float
    breathing: Breathing

    def build(self) -> None:
        contents = self.new_stream(self.fluid, self.initial_temperature, self.pressure)
        critical = self.table.items[max(contents.condensable, 0)].critical_temperature
        dense_gas = contents.condensed > 0.5 and 0.0 < critical < contents.temperature
        self.is_liquid = self.vessel == "bellows"
        if self.vessel == "auto":
            self.is_liquid = contents.gas_fraction < 0.5 and not dense_gas
        if self.is_liquid:
            self._fill_bellows(contents)
        else:
            self._fill_rigid(contents)
        self.first_mass = self.tank.mass
        self.breathing = Breathing()
        if self.wall_heat_capacity > 0.0:
            self.wall = wall = self.thermal_mass()
            wall.reset(self.wall_heat_capacity, self.initial_temperature)

    def _fill_bellows(self, contents: Stream) -> None:
        full = self.capacity * contents.density()
        mass = 0.5 * full if math.isnan(self.initial_mass) else self.initial_mass
        # A litre is taken for a kilogram often enough that a few per cent too much is let in.
        if mass > 1.05 * full:
            given, held = self.step.shown(mass, "mass", 6), self.step.shown(full, "mass", 6)
            raise self.fault(f"its initial_mass is {given}, but its capacity holds {held}.")
        self.tank = liquid = self.liquid_volume(["port"])
        liquid.fill(contents, mass, max(self.capacity, self.capacity * mass / full))

    def _fill_rigid(self, contents: Stream) -> None:
        if contents.gas_fraction <= 0.0 and contents.condensed <= 0.0:
            raise self.fault("its fluid has no gas or vapour to press it out of a rigid vessel. Use bellows.")
        if not math.isnan(self.initial_mass):
            contents.set_tv(self.initial_temperature, self.capacity / max(self.initial_mass, 1e-30))
            if contents.pressure > BURST_PRESSURE:
                given, most = (
                    self.step.shown(self.initial_mass, "mass"),
                    self.step.shown(BURST_PRESSURE, "pressure"),
                )
                raise self.fault(f"its initial_mass of {given} does not fit in its capacity, even at {most}.")
            if contents.pressure < 1.0 and contents.condensed == 0.0:
                contents.set_tp(self.initial_temperature, 1.0)
        self.tank = rigid = self.gas_volume(["port"])
        rigid.draws_liquid = self.draws == "liquid"
        rigid.fill(contents, self.capacity, EMPTY_PRESSURE)
        rigid.trace = 1e-3

    def configure(self) -> None:
        sphere = math.pow(36.0 * math.pi * self.capacity * self.capacity, 1.0 / 3.0)
        self.conductance = self.g_convection
        if math.isnan(self.conductance):
            self.conductance = 0.0 if self.is_liquid else STILL_AIR * sphere
        self.film = INNER_FILM * sphere if math.isnan(self.g_wall) else self.g_wall
        tank = self.tank
        if isinstance(tank, LiquidVolume):
            tank.hold_at(self.pressure)

    def evaluate(self, step: Step) -> None:
        tank = self.tank
        self.heat_in = self.heat_load if tank.node.can_give else 0.0
        if self.is_liquid and self.heat_in != 0.0:
            left = tank.mass + 0.5 * step.dt * tank.node.net - tank.heel
            self.heat_in *= max(min(left / (DRY_FILL * tank.brim), 1.0), 0.0)
        self._settle(step)

    def _settle(self, step: Step) -> None:
        """Heat leaves through the wall and the shell, then by convection and by radiation."""
        air, walls = self.surroundings.air_temperature, self.surroundings.wall_temperature
        shell, convection, radk = self.shell_conductance, self.conductance, self.external_radk
        radiation = 0.0
        if radk > 0.0:
            wall = self.wall
            skin = self.tank.bulk.temperature
            if wall is not None:
                trend = (wall.last_source - wall.last_conductance * wall.temperature) / wall.capacity
                skin = wall.temperature + trend / (
                    2.0 / max(step.dt, 1e-9) + wall.last_conductance / wall.capacity
                )
            if not math.isnan(shell):
                skin = skin_temperature(skin, shell, convection, air, radk, walls)
            radiation = radiation_conductance(radk, skin, walls)
        outer = convection + radiation
        radiated = radiation / outer if radiation > 0.0 else 0.0
        whole = outer if math.isnan(shell) or outer <= 0.0 else shell * outer / (shell + outer)
        loss = self._lose(step, whole, air + radiated * (walls - air))
        to_walls = radiated * (loss + convection * (air - walls))
        self.warm_room(loss - to_walls, to_walls, whole * (1.0 - radiated))

    def _lose(self, step: Step, outer: float, room: float) -> float:
        """Settles the contents and the wall. Returns the heat that the room gets."""
        tank, wall, film = self.tank, self.wall, self.film
        contact = self.contact
        if contact is not None:
            loss = outer * (tank.bulk.temperature - room)
            tank.settle(step, self.heat_in + contact.heat - loss, outer + contact.grip)
            return loss
        if wall is None:
            return tank.settle_in_room(step, self.heat_in, outer, room)
        inside = tank.bulk.temperature
        mean = wall.advance(step, film * inside + outer * room, film + outer)
        holding = outer + wall.capacity / tank.span  # W/K that keep the wall from following the contents
        tank.settle(step, self.heat_in + film * (mean - inside), film * holding / (film + holding))
        return outer * (mean - room)

    def report(self) -> None:
        tank, wall = self.tank, self.wall
        state, held = tank.now(), tank.mass_now()
        self.mass = max(held - (tank.heel if self.is_liquid else 0.0), 0.0)
        self.temperature = state.temperature
        self.pressure_now = state.pressure
        self.used = self.first_mass - held
        self.liquid_mass = self.mass * (1.0 - state.gas_fraction)
        taken = state.shut_in_volume() - state.gas_work() / state.pressure
        self.liquid_fill = min(self.mass * taken / self.capacity, 1.0)
        self.wall_temperature = self.temperature if wall is None else wall.mean
        if isinstance(tank, LiquidVolume):
            self.fill = min(self.mass / (tank.brim - tank.heel), 1.0)
            if tank.is_pressed() and not tank.node.floating:
                self.pressure_now = tank.node.pressure
        else:
            self.fill = self.pressure_now / self.pressure if math.isnan(self.initial_mass) else math.nan

    def review(self, step: Step) -> None:
        node, contents = self.tank.node, self.tank.bulk
        at_limit = node.floating and (self.is_liquid or not node.can_give)
        if at_limit and step.instant and self.tank.mass != self.first_mass:
            self.warn("limit" if node.can_give else "empty", f"it is {'full' if node.can_give else 'empty'}.")
        if not self.is_liquid:
            self.breathing.review(step, self.tank, self)
        if self.is_liquid and contents.frozen > 0.0:
            raise self.fault("its contents freeze. Add heat or insulate it.")
        tank = self.tank
        if isinstance(tank, LiquidVolume) and contents.pressure > NOTABLE_SQUEEZE * self.pressure:
            self._review_squeeze(step, tank)

    def _review_squeeze(self, step: Step, tank: LiquidVolume) -> None:
        cause = "boil" if tank.bulk.gas_fraction > 0.0 else "expand"
        held, doubt = step.shown(self.pressure, "pressure"), tank.pressure_doubt()
        text = f"its contents {cause} and no longer fit, so its pressure rises above {held}."
        if doubt < NOTABLE_DOUBT * tank.bulk.pressure:
            self.warn("pressed", text)
        else:
            self.warn(
                "locked",
                f"{text} A locked liquid is so stiff that this is then known only to about "
                f"{step.shown(doubt, 'pressure_difference', 2)}. Give it room to expand, as in an ACCUM.",
            )
