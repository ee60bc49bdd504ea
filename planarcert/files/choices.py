"""What a graph leaves open, settled from the options: its problem, weights and direction."""

import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from planarcert.files.costs import attribute_named, default_cost
from planarcert.files.options import ReadOptions
from planarcert.files.prizes import prize_attribute
from planarcert.files.reshaping import undirected
from planarmodel.attributes import is_from_osmnx
from planarmodel.choices import unknown
from planarmodel.errors import InputError, brief
from planarmodel.network import Network, place_of
from planarmodel.problem import FEEDBACK_ARC_SET, Problem
from planarmodel.problems import FILE_PROBLEMS, IMPLIED, PrizeCollectingTree

ROLES = {
    "terminals": "terminal",
    "special": "special node",
    "sources": "source",
    "destinations": "destination",
    "roots": "root",
}
_PRIZE_FLAGS = ("prize", "roots", "budget")


def require_one_row_an_edge(network: Network) -> None:
    """A link that is listed once for each direction would be a cycle of its own."""
    paired = 2 * (len(network.edges) - len(undirected(network, None).edges))
    if 2 * paired > len(network.edges):
        raise InputError(
            f"{paired} of its {len(network.edges)} rows come in opposite pairs; pass --undirected "
            "if each pair is one edge, or --keep-repeats if it is two"
        )
    if paired:
        network.notes.append(
            f"{paired} rows in opposite pairs are parallel edges (--undirected joins them)"
        )


def require_distinct_spellings(network: Network) -> None:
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


def name_of_problem(network: Network, options: ReadOptions) -> str | None:
    def needing(keys: Iterable[str]) -> Iterator[str]:
        return (IMPLIED[key] for key in keys if key in IMPLIED)

    def takes(name: str) -> set[str]:
        kind = FILE_PROBLEMS[_known(name)]
        return {*kind.parameters, *(_PRIZE_FLAGS if kind.has_prizes else ())}

    keys = (*ROLES, "pairs", "prize", "budget")
    flags = [key for key in keys if getattr(options, key) is not None]
    stated = network.attributes.get("problem")
    # Terminals given for a t-join file do not turn it into a Steiner tree.
    if stated is not None and not options.problem and not takes(stated).issuperset(flags):
        stated = None
    marked = (
        k for k in ROLES if attribute_named(k.removesuffix("s"), network.rows(of_edges=False))
    )
    name = (
        options.problem
        or stated
        or next((PrizeCollectingTree.name for key in flags if key in _PRIZE_FLAGS), None)
        or next(needing([*flags, *network.attributes]), None)
        or next(needing(key for key in marked if key != "sources"), network.implied_problem)
    )
    if name is None:
        return None
    for key in flags:
        if key not in takes(name):
            raise InputError(f"{name} takes no {key}; drop --{key} or change --problem")
    for key in sorted(network.attributes.keys() & {"roots", "budget"} - takes(name)):
        network.notes.append(f"its {key!r} is for --problem {PrizeCollectingTree.name} alone")
    return _known(name)


def _known(name: object) -> str:
    if (plain := str(name).strip().lower()) not in FILE_PROBLEMS:
        raise unknown("problem", name, [*FILE_PROBLEMS, FEEDBACK_ARC_SET])
    return plain


def weight_attributes(
    network: Network, options: ReadOptions, name: str | None
) -> tuple[str | None, str | None]:
    """The attributes for nodes and for edges."""
    if options.unweighted:
        if options.weight or options.edge_weight:
            raise InputError("--unweighted contradicts --weight and --edge-weight; drop one")
        return None, None
    nodes, edges = (list(network.rows(of_edges=side)) for side in (False, True))
    named, prize = options.weight, None
    if name and FILE_PROBLEMS[name].has_prizes and not network.grid:
        # Whatever it is called, the prize is no cost.
        prize = prize_attribute(network, options.prize)
        if not named or attribute_named(named, edges):
            nodes = [{key: data[key] for key in data if key != prize} for data in nodes]
    if named and nodes and not attribute_named(named, nodes + edges):
        raise network.no_attribute("node or edge", named)
    if named:
        on_nodes = attribute_named(named, nodes)
    else:
        is_table = network.is_table or options.nodes is not None
        on_nodes = None
        if not options.remove:
            on_nodes = network.geography and network.geography.usual_cost(network, of_edges=False)
            if not on_nodes or on_nodes == prize:
                on_nodes = default_cost(nodes, "--weight", is_table=is_table)
    if options.edge_weight:
        return on_nodes, attribute_named(options.edge_weight, edges) or options.edge_weight
    # Edges are there to be removed only if the user or the file's own problem says so.
    stated = str(network.attributes.get("problem")).strip().lower() == name
    if not (
        stated
        or options.remove
        or (named and not on_nodes)
        or (name and FILE_PROBLEMS[name].connects)
    ):
        return on_nodes, None
    if named:
        return on_nodes, attribute_named(named, edges)
    if network.measured:
        return on_nodes, network.geography.usual_cost(network, of_edges=True)
    is_table = network.is_table or options.edges is not None
    return on_nodes, default_cost(
        edges, "--edge-weight" if on_nodes else "--weight", is_table=is_table
    )


def directed_as_needed(
    network: Network, options: ReadOptions, kind: type[Problem] | None, cost: str | None
) -> Network:
    needs_arcs = kind is not None and kind.needs_arcs
    joins = options.undirected or (is_from_osmnx(network) and kind and not needs_arcs)
    if network.directed is None and needs_arcs and network.is_symmetric and not joins:
        backwards = [(head, tail, data) for tail, head, data in network.edges if tail != head]
        network.notes.append("symmetric, so each edge is two opposite arcs")
        return replace(network, directed=True, edges=network.edges + backwards)
    if network.measured and needs_arcs:
        network.notes.append("each line runs from its first point to its last")
    if network.directed is None and not (joins and network.is_table):
        return replace(network, directed=needs_arcs and not options.undirected)
    if network.directed is not False and joins:
        network = undirected(network, cost)
        network.notes.append(f"read as undirected, leaving {len(network.edges)} edges")
    return network
