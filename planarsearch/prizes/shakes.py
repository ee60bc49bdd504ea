"""Ways out of a dip. Each gives a tree that is improved again, and may be better or worse."""

from dataclasses import replace

import numpy as np

from planarsearch.effort import Ascent, Collecting
from planarsearch.prizes.dual import PrizeDual
from planarsearch.prizes.moves import Moves, built
from planarsearch.prizes.pricing import Tree


def shaken(moves: Moves, tree: Tree) -> Tree:
    shake = moves.random.choice((_with_more, _with_fewer, _at_other_prices))
    return moves.improved(shake(moves, tree, moves.random.choice(Collecting.HEATS)))


def _with_more(moves: Moves, tree: Tree, heat: int) -> Tree:
    """Several prizes may pay for a branch together, where none does alone."""
    whole, size = moves.whole, moves.whole.graph.size
    draws, is_served = moves.draws(size), np.isin(np.arange(size), whole.nodes_of(tree))
    staying = moves.targets_in(tree) & (draws > heat // 16)
    joining = (moves.priced.prizes > moves.shortest) & (draws < heat // 4)
    targets = np.where(is_served, staying, joining) | whole.is_terminal
    graph = moves.routing(targets)
    lengths, weights = (moves.noisy(part, heat // 4) for part in (graph.lengths, graph.weights))
    # What is built already is favoured.
    lengths[tree.edges] = lengths[tree.edges] * 2 // 3
    weights[is_served] = weights[is_served] * 2 // 3
    tree = built(graph.repriced(lengths, weights, graph.unit), tree.root, targets)
    return moves.rerouted(tree, targets & np.isin(np.arange(size), whole.nodes_of(tree)))


def _with_fewer(moves: Moves, tree: Tree, heat: int) -> Tree:
    tree = moves.pruned(tree, heat)
    staying = moves.targets_in(tree) & (moves.draws(moves.whole.graph.size) > heat // 8)
    return moves.rerouted(tree, staying | moves.whole.is_terminal)


def _at_other_prices(moves: Moves, tree: Tree, heat: int) -> Tree:
    priced, graph = moves.priced, moves.priced.graph
    lengths, weights = (moves.noisy(part, heat // 3) for part in (graph.lengths, graph.weights))
    graph, prizes = graph.repriced(lengths, weights, graph.unit), moves.noisy(priced.prizes, heat)
    other = Moves(replace(priced, graph=graph, prizes=prizes), moves.random, moves.deadline)
    return other.rerouted(other.pruned(tree))


def merged(moves: Moves, trees: list[Tree]) -> Tree:
    """A new tree on the nodes of these. So sparse a graph is all but solved by moats."""
    priced, whole, first = moves.priced, moves.whole, trees[0]
    is_used = np.zeros(whole.graph.size, np.bool_)
    is_used[np.concatenate(list(map(whole.nodes_of, trees)))] = True
    edges = np.flatnonzero(is_used[whole.graph.tails] & is_used[whole.graph.heads])
    graph, prizes = priced.graph.with_edges(edges), priced.prizes * is_used
    part = replace(priced, whole=whole.with_edges(edges), graph=graph, prizes=prizes)
    guide = edges.searchsorted(first.edges[: len(first.edges) * moves.random.randrange(2)])
    dual = PrizeDual.grown(part, first.root, guide, Ascent.PATIENCES[1], moves.deadline)
    within = Moves(part, moves.random, moves.deadline)
    root, found = within.improved(within.along(dual))
    return Tree(root, edges[found])
