"""Call a native solver on a thread of its own.

HiGHS keeps a pool of workers for each thread that has called it. On the caller's thread that pool
would fix the `threads` option of the user's own models, and hang a forked child. And Python raises
a signal's exception on the main thread, where in a callback it would look like a solver failure.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from planarmodel.runtime.deadline import Deadline

T = TypeVar("T")


def on_own_thread(work: Callable[[], T], deadline: Deadline) -> T:
    """If the wait ends in an exception, `deadline` is cut short so that the work stops too."""
    with ThreadPoolExecutor(1) as thread:
        try:
            future = thread.submit(work)
            future.exception()
        except BaseException:
            deadline.interrupted = True
            raise
    return future.result()
