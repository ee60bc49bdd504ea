"""What the engines need to know about a family of cycles to destroy."""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

from approx.families.restorer import Restorer
from planarmodel.problem import Problem

Search = Callable[[int, int], list[int] | None]


def fingerprints(count: int) -> list[int]:
    """Fixed 128-bit numbers, of which no signed sum that arises will be zero.

    A collision (odds near 2^-128 a test) could only spoil a certificate, never pass the checker.
    """
    generator = random.Random(0)
    return [generator.getrandbits(128) for _ in range(count)]


class Removal(ABC):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.graph = problem.graph

    def flow(self) -> list[int]:
        """A value for each dart, whose sum round a cycle `is_active` judges."""
        return [signed for value in self.edge_values() for signed in (value, -value)]

    @abstractmethod
    def edge_values(self) -> Sequence[int]: ...

    def is_active(self, total: int) -> bool:
        return total != 0

    @abstractmethod
    def restorer(self, present: bytearray) -> Restorer:
        """It starts from the `present` nodes, which must hold no cycle of the family."""

    @abstractmethod
    def searcher(self, gone: bytearray) -> Search:
        """A function of (start, budget) that looks for a short cycle avoiding `gone`.

        It gives up past `budget` nodes, and marks as gone what it finds to be on no cycle.
        """

    def starts(self) -> Sequence[int]:
        """Every cycle of the family passes through one of these."""
        return range(self.graph.size)

    def cycles(self, chosen: bytearray) -> Iterator[list[int]]:
        """Short cycles (dart lists) that avoid `chosen`, until there are none.

        Before it asks for the next, the caller adds a node of the last one to `chosen`.
        """
        origin = self.graph.origin
        gone = bytearray(chosen)
        starts = self.starts()
        budget = 16
        while starts := [start for start in starts if not gone[start]]:
            search = self.searcher(gone)
            for start in starts:
                while not gone[start] and (cycle := search(start, budget)):
                    yield cycle
                    for dart in cycle:
                        gone[origin[dart]] |= chosen[origin[dart]]
            budget *= 4

    def prune(self, order: Sequence[int]) -> list[int]:
        """Reverse deletion: drop what can be dropped of a hitting set, last node first."""
        present = bytearray([1]) * self.graph.size
        for node in order:
            present[node] = False
        restore = self.restorer(present).restore
        return sorted(node for node in reversed(order) if not restore(node))

    def closed_by(self, dart: int, arrival: dict[int, int]) -> list[int]:
        """The cycle that `dart` closes in a search tree, given each node's arriving dart."""
        origin = self.graph.origin
        paths = []
        for node in (origin[dart], origin[dart ^ 1]):
            path = []
            while arrival[node] >= 0:
                path.append(arrival[node])
                node = origin[arrival[node]]
            paths.append(path)
        down, up = paths
        while down and up and down[-1] == up[-1]:
            down.pop()
            up.pop()
        return [*reversed(down), dart, *(step ^ 1 for step in up)]
