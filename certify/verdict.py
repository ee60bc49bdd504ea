"""What the checker answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Context
from fractions import Fraction
from itertools import pairwise


@dataclass(frozen=True)
class Verdict:
    """True if the certificate is accepted. Every figure is one that the checker worked out."""

    verified: bool
    failed_check: str | None = None
    reason: str | None = None
    infeasible: bool = False
    cost: Fraction | None = None
    lower_bound: Fraction | None = None
    guarantee: Fraction | None = None
    step_ratios: list[Fraction] = field(default_factory=list, repr=False)
    """c_M(H) / |M| in each iteration."""
    assumption: str | None = None
    """What the verdict rests on that could not be checked."""

    def __bool__(self) -> bool:
        return self.verified

    @property
    def worst_step(self) -> Fraction | None:
        return max(self.step_ratios, default=None)


class Rejected(Exception):
    """Ends the check. `check` turns it into a verdict."""


def reject(check: str, reason: str) -> None:
    raise Rejected(check, reason)


def shown(number: Fraction | None) -> str:
    """For messages. Python refuses to print the longest numbers that a certificate can give."""
    if number is None or max(abs(number.numerator), number.denominator) < 10**40:
        return str(number)
    return f"about {Context(prec=20).divide(number.numerator, number.denominator)}"


def require_numbers(values: Sequence[int], count: int, what: str, *, distinct: bool = True) -> None:
    """Python would read a negative index from the end, so every number is tested before use."""
    if values and not 0 <= min(values) <= max(values) < count:
        stray = next(value for value in values if not 0 <= value < count)
        reject("range", f"{what} names number {stray}, but there are only {count}")
    if distinct and len(set(values)) < len(values):
        repeat = next(a for a, b in pairwise(sorted(values)) if a == b)
        reject("repeat", f"{what} names number {repeat} twice")
