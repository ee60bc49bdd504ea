"""The paper's generic program: a node is chosen on the boundary of every active set."""

from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from heapq import heappop, heappush
from itertools import islice

from exact.programs.program import Program
from exact.programs.separation.flow import Digraph
from planarmodel.certificate import Cut
from planarmodel.graph import Graph
from planarmodel.problem import Problem
from planarsearch.graphs.cycle_graph import TOLERANCE
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.runtime.deadline import Deadline

NESTED_CUTS = 8

Function = Callable[[Problem, set[int]], object]
"""A proper function, which is given the terminals in a set."""


class CutProgram(Program):
    """Terminals and nodes of weight zero are always chosen, so they need no columns."""

    def __init__(self, problem: Problem, function: Function) -> None:
        self.function = function
        self.problem, self.graph = problem, problem.graph
        self.terminals = set(problem.terminals)
        weights = self.graph.weights
        usable = [(v, w) for v, w in enumerate(weights) if w and v not in self.terminals]
        self.nodes, self.costs = [v for v, _ in usable], [weight for _, weight in usable]
        self.column = {node: column for column, node in enumerate(self.nodes)}
        self.free = [v for v, weight in enumerate(weights) if weight == 0 or v in self.terminals]
        self.rows = []

    def is_active(self, nodes: Collection[int]) -> bool:
        return bool(self.function(self.problem, self.terminals.intersection(nodes)))

    def violated(self, x: Point) -> list[Constraint]:
        return list(dict.fromkeys(self._component_cuts(self._by_node(x), 0.5)))

    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        values = self._by_node(x)
        rows: dict[Constraint, None] = {}
        for level in (TOLERANCE, 0.3, 0.6, 1 - TOLERANCE):
            cuts = self._component_cuts(values, level)
            rows.update((row, None) for row in cuts if row.slack(x) < -TOLERANCE)
        capacity = values + [2.0] * len(self.graph.origin)  # Edges have no limit.
        for pair in self.problem.pairs_to_join:
            for source, sink in (pair, pair[::-1]):
                if deadline.passed() or source == sink:
                    break
                found = self._split_graph.short_cuts(capacity, {2 * source + 1: 1}, 2 * sink)
                for _, arcs in islice(found, NESTED_CUTS):
                    rows[self._row(sink, arcs)] = None
        return list(rows)

    def repair(self, x: Point, deadline: Deadline) -> list[int]:
        """Join each active component to its nearest terminal, by paths that the point favours."""
        values, weights = self._by_node(x), self.graph.weights
        chosen = set(self.terminals)
        for terminal in self.problem.terminals:
            while self.is_active(inside := reach(self.graph, terminal, chosen.__contains__)[0]):
                if deadline.passed():
                    return list(range(len(self.costs)))
                came_from = dict.fromkeys(inside, -1)
                heap = [(0, node) for node in sorted(inside)]
                while (node := (top := heappop(heap))[1]) in inside or node not in chosen:
                    for other in self.graph.neighbours[node]:
                        if other not in came_from and (weight := weights[other]) is not None:
                            came_from[other] = node
                            share = round(1001 - 1000 * values[other])
                            heappush(heap, (top[0] + weight * share, other))
                while node >= 0:
                    chosen.add(node)
                    node = came_from[node]
        return self.columns_of(chosen)

    def columns_of(self, nodes: Collection[int]) -> list[int]:
        return sorted(self.column[node] for node in nodes if node in self.column)

    @cached_property
    def _split_graph(self) -> Digraph:
        return split_graph(self.graph)

    def _by_node(self, x: Point) -> list[float]:
        values = [0.0] * self.graph.size
        for node in self.free:
            values[node] = 1.0
        for node, value in zip(self.nodes, x, strict=True):
            values[node] = value
        return values

    def _component_cuts(self, values: Point, level: float) -> Iterator[Constraint]:
        seen: set[int] = set()
        for terminal in self.problem.terminals:
            if terminal not in seen:
                inside, boundary = reach(self.graph, terminal, lambda node: values[node] > level)
                seen |= inside
                if self.is_active(inside):
                    # A node that leads nowhere new is of no use to a solution.
                    known = inside | boundary
                    exits = [v for v in boundary if not known.issuperset(self.graph.neighbours[v])]
                    yield self._row(terminal, exits)

    def _row(self, terminal: int, nodes: Collection[int]) -> Constraint:
        return Constraint.cover(self.columns_of(nodes), Cut(terminal, sorted(nodes)))


def split_graph(graph: Graph) -> Digraph:
    """Arc v is node v, and leads from 2v to 2v + 1. The darts follow."""
    origin, through = graph.origin, [(2 * node, 2 * node + 1) for node in range(graph.size)]
    along = [(2 * tail + 1, 2 * origin[dart ^ 1]) for dart, tail in enumerate(origin)]
    return Digraph(2 * graph.size, through + along)


def reach(graph: Graph, start: int, passable: Callable[[int], bool]) -> tuple[set[int], set[int]]:
    """The start's component, and its boundary."""
    inside, boundary, queue = {start}, set(), [start]
    for node in queue:
        for other in graph.neighbours[node]:
            if not passable(other):
                boundary.add(other)
            elif other not in inside:
                inside.add(other)
                queue.append(other)
    return inside, boundary
