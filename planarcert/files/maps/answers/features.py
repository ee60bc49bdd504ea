"""What is chosen, as features with the user's own geometry and attributes."""

from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from numbers import Integral
from typing import Any

from planarcert.answer_graph import chosen_edges
from planarcert.files.maps.answers.routes import Route, has_routes, routes_of
from planarcert.files.maps.geojson import Feature
from planarcert.service_lines import served_sites
from planarmodel.export import has_free_nodes
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.geography import Geography
from planarmodel.problem import Problem
from planarmodel.weights import to_weight


def features_of(problem: Problem, geography: Geography, solution: list[int]) -> list[Feature]:
    if has_routes(problem):
        return [_route_feature(problem, geography, route) for route in routes_of(problem, solution)]
    nodes, edges = _shown_parts(problem, geography, solution)
    features = [node_feature(problem, geography, node) for node in nodes]
    return features + [edge_feature(problem, geography, edge) for edge in edges]


def _shown_parts(
    problem: Problem, geography: Geography, solution: list[int]
) -> tuple[list[int], list[int]]:
    """Nodes and edges. Free nodes are just the ends of the edges, and touching areas need none."""
    nodes = [node for node in solution if node < problem.graph.own_size]
    are_free = problem.connects and has_free_nodes(problem)
    edges = chosen_edges(problem, solution) if shows_edges(problem, geography) else []
    if are_free:  # But those with prizes show who is served.
        wanted = {*problem.objective.prizes, *problem.roots}
        nodes = [node for node in nodes if node in wanted]
    return nodes, edges


def shows_edges(problem: Problem, geography: Geography) -> bool:
    return problem.graph.subdivided or geography.node_geometry(0)["type"] == "Point"


def node_feature(problem: Problem, geography: Geography, node: int) -> Feature:
    (label,) = problem.node_labels([node])
    names: dict[str, Any] = {"node": label}
    if isinstance(geography, Raster):
        names = dict(zip(("row", "column"), geography.cells[node].tolist(), strict=True))
    if problem.terminals:
        names["terminal"] = node in problem.terminals
    if problem.roots:
        names["root"] = node in problem.roots
    if problem.has_prizes:
        names["collected"] = problem.objective.prizes.get(node, 0) / problem.graph.scale
    key, data = geography.node_key(node), problem.source.nodes[label]
    own = _attributes(key, data, problem.node_attribute, geography.column_types)
    return geography.node_geometry(node), _properties(own, names)


def edge_feature(problem: Problem, geography: Geography, edge: int) -> Feature:
    tail, head, data = problem.source.edges[problem.edge_places[edge]]
    geometry = geography.edge_geometry(problem.index[tail], problem.index[head], data)
    own = _attributes(
        geography.edge_key(data), data, problem.edge_attribute, geography.column_types
    )
    return geometry, _properties(own, {"from_node": tail, "to_node": head})


def _route_feature(problem: Problem, geography: Geography, route: Route) -> Feature:
    """Every cell's centre stays a vertex, so that reprojecting keeps the line on its cells."""
    points = geography.points[route.nodes]
    values = {
        "cost": float(problem.graph.cost(problem.graph.own_size + edge for edge in route.edges)),
        "length": float(f"{geography.ruler.between(points[:-1], points[1:]).sum():.9g}"),
    }
    for end, node in ("from", route.nodes[0]), ("to", route.nodes[-1]):
        values[f"{end}_row"], values[f"{end}_column"] = problem.source.geography.cells[node]
    return {"type": "LineString", "coordinates": points.tolist()}, _properties(values, {})


def service_features(problem: Problem, geography: Geography, solution: list[int]) -> list[Feature]:
    """A place that lies on its street needs no line."""
    features = []
    for site in served_sites(problem, solution):
        if site.service:
            course = [list(map(float, site.point)), geography.points[site.nodes[0]].tolist()]
            values = {
                "place": site.name or None,
                "to_node": problem.labels[site.nodes[0]],
                "service_length": float(f"{site.service:.9g}"),
            }
            features.append(({"type": "LineString", "coordinates": course}, _plain(values)))
    return features


def _attributes(
    key: dict[str, Any], data: Any, cost: str | None, types: Mapping[str, str]
) -> dict[str, Any]:
    """A layer's values stay as they are. A weight that a text file gave becomes a number."""
    own = key | {name: value for name, value in data.items() if name != "geometry" or name in types}
    # The problem's own weight will not do: it is 0 for what exists already.
    if cost and (weight := to_weight(data[cost])) is not None:
        is_text = isinstance(own.get(cost), str)
        if cost not in types or is_text != types[cost].startswith("TEXT"):
            own[cost] = weight
    for name, value in own.items():
        if isinstance(value, str) and types.get(name) == "DATETIME" and value[10:11] == " ":
            own[name] = value.replace(" ", "T", 1)  # As ISO 8601 has it, and pandas does not.
    return own


def _properties(own: dict[str, Any], ours: dict[str, Any]) -> dict[str, Any]:
    """Our own fields never replace the user's."""
    taken = {str(key).lower() for key in own}
    values = own | {key: value for key, value in ours.items() if key not in taken}
    return {str(key): _plain(value) for key, value in values.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, date) and value != value:  # The NaT of pandas.
        return None
    if value is None or isinstance(value, str | bytes | int | float | date):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Fraction) or hasattr(value, "as_integer_ratio"):
        return float(value)
    return _plain(value.item()) if hasattr(value, "item") else str(value)
