"""Run searches side by side, so that the largest never has to finish."""

from collections.abc import Iterator, Sequence
from itertools import islice


def all_but_longest(searches: Sequence[Iterator[int]]) -> list[list[int] | None]:
    """What each search yields, with None for the one that was left running.

    The work is within a constant factor of that of the finished searches, none of which is much
    longer than the other. Relabelling only those parts keeps repeated splitting near-linear.
    """
    found: list[list[int]] = [[] for _ in searches]
    running = list(range(len(searches)))
    stride = 16
    while len(running) > 1:
        unfinished: list[int] = []
        for search in running:
            before = len(found[search])
            if unfinished or search != running[-1]:
                found[search] += islice(searches[search], stride)
                if len(found[search]) - before < stride:
                    continue
            unfinished.append(search)
        running, stride = unfinished, 2 * stride
    return [None if search in running else items for search, items in enumerate(found)]
