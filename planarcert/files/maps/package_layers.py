"""An answer's layers, in a new GeoPackage of their own."""

import json
import sqlite3
from collections.abc import Collection, Mapping
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from planarcert.files.maps.geojson import Feature, json_value
from planarcert.files.maps.packages import quoted
from planarmodel.maps.columns import column_type
from planarmodel.maps.systems import crs_of

KEY, GEOMETRY = "answer_fid", "answer_geom"
"""The usual names, fid and geom, may be among the user's attributes."""
_SPARE_PREFIX = "planarcert_"
LAYER_NAMES = [
    f"{prefix}answer{kind}"
    for prefix in ("", _SPARE_PREFIX)
    for kind in ("", "_points", "_linestrings", "_polygons", "_service")
]


def write_layers(
    path: Path,
    features: list[Feature],
    service: list[Feature],
    types: Mapping[str, str],
    system: str | None,
    taken: Collection[str] = (),
) -> list[str]:
    """One layer for each kind of geometry, and one for service lines.

    Returns their names, which avoid those `taken`.
    """
    layers: dict[str, list[Feature]] = {} if features else {"Point": []}
    for feature in features:
        layers.setdefault(feature[0]["type"].removeprefix("Multi"), []).append(feature)
    names = []
    for kind, members in layers.items():
        name = "answer" if len(layers) == 1 else f"answer_{kind.lower()}s"
        names.append(_SPARE_PREFIX * (name in taken) + name)
        _write_shapes(path, names[-1], kind, members, system)
        _add_attributes(path, names[-1], [row for _, row in members], types)
    if service:
        names.append(_SPARE_PREFIX * ("answer_service" in taken) + "answer_service")
        _write_shapes(path, names[-1], "LineString", service, system)
        _add_attributes(path, names[-1], [row for _, row in service], {})
    return names


def _write_shapes(
    path: Path, layer: str, kind: str, features: list[Feature], system: str | None
) -> None:
    import pyogrio.raw
    import shapely

    shapes = [shapely.geometry.shape(geometry) for geometry, _ in features]
    is_multi = any(shape.geom_type != kind for shape in shapes)
    pyogrio.raw.write(
        str(path),
        shapely.to_wkb(np.array(shapes, dtype=object)),
        [],
        [],
        layer=layer,
        driver="GPKG",
        geometry_type="Multi" * is_multi + kind + " Z" * any(s.has_z for s in shapes),
        promote_to_multi=is_multi,
        crs=system and crs_of(system).to_wkt(),
        # Its triggers would need that table of GDAL's in any file that the layer is copied to.
        dataset_options={"ADD_GPKG_OGR_CONTENTS": "NO"},
        layer_options={"FID": KEY, "GEOMETRY_NAME": GEOMETRY},
    )


def _add_attributes(
    path: Path, layer: str, rows: list[dict[str, Any]], types: Mapping[str, str]
) -> None:
    """By SQL, since without Arrow pyogrio writes no blobs and no declared types."""
    with closing(sqlite3.connect(path)) as database, database:
        # The index's triggers name these. They act only if a key or a shape changes.
        for function in ("IsEmpty", "MinX", "MaxX", "MinY", "MaxY"):
            database.create_function(f"ST_{function}", 1, lambda _: None)
        database.execute("BEGIN")
        taken, settings, columns = {KEY, GEOMETRY}, [], []
        for name in dict.fromkeys(name for row in rows for name in row):
            cells = [row.get(name) for row in rows]
            kind = column_type(cells, types.get(name))
            while name.lower() in taken:  # SQL's names ignore case.
                name += "_"
            taken.add(name.lower())
            database.execute(f"ALTER TABLE {layer} ADD COLUMN {quoted(name)} {kind}")
            settings.append(f"{quoted(name)} = ?")
            columns.append([None if cell is None else _stored(cell, kind) for cell in cells])
        if columns:
            database.executemany(
                f"UPDATE {layer} SET {', '.join(settings)} WHERE {KEY} = ?",
                zip(*columns, range(1, len(rows) + 1), strict=True),
            )


def _stored(cell: Any, kind: str) -> Any:
    if kind == "DATETIME":
        moment = datetime.fromisoformat(json_value(cell))
        digits = "microseconds" if moment.microsecond % 1000 else "milliseconds"
        return moment.isoformat(timespec=digits).replace("+00:00", "Z")
    if kind.startswith(("TEXT", "DATE")):
        value = json_value(cell)
        return value if isinstance(value, str) else json.dumps(value)
    return cell
