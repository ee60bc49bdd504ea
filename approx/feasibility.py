"""An instance is infeasible exactly when some constraint has no node of finite weight."""

from collections.abc import Hashable

from approx.families import demand_of, removal_of
from approx.families.connection import violated_cuts
from planarmodel.certificate import Certificate, Cut, Cycle
from planarmodel.errors import brief, listing
from planarmodel.failures import InfeasibleError
from planarmodel.problem import Problem


def require_feasible(problem: Problem, method: str) -> None:
    """Raise `InfeasibleError`, with a witness and its certificate, if there is no solution."""
    finite = bytearray(weight is not None for weight in problem.graph.weights)
    found = _uncrossable_cut(problem, finite) if problem.connects else _fixed_cycle(problem, finite)
    if found:
        row, witness, reason = found
        certificate = Certificate(problem.name, problem.digest, method, obstruction=row)
        stranded = _stranded(problem, finite) if problem.connects else []
        raise InfeasibleError(
            f"no solution: {reason}", problem.node_labels(witness), certificate, stranded
        )


def _stranded(problem: Problem, finite: bytearray) -> list[list[Hashable]]:
    """The terminals of each component that needs another, the fewest first."""
    terminals = set(problem.terminals)
    parts = [
        sorted(terminals.intersection(nodes))
        for _, nodes in violated_cuts(problem, demand_of(problem), finite)
    ]
    return [problem.node_labels(part) for part in sorted(parts, key=len)]


def _fixed_cycle(problem: Problem, finite: bytearray) -> tuple[Cycle, list[int], str] | None:
    for darts in removal_of(problem).cycles(finite):
        nodes = [problem.graph.origin[dart] for dart in darts]
        shown = listing(problem.node_labels(nodes))
        return Cycle(darts), nodes, f"nothing on the cycle {shown} may be removed"
    return None


def _uncrossable_cut(problem: Problem, finite: bytearray) -> tuple[Cut, list[int], str] | None:
    for terminal in problem.terminals:
        if not finite[terminal]:
            reason = f"{problem.describe(terminal)} is a terminal but has infinite weight"
            return Cut(terminal, [terminal]), [terminal], reason
    for cut, nodes in violated_cuts(problem, demand_of(problem), finite):
        inside, labels = set(nodes), problem.labels
        need = f"{problem.describe(cut.terminal)} needs a terminal that it cannot reach"
        for first, second in problem.pairs_to_join:
            if (first in inside) != (second in inside):
                need = f"{brief(labels[first])} and {brief(labels[second])} cannot be connected"
                break
        nodes.sort()
        return (
            cut,
            nodes,
            f"{need}; nothing usable leaves {{{listing(problem.node_labels(nodes))}}}",
        )
    return None
