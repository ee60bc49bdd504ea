"""A file's graph without its directions."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from planarmodel.network import Attributes, Located, Network


def undirected(network: Network, cost: str | None) -> Network:
    """Join opposite arcs of equal cost into one edge. A one-way arc becomes an edge too."""
    unmatched: dict[Hashable, list[Attributes]] = {}
    edges = []
    for edge in network.edges:
        tail, head, attributes = edge
        length = _rounded(attributes.get(cost)) if cost else None
        if opposite := unmatched.get((head, tail, length)):
            if isinstance(kept := opposite.pop(0), Located) and isinstance(attributes, Located):
                kept.twin = attributes
        else:
            unmatched.setdefault((tail, head, length), []).append(attributes)
            edges.append(edge)
    return replace(network, directed=False, edges=edges)


def _rounded(value: Any) -> str:
    # The two directions of a street are summed in opposite order, so their last digits differ.
    try:
        return f"{float(value):.9g}"
    except (TypeError, ValueError, OverflowError):
        return str(value)
