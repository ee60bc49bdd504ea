"""ESRI ASCII grids and GeoTIFF, in and out."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import Any

import numpy as np

from planarcert.files.source import Source, at, check_count, item_count
from planarcert.files.text import decode_text
from planarmodel.errors import InputError, brief
from planarmodel.limits import MAX_NODES
from planarmodel.maps.raster import Raster, cells_of, require_few_cells
from planarmodel.maps.systems import crs_of, require_geo

_KEYS = "ncols|nrows|[xy]ll(corner|cent(er|re))|cellsize|dx|dy|nodata(_value)?"
_NO_DATA = 255


def read_ascii_grid(source: Source) -> list[Raster]:
    header: dict[str, tuple[int, str]] = {}
    cells: list[str] = []
    widths: dict[int, int] = {}
    for line, words in source.lines():
        if not cells and re.fullmatch(_KEYS, key := words[0].lower().replace("centre", "center")):
            key = key.removesuffix("_value")
            if len(words) != 2 or key in header:
                raise at(line, f"expected {words[0]} once, with one value")
            header[key] = line, words[1]
        else:
            cells += words
            widths[line] = len(words)
            require_few_cells(len(cells))

    def number(*keys: str) -> Decimal:
        for line, word in (header[key] for key in keys if key in header):
            if (value := _number(word)) is None or (keys[0] != "nodata" and not value.is_finite()):
                raise at(line, f"{brief(word)} is not a number")
            return value
        raise InputError(f"the header has no {keys[0]}; add it")

    number("nrows"), number("ncols")
    rows, columns = (item_count(*header[key], key) for key in ("nrows", "ncols"))
    require_few_cells(rows * columns)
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
    missing = {cell for cell in set(cells) if _is_no_data(cell, no_data)}
    has_data = np.array([cell not in missing for cell in cells], bool).reshape(rows, columns)
    system = decode_text(source.beside(".prj") or b"").strip()
    if system and "[" not in system:
        source.notes.append("its .prj file is not WKT, so the coordinate system is unknown")
    transform = (wide, 0, left, 0, -high, bottom + rows * high)
    costs = [cell for cell in cells if cell not in missing]
    return [Raster(has_data, costs, transform, system if "[" in system else None)]


def _number(word: str) -> Decimal | None:
    try:
        return Decimal(word) if word.isascii() and "_" not in word else None
    except InvalidOperation:
        return None


def _is_no_data(cell: str, no_data: Decimal) -> bool:
    """Writers round a huge no-data value in one way for the header, and another for the cells."""
    if (value := _number(cell)) is None or value.is_nan() or no_data.is_nan():
        return value is not None and value.is_nan()
    huge = abs(float(no_data)) > 1e30
    return value == no_data or (huge and abs(float(value) / float(no_data) - 1) < 1e-5)


@contextmanager
def _rasterio() -> Iterator[Any]:
    require_geo("GeoTIFF", "rasterio")
    import rasterio

    sealed = rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO")
    with sealed, warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        try:
            yield rasterio
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError) as error:
            raise InputError(f"the GeoTIFF is damaged ({error}); export it again") from None


def read_geotiff(source: Source) -> list[Raster]:
    """One raster for each band."""
    with (
        _rasterio() as rasterio,
        rasterio.MemoryFile(source.data) as memory,
        memory.open(driver="GTiff") as image,
    ):
        require_few_cells(image.width * image.height * image.count)
        if any(high * wide * image.count > 4 * MAX_NODES for high, wide in image.block_shapes):
            raise InputError("its tiles are far larger than the raster; export it again")
        system, rasters = image.crs.to_wkt() if image.crs else None, []
        for band, scale, offset in zip(image.indexes, image.scales, image.offsets, strict=True):
            change = None
            if (scale, offset) != (1, 0):
                source.notes.append(f"band {band} scaled by {scale} and offset by {offset}")
                change = partial(_scaled, Decimal(str(scale)), Decimal(str(offset)))
            cells = cells_of(image.read(band, masked=True), change)
            rasters.append(Raster(*cells, tuple(image.transform)[:6], system))
        return rasters


def _scaled(scale: Decimal, offset: Decimal, value: Decimal) -> Decimal:
    return value * scale + offset if value.is_finite() else value


def _marks(raster: Raster, nodes: list[int]) -> Any:
    """1 for a chosen cell and 0 for any other."""
    marks = np.where(raster.has_data, 0, _NO_DATA).astype(np.uint8)
    marks[*raster.cells[nodes].T] = 1
    return marks


def ascii_grid_of(raster: Raster, nodes: list[int]) -> str:
    (wide, shear, left, tilt, high, top), marks = raster.transform, _marks(raster, nodes)
    if shear or tilt or wide < 0:
        raise InputError("an ASCII grid cannot be rotated, as this raster is; write .tif")
    sizes = {"cellsize": wide} if wide == abs(high) else {"dx": wide, "dy": abs(high)}
    header = {"ncols": marks.shape[1], "nrows": len(marks), "xllcorner": left}
    header |= {"yllcorner": min(top, top + len(marks) * high), **sizes, "NODATA_value": _NO_DATA}
    lines = [f"{key} {value:.15g}" for key, value in header.items()]
    lines += [" ".join(map(str, row)) for row in marks[:: 1 if high < 0 else -1].tolist()]
    return "\n".join([*lines, ""])


def geotiff_of(raster: Raster, nodes: list[int]) -> bytes:
    marks = _marks(raster, nodes)
    with _rasterio() as rasterio, rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            height=len(marks),
            width=marks.shape[1],
            count=1,
            dtype="uint8",
            nodata=_NO_DATA,
            compress="deflate",
            crs=raster.system and crs_of(raster.system).to_wkt(),
            transform=rasterio.Affine(*raster.transform),
        ) as image:
            image.write(marks, 1)
        return bytes(memory.read())
