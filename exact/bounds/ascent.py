"""Bounds for Steiner trees and forests by dual ascent."""

from fractions import Fraction

from exact.bounds.bound import Bound, checked_value
from exact.bounds.common_root import ascend_forest
from exact.graphs.dual_ascent import Ascent
from exact.graphs.steiner_graph import SteinerGraph
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline


def ascend(problem: Problem, turn: int, deadline: Deadline, most_work: float) -> Bound | None:
    """Dual ascent for a Steiner tree or forest. Each `turn` roots it in another way."""
    graph = SteinerGraph.of(problem)
    if not graph.groups:
        return None
    if problem.name == "steiner-forest":
        units, proof, reduced = ascend_forest(problem, graph, turn, deadline, most_work)
    else:
        ascent = Ascent(graph.rooted_at(graph.root_for(turn)), deadline, most_work)
        units, proof, reduced = Fraction(ascent.value), ascent.proof(problem), ascent.reduced
    saturated = (
        v for buys, cost in zip(graph.buys, reduced, strict=True) if not cost for v in buys
    )
    return Bound(checked_value(problem, units), proof, dict.fromkeys(saturated, 1.0))
