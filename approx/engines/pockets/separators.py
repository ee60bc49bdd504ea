"""The separators of at most three nodes in the residual graph, found locally.

Inside a block, a separator lies on a *noose*: a closed curve that passes through faces and its
nodes in turn. A contact of a minimal pocket has two edges inside and one outside, so only nodes
of degree three or more matter.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from approx.engines.pockets.blocks import Face
from approx.engines.pockets.parallel_searches import all_but_longest
from approx.engines.pockets.residual import Residual

_SMALL_FACE = 12
_LARGE_DEGREE = 32
Noose = tuple[tuple[int, ...], ...]
"""For each node, its darts on the inside: from a first one up to, but without, a second."""
_Ways = list[tuple[int, int]]
"""Ways across one face, each from a corner to another."""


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


class Nooses:
    """Those of up to `most` nodes, all `within`, that could bound a minimal pocket.

    Two faces of such a noose share no further node on its inside: what lies between the two shared
    nodes would be a smaller pocket, or else could be left out. A noose of three nodes is left out
    if their `worth` sums to less than `least_worth`. The residual graph must not change meanwhile.
    """

    def __init__(
        self, residual: Residual, within: set[int], most: int, worth: list[int], least_worth: int
    ) -> None:
        self.residual, self.within, self.most = residual, within, most
        self.worth, self.least_worth = worth, least_worth
        self._shared: dict[Face, dict[Face, set[int]]] = defaultdict(dict)
        """The nodes that a large face has in common with others."""

        @cache
        def richest(face: Face) -> int:
            """No less than the worth of any of its nodes, or than the worth that is needed."""
            small = len(face.darts) <= _SMALL_FACE
            return max(map(worth.__getitem__, face.darts)) if small else least_worth

        @cache
        def ways_from_hub(node: int, far: Face) -> _Ways:
            """Found from the small face, since the hub has many more corners."""
            return [
                (residual.face[dart].darts[node], dart)
                for other, corner in far.darts.items()
                if other != node
                for dart in residual.block_darts(corner)
                if dart != corner and node in residual.face[dart].darts
            ]

        self._richest, self._ways_from_hub = richest, ways_from_hub

    def at_corner(
        self, corner: int, *, once: bool, partners: Iterable[int] | None = None
    ) -> Iterator[Noose]:
        """With `once`, for a caller that asks everywhere, only at one corner of the least node."""
        residual, within, worth = self.residual, self.within, self.worth
        origin, succ, darts_at = residual.origin, residual.succ, residual.darts_at
        face, first = residual.face[corner], origin[corner]
        least, lacking = first if once else 0, self.least_worth - worth[first]
        for other in self._partners(corner) if partners is None else partners:
            near, far = face, residual.face[other]
            if near is far or (once and other < corner):
                continue
            if len(near.darts) > len(far.darts):
                near, far = far, near
            near_first, far_first, far_darts = near.darts[first], far.darts[first], far.darts
            from_second = lacking if self.most > 2 else math.inf
            if lacking > 0:
                from_second -= self._richest(far)
            # The inside lies along `near` in one direction or the other, which flips every fan.
            for step, order in ((succ, 1), (residual.pred, -1)):
                first_fan = (near_first, far_first)[::order]
                if succ[first_fan[0] ^ 1] == first_fan[1]:
                    continue
                leaving = step[near_first]
                while (second := origin[leaving]) not in far_darts:
                    if (
                        worth[second] >= from_second
                        and len(darts_at[second]) > 2
                        and second >= least
                        and second in within
                        and (ways := self._ways_to(far, leaving))
                    ):
                        yield from self._triples(first_fan, leaving, ways, far, order, least)
                    leaving = step[leaving]
                if second == first or second < least or second not in within:
                    continue
                pair = first_fan, (far_darts[second], leaving)[::order]
                if _could_bound(residual, pair, (first, second)):
                    yield tuple(sorted(pair))
                    # A third node can cut more off the inside of these two.
                    if worth[second] >= from_second and (ways := self._ways_to(far, leaving)):
                        inside = set(_fanned(residual, pair[1:]))
                        ways = [way for way in ways if way[0] in inside]
                        yield from self._triples(first_fan, leaving, ways, far, order, least)

    def _partners(self, corner: int) -> Iterable[int]:
        """The corners of the same node by which a noose through this one might leave."""
        residual = self.residual
        face_of, node = residual.face, residual.origin[corner]
        degree = len(residual.darts_at[node])
        if degree <= 2 or len(self.within) <= 2:
            return ()
        if degree <= _LARGE_DEGREE:
            return residual.block_darts(corner)
        # At a hub, trying all pairs is quadratic, and few of its faces lie two steps from this one.
        faces = {face_of[corner]: None}
        for _ in range(2):
            corners: dict[int, int] = {}
            for face in faces:
                if len(corners) + len(face.darts) > 3 * degree:
                    return residual.block_darts(corner)
                corners.update(face.darts)
            corners.pop(node, None)
            faces = {face_of[d]: None for c in corners.values() for d in residual.block_darts(c)}
        return [face.darts[node] for face in faces if node in face.darts]

    def _triples(
        self, fan: tuple[int, ...], leaving: int, ways: _Ways, far: Face, order: int, least: int
    ) -> Iterator[Noose]:
        origin, worth = self.residual.origin, self.worth
        first, second = origin[fan[0]], origin[leaving]
        lacking = self.least_worth - worth[first] - worth[second]
        for dart, arriving in ways:
            third = origin[arriving]
            if worth[third] >= lacking and least <= third != first and third in self.within:
                fans = fan, (dart, leaving)[::order], (far.darts[third], arriving)[::order]
                if _could_bound(self.residual, fans, (first, second, third)):
                    yield tuple(sorted(fans))

    def _ways_to(self, far: Face, start: int) -> _Ways:
        """Those from the origin of `start`, across another face than its own, to `far`."""
        residual, far_darts = self.residual, far.darts
        face_of, succ, node = residual.face, residual.succ, residual.origin[start]
        if len(far_darts) > _SMALL_FACE:
            shared = self._shared[far]
        elif len(residual.darts_at[node]) > 4 * len(far_darts):
            return [way for way in self._ways_from_hub(node, far) if way[0] != start]
        else:
            shared = {}
        ways, dart = [], start
        while (dart := succ[dart ^ 1]) != start:
            if (between := face_of[dart]) is not far:
                if (nodes := shared.get(between)) is None:
                    nodes = shared[between] = between.darts.keys() & far_darts.keys()
                for other in nodes:
                    if other != node:
                        ways.append((dart, between.darts[other]))
        return ways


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
