"""One edge a line, as `u v [weight]` or as networkx writes it; or one node's neighbours a line."""

import ast
import re
from itertools import islice, takewhile

from planarcert.files.sheets import Row, Sheet
from planarcert.files.source import (
    NO_ATTRIBUTES,
    Format,
    Source,
    at,
    check_count,
    expect,
    from_edges,
    is_whole,
    item_count,
    node_count,
    weight_at,
)
from planarcert.files.tables.ends import choose_ends
from planarcert.files.tables.neighbour_lists import network_of_lists
from planarcert.files.tables.table import Table
from planarmodel.errors import brief
from planarmodel.network import Located, Network

_Rows = list[tuple[int, list[str]]]
_WITH_DICT = re.compile(r"(\S+)\s+(\S+)\s+(\{.*\})")
_WITH_COLON = re.compile(r"([^:,;\t]+):(\s[^:]*|)")


def _rows(source: Source) -> _Rows:
    return [(n, list(takewhile(lambda w: w[0] != "#", words))) for n, words in source.lines("#%")]


def _read(source: Source) -> list[Network]:
    rows = _rows(source)
    banner = re.match(r"(?i)%%MatrixMarket.*", source.start)
    if rows and _is_size_line(rows, bool(banner), bool(banner and "pattern" in banner[0].lower())):
        line, sizes = rows.pop(0)
        check_count(line, "edges", item_count(line, sizes[-1]), len(rows))
        source.notes.append(f"line {line} taken as the counts of nodes and edges")
    elif not source.is_format_named and _could_be_counts(rows):
        raise at(
            rows[0][0],
            "this could be an edge, or the counts of nodes and edges; "
            "pass --format edge-list or --format counted-list",
        )
    network = _network(rows, source)
    if banner and "general" in banner[0].lower():
        network.implied_problem = "directed-fvs"
    elif source.suffix == ".graph":
        network.implied_problem = "fvs"
    return [network]


def _network(rows: _Rows, source: Source) -> Network:
    width = 3 if rows and len(rows[0][1]) == 3 else 2
    for line, words in rows:
        expect(line, words, width, "u v weight" if width == 3 else "u v")
    if width == 3 and len(rows) > 3 and not source.is_format_named:
        listed = [Row(line, words, 3) for line, words in rows]
        if choose_ends(Table(Sheet(listed, " ", None), None, listed, 3), "--ends {}") != (0, 1):
            raise at(
                rows[0][0],
                "the first column looks like an id, not an end; pass --ends 2,3 or --ends 1,2",
            )
    edges = [
        (w[0], w[1], weight_at(line, w[2]) if width == 3 else NO_ATTRIBUTES) for line, w in rows
    ]
    return from_edges(edges, directed=None)


def _is_size_line(rows: _Rows, banner: bool, pattern: bool) -> bool:
    first = rows[0][1]
    if not all(map(is_whole, first)):
        return False
    if banner:
        return len(first) == 3 and (pattern or first[0] == first[1])
    return len(first) == 2 and len(rows) > 1 and all(len(words) == 3 for _, words in rows[1:])


def _could_be_counts(rows: _Rows) -> bool:
    if len(rows) < 2 or rows[0][1][1:] != [str(len(rows) - 1)]:
        return False
    numbers = [word for _, words in rows for word in words]
    if not all(is_whole(word) and len(word) < 10 for word in numbers):
        return False
    return max(map(int, numbers[2:])) <= int(numbers[0]) >= len(set(numbers[2:]))


def _read_counted(source: Source) -> list[Network]:
    (line, counts), *rows = _rows(source) or [(1, [])]
    expect(line, counts, 2, "nodes edges")
    check_count(line, "edges", item_count(line, counts[1]), len(rows))
    network, size = _network(rows, source), node_count(line, counts[0])
    first = 0 if 0 in network.nodes else 1
    if all(node in range(first, first + size) for node in network.nodes):
        network.nodes.update(dict.fromkeys(range(first, first + size), NO_ATTRIBUTES))
    source.notes.append(f"line {line} taken as the counts of nodes and edges")
    return [network]


def _read_with_dicts(source: Source) -> list[Network]:
    edges = []
    for line, words in source.lines("#"):
        try:
            match = _WITH_DICT.fullmatch(text := " ".join(words))
            data = match and ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", match[3]))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            data = None
        if not isinstance(data, dict):
            raise at(line, f"expected \"u v {{'weight': 2}}\", not {brief(text)}")
        edges.append(
            (words[0], words[1], Located(f"line {line}", {str(k): v for k, v in data.items()}))
        )
    return [from_edges(edges, directed=None)]


def _read_neighbours(source: Source) -> list[Network]:
    lists: dict[str, list[str]] = {}
    has_colons = _starts_like(source, _WITH_COLON)
    is_listed = has_colons and "," in source.text
    for line, words in _rows(source):
        node, rest = (
            " ".join(words).partition(":")[::2] if has_colons else (words[0], " ".join(words[1:]))
        )
        if has_colons and words and ":" not in "".join(words) and len(words) > 1:
            raise at(line, f"expected 'node: neighbours', not {brief(node)}; add the colon")
        if node.strip() in lists:
            raise at(line, f"{brief(node)} has two lists of neighbours; keep one")
        lists[node.strip()] = [
            name.strip() for name in rest.split("," if is_listed else None) if name.strip()
        ]
    source.notes.append("each line is a node, followed by its neighbours")
    return [network_of_lists(lists, {})]


def _starts_like(source: Source, pattern: re.Pattern[str]) -> bool:
    lines = [" ".join(words) for _, words in islice(source.lines("#%"), 20)]
    return bool(lines) and all(map(pattern.fullmatch, lines))


def _is_neighbours(source: Source) -> bool:
    return source.suffix == ".adjlist" or _starts_like(source, _WITH_COLON)


EDGE_LIST = Format("edge-list", lambda _: True, _read)
COUNTED_LIST = Format("counted-list", lambda _: False, _read_counted)
NETWORKX_LIST = Format("networkx-list", lambda s: _starts_like(s, _WITH_DICT), _read_with_dicts)
NEIGHBOURS = Format("neighbours", _is_neighbours, _read_neighbours)
