"""Check a branching tree with a dual at each leaf.

For multipliers y ≥ 0 on valid rows, any solution x costs at least Σ y·b + Σ (w − load)·x. A leaf
fixes some nodes and takes the worst case for the others. The leaves cover all solutions.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from certify.budget import spend
from certify.cells import Cells
from certify.problems.definitions import DEFINITIONS
from certify.proof.rows import Rows
from certify.verdict import reject, require_numbers
from planarmodel.certificate import Branch, Dual, Proof
from planarmodel.objective import Objective
from planarmodel.problem import Problem

_PRICED_DUALS = 16
"""How many duals keep their reduced weights in memory."""


def check_proof(cells: Cells, proof: Proof, objective: Objective | None = None) -> Fraction:
    """The lower bound that the proof establishes."""
    problem, objective = cells.problem, objective or cells.problem.objective
    if proof.root is not None:
        require_numbers([proof.root], problem.graph.size, "the proof's root")
        if DEFINITIONS[problem.name].leaves != "one tree" or proof.root not in problem.terminals:
            reject("root", "only a terminal of a Steiner tree can be the proof's root")
    rows = Rows(cells, "the proof", proof.root)
    for row in proof.rows:
        rows.add(row)
    for number, dual in enumerate(proof.duals):
        require_numbers(dual.rows, len(proof.rows), f"dual {number}")
        if len(dual.values) != len(dual.rows) or min([dual.unit.numerator, *dual.values]) < 0:
            reject("multiplier", f"dual {number} needs one multiplier of 0 or more for each row")

    @lru_cache(maxsize=_PRICED_DUALS)
    def priced(dual: int) -> _Priced:
        return _Priced(
            objective, rows, proof.duals[dual], kept=priced.cache_info().currsize < _PRICED_DUALS
        )

    leaves = _leaves(problem, proof)
    return objective.rounded_up(min(priced(dual).bound(fixed) for dual, fixed in leaves))


def _leaves(problem: Problem, proof: Proof) -> Iterator[tuple[int, dict[int, bool]]]:
    """Each leaf's dual, with the choices on the way to it."""
    weights, terminals = problem.graph.weights, set(problem.terminals)
    fixed: dict[int, bool] = {}
    finished = False
    for at, step in enumerate(proof.tree):
        if finished:
            reject("tree-excess", f"the tree is complete before its entry {at}")
        if isinstance(step, Branch):
            require_numbers([step.node], len(weights), f"entry {at} of the tree")
            if step.node in fixed or step.node in terminals or weights[step.node] is None:
                reject("branch", f"the tree branches on {problem.describe(step.node)}, not free")
            fixed[step.node] = False
            continue
        require_numbers([step.dual], len(proof.duals), f"entry {at} of the tree")
        yield step.dual, fixed
        while fixed:
            node, taken = fixed.popitem()
            if not taken:
                fixed[node] = True
                break
        else:
            finished = True
    if not finished:
        missing = f"a branch on {problem.describe(list(fixed)[-1])}" if fixed else "any leaf"
        reject("missing-branch", f"the tree ends without {missing}")


class _Priced:
    """The reduced weights under one dual, as integers over a common denominator."""

    def __init__(self, objective: Objective, rows: Rows, dual: Dual, *, kept: bool) -> None:
        graph, prices = objective.graph, objective.prices
        top, self.bottom = (dual.unit * graph.scale).as_integer_ratio()
        loads, others = [0] * graph.size, Counter[int]()
        self.base = self.bottom * objective.units(())
        self.largest = self.base + self.bottom * max(filter(None, graph.weights), default=1)
        for number, value in zip(dual.rows, dual.values, strict=False):
            row = rows.inequalities[number]
            spend(1 + len(row.columns), row.largest, value)
            self.largest = max(self.largest, value * row.largest * top)
            self.base += value * row.least * top
            for column, coefficient in zip(row.columns, row.coefficients, strict=True):
                (loads if 0 <= column < len(loads) else others)[column] += value * coefficient
        spend(graph.size + len(others), self.largest, top + self.bottom, kept=kept)
        # A tree enters a chosen node by one dart at most.
        entering: Counter[int] = Counter()
        for column, load in others.items():
            if column >= 0:
                head = graph.origin[(column - graph.size) ^ 1]
                entering[head] = max(entering[head], load)
            else:  # Being a root costs nothing, so all of its load is lost.
                self.base -= top * max(0, load)
        for head, load in entering.items():
            loads[head] += load
        borne, bottom = zip(prices, loads, strict=True), self.bottom
        self.reduced = [0 if w is None else w * bottom - top * load for w, load in borne]
        self.base += sum(value for value in self.reduced if value < 0)
        self.base += sum(max(0, self.reduced[node]) for node in objective.terminals)

    def bound(self, fixed: dict[int, bool]) -> Fraction:
        """In the units of the graph's weights."""
        reduced = self.reduced
        spend(len(fixed), self.largest)
        spend(1, self.largest, self.bottom)
        gain = sum(max(0, reduced[v] if taken else -reduced[v]) for v, taken in fixed.items())
        return Fraction(self.base + gain, self.bottom)
