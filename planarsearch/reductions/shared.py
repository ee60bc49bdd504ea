"""One problem's reduced forms, which the steps of `auto` and then `exact` all work on."""

from functools import cached_property

from planarmodel.problem import Problem
from planarsearch.effort import Reducing
from planarsearch.graphs.arcs import EdgeGraph
from planarsearch.graphs.cycle_graph import cycles_of
from planarsearch.prizes.pricing import PrizeGraph
from planarsearch.reductions.connection import ReducedGraph
from planarsearch.reductions.cycles import ReducedCycles
from planarsearch.runtime.deadline import Deadline


class Reductions:
    def __init__(self, problem: Problem) -> None:
        self.problem, self._made = problem, set[Reducing]()

    @cached_property
    def cycles(self) -> ReducedCycles:
        return ReducedCycles(cycles_of(self.problem))

    @cached_property
    def whole(self) -> EdgeGraph:
        """Of a connection problem, with nothing reduced."""
        return EdgeGraph.of(self.problem)

    @cached_property
    def prizes(self) -> PrizeGraph:
        """Of a prize-collecting tree."""
        return PrizeGraph.of(self.problem)

    @cached_property
    def graph(self) -> ReducedGraph:
        """Of a connection problem, as far as it has been reduced."""
        return ReducedGraph(self.problem, self.whole)

    def reduced_graph(self, effort: Reducing, deadline: Deadline) -> ReducedGraph:
        if effort not in self._made:
            self._made.add(effort)
            self.graph.reduce(effort, deadline)
        return self.graph
