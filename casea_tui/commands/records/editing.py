"""The Records family: editing and listing the records of components and of the case."""

from fnmatch import fnmatchcase

from casea_tui.commands.registry import Argument, Arguments, command
from casea_tui.commands.session import Session
from casea_tui.model import check, records
from casea_tui.model.case import Case, Record
from casea_tui.model.errors import CaseError, counted, excerpt, unknown
from casea_tui.model.files import text_files
from casea_tui.model.inputs.gas_units import reading_notes
from casea_tui.model.library.definitions import CASE_RECORDS
from casea_tui.model.parts import PARAMETERS
from casea_tui.results.reports.listing import record_listing
from casea_tui.results.reports.text_table import columns


def matching(case: Case, name: str) -> list[Record]:
    """What a word means: a record, else a type's components, else a subsystem's, else a pattern's."""
    key = name.upper()
    if key in case.components or key in (*CASE_RECORDS, *case.parameters):
        return [case.record(key)]
    if key == PARAMETERS and key not in case.subsystems:
        return [case.record(key)]  # which says how to declare one
    parts = list(case.components.values())
    if any(mark in key for mark in "*?"):
        found: list[Record] = [part for part in parts if fnmatchcase(part.name, key)]
    elif definition := case.library.find(key):
        found = [part for part in parts if part.type == definition.type]
    elif key not in case.subsystems:
        raise unknown("component", name, [*case.components, *CASE_RECORDS, *{part.type for part in parts}])
    else:
        found = []
    sheets = case.sheets_under(key)
    if not (found := found or [part for part in parts if part.subsystem in sheets]):
        raise CaseError(f"No component matches {key}.")
    return found


def _of_type(case: Case, kind: str, name: str) -> Record:
    """The original's `ED;PUMP;P1`. The case's own records go by the name of the case."""
    definition = case.library.find(kind)
    if definition and definition.type in CASE_RECORDS and name.upper() == case.name:
        return case.record(definition.type)
    is_record = kind.upper() in case.components or kind.upper() in CASE_RECORDS
    if is_record and not (definition and name.upper() in case.components):
        raise CaseError(f"'{excerpt(name)}' was not expected here. The form is ED;{kind.upper()};field=value")
    wanted, part = case.library.get(kind), case.component(name)
    if part.type != wanted.type:
        raise CaseError(f"{part.name} is a {part.type}, not a {wanted.type}.")
    return part


def _apply(session: Session, case: Case, record: Record, assignments: list[tuple[str, str]]) -> None:
    edited = records.edit(case, record.name, assignments)
    for name in sorted(record.formulas.keys() - edited.formulas.keys()):
        session.done(f"{record.name}.{name} no longer follows {record.formulas[name]}.")
    for note in reading_notes(case, edited, assignments):
        session.tell(note)
    if edited.definition.links and session.typed:
        for fault in check.record_faults(case, edited):
            session.warn(fault)


def _listing(session: Session, record: Record) -> str:
    return record_listing(session.require_case(), record, session.solution)


@command(
    "ED",
    Argument("name", "record", prompt="Pick the component to edit"),
    Argument("component", "record", optional=True),
    Argument("field", "assignment", optional=True, repeated=True, formula=True),
    aliases=["E", "EDIT"],
    form="ED;name[;field=value;...]\nED;type;name[;field=value;...]",
    family="Records",
    summary="Edits the record of a component, or CONTROL, LABELS, PLOT, USERCON or ARCHIVE.",
    notes="""With no fields it opens the full-screen editor; with a type's name it offers the components
        of that type; `E` alone picks one with the crosshairs. All the assignments are made, or none. A
        bare number is in the case's units. `field=` or `field=default` restores the default.

        A number may be a formula of parameters in braces: `flow={people * 1.04 kg/day}`; see PARAM.
        A fluid is a name or mass fractions: `N2:0.98,CO2:0.02`. A schedule is `0 h:sleep, 8 h:nominal`.
        A table is rows such as `0 kg/s:60 kPa, 0.3:45, 0.6:0`, or the name of a CSV file.""",
    example="""NEWCASE;LOOP
        LOCATE;SOURCE;S1
        ED;S1;fluid=WATER;flow=4 kg/h;temperature=60
        ED;CONTROL;end=48 h""",
    original=True,
)
def edit(session: Session, arguments: Arguments) -> None:
    case = session.require_case()
    if "component" in arguments:
        names = [_of_type(case, arguments["name"], arguments["component"]).name]
    else:
        names = [record.name for record in matching(case, arguments["name"])]
    if len(names) > 1 and not session.typed:
        listed = ", ".join(names[:12]) + (", ..." if names[12:] else "")
        raise CaseError(f"{arguments['name']} could be {listed}. Name one, or edit them all with FASTED.")
    record = case.record(names[0] if len(names) == 1 else session.choose("Which one?", names))
    if arguments.assignments:
        _apply(session, case, record, arguments.assignments)
        record = case.record(record.name)
        fields = dict.fromkeys(records.input_field(record, name).name for name, _ in arguments.assignments)
        changes = (f"{name} = {records.described(case, record, name) or 'not set'}" for name in fields)
        session.done(f"{record.name}: {', '.join(changes)}")
    elif not session.typed:
        raise session.missing("field=value")
    elif not record.definition.inputs:
        raise CaseError(f"{record.name} has no parameters; SS;{record.name} goes inside it.")
    else:
        session.history.hand_over()  # what the editor changes are commands of their own
        if not session.frontend.open("editor", name=record.name):
            session.show(f"{_listing(session, record)}\nED;{record.name};field=value changes an input.")


@command(
    "FASTED",
    Argument("components", "type", prompt="Type of component"),
    Argument("field", "field", optional=True, repeated=True),
    Argument("field=value", "assignment", optional=True, repeated=True, formula=True),
    form="FASTED;components[;field;...]\nFASTED;components;field=value;...",
    family="Records",
    summary="Shows or sets one field across many components.",
    notes="""The components are a type, a subsystem, or a pattern such as `PIPE-*` or `*`. Those that lack the
        field are passed over. With no value it opens a grid, or prints one.""",
    example="""NEWCASE;LOOP
        LOCATE;PIPE;A
        LOCATE;PIPE;B
        FASTED;PIPE;diameter=20 mm
        FASTED;PIPE;length;diameter""",
    original=True,
)
def fast_edit(session: Session, arguments: Arguments) -> None:
    case = session.require_case()
    chosen = matching(case, arguments["components"])
    if case.is_box(box := arguments["components"].upper()):
        chosen = matching(case, f"{box}.*")
    known = dict.fromkeys(name for record in chosen for name in record.definition.input_fields)
    fields = [name.lower() for name in (*arguments.all("field"), *arguments.options)]
    for name in fields:
        if name not in known:
            raise unknown("input", name, known, arguments["components"].upper())
    fields = fields or [name for name in known if all(name in one.definition.input_fields for one in chosen)]
    chosen = [one for one in chosen if any(name in one.definition.input_fields for name in fields)]
    if arguments.assignments:
        for record in chosen:
            own = [pair for pair in arguments.options.items() if pair[0] in record.definition.input_fields]
            _apply(session, case, record, own)
        session.done(f"Set {', '.join(arguments.options)} in {counted(len(chosen), 'record')}.")
        return
    session.history.hand_over()
    if not (
        session.typed and session.frontend.open("grid", names=[one.name for one in chosen], fields=fields)
    ):
        rows = [
            [
                one.name,
                *(
                    records.shown(case, one, name) if name in one.definition.input_fields else ""
                    for name in fields
                ),
            ]
            for one in chosen
        ]
        session.show(columns([["", *fields], *rows]))


@command(
    "LIST",
    Argument("name", "record", prompt="Pick the component to list"),
    family="Records",
    summary="Prints a record: its inputs, and its outputs, benchmarks and streams after a run.",
    notes="""A type, a subsystem or a pattern lists several. An asterisk marks an input changed from its
        default, and ~ one that is still an estimate (HELP;estimates).""",
    example="NEWCASE;LOOP\nLOCATE;PUMP;P1\nLIST;P1\nLIST;CONTROL",
    original=True,
)
def list_record(session: Session, arguments: Arguments) -> None:
    chosen = matching(session.require_case(), arguments["name"])
    if session.stale:
        session.warn("The model has changed since these results were made; SOLVE again.")
    session.show("\n\n".join(_listing(session, record) for record in chosen))


@command(
    "PRINTSS",
    Argument("subsystem", "subsystem", optional=True),
    Argument("file", "file", optional=True),
    family="Records",
    summary="Prints the record of every component in a subsystem, or writes them to a file.",
    example="NEWCASE;LOOP\nSS;ATC\nLOCATE;PUMP;P1\nPRINTSS;ATC;atc.txt",
    original=True,
)
def print_subsystem(session: Session, arguments: Arguments) -> None:
    case = session.require_case()
    name = case.subsystem(arguments.get("subsystem") or session.require_subsystem()).name
    listings = [_listing(session, part) for part in case.components_in(name)]
    text = "\n\n".join([f"Case {case.name}, subsystem {name}", *listings])
    if "file" in arguments:
        text_files.write_text(session.output_path(arguments["file"]), text + "\n")
        session.tell(f"Wrote {arguments['file']}.")
    else:
        session.show(text)


@command(
    "UNITS",
    Argument("system", "choice", optional=True, choices=("US", "SI")),
    family="Records",
    summary="Chooses the units of bare numbers, listings and reports.",
    notes="""No value changes: each is kept with the unit it was typed in. HELP on a type shows each
        field's units.""",
    example="NEWCASE;LOOP\nUNITS;SI\nLOCATE;HEATER;H1\nED;H1;setpoint=60",
)
def choose_units(session: Session, arguments: Arguments) -> None:
    case = session.require_case()
    case.settings["units"] = arguments.get("system", case.units)
    usual = "lbm/hr, F, psia, Btu/hr, ft" if case.units == "US" else "kg/s, C, kPa, W, m"
    (session.done if "system" in arguments else session.show)(f"{case.units} units: {usual}.")
