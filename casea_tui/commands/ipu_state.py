"""The plot utility's state in a session, and the showing of a chart on whatever the session has."""

import shutil
import sys
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from casea_tui.commands.doubts import warn_of_doubt
from casea_tui.model.case import Case
from casea_tui.model.errors import CaseError
from casea_tui.model.paths import resolve

if TYPE_CHECKING:
    from casea_tui.commands.session import Session
    from casea_tui.results.chart import Chart
    from casea_tui.results.series import Run
    from casea_tui.results.workspace import Workspace

WIDEST_TEXT_PLOT = 120
TEXT_PLOT_ROWS = 20
ROWS_PER_PANEL = 9


class IpuState:
    def __init__(self) -> None:
        self.workspace: Workspace | None = None
        self.case: Case | None = None  # that the workspace belongs to
        self.other_run: Run | None = None  # opened by IPU;run, until the IPU is left
        self.study_chart: Chart | None = None  # shown since the last PLOT


def workspace(session: "Session") -> "Workspace":
    """The workspace, brought up to date with the session's case, units and last run."""
    from casea_tui.results.workspace import Workspace  # numpy is slow to import

    state, case = session.state(IpuState), session.case
    if state.workspace is None or state.case is not case:
        state.workspace = Workspace(canonical=partial(_spelling, case))
        state.case = case
    run = (state.other_run if session.in_ipu else None) or session.run_results
    system = case.units if case else "US"
    if state.workspace.run is not run or state.workspace.system != system:
        # A fit describes the run that it was made on.
        extras = state.workspace.extras
        if state.workspace.run is not run:
            extras = {name: extra for name, extra in extras.items() if extra.style == "points"}
        state.workspace = replace(state.workspace, run=run, system=system, extras=extras)
    if state.workspace.legend != session.flags["LEGEND"]:
        state.workspace = replace(state.workspace, legend=session.flags["LEGEND"])
    return state.workspace


def _spelling(case: Case | None, path: str) -> str:
    try:
        return str(resolve(case, path)) if case else path
    except CaseError:
        return path


def require_results(session: "Session") -> "Workspace":
    """The workspace, with a warning if its run is not the whole answer for the case as it stands."""
    current = workspace(session)
    if not current.names:
        raise CaseError(current.why_empty)
    if not (session.in_ipu and session.typed):  # there, IPU has said it once
        warn_of_doubt(session, current.run)
    return current


def keep(session: "Session", changed: "Workspace", **changes: Any) -> "Workspace":
    """Makes a workspace the session's, unless its plot cannot be made."""
    changed = replace(changed, **changes) if changes else changed
    changed.chart  # noqa: B018
    session.state(IpuState).workspace = changed
    return changed


def show_plot(session: "Session") -> None:
    session.state(IpuState).study_chart = None
    _show(session, workspace(session).chart)


def show_chart(session: "Session", chart: "Chart") -> None:
    """Shows a chart on a screen if there is one, or else prints it. EXPORT can then save it as a picture."""
    session.state(IpuState).study_chart = chart
    _show(session, chart)


def _show(session: "Session", chart: "Chart") -> None:
    if not session.frontend.open("plot", chart=chart):
        session.show(chart_text(session, chart))


def chart_text(session: "Session", chart: "Chart") -> str:
    from casea_tui.results.terminal_plot import render

    width = min(max(shutil.get_terminal_size((100, 24)).columns, 40), WIDEST_TEXT_PLOT)
    colour = session.flags["COLOR"] and sys.stdout.isatty()
    if not colour and len(chart.units) == 2 and not chart.stacked:
        # Only colour says which of two axes a curve belongs to, so each unit gets a panel.
        curves = [replace(curve, group="all") for curve in chart.curves]
        chart = replace(chart, curves=curves, stacked=True)
    height = max(TEXT_PLOT_ROWS, ROWS_PER_PANEL * len(chart.panels()) + 2)
    return render(chart, width, height, session.flags["ASCII"], colour).text(colour)
