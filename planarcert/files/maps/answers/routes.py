"""An answer on a raster that is costed by distance, where the steps between cells are chosen."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from planarcert.answer_graph import chosen_edges, lone_nodes
from planarmodel.maps.lists.site import AVOIDED, EXISTING
from planarmodel.problem import Problem


class Route(NamedTuple):
    """A path from a terminal or a fork to the next one."""

    nodes: list[int]
    edges: list[int]


def has_routes(problem: Problem) -> bool:
    return problem.connects and getattr(problem.source.geography, "by_distance", False)


def hides_free_steps(problem: Problem) -> bool:
    """Where an area need not be served, they cannot be taken for granted."""
    return has_routes(problem) and not problem.has_prizes


def _terminal_cells(problem: Problem) -> dict[int, set[int]]:
    """For each cell of a terminal place, the numbers of the places that cover it."""
    places = defaultdict(set)
    for number, site in enumerate(problem.source.sites):
        for node in site.nodes if site.role not in (EXISTING, AVOIDED) else ():
            places[node].add(number)
    return dict(places)


def routes_of(problem: Problem, solution: list[int]) -> Iterator[Route]:
    """The free steps inside a terminal area are left out, so a route ends at the area's edge."""
    places, graph = _terminal_cells(problem), problem.graph
    steps: dict[int, dict[int, int]] = defaultdict(dict)
    for edge in chosen_edges(problem, solution):
        tail, head = graph.origin[4 * edge], graph.origin[4 * edge + 3]
        is_inside = not places.get(tail, set()).isdisjoint(places.get(head, ()))
        if graph.weights[graph.own_size + edge] or not (is_inside and hides_free_steps(problem)):
            steps[tail][edge], steps[head][edge] = head, tail
    stops = {node for node, around in steps.items() if len(around) != 2 or node in places}
    stops.update(problem.terminals)
    # A forest has no cycle, so every step lies on a path between two stops.
    for start in sorted(stops):
        while steps[start]:
            route = Route([start], [])
            while not route.edges or route.nodes[-1] not in stops:
                edge, node = steps[route.nodes[-1]].popitem()
                del steps[node][edge]
                route.nodes.append(node)
                route.edges.append(edge)
            yield route
    yield from (Route([node, node], []) for node in lone_nodes(problem, solution))


def chosen_cells(problem: Problem, solution: list[int]) -> list[int]:
    """What a mask marks. A terminal area counts in full, as it does where cells are paid for."""
    cells = {node for node in solution if node < problem.graph.own_size}
    if solution and hides_free_steps(problem):
        cells.update(v for v in _terminal_cells(problem) if problem.graph.weights[v] is not None)
    return sorted(cells)


def free_steps(problem: Problem) -> set[int]:
    """The nodes of `problem.graph` for the steps that cost nothing, and for their ends."""
    found: set[int] = set()
    for edge, cost in enumerate(problem.edge_costs or ()):
        if cost == 0 and all(problem.node_weights[end] == 0 for end in problem.edges[edge]):
            found.update(problem.edges[edge], [problem.graph.own_size + edge])
    return found
