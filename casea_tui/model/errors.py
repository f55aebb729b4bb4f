"""The one error that users are shown, and suggestions for misspelt names."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

LISTED_CHOICES = 12
QUOTED_LENGTH = 80


class CaseError(Exception):
    """Something the user can put right. Its text names the place and the cause."""


@contextmanager
def at(place: str) -> Iterator[None]:
    """Puts `place: ` before the text of any CaseError raised inside."""
    try:
        yield
    except CaseError as error:
        error.args = (f"{place}: {error}",)
        raise


def excerpt(text: str) -> str:
    """The user's text, cut to a length that suits a message."""
    return text if len(text) <= QUOTED_LENGTH else text[: QUOTED_LENGTH - 3] + "..."


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    spellings = {candidate.lower(): candidate for candidate in candidates}
    wanted = name.lower()[:QUOTED_LENGTH]
    if close := get_close_matches(wanted, spellings, n=1, cutoff=0.6):
        return spellings[close[0]]
    containing = [spelling for spelling in spellings if len(wanted) > 2 and wanted in spelling]
    return spellings[min(containing, key=len)] if containing else None


def unknown(kind: str, name: str, candidates: Iterable[str], owner: str = "") -> CaseError:
    """`H1 has no field 'setpiont'. Did you mean setpoint?`"""
    known = list(candidates)
    text = f"{owner} has no {kind}" if owner else f"There is no {kind}"
    text += f" '{excerpt(name)}'."
    if match := nearest(name, known):
        text += f" Did you mean {match}?"
    elif 0 < len(known) <= LISTED_CHOICES:
        text += f" Choose from: {', '.join(known)}."
    return CaseError(text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
