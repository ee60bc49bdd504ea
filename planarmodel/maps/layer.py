"""Features with geometry and attributes, whatever file or frame they came from."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from planarmodel.errors import InputError, brief
from planarmodel.limits import MAX_NODES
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
        columns = {
            name: [
                None if gap else cell
                for cell, gap in zip(frame[name].to_numpy(), frame[name].isna(), strict=True)
            ]
            for name in names
            if name != frame.geometry.name
        }
        rows = ({name: cells[at] for name, cells in columns.items()} for at in range(len(shapes)))
        return cls.of(shapes, rows, frame.crs and frame.crs.to_wkt())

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
    named = {key.lower(): value for key, value in row.items() if value is not None}
    name = next((named[key] for key in _NAMES if key in named), None)
    return row.place if name is None else f"{brief(name)} ({row.place})"


def _plain(value: Any) -> Any:
    if isinstance(value, np.floating):
        value = float(str(value))  # A float32 keeps the decimal that it prints as.
    elif isinstance(value, np.datetime64):
        value = str(value)
    elif isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and math.isnan(value):
        return None
    is_plain = value is None or isinstance(value, str | int | float | Decimal | list | dict)
    return value if is_plain else str(value)
