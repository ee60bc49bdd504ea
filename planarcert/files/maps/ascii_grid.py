"""ESRI ASCII grids in, as GDAL reads them, but with exact decimals and in the plain install."""

import re
from collections import defaultdict
from decimal import Decimal, InvalidOperation
from itertools import count

import numpy as np

from planarcert.files.maps.marks import GRID_KEY
from planarcert.files.maps.raster_parts import auxiliary_of, scaling
from planarcert.files.maps.rasters import masks_beside, system_of_old_prj
from planarcert.files.source import Source, at, check_count, item_count
from planarcert.files.text import decode_text
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.maps.cells.limits import require_few_cells, require_small_frame
from planarmodel.maps.cells.raster import Raster
from planarmodel.packed import packed

_NO_NUMBER = re.compile(r"(?i)null|[+-]?(nan\(\w*\)|1\.#(QNAN|SNAN|IND)0*)")


def read_ascii_grid(source: Source) -> list[Raster]:
    header: dict[str, tuple[int, str]] = {}
    cells, kinds = packed(), defaultdict[str, int](count().__next__)
    widths: dict[int, int] = {}
    for line, words in source.lines():
        while words and not cells and re.fullmatch(GRID_KEY, key := words[0].lower()):
            key = key.replace("centre", "center").removesuffix("_value")
            if len(words) % 2 or key in header:
                raise at(line, f"expected {words[0]} once, with one value")
            header[key], words = (line, words[1].replace(",", ".")), words[2:]
        if words and words != ["\x1a"]:  # DOS marks the end of a file.
            cells.extend(map(kinds.__getitem__, words))
            widths[line] = len(words)
            require_small_frame(len(cells))
    written = _with_points(list(kinds), source)

    def number(*keys: str) -> Decimal:
        for line, word in (header[key] for key in keys if key in header):
            if (value := _number(word)) is None or (keys[0] != "nodata" and not value.is_finite()):
                raise at(line, f"{brief(word)} is not a number")
            return value
        raise InputError(f"the header has no {keys[0]}; add it")

    number("nrows"), number("ncols")
    rows, columns = (item_count(*header[key], key) for key in ("nrows", "ncols"))
    require_small_frame(rows * columns)
    for line, width in widths.items() if len(widths) == rows else ():
        if width != columns:
            raise at(line, f"this row has {width} cells, but ncols is {columns}")
    check_count(header["nrows"][0], "cells", rows * columns, len(cells))
    wide, high = float(number("cellsize", "dx")), float(number("cellsize", "dy"))
    if min(wide, high) <= 0:
        raise InputError("the cell size must be more than 0")
    left = float(number("xllcorner", "xllcenter")) - wide / 2 * ("xllcorner" not in header)
    bottom = float(number("yllcorner", "yllcenter")) - high / 2 * ("yllcorner" not in header)
    # The format's own default is -9999.
    no_data = number("nodata") if "nodata" in header else Decimal(-9999)
    auxiliary = auxiliary_of(source)
    marks = [no_data, *(Decimal(str(value)) for value in auxiliary.no_data.values())]
    is_data = np.array([not any(_is_no_data(word, m) for m in marks) for word in written], bool)
    grid = np.frombuffer(cells, np.intc).reshape(rows, columns)
    has_data = is_data[grid]
    for mask in masks_beside(source, (rows, columns), 1):
        has_data &= ~mask
    require_few_cells(int(has_data.sum()))
    present, kind_of = np.unique(grid[has_data], return_inverse=True)
    costs: list[str | Decimal] = [written[kind] for kind in present.tolist()]
    if change := scaling(source, 1, *auxiliary.scaling.get(1, (1, 0))):
        costs = [cell if (value := _number(str(cell))) is None else change(value) for cell in costs]
    transform = (wide, 0, left, 0, -high, bottom + rows * high)
    return [Raster(has_data, costs, kind_of, transform, _system(source) or auxiliary.system)]


def _with_points(cells: list[str], source: Source) -> list[str]:
    """A grid has no separators for thousands, so a comma marks decimals unless a point does."""
    commas = [cell for cell in cells if "," in cell]
    if not commas or source.decimal == "point" or any("." in cell for cell in cells):
        return cells
    if not source.decimal and all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell) for cell in commas):
        text = f"the comma in {commas[0]} is taken to mark decimals, but may mark thousands"
        source.doubts.append(Doubt(f"{text}; remove such commas, or pass --decimal comma"))
    return [re.sub(r",(?=\d)", ".", cell, count=1) for cell in cells]


def _system(source: Source) -> str | None:
    text = decode_text(source.beside(".prj") or b"").strip()
    if not text or "[" in text:
        return text or None
    if not (system := system_of_old_prj(text)):
        source.notes.append("its .prj file is not WKT, so the coordinate system is unknown")
    return system


def _number(word: str) -> Decimal | None:
    if _NO_NUMBER.fullmatch(word):
        return Decimal("nan")
    try:
        return Decimal(word) if word.isascii() and "_" not in word else None
    except InvalidOperation:
        return None


def _is_no_data(cell: str, no_data: Decimal) -> bool:
    """Writers round the no-data value in one way for the header, and another for the cells."""
    if (value := _number(cell)) is None or value.is_nan() or no_data.is_nan():
        return value is not None and value.is_nan()
    if abs(float(value)) < 1e7 and value != int(value):
        return abs(float(no_data)) < 1e7 and bool(
            np.float32(str(value)) == np.float32(str(no_data))
        )
    huge = abs(float(no_data)) > 1e30
    return value == no_data or (huge and abs(float(value) / float(no_data) - 1) < 1e-5)
