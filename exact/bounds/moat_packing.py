"""Bounds, and for a T-join a solution too, from moats whose widths are the best for the terminals.

With costs on edges alone the T-join's moats meet its cost (Edmonds and Johnson). So do those of a
planar bipartization, which is a T-join on the odd faces (Hadlock).
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

from exact.bounds.bound import Bound, checked_value
from exact.matching.blossom import Blossom, Matching
from exact.matching.moats import CellGraph, Link, Moats, Widths
from exact.matching.terminal_program import best_widths
from exact.problems import FORMULATIONS
from planarmodel.certificate import unbranched_proof
from planarmodel.problem import Problem
from planarmodel.runtime.deadline import Deadline

_FINENESS = 1024
_MOST_PROGRAM_TERMINALS = 250
_MOST_PROGRAM_ROUNDS = 12

_Edges = list[tuple[int, int, int]]
_Solver = Callable[[int, _Edges], tuple[Widths, list[int] | None] | None]
"""From the marks and their edges, to widths and perhaps the edges of a solution."""


def pack_round_terminals(problem: Problem, deadline: Deadline) -> Bound | None:
    """For a connection problem.

    Past a few hundred terminals, only odd sets get moats, if they may.
    """
    graph, function = problem.graph, FORMULATIONS[problem.name].function
    assert function is not None
    terminals = [node for node in problem.terminals if function(problem, {node})]
    known: list[frozenset[int]] = []

    def is_active(marks: frozenset[int]) -> bool:
        return bool(function(problem, {terminals[mark] for mark in marks}))

    def by_program(size: int, edges: _Edges) -> tuple[Widths, None]:
        return best_widths(size, edges, is_active, known, deadline), None

    odd = problem.odd_terminals
    uses_program = not problem.is_parity and len(terminals) <= _MOST_PROGRAM_TERMINALS
    if not uses_program and not odd:
        return None
    marks = [graph.darts_at[node][0] >> 1 for node in (terminals if uses_program else odd)]
    cells = [dart >> 1 for dart in range(len(graph.origin))]
    if uses_program:
        return _pack(problem, cells, marks, by_program, _MOST_PROGRAM_ROUNDS, deadline)
    bound = _pack(problem, cells, marks, _matcher(deadline), None, deadline)
    return bound if bound is None or problem.is_parity else Bound(bound.value, bound.proof, {})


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
    prices = [0 if v in terminals else w and w * _FINENESS for v, w in enumerate(graph.weights)]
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
    solution = (
        None
        if found[1] is None
        else sorted(terminals.union(*(listed[edge].nodes for edge in found[1])))
    )
    proof = unbranched_proof(None, [row], Fraction(1, graph.scale * _FINENESS), [1])
    return Bound(checked_value(problem, Fraction(max(value, 0), _FINENESS)), proof, {}, solution)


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
