"""Algorithm 1 when M is made of whole active regions, as event-driven growth.

A region is a set of cells joined by chosen nodes, and its border is the nodes that touch cells
both in and out of it. Each region has a clock that runs while it is raised, and a node's slack is
`rest` minus the clocks of the regions that it borders.

The heap holds times before which a node cannot go tight. Merging never raises a node's rate, so
those stay valid until a resting region is raised again; the nodes parked on it are then woken.

Events fall all over the graph, so their speed is that of memory. The cells that no active region
has reached therefore stay in the flat tables of `Plots`.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from heapq import heappop, heappush

from approx.growth import Growth, Resolution
from approx.nests import nest_from_merges
from approx.plots import Plots
from planarmodel.graph import Graph
from planarmodel.packed import filled

_RESTING = -1
_LONGEST_LIST = 24


class _Region:
    __slots__ = ("border", "charge", "clock", "junction", "parked", "since")

    def __init__(self, junction: int, charge: int) -> None:
        self.junction, self.charge = junction, charge
        self.border: list[int] = []
        self.parked: list[int] = []
        self.clock = 0
        """Its reading at rest. While the region is raised, its reading less the time."""
        self.since = _RESTING
        """The iteration from which it has been raised."""


class _ManyRegions(dict[_Region, None]):
    """Takes a list's place at a node of large degree, where searching one would be quadratic."""

    append = dict.setdefault
    remove = dict.pop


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
        self.darts_at, self.resolution = graph.darts_at, Resolution(graph.scale)
        self.now = 0
        self.rest = [weight or 0 for weight in graph.weights]
        self.due = [-1] * graph.size
        self.heap: list[int] = []
        self.due_at: dict[int, list[int]] = {}
        """For each time on the heap, the nodes that are or were due then."""
        self.woken: list[int] = []
        self.raised = 0
        self.unraised: dict[_Region, None] = {}

        self.plots = plots = Plots(graph, cell_of_dart, charges, growth.free)
        self.regions_at: list[list[_Region] | _ManyRegions | None] = [None] * graph.size
        # Each merge makes a new junction in the forest from which the certificate's nest is cut.
        self.parent = filled(-1, plots.count)
        region_of: list[_Region | None] = [None] * plots.count
        for plot, charge in enumerate(plots.charge):
            if charge and is_active(charge):
                region_of[plot] = region = _Region(plot, charge)
                self.unraised[region], plots.taken[plot] = None, True
        for node, taken in plots.survey(graph):
            regions = [found for plot in taken if (found := region_of[plot])]
            few = len(graph.darts_at[node]) <= _LONGEST_LIST
            self.regions_at[node] = regions if few else _ManyRegions(dict.fromkeys(regions))
            self.woken.append(node)
            for region in regions:
                region.border.append(node)
        self.open_nodes: Sequence[int] = range(graph.size)
        self.open_regions = list(self.unraised)
        """These two include all whose times still matter."""

    def run(self) -> Growth:
        growth = self.growth
        while self.raised or self.unraised:
            self._raise_active_regions()
            step, tight = self._advance()
            growth.record(step, tight)
            for node in tight:
                self._choose(node)
        raised = (span[0] for span in growth.spans)
        growth.regions, number = nest_from_merges(self.parent, self.plots.of_cell, raised)
        for span in growth.spans:
            span[0] = number[span[0]]
        return growth

    def _raise_active_regions(self) -> None:
        iteration, unraised = len(self.growth.steps), self.unraised
        while unraised and not (self.one_at_a_time and self.raised):
            region, _ = unraised.popitem()
            region.since = iteration
            region.clock -= self.now
            self.raised += 1
            self.woken += region.parked
            region.parked.clear()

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
            slack -= region.clock
            if region.since == _RESTING:
                region.parked.append(node)
            else:
                rate += 1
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
        rest, due, regions_at, left_at = self.rest, self.due, self.regions_at, self.plots.left_at
        self.open_nodes = [node for node in self.open_nodes if left_at[node] or regions_at[node]]
        for node in self.open_nodes:
            rest[node] *= factor
            if due[node] > 0:
                due[node] *= factor
        self.open_regions = [region for region in self.open_regions if region.border]
        for region in self.open_regions:
            region.clock *= factor
        self.due_at = {time * factor: nodes for time, nodes in self.due_at.items()}
        self.heap[:] = [time * factor for time in self.heap]
        return factor

    def _choose(self, node: int) -> None:
        regions, self.regions_at[node] = self.regions_at[node], None
        if regions is None:
            return
        parent, plots, junction = self.parent, self.plots, len(self.parent)
        parent.append(-1)
        largest = next(iter(regions))
        for region in regions:
            parent[region.junction] = junction
            if region.since == _RESTING:
                self.unraised.pop(region, None)
            else:
                span = [region.junction, region.since, len(self.growth.steps) - 1]
                self.growth.spans.append(span)
                region.since = _RESTING
                region.clock += self.now
                self.raised -= 1
            if len(region.border) > len(largest.border):
                largest = region
        for region in regions:
            if region is not largest:
                self._absorb(largest, region)
        if plots.left_at[node]:
            plots.left_at[node] = 0
            for dart in self.darts_at[node]:
                if not plots.taken[plot := plots.of_dart[dart]]:
                    parent[plot] = junction
                    largest.charge += plots.charge[plot]
                    self._annex(largest, plot)
        largest.junction = junction
        if self.is_active(largest.charge):
            self.unraised[largest] = None

    def _annex(self, region: _Region, plot: int) -> None:
        """Add a plot to a resting region."""
        plots, regions_at, left_at = self.plots, self.regions_at, self.plots.left_at
        plots.taken[plot] = True
        for node in plots.borders[plots.starts[plot] : plots.starts[plot + 1]]:
            if not (left := left_at[node]):
                continue
            left_at[node] = left - 1
            if (regions := regions_at[node]) is None:
                regions = regions_at[node] = [] if left <= _LONGEST_LIST else _ManyRegions()
            elif region in regions:
                if left == 1 == len(regions):
                    regions_at[node] = None
                continue
            regions.append(region)
            region.border.append(node)
            region.parked.append(node)
            if region.clock:
                self.rest[node] += region.clock

    def _absorb(self, large: _Region, small: _Region) -> None:
        large.charge += small.charge
        large.parked += small.parked
        regions_at, rest, left_at = self.regions_at, self.rest, self.plots.left_at
        shift = large.clock - small.clock
        for node in small.border:
            if (regions := regions_at[node]) is None:
                continue
            regions.remove(small)
            if large not in regions:
                regions.append(large)
                rest[node] += shift
                large.border.append(node)
            elif len(regions) == 1 and not left_at[node]:
                regions_at[node] = None
            else:
                rest[node] -= small.clock
        small.border.clear()
        small.parked.clear()
