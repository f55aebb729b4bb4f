"""Tells the long loops of a large model which objects they will touch. `lookahead` says why."""

import gc
from typing import Final

from casea_tui.engine.block import Block
from casea_tui.engine.component import Account, Component
from casea_tui.engine.lookahead import Lookahead, Reach, is_vector, look_ahead, pays
from casea_tui.engine.march import March
from casea_tui.engine.network import Network
from casea_tui.engine.paths import Node, Path
from casea_tui.engine.ports import Port, Terminal
from casea_tui.engine.step import Step
from casea_tui.engine.unknowns import Accelerator, Unknown
from casea_tui.engine.volumes import Volume
from casea_tui.physics.constituents import Constituent, Constituents
from casea_tui.physics.fits import HeatCurve
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream

PATIENCE: Final = 60  # solves between two surveys, each of which costs about as much as ten
SMALL: Final = 50  # parts of a block or a network that is fetched whole, before its turn

# Bytes from the start of an object to the end of the fields named.
PATH_FLOW: Final = 48
PATH_ENDS: Final = 64
PATH_FLUID: Final = 160
PATH_LAW: Final = 272
NODE_PRESSURE: Final = 40
NODE_LAW: Final = 104
STREAM_FLOW: Final = 96
STREAM_STATE: Final = 128
NETWORK_STRAIN: Final = 32

OTHERS: Final = (Step, Constituents, Constituent, Component, Unknown, Lookahead)
SWEEP: Final = Reach((*OTHERS, Account), {Path: PATH_FLOW, Node: NODE_PRESSURE})
WHOLE_BLOCK: Final = Reach((*OTHERS, Account), {Path: PATH_LAW, Node: NODE_LAW})
WHOLE_NETWORK: Final = Reach((*OTHERS, Port, Volume, Parcel), {Path: PATH_LAW, Node: NODE_LAW})
GUESS: Final = Reach((*OTHERS, Terminal, Parcel), {Node: NODE_LAW})
EMISSION: Final = Reach(OTHERS, {Path: PATH_FLOW, Node: NODE_LAW})
ACCOUNTS: Final = Reach((*OTHERS, Port, Stream, Parcel, Terminal), {Path: PATH_ENDS, Node: NODE_PRESSURE})
LINE_ACCOUNTS: Final = Reach(OTHERS, {Path: PATH_FLOW, Stream: STREAM_FLOW})
STATES: Final = Reach((*OTHERS, Terminal, Stream, Node))
COMMITS: Final = Reach((*OTHERS, Accelerator, Volume, HeatCurve), {Path: PATH_FLOW, Network: NETWORK_STRAIN})
LINES: Final = Reach((object,), {Path: PATH_ENDS, Node: NODE_PRESSURE, Stream: STREAM_STATE})
FLUIDS: Final = Reach((object,), {Path: PATH_FLUID, Stream: STREAM_STATE})
LAWS: Final = Reach((object,), {Path: PATH_LAW, Node: NODE_LAW})
ROOTS: Final = Reach((object,))


class Foresight:
    def __init__(self, march: March) -> None:
        self.march = march
        self.next_look = 0 if pays(len(march.components)) else -1
        self.surveyed: list[object] = []

    def look(self) -> None:
        """Surveys the model again if its order or its flow patterns have changed, though not often."""
        march = self.march
        solves = int(march.steps + march.instants)
        if not 0 <= self.next_look < solves:
            return
        self.next_look = solves + PATIENCE
        shape: list[object] = [block.order for block in march.blocks]
        shape += [network.plan for block in march.blocks for network in block.networks]
        if shape != self.surveyed:
            self.surveyed = shape
            _survey_march(march)


def _survey_march(march: March) -> None:
    for block in march.blocks:
        if len(block.components) >= SMALL:
            _survey_block(block)
    if len(march.blocks) > 1:
        march.blocks_ahead = look_ahead(WHOLE_BLOCK, [_if_small(block) for block in march.blocks])
        march.commits_ahead = look_ahead(COMMITS, [_to_commit(block) for block in march.blocks])
    first, benchmarks = march.first_benchmarks, list(march.benchmarks)
    march.components_ahead = look_ahead(
        ACCOUNTS, [[one, *benchmarks[first[i] : first[i + 1]]] for i, one in enumerate(march.components)]
    )
    march.links_ahead = look_ahead(
        LINE_ACCOUNTS, [[link, link.traffic, link.stream, _fractions(link.stream)] for link in march.links]
    )
    march.states_ahead = look_ahead(STATES, [[state] for state in march.states])


def _survey_block(block: Block) -> None:
    block.swept_ahead = look_ahead(SWEEP, [[one, *_unknowns_of(one)] for one in block.swept])
    block.launchers_ahead = look_ahead(ROOTS, [[one, *one.unknowns] for one in block.launchers])
    block.guesses_ahead = look_ahead(GUESS, [[one, *_live_unknowns(one)] for one in block.volumes])
    block.emissions_ahead = look_ahead(EMISSION, [[one] for one in block.volumes])
    block.unknowns_ahead = look_ahead(ROOTS, [[unknown] for unknown in block.unknowns])
    block.links_ahead = look_ahead(LINES, [[link, link.a, link.b, link.stream] for link in block.links])
    if len(block.networks) > 1:
        small: list[list[object]] = [[one] if len(one.paths) < SMALL else [] for one in block.networks]
        block.networks_ahead = look_ahead(WHOLE_NETWORK, small)
    for network in block.networks:
        if len(network.paths) >= SMALL:
            _survey_network(network)


def _survey_network(network: Network) -> None:
    plan, twigs = network.plan, list(network.plan.twigs)
    network.fluids_ahead = look_ahead(FLUIDS, [[path, path.fluid] for path in network.paths])
    plan.nodes_ahead = look_ahead(LAWS, [[node] for node in plan.nodes])
    plan.core.nodes_ahead = look_ahead(LAWS, [[node] for node in plan.core.nodes])
    plan.core.paths_ahead = look_ahead(LAWS, [[path] for path in plan.core.paths])
    plan.twigs_ahead = look_ahead(LINES, [[path, path.a, path.b] for path in twigs])
    plan.back_ahead = look_ahead(LAWS, [[path, path.a, path.b] for path in reversed(twigs)])


def _fractions(stream: Stream) -> object:
    return next(part for part in gc.get_referents(stream) if is_vector(type(part)))


def _live_unknowns(volume: Volume) -> list[Unknown]:
    return [volume.warmth, *[volume.fractions[i] for i in volume.present]]


def _unknowns_of(component: Component) -> list[Unknown]:
    return component.unknowns + [one for volume in component.volumes for one in _live_unknowns(volume)]


def _if_small(block: Block) -> list[object]:
    return [block, *block.swept, *block.unknowns] if len(block.components) < SMALL else []


def _to_commit(block: Block) -> list[object]:
    return [block, *block.unknowns] if len(block.components) < SMALL else []
