"""A problem as a labelled graph again, and its weights as text."""

import math
from fractions import Fraction
from itertools import islice
from typing import Any

from planarmodel.attributes import is_from_osmnx, with_values
from planarmodel.network import Attributes, Edge, Network
from planarmodel.problem import DEFAULT_WEIGHT, Problem
from planarmodel.problems import DEFAULT_PRIZE
from planarmodel.weights import Weight


def to_networkx(problem: Problem) -> Any:
    import networkx as nx

    def numeric(data: Attributes) -> Attributes:
        return {**data, "weight": math.inf} if data.get("weight") == "inf" else data

    network = network_of(problem)
    graph: Any = nx.MultiDiGraph() if problem.needs_arcs else nx.MultiGraph()
    graph.graph.update(network.attributes)
    graph.add_nodes_from((label, numeric(data)) for label, data in network.nodes.items())
    graph.add_edges_from((tail, head, numeric(data)) for tail, head, data in network.edges)
    return graph


def bare_state(problem: Problem) -> dict[str, Any]:
    """For pickling, without the attributes."""
    edges: list[Edge] = [
        (problem.labels[tail], problem.labels[head], {}) for tail, head in problem.edges
    ]
    bare = Network(problem.needs_arcs, {label: {} for label in problem.labels}, edges)
    bare.doubts = problem.source.doubts
    changed = {"source": bare, "edge_places": range(len(edges)), "positions": problem.positions}
    return vars(problem) | changed


def network_of(problem: Problem, source: Network | None = None) -> Network:
    """The problem as a graph that reads back the same, with the other attributes of `source`."""

    def weighed(data: Any, weight: Weight) -> dict[str, Any]:
        return {**data, DEFAULT_WEIGHT: "inf" if weight is None else weight}

    def unweighed(data: Any) -> dict[str, Any]:
        # Left under its name, a weight that is not in use would be taken for a cost.
        return {"unused_weight" if str(k).lower() == "weight" else k: v for k, v in data.items()}

    labels, costs, geography = problem.labels, problem.edge_costs, source and source.geography
    network = Network(problem.needs_arcs, attributes=dict(source.attributes) if source else {})
    network.attributes["problem"] = problem.name
    for key in problem.parameters:
        value = getattr(problem, key)
        pairs = key == "pairs"
        network.attributes[key] = [problem.node_labels(v) if pairs else labels[v] for v in value]
    for node, (label, weight) in enumerate(zip(labels, problem.node_weights, strict=True)):
        place = dict(zip("xy", problem.positions[node], strict=True)) if problem.positions else {}
        data = source.nodes[label] if source else place
        network.nodes[label] = weighed(
            place | geography.node_key(node) | data if geography else data, weight
        )
    if problem.has_prizes:
        _add_prizes(problem, network)
    for edge, (tail, head) in enumerate(problem.edges):
        ends = labels[tail], labels[head]
        given = source.edges[problem.edge_places[edge]] if source else (*ends, {})
        values = geography.edge_key(given[2]) | given[2] if geography else given[2]
        values = weighed(values, costs[edge]) if costs else unweighed(values)
        ends = given[:2] if source and is_from_osmnx(source) else ends
        network.edges.append((*ends, with_values(given[2], values)))
    return network


def _add_prizes(problem: Problem, network: Network) -> None:
    network.attributes.pop("budget", None)
    if (budget := getattr(problem, "budget", None)) is not None:
        network.attributes["budget"] = budget
    prizes, in_use = problem.objective.prizes, getattr(problem, "prize_attribute", None)
    for node, (label, data) in enumerate(network.nodes.items()):
        values = dict(data)
        for key in [key for key in data if str(key).strip().lower() == DEFAULT_PRIZE]:
            if (old := values.pop(key)) is not None and key != in_use:
                values["unused_prize"] = old
        if node in prizes:
            prize = Fraction(prizes[node], problem.graph.scale)
            values[DEFAULT_PRIZE] = prize if prize.denominator > 1 else int(prize)
        network.nodes[label] = values


def weight_text(weight: Weight) -> str:
    """The weight as a decimal where one is exact, else as a ratio."""
    if weight is None:
        return "inf"
    places = weight.denominator.bit_length()
    scaled = weight * 10**places
    if weight.denominator == 1 or scaled.denominator != 1:
        return str(weight)
    digits = str(scaled).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:].rstrip('0')}"


def has_free_nodes(problem: Problem) -> bool:
    """Whether edges have costs, and the user's nodes are all free or forbidden."""
    graph = problem.graph
    return graph.subdivided and not any(islice(graph.weights, graph.own_size))
