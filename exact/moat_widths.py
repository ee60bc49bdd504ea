"""The best widths of moats for any proper function: the dual of the cut relaxation on the marks.

If any active set is violated, then one is among the cuts of a Gomory-Hu tree, which takes a maximum
flow for each mark. The dual's sets are then uncrossed, which a proper function always allows.

H. N. Gabow, M. X. Goemans and D. P. Williamson, "An efficient approximation algorithm for the
survivable network design problem", Mathematical Programming 82 (1998), 13–40.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any

import networkx as nx

from exact.problems import FORMULATIONS
from exact.programs.program import Program
from exact.solvers.relaxation import Relaxation
from planarmodel.problem import Problem
from planarsearch.bound import Bound
from planarsearch.matching.bounds import pack_round, pack_round_odd_terminals
from planarsearch.matching.moats import Widths
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.rows.dual import MULTIPLIER_SCALE
from planarsearch.runtime.deadline import Deadline

_Set = frozenset[int]
_MOST_MARKS, _MOST_ROUNDS, _MOST_WORK = 250, 12, 1_000_000


def pack_round_terminals(problem: Problem, deadline: Deadline) -> Bound | None:
    """Past a few hundred terminals only odd sets get moats, by a matching, if they may."""
    function = FORMULATIONS[problem.name].function
    assert function is not None
    terminals = [node for node in problem.terminals if function(problem, {node})]
    if problem.is_parity or len(terminals) > _MOST_MARKS:
        return pack_round_odd_terminals(problem, deadline)
    known: list[_Set] = []

    def is_active(marks: _Set) -> bool:
        return bool(function(problem, {terminals[mark] for mark in marks}))

    def solver(size: int, edges: Sequence[tuple[int, int, int]]) -> tuple[Widths, None]:
        return _best_widths(size, edges, is_active, known, deadline), None

    return pack_round(problem, terminals, solver, _MOST_ROUNDS, deadline)


class _MarkCuts(Program):
    """A column for each edge. Its upper bound of 1 is harmless, since no row asks for more."""

    def __init__(
        self,
        size: int,
        edges: Sequence[tuple[int, int, int]],
        is_active: Callable[[_Set], bool],
        known: list[_Set],
    ) -> None:
        self.size, self.edges, self.is_active = size, edges, is_active
        self.nodes, self.costs = [], [length for *_, length in edges]
        self.rows = [
            self._row(s)
            for s in dict.fromkeys([*(frozenset([v]) for v in range(size)), *known])
            if is_active(s)
        ]

    def _row(self, inside: _Set) -> Constraint:
        return Constraint.cover(
            (e for e, (u, v, _) in enumerate(self.edges) if (u in inside) != (v in inside)), inside
        )

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        support: Any = nx.empty_graph(self.size)
        support.add_edges_from(
            (u, v, {"capacity": round(value * 10**6)})
            for (u, v, _), value in zip(self.edges, x, strict=True)
            if value > 1e-6
        )
        parts = [frozenset(part) for part in nx.connected_components(support)]
        found = [part for part in parts if self.is_active(part)]
        found = found or [
            s
            for part in parts
            if not deadline.passed()
            for s in _light_cuts(support.subgraph(part))
            if self.is_active(s)
        ]
        return list(map(self._row, found))

    def violated(self, x: Point) -> list[Constraint]:
        return self.separate(x, Deadline(), thorough=True)

    def repair(self, x: Point, deadline: Deadline) -> list[int]:
        return list(range(len(self.costs)))

    def columns_of(self, nodes: Any) -> list[int]:
        return list(nodes)


def _light_cuts(graph: Any) -> Iterator[_Set]:
    tree: Any = nx.gomory_hu_tree(graph)
    for tail, head, value in list(tree.edges(data="weight")):
        if value < 999_000:
            tree.remove_edge(tail, head)
            yield min(map(frozenset, nx.connected_components(tree)), key=lambda part: len(part))
            tree.add_edge(tail, head)


def _best_widths(
    size: int,
    edges: Sequence[tuple[int, int, int]],
    is_active: Callable[[_Set], bool],
    known: list[_Set],
    deadline: Deadline,
) -> Widths:
    """`known` holds sets that mattered for fewer edges, and gets those that matter now."""
    program = _MarkCuts(size, edges, is_active, known)
    relaxation = Relaxation(program, deadline, rounding=False)
    for column in range(len(edges)):
        # Without an upper bound, the dual overloads no edge.
        relaxation.highs.changeColBounds(column, 0, size)
    relaxation.most_work = _MOST_WORK
    relaxation.tighten(2 * sum(program.costs) + 2)
    values: dict[_Set, int] = {}
    for row, value in relaxation.prices().multipliers:
        assert isinstance(row.reason, frozenset)
        # Two less, so that the solver's rounding cannot make moats overlap.
        values[row.reason] = max(0, value // MULTIPLIER_SCALE - 2)
    known[:] = values
    return _laminar(size, _uncrossed(values, is_active))


def _uncrossed(values: dict[_Set, int], is_active: Callable[[_Set], bool]) -> dict[_Set, int]:
    """Only the lesser of two sets that cross is moved, so each step ends one crossing."""
    for _ in range(20 * len(values)):
        values = {inside: value for inside, value in values.items() if value}
        crossing = next(
            ((a, b) for a, b in combinations(values, 2) if a & b and a - b and b - a), None
        )
        if crossing is None:
            return values
        first, second = crossing
        amount, pair = min(values[first], values[second]), (first - second, second - first)
        for inside in pair if all(map(is_active, pair)) else (first & second, first | second):
            values[inside] = values.get(inside, 0) + amount
        values[first] -= amount
        values[second] -= amount
    kept: dict[_Set, int] = {}
    for inside in sorted(values, key=lambda s: -values[s]):
        if not any(inside & other and inside - other and other - inside for other in kept):
            kept[inside] = values[inside]
    return kept


def _laminar(size: int, values: dict[_Set, int]) -> Widths:
    sets = [frozenset([mark]) for mark in range(size)] + sorted(
        (s for s in values if len(s) > 1), key=len
    )
    parents = [
        next((later for later in range(max(size, at + 1), len(sets)) if inside < sets[later]), -1)
        for at, inside in enumerate(sets)
    ]
    return Widths(parents, [values.get(inside, 0) for inside in sets])
