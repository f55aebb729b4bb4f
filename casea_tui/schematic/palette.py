"""The colour of each ink on a dark and on a light page. Each has a contrast of at least 4.5 with its page."""

from typing import Final

PAGE: Final = ("#14181f", "#ffffff")

INKS: Final = {
    "text": ("#e4e8ee", "#1b1f27"),
    "line": ("#a3adbd", "#454d5c"),
    "data": ("#c4a5f2", "#7442b8"),
    "label": ("#93a0b4", "#586274"),
    "value": ("#f2dfa0", "#1b1f27"),
    "note": ("#b9c2d0", "#454d5c"),
    "warning": ("#ffc247", "#8f5c00"),
    "error": ("#ff6b6b", "#c41a1a"),
    # The families of components.
    "flow": ("#6cb6ff", "#1560bd"),
    "volume": ("#5fd7d7", "#00707a"),
    "thermal": ("#ffa35c", "#ad4a00"),
    "control": ("#c4a5f2", "#7442b8"),
    "crew": ("#f5c9a8", "#8a5230"),
    "co2": ("#7fd88f", "#1c7532"),
    "reduction": ("#f591c0", "#b02670"),
    "supply": ("#e3d45a", "#736800"),
    "water": ("#93a8ff", "#3a49c9"),
    "food": ("#b5dc5a", "#507000"),
    "aircraft": ("#9fd0e8", "#2c6784"),
    "user": ("#c9ced6", "#555b66"),
}


def colour(ink: str, dark: bool) -> str:
    """The colour of an ink. A family that has none of its own is drawn as a user's."""
    return INKS.get(ink, INKS["user"])[0 if dark else 1]
