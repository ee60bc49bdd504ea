"""Answers by brute force, from the problems' definitions and networkx alone."""

import math
from fractions import Fraction
from itertools import combinations

import networkx as nx


def is_feasible(problem, chosen):
    """`chosen` holds node numbers, and n + j for edge j."""
    chosen, size = set(chosen), len(problem.labels)
    if any(problem.graph.weights[item] is None for item in chosen):
        return False
    priced = problem.edge_costs is not None
    graph = nx.MultiDiGraph() if problem.needs_arcs else nx.MultiGraph()
    graph.add_nodes_from(v for v in range(size) if (v in chosen) == problem.connects)
    for number, (u, v) in enumerate(problem.edges, start=size):
        if u in graph and v in graph and (not priced or (number in chosen) == problem.connects):
            graph.add_edge(u, v)
    if problem.connects:
        parts = nx.connected_components(graph)
        return chosen >= set(problem.terminals) and not any(is_active(problem, p) for p in parts)
    return not any(must_hit(problem, cycle) for cycle in nx.simple_cycles(graph))


def is_active(problem, nodes):
    terminals = set(problem.terminals)
    match problem.name:
        case "steiner-tree":
            return bool(terminals & nodes and terminals - nodes)
        case "steiner-forest":
            return any((s in nodes) != (t in nodes) for s, t in problem.pairs)
        case "t-join":
            return len(terminals & nodes) % 2 == 1
        case "point-to-point":
            return sum(v in nodes for v in problem.sources) != sum(
                v in nodes for v in problem.destinations
            )
    return bool(problem.predicate(frozenset(problem.labels[v] for v in nodes)))


def must_hit(problem, cycle):
    match problem.name:
        case "subset-fvs":
            return bool(set(cycle) & set(problem.special))
        case "bipartization":
            return len(cycle) % 2 == 1
        case "cycle-family":
            return bool(problem.predicate([problem.labels[v] for v in cycle]))
    return True


def optimum(problem):
    """None if there is no solution."""
    weights = problem.graph.weights
    if any(weights[node] is None for node in problem.terminals):
        return None
    always = {v for v, weight in enumerate(weights) if weight == 0} | set(problem.terminals)
    others = [v for v, weight in enumerate(weights) if weight and v not in always]
    if not is_feasible(problem, [*always, *others]):
        return None
    for some in sorted(_subsets(others), key=lambda some: sum(weights[v] for v in some)):
        if is_feasible(problem, [*always, *some]):
            return Fraction(sum(weights[v] for v in [*always, *some]), problem.graph.scale)
    raise AssertionError("unreachable")


def lightest_forest(edges, weights, groups):
    """The cost and the edge numbers of a lightest forest that keeps each group together.

    `edges` are (tail, head, length). The cost is infinite if there is no such forest.
    """
    if not groups:
        return 0, []
    first, *others = groups
    forests = []
    for joined in _subsets(others):
        cost, tree = _lightest_tree(edges, weights, set(first).union(*joined))
        more, rest = lightest_forest(edges, weights, [g for g in others if g not in joined])
        forests.append((cost + more, sorted({*tree, *rest})))
    return min(forests)


def _lightest_tree(edges, weights, terminals):
    """Kruskal's algorithm on each set of nodes that holds the terminals."""
    best, ranked = (math.inf, []), sorted(enumerate(edges), key=lambda edge: edge[1][2])
    for some in _subsets([node for node in range(len(weights)) if node not in terminals]):
        part, tree = {node: node for node in (*terminals, *some)}, []
        for number, (u, v, _) in ranked:
            if u in part and v in part and part[u] != part[v]:
                part = {node: part[u] if old == part[v] else old for node, old in part.items()}
                tree.append(number)
        if len(tree) == len(part) - 1:
            best = min(best, (sum(weights[v] for v in part) + sum(edges[e][2] for e in tree), tree))
    return best


def _subsets(items):
    return (some for count in range(len(items) + 1) for some in combinations(items, count))
