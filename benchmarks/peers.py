"""Other libraries' heuristics for the Steiner tree, beside `auto`, in cost and in time."""

from collections.abc import Callable, Iterable
from functools import partial
from statistics import geometric_mean, mean
from typing import Any

import networkx as nx
import numpy as np

import planarcert
from benchmarks.catalogue import Catalogue, Entry, Line, timed, verified
from planarcert.suites.batch.worker import Outcome
from planarsearch.kernel_lists import FOR_STEINER
from planarsearch.runtime.kernels import warm_up

Edges = list[tuple[int, int, float]]
Run = Callable[[], Iterable[Any]]
"""A peer's call, ready to be timed. It gives the edges of a tree."""


def _networkx(edges: Edges, terminals: list[int], _: int) -> Run:
    graph: Any = nx.Graph()
    graph.add_weighted_edges_from(edges)
    return lambda: nx.approximation.steiner_tree(graph, terminals, method="mehlhorn").edges


def _rustworkx(edges: Edges, terminals: list[int], size: int) -> Run:
    import rustworkx

    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(size))
    graph.add_edges_from(edges)
    return lambda: rustworkx.steiner_tree(graph, terminals, float).edge_list()


def _pcst_fast(edges: Edges, terminals: list[int], size: int) -> Run:
    from pcst_fast import pcst_fast

    ends, costs = np.array([edge[:2] for edge in edges]), np.array([edge[2] for edge in edges])
    prizes = np.zeros(size)
    prizes[terminals] = costs.sum() + 1
    return lambda: ends[pcst_fast(ends, prizes, costs, terminals[0], 1, "strong", 0)[1]].tolist()


PEERS = {"networkx": _networkx, "rustworkx": _rustworkx, "pcst-fast2": _pcst_fast}


def beside_peers(entry: Entry, gap: float | None) -> Outcome:
    """The peers take no node weights, so an edge also costs half of each end's."""
    problem = entry.read()
    weights, costs = problem.node_weights, problem.edge_costs or [0] * len(problem.edges)
    own = dict(sorted(zip(problem.edges, costs, strict=True), reverse=True))
    edges = [(u, v, float(own[u, v] + (weights[u] + weights[v]) / 2)) for u, v in sorted(own)]
    result, seconds = timed(partial(verified, problem, gap=gap))
    found: Outcome = {"seconds": seconds, "reached": result.gap_reached}
    for name, peer in PEERS.items():
        run = peer(edges, list(problem.terminals), len(weights))
        tree, least = min((timed(run) for _ in range(2)), key=lambda turn: turn[1])
        tree = {tuple(sorted(edge)) for edge in tree}
        nodes = {*problem.terminals, *(node for edge in tree for node in edge)}
        if not nx.is_connected(joined := nx.Graph(tree)) or len(joined) < len(nodes):
            raise AssertionError(f"{name} gave no tree")
        cost = sum(own[edge] for edge in tree) + sum(weights[node] for node in nodes)
        found[name] = [float(cost / result.cost), seconds / least]
    return found


def _warmed(entry: Entry, gap: float | None) -> Outcome:
    """The first solve in a process loads the compiled loops, which a peer did at its import."""
    warm_up(FOR_STEINER)
    planarcert.steiner_tree(np.arange(1600).reshape(40, 40) % 7, [(0, 0), (39, 9), (5, 39)])
    return beside_peers(entry, gap)


def measure(catalogue: Catalogue) -> list[Line]:
    weighted = [e for e in catalogue.entries("node-weighted") if e.problem == "steiner-tree"]
    large = [e for e in catalogue.entries("steiner-tree") if e.nodes > 5000]
    lines = []
    for what, entries, gap in (
        ("node-weighted trees", weighted, None),
        ("steiner-tree above 5,000 nodes", large, None),
        ("node-weighted trees above 3,000 nodes", [e for e in weighted if e.nodes > 3000], 0.03),
        ("steiner-tree above 5,000 nodes", large, 0.03),
    ):
        outcomes = catalogue.run(_warmed, [(entry, gap) for entry in entries])
        ours = f"our time: {geometric_mean(outcome['seconds'] for outcome in outcomes):.2f} s"
        if gap:
            what += f", `--gap {gap:.0%}`"
            ours += f"; the gap is reached on {sum(outcome['reached'] for outcome in outcomes)}"
        lines.append((f"**{what}**, of {len(entries)}", ours))
        for name in PEERS:
            costs, times = zip(*(outcome[name] for outcome in outcomes), strict=True)
            figures = (
                f"its cost ÷ ours: mean {mean(costs):.3f}, {min(costs):.3f} to {max(costs):.3f}"
            )
            lines.append((name, f"{figures}; our time ÷ its: {geometric_mean(times):.1f}"))
    return lines
