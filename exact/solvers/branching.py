"""Branch and cut in which every leaf is closed by an exact dual, so that the tree is a proof."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count

from exact.solvers.relaxation import Relaxation
from planarmodel.certificate import Branch, Proof
from planarsearch.rows.dual import MULTIPLIER_SCALE, Listing, Multipliers, Prices

_RELIABLE = 2
"""How many trials of a column it takes before its record is trusted."""
_TRIALS = 8


@dataclass
class _Node:
    bound: int
    multipliers: Multipliers
    parent: "_Node | None" = None
    value: bool = False
    """Of the parent's column."""
    column: int = -1
    children: "list[_Node]" = field(default_factory=list)

    def fixed(self) -> dict[int, bool]:
        fixed, node = {}, self
        while node.parent is not None:
            fixed[node.parent.column] = node.value
            node = node.parent
        return fixed

    def split(self, column: int) -> "list[_Node]":
        self.column = column
        self.children = [_Node(self.bound, self.multipliers, self, on) for on in (False, True)]
        return self.children


class Tree:
    def __init__(self, relaxation: Relaxation, best: list[int], branchable: int) -> None:
        """Only the first `branchable` columns are branched on."""
        self.relaxation, self.program, self.best = relaxation, relaxation.program, best
        self.branchable = branchable
        self.root = _Node(0, [])
        self._count = 0
        self.root_point: list[float] = []
        self._gains: dict[tuple[int, bool], list[float]] = {}

    def grow(
        self,
        most_nodes: float = math.inf,
        is_enough: Callable[[int, Fraction], bool] = lambda cost, bound: False,
    ) -> bool:
        """Take the leaf with the least bound each time. True once `best` is proved optimal."""
        heap, order = [(0, 0, self.root)], count(1)
        while heap and not self._closes(heap[0][0]):
            if self._count >= most_nodes or self.relaxation.is_spent():
                break
            if is_enough(self.program.cost(self.best), Fraction(heap[0][0], MULTIPLIER_SCALE)):
                break
            self._count += 1
            for child in self._expand(heappop(heap)[2], is_last=self._count >= most_nodes):
                heappush(heap, (child.bound, -next(order), child))
        return all(self._closes(leaf.bound) for leaf in self._preorder() if not leaf.children)

    def bound(self) -> Fraction:
        """In weight units."""
        return Fraction(min(n.bound for n in self._preorder() if not n.children), MULTIPLIER_SCALE)

    def proof(self, scale: int) -> Proof:
        listing = Listing(scale, self.program.summed)
        steps = [
            Branch(self.program.nodes[node.column])
            if node.children
            else listing.leaf(node.multipliers)
            for node in self._preorder()
        ]
        return Proof(None, listing.rows, listing.duals, steps)

    def _preorder(self) -> list[_Node]:
        stack, order = [self.root], []
        while stack:
            order.append(stack.pop())
            stack += reversed(order[-1].children)
        return order

    def _closes(self, bound: int) -> bool:
        return bound > (self.program.cost(self.best) - self.program.grain) * MULTIPLIER_SCALE

    def _expand(self, node: _Node, *, is_last: bool) -> list[_Node]:
        relaxation, fixed = self.relaxation, node.fixed()
        if (row := self.program.broken_row(fixed)) is not None:
            node.multipliers = [(row, (1 + self.program.cost(self.best)) * MULTIPLIER_SCALE)]
            node.bound = Prices.of(self.program.costs, node.multipliers).bound(fixed)
            return []
        relaxation.fix(fixed)
        rounds, stall = (math.inf, 0.06 if is_last else 0.02) if node is self.root else (3, 0)
        while True:
            solved = relaxation.tighten(self.program.cost(self.best), rounds, stall)
            whole = all(min(value, 1 - value) < 1e-6 for value in relaxation.x[: self.branchable])
            if solved and (whole or self._count % 16 == 1):
                self.best = min(
                    self.best,
                    self.program.repair(relaxation.x, relaxation.deadline),
                    key=self.program.cost,
                )
            # There is nothing to branch on at a whole point until all its rows are in.
            if (
                not (solved and whole)
                or relaxation.is_spent()
                or relaxation.complete
                or relaxation.reaches(self.program.cost(self.best))
            ):
                break
        self.root_point = self.root_point or relaxation.x
        prices = relaxation.prices()
        if (
            solved
            and not self._closes(prices.bound(fixed))
            and relaxation.nearly_reaches(self.program.cost(self.best))
        ):
            prices = relaxation.refined_prices()
        if (bound := prices.bound(fixed)) < node.bound:
            prices, bound = Prices.of(self.program.costs, node.multipliers), node.bound
        node.bound, node.multipliers = bound, prices.multipliers
        if self._closes(bound) or is_last or relaxation.is_spent():
            return []
        for column, reduced in enumerate(prices.reduced[: self.branchable]):
            if column not in fixed and self._closes(bound + abs(reduced)):
                without, within = node.split(column)
                closed, node = (within, without) if reduced > 0 else (without, within)
                closed.bound += abs(reduced)
                fixed[column] = reduced < 0
        free = [column for column in range(self.branchable) if column not in fixed]
        if not free:
            return [node] if fixed != relaxation.fixed else []
        children = node.split(column := self._choose(free, fixed))
        for child in children:
            child.bound = prices.bound(fixed | {column: child.value})
        return children

    def _choose(self, free: list[int], fixed: dict[int, bool]) -> int:
        """The column that has raised the bound most on both sides. New ones get a trial first."""
        relaxation, stake = self.relaxation, self.program.at_stake
        x, value = relaxation.x, relaxation.value
        fractional = [column for column in free if 1e-6 < x[column] < 1 - 1e-6]
        if not fractional or value == math.inf:
            return max(free, key=lambda column: (x[column], stake(column)))
        fractional.sort(
            key=lambda column: -x[column] * (1 - x[column]) * float(stake(column) / relaxation.unit)
        )
        untried = [c for c in fractional if len(self._gains.get((c, True), ())) < _RELIABLE]
        for column in untried[:_TRIALS]:
            for on in (False, True):
                gain = relaxation.trial(fixed | {column: on}, self.program.cost(self.best)) - value
                self._gains.setdefault((column, on), []).append(gain / abs(on - x[column]))

        def score(column: int) -> float:
            down, up = (self._gains.get((column, on), [0]) for on in (False, True))
            gains = x[column] * sum(down) / len(down), (1 - x[column]) * sum(up) / len(up)
            return max(gains[0], 1e-6) * max(gains[1], 1e-6)

        return max(fractional, key=score)
