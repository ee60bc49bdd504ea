"""Keep Python's cycle collector out of the way while a large graph is worked on."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_NEW_OBJECTS = 3_000_000
"""A graph of 100,000 nodes needs no collection, and garbage stays within a few hundred MB."""

_lock = threading.RLock()
_found: list[tuple[int, int, int]] = []
"""The thresholds as each caller found them. Threads leave in any order; the first counts."""


@contextmanager
def rare_garbage_collection() -> Iterator[None]:
    """Scanning a large graph's millions of small lists again and again can take half the time."""
    with _lock:
        _found.append(thresholds := gc.get_threshold())
        if 0 < thresholds[0] < _NEW_OBJECTS:
            gc.set_threshold(_NEW_OBJECTS, *thresholds[1:])
    try:
        yield
    finally:
        with _lock:
            original = _found.pop()
            if not _found:
                gc.set_threshold(*original)
