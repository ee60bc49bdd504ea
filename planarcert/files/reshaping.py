"""A file's graph with other labels, or without its directions."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from planarmodel.errors import InputError, brief
from planarmodel.network import Attributes, Located, Network, place_of


def relabelled(network: Network, name: str) -> Network:
    """With the values of a node attribute as the labels."""
    labels: dict[Hashable, Hashable] = {}
    for node, data in network.nodes.items():
        if not isinstance(label := data.get(name), str | int) or label in labels:
            raise InputError(
                f"{place_of(data)}node {brief(node)} needs "
                f"a {brief(name)} of its own, to be its label"
            )
        labels[label] = node
    new = {node: label for label, node in labels.items()}
    edges = [(new[tail], new[head], data) for tail, head, data in network.edges]
    return replace(
        network, nodes={new[node]: data for node, data in network.nodes.items()}, edges=edges
    )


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
