"""Two cores for two independent searches. Compiled kernels do not hold Python's lock."""

from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from threading import Thread
from typing import TypeVar

T = TypeVar("T")


def in_background(work: Callable[[], T], *, is_plain_python: bool = False) -> Future[T]:
    """Plain Python can be dropped halfway, so the program need not wait for it at its exit."""
    outcome = Future[T]()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    Thread(target=copy_context().run, args=(run,), daemon=is_plain_python).start()
    return outcome


def side_by_side(one: Callable[[], T], other: Callable[[], T]) -> tuple[T, T]:
    """Neither may change what the other reads, so that the results are the same on any machine."""
    second = in_background(other)
    return one(), second.result()
