"""Run searches side by side, so that the largest never has to finish."""

from collections.abc import Iterator, Sequence


def all_but_longest(searches: Sequence[Iterator[int]]) -> list[list[int] | None]:
    """What each search yields, with None for the one that was left running.

    The work is at most twice that of the finished searches. Relabelling only those parts, each
    at most half of the whole, is what keeps repeated splitting near-linear.
    """
    found: list[list[int]] = [[] for _ in searches]
    running = list(range(len(searches)))
    while len(running) > 1:
        unfinished = []
        for search in running:
            if (item := next(searches[search], None)) is not None:
                found[search].append(item)
                unfinished.append(search)
        running = unfinished or running[:1]
    return [None if search in running else items for search, items in enumerate(found)]
