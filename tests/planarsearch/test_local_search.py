"""The swaps do their share: they beat the greedy order that they start from."""

from fractions import Fraction

import pytest

import exact
from approx.deletion.reverse_deletion import reverse_delete
from certify.checker import check_solution
from planarcert.solving.steps.removal import improve
from planarmodel.generators import generate
from planarsearch.runtime.deadline import Deadline
from tests.instances import NAMES


@pytest.mark.parametrize("name", NAMES[:4])
def test_swaps_take_the_greedy_solution_close_to_the_optimum(name):
    """With no time there is no sweep, and only the greedy order is tried."""
    problem = generate("delaunay", 60, problem=name, terminals=15)
    poor = reverse_delete(problem, range(problem.graph.size))
    greedy, swapped = (
        check_solution(problem, improve(problem, poor, {}, set(), 1, deadline))
        for deadline in (Deadline(0), Deadline())
    )
    optimum = exact.solve(problem).cost
    assert optimum <= swapped <= Fraction(103, 100) * optimum < greedy
