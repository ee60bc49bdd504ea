"""Laminar witnesses for a connection problem, read off the solution's own graph.

A cycle of section 2.1's graph is simple exactly when the edges on each side of it hang together
through corners. So each node's witness starts as a run of its edges with the active branch that
they lead to, and every other edge then takes the place of one that shares a corner with it.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from approx.embedding.plane import Plane
from approx.families import demand_of
from planarmodel.certificate import Nest, Witnesses
from planarmodel.packed import Packed, filled
from planarmodel.problem import Problem

_OPEN, _AT_SOLUTION = -2, -3
"""Edges without a place yet."""


def tree_witnesses(problem: Problem, plane: Plane, solution: Sequence[int]) -> Witnesses:
    graph, rotation = problem.graph, plane.rotation
    branches = _Branches(problem, plane, solution)
    place, queue = branches.place, branches.placed_darts
    for terminal in problem.terminals:
        for start in graph.darts_at[terminal][:1]:
            if place[start >> 1] == _AT_SOLUTION:
                branches.enter(start, -1)
        for dart in _outermost_first(queue, place):
            here = place[dart >> 1]
            while (state := place[(dart := rotation[dart]) >> 1]) == _OPEN:
                place[dart >> 1] = here
                queue.append(dart ^ 1)
            if state == _AT_SOLUTION:
                branches.enter(dart ^ 1, here)
    if len(branches.witnessed) + len(problem.terminals) < len(solution):
        node = min(set(solution).difference(problem.terminals, branches.witnessed))
        raise ValueError(f"the solution is not minimal: node {node} has no witness")
    cells = [-1 if at < -1 else at for at in place]
    return Witnesses(Nest(branches.parent, cells), branches.witnessed)


def _outermost_first(queue: list[int], place: Packed) -> Iterator[int]:
    """Edges then stay outside all sets where they can, and the checker need not look at them."""
    later: list[int] = []
    while queue or later:
        if not queue:
            yield later.pop()
        elif place[(dart := queue.pop()) >> 1] == -1:
            yield dart
        else:
            later.append(dart)


class _Branches:
    """Places the edges at the solution's nodes, one component at a time."""

    def __init__(self, problem: Problem, plane: Plane, solution: Sequence[int]) -> None:
        self.graph, self.plane, self.demand = problem.graph, plane, demand_of(problem)
        self.terminals = set(problem.terminals)
        self.place = filled(_OPEN, self.graph.edge_count)
        for node in solution:
            for dart in self.graph.darts_at[node]:
                self.place[dart >> 1] = _AT_SOLUTION
        self.placed_darts: list[int] = []
        """They start outside the solution, and the edges beside them may still be open."""
        self.parent: list[int] = []
        self.witnessed: list[int] = []
        self.number = dict.fromkeys(solution, -1)
        """In the depth-first search of the node's component."""

    def enter(self, start: int, outside: int) -> None:
        """Hang the component at the origin of `start` inside the set `outside`."""
        origin, place, number = self.graph.origin, self.place, self.number
        place[start >> 1] = outside
        arrivals, children, is_branch = self._search(start)
        for at, first in enumerate(arrivals):
            ring, here = self.plane.round(first), place[first >> 1]
            for dart in ring:
                if place[dart >> 1] == _AT_SOLUTION:
                    place[dart >> 1] = here
                if origin[dart ^ 1] not in number:
                    self.placed_darts.append(dart ^ 1)
            if origin[first] in self.terminals:
                continue
            if run := self._innermost_branch(ring, at, children[at], is_branch):
                for dart in run:
                    place[dart >> 1] = len(self.parent)
                self.parent.append(here)
                self.witnessed.append(origin[first])

    def _search(self, start: int) -> tuple[list[int], list[list[int]], list[bool]]:
        """For each number: its dart to its parent, its children, and whether it starts a branch.

        A branch is an active part that its parent alone joins to the rest.
        """
        origin, darts_at, number = self.graph.origin, self.graph.darts_at, self.number
        arrivals: list[int] = []
        parents: list[int] = []
        low: list[int] = []
        stack = [(start, 0)]
        while stack:
            arrival, parent = stack.pop()
            if number[node := origin[arrival]] < 0:
                number[node] = lowest = at = len(arrivals)
                for dart in darts_at[node]:
                    if (other := number.get(origin[dart ^ 1], at)) < 0:
                        stack.append((dart ^ 1, at))
                    elif other < lowest:
                        lowest = other
                arrivals.append(arrival)
                parents.append(parent)
                low.append(lowest)
        charges = [self.demand.charges.get(origin[dart], 0) for dart in arrivals]
        children: list[list[int]] = [[] for _ in arrivals]
        is_branch = [False] * len(arrivals)
        for at in range(len(arrivals) - 1, 0, -1):
            parent = parents[at]
            is_branch[at] = low[at] >= parent and self.demand.is_active(charges[at])
            charges[parent] += charges[at]
            low[parent] = min(low[parent], low[at])
        for at in range(1, len(arrivals)):
            children[parents[at]].append(at)
        return arrivals, children, is_branch

    def _innermost_branch(
        self, ring: list[int], at: int, children: list[int], is_branch: list[bool]
    ) -> list[int]:
        """The run of darts from first to last of the branch that ends soonest.

        Branches do not cross, so whatever else starts within that run is whole and inactive.
        """
        origin, number = self.graph.origin, self.number
        firsts: dict[int, int] = {}
        lasts: dict[int, int] = {}
        for position, dart in enumerate(ring):
            if (other := number.get(origin[dart ^ 1], at)) > at:
                child = children[bisect_right(children, other) - 1]
                if is_branch[child]:
                    firsts.setdefault(child, position)
                    lasts[child] = position
        if not lasts:
            return []
        child = min(lasts, key=lasts.__getitem__)
        return ring[firsts[child] : lasts[child] + 1]
