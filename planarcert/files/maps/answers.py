"""An answer as a map, with the user's own geometry and attributes."""

from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from numbers import Integral
from pathlib import Path
from typing import Any

from planarcert.answer_graph import chosen_edges
from planarcert.files.maps.geojson import Feature, geojson_of
from planarcert.files.maps.package_update import require_package, write_package
from planarcert.files.maps.rasters import ascii_grid_of, geotiff_of
from planarcert.files.sidecars import renew_sidecars, require_own_system_file
from planarmodel.errors import InputError
from planarmodel.maps.geography import Geography, geography_of
from planarmodel.maps.raster import Raster
from planarmodel.maps.systems import LONGITUDE_LATITUDE, require_geo
from planarmodel.problem import Problem
from planarmodel.storage.reading import FilePath, naming
from planarmodel.storage.writing import write_file

_NEEDS = {"gpkg": ("pyogrio", "shapely", "pyproj"), "tif": ("rasterio", "pyproj")}


def map_to_write(path: FilePath, format: str, problem: Problem) -> Geography:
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
    if format == "gpkg":
        require_package(path)
    if format == "asc" and not _is_stream(path):
        require_own_system_file(path, geography.system)
    return geography


def _is_stream(path: FilePath) -> bool:
    return Path(path).exists() and not Path(path).is_file()


def write_map(path: FilePath, format: str, problem: Problem, solution: list[int]) -> None:
    with naming(path):
        geography = map_to_write(path, format, problem)
        system, types = geography.system, geography.column_types
        if format == "gpkg":
            return write_package(path, _features(problem, geography, solution), types, system)
        if format == "geojson":
            return write_file(path, geojson_of(_features(problem, geography, solution), system))
        assert isinstance(geography, Raster)
        write_file(path, (geotiff_of if format == "tif" else ascii_grid_of)(geography, solution))
        if not _is_stream(path):
            renew_sidecars(path, system if format == "asc" else None)


def _features(problem: Problem, geography: Geography, solution: list[int]) -> list[Feature]:
    """What is chosen. Free nodes are just the ends of the edges, and touching areas need none."""
    source, features, types = problem.source, [], geography.column_types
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
        own = _attributes(geography.node_key(node), data, weight, types)
        features.append((geography.node_geometry(node), _properties(own, names)))
    are_areas = bool(nodes) and geography.node_geometry(nodes[0])["type"] != "Point"
    for edge in () if are_areas and not problem.edge_costs else chosen_edges(problem, solution):
        tail, head, data = source.edges[problem.edge_places[edge]]
        geometry = geography.edge_geometry(problem.index[tail], problem.index[head], data)
        cost = {problem.edge_attribute: problem.edge_costs[edge]} if problem.edge_costs else {}
        own = _attributes(geography.edge_key(data), data, cost, types)
        features.append((geometry, _properties(own, {"from_node": tail, "to_node": head})))
    return features


def _attributes(
    key: dict[str, Any], data: Any, weight: dict[str | None, Any], types: Mapping[str, str]
) -> dict[str, Any]:
    """A layer's values stay as they are. A weight that a text file gave becomes a number."""
    own = key | {name: value for name, value in data.items() if name != "geometry" or name in types}
    for name, value in weight.items():
        if name and value is not None:
            is_text = isinstance(own.get(name), str)
            if name not in types or is_text != types[name].startswith("TEXT"):
                own[name] = value
    for name, value in own.items():
        if isinstance(value, str) and types.get(name) == "DATETIME" and value[10:11] == " ":
            own[name] = value.replace(" ", "T", 1)  # As ISO 8601 has it, and pandas does not.
    return own


def _properties(own: dict[str, Any], ours: dict[str, Any]) -> dict[str, Any]:
    """Our own fields never replace the user's."""
    taken = {str(key).lower() for key in own}
    values = own | {key: value for key, value in ours.items() if key not in taken}
    return {str(key): _plain(value) for key, value in values.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, date) and value != value:  # The NaT of pandas.
        return None
    if value is None or isinstance(value, str | bytes | int | float | date):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Fraction) or hasattr(value, "as_integer_ratio"):
        return float(value)
    return _plain(value.item()) if hasattr(value, "item") else str(value)
