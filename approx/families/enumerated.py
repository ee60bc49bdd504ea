"""A user's own family, known only through its membership test."""

from functools import cache, cached_property

from approx.families.removal import Removal, Search
from approx.families.restorer import Restorer, SearchingRestorer
from planarmodel.cycles import simple_cycles


class EnumeratedCycles(Removal):
    def edge_values(self) -> list[int]:
        raise TypeError("a user's family is not described by values on edges")

    def contains(self, cycle: list[int]) -> bool:
        nodes = (self.graph.origin[dart] for dart in cycle)
        return bool(self.problem.predicate(self.problem.node_labels(nodes)))

    @cached_property
    def members(self) -> list[list[int]]:
        """All the family's cycles, shortest first."""
        cycles = simple_cycles(self.graph.origin, range(self.graph.edge_count))
        return sorted(filter(self.contains, cycles), key=len)

    def through(self, node: int) -> list[tuple[list[int], set[int]]]:
        """The cycles through a node, each with its other nodes."""
        cycles = ((cycle, {self.graph.origin[dart] for dart in cycle}) for cycle in self.members)
        return [(cycle, nodes - {node}) for cycle, nodes in cycles if node in nodes]

    def restorer(self, present: bytearray) -> Restorer:
        through = cache(self.through)

        def closes_cycle(node: int, there: bytearray) -> bool:
            return any(all(there[v] for v in others) for _, others in through(node))

        return SearchingRestorer(present, closes_cycle)

    def searcher(self, gone: bytearray) -> Search:
        def search(start: int, budget: int) -> list[int] | None:
            for cycle, others in self.through(start):
                if not any(gone[node] for node in others):
                    return cycle
            gone[start] = True
            return None

        return search
