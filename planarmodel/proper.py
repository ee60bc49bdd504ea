"""Is a function (0,1)-proper? See Definition 2.2 of the paper."""

import random
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache

from planarmodel.errors import listing
from planarmodel.limits import EXHAUSTIVE_NODES

_SAMPLES = 100

_Set = frozenset[int]


def properness_fault(
    f: Callable[[frozenset[Hashable]], object], labels: Sequence[Hashable]
) -> str | None:
    """A counterexample in words, or None. Past `EXHAUSTIVE_NODES` nodes, only a sample is tried."""

    @cache
    def value(nodes: _Set) -> int:
        return int(bool(f(frozenset(labels[node] for node in nodes))))

    def show(nodes: _Set) -> str:
        return f"f({{{listing([labels[node] for node in sorted(nodes)])}}}) = {value(nodes)}"

    everything = frozenset(range(len(labels)))
    if value(frozenset()):
        return "f(∅) = 1"
    if len(labels) <= EXHAUSTIVE_NODES:
        pairs = _all_disjoint_pairs(len(labels))
    else:
        terminals = [node for node in range(len(labels)) if value(frozenset([node]))]
        pairs = _sampled_disjoint_pairs(len(labels), terminals)
    for first, second in pairs:
        if value(first) != value(everything - first):
            return f"symmetry fails, since {show(first)} but {show(everything - first)}"
        if not value(first) and not value(second) and value(first | second):
            union = show(first | second)
            return f"disjointness fails, since {show(first)} and {show(second)} but {union}"
    return None


def _all_disjoint_pairs(size: int) -> Iterator[tuple[_Set, _Set]]:
    sets = [frozenset(v for v in range(size) if mask >> v & 1) for mask in range(1 << size)]
    for first in range(1 << size):
        second = rest = (1 << size) - 1 - first
        while second:
            yield sets[first], sets[second]
            second = (second - 1) & rest
        yield sets[first], sets[0]


def _sampled_disjoint_pairs(size: int, terminals: list[int]) -> Iterator[tuple[_Set, _Set]]:
    generator = random.Random(0)
    yield frozenset(), frozenset()
    for sample in range(_SAMPLES):
        pool: Sequence[int] = terminals if sample % 2 else range(size)
        most = len(pool) if sample % 4 < 2 else min(6, len(pool))
        nodes = generator.sample(pool, generator.randint(0, most))
        cut = generator.randint(0, len(nodes))
        first, second = frozenset(nodes[:cut]), frozenset(nodes[cut:])
        yield first, second
        # Solvers evaluate f on terminals alone, which is sound only if other nodes never matter.
        yield first.intersection(terminals), first.difference(terminals)
        yield first, frozenset(range(size)).difference(first, terminals)
