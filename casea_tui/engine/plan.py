"""How to solve a network while its valves and stores stay as they are.

Trees are peeled off first: continuity gives their flows, and their pressures are only added up.
What is left, the core, has loops or joins two boundaries, and is solved by Newton's method.
"""

from typing import Final

from librt.vecs import append, vec
from mypy_extensions import i64

from casea_tui.engine.paths import BY_LAW, CAPACITY, IMPOSED, OPEN_END, Node, Path
from casea_tui.engine.regions import Region, is_boundary, lend_pressures
from casea_tui.engine.sparse import Elimination

LEAST_SLOPE: Final = 1e-7  # Pa per kg/s, for a path that holds a pressure whatever the flow
LEAST_LEAN: Final = 1e-6
NEWTON_LIMIT: Final = 150


class Plan:
    def __init__(self, nodes: list[Node], paths: list[Path]) -> None:
        self.nodes = vec[Node](nodes)
        self.imposed = vec[Path]([path for path in paths if path.role() == IMPOSED])
        self.idle = [path for path in paths if path.role() > IMPOSED]
        self.regions: list[Region] = []
        self.anchors: list[tuple[Node, list[Node]]] = []
        self._find_regions()
        self.borrowers = [one for one in lend_pressures(self.regions) if not one.has_own_pressure()]
        references = {region.reference for region in self.regions}
        roots = references | {node for node in nodes if is_boundary(node)}
        self.twigs = vec[Path]()  # leaves first
        self.leaves = vec[Node]()
        self._peel(roots)
        peeled = set(self.twigs)
        self.core = vec[Path]([path for path in paths if path.role() == BY_LAW and path not in peeled])
        in_core = {path.a for path in self.core} | {path.b for path in self.core}
        self.core_nodes = [node for node in nodes if node in in_core]
        self.unknown = [node for node in self.core_nodes if node not in roots or node.role() == CAPACITY]
        self.held = [node for node in nodes if is_boundary(node) and node.role() != CAPACITY]
        self.lone = [node for node in nodes if node.role() == CAPACITY and node not in in_core]
        self.activate(vec[Path](paths))
        joining = [path for path in self.core if path.a.index >= 0 and path.b.index >= 0]
        edges = [(int(path.a.index), int(path.b.index)) for path in joining if path.a is not path.b]
        self.matrix = Elimination(len(self.unknown), edges)
        self.entries = vec[i64]([self._entry(path) for path in self.core])
        self.culprit: Path | None = None  # the path that would not settle

    def _entry(self, path: Path) -> int:
        a, b = int(path.a.index), int(path.b.index)
        return self.matrix.entry(a, b) if a >= 0 and b >= 0 and a != b else 0

    def _find_regions(self) -> None:
        seen: set[Node] = set()
        for first in self.nodes:
            if first in seen:
                continue
            seen.add(first)
            members = [first]
            for node in members:
                for path in node.paths:
                    other = path.b if path.a is node else path.a
                    if path.role() == BY_LAW and other not in seen:
                        seen.add(other)
                        members.append(other)
            boundaries = [node for node in members if is_boundary(node)]
            anchors = [node for node in members if node.anchor]
            if not boundaries:
                self.regions.append(Region(members))
            elif anchors and all(node.role() == OPEN_END for node in boundaries):
                self.anchors.append((anchors[0], boundaries))

    def _peel(self, roots: set[Node]) -> None:
        left = {node: {path for path in node.paths if path.role() == BY_LAW} for node in self.nodes}
        waiting = [node for node in self.nodes if len(left[node]) == 1 and node not in roots]
        for leaf in waiting:
            path = left[leaf].pop()
            parent = path.b if path.a is leaf else path.a
            left[parent].discard(path)
            self.twigs = append(self.twigs, path)
            self.leaves = append(self.leaves, leaf)
            if len(left[parent]) == 1 and parent not in roots:
                waiting.append(parent)

    def activate(self, paths: vec[Path]) -> None:
        for node in self.nodes:
            node.index = -1
            node.in_core = False
        for index, node in enumerate(self.unknown):
            node.index = index
        for node in self.core_nodes:
            node.in_core = True
        for path in paths:
            path.in_core = False
        for path in self.core:
            path.in_core = True
        for path in self.idle:
            path.flow = 0.0

    def solve(self) -> bool:
        """Finds every flow and pressure from the imposed flows, which the caller has balanced."""
        self._gather_flows()
        for node in self.held:
            node.pressure = node.set_pressure
        for region in self.regions:
            region.set_reference_pressure()
        for node in self.lone:
            node.pressure = node.set_pressure + node.net / node.conductance
        settled = self._pressures()
        for region in self.borrowers:
            lender = region.beyond
            if lender is not None and abs(lender.pressure - region.reference.pressure) > 0.01 * abs(
                lender.pressure
            ):
                region.set_reference_pressure()
                settled = self._pressures()
        for anchor, ends in self.anchors:
            settled = self._meet(anchor, ends)
        for path in self.core:
            path.a.net -= path.flow
            path.b.net += path.flow
        return settled

    def _gather_flows(self) -> None:
        for node in self.nodes:
            node.net = node.solved_supply
            node.gross = abs(node.solved_supply)
        for path in self.imposed:
            path.a.net -= path.flow
            path.b.net += path.flow
            path.a.gross += abs(path.flow)
            path.b.gross += abs(path.flow)
        for i in range(len(self.twigs)):
            path = self.twigs[i]
            leaf = self.leaves[i]
            passed = leaf.net if abs(leaf.net) > 1e-13 * leaf.gross else 0.0
            parent = path.b if path.a is leaf else path.a
            path.flow = passed if path.a is leaf else -passed
            parent.net += passed
            parent.gross += leaf.gross
            leaf.net = 0.0

    def _pressures(self) -> bool:
        if len(self.core) > 0:
            self._newton()
        for i in range(len(self.twigs) - 1, -1, -1):
            self._add_up(self.twigs[i], self.leaves[i])
        return self.culprit is None

    def _add_up(self, path: Path, leaf: Node) -> None:
        at_a = path.a is leaf
        near = path.b.pressure if at_a else path.a.pressure
        if path.is_near_known(near):
            leaf.pressure = near + path.known_drop(near) * (1.0 if at_a else -1.0)
            return
        far = near
        for _ in range(60):
            if at_a:
                change = -path.law(path.flow, far, near) / max(path.by_a, LEAST_LEAN)
            else:
                change = path.law(path.flow, near, far) / max(path.by_b, LEAST_LEAN)
            if path.gas_work > 0.0 and far > 0.0:
                change = max(change, -0.7 * far)
            far += change
            close = (1e-4 * path.slack + 1e-10) * abs(far)
            if abs(change) <= close or (path.gas_work == 0.0 and path.is_plain):
                leaf.pressure = far
                path.keep_drop(near, far - near if at_a else near - far)
                return
        # No pressure, however low, draws this flow through. The march reports it if it lasts.
        leaf.pressure = -1.0 if far < near else far

    def _meet(self, anchor: Node, ends: list[Node]) -> bool:
        """Moves the open ends until the anchor has its pressure. Returns whether the flows settled."""
        gain = 1.0
        settled = self.culprit is None
        for _ in range(60):
            miss = anchor.set_pressure - anchor.pressure
            if abs(miss) <= 1e-9 * anchor.set_pressure:
                break
            before = anchor.pressure
            shift = max(miss / gain, -0.7 * ends[0].pressure)
            pressure = ends[0].pressure + shift
            for end in ends:
                end.move_to(pressure)
            settled = self._pressures()
            gain = max((anchor.pressure - before) / shift, 0.01) if shift != 0.0 else 1.0
        return settled

    def _newton(self) -> None:
        """Whole steps can leap to and fro over the kink in a valve's law, so later ones are shortened."""
        near = False
        for count in range(NEWTON_LIMIT):
            self._linearise()
            self.matrix.solve()
            share = 1.0 if near or count < 30 else 0.1 + 0.007 * float(count * 62 % 101)  # in no rhythm
            near = self._correct(share)
            if near and share == 1.0:
                return

    def _linearise(self) -> None:
        matrix = self.matrix
        matrix.clear()
        for node in self.unknown:
            conductance = node.conductance if node.kind == CAPACITY and not node.floating else 0.0
            matrix.leak[node.index] = conductance
            matrix.right[node.index] = node.net - conductance * (node.pressure - node.set_pressure)
        for i in range(len(self.core)):
            path = self.core[i]
            a = path.a.index
            b = path.b.index
            path.residual = path.law(path.flow, path.a.pressure, path.b.pressure)
            path.slope = max(path.slope, LEAST_SLOPE)
            path.by_a = max(path.by_a, LEAST_LEAN)
            path.by_b = max(path.by_b, LEAST_LEAN)
            if a == b:
                continue
            passing = path.flow + path.residual / path.slope
            if a >= 0:
                matrix.right[a] -= passing
            if b >= 0:
                matrix.right[b] += passing
            if a < 0:
                matrix.leak[b] += path.by_b / path.slope
            elif b < 0:
                matrix.leak[a] += path.by_a / path.slope
            else:
                matrix.couple(self.entries[i], path.by_a / path.slope, path.by_b / path.slope)

    def _correct(self, share: float) -> bool:
        """Takes a share of the Newton step. True if it was too small to matter."""
        changes = self.matrix.right
        largest = 0.0
        for path in self.core:
            largest = max(largest, abs(path.flow))
        worst = 1.0
        self.culprit = None
        for path in self.core:
            change_a = changes[path.a.index] if path.a.index >= 0 else 0.0
            change_b = changes[path.b.index] if path.b.index >= 0 else 0.0
            change = (path.residual + path.by_a * change_a - path.by_b * change_b) / path.slope
            path.flow += share * change
            if abs(path.flow) < 1e-16:
                path.flow = 0.0
            miss = abs(change) / (1e-5 * abs(path.flow) + 1e-11 * largest + 1e-14)
            level = abs(path.a.pressure) + abs(path.b.pressure) + 1.0
            miss = max(miss, 1e5 * (abs(change_a) + abs(change_b)) / level)
            if not miss <= worst:
                worst = miss
                self.culprit = path
        for node in self.unknown:
            change = share * changes[node.index]
            if change < -0.7 * node.pressure and node.pressure > 0.0 and node.paths[0].gas_work > 0.0:
                change = -0.7 * node.pressure
            node.pressure += change
        return self.culprit is None
