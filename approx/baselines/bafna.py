"""Bafna, Berman and Fujito's factor 2 for FVS in any graph, with its dual as the bound.

The dual is that of Chudak, Goemans, Hochbaum and Williamson: a cycle with at most one node of
degree above 2 is raised if there is one, and else the whole graph, at degree − 1 for each node.
Events come from a heap, so choosing takes O(m log n) steps.

V. Bafna, P. Berman and T. Fujito, "A 2-approximation algorithm for the undirected feedback vertex
set problem", SIAM Journal on Discrete Mathematics 12 (1999), 289–297.
"""

import math
from fractions import Fraction
from heapq import heappop, heappush

from approx.deletion.reverse_deletion import reverse_delete
from approx.feasibility import require_feasible
from planarmodel.certificate import (
    Certificate,
    Cycle,
    Dense,
    Proof,
    Row,
)
from planarmodel.certificate.building import unbranched_proof
from planarmodel.errors import InputError
from planarmodel.problem import Problem

NAME = "bafna-berman-fujito"


def solve(problem: Problem) -> Certificate:
    if problem.name != "fvs":
        raise InputError(f"{NAME} solves fvs only; for {problem.name} use the method auto")
    require_feasible(problem, NAME)
    run = _LocalRatio(problem)
    solution = reverse_delete(problem, run.order)
    bound, proof = run.dual()
    cost = problem.graph.cost(solution)
    return Certificate(
        problem.name, problem.digest, NAME, solution, cost, bound, Fraction(2), proof=proof
    )


class _LocalRatio:
    def __init__(self, problem: Problem) -> None:
        self.graph = graph = problem.graph
        self.darts_at = [dict.fromkeys(darts) for darts in graph.darts_at]
        self.now = self.value = Fraction(0)
        # A node's residual weight is rest − (degree − 1) × now.
        self.rest = {v: Fraction(w) for v, w in enumerate(graph.weights) if w is not None}
        self.lifetime = [self.now] * graph.edge_count
        self.surplus = graph.edge_count - sum(map(bool, self.darts_at)) + 1
        self.changed = dict.fromkeys(range(graph.size))
        self.cycles: list[tuple[list[int], Fraction]] = []
        self.order: list[int] = []
        for node in (node for node, weight in enumerate(graph.weights) if weight == 0):
            self._choose(node)
        self._run()

    def _run(self) -> None:
        heap: list[tuple[int, Fraction, int]] = []
        due: dict[int, Fraction] = {}
        while True:
            for node in self._clean_up():
                if node in self.rest and self.darts_at[node]:
                    due[node] = time = self.rest[node] / (len(self.darts_at[node]) - 1)
                    # The integer decides nearly every comparison, and far faster than a fraction.
                    heappush(heap, ((time.numerator << 40) // time.denominator, time, node))
            while heap and not (self.darts_at[heap[0][2]] and due[heap[0][2]] is heap[0][1]):
                heappop(heap)
            if not heap:
                return
            _, time, node = heappop(heap)
            self.value += (time - self.now) * self.surplus
            self.now = time
            self._choose(node)

    def _clean_up(self) -> dict[int, None]:
        """Remove leaves and semi-disjoint cycles. Returns the nodes whose rate or rest changed."""
        touched: dict[int, None] = {}
        thin: dict[int, None] = {}
        while self.changed or thin:
            if self.changed:
                node, _ = self.changed.popitem()
                touched[node] = thin[node] = None
                if len(self.darts_at[node]) == 1:
                    self._remove(node)
            elif cycle := self._semi_disjoint_cycle(thin.popitem()[0], thin):
                self._raise(cycle)
        return touched

    def _semi_disjoint_cycle(self, start: int, thin: dict[int, None]) -> list[int] | None:
        origin, darts_at = self.graph.origin, self.darts_at
        if len(darts_at[start]) != 2:
            return next(([dart] for dart in darts_at[start] if origin[dart ^ 1] == start), None)
        halves = []
        for dart in darts_at[start]:
            path = [dart]
            while len(darts_at[node := origin[path[-1] ^ 1]]) == 2:
                if node == start:
                    return path
                thin.pop(node, None)
                path.append(sum(darts_at[node]) - (path[-1] ^ 1))
            halves.append(path)
        out, back = halves
        if origin[out[-1] ^ 1] != origin[back[-1] ^ 1]:
            return None
        return out + [dart ^ 1 for dart in reversed(back)]

    def _raise(self, cycle: list[int]) -> None:
        nodes = [node for dart in cycle if (node := self.graph.origin[dart]) in self.rest]
        slack, tight = min(
            (self.rest[v] - (len(self.darts_at[v]) - 1) * self.now, v) for v in nodes
        )
        for node in nodes:
            self.rest[node] -= slack
            self.changed[node] = None
        self.cycles.append((cycle, slack))
        self.value += slack
        self._choose(tight)

    def _choose(self, node: int) -> None:
        self.order.append(node)
        self._remove(node)

    def _remove(self, node: int) -> None:
        while self.darts_at[node]:
            edge = next(reversed(self.darts_at[node])) >> 1
            self.lifetime[edge] = self.now
            self.surplus -= 1
            for dart in (2 * edge, 2 * edge + 1):
                end = self.graph.origin[dart]
                del self.darts_at[end][dart]
                self.surplus += not self.darts_at[end]
                self.changed[end] = None
                if end in self.rest and self.now:
                    self.rest[end] -= self.now

    def dual(self) -> tuple[Fraction, Proof]:
        numbers = [*self.lifetime, *(value for _, value in self.cycles)]
        unit = math.lcm(*{number.denominator for number in numbers})
        rows: list[Row] = [Cycle(darts) for darts, _ in self.cycles]
        values = [int(value * unit) for _, value in self.cycles]
        if edges := [edge for edge, time in enumerate(self.lifetime) if time]:
            times = (self.lifetime[edge] for edge in edges)
            rows.append(Dense(edges, [t.numerator * (unit // t.denominator) for t in times]))
            values.append(1)
        proof = unbranched_proof(None, rows, Fraction(1, unit * self.graph.scale), values)
        return self.value / self.graph.scale, proof
