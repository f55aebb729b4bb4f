"""ORBIT's bodies and the sun over a place on the ground, against almanac figures and spherical astronomy."""

import math

import numpy as np
import pytest
from pytest import approx

from casea_components.network.orbit import FACINGS, OPPOSITES
from casea_components.network.planets import Cap, Direction, planet_named, view_factor
from support.invariants import assert_warns_between
from support.models import Model
from support.trials import live, read

SIGMA = 5.670374419e-8
AXES = {"zenith": (1, 0, 0), "east": (0, 1, 0), "north": (0, 0, 1)}
AXES |= {OPPOSITES[name]: tuple(-x for x in axis) for name, axis in AXES.items()}
AXES |= {"forward": AXES["east"], "aft": AXES["west"]}


@pytest.mark.parametrize(
    ("body", "km", "gravity", "hours"),
    [("earth", 6378.1, 9.80, 24), ("moon", 1737.4, 1.62, 708.7), ("mars", 3396.2, 3.71, 24.66)],
)
def test_each_bodys_size_gravity_and_solar_day(body, km, gravity, hours):
    planet = planet_named(body, False)
    found = planet.radius / 1e3, planet.mu / planet.radius**2, planet.day / 3600
    assert found == approx((km, gravity, hours), rel=3e-3)


@pytest.mark.parametrize(
    ("body", "solar", "albedo", "night", "noon", "depth", "sky"),
    [
        ("earth", 1361, 0.3, 390, 390, 0.35, 270),
        ("moon", 1361, 0.11, 5, 1211.3, 0, 0),
        ("mars", 589, 0.29, 30, 390.2, 0.5, 170),
    ],
)
@pytest.mark.parametrize("hour_angle", [-50, 25, 150])
def test_every_facing_on_the_ground(tmp_path, body, solar, albedo, night, noon, depth, sky, hour_angle):
    """The sun's place is from the spherical triangle, and the light from the laws in the help."""
    model = Model(tmp_path).add("ORBIT", "X", body=body, place="surface", latitude="35 deg", beta="12 deg")
    day = planet_named(body, True).day
    start = day * (hour_angle % 360) / 360 - 1
    model.solve(f"{start + 1} s", start=f"{start} s")
    latitude, declination, hour = np.radians([35, 12, hour_angle])
    up = math.sin(latitude) * math.sin(declination) + math.cos(latitude) * math.cos(declination) * math.cos(
        hour
    )
    north = (math.sin(declination) - up * math.sin(latitude)) / math.cos(latitude)
    sun, height = np.array([up, -math.cos(declination) * math.sin(hour), north]), max(up, 0)
    beam = solar * math.exp(-depth / up) if up > 0 else 0
    diffuse, ground = 0.6 * (solar - beam) * height, night + (noon - night) * height
    for facing, normal in (AXES | {"sun": sun, "antisun": -sun, "edge": (0, 0, 0)}).items():
        face, of_sky = live(model).face(FACINGS.index(facing)), (1 + normal[0]) / 2
        direct = beam * max(sun @ normal, 0)
        scattered = of_sky * diffuse + (1 - of_sky) * albedo * (beam * height + diffuse)
        infrared = of_sky * SIGMA * sky**4 + (1 - of_sky) * ground
        found = face.direct, face.sunlight, face.infrared
        assert found == approx((direct, direct + scattered, infrared), rel=2e-4, abs=1e-6), facing
    found = read(model, sun_elevation="rad", sunlit="", ground_temperature="K", eclipse_fraction="")
    sunset = math.acos(-math.tan(latitude) * math.tan(declination))
    assert found == approx(
        [math.asin(up), float(up > 0), (ground / SIGMA) ** 0.25, 1 - sunset / math.pi], rel=2e-4
    )


def test_with_the_sun_overhead_an_edge_stands_upright(tmp_path):
    model = Model(tmp_path).add("ORBIT", "X", body="moon", place="surface")
    day = f"{planet_named('moon', True).day} s"
    model.solve(day, day, start="708 h")
    face = live(model).face(FACINGS.index("edge"))
    assert (face.direct, face.sunlight) == approx((0, 0.11 * 1361 / 2))
    assert (face.normal.dot(face.normal), model.get("X.sun_elevation", "deg")) == approx((1, 90))


def test_the_means_of_an_orbit_are_those_of_its_moments(tmp_path):
    model = Model(tmp_path).add("ORBIT", "X", altitude="6378.137 km", averaged="on", albedo=0.4).solve("1 s")
    sun, nadir, aft = (live(model).face(FACINGS.index(facing)) for facing in ("sun", "nadir", "aft"))
    assert read(model, eclipse_fraction="", sunlit="", sunlight="W/m2") == approx(
        [1 / 6, 5 / 6, 1361 * 5 / 6]
    )
    assert (nadir.infrared, nadir.direct) == approx((237 / 4, 1361 * 0.5 / math.pi), rel=1e-3)
    assert aft.direct == approx(1361 * (1 + math.cos(math.pi / 6)) / math.tau, rel=1e-3)
    # Whatever ground it sees, the sine of the sun's height there is 1/π in the mean, near the orbit's plane.
    assert nadir.sunlight - nadir.direct == approx(0.4 * 1361 / 4 / math.pi, rel=0.1)
    assert sun.absorbed(0.3, 0.7) == approx(0.3 * sun.sunlight + 0.7 * sun.infrared)
    assert (live(model).longest_step, list(model.session.events())) == (math.inf, [])


def test_an_orbit_has_no_dust_and_takes_at_least_72_steps(tmp_path):
    model = Model(tmp_path).add("ORBIT", "X", body="mars", planet_flux="200 W/m2", solar_flux="600 W/m2")
    found = read(model.solve("1 s"), sunlight="W/m2", ground_temperature="K")
    assert found == approx([600, (200 / SIGMA) ** 0.25])
    assert live(model).face(FACINGS.index("zenith")).infrared == 0
    assert live(model).longest_step == approx(model.get("X.period", "s") / 72)
    assert_warns_between(model, "latitude is not used", "X", "latitude", "0 deg", "1 deg")


@pytest.mark.parametrize(("orbits", "is_lit"), [(0.41, 1), (0.42, 0), (0.58, 0), (0.59, 1), (2.55, 0)])
def test_a_run_may_start_on_either_side_of_the_shadows_edge(tmp_path, orbits, is_lit):
    period = math.tau * math.sqrt((2 * 6378.137) ** 3 / 398600.4418)
    model = Model(tmp_path).add("ORBIT", "X", altitude="6378.137 km")
    model.solve(f"{orbits * period + 1} s", start=f"{orbits * period} s")
    assert model.get("X.sunlit", "") == is_lit
    edges = [n + side / 12 for n in (0.5, 1.5, 2.5) for side in (-1, 1)]
    assert live(model).due / 1e9 == approx(period * min(edge for edge in edges if edge > orbits))


@pytest.mark.parametrize(("first", "then", "is_lit"), [(0, 40, 1), (40, 0, 0), (0, 28, 1), (28, 0, 0)])
def test_a_jump_of_beta_moves_the_shadow_at_once(tmp_path, first, then, is_lit):
    period = math.tau * math.sqrt((2 * 6378.137) ** 3 / 398600.4418)
    model = Model(tmp_path).add("ORBIT", "X", altitude="6378.137 km", beta=f"{first} deg")
    jump = f"0 s:{first} deg, {0.44 * period + 1} s:{then} deg"
    model.add("TIMER", "T", target="X.beta", profile=jump)
    assert model.solve(f"{0.44 * period + 2} s", start=f"{0.44 * period} s").get("X.sunlit", "") == is_lit


@pytest.mark.parametrize("size", [0.2, 0.94, 1.0])
def test_the_view_factors_of_a_plates_two_sides_differ_by_the_cosine_law(size):
    for down in (0.0, 0.1, 0.5, 0.93, 1.0):
        assert view_factor(down, size) - view_factor(-down, size) == approx(down * size**2)
    across = math.asin(size)
    assert view_factor(0.0, size) == approx((across - math.sin(across) * math.cos(across)) / math.pi)


def test_a_far_planet_shines_as_lamberts_sphere():
    cap, down = Cap(1e-3), Direction(-1.0)
    for phase in (0.0, 1.0, 2.0):
        lit = 2 / 3 * (math.sin(phase) + (math.pi - phase) * math.cos(phase)) / math.pi
        sun = Direction(math.cos(phase), 0.6 * math.sin(phase), 0.8 * math.sin(phase))
        assert cap.sunniness(down, sun) == approx(lit, abs=3e-3)
    assert cap.sunniness(Direction(1.0), Direction(1.0)) == 0
