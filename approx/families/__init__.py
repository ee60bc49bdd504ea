"""Each problem as the engines see it."""

from collections.abc import Callable

from approx.families import connection
from approx.families.bipartization import OddCycles
from approx.families.connection import Demand
from approx.families.directed import DirectedCycles
from approx.families.enumerated import EnumeratedCycles
from approx.families.fvs import AllCycles
from approx.families.removal import Removal
from approx.families.subset import SpecialCycles
from planarmodel.problem import Problem

_REMOVALS: dict[str, type[Removal]] = {
    "fvs": AllCycles,
    "directed-fvs": DirectedCycles,
    "subset-fvs": SpecialCycles,
    "bipartization": OddCycles,
    "cycle-family": EnumeratedCycles,
}
_DEMANDS: dict[str, Callable[[Problem], Demand]] = {
    "steiner-tree": connection.steiner_tree,
    "steiner-forest": connection.steiner_forest,
    "t-join": connection.t_join,
    "point-to-point": connection.point_to_point,
    "proper-function": connection.proper_function,
}


def removal_of(problem: Problem) -> Removal:
    return _REMOVALS[problem.name](problem)


def demand_of(problem: Problem) -> Demand:
    return _DEMANDS[problem.name](problem)
