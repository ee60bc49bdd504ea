"""How much work and memory one check may take, so that no certificate can stall the checker.

Both grow with the size of the input: the count of numbers in the instance and the certificate,
where a long number counts once more for each 512 bits. docs/certificate.md states the limits.
"""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

from planarmodel.certificate import Certificate
from planarmodel.errors import InputError
from planarmodel.problem import Problem

FREE_STEPS, STEPS_PER_NUMBER = 20_000_000, 300
FREE_KEPT, KEPT_PER_NUMBER = 5_000_000, 10
_BITS = 512


@dataclasses.dataclass
class Budget:
    """What is left of the steps of work, and of the numbers that may be kept in memory."""

    steps: int
    kept: int


_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def budget_for(problem: Problem, certificate: Certificate) -> Iterator[Budget]:
    size = len(problem.graph.origin) + _size(problem.graph.weights) + _size(certificate)
    budget = Budget(FREE_STEPS + STEPS_PER_NUMBER * size, FREE_KEPT + KEPT_PER_NUMBER * size)
    token = _budget.set(budget)
    try:
        yield budget
    finally:
        _budget.reset(token)


def spend(count: int, largest: int = 0, *, kept: bool = False) -> None:
    """Pay for work on `count` numbers of up to `largest`, and for their memory if they are kept."""
    if (budget := _budget.get()) is not None:
        count *= 1 + largest.bit_length() // _BITS
        budget.steps -= count
        budget.kept -= count if kept else 0
        if budget.steps < 0 or budget.kept < 0:
            raise InputError(
                f"checking this certificate needs more {'memory' if budget.kept < 0 else 'work'} "
                "than the checker's budget for an input of its size, so it is not verified"
            )


def _size(value: Any) -> int:
    if isinstance(value, int):
        return 1 + value.bit_length() // _BITS
    if isinstance(value, list):
        if set(map(type, value)) <= {int}:
            return len(value) + sum(map(int.bit_length, value)) // _BITS
        return sum(map(_size, value))
    if isinstance(value, Fraction):
        return _size(value.numerator * value.denominator)
    return _size(list(vars(value).values())) if dataclasses.is_dataclass(value) else 1
