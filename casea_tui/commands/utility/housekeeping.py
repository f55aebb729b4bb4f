"""The Utility family: command files, undo, the journal and the flags."""

from casea_tui.commands.cases.storage import settle_unsaved
from casea_tui.commands.journal import journal
from casea_tui.commands.registry import Argument, Arguments, command
from casea_tui.commands.replay import replay
from casea_tui.commands.session import FLAGS, Session
from casea_tui.model.errors import CaseError, excerpt
from casea_tui.model.files import text_files
from casea_tui.model.inputs.values import SWITCH_WORDS
from casea_tui.results.reports.text_table import columns


@command(
    "READCOMM",
    Argument("file", "file", prompt="Command file"),
    Argument("name=value", "assignment", optional=True, repeated=True, formula=True),
    aliases=["@"],
    form="@file[;name=value;...]",
    family="Utility",
    summary="Runs the commands in a file.",
    notes="""It stops at the first error, naming the line; the lines before it stand, and UNDO takes them
        back one by one. `.cas` may be left off. A file that is not in the working folder is sought
        beside the file that names it. `name=value` gives an argument that the file declares with ARGS.""",
    example="NEWCASE;LOOP\nLOCATE;PUMP;P1\nJOURNAL;loop.cas\n@loop",
    original=True,
)
def read_commands(session: Session, arguments: Arguments) -> None:
    file = session.input_path(arguments["file"], ".cas")
    name = file.relative_to(session.folder) if file.is_relative_to(session.folder) else file
    if session.typed and _replaces_the_case(text_files.read_text(file)):
        settle_unsaved(session)
    session.history.hand_over()
    session.run_file(name, arguments=arguments.options)
    session.finished = False  # EXIT in a file ends that file
    session.done(f"Ran {name}.")


@command(
    "ARGS",
    Argument("name", optional=True, repeated=True),
    Argument("name=default", "assignment", optional=True, repeated=True, formula=True),
    form="ARGS;name[=default];...",
    family="Utility",
    summary="Declares the arguments of the command file that it stands in.",
    notes="""`$name`, or `$(name)` before a letter, then stands for the argument's text anywhere in that file;
        `$$` is a dollar sign. Give them as `@file;name=value` or `casea run file name=value`. One with no
        default must be given.""",
    example="ARGS;case=LOOP;heat=500 W\nNEWCASE;$case\nLOCATE;RACK;R1;heat_load=$heat",
)
def declare_arguments(session: Session, arguments: Arguments) -> None:
    """They were put in as the file was read."""
    if session.typed:
        raise CaseError("ARGS belongs in a command file. PARAM;name=value declares a parameter of the case.")


def _replaces_the_case(commands: str) -> bool:
    return any(
        line.lstrip().upper().startswith(("NEWCASE", "LOAD", "EXAMPLE")) for line in commands.splitlines()
    )


def _step(session: Session, arguments: Arguments, verb: str) -> None:
    history = session.history
    source, target = (history.done, history.undone) if verb == "undo" else (history.undone, history.done)
    steps = int(arguments.get("steps", "1"))
    if not source:
        raise CaseError(f"There is nothing to {verb}.")
    if not 1 <= steps <= len(source):
        raise CaseError(f"The number of steps to {verb} must be from 1 to {len(source)}.")
    for _ in range(steps):
        line = history.move(source, target)
        session.done(f"{'Undid' if verb == 'undo' else 'Redid'} {excerpt(line)}")


@command(
    "UNDO",
    Argument("steps", "integer", optional=True),
    family="Utility",
    summary="Takes back the last command that changed the case.",
    notes="Opening another case can be undone too. Files that were written stay as they are.",
    example="NEWCASE;LOOP\nLOCATE;PUMP;P1\nUNDO",
)
def undo(session: Session, arguments: Arguments) -> None:
    _step(session, arguments, "undo")


@command(
    "REDO",
    Argument("steps", "integer", optional=True),
    family="Utility",
    summary="Does again what UNDO took back.",
    example="NEWCASE;LOOP\nLOCATE;PUMP;P1\nUNDO\nREDO",
)
def redo(session: Session, arguments: Arguments) -> None:
    _step(session, arguments, "redo")


def _replay_text(session: Session) -> str:
    run = session.run_results
    try:
        lines = list(replay(session.past)) if run and run.annexes and len(session.past.legs) > 1 else []
    except CaseError as error:
        session.warn(f"The journal does not repeat the last run. {error}")
        return ""
    return "".join(f"{line}\n" for line in lines)


@command(
    "JOURNAL",
    Argument("file", "file", optional=True),
    family="Utility",
    summary="Writes a command file that rebuilds the case.",
    notes="""It holds the case as it is now, not the road there. If the last run was paused or continued,
        the commands that repeat it follow, with each edit and fault at its time. With no file, the
        commands are printed.""",
    example="NEWCASE;LOOP\nLOCATE;PUMP;P1\nJOURNAL;loop.cas",
)
def write_journal(session: Session, arguments: Arguments) -> None:
    text = journal(session.require_case()) + _replay_text(session)
    if "file" not in arguments:
        session.show(text.rstrip())
        return
    name = arguments["file"] + ("" if session.path(arguments["file"]).suffix else ".cas")
    text_files.write_text(session.output_path(name), text)
    session.tell(f"Wrote {name}.")


@command(
    "FLAGS",
    Argument("flag", "choice", optional=True, choices=tuple(FLAGS)),
    Argument("state", "choice", optional=True, choices=("ON", "OFF")),
    aliases=["FLAG"],
    family="Utility",
    summary="Lists the flags, or turns one on or off.",
    notes="\n".join(f"- {name}: {meaning}." for name, (_, meaning) in FLAGS.items())
    + "\n\nA flag named without a state is turned over. Flags last until the program ends.",
    example="FLAGS;ECHO;ON\nFLAGS",
    original=True,
)
def flags(session: Session, arguments: Arguments) -> None:
    if name := arguments.get("flag"):
        state = arguments.get("state").lower()
        session.flags[name] = SWITCH_WORDS[state] if state else not session.flags[name]
        session.done(f"{name} is {'on' if session.flags[name] else 'off'}.")
    else:
        rows = [
            [name, "ON" if session.flags[name] else "OFF", meaning] for name, (_, meaning) in FLAGS.items()
        ]
        session.show(columns(rows))


@command(
    "TERM",
    Argument("type", "choice", optional=True, choices=("1", "2", "3")),
    family="Utility",
    summary="Says what the terminal can draw.",
    notes="""1 is line graphics without colour, 2 is plain ASCII text, and 3 is graphics in colour. They
        set the flags ASCII and COLOR. `casea --plain` starts at a line prompt with TERM 2.""",
    example="TERM;2",
    original=True,
)
def terminal(session: Session, arguments: Arguments) -> None:
    if kind := arguments.get("type"):
        session.flags.update(ASCII=kind == "2", COLOR=kind == "3")
    meanings = {"1": "line graphics without colour", "2": "plain ASCII text", "3": "graphics in colour"}
    now = "2" if session.flags["ASCII"] else "3" if session.flags["COLOR"] else "1"
    (session.done if kind else session.show)(f"TERM {now}: {meanings[now]}.")
