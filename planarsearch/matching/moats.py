"""Moats round the marked cells of a graph, for a laminar family of sets of marks with widths.

Cells are edges in a connection problem, and faces in bipartization. Choosing a node joins its
cells. A set's moat begins where those of its subsets end, and grows as shortest paths do. The moats
fit into the weights if the sets between each two marks are no wider in all than the marks are
apart. Only a node at which three moats meet can then bear too much, and its excess is taken off.
Laying the moats out is one search of the graph, in O(m log n).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush

from planarmodel.certificate import Nest, Regions

_MOST_AT_A_NODE = 6
"""Of the marks that meet at a hub, only this many of the deepest are paired with all others."""


@dataclass(frozen=True)
class Widths:
    """Set i is mark i alone, for each mark. A set's parent comes later, or is -1."""

    parent: list[int]
    width: list[int]

    @cached_property
    def depth(self) -> list[int]:
        """Of each set with those round it. The last entry, for -1, is 0."""
        depth = [*self.width, 0]
        for number in reversed(range(len(self.parent))):
            depth[number] += depth[self.parent[number]]
        return depth

    def meet(self, first: int, second: int) -> int:
        while first != second and min(first, second) >= 0:
            if first < second:
                first = self.parent[first]
            else:
                second = self.parent[second]
        return min(first, second)

    def between(self, first: int, second: int) -> int:
        return self.depth[first] + self.depth[second] - 2 * self.depth[self.meet(first, second)]


@dataclass(frozen=True)
class Link:
    """A path between two marks."""

    first: int
    second: int
    length: int
    nodes: list[int]


class CellGraph:
    def __init__(
        self, cells_at: list[list[int]], prices: Sequence[int | None], count: int, marks: list[int]
    ) -> None:
        """`marks` are cells. Several may be the same one."""
        self.cells_at, self.prices, self.marks = cells_at, prices, marks
        self.nodes_at: list[list[int]] = [[] for _ in range(count)]
        for node, cells in enumerate(cells_at):
            for cell in cells if prices[node] is not None else ():
                self.nodes_at[cell].append(node)


class Moats:
    """Each cell belongs to the mark in whose moats it lies deepest."""

    def __init__(self, graph: CellGraph, widths: Widths, *, everywhere: bool = False) -> None:
        """With `everywhere`, cells outside all moats get their nearest mark too."""
        self.graph, self.widths = graph, widths
        count, prices = len(graph.nodes_at), graph.prices
        self.owner, self.depth = [-1] * count, [0] * count
        self.arrival: list[tuple[int, int]] = [(-1, -1)] * count
        """The node and the cell before."""
        self.order: list[int] = []
        heap = [(-widths.depth[mark], -1, -1, mark, cell) for mark, cell in enumerate(graph.marks)]
        heap.sort()
        passed = bytearray(len(prices))
        while heap:
            height, node, before, mark, cell = heappop(heap)
            if self.owner[cell] < 0:
                self.owner[cell] = mark
                self.depth[cell] = -height
                self.arrival[cell] = (node, before)
                self.order.append(cell)
                for node in graph.nodes_at[cell]:
                    if not passed[node] and (everywhere or height + (prices[node] or 0) < 0):
                        passed[node] = True
                        for other in graph.cells_at[node]:
                            if self.owner[other] < 0:
                                heappush(
                                    heap, (height + (prices[node] or 0), node, cell, mark, other)
                                )

    def links(self, *, overlapping: bool) -> list[Link]:
        """The shortest path found between each two marks that touch, or just whose moats
        overlap.
        """
        graph, owner, widths = self.graph, self.owner, self.widths
        found: dict[tuple[int, int], tuple[int, int, int, int]] = {}

        def distance(cell: int) -> int:
            return widths.depth[owner[cell]] - self.depth[cell]

        def offer(first: int, second: int, path: tuple[int, int, int, int]) -> None:
            key = min(first, second), max(first, second)
            found[key] = min(found.get(key, path), path)

        for mark, cell in enumerate(graph.marks):
            if owner[cell] != mark:
                offer(mark, owner[cell], (distance(cell), -1, cell, -1))
        for node, price in enumerate(graph.prices):
            deepest = self._deepest_by_mark(node) if price is not None else []
            for at, one in enumerate(deepest[:_MOST_AT_A_NODE]):
                for other in deepest[at + 1 :]:
                    offer(
                        owner[one],
                        owner[other],
                        (distance(one) + (price or 0) + distance(other), node, one, other),
                    )
        return [
            Link(
                *marks, length, [v for v in (node, *self._back(one), *self._back(other)) if v >= 0]
            )
            for marks, (length, node, one, other) in found.items()
            if not overlapping or length < widths.between(*marks)
        ]

    def _deepest_by_mark(self, node: int) -> list[int]:
        cells, owner = self.graph.cells_at[node], self.owner
        if len({owner[cell] for cell in cells}) < 2:
            return []
        best = {owner[c]: c for c in sorted(cells, key=self.depth.__getitem__) if owner[c] >= 0}
        return sorted(best.values(), key=lambda cell: -self.depth[cell])

    def _back(self, cell: int) -> Iterator[int]:
        while cell >= 0:
            node, cell = self.arrival[cell]
            yield node

    def row(self) -> tuple[Regions, int]:
        """The moats as a nest, with the bound that they give. No moats may overlap."""
        widths, depth = self.widths, self.depth
        home, levels = [-1] * len(depth), [{widths.depth[at]} for at in range(len(widths.parent))]
        for cell in self.order:
            before = self.arrival[cell][1]
            number = self.owner[cell] if before < 0 else home[before]
            while number >= 0 and depth[cell] <= widths.depth[widths.parent[number]]:
                number = widths.parent[number]
            if number >= 0:
                levels[number].add(depth[cell])
            home[cell] = number
        parents, values = list[int](), list[int]()
        innermost, place = [-1] * (len(levels) + 1), dict[tuple[int, int], int]()
        for number in reversed(range(len(levels))):
            above, outer = innermost[widths.parent[number]], widths.depth[widths.parent[number]]
            for level in sorted(levels[number]) if widths.width[number] else ():
                parents.append(above)
                values.append(level - outer)
                above, outer = len(parents) - 1, level
                place[number, level] = above
            innermost[number] = above
        cells = [place.get(key, -1) for key in zip(home, depth, strict=True)]
        return Regions(Nest(parents, cells), values), sum(values) - sum(self._excesses(home))

    def _excesses(self, home: list[int]) -> Iterable[int]:
        """A node bears the widths of the sets that hold some of its cells, but not all."""
        widths = self.widths
        for cells, price in zip(self.graph.cells_at, self.graph.prices, strict=True):
            if price is not None and len({home[cell] for cell in cells}) > 2:
                placed = [(max(self.depth[cell], 0), home[cell]) for cell in cells]
                load, common = 0, placed[0][0]
                for at, (depth, number) in enumerate(placed):
                    shared = [
                        min(depth, other, widths.depth[widths.meet(number, its)])
                        for other, its in placed[:at]
                    ]
                    load, common = load + depth - max(shared, default=0), min([common, *shared[:1]])
                yield max(0, load - common - price)
