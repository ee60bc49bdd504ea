"""Rows made of potentials, which give each node a depth round a terminal.

Direct each component of a solution away from a root. Along the path from the root to a terminal,
the depth rises by at least the terminal's less the root's. An arc's *load* is what the depths rise
along it. A tree has each edge once and enters each node once, so its arcs' loads are at most the
sum over its nodes of the largest load on an arc into each.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TypeVar

from certify.budget import spend
from certify.problems.forest import groups_of
from certify.verdict import reject, require_numbers
from planarmodel.certificate import Credited, Flow, Layered, Potential, Prized, Rootless
from planarmodel.problem import Problem

_Kind = TypeVar("_Kind", Potential, Credited)


class Network:
    """The user's own nodes and edges, among which a solution joins groups of terminals up."""

    def __init__(self, problem: Problem, name: str) -> None:
        self.graph = graph = problem.graph
        self.name, weights, size = name, graph.weights, graph.own_size
        self.starts: list[list[int]] = [[] for _ in range(size)]
        """For each node, the other end of each edge that a solution may use."""
        self.edges: list[list[int]] = [[] for _ in range(size if graph.subdivided else 0)]
        """If edges have costs: in the same order, the nodes that bear them."""
        starts, edges, has_barred = self.starts, self.edges, None in weights
        shared = list(range(size))  # One object for each number takes half the memory.
        for edge, (u, v) in enumerate(zip(*graph.own_ends(), strict=True), size):
            if has_barred and None in (weights[u], weights[v], weights[edge if edges else u]):
                continue
            starts[u].append(shared[v])
            starts[v].append(shared[u])
            if edges:
                edges[u].append(edge)
                edges[v].append(edge)
        self.depth = [0] * size
        self.group_of = {v: root for root, members in groups_of(problem).items() for v in members}
        paid = sum(weights[terminal] or 0 for terminal in problem.terminals)
        self.edges_bear_all = sum(filter(None, weights[:size])) == paid and not problem.has_prizes
        self.heaviest = max(filter(None, weights), default=0)

    def layered(self, row: Layered) -> tuple[Mapping[int, int], int]:
        """Each component belongs to the first layer whose root it holds."""
        self._require_unit(row.unit)
        self._require_terminals(layer.root for layer in row.layers)
        self._require_terminals(p.terminal for layer in row.layers for p in layer.potentials)
        place = {self.group_of[layer.root]: at for at, layer in enumerate(row.layers)}
        if len(place) < len(row.layers):
            reject("layer-root", f"{self.name} has two roots in one group")
        coefficients, least = defaultdict[int, int](int), 0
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
        self._require_terminals(potential.terminal for potential in row.potentials)
        coefficients, least = defaultdict[int, int](int), 0
        for potential, depths in self._load(row.potentials, row.unit, coefficients):
            least += depths[potential.terminal]
            for node in potential.nodes:
                if self.group_of.get(node) == node:
                    coefficients[~node] += depths[node]
        return coefficients, least

    def prized(self, row: Prized, roots: Sequence[int]) -> tuple[Mapping[int, int], int]:
        """A root is entered from outside, where all depths are 0. Stakes are moats out there."""
        self._require_unit(row.unit)
        if row.allowance < 0 or (roots and (row.order or row.allowance)):
            reject("allowance", f"{self.name} has a negative allowance, or one beside given roots")
        coefficients, credit, entry = defaultdict[int, int](int), Counter[int](), Counter[int]()
        for potential, depths in self._load(row.potentials, row.unit, coefficients):
            for node in potential.nodes:
                entry[node] += depths[node]
            owed, credits = 0, self._amounts(potential.payers, potential.credits)
            for node, amount in sorted(credits, key=lambda pair: depths[pair[0]]):
                credit[node] += amount
                if (owed := owed + amount) > depths[node]:
                    reject("credit", f"{self.name} has more credit than depth down to node {node}")
        owed = 0
        for node, stake in reversed(self._amounts(row.order, row.stakes)):
            credit[node] += stake
            entry[node] += (owed := owed + stake)
        for node in roots or credit:
            coefficients[node] = max(coefficients[node], entry[node] - row.allowance)
        for node, amount in credit.items():
            coefficients[node] -= amount
        return coefficients, -row.allowance

    def flow(self, row: Flow, surplus: Counter[int]) -> tuple[Mapping[int, int], int]:
        """A node may be entered twice, but a forest has fewer arcs than nodes."""
        self._require_unit(row.unit)
        starts, rises, inner, least = self.starts, Counter[tuple[int, int]](), Counter[int](), 0
        for relief in row.reliefs:
            require_numbers(relief.sides, 2 * len(starts), self.name)
            if len(relief.depths) != len(relief.sides):
                reject("depths", f"{self.name} needs a depth for each side")
            depth = Counter(dict(zip(relief.sides, relief.depths, strict=True)))
            nodes, deepest = {side >> 1 for side in depth}, max(map(abs, relief.depths), default=0)
            spend(sum(2 + 4 * len(starts[node]) for node in nodes), deepest)
            for u, v in {arc for a in nodes for b in starts[a] for arc in ((a, b), (b, a))}:
                rises[u, v] += max(0, depth[2 * v] - depth[2 * u + 1])
            inner.update({v: max(0, depth[2 * v + 1] - depth[2 * v]) for v in nodes})
            levels, net = [(depth[2 * v], surplus[v]) for v in nodes if surplus[v]], 0
            levels = sorted([*levels, (0, -sum(more for _, more in levels))], reverse=True)
            for (high, more), (low, _) in pairwise(levels):
                least += high - low if (net := net + more) < 0 else 0
        loads = {v: [rises[u, v] * (u != v) for u in starts[v]] for v in {v for _, v in rises}}
        self._bear(loads, row.unit, borne := Counter[int]())
        cap = max((borne[node] for node in loads), default=0)
        inner.update({node: load for node, load in borne.items() if node not in surplus})
        return inner, least - cap * max(0, len(surplus) - 1)

    def _amounts(self, nodes: list[int], amounts: list[int]) -> list[tuple[int, int]]:
        require_numbers(nodes, len(self.depth), self.name)
        if len(amounts) != len(nodes) or min(amounts, default=0) < 0:
            reject("amounts", f"{self.name} needs an amount of 0 or more for each node")
        spend(len(nodes), sum(amounts), kept=True)
        return list(zip(nodes, amounts, strict=True))

    def _require_unit(self, unit: Fraction) -> None:
        if unit <= 0:
            reject("depths", f"{self.name} needs a positive unit")

    def _require_terminals(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            if node not in self.group_of:
                reject("potential-terminal", f"{self.name} names {node}, which is in no group")

    def _load(
        self, potentials: list[_Kind], unit: Fraction, coefficients: dict[int, int]
    ) -> Iterable[tuple[_Kind, list[int]]]:
        """Yield each with its depths by node; then raise the coefficients to bear the loads."""
        depth, starts, loads = self.depth, self.starts, dict[int, list[int]]()
        for potential in potentials:
            nodes, depths = potential.nodes, potential.depths
            require_numbers(nodes, len(depth), self.name)
            if len(depths) != len(nodes) or min(depths, default=0) < 0:
                reject("depths", f"{self.name} needs a depth of 0 or more for each node")
            spend(sum(map(len, map(starts.__getitem__, nodes))), max(depths, default=0))
            loads |= {node: [0] * len(starts[node]) for node in nodes if node not in loads}
            for node, value in zip(nodes, depths, strict=False):
                depth[node] = value
            for node, value in zip(nodes, depths, strict=False):
                load, at = loads[node], 0
                for start in starts[node]:
                    if value > depth[start]:
                        load[at] += value - depth[start]
                    at += 1  # noqa: SIM113, since enumerate is slower
            yield potential, depth
            for node in nodes:
                depth[node] = 0
        self._bear(loads, unit, coefficients)

    def _bear(
        self, loads: dict[int, list[int]], unit: Fraction, coefficients: dict[int, int]
    ) -> None:
        """An arc's edge bears what its cost allows, and the arc's head the rest."""
        weights, (top, bottom) = self.graph.weights, (unit * self.graph.scale).as_integer_ratio()
        spend(1 + sum(map(len, loads.values())), self.heaviest * bottom, top)
        for node, load in loads.items():
            for at, edge in enumerate(self.edges[node]) if self.edges else ():
                if borne := load[at]:
                    if not self.edges_bear_all:
                        borne = min(borne, (weights[edge] or 0) * bottom // top)
                    if borne > coefficients.get(edge, 0):
                        coefficients[edge] = borne
                    load[at] -= borne
            if load and (most := max(load)) > coefficients.get(node, 0):
                coefficients[node] = most
