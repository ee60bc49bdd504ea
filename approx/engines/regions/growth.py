"""Algorithm 1 when M is made of whole active regions, as event-driven growth.

Each region has a clock that runs while it is raised.

The heap holds times before which a node cannot go tight. Merging never raises a node's rate, so
those stay valid until a resting region is raised again; the nodes parked on it are then woken.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from heapq import heappop, heappush

from approx.engines.regions.regions import RESTING, Regions
from approx.engines.time_unit import Resolution
from approx.growth import Growth
from approx.nests import nest_from_merges
from planarmodel.graph import Graph


class RegionGrowth:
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
        self.regions = Regions(graph, growth.free, cell_of_dart, charges, is_active)
        self.rest, self.regions_at = self.regions.rest, self.regions.regions_at
        self.now = 0
        self.due = [-1] * graph.size
        self.heap: list[int] = []
        self.due_at: dict[int, list[int]] = {}
        """For each time on the heap, the nodes that are or were due then."""
        self.woken = self.regions.first_border
        self.raised = 0
        self.unraised = dict.fromkeys(self.regions.first_active)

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
        growth.regions, number = nest_from_merges(
            self.regions.parent, self.regions.groups.of_cell, raised
        )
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
            if region.since == RESTING:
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
        rest = self.rest
        due = self.due
        regions_at = self.regions_at
        left_at = self.regions.groups.left_at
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
        """Stop the clocks of the regions at the node, and merge them."""
        if (regions := self.regions_at[node]) is None:
            return
        for region in regions:
            if region.since == RESTING:
                self.unraised.pop(region, None)
            else:
                span = [region.junction, region.since, len(self.growth.steps) - 1]
                self.growth.spans.append(span)
                region.since = RESTING
                region.clock += self.now
                self.raised -= 1
        merged = self.regions.merge_at(node, regions)
        if self.is_active(merged.charge):
            self.unraised[merged] = None
