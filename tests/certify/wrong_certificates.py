"""The corpus of wrong certificates: each is a valid one with a single thing changed."""

from dataclasses import dataclass, replace
from fractions import Fraction

import networkx as nx

import approx
import exact
import planarcert as pc
from planarmodel.certificate import (
    Branch,
    Certificate,
    Cut,
    Cycle,
    Dense,
    Dual,
    Layer,
    Layered,
    Leaf,
    Moat,
    Nest,
    Potential,
    Proof,
    Rank,
    Regions,
    Rootless,
    Rounded,
    Spread,
    Witnesses,
)
from planarmodel.generators import generate
from tests.certify.claims import ONE, claim, darts, proving, running, with_run, witnessed
from tests.certify.wrong_flows import wrong_flows
from tests.certify.wrong_plans import wrong_plans
from tests.instances import weighted


@dataclass(frozen=True)
class Wrong:
    name: str
    check: str
    says: str
    problem: pc.Problem
    certificate: Certificate


def _headline():
    fvs = generate("delaunay", 14)
    good = approx.solve(fvs, "three-pocket")
    stronger = replace(good, lower_bound=good.lower_bound + Fraction(1, 10**30))
    yield "another instance", "instance", "another instance", generate("delaunay", 14, seed=1), good
    yield (
        "no solution",
        "incomplete",
        "neither",
        fvs,
        Certificate("fvs", fvs.digest, "auto", cost=Fraction(0)),
    )
    yield "negative index", "range", "number -1", fvs, replace(good, solution=[-1, *good.solution])
    yield "node twice", "repeat", "twice", fvs, claim(fvs, good.solution * 2)
    yield "cost too low", "cost", f"costs {good.cost}", fvs, replace(good, cost=good.cost - 1)
    yield "bound too high", "bound", "short of", fvs, stronger
    yield (
        "the factor 9/4",
        "factor",
        "18/7, not 9/4",
        fvs,
        replace(approx.solve(fvs, "pocket"), guarantee=Fraction(9, 4)),
    )
    yield "a loose factor", "factor", "not 100", fvs, with_run(good, factor=Fraction(100))
    yield (
        "factor below 1",
        "factor-range",
        "1/2",
        (empty := pc.FeedbackVertexSet(nx.Graph())),
        claim(empty, [], guarantee=ONE / 2),
    )
    yield "unknown method", "method", "magic", fvs, replace(good, method="magic", guarantee=None)
    yield (
        "another oracle's run",
        "method-run",
        "faces",
        fvs,
        replace(good, method="faces", guarantee=Fraction(3)),
    )
    yield (
        "guarantee not met",
        "guarantee",
        "above 1",
        fvs,
        replace(good, method="plugin:x", guarantee=ONE),
    )
    k5 = pc.FeedbackVertexSet(nx.complete_graph(5))
    yield (
        "planar guarantee for K5",
        "guarantee-run",
        "planar run",
        k5,
        replace(pc.solve(k5).certificate, guarantee=Fraction(12, 5)),
    )
    for name in (
        "fvs",
        "directed-fvs",
        "subset-fvs",
        "bipartization",
        "steiner-tree",
        "steiner-forest",
        "t-join",
        "point-to-point",
    ):
        problem = generate("random-planar", 30, problem=name, terminals=4)
        solution = approx.solve(problem).solution
        solution.remove(next(node for node in solution if node not in problem.terminals))
        yield f"{name} less a node", "feasible", "node ", problem, claim(problem, solution)
    lone = pc.SteinerTree(nx.path_graph(3), [1])
    yield "terminal left out", "feasible", "node 1", lone, claim(lone, [])
    fixed = nx.cycle_graph(3)
    nx.set_node_attributes(fixed, {0: "inf", 1: 1, 2: 1}, "weight")
    fixed = pc.FeedbackVertexSet(fixed)
    ring = Cycle(darts(fixed, [0, 1, 2]))
    yield "infinite node", "forbidden", "node 0", fixed, claim(fixed, [0])
    yield (
        "false infeasibility",
        "obstruction",
        "node 1",
        fixed,
        Certificate("fvs", fixed.digest, "auto", obstruction=ring),
    )
    apart = pc.SteinerTree(nx.empty_graph(2), [0, 1])
    yield (
        "both at once",
        "contradiction",
        "nothing else",
        apart,
        claim(apart, [0, 1], obstruction=Cut(0, [])),
    )


def _embeddings():
    k4 = pc.FeedbackVertexSet(nx.complete_graph(4))
    good = approx.solve(k4, "faces")
    twisted = list(good.embedding)
    for dart in k4.graph.darts_at[0]:
        twisted[good.embedding[dart]] = dart
    yield (
        "short embedding",
        "embedding-size",
        "11 darts",
        k4,
        replace(good, embedding=good.embedding[1:]),
    )
    yield "on the torus", "planar", "too few", k4, claim(k4, good.solution, embedding=twisted)
    yield (
        "darts cross nodes",
        "rotation",
        "one circle",
        k4,
        claim(k4, good.solution, embedding=[d ^ 1 for d in range(12)]),
    )
    yield "faces of nothing", "no-embedding", "no embedding", k4, replace(good, embedding=None)
    regions = good.run.regions
    yield (
        "a parent that comes later",
        "laminar",
        "set 0",
        k4,
        with_run(good, regions=replace(regions, parent=[99, *regions.parent[1:]])),
    )
    yield (
        "an extra cell",
        "cell-count",
        "5 cells",
        k4,
        with_run(good, regions=replace(regions, cells=[*regions.cells, -1])),
    )


def _runs():
    for name in (
        "fvs",
        "directed-fvs",
        "subset-fvs",
        "bipartization",
        "steiner-tree",
        "steiner-forest",
        "t-join",
        "point-to-point",
    ):
        problem = generate("random-planar", 30, problem=name, terminals=4)
        good = approx.solve(problem, "faces")
        regions = good.run.regions
        idle = with_run(good, regions=replace(regions, parent=[*regions.parent, -1]))
        yield f"{name}, an empty region", "region", f"region {len(regions.parent)}", problem, idle
    square = nx.cycle_graph(4)
    good = approx.solve(pc.FeedbackVertexSet(square), "faces")
    arcs = nx.DiGraph([(0, 1), (1, 2), (2, 3), (0, 3)])
    for problem in (
        pc.Bipartization(square),
        pc.SubsetFeedbackVertexSet(square, []),
        pc.DirectedFeedbackVertexSet(arcs),
    ):
        borrowed = replace(good, problem=problem.name, instance=problem.digest)
        yield f"{problem.name}, a face that needs no hit", "region", "region 0", problem, borrowed

    ring = pc.FeedbackVertexSet(weighted(nx.cycle_graph(3), [2, 3, 4]))
    row = [Cycle(darts(ring, [0, 1, 2]))]
    yield (
        "overloaded",
        "overload",
        "node 0 bears a load of 3",
        ring,
        running(ring, [1], 3, row, [3], [[0, 0, 0]]),
    )
    enormous = running(ring, [0], 2, row, [10**3900, Fraction(1, 3**8000)], [[0, 0, 1]])
    yield "a load too long to print", "overload", "about 1.0", ring, enormous
    yield "not paid for", "tight", "node 2", ring, running(ring, [2], 2, row, [2], [[0, 0, 0]])
    yield (
        "negative step",
        "step",
        "iteration 1",
        ring,
        running(ring, [0], 2, row, [3, -1], [[0, 0, 1]]),
    )
    yield (
        "idle iteration",
        "empty-iteration",
        "iteration 1",
        ring,
        running(ring, [0], 2, row, [2, 1], [[0, 0, 0]]),
    )
    yield (
        "span backwards",
        "span",
        "[0, 1, 0]",
        ring,
        running(ring, [0], 2, row, [1, 1], [[0, 0, 1], [0, 1, 0]]),
    )
    yield (
        "span across clocks",
        "span-clock",
        "[0, 0, 1]",
        ring,
        running(ring, [0], 2, row, [1, 2], [[0, 0, 1]], [0, 1]),
    )
    yield (
        "a clock too many",
        "clocks",
        "2 clocks",
        ring,
        running(ring, [0], 2, row, [2], [[0, 0, 0]], [0, 0]),
    )
    path = pc.SteinerTree(nx.path_graph(2), [0, 1])
    yield (
        "terminal paid twice",
        "overload",
        "node 1",
        path,
        running(path, [0, 1], 3, [Cut(0, [1])], [1], [[0, 0, 0]]),
    )
    tight = generate("tight-faces", 60)
    good = approx.solve(tight, "faces")
    renamed = replace(
        with_run(good, oracle="pocket", factor=Fraction(18, 7)), method="pocket", guarantee=None
    )
    yield "faces passed off as pocket", "iteration", "iteration 0", tight, renamed


def _witnesses():
    G = weighted(nx.wheel_graph(6), [1, 1, 9, 9, 9, 9])
    wheel = pc.FeedbackVertexSet(G)
    good = approx.solve(wheel, "faces")
    own = good.run.witnesses

    def with_cycles(cycles, nodes):
        return with_run(good, witnesses=witnessed(wheel, cycles, nodes))

    yield "none", "witnesses", "witness cycles", wheel, with_run(good, witnesses=None)
    yield "one short", "witness-missing", "node 1", wheel, with_cycles([[0, 2, 3]], [0])
    yield (
        "a name without a cycle",
        "witness-count",
        "1 witnesses",
        wheel,
        with_run(good, witnesses=replace(witnessed(wheel, [[0, 2, 3]], [0]), nodes=[0, 1])),
    )
    yield (
        "swapped",
        "witness-hit",
        "alone",
        wheel,
        with_run(good, witnesses=replace(own, nodes=own.nodes[::-1])),
    )
    yield (
        "two chosen nodes",
        "witness-hit",
        "node 0",
        wheel,
        with_cycles([[0, 1, 2], [1, 2, 3, 4, 5]], [0, 1]),
    )
    eight = witnessed(wheel, [[0, 2, 3], [0, 4, 5], [1, 2, 3, 4, 5]], [0, 0, 1])
    first, second = (at for at, node in enumerate(eight.nodes) if node == 0)
    number = {-1: -1, first: 1, second: 1, eight.nodes.index(1): 0}
    merged = Nest(
        [-1, number[eight.nest.parent[first]]], [number[cell] for cell in eight.nest.cells]
    )
    yield (
        "a figure of eight",
        "witness-cycle",
        "node 0",
        wheel,
        with_run(good, witnesses=Witnesses(merged, [1, 0])),
    )
    house = pc.Bipartization(weighted(nx.house_graph(), [9, 9, 1, 9, 9]))
    even = with_run(approx.solve(house, "faces"), witnesses=witnessed(house, [[0, 1, 3, 2]], [2]))
    yield "an even witness", "witness-family", "node 2", house, even


def _rows():
    path, square = pc.FeedbackVertexSet(nx.path_graph(3)), pc.Bipartization(nx.cycle_graph(4))
    yield "an open path", "cycle-simple", "cycle 0", path, proving(path, [1], 1, [Cycle([0, 2])])
    yield "there and back", "repeat", "cycle 0", path, proving(path, [1], 1, [Cycle([0, 1])])
    yield (
        "an even cycle",
        "cycle-family",
        "cycle 0",
        square,
        proving(square, [0], 1, [Cycle(darts(square, [0, 1, 2, 3]))]),
    )
    yield (
        "dense for bipartization",
        "dense-problem",
        "only for fvs",
        square,
        proving(square, [0], 1, [Dense([0, 1, 2, 3], [1] * 4)]),
    )
    yield (
        "dense with a negative count",
        "dense-counts",
        "count of 1",
        path,
        proving(path, [1], 0, [Dense([0, 1], [1, -5])]),
    )
    ring = pc.FeedbackVertexSet(nx.cycle_graph(3))
    row = Cycle(darts(ring, [0, 1, 2]))
    yield "negative divisor", "divisor", "-1", ring, proving(ring, [0], 0, [row, Rounded([0], -1)])
    yield (
        "a row that rounds itself",
        "range",
        "rounded 1",
        ring,
        proving(ring, [0], 1, [row, Rounded([1], 2)]),
    )
    yield "negative multiplier", "multiplier", "dual 0", ring, proving(ring, [0, 1], 0, [row], [-1])
    yield "multiplier too large", "bound", "short of 2", ring, proving(ring, [0, 1], 2, [row], [2])

    # The short way from 0 to 2 is by 3, and node 1 is dear.
    G = weighted(nx.cycle_graph(4), [0, 5, 0, 1])
    tree, forest, dear = pc.SteinerTree(G, [0, 2]), pc.SteinerForest(G, [(0, 2)]), [0, 1, 2]
    yield (
        "a cut with a gap",
        "cut-active",
        "cut 0",
        tree,
        proving(tree, dear, 5, [Cut(0, [1])], [5]),
    )
    yield (
        "a cut round nothing",
        "cut-terminal",
        "not a terminal",
        tree,
        proving(tree, dear, 5, [Cut(1, [1])], [5]),
    )
    yield (
        "a root for a forest",
        "root",
        "Steiner tree",
        forest,
        proving(forest, dear, 0, [Moat(2, [[2]], [0])], root=0),
    )
    two_trees = pc.SteinerForest(
        weighted(nx.path_graph(6), [0, 0, 9, 0, 0, 0]), [(0, 1), (3, 4), (5, 5)]
    )
    apart = [0, 1, 3, 4, 5]
    yield (
        "moat round a whole tree of a forest",
        "bound",
        "of 0, short",
        two_trees,
        proving(two_trees, apart, 9, [Moat(1, [[0, 1]], [9])]),
    )
    yield (
        "moat round a terminal that is paired with itself",
        "moat-terminal",
        "moat 0",
        two_trees,
        proving(two_trees, apart, 9, [Moat(5, [[5]], [9])]),
    )
    yield (
        "spread for a tree",
        "spread-problem",
        "spread 0",
        tree,
        proving(tree, dear, 0, [Spread([0])]),
    )
    yield (
        "root not a terminal",
        "root",
        "root",
        tree,
        proving(tree, dear, 0, [Moat(2, [[2]], [0])], root=1),
    )
    yield (
        "moat without its terminal",
        "moat-terminal",
        "moat 0",
        tree,
        proving(tree, dear, 5, [Moat(2, [[1]], [5])], root=0),
    )
    yield (
        "moat round the root",
        "moat-holds-root",
        "moat 0",
        tree,
        proving(tree, dear, 5, [Moat(2, [[0, 1, 2, 3]], [5])], root=0),
    )
    yield (
        "moat of negative width",
        "moat-widths",
        "moat 0",
        tree,
        proving(tree, dear, 0, [Moat(2, [[2], [1]], [1, -1])], root=0),
    )


def _trees():
    k4 = pc.FeedbackVertexSet(nx.complete_graph(4))
    rows = [Cycle(darts(k4, [v for v in range(4) if v != out])) for out in range(4)]
    duals = [Dual(ONE / 2, [1, 2, 3], [1, 1, 1]), Dual(ONE, [0], [1])]

    def tree(*steps):
        return claim(k4, [0, 1], 2, proof=Proof(None, rows, duals, list(steps)))

    assert pc.check(k4, tree(Branch(0), Leaf(0), Leaf(1)))
    yield "a missing branch", "missing-branch", "node 0", k4, tree(Branch(0), Leaf(0))
    yield (
        "a leaf too many",
        "tree-excess",
        "entry 3",
        k4,
        tree(Branch(0), Leaf(0), Leaf(1), Branch(1), Leaf(1)),
    )
    yield (
        "a leaf that falls short",
        "bound",
        "of 1, short of 2",
        k4,
        tree(Branch(0), Leaf(1), Leaf(1)),
    )
    yield (
        "the same node twice",
        "branch",
        "node 0",
        k4,
        tree(Branch(0), Branch(0), Leaf(0), Leaf(1)),
    )
    yield "no such dual", "range", "entry 2", k4, tree(Branch(0), Leaf(0), Leaf(2))
    wheel = pc.FeedbackVertexSet(nx.wheel_graph(7))
    yield (
        "a proof of too much",
        "bound",
        "short of 3",
        wheel,
        claim(wheel, [0, 1, 2], 3, proof=exact.prove(wheel).proof),
    )


def _idle_claims():
    """Claims that prove nothing false about the optimum, but that a reader would believe."""
    ring = pc.FeedbackVertexSet(nx.cycle_graph(3))
    row = Cycle(darts(ring, [0, 1, 2]))
    yield "negative bound", "bound-sign", "-3", ring, claim(ring, [0], -3)
    yield "root out of range", "range", "-99", ring, proving(ring, [0], 0, [], root=-99)
    path = pc.SteinerTree(nx.path_graph(3), [0, 2])
    rootless = proving(path, [0, 1, 2], 0, [Moat(2, [[2]], [0])])
    yield "moat without a root", "moat-root", "Steiner tree", path, rootless
    fixed = pc.FeedbackVertexSet(_with_weights(nx.cycle_graph(3), "inf"))
    stuck = Certificate("fvs", fixed.digest, "magic", obstruction=row)
    yield "unknown method beside an obstruction", "method", "magic", fixed, stuck
    half = [Fraction(1, 2)]
    twice = running(ring, [0], 1, [row], half, [[0, 0, 0]] * 2)
    yield "one span twice", "member", "set 0", ring, twice
    turned = Cycle(darts(ring, [1, 0, 2]))
    twice = running(ring, [0], 1, [row, turned], half, [[0, 0, 0], [1, 0, 0]])
    yield "one cycle under two numbers", "member", "set 1", ring, twice
    arcs = pc.DirectedFeedbackVertexSet(nx.DiGraph([(0, 1), (1, 0)]))
    twice = running(arcs, [0], 1, [Cycle([0, 2])], half, [[0, 0, 0]] * 2)
    yield "two opposite arcs twice", "member", "set 0", arcs, twice
    # Three parallel edges make three cycles, however they are listed.
    thick = pc.FeedbackVertexSet(nx.MultiGraph([(0, 1)] * 3))
    pairs, third = [Cycle([0, 3]), Cycle([2, 5])], [Fraction(1, 3)]
    assert pc.check(thick, running(thick, [0], 1, pairs, third, [[0, 0, 0]] * 2 + [[1, 0, 0]]))
    four = running(thick, [0], 1, pairs, [ONE / 4], [[0, 0, 0], [1, 0, 0]] * 2)
    yield "four cycles on three parallel edges", "member", "set 1", thick, four
    loop = pc.FeedbackVertexSet(nx.Graph([(0, 0)]), remove="edges")
    twice = running(loop, [1], 1, [Cycle([0, 2])], half, [[0, 0, 0]] * 2)
    yield "a loop with a cost twice", "member", "set 0", loop, twice
    star = pc.SteinerTree(nx.star_graph(3), [1, 2, 3])
    cuts, spans = [Cut(1, [0])] * 4, [[at, 0, 0] for at in range(4)]
    assert pc.check(star, running(star, [0, 1, 2, 3], 4, cuts, third, spans[:3]))
    four = running(star, [0, 1, 2, 3], 4, cuts, [ONE / 4], spans)
    yield "four cuts at a node with three corners", "member", "set 3", star, four
    ours = with_run(running(star, [0, 1, 2, 3], 4, cuts, half, spans[:2]), oracle="cycle")
    yield "one cut twice in a run of ours", "member", "set 1", star, ours
    family = pc.CycleFamily(nx.cycle_graph(3), lambda _: True)
    by_faces = approx.solve(family, "faces")
    for method in ("auto", "exact"):
        renamed = replace(by_faces, method=method, guarantee=Fraction(12, 5))
        yield f"12/5 for {method} on a user's family", "factor", "is none", family, renamed
    good = approx.solve(ring, "faces")
    yield "auto as an oracle", "method", "auto", ring, with_run(good, oracle="auto")
    nested = with_run(good, regions=Nest([-1, 0], [1, -1]), spans=[[0, 0, 0], [1, 0, 0]])
    yield "one region under two numbers", "member", "set 1", ring, nested
    mixed = with_run(good, rows=[row], spans=[[0, 0, 0], [2, 0, 0]])
    yield "a region again as a row", "member", "not both", ring, mixed
    # This test says yes to a cycle from node 1 only, so no cycle seems to be left.
    fickle = pc.CycleFamily(nx.cycle_graph(3), lambda cycle: cycle[0] == 1)
    free = proving(fickle, [], 1, [turned])
    yield "a family that contradicts itself", "bound-cost", "above the cost 0", fickle, free


def _potentials():
    """On a path 0 to 4, in which each inner node weighs 5."""
    path = weighted(nx.path_graph(5), [0, 5, 5, 5, 0])
    forest, everything = pc.SteinerForest(path, [(0, 4)]), [0, 1, 2, 3, 4]
    true = Potential(4, [1, 2, 3, 4], [5, 10, 15, 15])

    def layered(problem, *layers, bound=15):
        return proving(problem, everything, bound, [Layered(ONE, list(layers))])

    assert pc.check(forest, layered(forest, Layer(0, 15, [true])))
    yield (
        "a share above its credit",
        "bound",
        "of 15,",
        forest,
        layered(forest, Layer(0, 20, [true]), bound=20),
    )
    holds_root = Potential(4, everything, [20] * 5)
    yield (
        "a moat that holds the root",
        "bound",
        "of 0,",
        forest,
        layered(forest, Layer(0, 15, [holds_root])),
    )
    steep = Potential(4, [3, 4], [20, 20])
    yield "a node overloaded", "bound", "of 5,", forest, layered(forest, Layer(0, 20, [steep]))
    twice = layered(forest, Layer(0, 15, [true]), Layer(4, 15, [replace(true, terminal=0)]))
    yield "one group counted twice", "layer-root", "two roots", forest, twice
    yield (
        "a root that is no terminal",
        "potential-terminal",
        "1",
        forest,
        layered(forest, Layer(1, 0, [])),
    )
    stray = layered(forest, Layer(0, 15, [replace(true, terminal=3)]))
    yield "a moat round no terminal", "potential-terminal", "3", forest, stray
    short = layered(forest, Layer(0, 15, [replace(true, depths=[5])]))
    yield "too few depths", "depths", "each node", forest, short
    for unit in (-ONE, 0 * ONE):
        for row in (Layered(unit, []), Rootless(unit, [])):
            idle = proving(forest, everything, 0, [row])
            yield f"{row} with no potentials", "depths", "positive unit", forest, idle
    bare = proving(forest, everything, 0, [Moat(4, [], [])])
    yield "a moat with no layers", "moat-widths", "moat 0", forest, bare
    join = pc.TJoin(path, [0, 4])
    yield (
        "layers for a t-join",
        "potential-problem",
        "Steiner",
        join,
        layered(join, Layer(0, 15, [true])),
    )
    tree = pc.SteinerTree(path, [0, 4])
    yield (
        "a rootless tree",
        "spread-problem",
        "forest",
        tree,
        proving(tree, everything, 15, [Rootless(ONE, [true])]),
    )
    # The pairs 0:1 and 3:4 are far apart, which the second root's own layer must show.
    apart = pc.SteinerForest(path, [(0, 1), (3, 4)])
    far = [Layer(0, 0, [Potential(4, [2, 3, 4], [5, 5, 5])]), Layer(3, 5, [])]
    yield "credit in the first layer only", "bound", "of 10,", apart, layered(apart, *far, bound=15)
    even = proving(join, everything, 0, [Regions(Nest([-1], [-1, 0, 0, -1]), [1])])
    yield "a region with no terminal", "region", "set 0", join, even
    negative = proving(join, everything, 0, [Regions(Nest([-1], [0, -1, -1, -1]), [-1])])
    yield "a region of negative value", "multiplier", "each set", join, negative
    yield (
        "rank for a t-join",
        "dense-problem",
        "fvs",
        join,
        proving(join, everything, 0, [Rank([0], [1])]),
    )


def _with_weights(graph, weight):
    nx.set_node_attributes(graph, weight, "weight")
    return graph


CORPUS = [
    Wrong(*case)
    for cases in (
        _headline,
        _embeddings,
        _runs,
        _witnesses,
        _rows,
        _trees,
        _idle_claims,
        _potentials,
        wrong_plans,
        wrong_flows,
    )
    for case in cases()
]
