"""Steiner tree and forest by directed cuts, whose relaxation is far tighter than the paper's.

It is the program of which `planarsearch.ascent` builds duals. Each root has a layer of arcs, and a
column for each later group says whether that group hangs from it.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise, takewhile

import numpy as np
from numpy.typing import NDArray

from exact.programs.program import Program
from exact.programs.separation.small_cuts import small_cuts
from planarmodel.certificate import Layer, Layered, Potential, Row
from planarsearch.ascent.dual import LayeredDual
from planarsearch.forests.construction import connect
from planarsearch.graphs.arcs import EdgeGraph, Groups
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline

_WHOLE, _SHORT, _CREEP = 2**20, 2**7, 2**9
_NESTED_CUTS = 12
_CREEPING_WORK = 3_000_000
"""Terminals × arcs, up to which cuts with few arcs are sought first. They converge far faster."""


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
        """The dual's moats, or if they are too many, some at even depths."""
        potentials, members, rows = self.dual.potentials, self.dual.groups.members, []
        levels = {owner: np.unique(depths) for owner, _, depths in potentials.by_owner()}
        most = 4 * self.graph.size + 2000
        crowded = sum(map(len, levels.values())) > most
        step = sum(int(depths[-1]) for depths in levels.values()) // most + 1
        for owner, nodes, depths in potentials.by_owner():
            layer, member = divmod(owner, len(members))
            some = levels[owner]
            if crowded:
                some = np.unique(some[np.searchsorted(some, np.arange(some[-1], 0, -step))])
            for level in takewhile(lambda _: not deadline.passed(), some):
                rows.append(self._cut_row(layer, int(members[member]), nodes[depths >= level]))
        return rows

    def violated(self, x: Point) -> list[Constraint]:
        return [row for row in self.rows if row.slack(x) < -0.5] or self._cuts(x, 0, 1, Deadline())

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        creeps = len(self._group_of) * len(self.graph.prices) <= _CREEPING_WORK
        rows = self._cuts(x, _CREEP, 3, deadline) if creeps else []
        rows = rows or self._cuts(x, 0, _NESTED_CUTS, deadline)
        return rows if self.is_proof else [*rows, *self._balance_rows(x)]

    def _by_arc(self, x: Point) -> IntArray:
        return np.where(self.column >= 0, np.asarray(x)[self.column], 0).clip(0, 1)

    def _cuts(self, x: Point, creep: int, nested: int, deadline: Deadline) -> list[Constraint]:
        rows: dict[Constraint, None] = {}
        capacities = np.where(
            self.column >= 0, (self._by_arc(x) * _WHOLE).astype(np.int64) + creep, -1
        )
        for layer, (root, *_) in enumerate(self.groups):
            wanted = [
                (int(x[self.hangs[layer, number]] * _WHOLE) - _SHORT, terminal)
                for number, group in enumerate(self.groups[layer:], layer)
                for terminal in group
                if terminal != root and x[self.hangs[layer, number]] > 1e-3
            ]
            if wanted:
                demands, sinks = np.array(sorted(wanted, key=lambda pair: -pair[0])).T.copy()
                owners, ends, nodes = small_cuts(
                    self.graph.arcs,
                    capacities[layer],
                    root,
                    sinks,
                    demands,
                    _WHOLE,
                    nested,
                    deadline,
                )
                for owner, inside in zip(owners, np.split(nodes, ends[:-1]), strict=False):
                    rows[self._cut_row(layer, int(sinks[owner]), inside)] = None
        return list(rows)

    def _cut_row(self, layer: int, terminal: int, inside: IntArray) -> Constraint:
        graph, flags = self.graph, np.zeros(self.graph.size, np.bool_)
        flags[inside] = True
        degrees = graph.first_arc[inside + 1] - graph.first_arc[inside]
        leaving = np.repeat(graph.first_arc[inside + 1] - np.cumsum(degrees), degrees) + np.arange(
            degrees.sum()
        )
        columns = self.column[layer, graph.twin_of[leaving[~flags[graph.head_of[leaving]]]]]
        entering = np.sort(columns[columns >= 0]).tolist()
        reason = _Cut(layer, terminal, inside.astype(np.int32)) if self.is_proof else None
        hangs = self.hangs[layer, self._group_of[terminal]]
        return Constraint((*entering, hangs), (1,) * len(entering) + (-1,), 0, reason)

    def _balance_rows(self, x: Point) -> Iterator[Constraint]:
        """A tree has only terminals as leaves, and an arc needs another into its tail."""
        graph = self.graph
        for layer, values in enumerate(self._by_arc(x)):
            entering, leaving = (
                np.bincount(ends, values, graph.size) for ends in (graph.head_of, graph.tail_of)
            )
            columns, root = self.column[layer], self.groups[layer][0]
            for node in np.flatnonzero(entering > leaving + 1e-3).tolist():
                if self._group_of.get(node, -1) < layer:
                    around = np.arange(graph.first_arc[node], graph.first_arc[node + 1])
                    yield _difference(columns[around], columns[graph.twin_of[around]])
            unfed = (values + values[graph.twin_of] > entering[graph.tail_of] + 1e-3) & (
                graph.tail_of != root
            )
            for arc in np.flatnonzero(unfed).tolist():
                around = np.arange(
                    graph.first_arc[graph.tail_of[arc]], graph.first_arc[graph.tail_of[arc] + 1]
                )
                yield _difference(columns[graph.twin_of[around[around != arc]]], columns[[arc]])

    def repair(self, x: Point, deadline: Deadline) -> list[int]:
        """Shortest paths, on prices that the point discounts."""
        graph, values = self.graph, self._by_arc(x).sum(axis=0)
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

    def summed(self, multipliers: list[tuple[Constraint, int]], unit: Fraction) -> Row:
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
            depth = np.zeros(self.graph.size, object)
            for inside, value in sets:
                depth[inside] += value
            nodes = np.flatnonzero(depth)
            layers[layer].potentials.append(
                Potential(terminal, nodes.tolist(), depth[nodes].tolist())
            )
        return Layered(unit, layers)


def _difference(plus: IntArray, minus: IntArray) -> Constraint:
    terms = dict.fromkeys(plus.tolist(), 1) | dict.fromkeys(minus.tolist(), -1)
    terms.pop(-1, None)
    return Constraint.of(terms, 0)
