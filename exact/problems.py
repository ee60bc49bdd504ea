"""This package's one table of problems: how each is written as a program."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from exact.ascent.search import ascents, fits_layers
from exact.graphs.cycle_graph import CycleGraph
from exact.programs.cuts import CutProgram, Function
from exact.programs.cycles import CycleProgram, DenseCycleProgram, ListedCycleProgram
from exact.programs.directed_cuts import DirectedCutProgram
from exact.programs.program import Program
from planarmodel.arrays.arcs import EdgeGraph, groups_of
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_MOST_LAYERED_EDGES = 200_000

Provable = Callable[[Problem, list[int], Deadline], Program]
"""It is given a good solution too."""


def _splits_a_pair(problem: Problem, inside: set[int]) -> bool:
    return any((first in inside) != (second in inside) for first, second in problem.pairs)


def _is_unbalanced(problem: Problem, inside: set[int]) -> bool:
    ends = (problem.sources, problem.destinations)
    return len({sum(node in inside for node in nodes) for nodes in ends}) > 1


def _users_function(problem: Problem, inside: set[int]) -> object:
    return problem.predicate(frozenset(problem.node_labels(inside)))


def _by_directed_cuts(problem: Problem, solution: list[int], deadline: Deadline) -> Program:
    graph, groups = EdgeGraph.of(problem), groups_of(problem)
    if (
        not groups
        or not fits_layers(graph, groups)
        or len(graph.tails) * (len(groups) - 1) > _MOST_LAYERED_EDGES
    ):
        return plain_program(problem)
    edges = graph.edges_within(solution)
    duals = ascents(
        graph.fitted(graph.cost(edges)), groups, edges, 100 * graph.size, 0, deadline.share(0.1)
    )
    return DirectedCutProgram(graph, max(duals, key=lambda dual: dual.value))


@dataclass(frozen=True)
class Formulation:
    plain: Callable[[Problem], Program]
    """The paper's own program."""
    provable: Provable | None = None
    """A stronger one whose rows the checker can verify."""
    cycles: Callable[[Problem], CycleGraph] | None = None
    """Its family, if the reductions for cycles apply."""
    function: Function | None = None


def _removal(cycles: Callable[[Problem], CycleGraph]) -> Formulation:
    return Formulation(
        lambda problem: CycleProgram(cycles(problem)),
        lambda problem, *_: strong_cycle_program(cycles(problem)),
        cycles,
    )


def _connection(function: Function, provable: Provable | None = None) -> Formulation:
    return Formulation(partial(CutProgram, function=function), provable, function=function)


FORMULATIONS = {
    "fvs": _removal(CycleGraph.of),
    "directed-fvs": _removal(CycleGraph.of),
    "subset-fvs": _removal(partial(CycleGraph.of, special=True)),
    "bipartization": _removal(partial(CycleGraph.of, odd=True)),
    "cycle-family": Formulation(ListedCycleProgram),
    "steiner-tree": _connection(
        lambda problem, inside: 0 < len(inside) < len(problem.terminals), _by_directed_cuts
    ),
    "steiner-forest": _connection(_splits_a_pair, _by_directed_cuts),
    "t-join": _connection(lambda _, inside: len(inside) % 2),
    "point-to-point": _connection(_is_unbalanced),
    "proper-function": _connection(_users_function),
}


def plain_program(problem: Problem) -> Program:
    return FORMULATIONS[problem.name].plain(problem)


def provable_program(problem: Problem, solution: list[int], deadline: Deadline) -> Program:
    provable = FORMULATIONS[problem.name].provable
    return provable(problem, solution, deadline) if provable else plain_program(problem)


def cycles_of(problem: Problem) -> CycleGraph:
    cycles = FORMULATIONS[problem.name].cycles
    assert cycles is not None
    return cycles(problem)


def strong_cycle_program(family: CycleGraph) -> Program:
    return DenseCycleProgram(family) if family.is_plain else CycleProgram(family)
