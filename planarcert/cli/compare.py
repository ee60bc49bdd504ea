"""Run the methods on instances, beside the optimum."""

import json
from argparse import ArgumentParser, Namespace
from functools import partial

from planarcert.cli import common
from planarcert.cli.destinations import add_output_flag, files_read, require_safe
from planarcert.cli.output import deliver
from planarcert.comparing import TABLE_FORMATS, compare
from planarcert.suites.comparison import FAILED
from planarmodel.storage.writing import format_for


def configure(parser: ArgumentParser) -> None:
    common.add_comparison_flags(parser)
    parser.add_argument(
        "--relaxation", action="store_true", help="show the LP value and integrality gap"
    )
    add_output_flag(parser, "--output", "-o", help="write the table as .csv, .md, .tex or .json")
    add_output_flag(parser, "--plot", help="draw the ratios to the optimum: .svg, .png or .pdf")
    parser.add_argument("--title", metavar="TEXT", help="a heading for the plot")
    add_output_flag(parser, "--html", help="write a page with a table and plots")


def run(arguments: Namespace) -> int:
    require_safe(arguments.output, arguments.plot, arguments.html, reads=files_read(arguments))
    for path in filter(None, arguments.output):
        format_for(path, None, TABLE_FORMATS)
    for path in filter(None, arguments.plot):
        from planarcert.pictures.drawing import picture_format

        picture_format(path)
    methods, instances = common.chosen_methods(arguments), common.read_instances(arguments)
    if not any(instance.problem for instance in instances):
        return common.BAD_INPUT
    options = common.comparison_options(arguments)
    rows = compare(instances, methods, relaxation=arguments.relaxation, **options)

    def write_page(path: str) -> None:
        from planarcert.pictures.page import write_suite_page

        write_suite_page(path, instances, rows, methods)

    text = json.dumps(rows.to_json()) if arguments.json else str(rows)
    delivered = deliver(
        None if "-" in [*arguments.output, *arguments.plot] else text,
        (arguments.output, rows.save),
        (arguments.plot, partial(rows.plot, title=arguments.title)),
        (arguments.html, write_page),
    )
    verdicts = {row["verdict"] for row in rows}
    if verdicts.intersection(FAILED):
        return common.FAILED
    if not delivered or "unreadable" in verdicts or not verdicts & {"verified", "infeasible"}:
        return common.BAD_INPUT
    return common.DONE if "verified" in verdicts else common.INFEASIBLE
