"""Subset FVS: the cycles through a special node."""

from collections.abc import Sequence

from approx.families.removal import Removal, Restorer, Search, fingerprints, replayed
from approx.unionfind import UnionFind


class SpecialCycles(Removal):
    def starts(self) -> Sequence[int]:
        return self.problem.special

    def edge_values(self) -> list[int]:
        special, origin = set(self.starts()), self.graph.origin
        return [
            value if origin[2 * edge] in special or origin[2 * edge + 1] in special else 0
            for edge, value in enumerate(fingerprints(self.graph.edge_count))
        ]

    def restorer(self, present: bytearray) -> Restorer:
        special, neighbours = set(self.starts()), self.graph.neighbours
        joined, joined_plainly = UnionFind(self.graph.size), UnionFind(self.graph.size)

        def restore(node: int) -> bool:
            if node in special and node in neighbours[node]:
                return False
            around = [other for other in neighbours[node] if present[other]]
            first_in: dict[int, int] = {}
            for other in around:
                first = first_in.get(component := joined.find(other))
                if first is None:
                    first_in[component] = other
                elif node in special or other in special or joined_plainly.find(first) != joined_plainly.find(other):
                    return False
            for other in around:
                joined.union(node, other)
                if node not in special and other not in special:
                    joined_plainly.union(node, other)
            present[node] = True
            return True

        return replayed(restore, present)

    def searcher(self, gone: bytearray) -> Search:
        origin, darts_at = self.graph.origin, self.graph.darts_at

        def search(start: int, budget: int) -> list[int] | None:
            arrival, branch = {start: -1}, {start: -1}
            layer = [start]
            while len(arrival) <= budget:
                following = []
                for node in layer:
                    for dart in darts_at[node]:
                        other = origin[dart ^ 1]
                        if gone[other] or dart ^ 1 == arrival[node]:
                            continue
                        if other not in arrival:
                            arrival[other] = dart
                            branch[other] = dart if node == start else branch[node]
                            following.append(other)
                        elif node == start or branch[other] != branch[node]:
                            return self.closed_by(dart, arrival)
                layer = following
                if len({branch[node] for node in layer}) < 2:
                    gone[start] = True
                    break
            return None

        return search
