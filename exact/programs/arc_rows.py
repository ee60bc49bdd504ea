"""What the programs on directed cuts share. A `columns` array has -1 for an arc that is gone."""

from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exact.programs.separation.small_cuts import small_cuts
from planarsearch.ascent.potentials import Potentials
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline

_WHOLE, _SHORT, _CREEP = 2**20, 2**7, 2**9
_NESTED_CUTS = 12
_CREEPING_WORK = 3_000_000
"""Sinks × arcs, up to which cuts with few arcs are sought first. They converge far faster."""

Thoroughness = tuple[int, int]
"""What is added to each capacity, and how many nested cuts are sought round each sink."""
ANY_CUT: Thoroughness = 0, 1


def thoroughnesses(graph: EdgeGraph, sinks: int) -> list[Thoroughness]:
    """To be tried in turn, until one finds a cut."""
    return [(_CREEP, 3)] * (sinks * len(graph.head_of) <= _CREEPING_WORK) + [(0, _NESTED_CUTS)]


def by_arc(columns: IntArray, x: Point) -> NDArray[Any]:
    return np.where(columns >= 0, np.append(x, 0)[columns], 0).clip(0, 1)


def starved_sets(
    graph: EdgeGraph,
    columns: IntArray,
    x: Point,
    root: int,
    demands: dict[int, float],
    thoroughness: Thoroughness,
    deadline: Deadline,
) -> Iterator[tuple[int, IntArray]]:
    """Sinks, each with a set round it that less than its demand enters."""
    wanted = [(int(demand * _WHOLE) - _SHORT, v) for v, demand in demands.items() if demand > 1e-3]
    if wanted:
        amounts, sinks = np.array(sorted(wanted, key=lambda pair: -pair[0])).T.copy()
        creep, nested = thoroughness
        capacity = np.where(
            columns >= 0, (by_arc(columns, x) * _WHOLE).astype(np.int64) + creep, -1
        )
        owners, ends, nodes = small_cuts(
            graph.arcs, capacity, root, sinks, amounts, _WHOLE, nested, deadline
        )
        yield from zip(sinks[owners].tolist(), np.split(nodes, ends[:-1]), strict=False)


def entering(graph: EdgeGraph, columns: IntArray, inside: IntArray) -> list[int]:
    """In order."""
    flags = np.zeros(graph.size, np.bool_)
    flags[inside] = True
    degrees = graph.first_arc[inside + 1] - graph.first_arc[inside]
    starts = graph.first_arc[inside + 1] - np.cumsum(degrees)
    leaving = np.repeat(starts, degrees) + np.arange(degrees.sum())
    found = columns[graph.twin_of[leaving[~flags[graph.head_of[leaving]]]]]
    return list(np.sort(found[found >= 0]).tolist())


def moat_sets(
    potentials: Potentials, size: int, deadline: Deadline
) -> Iterator[tuple[int, IntArray]]:
    """Each owner with its moats, or if they are too many, with some at even depths."""
    levels = {owner: np.unique(depths) for owner, _, depths in potentials.by_owner()}
    most = 4 * size + 2000
    crowded = sum(map(len, levels.values())) > most
    step = sum(int(depths[-1]) for depths in levels.values()) // most + 1
    for owner, nodes, depths in potentials.by_owner():
        some = levels[owner]
        if crowded:
            some = np.unique(some[np.searchsorted(some, np.arange(some[-1], 0, -step))])
        for level in takewhile(lambda _: not deadline.passed(), some):
            yield owner, nodes[depths >= level]


def balance_rows(
    graph: EdgeGraph, columns: IntArray, x: Point, root: int, may_be_leaf: NDArray[np.bool_]
) -> Iterator[Constraint]:
    """A tree has no idle leaf, and an arc needs another into its tail."""
    values = by_arc(columns, x)
    into, out = (np.bincount(ends, values, graph.size) for ends in (graph.head_of, graph.tail_of))
    for node in np.flatnonzero((into > out + 1e-3) & ~may_be_leaf).tolist():
        around = np.arange(graph.first_arc[node], graph.first_arc[node + 1])
        yield _difference(columns[around], columns[graph.twin_of[around]])
    is_unfed = values + values[graph.twin_of] > into[graph.tail_of] + 1e-3
    for arc in np.flatnonzero(is_unfed & (graph.tail_of != root)).tolist():
        tail = graph.tail_of[arc]
        around = np.arange(graph.first_arc[tail], graph.first_arc[tail + 1])
        yield _difference(columns[graph.twin_of[around[around != arc]]], columns[[arc]])


def _difference(plus: IntArray, minus: IntArray) -> Constraint:
    terms = dict.fromkeys(plus.tolist(), 1) | dict.fromkeys(minus.tolist(), -1)
    terms.pop(-1, None)
    return Constraint.of(terms, 0)


def stacked(size: int, sets: Iterable[tuple[IntArray, int]]) -> tuple[list[int], list[int]]:
    """The nodes in any of the sets, and for each the sum of the values of those that hold it."""
    depth = np.zeros(size, object)
    for inside, value in sets:
        depth[inside] += value
    nodes = np.flatnonzero(depth)
    return nodes.tolist(), depth[nodes].tolist()
