"""`cycle`: M is one cycle, or the boundary of one active set. Factor 5 for planar FVS."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from approx.embedding.hitting_instance import HittingInstance, hitting_instance
from approx.embedding.plane import Plane
from approx.engines.pockets.residual import Residual
from approx.families import family_of, removal_of
from approx.growth import Growth
from approx.oracles.faces import grow_round_terminals
from approx.primal_dual import Oracle, raise_until_hit
from planarmodel.certificate import Cycle
from planarmodel.problem import Problem

_MOST_BRANCHES = 5


def _factor(problem: Problem) -> Fraction | None:
    return family_of(problem).cycle_factor


def _grow(problem: Problem, plane: Plane | None, growth: Growth) -> Growth:
    if problem.connects:
        return grow_round_terminals(problem, growth, one_at_a_time=True)

    def violations(chosen: bytearray) -> Iterator[list[Cycle]]:
        if plane is not None and _factor(problem):
            cycles = _faces_with_few_branches(hitting_instance(problem, plane), chosen)
        else:
            cycles = removal_of(problem).cycles(chosen)
        return ([Cycle(darts)] for darts in cycles)

    return raise_until_hit(problem.graph, growth, violations)


def _faces_with_few_branches(instance: HittingInstance, chosen: bytearray) -> Iterator[list[int]]:
    """Faces with at most five nodes of degree above 2 in G_S. By Euler's formula there is one."""
    residual = Residual(instance, (node for node, taken in enumerate(chosen) if taken))
    candidates = dict.fromkeys(residual.take_changed())

    def note_degrees(*ends: int) -> None:
        for node in ends:
            if len(darts := residual.darts_at[node]) == 2:
                candidates.update(dict.fromkeys(residual.face[dart] for dart in darts))

    residual.on_unlink = note_degrees
    while residual.edge_count:
        face, _ = candidates.popitem()
        branches = (node for node in face.darts if len(residual.darts_at[node]) > 2)
        if face.darts and next(islice(branches, _MOST_BRANCHES, None), None) is None:
            cycle = [next(iter(face.darts.values()))]
            while len(cycle) < len(face.darts):
                cycle.append(residual.succ[cycle[-1]])
            yield cycle
            residual.remove([node for node in face.darts if chosen[node]])
            candidates.update(dict.fromkeys(residual.take_changed()))


CYCLE = Oracle("cycle", _grow, _factor, needs_plane=False)
