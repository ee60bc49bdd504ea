"""GeoPackage in and out, and shapefiles in, through GDAL."""

import io
import json
import re
import sqlite3
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from planarmodel import limits
from planarmodel.errors import InputError
from planarmodel.io.maps.geojson import Feature
from planarmodel.io.source import Source
from planarmodel.maps.layer import Layer
from planarmodel.maps.systems import crs_of, require_geo

SHAPEFILE_MARK = b"\0\0\x27\x0a"
_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_SPATIAL_INDEX = re.compile(r'(?is)CREATE VIRTUAL TABLE "?[^"(]+"? USING rtree\s*\([\w\s,]*\)')


@contextmanager
def _empty_folder(what: str) -> Iterator[Path]:
    require_geo(what, "pyogrio", "shapely", "pyproj")
    import shapely
    from pyogrio.errors import DataLayerError, DataSourceError

    faults = DataLayerError, DataSourceError, sqlite3.Error, shapely.errors.ShapelyError
    with tempfile.TemporaryDirectory(prefix="planarcert-") as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield Path(folder)
        except (*faults, UnicodeError, LookupError, NotImplementedError) as error:
            cause = str(error).replace(f"{folder}/", "")
            raise InputError(f"GDAL cannot use it as {what} ({cause}); export it again") from None


def _layer(path: Path, name: str | None, encoding: str | None = None) -> Layer:
    import pyogrio.raw
    import shapely

    meta, _, shapes, columns = pyogrio.raw.read(
        path, name, encoding, max_features=limits.MAX_NODES + 1, datetime_as_string=True
    )
    if shapes is None:
        raise InputError("it has a layer with no geometry")
    # A gap turns a column of whole numbers into floats.
    are_whole = [str(kind).startswith("int") for kind in meta["dtypes"]]
    rows = (
        {
            field: int(cells[at]) if is_whole and cells[at] == cells[at] else cells[at]
            for field, cells, is_whole in zip(meta["fields"], columns, are_whole, strict=True)
        }
        for at in range(len(shapes))
    )
    return Layer.of(shapely.from_wkb(shapes), rows, meta["crs"])


def read_geopackage(source: Source) -> list[Layer]:
    with _empty_folder("GeoPackage") as folder:
        (path := folder / "map.gpkg").write_bytes(source.data)
        layers = []
        for name in _stored_layers(path, source.notes):
            layers.append(_layer(path, name))
            layers[-1].name = name
        return layers


def _stored_layers(path: Path, notes: list[str]) -> list[str]:
    """A virtual table can name another file, and a view can run without end."""
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
        schema = database.execute("SELECT lower(name), type, rootpage, sql FROM sqlite_master")
        stored = set()
        for name, kind, page, sql in schema.fetchall():
            is_virtual = kind == "table" and (not page or re.match(r"(?i)\W*CREATE\W+VIRTUAL", sql))
            if (is_virtual and not _SPATIAL_INDEX.fullmatch(sql)) or (
                kind == "view" and name.startswith(("gpkg", "rtree"))
            ):
                raise InputError(f"its table {name!r} is virtual, and could name other files")
            stored |= {name} if kind == "table" else set()
        if "gpkg_contents" not in stored:
            raise InputError("this SQLite file is not a GeoPackage; export one")
        listed = database.execute("SELECT table_name FROM gpkg_contents WHERE data_type='features'")
        names = [str(name) for (name,) in listed]
    notes += [f"the view {name!r} is not read" for name in names if name.lower() not in stored]
    if not (names := [name for name in names if name.lower() in stored]):
        raise InputError("it has no layer of features; export a raster as GeoTIFF")
    return names


def read_shapefile(source: Source) -> list[Layer]:
    """With the files of the same name beside it, or from a zip archive of them."""
    if source.data.startswith(b"PK"):
        parts = _unzipped(source.data)
    else:
        parts = {".shp": source.data} | {suffix: source.beside(suffix) for suffix in _PARTS}
    for suffix in (".shx", ".dbf"):
        if parts.get(suffix) is None:
            raise InputError(f"a shapefile needs its {suffix} file beside it; copy that too")
    if not (parts[".shp"] or b"").startswith(SHAPEFILE_MARK):
        raise InputError("the .shp file is not a shapefile")
    if 2 * int.from_bytes((shp := parts[".shp"] or b"")[24:28], "big") > len(shp):
        raise InputError("the .shp file is cut short; copy it again")
    with _empty_folder("a shapefile") as folder:
        for suffix, data in parts.items():
            if data is not None:
                (folder / f"map{suffix}").write_bytes(data)
        return [_layer(folder / "map.shp", None, source.encoding)]


def _unzipped(data: bytes) -> dict[str, bytes | None]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {m.filename.lower(): m for m in archive.infolist()}
            stems = [n[:-4] for n in members if n.endswith(".shp") and "__macosx" not in n]
            if len(stems) != 1:
                raise InputError(f"it holds {len(stems)} shapefiles; unzip it and pass one")
            found = {s: members[stems[0] + s] for s in (".shp", *_PARTS) if stems[0] + s in members}
            if sum(m.file_size for m in found.values()) > (most := limits.most_bytes(len(data))):
                raise InputError(f"it grows past the limit of {most // 2**20} MiB")
            return {suffix: archive.open(m).read(m.file_size) for suffix, m in found.items()}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError) as error:
        raise InputError(f"the zip archive is damaged ({error}); copy it again") from None


def geopackage_of(features: list[Feature], system: str | None) -> bytes:
    """One layer for each kind of geometry."""
    with _empty_folder("GeoPackage") as folder:
        import pyogrio.raw
        import shapely

        layers: dict[str, list[Feature]] = {} if features else {"Point": []}
        for feature in features:
            layers.setdefault(feature[0]["type"].removeprefix("Multi"), []).append(feature)
        for kind, members in layers.items():
            shapes = [shapely.geometry.shape(geometry) for geometry, _ in members]
            is_multi = any(shape.geom_type != kind for shape in shapes)
            names = list(dict.fromkeys(name for _, row in members for name in row))
            cells = [[row.get(name) for _, row in members] for name in names]
            pyogrio.raw.write(
                str(folder / "answer.gpkg"),
                shapely.to_wkb(np.array(shapes, dtype=object)),
                [_column(column) for column in cells],
                names,
                field_mask=[np.array([cell is None for cell in column]) for column in cells],
                layer="answer" if len(layers) == 1 else f"answer_{kind.lower()}s",
                driver="GPKG",
                geometry_type="Multi" * is_multi + kind + " Z" * any(s.has_z for s in shapes),
                promote_to_multi=is_multi,
                crs=system and crs_of(system).to_wkt(),
                # The usual names, fid and geom, may be among the user's attributes.
                layer_options={"FID": "answer_fid", "GEOMETRY_NAME": "answer_geom"},
            )
        return (folder / "answer.gpkg").read_bytes()


def _column(cells: list[Any]) -> Any:
    given = [cell for cell in cells if cell is not None]
    kinds = set(map(type, given))
    if kinds == {bool} or (kinds == {int} and max(map(abs, given)) < 2**63):
        return np.array([cell or 0 for cell in cells], dtype=kinds.pop())
    if kinds - {int} and kinds <= {int, float, Decimal, Fraction}:
        return np.array([float(cell or 0) for cell in cells])
    texts = [c if isinstance(c, str) else json.dumps(c, default=float) for c in cells]
    return np.array(texts, dtype=object)
