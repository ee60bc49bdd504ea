"""The cycle-hitting program: every cycle of the family holds a chosen node."""

from collections import Counter

from exact.programs.program import Program
from exact.programs.separation.dense_subgraphs import dense_subgraphs
from planarmodel.cycles import simple_cycles
from planarmodel.problem import Problem
from planarsearch.graphs.cycle_graph import TOLERANCE, CycleGraph, cycles_of
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.rows.cycles import CycleRows
from planarsearch.rows.rounding import rounded
from planarsearch.runtime.deadline import Deadline

_MOST_PRUNING_WORK = 1_000_000
_MOST_SEARCH_WORK = 200_000
_NEARBY = 40
"""How many nodes a first, quick search looks at."""


class CycleProgram(CycleRows, Program):
    def __init__(self, family: CycleGraph) -> None:
        super().__init__(family)
        self.rows = []

    def violated(self, x: Point) -> list[Constraint]:
        values = self.by_node(x)
        suspects = self.family.suspects(values)
        return self.cycles_from(values, suspects, self.graph.size, 1, Deadline(), _MOST_SEARCH_WORK)

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        values, family = self.by_node(x), self.family
        rows = self.cycles_from(values, family.starts, _NEARBY, 3, deadline)
        if not rows:
            rows = self.cycles_from(values, family.suspects(values), self.graph.size, 1, deadline)
        if not rows and thorough:
            rows = self.cycles_from(values, family.starts, self.graph.size, 1, deadline)
        return rows

    def repair(self, x: Point, deadline: Deadline) -> list[int]:
        chosen = [float(value > 0.5) for value in x]
        while rows := self.violated(chosen):
            if deadline.passed():
                return list(range(len(self.costs)))
            counts = Counter(column for row in rows for column in row.columns)
            for row in rows:
                if row.slack(chosen) < 0:
                    best = min(row.columns, key=lambda c: (-x[c], self.costs[c] // counts[c]))
                    chosen[best] = 1.0
        columns = [column for column, value in enumerate(chosen) if value]
        if len(columns) * len(self.family.core) <= _MOST_PRUNING_WORK:
            for column in sorted(columns, key=lambda c: (round(x[c], 3), -self.costs[c])):
                if deadline.passed():
                    break
                chosen[column] = 0.0
                chosen[column] = float(self._is_violated(chosen))
        return [column for column in columns if chosen[column]]

    def _is_violated(self, x: Point) -> bool:
        return bool(self.family.suspects(self.by_node(x)))


class DenseCycleProgram(CycleProgram):
    """For FVS, with the rows of dense subgraphs too, which close most of the gap."""

    def __init__(self, family: CycleGraph) -> None:
        super().__init__(family)
        part = family.components()
        edges: dict[int, list[int]] = {}
        for edge, tail, _ in family.core:
            edges.setdefault(part[tail], []).append(edge)
        self.rows = [self.dense_row(component) for component in edges.values()]

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        rows = dict.fromkeys(super().separate(x, deadline, thorough=False))
        values = self.by_node(x)
        for reach in (_NEARBY, 10 * _NEARBY)[: 1 + thorough]:
            for edges in dense_subgraphs(self.family, values, reach, deadline):
                row = self.dense_row(edges)
                forms = [row, *(rounded([row], divisor) for divisor in (2, 3))]
                best = min(
                    forms,
                    key=lambda f: f.slack(x) / (sum(a * a for a in f.coefficients) or 1) ** 0.5,
                )
                if best.slack(x) < -TOLERANCE:
                    rows[best] = None
            if len(rows) > 10:
                break
        return list(rows)


class ListedCycleProgram(CycleProgram):
    """A user's own family, whose cycles are all listed."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(cycles_of(problem))
        origin = self.graph.origin
        self.members = [
            self.cycle_row(darts)
            for darts in simple_cycles(origin, range(self.graph.edge_count))
            if problem.predicate(problem.node_labels(origin[dart] for dart in darts))
        ]

    def violated(self, x: Point) -> list[Constraint]:
        return list(dict.fromkeys(row for row in self.members if row.slack(x) < -TOLERANCE))

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        return self.violated(x)

    def _is_violated(self, x: Point) -> bool:
        return bool(self.violated(x))
