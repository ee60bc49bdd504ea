"""A Steiner tree or forest instance as a digraph, for the directed-cut relaxation."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import networkx as nx

from exact.graphs.flow import Digraph
from planarmodel.problem import Problem


@dataclass(frozen=True)
class SteinerGraph:
    """Taking an arc means paying for nodes of `Problem.graph`: its head, or the edge it runs on.

    Where only edges cost anything, arcs skip the subdividing nodes, which halves the graph.
    """

    size: int
    arcs: list[tuple[int, int]]
    costs: list[int]
    buys: list[tuple[int, ...]]
    """Only nodes with a price, since a solution need not list the free ones that it passes."""
    groups: list[list[int]]
    """Each must end up in one tree. Its first terminal is its root."""
    skips_middles: bool

    @classmethod
    def of(cls, problem: Problem) -> "SteinerGraph":
        graph, terminals, count = problem.graph, set(problem.terminals), len(problem.labels)
        price = [0 if v in terminals else weight for v, weight in enumerate(graph.weights)]
        skips = graph.subdivided and not any(price[:count])
        if skips:
            edges = enumerate(problem.edges, start=count)
            steps = [step for e, (u, v) in edges for step in ((u, v, e), (v, u, e))]
        else:
            heads = [graph.origin[dart ^ 1] for dart in range(len(graph.origin))]
            steps = list(zip(graph.origin, heads, heads, strict=True))
        steps = [
            s for s in steps if s[0] != s[1] and None not in (price[s[0]], price[s[1]], price[s[2]])
        ]
        joined: nx.Graph[int] = nx.Graph(problem.pairs_to_join)
        groups = [sorted(group) for group in nx.connected_components(joined) if len(group) > 1]
        return cls(
            count if skips else graph.size,
            [(tail, head) for tail, head, _ in steps],
            [price[bought] or 0 for _, _, bought in steps],
            [(bought,) if price[bought] else () for _, _, bought in steps],
            sorted(groups, key=len, reverse=True),
            skips,
        )

    @cached_property
    def digraph(self) -> Digraph:
        return Digraph(self.size, self.arcs)

    def with_arcs(self, kept: Iterable[int]) -> "SteinerGraph":
        numbers = list(kept)
        return replace(
            self,
            arcs=[self.arcs[arc] for arc in numbers],
            costs=[self.costs[arc] for arc in numbers],
            buys=[self.buys[arc] for arc in numbers],
        )

    def root_for(self, turn: int) -> int:
        """A prime stride spreads the roots of successive turns over the graph."""
        (group,) = self.groups
        return sorted(group)[turn * 7919 % len(group)]

    def rooted_at(self, root: int) -> "SteinerGraph":
        (group,) = self.groups
        other = replace(self, groups=[[root, *(node for node in group if node != root)]])
        other.__dict__["digraph"] = self.digraph
        return other

    def moat_layer(self, problem: Problem, nodes: Collection[int], earlier: set[int]) -> list[int]:
        """The nodes of `Problem.graph` that these add to a set, which is `earlier` so far."""
        layer = list(nodes)
        if self.skips_middles:
            neighbours = problem.graph.neighbours
            layer += sorted({middle for node in nodes for middle in neighbours[node]} - earlier)
            earlier.update(layer)
        return layer
