"""Node-weighted problems on planar graphs, with a checked bound on every answer.

>>> import networkx as nx, planarcert
>>> result = planarcert.feedback_vertex_set(nx.dodecahedral_graph())
>>> print(result.cost, result.lower_bound, result.verified)
6 6 True
>>> suite = [planarcert.generate("delaunay", 20, seed=seed) for seed in range(3)]
>>> [row["verdict"] for row in planarcert.compare(suite, ["three-pocket"])]
['verified', 'verified', 'verified']

To solve: `solve`, or one function for each problem, such as `steiner_tree`. To check: `check`.
For instances: `read`, `write` and `generate`. To test a method: `compare`, `regress`, `audit` and
`hunt`, and `planarcert.testing`. `help` on each of these gives its parameters and an example.
"""

from certify import Verdict
from planarcert.api import check, generate, read, solve, write
from planarcert.auditing.report import AuditReport, audit
from planarcert.comparing import Comparison, compare
from planarcert.curve import BudgetCurve, budget_curve
from planarcert.hunting.report import HuntReport, hunt
from planarcert.regressing import RegressReport, regress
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

__version__ = "0.2.0"

__all__ = [
    "Algorithm",
    "AuditReport",
    "Bipartization",
    "BudgetCurve",
    "Certificate",
    "Comparison",
    "CycleFamily",
    "DirectedFeedbackVertexSet",
    "FeedbackVertexSet",
    "HuntReport",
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
    "RegressReport",
    "Result",
    "SolverError",
    "SteinerForest",
    "SteinerTree",
    "SubsetFeedbackVertexSet",
    "TJoin",
    "Verdict",
    "audit",
    "bipartization",
    "budget_curve",
    "check",
    "compare",
    "directed_feedback_vertex_set",
    "feedback_arc_set",
    "feedback_vertex_set",
    "generate",
    "hunt",
    "point_to_point",
    "prize_collecting_tree",
    "read",
    "regress",
    "solve",
    "steiner_forest",
    "steiner_tree",
    "subset_feedback_vertex_set",
    "t_join",
    "write",
]
