"""One function for each problem, as in networkx. Each returns a `Result` that is verified."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, Unpack

from planarcert.api import solve
from planarcert.result import Result
from planarcert.solving.plugins import Method
from planarcert.solving.progress import Progress
from planarmodel import problems
from planarmodel.failures import SolverError
from planarmodel.problem import Problem

Nodes = Iterable[Hashable]


class Options(problems.WeightOptions, total=False):
    """Those of the problem, and these, which go to `solve`."""

    method: Method
    time_limit: float | None
    gap: float | Fraction | str | None
    solver: str | None
    prove: bool
    progress: Callable[[Progress], object] | None
    strict: bool


def _solved(kind: Callable[..., Problem], options: Options, *arguments: Any) -> Result:
    rest: dict[str, Any] = dict(options)
    weights = {key: rest.pop(key) for key in problems.WeightOptions.__annotations__ if key in rest}
    result = solve(kind(*arguments, **weights), **rest)
    if not result.verified:
        raise SolverError(f"the checker rejected the answer: {result.verdict.reason}")
    return result


def feedback_vertex_set(G: Any, **options: Unpack[Options]) -> Result:
    """Light nodes whose removal leaves no cycle; in a digraph, no directed cycle.

    Args:
        G: A networkx graph with weights under `weight`, a numpy array of costs, or a GeoDataFrame.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, whose `nodes` are the ones to remove.

    >>> import networkx as nx, planarcert
    >>> planarcert.feedback_vertex_set(nx.Graph(["ab", "bc", "ca", "cd", "de", "ec"])).nodes
    ['c']
    """
    if hasattr(G, "is_directed") and G.is_directed():
        return directed_feedback_vertex_set(G, **options)
    return _solved(problems.FeedbackVertexSet, options, G)


def directed_feedback_vertex_set(G: Any, **options: Unpack[Options]) -> Result:
    """Light nodes whose removal leaves no directed cycle.

    Args:
        G: A networkx digraph, with weights under `weight`.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, whose `nodes` are the ones to remove.

    >>> import networkx as nx, planarcert
    >>> planarcert.directed_feedback_vertex_set(nx.DiGraph(["ab", "ba", "bc", "cb"])).nodes
    ['b']
    """
    return _solved(problems.DirectedFeedbackVertexSet, options, G)


def feedback_arc_set(G: Any, **options: Unpack[Options]) -> Result:
    """Light arcs whose removal leaves no directed cycle.

    Args:
        G: A networkx digraph. An arc costs its `weight`, or else 1.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, whose `edges` are the arcs to remove.

    >>> import networkx as nx, planarcert
    >>> planarcert.feedback_arc_set(nx.DiGraph(["ab", "bc", "ca", "bd", "da"])).edges
    [('a', 'b')]
    """
    return _solved(problems.DirectedFeedbackVertexSet, options | {"remove": "edges"}, G)


def subset_feedback_vertex_set(G: Any, special: Nodes, **options: Unpack[Options]) -> Result:
    """Light nodes whose removal leaves no cycle through a special node.

    Args:
        G: A networkx graph with weights under `weight`, a numpy array of costs, or a GeoDataFrame.
        special: The nodes that may lie on no cycle.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, whose `nodes` are the ones to remove.

    >>> import networkx as nx, planarcert
    >>> planarcert.subset_feedback_vertex_set(nx.complete_graph(4), [2]).nodes
    [2]
    """
    return _solved(problems.SubsetFeedbackVertexSet, options, G, special)


def bipartization(G: Any, **options: Unpack[Options]) -> Result:
    """Light nodes whose removal leaves no odd cycle.

    Args:
        G: A networkx graph with weights under `weight`, a numpy array of costs, or a GeoDataFrame.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, whose `nodes` are the ones to remove.

    >>> import networkx as nx, planarcert
    >>> planarcert.bipartization(nx.wheel_graph(5)).nodes
    [0]
    """
    return _solved(problems.Bipartization, options, G)


def steiner_tree(G: Any, terminals: Nodes, **options: Unpack[Options]) -> Result:
    """Light nodes, and edges if they have costs, that connect all terminals.

    Args:
        G: A networkx graph with weights under `weight`, a numpy array of costs, or a GeoDataFrame.
        terminals: The nodes to connect, or places on a map.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, whose `nodes` are the chosen ones, terminals included.

    >>> import networkx as nx, planarcert
    >>> planarcert.steiner_tree(nx.cycle_graph(5), [0, 2]).nodes
    [0, 1, 2]
    """
    return _solved(problems.SteinerTree, options, G, terminals)


def steiner_forest(
    G: Any, pairs: Iterable[Sequence[Hashable]], **options: Unpack[Options]
) -> Result:
    """Light nodes, and edges if they have costs, that connect the ends of each pair.

    Args:
        G: A networkx graph with weights under `weight`, a numpy array of costs, or a GeoDataFrame.
        pairs: Each holds two nodes to connect.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, whose `nodes` are the chosen ones, terminals included.

    >>> import networkx as nx, planarcert
    >>> planarcert.steiner_forest(nx.path_graph(6), [(0, 2), (4, 5)]).nodes
    [0, 1, 2, 4, 5]
    """
    return _solved(problems.SteinerForest, options, G, pairs)


def t_join(G: Any, terminals: Nodes, **options: Unpack[Options]) -> Result:
    """A light subgraph in which each component holds an even number of the terminals.

    Args:
        G: A networkx graph with weights under `weight`, a numpy array of costs, or a GeoDataFrame.
        terminals: An even number of distinct nodes.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, whose `nodes` are the chosen ones, terminals included.

    >>> import networkx as nx, planarcert
    >>> planarcert.t_join(nx.path_graph(6), [0, 2, 4, 5]).nodes
    [0, 1, 2, 4, 5]
    """
    return _solved(problems.TJoin, options, G, terminals)


def point_to_point(
    G: Any, sources: Nodes, destinations: Nodes, **options: Unpack[Options]
) -> Result:
    """A light subgraph in which each component has as many sources as destinations.

    Args:
        G: A networkx graph with weights under `weight`, a numpy array of costs, or a GeoDataFrame.
        sources: Nodes. One that is listed twice counts twice.
        destinations: As many nodes.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, whose `nodes` are the chosen ones, terminals included.

    >>> import networkx as nx, planarcert
    >>> planarcert.point_to_point(nx.path_graph(6), [0, 5], [2, 4]).nodes
    [0, 1, 2, 4, 5]
    """
    return _solved(problems.PointToPoint, options, G, sources, destinations)


def prize_collecting_tree(
    G: Any,
    terminals: Nodes = (),
    roots: Nodes = (),
    *,
    prize: Any = problems.DEFAULT_PRIZE,
    budget: Any = None,
    **options: Unpack[Options],
) -> Result:
    """Whom to serve, so that what is spent plus the prizes lost is least.

    Args:
        G: A networkx graph with weights under `weight`, a numpy array of costs, or a GeoDataFrame.
        terminals: Nodes that must be served.
        roots: Each served node is joined to any one of them. With none, the answer is one tree.
        prize: What serving each node is worth: a node attribute, a dict by label, an array like
            the raster, or a GeoDataFrame of places with a column `prize`.
        budget: The most that may be spent. The answer then collects as much as it can.
        options: Keywords of `Problem`, such as `weight`, and of `solve`, such as `method`.

    Returns: A verified `Result`, with `spent` and `collected`, whose `nodes` are the served ones.

    >>> import networkx as nx, planarcert
    >>> planarcert.prize_collecting_tree(nx.path_graph(9), roots=[0], prize={2: 5, 8: 5}).nodes
    [0, 1, 2]
    """
    kind = partial(problems.PrizeCollectingTree, prize=prize, budget=budget)
    return _solved(kind, options, G, terminals, roots)
