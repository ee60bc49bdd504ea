"""A laminar family of witness cycles for a minimal solution (Lemma 4.2)."""

from collections.abc import Sequence

from approx.embedding.hitting_instance import HittingInstance, hitting_instance
from approx.embedding.plane import Plane
from approx.families import family_of
from approx.families.directed import DirectedCycles
from approx.families.enumerated import EnumeratedCycles
from approx.nests import nest_from_cycles, nest_from_forest
from approx.witnesses.connection import tree_witnesses
from planarmodel.certificate import Witnesses
from planarmodel.errors import InputError
from planarmodel.graph import Graph
from planarmodel.packed import Packed, packed
from planarmodel.problem import Problem
from planarmodel.union_find import UnionFind


def laminar_witnesses(problem: Problem, plane: Plane, solution: Sequence[int]) -> Witnesses:
    return _WAYS[family_of(problem).form](problem, plane, solution)


def _undirected(problem: Problem, plane: Plane, solution: Sequence[int]) -> Witnesses:
    return _fundamental_cycles(problem.graph, hitting_instance(problem, plane), solution)


def _directed(problem: Problem, plane: Plane, solution: Sequence[int]) -> Witnesses:
    return _nested(plane, DirectedCycles(problem).witness_cycles(solution), solution)


def _listed(problem: Problem, plane: Plane, solution: Sequence[int]) -> Witnesses:
    return _nested(plane, _by_search(EnumeratedCycles(problem), plane, solution), solution)


_WAYS = {
    "connection": tree_witnesses,
    "undirected": _undirected,
    "directed": _directed,
    "listed": _listed,
}


def _nested(plane: Plane, cycles: Sequence[Sequence[int]], solution: Sequence[int]) -> Witnesses:
    nest, order = nest_from_cycles(plane, cycles)
    return Witnesses(nest, [solution[cycle] for cycle in order])


def _fundamental_cycles(
    graph: Graph, instance: HittingInstance, solution: Sequence[int]
) -> Witnesses:
    """Choose a spanning tree in which every witness is a fundamental cycle.

    The other edges form a spanning tree of the dual, whose subtrees are the cycles' insides, so
    they are laminar. Each chosen node hangs from the tree of G − H in which it closes a cycle.
    """
    plane, flow = instance.plane, instance.flow
    origin, darts_at = graph.origin, graph.darts_at
    in_tree = bytearray(len(origin) // 2)
    tree_of, height = _forest_without(graph, flow, solution, in_tree)
    trees = UnionFind(plane.size)
    closing: dict[int, int] = {}
    for node in solution:
        first: dict[int, tuple[int, int]] = {}
        for dart in darts_at[node]:
            other = origin[dart ^ 1]
            if other == node and instance.contains(flow[dart], 1):
                break
            if (above := height[other]) is not None:
                level = flow[dart] - above
                entry, entry_level = first.setdefault(tree_of[other], (dart, level))
                if instance.contains(entry_level - level, 0):
                    in_tree[entry >> 1] = trees.union(node, tree_of[other])
                    break
        else:
            raise ValueError(f"the solution is not minimal: node {node} has no witness")
        closing[dart >> 1] = node
    for node in solution:
        for dart in darts_at[node]:
            in_tree[dart >> 1] |= trees.union(node, tree_of[origin[dart ^ 1]])

    edges = packed(edge for edge, taken in enumerate(in_tree) if not taken)
    links = packed(face for edge in edges for face in plane.face_of[2 * edge : 2 * edge + 2])
    witnessed = {link: closing[edge] for link, edge in enumerate(edges) if edge in closing}
    nest, number = nest_from_forest(plane.face_count, links, instance.cell_faces, witnessed)
    return Witnesses(nest, [witnessed[link] for link in number])


def _forest_without(
    graph: Graph, flow: list[int], solution: Sequence[int], in_tree: bytearray
) -> tuple[Packed, list[int | None]]:
    """Span G − H. Returns each node's root, and the flow from it, which is None for H."""
    origin, darts_at, chosen = graph.origin, graph.darts_at, set(solution)
    tree_of = packed(range(graph.size))
    height: list[int | None] = [None] * graph.size
    for root in range(graph.size):
        if root in chosen or height[root] is not None:
            continue
        height[root] = 0
        queue = [(root, 0)]
        for node, level in queue:
            for dart in darts_at[node]:
                if height[other := origin[dart ^ 1]] is None and other not in chosen:
                    height[other] = other_level = level + flow[dart]
                    tree_of[other], in_tree[dart >> 1] = root, True
                    queue.append((other, other_level))
    return tree_of, height


def _by_search(family: EnumeratedCycles, plane: Plane, solution: Sequence[int]) -> list[list[int]]:
    chosen = set(solution)
    options = [[c for c, others in family.through(v) if not others & chosen] for v in solution]
    if (cycles := laminar_choice(plane, options)) is None:
        raise InputError(
            "the solution has no laminar witnesses, so the cycle family is not uncrossable; "
            "audit shows two cycles at fault, and the method exact does not need the property"
        )
    return cycles


def laminar_choice(plane: Plane, options: Sequence[Sequence[list[int]]]) -> list[list[int]] | None:
    """One cycle from each list, with no two crossing, by backtracking."""

    def extend(picked: list[tuple[list[int], set[int]]]) -> list[list[int]] | None:
        if len(picked) == len(options):
            return [cycle for cycle, _ in picked]
        for cycle in options[len(picked)]:
            inside = _faces_inside(plane, cycle)
            fits = all(inside <= old or old <= inside or not inside & old for _, old in picked)
            if fits and (cycles := extend([*picked, (cycle, inside)])) is not None:
                return cycles
        return None

    return extend([])


def _faces_inside(plane: Plane, cycle: Sequence[int]) -> set[int]:
    """The faces on the side of a cycle that is away from the root of `plane.dual_tree`."""
    edges = {dart >> 1 for dart in cycle}
    inside: set[int] = set()
    for dart in plane.dual_tree:
        if (plane.face_of[dart ^ 1] in inside) != (dart >> 1 in edges):
            inside.add(plane.face_of[dart])
    return inside
