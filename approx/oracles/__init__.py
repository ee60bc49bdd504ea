"""The paper's violation oracles, one a file, and `solve`, which runs one by name.

An oracle says which cycles make up M, and picks the engine that suits. Start at `faces.py`.
"""

from approx.oracles.cycle import CYCLE
from approx.oracles.faces import FACES
from approx.oracles.pocket import POCKET
from approx.oracles.three_pocket import THREE_POCKET
from approx.primal_dual import Oracle, run
from planarmodel.certificate import Certificate
from planarmodel.choices import unknown
from planarmodel.problem import Problem

ORACLES: dict[str, Oracle] = {
    oracle.name: oracle for oracle in (CYCLE, FACES, POCKET, THREE_POCKET)
}


def solve(problem: Problem, oracle: str | Oracle = "three-pocket") -> Certificate:
    """Run Algorithm 1 with one oracle, and nothing else. The lower bound is its own dual.

    On a planar graph the cost is at most 3, 18/7 or 12/5 times the bound for `faces`, `pocket` and
    `three-pocket`. `cycle` works on any graph, and gives 5 for planar FVS.

    Args:
        problem: The instance.
        oracle: One of those names.

    Returns: A `Certificate`, which has not been checked.
    Raises: `NotPlanarError` or `InfeasibleError`.

    >>> import networkx as nx, planarcert, approx
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> approx.solve(problem, "pocket").guarantee
    Fraction(18, 7)
    """
    if isinstance(oracle, str):
        if oracle not in ORACLES:
            raise unknown("oracle", oracle, ORACLES)
        oracle = ORACLES[oracle]
    return run(problem, oracle)
