"""PARAM: the named numbers that inputs can be formulas of."""

from casea_tui.commands.registry import Argument, Arguments, command
from casea_tui.commands.session import Session
from casea_tui.model import records
from casea_tui.model.case import Case
from casea_tui.model.errors import CaseError
from casea_tui.model.parameters import editing
from casea_tui.model.parts import PARAMETERS
from casea_tui.results.reports.text_table import columns


def _value(case: Case, path: str) -> str:
    owner, _, name = path.rpartition(".")
    record = case.parameters[owner]
    return records.described(case, record, name) if name in record.formulas else record.text(name)


def _listing(case: Case) -> str:
    rows = [
        [
            (path := f"{record.name}.{field.name}").removeprefix(f"{PARAMETERS}."),
            _value(case, path),
            field.description,
            editing.listed(editing.users(case, path)) or "nothing",
        ]
        for record in case.parameters.values()
        for field in record.definition.inputs
    ]
    if not rows:
        return "The case has no parameters; PARAM;name=value declares one."
    return columns([["Parameter", "Value", "Meaning", "Used by"], *rows])


@command(
    "PARAM",
    Argument("meaning", "text", optional=True),
    Argument("name=value", "assignment", optional=True, repeated=True, formula=True),
    form="PARAM[;name=value;...]\nPARAM;name=value;meaning",
    family="Records",
    summary="Declares or changes parameters, which inputs can be formulas of; alone, lists them.",
    notes="""A parameter is a number with its unit, or a formula in braces. Any input that is a number or a
        switch can then be one too, as in `flow={people * 1.04 kg/day}`, and follows it. Its path is
        `PARAM.people`, for GET, VARY, FREE, CONDITION and controllers. `ED;PARAM` opens them all in the
        editor, and `PARAM;name=` removes one that nothing uses. `HELP;parameters` has the rules.""",
    example="""NEWCASE;HAB
        PARAM;people=4;Crew aboard
        LOCATE;SOURCE;BREATH;fluid=CO2;flow={people * 1.04 kg/day}
        PARAM;people=6
        GET;BREATH.flow;kg/day
        PARAM""",
)
def param(session: Session, arguments: Arguments) -> None:
    case, meaning = session.require_case(), arguments.get("meaning")
    if meaning and len(arguments.assignments) != 1:
        raise CaseError(f"'{meaning}' is not name=value. A meaning can follow one parameter: PARAM;n=4;Crew.")
    if not arguments.assignments:
        session.show(_listing(case))
        return
    paths = []
    for name, text in arguments.assignments:
        if text:
            paths.append(editing.declare(case, name, text, meaning))
        else:
            editing.remove(case, name)
            paths = [path for path in paths if path != editing.full_path(name)]
            session.done(f"Removed {name}.")
    records.follow_parameters(case)
    for path in paths:
        used = editing.users(case, path) if session.typed else []
        session.done(f"{path} = {_value(case, path)}" + f", used by {editing.listed(used)}" * bool(used))
