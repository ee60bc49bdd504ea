"""The file formats, told apart by content: `.gr` and `.graph` each mean several things.

Each reader is a `Format`, as `../source.py` defines it, and `FORMATS` lists them.
"""

from planarcert.files.formats.lines.arrows import ARROWS
from planarcert.files.formats.lines.dimacs import DIMACS
from planarcert.files.formats.lines.edge_list import (
    COUNTED_LIST,
    EDGE_LIST,
    NEIGHBOURS,
    NETWORKX_LIST,
)
from planarcert.files.formats.lines.gal import GAL
from planarcert.files.formats.lines.graph_lists import GRAPH6, PLANAR_CODE
from planarcert.files.formats.lines.matrix_market import MATRIX_MARKET
from planarcert.files.formats.lines.metis import METIS
from planarcert.files.formats.lines.stp import STP
from planarcert.files.formats.lines.tuples import TUPLES
from planarcert.files.formats.markup.dot import DOT
from planarcert.files.formats.markup.gml import GML
from planarcert.files.formats.markup.graphml import GRAPHML
from planarcert.files.formats.markup.json_neighbours import JSON_NEIGHBOURS
from planarcert.files.formats.markup.node_link import JSON
from planarcert.files.formats.tables import MATRIX, TABLE, WORKBOOK
from planarcert.files.formats.unsupported import refuse_by_name
from planarcert.files.maps.formats import MAPS
from planarcert.files.source import Format, Source
from planarmodel.choices import unknown
from planarmodel.errors import InputError
from planarmodel.limits import MAX_EDGES, MAX_NODES
from planarmodel.network import Network

FORMATS: dict[str, Format] = {
    format.name: format
    for format in (
        *MAPS,
        PLANAR_CODE,
        WORKBOOK,
        GRAPH6,
        TUPLES,
        JSON_NEIGHBOURS,
        JSON,
        GRAPHML,
        DOT,
        GML,
        STP,
        DIMACS,
        MATRIX_MARKET,
        NETWORKX_LIST,
        ARROWS,
        NEIGHBOURS,
        GAL,
        TABLE,
        MATRIX,
        METIS,
        COUNTED_LIST,
        EDGE_LIST,
    )
}
"""The first that recognises a file reads it."""


def format_of(source: Source, name: str | None = None) -> Format:
    if name is None:
        for is_binary in (True, False):
            refuse_by_name(source, binary=is_binary)
            for format in FORMATS.values():
                if format.is_binary == is_binary and format.recognises(source):
                    return format
    if name not in FORMATS:
        raise unknown("format", name, FORMATS)
    return FORMATS[name]


def read_networks(source: Source, format_name: str | None = None) -> tuple[str, list[Network]]:
    """The format's name, and every graph in the file."""
    format = format_of(source, format_name)
    if not format.is_binary and not source.start:
        raise InputError("the file is empty")
    if source.ends and format not in (TABLE, WORKBOOK):
        raise InputError(f"--ends is for edge tables, and this is {format.name}; drop it")
    if format not in MAPS:
        source.model.require_fit(format.name)
    elif format.is_binary and not format.recognises(source):
        raise InputError(f"it does not start as a {format.name} does; drop --format")
    source.sheets = None  # A format that only looked at them does not have to account for them.
    try:
        networks = list(format.read(source))
    except InputError as error:
        guess = (
            "" if format_name or format in MAPS else f" (read as {format.name}; --format overrides)"
        )
        raise InputError(f"{error}{guess}") from None
    if not networks:
        raise InputError("the file holds no graph")
    if any(len(n.nodes) > MAX_NODES or len(n.edges) > MAX_EDGES for n in networks if not n.grid):
        raise InputError(f"the graph is past the limit of {MAX_NODES} nodes or {MAX_EDGES} edges")
    return format.name, networks
