"""On small seeded instances, the checker's figures are exactly those of the specification.

A row that is a little too strong still lets honest certificates pass, so only equality shows it.
"""

import math
import random
from collections import Counter
from fractions import Fraction
from functools import cache

import networkx as nx
import pytest

import certify
from certify.cells import Cells
from certify.proof.branching import check_proof
from certify.proof.rows import Rows
from certify.run.witnesses import check_witnesses
from certify.verdict import Rejected
from planarmodel.certificate import (
    Branch,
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
from tests.certify import by_definition as spec
from tests.certify.claims import claim, darts

ALL = spec.REMOVAL + spec.CONNECTION
STEINER = ["steiner-tree", "steiner-forest"]
UNITS = [Fraction(1), Fraction(1, 2), Fraction(2, 3), Fraction(3, 4), Fraction(2)]


@cache
def instance(name, seed):
    problem = spec.small(name, random.Random(f"{name} {seed}"), costs=seed % 3 == 2)
    return problem, spec.embedding(problem)


def instances(name, count):
    for seed in range(count):
        problem, rotation = instance(name, seed)
        yield problem, Cells(problem, rotation), random.Random(seed)


def some(rng, items, least=0):
    return rng.sample(list(items), rng.randint(least, len(items)))


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except Rejected as rejection:
        return rejection.args[0]


def plain(row):
    return row if isinstance(row, str) else ({c: a for c, a in row[0].items() if a}, row[1])


def read(cells, row):
    return plain(outcome(Rows(cells, "the test").add, row))


@pytest.mark.parametrize("name", ALL)
def test_feasibility(name):
    for problem, _, rng in instances(name, 12):
        G = spec.numbered(problem)
        finite = [v for v in G if problem.graph.weights[v] is not None]
        for share in (0, 0.1, 0.2, 0.3, 0.4):
            few = {v for v in finite if rng.random() < share}
            if problem.connects:
                chosen = set(finite) - few
                parts = nx.connected_components(G.subgraph(chosen))
                fails = few & set(problem.terminals) or any(spec.f(problem, s) for s in parts)
            else:
                chosen = few
                fails = spec.has_cycle(problem, nx.Graph(G.subgraph(set(G) - few)))
            verdict = certify.check(problem, claim(problem, sorted(chosen)))
            assert verdict.failed_check == ("feasible" if fails else None)


@pytest.mark.parametrize("name", spec.REMOVAL)
def test_cycle_rows(name):
    for problem, cells, _ in instances(name, 6):
        for cycle in nx.simple_cycles(spec.numbered(problem)):
            row = (dict.fromkeys(cycle, 1), 1) if spec.in_family(problem, cycle) else "cycle-family"
            assert read(cells, Cycle(darts(problem, cycle))) == row
            assert read(cells, Cycle(darts(problem, cycle[::-1]))) == row


@pytest.mark.parametrize("name", spec.CONNECTION)
def test_cut_rows(name):
    for problem, cells, rng in instances(name, 8):
        G = spec.numbered(problem)
        for terminal in problem.terminals:
            nodes = rng.sample(list(G), rng.randrange(4))
            holds = terminal in nodes or spec.f(
                problem, nx.node_connected_component(G.subgraph(set(G) - set(nodes)), terminal)
            )
            row = (dict.fromkeys(nodes, 1), 1) if holds else "cut-active"
            assert read(cells, Cut(terminal, nodes)) == row


@pytest.mark.parametrize("name", ALL)
def test_regions_rows(name):
    for problem, cells, rng in instances(name, 12):
        cell = spec.cells_of_darts(problem, cells.rotation)
        # If a pair has an end with no edge, there is no solution, and so no set is looked at.
        if any(not problem.graph.darts_at[v] for pair in problem.pairs for v in pair):
            continue
        for count in (1, 3, 6):
            nest, sets = spec.random_nest(rng, max(cell) + 1, count)
            active = [spec.is_active(problem, cell, members) for members in sets]
            assert cells.active(cells.laminar(nest, "the test")) == active
            values, a = [rng.randrange(4) * each for each in active], Counter()
            for members, value in zip(sets, values, strict=True):
                a.update(dict.fromkeys(spec.boundary(problem, cell, members), value))
            assert read(cells, Regions(nest, values)) == plain((a, sum(values)))
            if not all(active):
                values[active.index(False)] = 1
                assert read(cells, Regions(nest, values)) == "region"


@pytest.mark.parametrize("name", ["fvs", "bipartization", "steiner-tree"])
def test_witnesses(name):
    for problem, cells, rng in instances(name, 15):
        cell = spec.cells_of_darts(problem, cells.rotation)
        for _ in range(12):
            members = set(some(rng, range(max(cell) + 1)))
            nest = Nest([-1], [0 if c in members else -1 for c in range(max(cell) + 1)])
            rim, node = spec.boundary(problem, cell, members), rng.randrange(problem.graph.size)
            solution = sorted({node, *rng.sample(problem.terminals, problem.connects)})
            if not spec.is_one_cycle(problem, cells.rotation, members):
                fault = "witness-cycle"
            elif not spec.is_active(problem, cell, members):
                fault = "witness-family"
            else:
                fault = None if rim & set(solution) == {node} else "witness-hit"
            assert outcome(check_witnesses, cells, solution, Witnesses(nest, [node])) == fault


def random_rows(problem, rng, root):
    """Rows that are not just a set of nodes, each with what it says."""
    size, groups = problem.graph.size, spec.groups(problem)
    grouped = sorted(v for group in groups for v in group)

    def potentials():
        lists = [some(rng, range(len(problem.labels))) for _ in range(rng.randrange(4))]
        return [Potential(rng.choice(grouped), at, [rng.randrange(7) for _ in at]) for at in lists]

    if problem.name == "fvs":
        for kind in (Dense, Rank):
            edges = some(rng, range(problem.graph.edge_count), kind is Dense)
            row = kind(edges, [rng.randint(1, 3) for _ in edges])
            yield row, spec.dense(problem, row, kind is Rank)
        return
    terminal = rng.choice([v for v in grouped if v != root])
    nodes = [terminal, *some(rng, [v for v in range(size) if v not in (terminal, root)])]
    row = Moat(terminal, [nodes[at::3] for at in range(3)], [rng.randrange(4) for _ in range(3)])
    yield row, spec.moat(problem, row)
    roots = [rng.choice(sorted(group)) for group in some(rng, groups, 1)]
    row = Layered(rng.choice(UNITS), [Layer(v, rng.randint(-2, 5), potentials()) for v in roots])
    yield row, spec.layered(problem, row)
    if problem.pairs:
        row = Spread(rng.sample(range(size), rng.randrange(3)))
        yield row, spec.spread(problem, row)
        row = Rootless(rng.choice(UNITS), potentials())
        yield row, spec.rootless(problem, row)


def random_tree(rng, free, duals):
    if not free or rng.random() < 0.3:
        return [Leaf(rng.randrange(duals))]
    node, *rest = rng.sample(free, len(free))
    return [Branch(node), *random_tree(rng, rest, duals), *random_tree(rng, rest, duals)]


@pytest.mark.parametrize("name", ["fvs", *STEINER])
def test_the_other_rows_and_the_bound_of_a_proof(name):
    for problem, cells, rng in instances(name, 60 if name == "steiner-forest" else 24):
        root = rng.choice(problem.terminals) if name == "steiner-tree" else None
        rows, said = map(list, zip(*random_rows(problem, rng, root), strict=True))
        parts, divisor, a = rng.choices(range(len(rows)), k=3), rng.randint(1, 3), Counter()
        for part in parts:
            a.update(said[part][0])
        b = math.ceil(Fraction(sum(said[part][1] for part in parts), divisor))
        rows.append(Rounded(parts, divisor))
        said.append(({column: math.ceil(Fraction(a[column], divisor)) for column in a}, b))
        checked = Rows(cells, "the test", root)
        assert [plain(checked.add(row)) for row in rows] == [plain(row) for row in said]

        used = [some(rng, range(len(rows))) for _ in range(2)]
        duals = [Dual(rng.choice(UNITS), at, [rng.randrange(4) for _ in at]) for at in used]
        weights = enumerate(problem.graph.weights)
        free = [v for v, weight in weights if weight is not None and v not in problem.terminals]
        proof = Proof(root, rows, duals, random_tree(rng, some(rng, free)[:3], len(duals)))
        assert check_proof(cells, proof) == spec.proof_bound(problem, proof, said)
