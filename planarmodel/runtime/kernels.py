"""Inner loops that run as plain Python on a small graph, and through numba on a large one.

A kernel is one piece of integer code for both, so its results cannot depend on which is used. It
takes flat arrays, changes none of them, and returns a tuple of new ones. As plain Python it gets
lists, whose integers cannot overflow, so an array of huge numbers is always interpreted.
"""

import functools
import hashlib
import sys
import threading
import time
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from planarmodel.runtime.cache_folder import cache_folder
from planarmodel.runtime.deadline import Deadline

Ints = Any
"""A flat array of integers; inside an interpreted kernel, a list."""

LARGE_GRAPH = 800
"""The fewest nodes for which it pays to wait for the compiler."""

_PACKAGES = ("approx.", "exact.", "planarmodel.")
_LOADING_SECONDS = 0.5
"""About what it takes to import numba. A smaller graph uses the cache after this much work."""


class _Choice:
    is_large = False
    interpreted_seconds = 0.0
    has_announced = False
    lock = threading.RLock()


def expect_graph(nodes: int) -> None:
    """Say how large the graph of the coming calls is. It changes their speed, and nothing else."""
    _Choice.is_large = nodes >= LARGE_GRAPH


def ints(count: int, value: int) -> Ints:
    return [value] * count


def copied(numbers: Ints) -> Ints:
    """A flat copy, of an array or of a list that a kernel has built."""
    return list(numbers)


def as_array(numbers: Any) -> Ints:
    """Of 64-bit integers, unless their sums could overflow."""
    with suppress(OverflowError):
        array = np.array(numbers, dtype=np.int64)
        if not len(array) or int(np.abs(array).max()) < 2**62:
            return array
    return np.array(numbers, dtype=object)


class Kernel:
    """A `Deadline` argument arrives as an array whose one entry turns 1 when it passes."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.is_loaded = False

    def __call__(self, *arguments: Any) -> tuple[Any, ...]:
        if not _has_huge_numbers(arguments) and self._should_compile():
            with _flags(arguments, lambda: np.zeros(1, np.int64)) as given:
                results: tuple[Any, ...] = self._loaded(given)(*given)
                return results
        started = time.perf_counter()
        with _flags(tuple(map(_as_lists, arguments)), lambda: [0]) as given:
            results = self.function(*given)
        _Choice.interpreted_seconds += time.perf_counter() - started
        return tuple(as_array(part) if isinstance(part, list) else part for part in results)

    def _should_compile(self) -> bool:
        if self.is_loaded or _Choice.is_large:
            return True
        return _Choice.interpreted_seconds > _LOADING_SECONDS and self._stamp.exists()

    @functools.cached_property
    def _stamp(self) -> Path:
        """A file whose presence says that numba has this kernel in its cache."""
        from importlib.metadata import version

        source = Path(self.function.__code__.co_filename)
        key = (
            source,
            source.stat().st_mtime_ns,
            self.function.__name__,
            _fingerprint(self.function.__module__),
            sys.version,
            version("numba"),
        )
        return cache_folder() / "kernels" / hashlib.sha256(repr(key).encode()).hexdigest()

    def _loaded(self, arguments: tuple[Any, ...]) -> Any:
        with _Choice.lock:
            if not self.is_loaded:
                is_new = not self._stamp.exists()
                if is_new and not _Choice.has_announced and sys.stderr and sys.stderr.isatty():
                    _Choice.has_announced = True
                    print("compiling the inner loops, for this first run only", file=sys.stderr)
                with Deadline.paused(is_new):
                    import numba

                    _compiled(self.function).compile(tuple(map(numba.typeof, arguments)))
                self.is_loaded = True
                with suppress(OSError):
                    self._stamp.parent.mkdir(parents=True, exist_ok=True)
                    self._stamp.touch()
            return _compiled(self.function)


@functools.cache
def _compiled(function: Callable[..., Any]) -> Any:
    """The function for numba, with the functions that it calls replaced by their like."""
    import numba

    if function in (ints, copied):
        return _compiled(_array_of if function is ints else _array_copy)
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(names.get(name), types.FunctionType):
            names[name] = _compiled(names[name])
    twin = types.FunctionType(function.__code__, names)
    # numba names its cache files by this. It would miss a change in another file, and fail on the
    # files that an older release has left.
    twin.__qualname__ += f"_{_fingerprint(function.__module__)}"
    try:
        # If the package's folder is read-only, numba turns to the user's cache folder.
        return numba.njit(twin, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:
        return numba.njit(twin, nogil=True, error_model="numpy")


@functools.cache
def _fingerprint(module: str) -> str:
    """Of its source, and that of our modules from which it has a function or a class."""
    used = (getattr(value, "__module__", None) for value in vars(sys.modules[module]).values())
    ours = {name for name in used if isinstance(name, str) and name.startswith(_PACKAGES)}
    digest = hashlib.sha256(Path(str(sys.modules[module].__file__)).read_bytes())
    digest.update("".join(map(_fingerprint, sorted(ours - {module}))).encode())
    return digest.hexdigest()[:12]


def _array_of(count: int, value: int) -> Ints:
    array = np.empty(count, np.int64)
    for at in range(count):
        array[at] = value
    return array


def _array_copy(numbers: Ints) -> Ints:
    array = np.empty(len(numbers), np.int64)
    for at in range(len(numbers)):
        array[at] = numbers[at]
    return array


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


@contextmanager
def _flags(arguments: tuple[Any, ...], new_flag: Callable[[], Any]) -> Iterator[tuple[Any, ...]]:
    deadline = next((value for value in arguments if isinstance(value, Deadline)), Deadline())
    flag, done = new_flag(), threading.Event()

    def watch() -> None:
        while not deadline.passed():
            if done.wait(min(deadline.remaining(), 1)):
                return
        flag[0] = 1

    if deadline.passed():
        flag[0] = 1
    elif deadline.is_set():
        threading.Thread(target=watch, daemon=True).start()
    try:
        yield tuple(flag if value is deadline else value for value in arguments)
    finally:
        done.set()
