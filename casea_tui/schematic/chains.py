"""Splits a flow sheet into chains: runs of components that one stream passes through in turn."""

from dataclasses import dataclass
from typing import Final, NamedTuple

from casea_tui.schematic.scene import LEFT, RIGHT, End, Scene, lane

_SEARCH_STEPS: Final = 150  # the longest path is a hard problem; a long one is enough


class Stop(NamedTuple):
    """A part on a chain, with the ports by which the stream enters and leaves ("" at an open end)."""

    part: int
    entry: str
    exit: str


@dataclass(frozen=True)
class Chain:
    stops: tuple[Stop, ...]
    closed: bool = False  # both ends meet parts of earlier chains, or each other


def connected_groups(scene: Scene) -> list[list[int]]:
    """The parts that links join, group by group, each in the order of the case."""
    touching = scene.touching()
    seen: set[int] = set()
    groups = []
    for start in range(len(scene.parts)):
        if start not in seen:
            seen.add(start)
            group = [start]
            for part in group:
                for _, far in touching[part]:
                    if far.part not in seen:
                        seen.add(far.part)
                        group.append(far.part)
            groups.append(sorted(group))
    return groups


class _Tracer:
    def __init__(self, scene: Scene, longest: int) -> None:
        self.scene = scene
        self.longest = longest
        self.taken: set[int] = set()
        self.budget = 0
        self.onward: list[list[tuple[End, End]]] = [[] for _ in scene.parts]
        self.backward: list[list[tuple[End, End]]] = [[] for _ in scene.parts]
        for link in scene.links:
            if not link.is_data:
                self.onward[link.source.part].append((link.source, link.target))
                self.backward[link.target.part].append((link.target, link.source))

    def follow(self, start: End, downstream: bool) -> Chain:
        """The best run of untaken parts that begins by entering `start`."""
        self.budget = _SEARCH_STEPS
        _, stops, closed = self._extend(start, downstream, [])
        if not downstream:
            stops = [Stop(stop.part, stop.exit, stop.entry) for stop in reversed(stops)]
        if not closed and len(stops) > self.longest:
            stops = stops[: self.longest] if downstream else stops[-self.longest :]
        return Chain(tuple(stops), closed)

    def _extend(self, end: End, downstream: bool, trail: list[int]) -> tuple[float, list[Stop], bool]:
        self.budget -= 1
        trail = [*trail, end.part]
        best: tuple[float, list[Stop], bool] = (1.0, [Stop(end.part, end.port, "")], False)
        for near, far in self._ways_on(end, downstream):
            stop = Stop(end.part, end.port, near.port)
            if far.part in self.taken or far.part == trail[0]:
                option = (2.5, [stop], True)
            elif far.part in trail or len(trail) >= 2 * self.longest or (self.budget < 0 and best[0] > 1):
                continue
            else:
                score, rest, closed = self._extend(far, downstream, trail)
                option = (score + 1, [stop, *rest], closed)
            if option[0] > best[0]:
                best = option
        return best

    def _ways_on(self, end: End, downstream: bool) -> list[tuple[End, End]]:
        """The links by which a stream can leave on the side opposite to where it came in."""
        part = self.scene.parts[end.part]
        ways = (self.onward if downstream else self.backward)[end.part]
        if end.port and not part.floats(end.port):
            opposite = part.port(end.port).side ^ 2
            ways = [w for w in ways if part.floats(w[0].port) or part.port(w[0].port).side == opposite]
            return [way for way in ways if lane(way[0].port) == lane(end.port)] or ways
        return [w for w in ways if part.floats(w[0].port) or part.port(w[0].port).side in (LEFT, RIGHT)]

    def main_chain(self) -> Chain:
        """The drawing's backbone: the longest chain from a cabin, a store, a source or a pump."""
        parts = self.scene.parts

        def merit(index: int) -> float:
            if any(port.many for port in parts[index].ports):
                return 2.0 if parts[index].icon.frame == "double" else 1.0
            if not self.backward[index]:
                return 0.5
            return 0.25 if parts[index].type == "PUMP" else 0.0

        starts = sorted(range(len(parts)), key=lambda index: -merit(index))[:12]
        options = [(self.follow(End(index, ""), True), merit(index)) for index in starts]
        return max(options, key=lambda option: len(option[0].stops) + option[0].closed + option[1])[0]


def split_into_chains(scene: Scene, longest: int) -> list[Chain]:
    """The chains of a connected scene. Each after the first is linked to an earlier one."""
    tracer = _Tracer(scene, longest)
    touching = scene.touching()
    chains: list[Chain] = []
    reached: list[int] = []

    def take(chain: Chain) -> None:
        chains.append(chain)
        reached.extend(stop.part for stop in chain.stops)
        tracer.taken.update(stop.part for stop in chain.stops)

    take(tracer.main_chain())
    while len(reached) < len(scene.parts):
        frontier = [
            (far, downstream)
            for part in reached
            for downstream, ways in ((True, tracer.onward), (False, tracer.backward))
            for _, far in ways[part]
            if far.part not in tracer.taken
        ]
        if frontier:
            options = [tracer.follow(*start) for start in frontier[:8]]
            take(max(options, key=lambda chain: (chain.closed, len(chain.stops))))
        else:
            far = next(far for part in reached for _, far in touching[part] if far.part not in tracer.taken)
            take(tracer.follow(far, True))
    return chains
