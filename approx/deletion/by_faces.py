"""Reverse deletion for a connection problem in the plane, as union-find on faces.

A node is a cut node if one face meets it twice. A flow that takes every charge to a root then
tells the charge of the part between those two corners. Deleting a node merges its faces, and each
gets a circulation, its `offset`, that takes the flow round the node.
"""

from collections.abc import Callable, Container, Sequence

from approx.embedding.plane import Plane
from planarmodel.graph import Graph
from planarmodel.packed import Packed, filled, packed


def needed_in_plane(
    graph: Graph,
    plane: Plane,
    order: Sequence[int],
    fixed: Container[int],
    charge: Sequence[int],
    is_active: Callable[[int], bool],
) -> list[int]:
    """What reverse deletion leaves of the nodes that are not `fixed`. None may be isolated."""
    nodes, number = sorted(order), filled(-1, graph.size)
    for at, node in enumerate(nodes):
        number[node] = at
    part, rings = _subgraph(graph, plane, nodes, number)
    flow = _flow_to_roots(part.origin, rings, [charge[node] for node in nodes])
    face_of, count = part.face_of, part.face_count
    leader, size, offset = packed(range(count)), filled(1, count), [0] * count
    needed = []
    for node in reversed(order):
        if node in fixed:
            continue
        levels: dict[int, int] = {}
        passed = 0
        for dart in rings[number[node]]:
            face, level = face_of[dart], passed
            while leader[face] != face:
                level -= offset[face]
                face = leader[face]
            if is_active(level - levels.setdefault(face, level)):
                needed.append(node)
                break
            passed += flow[dart]
        else:
            largest = max(levels, key=size.__getitem__, default=0)
            for face, level in levels.items():
                if face != largest:
                    leader[face], offset[face] = largest, level - levels[largest]
                    size[largest] += size[face]
    return needed


def _subgraph(
    graph: Graph, plane: Plane, nodes: Sequence[int], number: Packed
) -> tuple[Plane, list[Packed]]:
    """On nodes 0, 1, ... and without loops; and the darts round each of them, in order."""
    origin, rings = packed(), []
    waiting: dict[int, int] = {}
    for at, node in enumerate(nodes):
        ring = packed()
        for dart in plane.round(graph.darts_at[node][0]):
            if (other := number[plane.origin[dart ^ 1]]) > at:
                ring.append(len(origin))
                waiting[dart ^ 1] = len(origin) + 1
                origin.extend((at, other))
            elif 0 <= other < at:
                ring.append(waiting.pop(dart))
        rings.append(ring)
    rotation = filled(0, len(origin))
    for ring in rings:
        for place, dart in enumerate(ring):
            rotation[ring[place - 1]] = dart
    return Plane(len(nodes), origin, rotation), rings


def _flow_to_roots(origin: Packed, rings: list[Packed], charges: list[int]) -> list[int]:
    seen, tree = bytearray(len(rings)), packed()
    for root in range(len(rings)):
        queue = [] if seen[root] else [root]
        seen[root] = True
        for node in queue:
            for dart in rings[node]:
                if not seen[other := origin[dart ^ 1]]:
                    seen[other] = True
                    queue.append(other)
                    tree.append(dart ^ 1)
    flow = [0] * len(origin)
    for dart in reversed(tree):
        flow[dart] = total = charges[origin[dart]]
        flow[dart ^ 1] = -total
        charges[origin[dart ^ 1]] += total
    return flow
