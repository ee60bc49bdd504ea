"""A prize-collecting instance as arrays, and its prices at one rate of exchange.

A *rate* says how much spending a unit of prize is worth. It is 1 without a budget. With one, any
rate gives a bound, since a plan within the budget has

    rate × prizes lost ≥ (the least spent + rate × prizes lost, of any plan) − budget.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planarmodel.problem import Problem
from planarsearch.bound import fixed_units
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.runtime.arrays import IntArray

_TOTAL_BITS, _FINEST_BITS = 44, 10
"""As in `arcs.py`: the sum of all prices leaves kernels room, and a unit is split for noise."""


class Tree(NamedTuple):
    """It is empty if its root is -1."""

    root: int
    edges: IntArray


NO_TREE = Tree(-1, np.zeros(0, np.int64))


@dataclass(frozen=True)
class PrizeGraph:
    """Exact, in the units of `Problem.graph`. Given roots hang from one more node, the *source*."""

    problem: Problem
    graph: EdgeGraph
    prizes: IntArray
    """0 at terminals, and at nodes that may not be chosen."""

    @classmethod
    def of(cls, problem: Problem) -> "PrizeGraph":
        graph, weights = EdgeGraph.of(problem, 1), problem.graph.weights
        if problem.roots:
            graph = with_source(graph, [v for v in problem.roots if weights[v] is not None])
        terminals, given = set(problem.terminals), problem.objective.prizes
        given = {v: p for v, p in given.items() if weights[v] is not None and v not in terminals}
        prizes = np.zeros(graph.size, np.int64 if sum(given.values()) < 2**62 else object)
        prizes[list(given)] = list(given.values())
        return cls(problem, graph, prizes)

    def with_edges(self, kept: IntArray) -> "PrizeGraph":
        return replace(self, graph=self.graph.with_edges(kept))

    @cached_property
    def is_terminal(self) -> NDArray[np.bool_]:
        """The source is one."""
        flags = np.isin(np.arange(self.graph.size), [self.problem.graph.own_size])
        flags[list(self.problem.terminals)] = True
        return flags

    @cached_property
    def roots(self) -> list[int]:
        """The nodes from which every plan can be directed."""
        problem = self.problem
        return [problem.graph.own_size] if problem.roots else list(problem.terminals)

    @cached_property
    def room(self) -> int | None:
        """What the budget leaves after the terminals' own weights."""
        problem, budget = self.problem, self.problem.objective.budget
        return None if budget is None else budget - problem.graph.units(problem.terminals)

    @cached_property
    def part(self) -> IntArray:
        """Each node's component."""
        return self.graph.components(np.arange(len(self.graph.tails)))

    @cached_property
    def total_prize(self) -> int:
        return int(self.prizes.sum())

    @cached_property
    def fixed(self) -> int:
        return fixed_units(self.problem)

    def cost(self, tree: Tree) -> int:
        spent, lost = self.totals(tree)
        return self.fixed + lost + (spent if self.room is None else 0)

    def nodes_of(self, tree: Tree) -> IntArray:
        return np.union1d(self.graph.nodes_of(tree.edges), [tree.root])[tree.root < 0 :]

    def totals(self, tree: Tree) -> tuple[int, int]:
        """What it spends and what it loses, apart from what every plan does."""
        nodes, graph = self.nodes_of(tree), self.graph
        spent = int(graph.lengths[tree.edges].sum()) + int(graph.weights[nodes].sum())
        return spent, self.total_prize - int(self.prizes[nodes].sum())

    def solution_of(self, tree: Tree) -> list[int]:
        """As nodes of `Problem.graph`."""
        nodes, names = self.nodes_of(tree), self.graph.names[tree.edges]
        own = nodes[nodes < self.problem.graph.own_size]
        return sorted([*own.tolist(), *names[names >= 0].tolist()])

    def tree_of(self, solution: Collection[int]) -> Tree:
        """It may have cycles, if the solution has paid for them or edges are free."""
        graph, size = self.graph, self.problem.graph.own_size
        is_paid = np.zeros(self.problem.graph.size + 1, np.bool_)
        is_paid[list(solution)] = is_paid[-1] = True  # The name -1 needs no paying.
        has = np.append(is_paid[:size], True)
        edges = np.flatnonzero(has[graph.tails] & has[graph.heads] & is_paid[graph.names])
        return Tree(
            next(iter(self.roots), min((v for v in solution if v < size), default=-1)), edges
        )

    def priced(self, rate: Fraction, plan: Tree) -> "Priced":
        """No price stays above the value of the `plan`, so that a few huge ones round none away."""
        (top, bottom), graph = rate.as_integer_ratio(), self.graph
        weights = times(graph.weights, bottom)
        net = weights - times(self.prizes, top)
        surplus = np.maximum(-net, 0)
        unavoidable = self.total_prize * top - int(surplus.sum())
        spent, lost = self.totals(plan)
        most = spent * bottom + lost * top - unavoidable + 1
        parts = [
            capped(part, most) for part in (times(graph.lengths, bottom), net.clip(0), surplus)
        ]
        shift = shift_for(sum(int(part.sum()) for part in parts))
        lengths, weights, prizes = (shifted(part, shift) for part in parts)
        small = graph.repriced(lengths, weights, Fraction(2) ** -shift / bottom)
        return Priced(
            self, rate, small, prizes, shifted(surplus, shift), Fraction(unavoidable, bottom)
        )


@dataclass(frozen=True)
class Priced:
    """In 64 bits, rounded down. A node has its weight less its prize, or the other way round."""

    whole: PrizeGraph
    rate: Fraction
    graph: EdgeGraph
    prizes: IntArray
    full_prizes: IntArray
    """With no cap, and so perhaps beyond 64 bits."""
    unavoidable: Fraction
    """What that difference leaves out, in the units of `Problem.graph`."""

    @cached_property
    def is_wanted(self) -> NDArray[np.bool_]:
        return np.logical_or(self.prizes > 0, self.whole.is_terminal)

    def value(self, tree: Tree) -> Fraction:
        spent, lost = self.whole.totals(tree)
        return spent + self.rate * lost


def with_source(graph: EdgeGraph, roots: list[int]) -> EdgeGraph:
    """With one more node, and a free edge from it to each root."""
    heads = np.array(roots, np.int64)
    return EdgeGraph(
        np.append(graph.tails, np.full_like(heads, graph.size)),
        np.append(graph.heads, heads),
        np.append(graph.lengths, 0 * heads),
        np.append(graph.weights, 0),
        np.append(graph.names, np.full_like(heads, -1)),
        graph.unit,
    )


def times(numbers: IntArray, factor: int) -> IntArray:
    """Of numbers that are not negative. They stay in 64 bits as long as their sum does."""
    fits = (int(numbers.sum()) + 1) * (factor + 1) < 2**62
    return np.asarray(numbers.astype(np.int64 if fits else object) * factor)


def capped(numbers: IntArray, most: int) -> IntArray:
    return np.minimum(numbers, most) if numbers.dtype == object or most < 2**62 else numbers


def shift_for(total: int) -> int:
    return min(_FINEST_BITS, _TOTAL_BITS - total.bit_length())


def shifted(numbers: IntArray, shift: int) -> IntArray:
    """Times 2 to that power, and rounded down."""
    if shift < 0:
        numbers = numbers.astype(object if shift < -62 else numbers.dtype) >> -shift
    return times(numbers, 2 ** max(shift, 0))
