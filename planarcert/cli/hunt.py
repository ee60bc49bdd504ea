"""Search for an instance that breaks a claimed factor, shrink it and save it."""

import json
from argparse import ArgumentParser, Namespace
from fractions import Fraction
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from planarcert.cli import common
from planarcert.cli.destinations import add_output_flag, files_read, require_safe
from planarcert.cli.output import deliver, note
from planarcert.files.writing import INSTANCE_FORMATS, write_instance
from planarcert.solving.plugins import Plugin, import_object, to_factor
from planarmodel.errors import InputError
from planarmodel.failures import SolverError
from planarmodel.numbers import readable
from planarmodel.problems import PROBLEMS
from planarmodel.storage.writing import format_for
from planarsearch.runtime.deadline import Deadline

if TYPE_CHECKING:
    from planarcert.hunting.trial import Trial

_ONLY_FOR = {"cycle": "fvs", "bafna-berman-fujito": "fvs", "klein-ravi": "steiner-tree"}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    common.add_method_flags(parser, "three-pocket")
    add(
        "--problem",
        action="append",
        choices=PROBLEMS,
        metavar="P",
        help="only this problem; may be repeated",
    )
    add("--family", metavar="MODULE:FUNCTION", help="the problem is to hit your own cycle family")
    add("--seed", type=int, default=0, metavar="N")
    add(
        "--time-limit",
        type=common.seconds,
        metavar="S",
        help="shrinking included (default: 55, or none with --rounds)",
    )
    add(
        "--rounds",
        type=common.count,
        metavar="N",
        help="stop after this many, with the same result on any machine",
    )
    add(
        "--max-nodes",
        type=common.count,
        default=16,
        metavar="N",
        help="of the random graphs (default: 16)",
    )
    add("--random-only", action="store_true", help="do not start from the tight families")
    add_output_flag(
        parser,
        "--output",
        "-o",
        name="FILE",
        help="where to save a find (default: a new counterexample*.json)",
    )
    add("--json", action="store_true", help="print one JSON object")
    common.add_batch_flags(parser)


def run(arguments: Namespace) -> int:
    from planarcert.hunting.search import Hunt
    from planarcert.hunting.trial import Quarry

    deadline = Deadline(arguments.time_limit if arguments.time_limit or arguments.rounds else 55)
    method = common.only_method(
        common.chosen_methods(arguments, claim_is_for_any=True), "three-pocket"
    )
    claim = method.factor if isinstance(method, Plugin) else arguments.claim
    if claim is None:
        raise InputError("say what to break with --claim, such as --claim 9/4")
    if arguments.max_nodes < 4:
        raise InputError("--max-nodes must be 4 or more")
    names = (f"counterexample-{n}.json" if n > 1 else "counterexample.json" for n in count(1))
    outputs = [path for path in arguments.output if path]
    outputs = outputs or [next(name for name in names if not Path(name).exists())]
    require_safe(outputs, reads=files_read(arguments))
    for path in outputs:
        format_for(path, None, INSTANCE_FORMATS)
    family = import_object(arguments.family) if arguments.family else None
    only = "fvs" if family else _ONLY_FOR.get(method) if isinstance(method, str) else None
    kinds = (not family and arguments.problem) or ([only] if only else list(PROBLEMS))
    hunt = Hunt(
        Quarry(method, family),
        to_factor(claim),
        kinds,
        arguments.seed,
        arguments.max_nodes,
        arguments.random_only,
    )
    report = hunt.run(common.batch_of(arguments), deadline, arguments.rounds)

    for reason in dict.fromkeys(report.lost_rounds):
        note(f"{report.lost_rounds.count(reason)} rounds were lost: {reason}")
    if not report.trial and not report.worst_ratio:
        raise SolverError("no trial was completed, so the claim was not tested")
    fields: dict[str, object] = {
        "claim": str(hunt.claim),
        "broken": report.broken,
        "rounds": report.rounds,
        "lost_rounds": len(report.lost_rounds),
        "trials": report.trials,
        "worst_ratio": str(report.worst_ratio),
        "worst_step": str(report.worst_step),
    }
    text = (
        f"{report.trials} trials in {report.rounds} rounds: "
        f"worst ratio {readable(report.worst_ratio, 5)}, "
        f"worst iteration {readable(report.worst_step, 5)}"
    )
    if trial := report.trial:
        reason = _reason(trial, hunt.claim)
        fields |= {
            "output": outputs[-1],
            "reason": reason,
            "ratio": str(trial.ratio),
            "rival": trial.rival,
        }
        size = f"{trial.specimen.kind}, {len(trial.specimen.weights)} nodes"
        text += f"\nBROKEN: {reason}\nsaved {', '.join(outputs)} ({size})"
    else:
        text += f"\nno instance breaks {hunt.claim}"
    shown = json.dumps(fields) if arguments.json else text
    if trial:
        deliver(shown, (outputs, partial(write_instance, problem=trial.specimen.problem())))
        return common.FAILED
    return common.DONE if deliver(shown) else common.BAD_INPUT


def _reason(trial: "Trial", claim: Fraction) -> str:
    if trial.fault:
        return f"the answer is not valid: {trial.fault}"
    if trial.ratio <= claim:
        return (
            f"an iteration has c_M(H)/|M| = {trial.step}, above {claim}, so the usual proof fails"
        )
    if not (least := sum(trial.specimen.weights[node] for node in trial.rival)):
        return "the answer costs something, though a solution is free"
    figures = f"{trial.ratio * least}, and another solution {least}"
    return f"the answer costs {figures}: a ratio of {readable(trial.ratio, 5)}, above {claim}"
