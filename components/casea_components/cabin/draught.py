"""The way of air through something that draws its own, unless its line is already driven."""

from typing import Final

from casea_components.flow.pump import Impeller
from casea_tui.engine.hydraulics.paths import FIRM, FOLLOWING, FREE, HELD, IMPOSED, Node, Path
from casea_tui.engine.ports import Link, Port

MOST_RISE: Final = 5000.0  # Pa, an estimate: no more is to be had from lungs or a chamber's fan
DROOP: Final = 1e-3  # the share of its flow that it has lost by then


class Draught(Path):
    """In line with a fan or a set flow it is a plain resistance, so that the fan works against it."""

    def __init__(self, inlet: Port, outlet: Port) -> None:
        super().__init__(inlet.owner, inlet.node, outlet.node, inlet.stream())
        self.impose(0.0, FOLLOWING)
        self.labours = False  # it draws through other hardware, which may pass less than it wants

    def want(self, flow: float) -> None:
        if not self.labours:
            self.imposed = flow
        elif abs(flow - self.imposed) > 1e-4 * self.slack * flow:
            self.imposed = flow
            self.stale = True

    def law(self, flow: float, pa: float, pb: float) -> float:
        left = super().law(flow, pa, pb)
        if not self.labours:
            return left
        self.by_a = self.by_b = 1.0
        steepness = MOST_RISE / (DROOP * self.imposed + 1e-9)
        rise = steepness * (self.imposed - flow)
        if rise > MOST_RISE:
            return left + MOST_RISE
        self.slope += steepness
        return left + rise

    def yield_to_driver(self) -> None:
        """Call from `initialise`. Of several draughts in one line, the first draws for all."""
        in_line = self._driven_from(self.a, True) or self._driven_from(self.b, False)
        if in_line or self._bypassed() or self._only_drivers_from(self.a) or self._only_drivers_from(self.b):
            self.open()
        elif not (self._only_lines_from(self.a) and self._only_lines_from(self.b)):
            self.labours = True
            self.open()

    def _only_lines_from(self, start: Node) -> bool:
        nodes = [start]
        for node in nodes:
            for path in node.paths:
                other = path.a if path.b is node else path.b
                if not isinstance(path, (Link, Draught)):
                    return False
                if isinstance(path, Link) and other.kind == FREE and other not in nodes:
                    nodes.append(other)
        return True

    def _only_drivers_from(self, start: Node) -> bool:
        """Whether every branch on that side ends at a fan or a set flow, which leaves it no say."""
        nodes = [start]
        driven = False
        for node in nodes:
            for path in node.paths:
                other = path.a if path.b is node else path.b
                if isinstance(path, Impeller) or (path.mode == IMPOSED and path.firmness == FIRM):
                    driven = True
                elif path is self or other in nodes:
                    continue
                elif path.mode == IMPOSED or other.kind != FREE:
                    return False
                else:
                    nodes.append(other)
        return driven and start.kind == FREE and (self.b if start is self.a else self.a) not in nodes

    def _bypassed(self) -> bool:
        """Whether a driven stream can also go round it, so that it would only draw back its own exhaust."""
        nodes = [self.b]
        driven = False
        for node in nodes:
            for path in node.paths:
                other = path.a if path.b is node else path.b
                if isinstance(path, Impeller) or path.mode == IMPOSED or other.kind != FREE:
                    is_held = other.kind == HELD and other.fluid_rank > 0
                    driven = (
                        driven
                        or is_held
                        or isinstance(path, Impeller)
                        or (path.mode == IMPOSED and path.firmness == FIRM)
                    )
                elif other not in nodes:
                    nodes.append(other)
        return driven and self.a in nodes

    def _driven_from(self, node: Node, upstream: bool) -> bool:
        path: Path = self
        while node.kind == FREE and len(node.paths) == 2:
            path = node.paths[1] if node.paths[0] is path else node.paths[0]
            if path is self:
                break
            if isinstance(path, Draught):
                if upstream and (path.mode == IMPOSED or path.labours):
                    return True
            elif isinstance(path, Impeller) or path.mode == IMPOSED:
                return True
            node = path.a if path.b is node else path.b
        return False
