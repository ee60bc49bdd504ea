"""Exit statuses, and the flags that several commands share."""

import argparse
import dataclasses
import math
import re
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from planarcert.cli.output import note, note_reading
from planarcert.files.flag_values import Several
from planarcert.files.formats import FORMATS
from planarcert.files.loading import Loaded, load
from planarcert.files.options import ReadOptions
from planarcert.solving.plugins import Algorithm, Oracle, Plugin, import_object
from planarcert.suites.batch.runner import DEFAULT_TIMEOUT
from planarcert.suites.comparison import DEFAULT_TIME_LIMIT
from planarcert.suites.instances import Instance, for_own_problem, read_suite
from planarmodel.errors import InputError
from planarmodel.problem import FEEDBACK_ARC_SET, Problem
from planarmodel.problems import FILE_PROBLEMS
from planarmodel.user_problems import CycleFamily, ProperFunction
from planarmodel.weights import Exact, amount
from planarsearch.runtime.cache_folder import cache_folder

DONE, FAILED, BAD_INPUT, INFEASIBLE, UNEXPECTED, INTERRUPTED = 0, 1, 2, 3, 4, 130

_LIST = "a,b,c or a file of names or places, or attr:NAME[=VALUE]"
LISTS = ("terminals", "special", "sources", "destinations", "roots")
METHOD_HELP = (
    "auto, exact, cycle, faces, pocket, three-pocket, bafna-berman-fujito, klein-ravi, "
    "or module:function for an algorithm of your own"
)


def seconds(text: str) -> float:
    if not 0 <= (value := float(text)) < math.inf:
        raise ValueError(text)
    return value


def count(text: str) -> int:
    if (value := int(text)) < 0:
        raise ValueError(text)
    return value


class _Once(argparse.Action):
    def __call__(self, parser: ArgumentParser, given: Namespace, value: Any, *_: Any) -> None:
        if getattr(given, self.dest) is not None:
            parser.error(f"--{self.dest} is given twice; put all in one place")
        setattr(given, self.dest, value)


def budgets_of(arguments: Namespace) -> list[Exact]:
    """In rising order."""
    words = [word.strip() for listed in arguments.budget or () for word in listed.split(",")]
    if any(re.match("0[0-9]", word) for word in words):
        raise InputError("commas divide a list of budgets; write 1,000 as 1000, and 0,05 as 0.05")
    return sorted({amount(word, "the budget") for word in words})


def add_reading_flags(parser: ArgumentParser, *, functions: bool = True) -> None:
    add = parser.add_argument_group("reading an instance").add_argument
    add(
        "--problem",
        choices=[*FILE_PROBLEMS, FEEDBACK_ARC_SET],
        metavar="P",
        help=f"{', '.join(FILE_PROBLEMS)}, {FEEDBACK_ARC_SET}; unless the file implies it",
    )
    add(
        "--remove", choices=("edges",), help="remove edges, not nodes; each costs 1 unless weighted"
    )
    add("--ends", metavar="A,B", help="the columns of an edge's ends, by name or by number from 1")
    add("--label", metavar="ATTR", help="the node attribute by which nodes are named")
    add("--weight", metavar="ATTR", help="the attribute with the node weights, or the edge costs")
    add("--edge-weight", metavar="ATTR", help="the attribute with the edge costs")
    add("--unweighted", action="store_true", help="ignore all weights: each node weighs 1")
    for name in LISTS:
        add(f"--{name}", action="append", metavar="LIST", help=_LIST)
    add(
        "--pairs",
        action="append",
        metavar="LIST",
        help="a:b,c:d or a file, or attr:NAME to join equal values",
    )
    add(
        "--prize",
        action=_Once,
        metavar="ATTR_OR_FILE",
        help="what serving a node is worth: an attribute, or a table, layer or raster",
    )
    add(
        "--budget",
        action="append",
        metavar="B",
        help="spend at most this, and collect the most; solve takes a list such as 50,100,200",
    )
    add("--existing", action="append", metavar="LIST", help="what is already there, and so is free")
    add("--avoid", action="append", metavar="LIST", help="what may not be used")
    add(
        "--streets",
        action=BooleanOptionalAction,
        help="join lines wherever they meet, and serve each place from its street",
    )
    add("--crossings", action=BooleanOptionalAction, help="with --streets, join lines that cross")
    add(
        "--distance",
        action=BooleanOptionalAction,
        help="a raster's values are costs for each metre",
    )
    add("--neighbours", type=int, choices=(4, 8), help="of a raster's cell (default: 4)")
    add("--snap", type=float, metavar="METRES", help="close gaps between lines, or polygons")
    add("--nodes", metavar="CSV", help="a table of further node attributes")
    add("--edges", metavar="CSV", help="a table of further edge attributes")
    add("--undirected", action="store_true", help="join opposite arcs into edges")
    add("--keep-repeats", action="store_true", help="an edge listed twice is two parallel edges")
    add("--exact-labels", action="store_true", help="in a table, a and A are different nodes")
    add("--format", choices=FORMATS, metavar="F", help=f"{', '.join(FORMATS)}; by default detected")
    add("--encoding", metavar="NAME", help="of text that is not Unicode, such as cp1250")
    add("--decimal", choices=("point", "comma"), help="what marks decimals in a table")
    add("--index", type=int, metavar="K", help="which graph of a file that holds several, from 1")
    add("--strict", action="store_true", help="refuse an input about which there is a doubt")
    add("--ignore", action="append", metavar="PART", help="accept how a doubted part was read")
    if functions:
        add(
            "--family",
            metavar="MODULE:FUNCTION",
            help="the problem is to hit your own cycle family",
        )
        add("--function", metavar="MODULE:FUNCTION", help="the problem is your own proper function")


def read_options(arguments: Namespace) -> ReadOptions:
    given = {
        field.name: getattr(arguments, field.name) for field in dataclasses.fields(ReadOptions)
    }
    given |= {key: Several(value) for key, value in given.items() if isinstance(value, list)}
    given["budget"] = next(iter(budgets := budgets_of(arguments)), None)
    if budgets[1:]:
        raise InputError("only solve takes a list of budgets; give one")
    if arguments.problem and (
        getattr(arguments, "family", None) or getattr(arguments, "function", None)
    ):
        raise InputError("--family and --function take the place of --problem; drop one")
    return ReadOptions(**given)


def _reading(arguments: Namespace) -> tuple[ReadOptions, Callable[[Loaded], Problem]]:
    options = read_options(arguments)
    for kind, spec in ((CycleFamily, arguments.family), (ProperFunction, arguments.function)):
        if spec:
            return for_own_problem(options, kind, import_object(spec))
    return options, Loaded.problem


def read_instance(arguments: Namespace) -> tuple[Loaded, Problem]:
    options, build = _reading(arguments)
    problem = build(loaded := load(arguments.file, options))
    note_reading(arguments.file, loaded.summary(problem))
    return loaded, problem


def read_instances(arguments: Namespace) -> list[Instance]:
    instances = read_suite(arguments.files, *_reading(arguments))
    for instance in instances:
        if instance.problem is None:
            note(f"planarcert: {instance.fault}")
        elif len(instances) <= 100:
            note_reading(instance.name, instance.notes)
    return instances


def add_method_flags(parser: ArgumentParser, default: str) -> None:
    add = parser.add_argument
    add(
        "--method",
        action="append",
        default=[],
        metavar="M",
        help=f"{METHOD_HELP} (default: {default})",
    )
    add(
        "--oracle",
        action="append",
        default=[],
        metavar="MODULE:FUNCTION",
        help="a violation oracle of your own",
    )
    add("--claim", metavar="RATIO", help="the factor that is claimed, such as 12/5")


def chosen_methods(arguments: Namespace, *, claim_is_for_any: bool = False) -> list[str | Plugin]:
    from planarcert.solving.methods import name_of, resolve

    def plugin(kind: type[Oracle | Algorithm], spec: str) -> Plugin:
        found = import_object(spec)
        if not isinstance(found, Oracle | Algorithm):
            return kind(found, arguments.claim, name=spec)
        return type(found)(found.function, arguments.claim or found.factor, name=spec)

    names = [name.strip() for listed in arguments.method for name in listed.split(",")]
    methods = [plugin(Algorithm, name) if ":" in name else resolve(name) for name in names]
    methods += [plugin(Oracle, spec) for spec in arguments.oracle]
    if arguments.claim and not claim_is_for_any and not any(isinstance(m, Plugin) for m in methods):
        raise InputError("--claim is for a method of your own; to test one of ours, use hunt")
    return list({name_of(method): method for method in methods}.values())


def only_method(methods: list[str | Plugin], default: str) -> str | Plugin:
    if len(methods) > 1:
        raise InputError("give one method; compare takes several")
    return methods[0] if methods else default


def add_batch_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("running a batch").add_argument
    add(
        "--jobs",
        "-j",
        type=count,
        nargs="?",
        const=0,
        default=0,
        metavar="N",
        help="worker processes (default: all cores)",
    )
    add(
        "--timeout",
        type=seconds,
        metavar="S",
        help=f"end a job after this long (default: {DEFAULT_TIMEOUT})",
    )
    add("--scheduler", metavar="ADDRESS", help="run the jobs on this Dask cluster")
    add(
        "--cache",
        type=Path,
        metavar="DIR",
        help="for optima and unfinished batches (default: ~/.cache/planarcert)",
    )
    add("--no-cache", action="store_true", help="neither read nor write the cache")


def batch_options(arguments: Namespace) -> dict[str, Any]:
    cache = None if arguments.no_cache else arguments.cache or cache_folder()
    given = {key: getattr(arguments, key) for key in ("jobs", "timeout", "scheduler")}
    return given | {"cache": cache}


def add_solver_flag(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--solver", choices=("cbc", "highs", "scip"), help="default: the fastest installed"
    )


def add_comparison_flags(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE_OR_FOLDER")
    add_method_flags(parser, "all that suit the problem")
    parser.add_argument(
        "--time-limit",
        type=seconds,
        default=DEFAULT_TIME_LIMIT,
        metavar="S",
        help="for each optimum (default: %(default)s)",
    )
    add_solver_flag(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading_flags(parser)
    add_batch_flags(parser)


def comparison_options(arguments: Namespace) -> dict[str, Any]:
    """The keywords of `compare`."""
    given = {"time_limit": arguments.time_limit, "solver": arguments.solver}
    return given | batch_options(arguments)
