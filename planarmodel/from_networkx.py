"""A networkx graph as a `Network`."""

from typing import Any

from planarmodel.errors import InputError
from planarmodel.network import Located, Network


def network_of_graph(graph: Any) -> Network:
    """A view, which does not change the graph."""
    if isinstance(graph, Network):
        return graph
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
        raise InputError(
            "expected a networkx graph, a numpy array or "
            f"a GeoDataFrame, not a {type(graph).__name__}"
        )
    network = Network(
        graph.is_directed(), dict(graph.nodes(data=True)), attributes=dict(graph.graph)
    )
    network.is_multigraph = graph.is_multigraph()
    if network.is_multigraph:
        network.edges = [
            (u, v, Located("", data, key)) for u, v, key, data in graph.edges(keys=True, data=True)
        ]
    else:
        network.edges = list(graph.edges(data=True))
    return network
