"""Writing the native file, and reading it or networkx's adjacency JSON."""

import json
import math
import numbers
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from planarcert.files.source import Format, Source
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.export import weight_text
from planarmodel.network import Network
from planarmodel.problems import IMPLIED
from planarmodel.storage.native import label_from_json, network_of_json, records
from planarmodel.storage.reading import parse_json

_EDGE_KEYS = ("adjacency", "edges", "links")
_ENDS = ("\0tail", "\0head")
"""In adjacency JSON, `source` and `target` are ordinary attributes."""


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


def _read(source: Source) -> list[Network]:
    data = parse_json(source.text)
    if isinstance(data, dict):
        source.doubts += _unread_keys(data)
    if isinstance(data, dict) and "adjacency" in data and "nodes" in data:
        return [network_of_json(data | {"edges": list(_adjacency_edges(data))}, _ENDS)]
    return [network_of_json(data)]


def _unread_keys(data: dict[str, Any]) -> Iterator[Doubt]:
    """A lone text or number, such as a title or a version, cannot be part of the graph."""
    used = next((key for key in _EDGE_KEYS if key in data), "edges")
    for key, value in data.items():
        is_data = isinstance(value, list | dict) or key in ("problem", *IMPLIED)
        if value and is_data and key not in ("nodes", "graph", used) and value != data.get(used):
            remedy = f'merge it into "{used}"' if key in _EDGE_KEYS else 'move it into "graph"'
            yield Doubt(f"the key {brief(key)} was not read, and may be data; {remedy}", key)


def _adjacency_edges(data: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """An undirected edge is listed from both its ends."""
    tails = [record["id"] for record in records(data["nodes"], "nodes", "id")]
    if not isinstance(lists := data["adjacency"], list) or len(lists) != len(tails):
        raise InputError(f'"adjacency" must hold one list for each of {len(tails)} nodes')
    unmatched: Counter[Hashable] = Counter()
    for number, (source, neighbours) in enumerate(zip(tails, lists, strict=True)):
        for record in records(neighbours, f"adjacency[{number}]", "id"):
            tail, head = label_from_json(source), label_from_json(target := record.pop("id"))
            if unmatched[head, tail] and head != tail and not data.get("directed"):
                unmatched[head, tail] -= 1
            else:
                unmatched[tail, head] += 1
                yield record | dict(zip(_ENDS, (source, target), strict=True))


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
