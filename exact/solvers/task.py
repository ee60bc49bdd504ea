"""What a solver is asked, and the loop for solvers that cannot add rows as they go."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field

from exact.programs.program import Program
from planarmodel.failures import SolverError
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.runtime.deadline import Deadline

TRUSTED_COST = 10**9
"""In multiples of the weights' common divisor. Beyond, floats may not tell two costs apart."""
_LP_ROUNDS = 25


@dataclass
class Task:
    program: Program
    best: list[int]
    """The columns of the best solution so far."""
    deadline: Deadline
    rows: list[Constraint] = field(default_factory=list)
    excluded: set[int] = field(default_factory=set)
    """Columns that no better solution has, and that `best` had not when they were excluded."""
    ceiling: int | None = None
    """The cost of a solution from elsewhere. Only a cheaper one is of interest."""
    gap: float = 1
    """The share of the cost that the relaxation has left open."""
    is_exact: bool = False
    """Whether `best` was found optimal without floating point."""

    @property
    def to_beat(self) -> int:
        cost = self.program.cost(self.best)
        return cost if self.ceiling is None else min(cost, self.ceiling)

    def costs(self) -> list[float]:
        """In a range that solvers handle. A column dearer than `best` needs only stay well so."""
        most = self.program.cost(self.best) + self.program.grain
        unit = self.program.grain * -(-most // (2 * TRUSTED_COST * self.program.grain))
        # Below a solver's tolerance, a cost only unsettles its LP.
        return [round(min(cost, 2 * most) / unit, 4) for cost in self.program.costs]

    def offer(self, columns: list[int]) -> None:
        if self.program.cost(columns) < self.program.cost(self.best):
            self.best = columns

    def checked_columns(self, x: Point) -> list[int]:
        """The columns at 1 in a solver's answer, which is tested exactly against its rows."""
        if len(x) != len(self.program.costs) or not all(min(abs(v), abs(v - 1)) < 1e-4 for v in x):
            raise SolverError(
                "the solver returned values that are not 0 or 1; try another --solver"
            )
        whole = [round(value) for value in x]
        # A budget's row is so large that a solver's tolerance shows. `violated` tests it exactly.
        if any(row.slack(whole) < -(abs(row.least) // 10**4) for row in self.rows):
            raise SolverError("the solver's answer breaks its own rows; try another --solver")
        return [column for column, value in enumerate(whole) if value]

    def add(self, rows: Iterable[Constraint]) -> None:
        self.rows = list(dict.fromkeys([*self.rows, *rows]))


@dataclass(frozen=True)
class Answer:
    optimal: bool
    points: list[Point]
    """The solutions found, the best last."""


def resolve(task: Task, solve: Callable[[Task], Answer]) -> bool:
    """Solve, add the rows that the answer violates, and solve again. True at the optimum."""
    program = task.program
    while not task.deadline.passed():
        answer, upper = solve(task), program.cost(task.best)
        found = []
        for x in answer.points:
            # A solver that was stopped may hand over a point that it had not finished.
            with nullcontext() if answer.optimal else suppress(SolverError):
                found.append(task.checked_columns(x))
        if answer.optimal and (not found or _clearly_above(program, found[-1], upper)):
            raise SolverError("the solver called a worse answer optimal; try another --solver")
        for columns in found:
            violated = program.violated(x := program.point(columns))
            task.add(violated)
            if violated and not task.deadline.passed():
                task.add(program.separate(x, task.deadline, thorough=False))
                task.offer(program.repair(x, task.deadline))
            elif not violated:
                task.offer(columns)
        if not answer.optimal:
            break
        if program.cost(found[-1]) >= program.cost(task.best):
            return True
    return False


def _clearly_above(program: Program, columns: list[int], upper: int) -> bool:
    return program.cost(columns) - upper > len(columns) * (upper // TRUSTED_COST)


def separate_on_relaxation(task: Task, relax: Callable[[Task], Point | None]) -> None:
    """Rounds on the relaxation are cheap, and find most of the rows that will be needed."""
    x: Point | None = task.program.point([])
    for _ in range(_LP_ROUNDS):
        if x is None or not (rows := task.program.separate(x, task.deadline, thorough=False)):
            break
        task.add(rows)
        x = relax(task)
