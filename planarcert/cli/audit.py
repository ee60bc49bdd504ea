"""Test the paper's statements on small instances, or on all small planar graphs."""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from planarcert.auditing.report import audit
from planarcert.cli import common
from planarcert.cli.destinations import add_output_flag, files_read, require_safe
from planarcert.cli.output import deliver, note, note_doubts
from planarcert.files.writing import write_instance
from planarcert.solving.plugins import import_object
from planarmodel.errors import InputError
from planarmodel.from_networkx import network_of_graph
from planarmodel.problem import Problem
from planarmodel.problems import PROBLEMS


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE_OR_FOLDER", help="instances, or lists of graphs")
    add(
        "--atlas",
        type=common.count,
        metavar="N",
        help="all connected planar graphs of up to N nodes, 7 at most",
    )
    add(
        "--samples",
        type=common.count,
        default=1,
        metavar="K",
        help="draws of weights and terminals for each bare graph",
    )
    add("--seed", type=int, default=0, metavar="N")
    add(
        "--statement",
        action="append",
        default=[],
        metavar="NAME",
        help="only these; docs/guarantees.md lists them",
    )
    common.add_method_flags(parser, "faces, pocket and three-pocket")
    add_output_flag(
        parser, "--output", "-o", name="FILE", help="save the first instance with a counterexample"
    )
    add("--json", action="store_true", help="print one JSON object")
    common.add_reading_flags(parser)
    common.add_batch_flags(parser)


def run(arguments: Namespace) -> int:
    require_safe(arguments.output, reads=files_read(arguments))
    oracles: Any = common.chosen_methods(arguments)
    report = audit(
        arguments.files,
        oracles,
        atlas=arguments.atlas,
        statements=[name for listed in arguments.statement for name in listed.split(",")],
        samples=arguments.samples,
        seed=arguments.seed,
        family=arguments.family and import_object(arguments.family),
        function=arguments.function and import_object(arguments.function),
        **common.batch_options(arguments),
        **vars(common.read_options(arguments)),
    )
    for name, doubt in report.doubts:
        note_doubts([doubt], name)
    for fault in report.unreadable:
        note(f"planarcert: {fault}")
    is_tried = any(found.instances or found.too_large for found in report.statements.values())
    text = str(report) if is_tried or report.failures else None
    refuted = [failure.problem for failure in report.failures if failure.evidence is not None]
    delivered = deliver(
        json.dumps(report.to_json()) if arguments.json else text,
        (arguments.output if refuted else (), lambda path: _save(path, refuted[0])),
    )
    if not (report.passed or report.failures or report.unreadable):
        raise InputError(
            "nothing was tested, or not your claim: "
            "audit needs small, planar, feasible instances, with no prizes"
        )
    if report.failures:
        return common.FAILED
    return common.DONE if delivered and report.passed else common.BAD_INPUT


def _save(path: str, problem: Problem) -> None:
    if problem.name in PROBLEMS:
        write_instance(path, problem)
    else:
        write_instance(path, None, network_of_graph(problem.to_networkx()))
