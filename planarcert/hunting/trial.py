"""Run a method on a specimen, and see how badly it does."""

import random
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

import approx
import certify
from approx.deletion.reverse_deletion import reverse_delete
from approx.embedding.planarity import require_plane
from approx.engines.by_definition import PlaneFamily, ResidualGraph
from approx.feasibility import require_feasible
from approx.oracles import ORACLES
from certify.checker import check_solution
from certify.verdict import Rejected
from planarcert.hunting.specimen import Specimen
from planarcert.raised_sets import raised_in, raised_shapes
from planarcert.solving import methods
from planarcert.solving.plugins import Algorithm, Oracle, Plugin
from planarmodel.errors import InputError
from planarmodel.failures import InfeasibleError, SolverError
from planarmodel.problem import Problem
from planarsearch.runtime.deadline import Deadline

_RANDOM_ORDERS = 12


@dataclass(frozen=True)
class Trial:
    specimen: Specimen
    ratio: Fraction = Fraction(0)
    """The cost ÷ that of `rival`, so at most the true ratio."""
    step: Fraction = Fraction(0)
    """The largest c_M(H) / |M|."""
    fault: str | None = None
    """Why the answer is no answer at all."""
    rival: list[int] = field(default_factory=list)
    """The labels of the cheapest solution seen."""


@dataclass(frozen=True)
class Probe:
    specimen: Specimen
    met: int
    """c_M(H) in the first iteration."""
    raised: int
    """|M|."""


@dataclass(frozen=True)
class Quarry:
    method: str | Plugin
    family: Callable[..., object] | None = None

    def trial(self, specimen: Specimen, rival: Collection[int] = ()) -> Trial:
        problem = specimen.problem(self.family)
        try:
            require_feasible(problem, "auto")
            solution, step, raised = self._run(problem)
            cost = check_solution(problem, solution)
        except (InfeasibleError, InputError):
            return Trial(specimen)
        except (SolverError, Rejected) as error:
            return Trial(specimen, fault=error.args[-1])
        graph, labels = problem.graph, list(specimen.weights)
        counts = Counter(node for nodes in raised for node in nodes)
        preferred = {problem.index[node] for node in rival if node in problem.index}
        orders: list[Callable[[int], object]] = [
            lambda v: Fraction(graph.units([v]), max(1, counts[v])) if counts[v] else -1,
            lambda v: Fraction(graph.units([v]), max(1, len(graph.darts_at[v]) - 1)),
            lambda v: (counts[v] > 0, -counts[v], graph.units([v])),
            lambda v: (v not in preferred, graph.units([v])),
        ]
        rivals = (reverse_delete(problem, sorted(range(graph.size), key=order)) for order in orders)  # type: ignore[arg-type]
        best = min(solution, *rivals, key=graph.units)
        # Where a solution is free, any cost at all is too much; the cost stands in for infinity.
        ratio = cost / graph.cost(best) if graph.units(best) else 1 + 1000 * cost
        return Trial(specimen, ratio, step, None, [labels[node] for node in best])

    def _run(self, problem: Problem) -> tuple[list[int], Fraction, list[Sequence[int]]]:
        """The solution, the worst iteration, and the first iteration's M."""
        method = self.method
        if isinstance(method, Algorithm):
            return methods.algorithm_solution(method, problem), Fraction(0), []
        if isinstance(method, Plugin):
            certificate = approx.solve(problem, methods.as_engine_oracle(Oracle(method.function)))
        else:
            certificate = methods.run(method, problem, methods.Request(Deadline())).certificate
        if not (verdict := certify.check(problem, certificate)):
            raise Rejected(verdict.failed_check, verdict.reason)
        run = certificate.run
        if run is None or not run.steps or run.oracle != certificate.method:
            return certificate.solution or [], Fraction(0), []
        shapes = raised_shapes(problem, certificate, run)
        raised: list[Sequence[int]] = [shapes[number].nodes for number in raised_in(run, 0)]
        return run.solution, verdict.worst_step or Fraction(0), raised

    @property
    def has_iterations(self) -> bool:
        return isinstance(self.method, Oracle) or self.method in ORACLES

    def _first_raised(self, problem: Problem) -> list[Sequence[int]]:
        """A user's oracle is slow, so it is asked once instead of being run to the end."""
        require_feasible(problem, "auto")
        if not isinstance(self.method, Oracle):
            return self._run(problem)[2]
        family = PlaneFamily(problem, require_plane(problem, "hunt"))
        view = ResidualGraph(family, problem.terminals)
        return list(map(list, methods.call_plugin(self.method, view))) if view.graph else []

    def probe(self, specimen: Specimen, generator: random.Random) -> Probe:
        """Find a minimal H that meets the first M often, and weights under which it is the answer.

        Each node weighs c_M, so that the first iteration pays for all of them, and the nodes
        outside H weigh a little more, so that only those of H go tight.
        """
        size = len(specimen.weights)
        problem = replace(specimen, weights=dict.fromkeys(specimen.weights, 1)).problem(self.family)
        try:
            raised = self._first_raised(problem)
        except (InfeasibleError, InputError, SolverError, Rejected, TypeError):
            raised = []  # If that is the method's fault, a trial will say so.
        if not raised:
            return Probe(specimen, 0, 0)
        counts = [sum(node in nodes for nodes in raised) for node in range(size)]
        solutions = []
        for attempt in range(_RANDOM_ORDERS):
            keys = [generator.random() + (count == 0) + attempt % 3 * count / 4 for count in counts]
            solutions.append(reverse_delete(problem, sorted(range(size), key=keys.__getitem__)))
        worst = set(max(solutions, key=lambda nodes: sum(counts[node] for node in nodes)))
        little = 4 * size
        weights = [
            200 * little * count + (little if node not in worst else int(not count))
            for node, count in enumerate(counts)
        ]
        for terminal in problem.terminals:
            weights[terminal] = 0
        weighted = replace(specimen, weights=dict(zip(specimen.weights, weights, strict=True)))
        return Probe(weighted, sum(counts[node] for node in worst), len(raised))
