"""Problems, certificate data, file formats and generators. Nothing here solves anything.

Start at `problem.py`, which turns a user's labelled `Network` into the numbered `Graph` on which
everything else works. `problems.py` lists the problems.
"""

from typing import TYPE_CHECKING

from planarmodel.certificate import Certificate
from planarmodel.errors import InputError, PlanarcertError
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
    from planarmodel.failures import InfeasibleError, NotPlanarError, SolverError
    from planarmodel.user_problems import CycleFamily, ProperFunction
else:

    def __getattr__(name):
        """`python -m certify` reads only files and solves nothing, and so need not load these."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "failures" if name.endswith("Error") else "user_problems"
        return getattr(__import__(f"planarmodel.{module}", fromlist=[name]), name)


__all__ = [
    "Bipartization", "Certificate", "CycleFamily", "DirectedFeedbackVertexSet", "FeedbackVertexSet",
    "InfeasibleError", "InputError", "NotPlanarError", "PlanarcertError", "PointToPoint",
    "PrizeCollectingTree", "Problem", "ProperFunction", "SolverError", "SteinerForest",
    "SteinerTree", "SubsetFeedbackVertexSet", "TJoin",
]  # fmt: skip
