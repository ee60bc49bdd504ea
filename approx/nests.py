"""Build the laminar families that certificates hold."""

from collections.abc import Container, Iterable, Sequence

from approx.embedding.plane import Plane
from planarmodel.certificate import Nest
from planarmodel.packed import Packed, filled, group


def nest_from_merges(
    parent: Sequence[int], cells: Iterable[int], wanted: Iterable[int]
) -> tuple[Nest, Sequence[int]]:
    """The sets under the `wanted` junctions, and the smallest of them above each junction.

    A junction's parent is a later one, or -1. Cell i hangs from junction `cells[i]`.
    """
    is_wanted = bytearray(len(parent))
    for junction in wanted:
        is_wanted[junction] = True
    smallest_set = filled(-1, len(parent) + 1)
    set_parents: list[int] = []
    for junction in reversed(range(len(parent))):
        above = smallest_set[parent[junction]]
        if is_wanted[junction]:
            set_parents.append(above)
            above = len(set_parents) - 1
        smallest_set[junction] = above
    return Nest(set_parents, [smallest_set[junction] for junction in cells]), smallest_set


def nest_from_forest(
    junctions: int, ends: Packed, cells: Sequence[int], wanted: Container[int]
) -> tuple[Nest, dict[int, int]]:
    """The sets that the `wanted` links cut off a forest, and each such link's set number.

    Link i joins `ends[2i]` and `ends[2i + 1]`, and cell i hangs from junction `cells[i]`. Each
    tree is rooted at its highest junction.
    """
    darts_at = group(ends, junctions)
    unseen = -2
    smallest_set = filled(unseen, junctions)
    parent: list[int] = []
    number: dict[int, int] = {}
    for root in reversed(range(junctions)):
        if smallest_set[root] != unseen:
            continue
        smallest_set[root] = -1
        stack = [root]
        while stack:
            junction = stack.pop()
            for dart in darts_at[junction]:
                if smallest_set[child := ends[dart ^ 1]] == unseen:
                    smallest_set[child] = smallest_set[junction]
                    if (link := dart >> 1) in wanted:
                        smallest_set[child] = number[link] = len(parent)
                        parent.append(smallest_set[junction])
                    stack.append(child)
    return Nest(parent, [smallest_set[junction] for junction in cells]), number


def nest_from_cycles(plane: Plane, cycles: Sequence[Sequence[int]]) -> tuple[Nest, list[int]]:
    """The insides of cycles (dart lists) that do not cross, and the cycle round each set."""
    flow = plane.flow([1] * plane.face_count)
    areas = [sum(flow[dart] for dart in cycle) for cycle in cycles]
    order = sorted(range(len(cycles)), key=lambda cycle: -abs(areas[cycle]))
    entered: dict[int, list[int]] = {}
    for number, cycle in enumerate(order):
        for dart in cycles[cycle]:
            entered.setdefault(dart if areas[cycle] > 0 else dart ^ 1, []).append(number)
    parent = [-1] * len(cycles)
    cells = filled(-1, plane.face_count)
    for dart in plane.dual_tree:
        current = cells[plane.face_of[dart ^ 1]]
        for _ in entered.get(dart ^ 1, ()):
            current = parent[current]
        for number in entered.get(dart, ()):
            parent[number], current = current, number
        cells[plane.face_of[dart]] = current
    return Nest(parent, list(cells)), order
