"""A graph or a map whose nodes go by the user's own names."""

from collections.abc import Hashable
from dataclasses import replace

from planarmodel.attributes import with_values
from planarmodel.errors import InputError, brief
from planarmodel.network import Network, place_of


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


def labelled(network: Network, name: str) -> Network:
    """As `relabelled`. On a GeoDataFrame of polygons, `index` or its name stands for the index."""
    if any(name in data for data in network.nodes.values()):
        return relabelled(network, name)
    geography = network.geography
    frame = geography.layer.frame if hasattr(geography, "features") else None
    if frame is None or name not in ("index", frame.index.name):
        raise network.no_attribute("node", name)
    rows = zip(network.nodes.items(), frame.index[geography.features].tolist(), strict=True)
    nodes = {node: with_values(data, {name: label}) for (node, data), label in rows}
    other = relabelled(replace(network, nodes=nodes), name)
    other.nodes = dict(zip(other.nodes, network.nodes.values(), strict=True))
    return other
