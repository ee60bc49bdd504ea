"""Files of many small graphs: graph6, sparse6 and plantri's planar_code."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from planarcert.files.source import NO_ATTRIBUTES, Format, Source, at, numbered_nodes
from planarmodel.errors import InputError
from planarmodel.from_networkx import network_of_graph
from planarmodel.limits import MAX_NODES
from planarmodel.network import Network

_GRAPH6, _SPARSE6 = ">>graph6<<", ">>sparse6<<"
_PLANAR_CODE = re.compile(rb">>planar_code(?: [lb]e)?<<")


def _read_graph6(source: Source) -> Iterator[Network]:
    import networkx as nx

    for line, words in source.lines():
        if not (code := " ".join(words).removeprefix(_GRAPH6).removeprefix(_SPARSE6)):
            continue
        try:
            if not re.fullmatch(":?[?-~]+", code):
                raise ValueError("it has a character outside ? to ~")
            if code.startswith(":~~") and _size(code[3:9]) > MAX_NODES:
                raise ValueError(f"it is past the limit of {MAX_NODES} nodes")
            parse: Any = nx.from_sparse6_bytes if code[0] == ":" else nx.from_graph6_bytes
            yield network_of_graph(parse(code.encode()))
        except (nx.NetworkXError, ValueError, IndexError) as error:
            raise at(line, f"not a graph6 code ({error}); is the line cut short?") from None


def _size(digits: str) -> int:
    return sum((ord(digit) - 63) << 6 * at for at, digit in enumerate(reversed(digits)))


def _is_graph6(source: Source) -> bool:
    rows = [" ".join(words).removeprefix(":") for _, words in islice(source.lines(), 20)]
    return source.start.startswith((_GRAPH6, _SPARSE6)) or bool(
        re.fullmatch("[?-~]+", "".join(rows))
    )


def _read_planar_code(source: Source) -> Iterator[Network]:
    header = _PLANAR_CODE.match(source.data)
    data, place = source.data, header.end() if header else 0
    while place < len(data):
        start, size = place, data[place]
        if size == 0:
            raise InputError(f"byte {start}: graphs of over 255 nodes are not read; use graph6")
        arcs = []
        for node in range(1, size + 1):
            end = data.find(0, place + 1)
            if end < 0:
                raise InputError(f"byte {start}: the graph is incomplete; is the file cut short?")
            arcs += [(node, other) for other in data[place + 1 : end]]
            place = end
        place += 1
        if sorted(arcs) != sorted((head, tail) for tail, head in arcs):
            raise InputError(f"byte {start}: the neighbour lists disagree; is the file damaged?")
        loops = [arc for arc in arcs if arc[0] == arc[1]][::2]
        edges = [arc for arc in arcs if arc[0] < arc[1]] + loops
        yield Network(False, numbered_nodes(size), [(u, v, NO_ATTRIBUTES) for u, v in edges])


GRAPH6 = Format("graph6", _is_graph6, _read_graph6)
PLANAR_CODE = Format(
    "planar-code", lambda s: _PLANAR_CODE.match(s.data), _read_planar_code, is_binary=True
)
