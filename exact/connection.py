"""The optimum of a connection problem: reduce it, then finish by a dynamic or an integer program.

The best solution is kept aside. The reduced graph only has to hold every better one.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from exact.dynamic import few_terminals
from exact.effort import Eliminating, Programs, Tables
from exact.problems import FORMULATIONS
from exact.programs.directed_cuts import DirectedCutProgram
from exact.solvers.task import Task
from planarmodel.problem import Problem
from planarsearch.ascent.dual import LayeredDual
from planarsearch.ascent.search import ascents, fits_layers
from planarsearch.effort import FULL_REDUCING
from planarsearch.forests.search import Need, light_forest
from planarsearch.reductions.connection import ReducedGraph
from planarsearch.runtime.arrays import IntArray
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import LARGE_GRAPH


class Connection:
    def __init__(
        self, problem: Problem, known: list[int], deadline: Deadline, reduced: ReducedGraph
    ) -> None:
        self.problem, self.best, self.deadline = problem, known, deadline
        self.reduced = reduced
        self._is_large = problem.graph.own_size >= LARGE_GRAPH

    def solve(self, finish: Callable[[Task], bool]) -> bool | None:
        """Whether `best` is optimal in the end. None if only the paper's program can go on."""
        reduced, deadline = self.reduced, self.deadline
        reduced.reduce(FULL_REDUCING, deadline.share(Eliminating.FIRST_SHARE))
        dual, in_vain, rounds = None, 0, deadline.share(Eliminating.ROUNDS_SHARE)
        has_layers = bool(self.problem.pairs_to_join) and fits_layers(reduced.graph, reduced.groups)
        for turn in range(Eliminating.MOST_ROUNDS if has_layers else 0):
            if not reduced.groups or self.has_quick_table() or not self._is_joinable():
                break
            dual, kept = self._bound(turn, rounds)
            if self._to_beat() <= 0 or not kept.any():
                return True
            in_vain = in_vain + 1 if kept.mean() > 1 - Eliminating.LEAST_GAIN else 0
            is_last = in_vain >= Eliminating.ROUNDS_IN_VAIN or turn == Eliminating.MOST_ROUNDS - 1
            if is_last or rounds.passed():
                break
            reduced.keep(np.flatnonzero(kept))
            reduced.reduce(FULL_REDUCING, rounds)
            dual = None
        if has_layers and not self._is_joinable():
            return True
        long_table = Tables.LONG_COMPILED if self._is_large else Tables.LONG
        if (has_layers and not reduced.groups) or self._table_effort() <= long_table:
            return self.by_table()
        if dual is None or deadline.passed():
            return False if deadline.passed() else None
        return self._by_program(dual, finish)

    def _forest(self, seed: int, deadline: Deadline) -> IntArray:
        graph, need = self.reduced.graph, Need(self.reduced.groups)
        return light_forest(graph, need, Eliminating.FOREST_WORK * graph.size, seed, deadline)

    def _offer(self, edges: IntArray) -> None:
        self.best = min(self.best, self.reduced.solution_of(edges), key=self.problem.graph.units)

    def _to_beat(self) -> int:
        """What a solution of the reduced graph must cost less than, in its units."""
        graph = self.problem.graph
        beyond = graph.units(self.best) - graph.units(self.problem.terminals)
        return int(beyond / self.reduced.graph.unit) - self.reduced.fixed_cost

    def _is_joinable(self) -> bool:
        graph = self.reduced.graph
        part = graph.components(np.arange(len(graph.tails)))
        return all(len(set(part[group].tolist())) == 1 for group in self.reduced.groups)

    def has_quick_table(self) -> bool:
        return self._table_effort() <= (Tables.QUICK_COMPILED if self._is_large else Tables.QUICK)

    def _table_effort(self) -> int:
        return few_terminals.effort(self.reduced.graph, int(self.reduced.is_terminal.sum()))

    def by_table(self) -> bool:
        problem, reduced = self.problem, self.reduced
        terminals = np.flatnonzero(reduced.is_terminal).tolist()
        function = FORMULATIONS[problem.name].function
        original = {int(reduced.place[terminal]): terminal for terminal in problem.terminals}

        def is_active(some: list[int]) -> bool:
            if reduced.is_tree or function is None:
                return len(some) < len(terminals)
            return bool(function(problem, {original[node] for node in some}))

        edges = few_terminals.cheapest_forest(reduced.graph, terminals, is_active, self.deadline)
        if edges is not None:
            self._offer(edges)
        return edges is not None or not self.deadline.passed()

    def _bound(self, turn: int, deadline: Deadline) -> tuple[LayeredDual, NDArray[np.bool_]]:
        """The best of some duals, and flags on the edges that none of them rules out."""
        graph, groups = self.reduced.graph, self.reduced.groups
        self._offer(edges := self._forest(turn, deadline.share(Eliminating.STEP_SHARE)))
        whole, kept = graph.in_64_bits(max(1, self._to_beat())), np.ones(len(graph.tails), np.bool_)
        work = Eliminating.ASCENT_WORK * graph.size + Eliminating.LEAST_ASCENT_WORK
        work *= min(Eliminating.MOST_LAYERS_PAID, len(groups))
        work, best = work * (Eliminating.IF_COMPILED if self._is_large else 1), None
        for dual in ascents(
            whole, groups, edges, work, turn, deadline.share(Eliminating.STEP_SHARE)
        ):
            if best is None or dual.value > best.value or len(groups) == 1:
                kept &= np.bincount(graph.edge_of, self._usable(dual).any(axis=0), len(kept)) > 0
            best = max(best or dual, dual, key=lambda either: either.value)
            if not kept.any():
                break
        assert best is not None
        return best, kept

    def _usable(self, dual: LayeredDual) -> NDArray[np.bool_]:
        """For each layer, flags the arcs that could be in a solution cheaper than the best one."""
        dearest = (self._to_beat() - 1) * self.reduced.graph.unit // dual.graph.unit
        leeway, layers = dearest - dual.value, range(len(dual.share))
        return np.array([dual.detours(layer, max(leeway + 1, 0)) <= leeway for layer in layers])

    def _by_program(self, dual: LayeredDual, finish: Callable[[Task], bool]) -> bool | None:
        graph, usable = self.reduced.graph, self._usable(dual)
        if usable.sum() > Programs.MOST_COLUMNS:
            return None
        # A solver needs some solution to start from, so the arcs of one stay in.
        edges = self._forest(Eliminating.MOST_ROUNDS, self.deadline.share(Programs.START_SHARE))
        self._offer(edges)
        usable |= np.isin(graph.edge_of, edges)
        program = DirectedCutProgram(graph, dual, usable)
        ceiling = int(self._to_beat() * graph.unit)
        task = Task(program, program.columns_of(edges), self.deadline, ceiling=ceiling)
        optimal = finish(task)
        self._offer(np.array(program.nodes_of(task.best), np.int64))
        return optimal
