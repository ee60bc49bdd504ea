"""`pocket`: M is the active faces in a minimal pocket (Algorithm 2). Factor 18/7."""

from fractions import Fraction
from functools import partial

from approx.embedding.hitting_instance import hitting_instance
from approx.embedding.plane import Plane
from approx.engines.by_definition import grow_by_definition
from approx.engines.pockets.search import FacesNeeded, grow_in_pockets
from approx.families import family_of
from approx.growth import Growth
from approx.primal_dual import Oracle
from planarmodel.problem import Problem

POCKETS: FacesNeeded = {0: 1, 1: 1, 2: 1}


def grow(needed: FacesNeeded, problem: Problem, plane: Plane | None, growth: Growth) -> Growth:
    assert plane is not None
    if family_of(problem).is_listed:
        return grow_by_definition(
            problem, plane, growth, lambda view: view.faces_in(view.minimal_pocket(needed))
        )
    return grow_in_pockets(hitting_instance(problem, plane), growth, problem.graph.scale, needed)


POCKET = Oracle("pocket", partial(grow, POCKETS), lambda _: Fraction(18, 7))
