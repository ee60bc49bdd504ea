"""Wong's dual ascent on the directed cuts of a Steiner tree, in integers.

Each terminal grows the set of nodes that reach it by arcs of reduced cost zero, until the set meets
the root or another growing terminal. The set with the fewest entering arcs goes next, since it
uses up the least cost for the bound that it gains.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heapify, heappop, heappush

from exact.graphs.steiner_graph import SteinerGraph
from planarmodel.certificate import Moat, Proof, Row, unbranched_proof
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_PATIENCE = 1.3
"""A set keeps its turn until it has this many times the arcs of the next one."""


@dataclass
class Growing:
    terminal: int
    pending: list[int]
    inside: set[int] = field(default_factory=set)
    cut: list[int] = field(default_factory=list)
    layers: list[list[int]] = field(default_factory=list)
    widths: list[int] = field(default_factory=list)
    fresh: list[int] = field(default_factory=list)


class Ascent:
    def __init__(self, graph: SteinerGraph, deadline: Deadline, most_work: float) -> None:
        """It stops early, with a valid bound, after `most_work` node visits.

        Several groups are treated as one. The sets then still make good cuts, but give no bound.
        """
        self.graph, self.reduced = graph, list(graph.costs)
        self.root, *terminals = (node for group in graph.groups for node in group)
        self.sets = [Growing(terminal, [terminal]) for terminal in terminals]
        self.work = 0
        self._stops = {self.root, *terminals}
        queue = [(len(graph.digraph.entering[t]), number) for number, t in enumerate(terminals)]
        heapify(queue)
        while queue and self.work < most_work and not deadline.passed():
            _, number = heappop(queue)
            growing = self.sets[number]
            if self._take_turn(growing, _PATIENCE * queue[0][0] if queue else len(graph.arcs)):
                heappush(queue, (len(growing.cut), number))
            else:
                self._stops.remove(growing.terminal)
                growing.inside, growing.cut, growing.fresh = set(), [], []
        self.finished = not queue
        self.value = sum(sum(growing.widths) for growing in self.sets)

    def _take_turn(self, growing: Growing, most_arcs: float) -> bool:
        """Grow as Dijkstra's algorithm does. False once the set has no more to gain."""
        reduced, arcs, inside = self.reduced, self.graph.arcs, growing.inside
        entering, leaving = self.graph.digraph.entering, self.graph.digraph.leaving
        due = {arc: reduced[arc] for arc in growing.cut}
        heap = [(time, arc) for arc, time in due.items()]
        heapify(heap)
        self.work += len(due) // 4
        now, pending, alive = 0, growing.pending, True
        while alive:
            while heap and heap[0][0] == now:
                pending.append(arcs[heappop(heap)[1]][0])
            while pending:
                if (node := pending.pop()) in inside:
                    continue
                if node in self._stops and node != growing.terminal:
                    alive = False
                    break
                self.work += 1
                inside.add(node)
                growing.fresh.append(node)
                for arc, head in leaving[node]:
                    if head in inside and arc in due:
                        reduced[arc] = due.pop(arc) - now
                for arc, tail in entering[node]:
                    if tail in inside:
                        continue
                    if reduced[arc]:
                        due[arc] = time = now + reduced[arc]
                        heappush(heap, (time, arc))
                    else:
                        pending.append(tail)
            alive = alive and bool(due)
            if not alive or len(due) > most_arcs:
                break
            while heap[0][1] not in due:
                heappop(heap)
            growing.layers.append(growing.fresh)
            growing.widths.append(heap[0][0] - now)
            growing.fresh, now = [], heap[0][0]
        for arc, time in due.items():
            reduced[arc] = time - now
        growing.cut = list(due)
        return alive

    def proof(self, problem: Problem) -> Proof:
        """For a graph made by `SteinerGraph.of(problem)`."""
        rows: list[Row] = []
        for growing in self.sets:
            if growing.widths:
                earlier: set[int] = set()
                layers = [self.graph.moat_layer(problem, part, earlier) for part in growing.layers]
                rows.append(Moat(growing.terminal, layers, growing.widths))
        return unbranched_proof(self.root, rows, Fraction(1, problem.graph.scale), [1] * len(rows))
