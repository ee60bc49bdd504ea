"""On every problem, compiled kernels give the answer that interpreted ones give."""

import pytest

import exact
import planarcert as pc
from planarmodel.budgets import with_budget
from planarmodel.generators import generate
from planarsearch.runtime import kernels
from tests.instances import NAMES, instance


def in_mode(is_compiled, function):
    """What the function returns with every kernel in one mode, and the kernels that it called."""
    called, call = set(), kernels.Kernel.__call__

    def watched(kernel, *arguments):
        called.add(kernel.function.__name__)
        before = kernels._Choice.interpreted_seconds
        results = call(kernel, *arguments)
        assert (kernels._Choice.interpreted_seconds == before) == is_compiled
        return results

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kernels.Kernel, "__call__", watched)
        patch.setattr(kernels.Kernel, "_should_compile", lambda _: is_compiled)
        # Huge numbers are interpreted even by a kernel whose machine code is loaded.
        patch.setattr(kernels, "has_huge_numbers", lambda _: not is_compiled)
        return function(), called


def answers(name, edge_costs):
    if name == "proper-function":
        problem = instance(name, 16, 2, edge_costs=edge_costs)
    else:
        size = 16 if edge_costs and name in NAMES[:4] else 36
        problem = generate(
            "delaunay", size, problem=name, terminals=8, max_weight=9, edge_costs=edge_costs
        )
    if problem.has_prizes and edge_costs:
        problem = with_budget(problem, 20)
    bound = exact.prove(problem, most_nodes=1) if problem.pairs_to_join else None
    return pc.solve(problem).certificate, exact.solve(problem), bound


@pytest.mark.parametrize("name", [*NAMES, "prize-collecting-tree"])
def test_answers_do_not_depend_on_compiling(name):
    def on_nodes_and_on_edges():
        return answers(name, False), answers(name, True)

    interpreted, called = in_mode(False, on_nodes_and_on_edges)
    assert called and in_mode(True, on_nodes_and_on_edges) == (interpreted, called)
