"""Subset FVS: the cycles through a special node."""

from collections.abc import Sequence

from approx.families.removal import Removal, Search, fingerprints
from approx.families.restorer import Restorer
from planarmodel.packed import Packed


class _Bridges(Restorer):
    """Every edge at a special node is a bridge.

    Item 2v joins v to its component, and item 2v + 1 to what it reaches past no special node.
    """

    def __init__(self, neighbours: list[Packed], special: set[int], present: bytearray) -> None:
        self.neighbours, self.special = neighbours, special
        super().__init__(present, 2 * len(present))

    def links(self, node: int) -> list[tuple[int, int]] | None:
        special, find = self.special, self.find
        links, first_in = [], dict[int, int]()
        for other in self.neighbours[node]:
            is_plain = node not in special and other not in special
            if other == node and not is_plain:
                return None
            if not self.present[other]:
                continue
            if (first := first_in.get(component := find(2 * other))) is None:
                first_in[component] = other
                links += [(2 * node, component), (2 * node + 1, 2 * other + 1)][: 1 + is_plain]
            elif not is_plain or find(2 * first + 1) != find(2 * other + 1):
                return None
        return links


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
        return _Bridges(self.graph.neighbours, set(self.starts()), present)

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
