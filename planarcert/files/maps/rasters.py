"""Rasters through GDAL: GeoTIFF in and out. Also ASCII grids out."""

import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from planarcert.files.maps.raster_parts import auxiliary_of, scaling, with_world_file
from planarcert.files.source import Source
from planarmodel.errors import InputError
from planarmodel.maps.cells.limits import MAX_CELLS, require_few_cells, require_small_frame
from planarmodel.maps.cells.raster import Raster, cells_of
from planarmodel.maps.systems import crs_of, require_geo

_NO_DATA = 255
_MOST_BANDS = 1000
"""GDAL's time grows with the square of their number."""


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


@contextmanager
def _image(data: bytes) -> Iterator[Any]:
    """Alone in memory and as a TIFF only, so that GDAL finds no other file."""
    with (
        _rasterio() as rasterio,
        rasterio.MemoryFile(data) as memory,
        memory.open(driver="GTiff") as image,
    ):
        if image.count > _MOST_BANDS:
            raise InputError(f"{image.count} bands are past the limit of {_MOST_BANDS}; export one")
        require_small_frame(image.width * image.height * image.count)
        largest = max(MAX_CELLS, 2 * image.width * image.height)
        if any(high * wide * image.count > largest for high, wide in image.block_shapes):
            raise InputError("its tiles are far larger than the raster; export it again")
        if image.tags(ns="OVERVIEWS"):
            raise InputError("it names another file for its overviews; export it again")
        yield image


def read_geotiff(source: Source) -> list[Raster]:
    """One raster for each band."""
    auxiliary, rasters = auxiliary_of(source), []
    with _image(source.data) as image:
        system = auxiliary.system or (image.crs.to_wkt() if image.crs else None)
        inner = tuple(image.transform)[:6]
        own = auxiliary.transform or (None if image.transform.is_identity else inner)
        transform = with_world_file(source, own) or inner
        masks = masks_beside(source, image.shape, image.count)
        for band, *stated in zip(image.indexes, image.scales, image.offsets, strict=True):
            cells = image.read(band, masked=True)
            if (no_data := auxiliary.no_data.get(band)) is not None:
                if [flag.name for flag in image.mask_flag_enums[band - 1]] == ["nodata"]:
                    cells.mask = False
                with np.errstate(over="ignore"):
                    cells[cells.data == no_data] = np.ma.masked
            if masks:
                cells[masks[band - 1]] = np.ma.masked
            change = scaling(source, band, *auxiliary.scaling.get(band, stated))
            rasters.append(Raster(*cells_of(cells, change), transform, system))
            require_few_cells(sum(len(raster.cells) for raster in rasters))
    return rasters


def masks_beside(source: Source, shape: tuple[int, int], bands: int) -> list[Any]:
    """For each band, the cells that a `.msk` file says have no data."""
    if not (data := source.beside(".msk", appended=True)):
        return []
    try:
        with _image(data) as image:
            if image.shape != shape or image.count not in (1, bands):
                raise InputError("it has another size than the raster; remove it")
            source.notes.append("with its .msk file")
            return list(image.read() == 0) * (bands // int(image.count))
    except InputError as error:
        raise InputError(f"its .msk file: {error}") from None


def system_of_old_prj(text: str) -> str | None:
    """ArcInfo's `Projection UTM` and so on, which GDAL reads only beside a grid."""
    if not re.fullmatch(r"(?i)Projection\s[\w\s.+*/()-]*", text):
        return None
    with suppress(InputError), _rasterio() as rasterio, tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.prj").write_bytes(text.encode())
        grid = Path(folder, "a.asc")
        grid.write_text("ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n")
        with (
            rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="FALSE"),
            rasterio.open(grid, driver="AAIGrid") as image,
        ):
            return str(image.crs.to_wkt()) if image.crs else None
    return None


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
