"""The session's front end in the application: called in the command thread, it acts in Textual's."""

import threading
import time
from collections import deque
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from textual.app import SuspendNotSupported

from casea_tui.commands.frontend import Frontend, Level, PickKind
from casea_tui.commands.ipu_state import IpuState
from casea_tui.model.errors import CaseError
from casea_tui.tui import views
from casea_tui.tui.common.dialogs import ButtonDialog, ListDialog, TextDialog
from casea_tui.tui.host import Host

if TYPE_CHECKING:
    from casea_tui.results.plots.chart import Chart

Answer = TypeVar("Answer")
FEW_OPTIONS = 3
PLOT_INTERVAL = 0.4  # seconds between live plots, at least
WORTH_A_PLOT = 2.0  # seconds that a run must have left for its first: the plotter is slow to load
PLOT_COST_SHARE = 0.05  # of the run's time, at most
QUIET_SECONDS = 1.5  # for which a quiet command shows no progress


class Bridge(Frontend):
    interactive = True

    def __init__(self, app: Host) -> None:
        self.app = app
        self.cancelled = threading.Event()
        self.interjections: deque[str] = deque()  # commands to run amid the run under way
        self.quiet_since: float | None = None  # while a command runs whose answer is not wanted
        self._next_plot: float | None = None
        self._first_told: tuple[float, float] | None = None  # the clock and the fraction, until it plots

    def _on_screen(self, action: Callable[..., Any], *arguments: Any) -> Any:
        if threading.current_thread() is self.app.thread:
            return action(*arguments)
        return self.app.call_from_thread(action, *arguments) if self.app.is_running else None

    def _await_user(self, question: Callable[[], Awaitable[Answer]]) -> Answer | None:
        answer: Answer | None = self._on_screen(question)
        return answer

    def message(self, text: str, level: Level) -> None:
        if self.quiet_since is None or level == "warning":
            self._on_screen(self.app.show_message, text, level)

    def confirm(self, question: str) -> bool:
        return self.choose(question, ["No", "Yes"]) == 1

    def ask(self, question: str, default: str = "") -> str | None:
        return self._await_user(lambda: self.app.answer(TextDialog(question, default)))

    def choose(self, title: str, options: Sequence[str]) -> int | None:
        initials = {option[:1].lower() for option in options if option.istitle() or " " in option}
        if len(initials) == len(options) <= FEW_OPTIONS and len("".join(options)) < 50:
            answer = self._await_user(lambda: self.app.answer(ButtonDialog(title, options)))
            return None if answer is None else options.index(answer)
        return self._await_user(lambda: self.app.answer(ListDialog(title, options)))

    def pick(self, kind: PickKind, prompt: str) -> list[str] | None:
        return self._await_user(lambda: self.app.pick(kind, prompt))

    def open(self, view: str, **details: Any) -> bool:
        opener = views.OPENERS.get(view)
        if opener:
            self._on_screen(lambda: opener(self.app, **details))
        return opener is not None

    def progress(self, label: str, fraction: float, live: Callable[[], Any] | None = None) -> bool:
        chart, now = None, time.monotonic()
        if self.quiet_since is not None and now < self.quiet_since + QUIET_SECONDS:
            return not self.cancelled.is_set()
        self._interject()
        if fraction >= 1:
            self._next_plot = None
        elif self._next_plot is None:  # a run that is over at once does not flash a plot
            self._next_plot, self._first_told = now + PLOT_INTERVAL, (now, fraction)
        elif live and now >= self._next_plot and not self._ends_soon(now, fraction):
            self._first_told = None
            spent = time.thread_time()
            chart = self._live_chart(live())
            self._next_plot = now + max(PLOT_INTERVAL, (time.thread_time() - spent) / PLOT_COST_SHARE)
        # Waiting for the screen here is also what gives it a turn under the compiled engine.
        self._on_screen(self.app.main.show_progress, label, fraction, chart)
        return not self.cancelled.is_set()

    def _ends_soon(self, now: float, fraction: float) -> bool:
        if self._first_told is None:
            return False
        then, earlier = self._first_told
        return (now - then) * (1.0 - fraction) < WORTH_A_PLOT * (fraction - earlier)

    def _interject(self) -> None:
        while self.interjections:
            line = self.interjections.popleft()
            self._on_screen(self.app.show_message, f"CASEA> {line}", "command")
            try:
                self.app.session.run(line)
            except CaseError as error:
                self._on_screen(self.app.show_message, str(error), "error")

    def _live_chart(self, results: Any) -> "Chart | None":
        from casea_tui.results.lookup import chart_of
        from casea_tui.results.plots.chart import Chart

        if results is None or isinstance(results, Chart):
            return results
        session = self.app.session
        workspace = session.state(IpuState).workspace
        chosen = [path for path in (workspace and workspace.chosen) or () if path in results]
        try:
            return chart_of(results, chosen or None, session.require_case().units)
        except CaseError:  # nothing is recorded yet
            return None

    @contextmanager
    def suspend(self) -> Iterator[None]:
        lent = ExitStack()
        try:
            self._on_screen(lent.enter_context, self.app.suspend())
        except SuspendNotSupported:
            raise CaseError("This terminal cannot be lent to another program.") from None
        try:
            yield
        finally:
            self._on_screen(lent.close)
