"""Which attributes are no part of a saved state. Every other attribute is, so a new one needs nothing here.

An attribute belongs in `worked_out` if solving the instant again gives it back, or if it only tells the
solver how the last step went.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from librt.vecs import vec
from mypy_extensions import i64

from casea_components.cabin.crew import Crew
from casea_components.network.orbit import Orbit
from casea_components.power.bus import Bus
from casea_components.sorbents.cells import Cell, Course
from casea_components.sorbents.column import Column
from casea_components.trace.charcoal import Charcoal
from casea_components.trace.fronts import Front
from casea_components.trace.oxidiser import Oxidiser
from casea_components.user.blackbox import BlackBox
from casea_tui.engine.booster import Booster, Lift
from casea_tui.engine.component import Component, Escape, Room
from casea_tui.engine.conduction.backward import NodeMass
from casea_tui.engine.conduction.sites import Conductor, ImplicitMass, Site, TiedSite
from casea_tui.engine.hardware import Body, Hardware
from casea_tui.engine.hydraulics.paths import Node, Path
from casea_tui.engine.iteration.unknowns import Unknown
from casea_tui.engine.lines.contents import LineContents
from casea_tui.engine.lines.slugs import Slugs
from casea_tui.engine.lines.transit import Transit
from casea_tui.engine.ports import Chamber, Intake, Link, Outlet, Port, Terminal
from casea_tui.engine.signals.expression import Operation
from casea_tui.engine.signals.loads import Group
from casea_tui.engine.signals.probes import Benchmark, Probe, Setter
from casea_tui.engine.simulation import Simulation
from casea_tui.engine.states import Guard, Level, ThermalMass
from casea_tui.engine.step import Step
from casea_tui.engine.trace.balance import Balance
from casea_tui.engine.trace.levels import Air
from casea_tui.engine.trace.places import Books, Treatment
from casea_tui.engine.trace.stores import Plug
from casea_tui.engine.vessels.liquid import LiquidVolume
from casea_tui.engine.volumes import Volume
from casea_tui.physics.compounds import Compound, Compounds
from casea_tui.physics.constituents import Constituent, Constituents, load_constituents
from casea_tui.physics.stream import RealFluid, Stream
from casea_tui.physics.table import Table
from casea_tui.physics.wall import Film, Wall

# What a component may refer to, but holds none of its state in.
MACHINERY = (
    Component, Simulation, Step, Constituents, Constituent, Table, RealFluid, Room, Escape, Probe,
    Port, Link, Chamber, Terminal, Intake, Film, Wall, Booster, Lift, Group,
    Balance, Air, Compound, Compounds, Benchmark,
)  # fmt: skip

# The engine's own lists, which name a state only if its owner has no name for it.
REGISTERS = ("volumes", "states", "guards", "unknowns")

# Where a name in older saved states has gone, by type: "" if it is no longer state. It may be a stem.
RENAMED: dict[str, dict[str, str]] = {}


@dataclass(frozen=True)
class Form:
    """Of a class and its subclasses."""

    worked_out: frozenset[str] = frozenset()
    only: tuple[str, ...] = ()  # if given, all else is worked out
    amount: str = ""  # what the march integrates: saved even while it has its first value
    restart: Callable[[Any], None] | None = None  # once it is restored: begins its history afresh


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


def attribute_names(thing: object) -> list[str]:
    """Compiled or not."""
    compiled = getattr(type(thing), "__mypyc_attrs__", ())
    return [name for name in (*compiled, *getattr(thing, "__dict__", ())) if name != "__dict__"]


def _restart_unknown(unknown: Unknown) -> None:
    unknown.last = unknown.target = unknown.value
    unknown.change = 0.0


def _restart_site(site: Site) -> None:
    if isinstance(site, TiedSite):
        site.last_offset, site.last_conductance = site.offset, site.conductance


def _restart_volume(volume: Volume) -> None:
    held = volume.held
    volume.mass = volume.end_mass = volume.middle_mass = held.total()
    volume.last_middle.copy_from(held)
    volume.state_is_stale = volume.grew = True
    volume.present = vec[i64](sorted({*volume.present, *(i for i in range(held.top) if held.mass[i] != 0.0)}))
    for i in volume.present:
        volume.fractions[i].value = volume.bulk.x[i]
        _restart_unknown(volume.fractions[i])


def _restart_setter(setter: Setter) -> None:
    setter.last = float("nan")


def _check_books(books: Books) -> None:
    if {len(books.initial), len(books.released), len(books.removed)} != {books.count}:
        raise ValueError("it has other trace compounds")


def _of_every_path() -> frozenset[str]:
    plain = Path("", Node(""), Node(""), Stream(load_constituents()))
    return frozenset(attribute_names(plain)) - {"flow", "closed"}


FORMS: dict[type, Form] = {
    Component: Form(
        _names(
            "swept_chambers swept_outlets chambers outlets ports paths masses escape health stuck reported "
            "supplied_if_any lost_if_any heat_in electric_power shaft_power room_heat spilled"
        )
    ),
    Level: Form(
        _names("middle end rate last_middle last_rate settles"),
        amount="value",
        restart=lambda level: level.reset(level.value),
    ),
    ThermalMass: Form(
        _names("mean end source conductance ramp reach last_source last_conductance last_ramp"),
        amount="temperature",
        restart=lambda mass: mass.reset(mass.capacity, mass.temperature),
    ),
    Hardware: Form(_names("_stream_lining")),
    Body: Form(_names("wall")),
    ImplicitMass: Form(_names("rate last_mean last_rate end_rate")),
    NodeMass: Form(_names("formula second_mean third_mean fourth_mean")),
    # Only where the next solution starts from.
    Site: Form(only=("temperature", "offset", "conductance"), restart=_restart_site),
    Conductor: Form(_names("coupling")),
    Volume: Form(
        _names(
            "mass end_mass middle_mass flux last_flux traded middle last_middle outflow state state_is_stale "
            "instant leaving span specific_heat reduced warming last_warming reference fractions peaks "
            "swaps present grew guard rewound"
        ),
        amount="held",
        restart=_restart_volume,
    ),
    LiquidVolume: Form(_names("ending end_room until_switch")),
    LineContents: Form(_names("entries mean heat_loss lifting end_mass outlet_bend scratch tally")),
    Slugs: Form(_names("spares"), amount="masses"),
    Transit: Form(only=("wall_capacity",)),
    Guard: Form(
        _names("tolerance margin last_margin start_margin slope refuted tried_at tried_dt tried_end")
    ),
    Unknown: Form(only=("value",), restart=_restart_unknown),
    Node: Form(only=("pressure", "can_give", "can_take"), restart=Node.make_stale),
    Path: Form(_of_every_path()),
    Outlet: Form(only=("stream",)),  # with no flow, it stays as it last was
    Setter: Form(only=("withheld",), restart=_restart_setter),
    Operation: Form(_names("margin size")),
    Course: Form(only=("start",), amount="start", restart=lambda course: course.commit(course.start)),
    Cell: Form(_names("slope heating mean kelvin reach inertia gain")),
    Column: Form(only=("cells", "span")),
    Crew: Form(_names("rates breath urine solids gain")),
    Orbit: Form(_names("planet cap faces sun")),
    Bus: Form(_names("shared_in")),
    Air: Form(_names("last_shares last_time")),
    Treatment: Form(only=("amounts", "books", "plugs")),
    Books: Form(restart=_check_books),
    Plug: Form(only=("slugs", "peaks")),
    Front: Form(only=("amounts",)),
    Charcoal: Form(_names("pores fronts leaving")),
    Oxidiser: Form(_names("fuels mix")),
    BlackBox: Form(_names("sides ways lone arrived logic")),
}


@cache
def form_of(kind: type) -> Form:
    forms = [FORMS[base] for base in kind.__mro__ if base in FORMS]
    return Form(
        frozenset().union(*(form.worked_out for form in forms)),
        next((form.only for form in forms if form.only), ()),
        next((form.amount for form in forms if form.amount), ""),
        next((form.restart for form in forms if form.restart), None),
    )


def present_name(kind: str, name: str) -> str:
    for old, new in RENAMED.get(kind, {}).items():
        if name == old or name.startswith(f"{old}."):
            return new and new + name.removeprefix(old)
    return name
