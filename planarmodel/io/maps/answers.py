"""An answer as a map, with the user's own geometry and attributes."""

from fractions import Fraction
from pathlib import Path
from typing import Any

from planarmodel.answer_graph import chosen_edges
from planarmodel.errors import InputError
from planarmodel.io.files import FilePath, naming, plain_name, write_file
from planarmodel.io.maps.geojson import Feature, geojson_of
from planarmodel.io.maps.packages import geopackage_of
from planarmodel.io.maps.rasters import ascii_grid_of, geotiff_of
from planarmodel.maps.geography import Geography, geography_of
from planarmodel.maps.raster import Raster
from planarmodel.maps.systems import LONGITUDE_LATITUDE, require_geo
from planarmodel.problem import Problem

_NEEDS = {"gpkg": ("pyogrio", "shapely", "pyproj"), "tif": ("rasterio", "pyproj")}


def map_to_write(problem: Problem, format: str) -> Geography:
    """Raises if the answer could not be written, so that this is known before solving."""
    if (geography := geography_of(problem.source)) is None:
        raise InputError("a map needs coordinates, and the nodes have none; give each an x and a y")
    if format in ("tif", "asc") and not isinstance(geography, Raster):
        raise InputError(f"only the answer on a raster can be a .{format}; write .geojson or .gpkg")
    if format in ("tif", "asc") and problem.edge_costs:
        raise InputError(f"a .{format} has cells and no edges; write .geojson or .gpkg")
    require_geo(f".{format}", *_NEEDS.get(format, ()))
    if format == "geojson" and geography.system not in (None, LONGITUDE_LATITUDE):
        require_geo("reprojecting for GeoJSON", "pyproj")
    return geography


def write_map(path: FilePath, format: str, problem: Problem, solution: list[int]) -> None:
    with naming(path):
        geography = map_to_write(problem, format)
        if format in ("geojson", "gpkg"):
            writer = geojson_of if format == "geojson" else geopackage_of
            return write_file(
                path, writer(_features(problem, geography, solution), geography.system)
            )
        assert isinstance(geography, Raster)
        write_file(path, (geotiff_of if format == "tif" else ascii_grid_of)(geography, solution))
        if format == "asc" and geography.system and Path(path).is_file():
            write_file(plain_name(path).with_suffix(".prj"), geography.system)


def _features(problem: Problem, geography: Geography, solution: list[int]) -> list[Feature]:
    """What is chosen. Free nodes are just the ends of the edges, and touching areas need none."""
    source, features = problem.source, []
    nodes = [node for node in solution if node < len(problem.labels)]
    has_free_nodes = problem.connects and problem.edge_costs and not any(problem.node_weights)
    for node in () if has_free_nodes else nodes:
        label, data = problem.labels[node], source.nodes[problem.labels[node]]
        names: dict[str, Any] = {"node": label}
        if isinstance(geography, Raster):
            names = dict(zip(("row", "column"), geography.cells[node].tolist(), strict=True))
        if problem.terminals:
            names["terminal"] = node in problem.terminals
        weight = {problem.node_attribute: problem.node_weights[node]}
        features.append((geography.node_geometry(node), _properties(data, weight, names)))
    are_areas = bool(nodes) and geography.node_geometry(nodes[0])["type"] != "Point"
    for edge in () if are_areas and not problem.edge_costs else chosen_edges(problem, solution):
        tail, head, data = source.edges[problem.edge_places[edge]]
        geometry = geography.edge_geometry(problem.index[tail], problem.index[head], data)
        cost = {problem.edge_attribute: problem.edge_costs[edge]} if problem.edge_costs else {}
        features.append((geometry, _properties(data, cost, {"from_node": tail, "to_node": head})))
    return features


def _properties(data: Any, weight: dict[str | None, Any], ours: dict[str, Any]) -> dict[str, Any]:
    """A weight becomes a number, and our own fields never replace the user's."""
    own = {**data, **{key: value for key, value in weight.items() if key and value is not None}}
    taken = {str(key).lower() for key in own}
    values = own | {key: value for key, value in ours.items() if key not in taken}
    return {str(key): _plain(value) for key, value in values.items() if key != "geometry"}


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Fraction) or hasattr(value, "as_integer_ratio"):
        return float(value)
    return value.item() if hasattr(value, "item") else str(value)
