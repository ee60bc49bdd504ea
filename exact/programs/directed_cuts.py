"""Steiner tree and forest by directed cuts, whose relaxation is far tighter than the paper's.

It is the program of which `planarsearch.ascent` builds duals. Each root has a layer of arcs, and a
column for each later group says whether that group hangs from it.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from exact.programs.arc_rows import (
    ANY_CUT,
    Thoroughness,
    balance_rows,
    by_arc,
    entering,
    moat_sets,
    stacked,
    starved_sets,
    thoroughnesses,
)
from exact.programs.program import Program
from planarmodel.certificate import Layer, Layered, Potential
from planarsearch.ascent.dual import LayeredDual
from planarsearch.forests.construction import connect
from planarsearch.graphs.arcs import EdgeGraph, Groups
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.rows.dual import Multipliers, Summed
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


@dataclass(frozen=True, eq=False)
class _Cut:
    layer: int
    terminal: int
    inside: IntArray


class DirectedCutProgram(Program):
    """The columns are: nodes to branch on (in a proof only), arcs by layer, then choices of root.

    Outside a proof, a "node" of a solution is an edge of the graph.
    """

    gains_by_rounding = False

    def __init__(
        self, graph: EdgeGraph, dual: LayeredDual, usable: NDArray[np.bool_] | None = None
    ) -> None:
        """`usable` flags the arcs of each layer.

        Without it, this is a proof: all rows are the checker's.
        """
        self.graph, self.dual, self.is_proof = graph, dual, usable is None
        first, members = dual.groups
        self.groups = [members[start:end].tolist() for start, end in pairwise(first)]
        self._group_of = {v: number for number, group in enumerate(self.groups) for v in group}
        count = len(self.groups)
        usable = np.ones((count, len(graph.head_of)), np.bool_) if usable is None else usable
        usable = usable & (graph.head_of != members[first[:-1], None])
        self.nodes, self.costs, prices, buyer = [], [], graph.prices, np.zeros(0, np.int64)
        if self.is_proof and graph.weights.any():
            prices = graph.lengths[graph.edge_of]
            buyer = np.where(graph.weights[graph.head_of] > 0, graph.head_of, -1)
            self.nodes = np.unique(buyer[buyer >= 0]).tolist()
            self.costs = graph.weights[self.nodes].tolist()
        elif self.is_proof:
            prices, buyer = 0 * prices, graph.names[graph.edge_of]
            self.nodes = graph.names[graph.names >= 0].tolist()
            self.costs = graph.lengths[graph.names >= 0].tolist()
        self.first_arc_column = len(self.nodes)
        self.column = np.where(
            usable, np.cumsum(usable).reshape(usable.shape) + self.first_arc_column - 1, -1
        )
        self._arc_of = np.nonzero(usable)[1]
        self.costs += prices[self._arc_of].tolist()
        choices = [(root, group) for group in range(count) for root in range(group + 1)]
        self.hangs = {choice: len(self.costs) + at for at, choice in enumerate(choices)}
        self.costs = [int(cost * graph.unit) for cost in self.costs] + [0] * len(choices)
        self._bought = buyer
        self.rows = [*self._buying_rows(), *self._root_rows()]

    def _buying_rows(self) -> Iterator[Constraint]:
        terms = {node: {column: 1} for column, node in enumerate(self.nodes)}
        for column, node in enumerate(
            self._bought[self._arc_of].tolist() if self.nodes else (), self.first_arc_column
        ):
            if node >= 0:
                terms[node][column] = -1
        return (Constraint.of(row, 0) for row in terms.values())

    def _root_rows(self) -> Iterator[Constraint]:
        for group in range(len(self.groups)):
            yield Constraint.of({self.hangs[root, group]: 1 for root in range(group + 1)}, 1, group)
            for root in range(1, group):
                yield Constraint.of({self.hangs[root, root]: 1, self.hangs[root, group]: -1}, 0)

    def likely_rows(self, deadline: Deadline) -> list[Constraint]:
        members = self.dual.groups.members
        return [
            self._cut_row(owner // len(members), int(members[owner % len(members)]), inside)
            for owner, inside in moat_sets(self.dual.potentials, self.graph.size, deadline)
        ]

    def violated(self, x: Point) -> list[Constraint]:
        broken = [row for row in self.rows if row.slack(x) < -0.5]
        return broken or self._cuts(x, ANY_CUT, Deadline())

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        tries = thoroughnesses(self.graph, len(self._group_of))
        rows = next(filter(None, (self._cuts(x, how, deadline) for how in tries)), [])
        for layer, (root, *_) in enumerate(() if self.is_proof else self.groups):
            leaves = [terminal for group in self.groups[layer:] for terminal in group]
            may_be_leaf = np.isin(np.arange(self.graph.size), leaves)
            rows += balance_rows(self.graph, self.column[layer], x, root, may_be_leaf)
        return rows

    def _cuts(self, x: Point, how: Thoroughness, deadline: Deadline) -> list[Constraint]:
        rows: dict[Constraint, None] = {}
        for layer, (root, *_) in enumerate(self.groups):
            demands = {
                terminal: x[self.hangs[layer, number]]
                for number, group in enumerate(self.groups[layer:], layer)
                for terminal in group
                if terminal != root
            }
            found = starved_sets(self.graph, self.column[layer], x, root, demands, how, deadline)
            rows.update((self._cut_row(layer, sink, inside), None) for sink, inside in found)
        return list(rows)

    def _cut_row(self, layer: int, terminal: int, inside: IntArray) -> Constraint:
        arcs = entering(self.graph, self.column[layer], inside)
        reason = _Cut(layer, terminal, inside.astype(np.int32)) if self.is_proof else None
        hangs = self.hangs[layer, self._group_of[terminal]]
        return Constraint((*arcs, hangs), (1,) * len(arcs) + (-1,), 0, reason)

    def repair(self, x: Point, deadline: Deadline) -> list[int]:
        """Shortest paths, on prices that the point discounts."""
        graph, values = self.graph, by_arc(self.column, x).sum(axis=0)
        edges, nodes = (
            np.bincount(ends, values, size)
            for ends, size in ((graph.edge_of, len(graph.tails)), (graph.head_of, graph.size))
        )
        lengths, weights = (
            p * (1001 - 1000 * used.clip(0, 1)).round().astype(np.int64)
            for p, used in ((graph.lengths, edges), (graph.weights, nodes))
        )
        discounted = replace(graph, lengths=lengths, weights=weights)
        trees: dict[int, list[int]] = {}
        for number, group in enumerate(self.groups):
            trees.setdefault(
                max(range(number + 1), key=lambda r: x[self.hangs[r, number]]), []
            ).extend(group)
        used, _ = connect(
            discounted.in_64_bits(discounted.total).arcs, Groups.of([*trees.values(), *self.groups])
        )
        return self._columns(graph.edges_of(used > 0))

    def columns_of(self, nodes: Collection[int]) -> list[int]:
        return self._columns(
            self.graph.edges_within(nodes) if self.is_proof else np.array(list(nodes), np.int64)
        )

    def _columns(self, edges: IntArray) -> list[int]:
        """All columns, which no solution is dearer than, if the forest needs an arc that is
        gone.
        """
        graph = self.graph.with_edges(edges)
        used, _ = connect(graph.in_64_bits(graph.total).arcs, Groups.of(self.groups))
        forest = np.flatnonzero(np.isin(self.graph.edge_of, edges[graph.edge_of[used > 0]]))
        around: dict[int, list[tuple[int, int]]] = {}
        for arc, tail, head in zip(
            *(a.tolist() for a in (forest, self.graph.tail_of[forest], self.graph.head_of[forest])),
            strict=True,
        ):
            around.setdefault(tail, []).append((arc, head))
        layer_of, columns, arcs = dict[int, int](), [], []
        for number, group in enumerate(self.groups):
            queue = [] if group[0] in layer_of else [group[0]]
            layer_of.setdefault(group[0], number)
            for arc, head in (step for node in queue for step in around.get(node, ())):
                if head not in layer_of:
                    layer_of[head] = number
                    queue.append(head)
                    arcs.append(arc)
                    columns.append(int(self.column[number, arc]))
            columns.append(self.hangs[layer_of[group[0]], number])
        if -1 in columns:
            return list(range(len(self.costs)))
        bought = set(self._bought[arcs].tolist()) if self.nodes else set()
        return [column for column, node in enumerate(self.nodes) if node in bought] + columns

    def nodes_of(self, columns: Iterable[int]) -> list[int]:
        places = np.array(list(columns), np.int64) - self.first_arc_column
        edges = np.unique(
            self.graph.edge_of[self._arc_of[places[(places >= 0) & (places < len(self._arc_of))]]]
        )
        return self.graph.solution_of(edges) if self.is_proof else edges.tolist()

    def summed(self, multipliers: Multipliers, unit: Fraction) -> Summed:
        """Each terminal's cuts in a layer add up to one potential."""
        shares = {row.reason: value for row, value in multipliers if isinstance(row.reason, int)}
        layers = [
            Layer(group[0], shares.get(number, 0), []) for number, group in enumerate(self.groups)
        ]
        cuts: dict[tuple[int, int], list[tuple[IntArray, int]]] = {}
        for row, value in multipliers:
            if isinstance(cut := row.reason, _Cut):
                cuts.setdefault((cut.layer, cut.terminal), []).append((cut.inside, value))
        for (layer, terminal), sets in cuts.items():
            layers[layer].potentials.append(Potential(terminal, *stacked(self.graph.size, sets)))
        return [(Layered(unit, layers), Fraction(1))]
