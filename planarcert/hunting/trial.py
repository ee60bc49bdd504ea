"""Run a method on a specimen, and see how badly it does."""

import random
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from fractions import Fraction

import approx
import certify
from approx.deletion import reverse_delete
from approx.feasibility import require_feasible
from certify.checker import check_solution
from certify.verdict import Rejected
from planarcert import methods
from planarcert.hunting.specimen import Specimen
from planarcert.plugins import Algorithm, Oracle, Plugin
from planarcert.replay import raised_in, raised_shapes
from planarmodel.deadline import Deadline
from planarmodel.errors import InfeasibleError, InputError, SolverError
from planarmodel.problem import Problem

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
    counts: Counter[int] = field(default_factory=Counter)
    """c_M of the first iteration, by label."""


@dataclass(frozen=True)
class Quarry:
    method: str | Plugin
    family: Callable[..., object] | None = None

    def trial(self, specimen: Specimen, rival: Collection[int] = ()) -> Trial:
        problem = specimen.problem(self.family)
        try:
            require_feasible(problem, "auto")
            solution, step, counts = self._run(problem)
            cost = check_solution(problem, solution)
        except (InfeasibleError, InputError):
            return Trial(specimen)
        except (SolverError, Rejected) as error:
            return Trial(specimen, fault=error.args[-1])
        graph, labels = problem.graph, list(specimen.weights)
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
        by_label = Counter({labels[node]: count for node, count in counts.items()})
        return Trial(specimen, ratio, step, None, [labels[node] for node in best], by_label)

    def _run(self, problem: Problem) -> tuple[list[int], Fraction, Counter[int]]:
        method = self.method
        if isinstance(method, Algorithm):
            return methods.algorithm_solution(method, problem), Fraction(0), Counter()
        if isinstance(method, Plugin):
            certificate = approx.solve(problem, methods.as_engine_oracle(Oracle(method.function)))
        else:
            certificate = methods.run(method, problem, methods.Request(Deadline())).certificate
        if not (verdict := certify.check(problem, certificate)):
            raise Rejected(verdict.failed_check, verdict.reason)
        run, counts = certificate.run, Counter[int]()
        if run is None or not run.steps or run.oracle != certificate.method:
            return certificate.solution or [], Fraction(0), counts
        shapes = raised_shapes(problem, certificate, run)
        counts.update(node for number in raised_in(run, 0) for node in shapes[number].nodes)
        return run.solution, verdict.worst_step or Fraction(0), counts

    def with_worst_weights(self, trial: Trial, generator: random.Random) -> Specimen:
        """Weights under which the method must return a minimal H that meets the first M most often.

        Each node weighs c_M, so that the first iteration pays for all of them, and the nodes
        outside H weigh a little more, so that only those of H go tight.
        """
        specimen, problem = trial.specimen, trial.specimen.problem(self.family)
        labels, size = list(specimen.weights), len(specimen.weights)
        counts = [trial.counts[label] for label in labels]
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
        return replace(specimen, weights=dict(zip(labels, weights, strict=True)))
