"""Line 9 of Algorithm 1: reverse deletion.

Not any minimal subset of S will do. Only if nodes are dropped in the reverse of their order of
entry is the answer minimal for every iteration's residual graph, which Theorem 3.1 needs.
"""

from collections.abc import Sequence

from approx.deletion.by_faces import needed_in_plane
from approx.embedding.planarity import any_embedding
from approx.embedding.plane import Plane
from approx.families import demand_of, removal_of
from approx.families.connection import Demand
from planarmodel.graph import Graph
from planarmodel.packed import Packed, filled
from planarmodel.problem import Problem

_ABSENT = -1


def reverse_delete(problem: Problem, order: Sequence[int]) -> list[int]:
    """The minimal solution that is left of a feasible `order`, sorted."""
    if problem.connects:
        given = problem.graph, problem.terminals, demand_of(problem)
        return prune_connection(*given, order, any_embedding(problem))
    return removal_of(problem).prune(order)


def made_minimal(problem: Problem, solution: Sequence[int]) -> list[int]:
    """Drop needless nodes, the heaviest first."""
    return reverse_delete(problem, sorted(solution, key=lambda node: problem.graph.units([node])))


def prune_connection(
    graph: Graph,
    terminals: Sequence[int],
    demand: Demand,
    order: Sequence[int],
    plane: Plane | None,
) -> list[int]:
    """Tree-like parts are settled at once, whatever the order. The rest is the core."""
    nodes, degree, links = _without_sure_losses(graph, set(terminals), order)
    charge = [0] * graph.size
    for terminal, value in demand.charges.items():
        charge[terminal] = value
    kept = set(terminals)
    leaves = [node for node in nodes if degree[node] == 1]
    for leaf in leaves:
        if degree[leaf]:
            degree[leaf], parent = 0, links[leaf]
            if total := charge[leaf]:
                charge[parent] += total
                if demand.is_active(total):
                    kept.update((leaf, parent))
            links[parent] ^= leaf
            degree[parent] -= 1
            if degree[parent] == 1:
                leaves.append(parent)

    core = [node for node in nodes if degree[node]]
    if plane is not None:
        needed = needed_in_plane(graph, plane, core, kept, charge, demand.is_active)
    else:
        components = _Components(graph.neighbours, charge, demand)
        components.add([node for node in core if node in kept])
        needed = components.needed([node for node in core if node not in kept])
    return sorted(kept.union(needed))


def _without_sure_losses(
    graph: Graph, terminals: set[int], order: Sequence[int]
) -> tuple[list[int], Packed, Packed]:
    """S, less each node that joined no two components as it came, and has no later neighbour left.

    With it come each node's degree there, and the exclusive or of its neighbours, which for a leaf
    is the one neighbour.
    """
    origin, darts_at = graph.origin, graph.darts_at
    leader, is_left = filled(_ABSENT, graph.size), bytearray(graph.size)
    for node in order:
        least, is_left[node] = _ABSENT, node in terminals
        for dart in darts_at[node]:
            if (root := leader[origin[dart ^ 1]]) == _ABSENT:
                continue
            while (above := leader[root]) != root:
                leader[root] = root = leader[above]
            if least == _ABSENT:
                least = root
            elif root != least:
                least, root = min(least, root), max(least, root)
                is_left[node], leader[root] = True, least
        leader[node] = node if least == _ABSENT else least
    nodes, degree, links = [], filled(0, graph.size), filled(0, graph.size)
    for node in reversed(order):
        leader[node] = _ABSENT
        if is_left[node]:
            nodes.append(node)
            for dart in darts_at[node]:
                if leader[other := origin[dart ^ 1]] != _ABSENT:
                    is_left[other] = True
                    degree[node], degree[other] = degree[node] + 1, degree[other] + 1
                    links[node], links[other] = links[node] ^ other, links[other] ^ node
    return nodes[::-1], degree, links


class _Components:
    """Union-find over a growing set of nodes, with undo, that counts the active components."""

    def __init__(self, adjacent: list[Packed], charge: list[int], demand: Demand):
        self.adjacent, self.own_charge, self.is_active = adjacent, charge, demand.is_active
        self.active = 0
        self.parent: dict[int, int] = {}
        self.roots: dict[int, tuple[int, int]] = {}
        """The size and charge of each component."""
        self.history: list[tuple[int, dict[int, tuple[int, int]], int]] = []

    def needed(self, nodes: list[int]) -> list[int]:
        """By halving. All earlier nodes are present, and the later ones that were kept."""
        if not self.active or len(nodes) <= 1:
            return nodes if self.active else []
        early, late = nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]
        mark = self.add(early)
        late = self.needed(late)
        self.undo(mark)
        self.add(late)
        early = self.needed(early)
        self.undo(mark)
        return early + late

    def add(self, nodes: Sequence[int]) -> int:
        """Returns a mark for `undo`."""
        mark, parent, roots = len(self.history), self.parent, self.roots
        for node in nodes:
            merged = {}
            for other in self.adjacent[node]:
                if other in parent:
                    while parent[other] != other:
                        other = parent[other]
                    merged[other] = roots[other]
            self.history.append((node, merged, self.active))
            parent[node] = root = max(merged, key=merged.__getitem__, default=node)
            size, charge = 1, self.own_charge[node]
            for other, (other_size, other_charge) in merged.items():
                parent[other] = root
                size += other_size
                charge += other_charge
                self.active -= self.is_active(other_charge)
            roots[root] = size, charge
            self.active += self.is_active(charge)
        return mark

    def undo(self, mark: int) -> None:
        while len(self.history) > mark:
            node, merged, self.active = self.history.pop()
            del self.parent[node]
            self.roots.update(merged)
            for root in merged:
                self.parent[root] = root
