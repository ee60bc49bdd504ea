"""Plane multigraphs as half-edge arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from planarmodel.packed import Packed, filled, group, packed


@dataclass(frozen=True)
class Plane:
    """Dart d starts at `origin[d]`, and `rotation[d]` is the next dart round that node.

    Along a face, d is followed by `rotation[d ^ 1]`.
    """

    size: int
    origin: Packed
    rotation: Packed

    @cached_property
    def face_of(self) -> Packed:
        """Faces are numbered in the order of their smallest darts."""
        rotation, face_of, face = self.rotation, filled(-1, len(self.rotation)), 0
        for dart in range(len(rotation)):
            if face_of[dart] < 0:
                while face_of[dart] < 0:
                    face_of[dart] = face
                    dart = rotation[dart ^ 1]
                face += 1
        return face_of

    @cached_property
    def face_count(self) -> int:
        return max(self.face_of, default=-1) + 1

    @cached_property
    def faces(self) -> list[list[int]]:
        """The darts of each face, in order from its smallest."""
        faces: list[list[int]] = []
        for start, face in enumerate(self.face_of):
            if face == len(faces):
                faces.append(list(self._walk(start)))
        return faces

    def _walk(self, start: int) -> Iterator[int]:
        yield (dart := start)
        while (dart := self.rotation[dart ^ 1]) != start:
            yield dart

    @cached_property
    def darts_at(self) -> list[Packed]:
        return group(self.origin, self.size)

    def round(self, first: int) -> list[int]:
        """The darts at the origin of `first`, in order from it."""
        ring, dart = [first], self.rotation[first]
        while dart != first:
            ring.append(dart)
            dart = self.rotation[dart]
        return ring

    @cached_property
    def dual_tree(self) -> Packed:
        """A spanning forest of the dual, parents first: each face's dart towards its parent."""
        face_of, seen, tree = self.face_of, bytearray(self.face_count), packed()
        for root, face in enumerate(face_of):
            if seen[face]:
                continue
            seen[face], queue = True, packed([root])
            for start in queue:
                for dart in self._walk(start):
                    if not seen[other := face_of[dart ^ 1]]:
                        seen[other] = True
                        queue.append(dart ^ 1)
            tree += queue[1:]
        return tree

    def flow(self, charges: Sequence[int]) -> list[int]:
        """Values on darts that sum, round any cycle, to ± the charge of the faces inside it.

        Inside is the side without the root of `dual_tree`.
        """
        face_of = self.face_of
        below = list(charges)
        flow = [0] * len(self.origin)
        for dart in reversed(self.dual_tree):
            if total := below[face_of[dart]]:
                flow[dart], flow[dart ^ 1] = total, -total
                below[face_of[dart ^ 1]] += total
        return flow

    def with_hubs(self, *, keep_edges: bool) -> tuple["Plane", list[int]]:
        """Join a new node in each face to every corner: the triangulation of section 2.1.

        Also returns, for each old edge, a dart of a face that it borders or, without
        `keep_edges`, of the four-sided face that takes its place.
        """
        old, face_of = self.rotation, self.face_of
        first = len(old) if keep_edges else 0
        origin = self.origin[:first]
        for node, face in zip(self.origin, face_of, strict=True):
            origin.extend((node, self.size + face))
        rotation = filled(0, len(origin))
        for dart, following in enumerate(old):
            spoke = first + 2 * dart
            rotation[first + 2 * old[dart ^ 1] + 1] = spoke + 1
            if keep_edges:
                rotation[spoke], rotation[dart] = dart, first + 2 * following
            else:
                rotation[spoke] = 2 * following
        beside = [dart if keep_edges else 2 * old[dart] for dart in range(0, len(old), 2)]
        return Plane(self.size + self.face_count, origin, rotation), beside
