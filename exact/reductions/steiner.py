"""Shrink a Steiner graph, keeping a known solution and at least one optimal one."""

import math
from collections.abc import Collection
from dataclasses import replace
from heapq import heappop, heappush

from exact.graphs.dual_ascent import Ascent
from exact.graphs.steiner_graph import SteinerGraph
from exact.programs.arcs import ArcProgram
from planarmodel.runtime.deadline import Deadline

_ROOTS_IN_VAIN = 6
_MOST_ROOTS = 60


def shorten_paths(graph: SteinerGraph, known: Collection[int]) -> SteinerGraph:
    """Drop dead ends, and join the arcs through each other node that has two neighbours."""
    terminals = {node for group in graph.groups for node in group}
    chosen = set(known)
    links: dict[tuple[int, int], list[tuple[int, tuple[int, ...]]]] = {}
    around: list[set[int]] = [set() for _ in range(graph.size)]

    def add(tail: int, head: int, cost: int, buys: tuple[int, ...]) -> None:
        cheapest, *others = sorted([*links.get((tail, head), ()), (cost, buys)])
        links[tail, head] = [cheapest, *(link for link in others if chosen.issuperset(link[1]))][:2]
        around[tail].add(head)
        around[head].add(tail)

    for (tail, head), cost, buys in zip(graph.arcs, graph.costs, graph.buys, strict=True):
        add(tail, head, cost, buys)
    pending = list(range(graph.size))
    for node in pending:
        if node in terminals or not 0 < len(around[node]) <= 2:
            continue
        ends, around[node] = sorted(around[node]), set()
        entering = {end: links.pop((end, node), []) for end in ends}
        leaving = {end: links.pop((node, end), []) for end in ends}
        for end in ends:
            around[end].remove(node)
        for tail, head in zip(ends, reversed(ends), strict=True):
            for first, first_buys in entering[tail] if tail != head else ():
                for second, second_buys in leaving[head]:
                    add(tail, head, first + second, first_buys + second_buys)
        pending += ends
    flat = [(arc, cost, buys) for arc, options in links.items() for cost, buys in options]
    arcs, costs, bought = ([row[part] for row in flat] for part in range(3))
    return replace(graph, arcs=arcs, costs=costs, buys=bought)  # type: ignore[arg-type]


def reduce_by_ascent(
    graph: SteinerGraph, known: list[int], deadline: Deadline
) -> tuple[SteinerGraph, list[int], bool]:
    """Drop the edges that reduced costs show to be in no better tree, from one root after another.

    Returns the graph under its best root, the best solution, and whether that is optimal.
    """
    in_vain, best_root = 0, (0, graph.groups[0][0])
    for turn in range(_MOST_ROOTS):
        graph = graph.rooted_at(graph.root_for(turn))
        ascent = Ascent(graph, deadline, math.inf)
        if not ascent.finished:
            break
        program = ArcProgram(graph)
        guided = program.repair([float(not cost) for cost in ascent.reduced], deadline)
        best = min(program.columns_of(known), guided, key=program.cost)
        known = program.nodes_of(best)
        if (room := program.cost(best) - ascent.value) <= 0:
            return graph, known, True
        best_root = max(best_root, (ascent.value, ascent.root))
        down = _distances(graph.digraph.leaving, ascent.reduced, [ascent.root], room)
        up = _distances(graph.digraph.entering, ascent.reduced, graph.groups[0][1:], room)
        useful = {
            frozenset(ends)
            for ends, cost in zip(graph.arcs, ascent.reduced, strict=True)
            if down[ends[0]] + cost + up[ends[1]] < room
        } | {frozenset(graph.arcs[arc]) for arc in best}
        before = len(graph.arcs)
        kept = (arc for arc, ends in enumerate(graph.arcs) if frozenset(ends) in useful)
        graph = shorten_paths(graph.with_arcs(kept), known)
        in_vain = in_vain + 1 if len(graph.arcs) > 0.98 * before else 0
        if in_vain >= _ROOTS_IN_VAIN:
            break
    return graph.rooted_at(best_root[1]), known, False


def _distances(
    steps: list[list[tuple[int, int]]], lengths: list[int], sources: list[int], most: int
) -> list[int]:
    distance = [most] * len(steps)
    heap = [(0, source) for source in sorted(sources)]
    while heap:
        length, node = heappop(heap)
        if length < distance[node]:
            distance[node] = length
            for arc, other in steps[node]:
                if length + lengths[arc] < distance[other]:
                    heappush(heap, (length + lengths[arc], other))
    return distance
