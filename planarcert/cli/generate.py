"""Make a planar instance."""

from argparse import ArgumentParser, Namespace

from planarcert.api import generate
from planarcert.cli import common
from planarcert.cli.destinations import add_output_flag, require_safe
from planarcert.cli.output import note
from planarcert.files.writing import INSTANCE_FORMATS, write_instance
from planarmodel.problems import FILE_PROBLEMS
from planarmodel.storage.writing import format_for

FAMILIES = (
    "grid, delaunay, random-planar, random-digraph, tight-faces, tight-pocket or tight-three-pocket"
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("family", metavar="FAMILY", help=FAMILIES)
    add(
        "--size",
        type=common.count,
        default=100,
        metavar="N",
        help="about this many nodes (default: 100)",
    )
    add(
        "--problem",
        choices=FILE_PROBLEMS,
        metavar="P",
        help=f"{', '.join(FILE_PROBLEMS)} (default: fvs)",
    )
    add("--seed", type=int, default=0, metavar="N")
    add(
        "--max-weight",
        type=common.count,
        default=100,
        metavar="W",
        help="weights are drawn from 1 to W (default: 100)",
    )
    add(
        "--terminals",
        type=common.count,
        metavar="K",
        help="how many terminals, special nodes or prizes (default: a tenth)",
    )
    add("--edge-costs", action="store_true", help="weigh the edges instead of the nodes")
    add_output_flag(
        parser,
        "--output",
        "-o",
        help=".json, .stp or .graphml (default: standard output)",
    )


def run(arguments: Namespace) -> int:
    outputs = list(dict.fromkeys(arguments.output)) or ["-"]
    require_safe(outputs)
    for path in outputs:
        format_for(path, None, INSTANCE_FORMATS)
    keys = ("problem", "seed", "max_weight", "terminals", "edge_costs")
    problem = generate(
        arguments.family, arguments.size, **{key: getattr(arguments, key) for key in keys}
    )
    for path in outputs:
        write_instance(path, problem)
    note(f"made {problem.name}: {problem.graph.own_size} nodes, {len(problem.edges)} edges")
    return common.DONE
