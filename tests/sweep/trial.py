"""Run every method and solver on one case, and hold the answers against each other."""

import time
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from unittest import mock

import pytest

import certify
import exact
import planarcert as pc
from certify import checker
from certify.budget import budget_for
from exact.effort import Tables
from exact.solvers import installed
from planarcert.solving.effort import Wide
from planarcert.solving.methods import default_methods
from planarsearch.effort import Ascent
from tests.sweep.cases import case

BUDGET_SHARE = 0.25
"""Of the checker's budget, the most that a certificate of ours may use."""

GAP = Fraction(1, 10)

SPARE_SECONDS = 0.5
"""Beyond the promised 10%, for loading a solver and for the clock's own noise."""


@contextmanager
def as_if_large():
    """Every tree then takes the steps for a very large graph, with passes of ascent in pairs."""
    with (
        mock.patch.multiple(Wide, FEWEST_NODES=0, ALWAYS_ABOVE=0, SEARCH_WORK=50),
        mock.patch.object(Ascent, "PAIRED_FROM", 0),
    ):
        yield


def timed(problem, method, **options):
    """Processor time, so that a busy machine does not look like an overrun."""
    started = time.process_time()
    result = pc.solve(problem, method, **options)
    seconds = time.process_time() - started
    assert result.verified, (method, options, result.verdict.reason)
    return result, seconds


@contextmanager
def well_within_budget(problem, certificate):
    with budget_for(problem, certificate) as budget:
        whole = replace(budget)
        yield
        assert min(budget.steps / whole.steps, budget.kept / whole.kept) > 1 - BUDGET_SHARE


def seconds_to_check(result):
    """As read back from a file."""
    saved = pc.Certificate.from_json(result.certificate.to_json())
    with mock.patch.object(checker, "budget_for", well_within_budget):
        started = time.process_time()
        assert certify.check(result.problem, saved) == result.verdict
    return time.process_time() - started


def limited_runs(seed):
    solvers = installed()
    yield "auto", {}
    yield from (("exact", {"solver": solver}) for solver in solvers)
    yield "exact", {"prove": True}
    yield "exact", {"solver": solvers[seed % len(solvers)], "formulation": "plain"}


def from_just_above(problem, optimal, limit):
    """The outcome from a start that has the lightest idle node too, or None if there is none.

    With tiny weights the start costs the optimum plus 1, so the reduced costs have nothing to
    spare. The table for few terminals is off, since it would not look at the start.
    """
    graph = problem.graph
    idle = {node for node, weight in enumerate(graph.weights) if weight} - set(optimal)
    if not idle or problem.has_prizes:
        return None
    start = [*optimal, min(idle, key=lambda node: (graph.weights[node], node))]
    with mock.patch.multiple(Tables, QUICK=0, QUICK_COMPILED=0, LONG=0):
        return exact.solve(problem, start=start, time_limit=limit)


def run(seed, limit, most_nodes=400, prizes=False):
    """Returns how many of the runs with a time limit reached the optimum."""
    _, problem = case(seed, most_nodes, prizes)
    try:
        auto, auto_seconds = timed(problem, "auto")
    except pc.InfeasibleError as error:
        assert pc.check(problem, error.certificate).infeasible
        for method in ("exact",) if prizes else ("cycle", "exact"):
            with pytest.raises(pc.InfeasibleError):
                pc.solve(problem, method)
        return 0
    results, optima = [auto], []
    for method in set(default_methods(problem)) - {"auto"}:
        if auto.planar or method not in ("faces", "pocket", "three-pocket"):
            results.append(timed(problem, method)[0])
    results.append(near := timed(problem, "auto", gap=GAP)[0])
    high, low = near.cost, near.lower_bound
    if near.collected_bound is not None:
        high, low = near.collected_bound, near.collected
    assert near.gap_reached == (high <= (1 + GAP) * low)
    if problem.name == "steiner-tree":
        with as_if_large():
            results.append(timed(problem, "auto")[0])
    for result in results:
        seconds_to_check(result)
    first_run = timed(problem, "auto", time_limit=0)[1]
    for method, options in limited_runs(seed):
        result, seconds = timed(problem, method, time_limit=limit, **options)
        allowed = 1.1 * limit + first_run + seconds_to_check(result) + SPARE_SECONDS
        assert seconds <= allowed, f"{method} {options} took {seconds:.1f} s for {limit}"
        results.append(result)
        if result.status != "approximate" or result.cost == result.lower_bound:
            optima.append(result.cost)
            if seconds + 2 * auto_seconds < limit / 3 and method == "exact":
                assert result.lower_bound >= auto.lower_bound, (
                    f"exact {options} has the lesser bound"
                )
    best = min(results, key=lambda result: result.cost)
    least = best.cost
    if optima and (outcome := from_just_above(problem, best.certificate.solution, limit)):
        assert outcome.cost == least or (outcome.cost > least and not outcome.optimal), (
            f"from just above {least}, the answer is {outcome.cost}"
        )
    assert max(result.lower_bound for result in results) <= least
    assert set(optima) <= {least}, f"the optima {set(optima)} are not all {least}"
    assert all(r.guarantee is None or r.cost <= r.guarantee * least for r in results)
    if seed % 7 < 2:
        assert "nan" not in auto.plot().svg
    return len(optima)
