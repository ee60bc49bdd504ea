"""A connection instance that shrinks, and the way from its solutions back to the problem's."""

from dataclasses import replace

import numpy as np

from planarmodel.problem import Problem
from planarsearch.effort import LITTLE_GAIN, REPEAT_ABOVE_ONE_IN, Reducing
from planarsearch.graphs.arcs import EdgeGraph, components, groups_of
from planarsearch.reductions.rules import long_edges, needless_junctions, short_links
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline


class ReducedGraph:
    """Some optimum of the problem is `fixed` with an optimum of `graph`, until a caller that
    has a solution in hand drops edges with `keep`.

    The graph's `names` are numbers in `_joints`, from which each edge can be spelled out.
    """

    def __init__(self, problem: Problem, whole: EdgeGraph | None = None) -> None:
        whole = whole or EdgeGraph.of(problem)
        self._groups = groups_of(problem)
        self.is_tree = len(self._groups) == 1 and len(self._groups[0]) == len(problem.terminals)
        self.graph = replace(whole, names=np.arange(len(whole.tails)))
        self.place = np.arange(whole.size)
        """Where each of the problem's terminals is now."""
        self.fixed, self.fixed_cost = list(problem.terminals), 0
        self._terminals, self._labels = list(problem.terminals), np.arange(whole.size)
        self._joints = [np.stack([whole.names, *np.full((2, len(whole.tails)), -1)], axis=1)]
        """For each edge: a node of `Problem.graph` in it, and the two edges that it is made of."""
        self.keep(np.arange(len(whole.tails)))

    @property
    def groups(self) -> list[list[int]]:
        moved = (list(dict.fromkeys(self.place[group].tolist())) for group in self._groups)
        return [group for group in moved if len(group) > 1]

    @property
    def is_terminal(self) -> IntArray:
        flags = np.zeros(self.graph.size, np.int64)
        flags[self.place[self._terminals]] = 1
        return flags

    def solution_of(self, edges: IntArray) -> list[int]:
        """As nodes of `Problem.graph`."""
        joints, names = np.concatenate(self._joints), self.graph.names[edges]
        nodes = [np.array(self.fixed, np.int64), self._labels[self.graph.nodes_of(edges)]]
        while len(names):
            nodes.append(joints[names, 0])
            names = np.unique(joints[names, 1:])
            names = names[names >= 0]
        return [node for node in np.unique(np.concatenate(nodes)).tolist() if node >= 0]

    def reduce(self, effort: Reducing, deadline: Deadline) -> None:
        """Until a round gains little."""
        if self.graph.is_huge and self.graph.size > effort.most_interpreted:
            return
        reach = effort.reach
        for _ in range(effort.rounds):
            before = len(self.graph.tails)
            few = before // REPEAT_ABOVE_ONE_IN
            while self._bypass(0) > few and not deadline.passed():
                pass
            if deadline.passed():
                return
            (dropped,) = long_edges(self.graph.arcs, self._stops, reach)
            self.keep(self.graph.edges_of(dropped == 0))
            while self.is_tree and self._contract() > few and not deadline.passed():
                pass
            if not deadline.passed():
                self._bypass(reach)
            if len(self.graph.tails) >= LITTLE_GAIN * before:
                return

    def keep(self, edges: IntArray) -> None:
        """Drop the other edges; then loops, the longer of parallel edges, and lone nodes."""
        graph = self.graph.with_edges(edges[self.graph.tails[edges] != self.graph.heads[edges]])
        order = np.argsort(graph.lengths, kind="stable")
        keys = np.minimum(graph.tails, graph.heads) * graph.size + np.maximum(
            graph.tails, graph.heads
        )
        graph = graph.with_edges(order[np.unique(keys[order], return_index=True)[1]])
        is_kept = self.is_terminal
        is_kept[graph.tails] = is_kept[graph.heads] = 1
        kept, number = np.flatnonzero(is_kept), np.cumsum(is_kept) - 1
        self.graph = replace(
            graph, tails=number[graph.tails], heads=number[graph.heads], weights=graph.weights[kept]
        )
        self.place = number[self.place].clip(0) if len(number) else self.place
        self._labels = self._labels[kept]

    @property
    def _stops(self) -> IntArray:
        return self.is_terminal * self.is_tree

    def _bypass(self, reach: int) -> int:
        graph = self.graph
        gone, lefts, rights = needless_junctions(graph.arcs, self.is_terminal, self._stops, reach)
        middles, first_name = graph.tail_of[lefts], sum(map(len, self._joints))
        parts = (graph.names[graph.edge_of[side]] for side in (lefts, rights))
        self._joints.append(np.stack([self._labels[middles], *parts], axis=1))
        lengths = graph.weights[middles] + graph.lengths[graph.edge_of[[lefts, rights]]].sum(axis=0)
        self.graph = graph = replace(
            graph,
            tails=np.concatenate([graph.tails, graph.head_of[lefts]]),
            heads=np.concatenate([graph.heads, graph.head_of[rights]]),
            lengths=np.concatenate([graph.lengths, lengths]),
            names=np.concatenate([graph.names, first_name + np.arange(len(lefts))]),
        )
        self.keep(np.flatnonzero(gone[graph.tails] + gone[graph.heads] == 0))
        return int(gone.sum())

    def _contract(self) -> int:
        graph = self.graph
        (chosen,) = short_links(graph.arcs, self.is_terminal, 2 * graph.total)
        edges = graph.edges_of(chosen > 0)
        if len(edges):
            self.fixed = self.solution_of(edges)
            self.fixed_cost += graph.cost(edges)
            part = components(graph.size, graph.tails[edges], graph.heads[edges])
            leader = np.unique(part, return_index=True)[1][part]
            weights = graph.weights.copy()
            weights[graph.nodes_of(edges)] = 0
            # A contracted edge in the middle of the graph becomes a terminal of its own.
            new = range(len(self.place), len(self.place) + len(edges))
            self.place = leader[np.concatenate([self.place, graph.tails[edges]])]
            self._terminals += new
            self._groups[0] += new
            self.graph = replace(
                graph, tails=leader[graph.tails], heads=leader[graph.heads], weights=weights
            )
            self.keep(np.arange(len(graph.tails)))
        return len(edges)
