"""What a solution costs."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from planarmodel.graph import Graph


@dataclass(frozen=True)
class Objective:
    """Its weight, unless there is a budget for that, and the prizes of the nodes that it lacks."""

    graph: Graph
    terminals: Sequence[int]
    prizes: Mapping[int, int] = field(default_factory=dict)
    """By node. They and the budget are in the units of the graph's weights."""
    budget: int | None = None

    @cached_property
    def prices(self) -> list[int | None]:
        """What choosing each node adds to the cost."""
        if not self.prizes and self.budget is None:
            return self.graph.weights
        share, prize, weights = self.budget is None, self.prizes.get, enumerate(self.graph.weights)
        return [None if weight is None else share * weight - prize(v, 0) for v, weight in weights]

    @cached_property
    def grain(self) -> int:
        """What divides the difference between any two solutions' costs."""
        prices = list(self.prices)
        for terminal in self.terminals:
            prices[terminal] = 0
        return math.gcd(*filter(None, prices)) or 1

    def units(self, nodes: Collection[int]) -> int:
        return sum(self.prizes.values()) + sum(self.prices[node] or 0 for node in nodes)

    def cost(self, nodes: Collection[int]) -> Fraction:
        return Fraction(self.units(nodes), self.graph.scale)

    def rounded_up(self, units: Fraction) -> Fraction:
        """The least cost that is possible above a bound."""
        paid, grain = self.units(self.terminals), self.grain
        return Fraction(paid + math.ceil((units - paid) / grain) * grain, self.graph.scale)
