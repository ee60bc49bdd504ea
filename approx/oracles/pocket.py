"""`pocket`: M is the active faces in a minimal pocket (Algorithm 2). Factor 18/7."""

from fractions import Fraction
from functools import partial

from approx.board import board_of
from approx.by_definition import grow_by_definition
from approx.growth import Growth
from approx.oracles.oracle import Oracle
from approx.plane import Plane
from approx.pockets import FacesNeeded, grow_in_pockets
from planarmodel.problem import Problem
from planarmodel.problems import CycleFamily

POCKETS: FacesNeeded = {0: 1, 1: 1, 2: 1}


def grow(needed: FacesNeeded, problem: Problem, plane: Plane | None, growth: Growth) -> Growth:
    assert plane is not None
    if isinstance(problem, CycleFamily):
        return grow_by_definition(
            problem, plane, growth, lambda view: view.faces_in(view.minimal_pocket(needed))
        )
    return grow_in_pockets(board_of(problem, plane), growth, problem.graph.scale, needed)


POCKET = Oracle("pocket", partial(grow, POCKETS), lambda _: Fraction(18, 7))
