"""The plane graph in which a problem is one of hitting an uncrossable family of cycles."""

from collections.abc import Callable
from dataclasses import dataclass

from approx.embedding.plane import Plane
from approx.families import demand_of, removal_of
from planarmodel.problem import Problem


@dataclass(frozen=True)
class HittingInstance:
    plane: Plane
    weights: list[int | None]
    flow: list[int]
    contains: Callable[[int, int], bool]
    """Whether a cycle is in the family, from the sum of `flow` round it and its length."""
    directed: bool
    cell_faces: list[int]
    """The face of `plane` that stands for each cell of a certificate."""


def hitting_instance(
    problem: Problem, plane: Plane, *, triangulate: bool = False
) -> HittingInstance:
    """The graph itself or, for a proper function, its reduction by section 2.1.

    An active face never has an edge of the graph itself, only spokes of the hubs. Leaving those
    edges out changes no solution and removes most trivial separators. `triangulate` keeps them.
    """
    weights = problem.graph.weights
    if not problem.connects:
        family = removal_of(problem)
        faces = list(range(plane.face_count))
        if problem.needs_arcs:
            return HittingInstance(
                plane, weights, family.flow(), lambda t, n: abs(t) == n, True, faces
            )
        return HittingInstance(
            plane, weights, family.flow(), lambda t, _: family.is_active(t), False, faces
        )

    demand = demand_of(problem)
    hubbed, beside = plane.with_hubs(keep_edges=triangulate)
    faces = [hubbed.face_of[dart] for dart in beside]
    charges = [0] * hubbed.face_count
    for terminal, charge in demand.charges.items():
        for dart in problem.graph.darts_at[terminal][:1]:
            charges[faces[dart >> 1]] += charge
    weights = weights + [None] * (hubbed.size - plane.size)
    flow = hubbed.flow(charges)
    return HittingInstance(hubbed, weights, flow, lambda t, _: demand.is_active(t), False, faces)
