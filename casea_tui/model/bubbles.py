"""BUBBLE pairs, and the lines that are left when they vanish."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from casea_tui.model.case import Case
from casea_tui.model.connections import connection_fault
from casea_tui.model.parts import DEFAULT_DIAMETER, DEFAULT_LENGTH, Component, Connection, End


@dataclass
class Line:
    """From one real port to another, through any number of BUBBLE pairs."""

    source: End
    target: End
    legs: list[Connection] = field(default_factory=list)
    bubbles: list[str] = field(default_factory=list)

    def sections(self) -> list[tuple[float, float]]:
        """Length and diameter of each run of one bore. A leg that was given no size adds nothing."""
        sized = [leg for leg in self.legs if (leg.length, leg.diameter) != (DEFAULT_LENGTH, DEFAULT_DIAMETER)]
        sections: list[tuple[float, float]] = []
        for leg in sized or self.legs[:1]:
            before = sections.pop()[0] if sections and sections[-1][1] == leg.diameter_m else 0.0
            sections.append((before + leg.length_m, leg.diameter_m))
        return sections


def is_bubble(component: Component) -> bool:
    return component.type == "BUBBLE"


def _by_tag(case: Case) -> dict[str, list[str]]:
    tags: dict[str, list[str]] = defaultdict(list)
    for component in filter(is_bubble, case.components.values()):
        tags[component.text("tag").upper()].append(component.name)
    return tags


def partners(case: Case) -> dict[str, str]:
    pairs = [names for tag, names in _by_tag(case).items() if tag and len(names) == 2]
    return {one: other for a, b in pairs for one, other in ((a, b), (b, a))}


def lines(case: Case) -> list[Line]:
    """Every whole line, in an order that does not depend on how the case was built."""
    partner = partners(case)
    bubbles = {component.name for component in case.components.values() if is_bubble(component)}
    found: list[Line] = []
    walked: set[int] = set()
    # Lines are walked from a source where they have one, so that they keep the direction drawn.
    for forward in (True, False):
        for key, first in case.connections.items():
            start, end = (first.source, first.target) if forward else (first.target, first.source)
            if key in walked or start.component in bubbles:
                continue
            walked.add(key)
            line = Line(start, end, [first])
            while (beyond := partner.get(line.target.component)) and (onward := case.connections_of(beyond)):
                key, leg = next(iter(onward.items()))
                if key in walked:
                    break
                walked.add(key)
                line.legs.append(leg)
                line.bubbles += [line.target.component, beyond]
                line.target = leg.target if leg.source.component == beyond else leg.source
            if line.target.component not in bubbles:
                found.append(line)
    return sorted(found, key=lambda line: (line.source, line.target, line.sections()))


def bubble_faults(case: Case) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each fault, with the components that it concerns."""
    tags = _by_tag(case)
    for tag, names in tags.items():
        if not tag:
            yield from (
                (f"The BUBBLE {name} has no tag; ED;{name};tag=... pairs it.", (name,)) for name in names
            )
        elif len(names) == 1:
            yield f"The BUBBLE {names[0]} dangles: no other BUBBLE has the tag {tag}.", (names[0],)
        elif len(names) > 2:
            yield (
                f"The BUBBLEs {', '.join(names)} share the tag {tag}; a tag joins exactly two.",
                tuple(names),
            )
    for line in lines(case) if tags else []:
        if line.bubbles and (text := connection_fault(case, Connection(line.source, line.target))):
            yield f"Through the BUBBLE {line.bubbles[0]}, {text}", tuple(line.bubbles)
