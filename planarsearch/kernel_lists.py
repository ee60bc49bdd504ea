"""The kernels that a solve will want. In each list the slowest to compile come first."""

from typing import Any

from planarsearch.ascent.growth import grow_moats
from planarsearch.ascent.potentials import summed, unloaded
from planarsearch.flows.growth import grow_matched_moats
from planarsearch.forests.construction import connect
from planarsearch.forests.exchange import exchange
from planarsearch.graphs.arcs import shortest_paths
from planarsearch.graphs.light_cycles import light_cycles
from planarsearch.prizes.growth import grow_paid_moats
from planarsearch.prizes.subtrees import packed, pruned, spanning
from planarsearch.reductions.rules import long_edges, needless_junctions, short_links
from planarsearch.runtime.kernels import Kernel
from planarsearch.swaps.sweep import sweep

FOR_STEINER: tuple[Kernel[Any], ...] = (
    exchange,
    grow_moats,
    needless_junctions,
    connect,
    short_links,
    long_edges,
    unloaded,
    shortest_paths,
    summed,
)
FOR_PRIZES: tuple[Kernel[Any], ...] = (
    exchange,
    grow_paid_moats,
    connect,
    packed,
    spanning,
    pruned,
)
FOR_FLOWS: tuple[Kernel[Any], ...] = (
    exchange,
    grow_matched_moats,
    needless_junctions,
    connect,
    short_links,
    long_edges,
    unloaded,
)
FOR_REMOVAL: tuple[Kernel[Any], ...] = (sweep, light_cycles)
