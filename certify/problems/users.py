"""The problems that a Python function of the user's defines. No file can hold one."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

from certify.budget import Budget, current, spend
from certify.laminar import Laminar
from certify.problems.connection import CellOf, Function
from certify.problems.removal import Cycles
from planarmodel.limits import EXHAUSTIVE_NODES
from planarmodel.packed import Packed


class UserCycles(Cycles):
    assumption = "the family's test answers alike from every start and in both directions"

    def contains(self, darts: list[int]) -> bool:
        nodes = (self.origin[dart] for dart in darts)
        return ask_user(self.problem.predicate, self.problem.node_labels(nodes))

    def unhit_node(self, removed: set[int]) -> int | None:
        return self._node_on_cycle({edge for edge, _, _ in self.edges_avoiding(removed)})

    def active(self, sets: Laminar, face: Packed) -> list[bool]:
        edges = range(self.graph.edge_count)
        spend(len(sets) * len(edges))
        boundaries = (
            {edge for edge in edges if (face[2 * edge] in cells) != (face[2 * edge + 1] in cells)}
            for cells in map(set, members(sets, range(len(sets.place))))
        )
        return [self._node_on_cycle(boundary) is not None for boundary in boundaries]

    def _node_on_cycle(self, edges: set[int]) -> int | None:
        """Try every simple cycle, each from its least edge."""
        origin, darts_at = self.origin, self.graph.darts_at
        for least in sorted(edges):
            start, path = origin[2 * least], dict[int, int]()
            choices = [iter([2 * least])]
            while choices:
                spend(1)
                if (dart := next(choices[-1], None)) is None:
                    choices.pop()
                    if path:
                        path.popitem()
                elif path and (dart >> 1 <= least or dart >> 1 not in edges):
                    continue
                elif (node := origin[dart ^ 1]) == start:
                    spend(len(path) // 8)
                    if self.contains([*path.values(), dart]):
                        return start
                elif node not in path:
                    path[node] = dart
                    choices.append(iter(darts_at[node]))
        return None


class UserFunction(Function):
    @property
    def assumption(self) -> str | None:
        sampled = self.problem.graph.own_size > EXHAUSTIVE_NODES
        return "the function is proper, which was only sampled" if sampled else None

    def values(self, sets: Laminar, cell: CellOf) -> list[bool]:
        spend(len(sets) * len(cell) // 8)
        inside = map(set, members(sets, set(cell.values())))
        labels = (self.problem.node_labels(n for n in cell if cell[n] in cells) for cells in inside)
        return [ask_user(self.problem.predicate, frozenset(terminals)) for terminals in labels]


def ask_user(predicate: Callable[[Any], object], argument: object) -> bool:
    """The time that a user's own function takes is not the checker's."""
    budget = current.get() or Budget(0, 0, 0)
    seconds, budget.seconds, started = budget.seconds, math.inf, time.monotonic()
    answer = bool(predicate(argument))
    budget.seconds = seconds + time.monotonic() - started
    return answer


def members(sets: Laminar, cells: Iterable[int]) -> list[list[int]]:
    """For each set, those of the cells that it holds."""
    cells, found = list(cells), [list[int]() for _ in sets.parent]
    # A list's entry takes an eighth of the memory of a number in a dict.
    spend(sum(sets.holds((cell, 1) for cell in cells)) // 8, kept=True)
    for cell in cells:
        node = sets.place[cell]
        while node:
            found[node].append(cell)
            node = sets.parent[node]
    return found[1:]
