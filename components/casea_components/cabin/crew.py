"""CREW: people who breathe, eat, drink and sweat, with their water, fat and heat as states."""

import math
from typing import Final

from mypy_extensions import i64

from casea_components.cabin.draught import Draught
from casea_components.cabin.metabolism import ACTIVITIES, AEROBIC_TIME, DAY, WORKOUT_TIME, Activity, Oxidation
from casea_components.cabin.thermoregulation import BODY_HEAT_CAPACITY, BODY_TEMPERATURE
from casea_tui.engine.booster import Booster
from casea_tui.engine.component import Component
from casea_tui.engine.ports import Intake, Outlet, Passage
from casea_tui.engine.states import Level
from casea_tui.engine.step import NEVER, Step, to_ticks
from casea_tui.engine.trace.levels import Air
from casea_tui.engine.trace.places import Treatment
from casea_tui.physics.constants import ATMOSPHERE, ROOM_TEMPERATURE
from casea_tui.physics.constituents import CO2, FAT, FOOD, H2O, O2, SALT, UREA, WASTE
from casea_tui.physics.fits import hold
from casea_tui.physics.parcel import Parcel

# Estimates for one person of 82 kg.
BODY_WATER: Final = 48.0  # kg
BODY_FAT: Final = 16.0
LAST_FAT: Final = 2.0  # kg, below which ever less of it can be burnt
COOLING_TIME: Final = 3600.0  # s in which the body sheds stored heat
KEEPING_TIME: Final = 12.0 * 3600.0  # the same for the warmth that an activity keeps
THIRST_TIME: Final = 6.0 * 3600.0
DRYING_TIME: Final = 4.0 * 3600.0  # of sweat in towels and clothes
MOST_DRYING: Final = 0.04  # kg in each kg of the air that passes, which saturates it at the heat of the body
FAT_TIME: Final = 100.0 * DAY
FAINTING_PP_O2: Final = 6e3  # Pa, below which metabolism fades with the oxygen
THIN_AIR: Final = 30e3  # Pa, below which the air drawn falls with the pressure
HEAT_STRESS: Final = 2.5  # K above the usual body temperature
COLDEST_AIR: Final = 286.0  # K; 5 K either side of the cabin that the BVAD's rates are for
WARMEST_AIR: Final = 305.0


class Crew(Component):
    count: float
    activity: list[tuple[float, str]]
    metabolic_factor: float
    air_flow: float
    length: float
    diameter: float
    urine_water: float
    urine_salt: float
    faecal_water: float
    faecal_solids: float
    lowest_pp_o2: float
    highest_pp_co2: float
    o2_rate: float
    co2_rate: float
    vapour_rate: float
    sensible_heat: float
    body_temperature: float
    water_deficit: float
    fat_change: float
    total_o2: float
    total_co2: float
    total_water: float
    total_food: float
    total_urine: float
    exercise_work: float

    draught: Draught
    air: Passage
    breathed: Air
    tap: Intake
    galley: Intake
    urinal: Outlet
    toilet: Outlet
    food: Oxidation
    fat: Oxidation
    faeces: Oxidation
    rates: Activity
    doing: str
    doing_since: int
    heads: float  # those whom the ledger has been told of
    water_enthalpy: float
    fat_enthalpy: float
    water_gained: Level  # these four are for one person, so that people can come and go
    fat_gained: Level
    heat_gained: Level
    damp: Level
    o2_used: Level
    co2_made: Level
    drunk: Level
    eaten: Level
    passed: Level
    breath: Parcel
    urine: Parcel
    solids: Parcel
    gain: float  # W that the trial has brought into the bodies so far, formation included
    booster: Booster

    def build(self) -> None:
        table = self.table
        self.draught = Draught(self.port("air_in"), self.port("air_out"))
        self.air = self.passage("air_in", "air_out", self.draught)
        self.breathed = Air(self, self.air)
        self.tap = self.intake("water_in")
        self.galley = self.intake("food_in")
        self.urinal = self.outlet("urine_out")
        self.toilet = self.outlet("waste_out")
        for stream, fluid in (
            (self.tap.outside, {"h2o": 1.0}),
            (self.galley.outside, {"food": 1.0}),
            (self.urinal.stream, {"h2o": 0.96, "urea": 0.026, "salt": 0.014}),
            (self.toilet.stream, {"h2o": 0.76, "waste": 0.24}),
        ):
            stream.copy_from(self.new_stream(fluid, ROOM_TEMPERATURE, ATMOSPHERE))
        self.food = Oxidation(table, FOOD)
        self.fat = Oxidation(table, FAT)
        self.faeces = Oxidation(table, WASTE)
        self.rates = ACTIVITIES["nominal"]
        self.doing = ""
        self.doing_since = 0
        self.heads = self.count
        self.water_enthalpy = table.items[H2O].liquid_enthalpy(BODY_TEMPERATURE, ATMOSPHERE)
        self.fat_enthalpy = table.items[FAT].liquid_enthalpy(BODY_TEMPERATURE, ATMOSPHERE)
        self.water_gained = self.level(0.02)
        self.fat_gained = self.level(0.02)
        self.heat_gained = self.level(0.05 * BODY_HEAT_CAPACITY)
        self.damp = self.level(0.005)
        self.o2_used = self.level()
        self.co2_made = self.level()
        self.drunk = self.level()
        self.eaten = self.level()
        self.passed = self.level()
        self.breath = Parcel(table)
        self.urine = Parcel(table)
        self.solids = Parcel(table)
        self.gain = 0.0
        self.booster = Booster(self)
        self.booster.drive(self.air)
        for intake in (self.tap, self.galley):
            self.booster.draw(intake, self.air.first)
        for outlet in (self.urinal, self.toilet):
            self.booster.deliver(outlet, self.air.first)

    def configure(self) -> None:
        heads = self.count * self.health
        if heads != self.heads:
            before = self.stored()
            self.heads = heads
            if self.step.built:
                self.book_change_out(before, is_event=False)
        self.draught.shape(self.length, self.diameter)
        self.draught.want(heads * self.air_flow)
        self.on_due(self.step.now)

    def initialise(self) -> None:
        self.draught.yield_to_driver()

    def on_due(self, now: int) -> None:
        """Takes up the activity of this time of day. Before the first entry, the last one still holds."""
        day = to_ticks(DAY)
        midnight = now - now % day
        schedule = self.activity or [(0.0, "nominal")]
        began, doing = midnight - day + to_ticks(schedule[-1][0]), schedule[-1][1]
        self.due = midnight + day + to_ticks(schedule[0][0])
        for seconds, choice in schedule:
            if midnight + to_ticks(seconds) > now:
                self.due = midnight + to_ticks(seconds)
                break
            began, doing = midnight + to_ticks(seconds), choice
        if len(schedule) == 1:
            began, self.due = now, NEVER
        if doing != self.doing:
            self.doing, self.doing_since = doing, began
        if doing == "exercise":
            into = (now - self.doing_since) % to_ticks(WORKOUT_TIME)
            aerobic = into < to_ticks(AEROBIC_TIME)
            doing = "aerobic" if aerobic else "resistive"
            self.due = min(self.due, now - into + to_ticks(AEROBIC_TIME if aerobic else WORKOUT_TIME))
        self.rates = ACTIVITIES[doing]

    def evaluate(self, step: Step) -> None:
        inlet = self.air.inlet
        self.draught.want(self.heads * self.air_flow * min(inlet.pressure / THIN_AIR, 1.0))
        people = self.heads * self.metabolic_factor * min(inlet.partial_pressure(O2) / FAINTING_PP_O2, 1.0)
        people = max(min(people, 0.5 * inlet.flow * inlet.x[O2] / self.rates.o2), 0.0)
        self.gain = 0.0
        self.urine.clear()
        self.solids.clear()
        water = self._eat_and_burn(step, people)
        self._drink_and_sweat(step, people, water)
        self._void(self.urine, self.urinal)
        self._void(self.solids, self.toilet)
        self.passed.advance(step, self.urinal.stream.flow)
        self._breathe(step, people)
        self.electric_power = self.booster.run()

    def _each(self, total: float) -> float:
        return total / self.heads if self.heads > 0.0 else 0.0

    def _swallow(self, intake: Intake, index: i64, need: float, rest: Parcel) -> float:
        """Draws enough to get `need` of one constituent, and returns what it got. All else goes to `rest`."""
        stream = intake.take(need / max(intake.stream().x[index], 0.05))
        if stream.flow <= 0.0:
            return 0.0
        got = min(stream.flow * stream.x[index], need)
        rest.add(stream, stream.flow)
        rest.mass[index] -= got
        self.gain += stream.flow * stream.enthalpy
        return got

    def _eat_and_burn(self, step: Step, people: float) -> float:
        """Food and body fat burn in the ratio that gives the activity's O2 and CO2. Returns the water made.

        Fat that was gained or lost shifts that ratio, so that in the long run the crew lives on its food.
        """
        food, fat, faeces, rates = self.food, self.fat, self.faeces, self.rates
        voided = people * self.faecal_solids
        o2 = people * rates.o2 + voided * faeces.o2
        co2 = people * rates.co2 + voided * faeces.co2
        stored = self.fat_gained.expected(step)
        burnt = (o2 * food.co2 - co2 * food.o2) / (fat.o2 * food.co2 - fat.co2 * food.o2)
        need = max((o2 - (burnt + people * stored / FAT_TIME) * fat.o2) / food.o2, 0.0)
        eaten = self._swallow(self.galley, FOOD, need, self.solids)
        if eaten < need:
            voided *= eaten / need
        voided = min(voided, 0.3 * eaten)
        burnt = (people * rates.o2 + voided * faeces.o2 - eaten * food.o2) / fat.o2
        if burnt > 0.0:
            burnt *= max(min((BODY_FAT + stored) / LAST_FAT - 0.5, 1.0), 0.0)
        self.o2_rate = eaten * food.o2 + burnt * fat.o2 - voided * faeces.o2
        self.co2_rate = eaten * food.co2 + burnt * fat.co2 - voided * faeces.co2
        self.urine.add_mass(UREA, eaten * food.urea - voided * faeces.urea)
        self.solids.add_mass(WASTE, voided)
        self.eaten.advance(step, eaten)
        self.fat_gained.advance(step, -self._each(burnt))
        self.gain += burnt * self.fat_enthalpy
        in_food = self.solids.mass[H2O]
        self.solids.mass[H2O] = 0.0
        return in_food + eaten * food.water + burnt * fat.water - voided * faeces.water

    def _drink_and_sweat(self, step: Step, people: float, water: float) -> None:
        """They drink what they lose, and make up a deficit when they can. A surplus leaves as urine."""
        rates = self.rates
        people *= max(min(2.0 + 4.0 * self.water_gained.expected(step) / BODY_WATER, 1.0), 0.0)
        self.vapour_rate = people * rates.vapour
        run_off = people * rates.run_off
        urine = people * self.urine_water
        faecal = people * self.faecal_water
        water -= self.vapour_rate + run_off + urine + faecal
        thirst = -water - self.heads * self.water_gained.value / (THIRST_TIME + 0.5 * step.dt)
        drunk = self._swallow(self.tap, H2O, max(thirst, 0.0), self.urine)
        surplus = max(-thirst, 0.0)
        self.urine.add_mass(H2O, urine + surplus)
        self.solids.add_mass(H2O, faecal)
        salt = people * self.urine_salt
        self.urine.add_mass(SALT, salt)
        self.supplied.add_liquid(SALT, salt, ROOM_TEMPERATURE, ATMOSPHERE)
        self.gain += salt * self.table.items[SALT].liquid_enthalpy(ROOM_TEMPERATURE, ATMOSPHERE)
        self.drunk.advance(step, drunk)
        self.water_gained.advance(step, self._each(water + drunk - surplus))
        self.damp.advance(step, self._each(run_off), self._drying_rate())
        self.gain -= (water + drunk - surplus + run_off) * self.water_enthalpy

    def _drying_rate(self) -> float:
        """1/s. In air that hardly moves, the towels stay damp."""
        damp, most = self.heads * self.damp.value, MOST_DRYING * self.air.inlet.flow
        if most <= 0.0:
            return 0.0
        return most / damp if damp > most * DRYING_TIME else 1.0 / DRYING_TIME

    def _void(self, parcel: Parcel, outlet: Outlet) -> None:
        parcel.pour_at(outlet.stream, BODY_TEMPERATURE, outlet.pressure())
        self.gain -= outlet.stream.flow * outlet.stream.enthalpy

    def _breathe(self, step: Step, people: float) -> None:
        inlet, breath = self.air.inlet, self.breath
        breath.clear()
        breath.add_gas(O2, -self.o2_rate, inlet.temperature)
        breath.add_gas(CO2, self.co2_rate, inlet.temperature)
        breath.add_gas(H2O, self.vapour_rate, inlet.temperature)
        self._shed_heat(step, people, self._each(self.gain - breath.energy))
        drying = self.heads * self.damp.middle * self._drying_rate()
        breath.add_mass(H2O, drying)
        breath.energy += self.sensible_heat + self.exercise_work + drying * self.water_enthalpy
        self.vapour_rate += drying
        if inlet.flow > 0.0:
            breath.add(inlet, inlet.flow)
            breath.pour(self.air.outlet, self.air.pressure)
        else:
            self.air.carry()
        self.o2_used.advance(step, self.o2_rate)
        self.co2_made.advance(step, self.co2_rate)

    def _shed_heat(self, step: Step, people: float, heat: float) -> None:
        """Sensible heat is the activity's, plus stored heat, but cannot warm the air beyond the body."""
        rate = self._each(self.air.capacity_rate())
        usual = self._each(people * self.rates.sensible)
        most = rate * (BODY_TEMPERATURE - self.air.inlet.temperature)
        work = hold(most - usual, 0.0, self._each(people * self.rates.work))  # as far as the air can take it
        heat, most = heat - work, most - work
        shed = usual + self._shed_stored(step, heat - usual)
        stored = self.heat_gained.middle
        if shed > most + rate * stored / BODY_HEAT_CAPACITY or shed < -rate * 20.0:
            stored = self.heat_gained.advance(step, heat - most, rate / BODY_HEAT_CAPACITY)
            shed = most + rate * stored / BODY_HEAT_CAPACITY
        self.sensible_heat = self.heads * shed
        self.exercise_work = self.heads * work

    def _shed_stored(self, step: Step, surplus: float) -> float:
        """Stores one person's surplus (W), and returns what the body sheds beyond the usual rate."""
        kept = self.rates.kept_warmth * BODY_HEAT_CAPACITY
        if kept > 0.0:
            stored = self.heat_gained.advance(step, surplus, 1.0 / KEEPING_TIME)
            if stored > kept:
                surplus_beyond = surplus + kept * (1.0 / COOLING_TIME - 1.0 / KEEPING_TIME)
                self.heat_gained.advance(step, surplus_beyond, 1.0 / COOLING_TIME)
            if stored >= 0.0:
                return surplus - self.heat_gained.rate
        return self.heat_gained.advance(step, surplus, 1.0 / COOLING_TIME) / COOLING_TIME

    def treat_trace(self, trace: Treatment) -> None:
        """What they drink is metabolised; the rates are net of what they breathe in."""
        breath = trace.at(self.air)
        for k in range(trace.count):
            breath.release(k, self.heads * trace.compounds[k].crew_rate)
            trace.feeds.remove(k, 1.0)

    def holdings(self, parcel: Parcel) -> None:
        water = BODY_WATER + self.water_gained.value + self.damp.value
        parcel.add_liquid(H2O, self.heads * water, BODY_TEMPERATURE, ATMOSPHERE)
        parcel.add_liquid(FAT, self.heads * (BODY_FAT + self.fat_gained.value), BODY_TEMPERATURE, ATMOSPHERE)
        parcel.energy += self.heads * self.heat_gained.value

    def report(self) -> None:
        self.body_temperature = BODY_TEMPERATURE + self.heat_gained.middle / BODY_HEAT_CAPACITY
        self.water_deficit = -self.water_gained.middle
        self.fat_change = self.fat_gained.middle
        self.total_o2 = self.o2_used.middle
        self.total_co2 = self.co2_made.middle
        self.total_water = self.drunk.middle
        self.total_food = self.eaten.middle
        self.total_urine = self.passed.middle

    def _review_climate(self, step: Step) -> None:
        inlet = self.air.inlet
        if inlet.flow > 0.0 and not COLDEST_AIR <= inlet.temperature <= WARMEST_AIR:
            self.warn(
                "climate",
                f"its air is at {step.shown(inlet.temperature, 'temperature', 3)}. Its rates are those of a "
                "comfortable cabin: with thermoregulation=on its heat and sweat follow the air.",
            )

    def review(self, step: Step) -> None:
        self.booster.review(step)
        if self.heads <= 0.0:
            return
        inlet = self.air.inlet
        if inlet.partial_pressure(O2) < self.lowest_pp_o2:
            lowest = step.shown(self.lowest_pp_o2, "partial_pressure", 3)
            self.warn("oxygen", f"its air is unsafe: ppO2 is under {lowest}.")
        self.breathed.review(step)
        if inlet.partial_pressure(CO2) > self.highest_pp_co2:
            highest = step.shown(self.highest_pp_co2, "partial_pressure", 3)
            self.warn("co2", f"its air is unsafe: ppCO2 is over {highest}.")
        self._review_climate(step)
        if inlet.partial_pressure(O2) < FAINTING_PP_O2 or self.o2_rate >= 0.499 * inlet.flow * inlet.x[O2]:
            self.warn("suffocation", "too little oxygen reaches it to live on, and its metabolism fades.")
        if math.fabs(self.heat_gained.middle) > HEAT_STRESS * BODY_HEAT_CAPACITY:
            stress = step.shown(HEAT_STRESS, "temperature_difference")
            self.warn("heat", f"body temperature is over {stress} from normal.")
        if self.water_gained.middle < -0.05 * BODY_WATER:
            self.warn("thirst", "it gets too little water, and has lost 5 % of its body water.")
        if self.fat_gained.middle < -0.5 * BODY_FAT:
            self.warn("hunger", "it gets too little food, and has burnt half of its body fat.")
