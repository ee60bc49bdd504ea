"""Check a certificate, or another tool's solution, against its instance."""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from certify import Verdict
from planarcert.api import check
from planarcert.cli import common
from planarcert.cli.output import deliver, note
from planarcert.numbers import exact_text, ratio, readable, upward
from planarcert.solving.bare_solutions import parse_solution
from planarmodel.certificate import Certificate
from planarmodel.certificate.certificate import from_file_of
from planarmodel.errors import InputError
from planarmodel.io.files import naming, parse_json, read_with_size
from planarmodel.io.source import Source
from planarmodel.problem import Problem


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the instance")
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="or a list of nodes, as text or JSON"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    common.add_reading_flags(parser)


def run(arguments: Namespace) -> int:
    _, problem = common.read_instance(arguments)
    with naming(arguments.certificate):
        data, stored = read_with_size(arguments.certificate)
        answer = _read_answer(problem, Source(data, encoding=arguments.encoding), stored)
        del data
        verdict = check(problem, answer)
    is_certificate = isinstance(answer, Certificate)
    if not is_certificate:
        note(f"read {arguments.certificate} as a bare solution: only feasibility is its claim")
    text = _text(verdict, "verified" if is_certificate else "feasible")
    delivered = deliver(json.dumps(_fields(problem, verdict)) if arguments.json else text)
    if not verdict:
        return common.FAILED
    return common.DONE if delivered else common.BAD_INPUT


def _read_answer(problem: Problem, source: Source, stored: int) -> Any:
    if not source.start.startswith(("{", "[")):
        return parse_solution(problem, source)
    data = parse_json(source.text)
    if isinstance(data, dict) and ("format" in data or not data.keys() & {"nodes", "edges"}):
        return from_file_of(stored, Certificate.from_json(data))
    if isinstance(data, dict) and "cost" in data:
        # Saying "verified" of this would seem to vouch for its cost and bound.
        raise InputError("this is a report, not a certificate; save one with solve --certificate")
    return data


def _status(verdict: Verdict) -> str:
    if not verdict or verdict.infeasible:
        return "infeasible" if verdict else "rejected"
    return "proved-optimal" if verdict.cost == verdict.lower_bound else "approximate"


def _fields(problem: Problem, verdict: Verdict) -> dict[str, Any]:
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


def _text(verdict: Verdict, accepted: str) -> str:
    if verdict.failed_check in ("feasible", "forbidden") and accepted == "feasible":
        return f"not feasible: {verdict.reason}"
    if not verdict:
        return f"REJECTED ({verdict.failed_check}): {verdict.reason}"
    parts = ["the instance has no solution"]
    if not verdict.infeasible:
        parts = [
            f"cost {readable(verdict.cost)}",
            f"lower bound {readable(verdict.lower_bound, down=True)}",
        ]
    if certified := ratio(verdict.cost, verdict.lower_bound):
        parts.append(
            "so it is optimal"
            if certified == 1
            else f"so at most {upward(certified)} × the optimum"
        )
    if verdict.guarantee:
        parts.append(f"guarantee {verdict.guarantee}")
    if verdict.assumption:
        parts.append(f"assuming that {verdict.assumption}")
    return f"{accepted}: {', '.join(parts)}"
