"""What a solve tells its caller on the way."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Progress:
    """The state of a solve as a phase begins. Its figures have not been checked yet."""

    phase: str
    cost: Fraction | None
    lower_bound: Fraction | None
    seconds: float


class Reporter:
    def __init__(self, callback: Callable[[Progress], object] | None = None) -> None:
        self.callback, self.started = callback, time.monotonic()

    def __call__(
        self, phase: str, cost: Fraction | None = None, bound: Fraction | None = None
    ) -> None:
        if self.callback:
            self.callback(Progress(phase, cost, bound, time.monotonic() - self.started))
