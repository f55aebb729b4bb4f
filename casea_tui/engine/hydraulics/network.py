"""One connected hydraulic network: decides which check valves and stores work, then has it solved."""

from typing import Final

from librt.vecs import vec

from casea_tui.engine.diagnostics import SolveError, hours
from casea_tui.engine.hydraulics.changes import Changes
from casea_tui.engine.hydraulics.fast_gas import review_fast_gas
from casea_tui.engine.hydraulics.newton import COLLAPSED, LEAST_LEAN
from casea_tui.engine.hydraulics.paths import (
    BY_LAW,
    FOLLOWING,
    FREE,
    HELD,
    IMPOSED,
    PRODUCT_LEEWAY,
    Node,
    Path,
)
from casea_tui.engine.hydraulics.plan import DROP_TOLERANCE, Plan
from casea_tui.engine.hydraulics.regions import Region
from casea_tui.engine.step import Step
from casea_tui.physics.stream import HIGHEST_PRESSURE

PLANS_KEPT: Final = 200
SWITCH_LIMIT: Final = 60
FLOW_DRIFT: Final = 1e-4
CLOSE_DRIFT: Final = 1e-3  # the share by which a fluid's properties may lag in an instant, which is reported
USUAL_DRIFT: Final = 5e-3  # and in a step
TWIG_EASE: Final = 10.0  # off the core, properties set no flow, so they may lag this much more
BALANCE_ROUNDS: Final = 40  # a flow held back in one region may unbalance the next, along a chain this long
SWITCH_TOGETHER: Final = 6  # attempts; after them, valves that switch together may be cycling
# In which a regulator may be locked shut; later ones only open it, so the search ends.
LOCKING_ATTEMPTS: Final = 4
HARMLESS_SHARE: Final = 0.2  # of a product's flow; its line's loss is then still near its tangent


def _is_harmless(path: Path, change: float, ease: float) -> bool:
    """Of a change in a product whose line leads straight to a held pressure, and loses next to none."""
    node = path.b
    if path.leeway != PRODUCT_LEEWAY or len(node.paths) != 2 or change > HARMLESS_SHARE * path.flow:
        return False
    line = node.paths[1] if node.paths[0] is path else node.paths[0]
    end = line.b if line.a is node else line.a
    if end.role() != HELD or line.role() != BY_LAW:
        return False
    loss = abs(node.pressure - end.pressure)
    return 2.0 * loss * change < DROP_TOLERANCE * ease * node.pressure * path.flow


class Network:
    def __init__(self, nodes: list[Node], paths: list[Path]) -> None:
        self.is_strained = False  # an imposed flow had to give way
        self.nodes = vec[Node](nodes)
        self.paths = vec[Path](paths)
        self.followers = vec[Path]([path for path in paths if path.leader is not None])
        self.plans: dict[bytes, Plan] = {}
        self.plan = Plan([], [])
        self.trouble = ""  # why the last solution cannot be used
        self.blame = ""
        self.unbalanced = vec[Region]()  # where mass is added or taken, and no flow can give way
        self.changed = True
        self.has_store_at_limit = False
        self.roles_changed = True
        self.stores = vec[Node]([node for node in nodes if node.volume is not None])
        self.gates = vec[Path]()  # the paths that are, or have been, one-way
        self.changes = Changes(len(nodes), len(paths))
        for place, node in enumerate(nodes):
            node.changes, node.place, node.listed = self.changes, place, True
        for place, path in enumerate(paths):
            path.changes, path.place, path.listed = self.changes, place, True

    def take_changes(self, looseness: float) -> bool:
        """Takes up the flows and laws that have changed. True if they differ enough to need another sweep."""
        drifted = False
        allowed = FLOW_DRIFT * looseness
        ease = 0.0 if self.has_store_at_limit else looseness  # such a store must pass on just what it gets
        new_gates = False
        while self.changes.paths.count > 0:
            path = self.paths[self.changes.paths.pop()]
            path.listed = False
            role = path.role()
            if role == IMPOSED and path.imposed != path.solved_imposed:
                leeway = allowed + path.leeway * ease
                change = abs(path.imposed - path.solved_imposed)
                if change > leeway * abs(path.imposed) + 1e-15 and not _is_harmless(path, change, ease):
                    drifted = True
                path.solved_imposed = path.imposed
                self.changed = True
            if path.stale or role != path.planned:
                drifted = drifted or role == BY_LAW or path.closed or role != path.planned
                if role == BY_LAW and role != path.planned:
                    path.refresh()  # while it was shut or imposed, it did not follow its fluid
                path.stale = False
                path.kept_pressure = 0.0
                self.changed = True
                self.roles_changed = self.roles_changed or role != path.planned
                if path.one_way and not path.is_gate:
                    path.is_gate = new_gates = True
        if new_gates:
            self.gates = vec[Path]([path for path in self.paths if path.is_gate])
        while self.changes.nodes.count > 0:
            node = self.nodes[self.changes.nodes.pop()]
            node.listed = False
            if node.supply != node.solved_supply:
                change = abs(node.supply - node.solved_supply)
                leeway = allowed + PRODUCT_LEEWAY * ease
                drifted = drifted or change > allowed * node.gross + leeway * abs(node.supply) + 1e-15
                node.solved_supply = node.supply
                self.changes.has_supplies = True
                self.changed = True
            if node.stale:
                node.stale = False
                self.changed = True
                self.roles_changed = self.roles_changed or node.role() != node.planned
        return drifted

    def follow_fluids(self, closely: bool) -> bool:
        """Brings the laws' properties up to date. True if they have moved enough to need another sweep."""
        drifted = False
        usual = CLOSE_DRIFT if closely or self.changes.losses_matter else USUAL_DRIFT
        of_twigs = usual if self.changes.losses_matter else usual * TWIG_EASE
        for path in self.paths:
            if path.planned == BY_LAW or path.closed:
                moved = path.refresh()
                if moved > 0.0:
                    self.changed = True
                    drifted = drifted or moved > (usual if path.in_core else of_twigs)
        return drifted

    def solve(self) -> None:
        self.changed = False
        for attempt in range(SWITCH_LIMIT):
            self._solve_switching()
            moved = False
            for path in self.followers:
                moved = path.take_share(attempt == 0) or moved
            if not moved:
                break
        self.has_store_at_limit = False
        for node in self.stores:
            self.has_store_at_limit = self.has_store_at_limit or node.floating

    def _solve_switching(self) -> None:
        self.trouble = ""
        for attempt in range(SWITCH_LIMIT):
            self._choose_plan()
            if not self._balance(attempt < SWITCH_LIMIT // 2):
                continue
            settled = self.plan.solve()
            if self._switch(attempt):
                continue
            culprit = self.plan.culprit()
            if not settled and culprit is not None:
                holding = [path for path in self.plan.core.paths if min(path.by_a, path.by_b) <= LEAST_LEAN]
                if attempt < 2 and holding and holding[0].one_way:
                    holding[0].closed = True  # at its set pressure, no flow is an answer
                    continue
                self._give_up(culprit, holding)
            break

    def _give_up(self, culprit: Path, holding: list[Path]) -> None:
        self.blame = culprit.owner
        self.trouble = (
            f"no flow through {culprit.owner} fits the pressures round it. Look for a flow that is "
            "imposed through too small an opening, or for two parts that hold one pressure"
        )
        if holding and len(self.plan.imposed) > 0:
            self.blame = holding[0].owner
            self.trouble = (
                f"{self.blame} holds a pressure, and so cannot also pass a flow that is imposed on it. Let a "
                "SOURCE hold a pressure (mode=pressure), or run a PUMP on its curve"
            )
        drawing = [path for path in self.plan.imposed if path.flow > 0.0 and path.a.kind == FREE]
        emptied = [path for path in drawing if path.a.pressure < COLLAPSED]
        # A plain resistance holds no pressure: it loses its slope only when the gas beyond it is gone.
        collapsed = self.plan.core.has_collapsed or any(path.is_plain for path in holding)
        drawing = emptied or (drawing if collapsed else [])
        if drawing:
            self.blame = drawing[0].owner
            self.trouble = (
                f"the pressure would fall to zero before {self.blame}: more is drawn through its supply "
                "than can pass. Lower the flow, widen the path or raise the supply pressure"
            )
        core = self.plan.core
        for path in core.paths:
            path.flow = 0.0
        for node in core.nodes[: core.unknown]:
            node.pressure = max(node.set_pressure, 1.0)

    def _choose_plan(self) -> None:
        same = not self.roles_changed
        for path in self.gates:
            same = same and path.role() == path.planned
        for node in self.stores:
            same = same and node.role() == node.planned
        if same:
            return
        self.roles_changed = False
        for path in self.paths:
            path.planned = path.role()
            path.held_back_by = ""
        for node in self.nodes:
            node.planned = node.role()
            node.strained = False
        key = bytes([int(path.planned) for path in self.paths] + [int(node.planned) for node in self.nodes])
        plan = self.plans.get(key)
        if plan is None:
            if len(self.plans) >= PLANS_KEPT:
                self.plans.clear()
            plan = self.plans[key] = Plan(list(self.nodes), list(self.paths))
        plan.activate(self.paths)
        self.plan = plan

    def _balance(self, may_relieve: bool) -> bool:
        """Sets the imposed flows, cut back to what can pass. False if something opened instead."""
        for path in self.plan.imposed:
            path.flow = path.solved_imposed
            path.held_back_by = ""
        for region in self.plan.regions:
            region.relax()
        strained = False
        for _ in range(BALANCE_ROUNDS):
            balanced = True
            for region in self.plan.regions:
                surplus = region.surplus()
                if surplus != 0.0:
                    if may_relieve and region.relieve(surplus):
                        return False
                    region.balance(surplus)
                    strained = True
                    balanced = balanced and region.surplus() == surplus
            if balanced:
                break
        self.is_strained = strained
        if strained or len(self.unbalanced) > 0:
            for region in self.unbalanced:
                for node in region.nodes:
                    node.starved = False
            self.unbalanced = vec[Region]([one for one in self.plan.regions if one.surplus() != 0.0])
            for region in self.unbalanced:
                if region.surplus() < 0.0:
                    region.starve()
        return True

    def _switch(self, attempt: int) -> bool:
        """Closes what flows the wrong way and opens what is pressed the right way. True if anything moved."""
        switched = False
        one_at_a_time = attempt > SWITCH_TOGETHER
        may_open = attempt < SWITCH_LIMIT // 2
        for path in self.gates:
            if path.closed and not path.one_way:
                path.closed = path.locked = False
                switched = True
            if not path.one_way or path.mode != BY_LAW or path.blocked or (switched and one_at_a_time):
                continue
            if not path.closed:
                if path.flow < 0.0:
                    path.closed = switched = True
                elif attempt < LOCKING_ATTEMPTS and _cannot_hold(path):
                    path.closed = path.locked = switched = True
            elif may_open and (path.locked or not (path.a.strained or path.b.strained)):
                before = HIGHEST_PRESSURE if path.a.strained else path.a.pressure
                push = path.law(0.0, before, 0.0 if path.b.strained else path.b.pressure)
                if push > 1e-12 * abs(path.a.pressure) + 1e-9:
                    path.closed = path.locked = False
                    switched = True
        for node in self.stores:
            if switched and one_at_a_time:
                break
            if not node.floating:
                if (node.net < 0.0 and not node.can_give) or (node.net > 0.0 and not node.can_take):
                    node.floating = switched = True
            elif node.can_give and node.can_take:
                node.floating = False
                switched = True
            elif may_open and not node.strained:
                push = (node.pressure - node.set_pressure) * (1.0 if node.can_take else -1.0)
                if push > 1e-12 * node.set_pressure:
                    node.floating = False
                    switched = True
        return switched

    def review(self, step: Step) -> None:
        """Tells of fast gas, and of the imposed flows that could not pass, in an accepted solution."""
        if self.changes.has_fast_gas:
            self.changes.has_fast_gas = review_fast_gas(self.paths, step)
        if not self.is_strained:
            return
        for path in self.plan.imposed:
            reason = path.held_back_by
            if not reason or path.firmness == FOLLOWING or path.flow >= (1.0 - 1e-3) * path.solved_imposed:
                continue
            wanted, passed = step.shown(path.imposed, "mass_flow"), step.shown(path.flow, "mass_flow")
            if reason.startswith("="):
                raise SolveError(
                    f"At {hours(step.time)} {path.owner} imposes {wanted} on a line where "
                    f"{reason[1:]} imposes {passed}. Only one can set the flow: let a SOURCE "
                    "hold a pressure (mode=pressure), run a PUMP on its curve, or put a STORE between them.",
                    [path.owner, *reason[1:].split(", ")],
                )
            text = f"{path.owner} gets {passed} through, not {wanted}: {reason}."
            step.log.warn(path.owner, reason, text, step.time)


def _cannot_hold(path: Path) -> bool:
    """Whether a relief valve or regulator is on the wrong side of its set pressure, whatever it does."""
    if path.by_a > LEAST_LEAN and path.by_b > LEAST_LEAN:
        return False
    held = path.a.pressure if path.by_a > LEAST_LEAN else path.b.pressure
    return path.law(path.flow, path.a.pressure, path.b.pressure) < -1e-8 * abs(held)


def networks_of(nodes: list[Node], paths: list[Path]) -> list[Network]:
    """Each keeps its nodes and paths in the order given."""
    numbers: dict[Node, int] = {}
    count = 0
    for first in nodes:
        if first in numbers:
            continue
        numbers[first] = count
        members = [first]
        for node in members:
            for path in node.paths:
                other = path.b if path.a is node else path.a
                if other not in numbers:
                    numbers[other] = count
                    members.append(other)
        count += 1
    their_nodes: list[list[Node]] = [[] for _ in range(count)]
    their_paths: list[list[Path]] = [[] for _ in range(count)]
    for node in nodes:
        their_nodes[numbers[node]].append(node)
    for path in paths:
        their_paths[numbers[path.a]].append(path)
    return [Network(their_nodes[i], their_paths[i]) for i in range(count)]
