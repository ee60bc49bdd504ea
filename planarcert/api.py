"""Solve, check, read and write."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import certify
from certify import Verdict
from certify.checker import check_solution
from certify.verdict import Rejected
from planarcert.result import Interrupted, Result
from planarcert.solving.bare_solutions import solution_of
from planarcert.solving.optional_steps import is_strict, warn_of
from planarcert.solving.plugins import Method
from planarcert.solving.progress import Progress, Reporter
from planarmodel.certificate import Certificate
from planarmodel.errors import InfeasibleError, InputError, SolverError, brief
from planarmodel.io.files import FilePath, require_writable
from planarmodel.io.loading import ReadOptions, load
from planarmodel.io.writing import format_for, write_instance
from planarmodel.maps import warn_about
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline
from planarmodel.runtime.gc_threshold import rare_garbage_collection


@rare_garbage_collection()
def solve(
    problem: Problem,
    method: Method = "auto",
    *,
    time_limit: float | None = None,
    solver: str | None = None,
    formulation: str = "strong",
    prove: bool = False,
    model_file: FilePath | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Solve the problem and have the checker verify the answer.

    On a planar graph, `auto` costs at most 12/5 of its checked lower bound, and usually within a
    percent or two. It spends a fixed amount of work, or all of `time_limit` seconds if that is
    given. The other keywords are for `exact`: see docs/exact.md.

    Raises `InfeasibleError`, or `NotPlanarError` if the method needs a planar graph.

    >>> import networkx as nx, planarcert
    >>> planarcert.solve(planarcert.FeedbackVertexSet(nx.wheel_graph(6))).cost
    Fraction(2, 1)
    """
    from approx import is_planar
    from planarcert.solving import methods

    _require_problem(problem)
    chosen = methods.resolve(method)
    if time_limit is not None and not (
        isinstance(time_limit, int | float) and 0 <= time_limit < math.inf
    ):
        raise InputError(f"the time limit must be a number of seconds, not {brief(time_limit)}")
    if chosen != "exact" and (solver or prove or model_file or formulation != "strong"):
        raise InputError("a solver, formulation, proof or model file needs the method exact")
    if model_file is not None:
        format_for(model_file, None, ("lp", "mps"))
        require_writable(model_file)
    request = methods.Request(
        Deadline(time_limit), solver, formulation, prove, model_file, Reporter(progress)
    )
    request.report("the primal-dual run")
    try:
        answer = methods.run(chosen, problem, request)
    except InfeasibleError as error:
        if error.certificate is None or not certify.check(problem, error.certificate):
            raise SolverError(f"the checker rejected the claim that there is {error}") from error
        raise
    request.report("checking", answer.certificate.cost, answer.certificate.lower_bound)
    certificate, verdict = _checked(problem, answer.certificate, answer.fallbacks)
    is_optimal = answer.optimal and certificate is answer.certificate
    status = "optimal" if verdict and is_optimal else "approximate"
    if prove and verdict and verdict.cost == verdict.lower_bound:
        status = "proved-optimal"
    name, planar = methods.name_of(chosen), is_planar(problem)
    result = Result(problem, name, status, planar, certificate, verdict, answer.solver)
    if request.deadline.interrupted:
        raise Interrupted(result)
    return result


def _checked(
    problem: Problem, certificate: Certificate, fallbacks: Iterable[Certificate]
) -> tuple[Certificate, Verdict]:
    """The first that the checker accepts; or else the first of all, with its rejection."""
    if is_strict() or not fallbacks:
        return certificate, certify.check(problem, certificate)
    try:
        if verdict := certify.check(problem, certificate):
            return certificate, verdict
        reason = verdict.reason
    except InputError as error:
        reason = str(error)
    for plainer in fallbacks:
        with suppress(InputError):
            if verdict := certify.check(problem, plainer):
                warn_of(f"the checker refused an improvement ({reason})")
                return plainer, verdict
    return certificate, certify.check(problem, certificate)


@rare_garbage_collection()
def check(problem: Problem, answer: Any) -> Verdict:
    """Check a `Certificate` or its JSON data; or a bare solution from any other tool.

    A bare solution is a list of labels or `{"nodes": ..., "edges": ...}`. If it is feasible, the
    verdict has its cost and a lower bound that we find and then check.
    """
    _require_problem(problem)
    if isinstance(answer, Mapping) and "format" in answer:
        answer = Certificate.from_json(answer)
    if isinstance(answer, Certificate):
        return _with_diagnosis(problem, answer.solution, certify.check(problem, answer))
    from planarcert.solving.methods import Request, with_our_bound

    solution = solution_of(problem, answer)
    try:
        check_solution(problem, solution)
    except Rejected as rejection:
        return _with_diagnosis(problem, solution, Verdict(False, *rejection.args))
    certificate = with_our_bound(problem, solution, "plugin:given", Request(Deadline()))
    verdict = certify.check(problem, certificate)
    # The iterations are those of our own run, and say nothing about this solution.
    return replace(verdict, step_ratios=[])


def _with_diagnosis(problem: Problem, solution: list[int] | None, verdict: Verdict) -> Verdict:
    if verdict.failed_check != "feasible" or not (verdict.reason or "").startswith("the solution"):
        return verdict
    from planarcert.solving.diagnosis import what_is_left

    with suppress(InputError):
        if left := what_is_left(problem, solution or ()):
            return replace(verdict, reason=f"{verdict.reason}: {left}")
    return verdict


@rare_garbage_collection()
def read(path: FilePath, **options: Any) -> Problem:
    """Read an instance in any format. The keywords are the reading flags of docs/formats.md."""
    loaded = load(path, ReadOptions(**options))
    warn_about(loaded.network)
    return loaded.problem()


def write(problem: Problem, path: FilePath) -> None:
    """Save an instance as .json, .stp or .graphml, atomically."""
    _require_problem(problem)
    write_instance(path, problem)


def _require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem such as FeedbackVertexSet(G), not a {type(problem).__name__}"
        )
