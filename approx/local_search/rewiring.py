"""Local search for connection problems: cut many paths out at once and reconnect the pieces.

One round is a single shortest-path search from all the pieces, so its cost does not depend on how
many paths it tries. Old and new links are compared block by block, which lets each local gain be
kept on its own. Noise on the weights carries the search across plateaus and out of shallow dips.
"""

import random
from collections import defaultdict
from collections.abc import Collection, Mapping, Set
from itertools import pairwise

import networkx as nx
import numpy as np

from approx.deletion.reverse_deletion import prune_connection
from approx.families import demand_of
from approx.local_search.shortest_paths import Flags, Floats, Numbers, Paths
from approx.union_find import UnionFind
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_WORK = 2_500_000
"""Rounds × nodes at effort 1, within the bounds below. A terminal counts as a dozen nodes."""
_FEWEST_ROUNDS, _MOST_ROUNDS = 20, 150
_NOISE = 0.25
_Link = tuple[int, int, float, int]
"""Two pieces, the length of a path between them, and a dart on it."""


def rewire(
    problem: Problem,
    solution: Collection[int],
    hints: Mapping[int, float],
    aside: Set[int],
    effort: int,
    deadline: Deadline,
) -> list[int]:
    """A feasible list of nodes. The hinted nodes are favoured at first."""
    search = _Rewiring(problem, solution, aside, seed=effort)
    size = problem.graph.size
    rounds = effort * min(
        _MOST_ROUNDS, max(_FEWEST_ROUNDS, _WORK // (size + 12 * len(problem.terminals)))
    )
    discount = np.zeros(size)
    discount[list(hints)] = list(hints.values())
    best, least = search.chosen, search.cost()
    for turn in range(rounds):
        if deadline.passed():
            break
        heat = max(0, 1 - turn / (0.7 * rounds))
        noise = 1 + (_NOISE * heat + 1e-4) * search.draws()
        search.step(
            (search.weights + search.least_weight) * noise * (1 - 0.5 * heat**3 * discount), turn
        )
        if (cost := search.cost()) < least:
            best, least = search.chosen, cost
    return [int(node) for node in np.flatnonzero(best)]


class _Rewiring:
    def __init__(
        self, problem: Problem, solution: Collection[int], aside: Set[int], seed: int
    ) -> None:
        self.problem, self.demand = problem, demand_of(problem)
        self.paths = Paths(problem.graph, aside)
        self.random = random.Random(seed)
        self.is_terminal = self._flags(problem.terminals)
        self.weights = np.where(self.is_terminal, 0, self.paths.weights)
        self.least_weight = 1e-6 * self.weights[self.weights > 0].min(initial=1)
        self.chosen = self._flags(solution)

    def _flags(self, nodes: Collection[int]) -> Flags:
        flags = np.zeros(self.paths.size, dtype=np.bool_)
        flags[list(nodes)] = True
        return flags

    def draws(self) -> Floats:
        """One for each node. Python's generator is used, since numpy's streams may change."""
        numbers = np.frombuffer(self.random.randbytes(2 * self.paths.size), "<u2")
        return numbers.astype(np.float64) / 65536

    def cost(self) -> float:
        return float(self.weights[self.chosen].sum())

    def step(self, weights: Floats, turn: int) -> None:
        paths, chosen = self.paths, self.chosen
        cut = self._cut_out(at_junctions=turn % 2 == 1)
        kept = chosen & ~cut
        if not cut.any():
            return
        label = paths.components(paths.inside(kept) | paths.inside(cut))
        old_costs = np.bincount(label[cut], weights[cut]).astype(np.float64)
        ends = np.flatnonzero(cut[paths.tails] & kept[paths.heads])
        old: dict[int, set[int]] = defaultdict(set)
        for gap, piece in zip(
            label[paths.tails[ends]].tolist(), label[paths.heads[ends]].tolist(), strict=True
        ):
            old[gap].add(piece)
        distance, previous, source = paths.nearest(np.flatnonzero(kept), weights, old_costs.max())
        links = self._spanning_links(
            np.where(source >= 0, label[source.clip(0)], -1), distance, old
        )
        dropped, darts = _better_by_block(old, old_costs, links)

        chosen = chosen & ~np.isin(label, dropped)
        nodes: Numbers = np.concatenate([paths.tails[darts], paths.heads[darts]])
        while len(nodes := nodes[nodes >= 0]):
            chosen[nodes] = True
            nodes = previous[nodes]
        self.chosen = self._tidied(chosen, weights, thoroughly=turn % 5 == 4)

    def _cut_out(self, *, at_junctions: bool) -> Flags:
        """Some of the paths between junctions and terminals, or some junctions with their paths."""
        paths = self.paths
        inside = paths.inside(self.chosen)
        degree = np.bincount(paths.tails[inside], minlength=paths.size)
        optional = self.chosen & ~self.is_terminal
        on_path = optional & (degree <= 2)
        path = paths.components(paths.inside(on_path))
        if not at_junctions:
            return on_path & (self.draws()[path] < 0.5)
        junctions = optional & ~on_path & (self.draws() < 0.3)
        beside = paths.heads[inside & junctions[paths.tails]]
        return junctions | (on_path & np.isin(path, path[beside]))

    def _spanning_links(
        self, piece: Numbers, distance: Floats, old: dict[int, set[int]]
    ) -> list[_Link]:
        """Kruskal's algorithm on the paths between neighbouring pieces of the same tree."""
        tails, heads = self.paths.tails, self.paths.heads
        darts = np.flatnonzero((piece[tails] >= 0) & (piece[tails] < piece[heads]))
        lengths = distance[tails[darts]] + distance[heads[darts]]
        order = np.argsort(lengths, kind="stable")
        darts, lengths = darts[order], lengths[order]
        firsts, seconds = piece[tails[darts]], piece[heads[darts]]
        shortest = np.sort(np.unique(firsts * self.paths.size + seconds, return_index=True)[1])
        number = {p: at for at, p in enumerate(np.unique(piece).tolist())}
        trees, joined = UnionFind(len(number)), UnionFind(len(number))
        for pieces in old.values():
            for first, second in pairwise(pieces):
                trees.union(number[first], number[second])
        columns = (array[shortest].tolist() for array in (firsts, seconds, lengths, darts))
        return [
            link
            for link in zip(*columns, strict=True)
            if trees.find(number[link[0]]) == trees.find(number[link[1]])
            and joined.union(number[link[0]], number[link[1]])
        ]

    def _tidied(self, chosen: Flags, weights: Floats, *, thoroughly: bool) -> Flags:
        if thoroughly:
            nodes = np.flatnonzero(chosen)
            order = nodes[np.argsort(np.where(self.is_terminal, -1, weights)[nodes], kind="stable")]
            return self._flags(prune_connection(self.problem, self.demand, order.tolist()))
        paths, neighbours = self.paths, self.problem.graph.neighbours
        degree = np.bincount(paths.tails[paths.inside(chosen)], minlength=paths.size)
        leaves = np.flatnonzero(chosen & ~self.is_terminal & (degree <= 1)).tolist()
        for leaf in leaves:
            chosen[leaf] = False
            for other in set(neighbours[leaf]):
                degree[other] -= 1
                if degree[other] == 1 and chosen[other] and not self.is_terminal[other]:
                    leaves.append(other)
        return chosen


def _better_by_block(
    old: dict[int, set[int]], old_costs: Floats, links: list[_Link]
) -> tuple[list[int], list[int]]:
    """The old gaps to drop and the new links' darts, where those do the same job for less."""
    graph: nx.Graph[int] = nx.Graph()
    offers: dict[frozenset[int], tuple[list[int], list[_Link]]] = defaultdict(lambda: ([], []))
    dropped = [gap for gap, pieces in old.items() if len(pieces) < 2]
    for gap, pieces in old.items():
        if len(pieces) > 1:
            ring = list(pieces)
            graph.add_edges_from(pairwise(ring + ring[:1]))
            offers[frozenset(ring[:2])][0].append(gap)
    for link in links:
        graph.add_edge(*link[:2])
        offers[frozenset(link[:2])][1].append(link)
    darts = []
    for block in nx.biconnected_component_edges(graph):
        gaps = [gap for edge in block for gap in offers[frozenset(edge)][0]]
        new = [link for edge in block for link in offers[frozenset(edge)][1]]
        spans = len(new) + 1 == len({piece for edge in block for piece in edge})
        if spans and sum(link[2] for link in new) < sum(old_costs[gap] for gap in gaps) * (
            1 - 1e-9
        ):
            dropped += gaps
            darts += [link[3] for link in new]
    return dropped, darts
