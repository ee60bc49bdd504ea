"""From a file and the user's options to a problem."""

import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from planarmodel.errors import InputError, brief, unknown
from planarmodel.io.costs import attribute_named, default_cost, unused_numbers
from planarmodel.io.files import FilePath, naming, plain_name, read_bytes
from planarmodel.io.formats import read_networks
from planarmodel.io.side_data import SideData, UnknownNode
from planarmodel.io.source import Source
from planarmodel.network import Network, place_of
from planarmodel.problem import FEEDBACK_ARC_SET, Problem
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
    ends: Any = None
    label: str | None = None
    remove: str | None = None
    neighbours: int | None = None
    snap: float | None = None


@dataclass(frozen=True)
class Loaded:
    """A graph of a file, with the options applied."""

    path: FilePath
    network: Network
    problem_name: str | None
    weight: str | None
    edge_weight: str | None
    remove: str | None = None

    def problem(self) -> Problem:
        with naming(self.path):
            if self.problem_name is None:
                raise InputError(f"it names no problem; pass --problem ({', '.join(PROBLEMS)})")
            kind, attributes = PROBLEMS[self.problem_name], self.network.attributes
            for key in kind.parameters:
                if key not in attributes:
                    raise InputError(f"{kind.name} needs {key}, and there are none; pass --{key}")
            given = (attributes[key] for key in kind.parameters)
            return kind(
                self.network,
                *given,
                weight=self.weight,
                edge_weight=self.edge_weight,
                remove=self.remove,
            )

    def summary(self, problem: Problem | None) -> str:
        """What was read and what was assumed."""
        notes = list(self.network.notes)
        if problem is not None:
            counts = [f"{len(getattr(problem, key))} {key}" for key in problem.parameters]
            used = {"node weights": problem.node_attribute, "edge costs": problem.edge_attribute}
            weights = [f"{what} from {name!r}" for what, name in used.items() if name]
            plain = f"every {'edge' if problem.removes_edges else 'node'} weighs 1"
            notes[1:1] = [", ".join([problem.title, *counts]), *(weights or [plain])]
            notes += unused_numbers(self.network, problem.node_attribute, problem.edge_attribute)
        return "; ".join(sorted(notes, key=self.network.warnings.__contains__))


def load(path: FilePath, options: ReadOptions) -> Loaded:
    """The file's graph; of several, the first or the one that `options.index` picks."""
    networks = read_file(path, options)
    index = 1 if options.index is None else options.index
    if not 1 <= index <= len(networks):
        raise InputError(f"{path}: --index must be from 1 to {len(networks)}, not {index}")
    if len(networks) > 1 and options.index is None and networks[0].must_be_picked:
        found = ", ".join(
            f"{at} for {network.notes[1]}" for at, network in enumerate(networks, start=1)
        )
        raise InputError(f"{path}: it holds several graphs; say which with --index: {found}")
    if len(networks) > 1:
        networks[index - 1].notes.append(f"graph {index} of {len(networks)} (--index picks one)")
    return prepare(path, networks[index - 1], options)


def read_file(path: FilePath, options: ReadOptions) -> list[Network]:
    with naming(path):
        if options.decimal not in (None, "point", "comma"):
            raise InputError(f"decimal must be point or comma, not {brief(options.decimal)}")
        suffix = plain_name(path).suffix.lower()
        source = Source(
            read_bytes(path),
            suffix,
            options.encoding,
            options.decimal,
            _ends(options.ends),
            options.format is not None,
            path,
            options.neighbours,
            options.snap,
        )
        format_name, networks = read_networks(source, options.format)
    for network in networks:
        counts = f"{len(network.nodes)} nodes, {len(network.edges)} edges"
        network.notes = [f"{format_name}, {counts}", *network.notes, *source.notes]
        network.is_from_file = True
    return networks


def _ends(given: Any) -> tuple[str, ...]:
    names = given.split(",") if isinstance(given, str) else given or ()
    if given is not None and (not isinstance(names, list | tuple) or len(names) != 2):
        raise InputError(f"--ends takes two columns, such as from,to or 2,3, not {brief(given)}")
    return tuple(map(str, names))


def prepare(path: FilePath, network: Network, options: ReadOptions) -> Loaded:
    """A drawing program's names for the nodes are used only where its ids fail, or if asked for."""
    if options.label is not None:
        with naming(path):
            if (name := attribute_named(options.label, network.nodes.values())) is None:
                raise network.no_attribute("node", options.label)
            return _prepare(path, _labelled_by(network, name), options)
    first = next(iter(network.nodes.values()), {})
    names = [
        name for name in ("name", "label", "shared name") if name in first and not network.is_table
    ]
    try:
        loaded = _prepare(path, network, options)
    except UnknownNode:
        for name in names:
            with suppress(InputError):
                return _prepare(path, _labelled_by(network, name), options)
        raise
    for name in names[:1]:
        if any(str(data.get(name)) != str(node) for node, data in network.nodes.items()):
            loaded.network.notes.append(
                f"nodes go by their ids (--label {name!r} uses that instead)"
            )
    return loaded


def _labelled_by(network: Network, name: str) -> Network:
    other = network.relabelled(name)
    other.notes = [*network.notes, f"nodes go by {name!r}"]
    # The file's own lists speak of its ids.
    side = SideData(network, None, None)
    new = dict(zip(network.nodes, other.nodes, strict=True))
    other.attributes = dict(network.attributes)
    for key in other.attributes.keys() & _ROLES.keys():
        other.attributes[key] = [new[node] for node in side.nodes(side.stored(key), _ROLES[key])]
    if "pairs" in other.attributes:
        other.attributes["pairs"] = [
            [new[node] for node in pair] for pair in side.pairs(side.stored("pairs"))
        ]
    return other


def _prepare(path: FilePath, network: Network, options: ReadOptions) -> Loaded:
    if str(options.problem).strip().lower() == FEEDBACK_ARC_SET:
        options = replace(options, problem="directed-fvs", remove="edges")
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
    if (
        kind
        and not kind.connects
        and not kind.needs_arcs
        and network.is_table
        and not options.keep_repeats
    ):
        with naming(path):
            _require_one_row_an_edge(network)
    return Loaded(path, network, name, weight, edge_weight, options.remove)


def _require_one_row_an_edge(network: Network) -> None:
    """A link that is listed once for each direction would be a cycle of its own."""
    paired = 2 * (len(network.edges) - len(network.undirected(None).edges))
    if 2 * paired > len(network.edges):
        raise InputError(
            f"{paired} of its {len(network.edges)} rows come in opposite pairs; pass --undirected "
            "if each pair is one edge, or --keep-repeats if it is two"
        )
    if paired:
        network.notes.append(
            f"{paired} rows in opposite pairs are parallel edges (--undirected joins them)"
        )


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
        raise unknown("problem", name, [*PROBLEMS, FEEDBACK_ARC_SET])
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
    named = options.weight
    if named and nodes and not attribute_named(named, nodes + edges):
        raise network.no_attribute("node or edge", named)
    if named:
        on_nodes = attribute_named(named, nodes)
    else:
        is_table = network.is_table or options.nodes is not None
        on_nodes = None
        if not options.remove:
            on_nodes = network.usual_cost(of_edges=False)
            on_nodes = on_nodes or default_cost(nodes, "--weight", is_table=is_table)
    if options.edge_weight:
        return on_nodes, attribute_named(options.edge_weight, edges) or options.edge_weight
    # Edges are there to be removed only if the user or the file's own problem says so.
    stated = str(network.attributes.get("problem")).strip().lower() == name
    if not (
        stated or options.remove or (named and not on_nodes) or (name and PROBLEMS[name].connects)
    ):
        return on_nodes, None
    if named:
        return on_nodes, attribute_named(named, edges)
    if network.measured:
        return on_nodes, network.usual_cost(of_edges=True)
    is_table = network.is_table or options.edges is not None
    return on_nodes, default_cost(
        edges, "--edge-weight" if on_nodes else "--weight", is_table=is_table
    )


def _directed_as_needed(
    network: Network, options: ReadOptions, kind: type[Problem] | None, cost: str | None
) -> Network:
    needs_arcs = kind is not None and kind.needs_arcs
    joins = options.undirected or (network.is_streets and kind and not needs_arcs)
    if network.directed is None and needs_arcs and network.is_symmetric and not joins:
        backwards = [(head, tail, data) for tail, head, data in network.edges if tail != head]
        network.notes.append("symmetric, so each edge is two opposite arcs")
        return replace(network, directed=True, edges=network.edges + backwards)
    if network.measured and needs_arcs:
        network.notes.append("each line runs from its first point to its last")
    if network.directed is None and not (joins and network.is_table):
        return replace(network, directed=needs_arcs and not options.undirected)
    if network.directed is not False and joins:
        network = network.undirected(cost)
        network.notes.append(f"read as undirected, leaving {len(network.edges)} edges")
    return network
