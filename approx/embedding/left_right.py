"""The left-right planarity test of de Fraysseix and Rosenstiehl, in Brandes's form.

networkx has it too, but on nested dicts, where it takes longer than all the rest of `faces`. Here
nodes and edges are numbered in the order of a depth-first search, so the later passes read flat
lists nearly in order, however the input is numbered. The time is linear, but for sorting.

U. Brandes, "The left-right planarity test" (2009).
"""

from collections.abc import Iterator

from planarmodel.packed import Packed, filled

_NONE = 0
"""No edge. Its lowpoint is below every node."""
_Pair = tuple[int, int, int, int]
"""Back edges that must lie opposite: the lowest and highest of one side, then of the other."""


class _NotPlanar(Exception):
    pass


def arrange(darts_at: list[Packed], origin: Packed, flip: int, rotation: Packed) -> bool:
    """Write the next dart round each node into `rotation`, or return False if there is no way.

    The reverse of a dart d is `d ^ flip`. Parallel edges are allowed, and loops are passed over.
    """
    search = _Search(darts_at, origin, flip)
    try:
        on_left = _Sides(search).on_left()
    except _NotPlanar:
        return False
    _write_rotation(search, on_left, flip, rotation)
    return True


class _Search:
    """Tree edges lead away from a root, and back edges towards it."""

    def __init__(self, darts_at: list[Packed], origin: Packed, flip: int) -> None:
        self.roots: list[int] = []
        self.leaving: list[list[int]] = []
        """Each node's edges, by nesting depth."""
        self.dart, self.head = [-1], [-1]
        self.low = [-1]
        """The lowest node that each edge, or a back edge beyond it, returns to."""
        self.depth = [0]
        number = filled(-1, len(darts_at))
        for root, darts in enumerate(darts_at):
            if darts and number[root] < 0:
                number[root] = len(self.leaving)
                self.roots.append(number[root])
                self._explore(iter(darts), darts_at, origin, flip, number)

    def _explore(
        self,
        darts: Iterator[int],
        darts_at: list[Packed],
        origin: Packed,
        flip: int,
        number: Packed,
    ) -> None:
        leaving = self.leaving
        dart_of = self.dart
        head = self.head
        low = self.low
        depth = self.depth
        node = lowest = second = len(leaving)
        leaving.append([])
        path: list[tuple[Iterator[int], int, int, int, int]] = []
        arrival = _NONE
        while True:
            edges, way_back = leaving[node], dart_of[arrival] ^ flip
            for dart in darts:
                other = number[beyond := origin[dart ^ flip]]
                if other >= node or dart == way_back:
                    continue
                edges.append(len(head))
                dart_of.append(dart)
                low.append(other)
                depth.append(2 * other)
                if other < 0:
                    path.append((darts, node, arrival, lowest, second))
                    darts, arrival = iter(darts_at[beyond]), len(head)
                    number[beyond] = node = lowest = second = len(leaving)
                    head.append(node)
                    leaving.append([])
                    break
                head.append(other)
                if other < lowest:
                    lowest, second = other, lowest
                elif lowest < other < second:
                    second = other
            else:
                edges.sort(key=depth.__getitem__)
                if not path:
                    return
                edge, child_lowest, child_second = arrival, lowest, second
                darts, node, arrival, lowest, second = path.pop()
                low[edge], depth[edge] = child_lowest, 2 * child_lowest + (child_second < node)
                if child_lowest < lowest:
                    lowest, second = child_lowest, min(lowest, child_second)
                else:
                    second = min(second, child_second if child_lowest == lowest else child_lowest)


class _Sides:
    """Each edge lies on the same side as its `reference`, or on the other if it is `opposite`."""

    def __init__(self, search: _Search) -> None:
        self.search = search
        self.reference = [_NONE] * len(search.head)
        self.opposite = bytearray(len(search.head))
        self.pairs: list[_Pair] = []
        for root in search.roots:
            self._constrain_tree(root)

    def on_left(self) -> bytearray:
        reference, opposite = self.reference, self.opposite
        for edge in range(1, len(reference)):
            chain = []
            while reference[edge]:
                chain.append(edge)
                edge = reference[edge]
            for link in reversed(chain):
                opposite[link] ^= opposite[edge]
                reference[link], edge = _NONE, link
        return opposite

    def _constrain_tree(self, node: int) -> None:
        leaving = self.search.leaving
        head = self.search.head
        low = self.search.low
        pairs = self.pairs
        edges, lowest_edge = iter(leaving[node]), _NONE
        path: list[tuple[Iterator[int], int, int, int, int]] = []
        while True:
            bottom = len(pairs)
            if not (edge := next(edges, _NONE)):
                if not path:
                    return
                returning = lowest_edge
                edges, node, lowest_edge, edge, bottom = path.pop()
                self._trim(node, edge)
                if low[edge] >= node:
                    continue
            elif head[edge] > node:
                path.append((edges, node, lowest_edge, edge, bottom))
                node, lowest_edge = head[edge], _NONE
                edges = iter(leaving[node])
                continue
            else:
                pairs.append((_NONE, _NONE, edge, edge))
                returning = edge
            if lowest_edge:
                self._separate(low[edge], bottom, lowest_edge)
            else:
                lowest_edge = returning

    def _separate(self, lowpoint: int, bottom: int, lowest_edge: int) -> None:
        """The back edges above `bottom` go on one side, and older ones that they cross opposite."""
        pairs, low, reference = self.pairs, self.search.low, self.reference
        left_low = left_high = right_low = right_high = _NONE
        while len(pairs) > bottom:
            first, last, other_first, other_last = pairs.pop()
            if not first:
                first, last = other_first, other_last
            elif other_first:
                raise _NotPlanar
            if low[first] > low[lowest_edge]:
                reference[right_low] = last
                right_low, right_high = first, right_high or last
            else:
                reference[first] = lowest_edge
        while True:
            first, last, other_first, other_last = pairs[-1]
            if low[other_last] > lowpoint:
                if low[last] > lowpoint:
                    raise _NotPlanar
                first, last, other_first, other_last = other_first, other_last, first, last
            elif low[last] <= lowpoint:
                break
            pairs.pop()
            reference[right_low], reference[left_low] = other_last, last
            right_low, left_low, left_high = other_first or right_low, first, left_high or last
        reference[_NONE] = _NONE
        if left_low or right_low:
            pairs.append((left_low, left_high, right_low, right_high))

    def _trim(self, node: int, edge: int) -> None:
        """Forget the back edges that end at the node, on coming back to it along the edge."""
        pairs, low, reference = self.pairs, self.search.low, self.reference
        while pairs:
            left_low, left_high, right_low, right_high = pairs.pop()
            if -1 < low[left_low] < node or -1 < low[right_low] < node:
                break
            self.opposite[left_low] = left_low != _NONE
        else:
            return
        while low[left_high] == node:
            left_high = reference[left_high]
        if left_low and not left_high:
            reference[left_low], self.opposite[left_low], left_low = right_low, True, _NONE
        while low[right_high] == node:
            right_high = reference[right_high]
        if right_low and not right_high:
            reference[right_low], self.opposite[right_low], right_low = left_low, True, _NONE
        pairs.append((left_low, left_high, right_low, right_high))
        if low[edge] < node:
            reference[edge] = left_high if low[left_high] > low[right_high] else right_high


def _write_rotation(search: _Search, on_left: bytearray, flip: int, rotation: Packed) -> None:
    """Edges are taken from right to left, and each goes in after a dart that is there already."""
    leaving, dart_of, head = search.leaving, search.dart, search.head
    order = [depth if left else -depth for depth, left in zip(search.depth, on_left, strict=True)]
    last_left, last_right = [0] * len(leaving), [0] * len(leaving)
    stand_in = len(rotation)
    rotation.append(stand_in)
    for root in search.roots:
        path = [(root, stand_in, iter(sorted(leaving[root], key=order.__getitem__)))]
        while path:
            node, first, edges = path[-1]
            for edge in edges:
                dart, other = dart_of[edge], head[edge]
                rotation[dart], rotation[first] = rotation[first], dart
                back = dart ^ flip
                if other > node:
                    last_left[node], last_right[node], rotation[back] = first, dart, back
                    leaving[other].sort(key=order.__getitem__)
                    path.append((other, back, iter(leaving[other])))
                    break
                last = last_left if on_left[edge] else last_right
                rotation[back], rotation[last[other]] = rotation[last[other]], back
                last[other] = back
            else:
                path.pop()
        dart = stand_in
        while rotation[dart] != stand_in:
            dart = rotation[dart]
        rotation[dart], rotation[stand_in] = rotation[stand_in], stand_in
    rotation.pop()
