"""The regions, their borders, and how they merge when a node is chosen.

A region is a set of cells joined by chosen nodes, and its border is the nodes that touch cells both
in and out of it. A node's slack is `rest` minus the clocks of the regions that it borders, and
merging keeps that true. The cells that no active region has reached stay in flat tables, since
events fall all over the graph and their speed is that of memory.
"""

from collections.abc import Callable, Collection, Mapping, Sequence

from approx.engines.regions.cell_groups import CellGroups
from planarmodel.graph import Graph
from planarmodel.packed import filled

RESTING = -1
_LONGEST_LIST = 24


class Region:
    __slots__ = ("border", "charge", "clock", "junction", "parked", "since")

    def __init__(self, junction: int, charge: int) -> None:
        self.junction, self.charge = junction, charge
        self.border: list[int] = []
        self.parked: list[int] = []
        self.clock = 0
        """Its reading at rest. While the region is raised, its reading less the time."""
        self.since = RESTING
        """The iteration from which it has been raised."""


class _ManyRegions(dict[Region, None]):
    """Takes a list's place at a node of large degree, where searching one would be quadratic."""

    append = dict.setdefault
    remove = dict.pop


class Regions:
    def __init__(
        self,
        graph: Graph,
        free: Sequence[int],
        cell_of_dart: Sequence[int],
        charges: Mapping[int, int],
        is_active: Callable[[int], bool],
    ) -> None:
        self.darts_at = graph.darts_at
        self.rest = [weight or 0 for weight in graph.weights]
        self.first_border: list[int] = []
        self.groups = groups = CellGroups(graph, cell_of_dart, charges, free)
        self.regions_at: list[list[Region] | _ManyRegions | None] = [None] * graph.size
        # Each merge makes a new junction in the forest from which the certificate's nest is cut.
        self.parent = filled(-1, groups.count)
        region_of: list[Region | None] = [None] * groups.count
        for group, charge in enumerate(groups.charge):
            if charge and is_active(charge):
                region_of[group] = Region(group, charge)
                groups.taken[group] = True
        for node, taken in groups.survey(graph):
            regions = [found for group in taken if (found := region_of[group])]
            few = len(graph.darts_at[node]) <= _LONGEST_LIST
            self.regions_at[node] = regions if few else _ManyRegions(dict.fromkeys(regions))
            self.first_border.append(node)
            for region in regions:
                region.border.append(node)
        self.first_active = [region for region in region_of if region]

    def merge_at(self, node: int, regions: Collection[Region]) -> Region:
        """Join the resting regions at a node, and the cells there that none has reached."""
        self.regions_at[node] = None
        parent, groups, junction = self.parent, self.groups, len(self.parent)
        parent.append(-1)
        largest = next(iter(regions))
        for region in regions:
            parent[region.junction] = junction
            if len(region.border) > len(largest.border):
                largest = region
        for region in regions:
            if region is not largest:
                self._absorb(largest, region)
        if groups.left_at[node]:
            groups.left_at[node] = 0
            for dart in self.darts_at[node]:
                if not groups.taken[group := groups.of_dart[dart]]:
                    parent[group] = junction
                    largest.charge += groups.charge[group]
                    self._annex(largest, group)
        largest.junction = junction
        return largest

    def _annex(self, region: Region, group: int) -> None:
        """Add a group to a resting region."""
        groups, regions_at, left_at = self.groups, self.regions_at, self.groups.left_at
        groups.taken[group] = True
        for node in groups.borders[groups.starts[group] : groups.starts[group + 1]]:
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

    def _absorb(self, large: Region, small: Region) -> None:
        large.charge += small.charge
        large.parked += small.parked
        regions_at, rest, left_at = self.regions_at, self.rest, self.groups.left_at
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
