"""Maps as graphs: rasters, lines and polygons, and the way from a place to a node.

Files are read and written in `planarcert/files/maps`. Only rasters work without the `geo` extra.
"""

import warnings
from typing import Any

from planarmodel.errors import InputError
from planarmodel.network import Network


def network_from(given: Any, neighbours: int | None = None, snap: float | None = None) -> Network:
    """Of a networkx graph, a numpy array of costs, or a GeoDataFrame."""
    if hasattr(given, "ndim") and hasattr(given, "dtype") and not hasattr(given, "crs"):
        from planarmodel.maps.raster import raster_of_array

        require_unused("a raster", snap=snap)
        return raster_of_array(given, may_be_a_matrix=neighbours is None).network(neighbours)
    if _is_frame(given):
        from planarmodel.maps.layer import Layer
        from planarmodel.maps.shapes import network_of_layer

        require_unused("lines or polygons", neighbours=neighbours)
        warn_about(network := network_of_layer(Layer.of_frame(given), snap))
        return network
    require_unused("a graph", neighbours=neighbours, snap=snap)
    return Network.of(given)


def _is_frame(given: Any) -> bool:
    return hasattr(given, "geometry") and hasattr(given, "crs")


def placed(network: Network, given: Any, role: str) -> list[Any]:
    """Labels as they are; for shapely geometries or a GeoDataFrame, those of the nodes there."""
    is_frame = _is_frame(given)
    if hasattr(given, "tolist") and getattr(given, "ndim", 0) == 2:
        return list(map(tuple, given.tolist()))  # Cells, as numpy's argwhere gives them.
    items = list(given.geometry if is_frame else given)
    are_places = (hasattr(item, "geom_type") and item not in network.nodes for item in items)
    if not items or not (is_frame or all(are_places)):
        return items
    from planarmodel.maps.layer import Layer
    from planarmodel.maps.places import Locator, places_in

    layer = Layer.of_frame(given) if is_frame else Layer.of(items, [{}] * len(items), None)
    locator, labels = Locator(network, role, layer.system), list(network.nodes)
    return [labels[node] for place in places_in(layer) for node in locator.nodes(place)]


def require_unused(kind: str, **options: object) -> None:
    meant_for = {"neighbours": "rasters", "snap": "lines and polygons"}
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name} is for {meant_for[name]}, and this is {kind}; drop it")


def warn_about(network: Network) -> None:
    """Its doubts are on the result, but a program hears at once of those about the map itself."""
    for doubt in network.doubts:
        if doubt.kind == "map":
            warnings.warn(doubt.text, stacklevel=4)
