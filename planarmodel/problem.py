"""What all problems share: numbering, weights, and the way back to the user's labels."""

import hashlib
import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, ClassVar, TypedDict, Unpack

from planarmodel.errors import InputError, brief, listing, suggestion
from planarmodel.graph import Graph
from planarmodel.network import Attributes, Edge, Network, place_of
from planarmodel.weights import Weight, to_weight

DEFAULT_WEIGHT = "weight"
FEEDBACK_ARC_SET = "feedback-arc-set"
"""Another name for directed-fvs in which only arcs may be removed."""


class ModelOptions(TypedDict, total=False):
    streets: bool | None
    crossings: bool | None
    distance: bool | None
    existing: Any
    avoid: Any
    label: str | None


class Problem:
    """An instance of one of the problems. It copies what it needs and never changes `G`.

    `weight` names the attribute that holds node weights, and `edge_weight` the one that holds
    edge costs. `weight` serves the edges too in a connection problem, and in any problem if it
    is not the default and only edges have it. With no weights at all, or `weight=None`, each node
    weighs 1. With edge costs alone, only edges are paid for. In a removal problem,
    `remove="edges"` lets only edges be removed, at a cost of 1 each unless they have weights.

    `G` is a networkx graph, a 2-D numpy array of costs, or a GeoDataFrame of lines or polygons.
    Wherever nodes are listed, shapely geometries or a GeoDataFrame will do. `existing` lists what
    is free, `avoid` what may not be used, and `label` is the attribute that names the nodes.
    docs/maps.md explains `neighbours` and `distance`, and `snap`, `streets` and `crossings`.

    >>> import numpy as np, planarcert
    >>> planarcert.SteinerTree(np.array([[1, 9, 1], [1, 1, 1]]), [(0, 0), (0, 2)])
    <steiner-tree: 6 nodes, 7 edges>
    """

    name: ClassVar[str]
    connects: ClassVar[bool] = False
    """True if a solution joins terminals; False if it is removed to destroy cycles."""
    needs_arcs: ClassVar[bool] = False
    is_parity: ClassVar[bool] = False
    """Whether `odd_terminals` says all that a solution must do."""
    parameters: ClassVar[tuple[str, ...]] = ()
    """The constructor's arguments after `G`, under their names in an instance file."""

    # Node numbers. Each problem sets the ones that it has.
    terminals: tuple[int, ...] = ()
    pairs: tuple[tuple[int, int], ...] = ()
    special: tuple[int, ...] = ()
    sources: tuple[int, ...] = ()
    destinations: tuple[int, ...] = ()
    predicate: Callable[[Any], object]
    """The user's own proper function or cycle family, on labels."""

    def __init__(
        self,
        G: Any,
        *,
        weight: str | None = DEFAULT_WEIGHT,
        edge_weight: str | None = None,
        remove: str | None = None,
        neighbours: int | None = None,
        snap: float | None = None,
        **model: Unpack[ModelOptions],
    ) -> None:
        if remove not in (None, "edges") or (remove and self.connects):
            raise InputError(
                f"only a removal problem takes remove, and only as 'edges', not {brief(remove)}"
            )
        if not isinstance(G, Network) or model or (neighbours, snap) != (None, None):
            from planarmodel.maps import network_from

            G = network_from(G, neighbours=neighbours, snap=snap, **model)
        self.source: Network = G
        """The user's graph, from which an answer gets its attributes."""
        self.removes_edges, self._asked_for = remove == "edges", (weight, edge_weight)
        self._number(self.source)

    def _number(self, network: Network) -> None:
        self._check_direction(network)
        self.labels, network.is_changed = list(network.nodes), False
        self.index = {label: number for number, label in enumerate(self.labels)}
        self.node_attribute, self.edge_attribute = self._attributes(network, *self._asked_for)
        self.node_weights = self._node_weights(network)
        self.positions = network.positions()

        ends = [(self.index[tail], self.index[head]) for tail, head, _ in network.edges]
        if not self.needs_arcs:
            ends = [(tail, head) if tail <= head else (head, tail) for tail, head in ends]
        costs = self._edge_costs(network)
        if network.overrides:
            given = network, self.node_weights, costs, self.connects
            self.node_weights, costs = network.overrides.applied(*given)
        # Sorted, so that a certificate fits the same graph however its edges are listed.
        order = list(range(len(ends)))
        if costs is not None:
            order.sort(key=lambda edge: (costs[edge] is None, costs[edge] or 0))
        order.sort(key=ends.__getitem__)
        self.edge_places = order
        """Where each edge stood among the edges of `G`."""
        self.edges = [ends[edge] for edge in order]
        self.edge_costs = None if costs is None else [costs[edge] for edge in order]
        self.graph = Graph.build(self.node_weights, self.edges, self.edge_costs)

    def __getstate__(self) -> dict[str, Any]:
        """Another process needs none of the user's attributes, which may not even pickle."""
        edges: list[Edge] = [
            (self.labels[tail], self.labels[head], {}) for tail, head in self.edges
        ]
        bare = Network(self.needs_arcs, {label: {} for label in self.labels}, edges)
        bare.doubts = self.source.doubts
        return vars(self) | {"source": bare, "edge_places": list(range(len(edges)))}

    @property
    def title(self) -> str:
        """The name by which the user asked for it."""
        return FEEDBACK_ARC_SET if self.removes_edges and self.needs_arcs else self.name

    def __repr__(self) -> str:
        return f"<{self.name}: {len(self.labels)} nodes, {len(self.edges)} edges>"

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the numbered instance. Labels and coordinates play no part."""
        graph = self.graph
        parts: list[Iterable[object]] = [
            [self.name, graph.scale, len(self.labels)],
            ("inf" if weight is None else weight for weight in graph.weights),
            graph.origin,
            self.terminals,
            (end for pair in self.pairs for end in pair),
            self.special,
            self.sources,
            self.destinations,
        ]
        text = ";".join(",".join(map(str, part)) for part in parts)
        return hashlib.sha256(text.encode()).hexdigest()

    @cached_property
    def grain(self) -> int:
        """In the graph's units, what divides every solution's cost beyond that of the terminals."""
        terminals, weights = set(self.terminals), enumerate(self.graph.weights)
        return math.gcd(*(weight for v, weight in weights if weight and v not in terminals)) or 1

    @property
    def is_edge_version(self) -> bool:
        """Whether only edges can be removed, in a removal problem."""
        return not self.connects and self.graph.subdivided and set(self.node_weights) == {None}

    @property
    def pairs_to_join(self) -> Sequence[tuple[int, int]]:
        """The pairs that every solution connects, if the problem is made of such."""
        return self.pairs

    @property
    def odd_terminals(self) -> Sequence[int]:
        """Terminals of which each component of a solution is known to hold an even number."""
        return ()

    def to_networkx(self) -> Any:
        """A new multigraph with the weights under `weight`, and the problem's lists in `graph`.

        A weight is an int, a Fraction or `math.inf`.
        """
        from planarmodel.export import to_networkx

        return to_networkx(self)

    def node_labels(self, nodes: Iterable[int]) -> list[Hashable]:
        """The user's nodes among these nodes of `graph`."""
        return [self.labels[node] for node in nodes if node < len(self.labels)]

    def edge_labels(self, nodes: Iterable[int]) -> list[tuple[Hashable, Hashable]]:
        """The user's edges among these nodes of `graph`."""
        count = len(self.labels)
        edges = [self.edges[node - count] for node in nodes if node >= count]
        return [(self.labels[tail], self.labels[head]) for tail, head in edges]

    def describe(self, node: int) -> str:
        """A node of `graph` in the user's terms, for messages."""
        if node < len(self.labels):
            return f"node {brief(self.labels[node])}"
        return self._edge_name(*self.edge_labels([node])[0])

    def numbers(self, labels: Iterable[Hashable], role: str) -> list[int]:
        """The numbers of labelled nodes. `role` says what they are in an error."""
        if isinstance(labels, str) or not isinstance(labels, Iterable):
            raise InputError(f"expected a list of {role}s, not {brief(labels)}")
        if type(labels) is not tuple or any(hasattr(label, "geom_type") for label in labels):
            from planarmodel.maps import placed

            labels = placed(self.source, labels, role)
        if self.source.is_changed:
            self._number(self.source)
        found = []
        for label in labels:
            try:
                found.append(self.index[label])
            except (KeyError, TypeError):
                raise InputError(
                    f"{role} {brief(label)} is not a node of the "
                    f"graph{suggestion(label, self.labels[:50_000])}; "
                    f"its nodes are {listing(self.labels, 5) or 'none'}"
                ) from None
        return found

    def _edge_name(self, tail: Hashable, head: Hashable) -> str:
        kind, link = ("arc", "->") if self.needs_arcs else ("edge", "-")
        return f"{kind} {brief(tail)}{link}{brief(head)}"

    def _check_direction(self, network: Network) -> None:
        if self.needs_arcs and network.directed is False:
            raise InputError(f"{self.name} needs a directed graph; for this one use fvs")
        if not self.needs_arcs and network.directed:
            if network.direction_fault:
                raise InputError(f"{network.direction_fault}; --undirected drops the directions")
            raise InputError(
                f"{self.name} needs an undirected graph and this one is directed; "
                "pass --undirected (in Python, G.to_undirected()), or use directed-fvs"
            )

    def _attributes(
        self, network: Network, weight: str | None, edge_weight: str | None
    ) -> tuple[str | None, str | None]:
        if weight == DEFAULT_WEIGHT:
            pays_for_edges = bool(network.measured) and (self.connects or self.removes_edges)
            weight = network.usual_cost(of_edges=pays_for_edges) or weight
        on_nodes = any(weight in data for data in network.nodes.values())
        on_edges = any(weight in data for _, _, data in network.edges)
        is_named = weight not in (None, DEFAULT_WEIGHT)
        if is_named and network.nodes and not (on_nodes or on_edges):
            raise network.no_attribute("node or edge", weight)
        if edge_weight is None:
            if on_edges and (self.connects or self.removes_edges or (is_named and not on_nodes)):
                edge_weight = weight
        elif network.edges and not any(edge_weight in data for _, _, data in network.edges):
            raise network.no_attribute("edge", edge_weight)
        if self.removes_edges and is_named and network.edges and not edge_weight:
            raise network.no_attribute("edge", weight)
        if network.geography:
            network.geography.price_edges(network, edge_weight, connects=self.connects)
        return weight if on_nodes and not self.removes_edges else None, edge_weight

    def _node_weights(self, network: Network) -> list[Weight]:
        if self.node_attribute is not None:
            rows = list(network.nodes.values())
            return _read(rows, self.node_attribute, lambda row: f"node {brief(self.labels[row])}")
        if self.edge_attribute is None and not self.removes_edges:
            return [1] * len(self.labels)
        return [0 if self.connects else None] * len(self.labels)

    def _edge_costs(self, network: Network) -> list[Weight] | None:
        if self.edge_attribute is None or not network.edges:
            return [1] * len(network.edges) if self.removes_edges and network.edges else None
        rows = [data for _, _, data in network.edges]
        return _read(
            rows, self.edge_attribute, lambda row: self._edge_name(*network.edges[row][:2])
        )


def _read(rows: Sequence[Attributes], attribute: str, owner: Callable[[int], str]) -> list[Weight]:
    weights = []
    for row, data in enumerate(rows):
        value = data.get(attribute)
        if value is None:
            raise InputError(f"{place_of(data)}{owner(row)} has no {brief(attribute)}; give it one")
        try:
            weights.append(to_weight(value))
        except InputError as error:
            message = f"{place_of(data)}{owner(row)}, {brief(attribute)}: {error}"
            raise InputError(message) from None
    return weights
