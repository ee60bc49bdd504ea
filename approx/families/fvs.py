"""FVS: all cycles."""

from collections.abc import Sequence

from approx.families.removal import Restorer, replayed
from approx.families.subset import SpecialCycles
from approx.unionfind import UnionFind


class AllCycles(SpecialCycles):
    """Subset FVS in which every node is special."""

    def starts(self) -> Sequence[int]:
        return range(self.graph.size)

    def restorer(self, present: bytearray) -> Restorer:
        neighbours = self.graph.neighbours
        trees = UnionFind(self.graph.size)

        def restore(node: int) -> bool:
            around = [trees.find(other) for other in neighbours[node] if present[other]]
            if len(set(around)) < len(around) or node in neighbours[node]:
                return False
            for tree in around:
                trees.union(node, tree)
            present[node] = True
            return True

        return replayed(restore, present)
