"""Inner loops that run as plain Python on a small graph, and through numba on a large one.

A *kernel* is one piece of integer code for both, so its results cannot depend on which is used. It
takes flat arrays, changes none of them, and returns a tuple of new ones. As plain Python it gets
lists, whose integers cannot overflow, so an array of huge numbers is always interpreted. It may
call plain functions, and those of `arrays.py`.
"""

import functools
import sys
import threading
import time
import warnings
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Generic, ParamSpec

import numpy as np

from planarsearch.runtime.arrays import IntArray, Ints, as_array
from planarsearch.runtime.cache_folder import cache_folder
from planarsearch.runtime.compiler import (
    Function,
    compiled,
    fingerprint,
    from_cache,
    is_available,
)
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.own_thread import on_own_thread

P = ParamSpec("P")

LARGE_GRAPH = 800
"""The fewest nodes for which it pays to wait for the compiler."""

_QUICK_SECONDS = 0.05
"""A kernel that last took less is not worth a thread, whose use is to keep signals heard."""

_LOADING_SECONDS = 0.5
"""About what it takes to import numba. A smaller graph uses the cache after this much work."""


class _Choice:
    is_large = False
    interpreted_seconds = 0.0
    lock = threading.RLock()


class CompilingGivenUp(KeyboardInterrupt):
    """The user has asked for the answer so far, and will not wait for the compiler."""


_interruptible: ContextVar[Deadline | None] = ContextVar("interruptible", default=None)


@contextmanager
def compiling_until_interrupted(deadline: Deadline) -> Iterator[None]:
    """Once the deadline is interrupted, a kernel that needs compiling ends the whole block."""
    token = _interruptible.set(deadline)
    try:
        with suppress(CompilingGivenUp):
            yield
    finally:
        _interruptible.reset(token)


def expect_graph(nodes: int) -> None:
    """Say how large the graph of the coming calls is. It changes their speed, and nothing else."""
    _Choice.is_large = nodes >= LARGE_GRAPH


class Kernel(Generic[P]):
    def __init__(self, function: Callable[P, tuple[Ints, ...]]) -> None:
        self.function: Function = function
        self._is_quick = False
        self._loaded: dict[Hashable, Function] = {}
        """The machine code for each list of argument types."""

    def __call__(self, *arguments: P.args, **_: P.kwargs) -> tuple[IntArray, ...]:
        deadline = next((value for value in arguments if isinstance(value, Deadline)), Deadline())
        flag = np.zeros(1, np.int64)
        given = tuple(flag if value is deadline else value for value in arguments)

        def look() -> None:
            flag[0] = deadline.passed()

        if not _has_huge_numbers(given) and (code := self._machine_code(given)):
            look()
            if self._is_quick and not deadline.is_set():
                return self._run(code, given)
            return on_own_thread(lambda: self._run(code, given), deadline, look)
        started = time.perf_counter()
        results = tuple(map(as_array, self.function(*map(_as_lists, arguments))))
        _Choice.interpreted_seconds += time.perf_counter() - started
        return results

    def _run(self, code: Function, arguments: tuple[Any, ...]) -> tuple[IntArray, ...]:
        started = time.perf_counter()
        try:
            return tuple(code(*arguments))
        except SystemError as error:
            # numba's word for an exception that a signal's handler raised while it returned.
            cause: BaseException = error
            while isinstance(cause, SystemError) and cause.__cause__:
                cause = cause.__cause__
            raise cause from None
        finally:
            self._is_quick = time.perf_counter() - started < _QUICK_SECONDS

    def _should_compile(self) -> bool:
        return _Choice.is_large

    def _machine_code(self, arguments: tuple[Any, ...]) -> Function | None:
        """A small graph takes it from the cache, after enough work, but never compiles it."""
        if code := self._loaded.get(types := _types_of(arguments)):
            return code
        is_worth_loading = _Choice.interpreted_seconds > _LOADING_SECONDS and self._stamp.exists()
        if not (self._should_compile() or is_worth_loading):
            return None
        with _Choice.lock:
            if not on_own_thread(is_available, Deadline()):
                if self._should_compile():
                    _say_once("numba is switched off or cannot be loaded, so this will be slow")
                return None
            code = on_own_thread(lambda: from_cache(self.function, arguments), Deadline())
            if code is None and self._should_compile():
                code = self._compiled(arguments)
            with suppress(OSError):
                if code is None:
                    self._stamp.unlink()
                else:
                    self._loaded[types] = code
                    self._stamp.parent.mkdir(parents=True, exist_ok=True)
                    self._stamp.touch()
            return code

    def _compiled(self, arguments: tuple[Any, ...]) -> Function:
        request, own = _interruptible.get(), Deadline()

        def give_up_if_asked() -> None:
            if request and request.interrupted and not own.interrupted:
                raise CompilingGivenUp

        give_up_if_asked()
        if sys.stderr and sys.stderr.isatty():
            _announce()
        with Deadline.paused():
            code = on_own_thread(
                lambda: compiled(self.function, arguments, own), own, give_up_if_asked
            )
        assert code is not None
        return code

    @functools.cached_property
    def _stamp(self) -> Path:
        """A file whose presence hints, with no need to import numba, that its cache has this."""
        name = f"{self.function.__name__}-{fingerprint(self.function.__module__)}"
        return cache_folder() / "kernels" / name


@functools.cache
def _announce() -> None:
    print("compiling the inner loops, for this first run only", file=sys.stderr)


@functools.cache
def _say_once(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=2)


def _types_of(value: Any) -> Hashable:
    """As fine as numba's own types, and far quicker to find."""
    if isinstance(value, tuple):
        return type(value), *map(_types_of, value)
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    return type(value).__name__


def _has_huge_numbers(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(_has_huge_numbers, value))
    if isinstance(value, np.ndarray):
        return bool(value.dtype == object)
    return isinstance(value, int) and abs(value) >= 2**62


def _as_lists(value: Any) -> Any:
    if isinstance(value, tuple):
        return type(value)(*map(_as_lists, value))
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
