"""Verify that a rotation system draws the graph in the plane."""

from collections.abc import Sequence

from certify.partition import Partition
from certify.verdict import reject, require_numbers
from planarmodel.graph import Graph
from planarmodel.packed import Packed, filled, packed


def faces_of(graph: Graph, rotation: Sequence[int]) -> Packed:
    """The face of each dart, once Euler's formula has shown that the embedding is planar."""
    origin = graph.origin
    if len(rotation) != len(origin):
        reject("embedding-size", f"the embedding has {len(rotation)} darts, not {len(origin)}")
    require_numbers(rotation, len(origin), "the embedding")
    turn, used = packed(rotation), sum(map(bool, graph.darts_at))
    if packed(map(origin.__getitem__, turn)) != origin or _orbits(turn)[1] != used:
        reject("rotation", "the embedding does not put each node's darts in one circle")

    turn[::2], turn[1::2] = turn[1::2], turn[::2]  # Now it leads along a face.
    face, faces = _orbits(turn)
    parts = Partition(graph.size)
    components = used - sum(map(parts.join, origin[::2], origin[1::2]))
    # A component's nodes − edges + faces is 2 in the plane and less on any other surface.
    if used - graph.edge_count + faces != 2 * components:
        reject("planar", f"the embedding has {faces} faces, too few for a plane graph")
    return face


def _orbits(permutation: Packed) -> tuple[Packed, int]:
    """Number the cycles of a permutation in the order of their smallest members."""
    orbit = filled(-1, len(permutation))
    count = 0
    for item in range(len(permutation)):
        if orbit[item] < 0:
            while orbit[item] < 0:
                orbit[item] = count
                item = permutation[item]
            count += 1
    return orbit, count
