"""Files of places: terminals, pairs and the like as features, marked cells, or a table of them."""

import math
import shlex
from collections.abc import Hashable, Sequence, Set

import numpy as np

from planarcert.files.costs import attribute_named, doubt_costs_of_roots
from planarcert.files.label_texts import numbers_by_text, spellings
from planarcert.files.maps.axes import Axes, agrees, loosely_headed, on_the_map, plainly_headed
from planarcert.files.maps.formats import layers_in, rasters_in
from planarcert.files.maps.wkt import layer_of, sheet_of, wkt_agrees, wkt_table
from planarcert.files.source import Source
from planarcert.files.tables.keys import choose_flag
from planarcert.files.tables.table import Table
from planarcert.files.tables.words import truth_of
from planarmodel.choices import unknown
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief, listing
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.geography import geography_of
from planarmodel.maps.layer import Layer, name_of, title_of
from planarmodel.maps.lists.places import Locator, Place, places_in
from planarmodel.network import Located, Network
from planarmodel.weights import Unclear

_GROUPS = ("pair", "pair_id", "group")
_Sites = tuple[list[Place], list[Located], str | None]


def nodes_in(
    network: Network, source: Source, named: Sequence[str], role: str, *, as_pairs: bool
) -> list[list[Hashable]] | None:
    """Each node, or each pair, of a file of places. None if it is a file of labels.

    `named` is what followed the file's name: a layer, a column that groups pairs, or x and y.
    """
    named = list(named)
    if (sites := sites_in(network, source, named, role, as_pairs=as_pairs)) is None:
        return None
    places, rows, system = sites
    nodes = (locator := Locator(network, role, system)).labels(places)
    source.notes.append(locator.summary())
    doubt_costs_of_roots(source, rows, role)
    if not as_pairs:
        return [[node] for some in nodes for node in some]
    return [
        [group[0], other] for group in _groups(places, rows, nodes, named) for other in group[1:]
    ]


def sites_in(
    network: Network, source: Source, named: list[str], role: str, *, as_pairs: bool
) -> _Sites | None:
    """The places, their rows and their system. What is used of `named` is taken out of it.

    With a `role`, a yes/no column may pick the rows.
    """
    if (bands := rasters_in(source)) is not None:
        sites = _marked_on(bands, network, named, as_pairs=as_pairs)
    elif (layers := layers_in(source)) is not None:
        layer = _pick(layers, named, source, network, as_pairs=as_pairs)
        sites = places_in(layer, lines_are_pairs=as_pairs), layer.rows, layer.system
    elif (found := _in_table(network, source, named, role, as_pairs=as_pairs)) is None:
        return None
    else:
        sites = found
    if not sites[0]:
        raise InputError(f"it lists no {role or 'place'}; add a row for each")
    if named and not as_pairs:
        raise InputError(f"it has no layer {brief(named[0])}; drop that from after the colon")
    return sites


def band_of(bands: list[Raster], named: list[str]) -> Raster:
    numbers = [str(band + 1) for band in range(len(bands))]
    if (band := named.pop(0) if named else "1" * (len(bands) == 1)) not in numbers:
        raise InputError(f"it has the bands {listing(numbers)}; add one, as in FILE:1")
    return bands[numbers.index(band)]


def _marked_on(
    bands: list[Raster], network: Network, named: list[str], *, as_pairs: bool
) -> _Sites:
    from planarmodel.maps.lists.regions import regions_of

    if as_pairs:
        raise InputError("a raster cannot say which places are a pair; pass it as --terminals")
    marks, geography = band_of(bands, named), geography_of(network)
    assert geography is not None
    if not (places := regions_of(marks, geography)):
        raise InputError("it marks no cell: all hold 0 or no data")
    return places, [], marks.system


def _pick(
    layers: list[Layer], named: list[str], source: Source, network: Network, *, as_pairs: bool
) -> Layer:
    for layer in sorted(layers, key=lambda layer: layer.name not in named[:1]):
        if named and layer.name.casefold() == named[0].casefold():
            del named[0]
            source.doubts[:] = [doubt for doubt in source.doubts if doubt.kind != "sheet"]
            return layer
    points = layers if len(layers) == 1 else [one for one in layers if one.kind == "points"]
    if len(points) != 1:
        names = [layer.name for layer in layers]
        raise InputError(f"it has the layers {listing(names)}; add one, as in FILE:{names[0]}")
    for other in layers:
        is_taken = other is points[0] or other.name == network.part
        if not is_taken and (as_pairs or other.kind == "polygons"):
            text = f"the layer {points[0].name!r} was read, but {other.name!r} may be meant"
            flag = shlex.quote(f"{source.path}:{points[0].name}")
            source.doubts.append(Doubt(f"{text}; name one, as in {flag}"))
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


def _in_table(
    network: Network, source: Source, named: list[str], role: str, *, as_pairs: bool
) -> _Sites | None:
    sheet, keys = sheet_of(source), 1 + as_pairs
    labels = spellings(network)
    if len(named) == 2 * keys:
        table = Table.of(sheet, 2, named=named)
        columns = [table.column_named(named.pop(0)) for _ in range(2 * keys)]
        given = zip(columns[::2], columns[1::2], strict=True)
        axes = [next(on_the_map(network, table, xy), Axes(*xy)) for xy in given]
        return _at_axes(table, axes, source, "", as_pairs=as_pairs)
    if len(named) > as_pairs:
        return None
    header = next((row for row in sheet.rows[:30] if plainly_headed(row.cells)), None)
    if not header and (found := wkt_table(sheet)):
        return _in_wkt(network, *found, source, role, as_pairs=as_pairs)
    if header:
        body = [row for row in sheet.rows if row.line > header.line]
        table, axes = Table(sheet, header, body, len(header.cells)), plainly_headed(header.cells)
    else:
        axes = loosely_headed(table := Table.of(sheet, keys, labels))
    if not axes:
        _require_no_coordinates(network, table, labels, source, keys)
        return None
    axes = [some for some in axes if some.system == axes[0].system]
    naming = _label_columns(table, labels, axes)
    if naming and _has_own_labels(network):
        is_by_place = bool(header and network.geography)
        # Degrees say nothing about a graph whose system is unknown.
        can_tell = not axes[0].system or getattr(geography_of(network), "system", None)
        is_named = not is_by_place or any(labels >= {*table.columns[at]} for at in naming)
        if can_tell and is_named and not _all_agree(network, table, axes[:keys], naming):
            _doubt_places(table, axes[:keys], naming[:keys], source)
        if not is_by_place:
            return None
    return _at_axes(table, axes, source, role, as_pairs=as_pairs)


def _has_own_labels(network: Network) -> bool:
    """We number a map's junctions and polygons ourselves, unless `--label` names them."""
    if (features := getattr(network.geography, "features", None)) is None:
        return not network.geography
    return list(network.nodes) != list(features + 1)


def _label_columns(table: Table, labels: Set[str], axes: list[Axes]) -> list[int]:
    """Those with the most labels first."""
    counts = {
        at: sum(cell in labels for cell in {*cells}) for at, cells in enumerate(table.columns)
    }
    able = [at for at in counts if counts[at] and not any(at in some[:2] for some in axes)]
    return sorted(able, key=lambda at: -counts[at])


def _all_agree(network: Network, table: Table, axes: list[Axes], naming: list[int]) -> bool:
    return all(any(agrees(network, table, some, at) for at in naming) for some in axes)


def _flag(source: Source, table: Table, columns: Sequence[int]) -> str:
    return shlex.quote(":".join(filter(None, (str(source.path), source.part, table.spec(columns)))))


def _doubt_places(table: Table, axes: list[Axes], naming: list[int], source: Source) -> None:
    columns = [column for some in axes for column in some[:2]]
    text = f"in {source.name}, the nodes of {table.title(naming[0])} do not lie at the coordinates"
    by_label, by_place = (_flag(source, table, some) for some in (naming, columns))
    source.doubts.append(Doubt(f"{text} beside them; pass {by_label} or {by_place}"))


def _require_no_coordinates(
    network: Network, table: Table, labels: Set[str], source: Source, keys: int
) -> None:
    """Before a table is taken for labels: its ids may be those of the places that it lists."""
    found = []
    for axes in on_the_map(network, table):
        naming = _label_columns(table, labels, [axes])
        if _all_agree(network, table, [axes], naming):
            return
        # Without other labels, columns that hold nothing else are the labels themselves.
        if len(naming) >= keys or not any(labels >= {*table.columns[at]} for at in axes[:2]):
            found.append((axes, naming))
    for axes, naming in found[:1]:
        others = [one for one, _ in found if {*one[:2]}.isdisjoint(axes[:2])]
        both = sorted([axes, *others[: keys - 1]], key=lambda one: one.x)
        if naming and _has_own_labels(network):
            return _doubt_places(table, both, naming[:keys], source)
        places = _flag(source, table, [column for one in both for column in one[:2]])
        remedy = f"pass {places}" if len(both) == keys else "head them x and y"
        if naming:
            remedy += f" if they are, or {_flag(source, table, naming[:keys])} for node numbers"
        titles = f"{table.title(axes.x)} and {table.title(axes.y)}"
        raise InputError(f"{titles} look like coordinates on this map; {remedy}")


def _in_wkt(
    network: Network, table: Table, columns: list[int], source: Source, role: str, *, as_pairs: bool
) -> _Sites | None:
    naming = _label_columns(table, numbers_by_text(network).keys(), [])
    if naming and _has_own_labels(network):
        if not any(wkt_agrees(network, table, columns[0], at) for at in naming):
            text = f"in {source.name}, the nodes of {table.title(naming[0])} do not lie at the"
            remedy = f"pass {_flag(source, table, naming[: 1 + as_pairs])}, or remove that column"
            source.doubts.append(Doubt(f"{text} geometry beside them; {remedy}"))
        return None
    if columns[1:]:
        raise InputError(f"{table.title(columns[1])} is a second column of geometry; keep one")
    layer = layer_of(table, columns[0], source)
    places = places_in(layer, lines_are_pairs=as_pairs)
    kept = _marked(table, layer.rows, columns, source, "" if as_pairs else role)
    return [places[at] for at in kept], [layer.rows[at] for at in kept], layer.system


def _marked(
    table: Table, rows: list[Located], columns: Sequence[int], source: Source, role: str
) -> list[int]:
    """With a `role`, a yes/no column may pick the rows."""
    hint = "FILE:{}" if columns[1:] else "the file without that column"
    if not role or (flag := choose_flag(table, columns, role, hint)) is None:
        return list(range(len(rows)))
    source.notes.append(f"only the rows that {table.title(flag)} marks")
    return [at for at, row in enumerate(rows) if truth_of(str(row.get(table.names[flag], "")))]


def _at_axes(
    table: Table, axes: list[Axes], source: Source, role: str, *, as_pairs: bool
) -> _Sites:
    if len(axes) > 1 + as_pairs:
        first = table.spec(axes[0][:2])
        raise InputError(f"it has several x and y columns; name two, as in FILE:{first}")
    columns = [column for some in axes for column in some[:2]]
    rows = table.rows(columns, source.notes)
    rows = [rows[at] for at in _marked(table, rows, columns, source, "" if as_pairs else role)]
    places = [
        Place(
            title_of(row),
            np.array([_point(row, table, x, y) for x, y, _ in axes]),
            name=name_of(row),
        )
        for row in rows
    ]
    source.notes.append(f"places from {', '.join(map(table.title, sorted(columns)))}")
    return places, rows, axes[0].system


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
