"""The strong program: a tree is directed away from one root, and enters each set that it meets.

With no root or terminal, the tree hangs from a source by one arc. That leads to the first node of
the dual's preference that the tree has.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from exact.prizes.budget import BudgetRow
from exact.programs import arc_rows
from exact.programs.program import Program
from planarmodel.certificate import Budget, Credited, Prized
from planarsearch.ascent.search import towards
from planarsearch.prizes.moves import trimmed
from planarsearch.prizes.pricing import Tree, with_source
from planarsearch.prizes.search import PrizeSearch
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.rows.dual import Multipliers, Summed
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline

_ONE_START = object()
_MOST_ORDER_ROWS = 30


@dataclass(frozen=True, eq=False)
class _Cut:
    node: int
    inside: IntArray


class PrizeArcProgram(Program):
    """The columns are: the user's nodes, the prizes that are lost, and then arcs."""

    gains_by_rounding = False

    def __init__(self, search: PrizeSearch, *, is_proof: bool) -> None:
        """In a proof all rows are the checker's. Otherwise only better plans need to fit."""
        assert search.dual is not None
        self.search, self.whole, self.dual = search, search.whole, search.dual
        whole, self.is_proof = search.whole, is_proof
        self.order = self.dual.preference[: 0 if whole.roots else None]
        self.root = self.dual.root if whole.roots else whole.graph.size
        graph = whole.graph if whole.roots else with_source(whole.graph, self.order.tolist())
        self.graph, self._plan = graph, trimmed(whole, search.plan)
        usable = (graph.head_of != self.root) if is_proof else self._usable()
        weights, is_terminal = whole.problem.graph.weights, whole.is_terminal
        is_met = np.isin(np.arange(len(is_terminal)), graph.head_of[usable])
        free = np.flatnonzero((is_met | is_proof) & ~is_terminal).tolist()
        self.nodes = [node for node in free if weights[node] is not None]
        self.chosen = {node: column for column, node in enumerate(self.nodes)}
        wanted = [node for node in self.nodes if whole.prizes[node]]
        self.lost = {node: column for column, node in enumerate(wanted, len(self.nodes))}
        self.sinks = [v for v in whole.problem.terminals if v != self.root] + wanted
        usable &= np.isin(graph.head_of, self.nodes + self.sinks)
        self.column = np.where(usable, np.cumsum(usable) + len(self.nodes) + len(wanted) - 1, -1)
        spending = graph.weights[self.nodes].tolist() + [0] * len(wanted)
        spending += graph.lengths[graph.edge_of[usable]].tolist()
        self.costs = spending.copy() if whole.room is None else [0] * len(spending)
        self.costs[len(self.nodes) : len(self.nodes) + len(wanted)] = whole.prizes[wanted].tolist()
        self.budget = None if whole.room is None else BudgetRow(spending, whole.room)
        leaving = np.flatnonzero(graph.tail_of == self.root)[: len(self.order)]
        start_of = dict(zip(graph.head_of[leaving].tolist(), self.column[leaving], strict=True))
        self._starts = np.array([start_of[node] for node in self.order.tolist()], np.int64)
        self.rows = list(self._first_rows())

    def _usable(self) -> NDArray[np.bool_]:
        """The arcs of the best plan, and those that the dual leaves to a better one."""
        whole, graph = self.whole, self.graph
        arcs, starts = self.dual.usable(whole.cost(self._plan) - whole.problem.grain)
        by_key = np.zeros((len(graph.tails), 2), np.bool_)
        own = whole.graph
        by_key[own.edge_of, (own.head_of == own.heads[own.edge_of]).astype(int)] = arcs
        by_key[len(own.tails) :, 1] = starts[self.order]
        usable = by_key[graph.edge_of, (graph.head_of == graph.heads[graph.edge_of]).astype(int)]
        return np.asarray((usable | self._arcs_of(self._plan)) & (graph.head_of != self.root))

    def _first_rows(self) -> Iterator[Constraint]:
        for node in dict.fromkeys(self.nodes + self.sinks):
            yield (row := self._cut_row(node, np.array([node])))
            yield Constraint(row.columns, tuple(-a for a in row.coefficients), -row.least)
        for node, column in self.lost.items():
            yield Constraint.cover([self.chosen[node], column])
        if len(starts := self._starts[self._starts >= 0]):
            yield Constraint.of(dict.fromkeys(starts.tolist(), -1), -1, _ONE_START)
        if self.budget:
            yield self.budget.row

    def broken_row(self, fixed: Mapping[int, bool]) -> Constraint | None:
        return self.budget.exact_if_broken(fixed) if self.budget else None

    def at_stake(self, column: int) -> int:
        lost = self.lost.get(self.nodes[column]) if column < len(self.nodes) else None
        return self.costs[column] + (0 if lost is None else self.costs[lost])

    def likely_rows(self, deadline: Deadline) -> list[Constraint]:
        sets = arc_rows.moat_sets(self.dual.potentials, self.graph.size, deadline)
        owned, sinks = ((int(self.dual.members[o]), inside) for o, inside in sets), set(self.sinks)
        return [self._cut_row(node, inside) for node, inside in owned if node in sinks]

    def violated(self, x: Point) -> list[Constraint]:
        rows = [row for row in self.rows if row.slack(x) < -0.5]
        rows = rows or self._cuts(x, self.sinks + self.nodes, arc_rows.ANY_CUT, Deadline())
        return rows or (self.budget.violated(x) if self.budget else [])

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        """Cuts round a node with no prize are seldom needed, so they come last."""
        tries = [(self.sinks, how) for how in arc_rows.thoroughnesses(self.graph, len(self.sinks))]
        tries.append((self.sinks + self.nodes, arc_rows.ANY_CUT))
        rows = next(filter(None, (self._cuts(x, *both, deadline) for both in tries)), [])
        if not self.is_proof:
            may_be_leaf = np.isin(np.arange(self.graph.size), self.sinks)
            rows += arc_rows.balance_rows(self.graph, self.column, x, self.root, may_be_leaf)
            rows += [r for r in self.budget.violated(x) if r.slack(x) < -0.1] if self.budget else []
        return rows + self._order_rows(x)

    def _cuts(
        self, x: Point, sinks: list[int], how: arc_rows.Thoroughness, deadline: Deadline
    ) -> list[Constraint]:
        demands = {node: x[self.chosen[node]] if node in self.chosen else 1 for node in sinks}
        found = arc_rows.starved_sets(self.graph, self.column, x, self.root, demands, how, deadline)
        return list(dict.fromkeys(self._cut_row(node, inside) for node, inside in found))

    def _cut_row(self, node: int, inside: IntArray) -> Constraint:
        arcs = arc_rows.entering(self.graph, self.column, inside)
        return self._at_least(node, arcs, _Cut(node, inside.astype(np.int32)))

    def _at_least(self, node: int, arcs: list[int], reason: object) -> Constraint:
        """One of the arcs is taken if the node is."""
        own = [self.chosen[node]] if node in self.chosen else []
        coefficients = (-1,) * len(own) + (1,) * len(arcs)
        return Constraint((*own, *arcs), coefficients, 1 - len(own), reason)

    def _order_rows(self, x: Point) -> list[Constraint]:
        """If a node is chosen, the start comes no later. Each such row's reason is its place."""
        excess = self._by_node(x)[self.order] - np.cumsum(arc_rows.by_arc(self._starts, x))
        worst = np.argsort(-excess, kind="stable")[:_MOST_ORDER_ROWS]
        earlier = ((at, self._starts[: at + 1]) for at in worst[excess[worst] > 1e-3].tolist())
        return [
            self._at_least(int(self.order[at]), sorted(starts[starts >= 0].tolist()), at)
            for at, starts in earlier
        ]

    def _by_node(self, x: Point) -> NDArray[np.float64]:
        values = np.zeros(self.whole.graph.size)
        values[self.nodes] = x[: len(self.nodes)]
        return values

    def repair(self, x: Point, deadline: Deadline) -> list[int]:
        edges = np.bincount(self.graph.edge_of, arc_rows.by_arc(self.column, x))
        columns = [column for column, value in enumerate(x) if value > 0.5]
        if not self.violated(self.point(columns)):
            self.search.offer(trimmed(self.whole, self.whole.tree_of(self.nodes_of(columns))))
        if not deadline.passed():
            self.search.follow(edges[: len(self.whole.graph.tails)], self._by_node(x), deadline)
        return self._columns(self.search.plan)

    def columns_of(self, nodes: Collection[int]) -> list[int]:
        return self._columns(self.whole.tree_of(nodes))

    def _columns(self, tree: Tree) -> list[int]:
        """Those of the first plan, if the tree needs an arc that is gone."""
        arcs = self._arcs_of(tree := trimmed(self.whole, tree))
        if (self.column[arcs] < 0).any():
            return self._columns(self._plan)
        nodes = set(self.whole.nodes_of(tree).tolist())
        chosen = [column for node, column in self.chosen.items() if node in nodes]
        lost = [column for node, column in self.lost.items() if node not in nodes]
        return [*chosen, *lost, *self.column[arcs].tolist()]

    def _arcs_of(self, tree: Tree) -> NDArray[np.bool_]:
        start = np.flatnonzero(np.isin(self.order, self.whole.nodes_of(tree)))[:1]
        edges = np.append(tree.edges, len(self.whole.graph.tails) + start)
        is_used = np.isin(self.graph.edge_of, edges)  # An edge may have parallels.
        return towards(self.graph, edges, self.root)[self.graph.twin_of] & is_used

    def nodes_of(self, columns: Iterable[int]) -> list[int]:
        arcs, own = np.isin(self.column, list(columns)), self.whole.graph
        edges, met = self.graph.edges_of(arcs), self.graph.head_of[arcs]
        root = self.root if self.whole.roots else int(met.max(initial=-1))
        return self.whole.solution_of(Tree(root, edges[edges < len(own.tails)]))

    def summed(self, multipliers: Multipliers, unit: Fraction) -> Summed:
        """Each node's cuts add up to one potential, which it alone pays for."""
        cuts: dict[int, list[tuple[IntArray, int]]] = {}
        stakes, allowance, price = dict[int, int](), 0, Fraction(0)
        for row, value in multipliers:
            if isinstance(reason := row.reason, _Cut):
                cuts.setdefault(reason.node, []).append((reason.inside, value))
            elif isinstance(reason, int):
                stakes[reason] = value
            elif isinstance(reason, BudgetRow):
                price = Fraction(value, reason.divisor)
            elif reason is _ONE_START:
                allowance = value
        potentials = [
            Credited(*arc_rows.stacked(self.graph.size, sets), [node], [sum(v for _, v in sets)])
            for node, sets in cuts.items()
        ]
        order, amounts = self.order[sorted(stakes)].tolist(), [stakes[at] for at in sorted(stakes)]
        problem, deepest = self.whole.problem, sum(p.credits[0] for p in potentials)
        if problem.terminals and not problem.roots:
            order, amounts, allowance = [self.root], [deepest], deepest
        if self.budget:  # An edge bears what it takes of the budget, at that price.
            unit = 1 / (problem.graph.scale * (price or Fraction(1, self.graph.total)))
        rows: Summed = [(Prized(unit, potentials, order, amounts, allowance), Fraction(1))]
        return rows + [(Budget(), price)] * bool(price)
