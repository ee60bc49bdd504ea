"""This package's one table of problems: what `auto` does for each.

A plan's steps run in order, until the cost meets the bound.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from approx.baselines import bafna
from exact.bounds.ascent import ascend
from exact.bounds.patches import pack
from exact.problems import cycles_of
from exact.proof import prove
from exact.reductions.cycles import Kernel
from planarcert.solving.best import Best
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_ASCENT_WORK = 60
"""Node visits for each node of the graph, in one dual ascent."""

_ASCENT_NODES = 40_000
"""Ascents are run from as many roots as there are graphs in this many nodes, from 1 to 5."""

_LP_WORK = 1_500_000
LP_EDGES = 40_000
"""The largest graph that gets a relaxation."""

_PATCH_EDGES = 12_000
"""Above this, the relaxation of a removal problem may run out of work, and patches do better."""

Step = Callable[[Best, Deadline], None]
Reduction = Callable[[Problem, list[int]], tuple[list[int], set[int]]]
"""From a solution to one that is no heavier, and nodes that it and some optimum do without."""


def local_ratio(best: Best, _: Deadline) -> None:
    other = bafna.solve(best.problem)
    best.take_from(other)


def ascents(best: Best, deadline: Deadline) -> None:
    size = best.problem.graph.size
    for turn in range(max(1, min(5, _ASCENT_NODES // (size + 1)))):
        if not best.is_closed and not deadline.passed():
            best.offer_bound(ascend(best.problem, turn, deadline, _ASCENT_WORK * (size + 1000)))


def relaxation(best: Best, deadline: Deadline, most_edges: int = LP_EDGES) -> None:
    if best.problem.graph.edge_count <= most_edges:
        best.offer_bound(
            prove(
                best.problem,
                start=best.solution,
                time_limit=deadline,
                most_work=_LP_WORK,
                most_nodes=1,
            )
        )


small_relaxation = partial(relaxation, most_edges=4_000)


def patches(best: Best, deadline: Deadline, effort: int = 1) -> None:
    if best.problem.graph.edge_count > _PATCH_EDGES:
        known = best.certificate.lower_bound or Fraction(0)
        best.offer_bound(pack(best.problem, best.solution, known, effort, deadline))


def dead_ends(problem: Problem, solution: list[int]) -> tuple[list[int], set[int]]:
    aside = problem.graph.dead_ends(keep=set(problem.terminals))
    return sorted(set(solution) - aside), aside


def kernel(problem: Problem, solution: list[int]) -> tuple[list[int], set[int]]:
    found = Kernel(cycles_of(problem))
    aside = found.needless()
    return sorted(found.image(solution).union(found.forced) - aside), aside


@dataclass(frozen=True)
class Plan:
    bounds: tuple[Step, ...]
    reduction: Reduction
    """What goes before the local search."""
    baseline: str | None = None
    """Another author's method for this problem, which `compare` runs too."""
    is_uncrossable: bool = True
    """Whether the planar guarantee holds."""


PLANS = {
    "fvs": Plan((local_ratio, relaxation, patches), kernel, "bafna-berman-fujito"),
    "directed-fvs": Plan((relaxation, patches), kernel),
    "subset-fvs": Plan((relaxation, patches), kernel),
    "bipartization": Plan((relaxation, patches), kernel),
    "cycle-family": Plan((relaxation,), dead_ends, is_uncrossable=False),
    "steiner-tree": Plan((ascents,), dead_ends, "klein-ravi"),
    "steiner-forest": Plan((ascents, small_relaxation), dead_ends),
    "t-join": Plan((small_relaxation,), dead_ends),
    "point-to-point": Plan((small_relaxation,), dead_ends),
    "proper-function": Plan((small_relaxation,), dead_ends),
}
