"""A labelled graph with attributes, as a file or networkx gives it."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from planarmodel.errors import InputError

Attributes = Mapping[str, Any]
Edge = tuple[Hashable, Hashable, Attributes]


@dataclass
class Network:
    """Nodes and edges in their given order. Loops and parallel edges are allowed."""

    directed: bool | None = False
    """None where the source does not say: the problem then decides."""
    nodes: dict[Hashable, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    """Of the whole graph: `problem`, `terminals`, `pairs` and the like."""
    repeats_are_parallel: bool = True
    """False for formats in which an edge listed twice is still one edge."""
    notes: list[str] = field(default_factory=list)
    """What the reader assumed, for the user."""

    @classmethod
    def of(cls, graph: Any) -> "Network":
        """View a networkx graph, without changing it."""
        if isinstance(graph, Network):
            return graph
        if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
            raise InputError(f"expected a networkx graph, not a {type(graph).__name__}")
        return cls(graph.is_directed(), dict(graph.nodes(data=True)), list(graph.edges(data=True)))

    def without_repeats(self) -> "Network":
        """Keep one of each group of edges with the same ends and the same attributes."""
        kept: dict[Hashable, list[Attributes]] = {}
        edges = []
        for edge in self.edges:
            tail, head, attributes = edge
            reverse = not self.directed and (head, tail) in kept
            same_ends = kept.setdefault((head, tail) if reverse else (tail, head), [])
            if attributes not in same_ends:
                same_ends.append(attributes)
                edges.append(edge)
        return replace(self, edges=edges)

    def undirected(self, cost: str | None) -> "Network":
        """Join opposite arcs of equal cost into one edge. A one-way arc becomes an edge too."""
        unmatched: Counter[Hashable] = Counter()
        edges = []
        for edge in self.edges:
            tail, head, attributes = edge
            length = _rounded(attributes.get(cost)) if cost else None
            if unmatched[head, tail, length]:
                unmatched[head, tail, length] -= 1
            else:
                unmatched[tail, head, length] += 1
                edges.append(edge)
        return replace(self, directed=False, edges=edges)


def _rounded(value: Any) -> str:
    # The two directions of a street are summed in opposite order, so their last digits differ.
    try:
        return f"{float(value):.9g}"
    except (TypeError, ValueError, OverflowError):
        return str(value)
