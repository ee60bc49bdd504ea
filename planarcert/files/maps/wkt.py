"""Tables with a column of geometry in WKT, as QGIS, GDAL and PostGIS write them."""

import csv
import re
from functools import cache
from importlib.util import find_spec
from itertools import permutations

from planarcert.files.label_texts import numbers_by_text
from planarcert.files.sheets import Sheet
from planarcert.files.source import Source
from planarcert.files.tables.cells import only_sheet
from planarcert.files.tables.ends import choose_ends
from planarcert.files.tables.table import Table
from planarcert.files.tables.words import as_ends
from planarcert.files.text import decode_text
from planarmodel.errors import InputError, brief
from planarmodel.limits import MAX_BYTES
from planarmodel.maps.layer import Layer
from planarmodel.maps.lists.places import Locator
from planarmodel.maps.systems import require_geo
from planarmodel.network import Network

_WKT = re.compile(r"(?i)(?:SRID=(\d+);)?((MULTI)?(POINT|LINESTRING|POLYGON)[ ZM]*(\(|EMPTY$))")


def sheet_of(source: Source) -> Sheet:
    before = csv.field_size_limit(MAX_BYTES)  # One outline can be longer than csv allows a cell.
    try:
        return only_sheet(source)
    finally:
        csv.field_size_limit(before)


def wkt_table(sheet: Sheet) -> tuple[Table, list[int]] | None:
    """The table, and its columns of geometry, which are known by their cells."""
    for at, row in enumerate(sheet.rows[:30]):
        if columns := [column for column, cell in enumerate(row.cells) if _WKT.match(cell)]:
            above = [one for one in sheet.rows[:at] if len(one.cells) >= len(row.cells)]
            header = above[0] if above else None
            body = [one for one in sheet.rows if not header or one.line > header.line]
            return Table(sheet, header, body, len((header or row).cells)), columns
    return None


def is_a_layer(source: Source) -> bool:
    """A table that also names each line's ends is an edge table."""
    try:
        found = wkt_table(sheet_of(source))
    except InputError:
        return False
    if not found or not (found[0].header or found[0].width == 1):
        return False
    table, columns = found
    if any(as_ends(*names) for names in permutations(table.names[:40], 2)):
        return False
    try:
        tail, head = choose_ends(table, "{}")
    except InputError:
        return True
    return (
        tail in columns
        or head in columns
        or set(table.columns[tail]).isdisjoint(table.columns[head])
    )


def read_wkt_table(source: Source) -> list[Layer]:
    if not (found := wkt_table(sheet_of(source))):
        raise InputError("no column holds geometry such as LINESTRING (0 0, 1 1); add one")
    table, (column, *others) = found
    for other in others:
        text = f"the geometry is taken from {table.title(column)}, but {table.title(other)} has"
        raise InputError(f"{text} some too; keep one of them")
    return [layer_of(table, column, source)]


def wkt_agrees(network: Network, table: Table, column: int, naming: int) -> bool:
    """Whether each row's geometry has a point where the node lies that it names."""
    if not find_spec("shapely"):
        return True
    import shapely

    number = numbers_by_text(network)
    locator_for = cache(lambda code: Locator(network, "place", code and f"EPSG:{code}"))
    for cell, label in zip(table.columns[column], table.columns[naming], strict=True):
        if found := _WKT.match(cell):
            shape = shapely.from_wkt(cell[found.start(2) :], on_invalid="ignore")
            is_area = shapely.get_dimensions(shape) == 2
            points = shapely.get_coordinates(shape.point_on_surface() if is_area else shape)
            locator, ends = locator_for(found[1]), [*points[:1], *points[1:][-1:]]
            if label not in number or not any(locator.is_at(end, number[label]) for end in ends):
                return False
    return True


def layer_of(table: Table, column: int, source: Source) -> Layer:
    """Its system is the one that its cells name, or else that of a `.prj` file beside it."""
    require_geo("a WKT column", "shapely", "pyproj")
    import shapely

    rows, shapes, codes = table.rows([column], source.notes), [], set()
    for row in rows:
        cell = str(row.pop(table.names[column] or f"column{column + 1}", ""))
        found = _WKT.match(cell)
        shape = shapely.from_wkt(cell[found.start(2) :], on_invalid="ignore") if found else None
        if not found or shape is None:
            raise InputError(f"{row.place}: {brief(cell)} is no point, line or polygon in WKT")
        shapes.append(shape)
        codes.add(found[1])
    if len(codes) > 1:
        raise InputError("its rows are in several coordinate systems; save them in one")
    beside = decode_text(source.beside(".prj") or b"").strip() or None
    layer = Layer.of(shapes, rows, next((f"EPSG:{code}" for code in codes if code), beside))
    for row, given in zip(layer.rows, rows, strict=True):
        row.place = given.place
    layer.may_be_degrees = layer.system is None
    source.notes.append(f"geometry from {table.title(column)}")
    return layer
