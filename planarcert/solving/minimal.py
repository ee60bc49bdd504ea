"""Reverse deletion that looks only at the solution, for one that is a small part of its graph."""

from dataclasses import replace

import numpy as np

from approx.deletion.reverse_deletion import prune_connection
from approx.families import demand_of
from planarmodel.graph import Graph
from planarmodel.packed import packed
from planarmodel.problem import Problem


def made_minimal_locally(problem: Problem, solution: list[int]) -> list[int]:
    """What `made_minimal` gives for a connection problem, with no embedding or adjacency lists."""
    graph, demand = problem.graph, demand_of(problem)
    order = sorted(solution, key=lambda node: graph.units([node]))
    number = np.full(graph.size, -1, np.intc)
    number[order] = np.arange(len(order))
    ends = number[np.frombuffer(graph.origin, np.intc)].reshape(-1, 2)
    origin = packed(ends[(ends[:, 0] >= 0) & (ends[:, 1] >= 0)].ravel().tolist())
    charges = {int(number[node]): charge for node, charge in demand.charges.items()}
    kept = prune_connection(
        Graph(origin, [0] * len(order), 1, False),
        number[list(problem.terminals)].tolist(),
        replace(demand, charges=charges),
        range(len(order)),
        None,
    )
    return sorted(order[at] for at in kept)
