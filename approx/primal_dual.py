"""Algorithm 1 of the paper, from a problem to its certificate.

`run` is the whole of it, and `raise_until_hit` is lines 3 to 8 as printed. Most oracles do those
lines with a faster engine, which the tests hold to the same result.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from approx.deletion.reverse_deletion import reverse_delete
from approx.embedding.planarity import any_embedding, require_plane
from approx.embedding.plane import Plane
from approx.families import family_of
from approx.feasibility import require_feasible
from approx.growth import Growth
from approx.witnesses.laminar import laminar_witnesses
from planarmodel.certificate import Certificate, Cut, Cycle, Run
from planarmodel.gc_threshold import rare_garbage_collection
from planarmodel.graph import Graph
from planarmodel.problem import Problem
from planarmodel.weights import Exact

Violations = Callable[[bytearray], Iterable[Sequence[Cycle | Cut]]]
"""Given the flags of S, which change as it runs, yields each iteration's M until S is feasible."""


@dataclass(frozen=True)
class Oracle:
    """A violation oracle, with the engine that runs it."""

    name: str
    grow: Callable[[Problem, Plane | None, Growth], Growth]
    """Runs lines 3 to 8."""
    factor: Callable[[Problem], Fraction | None]
    """γ on planar graphs."""
    needs_plane: bool = True


@rare_garbage_collection()
def run(problem: Problem, oracle: Oracle, growth: Growth | None = None) -> Certificate:
    """Pass a `growth` to see the course of the run afterwards."""
    plane = require_plane(problem, oracle.name) if oracle.needs_plane else any_embedding(problem)
    require_feasible(problem, oracle.name)
    growth = growth or Growth.start(problem)  # Lines 1 and 2.
    oracle.grow(problem, plane, growth)  # Lines 3 to 8.
    solution = reverse_delete(problem, growth.order())  # Line 9.
    return _certificate(problem, plane, oracle, growth, solution)


def raise_until_hit(graph: Graph, growth: Growth, violations: Violations) -> Growth:
    """Raise the cycles of M at one rate until a node's weight is used up, and add it to S."""
    slack: dict[int, Exact] = {v: w for v, w in enumerate(graph.weights) if w is not None}
    chosen = bytearray(graph.size)
    for node in growth.free:
        chosen[node] = True
    for rows in violations(chosen):
        # c_M(v): on how many cycles of M each node lies.
        counts = Counter(node for row in rows for node in nodes_of(graph, row) if node in slack)
        alpha = min(slack[v] if n == 1 else Fraction(slack[v], n) for v, n in counts.items())
        for node, count in counts.items():
            slack[node] -= alpha * count
            chosen[node] = not slack[node]
        iteration = len(growth.steps)
        for row in rows:
            growth.spans.append([len(growth.rows), iteration, iteration])
            growth.rows.append(row)
        growth.record(Fraction(alpha, graph.scale), [v for v in counts if chosen[v]])
    return growth


def nodes_of(graph: Graph, row: Cycle | Cut) -> list[int]:
    return row.nodes if isinstance(row, Cut) else [graph.origin[dart] for dart in row.darts]


def _certificate(
    problem: Problem, plane: Plane | None, oracle: Oracle, growth: Growth, solution: Sequence[int]
) -> Certificate:
    factor = oracle.factor(problem) if plane else None
    if factor is None and family_of(problem).is_listed:
        plane = None  # Laminar witnesses need an uncrossable family, and nothing claims that.
    run = Run(
        oracle=oracle.name,
        factor=factor,
        solution=list(solution),
        steps=growth.steps,
        clocks=growth.clocks,
        regions=growth.regions,
        rows=growth.rows,
        spans=growth.spans,
        witnesses=laminar_witnesses(problem, plane, solution) if plane else None,
    )
    return Certificate(
        problem=problem.name,
        instance=problem.digest,
        method=oracle.name,
        solution=list(solution),
        cost=problem.graph.cost(solution),
        lower_bound=problem.graph.cost(problem.terminals) + growth.dual_value(),
        guarantee=factor,
        embedding=list(plane.rotation) if plane else None,
        run=run,
    )
