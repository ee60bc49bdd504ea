"""A solution that another tool gave, as a list of labels or a file."""

import csv
import io
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import Any

from planarcert.files.side_data import SideData
from planarcert.files.source import Source, at
from planarmodel.errors import InputError, brief
from planarmodel.network import Network
from planarmodel.problem import Problem
from planarmodel.union_find import UnionFind


class Numbered(tuple[int, ...]):
    """Nodes of `problem.graph`. Unlike labels, they tell parallel edges apart."""


def solution_of(problem: Problem, given: Any) -> list[int]:
    """The nodes of `problem.graph` for a list of labels, or for `{"nodes": ..., "edges": ...}`.

    In a connection problem the terminals and the ends of the edges count as chosen; if edges cost
    something and none is given, the cheapest that join the nodes are taken.
    """
    if isinstance(given, Numbered):
        return sorted(given)
    if isinstance(given, Mapping) and not given.keys() & {"nodes", "edges"}:
        raise InputError('expected a list of nodes, or an object with "nodes" or "edges"')
    parts = given if isinstance(given, Mapping) else {"nodes": given}
    side = SideData(Network(nodes={label: {} for label in problem.labels}), None, None)
    if isinstance(listed := parts.get("nodes", ()), str) or not isinstance(listed, Iterable):
        raise InputError(f"expected a list of nodes, not {brief(listed)}")
    chosen = {problem.index[side.label(label, "the chosen")] for label in listed}
    if isinstance(parts.get("edges"), str):
        raise InputError(f"expected a list of edges, not {brief(parts['edges'])}")
    pairs = [problem.numbers(pair, "node") for pair in side.pairs(parts.get("edges") or ())]
    if problem.connects:
        chosen.update(problem.terminals, *pairs)
        if problem.edge_costs and not pairs:
            chosen.update(cheapest_forest(problem, chosen))
    if pairs and (problem.edge_costs or not problem.connects):
        chosen.update(_edge_nodes(problem, pairs))
    return sorted(chosen)


def _by_cost(problem: Problem) -> list[tuple[int, tuple[int, int]]]:
    weights, edges = problem.graph.weights, enumerate(problem.edges, start=problem.graph.own_size)
    return sorted(edges, key=lambda edge: (weights[edge[0]] is None, weights[edge[0]] or 0))


def _edge_nodes(problem: Problem, pairs: list[list[int]]) -> list[int]:
    """Of parallel edges, the cheapest are meant."""
    if not problem.edge_costs:
        raise InputError(
            "the solution lists edges, but edges have no costs here; pass --edge-weight"
        )
    between = defaultdict(list)
    for node, ends in reversed(_by_cost(problem)):
        between[ends].append(node)
    found = []
    for tail, head in pairs:
        if not (
            left := between[(tail, head) if problem.needs_arcs or tail < head else (head, tail)]
        ):
            ends_text = "-".join(map(brief, problem.node_labels([tail, head])))
            raise InputError(f"the edge {ends_text} is not in the graph, or is listed too often")
        found.append(left.pop())
    return found


def cheapest_forest(problem: Problem, nodes: set[int]) -> list[int]:
    trees, weights = UnionFind(problem.graph.own_size), problem.graph.weights
    for first, second in pairwise(sorted(nodes.intersection(problem.roots))):
        trees.union(first, second)  # Roots need no edge between them.
    return [
        edge
        for edge, ends in _by_cost(problem)
        if weights[edge] is not None and nodes.issuperset(ends) and trees.union(*ends)
    ]


def parse_solution(problem: Problem, source: Source) -> dict[str, list[Any]]:
    """Our solution CSV, PACE output, or node labels divided by line ends, commas or spaces."""
    texts = {str(label) for label in problem.labels}
    nodes: list[Hashable] = []
    edges: list[list[str]] = []
    if source.start.startswith("kind,node,other_end"):
        for row in list(csv.reader(io.StringIO(source.text)))[1:]:
            cells = [cell if cell in texts else cell.removeprefix("'") for cell in row[1:3]]
            if row[:1] == ["edge"]:
                edges.append(cells)
            else:
                nodes += cells[:1]
        return {"nodes": nodes, "edges": edges}
    lines = source.text.split("\n")
    for number, (line, _) in enumerate(source.lines()):
        text = lines[line - 1].strip()
        words = [text] if text in texts else text.replace(",", " ").replace(";", " ").split()
        if text not in texts and (text[0] in "#%" or (not number and words[:1] == ["VALUE"])):
            continue
        if unknown := [word for word in words if word not in texts]:
            raise at(line, f"{brief(unknown[0])} is not a node of the graph; is it the right one?")
        if len(words) == 2 and problem.edge_costs:
            edges.append(words)
        else:
            nodes += words
    return {"nodes": nodes, "edges": edges}
