"""In a strong plane digraph, what else leaves the residual graph when one arc does."""

from approx.engines.pockets.blocks import Face


def stranded_by(face_of: list[Face], edge: int) -> list[int]:
    """The arcs that are on no directed cycle without this one.

    The dual of a strong block is acyclic, and they form its other paths between the arc's two
    faces. The search runs from both faces at once, and the first to finish is used.
    """
    dart, arcs = _nearer_dual_arcs(face_of, edge)
    into: dict[Face, list[int]] = {}
    for arc in arcs:
        into.setdefault(face_of[arc ^ 1], []).append(arc)
    stranded = into.pop(face_of[dart ^ 1])
    for arc in stranded:
        stranded += into.pop(face_of[arc], ())
    return [arc >> 1 for arc in stranded]


def _nearer_dual_arcs(face_of: list[Face], edge: int) -> tuple[int, list[int]]:
    """A dart of the edge, and the darts of its sense that can be crossed in turn from its face.

    The search that goes on is the one whose faces, seen or waiting, have fewer darts.
    """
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
