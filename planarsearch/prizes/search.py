"""Rounds of dual ascent and local search for a prize-collecting tree.

Each round grows moats, builds a tree along them, and shakes the best tree. Under a budget, it then
fits those trees to it, and `rates.py` chooses the next rate.
"""

import random
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planarsearch.effort import Ascent, Collecting
from planarsearch.prizes.dual import PrizeDual
from planarsearch.prizes.moves import Moves, built, trimmed
from planarsearch.prizes.pricing import NO_TREE, Priced, PrizeGraph, Tree
from planarsearch.prizes.rates import Rates
from planarsearch.prizes.shakes import merged, shaken
from planarsearch.runtime.deadline import Deadline


class PrizeSearch:
    def __init__(self, whole: PrizeGraph, plan: Tree, seed: int = 0) -> None:
        """The `plan` has all terminals, and is within the budget."""
        self.whole, self.random, self.turn = whole, random.Random(seed), 0
        self.plan = plan = trimmed(whole, plan)
        """The best so far."""
        self.dual: PrizeDual | None = None
        """The best so far."""
        self._trees = {whole.totals(plan): plan}
        """By what they spend and lose. Some are past the budget."""
        self._rival, self._rates = -1, Rates(whole.room or 0, whole.graph.total, self.random)

    def offer(self, tree: Tree) -> None:
        spent, lost = totals = self.whole.totals(tree)
        self._trees.setdefault(totals, tree)
        fits = self.whole.room is None or spent <= self.whole.room
        if fits and self._rank(spent, lost) < self._rank(*self.whole.totals(self.plan)):
            self.plan = tree

    def _rank(self, spent: int, lost: int) -> tuple[int, int]:
        return spent + lost if self.whole.room is None else lost, spent

    def economise(self) -> None:
        """Serve the same for less. Under a budget, the cost does not ask for that."""
        whole, self.plan = self.whole, trimmed(self.whole, self.plan)
        if whole.room is not None and len(self.plan.edges):
            targets = np.isin(np.arange(whole.graph.size), whole.nodes_of(self.plan))
            targets &= (whole.prizes > 0) | whole.is_terminal
            moves = Moves(whole.priced(Fraction(0), self.plan), self.random, Deadline())
            self.offer(moves.rerouted(self.plan, targets))

    def step(self, deadline: Deadline) -> PrizeDual:
        """One round. The graph must have a node."""
        whole, turn = self.whole, self.turn
        self.turn += 1
        # Rough trees are cheap, and bring the rate near its place before any moat is grown.
        for _ in range(Collecting.ROUGH_RATES if not turn and whole.room is not None else 0):
            moves, tree, root = self._at_next_rate(deadline)
            self.offer(moves.pruned(_rooted(tree, root)))
        moves, tree, root = self._at_next_rate(deadline)
        rate, guide = moves.priced.rate, tree.edges if turn % 3 != 1 else tree.edges[:0]
        patience = Ascent.PATIENCES[turn % len(Ascent.PATIENCES)]
        dual = PrizeDual.grown(moves.priced, root, guide, patience, deadline)
        self._rival = dual.rival if dual.rival != root else -1
        self._rates.record(rate, dual.least_cost)
        if self.dual is None or dual.least_cost > self.dual.least_cost:
            self.dual = dual
        self.offer(fresh := moves.improved(moves.along(dual)))
        if turn:
            self.offer(other := shaken(moves, _rooted(self._best_at(rate), root)))
            self.offer(merged(moves, [_rooted(self._best_at(rate), root), fresh, other]))
        if whole.room is not None:
            for tree in (fresh, self._best_at(rate), self.plan):
                heat = self.random.choice(Collecting.FITTING_HEATS)
                self.offer(tree := moves.fitted(_rooted(tree, root), heat))
                self.offer(moves.fitted(moves.rerouted(tree)))
        return dual

    def follow(self, edges: NDArray[Any], nodes: NDArray[Any], deadline: Deadline) -> None:
        """Try the tree that a relaxation hints at. It wants each edge and node from 0 to 1."""
        assert self.dual is not None
        moves, graph = Moves(self.dual.priced, self.random, deadline), self.dual.priced.graph
        lengths, weights = (
            prices * (1001 - 1000 * wanted.clip(0, 1)).round().astype(np.int64) // 1000
            for prices, wanted in ((graph.lengths, edges), (graph.weights, nodes))
        )
        root = next(iter(self.whole.roots), int(nodes.argmax()))
        targets = (nodes > 0.5) | self.whole.is_terminal
        tree = built(graph.repriced(lengths, weights, graph.unit), root, targets)
        self.offer(tree := trimmed(self.whole, tree))
        tree = _rooted(tree, root)
        self.offer(moves.improved(tree) if self.whole.room is None else moves.fitted(tree))

    def _at_next_rate(self, deadline: Deadline) -> tuple[Moves, Tree, int]:
        """With the best tree there, and a root."""
        rate = Fraction(1)
        if self.whole.room is not None:
            is_for_bound = self.turn > Collecting.STEADY_ROUNDS and self.turn % 2
            rate = self._rates.near_best() if is_for_bound else self._rates.on_hull(self._trees)
        tree = self._best_at(rate)
        priced = self.whole.priced(rate, tree)
        return Moves(priced, self.random, deadline), tree, self._root(priced, tree)

    def _best_at(self, rate: Fraction) -> Tree:
        return self._trees[min(self._trees, key=lambda pair: pair[0] + rate * pair[1])]

    def _root(self, priced: Priced, tree: Tree) -> int:
        whole = self.whole
        if whole.roots:
            return self.random.choice(whole.roots) if self.turn > 1 else whole.roots[0]
        if self._rival >= 0 and self.turn % 2:
            return self._rival
        nodes = whole.nodes_of(tree)
        if not priced.prizes[nodes].any():
            nodes = np.arange(whole.graph.size)
        ranked = nodes[np.lexsort((-(whole.prizes[nodes] > 0).astype(int), -priced.prizes[nodes]))]
        ranked = ranked[: max(1, (priced.prizes[nodes] > 0).sum())]
        return int(ranked[0 if self.turn < 3 else self.random.randrange(len(ranked))])


def _rooted(tree: Tree, root: int) -> Tree:
    return Tree(root, NO_TREE.edges) if tree.root < 0 else tree
