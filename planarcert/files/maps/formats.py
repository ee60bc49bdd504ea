"""The map formats. Their readers are imported only for a file that needs them."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from planarcert.files.maps.marks import GRID_KEY, refuse_kml
from planarcert.files.source import Format, Source
from planarmodel.attributes import with_values
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError
from planarmodel.network import Network

if TYPE_CHECKING:
    from planarmodel.maps.cells.raster import Raster
    from planarmodel.maps.layer import Layer

_GEOJSON_TYPE = r'"type"\s*:\s*"(FeatureCollection|Feature|(Multi)?(Point|LineString|Polygon))"'


def is_a_map(source: Source) -> bool:
    return _is(GEOTIFF, source) or _is(ASCII_GRID, source) or _layer_format(source) is not None


def layers_in(source: Source) -> "list[Layer] | None":
    """None if it is no file of features."""
    format = _layer_format(source)
    return None if format is None else _layers(format, source)


def _layer_format(source: Source) -> Format | None:
    refuse_kml(source)
    return next((f for f in (GEOPACKAGE, SHAPEFILE, GEOJSON) if f.recognises(source)), None)


def _layers(format: Format, source: Source) -> "list[Layer]":
    from planarcert.files.maps.geojson import read_geojson
    from planarcert.files.maps.packages import read_geopackage, read_shapefile
    from planarcert.files.maps.wkt import read_wkt_table

    readers = {GEOPACKAGE: read_geopackage, SHAPEFILE: read_shapefile, GEOJSON: read_geojson}
    return readers.get(format, read_wkt_table)(source)


def _of_layers(format: Format, source: Source) -> list[Network]:
    source.model.require_fit("lines or polygons", "lines", "polygons")
    layers = _layers(format, source)  # First, since it names the extra if shapely is missing.
    from planarmodel.maps.shapes import network_of_layer

    graphs, faults = [], []
    for layer in [one for one in layers if one.name.casefold() == source.part.casefold()] or layers:
        try:
            graphs += [layer] * (layer.kind != "points")
        except InputError as error:
            faults.append((layer, error))
    for layer, fault in faults:
        text = f"the layer {layer.name!r} was not read ({fault}), and may be meant; pass FILE:LAYER"
        source.doubts.append(Doubt(text, f"{source.name}:{layer.name}", "sheet"))
    graphs = graphs or [faults[0][0] if faults else layers[0]]
    return [network_of_layer(layer, source.model) for layer in graphs]


def with_key(network: Network, name: str) -> Network:
    """With a layer's primary key among the attributes, if that is what `name` names."""
    keys = network.geography.node_key(0) if network.geography else ()
    if not any(key.casefold() == name.casefold() for key in keys):
        return network
    nodes = {
        node: with_values(data, network.geography.node_key(at) | dict(data))
        for at, (node, data) in enumerate(network.nodes.items())
    }
    return replace(network, nodes=nodes)


def rasters_in(source: Source, format: Format | None = None) -> "list[Raster] | None":
    """One for each band. None if it is no raster."""
    if not (format := format or next((f for f in (GEOTIFF, ASCII_GRID) if _is(f, source)), None)):
        return None
    from planarcert.files.maps.ascii_grid import read_ascii_grid
    from planarcert.files.maps.rasters import read_geotiff

    return (read_geotiff if format is GEOTIFF else read_ascii_grid)(source)


def _is(format: Format, source: Source) -> bool:
    is_binary = source.data.startswith((b"PK\3\4", b"SQLite format 3\0", b"\0\0\x27\x0a"))
    return not is_binary and bool(format.recognises(source))


def _of_rasters(format: Format, source: Source) -> list[Network]:
    from planarmodel.maps.cells.steps import network_of_raster

    networks = [network_of_raster(band, source.model) for band in rasters_in(source, format) or ()]
    for band, network in enumerate(networks, start=1) if networks[1:] else ():
        network.notes.insert(0, f"band {band}")
        network.part, network.must_be_picked = str(band), True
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
    # A feature's own properties may have the names that open a graph.
    opening = re.search(
        r'"(directed|multigraph|graph|properties|features)"\s*:', source.start[:200]
    )
    if opening and opening[1] not in ("properties", "features"):
        return False
    return bool(first and not is_graph and re.search(_GEOJSON_TYPE, source.text))


def _is_wkt_table(source: Source) -> bool:
    if source.ends or not re.search(r"(?i)(LINESTRING|POLYGON)[ ZM]*\(", source.start):
        return False
    from planarcert.files.maps.wkt import is_a_layer

    return source.start[0] not in "<{[" and is_a_layer(source)


GEOTIFF: Format = Format(
    "geotiff",
    lambda source: source.data[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    lambda source: _of_rasters(GEOTIFF, source),
    is_binary=True,
)
ASCII_GRID: Format = Format(
    "ascii-grid",
    lambda source: re.match(rf"(?i){GRID_KEY}\s+\S+\s+{GRID_KEY}\s", source.start),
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
WKT: Format = Format("wkt", _is_wkt_table, lambda source: _of_layers(WKT, source))
MAPS = (GEOTIFF, GEOPACKAGE, SHAPEFILE, ASCII_GRID, GEOJSON, WKT)
