"""A plane graph from which edges are deleted, kept as its blocks.

Each block has faces of its own, which are therefore simple cycles. A corner of such a face is
*crowded* if another block hangs there.

Each change ends some faces at a new *junction* and starts others from it. The faces of all times
are thus the links of a forest, and cutting a link splits the cells along that face's cycle.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from approx.embedding.hitting_instance import HittingInstance
from planarmodel.packed import filled, packed
from planarmodel.union_find import UnionFind


class Face:
    __slots__ = ("crowded", "darts", "link", "total")

    def __init__(self) -> None:
        self.darts: dict[int, int] = {}
        """The dart by which the face leaves each of its nodes."""
        self.total = 0
        self.crowded = 0
        self.link = -1


def ignore(*_: object) -> None:
    return None


class Blocks:
    def __init__(self, instance: HittingInstance, alive: bytearray, regions: UnionFind) -> None:
        """Of the edges that are `alive`. The faces on both sides of any other are one region."""
        self.instance = instance
        self.origin = origin = instance.plane.origin
        self.on_move: Callable[[int, Face, Face], None] = ignore
        """Told of a node whose corner passes from one face to another, or to `nowhere`."""
        self.on_unlink: Callable[[int, int], None] = ignore
        self.changed: dict[Face, None] = {}
        self.new_cut_nodes: list[int] = []
        self.discarded = packed()

        self.nowhere = Face()
        self.face = [self.nowhere] * len(origin)
        self.succ = [-1] * len(origin)
        self.pred = [-1] * len(origin)
        self._crowded = bytearray(len(origin))
        self.links = packed()
        """The junction at which each face began, then the one at which it ended."""
        self.junctions = instance.plane.face_count

        self.cell_junctions = [regions.find(face) for face in instance.cell_faces]
        self.darts_at = [
            {d: None for d in darts if alive[d >> 1]} for darts in instance.plane.darts_at
        ]
        self.edge_count = sum(alive)
        self._next, self._previous = packed(instance.plane.rotation), filled(-1, len(origin))
        for dart in (dart for darts in self.darts_at for dart in darts):
            while not alive[self._next[dart] >> 1]:
                self._next[dart] = instance.plane.rotation[self._next[dart]]
            self._previous[self._next[dart]] = dart
        for dart in range(len(origin)):
            if alive[dart >> 1] and self.face[dart] is self.nowhere:
                self._trace(dart, regions.find(instance.plane.face_of[dart]))

    def is_cut_node(self, node: int) -> bool:
        return any(self._crowded[dart ^ 1] for dart in self.darts_at[node])

    def has_one_outer_face(self, inside: Callable[[int], bool], contacts: Iterable[int]) -> bool:
        """Whether all edges that leave a connected set lie in a single face of its own graph."""
        origin, turn = self.origin, self._next
        leaving = {d for node in contacts for d in self.darts_at[node] if not inside(origin[d ^ 1])}
        dart = start = min(leaving, default=-1)
        while leaving:
            if dart in leaving:
                leaving.remove(dart)
                dart = turn[dart]
            else:
                dart = turn[dart ^ 1]
            if dart == start:
                break
        return not leaving

    def block_darts(self, first: int) -> Iterator[int]:
        """The darts of the same block round the origin of `first`."""
        dart = first
        while True:
            yield dart
            if (dart := self.succ[dart ^ 1]) == first:
                return

    def reach(
        self, darts: Iterable[int], seen: set[int], within: set[int] | None = None
    ) -> Iterator[int]:
        """These darts and all that lie beyond them, without passing the nodes in `seen`."""
        queue = [darts]
        for batch in queue:
            for dart in batch:
                yield dart
                if (node := self.origin[dart ^ 1]) not in seen and (not within or node in within):
                    seen.add(node)
                    queue.append(self.darts_at[node])

    def walk(self, dart: int, last: int) -> Iterator[int]:
        yield dart
        while dart != last:
            yield (dart := self.succ[dart])

    def _twin(self, face: Face) -> Face | None:
        """The face on the other side, if the block is a bare cycle."""
        other = self.face[next(reversed(face.darts.values())) ^ 1]
        if len(other.darts) != len(face.darts):
            return None
        return other if all(self.face[dart ^ 1] is other for dart in face.darts.values()) else None

    def _trace(self, start: int, junction: int) -> None:
        """Split the walk round a face of a component into the faces of its blocks."""
        path: list[int] = []
        position: dict[int, int] = {}
        dart = start
        while True:
            position[self.origin[dart]] = len(path)
            path.append(dart)
            if (closed := position.get(self.origin[dart ^ 1])) is not None:
                cycle, path[closed:] = path[closed:], []
                face = self._begin(Face(), junction)
                for member in cycle:
                    del position[self.origin[member]]
                    self._move(member, face)
                for member, following in pairwise(cycle + cycle[:1]):
                    self._join(member, following)
            if (dart := self._next[dart ^ 1]) == start:
                return

    def _begin(self, face: Face, junction: int) -> Face:
        face.link = len(self.links) // 2
        self.links.extend((junction, junction))
        self.changed[face] = None
        return face

    def _end(self, faces: Iterable[Face]) -> int:
        for face in faces:
            self.links[2 * face.link + 1] = self.junctions
            self.changed[face] = None
        self.junctions += 1
        return self.junctions - 1

    def _move(self, dart: int, face: Face) -> None:
        node, old, flow = self.origin[dart], self.face[dart], self.instance.flow[dart]
        if old is not self.nowhere:
            del old.darts[node]
            old.total -= flow
            old.crowded -= self._crowded[dart]
        if face is not self.nowhere:
            face.darts[node] = dart
            face.total += flow
            face.crowded += self._crowded[dart]
        self.face[dart] = face
        self.on_move(node, old, face)

    def _discard(self, edge: int) -> None:
        for dart in (2 * edge, 2 * edge + 1):
            self._move(dart, self.nowhere)
        for dart in (2 * edge, 2 * edge + 1):
            before, after = self._previous[dart], self._next[dart]
            self._next[before], self._previous[after] = after, before
            del self.darts_at[self.origin[dart]][dart]
            self._review_corner(before ^ 1)
        self.edge_count -= 1
        self.discarded.append(edge)
        self.on_unlink(self.origin[2 * edge], self.origin[2 * edge + 1])

    def _join(self, dart: int, following: int) -> None:
        self.succ[dart], self.pred[following] = following, dart
        self._review_corner(dart)

    def _review_corner(self, arriving: int) -> None:
        crowded = self._next[arriving ^ 1] != self.succ[arriving]
        if crowded != self._crowded[arriving] and (face := self.face[arriving]) is not self.nowhere:
            self._crowded[arriving] = crowded
            face.crowded += 1 if crowded else -1
            self.changed[face] = None
            if crowded:
                self.new_cut_nodes.append(self.origin[arriving ^ 1])
