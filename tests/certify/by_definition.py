"""docs/certificate.md, written out word for word on listed sets, with no thought for speed."""

import math
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import networkx as nx

import planarcert as pc
from planarmodel.certificate import Branch, Nest

REMOVAL = ["fvs", "directed-fvs", "subset-fvs", "bipartization", "cycle-family"]
CONNECTION = ["steiner-tree", "steiner-forest", "t-join", "point-to-point", "proper-function"]


def small(name, rng, costs=False):
    """A planar instance on 6 or 7 nodes, which need not be connected."""
    n = rng.choice([6, 7])
    G = nx.empty_graph(n, nx.DiGraph if name == "directed-fvs" else nx.Graph)
    label = rng.sample(range(n), n)
    for u, v in rng.sample(list(nx.wheel_graph(n).edges), rng.randint(n - 1, 2 * n - 2)):
        G.add_edge(*rng.sample([label[u], label[v]], 2))
    weights = [0, 1, 2, 3, 5, 8, Fraction(3, 2), "inf"]
    ends, light = rng.sample(range(n), 6), costs and rng.random() < 0.3
    for v in G:
        G.nodes[v]["weight"] = rng.choice(weights[:-1] if v in ends[:4] else weights)
        if light and v not in ends[:4]:
            G.nodes[v]["weight"] = 0
    for edge in G.edges if costs else ():
        G.edges[edge]["weight"] = rng.choice(weights)
    a, b, c, d, e, f = ends
    more = rng.choice([[], [], [(e, e)], [(e, a)], [(e, f)]])
    kind, *arguments = {
        "fvs": [pc.FeedbackVertexSet],
        "directed-fvs": [pc.DirectedFeedbackVertexSet],
        "subset-fvs": [pc.SubsetFeedbackVertexSet, [a, b]],
        "bipartization": [pc.Bipartization],
        "cycle-family": [pc.CycleFamily, lambda nodes: len(nodes) != 3 or a in nodes],
        "steiner-tree": [pc.SteinerTree, [a, b, c, d]],
        "steiner-forest": [pc.SteinerForest, [(a, b), (c, d), *more]],
        "t-join": [pc.TJoin, [a, b, c, d]],
        "point-to-point": [pc.PointToPoint, [a, a, b], [c, d, d]],
        "proper-function": [pc.ProperFunction, lambda held: len(held & {a, b, c}) % 3 != 0],
    }[name]
    if name in CONNECTION:
        for v in ends[:4] + [v for pair in more for v in pair]:
            if G.nodes[v]["weight"] == "inf":
                G.nodes[v]["weight"] = 1
    return kind(G, *arguments, edge_weight="weight" if costs else None)


def arcs(problem):
    """Each dart's origin and end."""
    origin = problem.graph.origin
    return [(origin[dart], origin[dart ^ 1]) for dart in range(len(origin))]


def numbered(problem):
    G = nx.empty_graph(problem.graph.size)
    G.add_edges_from(arcs(problem))
    return G


def embedding(problem):
    plane, ends = nx.check_planarity(numbered(problem))[1], arcs(problem)
    return [ends.index((u, plane[u][v]["cw"])) for u, v in ends]


def faces(rotation):
    face = {}
    for dart in range(len(rotation)):
        number = len(set(face.values()))
        while dart not in face:
            face[dart], dart = number, rotation[dart ^ 1]
    return [face[dart] for dart in range(len(rotation))]


def cells_of_darts(problem, rotation):
    return [dart // 2 for dart in range(len(rotation))] if problem.connects else faces(rotation)


def random_nest(rng, cell_count, count):
    """A nest, and its sets."""
    parent = [rng.randrange(-1, at) for at in range(count)]
    nest = Nest(parent, [rng.randrange(-1, count) for _ in range(cell_count)])
    sets = [set() for _ in parent]
    for cell, number in enumerate(nest.cells):
        while number >= 0:
            sets[number].add(cell)
            number = parent[number]
    return nest, sets


def f(problem, nodes):
    held = set(nodes) & set(problem.terminals)
    match problem.name:
        case "steiner-tree":
            return bool(held) and held != set(problem.terminals)
        case "steiner-forest":
            return any((a in held) != (b in held) for a, b in problem.pairs)
        case "t-join":
            return len(held) % 2 == 1
        case "point-to-point":
            return sum(problem.sources.count(v) - problem.destinations.count(v) for v in held) != 0
    return problem.predicate(frozenset(held))


def in_family(problem, cycle):
    steps = list(pairwise([*cycle, cycle[0]]))
    match problem.name:
        case "directed-fvs":
            forward = set(arcs(problem)[::2])
            return len({step in forward for step in steps}) == 1
        case "subset-fvs":
            return bool(set(cycle) & set(problem.special))
        case "bipartization":
            return sum(v < len(problem.labels) for v in cycle) % 2 == 1
        case "cycle-family":
            return problem.predicate([v for v in cycle if v < len(problem.labels)])
    return True


def has_cycle(problem, G):
    return any(in_family(problem, cycle) for cycle in nx.simple_cycles(G))


def boundary(problem, cell, members):
    inside, outside = set(), set()
    for dart, node in enumerate(problem.graph.origin):
        (inside if cell[dart] in members else outside).add(node)
    return inside & outside


def is_active(problem, cell, members):
    origin, ends = list(problem.graph.origin), arcs(problem)
    if problem.connects:
        placed = (v for v in problem.terminals if v in origin)
        return f(problem, [v for v in placed if cell[origin.index(v)] in members])
    rim = [d for d in range(len(cell)) if cell[d] in members and cell[d ^ 1] not in members]
    match problem.name:
        case "fvs":
            return bool(boundary(problem, cell, members))
        case "subset-fvs":
            return bool(boundary(problem, cell, members) & set(problem.special))
        case "bipartization":
            return sum(not problem.graph.subdivided or d // 2 % 2 == 0 for d in rim) % 2 == 1
        case "directed-fvs":
            return len({dart % 2 for dart in rim}) == 1
    return has_cycle(problem, nx.Graph([ends[dart] for dart in rim]))


def is_one_cycle(problem, rotation, members):
    """The rim is one simple cycle, and the cells hang together."""
    origin, face = problem.graph.origin, faces(rotation)
    if problem.connects:
        edges = [(origin[d], ~face[after], d // 2, after // 2) for d, after in enumerate(rotation)]
    else:
        edges = [(*origin[d : d + 2], *face[d : d + 2]) for d in range(0, len(origin), 2)]
    rim = nx.MultiGraph([(u, v) for u, v, a, b in edges if (a in members) != (b in members)])
    beside = nx.empty_graph(members)
    beside.add_edges_from((a, b) for _, _, a, b in edges if {a, b} <= members)
    is_ring = {degree for _, degree in rim.degree} == {2} and nx.is_connected(rim)
    return is_ring and nx.is_connected(beside)


def groups(problem):
    links = problem.pairs or pairwise(problem.terminals)
    return [group for group in nx.connected_components(nx.Graph(links)) if len(group) > 1]


# A row is (a, b), where x(v) is column v, z(d) is column size + d, and r(v) is column ~v.


def dense(problem, row, by_component):
    a, b, ends = Counter(), 0, arcs(problem)[::2]
    for k in range(1, max(row.counts, default=0) + 1):
        G = nx.MultiGraph([ends[e] for e, c in zip(row.edges, row.counts, strict=True) if c >= k])
        a.update({node: degree - 1 for node, degree in G.degree})
        b += G.size() - len(G) + (nx.number_connected_components(G) if by_component else 1)
    return a, b


def moat(problem, row):
    a, inside, graph = Counter(), set(), problem.graph
    roots = {min(group) for group in groups(problem)} if problem.pairs else set()
    for layer, width in zip(row.layers, row.widths, strict=True):
        inside |= set(layer)
        for dart, (u, v) in enumerate(arcs(problem)):
            if v in inside and u not in inside and graph.weights[u] is not None:
                a[graph.size + dart] += width
        a.update({~v: width for v in roots & inside})
    return a, sum(row.widths)


def spread(problem, row):
    price = [0 if v in problem.terminals else w for v, w in enumerate(problem.graph.weights)]
    a = {v: p for v, p in enumerate(price) if p} | {~min(group): 0 for group in groups(problem)}
    for landmark in row.landmarks:
        far = nx.single_source_dijkstra_path_length(
            numbered(problem), landmark, weight=lambda _, v, __: price[v]
        )
        for group in groups(problem):
            gaps = [far[u] - far[v] for u in group & far.keys() for v in group & far.keys()]
            a[~min(group)] = min([a[~min(group)], *gaps])
    return a, 0


def depth(potential, node):
    return dict(zip(potential.nodes, potential.depths, strict=True)).get(node, 0)


def borne(problem, unit, lists):
    graph, n, a = problem.graph, len(problem.labels), Counter()
    weighs = any(graph.weights[v] for v in range(n) if v not in problem.terminals)
    for j, ends in enumerate(problem.edges):
        cost = problem.edge_costs[j] if graph.subdivided else 0
        if cost is None or any(graph.weights[v] is None for v in ends):
            continue
        for u, v in (ends, ends[::-1]):
            for potentials in lists:
                load = sum(max(0, depth(p, v) - depth(p, u)) for p in potentials)
                part = min(load, cost // unit) if weighs or not graph.subdivided else load
                a[n + j], a[v] = max(a[n + j], part), max(a[v], load - part)
    return a


def layered(problem, row):
    group = {v: members for members in groups(problem) for v in members}
    b = 0
    for i, layer in enumerate(row.layers):
        credit = [
            sum(
                depth(p, p.terminal) - depth(p, layer.root)
                for p in layer.potentials
                if p.terminal in group[other.root]
            )
            for other in row.layers
        ]
        later = range(i + 1, len(row.layers))
        lacking = sum(max(0, row.layers[j].share - credit[j]) for j in later)
        b += min(layer.share, credit[i] - lacking)
    return borne(problem, row.unit, [layer.potentials for layer in row.layers]), b


def rootless(problem, row):
    a = borne(problem, row.unit, [row.potentials])
    for root in map(min, groups(problem)):
        a[~root] = sum(depth(p, root) for p in row.potentials)
    return a, sum(depth(p, p.terminal) for p in row.potentials)


def proof_bound(problem, proof, rows):
    graph, ends, entries = problem.graph, arcs(problem), iter(proof.tree)
    weight = {v: Fraction(w, graph.scale) for v, w in enumerate(graph.weights) if w is not None}

    def subtree(out, taken):
        if isinstance(entry := next(entries), Branch):
            return min(subtree(out | {entry.node}, taken), subtree(out, taken | {entry.node}))
        dual, total, bound = proof.duals[entry.dual], Counter(), 0
        for number, value in zip(dual.rows, dual.values, strict=True):
            a, b = rows[number]
            total.update({column: value * dual.unit * a[column] for column in a})
            bound += value * dual.unit * b
        for v in weight.keys() - out:
            into = [total[graph.size + dart] for dart, (_, head) in enumerate(ends) if head == v]
            reduced = weight[v] - total[v] - max(into, default=0)
            bound += reduced if v in taken else min(0, reduced)
        return bound - sum(max(0, total[column]) for column in total if column < 0)

    paid = sum(weight[v] for v in problem.terminals)
    others = [graph.weights[v] for v in weight if v not in problem.terminals]
    grain = Fraction(math.gcd(*others) or 1, graph.scale)
    return paid + math.ceil((subtree(set(), set(problem.terminals)) - paid) / grain) * grain
