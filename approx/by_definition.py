"""The residual graph rebuilt from its definition in each iteration.

This is slow and plain. It serves users' own oracles and families, and audits of the fast engine.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations, pairwise, product

import networkx as nx

from approx.board import board_of
from approx.explicit import grow_explicitly
from approx.families import demand_of
from approx.families.connection import violated_cuts
from approx.families.directed import strong_components
from approx.families.enumerated import EnumeratedCycles
from approx.growth import Growth
from approx.plane import Plane
from planarmodel.certificate import Cut, Cycle
from planarmodel.errors import SolverError, brief
from planarmodel.problem import Problem
from planarmodel.problems import CycleFamily

Darts = list[int]


class PlaneFamily:
    """A problem as a family of cycles in a plane graph."""

    def __init__(self, problem: Problem, plane: Plane) -> None:
        self.problem = problem
        self.contains: Callable[[Darts], bool]
        if isinstance(problem, CycleFamily):
            self._listed: EnumeratedCycles | None = EnumeratedCycles(problem)
            self.plane, self.contains = plane, self._listed.contains
        else:
            board = board_of(problem, plane)
            self._listed, self.plane = None, board.plane
            self.contains = lambda cycle: board.contains(
                sum(board.flow[dart] for dart in cycle), len(cycle)
            )

    def nodes(self, darts: Iterable[int]) -> list[int]:
        return [self.plane.origin[dart] for dart in darts]

    def walks(self, edges: Collection[int]) -> Iterator[Darts]:
        """The walk round each face of each component of a subgraph."""
        rotation, seen = self.plane.rotation, set()
        for dart in sorted(2 * edge + side for edge in edges for side in (0, 1)):
            walk = []
            while dart not in seen:
                seen.add(dart)
                walk.append(dart)
                dart = rotation[dart ^ 1]
                while dart >> 1 not in edges:
                    dart = rotation[dart]
            if walk:
                yield walk

    def faces(self, edges: Collection[int]) -> Iterator[Darts]:
        """The walks that are simple cycles of the family."""
        for walk in self.walks(edges):
            simple = len(set(self.nodes(walk))) == len({dart >> 1 for dart in walk}) == len(walk)
            if simple and self.contains(walk):
                yield walk

    def unhit_edges(self, chosen: Collection[int]) -> set[int]:
        """The edges of G_S."""
        origin = self.plane.origin
        if self._listed:
            cycles = self._listed.members
            unhit = (c for c in cycles if not any(origin[dart] in chosen for dart in c))
            return {dart >> 1 for cycle in unhit for dart in cycle}
        ends = {
            edge: (tail, head)
            for edge, (tail, head) in enumerate(zip(origin[::2], origin[1::2], strict=True))
            if tail not in chosen and head not in chosen
        }
        if self.problem.needs_arcs:
            gone = bytearray(node in chosen for node in range(self.plane.size))
            component = strong_components(origin, gone)
            return {edge for edge, (u, v) in ends.items() if component[u] == component[v]}
        return {edge for block in _blocks(ends) if any(self.faces(block)) for edge in block}


def _blocks(ends: Mapping[int, tuple[int, int]]) -> list[set[int]]:
    between: dict[frozenset[int], list[int]] = {}
    for edge, pair in ends.items():
        between.setdefault(frozenset(pair), []).append(edge)
    simple: nx.Graph[int] = nx.Graph([(u, v) for u, v in ends.values() if u != v])
    blocks = [
        {edge for pair in block for edge in between[frozenset(pair)]}
        for block in nx.biconnected_component_edges(simple)
    ]
    return blocks + [{edge} for edge, (u, v) in ends.items() if u == v]


class ResidualGraph:
    """What a violation oracle sees: G_S, the union of the family's cycles that S does not hit.

    Nodes are numbers: first the problem's `labels` in order, then one for each edge with a cost,
    and then, in a connection problem, one of infinite weight in each face. A cycle is a sequence
    of nodes.
    """

    def __init__(self, family: PlaneFamily, chosen: Iterable[int]) -> None:
        self._family = family
        self.problem = family.problem
        self.chosen = frozenset(chosen)
        self._edges = family.unhit_edges(self.chosen)

    @cached_property
    def graph(self) -> "nx.MultiGraph[int]":
        """G_S without directions. Each edge's key is its number."""
        origin = self._family.plane.origin
        graph: nx.MultiGraph[int] = nx.MultiGraph()
        for edge in sorted(self._edges):
            graph.add_edge(origin[2 * edge], origin[2 * edge + 1], edge)
        return graph

    @cached_property
    def active_faces(self) -> list[tuple[int, ...]]:
        """The face boundaries of G_S's components that are cycles of the family, each once."""
        return self._faces(self._edges)

    def faces_in(self, nodes: Iterable[int]) -> list[tuple[int, ...]]:
        """M(U): the active faces of G_S whose nodes all lie in U."""
        return list(filter(set(nodes).issuperset, self.active_faces))

    def induced_faces(self, nodes: Iterable[int]) -> list[tuple[int, ...]]:
        """The faces of G_S[U] that are cycles of the family. Its outer face can be one."""
        inside, ends = set(nodes), self._family.nodes
        return self._faces({e for e in self._edges if inside.issuperset(ends((2 * e, 2 * e + 1)))})

    def contacts(self, nodes: Iterable[int]) -> set[int]:
        """The nodes of U that have a G_S-neighbour outside it."""
        inside = set(nodes)
        return {node for node in inside if not self._adjacent[node] <= inside}

    def outer_faces(self, nodes: Iterable[int]) -> int:
        """In how many faces of G_S[U] the edges that leave a connected U lie."""
        inside, plane = set(nodes), self._family.plane
        darts = [
            dart for node in inside for dart in plane.darts_at[node] if dart >> 1 in self._edges
        ]
        leaving = {dart for dart in darts if plane.origin[dart ^ 1] not in inside}
        count, unseen = 0, set(leaving)
        while unseen:
            count += 1
            dart = start = min(unseen)
            while True:
                unseen.discard(dart)
                crosses = dart >> 1 in self._edges and dart not in leaving
                if (dart := plane.rotation[dart ^ crosses]) == start:
                    break
        return count

    def is_pocket(self, nodes: Iterable[int], needed: Mapping[int, int]) -> bool:
        """Whether a connected U has one outer face and `needed[len(contacts(U))]` active faces."""
        inside = set(nodes)
        least = needed.get(len(self.contacts(inside)))
        enough = least is not None and len(self.faces_in(inside)) >= least
        return enough and len(self._components(inside)) == 1 and self.outer_faces(inside) <= 1

    def separated_sets(
        self, most_contacts: int, within: Iterable[int] | None = None
    ) -> list[frozenset[int]]:
        """Every connected set of nodes with at most that many contacts, smallest first."""
        allowed = set(self._adjacent if within is None else within)
        found: set[frozenset[int]] = set()
        for size in range(most_contacts + 1):
            for gate in combinations(sorted(allowed), size):
                parts = [
                    part
                    for part in self._components(allowed.difference(gate))
                    if all(self._adjacent[node] <= allowed for node in part)
                    and (not gate or any(self._adjacent[node] & part for node in gate))
                ]
                for count in range(len(parts) + 1 if gate else 2):
                    found.update(
                        frozenset(gate).union(*some) for some in combinations(parts, count)
                    )
        connected = (nodes for nodes in found if len(self._components(nodes)) == 1)
        return sorted(connected, key=lambda nodes: (len(nodes), sorted(nodes)))

    def minimal_pocket(self, needed: Mapping[int, int]) -> frozenset[int]:
        """A smallest set that passes `is_pocket`."""
        sets = self.separated_sets(max(needed))
        return next((nodes for nodes in sets if self.is_pocket(nodes, needed)), frozenset())

    @cached_property
    def _adjacent(self) -> dict[int, set[int]]:
        return {node: set(others) for node, others in self.graph.adjacency()}

    def _components(self, nodes: Iterable[int]) -> list[set[int]]:
        unseen, parts = set(nodes), []
        while unseen:
            part = [unseen.pop()]
            for node in part:
                part += self._adjacent[node] & unseen
                unseen -= self._adjacent[node]
            parts.append(set(part))
        return parts

    def _faces(self, edges: Collection[int]) -> list[tuple[int, ...]]:
        distinct = {frozenset(d >> 1 for d in walk): walk for walk in self._family.faces(edges)}
        return [tuple(self._family.nodes(walk)) for walk in distinct.values()]

    def _row(self, cycle: Sequence[int]) -> Cycle | Cut:
        """The constraint for a cycle that an oracle returned, which is checked here."""
        nodes, origin = list(cycle), self._family.plane.origin
        steps = [
            [
                dart
                for edge in self.graph.get_edge_data(tail, head, default=())
                for dart in (2 * edge, 2 * edge + 1)
                if origin[dart] == tail
            ]
            for tail, head in pairwise(nodes + nodes[:1])
        ]
        for darts in map(list, product(*steps)):
            simple = 0 < len({dart >> 1 for dart in darts}) == len(set(nodes)) == len(nodes)
            if simple and self._family.contains(darts):
                if not self.problem.connects:
                    return Cycle(darts)
                present = [node not in nodes for node in range(self.problem.graph.size)]
                cut, _ = next(violated_cuts(self.problem, demand_of(self.problem), present))
                return Cut(cut.terminal, sorted(v for v in nodes if v < len(present)))
        raise SolverError(f"the oracle returned {brief(nodes)}, not an unhit cycle of the family")


ViolationOracle = Callable[[ResidualGraph], Iterable[Sequence[int]]]


def grow_by_definition(
    problem: Problem, plane: Plane, growth: Growth, oracle: ViolationOracle
) -> Growth:
    family = PlaneFamily(problem, plane)

    def violations(chosen: bytearray) -> Iterator[list[Cycle | Cut]]:
        while True:
            view = ResidualGraph(family, (node for node, taken in enumerate(chosen) if taken))
            if not view._edges:
                return
            cycles = oracle(view)
            try:
                rows = [view._row(cycle) for cycle in cycles]
            except TypeError:
                raise SolverError(
                    f"the oracle returned {brief(cycles)}, not a list of cycles"
                ) from None
            if not rows:
                raise SolverError(
                    f"the oracle returned no cycle in iteration {len(growth.steps)}, though some "
                    "are not hit; if the family is your own, audit whether it is uncrossable"
                )
            yield rows

    return grow_explicitly(problem.graph, growth, violations)
