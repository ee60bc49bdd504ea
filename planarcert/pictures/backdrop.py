"""A raster's costs as an image, to lie under the answer."""

import struct
import zlib
from typing import Any

import numpy as np

from planarcert.pictures.sheet import Sheet

CHEAP, COSTLY, NO_DATA = "#f8f9fa", "#495057", "#c5dff5"
_MOST_PIXELS = 1500
"""Along a side."""


def pixels_of(sheet: Sheet) -> Any:
    """Red, green and blue for each cell.

    Shades go by rank, so that one huge cost flattens nothing.
    """
    raster = sheet.raster
    assert raster is not None
    weights = sheet.problem.node_weights
    ranks = {w: at for at, w in enumerate(sorted(set(weights) - {None}))}  # type: ignore[type-var]
    shade = np.array([ranks.get(weight, len(ranks)) for weight in weights])
    shade = np.searchsorted(np.sort(shade), shade) / len(shade)
    cheap, costly, missing = (
        np.array(list(bytes.fromhex(c[1:]))) for c in (CHEAP, COSTLY, NO_DATA)
    )
    pixels = np.full((*raster.has_data.shape, 3), missing, np.uint8)
    pixels[raster.has_data] = cheap + shade[:, None] ** 1.5 * (costly - cheap)
    step = 1 + (max(raster.has_data.shape) - 1) // _MOST_PIXELS
    return pixels[:: step if raster.transform[4] < 0 else -step, ::step]


def png_of(pixels: Any) -> bytes:
    """Written here because the plain install has no imaging library."""

    def chunk(kind: bytes, data: bytes) -> bytes:
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = struct.pack(">IIBBBBB", pixels.shape[1], len(pixels), 8, 2, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels))
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    )
