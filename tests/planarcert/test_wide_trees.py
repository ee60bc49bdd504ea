"""The steps for a tree in a very large graph, made to run on a small one."""

import signal
import threading
from concurrent.futures import Future
from unittest import mock

import numpy as np
import pytest

import planarcert as pc
from approx.deletion.reverse_deletion import made_minimal
from planarcert.solving import first_answer
from planarcert.solving.minimal import made_minimal_locally
from planarsearch.runtime import side_by_side
from tests.instances import NAMES, feasible_instances
from tests.sweep.trial import as_if_large


def raster(seed, terminals=6, **options):
    generator = np.random.default_rng(seed)
    costs = generator.integers(1, 60, (14, 15)).astype(float)
    costs[4:6, 3:11] = np.nan
    cells = np.argwhere(~np.isnan(costs))
    chosen = generator.permutation(cells)[:terminals].tolist()
    return pc.SteinerTree(costs, list(map(tuple, chosen)), **options)


@pytest.mark.parametrize(
    ("seed", "terminals", "options"), [(3, 6, {}), (1, 30, {}), (1, 9, {"distance": True})]
)
def test_the_answer_is_near_the_optimum(seed, terminals, options):
    problem, phases = raster(seed, terminals, **options), []
    optimum = pc.solve(problem, "exact").cost
    with as_if_large():
        result = pc.solve(problem, progress=lambda now: phases.append(now.phase))
    assert "a corridor" in phases and result.verified
    assert 0.95 * optimum <= result.lower_bound <= optimum <= result.cost <= 1.02 * optimum


def test_the_run_beside_the_search_is_the_usual_one():
    usual = pc.solve(problem := raster(3))
    with as_if_large():
        result = pc.solve(problem)
    assert result.verified and result.certificate.run == usual.certificate.run
    assert (result.guarantee, result.worst_step) == (usual.guarantee, usual.worst_step)


@pytest.mark.parametrize("gap", [None, 0])
def test_one_core_gives_what_two_give(gap):
    def at_once(work, **_):
        (outcome := Future()).set_result(work())
        return outcome

    with as_if_large():
        on_two = pc.solve(raster(4, 30), gap=gap)
        with (
            mock.patch.object(side_by_side, "in_background", at_once),
            mock.patch.object(first_answer, "in_background", at_once),
        ):
            assert pc.solve(raster(4, 30), gap=gap).certificate == on_two.certificate


def test_ctrl_c_does_not_wait_for_the_run(monkeypatch):
    released = threading.Event()

    def follow(now):
        if now.phase == "the primal-dual run":
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(first_answer, "_by_run", lambda *_: released.wait())
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with as_if_large(), pytest.raises(pc.Interrupted) as interruption:
            pc.solve(raster(5), progress=follow)
    finally:
        released.set()
        signal.signal(signal.SIGINT, before)
    assert interruption.value.result.verified and interruption.value.result.guarantee is None


@pytest.mark.parametrize("name", NAMES[4:])
def test_deleting_within_the_solution_gives_what_reverse_deletion_gives(name):
    for problem in feasible_instances(name, [8, 14, 30], 30):
        usable = [node for node, weight in enumerate(problem.graph.weights) if weight is not None]
        assert made_minimal_locally(problem, usable) == made_minimal(problem, usable)
