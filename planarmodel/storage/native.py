"""The native instance file, which is networkx's node-link JSON."""

from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from planarmodel.errors import InputError, brief
from planarmodel.network import Located, Network
from planarmodel.problem import DEFAULT_WEIGHT, Problem
from planarmodel.problems import DEFAULT_PRIZE, FILE_PROBLEMS, IMPLIED
from planarmodel.storage.reading import FilePath, json_in, naming, read_bytes


def read_problem(path: FilePath) -> Problem:
    """The same problem as `planarcert.read` gives; or a refusal, wherever that would guess."""
    with naming(path):
        data = read_bytes(path)
        try:
            return _problem_of(json_in(data))
        except InputError as error:
            raise InputError(f"{error} (planarcert convert writes native JSON)") from None


def _problem_of(data: Any) -> Problem:
    if isinstance(data, dict) and data.keys() & {"adjacency", "features", "geometry"}:
        raise InputError("this JSON is not a list of nodes and a list of edges")
    network = network_of_json(data)
    stated = network.attributes.get("problem")
    implied = (IMPLIED[key] for key in network.attributes if key in IMPLIED)
    name = next(implied, None) if stated is None else str(stated)
    if name not in FILE_PROBLEMS:
        raise InputError(f'"graph" must name a "problem", one of {", ".join(FILE_PROBLEMS)}')
    kind: Any = FILE_PROBLEMS[name]
    absent: list[Any] | None = [] if kind.has_prizes else None
    lists = [network.attributes.get(key, absent) for key in kind.parameters]
    if not all(isinstance(given, list) for given in lists):
        raise InputError(f'"graph" must list the {" and ".join(kind.parameters)}')
    on_nodes = {key for values in network.nodes.values() for key in values}
    on_edges = {key for *_, values in network.edges for key in values}
    # The full reader would take these for weights, for prizes, or for a list that is absent.
    roles = [key[:-1] for key in kind.parameters if key not in network.attributes]
    roles += [DEFAULT_WEIGHT, *[DEFAULT_PRIZE] * kind.has_prizes]
    for key in (on_nodes | on_edges) - {DEFAULT_WEIGHT, DEFAULT_PRIZE}:
        if (role := key.strip().lower()) in roles:
            raise InputError(f"the attribute {brief(key)} might be meant as the {role}")
    if network.directed is None:
        network.directed = kind.needs_arcs
    problem: Problem = kind(
        network if network.repeats_are_parallel else network.without_repeats(),
        *map(label_from_json, lists),
        weight=DEFAULT_WEIGHT if DEFAULT_WEIGHT in on_nodes else None,
        edge_weight=DEFAULT_WEIGHT
        if DEFAULT_WEIGHT in on_edges and (stated or kind.connects)
        else None,
        **({"budget": network.attributes.get("budget")} if kind.has_prizes else {}),
    )
    return problem


def label_from_json(value: Any) -> Hashable:
    if isinstance(value, list):
        return tuple(map(label_from_json, value))
    if isinstance(value, dict) or value is None:
        raise InputError(f"{brief(value)} cannot name a node; use a number or a string")
    label: Hashable = float(value) if isinstance(value, Decimal) else value
    return label


def records(data: Any, where: str, *keys: str) -> Iterator[dict[str, Any]]:
    if not isinstance(data, list):
        raise InputError(f"{where} must be a list, not {brief(data)}")
    for number, record in enumerate(data):
        if not isinstance(record, dict) or any(key not in record for key in keys):
            wanted = " and ".join(f'"{key}"' for key in keys)
            raise InputError(f"{where}[{number}] must be an object with {wanted}")
        yield record


def _flag(data: dict[str, Any], key: str) -> bool | None:
    if not isinstance(value := data.get(key), bool | None):
        raise InputError(f'"{key}" must be true or false, not {brief(value)}')
    return value


def network_of_json(data: Any, ends: tuple[str, str] = ("source", "target")) -> Network:
    if not isinstance(data, dict) or "nodes" not in data:
        raise InputError('this JSON is not a graph: it needs "nodes", and "edges" or "adjacency"')
    network = Network(_flag(data, "directed"), attributes=_graph_attributes(data.get("graph")))
    network.repeats_are_parallel = _flag(data, "multigraph") is not False
    for record in records(data["nodes"], "nodes", "id"):
        if (label := label_from_json(record.pop("id"))) in network.nodes:
            raise InputError(f"node {brief(label)} is listed twice; keep one")
        network.nodes[label] = record
    key = "links" if "links" in data and "edges" not in data else "edges"
    network.edges = [
        (label_from_json(record.pop(ends[0])), label_from_json(record.pop(ends[1])), record)
        for record in records(data.get(key), key, *ends)
    ]
    if data.get("multigraph") and any("key" in record for *_, record in network.edges):
        network.is_multigraph = True
        network.edges = [
            (u, v, Located("", record, _key_of(record))) for u, v, record in network.edges
        ]
    network.require_known_ends()
    return network


def _key_of(record: Mapping[str, Any]) -> Hashable:
    return key if isinstance(key := record.get("key"), int | str) else None


def _graph_attributes(value: Any) -> dict[str, Any]:
    if isinstance(value, list) and all(isinstance(p, list) and len(p) == 2 for p in value):
        return {str(key): item for key, item in value}
    if not isinstance(value, dict | None):
        raise InputError(f'"graph" must be an object, not {brief(value)}')
    return value or {}
