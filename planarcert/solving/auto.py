"""The default method: from the first answer to a better solution and bound."""

from collections.abc import Iterator
from concurrent.futures import wait
from dataclasses import replace
from itertools import count

import approx
from planarcert.solving.best import Best
from planarcert.solving.effort import Shares
from planarcert.solving.plans import plan_for, take
from planarcert.solving.steps.programs import limited_branching
from planarmodel.certificate import Certificate
from planarmodel.problem import Problem
from planarsearch.runtime.deadline import Deadline, Undivided

_LOOK_SECONDS = 0.05


def default_effort(best: Best, deadline: Deadline) -> None:
    plan = plan_for(best)
    take((*(() if best.first.run else plan.quick), *plan.steps), best, 1, deadline, Shares.STEP)


def whole_effort(best: Best, deadline: Deadline) -> None:
    """With no step cut short. If time is too short for that, each gets a share of the rest."""
    own = Undivided(deadline.remaining() * Shares.AUTO_BEFORE_EXACT, deadline)
    default_effort(best, own)
    if own.passed():
        default_effort(best, deadline)


def some_branching(best: Best, deadline: Deadline) -> None:
    """A solver would go on to the optimum, where a few branches may meet the goal."""
    take([limited_branching], best, 1, deadline, 1)


def spend_time(best: Best, deadline: Deadline) -> None:
    """Search and prove in turn, until the time or the gap is gone."""
    for turn in count(1):
        if best.is_done or deadline.passed():
            return
        steps, own = plan_for(best).further, deadline.share(Shares.FURTHER_ROUND)
        take(steps, best, 2**turn, own, Shares.FURTHER_STEP)


def await_run(best: Best, deadline: Deadline) -> None:
    """Take in a run that has gone on beside the search. Ctrl-C does not wait for it."""
    if (awaited := best.awaited) is not None:
        best.report("the primal-dual run")
        while not (deadline.interrupted or wait([awaited], _LOOK_SECONDS).done):
            pass
        if awaited.done():
            searched = best.certificate
            best.start_with(awaited.result())
            best.take_from(searched)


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
