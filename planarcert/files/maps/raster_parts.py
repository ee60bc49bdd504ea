"""A raster's `.aux.xml` and world file.

GDAL is never shown them: an `.aux.xml` can name other files, which it would open.
"""

import struct
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np

from planarcert.files.source import Source
from planarcert.files.text import decode_text
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError
from planarmodel.maps.systems import system_named

Transform = tuple[float, ...]
_NOT_APPLIED = (".//GCPList", ".//SourceGCPs", ".//CoeffX", ".//MDI[@key='NODATA_VALUES']")


@dataclass
class Auxiliary:
    """What an `.aux.xml` says, which overrides the raster itself. Bands count from 1."""

    system: str | None = None
    transform: Transform | None = None
    no_data: dict[int, float] = field(default_factory=dict)
    scaling: dict[int, tuple[float, float]] = field(default_factory=dict)


def auxiliary_of(source: Source) -> Auxiliary:
    if not (data := source.beside(".aux.xml", appended=True)):
        return Auxiliary()
    name = f"{source.name}.aux.xml"
    try:
        if "<!DOCTYPE" in (text := decode_text(data)):
            raise ValueError("a DOCTYPE could name other files")
        found = _auxiliary(root := fromstring(text))
    except (ParseError, ValueError, struct.error) as error:
        raise InputError(f"cannot read {name} ({error}); mend or remove it") from None
    if any(root.find(path) is not None for path in _NOT_APPLIED):
        text = f"{name} has control points or joint no-data values, which were not applied"
        source.doubts.append(Doubt(f"{text}; export the raster with gdalwarp", name))
    if found != Auxiliary():
        source.notes.append("with its .aux.xml file")
    return found


def _auxiliary(root: Element) -> Auxiliary:
    found = Auxiliary()
    if system := (root.findtext("SRS") or root.findtext(".//SpatialReference/WKT") or "").strip():
        found.system = system if "[" in system else system_named(system)
    if numbers := root.findtext("GeoTransform"):
        left, wide, shear, top, tilt, high = map(float, numbers.split(","))
        found.transform = wide, shear, left, tilt, high, top
    for element in root.findall("PAMRasterBand"):
        band = int(element.get("band", "0"))
        if (value := element.find("NoDataValue")) is not None:
            exact = bytes.fromhex(value.get("le_hex_equiv", ""))
            found.no_data[band] = (
                struct.unpack("<d", exact)[0] if exact else float(value.text or "")
            )
        scale, offset = element.findtext("Scale"), element.findtext("Offset")
        if scale or offset:
            found.scaling[band] = float(scale or 1), float(offset or 0)
    return found


def with_world_file(source: Source, own: Transform | None) -> Transform | None:
    """As in GDAL, a position that the raster has already comes first."""
    for ending in (".tfw", ".tifw", ".tiffw", ".wld"):
        if not (data := source.beside(ending)):
            continue
        try:
            wide, tilt, shear, high, x, y = map(float, data.replace(b",", b".").split()[:6])
        except ValueError:
            if own is None:
                raise InputError(f"its {ending} file must have six numbers; mend it") from None
            continue
        # It gives the middle of the first cell.
        stated = wide, shear, x - (wide + shear) / 2, tilt, high, y - (tilt + high) / 2
        if own is None:
            source.notes.append(f"placed by its {ending} file")
            own = stated
        elif not np.allclose(own, stated, rtol=0, atol=np.hypot(wide, tilt) / 100):
            text = f"{source.name} is placed as it says itself, but its {ending} file differs"
            source.doubts.append(Doubt(f"{text}; remove the wrong one", ending))
    return own


def scaling(
    source: Source, band: int, scale: float, offset: float
) -> Callable[[Decimal], Decimal] | None:
    if (scale, offset) == (1, 0):
        return None
    if not np.isfinite([scale, offset]).all():
        raise InputError(f"band {band} has no usable scale or offset; mend it")
    source.notes.append(f"band {band} scaled by {scale} and offset by {offset}")
    factor, shift = Decimal(str(scale)), Decimal(str(offset))
    return lambda value: value * factor + shift if value.is_finite() else value
