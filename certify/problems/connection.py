"""The proper functions, evaluated on every set of a laminar family at once.

A proper function depends only on the terminals in a set. `cell` says where each terminal is; one
that it leaves out is in no set.
"""

from collections.abc import Mapping

from certify.budget import spend
from certify.laminar import Laminar
from planarmodel.problem import Problem

Cells = Mapping[int, int]


def steiner_tree(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    counts = sets.holds((place, 1) for place in cell.values())
    return [0 < count < len(problem.terminals) for count in counts]


def steiner_forest(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    placed = [([cell[s], cell[t]], 1) for s, t in problem.pairs if s in cell and t in cell]
    return [count > 0 for count in sets.splits(placed)]


def t_join(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    return [count % 2 == 1 for count in sets.holds((place, 1) for place in cell.values())]


def point_to_point(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    signed = [(node, 1) for node in problem.sources] + [(n, -1) for n in problem.destinations]
    return [net != 0 for net in sets.holds((cell[n], sign) for n, sign in signed if n in cell)]


def users_function(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    spend(len(sets) * len(cell) // 8)
    inside = map(set, sets.members(set(cell.values())))
    labels = (problem.node_labels(n for n in cell if cell[n] in cells) for cells in inside)
    return [bool(problem.predicate(frozenset(terminals))) for terminals in labels]
