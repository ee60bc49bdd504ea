"""Line 9 of Algorithm 1: reverse deletion.

Not any minimal subset of S will do. Only if nodes are dropped in the reverse of their order of
entry is the answer minimal for every iteration's residual graph, which Theorem 3.1 needs.
"""

from collections.abc import Sequence

from approx.families import demand_of, removal_of
from approx.families.connection import Demand
from approx.planarity import embed
from approx.plane_deletion import needed_in_plane
from planarmodel.packed import packed
from planarmodel.problem import Problem


def reverse_delete(problem: Problem, order: Sequence[int]) -> list[int]:
    """The minimal solution that is left of a feasible `order`, sorted."""
    if problem.connects:
        return prune_connection(problem, demand_of(problem), order)
    return removal_of(problem).prune(order)


def prune_connection(problem: Problem, demand: Demand, order: Sequence[int]) -> list[int]:
    """Tree-like parts are settled at once, whatever the order. The rest is the core."""
    adjacent = _without_late_cycle_closers(problem, order)
    charge = dict.fromkeys(adjacent, 0) | demand.charges
    kept = set(problem.terminals)
    degree = {node: len(others) for node, others in adjacent.items()}
    leaves = [node for node in adjacent if degree[node] <= 1]
    for leaf in leaves:
        del degree[leaf]
        for parent in adjacent[leaf]:
            if parent in degree:
                if demand.is_active(charge[leaf]):
                    kept.update((leaf, parent))
                charge[parent] += charge[leaf]
                degree[parent] -= 1
                if degree[parent] == 1:
                    leaves.append(parent)

    core = list(degree)
    if (plane := embed(problem)) is not None:
        needed = needed_in_plane(problem.graph, plane, core, kept, charge, demand.is_active)
    else:
        components = _Components(adjacent, charge, demand)
        components.add([node for node in core if node in kept])
        needed = components.needed([node for node in core if node not in kept])
    return sorted(kept.union(needed))


def _without_late_cycle_closers(problem: Problem, order: Sequence[int]) -> dict[int, list[int]]:
    """The graph on S, less each node whose neighbours all came earlier and were connected then."""
    neighbours, terminals = problem.graph.neighbours, set(problem.terminals)
    chosen = set(order)
    adjacent: dict[int, list[int]] = {}
    leader = packed(range(len(neighbours)))
    for node in order:
        earlier, roots, needed = [], set(), node in terminals
        for other in neighbours[node]:
            if other in adjacent:
                earlier.append(other)
                while leader[other] != other:
                    leader[other] = leader[leader[other]]
                    other = leader[other]
                roots.add(other)
            elif other in chosen:
                needed = True
        if needed or len(roots) > 1:
            adjacent[node] = earlier
            for other in earlier:
                adjacent[other].append(node)
            leader[node] = least = min(roots, default=node)
            for root in roots:
                leader[root] = least
    return adjacent


class _Components:
    """Union-find over a growing set of nodes, with undo, that counts the active components."""

    def __init__(self, adjacent: dict[int, list[int]], charge: dict[int, int], demand: Demand):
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
