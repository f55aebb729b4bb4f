"""A table of text that formats only the rows in view, so that a million rows scroll as ten do."""

from collections.abc import Callable, Sequence

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from casea_tui.tui.themes import colour


class LongTable(ScrollView, can_focus=True):
    DEFAULT_CSS = "LongTable { background: $background; scrollbar-size: 1 1; overflow: auto auto; }"

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.headings: Sequence[str] = ()
        self.line_at: Callable[[int], str] = str
        self.count = 0

    def show(self, headings: Sequence[str], count: int, line_at: Callable[[int], str], width: int) -> None:
        """The headings stay in view above `count` lines."""
        self.headings, self.count, self.line_at = headings, count, line_at
        self.virtual_size = Size(width, len(headings) + count)
        self.refresh()

    def render_line(self, y: int) -> Strip:
        left, top = self.scroll_offset
        style, text = self.rich_style, ""
        if y < len(self.headings):
            style += Style(bold=True, color=colour(self.app.current_theme, "primary"))
            text = self.headings[y]
        elif (index := top + y - len(self.headings)) < self.count:
            text = self.line_at(index)
        return Strip([Segment(text, style)]).crop_extend(left, left + self.size.width, self.rich_style)
