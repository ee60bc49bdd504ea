"""On how many instances each solver, and each peer, reaches the optimum; and how many we prove."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import networkx as nx

import planarcert
from benchmarks.catalogue import Catalogue, Entry, Line, verified
from exact.solvers import installed
from planarcert.suites.batch.worker import Outcome
from planarmodel.generators import generate

SECONDS, PROOF_SECONDS = 20, 60


def _outcome(cost: object, optimum: int | None, started: float, limit: int) -> Outcome:
    """Solved means called optimal within the limit, at the listed cost if there is one."""
    seconds = time.perf_counter() - started
    wrong = cost is not None and optimum is not None and cost != optimum
    return {
        "solved": cost is not None and seconds <= limit and not wrong,
        "wrong": wrong,
        "seconds": round(seconds, 1),
    }


def ours(source: Entry | tuple[str, int, int], solver: str | None) -> Outcome:
    """With no solver named, a proof."""
    if isinstance(source, Entry):
        problem, optimum = source.read(), source.optimum
    else:
        problem, optimum = (
            generate("random-planar", source[1], problem=source[0], seed=source[2]),
            None,
        )
    started, limit = time.perf_counter(), SECONDS if solver else PROOF_SECONDS
    result = verified(problem, "exact", time_limit=limit, solver=solver, prove=not solver)
    done = result.status == ("optimal" if solver else "proved-optimal")
    return _outcome(result.cost if done else None, optimum, started, limit)


def igraph(entry: Entry) -> Outcome:
    from igraph import Graph

    problem = entry.read()
    graph = Graph(len(problem.labels), problem.edges, directed=problem.needs_arcs)
    started = time.perf_counter()
    chosen = graph.feedback_vertex_set(weights=problem.node_weights)
    return _outcome(problem.graph.cost(chosen), entry.optimum, started, SECONDS)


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
        round(solution.objective) if solution.gap < 1e-6 else None, entry.optimum, started, SECONDS
    )


def _solved(outcomes: Sequence[Outcome]) -> set[int]:
    return {at for at, outcome in enumerate(outcomes) if outcome.get("solved")}


def _row(
    catalogue: Catalogue, what: str, sources: Sequence[Any], least: int | None, peer: Any = None
) -> Line:
    outcomes = {
        solver: catalogue.run(ours, [(s, solver) for s in sources], 3 * SECONDS)
        for solver in installed()[: None if least else 1]
    }
    if any(outcome.get("wrong") for results in outcomes.values() for outcome in results):
        raise AssertionError(f"a wrong optimum in {what}")
    solved = {solver: _solved(results) for solver, results in outcomes.items()}
    figures = ", ".join(f"{solver} {len(found)}" for solver, found in solved.items())
    needed: set[int] = set()
    if peer:
        theirs = _solved(catalogue.run(peer, [(source,) for source in sources], SECONDS + 2))
        needed = theirs if peer is igraph else set()
        missed = len(theirs - solved[installed()[0]])
        figures += f"; {peer.__name__} {len(theirs)}, with {missed} that {installed()[0]} misses"
    met = any(len(found) >= (least or 0) and found >= needed for found in solved.values())
    target = f"≥ {least}{', and all of igraph' * bool(needed)}" if least else ""
    return f"{what}, of {len(sources)}", figures, target, met if least else None


def measure(catalogue: Catalogue) -> list[Line]:
    trees = [entry for entry in catalogue.entries("steiner-tree") if entry.nodes <= 3000]
    forests = [entry for entry in catalogue.entries("steiner-forest") if entry.nodes <= 350]
    counties = [
        e
        for e in catalogue.entries("census")
        if e.problem == "bipartization" and e.optimum is not None
    ]
    return [
        _row(
            catalogue,
            "FVS and directed FVS with a listed optimum",
            catalogue.feedback_sets(),
            48,
            igraph,
        ),
        _row(catalogue, "Steiner tree up to 3,000 nodes", trees, 28, steinerpy),
        _row(catalogue, "Steiner forest up to 350 nodes", forests, len(forests)),
        _row(catalogue, "county bipartization", counties, len(counties)),
    ]


def measure_others(catalogue: Catalogue) -> list[Line]:
    forests = [entry for entry in catalogue.entries("steiner-forest") if entry.nodes > 350]
    return [_row(catalogue, "Steiner forest above 350 nodes", forests, None)] + [
        _row(
            catalogue,
            f"{name} on random planar graphs of 50, 100, 200 and 400 nodes",
            [(name, n, 0) for n in (50, 100, 200, 400)],
            None,
        )
        for name in ("subset-fvs", "t-join", "point-to-point")
    ]


def measure_proofs(catalogue: Catalogue) -> list[Line]:
    files = sorted(Path(__file__).parent.parent.joinpath("fixtures").rglob("*.json"))
    fixtures = [
        Entry(f, planarcert.read(f).name, None, 0, True, None)
        for f in files
        if f.stem != "baseline"
    ]
    small = [
        e for e in catalogue.feedback_sets() if e.nodes <= 150 and e.path.parent.name != "census"
    ]
    counties = [
        e for e in catalogue.feedback_sets() if e.path.name.startswith(("county06", "county19"))
    ]
    trees = [entry for entry in catalogue.entries("steiner-tree") if entry.nodes < 1000]
    lines: list[Line] = []
    for what, entries, least in (
        ("the fixtures", fixtures, len(fixtures)),
        ("FVS and directed FVS up to 150 nodes", small, len(small) - 2),
        ("county06 and county19 as FVS", counties, 2),
        ("Steiner tree under 1,000 nodes", trees, 15),
    ):
        proved = len(
            _solved(catalogue.run(ours, [(entry, None) for entry in entries], 3 * PROOF_SECONDS))
        )
        lines.append(
            (f"proofs of {what}, of {len(entries)}", str(proved), f"≥ {least}", proved >= least)
        )
    return lines
