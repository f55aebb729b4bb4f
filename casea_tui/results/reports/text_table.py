"""Plain-text tables, for listings and reports."""

from collections.abc import Sequence
from itertools import zip_longest


def columns(
    rows: Sequence[Sequence[str]], right: Sequence[int] = (), indent: str = "", gap: str = "  "
) -> str:
    """Rows set in columns as wide as they need; those numbered in `right` are flush right."""
    widths = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    forms = [f"%{width}s" if place in right else f"%-{width}s" for place, width in enumerate(widths)]
    form = gap.replace("%", "%%").join(forms)
    blanks = ("",) * len(widths)
    return "\n".join([(indent + form % (*row, *blanks[len(row) :])).rstrip() for row in rows])
