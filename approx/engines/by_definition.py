"""The residual graph rebuilt from its definition in each iteration.

This is slow and plain. It serves users' own oracles and families, and audits of the fast engine.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations, pairwise, product
from typing import Any

import networkx as nx

from approx.embedding.hitting_instance import hitting_instance
from approx.embedding.plane import Plane
from approx.families import demand_of, family_of
from approx.families.connection import violated_cuts
from approx.families.directed import strong_components
from approx.families.enumerated import EnumeratedCycles
from approx.growth import Growth
from approx.primal_dual import raise_until_hit
from planarmodel.certificate import Cut, Cycle
from planarmodel.errors import brief
from planarmodel.failures import SolverError
from planarmodel.problem import Problem

Darts = list[int]


class PlaneFamily:
    """A problem as a family of cycles in a plane graph."""

    def __init__(self, problem: Problem, plane: Plane, *, triangulate: bool = False) -> None:
        self.problem = problem
        self.contains: Callable[[Darts], bool]
        if family_of(problem).is_listed:
            self._listed: EnumeratedCycles | None = EnumeratedCycles(problem)
            self.plane, self.contains = plane, self._listed.contains
        else:
            instance = hitting_instance(problem, plane, triangulate=triangulate)
            self._listed, self.plane = None, instance.plane
            self.contains = lambda cycle: instance.contains(
                sum(instance.flow[dart] for dart in cycle), len(cycle)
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


def _parts(nodes: int, around: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    """The components of a set, each with all its neighbours. Sets and nodes are bit masks."""
    while nodes:
        part, border = 0, 0
        fresh = nodes & -nodes
        while fresh:
            part |= (node := fresh & -fresh)
            border |= around[node]
            fresh = border & nodes & ~part
        yield part, border
        nodes -= part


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
        inside, origin = set(nodes), self._family.plane.origin
        edges = {e for e in self._edges if origin[2 * e] in inside and origin[2 * e + 1] in inside}
        return self._faces(edges)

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
        return (
            enough
            and nx.is_connected(self.graph.subgraph(inside))
            and self.outer_faces(inside) <= 1
        )

    def separated_sets(
        self, most_contacts: int, within: Iterable[int] | None = None
    ) -> list[frozenset[int]]:
        """Every connected set of nodes with at most that many contacts, smallest first."""
        nodes = sorted(self._adjacent if within is None else within)
        bit = {node: 1 << at for at, node in enumerate(nodes)}
        outside, everything = 1 << len(nodes), (1 << len(nodes)) - 1
        around = {bit[v]: sum({bit.get(u, outside) for u in self._adjacent[v]}) for v in nodes}
        found = set()
        for gate in (sum(g) for n in range(most_contacts + 1) for g in combinations(around, n)):
            unions = [gate]
            for part, border in _parts(everything - gate, around):
                if not border & outside and (border & gate or not gate):
                    unions += [union | part for union in unions] if gate else [part]
            found.update(unions)
        connected = (mask for mask in found if mask and next(_parts(mask, around))[0] == mask)
        sets = ([node for node in nodes if bit[node] & mask] for mask in connected)
        return [frozenset(members) for members in sorted(sets, key=lambda s: (len(s), s))]

    def minimal_pocket(self, needed: Mapping[int, int]) -> frozenset[int]:
        """A smallest set that passes `is_pocket`."""
        sets = self.separated_sets(max(needed))
        return next((nodes for nodes in sets if self.is_pocket(nodes, needed)), frozenset())

    @cached_property
    def _adjacent(self) -> dict[int, set[int]]:
        return {node: set(others) for node, others in self.graph.adjacency()}

    def _faces(self, edges: Collection[int]) -> list[tuple[int, ...]]:
        distinct = {frozenset(d >> 1 for d in walk): walk for walk in self._family.faces(edges)}
        return [tuple(self._family.nodes(walk)) for walk in distinct.values()]

    def _rows(self, cycles: Iterable[Sequence[int]]) -> list[Cycle | Cut]:
        """The constraints for an oracle's cycles. M is a set, so a repeated one counts once."""
        distinct: dict[frozenset[int], Darts] = {}
        for nodes in map(list, cycles):
            darts = None
            for darts in self._cycles_through(nodes):
                if distinct.setdefault(frozenset(dart >> 1 for dart in darts), darts) is darts:
                    break
            if darts is None:
                fault = f"the oracle returned {brief(nodes)}, not an unhit cycle of the family"
                raise SolverError(fault)
        return [self._row(darts) for darts in distinct.values()]

    def _cycles_through(self, nodes: list[int]) -> Iterator[Darts]:
        """The family's cycles with these nodes in this order. Parallel edges make several."""
        origin = self._family.plane.origin
        graph: Any = self.graph
        steps = [
            [
                dart
                for edge in graph.get_edge_data(tail, head, default=())
                for dart in (2 * edge, 2 * edge + 1)
                if origin[dart] == tail
            ]
            for tail, head in pairwise(nodes + nodes[:1])
        ]
        for darts in map(list, product(*steps)):
            simple = 0 < len({dart >> 1 for dart in darts}) == len(set(nodes)) == len(nodes)
            if simple and self._family.contains(darts):
                yield darts

    def _row(self, darts: Darts) -> Cycle | Cut:
        if not self.problem.connects:
            return Cycle(darts)
        nodes = self._family.nodes(darts)
        present = [node not in nodes for node in range(self.problem.graph.size)]
        cut, _ = next(violated_cuts(self.problem, demand_of(self.problem), present))
        return Cut(cut.terminal, sorted(v for v in nodes if v < len(present)))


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
                rows = view._rows(cycles)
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

    return raise_until_hit(problem.graph, growth, violations)
