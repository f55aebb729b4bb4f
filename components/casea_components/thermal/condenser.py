"""CHX: a condensing heat exchanger with an air bypass and a slurper."""

from typing import Final

from casea_components.thermal.films import film_factor
from casea_components.thermal.wet_coil import WetCoil
from casea_tui.engine.booster import Booster
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Outlet, Passage
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.engine.trace.places import Treatment
from casea_tui.physics.constituents import H2O, NH3
from casea_tui.physics.fits import hold
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.wall import Film

EVEN_RATE: Final = 0.01  # a coolant whose course departs by less from its ṁcp is taken as one phase
LATENT: Final = (
    1.25  # times its ṁcp: a coolant that takes more on its way to the air's temperature changes phase
)
LEAST_RATIO: Final = 0.001  # of the capacity rates; parallel flow passes at most that share less heat
HALVINGS: Final = 32
# kg of water that a kg of air can sweep to the slurper (an estimate). With no limit, the drain's own suction
# would keep a flooded line flowing after its fan has stopped.
MOST_SWEPT: Final = 20.0
LEAST_FLOOD: Final = 1e-7  # kg/s; less is what iteration leaves in a line at rest


class Condenser(Hardware):
    ua: float
    bypass: float
    air_share: float
    air_design_flow: float
    coolant_design_flow: float
    air_exponent: float
    coolant_exponent: float
    air_carry_off: float
    coolant_length: float
    coolant_diameter: float
    heat: float
    latent_heat: float
    condensation: float
    wet_fraction: float
    total_condensate: float

    air: Passage
    coolant: Passage
    drain: Outlet
    coil: WetCoil
    tubes: Film
    leaving: Parcel
    drained: Parcel
    collected: Level
    booster: Booster

    def build(self) -> None:
        self.air = self.main_passage("air_in", "air_out")
        self.coolant = self.passage("coolant_in", "coolant_out")
        self.drain = self.outlet("condensate")
        self.drain.stream.set_pure(H2O)
        self.drain.stream.set_tp(self.initial_temperature, self.drain.pressure())
        self.coil = WetCoil()
        self.tubes = Film(self.coolant.inlet)
        self.leaving = Parcel(self.table)
        self.drained = Parcel(self.table)
        self.collected = self.level()
        self.booster = Booster(self)
        self.booster.deliver(self.drain, self.air.first)

    def configure(self) -> None:
        super().configure()
        self.coolant.path.shape(self.coolant_length, self.coolant_diameter)

    def evaluate(self, step: Step) -> None:
        air, coil, water = self.air.inlet, self.coil, self.table.items[H2O]
        core = air.flow * (1.0 - self.bypass)
        droplets = core * min(self._liquid_share(), self._swept_share())
        self._cool(core, core * air.cp() - droplets * water.liquid_cp(air.temperature))
        self.heat = coil.heat
        self.coolant.carry(coil.heat)
        self.condensation = droplets + coil.condensing
        self.collected.advance(step, self.condensation)

        drained, leaving = self.drained, self.leaving
        drained.clear()
        if droplets > 0.0:
            drained.add_liquid(H2O, droplets, air.temperature, air.pressure)
        if coil.condensing > 0.0:
            drained.add_liquid(H2O, coil.condensing, max(coil.coldest, water.liquid_low), air.pressure)
        outlet = self.air.outlet
        if self.condensation > 0.0:
            leaving.clear()
            leaving.add(air, air.flow)
            leaving.add_parcel(drained, -1.0)
            leaving.mass[H2O] = max(leaving.mass[H2O], 0.0)
            leaving.energy -= coil.heat
            leaving.pour(outlet, self.air.pressure)
        else:
            self.air.carry(-coil.heat)
        if self.air_carry_off > 0.0:
            slurped = self.air_carry_off * outlet.flow
            drained.add(outlet, slurped)
            outlet.flow -= slurped
        drained.pour(self.drain.stream, self.drain.pressure())
        self.electric_power = self.booster.run()

    def _liquid_share(self) -> float:
        air = self.air.inlet
        return air.condensed - air.frozen if air.condensable == H2O else 0.0

    def _swept_share(self) -> float:
        return MOST_SWEPT * max(1.0 - self.air.inlet.condensed, 0.0)

    def _cool(self, core: float, air_rate: float) -> None:
        air, coolant, coil = self.air.inlet, self.coolant.inlet, self.coil
        ua = self.ua * self.health
        if not (ua > 1e-12 and air_rate > 1e-6 * core + 1e-30 and coolant.flow > 1e-30):
            coil.idle()
            return
        coolant_rate = self.coolant.capacity_rate()
        air_film = ua / self.air_share * film_factor(core, self.air_design_flow, self.air_exponent)
        coolant_film = ua / (1.0 - self.air_share)
        coolant_film *= film_factor(coolant.flow, self.coolant_design_flow, self.coolant_exponent)
        coil.set_films(air_film, coolant_film, air_rate, coolant_rate)
        coil.solve(air, core, coolant.temperature)
        tubes = self.tubes
        tubes.wet(coolant, ua)
        most = tubes.trace_to(air.temperature)
        may_boil = tubes.is_bent and abs(most) > LATENT * coolant_rate * abs(
            air.temperature - coolant.temperature
        )
        if tubes.is_bent and self._mean_rate(coil.heat, coolant_rate, may_boil) != coolant_rate:
            # It boils or condenses: find the heat whose own mean capacity rate gives that heat.
            low, high = 0.0, most
            for _ in range(HALVINGS):
                heat = 0.5 * (low + high)
                coil.set_films(
                    air_film, coolant_film, air_rate, self._mean_rate(heat, coolant_rate, may_boil)
                )
                coil.solve(air, core, coolant.temperature)
                if abs(coil.heat) > abs(heat):
                    low = heat
                else:
                    high = heat
        if abs(coil.heat) > abs(most):  # which would take it past the air's temperature
            coil.condensing *= most / coil.heat
            coil.heat = most

    def _mean_rate(self, heat: float, even: float, may_boil: bool) -> float:
        """Of the coolant, whose ṁcp is `even`. A slight departure fades out, so that the heat has no jump."""
        more = self.tubes.mean_rate(heat) - even
        return even + more * (1.0 if may_boil else hold(abs(more) / (EVEN_RATE * even) - 1.0, 0.0, 1.0))

    def treat_trace(self, trace: Treatment) -> None:
        trace.at(self.air).bypass = self.bypass

    def report(self) -> None:
        self.latent_heat = self.coil.condensing * self.coil.latent_heat
        self.wet_fraction = self.coil.wet_share
        self.total_condensate = self.collected.middle

    def _direction_matters(self) -> bool:
        air, coolant = self.air.capacity_rate() * (1.0 - self.bypass), self.coolant.capacity_rate()
        return self.heat != 0.0 and min(air, coolant) > LEAST_RATIO * max(air, coolant)

    def review(self, step: Step) -> None:
        self.booster.review(step)
        if self.coil.condensing > 0.0 and self.coil.coldest < self.table.items[H2O].melting_point:
            self.warn(
                "frost", "its wet surface is below freezing. Frost would build up; here it drains as water."
            )
        flood = self.air.inlet.flow * (1.0 - self.bypass) * (self._liquid_share() - self._swept_share())
        if flood > LEAST_FLOOD:
            passed = step.shown(flood, "mass_flow")
            self.warn("flooded", f"its air side is flooded: {passed} of water passes its drain by.")
        if self.trace_if_any is not None and self.condensation > 0.0 and self.air.inlet.x[NH3] > 0.0:
            self.warn("ammonia", "its condensate takes up the trace of ammonia, but none from the bulk.")
        if self.air.forward != self.coolant.forward and self._direction_matters():
            self.warn("reversed", "one of its streams runs backwards, but it is still solved as counterflow.")
