"""Tells the long loops of a large model which objects they will touch. `lookahead` says why."""

import gc
from typing import Final

from casea_tui.engine.block import Block
from casea_tui.engine.component import Account, Component
from casea_tui.engine.lookahead import Lookahead, Reach, is_vector, look_ahead, pays
from casea_tui.engine.march import March
from casea_tui.engine.network import Network
from casea_tui.engine.paths import Node, Path
from casea_tui.engine.ports import Link, Port, Terminal
from casea_tui.engine.step import Step
from casea_tui.engine.unknowns import Accelerator, Unknown
from casea_tui.engine.volumes import Volume
from casea_tui.physics.constituents import Constituent, Constituents
from casea_tui.physics.fits import HeatCurve
from casea_tui.physics.parcel import Parcel
from casea_tui.physics.stream import Stream

PATIENCE: Final = 60  # solves between two tracings, each of which costs about as much as twenty
SMALL: Final = 50  # parts of a block or a network that is fetched whole, before its turn

# Bytes from the start of an object to the end of the fields named.
PATH_FLOW: Final = 56
PATH_ENDS: Final = 72
PATH_FLUID: Final = 160
PATH_LAW: Final = 264
NODE_PRESSURE: Final = 40
NODE_FLOWS: Final = 64
NODE_LAW: Final = 96
STREAM_FLOW: Final = 96
STREAM_STATE: Final = 136
NETWORK_STRAIN: Final = 32

OTHERS: Final = (Step, Constituents, Constituent, Component, Unknown, Lookahead)
SWEEP: Final = Reach((*OTHERS, Account), {Path: PATH_FLOW, Node: NODE_PRESSURE})
WHOLE_BLOCK: Final = Reach((*OTHERS, Account), {Path: PATH_LAW, Node: NODE_LAW})
WHOLE_NETWORK: Final = Reach((*OTHERS, Port, Volume, Parcel), {Path: PATH_LAW, Node: NODE_LAW})
GUESS: Final = Reach((*OTHERS, Terminal, Parcel, Stream), {Node: NODE_LAW}, 200)
EMISSION: Final = Reach((*OTHERS, Parcel, Stream), {Path: PATH_FLOW, Node: NODE_LAW})
ACCOUNTS: Final = Reach((*OTHERS, Port, Stream, Parcel, Terminal), {Path: PATH_LAW, Node: NODE_PRESSURE}, 0)
LINE_ACCOUNTS: Final = Reach(OTHERS, {Path: PATH_FLOW, Stream: STREAM_FLOW})
STATES: Final = Reach((*OTHERS, Terminal, Stream, Node))
COMMITS: Final = Reach((*OTHERS, Accelerator, Volume, HeatCurve), {Path: PATH_FLOW, Network: NETWORK_STRAIN})
LINES: Final = Reach((object,), {Path: PATH_ENDS, Node: NODE_PRESSURE, Stream: STREAM_STATE})
TWIGS: Final = Reach((object,), {Path: PATH_ENDS, Node: NODE_FLOWS})
FLUIDS: Final = Reach((object,), {Path: PATH_FLUID, Stream: STREAM_STATE})
LAWS: Final = Reach((object,), {Path: PATH_LAW, Node: NODE_LAW})
ROOTS: Final = Reach((object,))


class Foresight:
    def __init__(self, march: March) -> None:
        self.march = march
        self.next_look = 0 if pays(len(march.components)) else -1
        self.traced: list[object] = []

    def look(self) -> None:
        """Traces the model again if its order or its flow patterns have changed, though not often."""
        march = self.march
        solves = int(march.steps + march.instants)
        if not 0 <= self.next_look < solves:
            return
        self.next_look = solves + PATIENCE
        shape: list[object] = [block.order for block in march.blocks]
        shape += [network.plan for block in march.blocks for network in block.networks]
        if shape != self.traced:
            self.traced = shape
            _trace_march(march)


def _trace_march(march: March) -> None:
    for block in march.blocks:
        if len(block.components) >= SMALL:
            _trace_block(block)
    if len(march.blocks) > 1:
        march.blocks_ahead = look_ahead(WHOLE_BLOCK, march.blocks, _to_solve)
        march.commits_ahead = look_ahead(COMMITS, march.blocks, _to_commit)
    first = march.first_benchmarks
    march.components_ahead = look_ahead(
        ACCOUNTS,
        range(len(march.components)),
        lambda i: [*_to_report(march.components[i]), *march.benchmarks[first[i] : first[i + 1]]],
    )
    march.links_ahead = look_ahead(LINE_ACCOUNTS, march.links, _to_book)
    march.states_ahead = look_ahead(STATES, march.states, _itself)


def _trace_block(block: Block) -> None:
    block.swept_ahead = look_ahead(SWEEP, block.swept, _to_run)
    block.launchers_ahead = look_ahead(ROOTS, block.launchers, _to_launch)
    block.guesses_ahead = look_ahead(GUESS, block.volumes, _to_guess)
    block.emissions_ahead = look_ahead(EMISSION, block.volumes, _to_emit)
    block.unknowns_ahead = look_ahead(ROOTS, block.unknowns, _itself)
    block.links_ahead = look_ahead(LINES, block.links, lambda link: [link, link.a, link.b, link.stream])
    if len(block.networks) > 1:
        block.networks_ahead = look_ahead(
            WHOLE_NETWORK, block.networks, lambda network: [network] if len(network.paths) < SMALL else []
        )
    for network in block.networks:
        if len(network.paths) >= SMALL:
            _trace_network(network)


def _trace_network(network: Network) -> None:
    plan = network.plan
    network.fluids_ahead = look_ahead(FLUIDS, network.paths, lambda path: [path, path.fluid])
    plan.nodes_ahead = look_ahead(TWIGS, plan.nodes, _itself)
    plan.core.nodes_ahead = look_ahead(LAWS, plan.core.nodes, _itself)
    plan.core.paths_ahead = look_ahead(LAWS, plan.core.paths, _itself)
    plan.twigs_ahead = look_ahead(TWIGS, plan.twigs, _with_ends)
    plan.back_ahead = look_ahead(LAWS, list(plan.twigs)[::-1], _with_ends)


def _itself(thing: object) -> list[object]:
    return [thing]


def _with_ends(path: Path) -> list[object]:
    return [path, path.a, path.b]


def _to_launch(component: Component) -> list[object]:
    return [component, *component.unknowns]


def _to_guess(volume: Volume) -> list[object]:
    guesses = [volume.fractions[i] for i in volume.present]
    return [volume, volume.warmth, *guesses, volume.bulk, volume.last_middle]


def _to_emit(volume: Volume) -> list[object]:
    lines = [port.stream() for port in volume.terminal.ports if not port.enters()]
    return [volume, volume.bulk, volume.flux, volume.traded, *lines]


def _to_run(component: Component) -> list[object]:
    roots = _to_launch(component)
    for volume in component.volumes:
        roots += _to_guess(volume)
    return roots


def _to_report(component: Component) -> list[object]:
    return [component, *[path.a for path in component.paths]]


def _to_book(link: Link) -> list[object]:
    fractions = [part for part in gc.get_referents(link.stream) if is_vector(type(part))]
    return [link, link.traffic, link.stream, *fractions]


def _to_solve(block: Block) -> list[object]:
    return [block, *block.swept, *block.unknowns] if len(block.components) < SMALL else []


def _to_commit(block: Block) -> list[object]:
    return [block, *block.unknowns] if len(block.components) < SMALL else []
