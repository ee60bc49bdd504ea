"""The search for the rate at which a budget's bound is best. `pricing.py` says what a rate is."""

import random
from collections.abc import Collection
from fractions import Fraction

_BITS = 16
_WAVER, _STEP_OUT = 30, Fraction(5, 4)
"""In thousandths, since a rate would else repeat; and the factor beyond the rates so far."""


class Rates:
    def __init__(self, room: int, total: int, generator: random.Random) -> None:
        """`total` is more than any tree spends."""
        self._room, self._steepest, self._random = room, Fraction(total + room), generator
        self._reach = 2 * room + 1
        self._bounds: dict[Fraction, Fraction] = {}

    def record(self, rate: Fraction, bound: Fraction) -> None:
        self._bounds[rate] = max(bound, self._bounds.get(rate, bound))

    def on_hull(self, trees: Collection[tuple[int, int]]) -> Fraction:
        """Where the best on either side of the budget are worth the same. Each is spent, lost."""
        within = [pair for pair in trees if pair[0] <= self._room]
        if not (beyond := [pair for pair in trees if pair[0] > self._room]):
            # One that collects all stands in, and is dearer each time.
            beyond, self._reach = [(self._reach, 0)], 3 * self._reach
        low, last, rate = min(within, key=lambda pair: pair[::-1]), None, self._steepest
        while rate != last:
            slopes = (Fraction(s - low[0], low[1] - lost) for s, lost in beyond if lost < low[1])
            last, rate = rate, min([rate, *slopes])
            low = min(within, key=lambda pair: pair[0] + rate * pair[1])
        if _short(rate) in self._bounds:
            rate *= Fraction(1000 + self._random.randint(-_WAVER, _WAVER), 1000)
        return _short(rate)

    def near_best(self) -> Fraction:
        """Trees that are short of the best mislead, so the bounds themselves are bisected too."""
        best = max(self._bounds, key=self._bounds.__getitem__)
        below = max((rate for rate in self._bounds if rate < best), default=best / _STEP_OUT**2)
        above = min((rate for rate in self._bounds if rate > best), default=best * _STEP_OUT**2)
        return _short((best + (below if best / below > above / best else above)) / 2)


def _short(rate: Fraction) -> Fraction:
    """With few bits, so that the prices stay in 64."""
    unit = Fraction(2) ** (rate.numerator.bit_length() - rate.denominator.bit_length() - _BITS)
    return rate // unit * unit
