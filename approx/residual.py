"""The residual graph G_S: the union of the family's cycles that S does not hit.

It is kept as its blocks, each with faces of its own, which are therefore simple cycles. A corner
of such a face is *crowded* if another block hangs there. The active faces are the faces in the
family with no crowded corner.

Each change ends some faces at a new *junction* and starts others from it. The faces of all times
are thus the links of a forest, and cutting a link splits the cells along that face's cycle.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from approx.board import Board
from approx.families.directed import strong_components
from approx.lockstep import all_but_longest
from approx.unionfind import UnionFind
from planarmodel.packed import filled, packed


class Face:
    __slots__ = ("crowded", "darts", "link", "total")

    def __init__(self) -> None:
        self.darts: dict[int, int] = {}
        """The dart by which the face leaves each of its nodes."""
        self.total = 0
        self.crowded = 0
        self.link = -1


def _ignore(*_: object) -> None:
    return None


class Residual:
    def __init__(self, board: Board, chosen: Iterable[int]) -> None:
        self.board = board
        self.origin = origin = board.plane.origin
        self.on_move: Callable[[int, Face, Face], None] = _ignore
        """Told of a node whose corner passes from one face to another, or to `nowhere`."""
        self.on_unlink: Callable[[int, int], None] = _ignore
        self.on_split: Callable[[list[int]], None] = _ignore
        """Told of one node in each piece, when a component falls apart."""
        self.changed: dict[Face, None] = {}
        self.new_corners: list[int] = []
        self.new_cut_nodes: list[int] = []
        self.discarded = packed()

        self.nowhere = Face()
        self.face = [self.nowhere] * len(origin)
        self.succ = [-1] * len(origin)
        self.pred = [-1] * len(origin)
        self._crowded = bytearray(len(origin))
        self.links = packed()
        """The junction at which each face began, then the one at which it ended."""
        self.junctions = board.plane.face_count

        alive, regions = _starting_edges(board, chosen)
        self.cell_junctions = [regions.find(face) for face in board.cell_faces]
        self.darts_at = [
            {d: None for d in darts if alive[d >> 1]} for darts in board.plane.darts_at
        ]
        self.edge_count = sum(alive)
        self._next, self._previous = packed(board.plane.rotation), filled(-1, len(origin))
        for dart in (dart for darts in self.darts_at for dart in darts):
            while not alive[self._next[dart] >> 1]:
                self._next[dart] = board.plane.rotation[self._next[dart]]
            self._previous[self._next[dart]] = dart
        for dart in range(len(origin)):
            if alive[dart >> 1] and self.face[dart] is self.nowhere:
                self._trace(dart, regions.find(board.plane.face_of[dart]))
        self._drop_idle_blocks()

    def in_family(self, face: Face) -> bool:
        return bool(face.darts) and self.board.contains(face.total, len(face.darts))

    def is_active(self, face: Face) -> bool:
        if face.crowded or not self.in_family(face):
            return False
        # A cycle that bounds two faces counts once.
        twin = self._twin(face)
        return twin is None or bool(twin.crowded) or face.link < twin.link

    def take_changed(self) -> list[Face]:
        """The faces whose nodes or activity may have changed since the last call."""
        faces, self.changed = self.changed, {}
        twins = [twin for face in faces if face.darts and (twin := self._twin(face))]
        return [*faces, *twins]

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

    def remove(self, nodes: Iterable[int]) -> None:
        """Add nodes to S."""
        for node in nodes:
            while self.darts_at[node]:
                edge = next(reversed(self.darts_at[node])) >> 1
                for doomed in [edge, *self._stranded_by(edge)]:
                    if self.face[2 * doomed] is not self.nowhere:
                        self._delete(doomed)
        self._drop_idle_blocks()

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

    def _delete(self, edge: int) -> None:
        """Merge the edge's two faces. The block becomes a chain, cut at the nodes they share."""
        short = min(2 * edge, 2 * edge + 1, key=lambda dart: len(self.face[dart].darts))
        small, large = self.face[short], self.face[short ^ 1]
        junction = self._end([small, large])
        lobes, bridges, apart = [], [edge], [self.origin[short ^ 1]]
        for arc in self._arcs(short, large):
            first = large.darts[self.origin[arc[-1] ^ 1]]
            if first == arc[0] ^ 1:
                bridges.append(first >> 1)
                apart.append(self.origin[first])
            else:
                lobes.append((arc, first, self.pred[large.darts[self.origin[arc[0]]]]))
        walks = all_but_longest([self.walk(first, last) for _, first, last in lobes])
        faces = [self._begin(large if walk is None else Face(), junction) for walk in walks]
        for bridge in bridges:
            self._discard(bridge)
        for walk, face in zip(walks, faces, strict=True):
            for dart in walk or ():
                self._move(dart, face)
        for (arc, first, last), face in zip(lobes, faces, strict=True):
            for dart in arc:
                self._move(dart, face)
            self._join(arc[-1], first)
            self._join(last, arc[0])
            self.new_corners += (*arc, first)
        self._report_split(apart)

    def _arcs(self, dart: int, other: Face) -> Iterator[list[int]]:
        """The rest of the dart's face, cut at the nodes that `other` shares."""
        arc = []
        step = self.succ[dart]
        while step != dart:
            arc.append(step)
            if self.origin[step ^ 1] in other.darts:
                yield arc
                arc = []
            step = self.succ[step]

    def walk(self, dart: int, last: int) -> Iterator[int]:
        yield dart
        while dart != last:
            yield (dart := self.succ[dart])

    def _stranded_by(self, edge: int) -> list[int]:
        """The arcs that are on no directed cycle without this one.

        The dual of a strong block is acyclic, and they form its other paths between the arc's two
        faces. The search runs from both faces at once, and the first to finish is used.
        """
        if not self.board.directed:
            return []
        dart, arcs = self._nearer_dual_arcs(edge)
        into: dict[Face, list[int]] = {}
        for arc in arcs:
            into.setdefault(self.face[arc ^ 1], []).append(arc)
        stranded = into.pop(self.face[dart ^ 1])
        for arc in stranded:
            stranded += into.pop(self.face[arc], ())
        return [arc >> 1 for arc in stranded]

    def _nearer_dual_arcs(self, edge: int) -> tuple[int, list[int]]:
        """A dart of the edge, and the darts of its sense that can be crossed in turn from its face.

        The search that goes on is the one whose faces, seen or waiting, have fewer darts.
        """
        face_of = self.face
        queues = [[face_of[2 * edge]], [face_of[2 * edge + 1]]]
        seen = [{*queues[0], *queues[1]}, {*queues[0], *queues[1]}]
        arcs: list[list[int]] = [[], []]
        costs = [len(queue[0].darts) for queue in queues]
        while True:
            sense = int(costs[1] < costs[0])
            queue, found, met = queues[sense], arcs[sense], seen[sense]
            for arc in queue.pop().darts.values():
                if arc & 1 == sense:
                    found.append(arc)
                    if (face := face_of[arc ^ 1]) not in met:
                        met.add(face)
                        queue.append(face)
                        costs[sense] += len(face.darts)
            if not queue:
                return 2 * edge + sense, found

    def _drop_idle_blocks(self) -> None:
        """A block has a cycle of the family only if it has a face in the family."""
        if self.board.directed:
            return
        busy: set[Face] = set()
        for start in list(self.changed):
            if not start.darts or start in busy or self.in_family(start):
                continue
            block, seen = [start], {start}
            for other in (self.face[d ^ 1] for face in block for d in face.darts.values()):
                if other not in seen:
                    if other in busy or self.in_family(other):
                        busy |= seen
                        break
                    seen.add(other)
                    block.append(other)
            else:
                self._end(block)
                darts = [dart for face in block for dart in face.darts.values()]
                for dart in darts:
                    if not dart & 1:
                        self._discard(dart >> 1)
                self._report_split(sorted({self.origin[dart] for dart in darts}))

    def _report_split(self, nodes: list[int]) -> None:
        if len(alive := [node for node in nodes if self.darts_at[node]]) > 1:
            self.on_split(alive)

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
        node, old, flow = self.origin[dart], self.face[dart], self.board.flow[dart]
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


def _starting_edges(board: Board, chosen: Iterable[int]) -> tuple[bytearray, UnionFind]:
    """The edges that are on a cycle avoiding S, and the regions into which the faces merge."""
    origin, face_of = board.plane.origin, board.plane.face_of
    gone = bytearray(board.plane.size)
    for node in chosen:
        gone[node] = True
    component = strong_components(origin, gone) if board.directed else bytes(len(gone))
    regions = UnionFind(board.plane.face_count)
    for dart in range(0, len(origin), 2):
        tail, head = origin[dart], origin[dart + 1]
        if gone[tail] or gone[head] or component[tail] != component[head]:
            regions.union(face_of[dart], face_of[dart + 1])
    sides = packed(map(regions.find, face_of))
    return bytearray(sides[dart] != sides[dart + 1] for dart in range(0, len(origin), 2)), regions
