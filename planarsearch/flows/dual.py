"""A lower bound for point-to-point connection, in which each edge is directed as its flow is.

A set with more destinations than sources must be entered, and one with more sources must be left.
Moats that cross an edge in opposite directions do not compete for it.

Flows can meet, so a node may be entered twice, and its weight cannot simply go on the arcs into it.
So each node has two *sides*: 2v, at which arcs enter, and 2v + 1, from which they leave. The arcs
into it bear its weight up to a *cap*, and the arc between its sides bears the rest. A forest has
fewer arcs than nodes. So even if every arc into a terminal bears the cap, a solution's arcs bear at
most its cost, and the cap for each terminal but one.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planarsearch.ascent.potentials import Potentials, unloaded
from planarsearch.effort import Ascent
from planarsearch.flows.growth import grow_matched_moats
from planarsearch.graphs.arcs import Arcs, EdgeGraph
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


@dataclass(frozen=True)
class Ways:
    """The sides and their arcs twice over, as *places*.

    In the first half, where moats grow from destinations, the arcs are turned round. In the second,
    where they grow from sources, they are not. An arc's twin is its copy in the other half.
    """

    graph: EdgeGraph
    surplus: dict[int, int]
    """For each terminal, how many more times it is a source than a destination."""

    @cached_property
    def units(self) -> IntArray:
        """The terminals, each as often as it counts."""
        return np.repeat(np.array(list(self.surplus), np.int64), np.abs([*self.surplus.values()]))

    @cached_property
    def starts(self) -> IntArray:
        is_source = np.array([self.surplus[node] > 0 for node in self.units.tolist()], np.int64)
        return 2 * (self.units + is_source * self.graph.size)

    @cached_property
    def _layout(self) -> tuple[Arcs, IntArray]:
        """Also each arc's number among the graph's arcs, followed by those inside its nodes."""
        graph, entries = self.graph, 2 * np.arange(self.graph.size)
        tails = np.concatenate([2 * graph.tail_of + 1, entries])
        heads = np.concatenate([2 * graph.head_of, entries + 1])
        begins = np.concatenate([heads, tails + 2 * graph.size])
        ends = np.concatenate([tails, heads + 2 * graph.size])
        first = np.append(0, np.cumsum(np.bincount(begins, minlength=4 * graph.size)))
        order = np.argsort(begins, kind="stable")
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        twin, unused = np.roll(place, len(tails))[order], np.zeros(4 * graph.size, np.int64)
        return Arcs(first, ends[order], twin, unused, unused), order % len(tails)

    @property
    def arcs(self) -> Arcs:
        return self._layout[0]

    def prices(self, cap: int) -> IntArray:
        graph = self.graph
        inner = np.maximum(graph.weights - cap, 0)
        entering = graph.weights - inner
        entering[list(self.surplus)] = cap
        outer = graph.lengths[graph.edge_of] + entering[graph.head_of]
        return np.concatenate([outer, inner])[self._layout[1]]

    def guide(self, is_used: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """From flags on the graph's arcs. A node's own arc is used if one that leaves it is."""
        inner = np.zeros(self.graph.size, bool)
        inner[self.graph.tail_of[is_used]] = True
        return np.concatenate([is_used, inner])[self._layout[1]]


@dataclass(frozen=True)
class FlowDual:
    ways: Ways
    cap: int
    potentials: Potentials
    mates: IntArray
    """For each of `ways.units`, the one that the last pass matched it with, or -1."""
    work: int = 0

    @classmethod
    def zero(cls, ways: Ways, cap: int) -> "FlowDual":
        return cls(ways, cap, Potentials.none(0), np.full(len(ways.units), -1))

    @cached_property
    def value(self) -> int:
        return int(self.potentials.radii().sum()) - self.cap * (len(self.ways.surplus) - 1)

    @property
    def pairs(self) -> list[list[int]]:
        """Sources and destinations that arcs of reduced cost zero join."""
        firsts = np.flatnonzero(self.mates > np.arange(len(self.mates)))
        pairs: list[list[int]] = self.ways.units[np.c_[firsts, self.mates[firsts]]].tolist()
        return pairs

    def damped(self, percents: IntArray) -> "FlowDual":
        """Each potential loses its own percentage of its radius, from the outside."""
        amounts = self.potentials.radii() * percents // 100
        return replace(self, potentials=self.potentials.lowered(amounts).without_zeros())

    def raised(self, guide: NDArray[np.bool_], patience: int, deadline: Deadline) -> "FlowDual":
        """After one more pass. The `guide` is true on the arcs of a good solution."""
        arcs, prices = self.ways.arcs, self.ways.prices(self.cap)
        (left,) = unloaded(arcs, self.potentials, prices, 1)
        reduced = left + left[np.asarray(arcs.twin)] - prices
        limits = patience, Ascent.PASS_WORK * (len(arcs.weight) + 1000), deadline
        *new, mates, work = grow_matched_moats(arcs, reduced, guide, self.ways.starts, *limits)
        potentials = self.potentials.followed_by(Potentials(*new))
        spent = int(work[0]) + len(potentials.node) + len(reduced) // 8
        return FlowDual(self.ways, self.cap, potentials, mates, spent)
