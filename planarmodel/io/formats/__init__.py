"""The file formats, told apart by content: `.gr` and `.graph` each mean several things.

Each file has one `Format`. Start at `source.py`, which is what the readers share.
"""

from planarmodel.errors import InputError, brief
from planarmodel.io.formats.dimacs import DIMACS
from planarmodel.io.formats.edge_list import EDGE_LIST
from planarmodel.io.formats.gal import GAL
from planarmodel.io.formats.gml import GML
from planarmodel.io.formats.graph_lists import GRAPH6, PLANAR_CODE
from planarmodel.io.formats.graphml import GRAPHML
from planarmodel.io.formats.metis import METIS
from planarmodel.io.formats.node_link import JSON
from planarmodel.io.formats.source import Format, Source
from planarmodel.io.formats.stp import STP
from planarmodel.io.formats.table import TABLE
from planarmodel.limits import MAX_EDGES, MAX_NODES
from planarmodel.network import Network

FORMATS: dict[str, Format] = {
    format.name: format
    for format in (
        PLANAR_CODE,
        GRAPH6,
        JSON,
        GRAPHML,
        GML,
        STP,
        DIMACS,
        GAL,
        TABLE,
        METIS,
        EDGE_LIST,
    )
}
"""The first that recognises a file reads it."""


def format_of(source: Source, name: str | None = None) -> Format:
    if name is None:
        return next(format for format in FORMATS.values() if format.recognises(source))
    if name not in FORMATS:
        raise InputError(f"unknown format {brief(name)}; choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def read_networks(source: Source, format_name: str | None = None) -> tuple[str, list[Network]]:
    """The format's name, and every graph in the file."""
    format = format_of(source, format_name)
    if format is not PLANAR_CODE and not source.start:
        raise InputError("the file is empty")
    try:
        networks = list(format.read(source))
    except InputError as error:
        guess = "" if format_name else f" (read as {format.name}; --format overrides)"
        raise InputError(f"{error}{guess}") from None
    if not networks:
        raise InputError("the file holds no graph")
    if any(len(n.nodes) > MAX_NODES or len(n.edges) > MAX_EDGES for n in networks):
        raise InputError(f"the graph is past the limit of {MAX_NODES} nodes or {MAX_EDGES} edges")
    return format.name, networks
