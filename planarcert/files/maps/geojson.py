"""GeoJSON, in and out. We parse it ourselves, to keep decimals exact and follow no link."""

import json
import math
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from planarcert.files.maps.antimeridian import Globe
from planarcert.files.source import Source
from planarmodel.errors import InputError
from planarmodel.maps.columns import column_type
from planarmodel.maps.geography import Geometry
from planarmodel.maps.layer import Layer
from planarmodel.maps.systems import LONGITUDE_LATITUDE, is_on_earth, require_geo, system_named
from planarmodel.storage.reading import parse_json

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
    # JSON has no dates, so a GIS takes for one the text that spells one.
    for name in {name for row in rows for name in row}:
        if cells := [row[name] for row in rows if row.get(name) is not None]:
            layer.types[name] = column_type(cells, "DATE", "DATETIME")
    ids = [feature.get("id") for feature in features]
    if any(own not in (None, row.get("id")) for own, row in zip(ids, rows, strict=True)):
        name = "feature_id"
        while any(name in row for row in rows):
            name += "_"
        layer.keys[name] = ids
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
    globe = Globe(system) if system and is_on_earth(system) else None
    lines = []
    for geometry, properties in features:
        geometry = globe.placed(geometry) if globe else geometry
        kind, coordinates = geometry["type"], geometry["coordinates"]
        if kind.endswith("Polygon"):
            coordinates = _wound(coordinates) if kind == "Polygon" else [*map(_wound, coordinates)]
        feature = {
            "type": "Feature",
            "properties": json_value(properties),
            "geometry": {"type": kind, "coordinates": coordinates},
        }
        lines.append(json.dumps(feature, ensure_ascii=False, default=float))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(lines) + "\n]}\n"


def json_value(value: Any) -> Any:
    """What JSON has no type for becomes text."""
    if isinstance(value, dict):
        return {key: json_value(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(json_value, value))
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, date):
        return value.isoformat()
    return value.hex() if isinstance(value, bytes) else value


def _wound(rings: Any) -> list[Any]:
    def is_anticlockwise(ring: Any) -> bool:
        x, y = (np.array(ring)[:, :2] - ring[0][:2]).T
        return bool(x[:-1] @ y[1:] > x[1:] @ y[:-1])

    return [r if is_anticlockwise(r) == (at == 0) else r[::-1] for at, r in enumerate(rings)]
