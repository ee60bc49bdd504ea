"""A user's own function as an oracle."""

from fractions import Fraction

from approx.embedding.plane import Plane
from approx.engines.by_definition import ViolationOracle, grow_by_definition
from approx.growth import Growth
from approx.primal_dual import Oracle
from planarmodel.problem import Problem


def plugged_oracle(name: str, violation: ViolationOracle, factor: Fraction | None) -> Oracle:
    """A user's function as an oracle, with the factor that they claim for it."""

    def grow(problem: Problem, plane: Plane | None, growth: Growth) -> Growth:
        assert plane is not None
        return grow_by_definition(problem, plane, growth, violation)

    return Oracle(name, grow, lambda _: factor)
