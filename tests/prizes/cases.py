"""Seeded prize-collecting instances, and their optima from the definition and networkx alone."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import networkx as nx

import planarcert as pc
from tests.instances import spelled, triangulation

POOLS = [
    [1, 2, 3],
    range(1, 30),
    range(1, 100),
    [0, 0, 1, 5, math.inf, 7, Fraction(1, 3), 4],
    [Fraction(1, 10**9), 1, 3, 10**15, 10**20 + 1],
]


@dataclass
class Case:
    graph: nx.MultiGraph
    terminals: list
    roots: list
    budget: object

    def problem(self):
        has_costs = any("cost" in data for *_, data in self.graph.edges(data=True))
        options = {"edge_weight": "cost"} if has_costs else {}
        return pc.PrizeCollectingTree(
            self.graph, self.terminals, self.roots, budget=self.budget, **options
        )

    def least_spent(self, nodes):
        """On serving just these nodes. It is infinite if they cannot be joined."""
        part = nx.MultiGraph(self.graph.subgraph(nodes))
        if self.roots:
            part.add_node("source")
            part.add_edges_from((("source", root) for root in self.roots if root in nodes), cost=0)
        if not set(self.terminals) <= set(nodes) or (part and not nx.is_connected(part)):
            return math.inf
        edges = sorted(part.edges(data="cost", default=0), key=lambda edge: edge[2])
        joined, spent = nx.utils.UnionFind(), sum(self.graph.nodes[v]["weight"] for v in nodes)
        for tail, head, cost in edges:
            if joined[tail] != joined[head]:
                joined.union(tail, head)
                spent += cost
        return spent

    def lost(self, nodes):
        return sum(
            prize for v, prize in self.graph.nodes(data="prize", default=0) if v not in nodes
        )

    def plans(self):
        """Each set of nodes that can be served, with the least that it spends."""
        for count in range(len(self.graph) + 1):
            for nodes in combinations(self.graph, count):
                spent = self.least_spent(nodes)
                if spent < math.inf and (self.budget is None or spent <= self.budget):
                    yield nodes, spent

    def optimum(self):
        """None if there is no plan."""
        costs = (self.lost(nodes) + spent * (self.budget is None) for nodes, spent in self.plans())
        return min(costs, default=None)


def random_case(seed, size=None):
    """Consecutive seeds go through terminals, roots and budgets, with and without each."""
    rng = random.Random(seed)
    size = size or rng.randint(1, 9)
    base, pool, keep = triangulation(size, rng), rng.choice(POOLS), rng.choice([0.4, 0.6, 0.9])
    finite, places = (
        [w for w in pool if w < math.inf],
        rng.choice(["nodes", "nodes", "edges", "both"]),
    )
    graph, share = nx.MultiGraph(), rng.choice([0.3, 0.6, 1])
    for node in base:
        graph.add_node(node, weight=0 if places == "edges" else rng.choice(pool))
        if rng.random() < share:
            graph.nodes[node]["prize"] = rng.choice(finite) * rng.choice([1, 2, 3])
    edges = [edge for edge in base.edges if rng.random() < keep]
    for edge in [*edges, *edges[: rng.choice([0, 0, 2])], *[(0, 0)] * (rng.random() < 0.1)]:
        graph.add_edge(*edge, **({} if places == "nodes" else {"cost": rng.choice(pool)}))
    terminals, roots = (
        rng.sample(range(size), rng.randint(1, min(size, 3))) if seed >> bit & 1 else []
        for bit in (0, 1)
    )
    spending = sum(rng.choice(finite) for _ in range(rng.randint(0, size)))
    return Case(graph, terminals, roots, spending if seed >> 2 & 1 else None)


def planning(text, prizes, terminals="", roots="", budget=None):
    """On a `spelled` graph."""
    graph = spelled(text)
    options = {"edge_weight": "cost"} if graph.size("cost") else {}
    lists = list(terminals), list(roots)
    return pc.PrizeCollectingTree(graph, *lists, prize=prizes, budget=budget, **options)
