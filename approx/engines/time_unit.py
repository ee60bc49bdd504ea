"""Exact time in integers, which are far faster than fractions."""

import math
from collections import Counter


class Resolution:
    """Time counts in units of 1 / `scale`, which is refined when a step does not divide."""

    def __init__(self, scale: int) -> None:
        self.scale = scale
        self._refinements: Counter[int] = Counter()

    def refine(self, rate: int) -> int:
        """Make the unit finer by a multiple of `rate`, and return that multiple.

        Rescaling touches every node, so it must stay rare. The first also provides for the small
        rates that tend to follow, and the multiple is squared each time that a rate recurs.
        """
        factor: int = rate ** (4 << self._refinements[rate])
        if not self._refinements:
            factor = math.lcm(rate, *range(2, min(2 * rate, 12) + 1)) ** 2
        self._refinements[rate] += 1
        self.scale *= factor
        return factor
