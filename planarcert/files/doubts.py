"""The doubts of a problem: where what we read may not be what its owner meant."""

from planarcert.files.costs import cost_doubts, is_cost_settled
from planarcert.files.prizes import prize_doubts
from planarmodel.errors import InputError
from planarmodel.problem import DEFAULT_WEIGHT, Problem


def doubts_of(problem: Problem) -> list[str]:
    """Each is one sentence. A file's were worked out as it was read."""
    doubts, (weight, edge_weight) = list(problem.source.doubts), problem._asked_for
    doubts = [doubt for doubt in doubts if doubt.kind != "route" or problem.connects]
    if not problem.source.is_from_file and (weight or edge_weight):
        named = [None if weight == DEFAULT_WEIGHT else weight, edge_weight]
        doubts += cost_doubts(problem, is_cost_settled(problem, named))
    if not problem.source.is_from_file:
        doubts += prize_doubts(problem)
    return list(dict.fromkeys(map(str, doubts)))


def require_no_doubt(doubts: list[str]) -> None:
    if doubts:
        raise InputError(f"strict reading refuses this: {'. Also, '.join(doubts)}")
