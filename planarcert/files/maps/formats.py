"""The map formats. Their readers are imported only for a file that needs them."""

import re
from typing import TYPE_CHECKING

from planarcert.files.source import Format, Source
from planarmodel.maps import require_unused
from planarmodel.network import Network

if TYPE_CHECKING:
    from planarmodel.maps.layer import Layer

_GEOJSON_TYPE = r'"type"\s*:\s*"(FeatureCollection|Feature|(Multi)?(Point|LineString|Polygon))"'


def has_layers(source: Source) -> bool:
    return _layer_format(source) is not None


def layers_in(source: Source) -> "list[Layer] | None":
    """None if it is no file of features."""
    format = _layer_format(source)
    return None if format is None else _layers(format, source)


def _layer_format(source: Source) -> Format | None:
    return next((f for f in (GEOPACKAGE, SHAPEFILE, GEOJSON) if f.recognises(source)), None)


def _layers(format: Format, source: Source) -> "list[Layer]":
    from planarcert.files.maps.geojson import read_geojson
    from planarcert.files.maps.packages import read_geopackage, read_shapefile

    readers = {GEOPACKAGE: read_geopackage, SHAPEFILE: read_shapefile, GEOJSON: read_geojson}
    return readers[format](source)


def _of_layers(format: Format, source: Source) -> list[Network]:
    require_unused("lines or polygons", neighbours=source.neighbours)
    layers = _layers(format, source)  # First, since it names the extra if shapely is missing.
    from planarmodel.maps.shapes import network_of_layer

    graphs = [layer for layer in layers if layer.kind != "points"] or layers[:1]
    return [network_of_layer(layer, source.snap) for layer in graphs]


def _of_rasters(format: Format, source: Source) -> list[Network]:
    from planarcert.files.maps.rasters import read_ascii_grid, read_geotiff

    require_unused("a raster", snap=source.snap)
    read = read_geotiff if format is GEOTIFF else read_ascii_grid
    networks = [raster.network(source.neighbours) for raster in read(source)]
    for band, network in enumerate(networks, start=1) if networks[1:] else ():
        network.notes.insert(0, f"band {band}")
        network.must_be_picked = True
    return networks


def _is_shapefile(source: Source) -> bool:
    is_archive = source.data.startswith(b"PK\3\4") and re.search(
        rb"(?i)\.shp", source.data[-65536:]
    )
    return source.data.startswith(b"\0\0\x27\x0a") or bool(is_archive and source.suffix != ".xlsx")


def _is_geojson(source: Source) -> bool:
    """A graph in JSON may have geometries among its attributes."""
    if source.data.startswith(b"PK\3\4") or not source.start.startswith("{"):
        return False
    first = re.search(
        r'"(nodes|links|edges|features|coordinates|geometry)"\s*:\s*[\[{]', source.text
    )
    is_graph = first and first[1] in ("nodes", "links", "edges")
    if re.search(r'"(directed|multigraph|graph)"\s*:', source.start[:200]):
        return False
    return bool(first and not is_graph and re.search(_GEOJSON_TYPE, source.text))


GEOTIFF: Format = Format(
    "geotiff",
    lambda source: source.data[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    lambda source: _of_rasters(GEOTIFF, source),
    is_binary=True,
)
ASCII_GRID: Format = Format(
    "ascii-grid",
    lambda source: re.match(r"(?i)n(cols|rows)[ \t]+\S+\s+(n(cols|rows)|xllc)", source.start),
    lambda source: _of_rasters(ASCII_GRID, source),
)
GEOPACKAGE: Format = Format(
    "geopackage",
    lambda source: source.data.startswith(b"SQLite format 3\0"),
    lambda source: _of_layers(GEOPACKAGE, source),
    is_binary=True,
)
SHAPEFILE: Format = Format(
    "shapefile", _is_shapefile, lambda source: _of_layers(SHAPEFILE, source), is_binary=True
)
GEOJSON: Format = Format("geojson", _is_geojson, lambda source: _of_layers(GEOJSON, source))
MAPS = (GEOTIFF, GEOPACKAGE, SHAPEFILE, ASCII_GRID, GEOJSON)
