"""Hold a suite of instances to a committed baseline."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from fractions import Fraction
from itertools import chain
from pathlib import Path

from planarcert.cli import common
from planarcert.cli.destinations import add_output_flag, files_read, require_safe
from planarcert.cli.output import deliver, note, note_doubts
from planarcert.suites import regression
from planarcert.suites.baseline import Baseline
from planarmodel.errors import InputError
from planarmodel.storage.writing import write_file
from planarmodel.weights import to_weight


def tolerance(text: str) -> Fraction:
    if (value := to_weight(text.removesuffix("%"))) is None:
        raise ValueError(text)
    return Fraction(value, 100 if text.endswith("%") else 1)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--baseline", required=True, metavar="B", help="the baseline file")
    add(
        "--update", action="store_true", help="write the baseline anew, if every answer is verified"
    )
    add(
        "--tolerance",
        type=tolerance,
        metavar="T",
        help="such as 1%% or 0.01 (default: the baseline's, at first 0)",
    )
    add_output_flag(parser, "--junit", help="write JUnit XML")
    add_output_flag(parser, "--markdown", help="write a Markdown summary")
    common.add_comparison_flags(parser)


def run(arguments: Namespace) -> int:
    updated = [arguments.baseline] if arguments.update else []
    reads = chain(files_read(arguments), () if updated else [arguments.baseline])
    require_safe(arguments.junit, arguments.markdown, updated, reads=reads)
    if Path(arguments.baseline).exists():
        old = Baseline.load(arguments.baseline)
    elif arguments.update:
        old = Baseline(Fraction(0), {})
    else:
        raise InputError(f"{arguments.baseline}: there is no such baseline; --update makes one")
    comparison = common.comparison_of(arguments)
    instances = common.read_instances(arguments)
    for instance in instances:
        note_doubts(instance.problem.source.doubts if instance.problem else (), instance.name)
    rows = comparison.rows(instances)
    new = Baseline.of(
        instances, rows, old.tolerance if arguments.tolerance is None else arguments.tolerance
    )
    findings = regression.own_faults(rows)
    changes = list(regression.differences(old, new, rows))
    if not arguments.update:
        findings += changes
    elif findings:
        note(f"{arguments.baseline} is unchanged: a failure cannot be recorded")
    passed = not any(finding.fails for finding in findings)

    def update(path: str) -> None:
        new.keeping_optima_of(old).save(path)
        for change in changes if old.instances else ():
            note(f"accepted: {change.instance}: {change.cause}")
        note(f"wrote {path}, with {len(new.instances)} instances")

    text = "\n".join([*map(str, findings), regression.headline(rows, findings)])
    if arguments.json:
        text = json.dumps({"passed": passed, "findings": list(map(asdict, findings)), "rows": rows})
    delivered = deliver(
        text,
        (() if findings else updated, update),
        (arguments.junit, lambda path: write_file(path, regression.junit(rows, findings))),
        (arguments.markdown, lambda path: write_file(path, regression.markdown(rows, findings))),
    )
    if not any(instance.problem for instance in instances) or (passed and not delivered):
        return common.BAD_INPUT
    return common.DONE if passed else common.FAILED
