"""Search for an instance that breaks a claimed factor, shrink it and save it."""

import json
from argparse import ArgumentParser, Namespace
from itertools import count
from pathlib import Path

from planarcert.cli import common
from planarcert.cli.destinations import add_output_flag, files_read, require_safe
from planarcert.cli.output import deliver, note
from planarcert.files.writing import INSTANCE_FORMATS
from planarcert.hunting.report import hunt
from planarcert.solving.plugins import import_object
from planarmodel.problems import PROBLEMS
from planarmodel.storage.writing import format_for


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
    methods = common.chosen_methods(arguments, claim_is_for_any=True)
    names = (f"counterexample-{n}.json" if n > 1 else "counterexample.json" for n in count(1))
    outputs = [path for path in arguments.output if path]
    outputs = outputs or [next(name for name in names if not Path(name).exists())]
    require_safe(outputs, reads=files_read(arguments))
    for path in outputs:
        format_for(path, None, INSTANCE_FORMATS)
    keys = ("problem", "seed", "time_limit", "rounds", "max_nodes", "random_only")
    report = hunt(
        common.only_method(methods, "three-pocket"),
        arguments.claim,
        family=arguments.family and import_object(arguments.family),
        progress=note,
        **{key: getattr(arguments, key) for key in keys},
        **common.batch_options(arguments),
    )
    for reason in dict.fromkeys(report.lost_rounds):
        note(f"{report.lost_rounds.count(reason)} rounds were lost: {reason}")
    if (found := report.counterexample) is None:
        text = json.dumps(report.to_json()) if arguments.json else str(report)
        return common.DONE if deliver(text) else common.BAD_INPUT
    text = f"{report}\nsaved {', '.join(outputs)} ({found.name}, {len(found.labels)} nodes)"
    fields = report.to_json() | {"output": outputs[-1]}
    deliver(json.dumps(fields) if arguments.json else text, (outputs, report.save))
    return common.FAILED
