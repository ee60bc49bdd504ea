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
    """Sorted by owner, as `growth.py` numbers them. A node that is not listed has depth 0."""

    owner: IntArray
    node: IntArray
    depth: IntArray

    @classmethod
    def none(cls) -> "Potentials":
        return cls(*(np.zeros(0, np.int64) for _ in range(3)))

    def by_owner(self) -> Iterator[tuple[int, IntArray, IntArray]]:
        """Each owner with its nodes and their depths."""
        starts = np.flatnonzero(np.diff(self.owner, prepend=-1)).tolist()
        for start, end in pairwise([*starts, len(self.owner)]):
            yield int(self.owner[start]), self.node[start:end], self.depth[start:end]

    def plus(self, other: "Potentials", size: int) -> "Potentials":
        owner, node, depth = map(np.concatenate, zip(self, other, strict=True))
        order = np.argsort(owner, kind="stable")
        return Potentials(*_summed(owner[order], node[order], depth[order], size))


@Kernel
def _summed(owner: Ints, node: Ints, depth: Ints, size: int) -> tuple[Ints, Ints, Ints]:
    owners, nodes, depths = copied(owner), copied(node), copied(depth)
    place, count = ints(size, -1), 0
    for at in range(len(owner)):
        if depth[at] > 0:
            earlier = place[node[at]]
            if earlier >= 0 and owners[earlier] == owner[at]:
                depths[earlier] += depth[at]
            else:
                owners[count], nodes[count], depths[count] = owner[at], node[at], depth[at]
                place[node[at]] = count
                count += 1
    return owners[:count], nodes[:count], depths[:count]


@Kernel
def loads_of(arcs: Arcs, potentials: Potentials, members: Ints, layers: int) -> tuple[Ints, Ints]:
    """The load on each arc's twin, layer after layer; and each owner's depth at its terminal."""
    owner, node = potentials.owner, potentials.node
    load, depth = ints(layers * len(arcs.head), 0), ints(len(arcs.weight), 0)
    radius, start = ints(layers * len(members), 0), 0
    while start < len(owner):
        end, offset = start, owner[start] // len(members) * len(arcs.head)
        while end < len(owner) and owner[end] == owner[start]:
            depth[node[end]] = potentials.depth[end]
            end += 1
        radius[owner[start]] = depth[members[owner[start] % len(members)]]
        for at in range(start, end):
            for arc in range(arcs.first[node[at]], arcs.first[node[at] + 1]):
                load[offset + arc] += max(0, potentials.depth[at] - depth[arcs.head[arc]])
        for at in range(start, end):
            depth[node[at]] = 0
        start = end
    return load, radius
