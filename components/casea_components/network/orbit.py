"""ORBIT: the sunlight and infrared that fall on a flat plate, in a circular orbit or on the ground."""

import math
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_components.network.planets import Cap, Direction, Planet, planet_named, view_factor
from casea_tui.engine.component import Component
from casea_tui.engine.step import NEVER, Step, to_seconds, to_ticks
from casea_tui.physics.heat_transfer import STEFAN_BOLTZMANN

# The normal of each facing: up, forward, north. Those of the first three follow the sun.
NORMALS: Final = {
    "sun": (0.0, 0.0, 1.0),
    "antisun": (0.0, 0.0, 1.0),
    "edge": (0.0, 0.0, 1.0),
    "zenith": (1.0, 0.0, 0.0),
    "nadir": (-1.0, 0.0, 0.0),
    "forward": (0.0, 1.0, 0.0),
    "aft": (0.0, -1.0, 0.0),
    "north": (0.0, 0.0, 1.0),
    "south": (0.0, 0.0, -1.0),
    "east": (0.0, 1.0, 0.0),
    "west": (0.0, -1.0, 0.0),
}
FACINGS: Final = list(NORMALS)
_BACKS: Final = {"sun": "antisun", "zenith": "nadir", "forward": "aft", "north": "south", "east": "west"}
OPPOSITES: Final = {"edge": "edge", **_BACKS, **{back: front for front, back in _BACKS.items()}}
SUN: Final = 0
ANTISUN: Final = 1
EDGE: Final = 2
STEPS_IN_A_PERIOD: Final = 72.0  # the mean of a flux is then within 0.1 %, wherever its corners fall
SAMPLES_IN_AN_ARC: Final = 180  # of the lit arc and of the dark one, for an average
SLACK: Final = 1e-5  # of a period: so near to the edge of the shadow counts as on it
SCATTERED_DOWN: Final = 0.6  # of what dust takes from the beam; an estimate


class Face:
    """W/m² that fall on a plate. `sunlight` is the `direct` beam plus what the ground and the sky send on."""

    def __init__(self, up: float, forward: float, north: float) -> None:
        self.normal = Direction(up, forward, north)
        self.time = math.nan  # for which they were worked out
        self.cosine = math.nan  # of the sun's angle to its normal, unless they are averages
        self.direct = 0.0
        self.sunlight = 0.0
        self.infrared = 0.0

    def absorbed(self, absorptivity: float, emissivity: float) -> float:
        return absorptivity * self.sunlight + emissivity * self.infrared


class Orbit(Component):
    """A place on the ground is an orbit of no height, whose period is the day."""

    body: str
    place: str
    altitude: float
    beta: float
    latitude: float
    solar_flux: float
    albedo: float
    planet_flux: float
    night_flux: float
    optical_depth: float
    sky_temperature: float
    averaged: bool
    period: float
    eclipse_fraction: float
    sunlit: float
    sun_elevation: float
    sunlight: float
    ground_temperature: float

    planet: Planet
    cap: Cap
    faces: vec[Face]
    sun: Direction
    size: float  # R / (R + h)
    is_lit: bool = True
    # The inputs, with the planet's own figures for those that are not set:
    beam: float
    reflected: float
    night: float
    noon_excess: float
    haze: float
    sky: float

    def build(self) -> None:
        self.planet = planet = planet_named(self.body, self.place == "surface")
        self.size, self.period = 1.0, planet.day
        if self.place == "orbit":
            radius = planet.radius + self.altitude
            self.size = planet.radius / radius
            self.period = 2.0 * math.pi * math.sqrt(radius * radius * radius / planet.mu)
        self.cap = Cap(self.size)
        self.sun = Direction()
        self.faces = vec[Face]([Face(up, forward, north) for up, forward, north in NORMALS.values()])

    def configure(self) -> None:
        planet, on_ground = self.planet, self.place == "surface"
        self.beam = _given(self.solar_flux, planet.solar_flux)
        self.reflected = _given(self.albedo, planet.albedo)
        self.night = _given(self.planet_flux, _given(self.night_flux, planet.night_flux))
        self.noon_excess = 0.0
        if math.isnan(self.planet_flux):
            self.noon_excess = max(planet.reradiated * (1.0 - self.reflected) * self.beam - self.night, 0.0)
        self.haze = _given(self.optical_depth, planet.optical_depth) if on_ground else 0.0
        sky = _given(self.sky_temperature, planet.sky_temperature) if on_ground else 0.0
        self.sky = STEFAN_BOLTZMANN * sky * sky * sky * sky
        self.eclipse_fraction = self._dark_share()
        self.longest_step = math.inf if self.averaged else self.period / STEPS_IN_A_PERIOD
        self._schedule(self.step.now)

    def initialise(self) -> None:
        self.is_lit = self._is_lit_at(self.step.now)
        self._schedule(self.step.now)

    def _tilt(self) -> float:
        return self.latitude if self.place == "surface" else 0.0

    def _dark_share(self) -> float:
        """The shadow is a cylinder: it is dark where the sine of the sun's height is below −√(1 − size²)."""
        depth = math.sqrt(1.0 - self.size * self.size) + math.sin(self._tilt()) * math.sin(self.beta)
        swing = max(math.cos(self._tilt()) * math.cos(self.beta), 1e-12)
        share = math.acos(max(min(depth / swing, 1.0), -1.0)) / math.pi
        return 0.0 if share < 4.0 * SLACK else 1.0 if share > 1.0 - 4.0 * SLACK else share

    def _phase(self, now: int) -> float:
        return to_seconds(now) / self.period % 1.0

    def _is_lit_at(self, now: int) -> bool:
        share = self.eclipse_fraction
        return share < 1.0 and not abs(self._phase(now) + SLACK - 0.5) < 0.5 * share

    def _schedule(self, now: int) -> None:
        """The light switches only in `on_due`, so an input that is ramped within a step cannot do it."""
        for face in self.faces:
            face.time = math.nan
        share, phase = self.eclipse_fraction, self._phase(now)
        if self.averaged or not 0.0 < share < 1.0:
            self.due = NEVER if self.averaged or self.is_lit == (share == 0.0) else now
            return
        left = (0.5 + (-0.5 if self.is_lit else 0.5) * share - phase) % 1.0
        is_overdue = left > (1.0 - share if self.is_lit else share) + 2.0 * SLACK
        self.due = now if is_overdue else min(now + to_ticks(left * self.period), NEVER)

    def on_due(self, now: int) -> None:
        was_lit, self.is_lit = self.is_lit, self._is_lit_at(now)
        self._schedule(now)
        if self.is_lit != was_lit:
            if self.place == "surface":
                text = f"The sun {'rises' if self.is_lit else 'sets'} on {self.name}."
            else:
                text = f"{self.name} {'leaves' if self.is_lit else 'enters'} eclipse."
            self.step.log.event(self.name, "eclipse", text, to_seconds(now))

    def face(self, facing: i64) -> Face:
        """At the time being solved, for a place in FACINGS. All that face one way share the work."""
        face = self.faces[facing]
        if self.averaged:
            if math.isnan(face.time):
                self._average(face, facing)
                face.time = 0.0
        elif face.time != self.step.time:
            face.time = self.step.time
            self._shine(face, facing, face.time / self.period, self.is_lit)
        return face

    def _average(self, face: Face, facing: i64) -> None:
        direct = sunlight = infrared = 0.0
        for is_lit in (True, False):
            arc = 1.0 - self.eclipse_fraction if is_lit else self.eclipse_fraction
            for k in range(SAMPLES_IN_AN_ARC):
                phase = (0.0 if is_lit else 0.5) + arc * ((k + 0.5) / SAMPLES_IN_AN_ARC - 0.5)
                self._shine(face, facing, phase, is_lit)
                direct += face.direct * arc / SAMPLES_IN_AN_ARC
                sunlight += face.sunlight * arc / SAMPLES_IN_AN_ARC
                infrared += face.infrared * arc / SAMPLES_IN_AN_ARC
        face.direct, face.sunlight, face.infrared, face.cosine = direct, sunlight, infrared, math.nan

    def _find_sun(self, phase: float) -> Direction:
        hour, tilt = 2.0 * math.pi * phase, self._tilt()
        in_plane, polar = math.cos(self.beta), math.sin(self.beta)
        outward = in_plane * math.cos(hour)
        up = math.cos(tilt) * outward + math.sin(tilt) * polar
        self.sun.point(up, -in_plane * math.sin(hour), math.cos(tilt) * polar - math.sin(tilt) * outward)
        return self.sun

    def _shine(self, face: Face, facing: i64, phase: float, is_lit: bool) -> None:
        sun, normal = self._find_sun(phase), face.normal
        if facing == SUN:
            normal.point(sun.up, sun.forward, sun.north)
        elif facing == ANTISUN:
            normal.point(-sun.up, -sun.forward, -sun.north)
        elif facing == EDGE:  # upright, so it sees the same of the ground on either side
            level = math.sqrt(sun.forward * sun.forward + sun.north * sun.north)
            if level > 1e-9:
                normal.point(0.0, -sun.north / level, sun.forward / level)
            else:
                normal.point(0.0, 0.0, 1.0)
        ground = view_factor(-normal.up, self.size)
        sunniness = max(sun.up, 0.0)
        if self.size < 1.0 and ground > 0.0:
            sunniness = self.cap.sunniness(normal, sun)
        clear = math.exp(-self.haze / max(sun.up, 1e-3)) if self.haze > 0.0 else 1.0
        diffuse = SCATTERED_DOWN * (1.0 - clear)
        face.cosine = normal.dot(sun)
        face.direct = self.beam * clear * max(face.cosine, 0.0) if is_lit else 0.0
        sent_on = ground * self.reflected * (clear + diffuse) + (1.0 - ground) * diffuse
        face.sunlight = face.direct + self.beam * sunniness * sent_on
        face.infrared = ground * (self.night + self.noon_excess * sunniness) + (1.0 - ground) * self.sky

    def report(self) -> None:
        self.sunlight = self.face(SUN).direct
        self.sunlit = 1.0 - self.eclipse_fraction if self.averaged else 1.0 if self.is_lit else 0.0
        up = self._find_sun(self.step.time / self.period).up
        self.sun_elevation = math.asin(max(min(up, 1.0), -1.0))
        emitted = self.night + self.noon_excess * max(up, 0.0)
        self.ground_temperature = math.sqrt(math.sqrt(emitted / STEFAN_BOLTZMANN))

    def review(self, step: Step) -> None:
        if step.instant and self.place == "orbit" and self.latitude != 0.0:
            self.warn("latitude", "its latitude is not used in orbit. Set place=surface, or use beta.")


def _given(value: float, usual: float) -> float:
    return usual if math.isnan(value) else value


def orbit_of(owner: Component, environment: Component | None) -> Orbit | None:
    """Call it in `build`, with the component's `environment` field."""
    if environment is None:
        return None
    if not isinstance(environment, Orbit):
        raise owner.fault(f"its environment must be an ORBIT, and {environment.name} is not.")
    return environment
