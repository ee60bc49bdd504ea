"""Disjoint sets."""

from planarmodel.packed import packed


class Partition:
    def __init__(self, size: int) -> None:
        self.leader = packed(range(size))

    def find(self, item: int) -> int:
        leader = self.leader
        while leader[item] != item:
            leader[item] = leader[leader[item]]
            item = leader[item]
        return item

    def join(self, first: int, second: int) -> bool:
        """False if the two were together already."""
        first, second = self.find(first), self.find(second)
        self.leader[second] = first
        return first != second
