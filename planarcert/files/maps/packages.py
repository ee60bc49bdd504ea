"""GeoPackages and shapefiles in, through GDAL."""

import io
import re
import sqlite3
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from planarcert.files.source import Source
from planarmodel import limits
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError
from planarmodel.maps.columns import type_of_dtype
from planarmodel.maps.layer import Layer
from planarmodel.maps.systems import is_undefined, require_geo

SHAPEFILE_MARK = b"\0\0\x27\x0a"
_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_SPATIAL_INDEX = re.compile(r'(?is)CREATE VIRTUAL TABLE "?[^"(]+"? USING rtree\s*\([\w\s,]*\)')


@contextmanager
def empty_folder(what: str) -> Iterator[Path]:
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


def quoted(name: str) -> str:
    """As a name in SQL."""
    return '"' + name.replace('"', '""') + '"'


def _layer(path: Path, name: str | None, encoding: str | None = None, key: str = "") -> Layer:
    import pyogrio.raw
    import shapely

    most = limits.MAX_NODES + 1
    read = partial(pyogrio.raw.read, path, name, encoding, max_features=most, return_fids=True)
    meta, ids, shapes, columns = read(datetime_as_string=True)
    if shapes is None:
        raise InputError("it has a layer with no geometry")
    dtypes = dict(zip(meta["fields"], map(_dtype, meta["dtypes"]), strict=True))
    cells = {}
    for (field, dtype), column in zip(dtypes.items(), columns, strict=True):
        # A gap turns whole numbers and booleans into floats. So does a wide column of a shapefile.
        if column.dtype.kind == "f" and (np.abs(column) >= 2**53).any():
            where = f"{quoted(field)} IS NOT NULL"
            _, filled, _, (exact,) = read(columns=[field], where=where, ADJUST_TYPE="YES")
            by_id, dtypes[field] = dict(zip(filled, exact, strict=True)), exact.dtype
            column = [by_id.get(feature) for feature in ids]
        elif dtype.kind in "bi":
            column = [dtype.type(cell) if cell == cell else None for cell in column]
        cells[field] = column
    rows = ({field: own[at] for field, own in cells.items()} for at in range(len(shapes)))
    layer = Layer.of(shapely.from_wkb(shapes), rows, meta["crs"])
    layer.name, layer.keys = name or "", {key: ids.tolist()} if key else {}
    layer.types = {field: type_of_dtype(dtype) or "TEXT" for field, dtype in dtypes.items()}
    return layer


def _dtype(name: str) -> Any:
    return np.dtype(object if str(name).startswith("list") else name)


def read_geopackage(source: Source) -> list[Layer]:
    with empty_folder("GeoPackage") as folder:
        (path := folder / "map.gpkg").write_bytes(source.data)
        if log := source.beside("-wal", appended=True):
            # It holds saved edits while a GIS has the file open. SQLite folds them into our copy.
            (folder / "map.gpkg-wal").write_bytes(log)
            with closing(sqlite3.connect(path)) as database:
                database.execute("PRAGMA journal_mode = DELETE")
            source.notes.append("with the edits in its -wal file")
        return [_package_layer(path, name) for name in _stored_layers(path, source)]


def _read_only(path: Path) -> "closing[sqlite3.Connection]":
    return closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True))


def _package_layer(path: Path, name: str) -> Layer:
    with _read_only(path) as database:
        query = "SELECT name, upper(type), pk FROM pragma_table_info(?)"
        columns = database.execute(query, [name]).fetchall()
    keys = [column for column, _, is_key in columns if is_key]
    layer = _layer(path, name, key=keys[0] if len(keys) == 1 else "")
    if layer.system and is_undefined(layer.system):
        layer.system, layer.may_be_degrees = None, True
    # GDAL gives a key that is no integer as an ordinary attribute.
    layer.keys = {key: ids for key, ids in layer.keys.items() if key not in layer.types}
    layer.types |= {column: kind for column, kind, _ in columns if column in layer.types}
    return layer


def _stored_layers(path: Path, source: Source) -> list[str]:
    """A virtual table can name another file, and a view can run without end."""
    with _read_only(path) as database:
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
    names = [name for name in names if name.casefold() == source.part.casefold()] or names
    for view in (name for name in names if name.lower() not in stored):
        remedy = "export it as a layer to use it"
        if len(names) == 1:
            raise InputError(f"{view!r} is a view, which is not read; {remedy}")
        text = f"the view {view!r} of {source.name} was not read, and may be meant; {remedy}"
        source.doubts.append(Doubt(text, f"{source.name}:{view}", "sheet"))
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
    with empty_folder("a shapefile") as folder:
        for suffix, data in parts.items():
            if data is not None:
                (folder / f"map{suffix}").write_bytes(data)
        is_stated = source.encoding or (parts.get(".cpg") or b"").strip()
        encoding = source.encoding if is_stated else _encoding(parts[".dbf"] or b"", source)
        return [_layer(folder / "map.shp", None, encoding)]


def _encoding(table: bytes, source: Source) -> str | None:
    """Of a .dbf with no .cpg. Text in another encoding is hardly ever valid UTF-8."""
    if table[29:30] not in (b"\0", b"\x03", b"\x57"):  # Any other code page was chosen on purpose.
        return None
    start = int.from_bytes(table[8:10], "little")
    names = [table[at : at + 11].partition(b"\0")[0] for at in range(32, start - 31, 32)]
    text = b" ".join([*names, table[start:]]).decode(errors="replace")
    faults = text.count("\ufffd")
    letters = len(text) - len(text.encode("ascii", "ignore")) - faults
    if letters and not faults:
        source.notes.append("text read as UTF-8")
        return "UTF-8"
    if letters > faults:
        fault = f"{source.name} has no .cpg file, and its text looks like damaged UTF-8"
        source.doubts.append(Doubt(f"{fault} but is not read so; pass --encoding"))
    return None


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
