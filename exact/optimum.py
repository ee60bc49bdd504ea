"""The optimum, on a solver's word."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from exact.connection import Connection, Heuristic, by_shortest_paths
from exact.dynamic.treewidth import MOST_WIDTH, elimination_order, lightest_removal
from exact.graphs.cycle_graph import CycleGraph
from exact.model_file import write_model
from exact.problems import FORMULATIONS, cycles_of, plain_program, strong_cycle_program
from exact.programs.program import Program
from exact.reductions.cycles import Kernel
from exact.solvers import installed, require_installed, searcher
from exact.solvers.branching import Tree
from exact.solvers.relaxation import FINENESS, Relaxation, started_relaxation
from exact.solvers.task import TRUSTED_COST, Task, separate_on_relaxation
from planarmodel.errors import InfeasibleError, InputError, brief
from planarmodel.io.files import FilePath, require_writable
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_NARROW, _WIDE, _WIDE_FOR_COLOURS = 7, 14, 16
"""The widths up to which the dynamic program goes first, and up to which it is tried at all."""

_WIDE_GAP = 0.004
_MOST_ROWS_TRIED = 60_000_000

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
    return optimise(problem, start, deadline, solver, formulation, model_file, by_shortest_paths)


def optimise(
    problem: Problem,
    start: Collection[int] | None,
    deadline: Deadline,
    solver: str | None,
    formulation: str,
    model_file: FilePath | None,
    heuristic: Heuristic,
) -> Outcome:
    """As `solve`, for a caller that has a local search to lend."""
    plain = formulation == "plain" or model_file is not None
    solver = chosen_solver(solver, formulation)
    if model_file is not None:
        require_writable(model_file)
    search = searcher(solver)
    known = starting_solution(problem, start)
    parts = None
    if not plain and FORMULATIONS[problem.name].cycles:
        parts = list(_cycle_parts(cycles_of(problem), known, search, deadline))
    elif not plain and problem.connects:
        connection = Connection(problem, sorted({*known, *problem.terminals}), heuristic, deadline)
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
    return Outcome(solution, problem.graph.cost(solution), all(done for _, done in parts), solver)


def chosen_solver(solver: str | None, formulation: str) -> str:
    if formulation not in ("strong", "plain"):
        raise InputError(f"unknown formulation {brief(formulation)}; choose strong or plain")
    return require_installed(solver or ("cbc" if formulation == "plain" else installed()[0]))


def with_free_nodes(problem: Problem, nodes: Collection[int]) -> list[int]:
    """Programs for connection problems leave out the nodes that cost nothing to have."""
    weights = enumerate(problem.graph.weights if problem.connects else ())
    return sorted({*nodes, *problem.terminals, *(node for node, weight in weights if weight == 0)})


def starting_solution(problem: Problem, start: Collection[int] | None) -> list[int]:
    program, weights = plain_program(problem), problem.graph.weights
    if start is not None:
        if program.violated(program.point(program.columns_of(start))):
            raise InputError("the start is not a solution")
        return list(start)
    everything = [1.0] * len(program.costs)
    if any(weights[node] is None for node in problem.terminals) or program.violated(everything):
        raise InfeasibleError("no solution: some constraint has no node of finite weight")
    return with_free_nodes(problem, program.nodes_of(program.repair(program.point([]), Deadline())))


def _cycle_parts(
    family: CycleGraph, known: list[int], search: _Search, deadline: Deadline
) -> Iterator[tuple[list[int], bool]]:
    kernel = Kernel(family)
    image = kernel.image(known)
    yield kernel.forced, True
    for nodes, part in kernel.parts():
        order, width = elimination_order(part, 1, deadline.share(0.1)) or ([], MOST_WIDTH + 1)
        if (
            width <= _NARROW
            and (found := lightest_removal(part, order, _MOST_ROWS_TRIED, deadline)) is not None
        ):
            yield [nodes[at] for at in found], True
            continue
        program = strong_cycle_program(part)
        start = program.columns_of([at for at, node in enumerate(nodes) if node in image])
        task = Task(program, start, deadline)
        optimal = _solve(
            task, partial(_by_table_or, search, part) if _NARROW < width <= MOST_WIDTH else search
        )
        yield [nodes[at] for at in program.nodes_of(task.best)], optimal


def _by_table_or(search: _Search, part: CycleGraph, task: Task) -> bool:
    """Where the relaxation has left a wide gap, the dynamic program is the better bet."""
    order, width = elimination_order(part, 12, task.deadline.share(0.1)) or ([], MOST_WIDTH + 1)
    if width <= (_WIDE_FOR_COLOURS if part.lengths is not None else _WIDE) and task.gap > _WIDE_GAP:
        found = lightest_removal(part, order, _MOST_ROWS_TRIED, task.deadline.share(0.85))
        if found is not None:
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
    while relaxation.tighten(task.to_beat, rounds=25, stall=0.01):
        task.offer(program.repair(relaxation.x, deadline))
        done = relaxation.complete or relaxation.stalled or relaxation.is_spent()
        if done or relaxation.reaches(task.to_beat):
            break
    prices = relaxation.prices()
    room = (-(-task.to_beat // program.grain) - 1) * program.grain * FINENESS - prices.base
    if room < 0 or deadline.passed():
        return room < 0
    task.rows = list(relaxation.rows)
    task.excluded = {c for c, reduced in enumerate(prices.reduced) if reduced > room} - set(
        task.best
    )
    task.gap = room / (task.to_beat * FINENESS)
    return search(task) and (task.is_exact or _confirmed(task, relaxation))


def _solve_plainly(task: Task, search: _Search, solver: str) -> bool:
    if not task.program.cost(task.best):
        return True
    if solver == "cbc":
        from exact.solvers.cbc import relax

        separate_on_relaxation(task, relax)
    else:
        relaxation = Relaxation(task.program, task.deadline, rounding=False)
        relaxation.tighten(task.program.cost(task.best), stall=0.03)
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
