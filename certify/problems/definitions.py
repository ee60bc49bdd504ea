"""The checker's one table of problems, and the questions that it answers from it."""

from collections.abc import Callable
from dataclasses import dataclass

from certify.budget import spend
from certify.laminar import Laminar
from certify.partition import Partition
from certify.problems import connection, removal
from certify.problems.connection import Cells
from planarmodel.certificate import Nest
from planarmodel.problem import Problem
from planarmodel.proper import EXHAUSTIVE_NODES


def _sampled(problem: Problem) -> str | None:
    sampled = len(problem.labels) > EXHAUSTIVE_NODES
    return "the function is proper, which was only sampled" if sampled else None


def _consistent(_: Problem) -> str:
    return "the family's test answers alike from every start and in both directions"


@dataclass(frozen=True)
class Definition:
    cycles: type[removal.Cycles] | None = None
    function: Callable[[Problem, Laminar, Cells], list[bool]] | None = None
    leaves: str | None = None
    """What a solution is known to leave or be, for the rows that rely on that."""
    assumption: Callable[[Problem], str | None] = lambda _: None
    """A user's own function cannot be tried on every argument."""


DEFINITIONS = {
    "fvs": Definition(removal.AllCycles, leaves="no cycle"),
    "directed-fvs": Definition(removal.DirectedCycles),
    "subset-fvs": Definition(removal.SpecialCycles),
    "bipartization": Definition(removal.OddCycles),
    "cycle-family": Definition(removal.UserCycles, assumption=_consistent),
    "steiner-tree": Definition(function=connection.steiner_tree, leaves="one tree"),
    "steiner-forest": Definition(function=connection.steiner_forest, leaves="pairs joined"),
    "t-join": Definition(function=connection.t_join),
    "point-to-point": Definition(function=connection.point_to_point),
    "proper-function": Definition(function=connection.users_function, assumption=_sampled),
}


def cycles_of(problem: Problem) -> removal.Cycles:
    cycles = DEFINITIONS[problem.name].cycles
    assert cycles is not None
    return cycles(problem)


def _active(problem: Problem, sets: Laminar, cell: Cells) -> list[bool]:
    function = DEFINITIONS[problem.name].function
    assert function is not None
    return function(problem, sets, cell)


def active_edge_sets(problem: Problem, sets: Laminar) -> list[bool]:
    """For each set of edges, whether every solution has a node with edges in and out of it.

    If a solution has none, the terminals with edges in the set are those of some of its components,
    and f is 0 on them.
    """
    darts_at = problem.graph.darts_at
    cell = {node: darts_at[node][0] >> 1 for node in problem.terminals if darts_at[node]}
    return _active(problem, sets, cell)


def active_parts(problem: Problem, part: list[int]) -> list[bool]:
    """f on disjoint sets of terminals. Terminal i is in set `part[i]`, or in none if that is -1."""
    spend(len(problem.pairs) + len(problem.sources))
    sets = Laminar(Nest([-1] * (max(part, default=-1) + 1), part), len(part), "the components")
    cell = {node: at for at, node in enumerate(problem.terminals)}
    return _active(problem, sets, cell)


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
