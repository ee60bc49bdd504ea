"""A labelled graph with attributes, as a file or networkx gives it."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING, Any

from planarmodel.errors import InputError, brief, listing, suggestion

if TYPE_CHECKING:
    from planarmodel.doubt import Doubt

Attributes = Mapping[str, Any]
Edge = tuple[Hashable, Hashable, Attributes]


class Located(dict[str, Any]):
    """Attributes that know where in a file they stand, for error messages."""

    def __init__(
        self, place: str = "", values: Attributes | None = None, key: Hashable = None
    ) -> None:
        super().__init__(values or {})
        self.place, self.key = place, key
        """An edge's key tells it from its parallels in a multigraph."""
        self.twin: Located | None = None
        """The opposite arc, where two have been joined into one edge."""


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
    is_from_file: bool = False
    is_multigraph: bool = False
    """Whether its edges have keys."""
    is_symmetric: bool = False
    """Whether each edge stands for two arcs, should the problem need arcs."""
    must_be_picked: bool = False
    """Whether, of several graphs in its file, the first is no safe guess."""
    direction_fault: str | None = None
    """What to say if the problem cannot take its arcs."""
    notes: list[str] = field(default_factory=list)
    """What the reader assumed, for the user."""
    doubts: "list[Doubt]" = field(default_factory=list)
    part: str = ""
    """The sheet or layer that it came from."""
    geography: Any = None
    """The `maps.geography.Geography`, if it was made from a map."""
    measured: str | None = None
    """The attribute under which we put the lengths of a map's lines."""
    sites: tuple[Any, ...] = ()
    """A `maps.lists.site.Site` for each place that the user has listed."""
    overrides: Any = None
    """The `maps.lists.overrides.Overrides`, if some of it is free or may not be used."""
    is_changed: bool = False
    """Whether places have changed it since a problem numbered it."""

    @property
    def grid(self) -> Any:
        """The `maps.cells.grid.Grid`, while the nodes and edges are still its views of a raster."""
        grid = getattr(self.nodes, "grid", None)
        return grid if grid is getattr(self.edges, "grid", None) else None

    def labels(self) -> Sequence[Hashable]:
        return self.grid.labels if self.grid else list(self.nodes)

    def rows(self, *, of_edges: bool) -> Iterable[Attributes]:
        """Enough of them to show which attributes there are. A raster's are all alike."""
        edges = self.edges[:1] if self.grid else self.edges
        rows = (data for _, _, data in edges) if of_edges else self.nodes.values()
        return islice(rows, 1) if self.grid else rows

    def require_known_ends(self) -> None:
        for tail, head, attributes in self.edges:
            for end in (tail, head):
                if end not in self.nodes:
                    fault = f"an edge ends at {brief(end)}, which is not a node; add it"
                    raise InputError(place_of(attributes) + fault)

    def no_attribute(self, owner: str, name: str | None) -> InputError:
        on_nodes = sorted({str(key) for data in self.rows(of_edges=False) for key in data})
        on_edges = sorted({str(key) for data in self.rows(of_edges=True) for key in data})
        return InputError(
            f"no {owner} has the attribute "
            f"{brief(name)}{suggestion(name, on_nodes + on_edges)}; nodes have "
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


def place_of(attributes: Attributes) -> str:
    """The start of a message about these attributes."""
    return f"{attributes.place}: " if isinstance(attributes, Located) and attributes.place else ""
