"""METIS adjacency lists, and the PACE 2022 digraphs that share their layout."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from planarcert.files.source import (
    NO_ATTRIBUTES,
    Format,
    Source,
    at,
    check_count,
    is_whole,
    item_count,
    node_count,
    node_number,
    numbered_nodes,
    weight_at,
)
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.network import Network


def _read(source: Source) -> list[Network]:
    lines = source.lines("%", blanks=True)
    opened, header = next(((line, words) for line, words in lines if words), (1, []))
    code = "".join(header[2:3]).zfill(3)
    constraints = "".join(header[3:]) or "1"
    if (
        len(header) < 2
        or not re.fullmatch("[01]{3}", code)
        or not re.fullmatch("[1-9][0-9]?", constraints)
    ):
        raise at(opened, f"expected 'nodes edges [code [weights]]', not {brief(' '.join(header))}")
    size, claimed = node_count(opened, header[0]), item_count(opened, header[1])
    # A line has the node's size, then its weights, then its neighbours.
    sized, stride = int(code[0]), 1 + int(code[2])
    weighted = sized + int(code[1]) * int(constraints)
    network = Network(nodes=numbered_nodes(size), repeats_are_parallel=False)
    arcs, node, sizes = [], 0, set()
    # A blank line is a node without neighbours, so none may be skipped.
    for node, (line, words) in enumerate(islice(lines, size), start=1):
        if (len(words) - weighted) % stride or len(words) < weighted:
            raise at(line, f"a weight is missing for the format code {header[2]}; add it")
        sizes.update(words[:sized])
        if values := [weight_at(line, word)["weight"] for word in words[sized:weighted]]:
            names = (
                ["weight"] if len(values) == 1 else [f"weight{at + 1}" for at in range(len(values))]
            )
            network.nodes[node] = dict(zip(names, values, strict=True))
        for place in range(weighted, len(words), stride):
            cost = weight_at(line, words[place + 1]) if stride == 2 else NO_ATTRIBUTES
            arcs.append((node, node_number(line, words[place], size), cost))
    for line, words in lines:
        if words:
            raise at(line, f"there are more than {size} node lines; a blank line counts as one")
    if sizes - {"1"} and weighted == sized:
        text = "the nodes' sizes were not read, but they could be the cost"
        source.doubts.append(Doubt(f"{text}; use the format code 01{code[2]}", "sizes", "cost"))
    # Editors drop blank lines at the end, and the edge count shows whether only those are gone.
    if weighted or len(arcs) not in (claimed, 2 * claimed):
        check_count(opened, "nodes", size, node)
    if len(arcs) == claimed and (claimed or header[2:]):
        network.directed, network.edges = True if claimed else None, list(arcs)
        if len(header) == 3 and code == "000":
            network.attributes["problem"] = "directed-fvs"
        return [network]
    check_count(opened, "edge ends", 2 * claimed, len(arcs))
    listed = Counter((tail, head, cost.get("weight")) for tail, head, cost in arcs)
    for (tail, head, weight), count in listed.items():
        if listed[head, tail, weight] != count:
            raise InputError(f"nodes {tail} and {head} disagree on the edge between them; mend it")
    network.edges = [arc for arc in arcs if arc[0] <= arc[1]]
    return [network]


def _recognises(source: Source) -> bool:
    """An edge list of numbers looks alike, but its lines are all equally long."""
    rows = [words for _, words in islice(source.lines("%"), 1000)]
    if not rows or not 2 <= len(rows[0]) <= 4 or not all(map(is_whole, rows[0])):
        return False
    if any(word.startswith("#") for words in rows for word in words):
        return False
    try:
        (network,) = _read(replace(source, doubts=[], notes=[]))
    except InputError:
        widths = Counter(map(len, rows))
        pace_2022 = rows[0][2:] == ["0"] and widths[3] < len(rows)
        return pace_2022 or len(rows) - max(widths[2], widths[3]) > max(1, len(rows) // 10)
    return len({len(words) for words in rows}) > 1 or network.directed is not True


METIS = Format("metis", _recognises, _read)
