"""The commands that build a schematic: SS, LOCATE and CONECT."""

from casea_tui.commands.registry import Argument, Arguments, command
from casea_tui.commands.schematic.positions import (
    SchematicView,
    given_point,
    icons_held,
    move_icons,
    pick_point,
)
from casea_tui.commands.session import Session
from casea_tui.model import connections, records
from casea_tui.model.case import Case, Component
from casea_tui.model.errors import CaseError, counted, excerpt, nearest
from casea_tui.model.inputs.gas_units import reading_notes
from casea_tui.model.library.fields import Definition, Field
from casea_tui.model.paths import PORT_FIELDS, resolve
from casea_tui.model.units import conversion
from casea_tui.results.reports.text_table import columns


@command(
    "SS",
    Argument("name", "subsystem", optional=True),
    aliases=["SUBSYS"],
    family="Schematic",
    summary="Goes to a subsystem, making it if it is new.",
    notes="""Each subsystem is one drawing, and CONECT joins components of any two. With no name, SS lists
        them. Typed with a component's name, it offers to go to that component's subsystem.""",
    example="NEWCASE;STATION\nSS;AIR\nLOCATE;CABIN;LAB",
    original=True,
)
def subsystem(session: Session, arguments: Arguments) -> None:
    case = session.require_case()
    if "name" not in arguments:
        rows = [
            [
                "*" if name == session.subsystem else "",
                name,
                counted(len(case.components_in(name)), "component"),
            ]
            for name in case.subsystems
        ]
        session.show(columns(rows) or "The case has no subsystems yet.")
        return
    name = arguments["name"]
    part = case.components.get(name.upper())
    if part is not None and part.name not in case.subsystems and session.typed:
        question = f"{part.name} is a component in {part.subsystem}, not a subsystem."
        if session.choose(question, ["Go there", "Make a subsystem"]) == "Go there":
            name = part.subsystem
    is_new = name.upper() not in case.subsystems
    session.subsystem = case.add_subsystem(name).name
    session.done(f"{'New subsystem' if is_new else 'Subsystem'} {session.subsystem}.")


def _type_to_locate(case: Case, kind: str, name: str) -> Definition:
    try:
        return case.library.get(kind)
    except CaseError as error:
        if name and case.library.find(name) and not nearest(kind, case.library.names()):
            raise CaseError(f"{error} The type comes first: LOCATE;{name};{excerpt(kind)}") from None
        raise


def _unused_name(case: Case, stem: str) -> str:
    return next(
        name for n in range(1, len(case.components) + 2) if (name := f"{stem}{n}") not in case.components
    )


@command(
    "LOCATE",
    Argument("type", "type", prompt="Type of component"),
    Argument("name", optional=True),
    Argument("x", "integer", optional=True),
    Argument("y", "integer", optional=True),
    Argument("field", "assignment", optional=True, repeated=True, formula=True),
    form="LOCATE;type;name[;x;y][;field=value;...]",
    family="Schematic",
    summary="Adds a component to the current subsystem.",
    notes="""x and y count character cells from the top left; without them the component is placed
        automatically. Its record starts with the type's defaults, and any fields given. HELP;types lists
        the types.""",
    example="NEWCASE;LOOP\nLOCATE;PUMP;P1\nLOCATE;HEATER;H1;30;4;setpoint=60 C",
    original=True,
)
def locate(session: Session, arguments: Arguments) -> None:
    case = session.require_case()
    definition = _type_to_locate(case, arguments["type"], arguments.get("name"))
    name = arguments.get("name") or session.ask("Name of the component", _unused_name(case, definition.type))
    name = case.free_name(case.name_in(session.subsystem, name))
    place, corner = session.require_subsystem(), given_point(session, arguments)
    if corner is None and session.typed and not arguments.assignments:
        corner = pick_point(session, f"Place {name}")
        if corner is not None:
            move_icons(case, place, {})  # what the user aimed between stays where it was drawn
    x, y = corner or (None, None)
    component = Component(name, definition, {}, place, x, y)
    case.add_component(component)
    case.put(edited := records.edited(case, component, arguments.assignments))
    for note in reading_notes(case, edited, arguments.assignments):
        session.tell(note)
    session.done(f"Located {definition.type} {name}.")


def _link_field(case: Case, text: str, writes: bool) -> Field | None:
    """The path input that `C1` or `C1.target` stands for at one end of a data link."""
    owner, named = case.split(text.lower())
    if case.is_box(owner) or owner in case.parameters:
        return None
    definition = case.component(owner).definition
    fields = [one for one in definition.links if one.kind == "path" and one.writes == writes]
    return next((one for one in fields if one.name == named or not (named or definition.ports)), None)


def _link_path(session: Session, case: Case, text: str, writes: bool) -> str:
    """The other end of a data link. Where a pick gave only a component or a port, the value is asked for."""
    if session.typed and (component := case.components.get(case.owner_of(text))):
        definition, named = component.definition, case.split(text)[1]
        if not named or definition.find_port(named):
            at_port = bool(named) and not writes
            fields = PORT_FIELDS.values() if at_port else definition.inputs if writes else definition.outputs
            names = [
                one.name for one in fields if one.kind in ("number", "switch") and not one.per_constituent
            ]
            stem = text if at_port else component.name
            text = f"{stem}.{session.choose(f'Which value of {stem}?', names)}"
    return str(resolve(case, text, writes))


def _link(session: Session, case: Case, source: str, target: str) -> bool:
    """Makes a data link, if one end is a controller or a timer."""
    for own, other, writes in ((source, target, True), (target, source, False)):
        if case.owner_of(own) not in ("USER", "CASE") and (field := _link_field(case, own, writes)):
            path = _link_path(session, case, other, writes)
            records.edit(case, case.owner_of(own), [(field.name, path)])
            session.done(f"The {field.name} of {case.owner_of(own)} is {path}.")
            return True
    return False


@command(
    "CONECT",
    Argument("from", "port", optional=True),
    Argument("to", "port", optional=True),
    Argument("length", "value", optional=True),
    Argument("diameter", "value", optional=True),
    aliases=["CN", "CONNECT"],
    form="CONECT;from;to[;length;diameter]",
    family="Schematic",
    summary="Joins two ports with a line, or a controller to what it reads or sets.",
    notes="""A port is `H1.out` or `H1.2`; the name alone will do when only one port fits. A line is 1 ft
        long and 6 in across unless you say. Bare US numbers are feet and hundredths of an inch; bare SI
        numbers are m and mm. `CN;25;600` picks the ports with the crosshairs. Connecting the same ports
        again resizes the line.

        From a path to a controller sets its sensor; from a controller or timer to a path sets its
        target.""",
    example="""NEWCASE;LOOP
        LOCATE;PUMP;P1
        LOCATE;HEATER;H1
        LOCATE;TIMER;T1
        CONECT;P1.out;H1.in;2 m;20 mm
        CN;H1;P1
        CONECT;T1;H1.setpoint""",
    original=True,
)
def connect(session: Session, arguments: Arguments) -> None:
    case = session.require_case()
    words = [word for name in ("from", "to", "length", "diameter") for word in arguments.all(name)]
    ends = [word for word in words[:2] if not conversion.starts_with_number(words[0]) and word[:1].isalpha()]
    sizes: list[str] = []
    for word in words[len(ends) :]:
        if sizes and not conversion.starts_with_number(word):
            sizes[-1] += f" {word}"
        else:
            sizes.append(word)
    if len(sizes) > 2:
        raise CaseError(f"'{sizes[2]}' was not expected here. The form is CONECT;from;to[;length;diameter]")
    view = session.state(SchematicView)
    pointed_at, view.is_dragged = view.is_dragged or len(ends) < 2, False
    for prompt in ("Pick the port to connect from", "Pick the port to connect to")[len(ends) :]:
        ends += session.pick("port", prompt)
    with icons_held(session, pointed_at):
        _join(session, case, ends, sizes)


def _join(session: Session, case: Case, ends: list[str], sizes: list[str]) -> None:
    if connections.is_cabin_to_itself(case, *ends):
        session.tell(f"{case.owner_of(ends[0])} is solved with or without lines, so it needs none to itself.")
        return
    if _link(session, case, *ends):
        return
    source, target = connections.find_end(case, ends[0], "out"), connections.find_end(case, ends[1], "in")
    line = connections.connect(case, source, target, *sizes)
    session.done(f"Connected {line}: {line.size_text(case.units)}.")
