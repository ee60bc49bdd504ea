"""A proof of optimality that needs no solver, by branching on the relaxation."""

import math
from collections.abc import Collection
from fractions import Fraction

from exact.optimum import starting_solution, with_free_nodes
from exact.problems import plain_program, provable_program
from exact.solvers.branching import Tree
from exact.solvers.relaxation import Relaxation, started_relaxation
from planarmodel.problem import Problem
from planarsearch.bound import Bound, checked_value, fixed_units, is_within
from planarsearch.runtime.deadline import Deadline


def prove(
    problem: Problem,
    *,
    start: Collection[int] | None = None,
    time_limit: float | Deadline | None = None,
    most_work: float = math.inf,
    most_nodes: float = math.inf,
) -> Bound:
    """Branch until the bound meets the best solution. A tree cut short still proves its bound.

    Args:
        problem: The instance.
        start: A known solution, as node numbers.
        time_limit: In seconds.
        most_work: A limit on the simplex work, which unlike time repeats exactly.
        most_nodes: A limit on the nodes of the tree.

    Returns: The bound as `value`, with its `proof` and the best `solution`.

    >>> import networkx as nx, planarcert, exact
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> exact.prove(problem).value
    Fraction(2, 1)
    """
    deadline = time_limit if isinstance(time_limit, Deadline) else Deadline(time_limit)
    return prove_within(Fraction(1), problem, start, deadline, most_work, most_nodes)


def prove_within(
    gap: Fraction,
    problem: Problem,
    start: Collection[int] | None,
    deadline: Deadline,
    most_work: float = math.inf,
    most_nodes: float = math.inf,
) -> Bound:
    """As `prove`, but it ends once cost ÷ bound is down to `gap`."""
    known, paid = starting_solution(problem, start), fixed_units(problem)
    program = provable_program(problem, known, deadline)
    best = program.columns_of(known)
    program.grain = problem.grain
    relaxation = started_relaxation(program, deadline)
    relaxation.most_work = most_work
    tree = Tree(relaxation, best, len(program.nodes))
    tree.grow(most_nodes, lambda cost, bound: is_within(gap, problem, paid + cost, paid + bound))
    return Bound(
        checked_value(problem, tree.bound()),
        tree.proof(problem.graph.scale),
        dict(zip(program.nodes, tree.root_point, strict=False)),
        with_free_nodes(problem, program.nodes_of(tree.best)),
    )


def relaxation_value(problem: Problem, *, time_limit: float | None = None) -> float | None:
    """The optimum of the linear relaxation of the paper's program, in floating point.

    For t-join, point-to-point and a user's function, separation is a heuristic, so the value may be
    too low.

    Args:
        problem: The instance.
        time_limit: In seconds.

    Returns: The value, or None if time ran out.

    >>> import networkx as nx, planarcert, exact
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> round(exact.relaxation_value(problem), 3)
    1.6
    """
    program = plain_program(problem)
    relaxation = Relaxation(program, Deadline(time_limit), rounding=False)
    if program.costs:
        relaxation.tighten(2 * (sum(program.costs) + program.grain))
    units = Fraction(relaxation.value) * relaxation.unit + fixed_units(problem)
    return float(units / problem.graph.scale) if relaxation.complete or not program.costs else None
