"""The prize-collecting tree: gaps, costs beside pcst-fast2's, budgets, `exact`, and growth."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from statistics import geometric_mean

import numpy as np

import planarcert
from benchmarks.catalogue import Catalogue, Entry, Line, timed, verified
from benchmarks.large import growth_row, solved
from benchmarks.quality import figures_of
from benchmarks.rasters import landscape
from benchmarks.reach import solved_row
from planarcert.solving.bare_solutions import solution_of
from planarcert.suites.batch.worker import Outcome
from planarmodel.generators import generate
from planarsearch.kernel_lists import FOR_PRIZES
from planarsearch.runtime.kernels import warm_up

_KINDS = {"node-weighted": ("t",), "Cologne": ("i",), "K and P": ("K", "P"), "hand": ("hand",)}


def _kinds(catalogue: Catalogue) -> Iterator[tuple[str, list[Entry]]]:
    for kind, starts in _KINDS.items():
        yield kind, [e for e in catalogue.entries("prizes") if e.name.startswith(starts)]


def _pcst_fast(problem: planarcert.Problem) -> tuple[Fraction, float]:
    """Its cost and time. It takes no node weights, so an edge also costs half of each end's."""
    from pcst_fast import pcst_fast

    ends, weights = np.array(problem.edges), np.array(problem.node_weights, float)
    costs = np.array(problem.edge_costs or [0] * len(ends), float) + weights[ends].sum(axis=1) / 2
    prizes = np.zeros(len(weights))
    for node, units in problem.objective.prizes.items():
        prizes[node] = units / problem.graph.scale
    (root,) = problem.terminals or [-1]
    (nodes, _), seconds = timed(partial(pcst_fast, ends, prizes, costs, root, 1, "strong", 0))
    # Its nodes are joined by the cheapest edges among them, which can only help it.
    solution = solution_of(problem, problem.node_labels(nodes.tolist()))
    return problem.objective.cost(solution), seconds


def beside_peer(entry: Entry) -> Outcome:
    warm_up(FOR_PRIZES)
    problem = entry.read()
    result, seconds = timed(partial(verified, problem))
    if not entry.could_be_optimum(result.lower_bound, result.cost):
        raise AssertionError(f"the listed optimum {entry.optimum} is outside {result!r}")
    cost, theirs = _pcst_fast(problem)
    found = {"gap": float(result.gap), "peer": float(cost / result.cost), "time": seconds / theirs}
    return found | ({"cost": float(result.cost / entry.optimum)} if entry.optimum else {})


def measure(catalogue: Catalogue) -> Iterator[Line]:
    for kind, entries in _kinds(catalogue):
        outcomes = catalogue.run(beside_peer, [(entry,) for entry in entries])
        gaps, costs = figures_of(outcomes, "gap"), figures_of(outcomes, "cost")
        yield f"**{kind}**, of {len(entries)}", f"gap: {gaps}; cost ÷ optimum: {costs}"
        peer = [outcome["peer"] for outcome in outcomes]
        times = geometric_mean(outcome["time"] for outcome in outcomes)
        figures = f"mean {np.mean(peer):.3f}, {min(peer):.3f} to {max(peer):.3f}"
        yield "pcst-fast2", f"its cost ÷ ours: {figures}; our time ÷ its: {times:.0f}"


def within_budget(entry: Entry) -> Outcome:
    result = verified(entry.read())
    return {"gap": float(result.collected_bound / result.collected)}


def measure_budgets(catalogue: Catalogue) -> Iterator[Line]:
    entries = catalogue.entries("budgets")
    outcomes = catalogue.run(within_budget, [(entry,) for entry in entries])
    for entry, outcome in zip(entries, outcomes, strict=True):
        yield f"{entry.name}, {entry.nodes:,} nodes", f"bound ÷ collected {outcome['gap']:.4f}"


def measure_reach(catalogue: Catalogue) -> Iterator[Line]:
    for kind, entries in _kinds(catalogue):
        if kind != "hand":
            yield solved_row(catalogue, f"`exact`, {kind}", entries)


def on_landscape(side: int, terms: str) -> Outcome:
    """One cell in fifty has a prize, of about what it costs to reach the next."""
    warm_up(FOR_PRIZES)
    costs, roots = landscape("rolling", side, 5 * (terms != "no root"))
    generator = np.random.default_rng(side)
    prizes = generator.integers(1, 600, costs.shape)
    prizes *= generator.random(costs.shape) < 0.02
    budget = int(costs.sum() / 30) if terms == "a budget" else None
    kind = partial(planarcert.PrizeCollectingTree, prize=prizes, budget=budget)
    return solved(partial(kind, costs, (), roots))


def on_delaunay(nodes: int) -> Outcome:
    warm_up(FOR_PRIZES)
    problem = generate("delaunay", nodes, problem=planarcert.PrizeCollectingTree.name)
    return solved(lambda: problem)


def measure_growth(catalogue: Catalogue) -> Iterator[Line]:
    found = [catalogue.run_alone(on_delaunay, nodes) for nodes in (10_000, 100_000)]
    yield growth_row("Delaunay graphs of 10,000 and 100,000 nodes", *found)
    for terms in ("no root", "five roots", "a budget"):
        found = [catalogue.run_alone(on_landscape, side, terms) for side in (100, 317)]
        yield growth_row(f"10,000 and 100,000 cells, {terms}", *found)
