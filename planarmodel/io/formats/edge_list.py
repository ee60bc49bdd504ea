"""One `u v [weight]` a line: PACE 2016 graphs, arc lists and MatrixMarket patterns."""

import re
from itertools import takewhile

from planarmodel.io.formats.source import (
    NO_ATTRIBUTES,
    Format,
    Source,
    check_count,
    expect,
    from_edges,
    is_whole,
    item_count,
    weight_at,
)
from planarmodel.network import Network


def _read(source: Source) -> list[Network]:
    rows = [(n, list(takewhile(lambda w: w[0] != "#", words))) for n, words in source.lines("#%")]
    banner = re.match(r"(?i)%%MatrixMarket.*", source.start)
    pattern = bool(banner and "pattern" in banner[0].lower())
    if rows and _is_size_line(rows, bool(banner), pattern):
        line, sizes = rows.pop(0)
        check_count(line, "edges", item_count(line, sizes[-1]), len(rows))
        source.notes.append(f"line {line} taken as the counts of nodes and edges")
    width = 3 if rows and len(rows[0][1]) == 3 else 2
    edges = []
    for line, words in rows:
        expect(line, words, width, "u v weight" if width == 3 else "u v")
        cost = weight_at(line, words[2]) if width == 3 else NO_ATTRIBUTES
        edges.append((words[0], words[1], cost))
    network = from_edges(edges, directed=None)
    if banner and "general" in banner[0].lower():
        network.implied_problem = "directed-fvs"
    elif source.suffix == ".graph":
        network.implied_problem = "fvs"
    return [network]


def _is_size_line(rows: list[tuple[int, list[str]]], banner: bool, pattern: bool) -> bool:
    first = rows[0][1]
    if not all(map(is_whole, first)):
        return False
    if banner:
        return len(first) == 3 and (pattern or first[0] == first[1])
    return len(first) == 2 and len(rows) > 1 and all(len(words) == 3 for _, words in rows[1:])


EDGE_LIST = Format("edge-list", lambda _: True, _read)
