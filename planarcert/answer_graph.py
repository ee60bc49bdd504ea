"""A solution as a part of the user's own graph."""

from collections.abc import Collection, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any

from planarmodel.network import Attributes, Located
from planarmodel.problem import Problem
from planarmodel.union_find import UnionFind
from planarmodel.weights import Weight


def chosen_edges(problem: Problem, solution: Collection[int]) -> list[int]:
    """Numbers in `problem.edges`: those that are removed, or those of a forest without a cycle."""
    chosen, size = set(solution), problem.graph.own_size
    if not problem.connects:
        return sorted(node - size for node in chosen if node >= size)
    trees = UnionFind(size)
    return [edge for edge, ends in paid_edges(problem, chosen).items() if trees.union(*ends)]


def paid_edges(problem: Problem, chosen: Set[int]) -> dict[int, tuple[int, int]]:
    """The ends of each edge that a solution of a connection problem may use."""
    graph, size = problem.graph, problem.graph.own_size
    return {
        edge: (tail, head)
        for edge, (tail, head) in enumerate(zip(*graph.own_ends(), strict=True))
        if tail in chosen and head in chosen and (not graph.subdivided or size + edge in chosen)
    }


def lone_nodes(problem: Problem, solution: Collection[int]) -> list[int]:
    """The chosen nodes that neither the chosen edges nor the terminals imply."""
    if not problem.has_prizes:
        return []
    implied = {end for ends in paid_edges(problem, set(solution)).values() for end in ends}
    implied.update(problem.terminals)
    return [node for node in solution if node < problem.graph.own_size and node not in implied]


def subgraph_of(problem: Problem, solution: Collection[int]) -> Any:
    """The forest of a connection problem, or what is left after a removal, as a networkx graph."""
    import networkx as nx

    source, chosen, edges = problem.source, set(solution), chosen_edges(problem, solution)
    nodes = [node for node in range(problem.graph.own_size) if (node in chosen) == problem.connects]
    if not problem.connects:
        removed = set(edges)
        edges = [
            e
            for e, ends in enumerate(problem.edges)
            if e not in removed and chosen.isdisjoint(ends)
        ]
    is_multi = source.is_multigraph or (
        not source.grid and len(set(problem.edges)) < len(problem.edges)
    )
    kinds: Any = (nx.Graph, nx.MultiGraph), (nx.DiGraph, nx.MultiDiGraph)
    graph = kinds[problem.needs_arcs][is_multi]()
    graph.graph.update(source.attributes)

    def plain(data: Attributes, name: str | None, weight: Weight) -> dict[str, Any]:
        """A file's text becomes a number where it was used as one."""
        values = {
            k: float(v) if isinstance(v, Decimal) and source.is_from_file else v
            for k, v in data.items()
        }
        if name and source.is_from_file:
            values[name] = (
                float("inf")
                if weight is None
                else float(weight)
                if isinstance(weight, Fraction)
                else weight
            )
        return values

    weight_of, size = problem.graph.weight, problem.graph.own_size
    graph.add_nodes_from(
        (label, plain(source.nodes[label], problem.node_attribute, weight_of(node)))
        for node, label in zip(nodes, problem.node_labels(nodes), strict=True)
    )
    for edge in sorted(edges, key=problem.edge_places.__getitem__):
        tail, head, data = source.edges[problem.edge_places[edge]]
        cost = weight_of(size + edge) if problem.graph.subdivided else None
        values = plain(data, problem.edge_attribute, cost)
        key = data.key if isinstance(data, Located) else None
        if is_multi and key is not None and not graph.has_edge(tail, head, key):
            graph.add_edges_from([(tail, head, key, values)])
        else:
            graph.add_edges_from([(tail, head, values)])
    return graph
