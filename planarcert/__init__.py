"""Node-weighted problems on planar graphs, with a checked bound on every answer.

The names here and in `planarcert.testing` are the public ones. Start at `api.py`, which
hands a problem to `solving` and the answer to the checker.
"""

from certify import Verdict
from planarcert.api import check, read, solve, write
from planarcert.curve import BudgetCurve, budget_curve
from planarcert.result import Interrupted, Result
from planarcert.shortcuts import (
    bipartization,
    directed_feedback_vertex_set,
    feedback_arc_set,
    feedback_vertex_set,
    point_to_point,
    prize_collecting_tree,
    steiner_forest,
    steiner_tree,
    subset_feedback_vertex_set,
    t_join,
)
from planarcert.solving.plugins import Algorithm, Oracle
from planarcert.solving.progress import Progress
from planarcert.suites.comparison import compare
from planarmodel import (
    Bipartization,
    Certificate,
    CycleFamily,
    DirectedFeedbackVertexSet,
    FeedbackVertexSet,
    InfeasibleError,
    InputError,
    NotPlanarError,
    PlanarcertError,
    PointToPoint,
    PrizeCollectingTree,
    Problem,
    ProperFunction,
    SolverError,
    SteinerForest,
    SteinerTree,
    SubsetFeedbackVertexSet,
    TJoin,
)

__version__ = "0.1.0"

__all__ = [
    "Algorithm",
    "Bipartization",
    "BudgetCurve",
    "Certificate",
    "CycleFamily",
    "DirectedFeedbackVertexSet",
    "FeedbackVertexSet",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "NotPlanarError",
    "Oracle",
    "PlanarcertError",
    "PointToPoint",
    "PrizeCollectingTree",
    "Problem",
    "Progress",
    "ProperFunction",
    "Result",
    "SolverError",
    "SteinerForest",
    "SteinerTree",
    "SubsetFeedbackVertexSet",
    "TJoin",
    "Verdict",
    "bipartization",
    "budget_curve",
    "check",
    "compare",
    "directed_feedback_vertex_set",
    "feedback_arc_set",
    "feedback_vertex_set",
    "point_to_point",
    "prize_collecting_tree",
    "read",
    "solve",
    "steiner_forest",
    "steiner_tree",
    "subset_feedback_vertex_set",
    "t_join",
    "write",
]
