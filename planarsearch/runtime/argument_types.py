"""A kernel's annotations fix the types of its arguments, so that it is compiled only once."""

from typing import Any, get_type_hints

import numpy as np

from planarsearch.runtime.arrays import Flags


def example_of(owner: Any) -> tuple[Any, ...]:
    """Arguments for a kernel or a `NamedTuple`. A deadline is passed as an array too."""
    hints = get_type_hints(owner, include_extras=True)
    return tuple(_example(hint) for name, hint in hints.items() if name != "return")


def _example(hint: Any) -> Any:
    if hasattr(hint, "_fields"):
        return hint(*example_of(hint))
    return hint() if hint in (int, bool) else np.zeros(1, np.bool_ if hint == Flags else np.int64)


def conformed(value: Any, example: Any) -> Any:
    """With the example's types. An array is copied only if it must be."""
    if isinstance(example, tuple):
        parts = map(conformed, value, example)
        return type(example)(*parts) if hasattr(example, "_fields") else tuple(parts)
    if isinstance(example, np.ndarray):
        is_fit = value.dtype == example.dtype and value.flags.carray
        return value if is_fit else value.astype(example.dtype, "C", "safe")
    return type(example)(value)


def has_huge_numbers(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(has_huge_numbers, value))
    if isinstance(value, np.ndarray):
        return bool(value.dtype == object)
    return isinstance(value, int) and abs(value) >= 2**62


def as_lists(value: Any) -> Any:
    if isinstance(value, tuple):
        return type(value)(*map(as_lists, value))
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
