"""The bound that packs cycles a patch at a time."""

from fractions import Fraction

import pytest

import approx
import planarcert
from certify.cells import Cells
from certify.proof.branching import check_proof
from exact.bounds import patches
from exact.bounds.patches import pack
from exact.proof import relaxation_value
from planarcert.solving.steps import programs, removal
from planarmodel.generators import generate
from planarmodel.runtime.deadline import Deadline
from tests.instances import NAMES, feasible_instances

REMOVALS = NAMES[:4]


def packed_bound(problem, known=Fraction(0), deadline=None):
    solution = approx.solve(problem, "cycle").solution
    bound = pack(problem, solution, known, 1, deadline or Deadline())
    assert check_proof(Cells(problem, None), bound.proof) == bound.value
    return bound.value


@pytest.mark.parametrize("planar", [True, False])
@pytest.mark.parametrize("name", REMOVALS)
def test_the_checker_finds_the_same_bound(name, planar, monkeypatch):
    monkeypatch.setattr(patches, "_NEW_NODES", 6)
    sizes = [1, 9, 25] if planar else [9]
    assert sum(map(packed_bound, feasible_instances(name, sizes, 18, planar=planar))) > 0


@pytest.mark.parametrize("name", REMOVALS)
def test_little_is_lost_at_the_edges_of_patches(name, monkeypatch):
    monkeypatch.setattr(patches, "_NEW_NODES", 300)
    problem = generate("delaunay", 900, problem=name)
    assert packed_bound(problem) > 0.93 * relaxation_value(problem)


def test_it_gives_up_without_time_or_hope(monkeypatch):
    monkeypatch.setattr(patches, "_NEW_NODES", 30)
    problem = generate("delaunay", 900)
    whole = packed_bound(problem)
    assert packed_bound(problem, deadline=Deadline(0)) == 0
    assert 0 < packed_bound(problem, known=2 * whole) < whole / 2


def test_auto_uses_patches_where_the_graph_is_too_large_for_one_relaxation(monkeypatch):
    monkeypatch.setattr(programs, "prove", lambda *_, **__: None)
    monkeypatch.setattr(removal, "_PATCH_EDGES", 0)
    monkeypatch.setattr(patches, "_NEW_NODES", 200)
    problem = generate("delaunay", 600, problem="bipartization")
    result = planarcert.solve(problem)
    assert result.verified and result.lower_bound > 1.2 * approx.solve(problem, "faces").lower_bound
    assert planarcert.solve(problem, time_limit=1).verified
