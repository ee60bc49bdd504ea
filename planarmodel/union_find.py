"""Disjoint sets of numbers. networkx's class, built on dicts, is too slow for inner loops."""

from planarmodel.packed import packed


class UnionFind:
    def __init__(self, size: int) -> None:
        self._parent = packed(range(size))

    def find(self, item: int) -> int:
        parent = self._parent
        while parent[item] != item:
            parent[item] = parent[parent[item]]
            item = parent[item]
        return item

    def union(self, first: int, second: int) -> bool:
        """Join the two sets. False if they were one already."""
        first, second = self.find(first), self.find(second)
        self._parent[max(first, second)] = min(first, second)
        return first != second
