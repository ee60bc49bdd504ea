"""A lower bound with its proof for the checker."""

import math
from dataclasses import dataclass
from fractions import Fraction

from planarmodel.certificate import Proof
from planarmodel.problem import Problem


@dataclass(frozen=True)
class Bound:
    value: Fraction
    proof: Proof
    hints: dict[int, float]
    """How much the relaxation wants each node, from 0 to 1."""
    solution: list[int] | None = None
    """The best that was met on the way."""


def checked_value(problem: Problem, units: Fraction) -> Fraction:
    """With the terminals' weight, and rounded up as the checker rounds."""
    graph = problem.graph
    rounded = math.ceil(units / problem.grain) * problem.grain
    return Fraction(rounded + graph.units(problem.terminals), graph.scale)
