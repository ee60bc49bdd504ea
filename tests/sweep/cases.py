"""Seed → instance. Consecutive seeds cycle through the problems, weights and shapes."""

import math
import random
from fractions import Fraction

import networkx as nx

import planarcert as pc
from planarmodel.generators import lists_from_pairs, random_graphs
from planarmodel.problems import PROBLEMS


def grid(size, rng):
    rows = rng.randint(3, math.isqrt(size))
    return random_graphs.grid(rows, size // rows)


def sparse(size, rng):
    return random_graphs.random_planar(size, rng, rng.choice([0.1, 0.3, 0.7]))


def hubs(size, rng):
    count, joined = rng.randint(1, 2), rng.choice([0.5, 0.9])
    graph = nx.Graph((hub, node) for hub in range(count) for node in range(count, size))
    graph.add_edges_from((v, v + 1) for v in range(count, size - 1) if rng.random() < joined)
    return graph


def blocks(size, rng):
    graph = nx.empty_graph(1)
    while (first := len(graph)) < size:
        block = random_graphs.random_planar(rng.randint(2, 7), rng)
        joint = rng.choice([first - 1, rng.randrange(first)])
        graph.add_edges_from([first + v - 1 if v else joint for v in edge] for edge in block.edges)
    return graph


def non_planar(size, rng):
    graph = sparse(size, rng)
    graph.add_edges_from(nx.complete_graph(rng.sample(list(graph), 5)).edges)
    graph.add_edges_from(rng.sample(list(graph), 2) for _ in range(size // 15))
    return graph


def disconnected(size, rng):
    parts = [rng.choice([grid, sparse, blocks])(size // 3, rng) for _ in range(3)]
    graph = nx.disjoint_union_all([*parts, nx.empty_graph(2)])
    return nx.Graph(nx.to_dict_of_lists(graph))


SHAPES = [grid, sparse, hubs, blocks, non_planar, disconnected]
KINDS = [*PROBLEMS, "proper-function"]
PLACES = ["nodes", "both", "nodes", "edges"]
RANGES = {
    "small": lambda rng: rng.randint(1, 100),
    "ties": lambda rng: rng.randint(1, 2),
    "zeros": lambda rng: rng.choice([0, rng.randint(1, 9), Fraction(rng.randint(1, 30), 7)]),
    "infinities": lambda rng: math.inf if rng.random() < 0.06 else rng.randint(0, 1000),
    "wide": lambda rng: (
        rng.randint(1, 9) * Fraction(10) ** rng.choice([-12, -6, 0, 0, 7, 14])
        + (10**15 if rng.random() < 0.05 else 0)
    ),
}
TINY_RANGES = {
    "ones": lambda rng: 1,
    "0 to 2": lambda rng: rng.randint(0, 2),
    "1 to 3": lambda rng: rng.randint(1, 3),
    "2 or 3": lambda rng: rng.randint(2, 3),
    "mostly ones": lambda rng: rng.choice([1, 1, 1, 2]),
}
ROUND = len(KINDS) * len(PLACES) * len(RANGES)
"""So many seeds give each problem each range on each place. Every second round has tiny weights."""


def case(seed, most_nodes=400, prizes=False):
    """A description, and the problem. With `prizes` it is a prize-collecting tree."""
    rng = random.Random(seed)
    name, place = KINDS[seed % len(KINDS)], PLACES[seed % len(PLACES)]
    name = pc.PrizeCollectingTree.name if prizes else name
    ranges = TINY_RANGES if seed // ROUND % 2 else RANGES
    weights, shape = list(ranges)[seed % len(ranges)], rng.choice(SHAPES)
    size = round(30 * (most_nodes / 30) ** rng.random())
    base, draw = shape(size, rng), ranges[weights]
    graph = nx.MultiDiGraph() if name == "directed-fvs" else nx.MultiGraph()
    graph.add_nodes_from(base.nodes(data=True))
    edges = [*base.edges, *rng.sample(list(base.edges), rng.choice([0, 0, 3]))]
    graph.add_edges_from(tuple(rng.sample(edge, 2)) for edge in edges)
    for node in graph if place != "edges" else ():
        graph.nodes[node]["weight"] = draw(rng)
    for *_, data in graph.edges(data=True) if place != "nodes" else ():
        data["cost"] = draw(rng)
    options = {"edge_weight": "cost"} if place != "nodes" else {}
    pairs = _pairs(graph, rng, one_component=name.endswith("tree"))
    description = f"seed {seed}: {name}, {shape.__name__} of {len(graph)}, {weights} on {place}"
    if prizes:
        return description, _with_prizes(graph, pairs, lambda: draw(rng), rng, options)
    if name == "proper-function":
        charge = {end: 1 + side for pair in pairs for side, end in enumerate(pair)}
        function = lambda nodes: sum(charge.get(v, 0) for v in nodes) % 3 != 0  # noqa: E731
        return description, pc.ProperFunction(graph, function, **options)
    lists = lists_from_pairs(pairs)
    return description, PROBLEMS[name](
        graph, *(lists[k] for k in PROBLEMS[name].parameters), **options
    )


def _with_prizes(graph, pairs, draw, rng, options):
    """With and without each of terminals, roots and a budget."""
    ends = [end for pair in pairs for end in pair]
    terminals, roots = (some[: rng.choice([0, 0, 1, 3])] for some in (ends, ends[::-1]))
    share, factor = rng.choice([(0.05, 8), (0.3, 2), (1, 1)])
    amounts = {node: draw() * factor for node in graph if rng.random() < share}
    prize = {node: amount for node, amount in amounts.items() if amount < math.inf}
    spending = sum(filter(math.isfinite, (draw() for _ in range(len(graph) // 5))))
    budget = rng.choice([None, spending])
    return pc.PrizeCollectingTree(graph, terminals, roots, prize=prize, budget=budget, **options)


def _pairs(graph, rng, one_component):
    """Within components and of finite weight, so that most cases are feasible."""
    parts = sorted(map(sorted, nx.connected_components(nx.Graph(graph))), key=len, reverse=True)
    share, pairs = rng.choice([0.01, 0.04, 0.12]), []
    for part in parts[: 1 if one_component else None]:
        usable = [node for node in part if graph.nodes[node].get("weight") != math.inf]
        ends = rng.sample(usable, 2 * min(len(usable) // 2, 2 + int(share * len(part))))
        pairs += zip(ends[::2], ends[1::2], strict=True)
    return pairs
