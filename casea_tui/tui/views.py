"""The screens that a command can open by name. Each is imported on first use, for a quick start."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from casea_tui.results.chart import Chart
    from casea_tui.tui.app import CaseaApp


def open_help(app: "CaseaApp", topic: str = "", field: str = "") -> None:
    from casea_tui.commands.help_pages import help_book
    from casea_tui.tui.help_screen import HelpScreen

    screen = HelpScreen(help_book(app.session.library), topic, field, can_try=app.screen is app.main)

    def closed(example: list[str] | None) -> None:
        app.last_help = screen.page.name
        if example:
            app.main.prompt.offer(example)

    app.call_later(app.push_screen, screen, closed)


def open_editor(app: "CaseaApp", name: str) -> None:
    from casea_tui.tui.record_editor import RecordEditor

    app.push_screen(RecordEditor(app.session, name))


def open_grid(app: "CaseaApp", names: Sequence[str], fields: Sequence[str]) -> None:
    from casea_tui.tui.grid_editor import GridEditor

    app.push_screen(GridEditor(app.session, names, fields))


def open_table(app: "CaseaApp", **report: Any) -> None:
    from casea_tui.tui.report_screen import ReportScreen

    app.push_screen(ReportScreen(app.session, **report))


def open_ipu(app: "CaseaApp") -> None:
    from casea_tui.tui.ipu_screen import IpuScreen

    if not any(isinstance(screen, IpuScreen) for screen in app.screen_stack):
        app.push_screen(IpuScreen(app.session))


def open_plot(app: "CaseaApp", chart: "Chart") -> None:
    if not app.session.in_ipu:  # the IPU screen draws the current plot itself
        app.main.show_plot(chart)


def open_schematic(app: "CaseaApp", labels: bool = False) -> None:
    app.main.show_schematic()
    app.main.pane.redraw(labels)


OPENERS: dict[str, Callable[..., None]] = {
    "help": open_help,
    "editor": open_editor,
    "grid": open_grid,
    "table": open_table,
    "ipu": open_ipu,
    "plot": open_plot,
    "schematic": open_schematic,
}
