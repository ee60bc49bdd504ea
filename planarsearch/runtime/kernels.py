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
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Generic, NamedTuple, ParamSpec

import numpy as np

from planarsearch.runtime.argument_types import as_lists, conformed, example_of, has_huge_numbers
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
from planarsearch.runtime.two_compilers import compile_together

P = ParamSpec("P")

LARGE_GRAPH = 800
"""The fewest nodes for which it pays to wait for the compiler."""

_QUICK_SECONDS = 0.05
"""A kernel that last took less is not worth a thread, whose use is to keep signals heard."""

_LOADING_SECONDS = 0.5
"""About what it takes to import numba. A smaller graph uses the cache after this much work."""

_SHORT_JOB_NODES, _SHORT_JOB_SECONDS = 12_000, 3
"""A search that may end soon is interpreted for so long, on a graph of up to so many nodes."""


class _Choice:
    nodes = 0
    interpreted_seconds = 0.0
    lock = threading.RLock()


class CompilingGivenUp(KeyboardInterrupt):
    """The user has asked for the answer so far, and will not wait for the compiler."""


class _Job(NamedTuple):
    kernels: "Sequence[Kernel[...]]" = ()
    may_be_short: bool = False


_interruptible: ContextVar[Deadline | None] = ContextVar("interruptible", default=None)
_job: ContextVar[_Job | None] = ContextVar("job", default=None)


@contextmanager
def compiling_until_interrupted(deadline: Deadline) -> Iterator[None]:
    """Once the deadline is interrupted, a kernel that needs compiling ends the whole block."""
    token = _interruptible.set(deadline)
    try:
        with suppress(CompilingGivenUp):
            yield
    finally:
        _interruptible.reset(token)


@contextmanager
def expecting(kernels: "Sequence[Kernel[...]]", *, may_be_short: bool) -> Iterator[None]:
    """If one of these must be compiled, all are, on two cores. It changes speed alone."""
    token = _job.set(_Job(kernels, may_be_short))
    try:
        yield
    finally:
        _job.reset(token)


def expect_graph(nodes: int) -> None:
    """Say how large the graph of the coming calls is. It changes their speed, and nothing else."""
    _Choice.nodes = nodes


def warm_up(kernels: "Sequence[Kernel[...]]") -> int:
    """Compile those that the cache lacks, and return how many they were. The slowest goes first."""
    with _Choice.lock:
        if missing := [kernel for kernel in kernels if not kernel.load()]:
            _give_up_if_asked()
            with Deadline.paused():
                compile_together(missing, _give_up_if_asked)
        return len(missing)


def _give_up_if_asked() -> None:
    if (request := _interruptible.get()) and request.interrupted:
        raise CompilingGivenUp


class Kernel(Generic[P]):
    def __init__(self, function: Callable[P, tuple[Ints, ...]]) -> None:
        self.function: Function = function
        self._is_quick = False
        self._code: Function | None = None

    def __call__(self, *arguments: P.args, **_: P.kwargs) -> tuple[IntArray, ...]:
        deadline = next((value for value in arguments if isinstance(value, Deadline)), Deadline())
        flag = np.zeros(1, np.int64)
        given = tuple(flag if value is deadline else value for value in arguments)

        def look() -> None:
            flag[0] = deadline.passed()

        if not has_huge_numbers(given) and (code := self._machine_code()):
            given = conformed(given, self._example)
            look()
            if self._is_quick and not deadline.is_set():
                return self._run(code, given)
            return on_own_thread(lambda: self._run(code, given), deadline, look)
        started = time.perf_counter()
        results = tuple(map(as_array, self.function(*map(as_lists, arguments))))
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
        if (job := _job.get()) and job.may_be_short and _Choice.nodes <= _SHORT_JOB_NODES:
            return _Choice.nodes >= LARGE_GRAPH and _Choice.interpreted_seconds > _SHORT_JOB_SECONDS
        return _Choice.nodes >= LARGE_GRAPH

    def _machine_code(self) -> Function | None:
        """A small graph takes it from the cache, after enough work, but never compiles it."""
        if self._code:
            return self._code
        is_worth_it = _Choice.nodes >= LARGE_GRAPH or _Choice.interpreted_seconds > _LOADING_SECONDS
        if not (self._should_compile() or (is_worth_it and self._stamp.exists())):
            return None
        with _Choice.lock:
            if not on_own_thread(is_available, Deadline()):
                if self._should_compile():
                    _say_once("numba is switched off or cannot be loaded, so this will be slow")
            elif not self.load() and self._should_compile():
                if (job := _job.get()) and self in job.kernels:
                    warm_up(job.kernels)
                self.compile()
        return self._code

    def load(self) -> bool:
        """From the cache, if that has a sound copy."""
        if not self._code:
            self._keep(on_own_thread(lambda: from_cache(self.function, self._example), Deadline()))
        return bool(self._code)

    def is_saved(self) -> bool:
        self._code = None
        return self.load()

    def compile(self) -> None:
        """Unless it can be loaded."""
        if self.load():
            return
        own = Deadline()

        def look() -> None:
            if not own.interrupted:
                _give_up_if_asked()

        look()
        if sys.stderr and sys.stderr.isatty():
            _announce()
        with Deadline.paused():
            self._keep(
                on_own_thread(lambda: compiled(self.function, self._example, own), own, look)
            )

    def _keep(self, code: Function | None) -> None:
        self._code = code
        with suppress(OSError):
            if code is None:
                self._stamp.unlink()
            else:
                self._stamp.parent.mkdir(parents=True, exist_ok=True)
                self._stamp.touch()

    @functools.cached_property
    def _example(self) -> tuple[Any, ...]:
        return example_of(self.function)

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
