"""Solve, check, read, write and generate."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from numbers import Integral
from typing import Any

import certify
from certify import Verdict
from certify.checker import check_solution
from certify.verdict import Rejected
from planarcert.files.doubts import doubts_of, require_no_doubt
from planarcert.files.loading import load
from planarcert.files.options import ReadOptions
from planarcert.files.writing import write_instance
from planarcert.result import WHEN_ASKED, Interrupted, Result
from planarcert.solving.bare_solutions import solution_of
from planarcert.solving.goal import goal_of
from planarcert.solving.optional_steps import is_strict, warn_of
from planarcert.solving.plugins import Method, Plugin
from planarcert.solving.progress import Progress, Reporter
from planarmodel.certificate import Certificate
from planarmodel.errors import InputError, brief
from planarmodel.failures import InfeasibleError, SolverError
from planarmodel.gc_threshold import rare_garbage_collection
from planarmodel.limits import MAX_NODES
from planarmodel.maps import warn_about
from planarmodel.problem import Problem
from planarmodel.problems import SteinerTree
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import format_for, require_writable
from planarsearch.bound import is_within
from planarsearch.runtime.deadline import Deadline


@rare_garbage_collection()
def solve(
    problem: Problem,
    method: Method = "auto",
    *,
    time_limit: float | None = None,
    gap: float | Fraction | str | None = None,
    solver: str | None = None,
    formulation: str = "strong",
    prove: bool = False,
    model_file: FilePath | None = None,
    progress: Callable[[Progress], object] | None = None,
    strict: bool = False,
) -> Result:
    """Solve the problem and have the checker verify the answer.

    Args:
        problem: The instance, such as `FeedbackVertexSet(G)`.
        method: `auto`, `exact` or another name from docs/algorithms.md; or your own `Oracle` or
            `Algorithm`.
        time_limit: Seconds for `auto` or `exact` to go on improving. Without it, `auto` does a
            fixed amount of work.
        gap: For `auto` or `exact`: stop once the cost is at most this share above the checked
            bound. 0.02 and "2%" mean the same. The result's `gap_reached` says whether it was.
        solver: For `exact`: `scip`, `highs` or `cbc`.
        formulation: For `exact`: `strong`, or `plain` for the paper's program alone.
        prove: For `exact`: whether to put a proof of optimality in the certificate.
        model_file: For `exact`: an .lp or .mps file to receive the plain program.
        progress: Called with a `Progress` as each phase begins.
        strict: Whether to raise `InputError` in place of a result that would have `doubts`.

    Returns: A `Result`. Its `verified` is false if the checker rejected the answer.
    Raises: `InfeasibleError`, or `NotPlanarError` if the method needs a planar graph.

    >>> import networkx as nx, planarcert
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> planarcert.solve(problem).cost
    Fraction(2, 1)
    """
    from planarcert.solving import methods

    _require_problem(problem, strict=strict)
    chosen = methods.resolve(method)
    if time_limit is not None and not (
        isinstance(time_limit, int | float) and 0 <= time_limit < math.inf
    ):
        raise InputError(f"the time limit must be a number of seconds, not {brief(time_limit)}")
    if chosen != "exact" and (solver or prove or model_file or formulation != "strong"):
        raise InputError("a solver, formulation, proof or model file needs the method exact")
    goal = None if gap is None else goal_of(gap)
    if goal is not None and chosen not in ("auto", "exact"):
        raise InputError(
            "a gap needs the method auto or exact; the others have no choice of effort"
        )
    if goal is not None and goal > 1 and prove:
        raise InputError("a proof of optimality leaves no gap; ask for one or the other")
    _require_memory(problem, may_be_large=chosen == "auto" and goal is not None)
    if model_file is not None:
        format_for(model_file, None, ("lp", "mps"))
        require_writable(model_file)
    request = methods.Request(
        Deadline(time_limit), solver, formulation, prove, model_file, Reporter(progress), goal
    )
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
    claim = chosen.factor if isinstance(chosen, Plugin) else None
    result = Result(
        problem,
        methods.name_of(chosen),
        status,
        WHEN_ASKED,
        certificate,
        verdict,
        answer.solver,
        claim,
        None if claim is None else _claim_status(problem, claim, verdict, answer.rival),
        None if goal is None else _is_within(goal, problem, verdict),
    )
    if request.deadline.interrupted:
        raise Interrupted(result)
    return result


def _is_within(goal: Fraction, problem: Problem, verdict: Verdict) -> bool:
    cost, bound, scale = verdict.cost, verdict.lower_bound, problem.graph.scale
    if cost is None or bound is None:
        return False
    return is_within(goal, problem, cost * scale, bound * scale)


def _require_memory(problem: Problem, *, may_be_large: bool) -> None:
    """Only a raster can be this large, and only one kind of search keeps it in arrays."""
    size, is_tree = problem.graph.own_size, isinstance(problem, SteinerTree)
    if size > MAX_NODES and problem.source.grid and not (may_be_large and is_tree):
        remedy = "pass --gap 3% (in Python, gap=0.03) with the method auto, or " * is_tree
        raise InputError(
            f"{size} cells with data are past the limit of {MAX_NODES} for all but a Steiner tree "
            f"with a gap; {remedy}coarsen or crop the raster"
        )


def _claim_status(
    problem: Problem, claim: Fraction, verdict: Verdict, rival: list[int] | None
) -> str:
    """A checked bound can prove the claim, and a checked solution or iteration can refute it."""
    if verdict.cost is None or verdict.lower_bound is None:
        return (
            "refuted" if verdict.failed_check in ("iteration", "feasible", "forbidden") else "open"
        )
    if verdict.cost <= claim * verdict.lower_bound:
        return "proved"
    with suppress(Rejected):
        if rival is not None and verdict.cost > claim * check_solution(problem, rival):
            return "refuted"
    return "open"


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
def check(problem: Problem, answer: Any, *, strict: bool = False) -> Verdict:
    """Check a certificate, or a bare solution from any other tool.

    Args:
        problem: The instance, such as `FeedbackVertexSet(G)`.
        answer: A `Certificate` or its JSON data; or a list of labels, or `{"nodes": ..., "edges":
            ...}`.
        strict: Whether to raise `InputError` if there are doubts about how the input was read.

    Returns: A `Verdict`, which is true if the answer is accepted. For a feasible bare solution it
        has the cost, and a lower bound that we find and then check.

    >>> import networkx as nx, planarcert
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> planarcert.check(problem, [0, 1]).cost, planarcert.check(problem, [0]).failed_check
    (Fraction(2, 1), 'feasible')
    """
    _require_problem(problem, strict=strict)
    if isinstance(answer, Mapping) and "format" in answer:
        answer = Certificate.from_json(answer)
    if isinstance(answer, Certificate):
        return _with_diagnosis(problem, answer.solution, certify.check(problem, answer))
    from planarcert.solving.methods import Request, with_our_bound

    _require_memory(problem, may_be_large=True)
    solution = solution_of(problem, answer)
    try:
        check_solution(problem, solution)
    except Rejected as rejection:
        return _with_diagnosis(problem, solution, Verdict(False, *rejection.args))
    bounded = with_our_bound(problem, solution, "plugin:given", Request(Deadline()))
    verdict = certify.check(problem, bounded.certificate)
    # The iterations are those of our own run, and say nothing about this solution.
    return replace(verdict, step_ratios=[])


def _with_diagnosis(problem: Problem, solution: list[int] | None, verdict: Verdict) -> Verdict:
    if verdict.failed_check != "feasible" or not (verdict.reason or "").startswith("the solution"):
        return verdict
    # The verdict stands without the details, which need libraries that the checker does not.
    with suppress(InputError, ImportError):
        from planarcert.solving.diagnosis import what_is_left

        if left := what_is_left(problem, solution or ()):
            return replace(verdict, reason=f"{verdict.reason}: {left}")
    return verdict


@rare_garbage_collection()
def read(path: FilePath, **options: Any) -> Problem:
    """Read an instance from a file of any format.

    Args:
        path: The file, or `-` for standard input.
        options: The reading flags of docs/formats.md and docs/maps.md, such as `problem`, `weight`
            and `terminals`.

    Returns: The `Problem`.
    Raises: `InputError`, which names the file and the cause.

    >>> import pathlib, planarcert
    >>> _ = pathlib.Path("roads.csv").write_text("from,to,cost\\na,b,2\\nb,c,3")
    >>> planarcert.read("roads.csv", terminals=["a", "c"])
    <steiner-tree: 3 nodes, 2 edges>
    """
    problem = load(path, ReadOptions(**options)).problem()
    warn_about(problem.source)
    return problem


def write(problem: Problem, path: FilePath) -> None:
    """Save an instance, so that `read` gives it back.

    Args:
        problem: The instance, such as `FeedbackVertexSet(G)`.
        path: A name that ends in .json, .stp or .graphml, and perhaps then .gz, .bz2 or .xz.

    Returns: Nothing. The file is written whole or not at all.

    >>> import networkx as nx, planarcert
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> planarcert.write(problem, "wheel.json")
    >>> planarcert.read("wheel.json").digest == problem.digest
    True
    """
    _require_problem(problem)
    write_instance(path, problem)


def generate(
    family: str,
    size: int = 100,
    *,
    problem: str | None = None,
    seed: int = 0,
    max_weight: int = 100,
    terminals: int | None = None,
    edge_costs: bool = False,
) -> Problem:
    """Make a planar instance. The same arguments always give the same one.

    Args:
        family: `grid`, `delaunay`, `random-planar` or `random-digraph`; or `tight-faces`,
            `tight-pocket` or `tight-three-pocket`, which take only a size.
        size: About how many nodes it has.
        problem: A name such as `steiner-tree`. By default `fvs`, or what the family implies.
        seed: For the graph, its weights and its terminals.
        max_weight: Weights are whole numbers from 1 to this.
        terminals: How many terminals, special nodes or prizes. By default, a tenth of the nodes.
        edge_costs: Whether the edges have the weights, in place of the nodes.

    Returns: The `Problem`.

    >>> import planarcert
    >>> planarcert.generate("grid", 16, problem="steiner-tree", terminals=3)
    <steiner-tree: 16 nodes, 24 edges>
    """
    from planarmodel import generators

    numbers = {"size": size, "seed": seed, "max_weight": max_weight, "terminals": terminals or 0}
    for name, value in numbers.items():
        if not isinstance(value, Integral):
            raise InputError(f"{name} must be a whole number, not {brief(value)}")
    return generators.generate(
        family,
        int(size),
        problem=problem,
        seed=int(seed),
        max_weight=int(max_weight),
        terminals=terminals and int(terminals),
        edge_costs=edge_costs,
    )


def _require_problem(problem: object, *, strict: bool = False) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem such as FeedbackVertexSet(G), not a {type(problem).__name__}"
        )
    if strict:
        require_no_doubt(doubts_of(problem))
