"""Which columns of a table are coordinates: by their headers, or by their values."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from planarcert.files.label_texts import numbers_by_text
from planarcert.files.tables.numbers import is_number, number_reader
from planarcert.files.tables.table import Table
from planarcert.files.tables.words import is_a_coordinate, is_a_measure, words_of
from planarmodel.errors import InputError
from planarmodel.maps.lists.places import Locator
from planarmodel.maps.systems import LONGITUDE_LATITUDE
from planarmodel.network import Network

_EAST = {"x": "y", "easting": "northing", "east": "north", "rechtswert": "hochwert"}
_LONGITUDE = {"lon": "lat", "long": "lat", "lng": "lat", "longitude": "latitude"}
_SAMPLE, _MOST_COLUMNS = 20, 30


class Axes(NamedTuple):
    x: int
    y: int
    system: str | None = None
    """None is the map's."""


def plainly_headed(names: list[str]) -> list[Axes]:
    """Headers that differ in one whole word, such as `POINT_X` and `POINT_Y`."""
    words = [words_of(name) for name in names]
    return [
        Axes(at, words.index(partner), LONGITUDE_LATITUDE if east in _LONGITUDE else None)
        for at, own in enumerate(words)
        for east, north in (_EAST | _LONGITUDE).items()
        if east in own and (partner := tuple(north if w == east else w for w in own)) in words
    ]


def loosely_headed(table: Table) -> list[Axes]:
    """Over numbers, the difference may be part of a word: `xcoord`, `INTPTLON`."""
    names = {table.names[at].casefold(): at for at in _numeric(table)}
    found = {
        (at, names[partner]): LONGITUDE_LATITUDE if east in _LONGITUDE else None
        for name, at in names.items()
        for east, north in (_EAST | _LONGITUDE).items()
        for spot in re.finditer(east, name)
        if (partner := name[: spot.start()] + north + name[spot.end() :]) in names
    }
    return [Axes(*columns, system) for columns, system in found.items()]


def _numeric(table: Table) -> list[int]:
    columns = enumerate(cells[:_SAMPLE] for cells in table.columns)
    return [at for at, cells in columns if 2 * sum(map(is_number, cells)) > len(cells)]


def numbers_in(table: Table, column: int, most: int | None = None) -> Any:
    """NaN for a cell that is no number."""
    cells = table.columns[column][:most]
    convert = number_reader(cells, table.sheet.delimiter, table.sheet.decimal)
    numbers = np.full(len(cells), math.nan)
    for at, cell in enumerate(cells):
        with suppress(ValueError, OverflowError):
            numbers[at] = float(convert(cell))
    return numbers


def on_the_map(
    network: Network, table: Table, among: tuple[int, int] | None = None
) -> Iterator[Axes]:
    """Columns most of whose values lie on it, in its own system or else in degrees."""
    names = table.names
    able = among or [
        at for at in _numeric(table) if is_a_coordinate(names[at]) or not is_a_measure(names[at])
    ]
    if len(able) < 2:
        return
    numbers = {at: numbers_in(table, at, _SAMPLE) for at in able[:_MOST_COLUMNS]}
    # Neighbouring columns first, and of those the last: ids tend to lead.
    pairs = sorted(permutations(numbers, 2), key=lambda p: (abs(p[1] - p[0] - 0.5), -max(p)))
    for system in (None, LONGITUDE_LATITUDE):
        with suppress(InputError):  # A system that we cannot use is no fault in a list of labels.
            locator = Locator(network, "place", system)
            for x, y in [among] if among else pairs:
                points = np.column_stack([numbers[x], numbers[y]])
                usable = points[(abs(points) <= (360, 90)).all(axis=1)] if system else points
                if 2 * sum(locator.on_map(point) is not None for point in usable) > len(points):
                    yield Axes(x, y, system)


def agrees(network: Network, table: Table, axes: Axes, column: int) -> bool:
    """Whether each row's point is where the node lies that it names in that column."""
    locator = Locator(network, "place", axes.system)
    number = numbers_by_text(network)
    points = np.column_stack([numbers_in(table, axes.x), numbers_in(table, axes.y)])
    return all(
        cell in number and locator.is_at(point, number[cell])
        for cell, point in zip(table.columns[column], points, strict=True)
        if cell and np.isfinite(point).all()
    )
