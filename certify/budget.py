"""How much work and memory one check may take, so that no certificate can stall the checker.

Loops that can outgrow the input pay for their work through `spend`, which refuses the same
certificates on every machine. Behind that, a watchdog measures the real time and memory, and so
stops a loop that pays too little. docs/certificate.md states the limits.
"""

import ctypes
import dataclasses
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

from planarmodel.certificate import Certificate
from planarmodel.errors import InputError
from planarmodel.problem import Problem

FREE_STEPS, STEPS_PER_NUMBER = 20_000_000, 300
FREE_KEPT, KEPT_PER_NUMBER = 5_000_000, 10
MOST_KEPT, MOST_KEPT_PER_INSTANCE_NUMBER = 15_000_000, 20
MOST_BYTES, MOST_BYTES_PER_INSTANCE_NUMBER = 2**30, 2**10
SECONDS_PER_STEP = 1e-6
NUMBERS_PER_FILE_BYTE = 10
"""Padding compresses to nothing, and must not buy a budget."""
_BITS = 512


class OverBudget(InputError):
    def __init__(self, *_: object) -> None:
        super().__init__(
            "checking this certificate needs more work or memory than the checker's budget for "
            "an input of its size, so it is not verified"
        )


@dataclasses.dataclass
class Budget:
    """What is left of the steps of work, and of the numbers that may be kept in memory."""

    steps: int
    kept: int
    seconds: float
    """For the whole check."""


current: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def budget_for(problem: Problem, certificate: Certificate) -> Iterator[Budget]:
    lists = problem.terminals, problem.special, problem.sources, problem.destinations
    instance = len(problem.graph.origin) + _size(problem.graph.weights)
    instance += 2 * len(problem.pairs) + sum(map(len, lists)) + len(problem.roots)
    instance += _size(list(problem.objective.prizes.values()))
    size = instance + int(min(_size(certificate), NUMBERS_PER_FILE_BYTE * certificate._file_bytes))
    steps = FREE_STEPS + STEPS_PER_NUMBER * size
    most_kept = MOST_KEPT + MOST_KEPT_PER_INSTANCE_NUMBER * instance
    budget = Budget(
        steps, min(FREE_KEPT + KEPT_PER_NUMBER * size, most_kept), steps * SECONDS_PER_STEP
    )
    token = current.set(budget)
    try:
        with _watchdog(budget, MOST_BYTES + MOST_BYTES_PER_INSTANCE_NUMBER * instance):
            yield budget
    finally:
        current.reset(token)


def spend(count: int, largest: int = 0, times: int = 0, *, kept: bool = False) -> None:
    """Pay for work on `count` numbers of up to `largest`, and for their memory if they are kept.

    Multiplying or dividing them by `times` costs a few times the product of the two lengths.
    """
    if (budget := current.get()) is not None:
        count *= 1 + largest.bit_length() // _BITS
        budget.steps -= count * (1 + 4 * (times.bit_length() // _BITS))
        budget.kept -= count if kept else 0
        if budget.steps < 0 or budget.kept < 0:
            raise OverBudget


@contextmanager
def _watchdog(budget: Budget, most_bytes: int) -> Iterator[None]:
    """Raise `OverBudget` in this thread, wherever it then is, once time or memory has run out."""
    checker, done = ctypes.c_ulong(threading.get_ident()), threading.Event()
    clock, processor, peak = time.monotonic(), time.process_time(), _peak_bytes()

    def watch() -> None:
        while not done.wait(0.05):
            # A busy machine runs up the one, and a program's other threads the other.
            seconds = min(time.monotonic() - clock, time.process_time() - processor)
            if seconds > budget.seconds or _peak_bytes() - peak > most_bytes:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(checker, ctypes.py_object(OverBudget))
                return

    (thread := threading.Thread(target=watch, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return 0
    from resource import RUSAGE_SELF, getrusage

    return getrusage(RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _size(value: Any) -> int:
    """The count of numbers, where a long one counts once more for each 512 bits."""
    if isinstance(value, int):
        return 1 + value.bit_length() // _BITS
    if isinstance(value, list):
        if set(map(type, value)) <= {int}:
            return len(value) + sum(map(int.bit_length, value)) // _BITS
        return sum(map(_size, value))
    if isinstance(value, Fraction):
        return _size(value.numerator * value.denominator)
    return _size(list(vars(value).values())) if dataclasses.is_dataclass(value) else 1
