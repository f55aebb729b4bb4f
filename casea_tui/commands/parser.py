"""Splits a command line into words, and binds the words to a command's arguments.

A blank separates as a semicolon does, but more weakly: a number keeps the unit that follows it,
and the value of `name=value` runs on to the next `name=`. Braces hold a formula's `=` and `!=` together,
but only after a name that takes no text: in text they are characters like any other.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from casea_tui.commands.registry import Argument, Arguments, Command
from casea_tui.model import limits
from casea_tui.model.errors import CaseError, excerpt, unknown
from casea_tui.model.units import conversion

_PROMPT = re.compile(r"\s*(?:(?:CASEA|IPU)\s*>\s*)*", re.I)
_INVISIBLE = re.compile("[\ufeff\u200b]|\x1b\\[[0-9;]*m")  # with the colours of a line copied from a log
_NAME = re.compile(r"@|[^\s;!]*")
_QUOTES = {'"': '"', "'": "'", "“": "”", "‘": "’"}
_ASSIGNS = re.compile(r"([\w.-]+)\s*=(?!=)\s*")
_BRACKETED = re.compile(r"\((?:[^()!;]|\([^()!;]*\))*\)")
_BRACED = re.compile(r"""\{(?:[^{};!"']|!=)*\}""")
_NEEDS_QUOTES = re.compile(r"""[\s;!"'“‘=]|^$""")


TakesText = Callable[[str], bool]  # of the name in `name=value`


@dataclass(frozen=True, slots=True)
class Word:
    text: str  # without its quotes
    start: int
    end: int
    gap: str  # the blanks before it, or ";" if it starts an argument of its own
    quoted: bool  # from its first character

    @property
    def follows_blank(self) -> bool:
        return self.gap != ";"


def quote(text: str) -> str:
    """The text as one word of a command line. Inside quotes, a quote is doubled."""
    text = " ".join(text.splitlines())
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def assignment(name: str, value: str) -> str:
    """`name=value` for a command line, quoted only if it has to be."""
    plain = re.fullmatch(r"""[^\s;!"'“‘=]+( [^\s;!"'“‘=]+)*""", value)
    return f"{name}={value if plain else quote(value)}"


def split_command(line: str) -> tuple[str, str]:
    """The command's name and the rest of the line. The name is empty for a blank line or a comment."""
    limits.require_within(len(line), limits.LINE_CHARACTERS, "characters in a line")
    prompt = _PROMPT.match(line := _INVISIBLE.sub("", line))
    name = _NAME.match(line, prompt.end() if prompt else 0)
    assert name is not None
    rest = line[name.end() :]
    if not name[0] and rest.partition("!")[0].replace(";", "").strip():
        raise CaseError("A line must start with a command; HELP lists them.")
    return name[0], rest


def _quoted(text: str, start: int) -> tuple[str, int]:
    closing, pieces, position = _QUOTES[text[start]], [], start + 1
    while (end := text.find(closing, position)) >= 0:
        pieces.append(text[position:end])
        if not text.startswith(closing, end + 1):
            return closing.join(pieces), end + 1
        position = end + 2
    raise CaseError(f"The quote in {excerpt(text[start:])} is not closed.")


def _formula_end(text: str, start: int, takes_text: TakesText | None) -> int:
    """Where `name={formula}` ends, if the word is one that its braces have to protect; else its start."""
    if takes_text and (assigns := _ASSIGNS.match(text, start)):
        braced = _BRACED.match(text, assigns.end())
        if braced and "=" in braced[0] and not takes_text(assigns[1]):
            return braced.end()
    return start


def _word(text: str, start: int, takes_text: TakesText | None) -> tuple[str, int]:
    position = _formula_end(text, start, takes_text)
    pieces = [text[start:position]]
    while position < len(text) and not ((character := text[position]).isspace() or character in ";!"):
        if character in _QUOTES and (position == start or text[position - 1] == "="):
            piece, position = _quoted(text, position)
        elif character == "(" and (bracketed := _BRACKETED.match(text, position, position + 1000)):
            piece, position = bracketed[0], bracketed.end()
        else:
            piece, position = character, position + 1
        pieces.append(piece)
    return "".join(pieces), position


def takes_no_text(name: str) -> bool:
    return False


def split_words(text: str, takes_text: TakesText | None = None) -> list[Word]:
    """The words up to any comment. Quotes protect anything, and brackets blanks.

    Braces protect nothing unless `takes_text` is given.
    """
    words: list[Word] = []
    position = last_end = 0
    while position < len(text) and text[position] != "!":
        if text[position].isspace() or text[position] == ";":
            position += 1
            continue
        gap = text[last_end:position]
        word, last_end = _word(text, position, takes_text)
        words.append(
            Word(word, position, last_end, ";" if ";" in gap or not words else gap, text[position] in _QUOTES)
        )
        position = last_end
    return words


class _Binder:
    def __init__(self, command: Command, text: str, takes_text: TakesText) -> None:
        self.command, self.text = command, text
        self.next = 0
        self.bound = Arguments()
        self.options = next((one for one in command.arguments if one.kind == "assignment"), None)
        self.words = split_words(text, takes_text if self.options and self.options.formula else None)

    def _assigns(self) -> re.Match[str] | None:
        """Matches if the next word starts `name=`, in a command that takes assignments."""
        if self.next == 0 and self.command.name == "READCOMM":
            return None  # a file's name may have an equals sign
        return _ASSIGNS.match(self.text, self.words[self.next].start) if self.options else None

    def _runs_on(self) -> bool:
        return self.next < len(self.words) and self.words[self.next].follows_blank and not self._assigns()

    def _take(self) -> Word:
        self.next += 1
        return self.words[self.next - 1]

    def _rest_of_argument(self) -> str:
        pieces = []
        while self._runs_on():
            word = self._take()
            pieces.append(word.gap + word.text)
        return "".join(pieces)

    def _assignment(self, name: str) -> None:
        assert self.options is not None
        first = self._take().text
        if (
            first.endswith("=") or "=" not in first
        ):  # blanks round the sign: the value's first word is its own
            while self.next < len(self.words) and self.words[self.next].text == "=":
                first += self._take().text
        value = (first + self._rest_of_argument()).partition("=")[2].strip()
        if self.options.choices and name.lower() not in self.options.choices:
            raise unknown("option", name, self.options.choices, self.command.name)
        self.bound.assignments.append((name, value))

    def _value(self, is_last: bool) -> str:
        text = self._take().text
        while self._runs_on() and conversion.starts_with_number(text):
            following = self.words[self.next]
            is_unit = following.text.lower() == "1/s" or not conversion.starts_with_number(following.text)
            joined = f"{conversion.split_number(text)[1]} {following.text}"
            if not is_unit or not (is_last or conversion.is_usual_unit(joined)):
                break
            text += " " + self._take().text
        return text

    def _positional(self, argument: Argument, is_last: bool) -> str:
        # Blanks alone may separate the arguments, so a formula runs on only where its end is plain.
        later = self.words[self.next + 1 :] if argument.formula else []
        if later and (is_last or not all(word.follows_blank for word in later)):
            return self._take().text + self._rest_of_argument()
        if argument.kind == "value":
            return self._value(is_last and not argument.repeated)
        word = self._take()
        runs_on = argument.kind == "text" or (argument.kind in ("file", "unit") and is_last)
        text = word.text + (self._rest_of_argument() if runs_on and not word.quoted else "")
        return checked(argument, text)

    def bind(self) -> Arguments:
        waiting = [one for one in self.command.arguments if one.kind != "assignment"]
        while self.next < len(self.words):
            if assigns := self._assigns():
                self._assignment(assigns[1])
            elif not waiting:
                extra = excerpt(self.words[self.next].text)
                raise CaseError(f"'{extra}' was not expected here. The form is {self.command.form}")
            else:
                argument = waiting[0] if waiting[0].repeated else waiting.pop(0)
                is_last = not waiting or waiting == [argument]
                self.bound.given.setdefault(argument.name, []).append(self._positional(argument, is_last))
        return self.bound


def checked(argument: Argument, text: str) -> str:
    if argument.kind == "choice":
        spelt = next((choice for choice in argument.choices if choice.lower() == text.lower()), None)
        if spelt is None:
            raise unknown(argument.name, text, argument.choices)
        return spelt
    return str(conversion.read_integer(text)) if argument.kind == "integer" else text


def bind(command: Command, text: str, takes_text: TakesText = takes_no_text) -> Arguments:
    """The arguments that the text gives; the session sees to any that are missing."""
    if command.arguments and command.arguments[0].kind == "line":
        line = text.strip().removeprefix(";").strip()
        return Arguments({command.arguments[0].name: [line]} if line else {})
    return _Binder(command, text, takes_text).bind()
