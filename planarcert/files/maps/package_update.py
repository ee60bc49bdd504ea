"""An answer into a GeoPackage, in place of the last one and beside everything else.

An existing file is changed in one SQLite transaction, and never replaced. So a failure leaves it
as it was, and a GIS that has it open keeps the edits that are still in its log.
"""

import os
import sqlite3
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from planarcert.files.maps.geojson import Feature
from planarcert.files.maps.package_layers import GEOMETRY, KEY, LAYER_NAMES, write_layers
from planarcert.files.maps.packages import empty_folder, quoted
from planarcert.files.sidecars import SQLITE_LOGS, remove_stale
from planarmodel.errors import InputError
from planarmodel.storage.reading import FilePath, read_bytes
from planarmodel.storage.writing import plain_name, write_file

_SECONDS_FOR_A_LOCK = 5.0
_REGISTERS = ("gpkg_contents", "gpkg_geometry_columns", "gpkg_extensions")
_OTHER_MENTIONS = ("gpkg_ogr_contents", "gpkg_data_columns", "gpkg_metadata_reference")
_SYSTEMS, _NEWER_WKT = "gpkg_spatial_ref_sys", "definition_12_063"


def require_package(path: FilePath) -> None:
    """That the file, if there is one, can take a layer."""
    if _has_content(path):
        with empty_folder("GeoPackage") as folder, _opened(_unpacked(path, folder)):
            pass


def write_package(
    path: FilePath,
    features: list[Feature],
    service: list[Feature],
    types: Mapping[str, str],
    system: str | None,
) -> None:
    with empty_folder("GeoPackage") as folder:
        draft = folder / "answer.gpkg"
        if not _has_content(path):
            write_layers(draft, features, service, types, system)
            # SQLite would replay the log of a deleted file into the new one.
            remove_stale([Path(os.path.realpath(path) + log) for log in SQLITE_LOGS])
            return write_file(path, draft.read_bytes())
        with _opened(target := _unpacked(path, folder)) as package:
            package.execute("BEGIN IMMEDIATE")
            _drop_answers(package)
            taken = _tables(package)
            layers = write_layers(draft, features, service, types, system, taken)
            with closing(sqlite3.connect(draft)) as source:
                for layer in layers:
                    _copy_layer(source, package, layer)
            package.execute("COMMIT")
            with suppress(sqlite3.Error):  # For those who copy the file without its log.
                package.execute("PRAGMA wal_checkpoint(PASSIVE)")
        if target != Path(path):
            write_file(path, target.read_bytes())
    for layer in layers:
        if (usual := layer[layer.index("answer") :]) in taken:
            warnings.warn(f"{path} has its own {usual!r}, so the answer is {layer!r}", stacklevel=2)


def _has_content(path: FilePath) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) > 0


def _unpacked(path: FilePath, folder: Path) -> Path:
    if plain_name(path) == Path(path):
        return Path(path)
    (copy := folder / "unpacked.gpkg").write_bytes(read_bytes(path))
    return copy


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    """What is not committed inside is rolled back."""
    try:
        package = sqlite3.connect(path.resolve(), _SECONDS_FOR_A_LOCK, isolation_level=None)
        with closing(package):
            if not _tables(package) >= {"gpkg_contents", _SYSTEMS}:
                raise InputError("it exists and is no GeoPackage; remove it or choose another name")
            yield package
    except sqlite3.Error as error:
        remedy = "close it in the other program" if "locked" in str(error) else "mend or remove it"
        raise InputError(
            f"cannot add a layer to it as a GeoPackage ({error}), so it is unchanged; "
            f"{remedy}, or choose another name"
        ) from None


def _tables(package: sqlite3.Connection) -> set[str]:
    return {name for (name,) in package.execute("SELECT lower(name) FROM sqlite_master")}


def _drop_answers(package: sqlite3.Connection) -> None:
    """A layer is ours if it has one of our names and our key. A renamed answer is the user's."""
    mentions = _tables(package).intersection(_REGISTERS + _OTHER_MENTIONS)
    for layer in LAYER_NAMES:
        keys = package.execute("SELECT name FROM pragma_table_info(?) WHERE pk", [layer])
        if keys.fetchall() == [(KEY,)]:
            package.execute(f"DROP TABLE {layer}")
            package.execute(f"DROP TABLE IF EXISTS rtree_{layer}_{GEOMETRY}")
            for table in mentions:
                package.execute(f"DELETE FROM {table} WHERE lower(table_name) = ?", [layer])


def _rows(package: sqlite3.Connection, table: str, where: str = "1") -> list[dict[str, Any]]:
    found = package.execute(f"SELECT * FROM {table} WHERE {where}")
    names = [column[0] for column in found.description]
    return [dict(zip(names, row, strict=True)) for row in found]


def _insert(package: sqlite3.Connection, table: str, rows: list[dict[str, Any]]) -> None:
    if rows:
        names, marks = ", ".join(map(quoted, rows[0])), ", ".join("?" * len(rows[0]))
        values = ([*row.values()] for row in rows)
        package.executemany(f"INSERT INTO {table} ({names}) VALUES ({marks})", values)


def _copy_layer(source: sqlite3.Connection, package: sqlite3.Connection, layer: str) -> None:
    def create(where: str) -> None:
        for item in _rows(source, "sqlite_master", where):
            package.execute(item["sql"])

    index, its_own = f"rtree_{layer}_{GEOMETRY}", f"table_name = '{layer}'"
    for table in (*(set(_REGISTERS) - _tables(package)), layer, index):
        create(f"name = '{table}'")
    system = _system_number(source, package, _rows(source, "gpkg_contents", its_own)[0]["srs_id"])
    for table in _REGISTERS:
        for row in _rows(source, table, its_own):
            if "srs_id" in row:
                row["srs_id"] = system
            # A title must be unique, and a renamed answer may have kept its own.
            if "identifier" in row and _rows(package, table, f"identifier = '{layer}'"):
                row["identifier"] = None
            _insert(package, table, [row])
    for row in (features := _rows(source, layer)):
        # A shape's header repeats the system's number, in the byte order that its flags give.
        shape = row[GEOMETRY]
        number = system.to_bytes(4, "little" if shape[3] & 1 else "big", signed=True)
        row[GEOMETRY] = shape[:4] + number + shape[8:]
    _insert(package, layer, features)
    _insert(package, index, _rows(source, index))
    create(f"type = 'trigger' AND tbl_name = '{layer}'")  # Last, as they call GDAL's functions.


def _system_number(source: sqlite3.Connection, package: sqlite3.Connection, number: int) -> int:
    """Each file numbers its coordinate systems for itself. Adds this one if it is missing."""

    def identity(row: dict[str, Any]) -> tuple[Any, Any]:
        if (authority := str(row["organization"]).upper()) != "NONE":
            return authority, row["organization_coordsys_id"]
        if row["definition"] != "undefined":
            return None, row["definition"]
        return min(row["srs_id"], 1), row.get(_NEWER_WKT, "undefined")

    (system,) = _rows(source, _SYSTEMS, f"srs_id = {number}")
    known = {int(row["srs_id"]): identity(row) for row in _rows(package, _SYSTEMS)}
    for other, its_identity in known.items():
        if its_identity == identity(system):
            return other
    while number in known:
        number = max(number + 1, 100_000)
    columns = [row["name"] for row in _rows(package, f"pragma_table_info('{_SYSTEMS}')")]
    if _NEWER_WKT in system and _NEWER_WKT not in columns:
        columns.append(_NEWER_WKT)
        package.execute(
            f"ALTER TABLE {_SYSTEMS} ADD {_NEWER_WKT} TEXT NOT NULL DEFAULT 'undefined'"
        )
        extension = _rows(source, "gpkg_extensions", f"column_name = '{_NEWER_WKT}'")
        _insert(package, "gpkg_extensions", extension)
    values = {_NEWER_WKT: "undefined"} | system | {"srs_id": number}
    _insert(package, _SYSTEMS, [{name: values[name] for name in columns if name in values}])
    return number
