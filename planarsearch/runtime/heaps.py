"""A heap of (key, item) pairs for kernels, where a bound on its size is known.

Interpreted, it is a list for `heapq`. Compiled, it is one array, which takes little more than half
the time of numba's own heap. Its first number is its size, and pair i stands at 2i, from i = 1.
Both give up their pairs in the same order, since pairs that compare equal are the same.
"""

from heapq import heappop, heappush
from typing import Any

import numpy as np

from planarsearch.runtime.arrays import COMPILED_FORMS, makes_nothing

Heap = list[tuple[int, int]]


def new_heap(capacity: int) -> Heap:
    return []


def with_room(heap: Heap, pairs: int) -> Heap:
    """The same heap, able to take that many more."""
    return heap


def restart(heap: Heap, key: int, item: int) -> None:
    """Leave just this pair in it. A search pops that one to learn that it has ended."""
    heap[:] = [(key, item)]


def push(heap: Heap, key: int, item: int) -> None:
    heappush(heap, (key, item))


def pop(heap: Heap) -> tuple[int, int]:
    return heappop(heap)


def _new_array(capacity: int) -> Any:
    """Only the part that comes into use takes memory."""
    return np.empty(2 * capacity + 4, np.int64)


def _array_with_room(heap: Any, pairs: int) -> Any:
    if 2 * (heap[0] + pairs) + 4 <= len(heap):
        return heap
    larger = np.empty(4 * (heap[0] + pairs) + 4, np.int64)
    for at in range(2 * heap[0] + 2):
        larger[at] = heap[at]
    return larger


@makes_nothing
def _restart_array(heap: Any, key: int, item: int) -> None:
    heap[0], heap[2], heap[3] = 1, key, item


@makes_nothing
def _push_on_array(heap: Any, key: int, item: int) -> None:
    if 2 * heap[0] + 4 > len(heap):
        raise IndexError("a kernel's heap is full")
    heap[0] += 1
    _rise(heap, 2 * heap[0], key, item)


@makes_nothing
def _pop_off_array(heap: Any) -> tuple[int, int]:
    """The gap at the top sinks to a leaf, and the last pair rises from there."""
    top, last, at, child = (heap[2], heap[3]), 2 * heap[0], 2, 4
    heap[0] -= 1
    while child < last:
        left, right = heap[child], heap[child + 2]
        child += 2 * ((right < left) | ((right == left) & (heap[child + 3] < heap[child + 1])))
        heap[at], heap[at + 1] = heap[child], heap[child + 1]
        at, child = child, 2 * child
    if at < last:
        _rise(heap, at, heap[last], heap[last + 1])
    return top


@makes_nothing
def _rise(heap: Any, at: int, key: int, item: int) -> None:
    while at > 2:
        above = at >> 2 << 1
        if (heap[above] < key) | ((heap[above] == key) & (heap[above + 1] <= item)):
            break
        heap[at], heap[at + 1], at = heap[above], heap[above + 1], above
    heap[at], heap[at + 1] = key, item


COMPILED_FORMS |= {
    new_heap: _new_array,
    with_room: _array_with_room,
    restart: _restart_array,
    push: _push_on_array,
    pop: _pop_off_array,
}
