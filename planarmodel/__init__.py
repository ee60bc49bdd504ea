"""Problems, certificate data, file formats and generators. Nothing here solves anything.

Start at `problem.py`, which turns a user's labelled `Network` into the numbered `Graph` on which
everything else works. `problems.py` lists the problems.
"""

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
    CycleFamily,
    DirectedFeedbackVertexSet,
    FeedbackVertexSet,
    PointToPoint,
    ProperFunction,
    SteinerForest,
    SteinerTree,
    SubsetFeedbackVertexSet,
    TJoin,
)

__all__ = [
    "Bipartization",
    "Certificate",
    "CycleFamily",
    "DirectedFeedbackVertexSet",
    "FeedbackVertexSet",
    "InfeasibleError",
    "InputError",
    "NotPlanarError",
    "PlanarcertError",
    "PointToPoint",
    "Problem",
    "ProperFunction",
    "SolverError",
    "SteinerForest",
    "SteinerTree",
    "SubsetFeedbackVertexSet",
    "TJoin",
]
