"""The best solution and the best bound so far."""

from concurrent.futures import Future
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import count

from approx.deletion.reverse_deletion import made_minimal
from planarcert.solving.minimal import made_minimal_locally
from planarcert.solving.progress import Reporter
from planarmodel.certificate import Certificate
from planarmodel.problem import Problem
from planarsearch.ascent.dual import LayeredDual
from planarsearch.bound import Bound, is_within
from planarsearch.prizes.moves import trimmed
from planarsearch.prizes.search import PrizeSearch
from planarsearch.reductions.shared import Reductions


class Best:
    """The best solution and the best bound so far, in one certificate."""

    def __init__(
        self,
        problem: Problem,
        certificate: Certificate,
        reporter: Reporter | None = None,
        goal: Fraction | int = 1,
    ) -> None:
        self._reporter = reporter or Reporter()
        self.problem, self.certificate = problem, certificate
        self.first = certificate
        self.awaited: Future[Certificate] | None = None
        """A primal-dual run that is going on beside the search."""
        self.hints: dict[int, float] = {}
        self.reductions, self.ascent_seeds = Reductions(problem), count()
        self.unused_duals: list[LayeredDual] = []
        """Those that have given a bound, but no corridor yet."""
        self.goal = Fraction(goal)
        """The cost ÷ bound at which the search may stop. A step can be given a wider one."""
        self.is_optimal = False
        """Whether the solution is known to be optimal, though the bound may not show it."""

    @property
    def cost(self) -> Fraction:
        return self.certificate.cost or Fraction(0)

    @property
    def bound(self) -> Fraction:
        return self.certificate.lower_bound or Fraction(0)

    @property
    def solution(self) -> list[int]:
        return self.certificate.solution or []

    @property
    def is_closed(self) -> bool:
        return self.certificate.cost == self.certificate.lower_bound

    @property
    def is_done(self) -> bool:
        return not self.has_gap_above(self.goal)

    def has_gap_above(self, gap: Fraction) -> bool:
        scale = self.problem.graph.scale
        return not is_within(
            max(gap, self.goal), self.problem, self.cost * scale, self.bound * scale
        )

    @cached_property
    def plans(self) -> PrizeSearch:
        """In a prize-collecting tree. Its best plan is the solution."""
        whole = self.reductions.prizes
        return PrizeSearch(whole, whole.tree_of(self.solution))

    def enough_units(self) -> int:
        """The most that a solution may cost, in the units of the graph, to meet the goal."""
        return int(self.goal * self.bound * self.problem.graph.scale)

    def report(self, phase: str) -> None:
        self._reporter(phase, self.certificate.cost, self.certificate.lower_bound)

    def start_with(self, certificate: Certificate) -> None:
        self.first = self.certificate = certificate

    def offer_solution(self, solution: list[int] | None) -> None:
        if solution is None or solution == self.solution:
            return
        if self.problem.has_prizes:
            whole = self.reductions.prizes
            self.plans.offer(trimmed(whole, whole.tree_of(solution)))
            self.plans.economise()
            solution = whole.solution_of(self.plans.plan)
            cost = self.problem.objective.cost(solution)
            self.certificate = replace(self.certificate, solution=solution, cost=cost)
        else:
            is_local = self.problem.connects and self.certificate.run is None
            solution = (made_minimal_locally if is_local else made_minimal)(self.problem, solution)
            if (cost := self.problem.graph.cost(solution)) < self.cost:
                self.certificate = replace(self.certificate, solution=solution, cost=cost)

    def offer_bound(self, bound: Bound | None) -> None:
        if bound is not None:
            self.offer_solution(bound.solution)
            if bound.value > self.bound:
                self.certificate = replace(
                    self.certificate, lower_bound=bound.value, proof=bound.proof
                )
                self.hints = bound.hints

    def take_from(self, certificate: Certificate) -> None:
        """The other's solution and proof, where they are better."""
        self.offer_solution(certificate.solution)
        if certificate.proof is not None and certificate.lower_bound is not None:
            self.offer_bound(Bound(certificate.lower_bound, certificate.proof, {}))
