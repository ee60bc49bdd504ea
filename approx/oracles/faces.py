"""`faces`: M is all active faces. Factor 3."""

from collections import Counter
from fractions import Fraction

from approx.board import board_of
from approx.by_definition import grow_by_definition
from approx.families import demand_of, removal_of
from approx.growth import Growth
from approx.ledger import Ledger
from approx.moats import Moats
from approx.oracles.oracle import Oracle
from approx.plane import Plane
from approx.residual import Residual
from planarmodel.packed import packed
from planarmodel.problem import Problem
from planarmodel.problems import CycleFamily


def grow_round_terminals(problem: Problem, growth: Growth, *, one_at_a_time: bool) -> Growth:
    """The active regions of a proper function are the active components of S, in any graph."""
    graph, demand = problem.graph, demand_of(problem)
    charges: Counter[int] = Counter()
    for terminal, charge in demand.charges.items():
        for dart in graph.darts_at[terminal][:1]:
            charges[dart >> 1] += charge
    edges = packed(dart >> 1 for dart in range(len(graph.origin)))
    return Moats(graph, growth, edges, charges, demand.is_active, one_at_a_time=one_at_a_time).run()


def _grow(problem: Problem, plane: Plane | None, growth: Growth) -> Growth:
    if problem.connects:
        return grow_round_terminals(problem, growth, one_at_a_time=False)
    assert plane is not None
    if isinstance(problem, CycleFamily):
        return grow_by_definition(problem, plane, growth, lambda view: view.active_faces)
    if problem.needs_arcs:
        residual = Residual(board_of(problem, plane), growth.free)
        ledger = Ledger(residual, growth, problem.graph.scale)
        while residual.edge_count:
            ledger.settle()
            ledger.iterate(ledger.whole)
        return ledger.close()
    # A whole active region is raised, even where its boundary is more than one cycle. That is
    # still a valid constraint, and it is the form that Moldenhauer's factor 3 analyses.
    family = removal_of(problem)
    totals, face_of = [0] * plane.face_count, plane.face_of
    for value, left, right in zip(family.edge_values(), face_of[::2], face_of[1::2], strict=True):
        totals[left] += value
        totals[right] -= value
    charges = dict(enumerate(totals))
    return Moats(problem.graph, growth, plane.face_of, charges, family.is_active).run()


FACES = Oracle("faces", _grow, lambda _: Fraction(3))
