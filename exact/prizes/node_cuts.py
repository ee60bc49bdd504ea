"""The plain program: a prize is lost, or a node is chosen in each cut between it and the roots.

With no root or terminal, of two prizes one is lost, or a node is chosen in each cut between them.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import islice

from exact.prizes.budget import BudgetRow
from exact.programs.cuts import NESTED_CUTS, reach, split_graph
from exact.programs.program import Program
from exact.programs.separation.flow import Digraph
from planarmodel.problem import Problem
from planarsearch.graphs.cycle_graph import TOLERANCE
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.runtime.deadline import Deadline


class PrizeCutProgram(Program):
    """Terminals and nodes of weight zero may always be used, so they need no columns."""

    gains_by_rounding = False

    def __init__(self, problem: Problem) -> None:
        self.problem, self.graph, objective = problem, problem.graph, problem.objective
        weights, terminals = self.graph.weights, set(problem.terminals)
        self.nodes = [v for v, weight in enumerate(weights) if weight and v not in terminals]
        self.column = {node: column for column, node in enumerate(self.nodes)}
        self.free = terminals.union(v for v, weight in enumerate(weights) if weight == 0)
        wanted = [v for v in objective.prizes if weights[v] is not None and v not in terminals]
        self.lost = {node: column for column, node in enumerate(wanted, len(self.nodes))}
        spending = [weights[node] or 0 for node in self.nodes]
        self.costs = [cost * (objective.budget is None) for cost in spending]
        self.costs += [objective.prizes[node] for node in wanted]
        self.rows = [self._row([node], [node]) for node in wanted if node in self.column]
        self.budget = None
        if objective.budget is not None:
            self.budget = BudgetRow(spending, objective.budget - self.graph.units(terminals))
            self.rows.append(self.budget.row)

    @property
    def names(self) -> list[str]:
        return super().names + [f"lost{node}" for node in self.lost]

    def violated(self, x: Point) -> list[Constraint]:
        rows = [row for row in self.rows if row.slack(x) < -0.5]
        return rows + self._component_cuts(x, 0.5) or (
            self.budget.violated(x) if self.budget else []
        )

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        rows = [row for level in (TOLERANCE, 0.5) for row in self._component_cuts(x, level)]
        values, served = self._by_node(x), self._served(x)
        roots, anchors = self._roots(served)
        supply = {2 * root + len(anchors): 1 for root in roots}
        for node, share in served.items():
            demand = share - sum(1 - served[anchor] for anchor in anchors)
            if demand > TOLERANCE and node not in roots and not deadline.passed():
                capacity = [value / demand for value in values] + [2.0] * len(self.graph.origin)
                cuts = islice(self._split_graph.short_cuts(capacity, supply, 2 * node), NESTED_CUTS)
                rows += [self._row(arcs, [node, *anchors]) for _, arcs in cuts]
        rows += self.budget.violated(x) if self.budget else []
        return [row for row in dict.fromkeys(rows) if row.slack(x) < -TOLERANCE]

    def repair(self, x: Point, deadline: Deadline) -> list[int]:
        """The point rounded; or if that is no solution, all columns, which none is dearer than."""
        columns = [column for column, value in enumerate(x) if value > 0.5]
        return list(range(len(self.costs))) if self.violated(self.point(columns)) else columns

    def columns_of(self, nodes: Collection[int]) -> list[int]:
        chosen = set(nodes)
        paid = [column for node, column in self.column.items() if node in chosen]
        return paid + [column for node, column in self.lost.items() if node not in chosen]

    def nodes_of(self, columns: Iterable[int]) -> list[int]:
        """Only the components that serve something."""
        parts = self._components(x := self.point(columns), self._served(x), 0.5)
        return sorted(node for _, inside, _ in parts for node in inside)

    @cached_property
    def _split_graph(self) -> Digraph:
        return split_graph(self.graph)

    def _by_node(self, x: Point) -> list[float]:
        values = [float(node in self.free) for node in range(self.graph.size)]
        for node, column in self.column.items():
            values[node] = x[column]
        return values

    def _served(self, x: Point) -> dict[int, float]:
        """The terminals and the prizes that are not wholly lost, the surest first."""
        shares = [(node, 1 - x[column]) for node, column in self.lost.items()]
        surest = sorted((pair for pair in shares if pair[1] > TOLERANCE), key=lambda pair: -pair[1])
        return dict.fromkeys(self.problem.terminals, 1.0) | dict(surest)

    def _roots(self, served: dict[int, float]) -> tuple[set[int], list[int]]:
        """Where none is given, the surest node stands in. It is then an *anchor* in each row."""
        anchors = [] if self.problem.roots else list(islice(served, 1))
        return {*self.problem.roots, *anchors}, anchors

    def _components(
        self, x: Point, served: dict[int, float], level: float
    ) -> Iterator[tuple[int, set[int], set[int]]]:
        values, seen = self._by_node(x), set[int]()
        for node in served:
            if node not in seen:
                inside, boundary = reach(self.graph, node, lambda other: values[other] > level)
                seen |= inside
                yield node, inside, boundary

    def _component_cuts(self, x: Point, level: float) -> list[Constraint]:
        roots, anchors = self._roots(served := self._served(x))
        return [
            self._row(boundary, [member, *anchors])
            for _, inside, boundary in self._components(x, served, level)
            if roots.isdisjoint(inside) and boundary.isdisjoint(anchors)
            for member in sorted(served.keys() & inside)
        ]

    def _row(self, cut: Iterable[int], ends: list[int]) -> Constraint:
        chosen = [self.column[node] for node in cut if node in self.column]
        return Constraint.cover(chosen + [self.lost[node] for node in ends if node in self.lost])
