"""Algorithm 1 when M is made of whole active regions, as event-driven growth.

A region is a set of cells joined by chosen nodes, and its border is the nodes that touch cells
both in and out of it. Each region has a clock that runs while it is raised, and a node's slack is
`rest` minus the clocks of the regions that it borders.

The heap holds times before which a node cannot go tight. Merging never raises a node's rate, so
those stay valid until a resting region is raised again; the nodes parked on it are then woken.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from heapq import heappop, heappush

from approx.growth import Growth, Resolution
from approx.nests import nest_from_forest
from planarmodel.graph import Graph


class Moats:
    def __init__(
        self,
        graph: Graph,
        growth: Growth,
        cell_of_dart: list[int],
        charges: dict[int, int],
        is_active: Callable[[int], bool],
        *,
        one_at_a_time: bool = False,
    ) -> None:
        """`charges` is by cell. With `one_at_a_time`, M is a single region."""
        self.growth, self.is_active, self.one_at_a_time = growth, is_active, one_at_a_time
        self.resolution = Resolution(graph.scale)
        self.now = 0
        self.rest = [weight or 0 for weight in graph.weights]
        self.due = [-1] * graph.size
        self.heap: list[tuple[int, int]] = []
        self.woken: set[int] = set()

        cells_at = [[cell_of_dart[dart] for dart in darts] for darts in graph.darts_at]
        self.cell_regions, count = _join_cells(max(cell_of_dart, default=-1) + 1, cells_at, growth)
        self.border: list[list[int]] = [[] for _ in range(count)]
        self.regions_at: list[set[int] | None] = [None] * graph.size
        for node, weight in enumerate(graph.weights):
            if weight and len(regions := {self.cell_regions[c] for c in cells_at[node]}) > 1:
                self.regions_at[node] = regions
                for region in regions:
                    self.border[region].append(node)
        self.charge = [0] * count
        for cell, charge in charges.items():
            self.charge[self.cell_regions[cell]] += charge

        self.clock_base = [0] * count
        self.raised_since: dict[int, int] = {}
        self.parked: dict[int, set[int]] = {}
        # Each merge makes a new junction in the forest from which the certificate's nest is cut.
        self.junction = list(range(count))
        self.parent = list(range(count))
        self.active = {
            region: None
            for region in sorted({self.cell_regions[cell] for cell in charges})
            if is_active(self.charge[region])
        }
        self.unraised = dict(self.active)

    def run(self) -> Growth:
        growth = self.growth
        while self.active:
            self._raise_active_regions()
            step, tight = self._advance()
            growth.record(step, tight)
            for node in tight:
                self._choose(node)
        links = list(enumerate(self.parent))
        raised = {span[0] for span in growth.spans}
        growth.regions, number = nest_from_forest(len(links), links, self.cell_regions, raised)
        growth.spans = [[number[junction], first, last] for junction, first, last in growth.spans]
        return growth

    def _raise_active_regions(self) -> None:
        while self.unraised and not (self.one_at_a_time and self.raised_since):
            region, _ = self.unraised.popitem()
            self.raised_since[region] = len(self.growth.steps)
            self.clock_base[region] -= self.now
            self.woken.update(self._take_parked(region))

    def _take_parked(self, region: int) -> Iterable[int]:
        """A region that has never merged nor been raised has its whole border parked."""
        parked = self.parked.get(region, self.border[region])
        self.parked[region] = set()
        return parked

    def _advance(self) -> tuple[Fraction, list[int]]:
        """Let time pass until nodes go tight. Returns α and those nodes."""
        before, scale = self.now, self.resolution.scale
        for node in self.woken:
            self._schedule(node)
        self.woken.clear()
        tight: list[int] = []
        while not tight or (self.heap and self.heap[0][0] == self.now):
            time, node = heappop(self.heap)
            if self.due[node] == time:
                self.now, self.due[node] = time, -1
                if self._schedule(node):
                    tight.append(node)
        before *= self.resolution.scale // scale
        return Fraction(self.now - before, self.resolution.scale), tight

    def _schedule(self, node: int) -> bool:
        """Put the node on the heap at its present rate, unless it is tight."""
        regions = self.regions_at[node]
        if regions is None:
            return False
        slack, rate = self.rest[node], 0
        for region in regions:
            slack -= self.clock_base[region]
            if region in self.raised_since:
                rate += 1
            elif region in self.parked:
                self.parked[region].add(node)
        slack -= rate * self.now
        if slack == 0:
            return True
        if rate:
            if slack < rate:
                slack *= self._refine(rate)
            time = self.now + slack // rate
            if time != self.due[node]:
                self.due[node] = time
                heappush(self.heap, (time, node))
        return False

    def _refine(self, rate: int) -> int:
        factor = self.resolution.refine(rate)
        self.now *= factor
        self.rest = [value * factor for value in self.rest]
        self.due = [value * factor for value in self.due]
        self.clock_base = [value * factor for value in self.clock_base]
        self.heap = [(time * factor, node) for time, node in self.heap]
        return factor

    def _choose(self, node: int) -> None:
        regions, self.regions_at[node] = self.regions_at[node], None
        if regions is None:
            return
        iteration, junction = len(self.growth.steps), len(self.parent)
        self.parent.append(junction)
        largest = max(regions, key=lambda region: len(self.border[region]))
        for region in regions:
            self.parent[self.junction[region]] = junction
            self.active.pop(region, None)
            self.unraised.pop(region, None)
            if (since := self.raised_since.pop(region, None)) is not None:
                self.clock_base[region] += self.now
                self.growth.spans.append([self.junction[region], since, iteration - 1])
        if largest not in self.parked:
            self.parked[largest] = set(self.border[largest])
        for region in regions:
            if region != largest:
                self._absorb(largest, region)
        self.junction[largest] = junction
        if self.is_active(self.charge[largest]):
            self.active[largest] = self.unraised[largest] = None

    def _absorb(self, large: int, small: int) -> None:
        self.charge[large] += self.charge[small]
        self.parked[large].update(self.parked.pop(small, self.border[small]))
        regions_at, rest, border = self.regions_at, self.rest, self.border[large]
        small_clock, large_clock = self.clock_base[small], self.clock_base[large]
        for node in self.border[small]:
            if (regions := regions_at[node]) is None:
                continue
            regions.remove(small)
            rest[node] -= small_clock
            if large not in regions:
                regions.add(large)
                rest[node] += large_clock
                border.append(node)
            elif len(regions) == 1:
                regions_at[node] = None
        self.border[small] = []


def _join_cells(count: int, cells_at: list[list[int]], growth: Growth) -> tuple[list[int], int]:
    """The region of each cell once the free nodes are chosen, and the number of regions."""
    leader = list(range(count))
    for node in growth.free:
        roots = []
        for cell in cells_at[node]:
            while leader[cell] != cell:
                leader[cell] = leader[leader[cell]]
                cell = leader[cell]
            roots.append(cell)
        least = min(roots, default=0)
        for root in roots:
            leader[root] = least
    regions = 0
    for cell in range(count):
        # A leader has a smaller number, so it has been replaced by its region already.
        if leader[cell] == cell:
            leader[cell] = regions
            regions += 1
        else:
            leader[cell] = leader[leader[cell]]
    return leader, regions
