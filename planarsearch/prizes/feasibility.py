"""Whether the terminals can be served at all."""

from fractions import Fraction

import numpy as np

from planarmodel.certificate import Certificate, Credited, Cut, Prized
from planarmodel.certificate.building import unbranched_proof
from planarmodel.errors import listing
from planarmodel.failures import InfeasibleError
from planarsearch.prizes.moves import built
from planarsearch.prizes.pricing import NO_TREE, PrizeGraph, Tree


def terminals_tree(whole: PrizeGraph, method: str) -> Tree:
    """By shortest paths. It may be past the budget."""
    problem, graph = whole.problem, whole.problem.graph
    for terminal in problem.terminals:
        if graph.weights[terminal] is None:
            row = Cut(terminal, [terminal])
            raise InfeasibleError(
                f"no solution: {problem.describe(terminal)} is a terminal but has infinite weight",
                problem.node_labels([terminal]),
                Certificate(problem.name, problem.digest, method, obstruction=row),
            )
    if not whole.roots:
        return NO_TREE
    if stranded := [v for v in problem.terminals if whole.part[v] != whole.part[whole.roots[0]]]:
        raise _unreachable(whole, stranded, method)
    return built(whole.graph, whole.roots[0], whole.is_terminal)


def _unreachable(whole: PrizeGraph, stranded: list[int], method: str) -> InfeasibleError:
    """Nothing enters the terminal's component, so its moat can be deeper than any plan is dear."""
    problem, graph, first = whole.problem, whole.problem.graph, stranded[0]
    depth = 1 + max(sum(filter(None, graph.weights)), problem.objective.budget or 0)
    nodes = np.flatnonzero(whole.part == whole.part[first]).tolist()
    moat, order = Credited(nodes, [depth] * len(nodes), [first], [depth]), whole.roots[:1]
    unit, count = Fraction(1, graph.scale), int(not problem.roots)
    row = Prized(unit, [moat], order * count, [depth] * count, depth * count)
    proof = unbranched_proof(None, [row], unit, [1])
    parts: dict[int, list[int]] = {}
    for terminal in stranded:
        parts.setdefault(whole.part[terminal], []).append(terminal)
    goal = "any root" if problem.roots else problem.describe(order[0])
    return InfeasibleError(
        f"no solution: {problem.describe(first)} cannot be connected to {goal}; "
        f"nothing usable leaves {{{listing(problem.node_labels(nodes))}}}",
        problem.node_labels(nodes),
        Certificate(problem.name, problem.digest, method, proof=proof),
        sorted(map(problem.node_labels, parts.values()), key=len),
    )
