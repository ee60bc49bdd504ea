"""Local search for cycle problems: put a chosen node back, and choose afresh among its neighbours.

Whether a node closes a cycle depends on the whole graph, and union-find cannot delete. So each
sweep cuts the graph into small balls and visits them by halving, with undo: when a ball's turn
comes, exactly the rest of the graph is present.
"""

import math
import random
from collections.abc import Collection, Set
from statistics import median

from approx.families import removal_of
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_WORK = 200_000
"""Sweeps × nodes at effort 1, within the bounds below."""
_FEWEST_SWEEPS, _MOST_SWEEPS = 2, 80
_BALL = 24
_HOT, _COLD = 0.18, 0.02
_NOISE = 0.7


def swap(
    problem: Problem, solution: Collection[int], aside: Set[int], effort: int, deadline: Deadline
) -> list[int]:
    """A feasible list of nodes, as light as `solution` or lighter but for rounding."""
    search = _Search(problem, solution, aside, effort, deadline)
    sweeps = effort * min(_MOST_SWEEPS, max(_FEWEST_SWEEPS, _WORK // (len(search.movable) + 1)))
    typical = median([search.weights[node] for node in solution] or [0])
    best, least = set(solution), search.cost()
    for sweep in range(sweeps):
        if deadline.passed():
            break
        # Steps uphill pay only if there are sweeps enough to come down again.
        cooling = (_COLD / _HOT) ** (sweep / sweeps) * min(1, (sweeps - sweep - 1) / 20)
        search.sweep(typical * _HOT * cooling)
        if (cost := search.cost()) < least:
            best, least = set(search.chosen), cost
    return sorted(best)


class _Search:
    def __init__(
        self,
        problem: Problem,
        solution: Collection[int],
        aside: Set[int],
        seed: int,
        deadline: Deadline,
    ) -> None:
        self.graph, self.deadline, self.random = problem.graph, deadline, random.Random(seed)
        self.chosen, self.weights = set(solution), problem.graph.relative_weights(aside)
        self.movable = [node for node, weight in enumerate(self.weights) if weight < math.inf]
        present = bytearray(weight == math.inf for weight in self.weights)
        self.restorer = removal_of(problem).restorer(present)

    def cost(self) -> float:
        return math.fsum(self.weights[node] for node in self.chosen)

    def sweep(self, heat: float) -> None:
        if balls := self._balls():
            self._visit(balls, heat)

    def _balls(self) -> list[list[int]]:
        neighbours, weights = self.graph.neighbours, self.weights
        left, balls = set(self.movable), []
        for centre in self.random.sample(self.movable, len(self.movable)):
            queue, seen, ball = [centre] if centre in left else [], {centre}, []
            for node in queue:
                if node in left:
                    left.remove(node)
                    ball.append(node)
                elif weights[node] < math.inf and len(queue) > 3 * _BALL:
                    continue
                if len(ball) == _BALL or len(queue) > 20 * _BALL:
                    break
                queue += [other for other in neighbours[node] if other not in seen]
                seen.update(neighbours[node])
            balls += [ball] if ball else []
        return balls

    def _visit(self, balls: list[list[int]], heat: float) -> None:
        restorer, chosen = self.restorer, self.chosen
        if len(balls) == 1:
            self._improve(balls[0], heat)
            return
        halves = balls[: len(balls) // 2], balls[len(balls) // 2 :]
        for these, others in (halves, halves[::-1]):
            if not self.deadline.passed():
                mark = restorer.mark()
                restorer.add([node for ball in others for node in ball if node not in chosen])
                self._visit(these, heat)
                restorer.undo(mark)

    def _improve(self, ball: list[int], heat: float) -> None:
        restorer, chosen, weights, draw = (
            self.restorer,
            self.chosen,
            self.weights,
            self.random.random,
        )
        restore, neighbours = restorer.restore, self.graph.neighbours
        for node in ball:
            if node not in chosen:
                continue
            # Those that are out now come last, and a heavy node with few edges comes early.
            order = sorted(
                (other for other in ball if other != node),
                key=lambda v: (
                    v in chosen,
                    -weights[v] * (1 + _NOISE * draw()) / len(neighbours[v]),
                ),
            )
            mark = restorer.mark()
            if restore(node):
                out = [other for other in order if not restore(other)]
                extra = sum(weights[v] for v in out) - sum(weights[v] for v in ball if v in chosen)
                if extra <= 1e-12 * weights[node] + heat * -math.log(1 - draw()):
                    chosen.difference_update(ball)
                    chosen.update(out)
            restorer.undo(mark)
