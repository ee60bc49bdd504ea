"""Problems, certificate data, file formats and generators. Nothing here solves anything.

Start at `problem.py`, which turns a user's labelled `Network` into the numbered `Graph` on which
everything else works. `problems.py` lists the problems.
"""

from typing import TYPE_CHECKING

from planarmodel.certificate import Certificate
from planarmodel.errors import (
    InfeasibleError,
    InputError,
    NotPlanarError,
    PlanarcertError,
    SolverError,
)
from planarmodel.problem import Problem
from planarmodel.problems import (
    Bipartization,
    DirectedFeedbackVertexSet,
    FeedbackVertexSet,
    PointToPoint,
    PrizeCollectingTree,
    SteinerForest,
    SteinerTree,
    SubsetFeedbackVertexSet,
    TJoin,
)

if TYPE_CHECKING:
    from planarmodel.user_problems import CycleFamily, ProperFunction
else:

    def __getattr__(name):
        """`python -m certify` reads only files, and so need not load these two."""
        if name not in ("CycleFamily", "ProperFunction"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(__import__("planarmodel.user_problems").user_problems, name)


__all__ = [
    "Bipartization", "Certificate", "CycleFamily", "DirectedFeedbackVertexSet", "FeedbackVertexSet",
    "InfeasibleError", "InputError", "NotPlanarError", "PlanarcertError", "PointToPoint",
    "PrizeCollectingTree", "Problem", "ProperFunction", "SolverError", "SteinerForest",
    "SteinerTree", "SubsetFeedbackVertexSet", "TJoin",
]  # fmt: skip
