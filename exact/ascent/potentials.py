"""Nested moats round one terminal, kept as one *potential*: how deep each node lies in them.

An arc is loaded by what the depth rises along it. The sum of two potentials loads no arc more than
the two did apart, and often less.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planarmodel.arrays.arcs import Arcs
from planarmodel.runtime.kernels import Ints, Kernel, copied, ints


class Potentials(NamedTuple):
    """Sorted by moat. A node that is not listed has depth 0."""

    moat: Ints
    node: Ints
    depth: Ints

    @classmethod
    def none(cls) -> "Potentials":
        return cls(*(np.zeros(0, np.int64) for _ in range(3)))

    def by_moat(self) -> Iterator[tuple[int, Ints, Ints]]:
        """Each moat with its nodes and their depths."""
        starts = np.flatnonzero(np.diff(self.moat, prepend=-1)).tolist()
        for start, end in pairwise([*starts, len(self.moat)]):
            yield int(self.moat[start]), self.node[start:end], self.depth[start:end]

    def plus(self, other: "Potentials", size: int) -> "Potentials":
        moat, node, depth = map(np.concatenate, zip(self, other, strict=True))
        order = np.argsort(moat, kind="stable")
        return Potentials(*_merged(moat[order], node[order], depth[order], size))


@Kernel
def _merged(moat: Ints, node: Ints, depth: Ints, size: int) -> tuple[Ints, Ints, Ints]:
    moats, nodes, depths = copied(moat), copied(node), copied(depth)
    place, count = ints(size, -1), 0
    for at in range(len(moat)):
        if depth[at] > 0:
            earlier = place[node[at]]
            if earlier >= 0 and moats[earlier] == moat[at]:
                depths[earlier] += depth[at]
            else:
                moats[count], nodes[count], depths[count] = moat[at], node[at], depth[at]
                place[node[at]] = count
                count += 1
    return moats[:count], nodes[:count], depths[:count]


@Kernel
def loads_of(arcs: Arcs, potentials: Potentials, members: Ints, layers: int) -> tuple[Ints, Ints]:
    """The load on the twin of each arc, layer after layer; and the depth of each moat's
    terminal.
    """
    moat, node = potentials.moat, potentials.node
    load, depth = ints(layers * len(arcs.head), 0), ints(len(arcs.weight), 0)
    radius, start = ints(layers * len(members), 0), 0
    while start < len(moat):
        end, offset = start, moat[start] // len(members) * len(arcs.head)
        while end < len(moat) and moat[end] == moat[start]:
            depth[node[end]] = potentials.depth[end]
            end += 1
        radius[moat[start]] = depth[members[moat[start] % len(members)]]
        for at in range(start, end):
            for arc in range(arcs.first[node[at]], arcs.first[node[at] + 1]):
                load[offset + arc] += max(0, potentials.depth[at] - depth[arcs.head[arc]])
        for at in range(start, end):
            depth[node[at]] = 0
        start = end
    return load, radius
