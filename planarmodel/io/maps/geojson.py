"""GeoJSON, in and out. We parse it ourselves, to keep decimals exact and follow no link."""

import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from planarmodel.errors import InputError
from planarmodel.io.files import parse_json
from planarmodel.io.source import Source
from planarmodel.maps.geography import Geometry
from planarmodel.maps.layer import Layer
from planarmodel.maps.systems import LONGITUDE_LATITUDE, reprojection, require_geo, system_named

Feature = tuple[Geometry, dict[str, Any]]


def read_geojson(source: Source) -> list[Layer]:
    require_geo("GeoJSON", "shapely", "pyproj")
    import shapely

    data = parse_json(source.text)
    if not isinstance(data, dict):
        raise InputError("expected a GeoJSON object, such as a FeatureCollection")
    features = data.get("features", [data if "geometry" in data else {"geometry": data}])
    if not isinstance(features, list):
        raise InputError("'features' must be a list")
    shapes, rows = [], []
    for number, feature in enumerate(features, start=1):
        try:
            geometry, row = feature["geometry"], {**(feature.get("properties") or {})}
            # GEOS is stricter than shapely's own reader, but does not always take heights.
            is_there = geometry and shapely.from_geojson(json.dumps(_in_floats(geometry, 2)))
            shapes.append(shapely.geometry.shape(_in_floats(geometry, 3)) if is_there else None)
        except (KeyError, TypeError, ValueError, IndexError, AttributeError, OverflowError):
            raise InputError(f"feature {number} is not a GeoJSON feature; mend it") from None
        except shapely.errors.ShapelyError as error:
            raise InputError(f"feature {number} has no valid geometry ({error})") from None
        rows.append(row if "id" not in feature else {"id": feature["id"]} | row)
    layer = Layer.of(shapes, rows, LONGITUDE_LATITUDE)
    if isinstance(crs := data.get("crs"), dict) and isinstance(crs.get("properties"), dict):
        named = crs["properties"]
        layer.system = system_named(named.get("name", f"{crs.get('type')}:{named.get('code')}"))
    elif (np.abs(shapely.get_coordinates(layer.shapes)) > (360, 90)).any():
        source.notes.append(
            "its coordinates are not longitude and latitude, and it names no system"
        )
        layer.system = None
    return [layer]


def _in_floats(geometry: Geometry, axes: int) -> Geometry:
    if geometry["type"] == "GeometryCollection":
        parts = [_in_floats(part, axes) for part in geometry["geometries"]]
        return {"type": geometry["type"], "geometries": parts}

    def floats(items: Any) -> Any:
        if not isinstance(items, list):
            raise TypeError(items)
        if items and not isinstance(items[0], list):
            return [float(value) for value in items[:axes]]
        return list(map(floats, items))

    return {"type": geometry["type"], "coordinates": floats(geometry["coordinates"])}


def geojson_of(features: list[Feature], system: str | None) -> str:
    """RFC 7946 wants longitude and latitude, and outer rings anticlockwise."""
    change = reprojection(system, LONGITUDE_LATITUDE)
    lines = []
    for geometry, properties in features:
        kind, coordinates = geometry["type"], geometry["coordinates"]
        coordinates = _changed(coordinates, change) if change else coordinates
        if kind.endswith("Polygon"):
            coordinates = _wound(coordinates) if kind == "Polygon" else [*map(_wound, coordinates)]
        feature = {
            "type": "Feature",
            "properties": {key: _finite(value) for key, value in properties.items()},
            "geometry": {"type": kind, "coordinates": coordinates},
        }
        lines.append(json.dumps(feature, ensure_ascii=False, default=float))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(lines) + "\n]}\n"


def _finite(value: Any) -> Any:
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _changed(items: Any, change: Callable[[Any], Any]) -> Any:
    if isinstance(items[0], int | float):
        return _changed([items], change)[0]
    if not isinstance(items[0][0], int | float):
        return [_changed(item, change) for item in items]
    points = np.array(items, dtype=float)
    points[:, :2] = change(points[:, :2]).round(9)
    if not np.isfinite(points).all():
        raise InputError("the map lies off the globe in its coordinate system; write .gpkg")
    return points.tolist()


def _wound(rings: Any) -> list[Any]:
    def is_anticlockwise(ring: Any) -> bool:
        x, y = (np.array(ring)[:, :2] - ring[0][:2]).T
        return bool(x[:-1] @ y[1:] > x[1:] @ y[:-1])

    return [r if is_anticlockwise(r) == (at == 0) else r[::-1] for at, r in enumerate(rings)]
