"""The way of air through something that draws its own, unless its line is already driven."""

from casea_components.flow.pump import Impeller
from casea_tui.engine.paths import FIRM, FOLLOWING, FREE, HELD, IMPOSED, Node, Path
from casea_tui.engine.ports import Port


class Draught(Path):
    """In line with a fan or a set flow it is a plain resistance, so that the fan works against it."""

    def __init__(self, inlet: Port, outlet: Port) -> None:
        super().__init__(inlet.owner, inlet.node, outlet.node, inlet.loose)
        self.shape(0.3, 0.15)
        self.impose(0.0, FOLLOWING)

    def yield_to_driver(self) -> None:
        """Call from `initialise`. Of several draughts in one line, the first draws for all."""
        if self._driven_from(self.a, True) or self._driven_from(self.b, False) or self._bypassed():
            self.open()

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
                if upstream and path.mode == IMPOSED:
                    return True
            elif isinstance(path, Impeller) or path.mode == IMPOSED:
                return True
            node = path.a if path.b is node else path.b
        return False
