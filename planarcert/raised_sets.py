"""A certificate's sets spelled out, for pictures and searches. The result can be quadratic."""

from collections.abc import Iterable
from dataclasses import dataclass

from approx.primal_dual import nodes_of
from certify.cells import Cells
from certify.problems.users import members
from planarmodel.certificate import Certificate, Cycle, Nest, Run
from planarmodel.problem import Problem


@dataclass(frozen=True)
class Shape:
    nodes: list[int]
    """Those on the boundary."""
    edges: list[int]
    """Those of the boundary; or, in a connection problem, those on its smaller side."""


def nest_shapes(problem: Problem, certificate: Certificate, nest: Nest) -> list[Shape]:
    cells, graph = Cells(problem, certificate.embedding), problem.graph
    sets = cells.laminar(nest, "the sets")
    shapes = [Shape([], []) for _ in nest.parent]

    def splitting(group: Iterable[int]) -> list[Shape]:
        found = []
        for place, meet in sets.tour(group):
            while place != meet:
                found.append(shapes[place - 1])
                place = sets.parent[place]
        return found

    for node in range(graph.size):
        for shape in splitting(cells.at(node)):
            shape.nodes.append(node)
    edges = range(graph.edge_count)
    if problem.connects:
        for shape, inside in zip(shapes, members(sets, edges), strict=True):
            smaller = 2 * len(inside) <= len(edges)
            shape.edges.extend(inside if smaller else sorted(set(edges).difference(inside)))
    for edge in () if problem.connects else edges:
        for shape in splitting(cells.face[2 * edge : 2 * edge + 2]):
            shape.edges.append(edge)
    return shapes


def raised_shapes(problem: Problem, certificate: Certificate, run: Run) -> list[Shape]:
    """The sets to which the run's spans refer."""
    regions = nest_shapes(problem, certificate, run.regions) if run.regions else []
    return regions + [
        Shape(
            nodes_of(problem.graph, row),
            [d >> 1 for d in row.darts] if isinstance(row, Cycle) else [],
        )
        for row in run.rows
    ]


def raised_in(run: Run, iteration: int) -> list[int]:
    """M, as numbers of sets."""
    clock = run.clocks[iteration]
    return [
        n
        for n, first, last in run.spans
        if first <= iteration <= last and run.clocks[first] == clock
    ]
