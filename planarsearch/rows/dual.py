"""Multipliers on rows: the bound that they give, and their form in a proof."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from planarmodel.certificate import Dual, Leaf, Rounded, Row
from planarsearch.rows.constraint import Constraint, Rounding

MULTIPLIER_SCALE = 2**26
"""Multipliers are held times this, as whole numbers."""

Multipliers = list[tuple[Constraint, int]]
Summed = list[tuple[Row, Fraction]]
"""A few of the checker's rows, with their multipliers, that stand for a whole dual."""


@dataclass(frozen=True)
class Prices:
    """Multipliers and what follows from them, in the graph's weights × `MULTIPLIER_SCALE`."""

    multipliers: Multipliers
    reduced: list[int]
    base: int
    """The bound with no column fixed."""

    @classmethod
    def of(cls, costs: Sequence[int], multipliers: Multipliers) -> "Prices":
        reduced = [cost * MULTIPLIER_SCALE for cost in costs]
        for row, value in multipliers:
            for column, coefficient in zip(row.columns, row.coefficients, strict=True):
                reduced[column] -= value * coefficient
        base = sum(row.least * value for row, value in multipliers)
        return cls(multipliers, reduced, base + sum(value for value in reduced if value < 0))

    def bound(self, fixed: Mapping[int, bool]) -> int:
        reduced = self.reduced
        return self.base + sum(max(0, reduced[c] if on else -reduced[c]) for c, on in fixed.items())


class Listing:
    """Number the rows and duals that the leaves use."""

    def __init__(
        self, scale: int, summed: Callable[[Multipliers, Fraction], Summed] = lambda *_: []
    ) -> None:
        self._summed, self.unit = summed, Fraction(1, scale * MULTIPLIER_SCALE)
        self.rows: list[Row] = []
        self.duals: list[Dual] = []
        self._row_numbers: dict[Constraint, int] = {}
        self._dual_numbers: dict[int, int] = {}

    def leaf(self, multipliers: Multipliers) -> Leaf:
        if id(multipliers) not in self._dual_numbers:
            self._dual_numbers[id(multipliers)] = len(self.duals)
            if whole := self._summed(multipliers, self.unit):
                bottom = math.lcm(*(value.denominator for _, value in whole))
                rows = list(range(len(self.rows), len(self.rows) + len(whole)))
                self.duals.append(
                    Dual(self.unit / bottom, rows, [int(v * bottom) for _, v in whole])
                )
                self.rows += [row for row, _ in whole]
            else:
                used = [(row, value) for row, value in multipliers if row.reason is not None]
                rows = [self._number(row) for row, _ in used]
                self.duals.append(Dual(self.unit, rows, [value for _, value in used]))
        return Leaf(self._dual_numbers[id(multipliers)])

    def _number(self, row: Constraint) -> int:
        if row not in self._row_numbers:
            reason = row.reason
            if isinstance(reason, Rounding):
                reason = Rounded([self._number(part) for part in reason.parts], reason.divisor)
            assert isinstance(reason, Row)
            self._row_numbers[row] = len(self.rows)
            self.rows.append(reason)
        return self._row_numbers[row]
