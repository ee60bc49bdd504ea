"""Our time beside networkx's, on large Steiner instances and on a road network."""

import random
import resource
from functools import partial
from statistics import geometric_mean
from typing import Any

import networkx as nx

import approx
from benchmarks.catalogue import Catalogue, Entry, Line, timed, verified
from planarcert.suites.batch.worker import Outcome


def beside_mehlhorn(entry: Entry) -> Outcome:
    """The least of three turns each. Ours get a problem freshly read, so that nothing is reused."""
    graph: Any = nx.Graph(entry.read().to_networkx())
    terminals = graph.graph["terminals"]
    turns = [
        (
            timed(lambda: nx.approximation.steiner_tree(graph, terminals, method="mehlhorn"))[1],
            timed(partial(approx.solve, entry.read(), "faces"))[1],
            timed(partial(verified, entry.read()))[1],
        )
        for _ in range(3)
    ]
    peer, faces, auto = map(min, zip(*turns, strict=True))
    return {"solving": faces / peer, "auto": auto / peer}


def measure(catalogue: Catalogue) -> list[Line]:
    results = catalogue.run(
        beside_mehlhorn, [(e,) for e in catalogue.entries("steiner-tree") if e.nodes > 5000]
    )
    solving, auto = ([r[key] for r in results] for key in ("solving", "auto"))
    return [
        (
            "`faces` time ÷ networkx's, with the embedding and the certificate: geometric mean",
            f"{geometric_mean(solving):.2f}",
            "≤ 1",
            geometric_mean(solving) <= 1,
        ),
        ("the same, worst", f"{max(solving):.1f}", "", None),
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
