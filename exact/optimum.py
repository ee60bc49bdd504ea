"""The optimum, on a solver's word."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from exact.connection import Connection
from exact.dynamic.orders import MOST_WIDTH, elimination_order
from exact.dynamic.treewidth import lightest_removal
from exact.effort import Programs, Tables
from exact.model_file import write_model
from exact.prizes.optimum import best_plan
from exact.problems import plain_program, strong_cycle_program
from exact.programs.program import Program
from exact.solvers import installed, require_installed, searcher
from exact.solvers.branching import Tree
from exact.solvers.relaxation import Relaxation, started_relaxation
from exact.solvers.task import TRUSTED_COST, Task, separate_on_relaxation
from planarmodel.budgets import without_prizes
from planarmodel.errors import InputError, brief
from planarmodel.failures import InfeasibleError
from planarmodel.problem import Problem
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import require_writable
from planarsearch.graphs.cycle_graph import CYCLE_PROBLEMS, CycleGraph
from planarsearch.prizes.feasibility import terminals_tree
from planarsearch.prizes.pricing import PrizeGraph
from planarsearch.reductions.cycles import ReducedCycles
from planarsearch.reductions.shared import Reductions
from planarsearch.rows.dual import MULTIPLIER_SCALE
from planarsearch.runtime.deadline import Deadline

_Search = Callable[[Task], bool]


@dataclass(frozen=True)
class Outcome:
    solution: list[int]
    """Nodes of `problem.graph`. Some of weight zero may be needless."""
    cost: Fraction
    optimal: bool
    """False if time ran out first."""
    solver: str


def solve(
    problem: Problem,
    *,
    start: Collection[int] | None = None,
    time_limit: float | Deadline | None = None,
    solver: str | None = None,
    formulation: str = "strong",
    model_file: FilePath | None = None,
) -> Outcome:
    """Find an optimum, on any graph.

    Args:
        problem: The instance.
        start: A known solution, as node numbers.
        time_limit: In seconds.
        solver: `scip`, `highs` or `cbc`. By default the fastest installed, or CBC for `plain`.
        formulation: `plain` is the paper's integer program and nothing more. `strong` adds
            reductions, dynamic programs and tighter rows.
        model_file: An .lp or .mps file, to receive the plain program with the rows that were
            needed.

    Returns: An `Outcome`: the `solution` as node numbers, its `cost`, and whether it is `optimal`.

    >>> import networkx as nx, planarcert, exact
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> exact.solve(problem).cost
    Fraction(2, 1)
    """
    deadline = time_limit if isinstance(time_limit, Deadline) else Deadline(time_limit)
    return optimise(Reductions(problem), start, deadline, solver, formulation, model_file)


def optimise(
    reductions: Reductions,
    start: Collection[int] | None,
    deadline: Deadline,
    solver: str | None,
    formulation: str,
    model_file: FilePath | None,
) -> Outcome:
    """As `solve`, for a caller that may have reduced the problem already."""
    problem, plain = reductions.problem, formulation == "plain" or model_file is not None
    solver = chosen_solver(solver, formulation)
    if model_file is not None:
        require_writable(model_file)
    search = searcher(solver)
    known = starting_solution(problem, start)
    parts = None
    if not plain and problem.name in CYCLE_PROBLEMS:
        parts = list(_cycle_parts(reductions.cycles, known, search, deadline))
    elif not plain and problem.has_prizes:
        parts = [best_plan(problem, known, deadline, lambda task: _solve(task, search))]
    elif not plain and problem.connects:
        connection = Connection(
            problem, sorted({*known, *problem.terminals}), deadline, reductions.graph
        )
        settled, known = connection.solve(lambda task: _solve(task, search)), connection.best
        parts = None if settled is None else [(known, settled)]
    if parts is None:
        program = plain_program(problem)
        task = Task(program, program.columns_of(known), deadline, list(program.rows))
        optimal = _solve_plainly(task, search, solver) if plain else _solve(task, search)
        if model_file is not None:
            write_model(model_file, problem, task)
        parts = [(program.nodes_of(task.best), optimal)]
    solution = with_free_nodes(problem, [node for nodes, _ in parts for node in nodes])
    cost = problem.objective.cost(solution)
    return Outcome(solution, cost, all(done for _, done in parts), solver)


def chosen_solver(solver: str | None, formulation: str) -> str:
    if formulation not in ("strong", "plain"):
        raise InputError(f"unknown formulation {brief(formulation)}; choose strong or plain")
    return require_installed(solver or ("cbc" if formulation == "plain" else installed()[0]))


def with_free_nodes(problem: Problem, nodes: Collection[int]) -> list[int]:
    """Programs for connection problems leave out the nodes that cost nothing to have."""
    weights = enumerate(
        problem.graph.weights if problem.connects and not problem.has_prizes else ()
    )
    return sorted({*nodes, *problem.terminals, *(node for node, weight in weights if weight == 0)})


def starting_solution(problem: Problem, start: Collection[int] | None) -> list[int]:
    if problem.has_prizes:
        return _starting_plan(problem, start)
    program, weights = plain_program(problem), problem.graph.weights
    if start is not None:
        if program.violated(program.point(program.columns_of(start))):
            raise InputError("the start is not a solution")
        return list(start)
    everything = [1.0] * len(program.costs)
    if any(weights[node] is None for node in problem.terminals) or program.violated(everything):
        raise InfeasibleError("no solution: some constraint has no node of finite weight")
    return with_free_nodes(problem, program.nodes_of(program.repair(program.point([]), Deadline())))


def _starting_plan(problem: Problem, start: Collection[int] | None) -> list[int]:
    whole, budget = PrizeGraph.of(problem), problem.objective.budget
    solution = whole.solution_of(terminals_tree(whole, "exact"))
    if start is not None:
        program = plain_program(problem) if (whole.room or 0) >= 0 else None
        if program is None or program.violated(program.point(columns := program.columns_of(start))):
            raise InputError("the start is not a solution")
        return program.nodes_of(columns)
    if budget is not None and problem.graph.units(solution) > budget:
        solution = solve(without_prizes(problem), start=solution).solution
        if problem.graph.units(solution) > budget:
            raise InfeasibleError("no solution: the terminals cannot be served within the budget")
    return solution


def _cycle_parts(
    reduced: ReducedCycles, known: list[int], search: _Search, deadline: Deadline
) -> Iterator[tuple[list[int], bool]]:
    yield reduced.forced, True
    for nodes, part, start in reduced.parts_with(known):
        ordered = elimination_order(part, Tables.ORDERS, deadline.share(Programs.START_SHARE))
        order, width = ordered or ([], MOST_WIDTH + 1)
        widest = Tables.WIDE if part.lengths is None else Tables.WIDE_FOR_COLOURS
        if fits := width <= (MOST_WIDTH if part.is_plain else widest):
            most = Tables.FULL if width <= Tables.NARROW else Tables.FIRST
            found = lightest_removal(part, order, start, most, deadline.share(Tables.SHARE))
            if found is not None:
                yield [nodes[at] for at in found], True
                continue
        program = strong_cycle_program(part)
        task = Task(program, program.columns_of(start), deadline)
        may_fit = fits and width > Tables.NARROW
        optimal = _solve(task, partial(_by_table_or, search, part, order) if may_fit else search)
        yield [nodes[at] for at in program.nodes_of(task.best)], optimal


def _by_table_or(search: _Search, part: CycleGraph, order: list[int], task: Task) -> bool:
    """Where the relaxation has left a wide gap, the dynamic program is the better bet."""
    if task.gap > Tables.WIDE_GAP:
        known, deadline = task.program.nodes_of(task.best), task.deadline.share(Tables.SHARE)
        if (found := lightest_removal(part, order, known, Tables.FULL, deadline)) is not None:
            task.offer(task.program.columns_of(found))
            task.is_exact = True
            return True
    return search(task)


def _solve(task: Task, search: _Search) -> bool:
    """Tighten the relaxation, drop the columns that its prices rule out, and hand over the rest."""
    program, deadline = task.program, task.deadline
    if not program.cost(task.best) or deadline.passed():
        return not program.cost(task.best)
    relaxation = started_relaxation(program, deadline)
    while relaxation.tighten(task.to_beat, Programs.ROUNDS_BETWEEN_REPAIRS, Programs.STALL):
        task.offer(program.repair(relaxation.x, deadline))
        done = relaxation.complete or relaxation.stalled or relaxation.is_spent()
        if done or relaxation.reaches(task.to_beat):
            break
    prices = relaxation.prices()
    # The most that a better solution can cost, and then what that leaves above the bound.
    dearest = (-(-task.to_beat // program.grain) - 1) * program.grain
    leeway = dearest * MULTIPLIER_SCALE - prices.base
    if leeway < 0 or deadline.passed():
        return leeway < 0
    task.rows = list(relaxation.rows)
    task.excluded = {c for c, cost in enumerate(prices.reduced) if cost > leeway} - set(task.best)
    task.gap = leeway / (task.to_beat * MULTIPLIER_SCALE)
    return search(task) and (task.is_exact or _confirmed(task, relaxation))


def _solve_plainly(task: Task, search: _Search, solver: str) -> bool:
    if not task.program.cost(task.best):
        return True
    if solver == "cbc":
        from exact.solvers.cbc import relax

        separate_on_relaxation(task, relax)
    else:
        relaxation = Relaxation(task.program, task.deadline, rounding=False)
        relaxation.tighten(task.program.cost(task.best), stall=Programs.PLAIN_STALL)
        task.add(relaxation.rows)
    return search(task) and _confirmed(task, None)


def _confirmed(task: Task, relaxation: Relaxation | None) -> bool:
    """Where floats are too coarse for the costs, a solver's word is checked in exact arithmetic."""
    program: Program = task.program
    if program.cost(task.best) <= TRUSTED_COST * program.grain:
        return True
    tree = Tree(
        relaxation or started_relaxation(program, task.deadline), task.best, len(program.costs)
    )
    closed = tree.grow()
    task.offer(tree.best)
    return closed
