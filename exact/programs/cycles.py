"""The cycle-hitting program: every cycle of the family holds a chosen node."""

from collections import Counter
from collections.abc import Collection, Sequence

from exact.graphs import TOLERANCE
from exact.graphs.cycle_graph import CycleGraph
from exact.programs.dense_subgraphs import dense_subgraphs
from exact.programs.program import Constraint, Point, Program
from exact.programs.rounding import rounded
from planarmodel.certificate import Cycle, Dense
from planarmodel.cycles import simple_cycles
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_MOST_PRUNING_WORK = 1_000_000
_MOST_SEARCH_WORK = 200_000
_NEARBY = 40
"""How many nodes a first, quick search looks at."""


class CycleProgram(Program):
    def __init__(self, family: CycleGraph) -> None:
        self.family, self.graph = family, family.graph
        weights = enumerate(self.graph.weights)
        usable = [(v, weight) for v, weight in weights if family.steps[v] and weight is not None]
        self.nodes, self.costs = [v for v, _ in usable], [weight for _, weight in usable]
        self.column = {node: column for column, node in enumerate(self.nodes)}
        self.rows = []

    def violated(self, x: Point) -> list[Constraint]:
        values = self._by_node(x)
        suspects = self.family.suspects(values)
        return self._cycles(values, suspects, self.graph.size, 1, Deadline(), _MOST_SEARCH_WORK)

    def light_cycles(self, x: Point, reach: int, deadline: Deadline) -> list[Constraint]:
        """Violated cycles near their nodes.

        The fewer nodes a search must start from, the further it goes.
        """
        starts = self.family.starts
        reach *= 1 + self.graph.size // (2 * len(starts) + 1)
        return self._cycles(
            self._by_node(x), starts, reach, 2, deadline, 100 * self.graph.size + 10**5
        )

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        values, family = self._by_node(x), self.family
        rows = self._cycles(values, family.starts, _NEARBY, 3, deadline)
        if not rows:
            rows = self._cycles(values, family.suspects(values), self.graph.size, 1, deadline)
        if not rows and thorough:
            rows = self._cycles(values, family.starts, self.graph.size, 1, deadline)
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
        return bool(self.family.suspects(self._by_node(x)))

    def columns_of(self, nodes: Collection[int]) -> list[int]:
        return [self.column[node] for node in nodes if node in self.column]

    def cycle_row(self, darts: list[int]) -> Constraint:
        return Constraint.cover(
            self.columns_of([self.graph.origin[d] for d in darts]), Cycle(darts)
        )

    def _by_node(self, x: Point) -> list[float]:
        values = [0.0] * self.graph.size
        for node, value in zip(self.nodes, x, strict=True):
            values[node] = min(1.0, max(0.0, value))
        return values

    def _cycles(
        self,
        values: Point,
        starts: Sequence[int],
        reach: int,
        each: int,
        deadline: Deadline,
        most_work: int = 2**60,
    ) -> list[Constraint]:
        cycles = (
            self.family.light_cycles(values, starts, reach, each, deadline, most_work)
            if starts
            else []
        )
        return list(dict.fromkeys(map(self.cycle_row, cycles)))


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
        values = self._by_node(x)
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

    def dense_row(self, edges: list[int]) -> Constraint:
        degree = Counter(self.graph.origin[2 * edge + end] for edge in edges for end in (0, 1))
        terms = {self.column[v]: count - 1 for v, count in degree.items() if v in self.column}
        return Constraint.of(terms, len(edges) - len(degree) + 1, Dense(edges, [1] * len(edges)))


class ListedCycleProgram(CycleProgram):
    """A user's own family, whose cycles are all listed."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(CycleGraph.of(problem))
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
