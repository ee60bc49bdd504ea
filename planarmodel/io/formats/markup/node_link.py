"""The native file, which is networkx's node-link JSON, and networkx's adjacency JSON."""

import json
import math
import numbers
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from planarmodel.errors import InputError, brief
from planarmodel.io.files import parse_json
from planarmodel.io.source import Format, Source
from planarmodel.network import Edge, Located, Network
from planarmodel.weights import weight_text


def label_from_json(value: Any) -> Hashable:
    if isinstance(value, list):
        return tuple(map(label_from_json, value))
    if isinstance(value, dict) or value is None:
        raise InputError(f"{brief(value)} cannot name a node; use a number or a string")
    label: Hashable = float(value) if isinstance(value, Decimal) else value
    return label


def to_json(value: Any) -> Any:
    """A label or an attribute as JSON data. Numbers stay exact, as text if need be."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else to_json(_decimal_or_ratio(value))
    if isinstance(value, float | Decimal):
        exact = math.isfinite(value) and Decimal(repr(float(value))) == Decimal(str(value))
        return float(value) if exact else str(value)
    if isinstance(value, Mapping):
        return {str(key): to_json(item) for key, item in value.items()}
    return [to_json(item) for item in value] if isinstance(value, list | tuple) else str(value)


def blobs_in_hex(data: Mapping[str, Any]) -> dict[str, Any]:
    return {key: v.hex() if isinstance(v, bytes) else v for key, v in data.items()}


def _decimal_or_ratio(value: Fraction) -> Decimal | str:
    text = weight_text(value)
    return text if "/" in text else Decimal(text)


def _records(data: Any, where: str, *keys: str) -> Iterator[dict[str, Any]]:
    if not isinstance(data, list):
        raise InputError(f"{where} must be a list, not {brief(data)}")
    for number, record in enumerate(data):
        if not isinstance(record, dict) or any(key not in record for key in keys):
            wanted = " and ".join(f'"{key}"' for key in keys)
            raise InputError(f"{where}[{number}] must be an object with {wanted}")
        yield record


def _flag(data: dict[str, Any], key: str) -> bool | None:
    if not isinstance(value := data.get(key), bool | None):
        raise InputError(f'"{key}" must be true or false, not {brief(value)}')
    return value


def _read(source: Source) -> list[Network]:
    data = parse_json(source.text)
    if not isinstance(data, dict) or "nodes" not in data:
        raise InputError('this JSON is not a graph: it needs "nodes", and "edges" or "adjacency"')
    network = Network(_flag(data, "directed"), attributes=_graph_attributes(data.get("graph")))
    network.repeats_are_parallel = _flag(data, "multigraph") is not False
    for record in _records(data["nodes"], "nodes", "id"):
        if (label := label_from_json(record.pop("id"))) in network.nodes:
            raise InputError(f"node {brief(label)} is listed twice; keep one")
        network.nodes[label] = record
    if "adjacency" in data:
        network.edges = _adjacency_edges(data["adjacency"], network)
    else:
        key = "links" if "links" in data and "edges" not in data else "edges"
        network.edges = [
            (label_from_json(record.pop("source")), label_from_json(record.pop("target")), record)
            for record in _records(data.get(key), key, "source", "target")
        ]
    if data.get("multigraph") and any("key" in record for *_, record in network.edges):
        network.is_multigraph = True
        network.edges = [
            (u, v, Located("", record, _key_of(record))) for u, v, record in network.edges
        ]
    network.require_known_ends()
    return [network]


def _key_of(record: Mapping[str, Any]) -> Hashable:
    return key if isinstance(key := record.get("key"), int | str) else None


def _graph_attributes(value: Any) -> dict[str, Any]:
    if isinstance(value, list) and all(isinstance(p, list) and len(p) == 2 for p in value):
        return {str(key): item for key, item in value}
    if not isinstance(value, dict | None):
        raise InputError(f'"graph" must be an object, not {brief(value)}')
    return value or {}


def _adjacency_edges(lists: Any, network: Network) -> list[Edge]:
    if not isinstance(lists, list) or len(lists) != len(network.nodes):
        raise InputError(f'"adjacency" must hold one list for each of {len(network.nodes)} nodes')
    edges: list[Edge] = []
    unmatched: Counter[Hashable] = Counter()
    for number, (tail, neighbours) in enumerate(zip(network.nodes, lists, strict=True)):
        for record in _records(neighbours, f"adjacency[{number}]", "id"):
            head = label_from_json(record.pop("id"))
            if unmatched[head, tail] and head != tail and not network.directed:
                unmatched[head, tail] -= 1
            else:
                unmatched[tail, head] += 1
                edges.append((tail, head, record))
    return edges


def write(network: Network) -> str:
    """One node or edge a line, so that the file is easy to read and to compare."""
    pair = tuple if network.directed else frozenset
    parallel = len({pair(edge[:2]) for edge in network.edges}) < len(network.edges)
    nodes = [{"id": label} | _without(data, "id") for label, data in network.nodes.items()]
    edges = [
        {"source": tail, "target": head} | _without(data, "source", "target")
        for tail, head, data in network.edges
    ]

    def rows(records: list[dict[str, Any]]) -> str:
        return ",".join(f"\n  {json.dumps(to_json(record))}" for record in records)

    return (
        f'{{"directed": {json.dumps(bool(network.directed))}, '
        f'"multigraph": {json.dumps(parallel)},\n'
        f' "graph": {json.dumps(to_json(network.attributes))},\n'
        f' "nodes": [{rows(nodes)}],\n "edges": [{rows(edges)}]}}\n'
    )


def _without(data: Mapping[str, Any], *reserved: str) -> dict[str, Any]:
    return {f"{key}_" if key in reserved else key: v for key, v in blobs_in_hex(data).items()}


JSON = Format("json", lambda source: source.start[:1] in ("{", "["), _read)
