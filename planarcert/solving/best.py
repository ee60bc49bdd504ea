"""The best solution and the best bound so far."""

from dataclasses import replace
from fractions import Fraction
from itertools import count

from approx.deletion.reverse_deletion import made_minimal
from planarcert.solving.progress import Reporter
from planarmodel.certificate import Certificate
from planarmodel.problem import Problem
from planarsearch.bound import Bound
from planarsearch.reductions.shared import Reductions


class Best:
    """The best solution and the best bound so far, in one certificate."""

    def __init__(
        self, problem: Problem, certificate: Certificate, reporter: Reporter | None = None
    ) -> None:
        self._reporter = reporter or Reporter()
        self.problem, self.certificate = problem, certificate
        self.first = certificate
        self.hints: dict[int, float] = {}
        self.reductions, self.ascent_seeds = Reductions(problem), count()
        self.wanted_gap = Fraction(1)
        """The cost ÷ bound at which a step may stop."""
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

    def has_gap_above(self, gap: Fraction) -> bool:
        return self.cost > gap * self.bound

    def report(self, phase: str) -> None:
        self._reporter(phase, self.cost, self.bound)

    def offer_solution(self, solution: list[int] | None) -> None:
        if solution is not None and solution != self.solution:
            solution = made_minimal(self.problem, solution)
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
