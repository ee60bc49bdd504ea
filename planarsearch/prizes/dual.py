"""A lower bound for a prize-collecting tree, and its proof.

The moats keep clear of one root. If a plan need not hold that root, it may start at another node,
and so escape the moats round that node. But then it loses what is left of the prizes that lie less
deep. So the nodes are put in order of depth, those remains are their *stakes*, and the *allowance*
is the most that any start could gain.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planarmodel.certificate import Budget, Credited, Prized, Row
from planarmodel.certificate.building import unbranched_proof
from planarsearch.ascent.potentials import Potentials
from planarsearch.ascent.search import towards
from planarsearch.bound import Bound
from planarsearch.effort import Collecting
from planarsearch.graphs.arcs import Groups, shortest_paths
from planarsearch.prizes.growth import INEXHAUSTIBLE, grow_paid_moats
from planarsearch.prizes.pricing import Priced, capped
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


@dataclass(frozen=True)
class PrizeDual:
    priced: Priced
    members: IntArray
    """The root, and then the owner of each potential."""
    potentials: Potentials
    payments: IntArray
    """Rows of owner, node and amount."""
    backward: IntArray
    """The reduced cost of each arc's twin."""

    @classmethod
    def grown(
        cls, priced: Priced, root: int, guide: IntArray, patience: int, deadline: Deadline
    ) -> "PrizeDual":
        """`guide` is the edges of a good tree."""
        graph, wanted = priced.graph, np.flatnonzero(priced.is_wanted)
        # From the last node down, a moat meets its live neighbour before the dead ones behind it.
        group = Groups(
            np.array([0, 1 + (wanted != root).sum()]), np.append(root, wanted[wanted != root][::-1])
        )
        prizes = np.where(priced.whole.is_terminal, INEXHAUSTIBLE, priced.prizes)
        limits = patience, Collecting.PASS_WORK * (len(graph.tails) + 1000), deadline
        *potentials, payments, backward = grow_paid_moats(
            graph.arcs, group, graph.twin_prices, towards(graph, guide, root), prizes, *limits
        )
        return cls(
            priced, group.members, Potentials(*potentials), payments.reshape(-1, 3), backward
        )

    @property
    def root(self) -> int:
        return int(self.members[0])

    @cached_property
    def credit(self) -> IntArray:
        credit = np.zeros(self.priced.graph.size, np.int64)
        np.add.at(credit, self.payments[:, 1], self.payments[:, 2])
        return credit

    @cached_property
    def _left(self) -> IntArray:
        return (self.priced.full_prizes - self.credit).clip(0)

    @cached_property
    def _islands(self) -> list[Credited]:
        """Nothing enters another component, so its prizes can all be spent on one moat."""
        part, left = self.priced.whole.part, self._left
        is_apart = np.isin(part, part[left > 0]) & (part != part[self.root])
        nodes = np.flatnonzero(is_apart)[part[is_apart].argsort(kind="stable")]
        islands = []
        for some in np.split(nodes, np.flatnonzero(np.diff(part[nodes])) + 1) if len(nodes) else ():
            credits = left[payers := some[left[some] > 0]].tolist()
            islands.append(
                Credited(some.tolist(), [sum(credits)] * len(some), payers.tolist(), credits)
            )
        return islands

    @cached_property
    def _depth_and_left(self) -> tuple[IntArray, IntArray]:
        """With the islands' moats."""
        depth, left = np.zeros(len(self.credit), np.int64), self._left.copy()
        np.add.at(depth, self.potentials.node, self.potentials.depth)
        depth = depth.astype(left.dtype)
        for island in self._islands:
            depth[island.nodes] += island.depths[0]
            left[island.payers] = 0
        return depth, left

    @cached_property
    def _order(self) -> IntArray:
        """The nodes whose prizes are above their weights, the least deep first."""
        nodes = np.flatnonzero(self.priced.full_prizes > 0)
        return nodes[self._depth_and_left[0][nodes].argsort(kind="stable")]

    @cached_property
    def _gains(self) -> IntArray:
        """Of a start at each node of the order. One with no stake comes after all that have one."""
        depth, left = (part[self._order] for part in self._depth_and_left)
        return np.asarray(depth - np.where(left > 0, np.cumsum(left) - left, left.sum()))

    @cached_property
    def _starts(self) -> tuple[list[int], list[int], int, int]:
        """The nodes with stakes, those, the allowance, and the start that needs that much."""
        whole = self.priced.whole
        if whole.problem.roots:
            return [], [], 0, self.root
        depth, left = self._depth_and_left
        if whole.roots:
            return [self.root], [int(depth.max())], int(depth.max()), self.root
        order, gains = self._order, self._gains
        before = np.cumsum(left[order]) - left[order]
        listed = order[(left[order] > 0) & (before < depth[order].max(initial=0))]
        stakes = left[listed].tolist()
        rival = int(order[gains.argmax()]) if gains.max(initial=0) > 0 else self.root
        return listed.tolist(), stakes, sum(stakes) + int(gains.max(initial=0)), rival

    @property
    def rival(self) -> int:
        """The start for which the bound is lowest."""
        return self._starts[3]

    @cached_property
    def value(self) -> Fraction:
        """No plan has a lower `Priced.value`."""
        _, stakes, allowance, _ = self._starts
        islands = sum(island.depths[0] for island in self._islands)
        units = int(self.payments[:, 2].sum()) + islands + sum(stakes) - allowance
        return self.priced.unavoidable + units * self.priced.graph.unit

    @cached_property
    def least_cost(self) -> Fraction:
        """In the units of `Problem.graph`, before rounding."""
        whole = self.priced.whole
        return whole.fixed + (self.value - (whole.room or 0)) / self.priced.rate

    def bound(self) -> Bound:
        whole, graph = self.priced.whole, self.priced.graph
        order, stakes, allowance, _ = self._starts
        # Where nodes bear some load too, the checker splits it at each edge's cost, in whole units.
        arrays = self.potentials.depth, self.payments[:, 2], graph.lengths * graph.weights.any()
        others = [allowance, *stakes, *(c for island in self._islands for c in island.credits)]
        common = math.gcd(*(int(np.gcd.reduce(some)) for some in arrays), *others) or 1
        potentials = self._listed(common) + [
            Credited(
                one.nodes, _divided(one.depths, common), one.payers, _divided(one.credits, common)
            )
            for one in self._islands
        ]
        unit, scale = graph.unit * common, whole.problem.graph.scale
        row = Prized(unit / scale, potentials, order, _divided(stakes, common), allowance // common)
        rows: list[Row] = [row] if whole.room is None else [row, Budget()]
        values = [unit.numerator, unit.denominator][: len(rows)]
        proof = unbranched_proof(
            None, rows, 1 / (unit.denominator * scale * self.priced.rate), values
        )
        return Bound(whole.problem.objective.rounded_up(self.least_cost), proof, {})

    def _listed(self, common: int) -> list[Credited]:
        size, (first, node, depth) = self.priced.graph.size, self.potentials
        keys, key_of = np.unique(
            self.payments[:, 0] * size + self.payments[:, 1], return_inverse=True
        )
        amounts = np.zeros(len(keys), np.int64)
        np.add.at(amounts, key_of, self.payments[:, 2] // common)
        paying = keys.searchsorted(np.arange(len(first)) * size).tolist()
        order = np.argsort(np.arange(len(first) - 1).repeat(np.diff(first)) * size + node)
        nodes, depths, starts = (
            node[order].tolist(),
            (depth[order] // common).tolist(),
            first.tolist(),
        )
        payers, credits = (keys % size).tolist(), amounts.tolist()
        return [
            Credited(nodes[start:end], depths[start:end], payers[at:to], credits[at:to])
            for start, end, at, to in zip(starts, starts[1:], paying, paying[1:], strict=False)
            if start < end
        ]

    def usable(self, cost: int) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Flags on the arcs, and the starts, of plans up to that cost that have no idle leaf.

        Such a plan pays the `value`, what its start gains less than the best one, and the reduced
        costs of its arcs.
        """
        whole, graph = self.priced.whole, self.priced.graph
        leeway = (cost - self.least_cost) * self.priced.rate // graph.unit
        most = max(0, min(leeway + 1, 2 * graph.total))
        is_end, start = (whole.prizes > 0) | whole.is_terminal, np.full(graph.size, most)
        if whole.roots:
            start[self.root], is_end[self.root] = 0, False
        else:
            best = int(self._gains.max(initial=0))
            # A plan with no node of the order loses all that is left.
            start[is_end] = min(most, best + int(self._depth_and_left[1].sum()))
            start[self._order] = capped(best - self._gains, most)
        reduced, leeway = self.backward[graph.twin_of], max(-1, min(leeway, 4 * most))
        (down,) = shortest_paths(graph.arcs, reduced, start, most)
        (up,) = shortest_paths(graph.arcs, self.backward, most * ~is_end, most)
        return down[graph.tail_of] + reduced + up[graph.head_of] <= leeway, is_end & (
            start <= leeway
        )

    @property
    def preference(self) -> IntArray:
        """All nodes. With no root, `usable` takes a plan to start at the first that it has."""
        has_stake = self._depth_and_left[1][self._order] > 0
        prizes = self.priced.whole.prizes
        parts = self._order[has_stake], self._order, np.flatnonzero(prizes), np.arange(len(prizes))
        nodes = np.concatenate(parts)
        return nodes[np.sort(np.unique(nodes, return_index=True)[1])]


def _divided(numbers: list[int], common: int) -> list[int]:
    return [number // common for number in numbers]
