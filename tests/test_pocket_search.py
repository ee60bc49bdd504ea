"""The shortcuts of the pocket search, on graphs too large for the literal oracle."""

from collections import Counter

import pytest

import approx
import certify
from approx import pockets
from approx.face_flow import FaceFlow
from approx.separators import sides_at_cut_node, smaller_side
from planarmodel.generators import generate
from planarmodel.problems import PROBLEMS


def sparse_instances(name):
    for seed, family in enumerate(["grid", "delaunay", "random-planar"]):
        yield generate(family, 60, problem=name, seed=seed, terminals=10, max_weight=9)


@pytest.fixture(autouse=True)
def _always_use_the_flow(monkeypatch):
    monkeypatch.setattr(pockets, "_SPARSE", 0)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_search_of_every_corner_finds_no_smaller_pocket(name, monkeypatch):
    quick, reviewed = pockets.PocketStack.minimal_pocket, []

    def reviewed_in_full(stack):
        top, residual = quick(stack), stack.residual
        nodes, search = top.shell.nodes, pockets.CornerSearch(counted=())
        for node in list(nodes):
            sides = sides_at_cut_node(residual, node, nodes) if residual.is_cut_node(node) else ()
            assert not any(stack._keep_only(top, side) for side in sides)
            assert not any(stack._cut_at_corner(top, d, 0, search) for d in residual.darts_at[node])
        reviewed.append(len(nodes))
        return top

    monkeypatch.setattr(pockets.PocketStack, "minimal_pocket", reviewed_in_full)
    for problem in sparse_instances(name):
        assert certify.check(problem, approx.solve(problem, "three-pocket"))
    assert reviewed


@pytest.mark.parametrize("name", ["subset-fvs", "steiner-forest", "point-to-point"])
def test_the_flow_spares_nearly_every_search_that_would_find_nothing(name, monkeypatch):
    searches = Counter()

    def counting(*arguments):
        searches[FaceFlow.may_hold.__name__] += 1
        return smaller_side(*arguments)

    monkeypatch.setattr(pockets, "smaller_side", counting)
    problem = generate("delaunay", 800, problem=name, terminals=40)
    with_flow = approx.solve(problem, "three-pocket")
    monkeypatch.setattr(FaceFlow, "may_hold", lambda *_: True)
    assert approx.solve(problem, "three-pocket") == with_flow
    assert 0 < 5 * searches["may_hold"] < searches["<lambda>"]
