"""A verdict as text and as JSON."""

from typing import Any

from certify.verdict import Verdict
from planarmodel.numbers import exact_text, ratio, readable, upward
from planarmodel.problem import Problem


def _status(verdict: Verdict) -> str:
    if not verdict or verdict.infeasible:
        return "infeasible" if verdict else "rejected"
    return "proved-optimal" if verdict.cost == verdict.lower_bound else "approximate"


def fields_of(problem: Problem, verdict: Verdict) -> dict[str, Any]:
    return {
        "problem": problem.title,
        "verified": verdict.verified,
        "status": _status(verdict),
        "cost": exact_text(verdict.cost),
        "lower_bound": exact_text(verdict.lower_bound),
        "certified_ratio": exact_text(ratio(verdict.cost, verdict.lower_bound)),
        "guarantee": exact_text(verdict.guarantee),
        "worst_step": exact_text(verdict.worst_step),
        "failed_check": verdict.failed_check,
        "reason": verdict.reason,
        "assumption": verdict.assumption,
    }


def text_of(verdict: Verdict, accepted: str = "verified") -> str:
    if verdict.failed_check in ("feasible", "forbidden") and accepted == "feasible":
        return f"not feasible: {verdict.reason}"
    if not verdict:
        return f"REJECTED ({verdict.failed_check}): {verdict.reason}"
    parts = ["the instance has no solution"]
    if not verdict.infeasible:
        bound = readable(verdict.lower_bound, down=True)
        parts = [f"cost {readable(verdict.cost)}", f"lower bound {bound}"]
    if certified := ratio(verdict.cost, verdict.lower_bound):
        within = f"so at most {upward(certified)} × the optimum"
        parts.append("so it is optimal" if certified == 1 else within)
    if verdict.guarantee:
        parts.append(f"guarantee {verdict.guarantee}")
    if verdict.assumption:
        parts.append(f"assuming that {verdict.assumption}")
    return f"{accepted}: {', '.join(parts)}"
