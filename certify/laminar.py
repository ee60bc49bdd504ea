"""Sums over a laminar family, without ever listing its sets.

The sets form a tree under a root that stands for everything. A set *splits* a group of cells if it
holds some but not all of them. Those sets are the edges of the subtree that joins the group.
"""

from collections.abc import Iterable, MutableSequence, Sequence

from certify.verdict import reject, require_numbers
from planarmodel.certificate import Nest
from planarmodel.packed import filled, packed


class Laminar:
    """Inside this class the root is 0, and set i of the nest is i + 1."""

    def __init__(self, nest: Nest, cell_count: int, what: str) -> None:
        for number, parent in enumerate(nest.parent):
            if not -1 <= parent < number:
                reject("laminar", f"set {number} of {what} has parent {parent}, not an earlier set")
        if len(nest.cells) != cell_count:
            reject("cell-count", f"{what} place {len(nest.cells)} cells, not {cell_count}")
        require_numbers([c for c in nest.cells if c != -1], len(nest.parent), what, distinct=False)
        self.parent = packed(parent + 1 for parent in (-1, *nest.parent))
        self.place = packed(cell + 1 for cell in nest.cells)

        # A preorder, and the top of each heavy path.
        count = len(self.parent)
        size = packed([count, *self.totals(filled(1, count))])
        heavy = filled(0, count)
        for node in range(1, count):
            if not heavy[parent := self.parent[node]] or size[node] > size[heavy[parent]]:
                heavy[parent] = node
        self._rank, self._top, taken = filled(0, count), packed(range(count)), filled(1, count)
        for node in range(1, count):
            if heavy[parent := self.parent[node]] == node:
                self._top[node] = self._top[parent]
            self._rank[node] = self._rank[parent] + taken[parent]
            taken[parent] += size[node]

    def __len__(self) -> int:
        return len(self.parent) - 1

    def meet(self, first: int, second: int) -> int:
        """The smallest set that holds both sets."""
        top, parent = self._top, self.parent
        while top[first] != top[second]:
            if top[first] > top[second]:
                first = parent[top[first]]
            else:
                second = parent[top[second]]
        return first if first < second else second

    def totals(self, own: MutableSequence[int]) -> list[int]:
        """For each set of the nest, the sum of `own` over it and the sets inside it."""
        for node in range(len(own) - 1, 0, -1):
            own[self.parent[node]] += own[node]
        return list(own[1:])

    def holds(self, values: Iterable[tuple[int, int]]) -> list[int]:
        """For each set, the sum of the values of its cells, given (cell, value) pairs."""
        own = [0] * len(self.parent)
        for cell, value in values:
            own[self.place[cell]] += value
        return self.totals(own)

    def tour(self, cells: Iterable[int]) -> list[tuple[int, int]]:
        """Each smallest set of the cells in preorder, with its meet with the one before.

        The paths from each up to its meet cover the joining subtree once. The first meet is the
        smallest set that holds all the cells.
        """
        places = sorted({self.place[cell] for cell in cells}, key=self._rank.__getitem__)
        return [(place, self.meet(places[at - 1], place)) for at, place in enumerate(places)]

    def splits(self, groups: Iterable[tuple[Sequence[int], int]]) -> list[int]:
        """For each set, the sum of the values of the groups that it splits."""
        own = [0] * len(self.parent)
        for cells, value in groups:
            for place, meet in self.tour(cells):
                own[place] += value
                own[meet] -= value
        return self.totals(own)

    def loads(self, values: Sequence[int], groups: Iterable[Sequence[int]]) -> list[int]:
        """For each group, the sum of the values of the sets that split it."""
        depth = [0, *values]
        for node in range(1, len(depth)):
            depth[node] += depth[self.parent[node]]
        return [sum([depth[a] - depth[b] for a, b in self.tour(cells)]) for cells in groups]
