"""The corpus's prize-collecting trees. Most are on the path a, b, c, where b weighs 5."""

from dataclasses import replace

import planarcert as pc
from planarmodel.certificate import Budget, Credited, Cut, Layer, Layered, Moat, Potential, Prized
from tests.certify.claims import ONE, claim, proving, running
from tests.instances import joining
from tests.prizes.cases import planning

PATH = "ab bc b=5"
MOAT = Credited([1, 2], [5, 5], [2], [5])


def prized(*potentials, order=(), stakes=(), allowance=0):
    return Prized(ONE, list(potentials), list(order), list(stakes), allowance)


def infeasible(certificate):
    return replace(certificate, solution=None, cost=None, lower_bound=None)


def _plans():
    rooted, free = planning(PATH, {"c": 8}, roots="a"), planning(PATH, {"a": 8, "c": 8})
    yield "a tree with no root", "feasible", "node 'c'", rooted, claim(rooted, [0, 2])
    yield "two trees", "feasible", "node 'c'", free, claim(free, [0, 2])
    needy = planning(PATH, {}, terminals="c", roots="ab")
    yield "a terminal not served", "feasible", "terminal", needy, claim(needy, [0])
    poor = planning(PATH, {"c": 8}, roots="a", budget="4.999")
    yield "too much spent", "feasible", "past the budget", poor, claim(poor, [0, 1, 2])
    forgetful = replace(claim(rooted, [0]), cost=0 * ONE)
    yield "a lost prize forgotten", "cost", "costs 8", rooted, forgetful
    for name, other in {
        "prize": planning(PATH, {"c": 9}, roots="a"),
        "root": planning(PATH, {"c": 8}, roots="b"),
        "role": planning(PATH, {"c": 8}, terminals="a"),
        "budget": planning(PATH, {"c": 8}, roots="a", budget=0),
    }.items():
        yield f"another {name}", "instance", "another instance", other, claim(rooted, [0])
    run = running(rooted, [0, 1, 2], 0, [], [], [])
    yield "a run", "run-problem", "no primal-dual run", rooted, run


def _moats():
    rooted = planning(PATH, {"c": 8}, roots="a")
    assert pc.check(rooted, proving(rooted, [0, 1, 2], 5, [prized(MOAT)]))
    for name, check, says, row in [
        ("credit past the depth", "credit", "node 2", prized(replace(MOAT, credits=[8]))),
        ("a negative credit", "amounts", "0 or more", prized(replace(MOAT, credits=[-1]))),
        ("a payer with no credit", "amounts", "each node", prized(replace(MOAT, credits=[]))),
        ("a moat too deep", "bound", "of 5,", prized(Credited([1, 2], [8, 8], [2], [8]))),
        ("a moat round the root", "bound", "of 0,", prized(Credited([0, 1, 2], [8] * 3, [2], [8]))),
        ("a stake beside a root", "allowance", "given roots", prized(order=[2], stakes=[8])),
        ("an allowance beside a root", "allowance", "given roots", prized(allowance=1)),
        ("a budget that is not there", "no-budget", "with a budget", Budget()),
    ]:
        yield name, check, says, rooted, proving(rooted, [0], 8, [row])
    both = planning("ab bc cd b=5", {"c": 4, "d": 4}, roots="a")
    twice = prized(Credited([1, 2, 3], [5] * 3, [2, 3], [4, 4]))
    yield "one moat paid for twice", "credit", "node 3", both, proving(both, [0], 8, [twice])
    near = planning("ab bc cd b=5 d=1", {"c": 8}, roots="ad")
    blind = proving(near, [0, 1, 2], 5, [prized(Credited([1, 2, 3], [5] * 3, [2], [5]))])
    yield "a nearer root overlooked", "bound", "of 1,", near, blind
    tree = joining(PATH, "ac")
    stray = proving(tree, [0, 1, 2], 5, [prized(MOAT)])
    yield "credit in a Steiner tree", "prized-problem", "prize-collecting", tree, stray


def _with_no_root():
    """The optimum is 1: serve c alone."""
    free = planning(PATH, {"a": 1, "c": 8})
    for name, check, says, row in [
        ("a root taken for granted", "bound", "of 0,", prized(MOAT)),
        ("stakes with no allowance", "bound", "of 0,", prized(order=[0, 2], stakes=[1, 4])),
        ("a negative allowance", "allowance", "negative", prized(allowance=-5)),
        ("a negative stake", "amounts", "0 or more", prized(order=[0, 2], stakes=[-4, 4])),
    ]:
        yield name, check, says, free, proving(free, [0, 1, 2], 5, [row])


def _rows_of_other_problems():
    """Each terminal has a root of its own, so nothing needs to join them."""
    fed = planning(PATH, {}, terminals="ac", roots="ac")
    joined = Layered(ONE, [Layer(0, 5, [Potential(2, [1, 2], [5, 5])])])
    for check, says, row in [
        ("cut-active", "", Cut(0, [1])),
        ("moat-root", "", Moat(2, [[2]], [5])),
        ("potential-terminal", "no group", joined),
    ]:
        yield "terminals joined up", check, says, fed, proving(fed, [0, 1, 2], 5, [row])


def _budgets():
    for budget in (4, 5, None):
        problem = planning(PATH, {}, terminals="c", roots="a", budget=budget)
        too_dear = infeasible(proving(problem, [], 0, [prized(MOAT)]))
        if budget == 4:
            assert pc.check(problem, too_dear).infeasible
            both = replace(too_dear, lower_bound=ONE)
            yield "a bound and no plan", "contradiction", "nothing else", problem, both
        else:
            yield f"a budget of {budget} is enough", "affordable", "spends 5", problem, too_dear
    optional = planning(PATH, {"c": 8}, roots="a", budget=4)
    too_dear = infeasible(proving(optional, [], 0, [prized(MOAT)]))
    yield "a prize taken for a terminal", "affordable", "spends 0", optional, too_dear
    enough = planning(PATH, {"c": 8}, roots="a", budget=5)
    priced = proving(enough, [0], 8, [prized(MOAT), Budget()])
    yield "a budget that just suffices", "bound", "of 0,", enough, priced


def wrong_plans():
    for cases in (_plans, _moats, _with_no_root, _rows_of_other_problems, _budgets):
        yield from cases()
