"""Steps for the problems that destroy cycles."""

from fractions import Fraction

from approx.baselines import bafna
from approx.local_search.improvement import improve
from exact.bounds.patches import pack
from exact.problems import FORMULATIONS, cycles_of
from exact.reductions.cycles import Kernel
from planarcert.solving.best import Best
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_PATCH_EDGES = 12_000
"""Above this, the relaxation may run out of work, and patches do better."""


def local_ratio(best: Best, _effort: int, _: Deadline) -> None:
    best.take_from(bafna.solve(best.problem))


def patches(best: Best, effort: int, deadline: Deadline) -> None:
    if best.problem.graph.edge_count > _PATCH_EDGES:
        known = best.certificate.lower_bound or Fraction(0)
        best.offer_bound(pack(best.problem, best.solution, known, effort, deadline))


def reduced(problem: Problem, solution: list[int]) -> tuple[list[int], set[int]]:
    """A solution that is no heavier, and nodes that it and some optimum do without."""
    moved, aside = set(solution), problem.graph.dead_ends()
    if FORMULATIONS[problem.name].cycles:
        kernel = Kernel(cycles_of(problem))
        moved, aside = kernel.image(solution).union(kernel.forced), kernel.needless()
    return sorted(moved - aside), aside


def swaps(best: Best, effort: int, deadline: Deadline) -> None:
    start, aside = reduced(best.problem, best.solution)
    best.offer_solution(improve(best.problem, start, best.hints, aside, effort, deadline))
