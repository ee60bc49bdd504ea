"""Run the methods on instances, beside the optimum."""

from argparse import ArgumentParser, Namespace

from planarcert.cli import common
from planarcert.comparison import FAILED
from planarcert.tables import comparison_text


def configure(parser: ArgumentParser) -> None:
    common.add_comparison_flags(parser)
    parser.add_argument(
        "--relaxation", action="store_true", help="show the LP value and integrality gap"
    )
    parser.add_argument("--html", metavar="OUT", help="write a page with a table and plots")


def run(arguments: Namespace) -> int:
    common.require_writable(arguments.html)
    for file in arguments.files:
        common.require_apart(file, arguments.html)
    comparison = common.comparison_of(arguments, relaxation=arguments.relaxation)
    instances = common.read_instances(arguments)
    if not any(instance.problem for instance in instances):
        return common.BAD_INPUT
    rows = comparison.rows(instances)
    if arguments.json:
        common.print_json({"rows": rows})
    else:
        print(comparison_text(rows))
    if arguments.html:
        from planarcert.pictures.page import write_suite_page

        write_suite_page(arguments.html, instances, rows, comparison.methods)
    verdicts = {row["verdict"] for row in rows}
    if verdicts.intersection(FAILED):
        return common.FAILED
    if "unreadable" in verdicts or not verdicts & {"verified", "infeasible"}:
        return common.BAD_INPUT
    return common.DONE if "verified" in verdicts else common.INFEASIBLE
