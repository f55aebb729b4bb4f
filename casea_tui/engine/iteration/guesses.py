"""Where a trial starts, beyond the trends of its unknowns. No answer depends on it, only the sweeps."""

from typing import Final

from librt.vecs import append, vec

from casea_tui.engine.hydraulics.network import Network
from casea_tui.engine.hydraulics.paths import Node, Path
from casea_tui.engine.iteration.unknowns import FURTHEST_PREDICTION
from casea_tui.engine.step import Step
from casea_tui.engine.vessels.gas import GasVolume
from casea_tui.engine.volumes import SHORTEST_SPAN, Volume

LARGEST_CHANGE: Final = 0.5  # of a flow, so that none is foreseen to stop or to turn round
MOST_TURNOVER: Final = 0.1  # of a volume, while an instant looks ahead; with more, its inflow sets its state


def start_from_contents(volume: Volume) -> None:
    """At an instant, a volume's unknowns are all but known from what it holds."""
    held, flux = volume.held, volume.last_flux
    traffic = SHORTEST_SPAN * (volume.leaving + abs(flux.total()))
    if not (volume.mass > 2.0 * volume.heel and traffic < MOST_TURNOVER * volume.mass):
        return
    mass = volume.mass + SHORTEST_SPAN * flux.total()
    for i in volume.present:
        volume.fractions[i].move((held.mass[i] + SHORTEST_SPAN * flux.mass[i]) / mass)
    gain = SHORTEST_SPAN * volume.last_warming / volume.mass
    if isinstance(volume, GasVolume):
        volume.instant = True
        volume.warmth.move(volume.now().temperature + gain / volume.specific_heat)
    else:
        volume.warmth.move((held.energy - held.formation()) / volume.mass + gain)


class LaggedFlow:
    """A draw or a product on a path, or else the mass that is added at a node."""

    def __init__(self, node: Node, path: Path | None) -> None:
        self.node = node
        self.path = path
        self.last = 0.0
        self.slope = 0.0

    def predict(self, ahead: float) -> None:
        most = LARGEST_CHANGE * abs(self.last)
        flow = self.last + max(min(self.slope * ahead, most), -most)
        path = self.path
        if path is None:
            self.node.supply = flow
        else:
            path.imposed = flow

    def remember(self, step: Step) -> None:
        path = self.path
        flow = self.node.supply if path is None else path.imposed
        self.slope = 0.0 if step.instant or flow * self.last <= 0.0 else (flow - self.last) / step.gap
        self.last = flow


class LaggedFlows:
    """Flows that components work out in a sweep, and that the hydraulics therefore get a sweep late.

    Left at the last step's, they would cost a sweep, and the accelerator would take their change for the
    answer to its own move.
    """

    def __init__(self, networks: list[Network]) -> None:
        paths = [path for network in networks for path in network.paths if path.leeway > 0.0]
        self.flows = vec[LaggedFlow]([LaggedFlow(path.a, path) for path in paths])
        self.unsupplied = list(networks)
        self.furthest = 0.0

    def predict(self, step: Step) -> None:
        ahead = min(step.gap, self.furthest)
        if ahead > 0.0:
            for flow in self.flows:
                if flow.slope != 0.0:
                    flow.predict(ahead)

    def remember(self, step: Step) -> None:
        if step.instant:
            self._find_supplies()
        self.furthest = FURTHEST_PREDICTION * step.gap
        for flow in self.flows:
            flow.remember(step)

    def _find_supplies(self) -> None:
        for network in [one for one in self.unsupplied if one.changes.has_supplies]:
            self.unsupplied.remove(network)
            for node in network.nodes:
                self.flows = append(self.flows, LaggedFlow(node, None))
