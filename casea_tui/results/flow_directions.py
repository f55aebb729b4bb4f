"""Which way each connection was flowing when a run ended."""

from casea_tui.model import bubbles
from casea_tui.results.solution import Solution

AT_REST = 1e-12  # kg/s; less is the solver's rounding

Flows = frozenset[tuple[str, str]]
"""The ports, upstream then downstream, of each connection that flows."""


def flow_directions(solution: Solution | None) -> Flows:
    if solution is None or not solution.has_state:
        return frozenset()
    forward = {
        (link.source.label, link.target.label): link.forward
        for link in solution.simulation.links
        if link.stream.flow > AT_REST
    }
    flows = set()
    for line in bubbles.lines(solution.case):
        # A line whose bore changes at a BUBBLE is solved in sections, of which the first ends there.
        first_end = f"{line.bubbles[0]}.port" if len(line.sections()) > 1 else str(line.target)
        if (is_forward := forward.get((str(line.source), first_end))) is None:
            continue
        for leg, start in zip(line.legs, [line.source.component, *line.bubbles[1::2]], strict=True):
            ends = str(leg.source), str(leg.target)
            flows.add(ends if (leg.source.component == start) == is_forward else (ends[1], ends[0]))
    return frozenset(flows)
