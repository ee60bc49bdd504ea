"""`faces`: M is all active faces. Factor 3."""

from collections import Counter
from fractions import Fraction

from approx.embedding.hitting_instance import hitting_instance
from approx.embedding.plane import Plane
from approx.engines.by_definition import grow_by_definition
from approx.engines.pockets.face_clocks import FaceClocks
from approx.engines.pockets.residual import Residual
from approx.engines.regions.growth import RegionGrowth
from approx.families import demand_of, family_of, removal_of
from approx.growth import Growth
from approx.primal_dual import Oracle
from planarmodel.packed import packed
from planarmodel.problem import Problem


def grow_round_terminals(problem: Problem, growth: Growth, *, one_at_a_time: bool) -> Growth:
    """The active regions of a proper function are the active components of S, in any graph."""
    graph, demand = problem.graph, demand_of(problem)
    charges: Counter[int] = Counter()
    for terminal, charge in demand.charges.items():
        for dart in graph.darts_at[terminal][:1]:
            charges[dart >> 1] += charge
    edges = packed(dart >> 1 for dart in range(len(graph.origin)))
    return RegionGrowth(
        graph, growth, edges, charges, demand.is_active, one_at_a_time=one_at_a_time
    ).run()


def _grow(problem: Problem, plane: Plane | None, growth: Growth) -> Growth:
    if problem.connects:
        return grow_round_terminals(problem, growth, one_at_a_time=False)
    assert plane is not None
    return _ENGINES[family_of(problem).form](problem, plane, growth)


def _by_definition(problem: Problem, plane: Plane, growth: Growth) -> Growth:
    return grow_by_definition(problem, plane, growth, lambda view: view.active_faces)


def _by_faces(problem: Problem, plane: Plane, growth: Growth) -> Growth:
    residual = Residual(hitting_instance(problem, plane), growth.free)
    clocks = FaceClocks(residual, growth, problem.graph.scale)
    while residual.edge_count:
        clocks.settle()
        clocks.iterate(clocks.whole)
    return clocks.close()


def _by_regions(problem: Problem, plane: Plane, growth: Growth) -> Growth:
    """A whole active region is raised, even where its boundary is more than one cycle.

    That is still a valid constraint, and it is the form that Moldenhauer's factor 3 analyses.
    """
    family = removal_of(problem)
    totals, face_of = [0] * plane.face_count, plane.face_of
    for value, left, right in zip(family.edge_values(), face_of[::2], face_of[1::2], strict=True):
        totals[left] += value
        totals[right] -= value
    charges = dict(enumerate(totals))
    return RegionGrowth(problem.graph, growth, plane.face_of, charges, family.is_active).run()


_ENGINES = {"undirected": _by_regions, "directed": _by_faces, "listed": _by_definition}

FACES = Oracle("faces", _grow, lambda _: Fraction(3))
