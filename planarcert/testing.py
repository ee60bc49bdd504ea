"""Hypothesis strategies and assertions for your own tests. They need the `testing` extra."""

from collections.abc import Iterable
from fractions import Fraction

from planarmodel.choices import unknown

try:
    from hypothesis import HealthCheck, given, settings
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError("planarcert.testing needs Hypothesis; run: pip install hypothesis") from error

import networkx as nx

from planarcert.comparing import compare
from planarcert.files.formats.markup import node_link
from planarcert.solving.plugins import Method, to_factor
from planarcert.suites.comparison import FAILED
from planarmodel.export import network_of
from planarmodel.generators import lists_from_pairs
from planarmodel.network import Network
from planarmodel.problem import Problem
from planarmodel.problems import PROBLEMS

__all__ = ["assert_certified", "assert_holds", "instances", "planar_graphs"]


@st.composite
def planar_graphs(
    draw: st.DrawFn, max_nodes: int = 10, *, simple: bool = True
) -> "nx.MultiGraph[int]":
    """Planar multigraphs on 0, 1, ..., which shrink towards few nodes and few edges.

    A triangulation is grown node by node, some of its edges are flipped, and some are kept.

    Args:
        max_nodes: The most nodes.
        simple: If false, a few loops and parallel edges are added.

    Returns: A Hypothesis strategy.

    >>> import hypothesis, planarcert.testing as testing
    >>> hypothesis.find(testing.planar_graphs(), lambda graph: len(graph) > 2).number_of_nodes()
    3
    """
    size = draw(st.integers(0, max_nodes))
    faces = [frozenset(range(min(3, size)))] * 2
    edges = {frozenset((u, v)) for u in faces[0] for v in faces[0] if u < v}
    for node in range(3, size):
        face = faces.pop(draw(st.integers(0, len(faces) - 1)))
        edges |= {frozenset((node, corner)) for corner in face}
        faces += [face - {corner} | {node} for corner in sorted(face)]
    for number in draw(st.lists(st.integers(0, len(edges) - 1), max_size=size)) if size > 4 else ():
        edge = sorted(edges, key=sorted)[number]
        beside = [face for face in faces if edge < face]
        if (other := beside[0] ^ beside[1]) not in edges:
            edges ^= {edge, other}
            faces = [face for face in faces if face not in beside] + [
                other | {v} for v in sorted(edge)
            ]
    graph: nx.MultiGraph[int] = nx.MultiGraph()
    graph.add_nodes_from(range(size))
    kept = [(min(e), max(e)) for e in sorted(edges, key=sorted) if draw(st.integers(0, 3))]
    extras = [*kept, *((node, node) for node in range(size))]
    if extras and not simple:
        kept += draw(st.lists(st.sampled_from(extras), max_size=2))
    graph.add_edges_from(kept)
    return graph


@st.composite
def instances(
    draw: st.DrawFn,
    problem: str | Iterable[str] | None = None,
    max_nodes: int = 10,
    *,
    weights: st.SearchStrategy[object] | None = None,
    edge_costs: bool = False,
    simple: bool = True,
) -> Problem:
    """Planar instances. With finite weights they are feasible.

    Args:
        problem: The name of one problem, or several. By default, all.
        max_nodes: The most nodes.
        weights: A strategy for the weights. By default, whole numbers from 0 to 20.
        edge_costs: Whether edges get weights too.
        simple: If false, a few loops and parallel edges are added.

    Returns: A Hypothesis strategy.

    >>> import hypothesis, planarcert.testing as testing
    >>> hypothesis.find(testing.instances("fvs"), lambda problem: True).name
    'fvs'
    """
    names = list(
        PROBLEMS if problem is None else [problem] if isinstance(problem, str) else problem
    )
    for name in set(names) - PROBLEMS.keys():
        raise unknown("problem", name, PROBLEMS)
    kind = PROBLEMS[draw(st.sampled_from(names))]
    graph = draw(planar_graphs(max_nodes, simple=simple))
    weights = st.integers(0, 20) if weights is None else weights
    network = Network(kind.needs_arcs, {node: {"weight": draw(weights)} for node in graph})
    for tail, head in graph.edges():
        ends = (head, tail) if kind.needs_arcs and draw(st.booleans()) else (tail, head)
        network.edges.append((*ends, {"weight": draw(weights)} if edge_costs else {}))
    parts = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    if kind.name == "subset-fvs":
        parts = [list(graph)]
    pairs, marked = list[tuple[int, int]](), list[int]()
    for part in parts[: 1 if kind.name == "steiner-tree" else None] if kind.parameters else ():
        some = [node for node in part if draw(st.integers(0, 2)) == 2]
        some = (
            draw(st.permutations(some))
            if len(kind.parameters) > 1 or "pairs" in kind.parameters
            else some
        )
        pairs += zip(some[::2], some[1::2], strict=False)
        marked += some
    lists = lists_from_pairs(pairs)
    if kind.name in ("steiner-tree", "subset-fvs"):
        lists["terminals"] = lists["special"] = marked
    return kind(
        network,
        *(lists[key] for key in kind.parameters),
        edge_weight="weight" if edge_costs else None,
    )


def assert_certified(problem: Problem, method: Method = "auto", factor: object = None) -> None:
    """Fail unless the checker accepts the answer and it is within its factor of the optimum.

    Args:
        problem: The instance.
        method: As for `solve`.
        factor: A ratio to hold against the optimum, beside any that the method claims itself.

    Returns: Nothing.
    Raises: `AssertionError`, whose message holds the instance as a file.

    >>> import networkx as nx, planarcert, planarcert.testing as testing
    >>> testing.assert_certified(planarcert.FeedbackVertexSet(nx.wheel_graph(6)), "faces", 3)
    """
    __tracebackhide__ = True
    for row in compare(problem, [method]):
        fault = (
            row["reason"] if row["verdict"] in (*FAILED, "not-planar", "not-applicable") else None
        )
        if not fault and factor is not None and row["cost"] is not None:
            base = row["optimum"] or row["lower_bound"]
            if Fraction(row["cost"]) > to_factor(factor) * Fraction(base):
                name = "optimum" if row["optimum"] else "lower bound"
                fault = f"the cost {row['cost']} is above {to_factor(factor)} × the {name} {base}"
        if fault:
            instance = node_link.write(network_of(problem))
            raise AssertionError(f"{row['method']} fails: {fault}\nThe instance:\n{instance}")


def assert_holds(
    method: Method,
    factor: object = None,
    *,
    problem: str | Iterable[str] | None = None,
    max_nodes: int = 10,
    examples: int = 200,
) -> None:
    """`assert_certified` on a fixed sample of instances.

    Args:
        method: As for `solve`.
        factor: As for `assert_certified`.
        problem: As for `instances`.
        max_nodes: The most nodes.
        examples: How many instances to try.

    Returns: Nothing.
    Raises: `AssertionError`, with the smallest instance that fails.

    >>> import planarcert.testing as testing
    >>> testing.assert_holds("three-pocket", "12/5", problem="fvs", examples=5)
    """
    __tracebackhide__ = True

    @settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @given(
        instances(
            problem if problem is None or isinstance(problem, str) else list(problem), max_nodes
        )
    )
    def holds(instance: Problem) -> None:
        assert_certified(instance, method, factor)

    holds()
