"""Make a counterexample smaller while it stays one."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from planarcert.hunting.specimen import Specimen
from planarcert.hunting.trial import Quarry, Trial
from planarsearch.runtime.deadline import Deadline

_WORK = 30_000
"""The number of nodes, summed over the trials."""

_Change = Callable[[Specimen], Specimen]


def shrink(
    quarry: Quarry, trial: Trial, still_fails: Callable[[Trial], bool], deadline: Deadline
) -> Trial:
    work, before = 0, None
    while before != trial.specimen:
        before = trial.specimen
        for change in _changes(before):
            if work > _WORK or deadline.passed():
                return trial
            if (smaller := change(trial.specimen)) != trial.specimen and smaller.weights:
                work += len(smaller.weights)
                if still_fails(attempt := quarry.trial(smaller, trial.rival)):
                    trial = attempt
    return trial


def _changes(start: Specimen) -> Iterator[_Change]:
    """Each is made for `start`, and applies to whatever has become of it."""
    nodes = list(start.weights)
    for length in (len(nodes) // 2, len(nodes) // 4, len(nodes) // 8):
        for at in range(0, len(nodes) if length > 1 else 0, max(1, length)):
            yield _dropping(nodes[at : at + length])
    for divisor in (1000, 100, 10, 3, 2):
        yield _dividing(divisor)
    yield from (_dropping([node]) for node in nodes)
    for pair in start.pairs:
        yield _unlisting("pairs", pair)
    for tail, head in start.edges:
        yield _unlisting("edges", (tail, head))
        yield _contracting(tail, head)
        yield _contracting(head, tail)
    for node, weight in start.weights.items():
        for simpler in (1, weight // 2, weight - weight % 100, weight - weight % 10):
            yield _lightening(node, simpler)


def _dropping(nodes: list[int]) -> _Change:
    return lambda specimen: specimen.without(set(nodes))


def _dividing(divisor: int) -> _Change:
    return lambda s: replace(s, weights={node: -(-w // divisor) for node, w in s.weights.items()})


def _unlisting(key: str, pair: tuple[int, int]) -> _Change:
    return lambda s: replace(s, **{key: [other for other in getattr(s, key) if other != pair]})  # type: ignore[arg-type]


def _contracting(kept: int, gone: int) -> _Change:
    return lambda s: s.contracted(kept, gone) if {(kept, gone), (gone, kept)} & {*s.edges} else s


def _lightening(node: int, weight: int) -> _Change:
    return lambda s: (
        replace(s, weights=s.weights | {node: weight}) if 0 < weight < s.weights.get(node, 0) else s
    )
