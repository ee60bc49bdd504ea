"""Call native code on a thread of its own.

Python runs a signal's handler on the main thread. Inside a solver's callback or a compiled kernel,
the handler's exception would be lost, or look like a failure of that code. And HiGHS keeps a pool
of workers for each thread that has called it. On the caller's thread that pool would fix the
`threads` option of the user's own models, and hang a forked child.
"""

from collections.abc import Callable
from concurrent.futures import wait
from typing import TypeVar

from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.side_by_side import in_background

T = TypeVar("T")

_LOOK_SECONDS = 0.05


def on_own_thread(
    work: Callable[[], T], deadline: Deadline, look: Callable[[], object] = lambda: None
) -> T:
    """`look` is called now and then, and at the deadline, for work that cannot watch it.

    If the wait ends in an exception, the deadline is cut short, and the work is left to end.
    """
    try:
        outcome = in_background(work)
        while not wait([outcome], min(deadline.remaining() or _LOOK_SECONDS, _LOOK_SECONDS)).done:
            look()
    except BaseException:
        deadline.interrupted = True
        look()
        raise
    return outcome.result()
