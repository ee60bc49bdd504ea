"""A lower bound for a Steiner forest, with one *layer* for each root. A tree has a single layer.

The groups are in a fixed order. Each component of a solution belongs to the first group that it
holds, and is directed away from that group's root. Components share no node, so each root gets its
own copy of all the prices. In its layer, a moat round a terminal is *credit* for that terminal's
group, since a component that holds the group must enter the moat.

Each group has a *share* of the bound. In every layer, the root group's credit must cover its own
share, and what the later groups' credits lack of theirs. Any component then costs at least the
shares of its groups. This is the dual of Schmidt, Zey and Margot's extended directed-cut model.
"""

import random
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from exact.ascent.growth import grow_moats
from exact.ascent.potentials import Potentials, loads_of
from planarmodel.arrays.arcs import EdgeGraph, Groups, shortest_paths
from planarmodel.runtime.deadline import Deadline
from planarmodel.runtime.kernels import Ints


@dataclass(frozen=True)
class LayeredDual:
    graph: EdgeGraph
    groups: Groups
    potentials: Potentials
    share: Ints
    work: int = 0
    """What the last pass took."""

    @classmethod
    def zero(cls, graph: EdgeGraph, groups: list[list[int]]) -> "LayeredDual":
        return cls(graph, Groups.of(groups), Potentials.none(), np.zeros(len(groups), np.int64))

    @cached_property
    def _loads(self) -> tuple[Ints, ...]:
        return loads_of(self.graph.arcs, self.potentials, self.groups.members, len(self.share))

    @cached_property
    def _room(self) -> Ints:
        """By layer, what is left of the price of each arc's twin. Rounding can make it negative."""
        graph = self.graph
        return graph.prices[graph.arcs.twin] - self._loads[0].reshape(len(self.share), -1)

    @cached_property
    def reduced(self) -> Ints:
        """By layer, the reduced cost of each arc."""
        return np.maximum(self._room[:, self.graph.arcs.twin], 0)

    @cached_property
    def credit(self) -> Ints:
        """By layer and group."""
        radius = self._loads[1].reshape(len(self.share), -1)
        return np.add.reduceat(radius, self.groups.first[:-1], axis=1)

    @cached_property
    def slack(self) -> Ints:
        """By layer, what the root group's credit has over."""
        lacking = np.triu(np.maximum(self.share - self.credit, 0), 1).sum(axis=1)
        return self.credit.diagonal() - self.share - lacking

    @cached_property
    def value(self) -> int:
        overdrawn = np.minimum(self.slack, 0).sum() + np.minimum(self._room, 0).sum()
        return int(self.share.sum() + overdrawn)

    def damped(self, generator: random.Random) -> "LayeredDual":
        """Without some outer moats, so that the next pass can undo the greed of earlier ones."""
        (moat, node, depth), members = self.potentials, len(self.groups.members)
        percents = np.array([generator.choice([0, 0, 10, 30, 60, 100]) for _ in range(members)])
        depth = np.maximum(depth - self._loads[1][moat] * percents[moat % members] // 100, 0)
        less = LayeredDual(
            self.graph, self.groups, Potentials(moat, node, depth), self.share.copy()
        )
        credit, share = less.credit, less.share
        slack = credit.diagonal().copy()
        for group in range(len(share)):
            share[group] = (credit[:group, group] + slack[:group]).min(
                initial=min(share[group], slack[group])
            )
            slack[group] -= share[group]
            slack[:group] -= np.maximum(share[group] - credit[:group, group], 0)
        return less

    def raised(
        self, guide: Ints, patience: int, most_work: int, deadline: Deadline
    ) -> "LayeredDual":
        """After one more pass. `guide` is 1 on the twins of the arcs of a good solution."""
        room = np.maximum(self._room, 0).ravel()
        *log, share, work = grow_moats(
            self.graph.arcs,
            self.groups,
            room,
            guide,
            self.credit.ravel(),
            self.share,
            patience,
            most_work,
            deadline,
        )
        potentials = self.potentials.plus(Potentials(*log), self.graph.size)
        return LayeredDual(
            self.graph,
            self.groups,
            potentials,
            share,
            int(work) + len(potentials.node) + len(room) // 8,
        )

    def detours(self, layer: int, most: int) -> Ints:
        """For each arc, what a minimal solution with it in this layer costs beyond `value`."""
        graph, (first, members), reduced = self.graph, self.groups, self.reduced[layer]
        start = np.full(graph.size, most)
        start[members[first[layer]]] = max(0, self.slack[layer])
        (down,) = shortest_paths(graph.arcs, reduced, start, most)
        surplus = np.maximum(self.credit[layer] - self.share, 0)
        surplus[layer] = 0
        start = np.full(graph.size, most)
        start[members[first[layer] + 1 :]] = np.repeat(surplus, np.diff(first))[first[layer] + 1 :]
        (up,) = shortest_paths(graph.arcs, reduced[graph.arcs.twin], start, most)
        return np.minimum(down[graph.tail_of] + reduced + up[graph.arcs.head], most)
