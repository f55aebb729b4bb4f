"""What has been altered in a network since it last looked, so that it need not look at all of its parts."""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64


class Places:
    """A set of whole numbers below a limit. At first it holds them all."""

    def __init__(self, limit: int) -> None:
        self.members = vec[i64](list(range(limit)))
        self.count: i64 = limit

    def add(self, place: i64) -> None:
        """The caller knows that it is not among them."""
        self.members[self.count] = place
        self.count += 1

    def pop(self) -> i64:
        self.count -= 1
        return self.members[self.count]


class Changes:
    def __init__(self, nodes: int, paths: int) -> None:
        self.nodes = Places(nodes)
        self.paths = Places(paths)
        self.has_supplies = False  # whether mass has ever been added or taken at a node
        self.has_fast_gas = False  # whether a law has met one since the last review
        self.losses_matter = False  # a pump's work against them has warmed its stream notably


UNWIRED: Final = Changes(0, 0)  # of a part that is in no network yet
