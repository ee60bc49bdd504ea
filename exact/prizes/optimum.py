"""Bounds rule edges out, round after round, and the strong program finishes what is left."""

from collections.abc import Callable

import numpy as np

from exact.effort import Eliminating, Programs
from exact.prizes.arc_cuts import PrizeArcProgram
from exact.programs.program import Program
from exact.solvers.task import Task
from planarmodel.problem import Problem
from planarsearch.prizes.pricing import PrizeGraph, Tree
from planarsearch.prizes.search import PrizeSearch
from planarsearch.runtime.deadline import Deadline


def best_plan(
    problem: Problem, known: list[int], deadline: Deadline, finish: Callable[[Task], bool]
) -> tuple[list[int], bool]:
    """With whether it is optimal. The graph keeps the best plan, and every better one."""
    search, rounds = _search_from(problem, known), deadline.share(Eliminating.ROUNDS_SHARE)
    in_vain = 0
    for turn in range(1, Eliminating.MOST_ROUNDS + 1):
        whole, graph = search.whole, search.whole.graph
        kept = np.ones(len(graph.tails), np.bool_)
        for _ in range(Eliminating.PRIZE_PASSES):
            if whole.cost(search.plan) == whole.fixed:
                return whole.solution_of(search.plan), True
            dual, dearest = search.step(deadline), whole.cost(search.plan) - problem.grain
            if dual.least_cost > dearest or deadline.passed():
                return whole.solution_of(search.plan), dual.least_cost > dearest
            kept &= np.bincount(graph.edge_of, dual.usable(dearest)[0], len(kept)) > 0
            if rounds.passed():
                break
        kept[search.plan.edges] = True
        in_vain = in_vain + 1 if kept.sum() >= (1 - Eliminating.LEAST_GAIN) * len(kept) else 0
        is_last = in_vain >= Eliminating.ROUNDS_IN_VAIN or turn == Eliminating.MOST_ROUNDS
        if is_last or rounds.passed():
            break
        edges, (root, planned) = np.flatnonzero(kept), search.plan
        search = PrizeSearch(whole.with_edges(edges), Tree(root, edges.searchsorted(planned)), turn)
    program = PrizeArcProgram(search, is_proof=False)
    task = Task(program, program.columns_of(search.whole.solution_of(search.plan)), deadline)
    optimal = finish(task)
    return program.nodes_of(task.best), optimal


def provable_program(problem: Problem, solution: list[int], deadline: Deadline) -> Program:
    """A few rounds find the moats from which the relaxation starts."""
    search, share = _search_from(problem, solution), deadline.share(Programs.START_SHARE)
    search.step(share)
    while search.turn < Eliminating.PRIZE_PASSES and not share.passed():
        search.step(share)
    return PrizeArcProgram(search, is_proof=True)


def _search_from(problem: Problem, solution: list[int]) -> PrizeSearch:
    whole = PrizeGraph.of(problem)
    return PrizeSearch(whole, whole.tree_of(solution))
