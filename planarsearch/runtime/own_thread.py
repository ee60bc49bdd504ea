"""Call native code on a thread of its own.

Python runs a signal's handler on the main thread. Inside a solver's callback or a compiled kernel,
the handler's exception would be lost, or look like a failure of that code. And HiGHS keeps a pool
of workers for each thread that has called it. On the caller's thread that pool would fix the
`threads` option of the user's own models, and hang a forked child.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from planarsearch.runtime.deadline import Deadline

T = TypeVar("T")

_LOOK_SECONDS = 0.05


def on_own_thread(
    work: Callable[[], T], deadline: Deadline, look: Callable[[], object] = lambda: None
) -> T:
    """`look` is called now and then, and at the deadline, for work that cannot watch it.

    If the wait ends in an exception, the deadline is cut short, and the work is left to end.
    """
    outcome, done = Future[T](), threading.Event()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        done.set()

    try:
        threading.Thread(target=run, daemon=False).start()
        while not done.wait(min(deadline.remaining() or _LOOK_SECONDS, _LOOK_SECONDS)):
            look()
    except BaseException:
        deadline.interrupted = True
        look()
        raise
    return outcome.result()
