"""Check a certificate against its instance, taking nothing in it on trust."""

from dataclasses import replace
from fractions import Fraction

from certify.budget import budget_for
from certify.cells import Cells
from certify.problems.connection import Function
from certify.problems.definitions import DEFINITIONS
from certify.proof.branching import check_proof
from certify.proof.rows import Rows
from certify.run.iterations import check_run
from certify.verdict import Rejected, Verdict, reject, require_numbers, shown
from planarmodel.certificate import Certificate, screened
from planarmodel.errors import brief
from planarmodel.gc_threshold import rare_garbage_collection
from planarmodel.objective import Objective
from planarmodel.problem import Problem

_PLUGIN = "plugin:"
_ORACLES = {"cycle": "5", "faces": "3", "pocket": "18/7", "three-pocket": "12/5"}
_PLANAR = _ORACLES | {"auto": "12/5", "exact": "12/5"}
_METHODS = _PLANAR | {"bafna-berman-fujito": "2", "klein-ravi": ""}
_FOR_FVS_ONLY = {"cycle", "bafna-berman-fujito"}
_FOR_UNCROSSABLE_ONLY = {"auto", "exact"}
"""Their factor rests on a theorem, where an oracle's own is checked in each iteration."""


@rare_garbage_collection()
def check(problem: Problem, certificate: Certificate) -> Verdict:
    """Accept the certificate, or name the check that it fails and the place.

    Args:
        problem: The instance.
        certificate: From any source. Nothing in it is trusted.

    Returns: A `Verdict`, which is true if the certificate is accepted.
    Raises: `InputError` if it is malformed, or would take more than the checker's budget.

    >>> import networkx as nx, planarcert, certify
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> certify.check(problem, planarcert.solve(problem).certificate).lower_bound
    Fraction(2, 1)
    """
    certificate = screened(certificate)
    try:
        if (certificate.problem, certificate.instance) != (problem.name, problem.digest):
            reject(
                "instance",
                f"the certificate is for another instance (of {brief(certificate.problem)}); "
                "check with the file, problem and weights that it was solved with",
            )
        with budget_for(problem, certificate):
            is_too_dear = problem.has_prizes and certificate.proof and certificate.solution is None
            if certificate.obstruction is not None or is_too_dear:
                verdict = _check_infeasible(problem, certificate)
            else:
                verdict = _check_solved(problem, certificate)
    except Rejected as rejection:
        return Verdict(False, *rejection.args)
    meaning = DEFINITIONS[problem.name].meaning(problem)  # A user's own cannot be tried in full.
    return replace(verdict, assumption=getattr(meaning, "assumption", None))


def check_solution(problem: Problem, solution: list[int], what: str = "the solution") -> Fraction:
    """The cost of a feasible solution."""
    require_numbers(solution, problem.graph.size, what)
    for node in solution:
        if problem.graph.weights[node] is None:
            reject("forbidden", f"{what} has {problem.describe(node)}, which may not be chosen")
    if isinstance(meaning := DEFINITIONS[problem.name].meaning(problem), Function):
        fault, reason = meaning.unserved_node(set(solution)), "does not connect"
        reason += " terminal" * (fault in problem.terminals)
    else:
        fault, reason = meaning.unhit_node(set(solution)), "leaves a cycle through"
    if fault is not None:
        reject("feasible", f"{what} {reason} {problem.describe(fault)}")
    if (budget := problem.objective.budget) is not None and problem.graph.units(solution) > budget:
        reject("feasible", f"{what} spends {shown(problem.graph.cost(solution))}, past the budget")
    return problem.objective.cost(solution)


def _check_infeasible(problem: Problem, certificate: Certificate) -> Verdict:
    """By an obstruction, or by a proof that any solution would weigh more than it can."""
    row, graph, cells = certificate.obstruction, problem.graph, Cells(problem, None)
    proof, budget = None if row else certificate.proof, problem.objective.budget
    bare = Certificate(problem.name, problem.digest, certificate.method)
    if certificate != replace(bare, proof=proof, obstruction=row):
        reject("contradiction", "a certificate of infeasibility can claim nothing else")
    _check_factor(problem, certificate.method, None, _METHODS)
    for node in Rows(cells, "the obstruction").add_cover(row) if row else ():
        if graph.weights[node] is not None:
            reject("obstruction", f"choosing {problem.describe(node)} gets past the obstruction")
    if proof:
        least = check_proof(cells, proof, Objective(graph, problem.terminals))
        if least * graph.scale <= (sum(filter(None, graph.weights)) if budget is None else budget):
            reject("affordable", f"the proof shows only that a solution spends {shown(least)}")
    return Verdict(True, infeasible=True)


def _check_solved(problem: Problem, certificate: Certificate) -> Verdict:
    claimed, run = certificate.lower_bound, certificate.run
    if certificate.solution is None or claimed is None:
        reject("incomplete", "there is neither a solution with its bound nor an obstruction")
    solution, claimed = certificate.solution or [], claimed or Fraction(0)
    cost = check_solution(problem, solution)
    if cost != certificate.cost:
        reject("cost", f"the solution costs {shown(cost)}, not {shown(certificate.cost)}")
    cells = Cells(problem, certificate.embedding)

    paid = problem.terminals if problem.objective.budget is None else ()
    bound, ratios = problem.graph.cost(paid), list[Fraction]()
    if run is not None:
        if problem.has_prizes:
            reject("run-problem", f"{problem.name} has no primal-dual run")
        _check_factor(problem, run.oracle, run.factor, _ORACLES)
        if run.solution != solution:
            check_solution(problem, run.solution, "the run's solution")
        bound, ratios = check_run(cells, run)
    if certificate.proof is not None:
        bound = max(bound, check_proof(cells, certificate.proof))
    if claimed < 0:
        reject("bound-sign", f"the lower bound {shown(claimed)} is negative")
    if claimed > bound:
        short = f"{shown(bound)}, short of {shown(claimed)}"
        reject("bound", f"the evidence gives a lower bound of {short}")

    method, guarantee = certificate.method, certificate.guarantee
    _check_factor(problem, method, guarantee, _METHODS)
    if guarantee is not None and method in _PLANAR and (run is None or run.factor is None):
        reject("guarantee-run", f"the guarantee of {method} needs a planar run that carries it")
    if method in _ORACLES and not (run and (run.oracle, {*run.solution}) == (method, {*solution})):
        reject("method-run", f"the solution is not that of a run of {method}")
    if guarantee is not None and cost > guarantee * claimed:
        most = f"{guarantee} × the bound {shown(claimed)}"
        reject("guarantee", f"the cost {shown(cost)} is above {most}")
    # Sound evidence cannot get here, but a user's function that contradicts itself can.
    if bound > cost:
        reject("bound-cost", f"the evidence gives {shown(bound)}, above the cost {shown(cost)}")
    return Verdict(True, cost=cost, lower_bound=claimed, guarantee=guarantee, step_ratios=ratios)


def _check_factor(
    problem: Problem, method: str, factor: Fraction | None, known: dict[str, str]
) -> None:
    """A plug-in may claim any factor, which is then checked for this instance alone."""
    if method.startswith(_PLUGIN):
        if factor is not None and factor < 1:
            reject("factor-range", f"no method has a factor of {factor}")
    elif method not in known:
        reject("method", f"{brief(method)} is not a known method, nor does it start with {_PLUGIN}")
    elif factor is not None:
        definition, proved = DEFINITIONS[problem.name], known[method]
        if (method in _FOR_FVS_ONLY and definition.leaves != "no cycle") or (
            method in _FOR_UNCROSSABLE_ONLY and not definition.is_uncrossable
        ):
            proved = ""
        if str(factor) != proved:
            reject("factor", f"the factor of {method} here is {proved or 'none'}, not {factor}")
