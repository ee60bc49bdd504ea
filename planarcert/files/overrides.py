"""The lists of what is already there and what to avoid, which may name edges as well as nodes."""

from collections.abc import Hashable

from planarcert.files.costs import attribute_named
from planarcert.files.flag_values import Several, file_and_part, is_file, marked
from planarcert.files.options import ReadOptions
from planarcert.files.side_data import SideData
from planarmodel.coordinates import positions_of
from planarmodel.maps import override_from
from planarmodel.maps.lists.site import AVOIDED, EXISTING
from planarmodel.network import Edge


def apply_overrides(side: SideData, options: ReadOptions) -> None:
    for role, given in ((EXISTING, options.existing), (AVOIDED, options.avoid)):
        for one in given if isinstance(given, Several) else () if given is None else [given]:
            if isinstance(one, str) or hasattr(one, "is_file"):
                _apply(side, str(one), role)
            else:
                override_from(side.network, one, role)


def _apply(side: SideData, text: str, role: str) -> None:
    from planarmodel.maps.lists.overrides import edges_between, override

    network, before = side.network, len(side.network.sites)
    nodes, pairs = list[Hashable](), list[list[Hashable]]()
    edges = _marked_edges(side, text)
    if is_file(text) and not text.startswith("attr:") and _names_two_ends(side, text):
        pairs = side.pairs(text)
    elif is_file(text) or text.startswith("attr:"):
        nodes = [] if edges else side.nodes(text, role)
    else:
        for word in filter(str.strip, text.split(",")):
            if word.count(":") == 1 and word.strip() not in network.nodes:
                pairs.append([side.label(end, role) for end in word.split(":")])
            else:
                nodes.append(side.label(word, role))
    override(network, role, nodes, edges + edges_between(network, pairs), network.sites[before:])


def _names_two_ends(side: SideData, text: str) -> bool:
    """On a map, `FILE:A,B` names x and y instead."""
    if side.network.geography:
        return False
    if "," in file_and_part(text)[1]:
        return not positions_of(side.network)
    return side.lists_edges(text)


def _marked_edges(side: SideData, text: str) -> list[Edge]:
    network, name = side.network, text.removeprefix("attr:").partition("=")[0]
    if not text.startswith("attr:") or attribute_named(name, network.nodes.values()):
        return []
    if (key := attribute_named(name, (data for *_, data in network.edges))) is None:
        raise network.no_attribute("node or edge", name)
    side.taken.add(key)
    cells = {number: data.get(key) for number, (*_, data) in enumerate(network.edges, start=1)}
    return [network.edges[number - 1] for number in marked(cells, text, "edge")]
