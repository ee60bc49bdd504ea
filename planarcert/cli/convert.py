"""Write an instance as native JSON, STP or GraphML."""

from argparse import ArgumentParser, Namespace

from planarcert.cli import common
from planarcert.cli.destinations import files_read, require_safe
from planarcert.cli.output import note, note_doubts, note_reading
from planarcert.files.loading import load
from planarcert.files.writing import INSTANCE_FORMATS, write_instance
from planarmodel.storage.writing import format_for


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the instance, or - for standard input")
    parser.add_argument(
        "output", metavar="OUT", help=".json, .stp or .graphml, or - for standard output"
    )
    parser.add_argument("--to", choices=INSTANCE_FORMATS, help="the format, whatever the name")
    common.add_reading_flags(parser, functions=False)


def run(arguments: Namespace) -> int:
    require_safe([arguments.output], reads=files_read(arguments))
    target = format_for(arguments.output, arguments.to, INSTANCE_FORMATS)
    loaded = load(arguments.file, common.read_options(arguments))
    is_weighted = arguments.weight or arguments.edge_weight or arguments.unweighted
    problem = loaded.problem() if loaded.problem_name or is_weighted else None
    note_reading(arguments.file, loaded.summary(problem))
    note_doubts(loaded.doubts(problem))
    labels = list(loaded.network.nodes)
    if target == "stp" and problem and labels != list(range(1, len(labels) + 1)):
        note("STP has no labels: the nodes are numbered from 1, in the order of the file")
    write_instance(arguments.output, problem, loaded.network, target)
    return common.DONE
