"""Bipartization: the odd cycles."""

from collections.abc import Iterable

from approx.families.removal import Removal, Search
from approx.families.restorer import Restorer
from planarmodel.packed import Packed, packed


class _Colouring(Restorer):
    """Item 2v + c stands for "v has colour c", and a set holds statements that imply each other."""

    def __init__(self, implications: list[Packed], present: bytearray) -> None:
        self.implications = implications
        """What colour 0 at each node implies for its neighbours."""
        super().__init__(present, 2 * len(present))

    def links(self, node: int) -> Iterable[tuple[int, int]] | None:
        leader, present, links = self.leader, self.present, dict[int, int]()
        for item in self.implications[node]:
            if present[item >> 1]:
                opposite = item ^ 1
                while leader[item] != item:
                    item = leader[item]
                if item not in links:
                    links[item], links[self.find(opposite)] = 2 * node, 2 * node + 1
                elif links[item] & 1:
                    return None
            elif item == 2 * node + 1:
                return None
        return links.items()


class OddCycles(Removal):
    def edge_values(self) -> bytes:
        return bytes(map(self.graph.length, range(self.graph.edge_count)))

    def is_active(self, total: int) -> bool:
        return total % 2 == 1

    def restorer(self, present: bytearray) -> Restorer:
        origin, lengths = self.graph.origin, self.edge_values()
        items = [
            packed([2 * origin[d ^ 1] + lengths[d >> 1] for d in darts])
            for darts in self.graph.darts_at
        ]
        return _Colouring(items, present)

    def searcher(self, gone: bytearray) -> Search:
        origin, darts_at, lengths = self.graph.origin, self.graph.darts_at, self.edge_values()
        searched_in_vain: set[int] = set()

        def search(start: int, budget: int) -> list[int] | None:
            if start in searched_in_vain:
                return None
            arrival, colour = {start: -1}, {start: 0}
            queue = [start]
            for node in queue:
                if len(queue) > budget:
                    searched_in_vain.update(queue)
                    return None
                for dart in darts_at[node]:
                    other, expected = origin[dart ^ 1], colour[node] ^ lengths[dart >> 1]
                    if gone[other]:
                        continue
                    if other not in arrival:
                        arrival[other], colour[other] = dart, expected
                        queue.append(other)
                    elif colour[other] != expected:
                        return self.closed_by(dart, arrival)
            for node in queue:
                gone[node] = True
            return None

        return search
