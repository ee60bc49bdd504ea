"""The statements about each iteration of Algorithm 1. Each returns how many cases it tried."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import networkx as nx

from approx.embedding.plane import Plane
from approx.engines.by_definition import (
    PlaneFamily,
    ResidualGraph,
    ViolationOracle,
    grow_by_definition,
)
from approx.engines.pockets.search import FacesNeeded
from approx.families import family_of
from approx.growth import Growth
from approx.oracles import ORACLES
from approx.oracles.pocket import POCKETS
from approx.oracles.three_pocket import TRIPLE_POCKETS
from approx.witnesses.laminar import laminar_choice
from planarcert.auditing.finding import Counterexample, named
from planarcert.auditing.hitting import family_cycles, mask_of, members, minimal_hitting_sets
from planarmodel.problem import Problem

NEEDED = {"pocket": POCKETS, "three-pocket": TRIPLE_POCKETS}


@dataclass(frozen=True)
class Iteration:
    number: int
    family: PlaneFamily
    view: ResidualGraph
    raised: list[Sequence[int]]
    pocket: frozenset[int] | None = None

    @cached_property
    def cycles(self) -> list[list[int]]:
        return family_cycles(self.family, [edge for *_, edge in self.view.graph.edges(keys=True)])

    @cached_property
    def hitting_sets(self) -> list[int]:
        """Every minimal set of nodes of finite weight that hits the residual graph's cycles."""
        weights = enumerate(self.view.problem.graph.weights)
        finite = mask_of(node for node, weight in weights if weight is not None)
        return list(
            minimal_hitting_sets(mask_of(self.family.nodes(c)) & finite for c in self.cycles)
        )

    def fail(self, message: str, **nodes: Iterable[int]) -> Counterexample:
        problem = self.view.problem
        sets = {"S": self.view.chosen, **({"U": self.pocket} if self.pocket else {}), **nodes}
        return Counterexample(
            f"in iteration {self.number}, {message}",
            M=[named(problem, cycle) for cycle in self.raised],
            **{key: named(problem, sorted(value)) for key, value in sets.items()},
        )


class Course:
    """The iterations of one oracle on one instance."""

    def __init__(
        self, problem: Problem, plane: Plane, oracle: str | ViolationOracle, factor: Fraction | None
    ):
        self.problem, self.factor = problem, factor
        self.needed = NEEDED.get(oracle) if isinstance(oracle, str) else None
        self.growth = growth = Growth.start(problem)
        self.iterations: list[Iteration] = []
        family = PlaneFamily(problem, plane)

        def record(view: ResidualGraph, pocket: frozenset[int] | None) -> list[Sequence[int]]:
            raised: list[Sequence[int]] = list(
                view.faces_in(pocket or view.graph) if isinstance(oracle, str) else oracle(view)
            )
            self.iterations.append(Iteration(len(self.iterations), family, view, raised, pocket))
            return raised

        if self.needed and isinstance(oracle, str) and not family_of(problem).is_listed:
            # The pockets are those of the fast engine, so that it is what gets audited.
            growth.pockets = []
            ORACLES[oracle].grow(problem, plane, growth)
            chosen = list(growth.free)
            for (pocket, _), tight in zip(growth.pockets, growth.tight, strict=True):
                record(ResidualGraph(family, chosen), frozenset(pocket))
                chosen += tight
        else:
            needed = self.needed
            grow_by_definition(
                problem,
                plane,
                growth,
                lambda view: record(view, view.minimal_pocket(needed) if needed else None),
            )


def _require_bound(iteration: Iteration, hitting_sets: Sequence[int], factor: Fraction) -> int:
    count = Counter(node for cycle in iteration.raised for node in cycle)
    for hitting in hitting_sets:
        if (met := sum(count[node] for node in members(hitting))) > factor * len(iteration.raised):
            figures = f"c_M(H) = {met} and |M| = {len(iteration.raised)}"
            raise iteration.fail(
                f"a minimal hitting set has {figures}, above γ = {factor}", H=members(hitting)
            )
    return len(hitting_sets)


def bound_holds(course: Course) -> int:
    """c_M(H) ≤ γ|M| for every minimal hitting set of the residual graph."""
    factor = course.factor
    return sum(_require_bound(it, it.hitting_sets, factor) for it in course.iterations if factor)


def pocket_is_minimal(course: Course) -> int:
    """The oracle's U is a pocket, and holds no other."""
    needed, cases = course.needed, 0
    for iteration in course.iterations:
        view, pocket = iteration.view, iteration.pocket
        if needed is None or pocket is None:
            break
        if not view.is_pocket(pocket, needed):
            raise iteration.fail("U is not a pocket")
        for nodes in view.separated_sets(max(needed), pocket):
            cases += 1
            if nodes < pocket and view.is_pocket(nodes, needed):
                raise iteration.fail("U holds a smaller pocket", smaller=nodes)
    return cases


def witnesses_and_debits(course: Course) -> int:
    """Each minimal hitting set has laminar witnesses, and a planar debit graph in balance."""
    for iteration in course.iterations:
        family, raised = iteration.family, iteration.raised
        cycles = [(cycle, mask_of(family.nodes(cycle))) for cycle in iteration.cycles]
        for hitting in iteration.hitting_sets:
            nodes = members(hitting)
            options = [
                [cycle for cycle, on in cycles if on & hitting == 1 << node] for node in nodes
            ]
            if laminar_choice(family.plane, options) is None:
                raise iteration.fail("a minimal hitting set has no laminar witnesses", H=nodes)
            debits = [
                (~at, node) for at, cycle in enumerate(raised) for node in nodes if node in cycle
            ]
            if len(debits) > 8 and not nx.is_planar(nx.Graph(debits)):
                raise iteration.fail("the debit graph is not planar", H=nodes)
            if course.factor and (balance := len(raised) - len(debits) / course.factor) < 0:
                raise iteration.fail(f"the debit graph's balance is {balance}", H=nodes)
    return sum(len(iteration.hitting_sets) for iteration in course.iterations)


def bound_for_whole_graph(course: Course) -> int:
    """As worded, H is any minimal hitting set of the whole family, not of the residual graph."""
    factor, iterations = course.factor, course.iterations
    return sum(
        _require_bound(it, iterations[0].hitting_sets, factor) for it in iterations if factor
    )


def any_minimal_subset(course: Course) -> int:
    """As worded, line 9 returns any minimal hitting set within S."""
    if not course.iterations or not course.factor:
        return 0
    problem, last = course.problem, course.iterations[-1]
    edges = last.family.unhit_edges(problem.terminals)
    chosen, bound = mask_of(course.growth.order()), course.growth.dual_value()
    cycles = (mask_of(last.family.nodes(c)) & chosen for c in family_cycles(last.family, edges))
    subsets = [members(mask) for mask in minimal_hitting_sets(cycles)]
    for nodes in subsets:
        if (cost := problem.graph.cost(nodes)) > course.factor * bound:
            message = (
                f"a minimal subset of S costs {cost}, above {course.factor} × the bound {bound}"
            )
            raise Counterexample(message, H=named(problem, nodes))
    return len(subsets)


def _every_minimal_set(course: Course, faces_of: str) -> int:
    needed: FacesNeeded = course.needed or {}
    cases = 0
    for iteration in course.iterations if needed and course.factor else ():
        view, minimal = iteration.view, list[frozenset[int]]()
        for nodes in view.separated_sets(max(needed)):
            faces = getattr(view, faces_of)(nodes)
            if len(faces) >= needed[len(view.contacts(nodes))] and not any(
                m < nodes for m in minimal
            ):
                minimal.append(nodes)
                other = replace(iteration, raised=faces, pocket=nodes)
                cases += _require_bound(other, iteration.hitting_sets, course.factor or Fraction(0))
    return cases


def with_outer_face(course: Course) -> int:
    """As worded, M is all faces of G_S[U] in the family, and so the outer one too."""
    return _every_minimal_set(course, "induced_faces")


def with_any_minimal_pocket(course: Course) -> int:
    """M is the active faces of G_S in any minimal U, wherever the outside of U lies."""
    return _every_minimal_set(course, "faces_in")
