"""A lower bound for a Steiner forest, with one *layer* for each root. A tree has a single layer.

The groups are in a fixed order. Each component of a solution belongs to the first group that it
holds, and is directed away from that group's root. Components share no node, so each root gets its
own copy of all the prices. In its layer, a moat round a terminal is *credit* for that terminal's
group, since a component that holds the group must enter the moat.

Each group has a *share* of the bound. In every layer, the root group's credit must cover its own
share, and what the later groups' credits lack of theirs. Any component then costs at least the
shares of its groups. Working out a dual's value takes time linear in its potentials and layers.

This is the dual of the extended directed-cut model of D. Schmidt, B. Zey and F. Margot, "Stronger
MIP formulations for the Steiner forest problem", Mathematical Programming 186 (2021), 373–407.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planarsearch.ascent.growth import grow_moats
from planarsearch.ascent.potentials import Potentials, unloaded
from planarsearch.effort import Ascent
from planarsearch.graphs.arcs import EdgeGraph, Groups, shortest_paths
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.side_by_side import side_by_side


@dataclass(frozen=True)
class LayeredDual:
    graph: EdgeGraph
    groups: Groups
    potentials: Potentials
    share: IntArray
    work: int = 0
    """What the last pass took."""
    is_one_pass: bool = False
    """Then no arc is overloaded."""

    @classmethod
    def zero(cls, graph: EdgeGraph, groups: list[list[int]]) -> "LayeredDual":
        none = Potentials.none(len(groups) * sum(map(len, groups)))
        return cls(graph, Groups.of(groups), none, np.zeros(len(groups), np.int64))

    def _unloaded(self) -> IntArray:
        """By layer, what is left of the price of each arc's twin. Rounding can make it negative."""
        graph, count = self.graph, len(self.share)
        return unloaded(graph.arcs, self.potentials, graph.twin_prices, count)[0].reshape(count, -1)

    def _backward(self) -> IntArray:
        """By layer, the reduced cost of each arc's twin."""
        return np.maximum(left := self._unloaded(), 0, out=left)

    @cached_property
    def reduced(self) -> IntArray:
        """By layer, the reduced cost of each arc."""
        return self._backward()[:, self.graph.twin_of]

    @cached_property
    def credit(self) -> IntArray:
        """By layer and group."""
        radius = self.potentials.radii().reshape(len(self.share), -1)
        return np.add.reduceat(radius, self.groups.first[:-1], axis=1)

    @cached_property
    def slack(self) -> IntArray:
        """By layer, what the root group's credit has over."""
        lacking = np.triu(np.maximum(self.share - self.credit, 0), 1).sum(axis=1)
        return np.asarray(self.credit.diagonal() - self.share - lacking)

    @cached_property
    def value(self) -> int:
        overdrawn = np.minimum(self.slack, 0).sum()
        if not self.is_one_pass:
            overdrawn += np.minimum(left := self._unloaded(), 0, out=left).sum()
        return int(self.share.sum() + overdrawn)

    def damped(self, percents: IntArray) -> "LayeredDual":
        """Without some outer moats, so that the next pass can undo the greed of earlier ones.

        Each member of the groups loses its own percentage of its radius.
        """
        amounts = self.potentials.radii() * np.tile(percents, len(self.share)) // 100
        less = LayeredDual(
            self.graph, self.groups, self.potentials.lowered(amounts), self.share.copy()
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

    def raised(self, guide: NDArray[np.bool_], patience: int, deadline: Deadline) -> "LayeredDual":
        """After one more pass. `guide` is true on the twins of the arcs of a good solution."""
        graph, count, is_first = self.graph, len(self.share), not len(self.potentials.node)
        reduced = graph.twin_prices if is_first and count == 1 else self._backward().ravel()
        limits = patience, Ascent.PASS_WORK * (graph.size + 1000) * count, deadline
        *new, share, work = grow_moats(
            graph.arcs, self.groups, reduced, guide, self.credit.ravel(), self.share, *limits
        )
        potentials = Potentials(*new)
        if not is_first:
            potentials = self.potentials.plus(potentials, graph.size)
        spent = int(work[0]) + len(potentials.node) + len(reduced) // 8
        return LayeredDual(graph, self.groups, potentials, share, spent, is_first)

    def round_trips(self, nodes: IntArray) -> IntArray:
        """In a tree, the reduced cost of going from these nodes to each other one, and back."""
        graph, (backward,) = self.graph, self._backward()
        start = np.full(graph.size, graph.total)
        start[nodes] = 0
        (there,), (back,) = side_by_side(
            lambda: shortest_paths(graph.arcs, backward[graph.twin_of], start, graph.total),
            lambda: shortest_paths(graph.arcs, backward, start, graph.total),
        )
        return there + back

    def detours(self, layer: int, most: int) -> IntArray:
        """For each arc, what a minimal solution with it in this layer costs beyond `value`."""
        graph, (first, members), reduced = self.graph, self.groups, self.reduced[layer]
        start = np.full(graph.size, most)
        start[members[first[layer]]] = max(0, self.slack[layer])
        (down,) = shortest_paths(graph.arcs, reduced, start, most)
        surplus = np.maximum(self.credit[layer] - self.share, 0)
        surplus[layer] = 0
        start = np.full(graph.size, most)
        start[members[first[layer] + 1 :]] = np.repeat(surplus, np.diff(first))[first[layer] + 1 :]
        (up,) = shortest_paths(graph.arcs, reduced[graph.twin_of], start, most)
        return np.asarray(down[graph.tail_of] + reduced + up[graph.head_of]).clip(max=most)
