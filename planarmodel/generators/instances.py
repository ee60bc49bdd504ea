"""Instances by family name, with seeded weights and terminals."""

import math
import random
from collections.abc import Callable
from typing import Any

import networkx as nx

from planarmodel.choices import unknown
from planarmodel.errors import InputError, brief
from planarmodel.generators import random_graphs, tight
from planarmodel.limits import MAX_NODES
from planarmodel.problem import Problem
from planarmodel.problems import FILE_PROBLEMS, SubsetFeedbackVertexSet

_PRIZE_IN_WEIGHTS = 3
"""About what it costs to reach the next prize, so that some pay and some do not."""


def _grid(size: int, _: random.Random) -> "nx.Graph[int]":
    rows = max(1, math.isqrt(size))
    return random_graphs.grid(rows, round(size / rows))


RANDOM: dict[str, Callable[[int, random.Random], "nx.Graph[int]"]] = {
    "grid": _grid,
    "delaunay": random_graphs.delaunay,
    "random-planar": random_graphs.random_planar,
    "random-digraph": random_graphs.random_planar,
}
TIGHT: dict[str, Callable[[int], "nx.Graph[int]"]] = {
    "tight-faces": tight.faces_family,
    "tight-pocket": tight.pocket_family,
    "tight-three-pocket": tight.three_pocket_family,
}


def generate(
    family: str,
    nodes: int = 100,
    *,
    problem: str | None = None,
    seed: int = 0,
    max_weight: int = 100,
    terminals: int | None = None,
    edge_costs: bool = False,
) -> Problem:
    """An instance of about that many nodes. By default one node in ten is a terminal or special."""
    if not 1 <= nodes <= MAX_NODES or max_weight < 1:
        raise InputError(
            f"the size must be from 1 to {MAX_NODES}, and the largest weight 1 or more"
        )
    if family in TIGHT:
        if problem not in (None, "subset-fvs") or edge_costs or terminals is not None:
            raise InputError(f"{family} is a fixed subset-fvs family; give only its size")
        first, second = (len(TIGHT[family](rings)) for rings in (2, 4))
        graph: Any = TIGHT[family](max(1, 2 + round(2 * (nodes - first) / (second - first))))
        return SubsetFeedbackVertexSet(graph, graph.graph["special"])
    if family not in RANDOM:
        raise unknown("family", family, [*RANDOM, *TIGHT])
    name = problem or ("directed-fvs" if family == "random-digraph" else "fvs")
    if name not in FILE_PROBLEMS or (family == "random-digraph" and name != "directed-fvs"):
        raise InputError(f"{family} cannot be made for the problem {brief(name)}")
    generator = random.Random(seed)
    return random_problem(
        name, RANDOM[family](nodes, generator), generator, max_weight, terminals, edge_costs
    )


def random_problem(
    name: str,
    graph: Any,
    generator: random.Random,
    max_weight: int,
    terminals: int | None = None,
    edge_costs: bool = False,
) -> Problem:
    """Give an undirected graph, which is changed, all that the problem needs."""
    kind = FILE_PROBLEMS[name]
    if kind.needs_arcs:
        graph = random_graphs.oriented(graph, generator)
    for *_, data in graph.edges(data=True) if edge_costs else graph.nodes(data=True):
        data["weight"] = generator.randint(1, max_weight)
    count = min(len(graph) // 2, max(1, len(graph) // 20)) * 2 if terminals is None else terminals
    paired = name not in ("steiner-tree", "subset-fvs") and not kind.has_prizes
    if kind.parameters and (not 0 <= count <= len(graph) or (paired and count % 2)):
        raise InputError(f"{name} cannot have {count} terminals among {len(graph)} nodes")
    some = generator.sample(list(graph), count if kind.parameters else 0)
    given = lists_from_pairs(list(zip(some[::2], some[1::2], strict=False)))
    given["terminals"] = given["special"] = some
    if kind.has_prizes:
        given = {"terminals": [], "roots": []}
        for node in some:
            graph.nodes[node]["prize"] = generator.randint(1, _PRIZE_IN_WEIGHTS * max_weight)
    return kind(
        graph,
        *(given[key] for key in kind.parameters),
        edge_weight="weight" if edge_costs else None,
    )


def lists_from_pairs(pairs: list[tuple[Any, Any]]) -> dict[str, list[Any]]:
    """Every problem's lists of nodes, made from the same pairs."""
    ends = list(dict.fromkeys(end for pair in pairs for end in pair))
    return {
        "pairs": pairs,
        "terminals": ends,
        "special": ends,
        "sources": [first for first, _ in pairs],
        "destinations": [second for _, second in pairs],
    }
