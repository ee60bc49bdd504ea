"""What is free because it is already there, and what may not be used."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress, product
from typing import Any

from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.maps.lists.extents import extent_of
from planarmodel.maps.lists.site import AVOIDED, Site
from planarmodel.network import Edge, Network
from planarmodel.union_find import UnionFind
from planarmodel.weights import Weight

Labels = frozenset[Hashable]


@dataclass(frozen=True)
class Overrides:
    """Edges go by `_name`. What is both free and barred is barred."""

    free_nodes: Labels = frozenset()
    free_edges: Labels = frozenset()
    barred_nodes: Labels = frozenset()
    barred_edges: Labels = frozenset()

    def applied(
        self, network: Network, weights: list[Weight], costs: list[Weight] | None
    ) -> tuple[list[Weight], list[Weight] | None]:
        """The weights of the nodes, and the costs of the edges in the order of the network."""
        weights = [
            None if label in self.barred_nodes else 0 if label in self.free_nodes else weight
            for label, weight in zip(network.nodes, weights, strict=True)
        ]
        if self.barred_edges or (costs and self.free_edges):
            names = (_name(network, edge) for edge in network.edges)
            costs = [
                None if name in self.barred_edges else 0 if name in self.free_edges else cost
                for name, cost in zip(names, costs or [0] * len(network.edges), strict=True)
            ]
        return weights, costs

    def handed_down(self, wholes: Mapping[int, int]) -> "Overrides":
        """To the new pieces of streets, from the edges out of which they were cut."""
        free, barred = (
            names | {piece for piece, whole in wholes.items() if whole in names}
            for names in (self.free_edges, self.barred_edges)
        )
        return replace(self, free_edges=free, barred_edges=barred)


def _name(network: Network, edge: Edge) -> Hashable:
    """What stays the same when a street is cut further on, or opposite arcs are joined."""
    key = getattr(edge[2], "key", None)
    return key if network.measured else (frozenset(edge[:2]), key)


def _edges_near(network: Network, labels: Collection[Hashable]) -> list[Edge]:
    """At least those with both ends among the labels."""
    if labels and network.grid:
        return list(network.grid.edges_among(labels))
    return network.edges if labels else []


def edges_between(network: Network, pairs: Iterable[Sequence[Hashable]]) -> list[Edge]:
    wanted = {frozenset(pair): pair for pair in pairs}
    near = _edges_near(network, {end for pair in wanted for end in pair})
    found = [edge for edge in near if frozenset(edge[:2]) in wanted]
    for missing in sorted(wanted.keys() - {frozenset(edge[:2]) for edge in found}, key=str):
        tail, head = map(brief, wanted[missing])
        raise InputError(f"the graph has no edge between {tail} and {head}; check the list")
    return found


def _edges_within(network: Network, groups: Iterable[Iterable[Hashable]]) -> list[Edge]:
    of: dict[Hashable, set[int]] = {}
    for at, group in enumerate(groups):
        for label in group:
            of.setdefault(label, set()).add(at)
    near = _edges_near(network, of)
    return [e for e in near if e[0] in of and not of[e[0]].isdisjoint(of.get(e[1], ()))]


def override(
    network: Network, role: str, labels: list[Hashable], edges: list[Edge], sites: Sequence[Site]
) -> None:
    """Make one list free, or bar it. `sites` are its places, and stand for their labels."""
    groups, edges, old = [labels], list(edges), network.overrides or Overrides()
    if sites:
        names_in_order = network.labels()
        placed = Counter(names_in_order[node] for site in sites for node in site.nodes)
        groups, more = extent_of(network, sites, is_barrier=role == AVOIDED)
        groups.append(list(Counter(labels) - placed))
        labels, edges = [label for group in groups for label in group], edges + more
    if role == AVOIDED:
        barred = old.barred_nodes | {*labels}
        names = {_name(network, edge) for edge in edges} | _squeezed(network, barred)
        new = replace(old, barred_nodes=barred, barred_edges=old.barred_edges | names)
    else:
        edges += _edges_within(network, groups)
        labels = [*labels, *(end for edge in edges for end in edge[:2])]
        names = {_name(network, edge) for edge in edges}
        new = replace(old, free_nodes=old.free_nodes | {*labels}, free_edges=old.free_edges | names)
    flag, effect = ("avoid", "may not be used") if role == AVOIDED else ("existing", "are free")
    count = len({_name(network, edge) for edge in edges})
    network.overrides = new
    network.notes.append(f"--{flag}: {len({*labels})} nodes and {count} edges {effect}")
    pays_for_edges = network.measured or getattr(network.geography, "by_distance", False)
    if not (edges or (labels and (role == AVOIDED or not pays_for_edges))):
        text = (
            f"a list of --{flag} changes nothing on this graph; give lines or areas that lie on it"
        )
        network.doubts.append(Doubt(text, flag))


def _squeezed(network: Network, barred: Labels) -> set[Hashable]:
    """By distance, the diagonal steps that would pass between a barred cell and an unusable one."""
    if not getattr(network.geography, "by_distance", False):
        return set()
    cells: Any = barred
    return {
        (frozenset([(row + down, column), (row, column + right)]), None)
        for (row, column), down, right in product(cells, (-1, 1), (-1, 1))
        if (corner := (row + down, column + right)) in barred
        or not network.grid.has_edge_at(corner)
    }


def out_of_bounds(network: Network) -> set[Hashable]:
    """The nodes that are barred, or on streets, whose every edge is."""
    if not (old := network.overrides):
        return set()
    shut: set[Hashable] = set()
    if old.barred_edges and getattr(network.geography, "is_cut_for_places", False):
        is_barred = [_name(network, edge) in old.barred_edges for edge in network.edges]
        shut = {end for edge in compress(network.edges, is_barred) for end in edge[:2]}
        for edge, barred in zip(network.edges, is_barred, strict=True):
            shut.difference_update(() if barred else edge[:2])
    return {*shut, *old.barred_nodes}


def reached_anywhere(network: Network, areas: list[list[Hashable]]) -> list[list[Hashable]]:
    """Make each area free to cross, and return one node for each connected piece of it."""
    old, raster = network.overrides or Overrides(), network.geography
    for area in areas:
        usable = [c for c in area if raster.weights[raster.node_of[c]] is not None]
        area[:] = [cell for cell in usable if cell not in old.barred_nodes] or area[:1]
    steps = {_name(network, edge): edge for edge in _edges_within(network, areas)}
    number = {label: at for at, label in enumerate({cell: 0 for area in areas for cell in area})}
    pieces = UnionFind(len(number))
    for name, (tail, head, _) in steps.items():
        if name not in old.barred_edges:
            pieces.union(number[tail], number[head])
    if steps:
        network.overrides = replace(old, free_edges=old.free_edges | steps.keys())
        network.is_changed = True
    return [list({pieces.find(number[cell]): cell for cell in area}.values()) for area in areas]
