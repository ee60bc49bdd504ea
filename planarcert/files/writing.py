"""Instances and solutions to files."""

import csv
import io
from collections.abc import Callable, Hashable
from dataclasses import replace

from planarcert.answer_graph import chosen_edges, lone_nodes
from planarcert.files.formats.lines import stp
from planarcert.files.formats.markup import graphml, node_link
from planarcert.files.sidecars import require_no_part
from planarcert.files.source import is_whole
from planarmodel.attributes import is_from_osmnx, with_values
from planarmodel.errors import InputError
from planarmodel.export import has_free_nodes, network_of, weight_text
from planarmodel.network import Located, Network
from planarmodel.problem import DEFAULT_WEIGHT, Problem
from planarmodel.problems import FILE_PROBLEMS
from planarmodel.storage.reading import FilePath, naming
from planarmodel.storage.writing import format_for, write_file

INSTANCE_FORMATS = ("json", "stp", "graphml")
_MAP_FORMATS = ("geojson", "gpkg", "tif", "asc")


def write_instance(
    path: FilePath, problem: Problem | None, source: Network | None = None, to: str | None = None
) -> None:
    """Write a problem or, if there is none, just the graph `source`."""
    format = format_for(path, to, INSTANCE_FORMATS)
    if problem is not None and problem.name not in FILE_PROBLEMS:
        raise InputError(f"a {problem.name} problem holds a Python function, which no file can")
    if format == "stp":
        if problem is None:
            raise InputError("STP needs a problem; pass --problem")
        write_file(path, stp.write(problem))
    else:
        network = source or Network() if problem is None else network_of(problem, source)
        write_file(path, node_link.write(network) if format == "json" else _graphml(network))


def _graphml(network: Network) -> str:
    """Streets get both their arcs back, as OSMnx expects. Reading joins them again."""
    if is_from_osmnx(network) and not network.directed:
        backwards = []
        for tail, head, data in network.edges:
            if isinstance(data, Located) and data.twin is not None:
                ours = {key: data[key] for key in (DEFAULT_WEIGHT, "chosen") if key in data}
                backwards.append((head, tail, with_values(data.twin, data.twin | ours)))
        network = replace(network, directed=True, edges=network.edges + backwards)
    return graphml.write(network)


def _pace(problem: Problem, solution: list[int]) -> str:
    """PACE 2018's value and edges for a connection problem; else one node or edge a line."""
    nodes = [str(label) for label in problem.node_labels(solution)]
    edges = [f"{tail} {head}" for tail, head in problem.edge_labels(solution)]
    lines = nodes + edges
    if problem.connects:
        value = f"VALUE {weight_text(problem.objective.cost(solution))}"
        # A prize can be collected with no edge.
        is_by_edges = has_free_nodes(problem) and not lone_nodes(problem, solution)
        lines = [value, *(edges if is_by_edges else lines)]
    return "".join(f"{line}\n" for line in lines)


def safe_cell(label: Hashable) -> str:
    """A spreadsheet would run a label that starts like a formula."""
    text = str(label)
    is_formula = text.lstrip()[:1] in tuple("=+-@") and not is_whole(text.removeprefix("-"))
    return f"'{text}" if is_formula or text[:1] in tuple("\t\r") else text


def _csv(problem: Problem, solution: list[int]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["kind", "node", "other_end", "weight"])
    for item in solution:
        ends = [*problem.node_labels([item]), *(v for e in problem.edge_labels([item]) for v in e)]
        cells = [safe_cell(ends[0]), safe_cell(ends[1]) if ends[1:] else ""]
        weight = weight_text(problem.graph.cost([item]))
        writer.writerow(["edge" if ends[1:] else "node", *cells, weight])
    return text.getvalue()


def _marked_graphml(problem: Problem, solution: list[int]) -> str:
    network, chosen = network_of(problem, problem.source), set(solution)
    for node, label in enumerate(problem.labels):
        network.nodes[label] = {**network.nodes[label], "chosen": node in chosen}
    if problem.edge_costs or problem.connects:
        edges, numbered = set(chosen_edges(problem, solution)), enumerate(network.edges)
        network.edges = [
            (u, v, with_values(data, {**data, "chosen": e in edges}))
            for e, (u, v, data) in numbered
        ]
    return _graphml(network)


_TEXT_WRITERS: dict[str, Callable[[Problem, list[int]], str]] = {
    "pace": _pace,
    "csv": _csv,
    "graphml": _marked_graphml,
}


SOLUTION_FORMATS = (*_TEXT_WRITERS, *_MAP_FORMATS)


def require_fit(path: FilePath, format: str, problem: Problem) -> None:
    """Before solving: that this problem's answer can take the format."""
    if format in _MAP_FORMATS:
        from planarcert.files.maps.answers.writing import map_to_write

        with naming(path):
            map_to_write(path, format, problem)


def write_solution(path: FilePath, problem: Problem, solution: list[int]) -> None:
    with naming(path):
        require_no_part(path)
    if (format := format_for(path, None, SOLUTION_FORMATS)) in _MAP_FORMATS:
        from planarcert.files.maps.answers.writing import write_map

        write_map(path, format, problem, solution)
    else:
        write_file(path, _TEXT_WRITERS[format](problem, solution))
