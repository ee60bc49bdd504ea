"""Each problem as the algorithms see it. `FAMILIES` is this package's one table of problems.

A removal problem is a `Removal` (`removal.py`), with one file for each family of cycles. A
connection problem is a `Demand` (`connection.py`).
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from approx.families import connection
from approx.families.bipartization import OddCycles
from approx.families.connection import Demand
from approx.families.directed import DirectedCycles
from approx.families.enumerated import EnumeratedCycles
from approx.families.fvs import AllCycles
from approx.families.removal import Removal
from approx.families.subset import SpecialCycles
from planarmodel.problem import Problem

Form = Literal["undirected", "directed", "listed", "connection"]
"""How the cycles are recognised, which decides the engine and the way to find witnesses."""


@dataclass(frozen=True)
class Family:
    form: Form
    removal: type[Removal] | None = None
    demand: Callable[[Problem], Demand] | None = None
    cycle_factor: Fraction | None = None
    """Of the oracle `cycle` on planar graphs, where it has one."""

    @property
    def is_listed(self) -> bool:
        """A user's own family, which is known cycle by cycle and need not be uncrossable."""
        return self.form == "listed"


FAMILIES = {
    "fvs": Family("undirected", AllCycles, cycle_factor=Fraction(5)),
    "directed-fvs": Family("directed", DirectedCycles),
    "subset-fvs": Family("undirected", SpecialCycles),
    "bipartization": Family("undirected", OddCycles),
    "cycle-family": Family("listed", EnumeratedCycles),
    "steiner-tree": Family("connection", demand=connection.steiner_tree),
    "steiner-forest": Family("connection", demand=connection.steiner_forest),
    "t-join": Family("connection", demand=connection.t_join),
    "point-to-point": Family("connection", demand=connection.point_to_point),
    "proper-function": Family("connection", demand=connection.proper_function),
}


def family_of(problem: Problem) -> Family:
    return FAMILIES[problem.name]


def removal_of(problem: Problem) -> Removal:
    removal = family_of(problem).removal
    assert removal is not None
    return removal(problem)


def demand_of(problem: Problem) -> Demand:
    demand = family_of(problem).demand
    assert demand is not None
    return demand(problem)
