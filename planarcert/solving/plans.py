"""This package's one table of problems: what `auto` does for each."""

from collections.abc import Callable
from dataclasses import dataclass

from planarcert.solving.best import Best
from planarcert.solving.steps.connection import (
    ascents,
    few_terminals,
    first_forest,
    forests,
    longer_ascents,
    moat_packing,
    tours,
    very_few_terminals,
)
from planarcert.solving.steps.programs import branching, relaxation, small_relaxation
from planarcert.solving.steps.removal import (
    closing_relaxation,
    cycle_packing,
    dijoin,
    directed_relaxation,
    local_ratio,
    longer_swaps,
    odd_face_matching,
    spanning_forest,
    swaps,
)
from planarmodel.runtime.deadline import Deadline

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


_CYCLES = (cycle_packing, swaps, closing_relaxation)
_MORE_CYCLES = (swaps, cycle_packing, branching)
_STEINER = (
    (very_few_terminals, first_forest, few_terminals, ascents, tours, forests, longer_ascents),
    (forests, ascents, branching),
)
_PROPER = Plan(
    (moat_packing, first_forest, few_terminals, forests, small_relaxation), (forests, branching)
)

PLANS = {
    "fvs": Plan((spanning_forest, local_ratio, *_CYCLES), _MORE_CYCLES, "bafna-berman-fujito"),
    "directed-fvs": Plan((dijoin, directed_relaxation, swaps, longer_swaps), _MORE_CYCLES),
    "subset-fvs": Plan(_CYCLES, _MORE_CYCLES),
    "bipartization": Plan((odd_face_matching, *_CYCLES), _MORE_CYCLES),
    "cycle-family": Plan((relaxation, swaps), (swaps, branching), is_uncrossable=False),
    "steiner-tree": Plan(*_STEINER, "klein-ravi"),
    "steiner-forest": Plan(*_STEINER),
    "t-join": _PROPER,
    "point-to-point": _PROPER,
    "proper-function": _PROPER,
}
