"""Local search for cycle problems: put one chosen node back, and choose those that then conflict.

The nodes that stay carry a label which proves that no cycle of the family is left, such as a
colour or a place in an order. A conflict is thus found among a node's neighbours alone.
"""

import math
import random
from abc import ABC, abstractmethod
from collections.abc import Collection
from statistics import median

from approx.families.directed import DirectedCycles
from approx.paths import relative_weights
from planarmodel.deadline import Deadline
from planarmodel.problem import Problem

_MOVES_FOR_EACH_NODE = 600
_MOST_MOVES = 2_500_000
_STAGES = 40
_HOT, _COLD = 0.3, 0.04

_Move = tuple[float, Collection[int]]
"""The label that a node would get, and the nodes that would have to go."""


class _Labelling(ABC):
    def __init__(self, problem: Problem, solution: Collection[int], generator: random.Random):
        self.problem, self.graph, self.random = problem, problem.graph, generator.random
        self.label: list[float | None] = [None] * self.graph.size
        self.start(set(range(self.graph.size)).difference(solution))

    @abstractmethod
    def start(self, staying: set[int]) -> None: ...

    @abstractmethod
    def propose(self, node: int) -> _Move: ...

    def place(self, node: int, label: float | None) -> None:
        self.label[node] = label


class _Colours(_Labelling):
    def start(self, staying: set[int]) -> None:
        graph = self.graph
        self.steps = [
            [(graph.origin[dart ^ 1], graph.length(dart >> 1)) for dart in darts]
            for darts in graph.darts_at
        ]
        for root in sorted(staying):
            queue = [(root, 0)]
            for node, colour in queue:
                if node in staying and self.label[node] is None:
                    self.label[node] = colour
                    queue += [(other, colour ^ odd) for other, odd in self.steps[node]]

    def propose(self, node: int) -> _Move:
        colour, label = int(self.random() < 0.5), self.label
        return colour, {
            other for other, odd in self.steps[node] if label[other] == colour ^ odd ^ 1
        }


class _Order(_Labelling):
    """Every arc between staying nodes leads to a later one."""

    def start(self, staying: set[int]) -> None:
        family = DirectedCycles(self.problem)
        self.before, self.after = family.predecessors, family.successors
        waiting = {node: sum(other in staying for other in self.before[node]) for node in staying}
        order = sorted(node for node in staying if not waiting[node])
        for place, node in enumerate(order):
            self.label[node] = place
            for other in self.after[node]:
                if other in staying:
                    waiting[other] -= 1
                    if not waiting[other]:
                        order.append(other)

    def propose(self, node: int) -> _Move:
        label = self.label
        before = [(at, other) for other in self.before[node] if (at := label[other]) is not None]
        after = [(at, other) for other in self.after[node] if (at := label[other]) is not None]
        last, first = max(before, default=(-math.inf, 0))[0], min(after, default=(math.inf, 0))[0]
        if last < first:
            return _between(last, first, self.random()), ()
        if self.random() < 0.5:
            following = min((at for at, _ in after if at > last), default=math.inf)
            place = _between(last, following, self.random())
        else:
            preceding = max((at for at, _ in before if at < first), default=-math.inf)
            place = _between(preceding, first, self.random())
        return place, {v for at, v in before if at >= place} | {v for at, v in after if at <= place}


class _Ranks(_Labelling):
    """Nodes of one rank have one edge at most to earlier ranks. A special node has its own rank."""

    def start(self, staying: set[int]) -> None:
        problem = self.problem
        self.special = set(
            problem.special if problem.name == "subset-fvs" else range(self.graph.size)
        )
        self.neighbours = [
            [v for v in vs if v != node] for node, vs in enumerate(self.graph.neighbours)
        ]
        self.edges_up: dict[float, int] = {}
        rank = 0
        for root in sorted(staying):
            queue = [root]
            for first in queue:
                rank += 1
                group = [first]
                for node in group:
                    if node in staying and self.label[node] is None:
                        self.place(node, rank)
                        for other in self.neighbours[node]:
                            plain = node not in self.special and other not in self.special
                            (group if plain else queue).append(other)

    def propose(self, node: int) -> _Move:
        label, edges_up = self.label, self.edges_up
        around = sorted((at, v) for v in self.neighbours[node] if (at := label[v]) is not None)
        lowest = around[0][0] if around else -math.inf
        rank, other = around[int(self.random() * len(around))] if around else (0, node)
        if node in self.special or other in self.special or not around or self.random() < 0.3:
            following = next((at for at, _ in around if at > lowest), math.inf)
            if (rank := _between(lowest, following, self.random())) in edges_up:
                return rank, [node]  # Rounding has hit a rank in use, so the move is refused.
        used, evicted = set(), set()
        for at, other in around:
            if at != rank:
                if (later := max(at, rank)) in used or edges_up.get(later):
                    evicted.add(other)
                used.add(later)
        return rank, evicted

    def place(self, node: int, label: float | None) -> None:
        labels, edges_up = self.label, self.edges_up
        rank, change = (labels[node], -1) if label is None else (label, 1)
        assert rank is not None
        edges_up.setdefault(rank, 0)
        for other in self.neighbours[node]:
            if (at := labels[other]) is not None and at != rank:
                edges_up[max(at, rank)] += change
        labels[node] = label
        if label is None and node in self.special:
            del edges_up[rank]


def _between(low: float, high: float, draw: float) -> float:
    if low == -math.inf:
        low = 0 if high == math.inf else high - 2
    return low + ((high if high < math.inf else low + 2) - low) * (0.25 + draw / 2)


_LABELLINGS: dict[str, type[_Labelling]] = {
    "fvs": _Ranks,
    "subset-fvs": _Ranks,
    "directed-fvs": _Order,
    "bipartization": _Colours,
}


def anneal(problem: Problem, solution: list[int], effort: int, deadline: Deadline) -> list[int]:
    """A feasible list of nodes, as light as `solution` or lighter but for rounding."""
    graph, weights = problem.graph, relative_weights(problem.graph)
    # A node with a loop is left as it is, which spares every labelling that case.
    fixed = [node for node in solution if node in graph.neighbours[node] or not weights[node]]
    chosen = sorted(set(solution).difference(fixed))
    if problem.name not in _LABELLINGS or not chosen:
        return solution
    generator = random.Random(effort)
    labelling, draw = _LABELLINGS[problem.name](problem, solution, generator), generator.random
    typical = median(weights[node] for node in chosen)
    moves = effort * min(_MOST_MOVES, _MOVES_FOR_EACH_NODE * len(chosen)) // _STAGES
    best, change, least = list(chosen), 0.0, 0.0
    for stage in range(_STAGES):
        heat = typical * _HOT * (_COLD / _HOT) ** (stage / (_STAGES - 1))
        for move in range(moves):
            if not chosen or (move % 1024 == 0 and deadline.passed()):
                break
            node = chosen[at := int(draw() * len(chosen))]
            label, evicted = labelling.propose(node)
            extra = sum([weights[other] for other in evicted]) - weights[node]
            if node in evicted or (extra > 0 and draw() >= math.exp(-extra / heat)):
                continue
            if extra > 0 and change < least and len(chosen) < 1000:
                best, least = list(chosen), change
            for other in evicted:
                labelling.place(other, None)
            labelling.place(node, label)
            chosen[at] = chosen[-1]
            chosen[-1:] = evicted
            change += extra
        if change < least:
            best, least = list(chosen), change
    return fixed + best
