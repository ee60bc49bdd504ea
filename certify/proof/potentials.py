"""Rows made of potentials, which give each node a depth round a terminal.

Direct each component of a solution away from a root. Along the path from the root to a terminal,
the depth rises by at least the terminal's less the root's. An arc's *load* is what the depths rise
along it. A tree has each edge once and enters each node once, so its arcs' loads are at most the
sum over its nodes of the largest load on an arc into each.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import compress

from certify.budget import spend
from certify.problems.definitions import DEFINITIONS
from certify.problems.forest import groups_of
from certify.verdict import reject, require_numbers
from planarmodel.certificate import Layered, Potential, Rootless
from planarmodel.packed import filled, packed
from planarmodel.problem import Problem


class Network:
    """The user's own nodes and edges, among which a solution joins groups of terminals up."""

    def __init__(self, problem: Problem, name: str) -> None:
        if DEFINITIONS[problem.name].leaves not in ("one tree", "pairs joined"):
            reject("potential-problem", f"{name} holds only for a Steiner tree or forest")
        self.graph = graph = problem.graph
        self.name, weights, size = name, graph.weights, graph.own_size
        tails, heads = graph.own_ends()
        edges = packed(range(size, graph.size))
        if None in weights:
            ends = zip(tails, heads, edges or tails, strict=True)
            usable = [None not in (weights[u], weights[v], weights[edge]) for u, v, edge in ends]
            tails, heads, edges = (packed(compress(part, usable)) for part in (tails, heads, edges))
        self.source, self.edge = tails + heads, edges + edges
        """For each way along an edge: its start, and the node that bears its cost, if any does."""
        last, before, degree = filled(-1, size), packed(), [0] * size
        for way, node in enumerate(heads + tails):
            before.append(last[node])
            last[node], degree[node] = way, degree[node] + 1
        self.last, self.before, self.degree = last, before, degree.__getitem__
        """The ways into v are `last[v]`, `before` that one, and so on until -1."""
        self.depth, self.load = [0] * size, [0] * len(before)
        self.group_of = {v: root for root, members in groups_of(problem).items() for v in members}
        paid = sum(weights[terminal] or 0 for terminal in problem.terminals)
        self.edges_bear_all = sum(filter(None, weights[:size])) == paid
        self.heaviest = max(filter(None, weights), default=0)

    def layered(self, row: Layered) -> tuple[Mapping[int, int], int]:
        """Each component belongs to the first layer whose root it holds."""
        self._require_unit(row.unit)
        self._require_terminals(layer.root for layer in row.layers)
        place = {self.group_of[layer.root]: at for at, layer in enumerate(row.layers)}
        if len(place) < len(row.layers):
            reject("layer-root", f"{self.name} has two roots in one group")
        coefficients, least = Counter[int](), 0
        for at, layer in enumerate(row.layers):
            credit = Counter[int]()
            for potential, depths in self._load(layer.potentials, row.unit, coefficients):
                owner = place.get(self.group_of[potential.terminal], -1)
                credit[owner] += depths[potential.terminal] - depths[layer.root]
            spend(len(row.layers) - at, layer.share)
            later = enumerate(row.layers[at + 1 :], at + 1)
            lacking = (max(0, other.share - credit[group]) for group, other in later)
            least += min(layer.share, credit[at] - sum(lacking))
        return coefficients, least

    def rootless(self, row: Rootless) -> tuple[Mapping[int, int], int]:
        """A component's root is the least terminal of its groups, and has a column of its own."""
        self._require_unit(row.unit)
        coefficients, least = Counter[int](), 0
        for potential, depths in self._load(row.potentials, row.unit, coefficients):
            least += depths[potential.terminal]
            for node in potential.nodes:
                if self.group_of.get(node) == node:
                    coefficients[~node] += depths[node]
        return coefficients, least

    def _require_unit(self, unit: Fraction) -> None:
        if unit <= 0:
            reject("depths", f"{self.name} needs a positive unit")

    def _require_terminals(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            if node not in self.group_of:
                reject("potential-terminal", f"{self.name} names {node}, which is in no group")

    def _load(
        self, potentials: list[Potential], unit: Fraction, coefficients: Counter[int]
    ) -> Iterable[tuple[Potential, list[int]]]:
        """Yield each with its depths by node; then raise the coefficients to bear the loads."""
        self._require_terminals(potential.terminal for potential in potentials)
        depth, load, source = self.depth, self.load, self.source
        last, before = self.last, self.before
        for potential in potentials:
            nodes, depths = potential.nodes, potential.depths
            require_numbers(nodes, len(depth), self.name)
            if len(depths) != len(nodes) or min(depths, default=0) < 0:
                reject("depths", f"{self.name} needs a depth of 0 or more for each node")
            spend(sum(map(self.degree, nodes)), max(depths, default=0))
            for node, value in zip(nodes, depths, strict=False):
                depth[node] = value
            for node, value in zip(nodes, depths, strict=False):
                way = last[node]
                while way >= 0:
                    if value > (start := depth[source[way]]):
                        load[way] += value - start
                    way = before[way]
            yield potential, depth
            for node in nodes:
                depth[node] = 0
        weights, (top, bottom) = self.graph.weights, (unit * self.graph.scale).as_integer_ratio()
        loaded = set[int]().union(*(potential.nodes for potential in potentials))
        spend(1 + sum(map(self.degree, loaded)), self.heaviest * bottom, top)
        for node in loaded:
            way, most = last[node], coefficients.get(node, 0)
            while way >= 0:
                rest, load[way] = load[way], 0
                if rest and self.edge:
                    edge = self.edge[way]
                    fits = rest if self.edges_bear_all else (weights[edge] or 0) * bottom // top
                    if (borne := min(rest, fits)) > coefficients.get(edge, 0):
                        coefficients[edge] = borne
                    rest -= borne
                if rest > most:
                    coefficients[node] = most = rest
                way = before[way]
