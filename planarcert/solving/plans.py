"""This package's one table of problems: what `auto` does for each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from planarcert.solving.best import Best
from planarcert.solving.effort import Again, Gaps
from planarcert.solving.optional_steps import optional
from planarcert.solving.steps.connection import (
    ascents,
    descent,
    few_terminals,
    first_forest,
    flow_moats,
    forests,
    is_small_tree,
    moat_packing,
    tours,
)
from planarcert.solving.steps.prizes import moats_and_plans
from planarcert.solving.steps.programs import (
    branching,
    relaxation,
    small_relaxation,
    tiny_relaxation,
)
from planarcert.solving.steps.removal import (
    closing_relaxation,
    cycle_packing,
    dijoin,
    directed_relaxation,
    local_ratio,
    odd_face_matching,
    small_tables,
    spanning_forest,
    swaps,
)
from planarcert.solving.steps.wide import ascents_and_corridors, is_wide
from planarmodel.problem import Problem
from planarsearch.kernel_lists import FOR_FLOWS, FOR_PRIZES, FOR_STEINER
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.kernels import Kernel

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
    quick: tuple[Step, ...] = ()
    """They come first where a forest of shortest paths has taken the place of the run."""
    kernels: Sequence[Kernel[Any]] = ()
    """Those that its steps are all but sure to call."""


def _again(step: Step, times: int, gap: Fraction, suits: Callable[[Problem], bool] = bool) -> Step:
    """The step with that many times the effort, if cost ÷ bound is still above `gap`."""

    def again(best: Best, effort: int, deadline: Deadline) -> None:
        if best.has_gap_above(gap) and suits(best.problem):
            goal, best.goal = best.goal, max(gap, best.goal)
            try:
                step(best, times * effort, deadline)
            finally:
                best.goal = goal

    again.__name__ = f"longer_{step.__name__}"
    return again


_MORE_SWAPS = _again(swaps, Again.SWAPS, Gaps.NEARLY_CLOSED)
_MORE_ASCENTS = _again(ascents, Again.ASCENTS, Gaps.LONGER_ASCENTS, is_small_tree)
_CYCLES = (cycle_packing, swaps, closing_relaxation, small_tables)
_MORE_CYCLES = (swaps, cycle_packing, branching)
_STEINER = Plan(
    (few_terminals, first_forest, ascents, tours, forests, _MORE_ASCENTS, tiny_relaxation),
    (forests, ascents, branching),
    quick=(descent,),
    kernels=FOR_STEINER,
)
_WIDE_TREE = Plan((ascents_and_corridors,), (ascents_and_corridors, descent))
_PROPER = Plan(
    (moat_packing, few_terminals, first_forest, forests, small_relaxation), (forests, branching)
)

PLANS = {
    "fvs": Plan((spanning_forest, local_ratio, *_CYCLES), _MORE_CYCLES, "bafna-berman-fujito"),
    "directed-fvs": Plan(
        (dijoin, directed_relaxation, swaps, small_tables, _MORE_SWAPS), _MORE_CYCLES
    ),
    "subset-fvs": Plan(_CYCLES, _MORE_CYCLES),
    "bipartization": Plan((odd_face_matching, *_CYCLES), _MORE_CYCLES),
    "cycle-family": Plan((relaxation, swaps), (swaps, branching), is_uncrossable=False),
    "steiner-tree": replace(_STEINER, baseline="klein-ravi"),
    "steiner-forest": _STEINER,
    "t-join": _PROPER,
    "point-to-point": Plan(
        (few_terminals, first_forest, flow_moats, forests, flow_moats, small_relaxation),
        (forests, flow_moats, branching),
        kernels=FOR_FLOWS,
    ),
    "proper-function": _PROPER,
    "prize-collecting-tree": Plan(
        (moats_and_plans, small_relaxation), (moats_and_plans, branching), kernels=FOR_PRIZES
    ),
}


def plan_for(best: Best) -> Plan:
    return _WIDE_TREE if is_wide(best) else PLANS[best.problem.name]


def take(steps: Sequence[Step], best: Best, effort: int, deadline: Deadline, share: float) -> None:
    """Each step but the last may use that `share` of the time that is left."""
    for step in steps:
        own = deadline if step is steps[-1] else deadline.share(share)
        if not best.is_done and not own.passed():
            best.report(phase := step.__name__.replace("_", " "))
            with optional(phase):
                step(best, effort, own)
