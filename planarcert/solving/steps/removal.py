"""Steps for the problems that destroy cycles."""

from fractions import Fraction

from approx.baselines import bafna
from approx.embedding.planarity import embed
from approx.local_search.improvement import improve
from exact.bounds.cycle_packing import heaviest_forest, pack
from exact.bounds.moat_packing import pack_round_odd_faces
from exact.problems import FORMULATIONS, cycles_of
from exact.proof import prove
from exact.reductions.cycles import Kernel
from planarcert.solving.best import Best
from planarcert.solving.steps.programs import relaxation
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_SMALL_EDGES = 2_500
"""Up to this size the simplex method is quick, and unlike first-order steps it can close a gap."""

_NEARLY = Fraction(1012, 1000)


def local_ratio(best: Best, _effort: int, _: Deadline) -> None:
    """Off the plane, this is what keeps FVS within a factor of 2."""
    if embed(best.problem) is None:
        best.take_from(bafna.solve(best.problem))


def cycle_packing(best: Best, effort: int, deadline: Deadline) -> None:
    problem = best.problem
    if problem.graph.edge_count > _SMALL_EDGES // 5:
        plane = embed(problem)
        best.offer_bound(
            pack(problem, best.solution, plane.faces if plane else [], effort, deadline)
        )


def closing_relaxation(best: Best, effort: int, deadline: Deadline) -> None:
    """Where the simplex method is cheap, or has little left to do."""
    edges = best.problem.graph.edge_count
    if edges <= _SMALL_EDGES // 5 or (edges <= _SMALL_EDGES and best.cost <= _NEARLY * best.bound):
        relaxation(best, effort, deadline)


def spanning_forest(best: Best, _effort: int, _: Deadline) -> None:
    if best.problem.is_edge_version:
        best.offer_bound(heaviest_forest(best.problem))


def odd_face_matching(best: Best, _: int, deadline: Deadline) -> None:
    if best.problem.is_edge_version and (plane := embed(best.problem)):
        best.offer_bound(pack_round_odd_faces(best.problem, plane.face_of, deadline))


def dijoin(best: Best, _: int, deadline: Deadline) -> None:
    """In the plane the relaxation for arcs has a whole optimum (Lucchesi and Younger)."""
    if best.problem.is_edge_version and embed(best.problem):
        best.offer_bound(prove(best.problem, start=best.solution, time_limit=deadline))


def directed_relaxation(best: Best, effort: int, deadline: Deadline) -> None:
    """Few arcs of a digraph are on cycles, and their relaxation is nearly whole."""
    if len(cycles_of(best.problem).core) <= 20 * _SMALL_EDGES:
        relaxation(best, effort, deadline, most_edges=best.problem.graph.edge_count)
    else:
        cycle_packing(best, effort, deadline)


def reduced(problem: Problem, solution: list[int]) -> tuple[list[int], set[int]]:
    """A solution that is no heavier, and nodes that it and some optimum do without."""
    moved, aside = set(solution), problem.graph.dead_ends()
    if FORMULATIONS[problem.name].cycles:
        kernel = Kernel(cycles_of(problem))
        moved, aside = kernel.image(solution).union(kernel.forced), kernel.needless()
    return sorted(moved - aside), aside


def swaps(best: Best, effort: int, deadline: Deadline) -> None:
    start, aside = reduced(best.problem, best.solution)
    best.offer_solution(
        improve(
            best.problem,
            start,
            best.hints,
            aside,
            effort,
            deadline,
            int(best.bound * best.problem.graph.scale),
        )
    )


def longer_swaps(best: Best, effort: int, deadline: Deadline) -> None:
    """A digraph's relaxation is nearly always tight, so a gap points to the solution."""
    if best.cost > _NEARLY * best.bound:
        swaps(best, 3 * effort, deadline)
