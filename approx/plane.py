"""Plane multigraphs as half-edge arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Plane:
    """Dart d starts at `origin[d]`, and `rotation[d]` is the next dart round that node.

    Along a face, d is followed by `rotation[d ^ 1]`.
    """

    size: int
    origin: list[int]
    rotation: list[int]

    @cached_property
    def faces(self) -> list[list[int]]:
        """The darts of each face, with faces in the order of their smallest darts."""
        rotation = self.rotation
        seen = bytearray(len(rotation))
        faces = []
        for dart in range(len(rotation)):
            walk = []
            while not seen[dart]:
                seen[dart] = True
                walk.append(dart)
                dart = rotation[dart ^ 1]
            if walk:
                faces.append(walk)
        return faces

    @cached_property
    def face_of(self) -> list[int]:
        face_of = [0] * len(self.origin)
        for face, walk in enumerate(self.faces):
            for dart in walk:
                face_of[dart] = face
        return face_of

    @cached_property
    def darts_at(self) -> list[list[int]]:
        darts: list[list[int]] = [[] for _ in range(self.size)]
        for dart, node in enumerate(self.origin):
            darts[node].append(dart)
        return darts

    @cached_property
    def dual_tree(self) -> list[int]:
        """A spanning forest of the dual, parents first: each face's dart towards its parent."""
        faces, face_of = self.faces, self.face_of
        seen = bytearray(len(faces))
        tree = []
        for root in range(len(faces)):
            queue = [] if seen[root] else [root]
            seen[root] = True
            for face in queue:
                for dart in faces[face]:
                    if not seen[other := face_of[dart ^ 1]]:
                        seen[other] = True
                        queue.append(other)
                        tree.append(dart ^ 1)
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
            origin += (node, self.size + face)
        rotation = [0] * len(origin)
        for dart, following in enumerate(old):
            spoke = first + 2 * dart
            rotation[first + 2 * old[dart ^ 1] + 1] = spoke + 1
            if keep_edges:
                rotation[spoke], rotation[dart] = dart, first + 2 * following
            else:
                rotation[spoke] = 2 * following
        beside = [dart if keep_edges else 2 * old[dart] for dart in range(0, len(old), 2)]
        return Plane(self.size + len(self.faces), origin, rotation), beside
