"""The proper functions, evaluated on every set of a laminar family at once.

A proper function depends only on the terminals in a set. `cell` says where each terminal is; one
that it leaves out is in no set.
"""

from collections.abc import Callable, Mapping

from certify.budget import spend
from certify.laminar import Laminar
from certify.partition import Partition
from planarmodel.certificate import Nest
from planarmodel.problem import Problem

Cells = Mapping[int, int]


def _steiner_tree(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    counts = sets.holds((place, 1) for place in cell.values())
    return [0 < count < len(problem.terminals) for count in counts]


def _steiner_forest(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    placed = [([cell[s], cell[t]], 1) for s, t in problem.pairs if s in cell and t in cell]
    return [count > 0 for count in sets.splits(placed)]


def _t_join(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    return [count % 2 == 1 for count in sets.holds((place, 1) for place in cell.values())]


def _point_to_point(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    signed = [(node, 1) for node in problem.sources] + [(n, -1) for n in problem.destinations]
    return [net != 0 for net in sets.holds((cell[n], sign) for n, sign in signed if n in cell)]


def _users_function(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    spend(len(sets) * len(cell) // 8)
    inside = map(set, sets.members(set(cell.values())))
    labels = (problem.node_labels(n for n in cell if cell[n] in cells) for cells in inside)
    return [bool(problem.predicate(frozenset(terminals))) for terminals in labels]


FUNCTIONS: dict[str, Callable[[Problem, Laminar, Cells], list[bool]]] = {
    "steiner-tree": _steiner_tree,
    "steiner-forest": _steiner_forest,
    "t-join": _t_join,
    "point-to-point": _point_to_point,
    "proper-function": _users_function,
}


def active_edge_sets(problem: Problem, sets: Laminar) -> list[bool]:
    """For each set of edges, whether every solution has a node with edges in and out of it.

    If a solution has none, the terminals with edges in the set are those of some of its components,
    and f is 0 on them.
    """
    darts_at = problem.graph.darts_at
    cell = {node: darts_at[node][0] >> 1 for node in problem.terminals if darts_at[node]}
    return FUNCTIONS[problem.name](problem, sets, cell)


def active_parts(problem: Problem, part: list[int]) -> list[bool]:
    """f on disjoint sets of terminals. Terminal i is in set `part[i]`, or in none if that is -1."""
    spend(len(problem.pairs) + len(problem.sources))
    sets = Laminar(Nest([-1] * (max(part, default=-1) + 1), part), len(part), "the components")
    cell = {node: at for at, node in enumerate(problem.terminals)}
    return FUNCTIONS[problem.name](problem, sets, cell)


def unserved_terminal(problem: Problem, chosen: set[int]) -> int | None:
    """A terminal that is not chosen, or whose component of the chosen nodes is active."""
    origin = problem.graph.origin
    components = Partition(problem.graph.size)
    for tail, head in zip(origin[::2], origin[1::2], strict=True):
        if tail in chosen and head in chosen:
            components.join(tail, head)
    number: dict[int, int] = {}
    part = [number.setdefault(components.find(node), len(number)) for node in problem.terminals]
    active = active_parts(problem, part)
    placed = zip(problem.terminals, part, strict=True)
    return next((node for node, at in placed if node not in chosen or active[at]), None)
