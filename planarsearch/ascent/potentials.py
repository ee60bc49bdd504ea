"""Nested moats round one terminal, kept as one *potential*: how deep each node lies in them.

An arc is loaded by what the depth rises along it. The sum of two potentials loads no arc more than
the two did apart, and often less.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planarsearch.graphs.arcs import Arcs
from planarsearch.runtime.arrays import IntArray, Ints, copied, ints
from planarsearch.runtime.kernels import Kernel


class Potentials(NamedTuple):
    """Owners are numbered as in `growth.py`. A node that is not listed has depth 0."""

    first: IntArray
    """The entries of owner i are `first[i]` up to `first[i + 1]`."""
    node: IntArray
    depth: IntArray

    @classmethod
    def none(cls, owners: int) -> "Potentials":
        return cls(*(np.zeros(count, np.int64) for count in (owners + 1, 0, 0)))

    def by_owner(self) -> Iterator[tuple[int, IntArray, IntArray]]:
        """Each owner that has any, with its nodes and their depths."""
        for owner, (start, end) in enumerate(pairwise(self.first.tolist())):
            if start < end:
                yield owner, self.node[start:end], self.depth[start:end]

    def radii(self) -> IntArray:
        """Each owner's greatest depth, which is that of its terminal."""
        radii, is_used = np.zeros(len(self.first) - 1, self.depth.dtype), np.diff(self.first) > 0
        radii[is_used] = np.maximum.reduceat(self.depth, self.first[:-1][is_used])
        return radii

    def lowered(self, amounts: IntArray) -> "Potentials":
        """Each owner's by its amount, so that its outer moats go."""
        depth = self.depth - amounts.repeat(np.diff(self.first))
        return self._replace(depth=np.maximum(depth, 0, out=depth))

    def without_zeros(self) -> "Potentials":
        """Owners that are left with nothing go too."""
        is_deep = self.depth > 0
        first = np.unique(np.append(0, np.cumsum(is_deep))[self.first])
        return Potentials(first, self.node[is_deep], self.depth[is_deep])

    def followed_by(self, other: "Potentials") -> "Potentials":
        """With the other's owners as new ones."""
        first = np.append(self.first, other.first[1:] + len(self.node))
        return Potentials(first, *map(np.append, self[1:], other[1:]))

    def plus(self, other: "Potentials", size: int) -> "Potentials":
        return Potentials(*summed(self, other, size))


@Kernel
def summed(one: Potentials, other: Potentials, size: int) -> tuple[Ints, Ints, Ints]:
    most = len(one.node) + len(other.node)
    first, nodes, depths = ints(len(one.first), 0), ints(most, 0), ints(most, 0)
    place, count = ints(size, -1), 0
    for owner in range(len(first) - 1):
        for starts, node, depth in (one, other):
            for at in range(starts[owner], starts[owner + 1]):
                if depth[at] > 0 and place[node[at]] >= first[owner]:
                    depths[place[node[at]]] += depth[at]
                elif depth[at] > 0:
                    nodes[count], depths[count], place[node[at]] = node[at], depth[at], count
                    count += 1
        first[owner + 1] = count
    return first, copied(nodes[:count]), copied(depths[:count])


@Kernel
def unloaded(arcs: Arcs, potentials: Potentials, prices: Ints, layers: int) -> tuple[Ints]:
    """Layer after layer, the `prices` of each arc's twin less its load."""
    (starts, node, own), first, head = potentials, arcs.first, arcs.head
    left, depth = ints(layers * len(head), 0), ints(len(arcs.weight), 0)
    for layer in range(layers):
        for arc in range(len(head)):
            left[layer * len(head) + arc] = prices[arc]
    for owner in range(len(starts) - 1):
        offset = owner * layers // (len(starts) - 1) * len(head)
        for at in range(starts[owner], starts[owner + 1]):
            depth[node[at]] = own[at]
        for at in range(starts[owner], starts[owner + 1]):
            for arc in range(first[node[at]], first[node[at] + 1]):
                left[offset + arc] -= max(0, own[at] - depth[head[arc]])
        for at in range(starts[owner], starts[owner + 1]):
            depth[node[at]] = 0
    return (left,)
