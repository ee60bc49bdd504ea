"""Files with a `p` line: DIMACS colouring and shortest paths, and PACE treewidth."""

import re

from planarcert.files.formats.left_out import left_out
from planarcert.files.source import (
    NO_ATTRIBUTES,
    Format,
    Source,
    at,
    check_count,
    expect,
    item_count,
    node_count,
    node_number,
    numbered_nodes,
    weight_at,
)
from planarmodel.errors import InputError, brief
from planarmodel.network import Network

_EDGE_LINES = {"tw": "u v", "edge": "e u v", "edges": "e u v", "col": "e u v", "sp": "a u v length"}


def _read(source: Source) -> list[Network]:
    lines = source.lines("cC#%")
    opened, header = next(((n, words) for n, words in lines if words[0] in "pP"), (0, []))
    if not header:
        raise InputError("there is no line like 'p edge nodes edges'; is the format right?")
    if (above := next(source.lines("cC#%"))[0]) < opened:
        left_out(source, above, "the text above the p line", "move it, or start it with c")
    expect(opened, header, 4, "p kind nodes edges")
    if (form := _EDGE_LINES.get(kind := header[1].lower())) is None:
        raise at(opened, f"the kind {brief(kind)} is not one of {', '.join(_EDGE_LINES)}")
    size, claimed = node_count(opened, header[2]), item_count(opened, header[3])
    network = Network(None if kind == "sp" else False, numbered_nodes(size))
    network.repeats_are_parallel = False
    width, first = len(form.split()), int(kind != "tw")
    unread: dict[str, int] = {}
    for line, words in lines:
        if words[0].lower() in ("d", "v", "x") and kind != "tw":
            unread.setdefault(words[0].lower(), line)  # Geometry, and the generator's parameters.
            continue
        if words[0] in "nN":
            expect(line, words, 3, "n node weight")
            node, weight = node_number(line, words[1], size), weight_at(line, words[2])
            if network.nodes[node] not in (NO_ATTRIBUTES, weight):
                raise at(line, f"node {node} has two weights; keep one")
            network.nodes[node] = weight
            continue
        if not network.edges and form == "e u v" and len(words) == 4:
            width, form = 4, "e u v weight"
        expect(line, words, width, form)
        if first and words[0].lower() != form[0]:
            raise at(line, f"expected '{form}', not {brief(' '.join(words))}")
        ends = node_number(line, words[first], size), node_number(line, words[first + 1], size)
        network.edges.append((*ends, weight_at(line, words[3]) if width == 4 else NO_ATTRIBUTES))
    check_count(opened, "edges", claimed, len(network.edges))
    if "v" in unread and "d" not in unread:  # With no dimension they may not be coordinates.
        left_out(source, unread["v"], "each v line", "write a weight as 'n node weight'")
    if unread:
        source.notes.append(f"{' and '.join(sorted(unread))} lines left unread")
    if any(network.nodes.values()) and not all(network.nodes.values()):
        network.nodes = {node: data or {"weight": 1} for node, data in network.nodes.items()}
        source.notes.append("a node with no n line weighs 1, as the format has it")
    return [network]


DIMACS = Format(
    "dimacs",
    lambda source: re.search(r"(?im)^[ \t]*p[ \t]+[a-z]+[ \t]+\S+[ \t]+\S", source.text[: 10**7]),
    _read,
)
