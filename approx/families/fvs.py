"""FVS: all cycles."""

from collections.abc import Iterable, Sequence

from approx.families.restorer import Restorer
from approx.families.subset import SpecialCycles
from planarmodel.packed import Packed


class _Forest(Restorer):
    def __init__(self, neighbours: list[Packed], present: bytearray) -> None:
        self.neighbours = neighbours
        super().__init__(present, len(present))

    def links(self, node: int) -> Iterable[tuple[int, int]] | None:
        leader, present, trees = self.leader, self.present, {}
        for other in self.neighbours[node]:
            if present[other]:
                while leader[other] != other:
                    other = leader[other]
                if other in trees:
                    return None
                trees[other] = node
            elif other == node:
                return None
        return trees.items()


class AllCycles(SpecialCycles):
    """Subset FVS in which every node is special."""

    def starts(self) -> Sequence[int]:
        return range(self.graph.size)

    def restorer(self, present: bytearray) -> Restorer:
        return _Forest(self.graph.neighbours, present)
