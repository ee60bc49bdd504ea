"""JSON that maps each name to its neighbours: a list, or an object of weights or attributes."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from planarcert.files.source import NO_ATTRIBUTES, Format, Source, labeller
from planarcert.files.tables.cells import names_ends
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.network import Attributes, Located, Network
from planarmodel.storage.reading import parse_json

_FORMS = 'it needs "nodes" and "edges", or each name with its neighbours, as in {"a": ["b", "c"]}'


def _no_graph(fault: str) -> InputError:
    return InputError(f"this JSON is not a graph, since {fault}; {_FORMS}")


def _neighbours(node: str, given: Any) -> Iterator[tuple[str, Attributes]]:
    if isinstance(given, list):
        for other in given:
            if type(other) not in (str, int, Decimal):
                raise _no_graph(f"{brief(other)} under {brief(node)} is no name")
            yield str(other), NO_ATTRIBUTES
    elif isinstance(given, dict):
        for other, value in given.items():
            data = value if isinstance(value, dict) else {"weight": value}
            if data and all(isinstance(item, dict) for item in data.values()):
                raise InputError("this looks like a multigraph; save it with node_link_data")
            if type(value) not in (dict, int, Decimal, float) and not _is_numeral(value):
                raise _no_graph(f"{brief(value)} under {brief(node)} is no weight")
            yield other, Located(f"{brief(node)} to {brief(other)}", data)
    else:
        raise _no_graph(f"{brief(node)} has {brief(given)} for its neighbours")


def _is_numeral(value: Any) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"[0-9][0-9./eE+-]*|inf", value))


def _read(source: Source) -> list[Network]:
    if not isinstance(data := parse_json(source.text), dict):
        raise _no_graph("it is no object")
    edges = [(node, *end) for node, given in data.items() for end in _neighbours(node, given)]
    if edges and not any(head in data for _, head, _ in edges):
        if data.keys() & {"nodes", "edges", "links"} or names_ends([k for k in data if k[1:]]):
            raise _no_graph("its keys look like the columns of a table")
        text = "each key was read as a node with its neighbours, but no neighbour is a key"
        source.doubts.append(Doubt(f"{text}; add those keys if this is a graph", "keys"))
    names = dict.fromkeys([*data, *(head for _, head, _ in edges)])
    label = labeller(names)
    source.notes.append("each key is a node, with its neighbours")
    nodes = dict.fromkeys(map(label, names), NO_ATTRIBUTES)
    arcs = [(label(tail), label(head), values) for tail, head, values in edges]
    return [Network(None, nodes, list(arcs), repeats_are_parallel=False, is_table=True)]


def _recognises(source: Source) -> bool:
    if not re.match(r'\{\s*"(?:[^"\\]|\\.)*+"\s*:\s*[\[{]', source.start):
        return False
    # A node may be called `nodes`, but then its list holds names.
    return not re.search(
        r'"(nodes|edges|links)"\s*:\s*\[\s*\{|"nodes"\s*:\s*\[\s*\]\s*,\s*"(edges|links|adjacency)"'
        r'|"(edges|links|adjacency)"\s*:\s*\[\s*\]\s*,\s*"nodes"',
        source.text,
    )


JSON_NEIGHBOURS = Format("json-neighbours", _recognises, _read)
