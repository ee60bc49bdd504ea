"""The separators of at most three nodes in the residual graph, found locally.

Inside a block, a separator lies on a *noose*: a closed curve that passes through faces and its
nodes in turn. A contact of a minimal pocket has two edges inside and one outside, so only nodes
of degree three or more matter.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from approx.lockstep import all_but_longest
from approx.residual import Residual

Noose = tuple[tuple[int, ...], ...]
"""For each node, its darts on the inside: from a first one up to, but without, a second."""


@dataclass(frozen=True)
class Side:
    """What a separator cuts off."""

    gate: tuple[int, ...]
    darts: list[int]
    """All darts of the nodes cut off, and those of the gate on their side."""


def sides_at_cut_node(residual: Residual, node: int, within: set[int]) -> Iterator[Side]:
    """Each block at the node with what hangs from it, as far as it lies `within`; largest last."""
    origin = residual.origin

    def side(darts: list[int]) -> Iterator[int]:
        return residual.reach(darts, {node}, within)

    blocks, seen = [], set[int]()
    for dart in residual.darts_at[node]:
        if dart not in seen and origin[dart ^ 1] in within:
            blocks.append(list(residual.block_darts(dart)))
            seen.update(blocks[-1])
    found = all_but_longest([side(darts) for darts in blocks])
    yield from (Side((node,), darts) for darts in found if darts is not None)
    if blocks:
        yield Side((node,), list(side(blocks[found.index(None)])))


def nooses_at_corner(
    residual: Residual, corner: int, within: set[int], most: int, *, once: bool
) -> Iterator[Noose]:
    """Those with up to `most` nodes, all `within`, that could bound a minimal pocket.

    Two faces of such a noose share no further node on its inside: what lies between the two shared
    nodes would be a smaller pocket, or else could be left out. With `once`, for a caller that asks
    at every corner, a noose is given only at one corner of its least node.
    """
    face_of, darts_at, origin, succ = (
        residual.face,
        residual.darts_at,
        residual.origin,
        residual.succ,
    )
    face, first = face_of[corner], origin[corner]
    least = first if once else 0
    for other_corner in residual.block_darts(corner) if len(darts_at[first]) > 2 else ():
        near, far = face, face_of[other_corner]
        if near is far or (once and other_corner < corner):
            continue
        if len(near.darts) > len(far.darts):
            near, far = far, near
        near_first, far_first, far_darts = near.darts[first], far.darts[first], far.darts
        # The inside lies along `near` in one direction or the other, which flips every fan.
        for step, order in ((succ, 1), (residual.pred, -1)):
            leaving = step[near_first]
            first_fan = (near_first, far_first)[::order]
            if succ[first_fan[0] ^ 1] == first_fan[1]:
                continue
            while (second := origin[leaving]) not in far_darts:
                if most > 2 and second >= least and len(darts_at[second]) > 2 and second in within:
                    dart = succ[leaving ^ 1]
                    while dart != leaving:
                        between = face_of[dart].darts
                        for third in between.keys() & far_darts.keys():
                            if third == first or third < least or third not in within:
                                continue
                            fans = (
                                first_fan,
                                (dart, leaving)[::order],
                                (far_darts[third], between[third])[::order],
                            )
                            if _could_bound(residual, fans, (first, second, third)):
                                yield tuple(sorted(fans))
                        dart = succ[dart ^ 1]
                leaving = step[leaving]
            if second != first and second >= least and second in within:
                pair = first_fan, (far_darts[second], leaving)[::order]
                if _could_bound(residual, pair, (first, second)):
                    yield tuple(sorted(pair))


def _could_bound(residual: Residual, fans: Noose, gate: tuple[int, ...]) -> bool:
    """Each node has two edges inside, and each side has a node of its own."""
    origin, succ = residual.origin, residual.succ
    inside = outside = False
    for start, stop in fans:
        if succ[start ^ 1] == stop:
            return False
        dart = start
        while not inside and dart != stop:
            inside, dart = origin[dart ^ 1] not in gate, succ[dart ^ 1]
        dart = stop
        while not outside and dart != start:
            outside, dart = origin[dart ^ 1] not in gate, succ[dart ^ 1]
    return inside and outside


def smaller_side(residual: Residual, noose: Noose) -> tuple[Side, bool]:
    """And whether it is the inside."""
    gate = tuple(residual.origin[start] for start, _ in noose)
    outside = [(stop, start) for start, stop in noose]
    searches = [residual.reach(_fanned(residual, fans), set(gate)) for fans in (noose, outside)]
    inner, outer = all_but_longest(searches)
    return Side(gate, inner or outer or []), inner is not None


def _fanned(residual: Residual, fans: Iterable[tuple[int, ...]]) -> Iterator[int]:
    for dart, stop in fans:
        while dart != stop:
            yield dart
            dart = residual.succ[dart ^ 1]
