"""A bound for a cycle problem too large for one relaxation: pack cycles a patch at a time.

Each patch reaches some way into the earlier ones. The cycles that lie wholly inside it are packed
afresh, into the weight that all the others leave, so the bound only grows.
"""

from collections import deque
from collections.abc import Collection, Iterator
from fractions import Fraction

from exact.bounds.bound import Bound, checked_value
from exact.graphs.cycle_graph import CycleGraph
from exact.problems import cycles_of
from exact.programs.cycles import CycleProgram
from exact.solvers.relaxation import FINENESS, Relaxation
from planarmodel.certificate import Cycle, Proof, Row, unbranched_proof
from planarmodel.graph import Graph
from planarmodel.packed import packed
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_NEW_NODES = 1500
"""In a patch at effort 1. It takes in a third as many old ones."""
_NODE_WORK = 20
_STALL = 0.06
_SAMPLE, _DOUBT = 8, Fraction(97, 100)
"""How many patches are a fair sample, and what they keep without the cycles that leave them."""
_Darts = tuple[int, ...]


class Packing:
    def __init__(self, family: CycleGraph, solution: Collection[int]) -> None:
        self.family, self.graph, self.solution = family, family.graph, set(solution)
        self.total = 0
        """Of all multipliers."""
        self.load = [0] * self.graph.size
        self.cycles_at: dict[int, dict[_Darts, int]] = {}
        """Each cycle's multiplier, in weight units × `FINENESS`, under its first node."""
        self.wanted: dict[int, float] = {}
        """Each node's value in the relaxation of the patch in which it was new."""

    def grow(self, effort: int, deadline: Deadline, share_to_beat: Fraction) -> None:
        """More `effort` means larger patches, and more work for each node of them.

        A packing of part of the graph is of no use. So it stops if the pace is far too slow, or if
        the first patches prove much less of the solution's cost than the share already proved.
        """
        time, nodes = deadline.remaining(), sum(map(bool, self.family.steps))
        done = cost = 0
        for count, (new, old) in enumerate(_patches(self.family, _NEW_NODES * effort), start=1):
            if deadline.passed() or deadline.remaining() < time * max(0.01, 0.9 - 2 * done / nodes):
                return
            self._repack(new, old, deadline, _NODE_WORK * effort * (len(new) + len(old)))
            done += len(new)
            cost += self.graph.units(self.solution.intersection(new))
            if count == _SAMPLE and self.total < _DOUBT * share_to_beat * cost * FINENESS:
                return

    def value(self) -> Fraction:
        """In weight units. A node may bear more than its weight, and the excess is taken off."""
        total = self.total
        for load, weight in zip(self.load, self.graph.weights, strict=True):
            if weight is not None:
                total -= max(0, load - weight * FINENESS)
        return Fraction(total, FINENESS)

    def proof(self) -> Proof:
        cycles = [item for cycles in self.cycles_at.values() for item in cycles.items()]
        rows: list[Row] = [Cycle(list(darts)) for darts, _ in cycles]
        unit = Fraction(1, self.graph.scale * FINENESS)
        return unbranched_proof(None, rows, unit, [value for _, value in cycles])

    def _repack(self, new: list[int], old: list[int], deadline: Deadline, most_work: int) -> None:
        nodes = new + old
        number = {node: at for at, node in enumerate(nodes)}
        edges = [
            dart >> 1
            for node in nodes
            for dart, other in self.family.steps[node]
            if not dart & 1 and other in number
        ]
        place = {edge: at for at, edge in enumerate(edges)}
        released = {
            darts: value
            for node in old
            for darts, value in self.cycles_at.get(node, {}).items()
            if all(dart >> 1 in place for dart in darts)
        }
        self._add(released, -1)
        program = CycleProgram(self._part(number, edges))
        relaxation = Relaxation(program, deadline, rounding=False)
        relaxation.most_work = most_work
        relaxation.add(
            program.cycle_row([2 * place[dart >> 1] + (dart & 1) for dart in darts])
            for darts in released
        )
        if program.costs:
            chosen = program.columns_of([number[v] for v in nodes if v in self.solution])
            relaxation.tighten(program.cost(chosen), stall=_STALL)
        prices = relaxation.prices()
        if prices.base <= FINENESS * sum(released.values()):
            self._add(released, 1)
        else:
            for row, value in prices.multipliers:
                assert isinstance(row.reason, Cycle)
                darts = tuple(2 * edges[dart >> 1] + (dart & 1) for dart in row.reason.darts)
                self._add({darts: value // FINENESS}, 1)
        values = zip(program.nodes, relaxation.x, strict=True)
        self.wanted.update((new[at], value) for at, value in values if at < len(new))

    def _part(self, number: dict[int, int], edges: list[int]) -> CycleGraph:
        """The patch on its own, weighted by what is left of each node."""
        family, origin = self.family, self.graph.origin
        weights = ((self.graph.weights[node], self.load[node]) for node in number)
        left = [None if w is None else max(0, w * FINENESS - load) for w, load in weights]
        special = frozenset(at for node, at in number.items() if family.is_special(node))
        ends = packed(number[v] for edge in edges for v in origin[2 * edge : 2 * edge + 2])
        return CycleGraph(
            Graph(ends, left, 1, False),
            family.directed,
            None if family.lengths is None else [family.lengths[edge] for edge in edges],
            None if family.special is None else special,
        )

    def _add(self, cycles: dict[_Darts, int], sign: int) -> None:
        origin = self.graph.origin
        for darts, value in cycles.items():
            self.total += sign * value
            listed = self.cycles_at.setdefault(origin[darts[0]], {})
            if total := listed.pop(darts, 0) + sign * value:
                listed[darts] = total
            for dart in darts:
                self.load[origin[dart]] += sign * value


def _patches(family: CycleGraph, size: int) -> Iterator[tuple[list[int], list[int]]]:
    """Balls of new nodes along an advancing front, each with the old nodes nearest to it."""
    neighbours = family.graph.neighbours
    waiting = bytearray(bool(steps) for steps in family.steps)
    done, front = bytearray(len(waiting)), deque[int]()
    seeds = iter(range(len(waiting)))
    while True:
        new: list[int] = []
        while len(new) < size and (seed := front.popleft() if front else next(seeds, -1)) >= 0:
            queue = deque([seed])
            while queue and len(new) < size:
                if waiting[node := queue.popleft()]:
                    waiting[node] = False
                    new.append(node)
                    queue += neighbours[node]
            front += queue
        if not new:
            return
        nearby, seen = list(new), set(new)
        for node in nearby:
            if len(nearby) >= len(new) + size // 3:
                break
            others = [v for v in dict.fromkeys(neighbours[node]) if done[v] and v not in seen]
            nearby += others
            seen.update(others)
        yield new, nearby[len(new) :]
        for node in new:
            done[node] = True


def pack(
    problem: Problem, solution: list[int], known: Fraction, effort: int, deadline: Deadline
) -> Bound:
    """For a removal problem of any size, a patch at a time. `known` is the bound to beat."""
    packing = Packing(cycles_of(problem), solution)
    packing.grow(effort, deadline, known / (problem.graph.cost(solution) or 1))
    return Bound(checked_value(problem, packing.value()), packing.proof(), packing.wanted)
