"""The slice of the sweep that CI runs: each problem with each placing of the weights."""

import pytest

from tests.sweep.cases import KINDS, ROUND
from tests.sweep.trial import run


@pytest.mark.parametrize("seed", range(36))
def test_all_methods_and_solvers_agree(seed):
    run(seed, limit=1, most_nodes=200)


@pytest.mark.parametrize("seed", range(ROUND, ROUND + len(KINDS)))
def test_they_agree_on_tiny_weights(seed):
    run(seed, limit=1, most_nodes=50)


@pytest.mark.parametrize("seed", range(8))
def test_they_agree_on_prizes(seed):
    run(seed, limit=1, most_nodes=200, prizes=True)
