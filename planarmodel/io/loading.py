"""From a file and the user's options to a problem."""

import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from planarmodel.errors import InputError, brief, listing
from planarmodel.io.files import FilePath, naming, plain_name, read_bytes
from planarmodel.io.formats import read_networks
from planarmodel.io.formats.source import Source
from planarmodel.io.formats.table import COST_COLUMNS
from planarmodel.io.side_data import SideData, attribute_named
from planarmodel.network import Network, place_of
from planarmodel.problem import DEFAULT_WEIGHT, Problem
from planarmodel.problems import PROBLEMS

_ROLES = {
    "terminals": "terminal",
    "special": "special node",
    "sources": "source",
    "destinations": "destination",
}
_IMPLIED = {
    "pairs": "steiner-forest",
    "terminals": "steiner-tree",
    "special": "subset-fvs",
    "sources": "point-to-point",
}


@dataclass(frozen=True)
class ReadOptions:
    """The command line's reading flags. docs/formats.md describes each."""

    problem: str | None = None
    weight: str | None = None
    edge_weight: str | None = None
    unweighted: bool = False
    terminals: Any = None
    pairs: Any = None
    special: Any = None
    sources: Any = None
    destinations: Any = None
    nodes: FilePath | None = None
    edges: FilePath | None = None
    undirected: bool = False
    keep_repeats: bool = False
    exact_labels: bool = False
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    index: int | None = None


@dataclass(frozen=True)
class Loaded:
    """A graph of a file, with the options applied."""

    path: FilePath
    network: Network
    problem_name: str | None
    weight: str | None
    edge_weight: str | None

    def problem(self) -> Problem:
        with naming(self.path):
            if self.problem_name is None:
                raise InputError(f"it names no problem; pass --problem ({', '.join(PROBLEMS)})")
            kind, attributes = PROBLEMS[self.problem_name], self.network.attributes
            for key in kind.parameters:
                if key not in attributes:
                    raise InputError(f"{kind.name} needs {key}, and there are none; pass --{key}")
            given = (attributes[key] for key in kind.parameters)
            return kind(self.network, *given, weight=self.weight, edge_weight=self.edge_weight)

    def summary(self, problem: Problem | None) -> str:
        """What was read and what was assumed."""
        notes = list(self.network.notes)
        if problem is not None:
            counts = [f"{len(getattr(problem, key))} {key}" for key in problem.parameters]
            used = {"node weights": problem.node_attribute, "edge costs": problem.edge_attribute}
            weights = [f"{what} from {name!r}" for what, name in used.items() if name]
            notes[1:1] = [", ".join([problem.name, *counts]), *(weights or ["every node weighs 1"])]
            edges = (data for _, _, data in self.network.edges)
            if not problem.edge_attribute and attribute_named(DEFAULT_WEIGHT, edges):
                notes.append("edge weights not used (--edge-weight uses them)")
        return "; ".join(notes)


def load(path: FilePath, options: ReadOptions) -> Loaded:
    """The file's graph; of several, the first or the one that `options.index` picks."""
    networks = read_file(path, options)
    index = 1 if options.index is None else options.index
    if not 1 <= index <= len(networks):
        raise InputError(f"{path}: --index must be from 1 to {len(networks)}, not {index}")
    if len(networks) > 1:
        networks[index - 1].notes.append(f"graph {index} of {len(networks)} (--index picks one)")
    return prepare(path, networks[index - 1], options)


def read_file(path: FilePath, options: ReadOptions) -> list[Network]:
    with naming(path):
        if options.decimal not in (None, "point", "comma"):
            raise InputError(f"decimal must be point or comma, not {brief(options.decimal)}")
        suffix = plain_name(path).suffix.lower()
        source = Source(read_bytes(path), suffix, options.encoding, options.decimal)
        format_name, networks = read_networks(source, options.format)
    for network in networks:
        counts = f"{len(network.nodes)} nodes, {len(network.edges)} edges"
        network.notes = [f"{format_name}, {counts}", *source.notes]
    return networks


def prepare(path: FilePath, network: Network, options: ReadOptions) -> Loaded:
    network = replace(
        network,
        nodes=dict(network.nodes),
        edges=list(network.edges),
        attributes=dict(network.attributes),
        notes=list(network.notes),
    )
    side = SideData(network, options.encoding, options.decimal)
    if options.nodes is not None:
        side.join_nodes(options.nodes)
    if options.edges is not None:
        side.join_edges(options.edges)
    with naming(path):
        if network.is_table and not options.exact_labels:
            _require_distinct_spellings(network)
        name = _problem_name(network, options)
        kind = PROBLEMS[name] if name else None
        weight, edge_weight = _weights(network, options, name)
        for key in kind.parameters if kind else ():
            _gather(side, key, getattr(options, key))
        if name:
            network.attributes["problem"] = name
        network = _directed_as_needed(network, options, kind, edge_weight or weight)
    if not (network.repeats_are_parallel or options.keep_repeats):
        listed, network = len(network.edges), network.without_repeats()
        if merged := listed - len(network.edges):
            network.notes.append(f"{merged} repeated edges merged (--keep-repeats keeps them)")
    return Loaded(path, network, name, weight, edge_weight)


def _require_distinct_spellings(network: Network) -> None:
    """In a typed table, a second spelling of a name would silently become a second node."""
    first: dict[str, Hashable] = {}
    for label in network.nodes:
        plain = " ".join(unicodedata.normalize("NFKC", str(label)).casefold().split()).rstrip(".")
        if first.setdefault(plain, label) != label:
            uses = (data for *ends, data in network.edges if label in ends)
            raise InputError(
                f"{place_of(next(uses, network.nodes[label]))}{brief(label)} looks like "
                f"{brief(first[plain])}; spell them alike, or pass --exact-labels if they differ"
            )


def _problem_name(network: Network, options: ReadOptions) -> str | None:
    def needing(keys: Iterable[str]) -> Iterator[str]:
        return (_IMPLIED[key] for key in keys if key in _IMPLIED)

    flags = [key for key in (*_ROLES, "pairs") if getattr(options, key) is not None]
    stated = network.attributes.get("problem")
    if stated is not None and not options.problem:
        stated = _known(stated)
        # Terminals given for a t-join file do not turn it into a Steiner tree.
        if not set(flags) <= set(PROBLEMS[stated].parameters):
            stated = None
    marked = (k for k in _ROLES if attribute_named(k.removesuffix("s"), network.nodes.values()))
    name = (
        options.problem
        or stated
        or next(needing([*flags, *network.attributes]), None)
        or next(needing(key for key in marked if key != "sources"), network.implied_problem)
    )
    if name is None:
        return None
    for key in flags:
        if key not in PROBLEMS[_known(name)].parameters:
            raise InputError(f"{name} takes no {key}; drop --{key} or change --problem")
    return _known(name)


def _known(name: object) -> str:
    if (plain := str(name).strip().lower()) not in PROBLEMS:
        raise InputError(f"unknown problem {brief(name)}; choose from {', '.join(PROBLEMS)}")
    return plain


def _gather(side: SideData, key: str, given: Any) -> None:
    """Put one of the problem's lists in the graph's attributes, from a flag, the file or marks."""
    network, mark = side.network, key.removesuffix("s")
    if given is None and key in network.attributes:
        given = side.stored(key)
    elif given is None and attribute_named(mark, network.nodes.values()):
        given = f"attr:{mark}"
        network.notes.append(f"{key} from the node attribute {mark!r}")
    if given is not None:
        network.attributes[key] = (
            side.pairs(given) if key == "pairs" else side.nodes(given, _ROLES[key])
        )


def _weights(
    network: Network, options: ReadOptions, name: str | None
) -> tuple[str | None, str | None]:
    """The attributes for nodes and for edges."""
    if options.unweighted:
        if options.weight or options.edge_weight:
            raise InputError("--unweighted contradicts --weight and --edge-weight; drop one")
        return None, None
    nodes, edges = list(network.nodes.values()), [data for _, _, data in network.edges]
    wanted = options.weight or DEFAULT_WEIGHT
    if not options.weight and network.is_table and not attribute_named(wanted, nodes + edges):
        costs = [column for column in COST_COLUMNS if attribute_named(column, nodes + edges)]
        if len(costs) > 1 and not options.edge_weight:
            raise InputError(f"the weights could be {listing(costs)}; say which with --weight")
        wanted = costs[0] if len(costs) == 1 else wanted
    on_nodes, on_edges = attribute_named(wanted, nodes), attribute_named(wanted, edges)
    if options.weight and nodes and not (on_nodes or on_edges):
        raise network.no_attribute("node or edge", wanted)
    if options.edge_weight:
        return on_nodes, attribute_named(options.edge_weight, edges) or options.edge_weight
    # Edges are there to be removed only if the user or the file's own problem says so.
    stated = str(network.attributes.get("problem")).strip().lower() == name
    asked = options.weight and not on_nodes
    return on_nodes, on_edges if stated or asked or (name and PROBLEMS[name].connects) else None


def _directed_as_needed(
    network: Network, options: ReadOptions, kind: type[Problem] | None, cost: str | None
) -> Network:
    needs_arcs = kind is not None and kind.needs_arcs
    if network.directed is None:
        return replace(network, directed=needs_arcs and not options.undirected)
    is_streets = any("osmid" in data for _, _, data in network.edges[:1])
    if network.directed and (options.undirected or (is_streets and kind and not needs_arcs)):
        network = network.undirected(cost)
        network.notes.append(f"read as undirected, leaving {len(network.edges)} edges")
    return network
