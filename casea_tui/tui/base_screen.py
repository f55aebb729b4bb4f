"""What the application asks of its screens."""

from typing import TYPE_CHECKING, cast

from textual.screen import Screen
from textual.widget import Widget

from casea_tui.commands.session import Session

if TYPE_CHECKING:
    from casea_tui.tui.app import CaseaApp


def application_of(widget: Widget) -> "CaseaApp":
    return cast("CaseaApp", widget.app)


class BaseScreen(Screen[None]):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session

    @property
    def application(self) -> "CaseaApp":
        return application_of(self)

    @property
    def has_edits(self) -> bool:
        """Whether closing the screen would lose typing."""
        return False

    def help_topic(self) -> tuple[str, str]:
        """The page that F1 opens, and a field to find on it."""
        return "", ""
