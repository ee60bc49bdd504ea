"""The default method: a primal-dual run for the guarantee, then a better solution and bound."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count

import approx
from approx.oracles.faces import FACES
from planarcert.solving.best import Best
from planarcert.solving.effort import Shares
from planarcert.solving.optional_steps import optional
from planarcert.solving.plans import PLANS, Step
from planarcert.solving.progress import Reporter
from planarmodel.certificate import Certificate
from planarmodel.problem import Problem
from planarsearch.runtime.deadline import Deadline

GUARANTEE = Fraction(12, 5)


def first_answer(problem: Problem, method: str, reporter: Reporter | None = None) -> Best:
    """The quick run that every answer starts from. No time limit cuts it short."""
    planar = approx.is_planar(problem) and PLANS[problem.name].is_uncrossable
    oracle = replace(FACES, needs_plane=False) if planar or problem.connects else "cycle"
    guarantee = GUARANTEE if planar else None
    certificate = approx.solve(problem, oracle)
    return Best(problem, replace(certificate, method=method, guarantee=guarantee), reporter)


def default_effort(best: Best, deadline: Deadline) -> bool:
    """False if the deadline cut any of it short."""
    return _take(PLANS[best.problem.name].steps, best, 1, deadline, Shares.STEP)


def spend_time(best: Best, deadline: Deadline) -> None:
    """Search and prove in turn, until the time or the gap is gone."""
    for turn in count(1):
        if best.is_closed or deadline.passed():
            return
        steps, own = PLANS[best.problem.name].further, deadline.share(Shares.FURTHER_ROUND)
        _take(steps, best, 2**turn, own, Shares.FURTHER_STEP)


def _take(steps: Sequence[Step], best: Best, effort: int, deadline: Deadline, share: float) -> bool:
    """Each step but the last may use that `share` of the time that is left."""
    in_time = True
    for step in steps:
        own = deadline if step is steps[-1] else deadline.share(share)
        if not best.is_closed and not own.passed():
            best.report(phase := step.__name__.replace("_", " "))
            with optional(phase):
                step(best, effort, own)
        in_time = in_time and not own.passed()
    return in_time


def secure_guarantee(best: Best) -> None:
    """`faces` promises only 3, so fall back on `three-pocket` if that is ever needed."""
    mine = best.certificate
    if mine.guarantee and (mine.cost or 0) > mine.guarantee * (mine.lower_bound or 0):
        safe = approx.solve(best.problem, "three-pocket")
        best.certificate = replace(safe, method=mine.method)
        best.take_from(mine)


def plainer(problem: Problem, first: Certificate, last: Certificate) -> Iterator[Certificate]:
    """Should the checker refuse: without the better bound, the better solution, or both."""
    for certificate in (
        replace(first, solution=last.solution, cost=last.cost),
        replace(last, solution=first.solution, cost=first.cost),
        first,
    ):
        secure_guarantee(other := Best(problem, certificate))
        yield other.certificate
