"""A coarse model of a drawing, in which an arrangement can be priced quickly.

Parts stand on points with even coordinates. The odd rows and columns between them are the channels
that lines run in. The price adds up length, bends, crossings and flow against the reading direction.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Final, NamedTuple

from casea_tui.schematic.icons import is_hub
from casea_tui.schematic.scene import LEFT, RIGHT, STEPS, End, Link, Point, Scene, lane

STEP: Final = 2.0
BEND: Final = 1.5
CROSSING: Final = 7.0
SHARED: Final = 0.7
BLOCKED: Final = 8.0
DOUBLING_BACK: Final = 1.5
UPSIDE_DOWN: Final = 2.0
LEFTWARD: Final = 1.2
DATA_WEIGHT: Final = 0.6

_ACROSS: Final = 0
_DOWN: Final = 1
_TURN: Final = 2

_ANY: Final = -1  # in place of a side
_WIDE: Final = -2  # any side of a wide icon
_EITHER: Final = 4  # added to the top or the bottom, if the other will do

Mark = tuple[int, int, int]  # a lattice point, and whether a wire passes it across, down or turning
Spot = tuple[int, int, bool]  # a lattice point, and whether the part on it is flipped


class Wire(NamedTuple):
    price: float
    marks: tuple[Mark, ...]


def _facing(side: int, drop: int) -> tuple[int, float]:
    """The side that a port takes when its neighbour is `drop` rows below, and the price of taking it."""
    if side < _EITHER:
        return side, 0.0
    side -= _EITHER
    return (side ^ 2, UPSIDE_DOWN) if STEPS[side][1] * drop < 0 else (side, 0.0)


@lru_cache(maxsize=8192)
def _wire_shapes(dx: int, dy: int, first: int, last: int) -> list[Wire]:
    """The sensible wires from the origin to (dx, dy), cheapest first."""
    if _WIDE in (first, last):
        # A part just above or below a wide one drops its lines straight onto it.
        drops = dx == 0 and abs(dy) == 2 and max(first, last) in (LEFT, RIGHT)
        saving = (STEP + BEND + DOUBLING_BACK) * drops
        return [
            Wire(price - saving, marks)
            for price, marks in _wire_shapes(dx, dy, max(first, _ANY), max(last, _ANY))
        ]
    # A line that doubles back to a part which could stand anywhere is worse than its length says.
    fixed, ahead = (first, dx) if last == _ANY else (last, -dx)
    doubles_back = _ANY in (first, last) and fixed in (LEFT, RIGHT) and STEPS[fixed][0] * ahead <= 0
    (first, first_extra), (last, last_extra) = _facing(first, dy), _facing(last, -dy)
    extra = first_extra + last_extra + DOUBLING_BACK * doubles_back
    ax, ay = STEPS[first] if first >= 0 else (0, 0)
    bx, by = (dx + STEPS[last][0], dy + STEPS[last][1]) if last >= 0 else (dx, dy)
    middles = [[(bx, ay)], [(ax, by)]]
    middles += [[(ax, y), (bx, y)] for y in (1, -1, dy + 1, dy - 1)]
    middles += [[(x, ay), (x, by)] for x in (1, -1, dx + 1, dx - 1)]
    shapes: dict[tuple[Mark, ...], float] = {}
    for middle in middles:
        points = [(0, 0)]
        for corner in ((ax, ay), *middle, (bx, by), (dx, dy)):
            while points[-1] != corner:
                x, y = points[-1]
                points.append((x + (corner[0] > x) - (corner[0] < x), y + (corner[1] > y) - (corner[1] < y)))
        if len(set(points)) == len(points):
            marks = tuple(
                (x, y, _ACROSS if before[1] == after[1] else _DOWN if before[0] == after[0] else _TURN)
                for (before, (x, y)), after in zip(pairwise(points), points[2:], strict=False)
            )
            shapes[marks] = extra + STEP * (len(points) - 1) + BEND * sum(mark[2] == _TURN for mark in marks)
    return sorted((Wire(price, marks) for marks, price in shapes.items()), key=lambda wire: wire.price)


class Lattice:
    def __init__(self, scene: Scene, columns: int) -> None:
        self.columns = columns
        touching = scene.touching()
        self.links = [link for link in scene.links if link.source.part != link.target.part]
        self.weights = [DATA_WEIGHT if link.is_data else 1.0 for link in self.links]
        self.sides = [[_sides(scene, end) for end in (link.source, link.target)] for link in self.links]
        self.reading = [_reading_weight(scene, link) for link in self.links]
        self.links_of: list[list[int]] = [[] for _ in scene.parts]
        for index, link in enumerate(self.links):
            self.links_of[link.source.part].append(index)
            self.links_of[link.target.part].append(index)
        self.twin_streams = [pair for ends in touching for pair in _twin_streams(scene, ends)]
        self.spots: dict[int, Spot] = {}
        self.filled: set[Point] = set()
        self.wires: dict[int, Wire] = {}
        self.traffic: dict[Point, list[int]] = {}

    def put(self, spots: dict[int, Spot]) -> None:
        self.spots.update(spots)
        self.filled.update((x, y) for x, y, _ in spots.values())

    def lift(self, parts: list[int]) -> None:
        for part in parts:
            x, y, _ = self.spots.pop(part)
            self.filled.discard((x, y))
            for index in self.links_of[part]:
                if index in self.wires:
                    self._count(self.wires.pop(index), -1)

    def links_ready(self, parts: list[int]) -> list[int]:
        """The links that placing these parts would complete."""
        present = self.spots.keys() | parts
        return sorted(
            {
                index
                for part in parts
                for index in self.links_of[part]
                if self.links[index].source.part in present and self.links[index].target.part in present
            }
        )

    def shapes(self, index: int, start: Spot, end: Spot) -> list[Wire]:
        first, last = self.sides[index]
        return _wire_shapes(end[0] - start[0], end[1] - start[1], first[start[2]], last[end[2]])

    def least_price(self, index: int, start: Spot, end: Spot) -> float:
        """What a link would cost with nothing in its way."""
        return self.weights[index] * self.shapes(index, start, end)[0].price + self._against(
            index, start, end
        )

    def _against(self, index: int, start: Spot, end: Spot) -> float:
        """The price of flow that does not read to the right, or failing that downwards."""
        if end[0] == start[0]:
            return self.reading[index] * (0.5 if end[1] > start[1] else 0.75)
        return self.reading[index] * (end[0] < start[0])

    def best_wire(self, index: int) -> Wire:
        link = self.links[index]
        start, end = self.spots[link.source.part], self.spots[link.target.part]
        x0, y0, _ = start
        least = 1e9
        chosen: tuple[Mark, ...] = ()
        for price, marks in self.shapes(index, start, end):
            if price >= least:
                break
            for x, y, way in marks:
                point = (x0 + x, y0 + y)
                if point in self.filled:
                    price += BLOCKED
                elif others := self.traffic.get(point):
                    price += SHARED * (others[way] + others[_TURN])
                    price += (
                        SHARED * (others[_ACROSS] + others[_DOWN])
                        if way == _TURN
                        else CROSSING * others[1 - way]
                    )
            if price < least:
                least, chosen = price, marks
        return Wire(
            self.weights[index] * least + self._against(index, start, end),
            tuple((x0 + x, y0 + y, way) for x, y, way in chosen),
        )

    def wire(self, indices: list[int]) -> float:
        """Lay these links, in place of any wires they had, and return their price."""
        for index in indices:
            if index in self.wires:
                self._count(self.wires[index], -1)
            self.wires[index] = self.best_wire(index)
            self._count(self.wires[index], 1)
        return sum(self.wires[index].price for index in indices)

    def _count(self, wire: Wire, change: int) -> None:
        for x, y, way in wire.marks:
            self.traffic.setdefault((x, y), [0, 0, 0])[way] += change

    def reset(self, spots: dict[int, Spot]) -> float:
        """Take this arrangement, lay every wire afresh and return the whole price."""
        self.spots, self.filled, self.wires, self.traffic = {}, set(), {}, {}
        self.put(spots)
        links = self.links_ready(list(spots))
        links.sort(
            key=lambda i: (
                self.least_price(i, spots[self.links[i].source.part], spots[self.links[i].target.part])
                / self.weights[i] ** 3
            )
        )
        return self.wire(links) + self.size_price(*self.extent()) + CROSSING * self._twists()

    def _twists(self) -> int:
        """How often two streams through one icon come in one above the other, and leave the other way up."""
        rows = {part: y for part, (_, y, _) in self.spots.items()}
        return sum(
            (rows[left1] - rows[left2]) * (rows[right1] - rows[right2]) < 0
            for (left1, right1), (left2, right2) in self.twin_streams
            if rows.keys() >= {left1, right1, left2, right2}
        )

    def extent(self) -> tuple[int, int, int, int]:
        xs, ys = [x for x, _ in self.filled], [y for _, y in self.filled]
        return min(xs), min(ys), max(xs), max(ys)

    def size_price(self, left: int, top: int, right: int, bottom: int) -> float:
        """Screens and pages are wider than tall, and running off the edge is worst."""
        columns, rows = (right - left) // 2 + 1, (bottom - top) // 2 + 1
        too_tall = max(0, rows - max(4, self.columns // 2))
        return 1.0 * columns + 3.0 * rows + 25.0 * max(0, columns - self.columns) + 8.0 * too_tall

    def tracks(self) -> tuple[Counter[int], Counter[int]]:
        """How many wires run side by side at the busiest point of each lattice column, and of each row."""
        down: Counter[Point] = Counter()
        across: Counter[Point] = Counter()
        for wire in self.wires.values():
            for (x1, y1, _), (x2, y2, _) in pairwise(wire.marks):
                (down if x1 == x2 else across)[min(x1, x2), min(y1, y2)] += 1
        columns: Counter[int] = Counter()
        rows: Counter[int] = Counter()
        for (x, _), count in down.items():
            columns[x] = max(columns[x], count)
        for (_, y), count in across.items():
            rows[y] = max(rows[y], count)
        return columns, rows


def _twin_streams(scene: Scene, ends: list[tuple[End, End]]) -> Iterator[tuple[tuple[int, int], ...]]:
    """Each two streams that pass straight through a part, as their neighbours to its left and right."""
    neighbours: dict[int, dict[str, int]] = {LEFT: {}, RIGHT: {}}
    for near, far in ends:
        part = scene.parts[near.part]
        if not part.floats(near.port) and (side := part.port(near.port).side) in neighbours:
            neighbours[side][lane(near.port)] = far.part
    left, right = neighbours[LEFT], neighbours[RIGHT]
    return combinations([(left[stream], right[stream]) for stream in left if stream in right], 2)


def _sides(scene: Scene, end: End) -> tuple[int, int]:
    """The side that an end leaves by, as drawn and flipped."""
    part = scene.parts[end.part]
    if part.floats(end.port):
        return (_WIDE, _WIDE) if is_hub(part) else (_ANY, _ANY)
    port = part.port(end.port)
    if part.turns_freely and port.side not in (LEFT, RIGHT):
        return port.side + _EITHER, port.side + _EITHER
    return part.side(port), part.side(port, part.turns_freely)


def _reading_weight(scene: Scene, link: Link) -> float:
    """How much it matters that a link runs to the right. A counter-current stream is meant not to."""
    if link.is_data:
        return 0.0
    if not link.directed:
        return LEFTWARD / 2  # most likely it was drawn the way that it flows
    source, target = scene.parts[link.source.part], scene.parts[link.target.part]
    leaves, enters = source.port(link.source.port), target.port(link.target.port)
    if (leaves.side == LEFT and not source.floats(leaves.name)) or (
        enters.side == RIGHT and not target.floats(enters.name)
    ):
        return 0.0
    return 2 * LEFTWARD if source.type == "PUMP" else LEFTWARD
