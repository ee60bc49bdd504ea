"""Steiner tree and forest by directed cuts, whose relaxation is far tighter than the paper's.

Each tree is directed away from the root of its first group. With several groups, a column for
each two of them says whose root the later one hangs from.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from heapq import heappop, heappush
from itertools import islice

from exact.graphs import TOLERANCE
from exact.graphs.dual_ascent import Ascent
from exact.graphs.flow import Digraph, WholeGraphFlow
from exact.graphs.steiner_graph import SteinerGraph
from exact.programs.program import Constraint, Point, Program
from planarmodel.certificate import Moat
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_NESTED_CUTS = 12


class ArcProgram(Program):
    """The columns are: nodes to branch on (in a proof only), arcs, then the choices of root."""

    gains_by_rounding = False

    def __init__(self, graph: SteinerGraph, proving: Problem | None = None) -> None:
        """For a proof, only rows that the checker knows are used."""
        self.graph, self.proving, self.root = graph, proving, graph.groups[0][0]
        buying: dict[int, list[int]] = {}
        for arc, bought in enumerate(graph.buys if proving else ()):
            if graph.costs[arc]:
                buying.setdefault(bought[0], []).append(arc)
        self.nodes = list(buying)
        self.first_arc = len(self.nodes)
        self.costs = [graph.costs[arcs[0]] for arcs in buying.values()]
        self.costs += [0] * len(graph.arcs) if proving else graph.costs
        count = len(graph.groups)
        choices = [(group, root) for group in range(1, count) for root in range(group + 1)]
        self.hangs = {choice: len(self.costs) + at for at, choice in enumerate(choices)}
        self.costs += [0] * len(choices)
        self.rows = [
            Constraint.of({column: 1} | self._terms(arcs, -1), 0)
            for column, arcs in enumerate(buying.values())
        ]
        if not proving:
            self.rows += [*self._root_rows(), *self._degree_rows()]

    def _terms(self, arcs: Iterable[int], coefficient: int) -> dict[int, int]:
        return {self.first_arc + arc: coefficient for arc in arcs}

    def _root_rows(self) -> Iterator[Constraint]:
        for group in range(1, len(self.graph.groups)):
            choices = [self.hangs[group, root] for root in range(group + 1)]
            yield Constraint.cover(choices)
            yield Constraint.of(dict.fromkeys(choices, -1), -1)
            for root in range(1, group):
                yield Constraint.of({self.hangs[root, root]: 1, self.hangs[group, root]: -1}, 0)

    def _degree_rows(self) -> Iterator[Constraint]:
        """A tree enters a node once at most, and has only terminals as leaves."""
        digraph, groups = self.graph.digraph, self.graph.groups
        terminals = {node for group in groups for node in group}
        is_root = {group[0]: self.hangs[at, at] for at, group in enumerate(groups) if at}
        for node, entering in enumerate(digraph.entering):
            if entering:
                terms = self._terms((arc for arc, _ in entering), -1)
                own = {is_root[node]: -1} if node in is_root else {}
                yield Constraint.of(terms | own, 0 if node == self.root else -1)
                if node not in terminals:
                    leaving = self._terms((arc for arc, _ in digraph.leaving[node]), 1)
                    yield Constraint.of(terms | leaving, 0)

    def likely_rows(self, deadline: Deadline) -> list[Constraint]:
        """The cuts of a dual ascent."""
        ascent = Ascent(self.graph, deadline, math.inf)
        digraph, rows = self.graph.digraph, []
        group_of = {node: at for at, group in enumerate(self.graph.groups) for node in group}
        for growing in ascent.sets:
            inside: set[int] = set()
            cut: set[int] = set()
            group = group_of[growing.terminal]
            for layer in growing.layers:
                inside.update(layer)
                cut.difference_update(arc for node in layer for arc, _ in digraph.leaving[node])
                cut.update(
                    a for v in layer for a, tail in digraph.entering[v] if tail not in inside
                )
                group = min([group, *(group_of[node] for node in layer if node in group_of)])
                rows.append(self._cut_row(group, growing.terminal, inside, cut))
        return rows

    def violated(self, x: Point) -> list[Constraint]:
        return self._cuts(x, Deadline(), self.graph.digraph)

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        flow = self.graph.digraph if len(self.graph.groups) == 1 else self._whole_graph_flow
        return [
            *self._cuts(x, deadline, flow),
            *([] if self.proving else self._arcs_from_nowhere(x)),
        ]

    @cached_property
    def _whole_graph_flow(self) -> WholeGraphFlow:
        return WholeGraphFlow(
            self.graph.digraph, [node for group in self.graph.groups for node in group]
        )

    def _cuts(
        self, x: Point, deadline: Deadline, flow: Digraph | WholeGraphFlow
    ) -> list[Constraint]:
        graph, rows = self.graph, dict[Constraint, None]()
        capacity = list(x[self.first_arc : self.first_arc + len(graph.arcs)])
        for number, group in enumerate(graph.groups):
            supply = {
                graph.groups[root][0]: x[self.hangs[number, root]] if number else 1.0
                for root in range(number + 1)
            }
            for terminal in group:
                if deadline.passed():
                    return list(rows)
                cuts = flow.short_cuts(capacity, supply, terminal)
                for inside, arcs in islice(cuts, _NESTED_CUTS if flow is graph.digraph else 4):
                    rows[self._cut_row(number, terminal, inside, arcs)] = None
                # A violated cut that holds this terminal too has been found by now.
                supply[terminal] = 1.0
        return list(rows)

    def _cut_row(
        self, group: int, terminal: int, inside: set[int], arcs: Iterable[int]
    ) -> Constraint:
        terms, groups, reason = self._terms(arcs, 1), self.graph.groups, None
        if group:
            roots = (root for root in range(group + 1) if groups[root][0] in inside)
            terms.update((self.hangs[group, root], 1) for root in roots)
        if self.proving:
            reason = Moat(
                terminal, [self.graph.moat_layer(self.proving, sorted(inside), set())], [1]
            )
        return Constraint.of(terms, 1, reason)

    def _arcs_from_nowhere(self, x: Point) -> Iterator[Constraint]:
        """An arc needs another into its tail, and not from its own head."""
        roots = {group[0] for group in self.graph.groups}
        for arc, (tail, head) in enumerate(self.graph.arcs):
            if x[arc] > TOLERANCE and tail not in roots:
                feeding = [a for a, other in self.graph.digraph.entering[tail] if other != head]
                if sum(x[a] for a in feeding) < x[arc] - 1e-3:
                    yield Constraint.of(dict.fromkeys(feeding, 1) | {arc: -1}, 0)

    def repair(self, x: Point, deadline: Deadline) -> list[int]:
        """Takahashi and Matsuyama's paths, on costs that the point discounts."""
        graph = self.graph
        shares = (round(1001 - 1000 * min(1, value)) for value in x[self.first_arc :])
        lengths = [cost * share for cost, share in zip(graph.costs, shares, strict=False)]
        arcs: list[int] = []
        for group in graph.groups:
            tree = self._grow(group, dict(enumerate(lengths)))
            for arc in tree:
                lengths[arc] = 0
            arcs += tree
        if len(graph.groups) == 1:
            return self._columns(arcs, [0])
        return self.columns_of({node for arc in arcs for node in graph.buys[arc]})

    def _grow(self, group: list[int], lengths: Mapping[int, int]) -> list[int]:
        """Connect the group from its root, nearest terminal first, by the arcs in `lengths`."""
        graph, waiting, tree = self.graph, set(group[1:]), []
        distance, arrival, heap = {group[0]: 0}, dict[int, int](), [(0, group[0])]
        reached = {group[0]}
        while waiting and heap:
            length, node = heappop(heap)
            if length > distance[node]:
                continue
            if node in waiting:
                while node not in reached:
                    reached.add(node)
                    waiting.discard(node)
                    tree.append(arrival[node])
                    distance[node] = 0
                    heappush(heap, (0, node))
                    node = graph.arcs[arrival[node]][0]
                continue
            for arc, head in graph.digraph.leaving[node]:
                if arc in lengths and length + lengths[arc] < distance.get(
                    head, length + lengths[arc] + 1
                ):
                    distance[head], arrival[head] = length + lengths[arc], arc
                    heappush(heap, (distance[head], head))
        if waiting:
            raise ValueError("the arcs do not connect the terminals")
        return tree

    def columns_of(self, nodes: Collection[int]) -> list[int]:
        graph, chosen = self.graph, set(nodes)
        usable = {a: cost for a, cost in enumerate(graph.costs) if chosen.issuperset(graph.buys[a])}
        if len(graph.groups) == 1:
            return self._columns(self._grow(graph.groups[0], usable), [0])
        root_of: dict[int, int] = {}
        for number, group in enumerate(graph.groups):
            queue = [] if group[0] in root_of else [group[0]]
            root_of.setdefault(group[0], number)
            for node in queue:
                for arc, head in graph.digraph.leaving[node]:
                    if arc in usable and head not in root_of:
                        root_of[head] = number
                        queue.append(head)
        roots = [root_of[group[0]] for group in graph.groups]
        trees: dict[int, list[int]] = {}
        for group, root in zip(graph.groups, roots, strict=True):
            trees.setdefault(root, []).extend(group)
        return self._columns(
            [a for tree in trees.values() for a in self._grow(tree, usable)], roots
        )

    def _columns(self, arcs: list[int], roots: list[int]) -> list[int]:
        bought = {node for arc in arcs for node in self.graph.buys[arc]}
        return [
            *(column for column, node in enumerate(self.nodes) if node in bought),
            *(self.first_arc + arc for arc in arcs),
            *(self.hangs[choice] for choice in enumerate(roots) if choice[0]),
        ]

    def nodes_of(self, columns: Iterable[int]) -> list[int]:
        arcs = (column - self.first_arc for column in columns)
        return sorted(
            {v for arc in arcs if 0 <= arc < len(self.graph.arcs) for v in self.graph.buys[arc]}
        )
