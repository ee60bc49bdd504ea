"""What the existing places or those to avoid take in, and where they fit the map only in part."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from planarmodel.doubt import Doubt
from planarmodel.errors import brief
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.geography import geography_of
from planarmodel.maps.lists.site import Site
from planarmodel.network import Edge, Network

_SLIVER = 0.01
"""Of the largest share of a polygon that an area covers: a smaller one is a slip of the pen."""


def extent_of(
    network: Network, sites: Sequence[Site], *, is_barrier: bool
) -> tuple[list[list[Hashable]], list[Edge]]:
    """The nodes of each site, and where nodes are points, the edges that its shape covers."""
    labels, geography = network.labels(), geography_of(network)
    groups = [[labels[node] for node in site.nodes] for site in sites]
    shaped = [at for at, site in enumerate(sites) if site.shape is not None]
    if isinstance(geography, Raster) and not is_barrier:
        _doubt_holes(network, geography, [sites[at].shape for at in shaped])
    if shaped and geography and geography.node_word == "polygon" and is_barrier:
        _doubt_entered(network, geography, sites)
    if not shaped or geography is None or geography.node_word in ("cell", "polygon"):
        return groups, []
    from planarmodel.maps.lists.cover import Courses, nodes_under

    courses, edges, astray, leaving = Courses(network, geography), [], 0, 0
    for at, along in zip(shaped, courses.within([sites[at].shape for at in shaped]), strict=True):
        shape = sites[at].shape
        if not is_barrier:  # Its edges say all, and its junctions stay as they are.
            groups[at] = []
            edges += along
            if not shape.area:
                astray += not along
                leaving += bool(along) and courses.links_edges(courses.beyond(shape, along))
        elif shape.area or not along:
            edges += courses.cut_by(shape)
        else:
            groups[at] = []
            edges += along
            if rest := courses.beyond(shape, along):
                edges += courses.cut_by(rest)
                groups[at] = [labels[n] for n in nodes_under(geography, rest, is_barrier=True)]
    if leaving:
        text = f"{leaving} existing lines run in part where the map has no line, and those parts"
        network.doubts.append(Doubt(f"{text} are left out; add them to the map", "existing"))
    if astray and edges:
        text = f"{astray} existing lines follow no whole edge, and are left out"
        remedy = "pass --streets, or a wider --snap" if network.measured else "redraw them"
        network.doubts.append(Doubt(f"{text}; {remedy}", "existing"))
    return groups, [network.edges[edge] for edge in edges]


def _doubt_entered(network: Network, polygons: Any, sites: Sequence[Site]) -> None:
    """An area bars the polygons whose middles it holds, but the owner may mean all it enters."""
    labels, barred = network.labels(), {node for site in sites for node in site.nodes}
    entered: dict[int, float] = {}
    for area in (site.shape for site in sites if site.shape is not None and site.shape.area):
        shares = polygons.shares_under(area)
        least = _SLIVER * max(shares.values(), default=0)
        for node, share in shares.items():
            if share > least and node not in barred:
                entered[node] = max(share, entered.get(node, 0))
    if entered:
        node = max(entered, key=entered.__getitem__)
        text = f"areas to avoid cover part of {len(entered)} polygons that may still be used, such"
        text += f" as {100 * entered[node]:.2g}% of {brief(labels[node])}; list those as well"
        network.doubts.append(Doubt(text, "avoid"))


def _doubt_holes(network: Network, raster: Raster, shapes: list[Any]) -> None:
    """A road may have a bridge where the raster has a river."""
    if lines := [shape for shape in shapes if shape.area == 0]:
        from planarmodel.maps.lists.cover import cells_along

        cells = np.unique(np.concatenate([cells_along(raster, line) for line in lines]), axis=0)
        if len(holes := cells[~raster.has_data[*cells.T]]):
            text = f"existing lines are cut at {len(holes)} cells with no data, such as"
            text += f" (row, column) {tuple(holes[0].tolist())}; give those a value"
            network.doubts.append(Doubt(text, "existing"))
