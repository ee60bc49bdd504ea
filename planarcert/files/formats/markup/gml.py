"""GML, through networkx's parser."""

import re
from itertools import accumulate

from planarcert.files.formats.left_out import left_out
from planarcert.files.source import Format, Source
from planarmodel.errors import InputError
from planarmodel.from_networkx import network_of_graph
from planarmodel.limits import MAX_NESTING
from planarmodel.network import Network

_START = re.compile(r'(?m)^([ \t]*(?:\w+[ \t]+(?:"[^"\n]*"|[\d.]+)[ \t]+){0,9})graph\s*\[')
_TOKENS = re.compile(
    r'"[^"]*"|#[^\n]*|(?P<bracket>[\[\]])'
    r"|(?<![\w.])(?P<real>[+-]?(?:[0-9]*\.[0-9]*[0-9]|[0-9]+\.)(?:[eE][+-]?[0-9]+)?"
    r"|[+-]?[0-9]+[eE][+-]?[0-9]+)"
)
_LISTS = re.compile(r'"[^"]*"|#[^\n]*|\b(?P<key>\w++)\s*+\[|(?P<end>\])')


def _doubt_stray_lists(source: Source) -> None:
    """networkx takes a node or an edge in any other place, or spelling, for an attribute."""
    path: list[str] = []
    for found in _LISTS.finditer(source.text):
        if found["end"]:
            del path[-1:]
        elif key := found["key"]:
            path.append(key)
            is_read = path in (["graph"], ["graph", "node"], ["graph", "edge"])
            if key.lower() in ("graph", "node", "edge") and not is_read:
                line = source.text.count("\n", 0, found.start()) + 1
                remedy = "list each node and edge, in small letters, directly in the one graph"
                return left_out(source, line, f"this {key}", remedy)


def _read(source: Source) -> list[Network]:
    import networkx as nx

    brackets = (match["bracket"] for match in _TOKENS.finditer(source.text) if match["bracket"])
    if any(depth > MAX_NESTING for depth in accumulate(1 if b == "[" else -1 for b in brackets)):
        raise InputError(f"the GML nests deeper than the limit of {MAX_NESTING}")
    # Quoted, a decimal stays exact; and only in a multigraph does networkx keep repeated edges.
    text = _TOKENS.sub(lambda match: f'"{match[0]}"' if match["real"] else match[0], source.text)
    declared = re.search(r"\bmultigraph\s+1\b", text)
    if not declared:
        text = _START.sub(
            r"\1graph [ multigraph 1 ", re.sub(r"\bmultigraph\s+0\b", "", text), count=1
        )
    try:
        graph = nx.parse_gml(text.split("\n"), label=None)  # type: ignore[call-overload]
    except Exception as error:  # On damaged input the parser raises errors of many types.
        where = re.search(r"at \((\d+), ", str(error))
        line = f"line {where[1]}: " if where else ""
        cause = str(error).split("\n")[0][:120]
        raise InputError(f"{line}not valid GML ({cause}); is the file cut short?") from None
    _doubt_stray_lists(source)
    labels = {node: data.get("label") for node, data in graph.nodes(data=True)}
    if len({label for label in labels.values() if isinstance(label, str | int)}) == len(labels):
        graph = nx.relabel_nodes(graph, labels)
    network = network_of_graph(graph)
    network.repeats_are_parallel = network.is_multigraph = bool(declared)
    for node, data in network.nodes.items():
        if isinstance(graphics := data.get("graphics"), dict):
            network.nodes[node] = {key: graphics[key] for key in "xy" if key in graphics} | {**data}
    return [network]


GML = Format("gml", lambda source: _START.search(source.start), _read)
