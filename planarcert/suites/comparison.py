"""Methods side by side with the optimum."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from certify.checker import check_solution
from certify.verdict import Rejected
from planarcert.api import solve
from planarcert.files.doubts import doubts_of
from planarcert.solving.plugins import Algorithm, Oracle, Plugin
from planarcert.suites.batch.cache import code_version, function_version, key_of, module_version
from planarcert.suites.batch.runner import Batch, Job
from planarcert.suites.batch.worker import Outcome, failure
from planarcert.suites.instances import Instance
from planarmodel.errors import InputError
from planarmodel.failures import InfeasibleError, NotPlanarError
from planarmodel.numbers import exact_text, ratio
from planarmodel.problem import Problem

Row = dict[str, Any]
DEFAULT_TIME_LIMIT = 60
FAILED = ("rejected", "broken", "crashed", "timeout")
"""The other verdicts are verified, infeasible, not-planar, not-applicable and unreadable."""
_FIELDS = (
    "instance problem nodes planar method cost lower_bound optimum true_ratio certified_ratio "
    "worst_step guarantee relaxation seconds verified verdict reason assumption"
)
EXACT_FIELDS = (
    "cost", "lower_bound", "optimum", "true_ratio", "certified_ratio", "worst_step", "guarantee",
)  # fmt: skip
"""Those that hold fractions, as strings."""


@dataclass(frozen=True)
class Comparer:
    methods: Sequence[str | Plugin] = ()
    """If empty, all that suit each problem."""
    time_limit: float = DEFAULT_TIME_LIMIT
    solver: str | None = None
    relaxation: bool = False
    batch: Batch = field(default_factory=Batch)

    def rows(self, instances: Sequence[Instance]) -> list[Row]:
        from planarcert.solving.methods import default_methods, name_of

        shelf = self.batch.shelf("optima")
        jobs: dict[tuple[int, int | str], Job] = {}
        outcomes: dict[tuple[int, int | str], Outcome] = {}
        plans: dict[int, Sequence[str | Plugin]] = {}
        for number, instance in enumerate(instances):
            if (problem := instance.problem) is None:
                continue
            identity = problem_key(problem), self.time_limit, self.solver
            plans[number] = self.methods or default_methods(problem)
            for place, method in enumerate(plans[number]):
                sources = _sources(problem, method)
                run = partial(_if_unchanged, problem, method, sources, self.time_limit, self.solver)
                jobs[number, place] = Job(key_of(identity, method_key(method)), run)
            if _is_sound(problem, cached := shelf.get(self._optimum_key(problem))) and cached:
                outcomes[number, "optimum"] = cached
            else:
                run = partial(_optimum, problem, self.time_limit, self.solver)
                jobs[number, "optimum"] = Job(key_of(identity, "optimum"), run)
            if self.relaxation:
                run = partial(_relaxation, problem, self.time_limit)
                jobs[number, "relaxation"] = Job(key_of(identity, "relaxation"), run)
        outcomes.update(zip(jobs, self.batch.run(list(jobs.values())), strict=True))

        rows = []
        for number, instance in enumerate(instances):
            shared: Row = dict.fromkeys(_FIELDS.split()) | {
                "instance": instance.name,
                "verified": False,
                "doubts": doubts_of(instance.problem) if instance.problem else [],
            }
            if (problem := instance.problem) is None:
                rows.append(shared | {"verdict": "unreadable", "reason": instance.fault})
                continue
            best = outcomes[number, "optimum"]
            if best.get("optimum") is not None and (number, "optimum") in jobs:
                shelf.put(self._optimum_key(problem), best)
            shared |= {key: best.get(key) for key in ("optimum", "planar")}
            shared |= {"problem": problem.name, "nodes": problem.graph.own_size}
            shared["relaxation"] = outcomes.get((number, "relaxation"), {}).get("value")
            for place, method in enumerate(plans[number]):
                row = shared | {"method": name_of(method)}
                rows.append(judged(row, outcomes[number, place], best.get("cost")))
            if "failure" in best:
                rows.append(judged(shared | {"method": "optimum"}, best, None))
        return rows

    def _optimum_key(self, problem: Problem) -> str:
        return key_of(problem_key(problem), self.solver, code_version("exact", "planarsearch"))


def problem_key(problem: Problem) -> str:
    if hasattr(problem, "predicate"):
        return key_of(problem.digest, problem.labels, function_version(problem.predicate))
    return problem.digest


def method_key(method: str | Plugin) -> str:
    if isinstance(method, str):
        return method
    return key_of(
        type(method).__name__, method.name, method.factor, function_version(method.function)
    )


def _if_unchanged(
    problem: Problem, method: str | Plugin, sources: list[str], *rest: Any
) -> Outcome:
    """A worker on another machine imports its own copy of a plug-in, which may be out of date."""
    if _sources(problem, method) != sources:
        return failure("crashed", "a worker has another version of your plug-in; copy it again")
    return measure(problem, method, *rest)


def _sources(problem: Problem, method: str | Plugin) -> list[str]:
    functions = getattr(problem, "predicate", None), getattr(method, "function", None)
    return [module_version(function) for function in functions]


def measure(
    problem: Problem, method: str | Plugin, time_limit: float | None, solver: str | None = None
) -> Outcome:
    started = time.perf_counter()
    options: dict[str, Any] = (
        {"time_limit": time_limit, "solver": solver} if method == "exact" else {}
    )
    try:
        result = solve(problem, method, **options)
    except InfeasibleError as error:
        return {"verdict": "infeasible", "verified": True, "reason": str(error)}
    except NotPlanarError:
        return {"verdict": "not-planar", "reason": "the planar guarantee does not apply"}
    except InputError as error:
        return {"verdict": "not-applicable", "reason": str(error)}
    seconds = round(time.perf_counter() - started, 3)
    verdict, shown = result.verdict, result
    if isinstance(method, Oracle) and method.factor and not verdict:
        # Without its claim the run may well be sound, and its figures show how far off that is.
        shown = solve(problem, Oracle(method.function))
    return {
        "cost": exact_text(result.cost),
        "lower_bound": exact_text(shown.lower_bound),
        # Beside a user's own algorithm, the iterations are those of our bound.
        "worst_step": None if isinstance(method, Algorithm) else exact_text(shown.worst_step),
        "guarantee": exact_text(method.factor if isinstance(method, Plugin) else result.guarantee),
        "seconds": seconds,
        "verified": result.verified,
        "verdict": "verified" if verdict else "rejected",
        "assumption": verdict.assumption,
        "reason": None if verdict else f"{verdict.failed_check}: {verdict.reason}",
    }


def judged(row: Row, outcome: Outcome, least_known: str | None) -> Row:
    """Complete a row. `least_known` is the cost of the best solution known, optimal or not."""
    if "failure" in outcome:
        return row | {"verdict": outcome["failure"], "reason": outcome["reason"]}
    row = row | outcome
    cost, bound, optimum, factor = (
        number_in(row, key) for key in ("cost", "lower_bound", "optimum", "guarantee")
    )
    row["true_ratio"] = exact_text(ratio(cost, optimum))
    row["certified_ratio"] = exact_text(ratio(cost, bound))
    if row["verdict"] != "verified" or cost is None or least_known is None:
        return row
    least, fault = Fraction(least_known), None
    if factor is not None and cost > factor * least:
        fault = f"the cost {cost} is above {factor} × {least}, the cost of another solution"
    elif bound is not None and bound > least:
        fault = f"the bound {bound} is above {least}, the cost of a solution"
    elif optimum is not None and cost < optimum:
        fault = f"the cost {cost} is below {optimum}, which the solver called optimal"
    return row | {"verdict": "broken", "verified": False, "reason": fault} if fault else row


def number_in(row: Mapping[str, Any], key: str) -> Fraction | None:
    return None if row.get(key) is None else Fraction(row[key])


def _optimum(problem: Problem, time_limit: float, solver: str | None) -> Outcome:
    from approx import is_planar

    try:
        result = solve(problem, "exact", time_limit=time_limit, solver=solver)
    except InfeasibleError:
        return {"planar": is_planar(problem)}
    if not result.verified:
        return {"failure": "rejected", "reason": result.verdict.reason}
    cost = exact_text(result.cost)
    optimum = cost if result.status == "optimal" else None
    return {
        "planar": result.planar,
        "optimum": optimum,
        "cost": cost,
        "solution": result.certificate.solution,
    }


def _is_sound(problem: Problem, cached: Outcome | None) -> bool:
    """A cached optimum is used only if its solution is feasible and costs that much."""
    try:
        return cached is not None and (
            str(check_solution(problem, cached["solution"])) == cached["optimum"] == cached["cost"]
        )
    except (Rejected, KeyError, TypeError):
        return False


def _relaxation(problem: Problem, time_limit: float) -> Outcome:
    import exact

    return {"value": exact.relaxation_value(problem, time_limit=time_limit)}
