"""Seeded random instances with all the awkward features: loops, parallel edges, zero weights."""

import random
from fractions import Fraction
from string import ascii_lowercase

import networkx as nx

import planarmodel as model
from planarmodel.problems import PROBLEMS

NAMES = [*PROBLEMS, "proper-function"]


def triangulation(size, rng):
    """Stacked, then flipped at random, so that it has separating triangles."""
    graph = nx.complete_graph(min(size, 3))
    faces = [frozenset(range(3))] * 2
    for node in range(3, size):
        face = faces.pop(rng.randrange(len(faces)))
        graph.add_edges_from((node, corner) for corner in face)
        faces += [face - {corner} | {node} for corner in sorted(face)]
    for _ in range(rng.choice([0, size, 4 * size]) if size > 4 else 0):
        u, v = rng.choice(list(graph.edges))
        beside = [face for face in faces if {u, v} < face]
        a, b = (min(face - {u, v}) for face in beside)
        if not graph.has_edge(a, b):
            graph.remove_edge(u, v)
            graph.add_edge(a, b)
            faces = [f for f in faces if f not in beside] + [frozenset({a, b, x}) for x in (u, v)]
    return graph


def instance(name, size, seed, *, edge_costs=None, planar=True):
    rng = random.Random(f"{name} {size} {seed}")
    base = triangulation(size, rng) if planar else nx.gnp_random_graph(size, 0.6, seed=seed)
    keep, doubled, loops = rng.choice([0.55, 0.7, 0.85, 1]), rng.choice([0, 0, 0.15]), rng.random()
    graph = nx.MultiDiGraph() if name == "directed-fvs" else nx.MultiGraph()
    pool = rng.choice([[1], [1, 2, 3], range(1, 100), range(1, 100), [0, 1, 5, "inf", 7, "1/3", 4]])
    graph.add_nodes_from((node, {"weight": rng.choice(pool)}) for node in base)
    edges = [edge for edge in base.edges if rng.random() < keep]
    edges += [edge for edge in edges if rng.random() < doubled]
    edges += [(node, node) for node in base if loops < 0.15 and rng.random() < 0.2]
    for edge in edges:
        graph.add_edge(*rng.sample(edge, 2), cost=rng.choice(pool))
    if edge_costs is None:
        edge_costs = rng.random() < 0.2
    options = {"edge_weight": "cost"} if edge_costs else {}
    some = rng.sample(range(size), 2 * rng.randint(min(1, size // 2), max(size // 4, size > 1)))
    if name == "proper-function":
        residues = {node: rng.randrange(3) for node in some[1:]}
        residues.update({node: -sum(residues.values()) for node in some[:1]})
        return model.ProperFunction(
            graph, lambda nodes: sum(residues.get(v, 0) for v in nodes) % 3 != 0, **options
        )
    given = {
        "special": some,
        "terminals": some,
        "pairs": list(zip(some[::2], some[1::2], strict=True)),
        "sources": some[::2],
        "destinations": some[1::2],
    }
    return PROBLEMS[name](graph, *(given[key] for key in PROBLEMS[name].parameters), **options)


def feasible_instances(name, sizes, count, **options):
    from approx.feasibility import require_feasible

    for seed in range(count):
        problem = instance(name, sizes[seed % len(sizes)], seed, **options)
        try:
            require_feasible(problem, "auto")
        except model.InfeasibleError:
            continue
        yield problem


def weighted(graph, weights):
    nx.set_node_attributes(graph, dict(zip(graph, map(Fraction, weights), strict=True)), "weight")
    return graph


def spelled(text, kind=nx.MultiGraph):
    """In "ab3 bc a=2", the edge ab has a `cost` of 3, bc has none, and a has a `weight` of 2."""
    graph, words = kind(), text.split()
    graph.add_nodes_from(sorted(filter(str.isalpha, set(text))), weight=0)
    for word in words:
        if word[1] == "=":
            graph.nodes[word[0]]["weight"] = "inf" if word[2:] == "∞" else int(word[2:])
        else:
            graph.add_edge(word[0], word[1], cost=int(word[2:] or 0))
    return graph


def joining(text, groups):
    """The Steiner problem on a `spelled` graph. With "abc de", a joins b and c, and d joins e."""
    pairs = [(group[0], other) for group in groups.split() for other in group[1:]]
    graph = spelled(text)
    options = {"edge_weight": "cost"} if graph.size("cost") else {}
    if " " in groups:
        return model.SteinerForest(graph, pairs, **options)
    return model.SteinerTree(graph, list(groups), **options)


def tiny_joining(seed, sizes=(5, 6, 7, 8)):
    """Arguments for `joining`. The graph is connected, with tiny weights and many ties."""
    rng = random.Random(seed)
    nodes = rng.sample(ascii_lowercase[: (size := rng.choice(sizes))], size)
    edges = [node + rng.choice(nodes[:at]) for at, node in enumerate(nodes) if at]
    edges += ["".join(rng.sample(nodes, 2)) for _ in range(rng.randint(2, 2 * size))]
    pool = rng.choice([[1, 2], [1, 2], [0, 1, 2], [2, 3], [2, 3, 4, 5], range(1, 10)])
    lengths, weights = rng.choice([(pool, [0]), (pool, [0]), ([0], pool), (pool, [0, 1, 2])])
    words = [f"{edge}{rng.choice(lengths)}" for edge in edges]
    words += [f"{node}={weight}" for node in nodes if (weight := rng.choice(weights))]
    terminals = "".join(rng.sample(nodes, rng.randint(3, 1 + size // 2)))
    is_forest = len(terminals) > 3 and rng.random() < 0.3
    return " ".join(words), f"{terminals[:2]} {terminals[2:]}" if is_forest else terminals
