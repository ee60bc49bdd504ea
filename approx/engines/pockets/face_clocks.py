"""Residual weights, when M is the set of active faces inside a set of nodes.

The nodes are divided into shells, each with a clock, and one shell runs at a time. An active face
whose nodes all lie in one shell is *raised* on that shell's clock. An iteration therefore touches
only the nodes that go tight, however large the pocket. The heaps are lazy, as in `regions.growth`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from heapq import heappop, heappush

from approx.engines.pockets.blocks import Face
from approx.engines.pockets.residual import Residual
from approx.engines.time_unit import Resolution
from approx.growth import Growth
from approx.nests import nest_from_forest


class Shell:
    __slots__ = ("depth", "heap", "iterations", "nodes", "raised", "time")

    def __init__(self) -> None:
        self.nodes: set[int] = set()
        self.raised = 0
        """The number of faces raised on this clock."""
        self.time = 0
        self.heap: list[tuple[int, int]] = []
        self.iterations: list[int] = []
        self.depth = -1
        """Its place in the stack of pockets, if any."""


class _FaceClock:
    __slots__ = ("base", "link", "nodes_in", "parked", "shell", "since")

    def __init__(self) -> None:
        self.nodes_in: dict[Shell, int] = {}
        self.shell: Shell | None = None
        self.base = self.since = self.link = 0
        self.parked: set[int] = set()

    def reading(self) -> int:
        return self.base + self.shell.time if self.shell else self.base

    def count(self, shell: Shell, change: int) -> None:
        if total := self.nodes_in.get(shell, 0) + change:
            self.nodes_in[shell] = total
        else:
            del self.nodes_in[shell]


class FaceClocks:
    def __init__(self, residual: Residual, growth: Growth, scale: int) -> None:
        self.residual, self.growth = residual, growth
        self.whole = Shell()
        """The shell in which all nodes start."""
        self.whole.nodes = {node for node, darts in enumerate(residual.darts_at) if darts}
        self.shell_of = [self.whole] * len(residual.darts_at)
        self._shells = {self.whole: None}
        self._resolution = Resolution(scale)
        self._weights = residual.instance.weights
        self._rest = [weight or 0 for weight in self._weights]
        self._due = [-1] * len(self._rest)
        self._woken = set(self.whole.nodes)
        self._clocks: dict[Face, _FaceClock] = defaultdict(_FaceClock)
        for face in residual.changed:
            if face.darts:
                self._clocks[face].count(self.whole, len(face.darts))
        residual.on_move = self._follow_corner

    def raised_on(self, face: Face) -> Shell | None:
        return self._clocks[face].shell

    def transfer(self, nodes: Iterable[int], shell: Shell) -> None:
        self._shells[shell] = None
        residual = self.residual
        corners: dict[Shell, list[Face]] = defaultdict(list)
        for node in list(nodes):
            old, self.shell_of[node] = self.shell_of[node], shell
            old.nodes.discard(node)
            shell.nodes.add(node)
            self._due[node] = -1
            self._woken.add(node)
            corners[old] += map(residual.face.__getitem__, residual.darts_at[node])
        for old, faces in corners.items():
            if not old.nodes:
                self._shells.pop(old, None)
            for face, count in Counter(faces).items():
                clock = self._clocks[face]
                clock.count(old, -count)
                clock.count(shell, count)
                residual.changed[face] = None

    def settle(self) -> list[Face]:
        """Start and stop the clocks of the faces that have changed, and return those."""
        changed = self.residual.take_changed()
        for face in changed:
            clock = self._clocks[face]
            inside = len(clock.nodes_in) == 1 and self.residual.is_active(face)
            shell = next(iter(clock.nodes_in)) if inside else None
            if (old := clock.shell) is shell and clock.link == face.link:
                continue
            if old:
                clock.base += old.time
                old.raised -= 1
                if clock.since < len(old.iterations):
                    span = [clock.link, old.iterations[clock.since], old.iterations[-1]]
                    self.growth.spans.append(span)
            clock.shell, clock.link = shell, face.link
            if shell:
                clock.base -= shell.time
                shell.raised += 1
                clock.since = len(shell.iterations)
                self._woken |= clock.parked
                clock.parked.clear()
            elif not face.darts:
                del self._clocks[face]
        return changed

    def iterate(self, shell: Shell) -> None:
        """Lines 5 to 8: raise the shell's faces until nodes go tight, and add those to S."""
        for node in self._woken:
            self._schedule(node)
        self._woken.clear()
        before, scale = shell.time, self._resolution.scale
        tight: list[int] = []
        while not tight or (shell.heap and shell.heap[0][0] == shell.time):
            time, node = heappop(shell.heap)
            if self._due[node] == time and self.shell_of[node] is shell:
                shell.time, self._due[node] = time, -1
                if self._schedule(node):
                    tight.append(node)
        before *= self._resolution.scale // scale
        shell.iterations.append(len(self.growth.steps))
        step = Fraction(shell.time - before, self._resolution.scale)
        self.growth.record(step, tight, clock=shell.iterations[0])
        self.residual.remove(tight)

    def close(self) -> Growth:
        """Turn the faces that were raised into the certificate's nest."""
        self.settle()
        residual, growth = self.residual, self.growth
        raised = {span[0] for span in growth.spans}
        growth.regions, number = nest_from_forest(
            residual.junctions, residual.links, residual.cell_junctions, raised
        )
        growth.spans = [[number[link], first, last] for link, first, last in growth.spans]
        return growth

    def _follow_corner(self, node: int, old: Face, new: Face) -> None:
        shell = self.shell_of[node]
        clock = self._clocks[old]
        clock.count(shell, -1)
        self._rest[node] -= clock.reading()
        if new is not self.residual.nowhere:
            clock = self._clocks[new]
            clock.count(shell, 1)
            self._rest[node] += clock.reading()
            self._woken.add(node)

    def _schedule(self, node: int) -> bool:
        """Put the node on its shell's heap at its present rate, unless it is tight."""
        darts = self.residual.darts_at[node]
        if not darts or self._weights[node] is None:
            return False
        shell, face = self.shell_of[node], self.residual.face
        slack, rate = self._rest[node], 0
        for dart in darts:
            clock = self._clocks[face[dart]]
            slack -= clock.base
            if clock.shell:
                rate += 1
            else:
                clock.parked.add(node)
        slack -= rate * shell.time
        if slack == 0:
            return True
        if rate:
            if slack < rate:
                slack *= self._refine(rate)
            time = shell.time + slack // rate
            if time != self._due[node]:
                self._due[node] = time
                heappush(shell.heap, (time, node))
        return False

    def _refine(self, rate: int) -> int:
        factor = self._resolution.refine(rate)
        self._rest = [value * factor for value in self._rest]
        self._due = [value * factor for value in self._due]
        for clock in self._clocks.values():
            clock.base *= factor
        for shell in self._shells:
            shell.time *= factor
            shell.heap = [(time * factor, node) for time, node in shell.heap]
        return factor
