"""Maps as graphs: rasters, lines and polygons, and the way from a place to a node.

Files are read and written in `planarcert/files/maps`. Only rasters work without the `geo` extra.
"""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from planarmodel.errors import InputError, brief, suggestion
from planarmodel.from_networkx import network_of_graph
from planarmodel.maps.lists.site import AVOIDED, EXISTING, ROOT
from planarmodel.maps.model import Model
from planarmodel.network import Network

NO_ROOT = "the roots that were given hold no node; for one tree anywhere, leave them out"


def network_from(
    given: Any, *, label: str | None = None, existing: Any = None, avoid: Any = None, **model: Any
) -> Network:
    """Of a networkx graph, a numpy array of costs, or a GeoDataFrame."""
    for name in sorted(model.keys() - Model._fields):
        raise TypeError(f"a problem got an unexpected keyword argument {name!r}")
    network = _network(given, Model(**model))
    if label is not None:
        from planarmodel.maps.labels import labelled

        network = labelled(network, label)
    for role, listed in ((EXISTING, existing), (AVOIDED, avoid)):
        if listed is not None:
            override_from(network, listed, role)
    return network


def _network(given: Any, model: Model) -> Network:
    if hasattr(given, "ndim") and hasattr(given, "dtype") and not hasattr(given, "crs"):
        from planarmodel.maps.cells.raster import raster_of_array
        from planarmodel.maps.cells.steps import network_of_raster

        return network_of_raster(raster_of_array(given, may_be_a_matrix=model == Model()), model)
    if _is_frame(given):
        from planarmodel.maps.layer import Layer
        from planarmodel.maps.shapes import network_of_layer

        warn_about(network := network_of_layer(Layer.of_frame(given), model), depth=5)
        return network
    model.require_fit("a graph")
    network = network_of_graph(given)
    return replace(network, notes=[*network.notes], doubts=[*network.doubts])


def _is_frame(given: Any) -> bool:
    return hasattr(given, "geometry") and hasattr(given, "crs")


def override_from(network: Network, given: Any, role: str) -> None:
    from planarmodel.maps.lists.overrides import edges_between, override

    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"expected a list of nodes, edges or places, not {brief(given)}")
    before, nodes, pairs = len(network.sites), [], []
    for item in placed(network, given, role):
        if isinstance(item, Hashable) and item in network.nodes:
            nodes.append(item)
        elif isinstance(item, tuple) and len(item) == 2 and all(e in network.nodes for e in item):
            pairs.append(item)
        else:
            hint = suggestion(item, network.labels()[:50_000])
            raise InputError(f"{role} {brief(item)} is no node or edge of the graph{hint}")
    override(network, role, nodes, edges_between(network, pairs), network.sites[before:])


def placed(network: Network, given: Any, role: str) -> list[Any]:
    """Labels as they are; for geometries, a GeoDataFrame or a mask, those of the nodes there."""
    labels = [label for group in _groups(network, given, role) for label in group]
    # An empty list says that there are no roots. An empty selection is a filter gone wrong.
    if role == ROOT and not labels and (_is_frame(given) or getattr(given, "ndim", 0) == 2):
        raise InputError(NO_ROOT)
    return labels


def placed_pairs(network: Network, pairs: Sequence[Sequence[Any]]) -> list[tuple[Any, Any]]:
    """Where an end is an area, all of its nodes are joined."""
    ends = _groups(network, [end for pair in pairs for end in pair], "terminal")
    groups = (one + other for one, other in zip(ends[::2], ends[1::2], strict=True))
    return [(first, other) for first, *others in groups for other in others]


def _groups(network: Network, given: Any, role: str) -> list[list[Any]]:
    is_frame = _is_frame(given)
    if hasattr(given, "tolist") and getattr(given, "ndim", 0) == 2:
        return _of_array(network, given, role)
    items = list(given.geometry if is_frame else given)
    if items and all(map(_is_truth, items)) and not any(map(_is_truth, network.nodes)):
        raise InputError(f"True and False name no {role}; pass the rows, as in frame[mask]")
    shapes = [at for at, item in enumerate(items) if is_frame or _is_shape(network, item)]
    groups = [[item] for item in items]
    if shapes:
        from planarmodel.maps.layer import Layer
        from planarmodel.maps.lists.places import Locator, places_in

        if is_frame:
            layer = Layer.of_frame(given)
        else:
            layer = Layer.of([items[at] for at in shapes], [{}] * len(shapes), None)
        found = Locator(network, role, layer.system).labels(places_in(layer))
        for at, labels in zip(shapes, found, strict=True):
            groups[at] = labels
    return groups


def _is_truth(item: Any) -> bool:
    """As labels, they would be taken for 1 and 0."""
    return isinstance(item, bool) or getattr(getattr(item, "dtype", None), "kind", "") == "b"


def _is_shape(network: Network, item: Any) -> bool:
    return hasattr(item, "geom_type") and item not in network.nodes


def _of_array(network: Network, array: Any, role: str) -> list[list[Any]]:
    """Rows of two numbers are cells, as numpy's argwhere gives them. Any other marks cells."""
    raster = network.geography
    if not hasattr(raster, "has_data") or (array.shape[1] == 2 and array.dtype != bool):
        return [[tuple(row)] for row in array.tolist()]
    if array.shape != raster.has_data.shape:
        raise InputError(
            f"the {role}s are marked on {array.shape} cells, not {raster.has_data.shape}"
        )
    from planarmodel.maps.cells.raster import Raster, cells_of
    from planarmodel.maps.lists.places import Locator
    from planarmodel.maps.lists.regions import regions_of

    marks = Raster(*cells_of(array * 1), raster.transform)
    return Locator(network, role, None).labels(regions_of(marks, raster))


def warn_about(network: Network, depth: int = 4) -> None:
    """Its doubts are on the result, but a program hears at once of those about the map itself."""
    for doubt in network.doubts:
        if doubt.kind == "map":
            warnings.warn(doubt.text, stacklevel=depth)
