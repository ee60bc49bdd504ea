"""Graphviz DOT, through pydot's parser."""

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout
from itertools import accumulate
from typing import Any

from planarcert.files.source import Format, Source, labeller
from planarmodel.errors import InputError
from planarmodel.network import Network

_COMMENTS = re.compile(r'"(?:[^"\\]|\\.)*"|//[^\n]*|/\*.*?\*/|^#[^\n]*', re.DOTALL | re.MULTILINE)
_MOST_NESTING = 8
"""The parser's time doubles with each level."""


def _read(source: Source) -> Iterator[Network]:
    import pydot

    braces = re.findall("[{}]", _COMMENTS.sub("", source.text))
    if any(depth > _MOST_NESTING for depth in accumulate(1 if b == "{" else -1 for b in braces)):
        raise InputError(f"the DOT nests deeper than the limit of {_MOST_NESTING}")
    try:
        with redirect_stdout(io.StringIO()) as complaint:
            graphs = pydot.graph_from_dot_data(source.text)
    except Exception as error:  # On damaged input the parser raises errors of many types.
        raise InputError(f"not valid DOT ({str(error)[:100]})") from None
    if not graphs:
        cause = complaint.getvalue().strip().split("\n")[-1][:120]
        raise InputError(f"not valid DOT ({cause}); is the file cut short?")
    for graph in graphs:
        network = Network(
            graph.get_type() == "digraph", repeats_are_parallel=not graph.get_strict()
        )
        _add(graph.obj_dict, network, {}, {})
        label = labeller(map(str, network.nodes))
        network.nodes = {label(str(name)): data for name, data in network.nodes.items()}
        network.edges = [(label(str(u)), label(str(v)), data) for u, v, data in network.edges]
        yield network


def _add(
    graph: Mapping[str, Any], network: Network, for_nodes: dict[str, str], for_edges: dict[str, str]
) -> list[str]:
    """Statement by statement, since a default holds from where it stands. Returns the nodes."""
    names: list[str] = []

    def nodes_at(end: Any) -> list[str]:
        found = (
            [_name(end)]
            if isinstance(end, str | int | float)
            else _add(end, network, for_nodes, for_edges)
        )
        for name in found:
            network.nodes.setdefault(name, dict(for_nodes))
        names.extend(found)
        return list(dict.fromkeys(found))

    parts = (
        (kind, part)
        for kind in ("nodes", "edges", "subgraphs")
        for same in graph[kind].values()
        for part in same
    )
    for kind, part in sorted(parts, key=lambda item: item[1].get("sequence") or 0):
        given = {
            _text(key): _text(value)
            for key, value in part["attributes"].items()
            if value is not None
        }
        if kind == "subgraphs":
            nodes_at(part)
        elif kind == "edges":
            tails, heads = map(nodes_at, part["points"])
            network.edges += [(tail, head, for_edges | given) for tail in tails for head in heads]
        elif part["name"].lower() == "node":
            for_nodes = for_nodes | given
        elif part["name"].lower() == "edge":
            for_edges = for_edges | given
        elif part["name"].lower() != "graph":
            (name,) = nodes_at(part["name"])
            network.nodes[name] = {**network.nodes[name], **given}
    return names


def _text(value: object) -> str:
    text = str(value)
    return text[1:-1].replace('\\"', '"') if len(text) > 1 and text[0] == text[-1] == '"' else text


def _name(end: object) -> str:
    """Without its port."""
    match = re.match(r'"(?:[^"\\]|\\.)*"|<.*>|[^:]*', str(end), re.DOTALL)
    return _text(match[0] if match else end)


def _recognises(source: Source) -> object:
    start = _COMMENTS.sub(lambda match: "x" if match[0][0] == '"' else "", source.start[:5000])
    return re.match(r"(?i)\s*(strict\s+)?(di)?graph(\s+[\w.]+)?\s*\{", start)


DOT = Format("dot", _recognises, _read)
