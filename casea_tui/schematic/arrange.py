"""Chooses a row and a column for each part of a connected flow sheet.

Chains are laid one after another, straight or folded, where they add least to the price. Then a few
neighbouring chains at a time are lifted and laid again, and the change is kept if the whole is cheaper.
The effort is a fixed count and the choices are seeded, so the same sheet always gives the same drawing.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from random import Random
from typing import Final, NamedTuple

from casea_tui.schematic.chains import Chain, Stop, split_into_chains
from casea_tui.schematic.lattice import BLOCKED, Lattice, Spot
from casea_tui.schematic.scene import LEFT, RIGHT, Point, Scene

_POLISHED_SIZE: Final = 40  # larger sheets are laid once
_NEVER_FOLDED: Final = 3  # a backbone this short reads best in one row
_TRIALS_PER_PART: Final = 7
_MOST_TRIALS: Final = 120
_PRICED_IN_FULL: Final = 14

Shape = tuple[Spot, ...]


class Arrangement(NamedTuple):
    """Lattice points by part, and the lines side by side in each lattice column and row."""

    points: tuple[Point, ...]
    column_tracks: Counter[int]
    row_tracks: Counter[int]


@lru_cache(maxsize=256)
def arrange(scene: Scene, columns: int, seed: int) -> Arrangement:
    """Arrange a connected scene in about this many columns. Each seed gives another attempt."""
    arranger = _Arranger(scene, columns)
    chains = split_into_chains(scene, columns)
    small = len(scene.parts) <= _POLISHED_SIZE
    starts = [shape for _, shape in arranger.shapes(chains[0]) if _starts_rightward(shape)]
    if len(chains[0].stops) <= _NEVER_FOLDED:
        starts = [shape for shape in starts if not any(y for _, y, _ in shape)]
    drafts = [arranger.draft(chains, start) for start in starts] if small else []
    price, spots = min(drafts, key=lambda draft: draft[0]) if drafts else arranger.draft(chains, None)
    if small and len(chains) > 1:
        spots = arranger.polish(chains, price, spots, Random(seed))
    arranger.lattice.reset(spots)
    points = tuple(spots[part][:2] for part in range(len(scene.parts)))
    return Arrangement(points, *arranger.lattice.tracks())


def _starts_rightward(shape: Shape) -> bool:
    return all(x >= 0 and y >= 0 for x, y, _ in shape) and (len(shape) < 2 or shape[1][0] > 0)


class _Arranger:
    def __init__(self, scene: Scene, columns: int) -> None:
        self.scene = scene
        self.lattice = Lattice(scene, columns)
        self._shapes: dict[Chain, list[tuple[float, Shape]]] = {}

    def shapes(self, chain: Chain) -> list[tuple[float, Shape]]:
        """The ways to lay a chain from the origin, each with the least price of the links inside it."""
        if chain not in self._shapes:
            parts = [stop.part for stop in chain.stops]
            links = self.lattice.links
            inside = [
                (index, parts.index(links[index].source.part), parts.index(links[index].target.part))
                for index in sorted({index for part in parts for index in self.lattice.links_of[part]})
                if links[index].source.part in parts and links[index].target.part in parts
            ]
            self._shapes[chain] = [
                (sum(self.lattice.least_price(i, shape[a], shape[b]) for i, a, b in inside), shape)
                for shape in dict.fromkeys(self._folds(chain.stops))
            ]
        return self._shapes[chain]

    def _folds(self, stops: tuple[Stop, ...]) -> Iterator[Shape]:
        count = len(stops)
        for heading in (1, -1):
            for fold in dict.fromkeys((count, (count + 1) // 2, min(count, count // 2 + 1), count - 1 or 1)):
                for drop in (2, -2):
                    yield tuple(
                        (2 * heading * place, 0, self._flips(stop, heading))
                        if place < fold
                        else (2 * heading * (2 * fold - 1 - place), drop, self._flips(stop, -heading))
                        for place, stop in enumerate(stops)
                    )

    def _flips(self, stop: Stop, heading: int) -> bool:
        """Whether a part must be flipped for the chain's stream to pass it with this heading."""
        part = self.scene.parts[stop.part]
        if all(part.floats(port.name) for port in part.ports) or not part.turns_freely:
            return False
        for port, against in ((stop.entry, RIGHT), (stop.exit, LEFT)):
            if port and part.port(port).side in (LEFT, RIGHT):
                return (part.port(port).side == against) == (heading > 0)
        return heading < 0

    def draft(self, chains: list[Chain], start: Shape | None) -> tuple[float, dict[int, Spot]]:
        if start is None:
            start = min(
                (price + 25.0 * max(0, max(x for x, _, _ in shape) // 2 - self.lattice.columns), shape)
                for price, shape in self.shapes(chains[0])
                if _starts_rightward(shape)
            )[1]
        self.lattice.reset({stop.part: spot for stop, spot in zip(chains[0].stops, start, strict=True)})
        for chain in chains[1:]:
            self.lay(chain)
        spots = dict(self.lattice.spots)
        return self.lattice.reset(spots), spots

    def lay(self, chain: Chain, chance: Random | None = None) -> None:
        """Put a chain where it costs least; with `chance`, where it costs nearly least."""
        lattice = self.lattice
        parts = [stop.part for stop in chain.stops]
        links = lattice.links_ready(parts)
        reach = 2
        while not (options := self._options(chain, links, reach)):
            reach *= 2
        if chance:
            options = [
                (bound + (luck := 5 * chance.random()), fixed + luck, s) for bound, fixed, s in options
            ]
        options.sort(key=lambda option: option[0])
        least, chosen = 1e9, options[0][2]
        for bound, fixed, shape in options[:_PRICED_IN_FULL]:
            if bound >= least:
                break
            lattice.put(dict(zip(parts, shape, strict=True)))
            price = fixed + lattice.wire(links)
            lattice.lift(parts)
            if price < least:
                least, chosen = price, shape
        lattice.put(dict(zip(parts, chosen, strict=True)))
        lattice.wire(links)

    def _options(self, chain: Chain, links: list[int], reach: int) -> list[tuple[float, float, Shape]]:
        """Free places near a chain's neighbours, as (least possible price, price without wires, shape)."""
        lattice = self.lattice
        place_of = {stop.part: place for place, stop in enumerate(chain.stops)}
        ties = []  # link, place in the chain, the neighbour's spot, whether the link leaves the chain
        for index in links:
            source, target = lattice.links[index].source.part, lattice.links[index].target.part
            if source not in place_of:
                ties.append((index, place_of[target], lattice.spots[source], False))
            elif target not in place_of:
                ties.append((index, place_of[source], lattice.spots[target], True))
        left, top, right, bottom = lattice.extent()
        anchors = [(place, spot) for _, place, spot, _ in ties[:3]] or [(0, (left, bottom, False))]
        span = range(-reach, reach + 1)
        near = [(2 * dx, 2 * dy) for dy in span for dx in span if abs(dx) + abs(dy) <= reach]
        filled, traffic = lattice.filled, lattice.traffic
        options = []
        for inside, shape in self.shapes(chain):
            xs, ys = [spot[0] for spot in shape], [spot[1] for spot in shape]
            x1, y1, x2, y2 = min(xs), min(ys), max(xs), max(ys)
            for x0, y0 in dict.fromkeys(
                (spot[0] + dx - xs[place], spot[1] + dy - ys[place])
                for place, spot in anchors
                for dx, dy in near
            ):
                points = [(x + x0, y + y0) for x, y, _ in shape]
                if not filled.isdisjoint(points):
                    continue
                fixed = lattice.size_price(
                    min(left, x0 + x1), min(top, y0 + y1), max(right, x0 + x2), max(bottom, y0 + y2)
                )
                for point in points:
                    if point in traffic:
                        fixed += 0.5 * BLOCKED * sum(traffic[point])
                placed = tuple([(x + x0, y + y0, flipped) for x, y, flipped in shape])
                bound = fixed + inside
                for index, place, spot, leaves in ties:
                    ends = (placed[place], spot) if leaves else (spot, placed[place])
                    bound += lattice.least_price(index, *ends)
                options.append((bound, fixed, placed))
        return options

    def polish(
        self, chains: list[Chain], price: float, spots: dict[int, Spot], chance: Random
    ) -> dict[int, Spot]:
        best_price, best = price, spots
        for _ in range(min(_MOST_TRIALS, _TRIALS_PER_PART * len(spots))):
            lifted = self._pieces_to_lift(chains, spots, chance)
            gone = {stop.part for chain in lifted for stop in chain.stops}
            if len(gone) == len(spots):
                continue
            self.lattice.reset(
                _closed_up({part: spot for part, spot in spots.items() if part not in gone}, chance)
            )
            while lifted:
                # A chain with no placed neighbour has nothing to be near, so it waits.
                chain = next((chain for chain in lifted if self._is_tied(chain)), lifted[0])
                lifted.remove(chain)
                self.lay(chain, chance)
            trial = dict(self.lattice.spots)
            trial_price = self.lattice.reset(trial)
            if trial_price < price + 1.0:
                price, spots = trial_price, trial
                if price < best_price - 1e-6:
                    best_price, best = price, spots
        return best

    def _is_tied(self, chain: Chain) -> bool:
        lattice = self.lattice
        links = [lattice.links[index] for stop in chain.stops for index in lattice.links_of[stop.part]]
        return any(link.source.part in lattice.spots or link.target.part in lattice.spots for link in links)

    def _pieces_to_lift(self, chains: list[Chain], spots: dict[int, Spot], chance: Random) -> list[Chain]:
        """The chains, or pieces of them, nearest to a part picked by chance, in an order picked by chance."""
        x, y, _ = spots[int(chance.random() * len(spots))]
        chains = chains[len(chains[0].stops) <= _NEVER_FOLDED :]
        if chance.random() < 0.5:
            size = 1 + int(3 * chance.random())
            chains = [Chain(c.stops[at : at + size]) for c in chains for at in range(0, len(c.stops), size)]

        def distance(chain: Chain) -> float:
            nearest = min(abs(spots[s.part][0] - x) + abs(spots[s.part][1] - y) for s in chain.stops)
            return nearest + 4 * chance.random()

        pieces = sorted(chains, key=distance)[: 1 + int(4 * chance.random())]
        return sorted(pieces, key=lambda _: chance.random())


def _closed_up(spots: dict[int, Spot], chance: Random) -> dict[int, Spot]:
    """Half of the time, the same arrangement without its empty rows and columns."""
    if chance.random() < 0.5:
        return spots
    xs = sorted({spot[0] for spot in spots.values()})
    ys = sorted({spot[1] for spot in spots.values()})
    return {part: (2 * xs.index(x), 2 * ys.index(y), flipped) for part, (x, y, flipped) in spots.items()}
