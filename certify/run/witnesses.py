"""Each chosen node has a cycle of the family to itself, and those cycles are laminar.

A witness is given by its inside, as a set of a nest, so the family is laminar if the nest is
well formed. What is left to show is that each boundary is one simple cycle, and the right one.
"""

from collections import Counter, defaultdict

from certify.cells import Cells
from certify.laminar import Laminar
from certify.partition import Partition
from certify.verdict import reject, require_numbers
from planarmodel.certificate import Witnesses
from planarmodel.packed import Packed, packed


def check_witnesses(cells: Cells, solution: list[int], witnesses: Witnesses) -> None:
    problem = cells.problem
    sets = cells.laminar(witnesses.nest, "the witnesses")
    require_numbers(witnesses.nodes, problem.graph.size, "the list of witnessed nodes")
    if len(witnesses.nodes) != len(sets):
        reject("witness-count", f"{len(sets)} witnesses are given for {len(witnesses.nodes)} nodes")
    for node in sorted(set(solution).difference(problem.terminals, witnesses.nodes)):
        reject("witness-missing", f"{problem.describe(node)} is chosen but has no witness cycle")

    # Node v counts size + v, so that no sum of two equals the value of one.
    size = problem.graph.size
    hits = sets.splits((cells.at(node), size + node) for node in solution)
    findings = zip(
        witnesses.nodes, _are_cycles(cells, sets), cells.active(sets), hits, strict=False
    )
    for node, is_cycle, in_family, hit in findings:
        if not is_cycle:
            reject("witness-cycle", f"the witness of {problem.describe(node)} is not one cycle")
        if not in_family:
            reject("witness-family", f"the witness of {problem.describe(node)} need not be hit")
        if hit != size + node:
            reason = "does not meet the solution in that node alone"
            reject("witness-hit", f"the witness of {problem.describe(node)} {reason}")


def _are_cycles(cells: Cells, sets: Laminar) -> list[bool]:
    """Whether each set's boundary is one simple cycle.

    A boundary with as many edges as nodes is a union of k disjoint cycles. If the set is connected
    too, its cells − inner edges + inner nodes is 2 − k.
    """
    count, surplus = Counter(sets.place), [0] * len(sets.parent)
    euler, pieces = ([count[place] for place in range(len(surplus))] for _ in range(2))
    cells_at, meeting_in = (defaultdict[int, Packed](packed) for _ in range(2))
    for tail, head, left, right in cells.plane_edges(sets):
        meet = sets.meet(sets.place[left], sets.place[right])
        for listed in (cells_at[tail], cells_at[head], meeting_in[meet]):
            listed.extend((left, right))
        surplus[sets.place[left]] += 1
        surplus[sets.place[right]] += 1
        surplus[meet] -= 2
        euler[meet] -= 1
    for tour in map(sets.tour, cells_at.values()):
        euler[tour[0][1]] += 1
        for place, meet in tour:
            surplus[place] -= 1
            surplus[meet] += 1
    joined = Partition(len(sets.place))
    for meet, sides in sorted(meeting_in.items(), reverse=True):
        pieces[meet] -= sum(map(joined.join, sides[::2], sides[1::2]))
    totals = zip(sets.totals(surplus), sets.totals(euler), sets.totals(pieces), strict=True)
    return [total == (0, 1, 1) for total in totals]
