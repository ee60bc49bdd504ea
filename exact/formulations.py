"""Which program serves which problem."""

import math
from collections.abc import Callable

from exact.cycle_graph import CycleGraph
from exact.dual_ascent import Ascent
from exact.program import Program
from exact.programs.arcs import ArcProgram
from exact.programs.cuts import CutProgram
from exact.programs.cycles import CycleProgram, DenseCycleProgram, ListedCycleProgram
from exact.relaxation import Relaxation
from exact.steiner_graph import SteinerGraph
from planarmodel.deadline import Deadline
from planarmodel.problem import Problem
from planarmodel.problems import CycleFamily


def plain_program(problem: Problem) -> Program:
    """The paper's own."""
    if problem.connects:
        return CutProgram(problem)
    if isinstance(problem, CycleFamily):
        return ListedCycleProgram(problem)
    return CycleProgram(CycleGraph.of(problem))


def strong_cycle_program(family: CycleGraph) -> Program:
    return DenseCycleProgram(family) if family.is_plain else CycleProgram(family)


def _provable_tree(problem: Problem) -> Program:
    graph = SteinerGraph.of(problem)
    return ArcProgram(graph, proving=problem) if graph.groups else CutProgram(problem)


_PROVABLE: dict[str, Callable[[Problem], Program]] = {
    "fvs": lambda problem: DenseCycleProgram(CycleGraph.of(problem)),
    "steiner-tree": _provable_tree,
}


def provable_program(problem: Problem) -> Program:
    """The strongest whose rows the checker can verify."""
    return _PROVABLE.get(problem.name, plain_program)(problem)


def started_relaxation(program: Program, deadline: Deadline) -> Relaxation:
    """With the rows that are known to matter already in."""
    relaxation = Relaxation(program, deadline, rounding=not isinstance(program, ArcProgram))
    if isinstance(program, ArcProgram):
        relaxation.add(program.cuts_of(Ascent(program.graph, deadline, math.inf)))
    return relaxation
