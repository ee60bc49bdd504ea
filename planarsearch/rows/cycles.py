"""The rows of a removal problem: a cycle, or a subgraph too dense to be left a forest."""

from collections import Counter
from collections.abc import Collection, Sequence

from planarmodel.certificate import Cycle, Dense
from planarsearch.graphs.cycle_graph import CycleGraph
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.runtime.deadline import Deadline


class CycleRows:
    """Column i says that `nodes[i]` is chosen."""

    def __init__(self, family: CycleGraph) -> None:
        self.family, self.graph = family, family.graph
        weights = enumerate(self.graph.weights)
        usable = [(v, weight) for v, weight in weights if family.steps[v] and weight is not None]
        self.nodes, self.costs = [v for v, _ in usable], [weight for _, weight in usable]
        self.column = {node: column for column, node in enumerate(self.nodes)}

    def columns_of(self, nodes: Collection[int]) -> list[int]:
        return [self.column[node] for node in nodes if node in self.column]

    def cycle_row(self, darts: list[int]) -> Constraint:
        return Constraint.cover(
            self.columns_of([self.graph.origin[d] for d in darts]), Cycle(darts)
        )

    def by_node(self, x: Point) -> list[float]:
        values = [0.0] * self.graph.size
        for node, value in zip(self.nodes, x, strict=True):
            values[node] = min(1.0, max(0.0, value))
        return values

    def cycles_from(
        self,
        values: Point,
        starts: Sequence[int],
        reach: int,
        each: int,
        deadline: Deadline,
        most_work: int = 2**60,
    ) -> list[Constraint]:
        if not starts:
            return []
        cycles = self.family.light_cycles(values, starts, reach, each, deadline, most_work)
        return list(dict.fromkeys(map(self.cycle_row, cycles)))

    def dense_row(self, edges: list[int]) -> Constraint:
        degree = Counter(self.graph.origin[2 * edge + end] for edge in edges for end in (0, 1))
        terms = {self.column[v]: count - 1 for v, count in degree.items() if v in self.column}
        return Constraint.of(terms, len(edges) - len(degree) + 1, Dense(edges, [1] * len(edges)))

    def light_cycles(self, x: Point, reach: int, deadline: Deadline) -> list[Constraint]:
        """Violated cycles near their nodes.

        The fewer nodes a search must start from, the further it goes.
        """
        starts = self.family.starts
        reach *= 1 + self.graph.size // (2 * len(starts) + 1)
        return self.cycles_from(
            self.by_node(x), starts, reach, 2, deadline, 100 * self.graph.size + 10**5
        )
