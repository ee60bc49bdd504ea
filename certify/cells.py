"""The cells of which a certificate's sets are made: faces, or edges in a connection problem.

The boundary of a set is the nodes that touch cells both in and out of it.
"""

from collections.abc import Iterator

from certify.embedding import faces_of
from certify.laminar import Laminar
from certify.problems.connection import Function
from certify.problems.definitions import DEFINITIONS
from certify.verdict import reject
from planarmodel.certificate import Nest
from planarmodel.packed import Packed, group, packed
from planarmodel.problem import Problem


class Cells:
    def __init__(self, problem: Problem, rotation: list[int] | None) -> None:
        graph = problem.graph
        self.problem, self.rotation = problem, rotation
        self.meaning = DEFINITIONS[problem.name].meaning(problem)
        self.face = packed() if rotation is None else faces_of(graph, rotation)
        edges = (dart >> 1 for dart in range(len(graph.origin)))
        self.of_dart = packed(edges) if problem.connects else self.face

    def at(self, node: int) -> list[int]:
        return [self.of_dart[dart] for dart in self.problem.graph.darts_at[node]]

    def laminar(self, nest: Nest, what: str) -> Laminar:
        if self.rotation is None and not self.problem.connects:
            reject("no-embedding", f"{what} are sets of faces, but there is no embedding")
        return Laminar(nest, max(self.of_dart, default=-1) + 1, what)

    def active(self, sets: Laminar) -> list[bool]:
        """For each set, whether every solution has a node on its boundary."""
        if isinstance(self.meaning, Function):
            return self.meaning.active(sets)
        return self.meaning.active(sets, self.face)

    def plane_nodes(self) -> Iterator[list[int]]:
        """The cells at each node of the plane graph whose faces are the cells.

        For a connection problem that graph joins a hub in each face to every corner, as in section
        2.1 of the paper. Each of its faces then holds one of the problem's edges.
        """
        yield from map(self.at, range(self.problem.graph.size))
        if self.problem.connects:
            for darts in group(self.face, max(self.face, default=-1) + 1):
                yield [dart >> 1 for dart in darts]

    def plane_edges(self) -> tuple[Packed, Packed]:
        """The cell on the left and on the right of each edge of that graph."""
        if self.problem.connects:
            return self.of_dart, packed(following >> 1 for following in self.rotation or ())
        return self.face[::2], self.face[1::2]
