"""Rows made of potentials, which give each node a depth round a terminal.

Direct each component of a solution away from a root. Along the path from the root to a terminal,
the depth rises by at least the terminal's less the root's. An arc's *load* is what the depths rise
along it. A tree has each edge once and enters each node once, so its arcs' loads are at most the
sum over its nodes of the largest load on an arc into each.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction

from certify.budget import spend
from certify.problems.definitions import DEFINITIONS
from certify.problems.forest import groups_of
from certify.verdict import reject, require_numbers
from planarmodel.certificate import Layered, Potential, Rootless
from planarmodel.problem import Problem


class Network:
    """The user's own nodes and edges, among which a solution joins groups of terminals up."""

    def __init__(self, problem: Problem, name: str) -> None:
        if DEFINITIONS[problem.name].leaves not in ("one tree", "pairs joined"):
            reject("potential-problem", f"{name} holds only for a Steiner tree or forest")
        self.graph = graph = problem.graph
        origin, weights, flip = graph.origin, graph.weights, 3 if graph.subdivided else 1
        self.name, self.steps = name, list[list[tuple[int, int]]]()
        """For each node: each usable edge's other end, and the node that bears its cost or -1."""
        for node, darts in enumerate(graph.darts_at[: len(problem.labels)]):
            ways = ((origin[d ^ flip], origin[d ^ 1]) for d in darts if weights[node] is not None)
            usable = ((v, by) for v, by in ways if None not in (weights[v], weights[by]))
            self.steps.append([(v, by if graph.subdivided else -1) for v, by in usable])
        self.group_of = {v: root for root, members in groups_of(problem).items() for v in members}
        others = set(range(len(self.steps))).difference(problem.terminals)
        self.edges_bear_all = not any(weights[node] for node in others)
        self.depth = [0] * len(self.steps)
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
        depth, steps, loads = self.depth, self.steps, dict[int, list[int]]()
        for potential in potentials:
            require_numbers(potential.nodes, len(steps), self.name)
            depths = potential.depths
            if len(depths) != len(potential.nodes) or min(depths, default=0) < 0:
                reject("depths", f"{self.name} needs a depth of 0 or more for each node")
            spend(sum(len(steps[node]) for node in potential.nodes), max(depths, default=0))
            for node, value in zip(potential.nodes, depths, strict=False):
                depth[node] = value
            for node, value in zip(potential.nodes, depths, strict=False):
                if (load := loads.get(node)) is None:
                    load = loads[node] = [0] * len(steps[node])
                for at, (other, _) in enumerate(steps[node]):
                    if value > depth[other]:
                        load[at] += value - depth[other]
            yield potential, depth
            for node in potential.nodes:
                depth[node] = 0
        weights, (top, bottom) = self.graph.weights, (unit * self.graph.scale).as_integer_ratio()
        spend(1 + sum(map(len, loads.values())), self.heaviest * bottom, top)
        for node, load in loads.items():
            most = coefficients[node]
            for rest, (_, edge) in zip(load, steps[node], strict=True):
                if rest and edge >= 0:
                    fits = rest if self.edges_bear_all else (weights[edge] or 0) * bottom // top
                    borne = min(rest, fits)
                    coefficients[edge], rest = max(coefficients[edge], borne), rest - borne
                if rest > most:
                    coefficients[node] = most = rest
