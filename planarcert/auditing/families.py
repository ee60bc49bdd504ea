"""The statements about proper functions and cycle families. Each returns the cases it tried."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import permutations, product

import networkx as nx

from approx.embedding.plane import Plane
from approx.engines.by_definition import PlaneFamily
from exact.problems import plain_program
from exact.programs.cuts import CutProgram
from planarcert.auditing.finding import Counterexample, TooLarge, named
from planarcert.auditing.hitting import family_cycles, mask_of, members
from planarmodel.limits import EXHAUSTIVE_NODES
from planarmodel.problem import Problem
from planarmodel.proper import properness_fault

MOST_CYCLES_TO_PAIR = 400
MOST_LEMMA_NODES = 8
MOST_BOUNDARY_NODES = 14


def _function(problem: Problem) -> Callable[[int], bool]:
    """f on a mask of nodes."""
    if hasattr(problem, "predicate"):
        return cache(
            lambda mask: bool(problem.predicate(frozenset(problem.node_labels(members(mask)))))
        )
    program = plain_program(problem)
    assert isinstance(program, CutProgram)
    return cache(lambda mask: program.is_active(members(mask)))


def is_proper(problem: Problem) -> int:
    """f(∅) = 0, symmetry and disjointness."""
    if not problem.connects:
        return 0
    f = _function(problem)
    if fault := properness_fault(
        lambda labels: f(mask_of(problem.numbers(labels, "node"))), problem.labels
    ):
        raise Counterexample(fault)
    if problem.graph.own_size > EXHAUSTIVE_NODES:
        raise TooLarge
    return int(3**problem.graph.own_size)


def uncrosses_sets(problem: Problem) -> int:
    """For active A and B, and A1 in A but apart from B, one of two uncrossings is active."""
    if not problem.connects:
        return 0
    if (size := problem.graph.own_size) > MOST_LEMMA_NODES:
        raise TooLarge
    f, cases = _function(problem), 0
    for a, b in product([mask for mask in range(1 << size) if f(mask)], repeat=2):
        for a1 in _subsets(a & ~b):
            cases, rest = cases + 1, a & ~a1
            if not (f(a1 | b) and f(rest)) and not (f(a1) and (f(b & ~rest) or f(rest & ~b))):
                sets = {"A": a, "A1": a1, "B": b}
                evidence = {key: named(problem, members(mask)) for key, mask in sets.items()}
                raise Counterexample("neither statement of the lemma holds", **evidence)
    return cases


def _subsets(mask: int) -> Iterator[int]:
    subset = mask
    while True:
        yield subset
        if not subset:
            return
        subset = (subset - 1) & mask


class _Triangulated:
    """The family's graph. For a proper function, only faces that are not triangles get a hub."""

    def __init__(self, problem: Problem, plane: Plane) -> None:
        self.problem, self.family = problem, PlaneFamily(problem, plane, triangulate=True)
        origin = self.family.plane.origin
        needless = {plane.size + face for face, walk in enumerate(plane.faces) if len(walk) == 3}
        ends = {e: origin[2 * e : 2 * e + 2] for e in range(len(origin) // 2)}
        ends = {edge: pair for edge, pair in ends.items() if not needless.intersection(pair)}
        self.graph: nx.Graph[int] = nx.Graph([(u, v) for u, v in ends.values()])
        terminals = set(problem.terminals)
        self.cycles = family_cycles(
            self.family, [e for e in ends if not terminals.intersection(ends[e])]
        )

    def parts_without(self, nodes: list[int]) -> list[set[int]]:
        return list(nx.connected_components(self.graph.subgraph(set(self.graph).difference(nodes))))


def is_uncrossable(problem: Problem, plane: Plane) -> int:
    """Definition 2.1, for the family that the algorithms hit."""
    whole = _Triangulated(problem, plane)
    return _require_uncrossable(whole, whole.cycles)


def boundaries_are_uncrossable(problem: Problem, plane: Plane) -> int:
    """As worded, the family is only the cycles whose nodes are exactly Γ(S) for an active S."""
    if not problem.connects:
        return 0
    whole, f = _Triangulated(problem, plane), _function(problem)

    def is_boundary(cycle: list[int]) -> bool:
        nodes = whole.family.nodes(cycle)
        parts = whole.parts_without(nodes)
        sides = (
            set().union(*(parts[at] for at in members(some))) for some in range(1 << len(parts))
        )
        return any(f(mask_of(s)) and nx.node_boundary(whole.graph, s) == set(nodes) for s in sides)

    return _require_uncrossable(whole, list(filter(is_boundary, whole.cycles)))


def _require_uncrossable(whole: _Triangulated, cycles: list[list[int]]) -> int:
    if len(cycles) > MOST_CYCLES_TO_PAIR:
        raise TooLarge
    walks = [(whole.family.nodes(cycle), [1 << (dart >> 1) for dart in cycle]) for cycle in cycles]
    family = {sum(edges) for _, edges in walks}
    holds_one = cache(lambda edges: any(not cycle & ~edges for cycle in family))
    cases = 0
    for (nodes1, edges1), (nodes2, edges2) in permutations(walks, 2):
        c1, c2, place = sum(edges1), sum(edges2), {node: at for at, node in enumerate(nodes1)}
        shared = [at for at, node in enumerate(nodes2) if node in place]
        for start, end in zip(shared, shared[1:] + shared[:1], strict=True) if shared[1:] else ():
            p2 = sum(edges2[start:end]) if start < end else c2 - sum(edges2[end:start])
            if p2 & c1:
                continue
            first, last = sorted((place[nodes2[start]], place[nodes2[end]]))
            cases, p1 = cases + 1, sum(edges1[first:last])
            if not any(p | p2 in family and holds_one(c1 - p | c2 - p2) for p in (p1, c1 - p1)):
                sets = {"C1": nodes1, "C2": nodes2, "P2_ends": [nodes2[start], nodes2[end]]}
                evidence = {key: named(whole.problem, nodes) for key, nodes in sets.items()}
                raise Counterexample("two cycles of the family cannot be uncrossed", **evidence)
    return cases


def boundaries_hold_cycles(problem: Problem, plane: Plane) -> int:
    """Every set without terminals that cuts off an active component holds a cycle that does."""
    if not problem.connects:
        return 0
    whole, f = _Triangulated(problem, plane), _function(problem)
    if len(whole.graph) < problem.graph.size or not whole.graph or not nx.is_connected(whole.graph):
        return 0
    others = mask_of(set(whole.graph).difference(problem.terminals))
    if others.bit_count() > MOST_BOUNDARY_NODES:
        raise TooLarge

    def cuts_off(mask: int) -> bool:
        return any(f(mask_of(part)) for part in whole.parts_without(members(mask)))

    cycles = list(filter(cuts_off, {mask_of(whole.family.nodes(cycle)) for cycle in whole.cycles}))
    for boundary in _subsets(others):
        if all(cycle & ~boundary for cycle in cycles) and cuts_off(boundary):
            raise Counterexample(
                "Γ holds no such cycle", boundary=named(problem, members(boundary))
            )
    return 1 << others.bit_count()
