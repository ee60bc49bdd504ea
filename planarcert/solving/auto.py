"""The default method: a primal-dual run for the guarantee, then a better solution and bound."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count

import approx
from approx.local_search.improvement import improve
from approx.oracles.faces import FACES
from exact.proof import prove
from planarcert.solving.best import Best
from planarcert.solving.optional_steps import optional
from planarcert.solving.plans import LP_EDGES, PLANS, patches
from planarmodel.certificate import Certificate
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

GUARANTEE = Fraction(12, 5)


def first_answer(problem: Problem, method: str) -> Best:
    """The quick run that every answer starts from. No time limit cuts it short."""
    planar = approx.is_planar(problem) and PLANS[problem.name].is_uncrossable
    oracle = replace(FACES, needs_plane=False) if planar or problem.connects else "cycle"
    guarantee = GUARANTEE if planar else None
    certificate = approx.solve(problem, oracle)
    return Best(problem, replace(certificate, method=method, guarantee=guarantee))


def raise_bound(best: Best, deadline: Deadline) -> None:
    for step in PLANS[best.problem.name].bounds:
        if not best.is_closed and not deadline.passed():
            with optional("raising the bound"):
                step(best, deadline)


def search(best: Best, effort: int, deadline: Deadline) -> None:
    if not best.is_closed and not deadline.passed():
        with optional("the local search"):
            start, aside = PLANS[best.problem.name].reduction(best.problem, best.solution)
            best.offer_solution(improve(best.problem, start, best.hints, aside, effort, deadline))


def default_effort(best: Best, deadline: Deadline) -> bool:
    """False if the deadline cut any of it short."""
    raise_bound(best, first_half := deadline.share(0.5))
    in_time = not first_half.passed()
    search(best, 1, deadline)
    return in_time and not deadline.passed()


def spend_time(best: Best, deadline: Deadline) -> None:
    """Search and prove in turn, with doubling effort, until the time or the gap is gone."""
    for turn in count(1):
        if best.is_closed or deadline.passed():
            return
        search(best, 2**turn, deadline.share(0.3))
        if best.is_closed:
            return
        if best.problem.graph.edge_count <= LP_EDGES:
            best.offer_bound(
                prove(best.problem, start=best.solution, time_limit=deadline.share(0.8))
            )
        elif patches in PLANS[best.problem.name].bounds:
            patches(best, deadline.share(0.5), 2**turn)


def secure_guarantee(best: Best) -> None:
    """`faces` promises only 3, so fall back on `three-pocket` if that is ever needed."""
    mine = best.certificate
    if mine.guarantee and (mine.cost or 0) > mine.guarantee * (mine.lower_bound or 0):
        safe = approx.solve(best.problem, "three-pocket")
        best.certificate = replace(safe, method=mine.method)
        best.take_from(mine)


def plainer(best: Best) -> Iterator[Certificate]:
    """Should the checker refuse: without the better bound, the better solution, or both."""
    first, last = best.first, best.certificate
    for certificate in (
        replace(first, solution=last.solution, cost=last.cost),
        replace(last, solution=first.solution, cost=first.cost),
        first,
    ):
        secure_guarantee(other := Best(best.problem, certificate))
        yield other.certificate
