"""The map formats. Their readers are imported only for a file that needs them."""

import re
from importlib import import_module
from typing import TYPE_CHECKING, Any

from planarmodel.io.source import Format, Source
from planarmodel.maps import require_unused
from planarmodel.network import Network

if TYPE_CHECKING:
    from planarmodel.maps.layer import Layer

_LAYER_READERS = {
    "geopackage": ("packages", "read_geopackage"),
    "shapefile": ("packages", "read_shapefile"),
    "geojson": ("geojson", "read_geojson"),
}
_GEOJSON_TYPE = r'"type"\s*:\s*"(FeatureCollection|Feature|(Multi)?(Point|LineString|Polygon))"'


def _reader(module: str, name: str) -> Any:
    return getattr(import_module(f"planarmodel.io.maps.{module}"), name)


def has_layers(source: Source) -> bool:
    return any(format.recognises(source) for format in (GEOPACKAGE, SHAPEFILE, GEOJSON))


def layers_in(source: Source) -> "list[Layer] | None":
    """None if it is no file of features."""
    for format in (GEOPACKAGE, SHAPEFILE, GEOJSON):
        if format.recognises(source):
            return list(_reader(*_LAYER_READERS[format.name])(source))
    return None


def _of_layers(name: str, source: Source) -> list[Network]:
    require_unused("lines or polygons", neighbours=source.neighbours)
    layers = _reader(*_LAYER_READERS[name])(source)
    from planarmodel.maps.shapes import network_of_layer

    graphs = [layer for layer in layers if layer.kind != "points"] or layers[:1]
    return [network_of_layer(layer, source.snap) for layer in graphs]


def _of_rasters(reader: str, source: Source) -> list[Network]:
    require_unused("a raster", snap=source.snap)
    networks = [raster.network(source.neighbours) for raster in _reader("rasters", reader)(source)]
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


GEOTIFF = Format(
    "geotiff",
    lambda source: source.data[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    lambda source: _of_rasters("read_geotiff", source),
    is_binary=True,
)
ASCII_GRID = Format(
    "ascii-grid",
    lambda source: re.match(r"(?i)n(cols|rows)[ \t]+\S+\s+(n(cols|rows)|xllc)", source.start),
    lambda source: _of_rasters("read_ascii_grid", source),
)
GEOPACKAGE = Format(
    "geopackage",
    lambda source: source.data.startswith(b"SQLite format 3\0"),
    lambda source: _of_layers("geopackage", source),
    is_binary=True,
)
SHAPEFILE = Format(
    "shapefile", _is_shapefile, lambda source: _of_layers("shapefile", source), is_binary=True
)
GEOJSON = Format("geojson", _is_geojson, lambda source: _of_layers("geojson", source))
MAPS = (GEOTIFF, GEOPACKAGE, SHAPEFILE, ASCII_GRID, GEOJSON)
