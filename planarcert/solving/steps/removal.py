"""Steps for the problems that destroy cycles."""

from collections.abc import Mapping, Set

from approx.baselines import bafna
from approx.deletion.reverse_deletion import made_minimal, reverse_delete
from approx.embedding.planarity import embed
from approx.families import family_of, removal_of
from exact.dynamic.orders import elimination_order
from exact.dynamic.treewidth import lightest_removal
from exact.effort import Tables
from exact.proof import prove_within
from planarcert.solving.best import Best
from planarcert.solving.effort import Gaps, Relaxing
from planarcert.solving.steps.programs import relaxation
from planarmodel.problem import Problem
from planarsearch.graphs.cycle_graph import CYCLE_PROBLEMS, cycles_of, dead_ends
from planarsearch.matching.bounds import pack_round_odd_faces
from planarsearch.packing.bounds import heaviest_forest, pack
from planarsearch.reductions.shared import Reductions
from planarsearch.runtime.deadline import Deadline
from planarsearch.swaps.annealing import anneal, cycles_by_values

_PRIME = 2**61 - 1


def local_ratio(best: Best, _effort: int, _: Deadline) -> None:
    """Off the plane, this is what keeps FVS within a factor of 2."""
    if embed(best.problem) is None:
        best.take_from(bafna.solve(best.problem))


def cycle_packing(best: Best, effort: int, deadline: Deadline) -> None:
    problem = best.problem
    if problem.graph.edge_count > Relaxing.TINY_EDGES:
        plane = embed(problem)
        best.offer_bound(
            pack(problem, best.solution, plane.faces if plane else [], effort, deadline)
        )


def closing_relaxation(best: Best, effort: int, deadline: Deadline) -> None:
    """Where the simplex method is cheap, or has little left to do."""
    most = Relaxing.TINY_EDGES if best.has_gap_above(Gaps.NEARLY_CLOSED) else Relaxing.SMALL_EDGES
    relaxation(best, effort, deadline, most)


def small_tables(best: Best, _: int, deadline: Deadline) -> None:
    """The optimum of each part of a small graph for which the dynamic program is quick."""
    if best.problem.graph.edge_count <= Relaxing.SMALL_EDGES:
        reduced, is_optimal = best.reductions.cycles, True
        solution = list(reduced.forced)
        for nodes, part, start in reduced.parts_with(best.solution):
            ordered = elimination_order(part, Tables.BRIEF_ORDERS, deadline)
            found = ordered and lightest_removal(part, ordered[0], start, Tables.BRIEF, deadline)
            solution += [nodes[at] for at in (start if found is None else found)]
            is_optimal &= found is not None
        best.offer_solution(solution)
        best.is_optimal = is_optimal


def spanning_forest(best: Best, _effort: int, _: Deadline) -> None:
    if best.problem.is_edge_version:
        best.offer_bound(heaviest_forest(best.problem))


def odd_face_matching(best: Best, _: int, deadline: Deadline) -> None:
    if best.problem.is_edge_version and (plane := embed(best.problem)):
        best.offer_bound(pack_round_odd_faces(best.problem, plane.face_of, deadline))


def dijoin(best: Best, _: int, deadline: Deadline) -> None:
    """In the plane the relaxation for arcs has a whole optimum (Lucchesi and Younger)."""
    if best.problem.is_edge_version and embed(best.problem):
        best.offer_bound(prove_within(best.goal, best.problem, best.solution, deadline))


def directed_relaxation(best: Best, effort: int, deadline: Deadline) -> None:
    """Few arcs of a digraph are on cycles, and their relaxation is nearly whole."""
    if len(cycles_of(best.problem).core) <= Relaxing.MOST_ARCS_ON_CYCLES:
        relaxation(best, effort, deadline, most_edges=best.problem.graph.edge_count)
    else:
        cycle_packing(best, effort, deadline)


def narrowed(reductions: Reductions, solution: list[int]) -> tuple[list[int], set[int]]:
    """A solution that is no heavier, and nodes that it and some optimum do without."""
    if reductions.problem.name not in CYCLE_PROBLEMS:
        aside = dead_ends(reductions.problem.graph)
        return sorted(set(solution) - aside), aside
    reduced, aside = reductions.cycles, reductions.cycles.needless()
    return sorted(reduced.image(solution).union(reduced.forced) - aside), aside


def swaps(best: Best, effort: int, deadline: Deadline) -> None:
    if best.is_optimal:
        return
    start, aside = narrowed(best.reductions, best.solution)
    enough = best.enough_units()
    best.offer_solution(improve(best.problem, start, best.hints, aside, effort, deadline, enough))


def improve(
    problem: Problem,
    solution: list[int],
    hints: Mapping[int, float],
    aside: Set[int],
    effort: int,
    deadline: Deadline,
    bound: int = 0,
) -> list[int]:
    """Anneal from the solution, or a greedy one. `hints` say how much a relaxation wants a node."""
    graph = problem.graph

    def greedy_order(node: int) -> tuple[float, int]:
        degree = max(1, len(graph.darts_at[node]) - 1)
        return -round(hints.get(node, 0), 3), (graph.units([node]) << 20) // degree

    finite = (v for v, weight in enumerate(graph.weights) if weight is not None and v not in aside)
    movable = sorted(finite, key=greedy_order)
    solution = min(solution, reverse_delete(problem, movable), key=graph.units)
    if family_of(problem).is_listed or graph.units(solution) <= bound:
        return solution
    removal = removal_of(problem)
    modulus = 0 if problem.needs_arcs else _PRIME if removal.is_active(2) else 2
    cycles = cycles_by_values(problem, removal.edge_values() if modulus else [], modulus)
    solution = anneal(problem, cycles, solution, movable, hints, effort, deadline, bound)
    return made_minimal(problem, solution)
