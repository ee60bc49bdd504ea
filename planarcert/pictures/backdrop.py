"""A raster's costs as an image, to lie under the answer."""

import struct
import zlib
from typing import Any

import numpy as np

from planarcert.pictures.colours import NO_DATA
from planarcert.pictures.shading import Shading
from planarmodel.maps.cells.raster import Raster

_MOST_PIXELS = 1500
"""Along a side."""


def pixels_of(raster: Raster, shading: Shading) -> Any:
    """Red, green and blue for each cell of its window."""
    colours = [list(bytes.fromhex(colour[1:])) for colour in (*shading.palette, NO_DATA)]
    has_data = raster.has_data[*map(slice, *raster.window)]
    pixels = np.full((*has_data.shape, 3), colours[-1], np.uint8)
    pixels[has_data] = np.array(colours, np.uint8)[shading.shades]
    step = 1 + (max(has_data.shape) - 1) // _MOST_PIXELS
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
