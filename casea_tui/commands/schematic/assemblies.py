"""INSERT, PORT and ASSEMBLE: sub-models that are placed as one box."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from casea_tui.commands.registry import Argument, Arguments, command
from casea_tui.commands.schematic.positions import X, Y, given_point
from casea_tui.commands.session import Session
from casea_tui.model import connections, records
from casea_tui.model.assemblies import ports
from casea_tui.model.case import Case
from casea_tui.model.errors import CaseError, counted, unknown
from casea_tui.model.files import case_file, text_files
from casea_tui.model.parts import PARAMETERS, Subsystem, valid_name
from casea_tui.results.reports.text_table import columns

if TYPE_CHECKING:
    from casea_tui.model.assemblies.files import Assembly

BLANK = "NEW"
_LOOP = """NEWCASE;PART
SS;WARMER
PARAM;warm=60 C
LOCATE;PUMP;P1
LOCATE;HEATER;H1;setpoint={warm}
CONECT;P1.out;H1.in
"""


def assembly_files(session: Session) -> dict[str, Path]:
    from casea_tui.model.assemblies import files

    return files.known([*session.input_folders(), *([session.case.folder] if session.case else [])])


def _read(session: Session, name: str) -> "Assembly":
    from casea_tui.model.assemblies import files

    known = assembly_files(session)
    file = known.get(name.upper()) or session.input_path(name, case_file.SUFFIX)
    if not file.is_file():
        raise unknown("assembly", name, known)
    return files.read(file, session.library)


def _catalogue(session: Session) -> str:
    rows = []
    for name in assembly_files(session):
        try:
            rows.append([name, _read(session, name).title])
        except CaseError as error:
            rows.append([name, str(error)])
    return f"{columns(rows)}\nINSERT;assembly describes one, and INSERT;assembly;name places it."


def _port_rows(case: Case, sheet: Subsystem) -> list[list[str]]:
    described = [(one, ports.as_port(case, one)) for one in sheet.ports]
    return [[port.name, port.direction, str(one.end), port.description] for one, port in described]


def describe(assembly: "Assembly") -> str:
    case, own = assembly.case, assembly.case.parameters.get(PARAMETERS)
    parameters = [
        [field.name, own.given[field.name], field.description]
        for field in (own.definition.inputs if own else ())
        if own
    ]
    tables = {
        "Ports": _port_rows(case, assembly.sheet),
        "Parameters": parameters,
        "Needs": [[f"{name.lower()}=", meaning] for name, meaning in assembly.needs.items()],
    }
    sections = [f"{case.name}: {assembly.title or 'an assembly'}", assembly.help]
    sections += [f"{title}\n{columns(rows, indent='  ')}" for title, rows in tables.items() if rows]
    return "\n\n".join(filter(None, sections))


@command(
    "INSERT",
    Argument("assembly", "assembly", optional=True),
    Argument("name", optional=True),
    X,
    Y,
    Argument("parameter", "assignment", optional=True, repeated=True, formula=True),
    form="INSERT;assembly;name[;x;y][;parameter=value;...][;cabin=name]\nINSERT[;assembly]\nINSERT;NEW;name",
    family="Schematic",
    summary="Places an assembly, such as a four-bed sieve, as one box with ports.",
    notes="""Alone it lists the assemblies, and with no name it describes one. An assembly is a bundled one, a
        file in the folder `assemblies`, or any file by its path; NEW is an empty box to build one in.

        Connect the box by its ports, as in `CONECT;LAB.air;UNIT2.air_in`. `ED;UNIT2` changes its parameters,
        and `SS;UNIT2`, or Enter on the box, goes inside. What it holds is named `UNIT2.SIEVE-A`, wherever a
        component or a path can be. It stands in the cabin of its subsystem unless `cabin=` gives another.
        `HELP;assemblies` has more.""",
    example="""NEWCASE;HAB
        INSERT
        INSERT;SIEVE4;UNIT1
        INSERT;SIEVE4;UNIT2;half_cycle=80 min
        GET;UNIT2.T-BED-A.period;min""",
)
def insert(session: Session, arguments: Arguments) -> None:
    from casea_tui.model.assemblies import inserting

    if "name" not in arguments:
        if arguments.assignments or arguments.get("assembly").upper() == BLANK:
            raise session.missing("a name for it")
        asked = arguments.get("assembly")
        session.show(describe(_read(session, asked)) if asked else _catalogue(session))
        return
    case, sheet = session.require_case(), session.require_subsystem()
    name = case.free_box_name(case.name_in(sheet, arguments["name"]))
    x, y = given_point(session, arguments) or (None, None)
    box = Subsystem(name, parent=sheet, x=x, y=y)
    if arguments["assembly"].upper() == BLANK:
        for key in arguments.options.keys() - {"assembly"}:
            raise CaseError(f"A new assembly has no parameters yet; PARAM;{name}.{key}=value declares one.")
        kind = arguments.options.get("assembly")
        inserting.blank(case, replace(box, assembly=valid_name(kind) if kind else ""))
    else:
        for warning in inserting.insert(
            case, _read(session, arguments["assembly"]), box, arguments.assignments
        ):
            session.warn(warning)
    placed, own = case.subsystems[name], case.parameters[name]
    values = ", ".join(
        f"{key} = {records.shown_value(case, own, key)}" for key in own.definition.input_fields
    )
    names = ", ".join(port.name for port in placed.ports)
    session.done(f"Inserted {name}." + f" Ports: {names}." * bool(names) + f" {values}." * bool(values))


@command(
    "PORT",
    Argument("name", optional=True),
    Argument("port", "port", optional=True),
    Argument("meaning", "text", optional=True),
    form="PORT[;name;component.port[;meaning]]\nPORT;name;NONE",
    family="Schematic",
    summary="Names a port of the current subsystem or assembly; alone, lists them.",
    notes="""It is the port of one of its components, by which the box will be connected. At a NODE or a tank,
        end the name in `_in` or `_out` to say which way it flows. NONE takes a port away.""",
    example=_LOOP + "PORT;water_in;P1.in\nPORT;water_out;H1.out;Warmed water\nPORT",
)
def port(session: Session, arguments: Arguments) -> None:
    case = session.require_case()
    sheet = case.subsystem(session.require_subsystem())
    if "name" not in arguments:
        session.show(columns(_port_rows(case, sheet)) or f"{sheet.name} has no ports.")
        return
    text = arguments.get("port") or session.pick("port", "Pick the port that it stands for")[0]
    if text.upper() == "NONE" and "NONE" not in case.components:
        gone = ports.named(sheet, arguments["name"])
        case.subsystems[sheet.name] = replace(sheet, ports=tuple(one for one in sheet.ports if one != gone))
        session.done(f"{sheet.name} no longer has the port {gone.name}.")
        return
    end = connections.find_end(case, text)
    ports.declare(case, sheet.name, arguments["name"], end, arguments.get("meaning"))
    session.done(f"The port {arguments['name'].lower()} of {sheet.name} is {end}.")


@command(
    "ASSEMBLE",
    Argument("subsystem", "subsystem", prompt="Subsystem to make an assembly of"),
    Argument("assembly", "file", optional=True),
    Argument("title", "assignment", optional=True, choices=("title",)),
    form="ASSEMBLE;subsystem[;assembly][;title=text]",
    family="Schematic",
    summary="Writes a subsystem to a file, as an assembly that INSERT can place.",
    notes="""The file is `assemblies/NAME.toml`, named after the subsystem unless you give a name or a path.
        Its ports are those that PORT named, and every other that has a line to the outside or lacks its
        line. Its parameters are those that its formulas use. A component outside that its controllers name
        becomes something that it needs, which INSERT is then given. The case itself is not changed.

        An inserted assembly is a subsystem too: change it, and write it under a name of your own.""",
    example=_LOOP + "ASSEMBLE;WARMER\nNEWCASE;WHOLE\nINSERT;WARMER;W1;warm=40 C\nGET;W1.H1.setpoint;C",
)
def assemble(session: Session, arguments: Arguments) -> None:
    from casea_tui.model.assemblies import files, making
    from casea_tui.model.files.named_files import move_case

    case = session.require_case()
    sheet = case.subsystem(arguments["subsystem"])
    given = Path(arguments.get("assembly") or sheet.name.rpartition(".")[2])
    if (name := valid_name(given.name.removesuffix(case_file.SUFFIX))) == BLANK:
        raise CaseError(f"{BLANK} stands for an empty assembly; choose another name.")
    folder = session.path(str(given.parent) if len(given.parts) > 1 else files.FOLDER)
    same = (one for one in folder.glob(f"*{case_file.SUFFIX}") if one.stem.upper() == name)
    file = next(same, folder / f"{name}{case_file.SUFFIX}")
    if file.exists() and "[assembly]" not in text_files.read_text(file):
        raise CaseError(f"{file} is not an assembly, and is not replaced; choose another name.")
    if file.exists() and session.typed and session.flags["PROTECT"]:
        session.choose(f"{file.name} exists. Esc keeps it.", ["Replace it"])
    made = making.assemble(case, sheet.name, arguments.options.get("title", ""))
    made.case.settings["name"] = name
    move_case(made.case, folder)
    folder.mkdir(exist_ok=True)
    text_files.write_text(file, files.to_text(made))
    if case.ops_file:
        session.warn(f"The OPS logic in {case.ops_file} is no part of the assembly.")
    shown = file.relative_to(session.folder) if file.is_relative_to(session.folder) else file
    session.tell(f"Wrote {shown}, with {counted(len(made.case.components), 'component')}.")
    session.done(describe(made))
