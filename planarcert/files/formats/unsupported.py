"""Formats that we know and do not read. They are refused by name, with a way round."""

import re

from planarcert.files.maps.marks import refuse_kml
from planarcert.files.source import Source
from planarmodel.errors import InputError

_AS_TABLE = "export its links as a CSV table with the columns from, to and cost"
_BINARY = [
    (rb"\xd0\xcf\x11\xe0", "an old Excel (.xls) workbook", "save it as .xlsx or CSV"),
    (
        rb"PK\x03\x04.{26}mimetypeapplication/vnd.oasis",
        "an OpenDocument file",
        "save it as .xlsx or CSV",
    ),
    (rb"PAR1", "a Parquet file", "save it as CSV"),
    (
        rb"\x80[\x02-\x05].*\.\Z",
        "a Python pickle, which could run code",
        "save the graph as GraphML",
    ),
    (rb"\x93NUMPY", "a numpy array file", "save it as CSV, or pass the array in Python"),
    (rb"MATLAB \d", "a MATLAB file", _AS_TABLE),
    (rb".{4}\n\tOSMHeader", "an OpenStreetMap PBF file", "save its streets as GraphML with OSMnx"),
]
_TEXT = [
    (r"^\[(CONDUITS|SUBCATCHMENTS)\]", "a SWMM model", _AS_TABLE),
    (r"^\[(PIPES|JUNCTIONS)\]", "an EPANET model", f"{_AS_TABLE}, or as GeoJSON lines"),
    (r"^\s*mpc\.(bus|branch|version|baseMVA)\s*=", "a MATPOWER case", _AS_TABLE),
    (
        r"^\*vertices\s+\d",
        "a Pajek network",
        "convert it with networkx's read_pajek and write_graphml",
    ),
    (
        r"^(NODE_COORD_SECTION|EDGE_WEIGHT_SECTION)",
        "a TSPLIB instance",
        "save its distances as a CSV matrix",
    ),
    (r"^<NUMBER OF (NODES|ZONES)>", "a TNTP network", _AS_TABLE),
    (r"\ALEDA\.GRAPH", "a LEDA graph", _AS_TABLE),
    (r"\A(<[?!][^>]*>\s*)*<gexf\b", "a GEXF graph", "export it as GraphML"),
    (
        r"\A(<[?!][^>]*>\s*)*<osm\b",
        "an OpenStreetMap file",
        "save its streets as GraphML with OSMnx",
    ),
    (
        r"\A(<[?!][^>]*>\s*)*<(VRTDataset|OGRVRTDataSource)\b",
        "a GDAL virtual file, which only names other files",
        "pass one of those",
    ),
    (r"\A(>>digraph6<<)?&[?-~]+$", "a digraph6 file", "write it as an arc list"),
]


def refuse_by_name(source: Source, *, binary: bool) -> None:
    refuse_kml(source)
    for mark, name, remedy in _BINARY if binary else ():
        if re.match(mark, source.data, re.DOTALL):
            raise InputError(f"this is {name}, which planarcert does not read; {remedy}")
    for pattern, name, remedy in () if binary else _TEXT:
        if re.search(pattern, source.start, re.IGNORECASE | re.MULTILINE):
            raise InputError(f"this is {name}, which planarcert does not read; {remedy}")
