"""Rule out nooses at a hub, a contact of large degree, by looking at the pocket alone.

Two hubs can share hundreds of faces outside a small pocket. Any two of those make a noose, yet
all of them cut the pocket in the same few ways. Each way is judged once here. Only nooses that
would fail are ruled out, so the pocket that is found does not depend on this filter.
"""

from collections.abc import Callable, Iterable

from approx.engines.pockets.blocks import Face
from approx.engines.pockets.residual import Residual
from approx.engines.pockets.separators import Noose

_Gap = tuple[int, int]
"""A block at a node, by one of its darts, and how many darts into the pocket come before."""

_Fan = tuple[int, int, int, bool]
"""A block at a node, the gaps at which a fan starts and stops, and whether it wraps round."""


class HubFilter:
    def __init__(
        self,
        residual: Residual,
        nodes: set[int],
        is_raised: Callable[[Face], bool],
        holds: Callable[[set[int], int], bool],
    ) -> None:
        """`holds` says whether a set with these contacts and that many faces is a pocket."""
        self.residual, self.nodes, self.holds = residual, nodes, holds
        origin, darts_at = residual.origin, residual.darts_at
        self._inner = {v: [d for d in darts_at[v] if origin[d ^ 1] in nodes] for v in nodes}
        faces = {residual.face[dart] for darts in self._inner.values() for dart in darts}
        self._raised = [face for face in faces if is_raised(face)]
        start = min(nodes)
        self.applies = len(self._beyond(self._inner[start], {start})) + 1 == len(nodes)
        """Only in a connected pocket do the darts at a noose tell on which side each node is."""
        self._place: dict[int, tuple[_Gap, int]] = {}
        self._rings: dict[int, list[int]] = {}
        self._kinds: dict[int, dict[tuple[_Gap, ...], list[int]]] = {}
        self._verdicts: dict[tuple[_Fan, ...], bool] = {}

    def may_cut(self, noose: Noose) -> bool:
        """False only if the noose cuts no smaller pocket off."""
        fans = []
        for start, stop in noose:
            ((block, first), earlier), ((_, last), later) = self._locate(start), self._locate(stop)
            fans.append((block, first, last, later < earlier))
        return self._may_cut(tuple(fans))

    def partners(self, corner: int) -> Iterable[int]:
        """The corners of the same node that might share a useful noose with this one."""
        own, block = self._kind(corner), self._locate(corner)[0][0]
        if len(own) == 1:
            return ()
        if block not in self._kinds:
            self._kinds[block] = {}
            for dart in self.residual.block_darts(block):
                self._kinds[block].setdefault(self._kind(dart), []).append(dart)
        among_themselves = len(own) > 2 or any(
            self._may_cut(tuple((ring, gap, gap, wraps) for ring, gap in own))
            for wraps in (False, True)
        )
        return [
            dart
            for kind, darts in self._kinds[block].items()
            if len(kind) > 1 and (kind != own or among_themselves)
            for dart in darts
        ]

    def _kind(self, corner: int) -> tuple[_Gap, ...]:
        """The gaps in which the corner's face meets the pocket."""
        darts = self.residual.face[corner].darts
        return tuple(self._locate(darts[node])[0] for node in sorted(darts.keys() & self.nodes))

    def _locate(self, corner: int) -> tuple[_Gap, int]:
        """The corner's gap, and its position round its node."""
        if corner not in self._place:
            ring = self._rings[corner] = []
            for position, dart in enumerate(self.residual.block_darts(corner)):
                self._place[dart] = (corner, len(ring)), position
                if self.residual.origin[dart ^ 1] in self.nodes:
                    ring.append(dart)
        return self._place[corner]

    def _may_cut(self, fans: tuple[_Fan, ...]) -> bool:
        if fans not in self._verdicts:
            inside, outside = [], []
            for block, first, last, wraps in fans:
                ring = self._rings[block]
                inside += ring[first:] + ring[:last] if wraps else ring[first:last]
                outside += ring[last:first] if wraps else ring[last:] + ring[:first]
            gate = {self.residual.origin[block] for block, *_ in fans}
            # The blocks that hang at the gate may be counted to either side.
            least = gate | self._beyond(inside, gate)
            most = self.nodes - self._beyond(outside, gate)
            self._verdicts[fans] = self._is_smaller_pocket(least) or self._is_smaller_pocket(most)
        return self._verdicts[fans]

    def _beyond(self, darts: list[int], gate: set[int]) -> set[int]:
        origin, found, queue = self.residual.origin, set(), list(darts)
        for dart in queue:
            if (node := origin[dart ^ 1]) not in gate and node not in found:
                found.add(node)
                queue += self._inner[node]
        return found

    def _is_smaller_pocket(self, nodes: set[int]) -> bool:
        origin, darts_at = self.residual.origin, self.residual.darts_at
        if len(nodes) == len(self.nodes):
            return False
        contacts = {
            node
            for node in nodes
            if len(self._inner[node]) < len(darts_at[node])
            or any(origin[dart ^ 1] not in nodes for dart in self._inner[node])
        }
        return self.holds(contacts, sum(face.darts.keys() <= nodes for face in self._raised))
