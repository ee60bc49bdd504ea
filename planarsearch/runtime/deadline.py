"""When to stop and return the best answer so far."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Deadline:
    _pauses = 0.0
    _paused_at: float | None = None

    def __init__(self, seconds: float | None = None, parent: "Deadline | None" = None) -> None:
        self._end = math.inf if seconds is None else self._now() + seconds
        self._parent = parent
        self.interrupted = False
        """Set from a signal handler, to end the work at its next look at the clock."""

    @classmethod
    def _now(cls) -> float:
        return (cls._paused_at or time.monotonic()) - cls._pauses

    @classmethod
    @contextmanager
    def paused(cls) -> Iterator[None]:
        """A first compilation would use up a whole short time limit."""
        if cls._paused_at:
            yield
            return
        cls._paused_at = started = time.monotonic()
        try:
            yield
        finally:
            cls._pauses += time.monotonic() - started
            cls._paused_at = None

    def remaining(self) -> float:
        left = 0 if self.interrupted else max(0, self._end - self._now())
        return min(left, self._parent.remaining()) if self._parent else left

    def passed(self) -> bool:
        return self.remaining() <= 0

    def is_set(self) -> bool:
        return self.remaining() < math.inf

    def share(self, part: float) -> "Deadline":
        """A deadline after this part of the time that is left."""
        return Deadline(self.remaining() * part, self)


class Undivided(Deadline):
    """Work that ends before it is done just as it would be with no deadline."""

    def is_set(self) -> bool:
        """So that no quick kernel is given a thread to watch it, which would slow the work."""
        return False

    def share(self, part: float) -> Deadline:
        return self
