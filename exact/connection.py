"""The optimum of a connection problem: shrink it, then finish by a dynamic or an integer program.

The best solution is kept aside. The shrinking graph only has to hold every better one.
"""

from collections.abc import Callable

import numpy as np

from exact.ascent.dual import LayeredDual
from exact.ascent.search import ascents, fits_layers
from exact.dynamic import few_terminals
from exact.problems import FORMULATIONS
from exact.programs.directed_cuts import DirectedCutProgram
from exact.reductions.connection.shrinking import Shrinking
from exact.solvers.task import Task
from planarmodel.arrays.arcs import EdgeGraph, Groups
from planarmodel.arrays.construction import connect
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline
from planarmodel.runtime.kernels import LARGE_GRAPH, Ints

Heuristic = Callable[[EdgeGraph, list[list[int]], int, Deadline], Ints]
"""From a graph, its groups and a seed, to the edges of a good forest."""

_ROUNDS_IN_VAIN, _MOST_ROUNDS = 2, 30
_MOST_COLUMNS = 400_000
_QUICK_TABLE, _LONG_TABLE = 150_000, 40_000_000
"""The effort up to which the dynamic program goes first, and up to which it beats the solver."""


def by_shortest_paths(graph: EdgeGraph, groups: list[list[int]], seed: int, _: Deadline) -> Ints:
    turned = [group[seed % len(group) :] + group[: seed % len(group)] for group in groups]
    used, _work = connect(graph.fitted(graph.total).arcs, Groups.of(turned))
    return np.unique(graph.edge_of[used > 0])


class Connection:
    def __init__(
        self,
        problem: Problem,
        known: list[int],
        heuristic: Heuristic,
        deadline: Deadline,
        shrunk: Shrinking | None = None,
    ) -> None:
        self.problem, self.best, self.heuristic, self.deadline = problem, known, heuristic, deadline
        self.shrunk = shrunk or Shrinking(problem)
        self._is_large = len(problem.labels) >= LARGE_GRAPH

    def solve(self, finish: Callable[[Task], bool]) -> bool | None:
        """Whether `best` is optimal in the end. None if only the paper's program can go on."""
        shrunk, deadline = self.shrunk, self.deadline
        shrunk.reduce(_MOST_ROUNDS, 60, deadline.share(0.2))
        dual, in_vain, reducing = None, 0, deadline.share(0.5)
        has_layers = bool(self.problem.pairs_to_join) and fits_layers(shrunk.graph, shrunk.groups)
        for turn in range(_MOST_ROUNDS if has_layers else 0):
            if not shrunk.groups or self.has_quick_table() or not self._is_joinable():
                break
            before = len(shrunk.graph.tails)
            dual, usable = self._bound(turn, reducing)
            if self._room() <= 0 or not usable.any():
                return True
            in_vain = in_vain + 1 if usable.sum() > 1.9 * before else 0
            if in_vain >= _ROUNDS_IN_VAIN or reducing.passed() or turn == _MOST_ROUNDS - 1:
                break
            shrunk.keep(np.flatnonzero(usable))
            shrunk.reduce(_MOST_ROUNDS, 60, reducing)
            dual = None
        if has_layers and not self._is_joinable():
            return True
        if (has_layers and not shrunk.groups) or self._table_effort() <= (
            _LONG_TABLE if self._is_large else 4 * _QUICK_TABLE
        ):
            return self.by_table()
        if dual is None or deadline.passed():
            return False if deadline.passed() else None
        return self._by_program(dual, finish)

    def _offer(self, edges: Ints) -> None:
        self.best = min(self.best, self.shrunk.solution_of(edges), key=self.problem.graph.units)

    def _room(self) -> int:
        """What a solution of the shrunk graph must cost less than, in its units."""
        graph = self.problem.graph
        beyond = graph.units(self.best) - graph.units(self.problem.terminals)
        return int(beyond / self.shrunk.graph.unit) - self.shrunk.fixed_cost

    def _is_joinable(self) -> bool:
        graph = self.shrunk.graph
        part = graph.components(np.arange(len(graph.tails)))
        return all(len(set(part[group].tolist())) == 1 for group in self.shrunk.groups)

    def has_quick_table(self) -> bool:
        return self._table_effort() <= _QUICK_TABLE * (10 if self._is_large else 1)

    def _table_effort(self) -> int:
        return few_terminals.effort(self.shrunk.graph, int(self.shrunk.is_terminal.sum()))

    def by_table(self) -> bool:
        problem, shrunk = self.problem, self.shrunk
        terminals, function = (
            np.flatnonzero(shrunk.is_terminal).tolist(),
            FORMULATIONS[problem.name].function,
        )
        original = {int(shrunk.place[terminal]): terminal for terminal in problem.terminals}

        def is_active(some: list[int]) -> bool:
            if shrunk.is_tree or function is None:
                return len(some) < len(terminals)
            return bool(function(problem, {original[node] for node in some}))

        edges = few_terminals.cheapest_forest(shrunk.graph, terminals, is_active, self.deadline)
        if edges is not None:
            self._offer(edges)
        return edges is not None or not self.deadline.passed()

    def _bound(self, turn: int, deadline: Deadline) -> tuple[LayeredDual, Ints]:
        """The best of some duals, and 2 on each edge that by all of them a better solution may
        have.
        """
        graph, groups = self.shrunk.graph, self.shrunk.groups
        self._offer(edges := self.heuristic(graph, groups, turn, deadline.share(0.3)))
        fitted, kept, best = graph.fitted(max(1, self._room())), np.full(len(graph.tails), 2), None
        work = (300 * graph.size + 50_000) * (4 if self._is_large else 1) * min(3, len(groups))
        for dual in ascents(fitted, groups, edges, work, turn, deadline.share(0.3)):
            if best is None or dual.value > best.value or len(groups) == 1:
                kept[np.bincount(graph.edge_of, self._usable(dual).any(axis=0), len(kept)) == 0] = 0
            best = max(best or dual, dual, key=lambda either: either.value)
            if not kept.any():
                break
        assert best is not None
        return best, kept

    def _usable(self, dual: LayeredDual) -> Ints:
        """By layer, the arcs that a better solution may have."""
        room = (self._room() - 1) * self.shrunk.graph.unit // dual.graph.unit - dual.value + 1
        return np.array(
            [dual.detours(layer, max(room, 0)) < room for layer in range(len(dual.share))]
        )

    def _by_program(self, dual: LayeredDual, finish: Callable[[Task], bool]) -> bool | None:
        graph, usable = self.shrunk.graph, self._usable(dual)
        if usable.sum() > _MOST_COLUMNS:
            return None
        # A solver needs some solution to start from, so the arcs of one stay in.
        edges = self.heuristic(graph, self.shrunk.groups, _MOST_ROUNDS, self.deadline.share(0.1))
        self._offer(edges)
        usable |= np.isin(graph.edge_of, edges)
        program = DirectedCutProgram(graph, dual, usable)
        task = Task(
            program,
            program.columns_of(edges),
            self.deadline,
            ceiling=int(self._room() * graph.unit),
        )
        optimal = finish(task)
        self._offer(np.array(program.nodes_of(task.best), np.int64))
        return optimal
