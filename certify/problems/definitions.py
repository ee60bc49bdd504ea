"""The checker's one table of problems."""

from collections.abc import Callable
from dataclasses import dataclass

from certify.problems import connection, removal
from planarmodel.limits import EXHAUSTIVE_NODES
from planarmodel.problem import Problem


def _sampled(problem: Problem) -> str | None:
    sampled = problem.graph.own_size > EXHAUSTIVE_NODES
    return "the function is proper, which was only sampled" if sampled else None


def _consistent(_: Problem) -> str:
    return "the family's test answers alike from every start and in both directions"


@dataclass(frozen=True)
class Definition:
    meaning: Callable[[Problem], removal.Cycles | connection.Function]
    """Its family of cycles, or its proper function."""
    leaves: str | None = None
    """What a solution is known to leave or be, for the rows that rely on that."""
    assumption: Callable[[Problem], str | None] = lambda _: None
    """A user's own function cannot be tried on every argument."""
    is_uncrossable: bool = True
    """Whether the paper's theorems are known to apply."""


DEFINITIONS = {
    "fvs": Definition(removal.AllCycles, leaves="no cycle"),
    "directed-fvs": Definition(removal.DirectedCycles),
    "subset-fvs": Definition(removal.SpecialCycles),
    "bipartization": Definition(removal.OddCycles),
    "cycle-family": Definition(removal.UserCycles, assumption=_consistent, is_uncrossable=False),
    "steiner-tree": Definition(connection.SomeButNotAll, leaves="one tree"),
    "steiner-forest": Definition(connection.SplitsAPair, leaves="pairs joined"),
    "t-join": Definition(connection.OddCount),
    "point-to-point": Definition(connection.Unbalanced),
    "proper-function": Definition(connection.UserFunction, assumption=_sampled),
}
