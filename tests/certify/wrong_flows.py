"""The corpus's point-to-point connections. Most lead from a to c, through b, which weighs 5."""

from dataclasses import replace

import planarcert as pc
from planarmodel.certificate import Flow, Relief
from tests.certify.claims import ONE, proving
from tests.instances import joining, spelled

ROUND_C = Relief([3, 4], [5, 5])


def flowing(text, sources, destinations):
    graph = spelled(text)
    options = {"edge_weight": "cost"} if graph.size("cost") else {}
    return pc.PointToPoint(graph, list(sources), list(destinations), **options)


def wrong_flows():
    path = flowing("ab bc b=5", "a", "c")
    assert pc.check(path, proving(path, [0, 1, 2], 5, [Flow(ONE, [ROUND_C])]))
    for name, check, says, relief in [
        ("a side that is not there", "range", "number 6", Relief([6], [1])),
        ("a side twice", "repeat", "twice", Relief([4, 4], [3, 3])),
        ("a side with no depth", "depths", "each side", replace(ROUND_C, depths=[5])),
        ("a hill round a source", "bound", "of 0,", Relief([0, 1, 2], [5, 5, 5])),
        ("a hollow round a destination", "bound", "of 0,", Relief([3, 4], [-5, -5])),
        ("a hill round both", "bound", "of 0,", Relief(list(range(6)), [5] * 6)),
        ("a terminal's own arc loaded", "bound", "of 0,", Relief([0], [-5])),
        ("an arc into a terminal loaded", "bound", "of 0,", Relief([4], [5])),
    ]:
        yield name, check, says, path, proving(path, [0, 1, 2], 5, [Flow(ONE, [relief])])
    nothing = proving(path, [0, 1, 2], 5, [Flow(0 * ONE, [ROUND_C])])
    yield "a flow with no unit", "depths", "positive unit", path, nothing
    tree = joining("ab bc b=5", "ac")
    yield (
        "a flow in a tree",
        "flow-problem",
        "only",
        tree,
        proving(tree, [0, 1, 2], 5, [Flow(ONE, [])]),
    )
    # Both sources enter e, which weighs 5 however many arcs enter it.
    star = flowing("ae be ce de e=5", "ab", "cd")
    a, b = (star.index[node] for node in "ab")
    hollows = [Relief([2 * node, 2 * node + 1], [-5, -5]) for node in (a, b)]
    twice = proving(star, list(range(5)), 5, [Flow(ONE, hollows)])
    yield "a junction paid for twice", "bound", "of 0,", star, twice
