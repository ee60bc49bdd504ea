"""What a violation oracle offers to Algorithm 1."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from approx.growth import Growth
from approx.plane import Plane
from planarmodel.problem import Problem


@dataclass(frozen=True)
class Oracle:
    name: str
    grow: Callable[[Problem, Plane | None, Growth], Growth]
    """Runs lines 3 to 8."""
    factor: Callable[[Problem], Fraction | None]
    """γ on planar graphs."""
    needs_plane: bool = True
