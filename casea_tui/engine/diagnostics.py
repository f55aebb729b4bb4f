"""What a run has to tell the user: the error that stopped it, and warnings counted rather than repeated."""


class SolveError(Exception):
    """A run cannot go on. The message names the culprit; `components` lists it for the schematic."""

    def __init__(self, message: str, components: list[str] | None = None) -> None:
        super().__init__(message)
        self.components: list[str] = components or []


class Notice:
    """One kind of warning from one component, as first worded."""

    def __init__(self, component: str, text: str, time: float) -> None:
        self.component = component
        self.text = text
        self.first_time = time
        self.last_time = time
        self.count = 1


class Log:
    def __init__(self) -> None:
        self.notices: list[Notice] = []
        self._by_kind: dict[tuple[str, str], Notice] = {}

    def warn(self, component: str, kind: str, text: str, time: float) -> None:
        notice = self._by_kind.get((component, kind))
        if notice is None:
            notice = Notice(component, text, time)
            self._by_kind[component, kind] = notice
            self.notices.append(notice)
        else:
            notice.count += 1
            notice.last_time = time


def hours(seconds: float) -> str:
    return f"{seconds / 3600.0:.6g} h"


def per_hour(flow: float) -> str:
    return f"{flow * 3600.0:.6g} kg/h"
