"""On how many instances `exact`, and each peer, reaches the optimum; and how many we prove."""

import time
from collections.abc import Sequence
from typing import Any

import networkx as nx

from benchmarks.catalogue import Catalogue, Entry, Line, verified
from planarcert.suites.batch.worker import Outcome

SECONDS, PROOF_SECONDS = 20, 60


def _outcome(cost: Any, entry: Entry, started: float, limit: int) -> Outcome:
    """Solved means called optimal within the limit, at the listed cost if there is one."""
    seconds = time.perf_counter() - started
    wrong = cost is not None and not entry.could_be_optimum(cost, cost)
    return {
        "solved": cost is not None and seconds <= limit and not wrong,
        "wrong": wrong,
        "seconds": round(seconds, 3),
    }


def ours(entry: Entry, prove: bool) -> Outcome:
    problem = entry.read()
    started, limit = time.perf_counter(), PROOF_SECONDS if prove else SECONDS
    result = verified(problem, "exact", time_limit=limit, prove=prove)
    done = result.status == ("proved-optimal" if prove else "optimal")
    return _outcome(result.cost if done else None, entry, started, limit)


def auto(entry: Entry) -> Outcome:
    problem = entry.read()
    started = time.perf_counter()
    verified(problem)
    return {"seconds": time.perf_counter() - started}


def igraph(entry: Entry) -> Outcome:
    from igraph import Graph

    problem = entry.read()
    graph = Graph(len(problem.labels), problem.edges, directed=problem.needs_arcs)
    started = time.perf_counter()
    chosen = graph.feedback_vertex_set(weights=problem.node_weights)
    return _outcome(problem.graph.cost(chosen), entry, started, SECONDS)


def steinerpy(entry: Entry) -> Outcome:
    from steinerpy import SteinerProblem

    graph: Any = nx.Graph(entry.read().to_networkx())
    for node in graph:
        graph.nodes[node].clear()
    started = time.perf_counter()
    solution = SteinerProblem(graph, [graph.graph["terminals"]]).get_solution(
        time_limit=SECONDS, threads=1
    )
    return _outcome(
        round(solution.objective) if solution.gap < 1e-6 else None, entry, started, SECONDS
    )


def solved_row(
    catalogue: Catalogue, what: str, entries: Sequence[Entry], prove: bool = False
) -> Line:
    outcomes = catalogue.run(ours, [(entry, prove) for entry in entries], 3 * PROOF_SECONDS)
    missed = []
    for entry, outcome in zip(entries, outcomes, strict=True):
        if outcome.get("wrong") or "failure" in outcome:
            raise AssertionError(f"{entry}: {outcome}")
        missed += [] if outcome["solved"] else [entry.name]
    figure = f"{len(entries) - len(missed)} of {len(entries)}"
    return what, f"{figure}; not {', '.join(missed)}" if missed else figure


def _weighted(catalogue: Catalogue, *problems: str, most: int = 10**6) -> list[Entry]:
    entries = catalogue.entries("node-weighted")
    return [entry for entry in entries if entry.problem in problems and entry.nodes <= most]


def measure_weighted(catalogue: Catalogue) -> list[Line]:
    removal = _weighted(catalogue, "fvs", "subset-fvs", "bipartization", most=900)
    return [
        solved_row(catalogue, "node-weighted trees", _weighted(catalogue, "steiner-tree")),
        solved_row(catalogue, "node-weighted forests", _weighted(catalogue, "steiner-forest")),
        solved_row(catalogue, "node-weighted removal up to 900 nodes", removal),
        solved_row(catalogue, "corridors", catalogue.entries("corridors")),
    ]


def measure(catalogue: Catalogue) -> list[Line]:
    return [
        solved_row(catalogue, "steiner-tree", catalogue.entries("steiner-tree")),
        solved_row(catalogue, "steiner-forest", catalogue.entries("steiner-forest")),
        solved_row(
            catalogue, "FVS and directed FVS with a listed optimum", catalogue.feedback_sets()
        ),
    ]


def beside_auto(entry: Entry) -> Outcome:
    """The first solve loads the kernels, which would else count towards the limit."""
    verified(entry.read(), time_limit=1)
    problem, again = entry.read(), entry.read()
    started = time.perf_counter()
    found = verified(problem)
    exact = verified(again, "exact", time_limit=1.5 * (time.perf_counter() - started))
    return {"is_worse": exact.cost > found.cost or exact.lower_bound < found.lower_bound}


def measure_beside_auto(catalogue: Catalogue) -> list[Line]:
    entries = catalogue.entries("node-weighted")
    outcomes = catalogue.run(beside_auto, [(entry,) for entry in entries])
    worse = [e.name for e, outcome in zip(entries, outcomes, strict=True) if outcome["is_worse"]]
    what = "node-weighted, in 1.5 × the time of `auto`: cost or bound worse than its"
    return [(what, f"{len(worse)} of {len(entries)} {', '.join(worse)}".strip())]


def measure_proofs(catalogue: Catalogue) -> list[Line]:
    entries = _weighted(catalogue, "steiner-tree", "steiner-forest", most=900)
    return [
        solved_row(catalogue, "proofs, node-weighted trees and forests to 900 nodes", entries, True)
    ]


def measure_beside_igraph(catalogue: Catalogue) -> list[Line]:
    entries = [e for e in catalogue.feedback_sets() if e.path.parent.name != "census"]
    outcomes = catalogue.run(igraph, [(entry,) for entry in entries], SECONDS + 2)
    theirs = {e: o["seconds"] for e, o in zip(entries, outcomes, strict=True) if o.get("solved")}
    seconds = sum(outcome["seconds"] for outcome in catalogue.run(auto, [(e,) for e in theirs]))
    figures = f"it solves {len(theirs)} of {len(entries)}; on those, `auto`'s total time ÷ its"
    return [("igraph on fvs and directed-fvs", f"{figures}: {seconds / sum(theirs.values()):.2f}")]


def measure_steinerpy(catalogue: Catalogue) -> list[Line]:
    entries = [entry for entry in catalogue.entries("steiner-tree") if entry.nodes <= 3000]
    outcomes = catalogue.run(steinerpy, [(entry,) for entry in entries], SECONDS + 2)
    solved = sum(bool(outcome.get("solved")) for outcome in outcomes)
    return [("steinerpy on steiner-tree up to 3,000 nodes", f"{solved} of {len(entries)}")]
