"""CHARCOAL: a bed of activated carbon for trace contaminants, treated with acid to take ammonia."""

import math
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_components.trace.fronts import Front, Pores
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.ports import Passage
from casea_tui.engine.states import Level
from casea_tui.engine.step import NEVER, Step, to_ticks
from casea_tui.engine.trace.elimination import fill
from casea_tui.engine.trace.places import Amount, Treatment, least_concentration
from casea_tui.physics.compounds import Compound
from casea_tui.physics.constants import BROKEN_THROUGH, GAS_CONSTANT
from casea_tui.physics.fits import hold
from casea_tui.physics.parcel import Parcel

PHOSPHORIC_ACID: Final = 0.097994  # kg/mol, which takes one mole of a base
FLOODING_STEEPNESS: Final = 8.0  # an estimate: water fills 6 % of the pores at 50 % RH, and 88 % at 90 %
RESOLVED_AIR: Final = 1e5  # m3 for each kg of a cell: at the least concentration, a load that never matters
COLDEST_BED: Final = 273.0  # K; the range in which the isotherm's data mean much
HOTTEST_BED: Final = 373.0
HOT_BED: Final = 0.002  # by mass: a gas with this much to adsorb warms by a kelvin or more


class Charcoal(Hardware):
    charge: float
    pore_volume: float
    adsorption_energy: float
    flooding_rh: float
    acid: float
    acid_use: float
    transfer_rate: float
    cells: float
    change_interval: float
    held: float
    pores_filled: float
    acid_spent: float
    broken_through: float
    changes: float

    way: Passage
    pores: Pores
    traces: dict[str, Front]  # by the compound's name
    bulks: dict[str, Front]  # for what the bulk of the gas has of a compound
    fronts: list[Front]
    onwards: vec[i64]
    backwards: vec[i64]
    enthalpy: Level  # of what was taken from the bulk
    leaving: Parcel
    fitted_at: int
    breakthroughs: dict[str, float]  # s since the bed was fitted
    last_shares: dict[str, float]
    last_time: float

    def build(self) -> None:
        self.way = self.main_passage("in", "out")
        cells = int(self.cells)
        self.pores = Pores(cells)
        self.onwards = vec[i64](list(range(cells)))
        self.backwards = vec[i64](list(range(cells - 1, -1, -1)))
        compounds = self.step.compounds(self.table)
        held = [one for one in compounds.items if one.is_base or one.liquid_density > 0.0]
        carried = compounds.items[: compounds.count]
        self.traces = {one.name: self._front(one) for one in held if one in carried}
        self.bulks = {
            one.name: self._front(one)
            for one in held
            if one.bulk >= 0 and self.table.items[one.bulk].volatile
        }
        self.fronts = [*self.traces.values(), *self.bulks.values()]
        self.enthalpy = self.level()
        self.leaving = Parcel(self.table)
        self.fitted_at = self.step.now
        self.breakthroughs = {}
        self.last_shares = {}
        self.last_time = self.step.time
        self.changes = 0.0

    def _front(self, compound: Compound) -> Front:
        floor = least_concentration(compound) * RESOLVED_AIR * self.charge / self.cells
        amounts = [Amount(floor) for _ in range(int(self.cells))]
        self.states.extend(amounts)
        return Front(compound, amounts)

    def configure(self) -> None:
        super().configure()
        is_changed = not math.isnan(self.change_interval)
        self.due = self.fitted_at + to_ticks(self.change_interval) if is_changed else NEVER

    def on_due(self, now: int) -> None:
        removed = self.stored()
        for front in self.fronts:
            for amount in front.amounts:
                amount.reset(0.0)
        self.enthalpy.reset(0.0)
        self.book_change_out(removed)
        self.breakthroughs.clear()
        self.last_shares.clear()
        self.changes += 1.0
        self.fitted_at = now
        self.configure()

    def _order(self) -> vec[i64]:
        return self.onwards if self.way.forward else self.backwards

    def _room(self) -> float:
        """m3 of pores in a cell that water leaves free."""
        wetness = min(self.way.inlet.relative_humidity(), 1.0) / self.flooding_rh
        return self.pore_volume * self.charge / self.cells / (1.0 + math.pow(wetness, FLOODING_STEEPNESS))

    def _load_pores(self, step: Step) -> None:
        pores, inlet = self.pores, self.way.inlet
        for tally in (pores.volume, pores.moles, pores.neutralised):
            fill(tally, 0.0)
        for front in self.fronts:
            front.occupy(pores, step)
        pores.temperature = hold(inlet.temperature, 100.0, 1000.0)
        pores.flow = inlet.flow / inlet.density()
        exchange = self.health * self.transfer_rate * self.charge / self.cells
        pores.transfer_units = exchange / pores.flow if pores.flow > 0.0 else 0.0
        pores.acid = self.acid * self.acid_use * self.charge / (self.cells * PHOSPHORIC_ACID)
        pores.room, pores.depth = self._room(), self.adsorption_energy / (GAS_CONSTANT * pores.temperature)
        pores.find_roots()

    def evaluate(self, step: Step) -> None:
        """Takes from the bulk. Traces follow once the flows have converged."""
        way, leaving = self.way, self.leaving
        inlet, is_loaded, energy = way.inlet, False, 0.0
        leaving.clear()
        leaving.add(inlet, inlet.flow)
        for front in self.bulks.values():
            index = front.compound.bulk
            inflow = inlet.flow * inlet.gas_share(index)
            if inflow > 0.0 or front.inflow > 0.0 or front.held() != 0.0:
                if not is_loaded:
                    is_loaded = True
                    self._load_pores(step)
                front.linearise(self.pores, step)
                front.chain(self._order())
                outflow = front.advance(step, self._order(), inflow)
                if outflow < 0.0:  # a tangent can undershoot; the last cell gives that back
                    last = front.amounts[self._order()[len(self.onwards) - 1]]
                    last.advance(step, last.rate + outflow)
                taken = inflow - max(outflow, 0.0)
                leaving.add_gas(index, -taken, inlet.temperature)
                energy += taken * self.table.items[index].gas_enthalpy(inlet.temperature)
        self.enthalpy.advance(step, energy)
        if is_loaded and inlet.flow > 0.0:
            leaving.pour(way.outlet, way.pressure)
        else:
            way.carry()

    def treat_trace(self, trace: Treatment) -> None:
        place = trace.at(self.way)
        place.gives_back = True
        self._load_pores(self.step)
        for k in range(trace.count):
            front = self.traces.get(trace.compounds[k].name)
            if front is not None:
                front.linearise(self.pores, self.step)
                front.chain(self._order())
                place.remove(k, 1.0 - front.passing)
                place.release(k, front.given)

    def follow_trace(self, trace: Treatment, step: Step) -> None:
        place = trace.at(self.way)
        for k in range(trace.count):
            front = self.traces.get(trace.compounds[k].name)
            if front is not None:
                front.advance(step, self._order(), place.arriving(k))

    def holdings(self, parcel: Parcel) -> None:
        for front in self.bulks.values():
            parcel.add_mass(front.compound.bulk, sum([amount.value for amount in front.amounts], 0.0))
        parcel.energy += self.enthalpy.value

    def _share_passed(self, name: str) -> float:
        """Not a number if none arrives."""
        inflow = outflow = 0.0
        for fronts in (self.traces, self.bulks):
            front = fronts.get(name)
            if front is not None:
                inflow, outflow = inflow + front.inflow, outflow + front.outflow()
        return max(outflow, 0.0) / inflow if inflow > 0.0 else math.nan

    def of_compound(self, field: str, index: i64) -> float:
        name = self.step.compounds(self.table).items[index].name
        if field == "breakthrough":
            return self.breakthroughs.get(name, math.nan)
        if field == "held":
            return sum([front.held() for front in self.fronts if front.compound.name == name], 0.0)
        return 1.0 - self._share_passed(name) if name in self.traces or name in self.bulks else 0.0

    def report(self) -> None:
        self.held = volume = moles = 0.0
        for front in self.fronts:
            mass, compound = front.held(), front.compound
            self.held += mass
            if compound.is_base:
                moles += mass / compound.molar_mass
            else:
                volume += mass / compound.liquid_density
        acid = self.acid * self.acid_use * self.charge / PHOSPHORIC_ACID
        self.pores_filled = volume / (self.pore_volume * self.charge)
        self.acid_spent = moles / acid if acid > 0.0 else 0.0
        self.broken_through = float(len(self.breakthroughs))

    def review(self, step: Step) -> None:
        inlet, taken = self.way.inlet, 0.0
        if inlet.flow > 0.0 and self.health > 0.0:
            for front in self.fronts:
                self._watch(step, front.compound)
            for front in self.bulks.values():
                taken += front.inflow - front.outflow()
            if inlet.gas_fraction < 0.999:
                self.warn("liquid", "liquid reaches it, but it is a model for gas. ADSORPTN treats water.")
            if not COLDEST_BED <= inlet.temperature <= HOTTEST_BED:
                shown = step.shown(inlet.temperature, "temperature")
                self.warn("temperature", f"its gas is at {shown}, where its isotherms are not to be trusted.")
            if taken > HOT_BED * inlet.flow:
                self.warn(
                    "heat", "it takes up so much that it would warm. The heat of adsorption is left out."
                )
        self.last_time = step.time

    def _watch(self, step: Step, compound: Compound) -> None:
        """Notes when a compound breaks through, between the last sample and this one."""
        name = compound.name
        if name in self.breakthroughs or math.isnan(share := self._share_passed(name)):
            return
        if share >= BROKEN_THROUGH:
            last, time = self.last_shares.get(name, math.nan), step.time
            if 0.0 < last < share:  # the toe of a front grows exponentially
                time -= (time - self.last_time) * math.log(share / BROKEN_THROUGH) / math.log(share / last)
            elif last < share:
                time -= (time - self.last_time) * (1.0 - BROKEN_THROUGH / share)
            self.breakthroughs[name] = time - 1e-9 * self.fitted_at
            step.log.event(self.name, "breakthrough", f"{self.name}: {compound.title} breaks through.", time)
        self.last_shares[name] = share
