"""The exact weights of millions of cells or steps. Each distinct one is kept once."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from planarmodel.weights import Weight, common_denominator, to_weight

_PLAIN = re.compile(r"[0-9]{1,30}(\.[0-9]{0,30})?(e[+-][0-9]{2})?")
"""A decimal that is sure to be a weight, and so needs none of the slower tests."""


@dataclass(frozen=True)
class Weights:
    """Item i weighs `units[kinds[i]]` ÷ `scale`. None is infinite."""

    units: list[int | None]
    kinds: Any
    scale: int = 1

    @classmethod
    def of(cls, values: Iterable[Any], kinds: Any) -> "Weights":
        """Each of the `values` is read as `to_weight` reads it."""
        tops: list[int | None] = []
        bottoms, shared = list[int](), {1: 1}
        for value in values:
            is_plain = type(value) is str and _PLAIN.fullmatch(value)
            number = Decimal(value) if is_plain else to_weight(value)
            top, bottom = (None, 1) if number is None else number.as_integer_ratio()
            tops.append(top)
            bottoms.append(shared.setdefault(bottom, bottom))
        scale = common_denominator(shared)
        units = [top and top * (scale // bottom) for top, bottom in zip(tops, bottoms, strict=True)]
        return cls(units, kinds, scale)

    @classmethod
    def all_of(cls, weight: int | None, count: int) -> "Weights":
        return cls([weight], np.zeros(count, np.int32))

    def __getitem__(self, item: int) -> Weight:
        if (units := self.units[self.kinds[item]]) is None:
            return None
        return Fraction(units, self.scale) if units % self.scale else units // self.scale

    def as_floats(self) -> Any:
        return np.array([math.inf if u is None else u / self.scale for u in self.units])[self.kinds]

    def changed(self, items: Any, weight: int | None) -> "Weights":
        kinds = self.kinds.copy()
        kinds[items] = len(self.units)
        return Weights([*self.units, weight and weight * self.scale], kinds, self.scale)

    def least_scale(self) -> int:
        """The least common denominator of the weights that some item has."""
        if self.scale == 1:
            return 1
        present = np.array(self.units, object)[
            np.bincount(self.kinds, minlength=len(self.units)) > 0
        ]
        return self.scale // math.gcd(self.scale, *filter(None, present))

    def listed(self, scale: int) -> list[int | None]:
        """In units of 1 / `scale`, which `least_scale` divides. Equal ones are one object."""
        units = self.units
        if scale != self.scale:
            units = [count and count * scale // self.scale for count in units]
        found: list[int | None] = np.array(units, object)[self.kinds].tolist()
        return found
