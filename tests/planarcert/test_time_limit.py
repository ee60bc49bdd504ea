"""A time limit buys a better solution and a better bound. The clock is the test's own."""

import pytest

import exact
import planarcert as pc
from exact.programs.directed_cuts import DirectedCutProgram
from planarmodel.generators import generate
from planarsearch.runtime.deadline import Deadline

LIMIT = 1000


@pytest.fixture
def clock(monkeypatch):
    """It stands still until a test moves it."""
    now = [0]
    monkeypatch.setattr(Deadline, "_now", staticmethod(lambda: now[0]))
    return now


def until_branching(problem, clock):
    def follow(progress):
        if progress.phase == "branching":
            clock[0] += LIMIT

    return pc.solve(problem, time_limit=LIMIT, progress=follow)


def test_the_search_goes_on_and_finds_a_cheaper_solution(clock):
    problem = generate("grid", 400, seed=1)
    plain, limited = pc.solve(problem), until_branching(problem, clock)
    assert limited.verified and limited.cost < plain.cost


def test_the_proof_goes_on_and_closes_the_gap(clock, cli, no_relaxation):
    problem = generate(
        "delaunay", 70, problem="steiner-forest", terminals=20, edge_costs=True, seed=3
    )
    pc.write(problem, "forest.json")
    plain = cli("solve", "forest.json", "--json").json
    limited = cli("solve", "forest.json", "--json", "--time-limit", LIMIT).json
    assert not plain["proved_optimal"] and limited["proved_optimal"]


def test_a_proof_stops_listing_its_first_rows_at_the_deadline(clock, monkeypatch):
    made, usual = [], DirectedCutProgram._cut_row

    def slow(*arguments):
        made.append(clock[0])
        clock[0] += LIMIT
        return usual(*arguments)

    monkeypatch.setattr(DirectedCutProgram, "_cut_row", slow)
    exact.prove(generate("grid", 100, problem="steiner-tree", terminals=3), time_limit=LIMIT)
    assert made == [0]


def test_exact_is_no_worse_than_auto_in_half_as_long_again(clock):
    def follow(progress):
        clock[0] += {"ascents": LIMIT / 1.5, "the exact search": LIMIT}.get(progress.phase, 0)

    problem = generate("grid", 900, problem="steiner-forest", terminals=40)
    found = pc.solve(problem)
    limited = pc.solve(problem, "exact", time_limit=LIMIT, progress=follow)
    assert clock[0] > LIMIT
    assert (limited.cost, limited.lower_bound) == (found.cost, found.lower_bound)


def test_auto_takes_the_optimum_of_a_small_table():
    problem = generate("delaunay", 80, problem="subset-fvs", terminals=20, seed=1)
    assert pc.solve(problem).cost == 949


def test_auto_closes_a_small_forest():
    for seed in range(3):
        problem = generate("grid", 100, problem="steiner-forest", terminals=20, seed=seed)
        assert pc.solve(problem).proved_optimal
