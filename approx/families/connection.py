"""Proper functions as charges on the terminals: a set is active according to its total."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from approx.families.removal import fingerprints
from planarmodel.certificate import Cut
from planarmodel.problem import Problem


@dataclass(frozen=True)
class Demand:
    """A proper function. `is_active` applies to the charge of nodes in one component."""

    charges: dict[int, int]
    is_active: Callable[[int], bool] = bool
    modulus: int | None = None
    """Where terminals may change partners: an inactive charge is a multiple of this, maybe of 0."""


def steiner_tree(problem: Problem) -> Demand:
    charges = dict.fromkeys(problem.terminals, 1)
    if problem.terminals:
        charges[problem.terminals[0]] -= len(charges)
    return Demand(charges)


def steiner_forest(problem: Problem) -> Demand:
    charges = dict.fromkeys(problem.terminals, 0)
    for (first, second), mark in zip(problem.pairs, fingerprints(len(problem.pairs)), strict=True):
        charges[first] += mark
        charges[second] -= mark
    return Demand(charges)


def t_join(problem: Problem) -> Demand:
    return Demand(dict.fromkeys(problem.terminals, 1), lambda total: total % 2 == 1, modulus=2)


def point_to_point(problem: Problem) -> Demand:
    surplus = Counter(problem.sources)
    surplus.subtract(problem.destinations)
    return Demand(dict(surplus), modulus=0)


def proper_function(problem: Problem) -> Demand:
    """One bit for each terminal, so that a total spells out its set."""
    terminals = problem.terminals

    @cache
    def is_active(total: int) -> bool:
        members = (node for bit, node in enumerate(terminals) if abs(total) >> bit & 1)
        return bool(problem.predicate(frozenset(problem.node_labels(members))))

    charges = {node: 1 << bit for bit, node in enumerate(terminals)}
    # An inactive component is made to total zero. A set that holds its first terminal then
    # spells out its own complement, on which a proper function has the same value.
    for nodes, _ in terminal_components(problem, bytearray([1]) * problem.graph.size):
        if not is_active(total := sum(charges.get(node, 0) for node in nodes)):
            charges[nodes[0]] -= total
    return Demand(charges, is_active)


def terminal_components(
    problem: Problem, present: Sequence[int]
) -> Iterator[tuple[list[int], set[int]]]:
    """Each component of `present` that holds a terminal, terminal first, with its boundary."""
    origin, darts_at = problem.graph.origin, problem.graph.darts_at
    seen = bytearray(len(darts_at))
    for terminal in problem.terminals:
        if seen[terminal]:
            continue
        seen[terminal] = True
        nodes, boundary = [terminal], set()
        for node in nodes:
            for dart in darts_at[node]:
                if seen[other := origin[dart ^ 1]]:
                    continue
                if present[other]:
                    seen[other] = True
                    nodes.append(other)
                else:
                    boundary.add(other)
        yield nodes, boundary


def violated_cuts(
    problem: Problem, demand: Demand, present: Sequence[int]
) -> Iterator[tuple[Cut, list[int]]]:
    """The boundary of each active component of `present`, with the component."""
    for nodes, boundary in terminal_components(problem, present):
        if demand.is_active(sum(demand.charges.get(node, 0) for node in nodes)):
            yield Cut(nodes[0], sorted(boundary)), nodes
