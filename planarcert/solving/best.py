"""The best solution and the best bound so far."""

from dataclasses import replace
from fractions import Fraction

from approx.local_search.improvement import made_minimal
from exact.bounds.bound import Bound
from exact.reductions.connection.shrinking import Shrinking
from planarcert.solving.progress import Reporter
from planarmodel.certificate import Certificate
from planarmodel.problem import Problem


class Best:
    """The best solution and the best bound so far, in one certificate."""

    def __init__(
        self, problem: Problem, certificate: Certificate, reporter: Reporter | None = None
    ) -> None:
        self._reporter = reporter or Reporter()
        self.problem, self.certificate = problem, certificate
        self.first = certificate
        self.hints: dict[int, float] = {}
        self.shrunk: Shrinking | None = None
        """The reduced instance of a connection problem, once a step has made it."""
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

    def report(self, phase: str) -> None:
        self._reporter(phase, self.cost, self.bound)

    def offer_solution(self, solution: list[int] | None) -> None:
        if solution is not None and solution != self.solution:
            solution = made_minimal(self.problem, solution)
            if (cost := self.problem.graph.cost(solution)) < (self.certificate.cost or 0):
                self.certificate = replace(self.certificate, solution=solution, cost=cost)

    def offer_bound(self, bound: Bound | None) -> None:
        if bound is not None:
            self.offer_solution(bound.solution)
            if bound.value > (self.certificate.lower_bound or 0):
                self.certificate = replace(
                    self.certificate, lower_bound=bound.value, proof=bound.proof
                )
                self.hints = bound.hints

    def take_from(self, certificate: Certificate) -> None:
        """The other's solution and proof, where they are better."""
        self.offer_solution(certificate.solution)
        if certificate.proof is not None and certificate.lower_bound is not None:
            self.offer_bound(Bound(certificate.lower_bound, certificate.proof, {}))
