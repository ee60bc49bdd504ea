"""Where a file's prizes come from, and the doubts about a prize-collecting tree."""

import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from planarcert.files.costs import amount_columns, attribute_named, drop_units
from planarcert.files.flag_values import is_file
from planarcert.files.maps.formats import layers_in, rasters_in
from planarcert.files.side_data import SideData
from planarcert.files.source import Source
from planarcert.files.tables.flaws import require_sound
from planarcert.files.tables.numbers import WithUnit
from planarcert.files.tables.words import is_a_coordinate, is_an_id, truth_of
from planarmodel.choices import unknown
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, listing
from planarmodel.network import Located, Network
from planarmodel.problem import Problem
from planarmodel.problems import DEFAULT_PRIZE


def prize_attribute(network: Network, given: Any) -> str | None:
    """The node attribute that `--prize` means. None if the prizes come from elsewhere."""
    rows = list(network.rows(of_edges=False))
    if given is None:
        return attribute_named(DEFAULT_PRIZE, rows) or DEFAULT_PRIZE
    if not isinstance(given, str) or (is_file(given) and not given.startswith("attr:")):
        return None
    if (name := attribute_named(given.removeprefix("attr:"), rows)) is None:
        raise network.no_attribute("node", given.removeprefix("attr:"))
    return name


def prizes_of(side: SideData, given: Any) -> Any:
    """What `PrizeCollectingTree` takes as `prize`."""
    network = side.network
    if (name := prize_attribute(network, given)) is not None:
        drop_units(network, name, None)
        return name
    if not isinstance(given, str | Path):
        from planarmodel.maps.lists.prizes import prizes_by_label

        return prizes_by_label(network, given)
    with side.opened(given) as (source, named):
        return _in_file(side, source, named)


def _in_file(side: SideData, source: Source, named: list[str]) -> Any:
    """The last name after the file's is that of the prizes' column, unless it is a lone layer's."""
    from planarcert.files.maps.sites import band_of, sites_in
    from planarmodel.maps.lists import prizes
    from planarmodel.maps.lists.places import Locator
    from planarmodel.maps.lists.site import PRIZE

    network, is_on_map = side.network, side.may_hold_places(source)
    if is_on_map and (bands := rasters_in(source)) is not None:
        source.notes.append("a prize in each cell")
        return prizes.prizes_of_raster(network, band_of(bands, named))
    layers = layers_in(source) if is_on_map and len(named) == 1 else None
    is_layer = any(layer.name.casefold() == named[0].casefold() for layer in layers or ())
    column = named.pop() if named and not is_layer else None
    if is_on_map and (sites := sites_in(network, source, named, "", as_pairs=False)):
        places, rows, system = sites
        locator = Locator(network, PRIZE, system)
        found = prizes.prizes_of_places(network, locator, places, _cells(rows, column, source))
        source.notes.append(locator.summary())
        return found
    records = side.records(source, named, 1)
    rows = [row for _, row in records]
    values = prizes.amounts(network, [row.place for row in rows], _cells(rows, column, source))
    labels = [side.label(name, "node", row.place) for (name,), row in records]
    if repeats := len(labels) - len(set(labels)):
        source.notes.append(f"{repeats} rows add to the prize of an earlier one")
    return prizes.shared(([label], value) for label, value in zip(labels, values, strict=True))


def _cells(rows: Sequence[Located], column: str | None, source: Source) -> list[Any]:
    names = list(dict.fromkeys(name for row in rows for name in row))
    # A table with no header has its second column under the name of a weight.
    has_header = names != ["weight"] or "weight" in source.start.lower()
    if (name := attribute_named(column or DEFAULT_PRIZE, rows)) is None:
        if column is not None:
            raise unknown("column of prizes", column, names)
        able = list(amount_columns(rows, None))
        if len(able) != 1:
            could = f"could be in {listing(able)}" if able else "are in no column of numbers"
            raise InputError(f"the prizes {could}; head one {DEFAULT_PRIZE}, or pass FILE:COLUMN")
        name, flag = able[0], shlex.quote(f"{source.path}:{able[0]}")
        if has_header:
            source.doubts.append(Doubt(f"{name!r} is taken as the prize; if so, pass {flag}", name))
    source.notes.append(f"prizes from {repr(name) if has_header else 'column 2'}")
    for other in names:
        if other != name and _may_mark(rows, other):
            text = f"every row's prize counts, but {other!r} may mark those meant"
            source.doubts.append(Doubt(f"{text}; keep just those rows", other))
    require_sound((row.get(name) for row in rows), as_numbers=True)
    cells = (row.get(name) for row in rows)
    return [cell.number if type(cell) is WithUnit else cell for cell in cells]


def _may_mark(rows: Sequence[Located], name: str) -> bool:
    cells = [str(row.get(name, "")).strip().lower() for row in rows]
    is_numbering = is_an_id(name) or is_a_coordinate(name)
    return not is_numbering and set(map(truth_of, cells)) == {True, False}


def prize_doubts(problem: Problem) -> Iterator[Doubt]:
    if not problem.has_prizes:
        return
    name, given = getattr(problem, "prize_attribute", None), problem.source.attributes
    if not problem.objective.prizes and not (problem.terminals and problem.roots):
        text = "no node has a prize, so only the terminals are served; pass --prize"
        yield Doubt(text, "prizes")
    if name is not None and name == problem.node_attribute:
        text = f"{name!r} is both the prize and the cost of a node; name the cost with --weight"
        yield Doubt(text, name)
    for key in ("pairs", "sources", "destinations"):
        if problem.source.is_from_file and given.get(key):
            yield Doubt(f"the file's {key} play no part in {problem.name}; pass --terminals", key)
