"""When to stop and return the best answer so far."""

import math
import time


class Deadline:
    def __init__(self, seconds: float | None = None, parent: "Deadline | None" = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds
        self._parent = parent
        self.interrupted = False
        """Set from a signal handler, to end the work at its next look at the clock."""

    def remaining(self) -> float:
        left = 0 if self.interrupted else max(0, self._end - time.monotonic())
        return min(left, self._parent.remaining()) if self._parent else left

    def passed(self) -> bool:
        return self.remaining() <= 0

    def is_set(self) -> bool:
        return self.remaining() < math.inf

    def share(self, part: float) -> "Deadline":
        """A deadline after this part of the time that is left."""
        return Deadline(self.remaining() * part, self)
