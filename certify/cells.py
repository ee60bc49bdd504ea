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
from planarmodel.packed import packed
from planarmodel.problem import Problem


class Cells:
    def __init__(self, problem: Problem, rotation: list[int] | None) -> None:
        self.problem, self.rotation = problem, rotation
        self.meaning = DEFINITIONS[problem.name].meaning(problem)
        self.face = packed() if rotation is None else faces_of(problem.graph, rotation)
        self.face_count = max(self.face, default=-1) + 1

    def at(self, node: int) -> list[int]:
        darts, face = self.problem.graph.darts_at[node], self.face
        return [d >> 1 for d in darts] if self.problem.connects else [face[d] for d in darts]

    def laminar(self, nest: Nest, what: str) -> Laminar:
        if self.rotation is None and not self.problem.connects:
            reject("no-embedding", f"{what} are sets of faces, but there is no embedding")
        count = self.problem.graph.edge_count if self.problem.connects else self.face_count
        return Laminar(nest, count, what)

    def active(self, sets: Laminar) -> list[bool]:
        """For each set, whether every solution has a node on its boundary."""
        if isinstance(self.meaning, Function):
            return self.meaning.active(sets)
        return self.meaning.active(sets, self.face)

    def plane_edges(self, sets: Laminar) -> Iterator[tuple[int, int, int, int]]:
        """The ends and the two cells of each edge that has a cell of some set beside it.

        In a connection problem they are edges of the graph that joins a hub in each face to every
        corner, as in section 2.1 of the paper. Each of its faces holds one of the problem's edges.
        """
        graph, face, place = self.problem.graph, self.face, sets.place
        for dart, following in enumerate(self.rotation or () if self.problem.connects else ()):
            if place[dart >> 1] or place[following >> 1]:
                yield graph.origin[dart], graph.size + face[following], dart >> 1, following >> 1
        for dart in range(0, 0 if self.problem.connects else len(face), 2):
            if place[face[dart]] or place[face[dart + 1]]:
                yield graph.origin[dart], graph.origin[dart + 1], face[dart], face[dart + 1]
