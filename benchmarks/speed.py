"""Our time beside networkx's, on large Steiner instances and on a road network."""

import random
import resource
from functools import partial
from statistics import geometric_mean
from typing import Any

import networkx as nx

import approx
import planarcert
from approx.deletion import reverse_delete
from approx.growth import Growth
from approx.oracles.faces import FACES
from benchmarks.catalogue import Catalogue, Entry, Line, timed, verified
from planarcert.batch.worker import Outcome


def _algorithm_1(problem: planarcert.Problem) -> list[int]:
    return reverse_delete(problem, FACES.grow(problem, None, Growth.start(problem)).order())


def beside_mehlhorn(entry: Entry) -> Outcome:
    """Each gets a problem that is freshly read, so that nothing is reused."""
    graph: Any = nx.Graph(entry.read().to_networkx())
    terminals = graph.graph["terminals"]
    peer = min(
        timed(lambda: nx.approximation.steiner_tree(graph, terminals, method="mehlhorn"))[1]
        for _ in range(2)
    )
    first, second, third = (entry.read() for _ in range(3))
    return {
        "solving": timed(lambda: _algorithm_1(first))[1] / peer,
        "certifying": timed(lambda: approx.solve(second, "faces"))[1] / peer,
        "auto": timed(lambda: verified(third))[1] / peer,
    }


def measure(catalogue: Catalogue) -> list[Line]:
    results = catalogue.run(
        beside_mehlhorn, [(e,) for e in catalogue.entries("steiner-tree") if e.nodes > 5000]
    )
    solving, certifying, auto = (
        [r[key] for r in results] for key in ("solving", "certifying", "auto")
    )
    return [
        (
            "`faces` time ÷ networkx's, Algorithm 1 alone: geometric mean",
            f"{geometric_mean(solving):.2f}",
            "≤ 1",
            geometric_mean(solving) <= 1,
        ),
        (
            "the same, with the embedding and the witnesses",
            f"{geometric_mean(certifying):.1f}",
            "",
            None,
        ),
        (
            "`auto` time ÷ networkx's, with the check: geometric mean",
            f"{geometric_mean(auto):.1f}",
            "≤ 20",
            geometric_mean(auto) <= 20,
        ),
        ("the same, worst", f"{max(auto):.1f}", "", None),
    ]


def on_roads(entry: Entry, name: str) -> Outcome:
    problem = entry.read()
    peer = timed(partial(nx.check_planarity, nx.Graph(problem.edges)))[1]
    ends = random.Random(0).sample(problem.labels, 2000)
    pairs = list(zip(ends[::2], ends[1::2], strict=True)) if name == "steiner-forest" else None
    problem = entry.read(problem=name, pairs=pairs)
    result, seconds = timed(lambda: verified(problem))
    assert result.cost is not None and result.lower_bound is not None
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 10**9
    return {
        "time": seconds / peer,
        "memory": memory,
        "certified": float(result.cost / result.lower_bound),
    }


def measure_roads(catalogue: Catalogue) -> list[Line]:
    entry = max(catalogue.entries("large"), key=lambda entry: entry.nodes)
    names = ("fvs", "bipartization", "steiner-forest")
    return [
        (
            f"`auto` with its check on {entry.path.name}, {name}: "
            "time ÷ `nx.check_planarity`, memory",
            f"{found['time']:.1f}, {found['memory']:.1f} GB "
            f"(cost ÷ bound {found['certified']:.3f})",
            "≤ 10, ≤ 4 GB",
            found["time"] <= 10 and found["memory"] <= 4,
        )
        for name, found in zip(
            names, catalogue.run(on_roads, [(entry, name) for name in names]), strict=True
        )
    ]
