"""The pieces of which regions are made: cells, as the free nodes join them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, chain, repeat

from planarmodel.graph import Graph
from planarmodel.packed import Packed, filled, packed


class CellGroups:
    def __init__(
        self,
        graph: Graph,
        cell_of_dart: Sequence[int],
        charges: Mapping[int, int],
        free: Sequence[int],
    ) -> None:
        self.of_cell, self.count = _join_cells(graph, cell_of_dart, free)
        self.of_dart = packed(map(self.of_cell.__getitem__, cell_of_dart))
        self.charge = [0] * self.count
        for cell, charge in charges.items():
            self.charge[self.of_cell[cell]] += charge
        self.taken = bytearray(self.count)
        """Whether each is in a region yet."""
        self.left_at = filled(0, graph.size)
        """How many groups not yet taken each node borders, if it has a weight to use up."""
        self.borders, self.starts = packed(), packed()
        """After `survey`, the nodes that border group i, from `starts[i]` up to `starts[i + 1]`."""

    def survey(self, graph: Graph) -> Iterator[tuple[int, list[int]]]:
        """Each node that borders groups already taken, with those. It lists the others' borders."""
        of_dart, taken, bordered = self.of_dart, self.taken, packed()
        for node, (weight, darts) in enumerate(zip(graph.weights, graph.darts_at, strict=True)):
            if weight and len(groups := {of_dart[dart] for dart in darts}) > 1:
                if in_regions := [group for group in groups if taken[group]]:
                    yield node, in_regions
                    groups.difference_update(in_regions)
                self.left_at[node] = len(groups)
                bordered.extend(groups)
        sizes = [0] * self.count
        for group in bordered:
            sizes[group] += 1
        self.borders = filled(0, len(bordered))
        self.starts = starts = packed([*accumulate(sizes), len(bordered)])
        nodes = chain.from_iterable(map(repeat, range(graph.size), self.left_at))
        for node, group in zip(nodes, bordered, strict=True):
            starts[group] = place = starts[group] - 1
            self.borders[place] = node


def _join_cells(
    graph: Graph, cell_of_dart: Sequence[int], free: Sequence[int]
) -> tuple[Packed, int]:
    """The group of each cell once the free nodes are chosen, and the number of groups."""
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
    groups = 0
    for cell, above in enumerate(leader):
        # A leader has a smaller number, so it has been replaced by its group already.
        if above == cell:
            leader[cell] = groups
            groups += 1
        else:
            leader[cell] = leader[above]
    return leader, groups
