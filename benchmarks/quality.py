"""The gaps of `auto`, and its costs beside the listed optima."""

from collections.abc import Sequence
from functools import partial
from statistics import mean

import networkx as nx

import planarcert
from benchmarks.catalogue import Catalogue, Entry, Line, timed, verified
from planarcert.suites.batch.worker import Outcome


def ratios(entry: Entry, method: str) -> Outcome:
    problem, optimum = entry.read(), entry.optimum
    result, seconds = timed(partial(verified, problem, method))
    if not entry.could_be_optimum(result.lower_bound, result.cost):
        raise AssertionError(f"the listed optimum {optimum} is outside {result!r}")
    found = {"gap": float(result.gap or 1)}
    if optimum:
        found["cost"] = float(result.cost / optimum)
    if not problem.connects and entry.nodes >= 3000:
        found["time"] = seconds / timed(partial(nx.check_planarity, nx.Graph(problem.edges)))[1]
    return found


def paid_by_edges(entry: Entry) -> Outcome:
    problem = entry.read()
    graph = problem.to_networkx()
    weights = dict(graph.nodes(data="weight"))
    for tail, head, data in graph.edges(data=True):
        data["weight"] = weights[tail] + weights[head]
    nx.set_node_attributes(graph, 0, "weight")
    ends = map(problem.node_labels, (problem.sources, problem.destinations))
    return {"gap": float(verified(planarcert.PointToPoint(graph, *ends)).gap)}


def figures_of(outcomes: Sequence[Outcome], key: str, digits: int = 4) -> str:
    values = [outcome[key] for outcome in outcomes if key in outcome]
    return f"mean {mean(values):.{digits}f}, worst {max(values):.{digits}f}"


def _run(catalogue: Catalogue, entries: Sequence[Entry], method: str = "auto") -> list[Outcome]:
    outcomes = catalogue.run(ratios, [(entry, method) for entry in entries])
    for entry, outcome in zip(entries, outcomes, strict=True):
        if "failure" in outcome:
            raise AssertionError(f"{entry}: {outcome}")
    return outcomes


def measure_gaps(catalogue: Catalogue) -> list[Line]:
    entries = catalogue.entries("node-weighted")
    outcomes, lines = _run(catalogue, entries), []
    for name in sorted({entry.problem for entry in entries}):
        some = [found for e, found in zip(entries, outcomes, strict=True) if e.problem == name]
        lines.append((f"gap, {name}, of {len(some)}", figures_of(some, "gap")))
    flowing = [(entry,) for entry in entries if entry.problem == "point-to-point"]
    what = "the same point-to-point, where an edge costs the sum of its ends"
    lines.append((what, figures_of(catalogue.run(paid_by_edges, flowing), "gap")))
    what = "time ÷ `nx.check_planarity`, removal problems from 3,000 nodes"
    return [*lines, (what, figures_of(outcomes, "time", 0))]


def measure(catalogue: Catalogue) -> list[Line]:
    lines = []
    for folders in (
        ["steiner-tree"],
        ["corridors"],
        ["fvs", "directed-fvs", "census"],
        ["arc-sets"],
    ):
        outcomes = _run(catalogue, [e for e in catalogue.entries(*folders) if e.optimum])
        figures = (
            f"cost ÷ optimum: {figures_of(outcomes, 'cost')}; gap: {figures_of(outcomes, 'gap')}"
        )
        lines.append((f"{', '.join(folders)}, of {len(outcomes)}", figures))
    return lines
