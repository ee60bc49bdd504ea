"""The residual graph G_S: the union of the family's cycles that S does not hit.

`Blocks` holds it. Here are the rules: which faces are active, and what else goes when a node joins
S. The active faces are the faces in the family with no crowded corner.
"""

from collections.abc import Callable, Iterable, Iterator

from approx.embedding.hitting_instance import HittingInstance
from approx.engines.pockets.blocks import Blocks, Face, ignore
from approx.engines.pockets.parallel_searches import all_but_longest
from approx.engines.pockets.stranded_arcs import stranded_by
from approx.families.directed import strong_components
from planarmodel.packed import packed
from planarmodel.union_find import UnionFind


class Residual(Blocks):
    def __init__(self, instance: HittingInstance, chosen: Iterable[int]) -> None:
        super().__init__(instance, *_starting_edges(instance, chosen))
        self.on_split: Callable[[list[int]], None] = ignore
        """Told of one node in each piece, when a component falls apart."""
        self.new_corners: list[int] = []
        self._drop_idle_blocks()

    def in_family(self, face: Face) -> bool:
        return bool(face.darts) and self.instance.contains(face.total, len(face.darts))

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

    def remove(self, nodes: Iterable[int]) -> None:
        """Add nodes to S."""
        for node in nodes:
            while self.darts_at[node]:
                edge = next(reversed(self.darts_at[node])) >> 1
                for doomed in (
                    [edge, *stranded_by(self.face, edge)] if self.instance.directed else [edge]
                ):
                    if self.face[2 * doomed] is not self.nowhere:
                        self._delete(doomed)
        self._drop_idle_blocks()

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

    def _drop_idle_blocks(self) -> None:
        """A block has a cycle of the family only if it has a face in the family."""
        if self.instance.directed:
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


def _starting_edges(
    instance: HittingInstance, chosen: Iterable[int]
) -> tuple[bytearray, UnionFind]:
    """The edges that are on a cycle avoiding S, and the regions into which the faces merge."""
    origin, face_of = instance.plane.origin, instance.plane.face_of
    gone = bytearray(instance.plane.size)
    for node in chosen:
        gone[node] = True
    component = strong_components(origin, gone) if instance.directed else bytes(len(gone))
    regions = UnionFind(instance.plane.face_count)
    for dart in range(0, len(origin), 2):
        tail, head = origin[dart], origin[dart + 1]
        if gone[tail] or gone[head] or component[tail] != component[head]:
            regions.union(face_of[dart], face_of[dart + 1])
    sides = packed(map(regions.find, face_of))
    return bytearray(sides[dart] != sides[dart + 1] for dart in range(0, len(origin), 2)), regions
