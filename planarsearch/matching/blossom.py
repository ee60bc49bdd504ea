"""Edmonds's primal-dual algorithm for a T-join in which every node is a terminal.

The libraries that find matchings do not give their duals out, and the dual is what the checker
needs. All alternating trees grow at once, on one clock, so each stays small. A *blossom* is an odd
set with a width. No width is negative: a single node that has shrunk to nothing is passed by a new
edge, which stands for the two beside it. The time is polynomial, and near linear on the sparse
graphs of neighbouring marks. `bounds.py` cites the source.
"""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from planarsearch.runtime.deadline import Deadline

_Arc = tuple[int, int, int]
"""From a node, to a node, by the edge of that number."""

_OUTER, _RESTING, _INNER = 1, 0, -1
"""How fast a blossom's width grows."""


class Blossom:
    def __init__(self, members: list[int], ring: list["Blossom"], links: list[_Arc]) -> None:
        self.members, self.ring, self.links = members, ring, links
        """Link i leads from `ring[i]` to the next blossom round the odd cycle."""
        self.parent: Blossom | None = None
        self.width, self.rate = 0, _RESTING
        """While it changes, the width is this plus the rate times the time."""
        self.match: _Arc | None = None
        self.up: _Arc | None = None
        """Towards the root of its tree."""
        self.tree: list[Blossom] = []
        """All that have ever been in its tree."""


def _reverse(arc: _Arc) -> _Arc:
    return arc[1], arc[0], arc[2]


class Matching:
    def __init__(self, size: int, edges: Sequence[tuple[int, int, int]]) -> None:
        """Lengths must be even, and each component must have an even number of nodes."""
        self.edges, self.now = list(edges), 0
        self.halves: dict[int, tuple[int, int]] = {}
        """The two edges that each new one stands for."""
        self.at: list[list[int]] = [[] for _ in range(size)]
        self.singles = [Blossom([node], [], []) for node in range(size)]
        self.top = list(self.singles)
        self.inside = [0] * size
        """The widths of the blossoms round each node, but for the outermost."""
        self.events: list[tuple[int, int, int | Blossom]] = []
        self.order, self.unmatched = count(), size
        for number, (tail, head, _) in enumerate(self.edges):
            self.at[tail].append(number)
            self.at[head].append(number)
        for single in self.singles:
            single.rate, single.tree = _OUTER, [single]
        for number in range(len(self.edges)):
            self._schedule(number)

    def solve(self, deadline: Deadline) -> bool:
        while self.unmatched:
            if deadline.passed():
                return False
            self.now, _, event = heappop(self.events)
            if isinstance(event, int):
                if self._due(event) == self.now:
                    self._meet(event)
            elif event.rate == _INNER and event.width == self.now:
                (self._expand if event.ring else self._pass_over)(event)
        return True

    def matched_edges(self) -> Iterator[int]:
        """Among those that were given."""
        pending = [(blossom, blossom.match) for blossom in dict.fromkeys(self.top)]
        edges = {match[2] for _, match in pending if match}
        for blossom, match in pending:
            if blossom.ring and match:
                ring, links = self._from(blossom, match[0])
                pending.append((ring[0], match))
                for at in range(1, len(ring), 2):
                    pending += [(ring[at], links[at]), (ring[at + 1], _reverse(links[at]))]
                    edges.add(links[at][2])
        stack = list(edges)
        for edge in stack:
            if edge not in self.halves:
                yield edge
            stack += [half for half in self.halves.get(edge, ()) if half not in edges]
            edges.update(self.halves.get(edge, ()))

    def _due(self, edge: int) -> int | None:
        tail, head, length = self.edges[edge]
        one, other = self.top[tail], self.top[head]
        if one is other or (rate := one.rate + other.rate) <= 0:
            return None
        return (length - self.inside[tail] - self.inside[head] - one.width - other.width) // rate

    def _schedule(self, edge: int) -> None:
        if (time := self._due(edge)) is not None:
            heappush(self.events, (time, next(self.order), edge))

    def _set_rate(self, blossom: Blossom, rate: int) -> None:
        blossom.width += (blossom.rate - rate) * self.now
        blossom.rate = rate
        if rate == _INNER:
            heappush(self.events, (blossom.width, next(self.order), blossom))

    def _wake(self, blossoms: Sequence[Blossom]) -> None:
        for blossom in blossoms:
            for node in blossom.members:
                for edge in self.at[node]:
                    self._schedule(edge)

    def _hang(self, blossom: Blossom, up: _Arc | None, rate: int, tree: list[Blossom]) -> None:
        self._set_rate(blossom, rate)
        blossom.up, blossom.tree = up, tree
        tree.append(blossom)

    def _meet(self, edge: int) -> None:
        tail, head, _ = self.edges[edge]
        if self.top[tail].rate != _OUTER:
            tail, head = head, tail
        outer, other = self.top[tail], self.top[head]
        if other.rate == _RESTING:
            assert other.match
            mate = self.top[other.match[1]]
            self._hang(other, (head, tail, edge), _INNER, outer.tree)
            self._hang(mate, mate.match, _OUTER, outer.tree)
            self._wake([mate])
        elif other.tree is outer.tree:
            self._close_cycle((tail, head, edge))
        else:
            self._augment((tail, head, edge))

    def _augment(self, arc: _Arc) -> None:
        resting = []
        for step in (arc, _reverse(arc)):
            outer = self.top[step[0]]
            resting += [b for b in outer.tree if b.rate and b.tree is outer.tree]
            while (above := outer.up) is not None:
                inner = self.top[above[1]]
                assert inner.up
                outer.match, inner.match = step, inner.up
                outer, step = self.top[inner.up[1]], _reverse(inner.up)
            outer.match = step
        for blossom in resting:
            self._set_rate(blossom, _RESTING)
        self._wake(list(dict.fromkeys(resting)))
        self.unmatched -= 2

    def _close_cycle(self, arc: _Arc) -> None:
        left, right = ([self.top[end]] for end in arc[:2])
        seen = {left[0], right[0]}
        while True:
            left, right, arc = right, left, _reverse(arc)
            if left[-1].up:
                left.append(base := self.top[left[-1].up[1]])
                if base in seen:
                    break
                seen.add(base)
        ring = left[::-1] + right[: right.index(base)]
        links = [_reverse(b.up) for b in left[-2::-1] if b.up] + [arc]
        links += [b.up for b in right[: right.index(base)] if b.up]
        new = Blossom([node for part in ring for node in part.members], ring, links)
        new.match = base.match
        self._hang(new, base.up, _OUTER, base.tree)
        were_inner = [part for part in ring if part.rate == _INNER]
        for part in ring:
            self._set_rate(part, _RESTING)
            part.parent = new
            for node in part.members:
                self.top[node] = new
                self.inside[node] += part.width
        self._wake(were_inner)

    def _pass_over(self, single: Blossom) -> None:
        assert single.up and single.match
        (_, tail, first), (_, head, second) = single.up, single.match
        self.halves[edge := len(self.edges)] = first, second
        self.edges.append((tail, head, self.edges[first][2] + self.edges[second][2]))
        self.at[tail].append(edge)
        self.at[head].append(edge)
        self._close_cycle((tail, head, edge))

    def _from(self, blossom: Blossom, node: int) -> tuple[list[Blossom], list[_Arc]]:
        """Its ring and links, starting at the part that holds the node."""
        part = self.singles[node]
        while part.parent is not blossom:
            assert part.parent
            part = part.parent
        at = blossom.ring.index(part)
        return blossom.ring[at:] + blossom.ring[:at], blossom.links[at:] + blossom.links[:at]

    def _expand(self, blossom: Blossom) -> None:
        """The even way round from its match to its parent stays in the tree; the rest pairs off."""
        assert blossom.up and blossom.match
        ring, links = self._from(blossom, blossom.match[0])
        entry = ring.index(self._from(blossom, blossom.up[0])[0][0])
        if entry % 2:
            ring, links = ring[:1] + ring[:0:-1], [_reverse(link) for link in reversed(links)]
            entry = len(ring) - entry
        self._set_rate(blossom, _RESTING)
        for at, part in enumerate(ring):
            part.parent = None
            part.match = links[at] if at % 2 else _reverse(links[at - 1]) if at else blossom.match
            for node in part.members:
                self.top[node] = part
                self.inside[node] -= part.width
            if at <= entry:
                self._hang(
                    part,
                    links[at] if at < entry else blossom.up,
                    _OUTER if at % 2 else _INNER,
                    blossom.tree,
                )
        self._wake([part for part in ring if part.rate != _INNER])
