"""Hold a suite of instances to a committed baseline."""

import json
from argparse import ArgumentParser, Namespace
from itertools import chain

from planarcert.cli import common
from planarcert.cli.destinations import add_output_flag, files_read, require_safe
from planarcert.cli.output import deliver, note, note_doubts
from planarcert.regressing import regress, to_tolerance
from planarcert.suites import regression
from planarmodel.storage.writing import write_file


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--baseline", required=True, metavar="B", help="the baseline file")
    add(
        "--update", action="store_true", help="write the baseline anew, if every answer is verified"
    )
    add(
        "--tolerance",
        type=to_tolerance,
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
    methods, instances = common.chosen_methods(arguments), common.read_instances(arguments)
    for instance in instances:
        note_doubts(instance.problem.source.doubts if instance.problem else (), instance.name)
    report = regress(
        instances,
        arguments.baseline,
        methods,
        update=arguments.update,
        tolerance=arguments.tolerance,
        **common.comparison_options(arguments),
    )
    rows, findings = report.rows, report.findings
    for change in report.accepted:
        note(f"accepted: {change.instance}: {change.cause}")
    if arguments.update and report.passed:
        note(f"wrote {arguments.baseline}, with {len(instances)} instances")
    elif arguments.update:
        note(f"{arguments.baseline} is unchanged: a failure cannot be recorded")
    delivered = deliver(
        json.dumps(report.to_json()) if arguments.json else str(report),
        (arguments.junit, lambda path: write_file(path, regression.junit(rows, findings))),
        (arguments.markdown, lambda path: write_file(path, regression.markdown(rows, findings))),
    )
    if not any(instance.problem for instance in instances) or (report.passed and not delivered):
        return common.BAD_INPUT
    return common.DONE if report.passed else common.FAILED
