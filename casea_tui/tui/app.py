"""The full-screen application. It holds no model logic: every action is a command run by the Session."""

import asyncio
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar

from textual import work
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen
from textual.worker import Worker, WorkerError, WorkerFailed

from casea_tui.commands.session import Cancelled, Session
from casea_tui.commands.solving.live import Console, is_paused
from casea_tui.commands.solving.steering import Urgency, urgency_of
from casea_tui.model.errors import CaseError
from casea_tui.tui import views
from casea_tui.tui.bridge import Bridge
from casea_tui.tui.common import themes
from casea_tui.tui.common.base_screen import BaseScreen
from casea_tui.tui.common.dialogs import ButtonDialog
from casea_tui.tui.common.messages import RunCommand
from casea_tui.tui.common.scrubber import Scrubber
from casea_tui.tui.hang_up import HUNG_UP, lasting_screen, on_hang_up
from casea_tui.tui.host import Host
from casea_tui.tui.main_screen import MainScreen
from casea_tui.tui.preferences import Preferences
from casea_tui.tui.recovery import Recovery

SWITCH_INTERVAL = 0.001  # seconds; at Python's 5 ms, keys lag behind a busy command thread
NOTICEABLE_WAIT = 0.5  # seconds, after which a command that waits its turn is listed
DROPPED = "dropped"


class CaseaApp(Host):
    TITLE = "CASE/A"
    CSS_PATH = "casea.tcss"
    ENABLE_COMMAND_PALETTE = False  # the prompt is the palette
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (32, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f1", "help", "Help"),
        Binding("f9", "switch_theme", show=False),
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("ctrl+c", "cancel", show=False),
    ]

    def __init__(self, session: Session, commands: Sequence[str] = ()) -> None:
        super().__init__(session)
        self.bridge = session.frontend = Bridge(self)
        self.preferences = Preferences.load()
        self.recovery = Recovery(session)
        self.scrubber = Scrubber(self, session, self._run_quietly)
        self.main.prompt.history = self.preferences.history
        self.last_command = ""
        self.fault: BaseException | None = None  # what stopped the application, if anything did
        self._first_commands = commands
        self._is_running_command = False
        self._cancellations = 0
        self._turn = asyncio.Lock()  # one command at a time, in the order given
        self.register_theme(themes.DARK)
        self.register_theme(themes.LIGHT)
        self.theme = themes.LIGHT.name if self.preferences.theme == themes.LIGHT.name else themes.DARK.name

    def get_default_screen(self) -> MainScreen:
        return self.main

    def on_ready(self) -> None:
        self._start()

    def on_unmount(self) -> None:
        self.bridge.cancelled.set()
        self.preferences.theme = self.theme
        self.preferences.save()
        self.recovery.clear() if self.session.finished else self.recovery.release()

    def _handle_exception(self, error: Exception) -> None:
        """Textual would print a traceback. Unsaved work is already in the recovery copy."""
        if self.is_headless:
            super()._handle_exception(error)
        else:
            self.fault = self.fault or (error.error if isinstance(error, WorkerFailed) else error)
            self.panic()

    @work(group="commands")
    async def _start(self) -> None:
        if not await self._offer_recovery():
            for line in self._first_commands:
                await self.main.pane.drawn()  # or a run would share the interpreter with it, and both be late
                if await self.run_command(line):
                    return

    async def _offer_recovery(self) -> bool:
        for orphan in self.recovery.orphans():
            question = (
                f"{orphan.name} had unsaved changes when CASE/A stopped ({orphan.written:%Y-%m-%d %H:%M})."
            )
            answer = await self.answer(ButtonDialog(question, ["Recover", "Discard", "Later"]))
            if answer == "Discard":
                orphan.discard()
            elif answer == "Recover":
                if await self._perform(partial(self.session.restore, orphan.text, orphan.folder)):
                    return False
                self.show_message(f"Recovered {orphan.name}. SAVE keeps it.", "info")
                if self.recovery.keep():
                    orphan.discard()
                return True
        return False

    # Commands

    @property
    def is_busy(self) -> bool:
        """Moving the time cursor does not count."""
        return self._is_running_command or bool(self.waiting)

    @property
    def is_live(self) -> bool:
        """Whether a run is under way that the user can steer."""
        return self.session.state(Console).is_live

    @property
    def may_read_case(self) -> bool:
        """Whether the command thread is leaving the case alone: it is idle, asking, or marching a run."""
        return not self._is_running_command or self.asking.is_set() or self.main.progress.display

    def on_run_command(self, message: RunCommand) -> None:
        line = message.line
        urgency = urgency_of(self.session, line) if self.is_live else Urgency.AFTER_RUN
        if urgency is Urgency.AT_ONCE:
            self.bridge.interjections.append(line)
            return
        if urgency is not Urgency.AFTER_RUN:
            self.bridge.interjections.append("PAUSE")
        self._submit_and_resume(line) if urgency is Urgency.BETWEEN_STEPS else self.submit(line)

    @work(group="commands")
    async def _submit_and_resume(self, line: str) -> None:
        """A change that is refused leaves the run paused."""
        if not await self.run_command(line) and is_paused(self.session) and "CONTINUE" not in self.waiting:
            await self.run_command("CONTINUE")

    @work(group="commands")
    async def submit(self, *lines: str) -> None:
        """Runs the lines in the background, as far as the first that fails."""
        await self._run_lines(lines)

    async def _run_lines(self, lines: Sequence[str]) -> None:
        for line in lines:
            if await self.run_command(line):
                return

    async def run_command(self, line: str) -> str | None:
        """Runs a line once those before it are done. Returns the error that was shown, if any."""
        return await self._perform(lambda: self.session.run(line), line)

    async def _run_quietly(self, line: str) -> str | None:
        """For the time cursor, which would fill the log."""
        async with self._turn:
            self.bridge.cancelled.clear()
            self.bridge.quiet_since = time.monotonic()
            try:
                return await self._finish(lambda: self.session.run(line), "refresh_moment")
            finally:
                self.bridge.quiet_since = None

    async def _perform(self, action: Callable[[], object], line: str = "") -> str | None:
        cancellations = self._cancellations
        self.waiting.append(line)
        if self._is_running_command:
            if self.main.progress.display:
                self._list_waiting()
            self.set_timer(NOTICEABLE_WAIT, self._list_waiting)
        async with self._turn:
            self.waiting.remove(line)
            if self.main.waiting_line.display:
                self._list_waiting()
            if cancellations != self._cancellations:
                self.show_message(f"Not run: {line}", "warning")
                return DROPPED
            if self.session.finished:
                return None
            if line:
                self.show_message(f"{'IPU' if self.session.in_ipu else 'CASEA'}> {line}", "command")
                self.last_command = line.replace(";", " ").split()[0] if line.strip("; ") else ""
            if self.scrubber.is_playing or self.last_command.upper() == "TIME":
                self.scrubber.forget()
            self.bridge.cancelled.clear()
            self._is_running_command = True
            return await self._finish(action, "refresh_from_session")

    async def _finish(self, action: Callable[[], object], refreshing: str) -> str | None:
        """Runs it in the command thread, and then each screen's method of that name."""
        failure = await asyncio.to_thread(self._attempt, action)
        if not self.is_running:
            return None
        if failure:
            self.show_message(*failure)
        if self.session.finished:
            self.exit()
        self._is_running_command = False
        while self.bridge.interjections:  # the run ended before their turn
            if (late := self.bridge.interjections.popleft()) != "PAUSE":
                self.submit(late)
        for screen in self.screen_stack[:]:
            if refresh := getattr(screen, refreshing, None):
                refresh()
        return failure[0] if failure else None

    def _list_waiting(self) -> None:
        self.main.waiting_line.show([] if self.asking.is_set() else self.waiting, self.is_live)

    def _attempt(self, action: Callable[[], object]) -> tuple[str, str] | None:
        """In the command thread. The text and level of a failure."""
        try:
            try:
                action()
            finally:
                self.recovery.keep()
        except Cancelled as error:
            return str(error), "done"
        except CaseError as error:
            return str(error), "warning" if self.bridge.cancelled.is_set() else "error"
        except Exception as error:  # a fault of ours must not take the user's work with it
            if self.is_headless:
                raise
            return f"An internal fault stopped the command ({type(error).__name__}: {error}).", "error"
        return None

    @property
    def working(self) -> list[Worker[Any]]:
        """The commands and drawings under way; none while a command waits for the user."""
        unfinished = [worker for worker in self.workers if not worker.is_finished]
        return [] if self.asking.is_set() else [worker for worker in unfinished if worker.group != "dialog"]

    async def settled(self) -> None:
        """Waits until the commands and their drawing are done, or until one needs the user."""
        while busy := self.working:
            waits = [asyncio.ensure_future(wait) for wait in (_ended(busy[0]), self.asking.wait())]
            await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)
            waits[1].cancel()

    # Keys

    def action_help(self) -> None:
        screen = self.screen
        topic, field = screen.help_topic() if isinstance(screen, BaseScreen) else ("IPU", "")
        views.open_help(self, topic or self.last_help, field)

    def action_switch_theme(self) -> None:
        self.theme = themes.LIGHT.name if self.current_theme.dark else themes.DARK.name

    def action_cancel(self) -> None:
        if self._turn.locked():
            self._cancel()
        else:
            self.notify("Ctrl+Q or EXIT leaves CASE/A.")

    def _cancel(self) -> None:
        """What waits was typed for a run that would be whole, so it goes too."""
        self._cancellations += 1
        self.bridge.cancelled.set()

    def hang_up(self) -> None:
        """Nobody is left to ask. Unsaved work stays in the recovery copy, and a run keeps its results."""
        self._cancel()
        self.exit(return_code=HUNG_UP)

    async def action_quit(self) -> None:
        if self.asking.is_set() or isinstance(self.screen, ModalScreen):
            self.notify("Answer the question first, or press Esc.")
        elif any(isinstance(screen, BaseScreen) and screen.has_edits for screen in self.screen_stack):
            self.notify("Apply your changes first with Ctrl+S, or press Esc.")
        else:
            self._cancel()
            self.submit(*["EXIT"] * (2 if self.session.in_ipu else 1))


async def _ended(worker: Worker[Any]) -> None:
    with suppress(WorkerError):
        await worker.wait()


async def _until_hung_up(app: CaseaApp) -> None:
    with on_hang_up(app.hang_up):
        await app.run_async()


def run_app(session: Session, commands: Sequence[str] = ()) -> int:
    """Runs the application until the user leaves, first running `commands`. Returns the exit status."""
    usual_interval, frontend = sys.getswitchinterval(), session.frontend
    sys.setswitchinterval(SWITCH_INTERVAL)
    app = CaseaApp(session, commands)
    try:
        # Unlike App.run, this cancels a question left open, so that the command thread always ends.
        with lasting_screen():
            asyncio.run(_until_hung_up(app))
    finally:
        sys.setswitchinterval(usual_interval)
        session.frontend = frontend
    if app.fault:
        raise app.fault
    return app.return_code or 0
