"""The types and helpers of a kernel, each of which works both interpreted and compiled."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Annotated, Any, Protocol, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from planarsearch.runtime.deadline import Deadline

T = TypeVar("T")

IntArray = NDArray[np.int64]
"""Outside a kernel. If its numbers are too large for 64 bits, it holds Python's integers."""


class Ints(Protocol):
    """Inside a kernel: a list if interpreted, and an array if compiled. Use only what both have."""

    @overload
    def __getitem__(self, at: int, /) -> int: ...
    @overload
    def __getitem__(self, at: slice, /) -> "Ints": ...
    def __setitem__(self, at: int, value: int, /) -> None: ...
    def __iter__(self) -> Iterator[Any]: ...
    def __len__(self) -> int: ...


Flags = Annotated[Ints, np.bool_]
"""A kernel's argument that is a numpy array of booleans, and so takes an eighth of the memory."""


def as_array(numbers: Sequence[int]) -> IntArray:
    """Of 64-bit integers, unless their sums could overflow."""
    with suppress(OverflowError):
        array = np.array(numbers, dtype=np.int64)
        if not len(array) or int(np.abs(array).max()) < 2**62:
            return array
    return np.array(numbers, dtype=object)


def ints(count: int, value: int) -> Ints:
    return [value] * count


def copied(numbers: Ints) -> Ints:
    """Of an array, or of a list that the kernel has built."""
    return list(numbers)


def empty_list(like: T) -> list[T]:
    """numba must know the type of a list's items, and cannot tell it from `[]`."""
    return [like][:0]


def has_passed(deadline: Deadline) -> bool:
    return deadline.passed()


MAKE_NOTHING: set[object] = set()


def makes_nothing(function: T) -> T:
    """For a hot function that makes no array or list, so numba need count no references in it."""
    MAKE_NOTHING.add(function)
    return function


def _array_of(count: int, value: int) -> IntArray:
    array = np.empty(count, np.int64)
    for at in range(count):
        array[at] = value
    return array


def _array_copy(numbers: Ints) -> IntArray:
    array = np.empty(len(numbers), np.int64)
    for at in range(len(numbers)):
        array[at] = numbers[at]
    return array


def _is_set(flag: IntArray) -> bool:
    """Compiled code gets a deadline as one number, which the waiting thread sets."""
    return bool(flag[0])


COMPILED_FORMS: dict[object, Callable[..., object]] = {
    ints: _array_of,
    copied: _array_copy,
    has_passed: _is_set,
}
