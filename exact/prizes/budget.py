"""A budget as a row that floats can hold, and as an exact test."""

from collections.abc import Mapping

from planarsearch.rows.constraint import Constraint, Point

_MOST_RIGHT_SIDE = 2**22


class BudgetRow:
    def __init__(self, spending: list[int], room: int, most: int = _MOST_RIGHT_SIDE) -> None:
        """`spending` is by column. The row's right side is scaled down to below `most`."""
        self._spending, self._room = spending, room
        self.divisor = 1 + room // most
        # Both sides are rounded so as to allow more.
        terms = {c: -(min(cost, room + 1) // self.divisor) for c, cost in enumerate(spending)}
        self.row = Constraint.of(terms, -room // self.divisor, self)

    def violated(self, x: Point) -> list[Constraint]:
        """If a 0/1 point spends too much, it must drop one of its columns."""
        paid = [column for column, cost in enumerate(self._spending) if cost and x[column] > 0.5]
        is_over = sum(self._spending[column] for column in paid) > self._room
        return [Constraint.of(dict.fromkeys(paid, -1), 1 - len(paid))] * is_over

    def exact_if_broken(self, fixed: Mapping[int, bool]) -> Constraint | None:
        """Unrounded, if the columns that are fixed at 1 spend too much."""
        if sum(self._spending[column] for column, on in fixed.items() if on) <= self._room:
            return None
        return BudgetRow(self._spending, self._room, self._room + 1).row
