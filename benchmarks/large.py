"""`auto` on large inputs: a road network, and the edge versions."""

import json
import random
import resource
from collections.abc import Callable
from functools import partial

import networkx as nx
from scipy.spatial import Delaunay

import planarcert
from benchmarks.catalogue import Catalogue, Entry, Line, timed, verified
from planarcert.suites.batch.worker import Outcome


def solved(build: Callable[[], planarcert.Problem]) -> Outcome:
    result, seconds = timed(lambda: verified(build()))
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 10**9
    size = len(json.dumps(result.certificate.to_json()))
    gap = result.collected_bound / result.collected if result.collected_bound else result.gap
    return {"time": seconds, "memory": memory, "gap": float(gap), "size": size}


def on_roads(entry: Entry, name: str) -> Outcome:
    problem = entry.read()
    peer = timed(partial(nx.check_planarity, nx.Graph(problem.edges)))[1]
    ends = random.Random(0).sample(problem.labels, 2000)
    pairs = list(zip(ends[::2], ends[1::2], strict=True)) if name == "steiner-forest" else None
    problem = entry.read(problem=name, pairs=pairs)
    found = solved(lambda: problem)
    return found | {"time": found["time"] / peer}


def measure_roads(catalogue: Catalogue) -> list[Line]:
    entry = max(catalogue.entries("large"), key=lambda entry: entry.nodes)
    names = ("fvs", "bipartization", "steiner-forest")
    outcomes = catalogue.run(on_roads, [(entry, name) for name in names])
    form = "gap {gap:.3f}; time ÷ `nx.check_planarity` {time:.1f}; {memory:.1f} GB"
    return [(f"roads, {name}", form.format(**o)) for name, o in zip(names, outcomes, strict=True)]


def on_edges(size: int, name: str) -> Outcome:
    generator = random.Random(size)
    triangles = Delaunay([(generator.random(), generator.random()) for _ in range(size)]).simplices
    edges = sorted(
        {tuple(sorted((t[at - 1], t[at]))) for t in triangles.tolist() for at in range(3)}
    )
    graph = nx.DiGraph() if name == "directed-fvs" else nx.Graph()
    graph.add_weighted_edges_from(
        (*generator.sample(e, 2), generator.randint(1, 100)) for e in edges
    )
    if name == "t-join":
        odd = [node for node, degree in graph.degree if degree % 2]
        return solved(partial(planarcert.TJoin, graph, odd))
    kinds = {
        "fvs": planarcert.FeedbackVertexSet,
        "directed-fvs": planarcert.DirectedFeedbackVertexSet,
        "bipartization": planarcert.Bipartization,
    }
    return solved(partial(kinds[name], graph, remove="edges"))


def growth_row(what: str, small: Outcome, large: Outcome) -> Line:
    if "failure" in small or "failure" in large:
        return what, f"failed: {small.get('failure') or large['failure']}"
    return what, (
        f"gap {small['gap']:.4f} and {large['gap']:.4f}; "
        f"time × {large['time'] / small['time']:.1f}; "
        f"certificate × {large['size'] / small['size']:.1f}; {large['memory']:.1f} GB"
    )


def measure_edges(catalogue: Catalogue) -> list[Line]:
    names = ("fvs", "directed-fvs", "bipartization", "t-join")
    found = catalogue.run(on_edges, [(size, name) for name in names for size in (1500, 15000)], 200)
    return [
        growth_row(f"{name} with edge costs, 1,500 and 15,000 nodes", *found[2 * at : 2 * at + 2])
        for at, name in enumerate(names)
    ]
