"""Algorithm 1 when M is made of whole active regions, as event-driven growth.

A region is a set of cells joined by chosen nodes, and its border is the nodes that touch cells
both in and out of it. Each region has a clock that runs while it is raised, and a node's slack is
`rest` minus the clocks of the regions that it borders.

The heap holds times before which a node cannot go tight. Merging never raises a node's rate, so
those stay valid until a resting region is raised again; the nodes parked on it are then woken.

Events fall all over the graph, so their speed is that of memory: the state is kept small.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from heapq import heappop, heappush

from approx.growth import Growth, Resolution
from approx.nests import nest_from_merges
from planarmodel.graph import Graph
from planarmodel.packed import Packed, filled, packed

_RESTING = -1
_LONGEST_LIST = 24


class _ManyRegions(set[int]):
    """Takes a list's place at a node of large degree, where searching one would be quadratic."""

    append = set.add


class Moats:
    def __init__(
        self,
        graph: Graph,
        growth: Growth,
        cell_of_dart: Sequence[int],
        charges: Mapping[int, int],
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
        self.heap: list[int] = []
        self.due_at: dict[int, list[int]] = {}
        """For each time on the heap, the nodes that are or were due then."""
        self.woken: list[int] = []

        self.cell_regions, count = _join_cells(graph, cell_of_dart, growth.free)
        region_of_dart = packed(map(self.cell_regions.__getitem__, cell_of_dart))
        self.border: list[list[int]] = [[] for _ in range(count)]
        self.regions_at: list[list[int] | _ManyRegions | None] = [None] * graph.size
        for node, (weight, darts) in enumerate(zip(graph.weights, graph.darts_at, strict=True)):
            if weight and len(regions := {region_of_dart[dart] for dart in darts}) > 1:
                few = len(regions) <= _LONGEST_LIST
                self.regions_at[node] = list(regions) if few else _ManyRegions(regions)
                for region in regions:
                    self.border[region].append(node)
        self.charge = [0] * count
        for cell, charge in charges.items():
            self.charge[self.cell_regions[cell]] += charge

        self.open_nodes: Sequence[int] = range(graph.size)
        self.open_regions: Sequence[int] = range(count)
        """These include all whose times still matter."""
        self.clock_base = [0] * count
        self.raised_since = filled(_RESTING, count)
        self.raised = 0
        self.parked: list[list[int] | None] = [None] * count
        """None for a region that has never merged nor been raised: its whole border is parked."""
        # Each merge makes a new junction in the forest from which the certificate's nest is cut.
        self.junction = packed(range(count))
        self.parent = filled(-1, count)
        charged = sorted({self.cell_regions[cell] for cell in charges})
        self.unraised = dict.fromkeys(r for r in charged if is_active(self.charge[r]))

    def run(self) -> Growth:
        growth = self.growth
        while self.raised or self.unraised:
            self._raise_active_regions()
            step, tight = self._advance()
            growth.record(step, tight)
            for node in tight:
                self._choose(node)
        raised = (span[0] for span in growth.spans)
        growth.regions, number = nest_from_merges(self.parent, self.cell_regions, raised)
        for span in growth.spans:
            span[0] = number[span[0]]
        return growth

    def _raise_active_regions(self) -> None:
        iteration, unraised, parked = len(self.growth.steps), self.unraised, self.parked
        while unraised and not (self.one_at_a_time and self.raised):
            region, _ = unraised.popitem()
            self.raised_since[region] = iteration
            self.raised += 1
            self.clock_base[region] -= self.now
            self.woken += self.border[region] if (nodes := parked[region]) is None else nodes
            parked[region] = []

    def _advance(self) -> tuple[Fraction, list[int]]:
        """Let time pass until nodes go tight. Returns α and those nodes."""
        before, scale = self.now, self.resolution.scale
        heap, due, schedule = self.heap, self.due, self._schedule
        for node in set(self.woken):
            schedule(node)
        self.woken.clear()
        tight: list[int] = []
        while not tight:
            self.now = heappop(heap)
            for node in self.due_at.pop(self.now):
                if due[node] == self.now:
                    due[node] = -1
                    if schedule(node):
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
            if self.raised_since[region] != _RESTING:
                rate += 1
            elif (parked := self.parked[region]) is not None:
                parked.append(node)
        slack -= rate * self.now
        if slack == 0:
            return True
        if rate:
            if slack < rate:
                slack *= self._refine(rate)
            if (time := self.now + slack // rate) != self.due[node]:
                self.due[node] = time
                if (nodes := self.due_at.get(time)) is None:
                    self.due_at[time] = [node]
                    heappush(self.heap, time)
                else:
                    nodes.append(node)
        return False

    def _refine(self, rate: int) -> int:
        factor = self.resolution.refine(rate)
        self.now *= factor
        self.open_nodes = [node for node in self.open_nodes if self.regions_at[node]]
        for node in self.open_nodes:
            self.rest[node] *= factor
            self.due[node] *= factor
        self.open_regions = [region for region in self.open_regions if self.border[region]]
        for region in self.open_regions:
            self.clock_base[region] *= factor
        self.heap[:] = [time * factor for time in self.heap]
        self.due_at = {time * factor: nodes for time, nodes in self.due_at.items()}
        return factor

    def _choose(self, node: int) -> None:
        regions, self.regions_at[node] = self.regions_at[node], None
        if regions is None:
            return
        border, junction = self.border, len(self.parent)
        self.parent.append(-1)
        largest, most = 0, -1
        for region in regions:
            self.parent[self.junction[region]] = junction
            if (since := self.raised_since[region]) == _RESTING:
                self.unraised.pop(region, None)
            else:
                self.raised_since[region] = _RESTING
                self.raised -= 1
                self.clock_base[region] += self.now
                self.growth.spans.append([self.junction[region], since, len(self.growth.steps) - 1])
            if len(border[region]) > most:
                largest, most = region, len(border[region])
        if (parked := self.parked[largest]) is None:
            parked = self.parked[largest] = border[largest].copy()
        for region in regions:
            if region != largest:
                parked += border[region] if (nodes := self.parked[region]) is None else nodes
                self._absorb(largest, region)
        self.junction[largest] = junction
        if self.is_active(self.charge[largest]):
            self.unraised[largest] = None

    def _absorb(self, large: int, small: int) -> None:
        self.charge[large] += self.charge[small]
        regions_at, rest, border = self.regions_at, self.rest, self.border[large]
        small_clock = self.clock_base[small]
        shift = self.clock_base[large] - small_clock
        for node in self.border[small]:
            if (regions := regions_at[node]) is None:
                continue
            regions.remove(small)
            if large not in regions:
                regions.append(large)
                rest[node] += shift
                border.append(node)
            elif len(regions) == 1:
                regions_at[node] = None
            elif small_clock:
                rest[node] -= small_clock
        self.border[small].clear()
        self.clock_base[small], self.parked[small] = 0, None


def _join_cells(
    graph: Graph, cell_of_dart: Sequence[int], free: Sequence[int]
) -> tuple[Packed, int]:
    """The region of each cell once the free nodes are chosen, and the number of regions."""
    leader = packed(range(max(cell_of_dart, default=-1) + 1))
    for node in free:
        least = len(leader)
        for dart in graph.darts_at[node]:
            cell = cell_of_dart[dart]
            while (above := leader[cell]) != cell:
                leader[cell] = cell = leader[above]
            if cell > least:
                leader[cell] = least
            elif least < len(leader):
                leader[least] = least = cell
            else:
                least = cell
    regions = 0
    for cell, above in enumerate(leader):
        # A leader has a smaller number, so it has been replaced by its region already.
        if above == cell:
            leader[cell] = regions
            regions += 1
        else:
            leader[cell] = leader[above]
    return leader, regions
