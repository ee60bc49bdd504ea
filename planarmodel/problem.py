"""What all problems share: numbering, weights, and the way back to the user's labels."""

import hashlib
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, TypedDict, Unpack

from planarmodel.errors import InputError, brief, listing, suggestion
from planarmodel.graph import Graph
from planarmodel.network import Attributes, Network, place_of
from planarmodel.objective import Objective
from planarmodel.weights import Weight, to_weight

DEFAULT_WEIGHT = "weight"
FEEDBACK_ARC_SET = "feedback-arc-set"
"""Another name for directed-fvs in which only arcs may be removed."""
_BLOCK = 2**16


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
    has_prizes: ClassVar[bool] = False
    is_parity: ClassVar[bool] = False
    """Whether `odd_terminals` says all that a solution must do."""
    parameters: ClassVar[tuple[str, ...]] = ()
    """The constructor's arguments after `G`, under their names in an instance file."""

    graph: Graph
    index: Mapping[Hashable, int]
    # Node numbers. Each problem sets the ones that it has.
    terminals: tuple[int, ...] = ()
    pairs: tuple[tuple[int, int], ...] = ()
    special: tuple[int, ...] = ()
    sources: tuple[int, ...] = ()
    destinations: tuple[int, ...] = ()
    roots: tuple[int, ...] = ()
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
        is_users = not isinstance(G, Network)
        if is_users or model or (neighbours, snap) != (None, None):
            from planarmodel.maps import network_from

            G = network_from(G, neighbours=neighbours, snap=snap, **model)
        self.source: Network = G
        """The user's graph, from which an answer gets its attributes."""
        self.removes_edges, self._asked_for = remove == "edges", (weight, edge_weight)
        self._number(self.source)
        if is_users and not G.geography:
            _ = self.positions  # The user may go on to change the attributes.

    def _number(self, network: Network) -> None:
        self._check_direction(network)
        self._labels, network.is_changed = network.labels(), False
        self.node_attribute, self.edge_attribute = self._attributes(network, *self._asked_for)
        for listed in ("labels", "edges", "node_weights", "edge_costs", "positions"):
            vars(self).pop(listed, None)
        if network.overrides and not self.connects:
            raise InputError("--existing and --avoid are for connection problems; drop them")
        is_plain = self.edge_attribute is None and not self.removes_edges
        usual = 1 if is_plain else 0 if self.connects else None  # Where no attribute gives weights.
        has_costs = bool(network.edges) and not is_plain
        self.edge_places: Sequence[int] = range(len(network.edges))
        """Where each edge stood among the edges of `G`."""
        if grid := network.grid:
            self.index = grid.index
            self.graph = grid.graph(self, usual, has_costs, network.overrides)
        else:
            self.index = {label: number for number, label in enumerate(self._labels)}
            self.graph = self._sorted_graph(network, usual, has_costs)

    def _sorted_graph(self, network: Network, usual: int | None, has_costs: bool) -> Graph:
        """Edges are sorted, so that a certificate fits the same graph however they are listed."""
        nodes, edges, costs = network.nodes.values(), network.edges, None
        weights = _read(
            nodes, self.node_attribute, usual, lambda v: f"node {brief(self._labels[v])}"
        )
        if has_costs:
            rows = [data for _, _, data in edges]
            costs = _read(rows, self.edge_attribute, 1, lambda e: self._edge_name(*edges[e][:2]))
        if network.overrides:
            weights, costs = network.overrides.applied(network, weights, costs)
        ends = [(self.index[tail], self.index[head]) for tail, head, _ in edges]
        if not self.needs_arcs:
            ends = [(tail, head) if tail <= head else (head, tail) for tail, head in ends]
        self.edge_places = order = list(range(len(ends)))
        if costs is not None:
            order.sort(key=lambda edge: (costs[edge] is None, costs[edge] or 0))
        order.sort(key=ends.__getitem__)
        return Graph.build(weights, [ends[e] for e in order], costs and [costs[e] for e in order])

    # These lists are made only when asked for. Solving a large raster needs none of them.

    @cached_property
    def labels(self) -> list[Hashable]:
        return list(self._labels)

    @cached_property
    def edges(self) -> list[tuple[int, int]]:
        return list(zip(*self.graph.own_ends(), strict=True))

    @cached_property
    def node_weights(self) -> list[Weight]:
        return list(map(self.graph.weight, range(self.graph.own_size)))

    @cached_property
    def edge_costs(self) -> list[Weight] | None:
        return list(map(self.graph.weight, range(self.graph.own_size, self.graph.size))) or None

    @cached_property
    def positions(self) -> list[tuple[float, float]] | None:
        from planarmodel.coordinates import positions_of

        return positions_of(self.source)

    def __getstate__(self) -> dict[str, Any]:
        """Another process needs none of the user's attributes, which may not even pickle."""
        from planarmodel.export import bare_state

        return bare_state(self)

    @property
    def title(self) -> str:
        """The name by which the user asked for it."""
        return FEEDBACK_ARC_SET if self.removes_edges and self.needs_arcs else self.name

    def __repr__(self) -> str:
        return f"<{self.name}: {len(self._labels)} nodes, {len(self.edge_places)} edges>"

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the numbered instance. Labels and coordinates play no part."""
        graph, grid = self.graph, self.source.grid
        pairs = [end for pair in self.pairs for end in pair]
        lists: list[Any] = [graph.weights, graph.origin, self.terminals, pairs, self.special]
        lists += self.sources, self.destinations
        if self.has_prizes:
            prizes = [number for pair in sorted(self.objective.prizes.items()) for number in pair]
            lists += self.roots, prizes, [b for b in [self.objective.budget] if b is not None]
        digest = hashlib.sha256(f"{self.name},{graph.scale},{graph.own_size}".encode())
        for part in lists:
            for at in range(0, len(part) or 1, _BLOCK):  # All at once would take much memory.
                block, is_quick = part[at : at + _BLOCK], grid and part is graph.origin
                text = grid.text_of(block) if is_quick else str(list(block))[1:-1].replace(" ", "")
                digest.update(f"{',' if at else ';'}{text.replace('None', 'inf')}".encode())
        return digest.hexdigest()

    @cached_property
    def objective(self) -> Objective:
        return Objective(self.graph, self.terminals)

    @property
    def grain(self) -> int:
        """In the graph's units, what divides every solution's cost beyond that of the terminals."""
        return self.objective.grain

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
        count = self.graph.own_size
        return [self._labels[node] for node in nodes if node < count]

    def edge_labels(self, nodes: Iterable[int]) -> list[tuple[Hashable, Hashable]]:
        """The user's edges among these nodes of `graph`."""
        count, origin, labels = self.graph.own_size, self.graph.origin, self._labels
        darts = [4 * (node - count) for node in nodes if node >= count]
        return [(labels[origin[dart]], labels[origin[dart + 3]]) for dart in darts]

    def describe(self, node: int) -> str:
        """A node of `graph` in the user's terms, for messages."""
        if node < self.graph.own_size:
            return f"node {brief(self._labels[node])}"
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
                    f"graph{suggestion(label, self._labels[:50_000])}; "
                    f"its nodes are {listing(self._labels, 5) or 'none'}"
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
        if weight == DEFAULT_WEIGHT and network.geography:
            pays_for_edges = bool(network.measured) and (self.connects or self.removes_edges)
            weight = network.geography.usual_cost(network, of_edges=pays_for_edges) or weight
        on_nodes = any(weight in data for data in network.rows(of_edges=False))
        on_edges = any(weight in data for data in network.rows(of_edges=True))
        is_named = weight not in (None, DEFAULT_WEIGHT)
        if is_named and network.nodes and not (on_nodes or on_edges):
            raise network.no_attribute("node or edge", weight)
        if edge_weight is None:
            if on_edges and (self.connects or self.removes_edges or (is_named and not on_nodes)):
                edge_weight = weight
        elif network.edges and not any(edge_weight in row for row in network.rows(of_edges=True)):
            raise network.no_attribute("edge", edge_weight)
        if self.removes_edges and is_named and network.edges and not edge_weight:
            raise network.no_attribute("edge", weight)
        if network.geography:
            network.geography.price_edges(network, edge_weight, connects=self.connects)
        return weight if on_nodes and not self.removes_edges else None, edge_weight


def _read(
    rows: Collection[Attributes], attribute: str | None, usual: Weight, owner: Callable[[int], str]
) -> list[Weight]:
    if attribute is None:
        return [usual] * len(rows)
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
