"""Klein and Ravi's spiders for the node-weighted Steiner tree in any graph.

Each step joins, through one centre, the trees with the least cost for each. Its factor of 2 ln k
has no dual behind it, so no certificate claims that. With k terminals it takes k searches of
the graph, and O(k n log k) for each spider at worst.

P. N. Klein and R. Ravi, "A nearly best-possible approximation algorithm for node-weighted Steiner
trees", Journal of Algorithms 19 (1995), 104–115.
"""

import numpy as np

from approx.baselines.shortest_paths import Floats, Numbers, Paths
from approx.deletion.reverse_deletion import reverse_delete
from approx.feasibility import require_feasible
from planarmodel.errors import InputError
from planarmodel.problem import Problem

NAME = "klein-ravi"
MAX_DISTANCES = 30_000_000


def applies(problem: Problem) -> bool:
    cells = len(problem.terminals) * problem.graph.size
    return problem.name == "steiner-tree" and cells <= MAX_DISTANCES


def solve(problem: Problem) -> list[int]:
    if not applies(problem):
        raise InputError(
            f"{NAME} solves steiner-tree only, up to {MAX_DISTANCES} terminals × nodes; "
            "use the method auto"
        )
    require_feasible(problem, NAME)
    order = dict.fromkeys(problem.terminals)
    paths = Paths(problem.graph)
    weights = paths.weights.copy()
    weights[list(order)] = 0
    trees = [[terminal] for terminal in problem.terminals]
    legs = np.full((len(trees), paths.size), np.inf)
    previous = np.zeros(legs.shape, dtype=np.int32)

    def measure(tree: int) -> None:
        distance, previous[tree], _ = paths.nearest(np.array(trees[tree]), weights)
        np.subtract(distance, weights, out=legs[tree], where=np.isfinite(distance))

    for tree in range(len(trees)):
        measure(tree)
    ratios = np.full(paths.size, np.inf)
    stale: Numbers = np.arange(paths.size)
    while len(alive := [tree for tree, nodes in enumerate(trees) if nodes]) > 1:
        ratios[stale] = _ratios(legs[np.ix_(np.array(alive), stale)], weights[stale]).min(axis=0)
        centre = int(ratios.argmin())
        count = 2 + int(_ratios(legs[alive, centre : centre + 1], weights[[centre]]).argmin())
        first, *others = joined = np.argsort(legs[:, centre], kind="stable")[:count].tolist()
        for tree in joined:
            node = centre
            while node >= 0:
                trees[first].append(node)
                order[node] = None
                node = int(previous[tree, node])
        before = legs[joined].min(axis=0)
        for tree in others:
            trees[first] += trees[tree]
            trees[tree], legs[tree] = [], np.inf
        weights[trees[first]] = 0
        measure(first)
        # A leg is in a best spider only if it is at most twice that spider's ratio.
        stale = np.flatnonzero(np.minimum(before, legs[first]) <= 2 * ratios)
    return reverse_delete(problem, list(order))


def _ratios(legs: Floats, centres: Floats) -> Floats:
    """Row i is the cost for each tree of joining a centre's i + 2 nearest."""
    totals = centres + np.cumsum(np.sort(legs, axis=0), axis=0)
    ratios: Floats = totals[1:] / np.arange(2, len(legs) + 1)[:, None]
    return ratios
