"""Put nodes back into a graph that has no cycle of the family, unless they close one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable

from planarmodel.packed import filled, packed


class Restorer(ABC):
    """It holds a union-find over `items`."""

    def __init__(self, present: bytearray, items: int = 0) -> None:
        self.present = bytearray(len(present))
        self.leader, self._size = packed(range(items)), filled(1, items)
        self.add(node for node, there in enumerate(present) if there)

    @abstractmethod
    def links(self, node: int) -> Iterable[tuple[int, int]] | None:
        """The items that the node's return joins, or None if it would close a cycle."""

    def restore(self, node: int) -> bool:
        if (links := self.links(node)) is None:
            return False
        self.present[node] = True
        leader, size = self.leader, self._size
        for first, second in links:
            while leader[first] != first:
                first = leader[first]
            while leader[second] != second:
                second = leader[second]
            if first != second:
                if size[first] > size[second]:
                    first, second = second, first
                leader[first] = second
                size[second] += size[first]
        return True

    def add(self, nodes: Iterable[int]) -> None:
        """Restore nodes that are known to close no cycle."""
        for node in nodes:
            if not self.restore(node):
                raise ValueError(f"not a hitting set: node {node} is on a cycle")

    def find(self, item: int) -> int:
        leader = self.leader
        while leader[item] != item:
            item = leader[item]
        return item


class SearchingRestorer(Restorer):
    """For families in which only a search can tell whether a node closes a cycle."""

    def __init__(self, present: bytearray, closes_cycle: Callable[[int, bytearray], bool]) -> None:
        self._closes_cycle = closes_cycle
        super().__init__(present)

    def links(self, node: int) -> tuple[()] | None:
        return None if self._closes_cycle(node, self.present) else ()

    def add(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            self.present[node] = True
