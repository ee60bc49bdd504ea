"""Bipartization: the odd cycles."""

from approx.families.removal import Removal, Restorer, Search, replayed
from approx.unionfind import UnionFind


class OddCycles(Removal):
    def edge_values(self) -> list[int]:
        return [self.graph.length(edge) for edge in range(self.graph.edge_count)]

    def is_active(self, total: int) -> bool:
        return total % 2 == 1

    def restorer(self, present: bytearray) -> Restorer:
        origin, darts_at, lengths = self.graph.origin, self.graph.darts_at, self.edge_values()
        # Item 2v + c stands for "v has colour c"; a set holds statements that imply each other.
        colours = UnionFind(2 * self.graph.size)

        def restore(node: int) -> bool:
            implied = set()
            for dart in darts_at[node]:
                other, odd = origin[dart ^ 1], lengths[dart >> 1]
                if other == node and odd:
                    return False
                if present[other]:
                    implied.add(colours.find(2 * other + odd))
            if any(colours.find(item ^ 1) in implied for item in implied):
                return False
            for item in implied:
                colours.union(2 * node, item)
                colours.union(2 * node + 1, item ^ 1)
            present[node] = True
            return True

        return replayed(restore, present)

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
