"""Files of places: terminals, pairs and the like as features, or as a table with x and y."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from planarcert.files.costs import attribute_named
from planarcert.files.maps.formats import layers_in
from planarcert.files.source import Source
from planarcert.files.tables.cells import sheets_of
from planarcert.files.tables.keys import choose_flag
from planarcert.files.tables.table import Table
from planarcert.files.tables.words import truth_of, words_of
from planarmodel.errors import InputError, brief, listing, unknown
from planarmodel.maps.layer import Layer, title_of
from planarmodel.maps.places import Locator, Place, places_in
from planarmodel.maps.systems import LONGITUDE_LATITUDE
from planarmodel.network import Located, Network
from planarmodel.weights import Unclear

_EAST = {"x": "y", "easting": "northing", "east": "north", "rechtswert": "hochwert"}
_LONGITUDE = {"lon": "lat", "long": "lat", "lng": "lat", "longitude": "latitude"}
_GROUPS = ("pair", "pair_id", "group")
_Sites = tuple[list[Place], list[Located], str | None]


def nodes_in(
    network: Network, source: Source, named: Sequence[str], role: str, *, as_pairs: bool
) -> list[list[Hashable]] | None:
    """Each node, or each pair, of a file of places. None if it is a file of labels.

    `named` is what followed the file's name: a layer, a column that groups pairs, or x and y.
    """
    named = list(named)
    if (layers := layers_in(source)) is not None:
        layer = _pick(layers, named)
        sites = places_in(layer, lines_are_pairs=as_pairs), layer.rows, layer.system
    elif (found := _in_table(network, source, named, role, as_pairs=as_pairs)) is None:
        return None
    else:
        sites = found
    places, rows, system = sites
    if not places:
        raise InputError(f"it lists no {role}; add a row for each")
    if named and not as_pairs:
        raise InputError(f"it has no layer {brief(named[0])}; drop that from after the colon")
    locator, labels = Locator(network, role, system), list(network.nodes)
    nodes = [[labels[node] for node in locator.nodes(place)] for place in places]
    source.notes.append(locator.summary())
    if not as_pairs:
        return [[node] for some in nodes for node in some]
    return [
        [group[0], other] for group in _groups(places, rows, nodes, named) for other in group[1:]
    ]


def _pick(layers: list[Layer], named: list[str]) -> Layer:
    for layer in layers:
        if named and layer.name == named[0]:
            del named[0]
            return layer
    points = layers if len(layers) == 1 else [one for one in layers if one.kind == "points"]
    if len(points) != 1:
        names = [layer.name for layer in layers]
        raise InputError(f"it has the layers {listing(names)}; add one, as in FILE:{names[0]}")
    return points[0]


def _groups(
    places: list[Place], rows: list[Located], nodes: list[list[Hashable]], named: list[str]
) -> list[list[Hashable]]:
    """A place with two points is a pair. Otherwise an attribute says which belong together."""
    if not named and all(len(place.points) > 1 for place in places):
        return nodes
    column = next(filter(None, (attribute_named(name, rows) for name in named or _GROUPS)), None)
    if column is None:
        if named:
            raise unknown("attribute", named[0], rows[0])
        raise InputError("nothing says which places are a pair; name that attribute, as FILE:NAME")
    groups: dict[str, list[int]] = {}
    for at, row in enumerate(rows):
        if row.get(column) is None:
            raise InputError(f"{places[at].title} has no {column!r}; give it one")
        groups.setdefault(str(row[column]), []).append(at)
    for first, *others in groups.values():
        if not others and len(places[first].points) == 1:
            raise InputError(f"no other place has the {column!r} of {places[first].title}")
    return [[node for at in group for node in nodes[at]] for group in groups.values()]


def _axes(names: list[str]) -> list[tuple[int, int, bool]]:
    """The columns of each x and its y, and whether they are longitude and latitude."""
    words = [words_of(name) for name in names]
    return [
        (at, words.index(partner), east in _LONGITUDE)
        for at, own in enumerate(words)
        for east, north in (_EAST | _LONGITUDE).items()
        if east in own and (partner := tuple(north if w == east else w for w in own)) in words
    ]


def _in_table(
    network: Network, source: Source, named: list[str], role: str, *, as_pairs: bool
) -> _Sites | None:
    sheet, *others = sheets_of(source)
    header = next((row for row in sheet.rows[:30] if _axes(row.cells)), None)
    if are_named := network.geography and len(named) == 2 and not as_pairs:
        table = Table.of(sheet, 2, named=named)
        axes = [(table.column_named(named.pop(0)), table.column_named(named.pop()), False)]
    elif header and not others and len(named) <= as_pairs:
        body = [row for row in sheet.rows if row.line > header.line]
        table, axes = Table(sheet, header, body, len(header.cells)), _axes(header.cells)
    else:
        return None
    coordinates = {column for x, y, _ in axes for column in (x, y)}
    if not network.geography:
        labels = set(map(str, network.nodes))
        rest = (cells for at, cells in enumerate(table.columns) if at not in coordinates)
        if any(not labels.isdisjoint(cells) for cells in rest):
            return None
    axes = [some for some in axes if some[2] == axes[0][2]]
    if len(axes) > 1 + as_pairs:
        first = table.spec(axes[0][:2])
        raise InputError(f"it has several x and y columns; name two, as in FILE:{first}")
    rows = table.rows([column for axis in axes for column in axis[:2]], source.notes)
    flag = None if as_pairs or are_named else choose_flag(table, axes[0][:2], role, "FILE:{}")
    if flag is not None:
        rows = [row for row in rows if truth_of(str(row.get(table.names[flag], "")))]
        source.notes.append(f"only the rows that {table.title(flag)} marks")
    places = [
        Place(title_of(row), np.array([_point(row, table, x, y) for x, y, _ in axes]))
        for row in rows
    ]
    source.notes.append(f"places from {', '.join(map(table.title, sorted(coordinates)))}")
    return places, rows, LONGITUDE_LATITUDE if axes[0][2] else None


def _point(row: Located, table: Table, *columns: int) -> list[float]:
    point = []
    for column in columns:
        cell = row.get(table.names[column] or f"column{column + 1}", "")
        try:
            point.append(math.nan if isinstance(cell, Unclear) and "," in cell else float(cell))
        except (ValueError, OverflowError):
            point.append(math.nan)
        if not math.isfinite(point[-1]):
            raise InputError(
                f"{title_of(row)}: {table.title(column)} is {brief(cell)}, not a coordinate; "
                "write it like 512300.5, or say with --decimal what marks decimals"
            )
    return point
