"""Bounds, and for a T-join a solution too, from moats whose widths are the best for the terminals.

With costs on edges alone the T-join's moats meet its cost. So do those of a planar bipartization,
which is a T-join on the odd faces. Each round takes one search of the graph, and one matching on
the links found so far.

J. Edmonds and E. L. Johnson, "Matching, Euler tours and the Chinese postman", Mathematical
Programming 5 (1973), 88–124. F. Hadlock, "Finding a maximum cut of a planar graph in polynomial
time", SIAM Journal on Computing 4 (1975), 221–225.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from planarmodel.certificate.building import unbranched_proof
from planarmodel.problem import Problem
from planarsearch.bound import Bound, checked_value
from planarsearch.matching.blossom import Blossom, Matching
from planarsearch.matching.moats import CellGraph, Link, Moats, Widths
from planarsearch.runtime.deadline import Deadline

_WIDTH_SCALE = 1024

_Edges = list[tuple[int, int, int]]
_Solver = Callable[[int, _Edges], tuple[Widths, list[int] | None] | None]
"""From the marks and their edges, to widths and perhaps the edges of a solution."""


def pack_round_odd_terminals(problem: Problem, deadline: Deadline) -> Bound | None:
    bound = pack_round(problem, problem.odd_terminals, _matcher(deadline), None, deadline)
    return bound if bound is None or problem.is_parity else replace(bound, solution=None)


def pack_round(
    problem: Problem,
    terminals: Sequence[int],
    solver: _Solver,
    rounds: int | None,
    deadline: Deadline,
) -> Bound | None:
    graph = problem.graph
    marks = [graph.darts_at[node][0] >> 1 for node in terminals]
    cells = [dart >> 1 for dart in range(len(graph.origin))]
    return _pack(problem, cells, marks, solver, rounds, deadline)


def pack_round_odd_faces(
    problem: Problem, face_of: Sequence[int], deadline: Deadline
) -> Bound | None:
    lengths = [0] * (max(face_of, default=-1) + 1)
    for dart, face in enumerate(face_of):
        lengths[face] += problem.graph.length(dart >> 1)
    odd = [face for face, length in enumerate(lengths) if length % 2]
    return _pack(problem, face_of, odd, _matcher(deadline), None, deadline)


def _pack(
    problem: Problem,
    cell_of: Sequence[int],
    marks: list[int],
    solver: _Solver,
    rounds: int | None,
    deadline: Deadline,
) -> Bound | None:
    """Start from the links between neighbouring marks, and add one wherever moats overlap."""
    if not marks:
        return None
    graph, terminals = problem.graph, set(problem.terminals)
    prices = [0 if v in terminals else w and w * _WIDTH_SCALE for v, w in enumerate(graph.weights)]
    cells_at = [list(dict.fromkeys(cell_of[dart] for dart in darts)) for darts in graph.darts_at]
    cells = CellGraph(cells_at, prices, max(cell_of) + 1, marks)
    nothing = Widths([-1] * len(marks), [0] * len(marks))
    links: dict[tuple[int, int], Link] = {}
    new = Moats(cells, nothing, everywhere=True).links(overlapping=False)
    while True:
        links.update(((link.first, link.second), link) for link in new)
        listed = list(links.values())
        if deadline.passed() or not (
            found := solver(len(marks), [(k.first, k.second, k.length) for k in listed])
        ):
            return None
        moats = Moats(cells, found[0])
        if not (new := moats.links(overlapping=True)):
            break
        if rounds is not None and not (rounds := rounds - 1):
            return None
    row, value = moats.row()
    paths = (listed[edge].nodes for edge in found[1] or ())
    solution = None if found[1] is None else sorted(terminals.union(*paths))
    proof = unbranched_proof(None, [row], Fraction(1, graph.scale * _WIDTH_SCALE), [1])
    return Bound(checked_value(problem, Fraction(max(value, 0), _WIDTH_SCALE)), proof, {}, solution)


def _matcher(deadline: Deadline) -> _Solver:
    def solve(size: int, edges: _Edges) -> tuple[Widths, list[int]] | None:
        matching = Matching(size, edges)
        if not matching.solve(deadline):
            return None
        nested: list[Blossom] = [blossom for blossom in dict.fromkeys(matching.top) if blossom.ring]
        for blossom in nested:
            nested += [part for part in blossom.ring if part.ring]
        sets = matching.singles + nested[::-1]
        number: dict[Blossom | None, int] = {blossom: at for at, blossom in enumerate(sets)}
        widths = Widths([number.get(b.parent, -1) for b in sets], [b.width for b in sets])
        return widths, list(matching.matched_edges())

    return solve
