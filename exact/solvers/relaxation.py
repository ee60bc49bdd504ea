"""The linear relaxation of a program, solved by HiGHS, with bounds in exact arithmetic."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import accumulate, chain

import highspy
import numpy as np

from exact.programs.program import Program
from planarsearch.graphs.cycle_graph import TOLERANCE
from planarsearch.rows.constraint import Constraint
from planarsearch.rows.dual import MULTIPLIER_SCALE, Prices
from planarsearch.rows.rounding import zero_half_cuts
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.own_thread import on_own_thread

_LARGEST_COST = 2**20
_IDLE_ROUNDS = 4
_SLICE_STEPS = 2000
_TRIAL_STEPS = 40
_REFINEMENTS = 3
_STATUS = highspy.HighsModelStatus
_LISTING_SHARE = 0.3
"""Of the time, for the first rows. Handing them to the solver takes as long again."""


def new_highs(costs: list[float]) -> highspy.Highs:
    """A quiet, single-threaded model of columns between 0 and 1."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("parallel", "off")
    highs.setOptionValue("threads", 1)
    highs.addVars(len(costs), np.zeros(len(costs)), np.ones(len(costs)))
    highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), np.array(costs, float))
    return highs


def add_rows(highs: highspy.Highs, rows: list[Constraint]) -> None:
    starts = [0, *accumulate(len(row.columns) for row in rows)]
    highs.addRows(
        len(rows),
        np.array([row.least for row in rows], float),
        np.full(len(rows), highspy.kHighsInf),
        starts[-1],
        np.array(starts[:-1], np.int32),
        np.fromiter(chain.from_iterable(row.columns for row in rows), np.int32),
        np.fromiter(chain.from_iterable(row.coefficients for row in rows), float),
    )


class Relaxation:
    def __init__(self, program: Program, deadline: Deadline, *, rounding: bool) -> None:
        """With `rounding`, rows may be added that cut off fractional solutions of the program."""
        self.program, self.deadline, self.rounding = program, deadline, rounding
        self.unit = Fraction(max([1, *program.costs]), _LARGEST_COST)
        self.highs = new_highs([float(cost / self.unit) for cost in program.costs])
        self.highs.setOptionValue("presolve", "off")
        self.rows: list[Constraint] = []
        self._idle: dict[Constraint, int] = {}
        self._nonzeros = 0
        self.add(program.rows)
        self._lasting = len(self.rows)
        self.fixed: dict[int, bool] = {}
        self.x = [0.0] * len(program.costs)
        self.value = 0.0
        """Of the last solve, in `unit`. Infinite if there is no solution."""
        self.work = 0
        """A count that grows roughly as time does, but is the same on every machine."""
        self.most_work = math.inf
        self.complete = False
        """Whether separation found nothing more."""
        self.stalled = False
        self._duals: list[tuple[Constraint, float]] = []

    def add(self, rows: Iterable[Constraint]) -> int:
        new = [row for row in dict.fromkeys(rows) if row not in self._idle]
        self._idle.update(dict.fromkeys(new, 0))
        self.rows += new
        self._nonzeros += sum(len(row.columns) for row in new)
        add_rows(self.highs, new)
        return len(new)

    def fix(self, fixed: Mapping[int, bool]) -> None:
        for column in self.fixed.keys() - fixed.keys():
            self.highs.changeColBounds(column, 0, 1)
        for column, value in fixed.items() - self.fixed.items():
            self.highs.changeColBounds(column, value, value)
        self.fixed = dict(fixed)

    def solve(self) -> bool:
        """False if it did not reach an optimum. The multipliers are usable all the same."""
        highs = self.highs
        # Ctrl-C is noticed between slices, and each goes on where the last one stopped.
        while (
            status := self._run(_SLICE_STEPS)
        ) == _STATUS.kIterationLimit and not self.is_spent():
            pass
        if status == _STATUS.kInfeasible:
            self.value = math.inf
            self._keep_duals(on_own_thread(highs.getDualRay, self.deadline)[2])
            return False
        solution = highs.getSolution()
        if status == _STATUS.kOptimal or not self._duals:
            self._keep_duals(solution.row_dual)
        if status != _STATUS.kOptimal:
            return False
        self.x, self.value = list(solution.col_value), highs.getInfo().objective_function_value
        for row, activity in zip(self.rows, solution.row_value, strict=True):
            self._idle[row] = self._idle[row] + 1 if activity > row.least + 1e-3 else 0
        return True

    def _keep_duals(self, duals: Iterable[float]) -> None:
        self._duals = [
            (row, y) for row, y in zip(self.rows, duals, strict=False) if 0 < y < math.inf
        ]

    def tighten(self, enough: int, rounds: float = math.inf, stall: float = 0) -> bool:
        """Solve and separate until the bound reaches `enough` or stops growing.

        It has stopped if five rounds close less than `stall` of the gap.
        Returns False if a solve fell short.
        """
        history: list[float] = []
        goal = self._goal(enough)
        self.complete = self.stalled = False
        while self.solve():
            history.append(self.value)
            if len(history) > 5:
                self.stalled = history[-1] - history[-6] < stall * (goal - history[-6])
            if self.value > goal or len(history) > rounds or self.stalled or self.is_spent():
                return True
            self.work += 5 * len(self.x)
            rows = self.program.separate(self.x, self.deadline, thorough=rounds > 10)
            if self.rounding and len(rows) < 10 + len(self.rows) // 10:
                rows += zero_half_cuts(self.rows, self.x, self.deadline)
            if len(history) == 1 or history[-1] > history[-2] + TOLERANCE:
                self._drop_idle_rows()
            if not self.add(rows):
                self.complete = not self.deadline.passed()
                return True
        return False

    def is_spent(self) -> bool:
        return self.work >= self.most_work or self.deadline.passed()

    def _goal(self, cost: int) -> float:
        return float((cost - self.program.grain * Fraction(99, 100)) / self.unit)

    def reaches(self, cost: int) -> bool:
        """Whether, as far as floats show, no solution is cheaper than this."""
        return self.value > self._goal(cost)

    def nearly_reaches(self, cost: int) -> bool:
        return self.value > self._goal(cost) * (1 - 1e-9)

    def trial(self, fixed: Mapping[int, bool], cost: int) -> float:
        """An estimate of the value with these columns fixed, capped at that of `cost`."""
        self.fix(fixed)
        if self._run(_TRIAL_STEPS) == _STATUS.kInfeasible:
            return self._goal(cost)
        return min(self._goal(cost), float(self.highs.getInfo().objective_function_value))

    def _run(self, most_steps: int) -> highspy.HighsModelStatus:
        highs = self.highs
        highs.setOptionValue("simplex_iteration_limit", most_steps)
        highs.setOptionValue("time_limit", highs.getRunTime() + self.deadline.remaining())
        on_own_thread(highs.run, self.deadline)
        steps = max(0, highs.getInfo().simplex_iteration_count)
        self.work += steps * (1 + (self._nonzeros + 10 * len(self.rows)) // 2000)
        return highs.getModelStatus()

    def _drop_idle_rows(self) -> None:
        numbered = list(enumerate(self.rows))[self._lasting :]
        idle = [at for at, row in numbered if self._idle[row] >= _IDLE_ROUNDS]
        self.highs.deleteRows(len(idle), np.array(idle, np.int32))
        for at in idle:
            del self._idle[self.rows[at]]
            self._nonzeros -= len(self.rows[at].columns)
        self.rows = list(self._idle)

    def prices(self) -> Prices:
        """The last multipliers, rounded. Any that are not negative give a true bound."""
        factor = self.unit * MULTIPLIER_SCALE
        if self.value == math.inf:
            factor *= 2**24 * (1 + len(self.x)) * _LARGEST_COST  # A ray, taken far enough.
        top, bottom = factor.as_integer_ratio()
        values = ((row, round(y * 2**60) * top // (bottom << 60)) for row, y in self._duals)
        return Prices.of(self.program.costs, [(row, value) for row, value in values if value])

    def refined_prices(self) -> Prices:
        """Prices corrected until the basic columns' exact reduced costs all but vanish.

        Floats alone cannot close a gap of one unit in a cost of twenty digits.
        """
        solved, prices = self.solve(), self.prices()
        basis = self.highs.getBasicVariables()[1] if solved and self.rows else []
        for _ in range(_REFINEMENTS if len(basis) else 0):
            errors = [prices.reduced[column] if column >= 0 else 0 for column in basis]
            largest = max(1, *map(abs, errors))
            changes = self.highs.getBasisTransposeSolve(np.array([e / largest for e in errors]))[1]
            values = dict(prices.multipliers)
            for row, change in zip(self.rows, changes.tolist(), strict=True):
                values[row] = values.get(row, 0) + round(Fraction(change) * largest)
            prices = Prices.of(self.program.costs, [(row, y) for row, y in values.items() if y > 0])
        return prices


def started_relaxation(program: Program, deadline: Deadline) -> Relaxation:
    """With the rows that are known to matter already in."""
    relaxation = Relaxation(program, deadline, rounding=program.gains_by_rounding)
    rows = program.likely_rows(deadline.share(_LISTING_SHARE))
    if not deadline.passed():
        relaxation.add(rows)
    return relaxation
