"""The record of lines 1 to 8 of Algorithm 1, which every engine fills in."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from planarmodel.certificate import Cut, Cycle, Nest
from planarmodel.problem import Problem


@dataclass
class Growth:
    free: list[int]
    """The nodes in S before the first iteration."""
    tight: list[list[int]] = field(default_factory=list)
    """The nodes that join S in each iteration."""
    steps: list[Fraction] = field(default_factory=list)
    clocks: list[int] = field(default_factory=list)
    regions: Nest | None = None
    rows: list[Cycle | Cut] = field(default_factory=list)
    spans: list[list[int]] = field(default_factory=list)
    pockets: list[tuple[list[int], list[int]]] | None = None
    """If a list is given: each iteration's pocket and its contacts."""

    @classmethod
    def start(cls, problem: Problem) -> "Growth":
        """Line 2: S holds the terminals and the nodes of weight zero."""
        terminals = set(problem.terminals)
        weights = enumerate(problem.graph.weights)
        return cls([*problem.terminals, *(v for v, w in weights if w == 0 and v not in terminals)])

    def record(self, step: Fraction, tight: list[int], clock: int = 0) -> None:
        self.steps.append(step)
        self.tight.append(sorted(tight))
        self.clocks.append(clock)

    def order(self) -> list[int]:
        """S, in the order of entry."""
        return self.free + [node for nodes in self.tight for node in nodes]

    def dual_value(self) -> Fraction:
        """The sum of α|M| over the iterations."""
        change = [0] * len(self.steps)
        ending = [0] * len(self.steps)
        for _, first, last in self.spans:
            change[first] += 1
            ending[last] += 1
        raised: dict[int, int] = defaultdict(int)
        by_denominator: dict[int, int] = defaultdict(int)
        for step, clock, more, fewer in zip(self.steps, self.clocks, change, ending, strict=True):
            raised[clock] += more
            by_denominator[step.denominator] += step.numerator * raised[clock]
            raised[clock] -= fewer
        return sum((Fraction(top, bottom) for bottom, top in by_denominator.items()), Fraction(0))
