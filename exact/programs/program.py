"""A 0/1 program whose rows are too many to list, and are found when they are violated."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from functools import cached_property

from planarsearch.rows.constraint import Constraint, Point
from planarsearch.rows.dual import Multipliers, Summed
from planarsearch.runtime.deadline import Deadline


class Program(ABC):
    """Minimise `costs` over 0/1 columns. Column i < len(nodes) says that `nodes[i]` is chosen."""

    nodes: list[int]
    costs: list[int]
    rows: list[Constraint]
    """The rows that are there from the start and always stay."""
    gains_by_rounding = True
    """Whether halved sums of its rows are worth looking for."""

    def summed(self, multipliers: Multipliers, unit: Fraction) -> Summed:
        """The checker's rows for a whole dual, if its own are not listed one by one."""
        return []

    def likely_rows(self, deadline: Deadline) -> list[Constraint]:
        """Rows that start the relaxation near its optimum."""
        return []

    def broken_row(self, fixed: Mapping[int, bool]) -> Constraint | None:
        """One that these choices break by so little that floats may not show it."""
        return None

    def at_stake(self, column: int) -> int:
        """By how much choosing its node changes the cost."""
        return self.costs[column]

    @property
    def names(self) -> list[str]:
        """Of the columns, in a model file."""
        return [f"x{node}" for node in self.nodes]

    @cached_property
    def grain(self) -> int:
        """What divides every solution's cost."""
        return math.gcd(*self.costs) or 1

    @abstractmethod
    def violated(self, x: Point) -> list[Constraint]:
        """Rows that a 0/1 point violates. None if its nodes are a solution."""

    @abstractmethod
    def separate(self, x: Point, deadline: Deadline, *, thorough: bool) -> list[Constraint]:
        """Rows that a fractional point violates."""

    @abstractmethod
    def repair(self, x: Point, deadline: Deadline) -> list[int]:
        """A solution near the point, as columns. Past the deadline it may be any solution."""

    @abstractmethod
    def columns_of(self, nodes: Collection[int]) -> list[int]:
        """The columns that are 1 for a solution, or for a part of it that is one too."""

    def nodes_of(self, columns: Iterable[int]) -> list[int]:
        return [self.nodes[column] for column in columns if column < len(self.nodes)]

    def cost(self, columns: Iterable[int]) -> int:
        return sum(self.costs[column] for column in columns)

    def point(self, columns: Iterable[int]) -> list[float]:
        x = [0.0] * len(self.costs)
        for column in columns:
            x[column] = 1.0
        return x
