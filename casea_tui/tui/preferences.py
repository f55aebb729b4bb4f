"""What the application remembers between runs: the theme and the commands typed."""

import contextlib
import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_state_path

FORMAT = 1
KEPT_COMMANDS = 500


def state_folder() -> Path:
    return Path(os.environ.get("CASEA_STATE") or user_state_path("casea", appauthor=False))


@dataclass
class Preferences:
    """A convenience only: a file that cannot be read or written is done without."""

    theme: str = ""
    history: list[str] = field(default_factory=list)

    @classmethod
    def load(cls) -> "Preferences":
        try:
            stored = json.loads((state_folder() / "preferences.json").read_text(encoding="utf-8"))
            return cls(str(stored["theme"]), [str(line) for line in stored["history"]])
        except (OSError, ValueError, KeyError, TypeError):
            return cls()

    def save(self) -> None:
        stored = {"format": FORMAT, "theme": self.theme, "history": self.history[-KEPT_COMMANDS:]}
        with contextlib.suppress(OSError):
            state_folder().mkdir(parents=True, exist_ok=True)
            (state_folder() / "preferences.json").write_text(json.dumps(stored), encoding="utf-8")
