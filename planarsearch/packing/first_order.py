"""A covering relaxation solved roughly, by Chambolle and Pock's primal-dual steps.

A step is linear in the rows' size, so it reaches graphs that the simplex method does not. Any
multipliers give a true bound, and a few hundred steps come within a fraction of a percent.

A. Chambolle and T. Pock, "A first-order primal-dual algorithm for convex problems with applications
to imaging", Journal of Mathematical Imaging and Vision 40 (2011), 120–145.
"""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
from scipy.sparse import csr_array, vstack

from planarsearch.rows.constraint import Constraint
from planarsearch.runtime.deadline import Deadline


class FirstOrder:
    def __init__(self, costs: list[float], base: Any, least: Any) -> None:
        """Minimise over columns from 0 to 1.

        The rows `base` ≥ `least` come first, and always stay.
        """
        self.costs, self.matrix, self.least = np.array(costs), csr_array(base), least
        self.rows: list[Constraint] = []
        """The others."""
        self.x, self.y = np.zeros(len(costs)), np.zeros(len(least))
        self.lasting, self.work = len(least), 0
        self._scale = float(np.median(self.costs[self.costs > 0])) / 4 if any(costs) else 1.0

    def add(self, rows: Iterable[Constraint]) -> int:
        known = set(self.rows)
        new = [row for row in dict.fromkeys(rows) if row not in known]
        starts = np.cumsum([0, *(len(row.columns) for row in new)])
        columns = np.fromiter(chain.from_iterable(row.columns for row in new), np.int32)
        values = np.fromiter(chain.from_iterable(row.coefficients for row in new), float)
        block = csr_array((values, columns, starts), shape=(len(new), len(self.costs)))
        self.matrix = csr_array(vstack([self.matrix, block]))
        self.least = np.concatenate([self.least, [row.least for row in new]])
        self.y, self.rows = np.concatenate([self.y, np.zeros(len(new))]), self.rows + new
        return len(new)

    def drop_idle_rows(self) -> None:
        kept = (self.y > 0) | (self.matrix @ self.x < self.least + 0.1)
        kept[: self.lasting] = True
        self.rows = [row for row, keep in zip(self.rows, kept[self.lasting :], strict=True) if keep]
        self.matrix, self.least, self.y = self.matrix[kept], self.least[kept], self.y[kept]

    def step(self, count: int, deadline: Deadline) -> float:
        """Returns the bound that the multipliers then give."""
        matrix, transpose, sizes = self.matrix, csr_array(self.matrix.T), abs(self.matrix)
        primal = 1 / (self._scale * np.maximum(sizes.sum(axis=0), 1))
        dual = self._scale / np.maximum(sizes.sum(axis=1), 1)
        x, y = self.x, self.y
        for _ in range(count):
            if deadline.passed():
                break
            moved = (x - primal * (self.costs - transpose @ y)).clip(0, 1)
            y = np.maximum(y + dual * (self.least - matrix @ (2 * moved - x)), 0)
            x = moved
        self.x, self.y, self.work = x, y, self.work + count * (matrix.nnz + 3 * len(x) + 3 * len(y))
        return float((self.least * y).sum() + np.minimum(self.costs - transpose @ y, 0).sum())
