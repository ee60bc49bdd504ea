"""Verify that a rotation system draws the graph in the plane."""

from certify.partition import Partition
from certify.verdict import reject, require_numbers
from planarmodel.graph import Graph


def faces_of(graph: Graph, rotation: list[int]) -> list[int]:
    """The face of each dart, once Euler's formula has shown that the embedding is planar."""
    origin = graph.origin
    if len(rotation) != len(origin):
        reject("embedding-size", f"the embedding has {len(rotation)} darts, not {len(origin)}")
    require_numbers(rotation, len(origin), "the embedding")
    used = set(origin)
    if [origin[dart] for dart in rotation] != origin or _orbits(rotation)[1] != len(used):
        reject("rotation", "the embedding does not put each node's darts in one circle")

    face, faces = _orbits([rotation[dart ^ 1] for dart in range(len(origin))])
    parts = Partition(graph.size)
    components = len(used) - sum(map(parts.join, origin[::2], origin[1::2]))
    # A component's nodes − edges + faces is 2 in the plane and less on any other surface.
    if len(used) - graph.edge_count + faces != 2 * components:
        reject("planar", f"the embedding has {faces} faces, too few for a plane graph")
    return face


def _orbits(permutation: list[int]) -> tuple[list[int], int]:
    """Number the cycles of a permutation in the order of their smallest members."""
    orbit = [-1] * len(permutation)
    count = 0
    for item in range(len(permutation)):
        if orbit[item] < 0:
            while orbit[item] < 0:
                orbit[item] = count
                item = permutation[item]
            count += 1
    return orbit, count
