"""Build a certificate by hand, from just the parts that a test is about."""

from dataclasses import replace
from fractions import Fraction

from approx.embedding.planarity import embed
from approx.nests import nest_from_cycles
from planarmodel.certificate import (
    Certificate,
    Dual,
    Leaf,
    Proof,
    Run,
    Witnesses,
)

ONE = Fraction(1)


def darts(problem, nodes):
    origin = problem.graph.origin
    steps = zip(nodes, nodes[1:] + nodes[:1], strict=True)
    return [next(d for d in problem.graph.darts_at[u] if origin[d ^ 1] == v) for u, v in steps]


def claim(problem, solution, bound=0, method="plugin:test", **fields):
    cost = problem.objective.cost([v for v in solution if problem.graph.weights[v] is not None])
    return Certificate(
        problem.name, problem.digest, method, solution, cost, Fraction(bound), **fields
    )


def proving(problem, solution, bound, rows, values=None, root=None):
    dual = Dual(ONE, list(range(len(rows))), values or [1] * len(rows))
    return claim(problem, solution, bound, proof=Proof(root, rows, [dual], [Leaf(0)]))


def running(problem, solution, bound, rows, steps, spans, clocks=None):
    steps = [Fraction(step) for step in steps]
    run = Run("plugin:test", None, solution, steps, clocks or [0] * len(steps), None, rows, spans)
    return claim(problem, solution, bound, run=run)


def with_run(certificate, **changes):
    return replace(certificate, run=replace(certificate.run, **changes))


def witnessed(problem, cycles, nodes):
    nest, order = nest_from_cycles(embed(problem), [darts(problem, cycle) for cycle in cycles])
    return Witnesses(nest, [nodes[at] for at in order])
