"""This package's one table of problems: what `auto` does for each."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from planarcert.solving.best import Best
from planarcert.solving.effort import Again, Gaps
from planarcert.solving.steps.connection import (
    ascents,
    few_terminals,
    first_forest,
    forests,
    is_small_tree,
    moat_packing,
    tours,
)
from planarcert.solving.steps.programs import branching, relaxation, small_relaxation
from planarcert.solving.steps.removal import (
    closing_relaxation,
    cycle_packing,
    dijoin,
    directed_relaxation,
    local_ratio,
    odd_face_matching,
    spanning_forest,
    swaps,
)
from planarmodel.problem import Problem
from planarsearch.runtime.deadline import Deadline

Step = Callable[[Best, int, Deadline], None]


@dataclass(frozen=True)
class Plan:
    steps: tuple[Step, ...]
    """They run in order, until the cost meets the bound."""
    further: tuple[Step, ...]
    """Under a time limit, these are then repeated with doubling effort."""
    baseline: str | None = None
    """Another author's method for this problem, which `compare` runs too."""
    is_uncrossable: bool = True
    """Whether the planar guarantee holds."""


def _again(step: Step, times: int, gap: Fraction, suits: Callable[[Problem], bool] = bool) -> Step:
    """The step with that many times the effort, if cost ÷ bound is still above `gap`."""

    def again(best: Best, effort: int, deadline: Deadline) -> None:
        if best.has_gap_above(gap) and suits(best.problem):
            best.wanted_gap = gap
            try:
                step(best, times * effort, deadline)
            finally:
                best.wanted_gap = Fraction(1)

    again.__name__ = f"longer_{step.__name__}"
    return again


_MORE_SWAPS = _again(swaps, Again.SWAPS, Gaps.NEARLY_CLOSED)
_MORE_ASCENTS = _again(ascents, Again.ASCENTS, Gaps.LONGER_ASCENTS, is_small_tree)
_CYCLES = (cycle_packing, swaps, closing_relaxation)
_MORE_CYCLES = (swaps, cycle_packing, branching)
_STEINER = (
    (few_terminals, first_forest, ascents, tours, forests, _MORE_ASCENTS),
    (forests, ascents, branching),
)
_PROPER = Plan(
    (moat_packing, few_terminals, first_forest, forests, small_relaxation), (forests, branching)
)

PLANS = {
    "fvs": Plan((spanning_forest, local_ratio, *_CYCLES), _MORE_CYCLES, "bafna-berman-fujito"),
    "directed-fvs": Plan((dijoin, directed_relaxation, swaps, _MORE_SWAPS), _MORE_CYCLES),
    "subset-fvs": Plan(_CYCLES, _MORE_CYCLES),
    "bipartization": Plan((odd_face_matching, *_CYCLES), _MORE_CYCLES),
    "cycle-family": Plan((relaxation, swaps), (swaps, branching), is_uncrossable=False),
    "steiner-tree": Plan(*_STEINER, "klein-ravi"),
    "steiner-forest": Plan(*_STEINER),
    "t-join": _PROPER,
    "point-to-point": _PROPER,
    "proper-function": _PROPER,
}
