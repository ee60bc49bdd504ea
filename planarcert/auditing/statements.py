"""The table of statements, and the audit of one instance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from approx.embedding.planarity import embed
from approx.embedding.plane import Plane
from approx.feasibility import require_feasible
from approx.oracles import ORACLES
from planarcert.auditing import families, iterations
from planarcert.auditing.finding import Counterexample, TooLarge
from planarcert.auditing.iterations import Course
from planarcert.solving.methods import call_plugin
from planarcert.solving.plugins import Plugin
from planarcert.suites.batch.worker import Outcome
from planarmodel.errors import InputError
from planarmodel.failures import InfeasibleError, SolverError
from planarmodel.problem import Problem

MOST_NODES = 60


class _Inapplicable(Exception):
    pass


class Subject:
    """An instance, with the oracles to run on it."""

    def __init__(self, problem: Problem, oracles: Sequence[str | Plugin]) -> None:
        self.problem, self.oracles = problem, oracles
        self._courses: dict[str | Plugin, Course] = {}

    def plane(self) -> Plane:
        if (plane := embed(self.problem)) is None:
            raise _Inapplicable
        return plane

    def over(self, test: Callable[[Course], int], wanted: Callable[[str | Plugin], bool]) -> int:
        cases = 0
        for oracle in filter(wanted, self.oracles):
            try:
                cases += test(self._course(oracle))
            except (Counterexample, SolverError) as error:
                evidence = getattr(error, "evidence", {})
                name = oracle if isinstance(oracle, str) else oracle.name
                raise Counterexample(f"with {name}, {error}", **evidence) from None
        return cases

    def _course(self, oracle: str | Plugin) -> Course:
        if oracle not in self._courses:
            problem = self.problem
            require_feasible(problem, "auto")
            if isinstance(oracle, str):
                course = Course(problem, self.plane(), oracle, ORACLES[oracle].factor(problem))
            else:
                course = Course(problem, self.plane(), partial(call_plugin, oracle), oracle.factor)
            self._courses[oracle] = course
        return self._courses[oracle]


@dataclass(frozen=True)
class Statement:
    says: str
    test: Callable[[Subject], int]
    known_false: bool = False
    """Such a statement is tested only when it is asked for by name."""


def _of_oracles(test: Callable[[Course], int], *names: str) -> Callable[[Subject], int]:
    return lambda subject: subject.over(test, lambda oracle: not names or oracle in names)


def _of_family(test: Callable[[Problem, Plane], int]) -> Callable[[Subject], int]:
    return lambda subject: test(subject.problem, subject.plane())


STATEMENTS: dict[str, Statement] = {
    "definition-2.2": Statement("the function is proper", lambda s: families.is_proper(s.problem)),
    "lemma-2.2": Statement(
        "active sets can be uncrossed", lambda s: families.uncrosses_sets(s.problem)
    ),
    "definition-2.1": Statement(
        "the family is uncrossable (Theorem 2.1)", _of_family(families.is_uncrossable)
    ),
    "lemma-a.1": Statement(
        "an active boundary holds an active cycle", _of_family(families.boundaries_hold_cycles)
    ),
    "faces-bound": Statement(
        "c_M(H) ≤ 3|M| for faces", _of_oracles(iterations.bound_holds, "faces")
    ),
    "theorem-4.1": Statement(
        "c_M(H) ≤ 18/7 |M| for pocket", _of_oracles(iterations.bound_holds, "pocket")
    ),
    "theorem-b.1": Statement(
        "c_M(H) ≤ 12/5 |M| for three-pocket", _of_oracles(iterations.bound_holds, "three-pocket")
    ),
    "claim": Statement(
        "c_M(H) ≤ γ|M| for your oracle",
        lambda s: s.over(iterations.bound_holds, lambda oracle: isinstance(oracle, Plugin)),
    ),
    "minimal-pocket": Statement(
        "the oracle's pocket is one, and minimal", _of_oracles(iterations.pocket_is_minimal)
    ),
    "debit-graph": Statement(
        "laminar witnesses; a planar debit graph in balance",
        _of_oracles(iterations.witnesses_and_debits),
    ),
    "theorem-2.1-as-worded": Statement(
        "the cycles that are some Γ(S) are uncrossable",
        _of_family(families.boundaries_are_uncrossable),
        True,
    ),
    "whole-graph-as-worded": Statement(
        "the bound holds for H minimal in G, not G_S",
        _of_oracles(iterations.bound_for_whole_graph),
        True,
    ),
    "line-9-as-worded": Statement(
        "any minimal subset of S will do", _of_oracles(iterations.any_minimal_subset), True
    ),
    "outer-face-as-worded": Statement(
        "the outer face of G_S[U] may count", _of_oracles(iterations.with_outer_face), True
    ),
    "any-minimal-pocket": Statement(
        "U may have outside in several faces", _of_oracles(iterations.with_any_minimal_pocket), True
    ),
}


def audit_one(
    problem: Problem, statements: Sequence[str], oracles: Sequence[str | Plugin]
) -> Outcome:
    """For each statement: `cases` tried, or `too_large`, or a `counterexample` and its evidence."""
    subject, outcome = Subject(problem, oracles), Outcome()
    for name in statements:
        try:
            if problem.has_prizes:
                raise _Inapplicable
            if problem.graph.size > MOST_NODES:
                raise TooLarge
            outcome[name] = {"cases": STATEMENTS[name].test(subject)}
        except (_Inapplicable, InfeasibleError):
            outcome[name] = {"cases": 0}
        except (TooLarge, InputError):
            outcome[name] = {"too_large": True}
        except Counterexample as found:
            outcome[name] = {"counterexample": str(found), "evidence": found.evidence}
            if name == "definition-2.2":
                break  # All the others take a proper function for granted.
    return outcome
