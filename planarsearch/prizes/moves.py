"""Ways to make a tree, and to improve one. The Steiner search routes whatever is served."""

import random
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planarsearch.effort import Collecting
from planarsearch.forests.search import Need, built_forest, light_forest
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.prizes.dual import PrizeDual
from planarsearch.prizes.pricing import (
    NO_TREE,
    Priced,
    PrizeGraph,
    Tree,
    capped,
    shift_for,
    shifted,
    times,
)
from planarsearch.prizes.subtrees import packed, pruned, spanning
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


class Moves:
    """At one rate."""

    def __init__(self, priced: Priced, generator: random.Random, deadline: Deadline) -> None:
        self.priced, self.whole = priced, priced.whole
        self.random, self.deadline = generator, deadline

    def along(self, dual: PrizeDual) -> Tree:
        """To the prizes that the moats have not used up, favouring the arcs that they have."""
        graph = self.priced.graph
        is_tight = np.bincount(graph.edge_of, dual.backward == 0, len(graph.tails)) > 0
        targets = (self.priced.prizes > dual.credit) | self.whole.is_terminal
        routing = self.routing(targets)
        tolls = graph.lengths + graph.weights[graph.tails] + graph.weights[graph.heads]
        lengths = routing.lengths + ~is_tight * tolls // 2
        return built(routing.repriced(lengths, routing.weights, graph.unit), dual.root, targets)

    def pruned(self, tree: Tree, heat: int = 0) -> Tree:
        """With the paths that pay for themselves, and without the branches that do not."""
        graph, prizes = self.priced.graph, self.noisy(self.priced.prizes, heat)
        nodes, parent, arrival = _spanning(graph, tree, prizes)
        lengths, net = _into(graph, arrival), (prizes - graph.weights)[nodes]
        (kept,) = pruned(
            parent, lengths, net, self.whole.is_terminal[nodes], bool(self.whole.roots)
        )
        return _part(graph, nodes, arrival, kept)

    def rerouted(self, tree: Tree, targets: NDArray[np.bool_] | None = None) -> Tree:
        """The Steiner search joins the targets, which are in the tree, in a cheaper way."""
        targets = self.targets_in(tree) if targets is None else targets
        if len(group := _group(tree.root, targets)) < 2:
            return Tree(tree.root, tree.edges[:0])
        graph, need = self.routing(targets), Need([group])
        return Tree(tree.root, light_forest(graph, need, 0, 0, self.deadline, start=tree.edges))

    def improved(self, tree: Tree) -> Tree:
        best = self.pruned(tree)
        for _ in range(Collecting.MOST_DESCENTS):
            other = self.pruned(self.rerouted(best))
            if self.priced.value(other) >= self.priced.value(best):
                break
            best = other
        return best

    def fitted(self, tree: Tree, heat: int = 0) -> Tree:
        """Cut back to the budget, and filled up to it. The terminals' own tree may be past it."""
        graph, prizes, room = self._spending
        must, prizes = self.whole.is_terminal.copy(), self.noisy(prizes, heat)
        for turn in range(Collecting.MOST_FILLS):
            nodes, parent, arrival = _spanning(graph, tree, prizes * (turn % 2 == 0))
            costs = _into(graph, arrival) + graph.weights[nodes]
            (kept,) = packed(parent, costs, prizes[nodes], must[nodes], room)
            if turn > 1 and must[nodes[kept > 0]].all():
                break
            tree, must[nodes[kept > 0]] = _part(graph, nodes, arrival, kept), True
        return tree

    def noisy(self, prices: IntArray, heat: int) -> IntArray:
        """Each changed by up to `heat` thousandths."""
        if not heat:
            return prices
        return prices * (1000 + (2 * self.draws(len(prices)) - 255) * heat // 255) // 1000

    def draws(self, count: int) -> IntArray:
        """From 0 to 255. Python's generator is used, since numpy's streams may change."""
        return np.frombuffer(self.random.randbytes(count), np.uint8).astype(np.int64)

    @cached_property
    def shortest(self) -> IntArray:
        """The length of each node's shortest edge."""
        graph = self.priced.graph
        shortest = np.full(graph.size, graph.total)
        for ends in (graph.tails, graph.heads):
            np.minimum.at(shortest, ends, graph.lengths)
        return shortest

    def targets_in(self, tree: Tree) -> NDArray[np.bool_]:
        """The tree's nodes with prizes, but for small ones that it only passes through."""
        graph, prizes = self.priced.graph, self.priced.prizes
        ends = np.append(graph.tails[tree.edges], graph.heads[tree.edges])
        degree = np.bincount(ends, minlength=graph.size)
        least = np.where(degree == 2, 2 * self.shortest, self.shortest)
        return np.logical_or((degree > 0) & (prizes > least), self.whole.is_terminal)

    def routing(self, targets: NDArray[np.bool_]) -> EdgeGraph:
        """A path that passes any other prize gets half of it off each of the two edges."""
        graph = self.priced.graph
        rebates = np.minimum(self.priced.prizes // 2, self.shortest) * ~targets
        lengths = (graph.lengths - rebates[graph.tails] - rebates[graph.heads]).clip(0)
        return graph.repriced(lengths, graph.weights, graph.unit)

    @cached_property
    def _spending(self) -> tuple[EdgeGraph, IntArray, int]:
        """True costs, the prizes at this rate, and the room. Rounding never hides a cost."""
        graph, room, rate = self.whole.graph, self.whole.room or 0, self.priced.rate
        costs = [capped(part, room + 1) for part in (graph.lengths, graph.weights)]
        shift = shift_for(sum(int(part.sum()) for part in costs) + len(graph.tails) + graph.size)
        lengths, weights = (shifted(part + 2 ** max(0, -shift) - 1, shift) for part in costs)
        prizes = shifted(times(self.whole.prizes, rate.numerator), shift) // rate.denominator
        prizes = shifted(prizes, min(0, shift_for(int(prizes.sum())))) + (self.whole.prizes > 0)
        room = min(int(room * Fraction(2) ** shift), int(lengths.sum() + weights.sum()))
        return graph.repriced(lengths, weights, graph.unit), prizes, room


def built(graph: EdgeGraph, root: int, targets: NDArray[np.bool_]) -> Tree:
    """By shortest paths. A target that cannot be reached is left out."""
    return Tree(root, built_forest(graph, [_group(root, targets)]))


def trimmed(whole: PrizeGraph, tree: Tree) -> Tree:
    """With the same prizes and terminals, and without cycles or idle branches."""
    targets = np.zeros(whole.graph.size, np.bool_)
    targets[whole.nodes_of(tree)] = True
    targets &= (whole.prizes > 0) | whole.is_terminal
    if not targets.any():
        return NO_TREE
    root = tree.root if targets[tree.root] else int(targets.argmax())
    found = built(whole.graph.with_edges(tree.edges), root, targets)
    return Tree(root, tree.edges[found.edges])


def _spanning(graph: EdgeGraph, tree: Tree, prizes: IntArray) -> tuple[IntArray, ...]:
    is_used = np.zeros(len(graph.tails), np.bool_)
    is_used[tree.edges] = True
    return spanning(graph.arcs, is_used[graph.edge_of], prizes, tree.root)


def _group(root: int, targets: NDArray[np.bool_]) -> list[int]:
    nodes = np.flatnonzero(targets)
    return [root, *nodes[nodes != root].tolist()]


def _into(graph: EdgeGraph, arrival: IntArray) -> IntArray:
    """The length of each arc of arrival. The root has none."""
    return np.append(0, graph.lengths[graph.edge_of[arrival[1:]]])


def _part(graph: EdgeGraph, nodes: IntArray, arrival: IntArray, kept: IntArray) -> Tree:
    places = np.flatnonzero(kept)
    return Tree(int(nodes[places[0]]), np.sort(graph.edge_of[arrival[places[1:]]]).astype(np.int64))
