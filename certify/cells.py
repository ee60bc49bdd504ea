"""The cells of which a certificate's sets are made: faces, or edges in a connection problem.

The boundary of a set is the nodes that touch cells both in and out of it.
"""

from certify.connection import active_edge_sets
from certify.embedding import faces_of
from certify.laminar import Laminar
from certify.removal import CYCLES
from certify.verdict import reject
from planarmodel.certificate import Nest
from planarmodel.problem import Problem


class Cells:
    def __init__(self, problem: Problem, rotation: list[int] | None) -> None:
        graph = problem.graph
        self.problem, self.rotation = problem, rotation
        self.face = [] if rotation is None else faces_of(graph, rotation)
        self.of_dart = [d >> 1 for d in range(len(graph.origin))] if problem.connects else self.face

    def at(self, node: int) -> list[int]:
        return [self.of_dart[dart] for dart in self.problem.graph.darts_at[node]]

    def laminar(self, nest: Nest, what: str) -> Laminar:
        if self.rotation is None and not self.problem.connects:
            reject("no-embedding", f"{what} are sets of faces, but there is no embedding")
        return Laminar(nest, max(self.of_dart, default=-1) + 1, what)

    def active(self, sets: Laminar) -> list[bool]:
        """For each set, whether every solution has a node on its boundary."""
        if self.problem.connects:
            return active_edge_sets(self.problem, sets)
        return CYCLES[self.problem.name](self.problem).active(sets, self.face)

    def plane_graph(self) -> tuple[list[list[int]], list[tuple[int, int]]]:
        """The plane graph whose faces are the cells: the cells at each node, and beside each edge.

        For a connection problem it joins a hub in each face to every corner, as in section 2.1 of
        the paper. Each of its faces then holds one of the problem's edges.
        """
        nodes = [self.at(node) for node in range(self.problem.graph.size)]
        if not self.problem.connects:
            return nodes, list(zip(self.face[::2], self.face[1::2], strict=True))
        hubs: list[list[int]] = [[] for _ in range(max(self.face, default=-1) + 1)]
        for dart, face in enumerate(self.face):
            hubs[face].append(dart >> 1)
        corners = enumerate(self.rotation or ())
        return nodes + hubs, [(dart >> 1, following >> 1) for dart, following in corners]
