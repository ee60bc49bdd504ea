"""The checker's one table of problems."""

from collections.abc import Callable
from dataclasses import dataclass

from certify.problems import connection, removal
from planarmodel.problem import Problem


def _users(problem: Problem) -> removal.Cycles | connection.Function:
    from certify.problems.users import UserCycles, UserFunction

    return UserFunction(problem) if problem.connects else UserCycles(problem)


@dataclass(frozen=True)
class Definition:
    meaning: Callable[[Problem], removal.Cycles | connection.Function]
    """Its family of cycles, or its proper function."""
    leaves: str | None = None
    """What a solution is known to leave or be, for the rows that rely on that."""
    is_uncrossable: bool = True
    """Whether the paper's theorems are known to apply."""


DEFINITIONS = {
    "fvs": Definition(removal.AllCycles, leaves="no cycle"),
    "directed-fvs": Definition(removal.DirectedCycles),
    "subset-fvs": Definition(removal.SpecialCycles),
    "bipartization": Definition(removal.OddCycles),
    "cycle-family": Definition(_users, is_uncrossable=False),
    "steiner-tree": Definition(connection.SomeButNotAll, leaves="one tree"),
    "steiner-forest": Definition(connection.SplitsAPair, leaves="pairs joined"),
    "t-join": Definition(connection.OddCount),
    "point-to-point": Definition(connection.Unbalanced),
    "prize-collecting-tree": Definition(connection.Rooted, "rooted trees", is_uncrossable=False),
    "proper-function": Definition(_users),
}
