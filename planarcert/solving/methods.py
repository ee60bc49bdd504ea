"""The table of methods. Each takes a problem to a certificate, which is not yet checked."""

import signal
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import approx
from approx.baselines import bafna
from approx.feasibility import require_feasible
from approx.oracles import ORACLES
from approx.oracles.plugged import plugged_oracle
from approx.primal_dual import Oracle as EngineOracle
from certify.checker import check_solution
from certify.verdict import Rejected
from planarcert.solving.bare_solutions import solution_of
from planarcert.solving.effort import Shares
from planarcert.solving.optional_steps import optional
from planarcert.solving.plugins import Algorithm, Method, Oracle, Plugin
from planarcert.solving.progress import Reporter
from planarcert.tracebacks import described
from planarmodel.certificate import Certificate, Regions
from planarmodel.choices import unknown
from planarmodel.errors import InputError
from planarmodel.failures import SolverError
from planarmodel.problem import Problem
from planarmodel.storage.reading import FilePath
from planarsearch.runtime.deadline import Deadline

# The methods import scipy and the solvers only when they run, which keeps start-up quick.


@dataclass(frozen=True)
class Request:
    deadline: Deadline
    solver: str | None = None
    formulation: str = "strong"
    prove: bool = False
    model_file: FilePath | None = None
    report: Reporter = field(default_factory=Reporter)
    goal: Fraction | None = None
    """The cost ÷ bound that is good enough."""


@dataclass(frozen=True)
class Answer:
    certificate: Certificate
    optimal: bool = False
    """On a solver's word."""
    solver: str | None = None
    fallbacks: Iterable[Certificate] = ()
    """Plainer answers, to be tried in turn if the checker refuses this one."""
    rival: list[int] | None = None
    """Our own solution, beside that of another's algorithm."""


@contextmanager
def _stopping_on_ctrl_c(request: Request) -> Iterator[None]:
    """The first Ctrl-C ends the search as the deadline would. A second one aborts."""
    from planarsearch.runtime.kernels import compiling_until_interrupted

    def stop(*_: object) -> None:
        request.deadline.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    in_charge = threading.current_thread() is threading.main_thread()
    if not in_charge or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, stop)
    try:
        # A model file that was asked for is written at the end of the search.
        with nullcontext() if request.model_file else compiling_until_interrupted(request.deadline):
            yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _oracle(name: str, problem: Problem, request: Request) -> Answer:
    request.report("the primal-dual run")
    return Answer(approx.solve(problem, name))


def _auto(problem: Problem, request: Request) -> Answer:
    from planarcert.solving import auto
    from planarcert.solving.first_answer import first_answer

    deadline = request.deadline
    best = first_answer(problem, "auto", request.report, request.goal, deadline=deadline)
    with _stopping_on_ctrl_c(request):
        auto.default_effort(best, deadline)
        if deadline.is_set():
            with optional("spending the time limit"):
                auto.spend_time(best, deadline)
        auto.await_run(best, deadline)
    auto.secure_guarantee(best)
    return Answer(best.certificate, fallbacks=auto.plainer(problem, best.first, best.certificate))


def _exact(problem: Problem, request: Request) -> Answer:
    from exact.optimum import chosen_solver, optimise
    from exact.proof import prove_within
    from planarcert.solving import auto
    from planarcert.solving.best import Best
    from planarcert.solving.first_answer import first_answer
    from planarcert.solving.steps.programs import is_fit_to_relax

    solver, deadline = chosen_solver(request.solver, request.formulation), request.deadline
    best = first_answer(problem, "exact", request.report, request.goal, deadline=deadline)
    optimal = False
    with _stopping_on_ctrl_c(request):
        is_strong = request.formulation == "strong"
        if is_strong:
            auto.whole_effort(best, deadline)
        optimal, must_prove = best.is_optimal, request.prove or request.goal is not None
        if is_strong and request.goal is not None:
            auto.some_branching(best, deadline.share(Shares.BRANCHING_TO_A_GAP))
        if not (optimal or best.is_done) or request.model_file is not None:
            best.report("the exact search")
            # A model file that was asked for is no mere improvement.
            with nullcontext() if request.model_file else optional("the integer program"):
                share = deadline.share(Shares.SOLVER_BEFORE_PROOF if must_prove else 1)
                choices = solver, request.formulation, request.model_file
                outcome = optimise(best.reductions, best.solution, share, *choices)
                best.offer_solution(outcome.solution)
                if outcome.optimal and outcome.cost != best.certificate.cost:
                    raise SolverError(
                        f"{solver} called a worse answer optimal; try another --solver"
                    )
                optimal = outcome.optimal
        if request.goal is not None and deadline.is_set() and not is_fit_to_relax(problem):
            with optional("spending the time limit"):
                auto.spend_time(best, deadline)
        elif must_prove and not (best.is_done or deadline.passed()):
            best.report("the proof")
            with optional("the proof"):
                best.offer_bound(prove_within(best.goal, problem, best.solution, deadline))
        if not (is_strong or best.is_done or deadline.passed()):
            # The solver has left time over, so the checked bound need not be below that of auto.
            unhurried = Best(problem, best.first, goal=best.goal)
            auto.default_effort(unhurried, deadline.share(Shares.AUTO_AFTER_EXACT))
            best.take_from(unhurried.certificate)
        auto.await_run(best, deadline)
    auto.secure_guarantee(best)
    plainer = auto.plainer(problem, best.first, best.certificate)
    return Answer(best.certificate, optimal or best.is_closed, solver, plainer)


def _bafna(problem: Problem, request: Request) -> Answer:
    request.report("the primal-dual run")
    return Answer(bafna.solve(problem))


def _klein_ravi(problem: Problem, request: Request) -> Answer:
    from approx.baselines import klein_ravi

    request.report("the primal-dual run")
    return with_our_bound(problem, klein_ravi.solve(problem), klein_ravi.NAME, request)


def with_our_bound(problem: Problem, solution: list[int], name: str, request: Request) -> Answer:
    """A certificate for a solution that comes with no bound of its own."""
    from planarcert.solving import auto
    from planarcert.solving.first_answer import first_answer

    plan = None
    with suppress(Rejected):
        if problem.has_prizes:  # We might find none of our own within a tight budget.
            check_solution(problem, solution)
            plan = solution
    best = first_answer(problem, name, wants_guarantee=False, plan=plan)
    auto.default_effort(best, request.deadline)
    finite = all(problem.graph.weights[node] is not None for node in solution)
    cost = problem.objective.cost(solution) if finite else None
    certificate = replace(best.certificate, solution=solution, cost=cost, guarantee=None)
    if certificate.proof is not None:
        rows = () if problem.connects else certificate.proof.rows
        has_faces = any(isinstance(row, Regions) for row in rows)
        embedding = certificate.embedding if has_faces else None
        certificate = replace(certificate, run=None, embedding=embedding)
    return Answer(certificate, rival=best.solution)


def call_plugin(plugin: Plugin, argument: Any) -> Any:
    try:
        answer = plugin.function(argument)
        return list(answer) if isinstance(answer, Iterator) else answer
    except (Exception, SystemExit) as error:
        raise SolverError(f"{plugin.name} raised {described(error, is_users=True)}") from error


def algorithm_solution(plugin: Plugin, problem: Problem) -> list[int]:
    try:
        return solution_of(problem, call_plugin(plugin, problem))
    except InputError as error:
        raise SolverError(f"{plugin.name} returned no solution: {error}") from None


def as_engine_oracle(plugin: Plugin) -> EngineOracle:
    return plugged_oracle(plugin.name, partial(call_plugin, plugin), plugin.factor)


def _plugin(plugin: Plugin, problem: Problem, request: Request) -> Answer:
    if isinstance(plugin, Oracle):
        return Answer(approx.solve(problem, as_engine_oracle(plugin)))

    if not problem.has_prizes:
        require_feasible(problem, plugin.name)
    return with_our_bound(problem, algorithm_solution(plugin, problem), plugin.name, request)


METHODS: dict[str, Callable[[Problem, Request], Answer]] = {
    **{name: partial(_oracle, name) for name in ORACLES},
    "bafna-berman-fujito": _bafna,
    "klein-ravi": _klein_ravi,
    "auto": _auto,
    "exact": _exact,
}


def resolve(method: Method) -> str | Plugin:
    """A known name or a plug-in. A bare function is a whole algorithm."""
    if isinstance(method, str) and method not in METHODS:
        raise unknown("method", method, METHODS)
    return method if isinstance(method, str | Plugin) else Algorithm(method)


def resolve_all(methods: Iterable[Method] | Method) -> list[str | Plugin]:
    """One alone will do. Plug-ins that share a name are numbered, to keep them apart."""
    listed = [methods] if isinstance(methods, str) or not isinstance(methods, Iterable) else methods
    chosen, uses = list(map(resolve, listed)), Counter[str]()
    for at, method in enumerate(chosen):
        if isinstance(method, Plugin):
            uses[method.name] += 1
            if (count := uses[method.name]) > 1:
                chosen[at] = other = copy(method)
                other.name += f"#{count}"
    return chosen


def name_of(method: str | Plugin) -> str:
    return method if isinstance(method, str) else method.name


def run(method: str | Plugin, problem: Problem, request: Request) -> Answer:
    if problem.has_prizes and method not in ("auto", "exact") and not isinstance(method, Algorithm):
        raise InputError(f"{name_of(method)} does not solve {problem.name}; use auto or exact")
    if isinstance(method, Plugin):
        request.report("the primal-dual run")
        return _plugin(method, problem, request)
    if method not in ("auto", "exact"):
        return METHODS[method](problem, request)
    from planarcert.solving.plans import PLANS
    from planarsearch.runtime.kernels import expecting

    may_be_short = request.goal is not None and not request.deadline.is_set()
    with expecting(PLANS[problem.name].kernels, may_be_short=may_be_short):
        return METHODS[method](problem, request)


def default_methods(problem: Problem) -> list[str]:
    """All that suit the problem, but for `exact`."""
    from approx.baselines import klein_ravi
    from planarcert.solving.plans import PLANS

    if problem.has_prizes:
        return ["auto"]
    baseline = PLANS[problem.name].baseline
    if baseline is None or (baseline == klein_ravi.NAME and not klein_ravi.applies(problem)):
        return [*ORACLES, "auto"]
    return [*ORACLES, baseline, "auto"]
