"""The heap in an array gives up its pairs as `heapq` does."""

import random

import pytest

from planarsearch.runtime import heaps
from planarsearch.runtime.arrays import COMPILED_FORMS

new_heap, with_room, restart, push, pop = (
    COMPILED_FORMS[plain]
    for plain in (heaps.new_heap, heaps.with_room, heaps.restart, heaps.push, heaps.pop)
)


@pytest.mark.parametrize("spread", [2, 1000])
def test_both_forms_pop_the_same_pairs(spread):
    rng, listed, array = random.Random(spread), heaps.new_heap(0), new_heap(1)
    for turn in range(3000):
        pair = rng.randrange(spread), rng.randrange(-3, 9)
        if turn % 500 == 0:
            heaps.restart(listed, *pair), restart(array, *pair)
        elif listed and rng.random() < (0.3 if turn % 500 < 250 else 0.7):
            assert pop(array) == heaps.pop(listed)
        else:
            heaps.push(listed, *pair), push(array := with_room(array, 1), *pair)


def test_a_full_heap_raises_and_writes_nothing_past_its_end():
    restart(array := new_heap(2), 0, 0)
    push(array, 1, 1), push(array, 2, 2)
    with pytest.raises(IndexError, match="full"):
        push(array, 3, 3)
