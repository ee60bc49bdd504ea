"""Features with geometry and attributes, whatever file or frame they came from."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from planarmodel.errors import InputError, brief
from planarmodel.limits import MAX_NODES
from planarmodel.maps.columns import column_type, type_of_dtype
from planarmodel.network import Located

_KINDS = {"Point": "points", "LineString": "lines", "LinearRing": "lines", "Polygon": "polygons"}
_NAMES = ("name", "site", "label", "id")


@dataclass
class Layer:
    shapes: Any
    """An array of shapely geometries, with None for a feature that has none."""
    rows: list[Located]
    system: str | None
    name: str = ""
    types: dict[str, str] = field(default_factory=dict)
    """Of the columns. The rows cannot tell: their dates are text, and all may be null."""
    keys: dict[str, list[Any]] = field(default_factory=dict)
    """The primary key, by feature. It stays out of the rows, so as never to pass for a weight."""
    may_be_degrees: bool = False
    """Whether it has no system, in a format where that often means longitude and latitude."""
    frame: Any = None
    """A copy of the GeoDataFrame or GeoSeries that it came from, if any."""

    @classmethod
    def of(
        cls, shapes: Iterable[Any], rows: Iterable[dict[str, Any]], system: str | None
    ) -> "Layer":
        import shapely

        located = [
            Located(f"feature {number}", {str(key): _plain(value) for key, value in row.items()})
            for number, row in enumerate(rows, start=1)
        ]
        if len(located) > MAX_NODES:
            raise InputError(f"the layer is past the limit of {MAX_NODES} features")
        array = np.empty(len(located), dtype=object)
        array[:] = [None if shape is None or shape.is_empty else shape for shape in shapes]
        points, owners = shapely.get_coordinates(array, return_index=True)
        for owner in owners[~(np.abs(points) < 1e15).all(axis=1)]:
            raise InputError(f"{located[owner].place} has a coordinate that is no usable number")
        return cls(array, located, system)

    @classmethod
    def of_frame(cls, frame: Any) -> "Layer":
        """Of a GeoDataFrame or a GeoSeries."""
        shapes, names = list(frame.geometry), getattr(frame, "columns", ())
        columns = {name: frame[name] for name in names if name != frame.geometry.name}
        cells = {name: _cells(column) for name, column in columns.items()}
        rows = ({name: own[at] for name, own in cells.items()} for at in range(len(shapes)))
        layer = cls.of(shapes, rows, frame.crs and frame.crs.to_wkt())
        layer.frame = frame.copy()
        for name, column in columns.items():
            layer.types[str(name)] = type_of_dtype(column.dtype) or column_type(cells[name])
        for name in filter(None, frame.index.names):
            index = frame.index.get_level_values(name)
            layer.keys[str(name)] = list(map(_plain, _cells(index)))
            layer.types.setdefault(str(name), type_of_dtype(index.dtype) or column_type(index))
        return layer

    def key_of(self, at: int) -> dict[str, Any]:
        return {name: cells[at] for name, cells in self.keys.items()}

    @property
    def kind(self) -> str:
        """`points`, `lines` or `polygons`. Points among others are left out of a graph."""
        found: dict[str, int] = {}
        for at, shape in enumerate(self.shapes):
            if shape is not None:
                if (kind := _KINDS.get(shape.geom_type.removeprefix("Multi"))) is None:
                    raise InputError(f"{self.title(at)} is a {shape.geom_type}; split it up")
                found.setdefault(kind, at)
        if {"lines", "polygons"} <= found.keys():
            line, polygon = self.title(found["lines"]), self.title(found["polygons"])
            raise InputError(f"{line} is a line and {polygon} a polygon; keep one kind")
        return min(found, key="points".__eq__, default="points")

    def title(self, at: int) -> str:
        return title_of(self.rows[at])


def title_of(row: Located) -> str:
    """How a message names a feature or a row."""
    return row.place if (name := name_of(row)) is None else f"{brief(name)} ({row.place})"


def name_of(row: Located) -> Any:
    named = {key.lower(): value for key, value in row.items() if value is not None}
    return next((named[key] for key in _NAMES if key in named), None)


def _cells(column: Any) -> list[Any]:
    """Of a pandas column. Beside a gap, numpy would turn whole numbers into floats."""
    values = column if column.dtype.kind in "fmM" else column.astype(object)
    gaps = column.isna()
    return [None if gap else cell for cell, gap in zip(values.to_numpy(), gaps, strict=True)]


def _plain(value: Any) -> Any:
    if isinstance(value, np.floating):
        value = float(str(value))  # A float32 keeps the decimal that it prints as.
    elif isinstance(value, np.datetime64):
        value = str(value)
    elif isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and math.isnan(value):
        return None
    is_plain = isinstance(value, str | bytes | int | float | Decimal | list | dict | None)
    return value if is_plain else str(value)
