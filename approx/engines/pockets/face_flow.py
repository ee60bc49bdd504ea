"""A bound on the active faces behind a separator, read at the separator alone.

Each face in the family sends one unit of flow from one of its nodes, its *anchor*, to the contacts
of the current pocket. What flows out of a side that has no contact inside it is then the number of
anchors there. Without this, a large side with no active face is searched once for every noose
that cuts it off.
"""

from approx.engines.pockets.blocks import Face
from approx.engines.pockets.parallel_searches import all_but_longest
from approx.engines.pockets.residual import Residual
from approx.engines.pockets.separators import Noose


class FaceFlow:
    def __init__(self, residual: Residual) -> None:
        self.residual = residual
        self.flow = [0] * len(residual.origin)
        """Along each dart, and so the negative of that along its reverse."""
        self.anchors_at = [0] * len(residual.darts_at)
        self.through = [0] * len(residual.darts_at)
        """A node's anchors and all that flows into it: the most that it can add to a count."""
        self.changed: dict[Face, None] = {}
        self.unsettled: dict[int, None] = {}
        """The nodes that may have an excess."""
        self._excess = [0] * len(residual.darts_at)
        self._anchor: dict[Face, int] = {}

    def may_hold(self, noose: Noose, faces: int) -> bool:
        """False only if fewer active faces lie inside the noose, once the flow is settled."""
        residual, flow, succ, anchors = self.residual, self.flow, self.residual.succ, 0
        for dart, stop in noose:
            anchors += self.anchors_at[residual.origin[dart]]
            while dart != stop:
                anchors -= flow[dart]
                dart = succ[dart ^ 1]
        if not faces <= anchors < faces + len(noose):
            return faces <= anchors
        return anchors - sum(self._is_counted_wrongly(noose, start) for start, _ in noose) >= faces

    def _is_counted_wrongly(self, noose: Noose, start: int) -> bool:
        """Whether a face that the noose crosses has its anchor inside but a node outside."""
        residual, origin = self.residual, self.residual.origin
        face = residual.face[start]
        if (anchor := self._anchor.get(face)) is None:
            return False
        gate = [origin[dart] for dart, _ in noose]
        stop = next(dart for _, dart in noose if residual.face[dart] is face)
        if origin[stop ^ 1] in gate:
            return False
        if origin[anchor] in gate:
            return True
        walk, pred = residual.walk, residual.pred
        inner, outer = all_but_longest([walk(start, pred[stop]), walk(stop, pred[start])])
        return anchor in inner if inner is not None else anchor not in (outer or ())

    def settle(self, nodes: set[int], contacts: set[int]) -> list[int]:
        """Leave no excess inside a pocket. Returns the nodes elsewhere that may still have one."""
        self._follow_changes()
        excess, waiting, self.unsettled = self._excess, self.unsettled, {}
        inner = [v for v in waiting if excess[v] and v in nodes and v not in contacts]
        budget = len(nodes) // 2
        for node in inner:
            if excess[node] > 0:
                budget -= self._send_to_nearest(node, contacts, budget)
            if excess[node] > 0:
                self._route_afresh(nodes, contacts)
                break
        for node in inner:
            self._withdraw(node, contacts)
        return [*contacts, *(v for v in waiting if excess[v] and v not in nodes)]

    def _follow_changes(self) -> None:
        residual, flow = self.residual, self.flow
        for edge in residual.discarded:
            if flow[2 * edge]:
                self._send(2 * edge, -flow[2 * edge])
                self.unsettled.update(dict.fromkeys(residual.origin[2 * edge : 2 * edge + 2]))
        del residual.discarded[:]
        # A merged face takes an anchor near an old one, so that the flow changes little.
        inherited: dict[Face, int] = {}
        for face in self.changed:
            if (dart := self._anchor.pop(face, None)) is not None:
                self._supply(dart, -1)
                passed = set()
                while residual.face[dart] is residual.nowhere and dart not in passed:
                    passed.add(dart)
                    dart = residual.succ[dart]
                inherited.setdefault(residual.face[dart], dart)
        for face in self.changed:
            if residual.in_family(face):
                dart = inherited.get(face, next(reversed(face.darts.values())))
                self._anchor[face] = dart
                self._supply(dart, 1)
        self.changed.clear()

    def _supply(self, dart: int, units: int) -> None:
        node = self.residual.origin[dart]
        self.anchors_at[node] += units
        self.through[node] += units
        self._excess[node] += units
        self.unsettled[node] = None

    def _send(self, dart: int, units: int) -> None:
        tail, head = self.residual.origin[dart], self.residual.origin[dart ^ 1]
        before = self.flow[dart]
        self.flow[dart], self.flow[dart ^ 1] = (after := before + units), -after
        self._excess[tail] -= units
        self._excess[head] += units
        gain = max(after, 0) - max(before, 0)
        self.through[head] += gain
        self.through[tail] += gain - units

    def _send_to_nearest(self, start: int, contacts: set[int], budget: int) -> int:
        """Pass an excess to nodes that are short, or to a contact. Returns the nodes searched."""
        origin, darts_at, excess = self.residual.origin, self.residual.darts_at, self._excess
        arrival, queue = {start: -1}, [start]
        for node in queue:
            if node in contacts or excess[node] < 0:
                units = excess[start] if node in contacts else min(excess[start], -excess[node])
                back = node
                while back != start:
                    self._send(arrival[back], units)
                    back = origin[arrival[back]]
            if not excess[start] or len(queue) > budget:
                break
            for dart in darts_at[node]:
                if (other := origin[dart ^ 1]) not in arrival:
                    arrival[other] = dart
                    queue.append(other)
        return len(queue)

    def _withdraw(self, start: int, contacts: set[int]) -> None:
        """Take back, all the way to the contacts, the flow that a node sends but does not have."""
        origin, darts_at = self.residual.origin, self.residual.darts_at
        flow, excess, short = self.flow, self._excess, [start]
        while short:
            node = short.pop()
            for dart in darts_at[node] if excess[node] < 0 and node not in contacts else ():
                if (units := min(flow[dart], -excess[node])) > 0:
                    self._send(dart, -units)
                    short.append(origin[dart ^ 1])

    def _route_afresh(self, nodes: set[int], contacts: set[int]) -> None:
        """Along shortest paths, for when local repairs have cost half as much."""
        origin, darts_at, flow = self.residual.origin, self.residual.darts_at, self.flow
        queue, seen, tree = sorted(contacts), set(contacts), []
        for node in queue:
            for dart in darts_at[node]:
                if (other := origin[dart ^ 1]) in nodes:
                    if flow[dart]:
                        self._send(dart, -flow[dart])
                    if other not in seen:
                        seen.add(other)
                        queue.append(other)
                        tree.append(dart ^ 1)
        for dart in reversed(tree):
            if units := self._excess[origin[dart]]:
                self._send(dart, units)
