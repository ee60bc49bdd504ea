"""Run the methods on instances, beside the optimum."""

import json
from argparse import ArgumentParser, Namespace

from planarcert.cli import common
from planarcert.cli.destinations import add_output_flag, files_read, require_safe
from planarcert.cli.output import deliver
from planarcert.suites.comparison import FAILED
from planarcert.suites.tables import comparison_text


def configure(parser: ArgumentParser) -> None:
    common.add_comparison_flags(parser)
    parser.add_argument(
        "--relaxation", action="store_true", help="show the LP value and integrality gap"
    )
    add_output_flag(parser, "--html", help="write a page with a table and plots")


def run(arguments: Namespace) -> int:
    require_safe(arguments.html, reads=files_read(arguments))
    comparison = common.comparison_of(arguments, relaxation=arguments.relaxation)
    instances = common.read_instances(arguments)
    if not any(instance.problem for instance in instances):
        return common.BAD_INPUT
    rows = comparison.rows(instances)

    def write_page(path: str) -> None:
        from planarcert.pictures.page import write_suite_page

        write_suite_page(path, instances, rows, comparison.methods)

    doubts = [f"{row['instance']}: {doubt}" for row in rows for doubt in row["doubts"]]
    text = (
        json.dumps({"rows": rows, "doubts": list(dict.fromkeys(doubts))})
        if arguments.json
        else comparison_text(rows)
    )
    delivered = deliver(text, (arguments.html, write_page))
    verdicts = {row["verdict"] for row in rows}
    if verdicts.intersection(FAILED):
        return common.FAILED
    if not delivered or "unreadable" in verdicts or not verdicts & {"verified", "infeasible"}:
        return common.BAD_INPUT
    return common.DONE if "verified" in verdicts else common.INFEASIBLE
