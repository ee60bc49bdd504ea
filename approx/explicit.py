"""Algorithm 1 as printed, for oracles that list their cycles."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from approx.growth import Growth
from planarmodel.certificate import Cut, Cycle
from planarmodel.graph import Graph
from planarmodel.weights import Exact

Violations = Callable[[bytearray], Iterable[Sequence[Cycle | Cut]]]
"""Given the flags of S, which change as it runs, yields each iteration's M until S is feasible."""


def nodes_of(graph: Graph, row: Cycle | Cut) -> list[int]:
    return row.nodes if isinstance(row, Cut) else [graph.origin[dart] for dart in row.darts]


def grow_explicitly(graph: Graph, growth: Growth, violations: Violations) -> Growth:
    slack: dict[int, Exact] = {v: w for v, w in enumerate(graph.weights) if w is not None}
    chosen = bytearray(graph.size)
    for node in growth.free:
        chosen[node] = True
    for rows in violations(chosen):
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
