"""A labelled graph with attributes, as a file or networkx gives it."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from planarmodel.errors import InputError, brief, listing

Attributes = Mapping[str, Any]
Edge = tuple[Hashable, Hashable, Attributes]


class Located(dict[str, Any]):
    """Attributes that know where in a file they stand, for error messages."""

    def __init__(self, place: str = "", values: Attributes | None = None) -> None:
        super().__init__(values or {})
        self.place = place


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
    implied_problem: str | None = None
    """The problem for which files of this format are made."""
    is_table: bool = False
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

    def require_known_ends(self) -> None:
        for tail, head, attributes in self.edges:
            for end in (tail, head):
                if end not in self.nodes:
                    fault = f"an edge ends at {brief(end)}, which is not a node; add it"
                    raise InputError(place_of(attributes) + fault)

    def no_attribute(self, owner: str, name: str | None) -> InputError:
        on_nodes = sorted({str(key) for data in self.nodes.values() for key in data})
        on_edges = sorted({str(key) for _, _, data in self.edges for key in data})
        return InputError(
            f"no {owner} has the attribute {brief(name)}; nodes have "
            f"{listing(on_nodes, 60) or 'none'}; edges have {listing(on_edges, 60) or 'none'}"
        )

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


def place_of(attributes: Attributes) -> str:
    """The start of a message about these attributes."""
    return f"{attributes.place}: " if isinstance(attributes, Located) else ""


def _rounded(value: Any) -> str:
    # The two directions of a street are summed in opposite order, so their last digits differ.
    try:
        return f"{float(value):.9g}"
    except (TypeError, ValueError, OverflowError):
        return str(value)
