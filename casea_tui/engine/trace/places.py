"""What a component sees of the trace compounds: the places where it may add or remove them."""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.engine.states import ARRIVAL_TIME, RELATIVE_ERROR, Level
from casea_tui.engine.step import Step
from casea_tui.engine.trace.elimination import Graph, Vertex, fill, zeros
from casea_tui.physics.compounds import MILLIGRAM, Compound, Compounds

RESOLVED: Final = 1e-6  # of a compound's limit, or of 1 mg/m3 if that is less: such an error never matters


def least_concentration(compound: Compound) -> float:
    """kg/m3, and near enough the mass fraction in a cabin's air."""
    return RESOLVED * min(compound.smac, MILLIGRAM)


class Amount(Level):
    """kg of a compound that is held."""

    def error(self, step: Step) -> float:
        size = abs(self.end) + ARRIVAL_TIME * max(self.rate, 0.0)
        return step.truncation(self.rate - self.last_rate) / (RELATIVE_ERROR * size + self.floor)


class Mixed(Amount):
    """One that is in a volume's fluid. In STEADY the balance of the compounds settles it."""


class Books:
    """One component's totals (kg) of each compound, over the run."""

    def __init__(self, count: i64) -> None:
        self.count = count
        self.initial = zeros(count)
        self.released = zeros(count)
        self.removed = zeros(count)


class Place(Vertex):
    """Compounds pass it without delay. Its value is what arrives, in kg/s."""

    def __init__(self, graph: Graph, books: Books) -> None:
        super().__init__(graph)
        self.books = books
        self.passing = vec[float]([1.0] * graph.count)
        self.releases = zeros(graph.count)
        self.dropping = zeros(graph.count)  # the share of what leaves it that leaves the model
        self.is_treated = False
        self.drops = False
        self.gives_back = False  # what it releases is what it once removed
        self.bypass = 0.0  # the share of its stream that meets none of the liquid that is drained from it

    def release(self, k: i64, rate: float) -> None:
        """Adds so many kg/s of a compound to what leaves."""
        if rate != 0.0:
            self.releases[k] += rate
            self.is_treated = True
            self.activate()

    def remove(self, k: i64, share: float) -> None:
        """Takes a share of what arrives."""
        if share > 0.0 and self.rank >= 0:
            self.passing[k] *= max(1.0 - share, 0.0)
            self.is_treated = True

    def arriving(self, k: i64) -> float:
        """kg/s, once the balance is solved."""
        return self.value[k]

    def departing(self, k: i64) -> float:
        return self.value[k] * self.passing[k] + self.releases[k]

    def clear(self) -> None:
        super().clear()
        if self.is_treated:
            self.is_treated = False
            fill(self.passing, 1.0)
            fill(self.releases, 0.0)
        if self.drops:
            self.drops = False
            fill(self.dropping, 0.0)

    def route(self, step: Step) -> None:
        """Sends on all that leaves it."""
        self.send(None, self.graph.ones, 1.0)

    def send(self, end: Vertex | None, shares: vec[float], factor: float) -> None:
        """`factor` times each compound's share goes to another vertex, or out of the model."""
        if end is None:
            self.drops = True
            for k in range(self.count):
                self.dropping[k] += factor * shares[k]
            return
        self.edge_to(end).add(shares, self.passing, factor)
        if self.is_treated:
            source, releases = end.source, self.releases
            for k in range(self.count):
                source[k] += factor * shares[k] * releases[k]

    def close(self, step: Step) -> None:
        if self.is_treated or self.drops:
            for k in range(self.count):
                self.loss[k] += 1.0 - self.passing[k] + self.passing[k] * self.dropping[k]

    def book(self, dt: float) -> None:
        if self.is_treated or self.drops:
            released, removed = self.books.released, self.books.removed
            for k in range(self.count):
                removed[k] += dt * (
                    self.value[k] * (1.0 - self.passing[k]) + self.departing(k) * self.dropping[k]
                )
                if self.gives_back:
                    removed[k] -= dt * self.releases[k]
                else:
                    released[k] += dt * self.releases[k]


class Treatment:
    """One component's part in the balance. Compounds are numbered from 0 to `count`."""

    def __init__(self, compounds: Compounds, books: Books, feeds: Place) -> None:
        self.compounds = compounds.items
        self.count = compounds.count
        self.books = books
        self.feeds = feeds  # what comes by its intakes and terminals, on the way to all that it puts out
        self.places: dict[object, Place] = {}

    def at(self, part: object) -> Place:
        """The place of a passage or a junction, or the way into a volume."""
        return self.places[part]

    def refresh(self) -> None:
        """Solves the balance on the flows of the last sweep, unless that is done. Not for use in a sweep."""

    def fill(self, volume: object, k: i64, mass: float) -> None:
        """From `initialise`: the kg of a compound that a volume starts with."""
