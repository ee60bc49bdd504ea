"""The cycle families: which cycles belong, and whether any is left."""

from abc import ABC, abstractmethod
from collections.abc import Collection

from certify.laminar import Laminar
from certify.partition import Partition
from planarmodel.packed import Packed
from planarmodel.problem import Problem


class Cycles(ABC):
    def __init__(self, problem: Problem) -> None:
        self.problem, self.graph, self.origin = problem, problem.graph, problem.graph.origin

    @abstractmethod
    def contains(self, darts: list[int]) -> bool:
        """Whether a simple cycle is in the family."""

    @abstractmethod
    def unhit_node(self, removed: set[int]) -> int | None:
        """A node on a cycle of the family that avoids `removed`."""

    @abstractmethod
    def active(self, sets: Laminar, face: Packed) -> list[bool]:
        """For each set of faces, whether its boundary surely holds a cycle of the family.

        The boundary has even degree at every node, so it is a union of edge-disjoint cycles.
        """

    def edges_avoiding(self, removed: set[int]) -> list[tuple[int, int, int]]:
        ends = enumerate(zip(self.origin[::2], self.origin[1::2], strict=True))
        return [(edge, u, v) for edge, (u, v) in ends if u not in removed and v not in removed]


class SpecialCycles(Cycles):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.special: Collection[int] = set(problem.special)

    def contains(self, darts: list[int]) -> bool:
        return any(self.origin[dart] in self.special for dart in darts)

    def unhit_node(self, removed: set[int]) -> int | None:
        parts = Partition(self.graph.size)
        edges = self.edges_avoiding(removed)
        # With the plain edges in first, an edge at a special node must never close a cycle.
        for _, u, v in sorted(edges, key=lambda e: e[1] in self.special or e[2] in self.special):
            if not parts.join(u, v) and (u in self.special or v in self.special):
                return u if u in self.special else v
        return None

    def active(self, sets: Laminar, face: Packed) -> list[bool]:
        corners = (([face[d] for d in self.graph.darts_at[node]], 1) for node in self.special)
        return [count > 0 for count in sets.splits(corners)]


class AllCycles(SpecialCycles):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.special = range(self.graph.size)


class OddCycles(Cycles):
    def contains(self, darts: list[int]) -> bool:
        return sum(self.graph.length(dart >> 1) for dart in darts) % 2 == 1

    def unhit_node(self, removed: set[int]) -> int | None:
        sides = Partition(2 * self.graph.size)
        for edge, u, v in self.edges_avoiding(removed):
            sides.join(2 * u, 2 * v + self.graph.length(edge))
            sides.join(2 * u + 1, 2 * v + 1 - self.graph.length(edge))
            if sides.find(2 * u) == sides.find(2 * u + 1):
                return u
        return None

    def active(self, sets: Laminar, face: Packed) -> list[bool]:
        # An edge inside the set is counted twice, which leaves the parity of the boundary.
        lengths = ((cell, self.graph.length(dart >> 1)) for dart, cell in enumerate(face))
        return [length % 2 == 1 for length in sets.holds(lengths)]


class DirectedCycles(Cycles):
    def contains(self, darts: list[int]) -> bool:
        return len({dart & 1 for dart in darts}) == 1

    def unhit_node(self, removed: set[int]) -> int | None:
        after: list[list[int]] = [[] for _ in range(self.graph.size)]
        waiting = [0] * self.graph.size
        arcs = self.edges_avoiding(removed)
        for _, tail, head in arcs:
            after[tail].append(head)
            waiting[head] += 1
        ordered = [node for node, count in enumerate(waiting) if not count]
        for node in ordered:
            for head in after[node]:
                waiting[head] -= 1
                if not waiting[head]:
                    ordered.append(head)
        before = {head: tail for _, tail, head in arcs if waiting[tail]}
        found = next(iter(before), None)
        while found in before:
            found = before.pop(found)
        return found

    def active(self, sets: Laminar, face: Packed) -> list[bool]:
        """The boundary is not empty, and all its arcs have the set on the same side."""
        arcs = sets.splits((sides, 1) for sides in zip(face[::2], face[1::2], strict=True))
        surplus = sets.holds((cell, -1 if dart & 1 else 1) for dart, cell in enumerate(face))
        return [0 < count == abs(net) for count, net in zip(arcs, surplus, strict=True)]
