"""The proper functions, evaluated on every set of a laminar family at once.

A proper function depends only on the terminals in a set. `cell` says where each terminal is; one
that it leaves out is in no set.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping
from itertools import compress

from certify.laminar import Laminar
from certify.partition import Partition
from certify.problems.forest import groups_of
from planarmodel.certificate import Nest
from planarmodel.problem import Problem

CellOf = Mapping[int, int]


class Function(ABC):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def values(self, sets: Laminar, cell: CellOf) -> list[bool]:
        """f on each set."""

    def active(self, sets: Laminar) -> list[bool]:
        """For each set of edges, whether every solution has a node with edges in and out of it.

        If a solution has none, the terminals with edges in the set are those of some of its
        components, and f is 0 on them.
        """
        darts_at, terminals = self.problem.graph.darts_at, self.problem.terminals
        return self.values(sets, {v: darts_at[v][0] >> 1 for v in terminals if darts_at[v]})

    def on_parts(self, part: list[int]) -> list[bool]:
        """f on disjoint sets of terminals. Terminal i is in set `part[i]`, or in none for -1."""
        sets = Laminar(Nest([-1] * (max(part, default=-1) + 1), part), len(part), "the components")
        return self.values(sets, {node: at for at, node in enumerate(self.problem.terminals)})

    def unserved_node(self, chosen: set[int]) -> int | None:
        """A terminal that is not chosen, or whose component of the chosen nodes is active."""
        terminals = self.problem.terminals
        component, number = self._components(chosen), dict[int, int]()
        part = [number.setdefault(component[v], len(number)) for v in terminals]
        active, placed = self.on_parts(part), zip(terminals, part, strict=True)
        return next((node for node, at in placed if node not in chosen or active[at]), None)

    def _components(self, chosen: set[int]) -> dict[int, int]:
        origin = self.problem.graph.origin
        place = {node: at for at, node in enumerate(chosen.union(self.problem.terminals))}
        components = Partition(len(place))
        for dart in compress(range(0, len(origin), 2), map(chosen.__contains__, origin[::2])):
            if origin[dart + 1] in chosen:
                components.join(place[origin[dart]], place[origin[dart + 1]])
        return {node: components.find(at) for node, at in place.items()}


class Rooted(Function):
    """Each component holds a root. With no roots, there is at most one."""

    def values(self, sets: Laminar, cell: CellOf) -> list[bool]:
        return [False] * len(sets)  # It is no proper function, so no set is taken as active.

    def unserved_node(self, chosen: set[int]) -> int | None:
        component = self._components(chosen)
        roots = self.problem.roots or sorted(chosen)[:1]
        fed = {component[root] for root in roots if root in chosen}
        unfed = (node for node in component if node not in chosen or component[node] not in fed)
        return min(unfed, default=None)


class SomeButNotAll(Function):
    def values(self, sets: Laminar, cell: CellOf) -> list[bool]:
        counts = sets.holds((place, 1) for place in cell.values())
        return [0 < count < len(self.problem.terminals) for count in counts]


class SplitsAPair(Function):
    """A set splits a pair exactly if it splits a group, and groups are few however many pairs."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.groups = groups_of(problem).values()

    def values(self, sets: Laminar, cell: CellOf) -> list[bool]:
        placed = (([cell[node] for node in group if node in cell], 1) for group in self.groups)
        return [count > 0 for count in sets.splits(placed)]


class OddCount(Function):
    def values(self, sets: Laminar, cell: CellOf) -> list[bool]:
        return [count % 2 == 1 for count in sets.holds((place, 1) for place in cell.values())]


class Unbalanced(Function):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.surplus = Counter(problem.sources)
        self.surplus.subtract(problem.destinations)

    def values(self, sets: Laminar, cell: CellOf) -> list[bool]:
        return [net != 0 for net in sets.holds((cell[node], self.surplus[node]) for node in cell)]
