"""Components that bear on each other, and one sweep through them. `solver` repeats it."""

import math
from collections.abc import Callable
from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from casea_tui.engine.component import Component, Room
from casea_tui.engine.diagnostics import SolveError
from casea_tui.engine.hydraulics.network import Network
from casea_tui.engine.iteration.anderson import Anderson
from casea_tui.engine.iteration.broyden import MOST_UNKNOWNS, Broyden
from casea_tui.engine.iteration.feasibility import (
    choked_suction,
    impossible_stream,
    no_convergence,
    runaway,
    sealed_loop,
)
from casea_tui.engine.iteration.guesses import LaggedFlows, start_from_contents
from casea_tui.engine.iteration.ordering import arrange
from casea_tui.engine.iteration.tears import Tear
from casea_tui.engine.iteration.unknowns import Accelerator, Tally, Unknown
from casea_tui.engine.ports import Link
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.engine.volumes import Volume

ORDERS_KEPT: Final = 100


def _bears_on_order(link: Link) -> bool:
    return not (link.source.leads or link.target.leads)


class Block:
    def __init__(self, components: list[Component], links: list[Link], networks: list[Network]) -> None:
        self.components = components
        self.links = vec[Link](links)
        self.networks = vec[Network](networks)
        self.lagged = LaggedFlows(networks)
        for index, component in enumerate(components):
            for port in component.ports:
                port.index = index
        # Controls go first, or what they set would take effect a sweep late.
        launchers = [one for one in components if one.launches]
        self.launchers = vec[Component](sorted(launchers, key=lambda one: len(one.ports) > 0))
        self.idle = {one for one in components if not one.ports and type(one).evaluate is Component.evaluate}
        self.rooms = vec[Room]([one.room for one in components if one.room is not None])
        self.volumes = vec[Volume]([volume for component in components for volume in component.volumes])
        self.tallies = vec[Tally]([u for one in components for u in one.unknowns if isinstance(u, Tally)])
        self.timeless = all(one.timeless and not one.masses for one in components)
        self.totals = [state for one in components for state in one.states if isinstance(state, Level)]
        self.stands = False  # the last event's solution holds until the next
        self.wanted: list[str] = []
        self.order: list[Component] = []
        self.swept = vec[Component]()  # those of them that have something to work out
        self.ordered_links = [link for link in links if _bears_on_order(link)]
        self.orders: dict[bytes, tuple[list[Component], list[Link]]] = {}
        self.has_loops = False
        self.accelerators: dict[tuple[Unknown, ...], Accelerator] = {}
        self.tears = vec[Tear]()
        self.every_tear: dict[Link, Tear] = {}
        self.unknowns = vec[Unknown]()
        self.accelerator = Accelerator([])
        self.after_sweep: Callable[[], None] | None = None
        self.sweeps: i64 = 0
        self.worst: Unknown | None = None

    def set_sequence(self, wanted: list[str]) -> None:
        self.wanted = wanted
        self.orders.clear()
        self._arrange()

    def _arrange(self) -> None:
        """Valves that cycle come back to the same few patterns of flow, so each order is kept."""
        pattern = bytes([2 if link.at_rest else int(link.forward) for link in self.ordered_links])
        found = self.orders.get(pattern)
        if found is None:
            if len(self.orders) >= ORDERS_KEPT:
                self.orders.clear()
                self.accelerators.clear()
            found = self.orders[pattern] = arrange(self.components, list(self.links), self.wanted)
        self.order = found[0]
        self.swept = vec[Component]([one for one in self.order if one not in self.idle])
        self.has_loops = len(found[1]) > 0
        torn = [link for link in found[1] if not link.at_rest]
        for tear in self.tears:
            if tear.link not in torn:
                tear.link.read_as(tear.link.stream)
        for link in torn:
            if link not in self.every_tear:
                ends = [self.components[port.index].account.unsent for port in (link.source, link.target)]
                self.every_tear[link] = Tear(link, ends[0], ends[1])
            if link.received is link.stream:
                self.every_tear[link].open()
        self.tears = vec[Tear]([self.every_tear[link] for link in torn])
        self._list_unknowns()

    def _list_unknowns(self) -> None:
        unknowns = [unknown for volume in self.volumes for unknown in volume.unknowns()]
        unknowns += [unknown for tear in self.tears for unknown in tear.unknowns()]
        unknowns += [unknown for component in self.components for unknown in component.unknowns]
        if unknowns != list(self.unknowns):
            self.unknowns = vec[Unknown](unknowns)
            key = tuple(unknowns)
            if key not in self.accelerators:
                self.accelerators[key] = (
                    Broyden(unknowns) if len(unknowns) <= MOST_UNKNOWNS else Anderson(unknowns)
                )
            self.accelerator = self.accelerators[key]
            self.accelerator.moves = 0

    def predict(self, step: Step) -> None:
        for unknown in self.unknowns:
            unknown.predict(step)
        self.lagged.predict(step)
        if step.instant:
            for volume in self.volumes:
                start_from_contents(volume)

    def logic_moved(self, step: Step) -> bool:
        """Whether OPS logic set an input after the last sweep."""
        return step.disturbed and self.after_sweep is not None

    def keep_standing(self, step: Step) -> None:
        step.serial += 1
        for total in self.totals:
            total.advance(step, total.rate)

    def remember(self, step: Step) -> None:
        """Keeps the solution just found, from which the next is predicted."""
        for unknown in self.unknowns:
            unknown.remember(step)
        self.lagged.remember(step)

    def commit(self, step: Step) -> None:
        for network in self.networks:
            network.review(step)
        for tear in self.tears:
            tear.book(step)
        self.remember(step)

    def sweep_once(self, step: Step) -> float:
        """For a caller with its own test of convergence. Returns the worst residual over its tolerance."""
        step.follows_fluids = True
        self.sweep(step)
        residual = self.residual(step)
        self.hydraulics_drifted(step)
        return residual

    def sweep(self, step: Step, with_flows: bool = True) -> None:
        self.sweeps += 1
        step.serial += 1
        for room in self.rooms:
            room.air_heat = 0.0
            room.wall_heat = 0.0
            room.air_conductance = 0.0
        if with_flows:
            for launcher in self.launchers:
                launcher.launch(step)
            for volume in self.volumes:
                volume.prepare(step)
            self._solve_hydraulics(step)
        for volume in self.volumes:
            volume.emit()
        for tear in self.tears:
            tear.send()
        step.impasse = None
        for i in range(i64(len(self.swept))):
            component = self.swept[i]
            try:
                component.run(step)
            except ArithmeticError as error:
                step.impasse = impasse = component.fault(f"{error}.")
                impasse.__cause__ = error  # which knows the line, in a user's type
        for tear in self.tears:
            tear.arrive(step)
        for tally in self.tallies:
            tally.add_up(step)
        hook = self.after_sweep
        if hook is not None:
            step.disturbed = False
            hook()

    def _solve_hydraulics(self, step: Step) -> None:
        solved = False
        for network in self.networks:
            network.take_changes(step.looseness)
            if step.follows_fluids:
                network.follow_fluids(True)
            if network.changed:
                network.solve()
                solved = True
        if not solved:
            return
        out_of_order = False
        for link in self.links:
            if link.forward and not link.at_rest and link.flow > 0.0:
                continue
            if link.flow == 0.0:
                link.stream.flow = 0.0
            if link.forward != (link.flow >= 0.0) or link.at_rest != (link.flow == 0.0):
                turned = link.flow < 0.0 or not link.forward
                out_of_order = out_of_order or ((self.has_loops or turned) and _bears_on_order(link))
                link.forward = link.flow >= 0.0
                link.at_rest = link.flow == 0.0
        if out_of_order:
            self._arrange()

    def hydraulics_drifted(self, step: Step) -> bool:
        drifted = False
        for network in self.networks:
            drifted = network.take_changes(step.looseness) or drifted
            drifted = network.follow_fluids(step.instant) or drifted
        return drifted and step.settings.test_pressure

    def residual(self, step: Step) -> float:
        """The worst residual as a share of its tolerance."""
        grew = False
        for volume in self.volumes:
            grew = grew or volume.grew
        for tear in self.tears:
            grew = grew or tear.grew
        if grew:
            self._list_unknowns()
        worst = 0.0
        self.worst = None
        for unknown in self.unknowns:
            residual = abs(unknown.target - unknown.value) / unknown.tolerance
            if math.isnan(residual) or math.isinf(residual):
                self.worst = unknown
                return math.nan
            if residual > worst and (step.settings.test_temperature or not unknown.thermal):
                worst = residual
                self.worst = unknown if residual > 1.0 else None
        return worst

    def infeasibility(self, step: Step) -> SolveError | None:
        """Why a converged solution is not physical, if it is not."""
        if step.impasse is not None:
            return step.impasse
        sealed = sealed_loop(step, self.networks, self.tears)
        return sealed or impossible_stream(step, self.networks, self.links)

    def is_sealed(self, step: Step) -> bool:
        return sealed_loop(step, self.networks, self.tears) is not None

    def failure(self, step: Step) -> SolveError:
        """Explains a trial that did not converge."""
        cause = self.infeasibility(step) or choked_suction(step, self.networks) or runaway(step, self.volumes)
        return cause or no_convergence(step, self.order, self.worst)
