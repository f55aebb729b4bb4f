"""Finds the state of any mixture from its enthalpy and pressure, or from its temperature and volume."""

import math
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.physics.constituents import Constituents
from casea_tui.physics.equilibrium.phases import LEAST_LEEWAY, Phases, Split
from casea_tui.physics.fits import COLDEST, HOTTEST, hold

LOWEST_PRESSURE: Final = 1e-3  # Pa; properties are taken between these two
HIGHEST_PRESSURE: Final = 1e9
JUMP_WIDTH: Final = 1e-10  # in ln T or ln p: states nearer than this are the two sides of a change of phase
CLOSE_ENOUGH: Final = 3e-12  # in the same; a little above the round-off of an enthalpy of formation
LONGEST_MOVE: Final = 0.5  # in ln T, and four times as much in ln p
BOILING_SHARE: Final = 1e-3  # a lesser constituent makes too small a jump to look for
PATIENCE: Final = 4  # tries that may fail to halve the bracket before it is bisected
NUDGE: Final = 1e-5  # of T or v: so near a known state, its slopes give the answer to ten digits
# Of the same: at a given pressure they serve this far, with an error of some microkelvins. A vessel's
# pressure is not taken so, as even that would drive a flow to its neighbour.
REACH: Final = 2e-4
FORESIGHT: Final = 0.1  # of the same: so near, they give a good first guess


class Flash:
    """Enthalpy rises with ln T and volume with −ln p, both with jumps where a phase comes or goes.

    So one bracketed search serves both. If the bracket closes on a jump, the lever rule mixes its two ends.
    """

    def __init__(self, table: Constituents, x: vec[float]) -> None:
        self.phases = Phases(table, x)
        self.found = Split(table.count)
        self.trial = Split(table.count)
        self.low = Split(table.count)
        self.high = Split(table.count)
        self.asked = Split(table.count)  # the last state whose enthalpy alone was wanted
        self.mixture = self.trial_mixture = self.asked_mixture = 0.0  # tells one composition from another
        self.by_volume = False
        self.fixed = 0.0  # the pressure; by volume, the temperature
        self.boiling = math.nan  # the place of the bubble point, once it has been needed

    def enthalpy_at(self, temperature: float, pressure: float) -> float:
        known = self.asked
        if known.ideal_cp > 0.0 and self.mixture == self.asked_mixture:
            warming, pressing = temperature - known.temperature, pressure - known.pressure
            if known.distance(warming, pressing) < REACH and abs(pressing) < known.leeway * known.pressure:
                return known.enthalpy() + known.heat_of(warming, pressing)
        self.phases.divide(known, temperature, pressure)
        self.asked_mixture = self.mixture
        return known.enthalpy()

    def at_enthalpy(self, enthalpy: float, pressure: float, guess: float) -> None:
        self.by_volume, self.fixed = False, pressure
        distance = self._foresee(enthalpy)
        if distance > REACH or self.mixture != self.trial_mixture:
            guess = self.found.temperature if distance < FORESIGHT else guess
            self._search(hold(enthalpy, -1e12, 1e12), math.log(guess), math.log(COLDEST), math.log(HOTTEST))

    def at_volume(self, volume: float, temperature: float, guess: float) -> None:
        self.by_volume, self.fixed = True, temperature
        distance = self._foresee(volume)
        if distance > NUDGE or self.mixture != self.trial_mixture:
            guess = self.found.pressure if distance < FORESIGHT else guess
            self._search(volume, -math.log(guess), -math.log(HIGHEST_PRESSURE), -math.log(LOWEST_PRESSURE))

    def _foresee(self, target: float) -> float:
        """If the last trial was one real phase, makes `found` from its slopes. Returns how far that went."""
        known = self.trial
        if known.ideal_cp == 0.0:
            return math.inf
        if self.by_volume:
            warming = self.fixed - known.temperature
            spare = known.gas_volume + known.rest_volume + known.swelling * warming - target
            pressing = spare * known.pressure / (known.gas_softness + known.rest_softness)
            weight = NUDGE / LEAST_LEEWAY
        else:
            pressing = self.fixed - known.pressure
            warming = (target - known.enthalpy() - known.heat_of(0.0, pressing)) / known.cp
            weight = REACH / known.leeway
        distance = max(known.distance(warming, pressing), weight * abs(pressing) / known.pressure)
        if not (distance < FORESIGHT and pressing > -0.5 * known.pressure):
            return math.inf
        self.found.copy_from(known)
        self.found.nudge(warming, pressing)
        return distance

    def _value(self, split: Split) -> float:
        return split.shut_in_volume() if self.by_volume else split.enthalpy()

    def _search(self, target: float, place: float, lowest: float, highest: float) -> None:
        trial = self.trial
        low, high = -math.inf, math.inf
        last_place = last_miss = 0.0
        width = math.inf
        self.boiling = math.nan
        self.trial_mixture = self.mixture
        for attempt in range(i64(300)):
            if self.by_volume:
                self.phases.divide(trial, self.fixed, math.exp(-place))
                miss = math.log(target / trial.shut_in_volume())
                least = slope = max(
                    (trial.gas_softness + trial.rest_softness) / trial.shut_in_volume(), 1e-13
                )
                least += 1e-3  # a liquid's volume cannot tell its pressure to so many digits
            else:
                self.phases.divide(trial, math.exp(place), self.fixed)
                miss = target - trial.enthalpy()
                least = max(trial.cp, 1.0) * trial.temperature
                slope = least + trial.latent_cp * trial.temperature
            if self._foresee(target) <= NUDGE:
                return
            if abs(miss) < CLOSE_ENOUGH * least or (place >= highest if miss > 0.0 else place <= lowest):
                break
            if miss > 0.0:
                low = place
                self.low.copy_from(trial)
            else:
                high = place
                self.high.copy_from(trial)
            if high - low < JUMP_WIDTH:
                under, over = self._value(self.low), self._value(self.high)
                self.found.take(self.high, self.low, (target - under) / (over - under))
                return
            if attempt > 0 and (trial.latent_cp > 0.0 or (attempt > 2 and abs(place - last_place) < 1e-3)):
                secant = (last_miss - miss) / (place - last_place)
                slope = secant if secant > 0.0 else slope
            last_place, last_miss = place, miss
            longest = 4.0 * LONGEST_MOVE if self.by_volume else LONGEST_MOVE
            move = hold(abs(miss) / slope, 0.0 if attempt < 3 else 0.3 * JUMP_WIDTH, longest)
            place = hold(place + (move if miss > 0.0 else -move), lowest, highest)
            stalled = attempt % PATIENCE == 0 and high - low > 0.5 * width and abs(move) > 1e-2 * width
            if high - low < math.inf:
                if stalled or attempt > 60 or not low < place < high:
                    place = self._beside_jump(low, high, 0.5 * (low + high))
            elif place == last_place:
                place += JUMP_WIDTH if miss > 0.0 else -JUMP_WIDTH
            if attempt % PATIENCE == 0:
                width = high - low
        self.found.copy_from(trial)

    def _beside_jump(self, low: float, high: float, otherwise: float) -> float:
        """A place within the bracket just to one side of boiling or melting, if there is one."""
        phases = self.phases
        if math.isnan(self.boiling) and self.high.gas_mass - self.low.gas_mass > BOILING_SHARE:
            if self.by_volume:
                self.boiling = -math.log(max(self.bubble_pressure(self.fixed), 1e-300))
            else:
                self.boiling = math.log(self.bubble_point(self.fixed, math.exp(low), math.exp(high)))
        place = _beside(self.boiling, low, high, otherwise)
        for i in range(phases.top):
            if self.low.ice[i] > 0.0 and self.high.ice[i] == 0.0 and not self.by_volume:
                place = _beside(math.log(phases.melting_point(i)), low, high, place)
        return place

    def bubble_pressure(self, temperature: float) -> float:
        """Pa at which the main liquids boil, whatever gas is with them."""
        phases = self.phases
        own = shared = moles = 0.0
        for i in range(phases.top):
            item = phases.items[i]
            if phases.x[i] > BOILING_SHARE and temperature < item.warmest_liquid:
                if item.cryogen:
                    shared += phases.x[i] * item.moles * item.saturation_pressure(temperature)
                    moles += phases.x[i] * item.moles
                else:
                    own += item.saturation_pressure(temperature)
        return own + shared / moles if moles > 0.0 else own

    def bubble_point(self, pressure: float, low: float, high: float) -> float:
        """K at which they boil, or an end of the range. By secants: ln p is nearly straight in 1/T."""
        temperature = low
        last = last_miss = 0.0
        for attempt in range(i64(60)):
            bubble = self.bubble_pressure(temperature)
            miss = math.log(pressure / bubble) if bubble > 0.0 else -100.0
            if miss > 0.0:
                low = temperature
            else:
                high = temperature
            if abs(miss) < 1e-12 or high - low < 1e-12 * high:
                break
            slope = -10.0 * temperature  # Trouton's rule
            if attempt > 0 and miss != last_miss:
                slope = (last_miss - miss) / (1.0 / temperature - 1.0 / last)
            last, last_miss = temperature, miss
            temperature = 1.0 / max(1.0 / temperature + miss / slope, 1e-6)
            if not low < temperature < high:
                temperature = 0.5 * (low + high)
        return temperature


def _beside(jump: float, low: float, high: float, otherwise: float) -> float:
    below, above = jump - 0.4 * JUMP_WIDTH, jump + 0.4 * JUMP_WIDTH
    return below if low < below < high else above if low < above < high else otherwise
