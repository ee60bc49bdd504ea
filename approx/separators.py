"""The separators of at most three nodes in the residual graph, found locally.

Inside a block, a separator lies on a *noose*: a closed curve that passes through faces and its
nodes in turn. A contact of a minimal pocket has two edges inside and one outside, so only nodes
of degree three or more matter.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from approx.lockstep import all_but_longest
from approx.residual import Face, Residual

_Fan = tuple[int, int]
"""The darts round a node from the first up to, but without, the second."""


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


def sides_at_corner(residual: Residual, corner: int, within: set[int], most: int) -> Iterator[Side]:
    """The smaller side of each noose through the corner with up to `most` nodes, all `within`."""
    face_of, darts_at = residual.face, residual.darts_at
    face, first = face_of[corner], residual.origin[corner]
    if len(face.darts) <= 2:
        yield Side(tuple(face.darts), list(face.darts.values()))
    if len(darts_at[first]) < 3:
        return
    for other_corner in residual.block_darts(corner):
        if other_corner == corner:
            continue
        near, far = face, face_of[other_corner]
        if len(near.darts) > len(far.darts):
            near, far = far, near
        for second, leaving in near.darts.items():
            if second == first or len(darts_at[second]) < 3 or second not in within:
                continue
            if second in far.darts and (side := _cut(residual, (first, second), (far, near))):
                yield side
            if most < 3:
                continue
            for dart in residual.block_darts(leaving):
                if (between := face_of[dart]) is near or between is far:
                    continue
                for third in between.darts.keys() & far.darts.keys():
                    if third in (first, second) or len(darts_at[third]) < 3 or third not in within:
                        continue
                    if side := _cut(residual, (first, second, third), (far, near, between)):
                        yield side


def _cut(residual: Residual, gate: tuple[int, ...], faces: tuple[Face, ...]) -> Side | None:
    """The smaller side of the noose on which node i lies between face i and the next."""
    left = [
        (faces[at].darts[node], faces[(at + 1) % len(gate)].darts[node])
        for at, node in enumerate(gate)
    ]
    right = [(stop, start) for start, stop in left]
    if _is_hollow(residual, left, gate) or _is_hollow(residual, right, gate):
        return None
    searches = [residual.reach(_fanned(residual, fans), set(gate)) for fans in (left, right)]
    first, second = all_but_longest(searches)
    return Side(gate, first or second or [])


def _is_hollow(residual: Residual, fans: list[_Fan], gate: tuple[int, ...]) -> bool:
    origin, succ = residual.origin, residual.succ
    for dart, stop in fans:
        while dart != stop:
            if origin[dart ^ 1] not in gate:
                return False
            dart = succ[dart ^ 1]
    return True


def _fanned(residual: Residual, fans: list[_Fan]) -> Iterator[int]:
    for dart, stop in fans:
        while dart != stop:
            yield dart
            dart = residual.succ[dart ^ 1]
