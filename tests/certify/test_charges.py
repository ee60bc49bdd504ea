"""The budget is the one that docs/certificate.md states, and every costly loop pays into it."""

import sys
import time
from collections import Counter
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from itertools import chain, repeat
from types import SimpleNamespace

import networkx as nx
import pytest

import certify
import planarcert as pc
from certify import budget
from certify.problems.users import ask_user
from planarmodel.certificate import (
    Cut,
    Cycle,
    Flow,
    Layer,
    Layered,
    Moat,
    Nest,
    Potential,
    Rank,
    Regions,
    Relief,
    Rounded,
    Spread,
)
from tests.certify.claims import ONE, claim, proving, running

PATH, RING = nx.path_graph(3), Cycle([0, 4, 3])
FVS, FOREST = pc.FeedbackVertexSet(nx.cycle_graph(3)), pc.SteinerForest(PATH, [(0, 2)])
FAMILY = pc.CycleFamily(nx.cycle_graph(3), lambda _: True)
FUNCTION = pc.ProperFunction(PATH, lambda held: (0 in held) != (2 in held))
EMPTY = claim(FOREST, [])
FLOWING = pc.PointToPoint(nx.path_graph(3), [0], [2])


def proof_of(problem, *rows):
    return proving(problem, [0, 1, 2], 0, list(rows), [0] * len(rows))


@pytest.mark.parametrize(
    ("problem", "certificate", "expected"),
    [
        (FVS, proof_of(FVS, RING), {"add": (0, 1), "__init__": (1, 1), "bound": (2, 0)}),
        (FVS, proof_of(FVS, Rank([0], [1])), {"_dense": (2, 0)}),
        (FVS, proof_of(FVS, RING, Rounded([0], 1)), {"_rounded": (2, 0)}),
        (FOREST, proof_of(FOREST, Cut(0, [1])), {"_cut": (1, 0)}),
        (FOREST, proof_of(FOREST, Moat(0, [[0]], [1])), {"_moat": (1, 1)}),
        (FOREST, proof_of(FOREST, Spread([0])), {"_spread": (1, 0)}),
        (
            FOREST,
            proof_of(FOREST, Layered(ONE, [Layer(0, 1, [Potential(2, [2], [1])])])),
            {"layered": (1, 0), "_load": (1, 0), "_bear": (1, 0)},
        ),
        (FLOWING, proof_of(FLOWING, Flow(ONE, [Relief([4], [1])])), {"flow": (1, 0)}),
        (
            FUNCTION,
            proof_of(FUNCTION, Regions(Nest([-1], [0, -1]), [1])),
            {"_regions": (1, 0), "values": (1, 0), "members": (0, 1)},
        ),
        (
            FAMILY,
            replace(
                proof_of(FAMILY, Regions(Nest([-1], [0, -1]), [1])), embedding=[2, 4, 0, 5, 1, 3]
            ),
            {"active": (1, 0), "_node_on_cycle": (2, 0)},
        ),
        (
            FVS,
            running(FVS, [0], 1, [RING], [1], [[0, 0, 0]]),
            {"check_run": (1, 1), "_common_denominator": (1, 0)},
        ),
    ],
)
def test_each_costly_loop_pays(problem, certificate, expected, monkeypatch):
    """For each function, how many places pay for work alone, and how many for memory too.

    The amounts are free to change. Charges overlap, so no total would show that one has gone.
    """
    places = set()

    def spend(*_, kept=False):
        caller = sys._getframe(1)
        places.add((caller.f_code.co_name, caller.f_lineno, kept))

    for name, module in list(sys.modules.items()):
        if name.startswith("certify.") and hasattr(module, "spend"):
            monkeypatch.setattr(module, "spend", spend)
    assert certify.check(problem, certificate)
    found = Counter((name, kept) for name, _, kept in places)
    assert {name: (found[name, False], found[name, True]) for name in expected} == expected


def allowed(certificate):
    with budget.budget_for(FOREST, certificate) as left:
        return left.steps, left.kept, left.seconds


# The instance has 3 weights, 4 darts, 2 terminals and 2 ends of pairs. Of the empty certificate,
# each of the 10 fields besides the solution counts as one number.
@pytest.mark.parametrize(
    ("changes", "more"),
    [
        ({}, 0),
        ({"solution": [0] * 5}, 5),
        ({"solution": [2**510]}, 1),
        ({"solution": [2**511]}, 2),
        ({"cost": Fraction(2**600, 3**400)}, 2),
        ({"obstruction": Cut(2**511, [0])}, 2),
    ],
)
def test_the_limits_are_those_of_the_specification(changes, more):
    size = 11 + 10 + more
    steps = 20_000_000 + 300 * size
    assert allowed(replace(EMPTY, **changes)) == (steps, 5_000_000 + 10 * size, steps * 1e-6)


def test_the_ceiling_on_numbers_kept(monkeypatch):
    monkeypatch.setattr(budget, "FREE_KEPT", 10**9)
    assert allowed(EMPTY)[1] == 15_000_000 + 20 * 11


def test_a_file_counts_for_at_most_10_numbers_a_byte(tmp_path):
    replace(EMPTY, solution=[0] * 10_000).save(file := tmp_path / "padded.json.gz")
    size = 11 + 10 * file.stat().st_size
    assert allowed(pc.Certificate.load(file))[0] == 20_000_000 + 300 * size


@pytest.mark.parametrize(
    ("arguments", "kept", "steps", "numbers"),
    [
        ((7,), False, 7, 0),
        ((7, 2**510, 2**510), True, 7, 7),
        ((7, 2**511), True, 14, 14),
        ((7, 2**511, 2**1023), True, 14 * 9, 14),
    ],
)
def test_the_budget_may_be_spent_to_the_last_unit(arguments, kept, steps, numbers):
    with budget.budget_for(FOREST, EMPTY) as left:
        left.steps, left.kept = steps, numbers
        budget.spend(*arguments, **{"kept": True} if kept else {})
        assert (left.steps, left.kept) == (0, 0)
        for left.steps, left.kept in ((steps - 1, numbers), (steps, numbers - 1)):
            with pytest.raises(pc.InputError, match="budget"):
                budget.spend(*arguments, kept=kept)
    budget.spend(10**12)


def test_a_users_function_is_given_its_own_time_and_no_more():
    with budget.budget_for(FOREST, EMPTY) as left:
        before, started = left.seconds, time.monotonic()
        ask_user(time.sleep, 0.002)
        assert 0.001 < left.seconds - before < time.monotonic() - started + 0.001


def test_the_watchdog_is_given_the_memory_of_the_specification(monkeypatch):
    watchdog, limits = budget._watchdog, []
    monkeypatch.setattr(
        budget, "_watchdog", lambda *given: limits.append(given[1]) or watchdog(*given)
    )
    allowed(EMPTY)
    assert limits == [2**30 + 2**10 * 11]


def test_terminals_count_without_pairs():
    with budget.budget_for(pc.SteinerTree(PATH, [0, 2]), EMPTY) as left:
        assert left.steps == 20_000_000 + 300 * (3 + 4 + 2 + 10)


def test_a_users_function_may_be_asked_outside_a_check():
    assert ask_user(len, [0]) is True


@pytest.mark.parametrize(
    ("clock", "processor", "memory", "is_stopped"),
    [(5, 99, 7, False), (99, 5, 7, False), (6, 6, 0, True), (0, 0, 8, True)],
)
def test_the_watchdog_allows_5_seconds_and_7_bytes_if_told_so(
    clock, processor, memory, is_stopped, monkeypatch
):
    def rising(by):
        return chain([1000], repeat(1000 + by)).__next__

    def peak_bytes():
        readings.append(peak())
        return readings[-1]

    peak, readings = rising(memory), []
    clocks = SimpleNamespace(monotonic=rising(clock), process_time=rising(processor))
    monkeypatch.setattr(budget, "time", clocks)
    monkeypatch.setattr(budget, "_peak_bytes", peak_bytes)
    outcome = pytest.raises(budget.OverBudget) if is_stopped else nullcontext()
    with outcome, budget._watchdog(budget.Budget(0, 0, 5), 7):
        # A third reading shows that the watchdog has let the second pass.
        while len(readings) < 3:
            time.sleep(0.005)


@pytest.mark.parametrize(("platform", "peak"), [("linux", 3072), ("darwin", 3), ("win32", 0)])
def test_peak_memory_is_read_in_bytes(platform, peak, monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrusage", lambda _: SimpleNamespace(ru_maxrss=3))
    monkeypatch.setattr(budget, "sys", SimpleNamespace(platform=platform))
    assert budget._peak_bytes() == peak
