"""The default method: a primal-dual run for the guarantee, then a better solution and bound."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import count

import approx
from approx import bafna
from approx.improvement import improve, made_minimal
from approx.oracles.faces import FACES
from exact.bounds import Bound, ascend, pack, prove
from exact.cycle_graph import CycleGraph
from exact.kernel import Kernel
from planarcert.optional import optional
from planarmodel.certificate import Certificate
from planarmodel.deadline import Deadline
from planarmodel.problem import Problem
from planarmodel.problems import CycleFamily

GUARANTEE = Fraction(12, 5)

_ASCENT_WORK = 60
"""Node visits for each node of the graph, in one dual ascent."""
_ASCENT_NODES = 40_000
"""Ascents are run from as many roots as there are graphs in this many nodes, from 1 to 5."""
_LP_WORK = 1_500_000
_LP_EDGES = {False: 40_000, True: 4_000}
"""The largest graph that gets a relaxation, by whether the problem is one of connection."""
_PATCH_EDGES = 12_000
"""Above this, the relaxation of a removal problem may run out of work, and patches do better."""


class Best:
    """The best solution and the best bound so far, in one certificate."""

    def __init__(self, problem: Problem, certificate: Certificate) -> None:
        self.problem, self.certificate = problem, certificate
        self.first = certificate
        self.hints: dict[int, float] = {}

    @property
    def solution(self) -> list[int]:
        return self.certificate.solution or []

    @property
    def is_closed(self) -> bool:
        return self.certificate.cost == self.certificate.lower_bound

    def offer_solution(self, solution: list[int] | None) -> None:
        if solution is not None and solution != self.solution:
            solution = made_minimal(self.problem, solution)
            if (cost := self.problem.graph.cost(solution)) < (self.certificate.cost or 0):
                self.certificate = replace(self.certificate, solution=solution, cost=cost)

    def offer_bound(self, bound: Bound | None) -> None:
        if bound is not None:
            self.offer_solution(bound.solution)
            if bound.value > (self.certificate.lower_bound or 0):
                self.certificate = replace(
                    self.certificate, lower_bound=bound.value, proof=bound.proof
                )
                self.hints = bound.hints

    def improve(self, effort: int, deadline: Deadline) -> None:
        if self.is_closed or deadline.passed():
            return
        with optional("the local search"):
            start, aside = _reduced(self.problem, self.solution)
            self.offer_solution(improve(self.problem, start, self.hints, aside, effort, deadline))

    def take_from(self, certificate: Certificate) -> None:
        """The other's solution and proof, where they are better."""
        self.offer_solution(certificate.solution)
        if certificate.proof is not None and certificate.lower_bound is not None:
            self.offer_bound(Bound(certificate.lower_bound, certificate.proof, {}))

    def plainer(self) -> Iterator[Certificate]:
        """Should the checker refuse: without the better bound, the better solution, or both."""
        first, last = self.first, self.certificate
        for certificate in (
            replace(first, solution=last.solution, cost=last.cost),
            replace(last, solution=first.solution, cost=first.cost),
            first,
        ):
            secure_guarantee(best := Best(self.problem, certificate))
            yield best.certificate


def _reduced(problem: Problem, solution: list[int]) -> tuple[list[int], set[int]]:
    """A solution that is no heavier, and nodes that it and some optimum do without."""
    if problem.connects or isinstance(problem, CycleFamily):
        moved, aside = set(solution), problem.graph.dead_ends(keep=set(problem.terminals))
    else:
        kernel = Kernel(CycleGraph.of(problem))
        moved, aside = kernel.image(solution).union(kernel.forced), kernel.needless()
    return sorted(moved - aside), aside


def first_answer(problem: Problem, method: str) -> Best:
    """The quick run that every answer starts from. No time limit cuts it short."""
    planar = approx.is_planar(problem) and not isinstance(problem, CycleFamily)
    oracle = replace(FACES, needs_plane=False) if planar or problem.connects else "cycle"
    guarantee = GUARANTEE if planar else None
    certificate = approx.solve(problem, oracle)
    return Best(problem, replace(certificate, method=method, guarantee=guarantee))


def _by_local_ratio(best: Best, _: Deadline) -> Bound:
    other = bafna.solve(best.problem)
    assert other.lower_bound is not None and other.proof is not None
    return Bound(other.lower_bound, other.proof, {}, other.solution)


def _by_ascent(turn: int, best: Best, deadline: Deadline) -> Bound | None:
    return ascend(best.problem, turn, deadline, _ASCENT_WORK * (best.problem.graph.size + 1000))


def _by_relaxation(best: Best, deadline: Deadline) -> Bound:
    return prove(
        best.problem, start=best.solution, time_limit=deadline, most_work=_LP_WORK, most_nodes=1
    )


def _by_patches(effort: int, best: Best, deadline: Deadline) -> Bound | None:
    problem = best.problem
    if problem.connects or isinstance(problem, CycleFamily):
        return None
    if problem.graph.edge_count <= _PATCH_EDGES:
        return None
    return pack(
        problem, best.solution, best.certificate.lower_bound or Fraction(0), effort, deadline
    )


def raise_bound(best: Best, deadline: Deadline) -> None:
    problem = best.problem
    ways: list[Callable[[Best, Deadline], Bound | None]] = [_by_local_ratio] * (
        problem.name == "fvs"
    )
    if problem.name in ("steiner-tree", "steiner-forest"):
        roots = max(1, min(5, _ASCENT_NODES // (problem.graph.size + 1)))
        ways += [partial(_by_ascent, turn) for turn in range(roots)]
    if problem.name != "steiner-tree" and problem.graph.edge_count <= _LP_EDGES[problem.connects]:
        ways.append(_by_relaxation)
    ways.append(partial(_by_patches, 1))
    for way in ways:
        if not best.is_closed and not deadline.passed():
            with optional("raising the bound"):
                best.offer_bound(way(best, deadline))


def default_effort(best: Best, deadline: Deadline) -> bool:
    """False if the deadline cut any of it short."""
    raise_bound(best, first_half := deadline.share(0.5))
    in_time = not first_half.passed()
    best.improve(1, deadline)
    return in_time and not deadline.passed()


def spend_time(best: Best, deadline: Deadline) -> None:
    """Search and prove in turn, with doubling effort, until the time or the gap is gone."""
    for turn in count(1):
        if best.is_closed or deadline.passed():
            return
        best.improve(2**turn, deadline.share(0.3))
        if best.is_closed:
            return
        if best.problem.graph.edge_count <= _LP_EDGES[False]:
            best.offer_bound(
                prove(best.problem, start=best.solution, time_limit=deadline.share(0.8))
            )
        else:
            best.offer_bound(_by_patches(2**turn, best, deadline.share(0.5)))


def secure_guarantee(best: Best) -> None:
    """`faces` promises only 3, so fall back on `three-pocket` if that is ever needed."""
    mine = best.certificate
    if mine.guarantee and (mine.cost or 0) > mine.guarantee * (mine.lower_bound or 0):
        safe = approx.solve(best.problem, "three-pocket")
        best.certificate = replace(safe, method=mine.method)
        best.take_from(mine)
