"""The kinds of row: inequalities Σ a·x ≥ b that hold for every solution.

Column v is 1 if node v is chosen. For a Steiner tree, column size + d is 1 if dart d is in a tree
of chosen nodes that leads from the proof's root to all terminals. For a Steiner forest it is the
same with a tree from each component's root, and column ~v is 1 if v is such a root.
"""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from certify.budget import spend
from certify.cells import Cells
from certify.partition import Partition
from certify.problems.connection import Function, Unbalanced
from certify.problems.definitions import DEFINITIONS
from certify.problems.forest import groups_of, spreads
from certify.proof.potentials import Network
from certify.verdict import reject, require_numbers
from planarmodel.certificate import evidence
from planarmodel.packed import Packed, packed

Inequality = tuple[Mapping[int, int], int]
"""Each column's a, and b."""


class Verified(NamedTuple):
    """An inequality as it is kept, in far less memory than a dict takes."""

    columns: Packed
    coefficients: list[int]
    least: int
    largest: int
    """The size of its largest number."""


class Rows:
    """The rows verified so far."""

    def __init__(self, cells: Cells, owner: str, root: int | None = None) -> None:
        self.cells, problem = cells, cells.problem
        self.problem, self.graph, self.owner, self.root = problem, problem.graph, owner, root
        self.inequalities: list[Verified] = []
        self._terminals = set(problem.terminals)
        self._known_network: Network | None = None
        self._meaning = cells.meaning
        self.leaves = DEFINITIONS[problem.name].leaves
        self._groups = groups_of(problem) if self.leaves == "pairs joined" else {}
        self._grouped = {terminal for group in self._groups.values() for terminal in group}

    def add(self, row: evidence.Row) -> Inequality:
        """The rule for each kind of row is the method of that name."""
        name = f"{(kind := type(row).__name__.lower())} {len(self.inequalities)} of {self.owner}"
        coefficients, least = getattr(self, f"_{kind}")(row, name)
        largest = max(map(abs, [least, *coefficients.values()]))
        spend(len(coefficients), largest, kept=True)
        kept = Verified(packed(coefficients), list(coefficients.values()), least, largest)
        self.inequalities.append(kept)
        return coefficients, least

    def add_cover(self, row: evidence.Cycle | evidence.Cut) -> list[int]:
        """Nodes of which every solution has one."""
        return list(self.add(row)[0])

    def _cycle(self, row: evidence.Cycle, name: str) -> Inequality:
        origin = self.graph.origin
        require_numbers([dart >> 1 for dart in row.darts], self.graph.edge_count, name)
        nodes = [origin[dart] for dart in row.darts]
        closed = [origin[dart ^ 1] for dart in row.darts] == nodes[1:] + nodes[:1]
        if not nodes or not closed or len(set(nodes)) < len(nodes):
            reject("cycle-simple", f"{name} is not a simple cycle of the graph")
        if isinstance(self._meaning, Function) or not self._meaning.contains(row.darts):
            reject("cycle-family", f"{name} is not a cycle that {self.problem.name} must hit")
        return dict.fromkeys(nodes, 1), 1

    def _cut(self, row: evidence.Cut, name: str) -> Inequality:
        require_numbers(row.nodes, self.graph.size, name)
        if row.terminal not in self._terminals:
            reject("cut-terminal", f"{name} starts from {row.terminal}, which is not a terminal")
        # A row that holds a terminal is true at once, since terminals are always chosen.
        if row.terminal not in row.nodes:
            seen, side = {row.terminal, *row.nodes}, [row.terminal]
            for node in side:
                for other in self.graph.neighbours[node]:
                    if other not in seen:
                        seen.add(other)
                        side.append(other)
            spend(sum(len(self.graph.darts_at[node]) for node in side) + len(self._terminals))
            inside = set(side)
            part = [0 if node in inside else -1 for node in self.problem.terminals]
            if not isinstance(self._meaning, Function) or self._meaning.on_parts(part) != [True]:
                reject("cut-active", f"{name} does not cut off an active set")
        return dict.fromkeys(row.nodes, 1), 1

    def _dense(self, row: evidence.Dense | evidence.Rank, name: str) -> Inequality:
        """Removing a node takes one node and at most its degree in edges; a forest must be left.

        So Σ (degree − 1)·x ≥ edges − nodes + 1 in any subgraph. This is the sum of those rows over
        the subgraphs of the edges with a count of at least 1, at least 2, and so on. A rank row
        sums over each component of those subgraphs, and so has a 1 for each.
        """
        require_numbers(row.edges, self.graph.edge_count, name)
        if self.leaves != "no cycle":
            reject("dense-problem", f"{name} holds only for fvs")
        least = min(row.counts, default=int(isinstance(row, evidence.Rank)))
        if len(row.counts) != len(row.edges) or least < 1:
            reject("dense-counts", f"{name} needs edges, each with a count of 1 or more")
        spend(len(row.edges), max(row.counts, default=0))
        degree: Counter[int] = Counter()
        presence: Counter[int] = Counter()
        for edge, count in zip(row.edges, row.counts, strict=False):
            for node in self.graph.origin[2 * edge : 2 * edge + 2]:
                degree[node] += count
                presence[node] = max(presence[node], count)
        if isinstance(row, evidence.Dense):
            return degree - presence, sum(row.counts) - presence.total() + max(row.counts)
        spend(self.graph.size)
        parts, origin = Partition(self.graph.size), self.graph.origin
        edges = sorted(zip(row.counts, row.edges, strict=False), reverse=True)
        closing = (count for count, e in edges if not parts.join(origin[2 * e], origin[2 * e + 1]))
        return degree - presence, sum(closing)

    _rank = _dense

    def _rounded(self, row: evidence.Rounded, name: str) -> Inequality:
        """Columns are non-negative integers, so both sides may be rounded up."""
        require_numbers(row.rows, len(self.inequalities), name, distinct=False)
        if row.divisor < 1:
            reject("divisor", f"{name} divides by {row.divisor}")
        total, least = dict[int, int](), 0
        for part in map(self.inequalities.__getitem__, row.rows):
            spend(1 + len(part.columns), part.largest)
            least += part.least
            for column, coefficient in zip(part.columns, part.coefficients, strict=True):
                total[column] = total.get(column, 0) + coefficient
        spend(len(total), max(map(abs, total.values()), default=0), row.divisor)
        return {c: -(-a // row.divisor) for c, a in total.items()}, -(-least // row.divisor)

    def _moat(self, row: evidence.Moat, name: str) -> Inequality:
        """The path from its root to the terminal enters each set that does not hold that root."""
        if self.root is None and not self._groups:
            reject("moat-root", f"{name} needs a Steiner tree with a root, or a Steiner forest")
        require_numbers([node for layer in row.layers for node in layer], self.graph.size, name)
        if len(row.widths) != len(row.layers) or min(row.widths, default=-1) < 0:
            reject("moat-widths", f"{name} needs one width of 0 or more for each layer")
        entry, radius = {}, 0
        spend(len(row.layers), max(row.widths, default=0), kept=True)
        for layer, width in zip(row.layers, row.widths, strict=False):
            entry.update(dict.fromkeys(layer, radius))
            radius += width
        terminals = self._grouped or self._terminals
        if row.terminal not in terminals or entry.get(row.terminal) != 0:
            reject("moat-terminal", f"{name} does not have its terminal in every set")
        if self.root in entry:
            reject("moat-holds-root", f"{name} holds the root")
        size, origin, darts_at = self.graph.size, self.graph.origin, self.graph.darts_at
        spend(sum(len(darts_at[node]) for node in entry), radius)
        # The tree has no dart from a node that may not be chosen.
        entering = {
            size + (dart ^ 1): crossed
            for node, time in entry.items()
            for dart in darts_at[node]
            if (crossed := entry.get(origin[dart ^ 1], radius) - time) > 0
            and self.graph.weights[origin[dart ^ 1]] is not None
        }
        roots = {~node: radius - time for node, time in entry.items() if node in self._groups}
        return entering | roots, radius

    def _spread(self, row: evidence.Spread, name: str) -> Inequality:
        """Components share no node, and each joins up the group of its root."""
        if not self._groups:
            reject("spread-problem", f"{name} holds only for a Steiner forest with a pair to join")
        require_numbers(row.landmarks, self.graph.size, name)
        prices = [0 if v in self._terminals else w for v, w in enumerate(self.graph.weights)]
        visits = (1 + len(row.landmarks)) * (self.graph.size + len(self.graph.origin))
        spend(visits, max(filter(None, prices), default=0))
        found = spreads(self.problem, prices, self._groups, row.landmarks)
        paid = {node: price for node, price in enumerate(prices) if price}
        return paid | {~root: -spread for root, spread in found.items()}, 0

    def _layered(self, row: evidence.Layered, name: str) -> Inequality:
        if self.leaves not in ("one tree", "pairs joined", "rooted trees"):
            reject("potential-problem", f"{name} holds only for a Steiner tree or forest")
        return self._network(name).layered(row)

    def _rootless(self, row: evidence.Rootless, name: str) -> Inequality:
        if not self._groups:
            reject("spread-problem", f"{name} holds only for a Steiner forest with a pair to join")
        return self._network(name).rootless(row)

    def _prized(self, row: evidence.Prized, name: str) -> Inequality:
        if not self.problem.has_prizes:
            reject("prized-problem", f"{name} holds only for a prize-collecting tree")
        return self._network(name).prized(row, self.problem.roots)

    def _flow(self, row: evidence.Flow, name: str) -> Inequality:
        if self.problem.name != "point-to-point":
            reject("flow-problem", f"{name} holds only for point-to-point")
        return self._network(name).flow(row, Unbalanced(self.problem).surplus)

    def _budget(self, _: evidence.Budget, name: str) -> Inequality:
        if (budget := self.problem.objective.budget) is None:
            reject("no-budget", f"{name} needs an instance with a budget")
        spend(self.graph.size)
        return {v: -weight for v, weight in enumerate(self.graph.weights) if weight}, -(budget or 0)

    def _network(self, name: str) -> Network:
        self._known_network = self._known_network or Network(self.problem, name)
        self._known_network.name = name
        return self._known_network

    def _regions(self, row: evidence.Regions, name: str) -> Inequality:
        """Every solution has a node on the boundary of each active set."""
        cells, sets = self.cells, self.cells.laminar(row.nest, name)
        if len(row.values) != len(sets) or min(row.values, default=0) < 0:
            reject("multiplier", f"{name} needs one value of 0 or more for each set")
        spend(10 * (len(self.graph.origin) + self.graph.size + len(sets)), sum(row.values))
        for number, active in enumerate(cells.active(sets)):
            if row.values[number] and not active:
                reject("region", f"the boundary of set {number} of {name} is no constraint")
        loads = sets.loads(row.values, map(cells.at, range(self.graph.size)))
        return {node: load for node, load in enumerate(loads) if load}, sum(row.values)
