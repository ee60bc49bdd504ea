"""This package's one table of problems: how each is written as a program."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from exact.effort import Programs
from exact.prizes import optimum as prizes
from exact.prizes.node_cuts import PrizeCutProgram
from exact.programs.cuts import CutProgram, Function
from exact.programs.cycles import CycleProgram, DenseCycleProgram, ListedCycleProgram
from exact.programs.directed_cuts import DirectedCutProgram
from exact.programs.program import Program
from planarmodel.problem import Problem
from planarsearch.ascent.search import ascents, fits_layers
from planarsearch.graphs.arcs import EdgeGraph, groups_of
from planarsearch.graphs.cycle_graph import CYCLE_PROBLEMS, CycleGraph, cycles_of
from planarsearch.runtime.deadline import Deadline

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
    is_large = len(graph.tails) * (len(groups) - 1) > Programs.MOST_LAYERED_EDGES
    if not groups or is_large or not fits_layers(graph, groups):
        return plain_program(problem)
    edges, work = graph.edges_within(solution), Programs.START_WORK * graph.size
    whole, share = graph.in_64_bits(graph.cost(edges)), deadline.share(Programs.START_SHARE)
    duals = ascents(whole, groups, edges, work, 0, share)
    return DirectedCutProgram(graph, max(duals, key=lambda dual: dual.value))


@dataclass(frozen=True)
class Formulation:
    plain: Callable[[Problem], Program]
    """The paper's own program."""
    provable: Provable | None = None
    """A stronger one whose rows the checker can verify."""
    function: Function | None = None


_REMOVAL = Formulation(
    lambda problem: CycleProgram(cycles_of(problem)),
    lambda problem, *_: strong_cycle_program(cycles_of(problem)),
)


def _connection(function: Function, provable: Provable | None = None) -> Formulation:
    return Formulation(partial(CutProgram, function=function), provable, function=function)


FORMULATIONS = {
    **dict.fromkeys(CYCLE_PROBLEMS, _REMOVAL),
    "cycle-family": Formulation(ListedCycleProgram),
    "steiner-tree": _connection(
        lambda problem, inside: 0 < len(inside) < len(problem.terminals), _by_directed_cuts
    ),
    "steiner-forest": _connection(_splits_a_pair, _by_directed_cuts),
    "t-join": _connection(lambda _, inside: len(inside) % 2),
    "point-to-point": _connection(_is_unbalanced),
    "proper-function": _connection(_users_function),
    "prize-collecting-tree": Formulation(PrizeCutProgram, prizes.provable_program),
}


def plain_program(problem: Problem) -> Program:
    return FORMULATIONS[problem.name].plain(problem)


def provable_program(problem: Problem, solution: list[int], deadline: Deadline) -> Program:
    provable = FORMULATIONS[problem.name].provable
    return provable(problem, solution, deadline) if provable else plain_program(problem)


def strong_cycle_program(family: CycleGraph) -> Program:
    return DenseCycleProgram(family) if family.is_plain else CycleProgram(family)
