"""Prizes that are given beside the graph: by label, as places, or as a raster.

Prizes that come to one node add up. One that covers several nodes is shared evenly among them.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief, listing
from planarmodel.maps.cells.raster import Raster, cells_of
from planarmodel.maps.geography import Geography, Unplaced, geography_of
from planarmodel.maps.layer import Layer
from planarmodel.maps.lists.places import Locator, Place, places_in
from planarmodel.maps.lists.regions import looked_up
from planarmodel.maps.lists.site import PRIZE
from planarmodel.maps.systems import reprojection
from planarmodel.network import Network
from planarmodel.numbers import readable
from planarmodel.weights import Exact, amount

Prizes = dict[Hashable, Exact]
_SHARE_STEPS = 1000
"""A share is rounded to this part of its prize's own unit, so that denominators stay small."""


def prizes_by_label(network: Network, given: Any) -> Mapping[Hashable, Any]:
    """Of what a program passes as `prize`."""
    if isinstance(given, Mapping):
        if all(key in network.nodes or not hasattr(key, "geom_type") for key in given):
            return given
        if not all(hasattr(key, "geom_type") for key in given):
            raise InputError("the prizes go partly by label and partly by place; use one kind")
        layer = Layer.of(list(given), [{PRIZE: value} for value in given.values()], None)
    elif isinstance(given, np.ndarray):
        raster = network.geography
        if not isinstance(raster, Raster) or given.shape != raster.has_data.shape:
            raise InputError("an array of prizes needs a raster of costs with the same shape")
        return prizes_of_raster(network, Raster(*cells_of(given), raster.transform, raster.system))
    elif hasattr(given, "geometry") and PRIZE in getattr(given, "columns", ()):
        layer = Layer.of_frame(given)
    else:
        raise InputError(
            "prize must be a node attribute's name, a dict by label, an array like the raster, or "
            f"a GeoDataFrame with a column {PRIZE!r}, not {brief(given, 30)}"
        )
    values = [row[PRIZE] for row in layer.rows]
    return prizes_of_places(
        network, Locator(network, PRIZE, layer.system), places_in(layer), values
    )


def prizes_of_places(
    network: Network, locator: Locator, places: Sequence[Place], values: Sequence[Any]
) -> Prizes:
    prizes = amounts(network, [place.title for place in places], values)
    wanted = [place for place, prize in zip(places, prizes, strict=True) if prize]
    return shared(zip(locator.labels(wanted), filter(None, prizes), strict=True))


def amounts(network: Network, titles: Sequence[str], values: Sequence[Any]) -> list[Exact]:
    """Of a list that is there to give prizes, so that a gap in it may be a slip."""
    listed = list(zip(titles, values, strict=True))
    if gaps := [title for title, value in listed if value is None]:
        text = f"{len(gaps)} of {len(listed)} places have no prize, such as {gaps[0]}"
        network.doubts.append(Doubt(f"{text}, and count as 0; fill them in", "prizes"))
    return [0 if v is None else amount(v, f"the prize of {title}") for title, v in listed]


def shared(groups: Iterable[tuple[Sequence[Hashable], Exact]]) -> Prizes:
    """The shares of a prize add up to it exactly."""
    prizes: Prizes = {}
    for labels, prize in groups:
        unit = Fraction(1, prize.denominator * _SHARE_STEPS)
        paid: Exact = 0
        for count, label in enumerate(labels, start=1):
            total = prize if count == len(labels) else prize * count / unit // len(labels) * unit
            prizes[label], paid = prizes.get(label, 0) + total - paid, total
    return prizes


def prizes_of_raster(network: Network, raster: Raster) -> Prizes:
    """A cell's prize goes to the nodes that lie in it, or else to that at its centre.

    On streets it always goes by its centre, as a building does.
    """
    if (geography := geography_of(network)) is None:
        raise InputError("the prizes are a raster, but the nodes have no coordinates")
    values = [raster.weights[cell] for cell in range(len(raster.cells))]
    if None in values:
        cell = tuple(raster.cells[values.index(None)].tolist())
        raise InputError(f"the prize at (row, column) {cell} must be finite")
    prizes = {cell: value for cell, value in enumerate(values) if value}
    nodes = {} if geography.is_cut_for_places else _nodes_in_cells(raster, geography)
    placed, labels = prizes.keys() & nodes.keys(), network.labels()
    groups = [([labels[v] for v in nodes[cell]], prizes[cell]) for cell in sorted(placed)]
    if not isinstance(geography, Raster):
        locator = Locator(network, PRIZE, raster.system)
        places = {
            cell: Place(f"the cell {tuple(raster.cells[cell].tolist())}", raster.points[[cell]])
            for cell in prizes
            if cell not in placed and _has_node(geography, locator.on_map(raster.points[cell]))
        }
        found = locator.labels(list(places.values()))
        groups += zip(found, (prizes[cell] for cell in places), strict=True)
        placed.update(places)
        if not geography.is_cut_for_places:  # As on a raster, the nodes are then what is served.
            network.sites = tuple(site for site in network.sites if site.role != PRIZE)
    if off := sorted(prizes.keys() - placed):
        cells = listing([tuple(cell) for cell in raster.cells[off].tolist()], 3)
        text = f"prizes worth {readable(Fraction(sum(prizes[cell] for cell in off)))} are left out"
        network.doubts.append(Doubt(f"{text}, since the map has no node at {cells}", "prizes"))
    return shared(groups)


def _nodes_in_cells(raster: Raster, geography: Geography) -> dict[int, list[int]]:
    """For each cell of the `raster`. On a raster map, one with none gets that under its centre."""

    def cells_at(grid: Raster, other: Geography) -> Any:
        change = reprojection(other.system, grid.system)
        return (
            looked_up(grid, grid.node_of + 1, change(other.points) if change else other.points) - 1
        )

    nodes: dict[int, list[int]] = {}
    for node, cell in enumerate(cells_at(raster, geography).tolist()):
        nodes.setdefault(cell, []).append(node)
    if isinstance(geography, Raster):
        for cell, node in enumerate(cells_at(geography, raster).tolist()):
            if node >= 0:
                nodes.setdefault(cell, [node])
    return nodes


def _has_node(geography: Geography, point: Any) -> bool:
    with suppress(Unplaced):
        return point is not None and (geography.is_cut_for_places or bool(geography.node_at(point)))
    return False
