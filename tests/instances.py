"""Seeded random instances with all the awkward features: loops, parallel edges, zero weights."""

import random
from fractions import Fraction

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
