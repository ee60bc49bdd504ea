"""Test the paper's statements on small instances, or on all small planar graphs."""

import json
import random
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from planarcert.cli import common
from planarcert.cli.destinations import add_output_flag, files_read, require_safe
from planarcert.cli.output import deliver, note, note_doubts
from planarcert.files.formats import format_of
from planarcert.files.loading import Loaded
from planarcert.files.source import Source
from planarcert.files.writing import write_instance
from planarcert.solving.plugins import Oracle, Plugin, import_object
from planarcert.suites.batch.cache import key_of
from planarcert.suites.batch.runner import Job
from planarcert.suites.comparison import method_key, problem_key
from planarcert.suites.instances import Instance, read_suite
from planarcert.suites.tables import aligned
from planarmodel.choices import unknown
from planarmodel.errors import InputError
from planarmodel.from_networkx import network_of_graph
from planarmodel.problem import Problem
from planarmodel.problems import PROBLEMS
from planarmodel.storage.reading import naming, read_bytes
from planarmodel.user_problems import CycleFamily, ProperFunction

_ORACLES = ("faces", "pocket", "three-pocket")
_ATLAS_NODES = 7


class _UntestedFunction(ProperFunction):
    """Whether it is proper is for the audit to find."""

    def _require_proper(self) -> None:
        return None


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
    from planarcert.auditing.statements import STATEMENTS, audit

    require_safe(arguments.output, reads=files_read(arguments))
    names = [name.lower() for listed in arguments.statement for name in listed.split(",")]
    for name in set(names) - STATEMENTS.keys():
        raise unknown("statement", name, STATEMENTS)
    names = [
        n
        for n, statement in STATEMENTS.items()
        if (n in names if names else not statement.known_false)
    ]
    oracles: list[str | Plugin] = common.chosen_methods(arguments) or list(_ORACLES)
    if not all(oracle in _ORACLES or isinstance(oracle, Oracle) for oracle in oracles):
        raise InputError(f"audit runs oracles: {', '.join(_ORACLES)}, or your own with --oracle")
    instances = list(_instances(arguments))
    unreadable = [instance for instance in instances if instance.problem is None]
    for instance in unreadable:
        note(f"planarcert: {instance.fault}")
    subjects = [(instance.name, instance.problem) for instance in instances if instance.problem]
    identity = names, list(map(method_key, oracles))
    jobs = [
        Job(key_of(identity, problem_key(p), p.labels), partial(audit, p, names, oracles))
        for _, p in subjects
    ]
    outcomes = common.batch_of(arguments).run(jobs)

    totals = {name: {"instances": 0, "cases": 0, "too_large": 0, "failures": 0} for name in names}
    failures: list[dict[str, Any]] = []
    refuted: list[Problem] = []
    for (name, problem), outcome in zip(subjects, outcomes, strict=True):
        if "failure" in outcome:
            failures.append(
                {"instance": name, "statement": outcome["failure"], "reason": outcome["reason"]}
            )
            continue
        for statement, found in outcome.items():
            total = totals[statement]
            total["instances"] += bool(found.get("cases") or "counterexample" in found)
            total["cases"] += found.get("cases", 0)
            total["too_large"] += "too_large" in found
            if "counterexample" in found:
                refuted.append(problem)
                total["failures"] += 1
                edges = [problem.node_labels(edge) for edge in problem.edges]
                where = {
                    "instance": name,
                    "statement": statement,
                    "reason": found["counterexample"],
                }
                failures.append(
                    where
                    | {
                        "evidence": {"edges": json.loads(json.dumps(edges, default=str))}
                        | found["evidence"]
                    }
                )
    text = (
        _report(totals, failures, {name: STATEMENTS[name].says for name in names})
        if subjects
        else None
    )
    if arguments.json:
        text = json.dumps({"passed": not failures, "statements": totals, "failures": failures})
    delivered = deliver(
        text, (arguments.output if refuted else (), lambda path: _save(path, refuted[0]))
    )
    if not failures and not unreadable and not any(total["instances"] for total in totals.values()):
        raise InputError(
            "nothing was tested: audit needs small, planar, feasible instances, with no prizes"
        )
    if failures:
        return common.FAILED
    return common.DONE if delivered and not unreadable else common.BAD_INPUT


def _save(path: str, problem: Problem) -> None:
    if problem.name in PROBLEMS:
        write_instance(path, problem)
    else:
        write_instance(path, None, network_of_graph(problem.to_networkx()))


def _report(
    totals: dict[str, dict[str, int]], failures: list[dict[str, Any]], says: dict[str, str]
) -> str:
    table = [["statement", "instances", "cases", "too large", "failures", ""]]
    table += [[name, *map(str, total.values()), says[name]] for name, total in totals.items()]
    lines, shown = aligned(table), set()
    for failure in failures:
        if failure["statement"] not in shown or "evidence" not in failure:
            shown.add(failure["statement"])
            lines += [
                "",
                f"FAIL {failure['statement']} on {failure['instance']}: {failure['reason']}",
            ]
            lines += [f"  {key}: {value}" for key, value in failure.get("evidence", {}).items()]
    return "\n".join(lines)


def _instances(arguments: Namespace) -> Iterator[Instance]:
    import networkx as nx

    if not arguments.files and arguments.atlas is None:
        raise InputError("give instance files, or --atlas N for all small planar graphs")
    if arguments.atlas is not None and arguments.atlas > _ATLAS_NODES:
        raise InputError(
            f"the atlas ends at {_ATLAS_NODES} nodes; give a graph6 or planar_code file"
        )
    build: Callable[[Loaded], Problem] = common.problem_builder(arguments, _UntestedFunction)
    for number, graph in enumerate(nx.graph_atlas_g() if arguments.atlas else ()):
        if 2 <= len(graph) <= arguments.atlas and nx.is_connected(graph) and nx.is_planar(graph):
            yield from _dressed(f"atlas {number}", graph, arguments)
    options = common.read_options(arguments)
    for path in arguments.files:
        if _is_graph_list(Path(path), arguments):
            for instance in read_suite([path], replace(options, problem="fvs", terminals=None)):
                if instance.problem is None:
                    yield instance
                elif nx.is_planar(graph := instance.problem.to_networkx()):
                    yield from _dressed(instance.name, graph, arguments)
        else:
            for instance in read_suite([path], options, build):
                note_doubts(
                    instance.problem.source.doubts if instance.problem else (), instance.name
                )
                yield instance


def _is_graph_list(path: Path, arguments: Namespace) -> bool:

    if not path.is_file():
        return arguments.format in ("graph6", "planar-code")
    with naming(path):
        return format_of(Source(read_bytes(path)), arguments.format).name in (
            "graph6",
            "planar-code",
        )


def _dressed(name: str, graph: Any, arguments: Namespace) -> Iterator[Instance]:
    """A bare graph as each problem, with seeded weights, terminals and directions."""
    from planarmodel.generators import random_problem

    own: dict[str, Callable[[Any], Problem]] = {}
    for kind, spec in ((CycleFamily, arguments.family), (_UntestedFunction, arguments.function)):
        if spec:
            predicate: Callable[[Hashable], object] = import_object(spec)
            own[kind.name] = partial(lambda make, f, G: make(G, f), kind, predicate)
    for kind_name in own or ([arguments.problem] if arguments.problem else PROBLEMS):
        for sample in range(arguments.samples):
            generator = random.Random(f"{arguments.seed} {name} {kind_name} {sample}")
            count = 2 * generator.randint(1, max(1, len(graph) // 3)) if len(graph) > 1 else 0
            problem = random_problem(
                "fvs" if own else kind_name, copy := graph.copy(), generator, 20, count
            )
            yield Instance(
                f"{name} as {kind_name} ({sample})", own[kind_name](copy) if own else problem
            )
