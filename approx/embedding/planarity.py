"""An embedding of the problem's graph, or a Kuratowski subgraph."""

from collections.abc import Iterable
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from approx.embedding.left_right import arrange
from approx.embedding.plane import Plane
from planarmodel.errors import brief, listing
from planarmodel.failures import NotPlanarError
from planarmodel.packed import packed
from planarmodel.problem import Problem

if TYPE_CHECKING:
    import networkx as nx

_Edge = tuple[int, int]
_planes: WeakKeyDictionary[Problem, Plane | None] = WeakKeyDictionary()


def embed(problem: Problem) -> Plane | None:
    """`problem.graph` in the plane, or None if it is not planar. Computed once for each problem."""
    if problem not in _planes:
        _planes[problem] = _embed(problem)
    return _planes[problem]


def any_embedding(problem: Problem) -> Plane | None:
    """For work whose answer is the same in every embedding. A raster's own needs no search."""
    graph, grid = problem.graph, problem.source.grid
    if grid and problem.connects and grid.is_drawn_plane and not graph.subdivided:
        return Plane(graph.size, graph.origin, grid.rotation)
    return None if grid and grid.is_too_dense else embed(problem)


def is_planar(problem: Problem) -> bool:
    """Whether the graph can be drawn with no edges crossing.

    Args:
        problem: The instance.

    Returns: True or false.

    >>> import networkx as nx, planarcert, approx
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> approx.is_planar(problem)
    True
    """
    if (grid := problem.source.grid) and (grid.is_drawn_plane or grid.is_too_dense):
        return bool(grid.is_drawn_plane)
    return embed(problem) is not None


def _embed(problem: Problem) -> Plane | None:
    graph = problem.graph
    flip = 3 if graph.subdivided else 1
    # This is right for the nodes that subdivide edges.
    rotation = packed(dart ^ 3 for dart in range(len(graph.origin)))
    if not arrange(graph.darts_at[: graph.own_size], graph.origin, flip, rotation):
        return None
    placed: dict[int, int] = {}
    for edge, (node, other) in enumerate(problem.edges):
        if node == other:
            dart = (flip + 1) * edge
            if node not in placed:
                links = (d for d in graph.darts_at[node] if graph.origin[d ^ flip] != node)
                placed[node] = next(links, dart)
            before = placed[node]
            rotation[dart ^ flip] = dart if before == dart else rotation[before]
            rotation[before], rotation[dart] = dart, dart ^ flip
    return Plane(graph.size, graph.origin, rotation)


def _simple(edges: Iterable[_Edge]) -> "nx.Graph[int]":
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from(edge for edge in edges if edge[0] != edge[1])
    return graph


def require_plane(problem: Problem, user: str) -> Plane:
    """The embedding, or an error that shows why there is none. `user` is what needs it."""
    if (plane := embed(problem)) is not None:
        return plane
    subgraph = _kuratowski(problem)
    branches = sorted(node for node, degree in subgraph.degree if degree > 2)
    edges = [(problem.labels[u], problem.labels[v]) for u, v in sorted(subgraph.edges)]
    shown = " ".join(f"{brief(u)}-{brief(v)}" for u, v in edges[:40])
    raise NotPlanarError(
        f"{user} needs a planar graph, and this one is not planar; use the method auto or exact, "
        "which work on any graph. Kuratowski subgraph: a subdivision of "
        f"{'K5' if len(branches) == 5 else 'K3,3'} on {listing(problem.node_labels(branches))}, "
        f"with edges {shown}{f' and {len(edges) - 40} more' if len(edges) > 40 else ''}",
        edges,
    )


def _kuratowski(problem: Problem) -> "nx.Graph[int]":
    """A minimal non-planar subgraph.

    networkx's own search tests planarity once for each edge, which takes minutes on a town's
    streets. Dropping edges in blocks of halving size takes a few hundred tests.
    """
    import networkx as nx

    graph = _simple(problem.edges)
    edges: list[_Edge] = list(nx.edge_bfs(graph))
    block = len(edges)
    while block > 1:
        block = (block + 1) // 2
        for start in reversed(range(0, len(edges), block)):
            rest = edges[:start] + edges[start + block :]
            if not nx.is_planar(_simple(rest)):
                edges = rest
    return _simple(edges)
