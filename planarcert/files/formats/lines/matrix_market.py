"""MatrixMarket, as coordinates or as an array. scipy's reader would round decimals to floats."""

import re

from planarcert.files.source import (
    NO_ATTRIBUTES,
    Format,
    Source,
    at,
    check_count,
    expect,
    is_whole,
    item_count,
    node_count,
    node_number,
)
from planarmodel.errors import InputError, brief
from planarmodel.network import Located, Network

_BANNER = re.compile(r"(?i)%%MatrixMarket\s+matrix\s+(\S+)\s+(\S+)\s+(\S+)")


def _read(source: Source) -> list[Network]:
    banner, rows = _BANNER.match(source.start), list(source.lines("%#"))
    if not banner or not rows:
        raise InputError("expected '%%MatrixMarket matrix coordinate real general', then the sizes")
    layout, field, symmetry = banner[1].lower(), banner[2].lower(), banner[3].lower()
    if layout not in ("coordinate", "array") or field == "complex":
        raise InputError(
            f"a {brief(f'{layout} {field}')} matrix is not read; save it as real coordinates"
        )
    (line, sizes), *rows = rows
    expect(
        line,
        sizes,
        2 if layout == "array" else 3,
        "rows columns" if layout == "array" else "rows columns entries",
    )
    if (size := node_count(line, sizes[0])) != node_count(line, sizes[1]):
        raise at(
            line, f"a {sizes[0]} × {sizes[1]} matrix is not square, so it is no adjacency matrix"
        )
    network = Network(None, is_symmetric=symmetry != "general", repeats_are_parallel=False)
    if layout == "array":
        skipped = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
        count = size * size if skipped is None else size * (size + 1) // 2 - skipped * size
        check_count(line, "entries", count, len(rows))
        for number, words in rows:
            expect(number, words, 1, "value")
        places = (
            (a, b)
            for b in range(1, size + 1)
            for a in range(1 if skipped is None else b + skipped, size + 1)
        )
        entries = zip(places, rows, strict=True)
        rows = [
            (n, [str(a), str(b), *value])
            for (a, b), (n, value) in entries
            if not re.fullmatch(r"[-+0.]+([eE].*)?", value[0])
        ]
        network.nodes = dict.fromkeys(range(1, size + 1), NO_ATTRIBUTES)
    else:
        check_count(line, "edges", item_count(line, sizes[2]), len(rows))
    width = 3 if rows and len(rows[0][1]) == 3 else 2
    for line, words in rows:
        expect(line, words, width, "row column value" if width == 3 else "row column")
        tail, head = (node_number(line, word, size) for word in words[:2])
        network.nodes[tail] = network.nodes[head] = NO_ATTRIBUTES
        network.edges.append(
            (
                tail,
                head,
                Located(f"line {line}", {"weight": words[2]}) if width == 3 else NO_ATTRIBUTES,
            )
        )
    # Nodes stay in the order of their first edges, which saved certificates rely on.
    network.nodes.update(dict.fromkeys(range(1, size + 1), NO_ATTRIBUTES))
    network.implied_problem = None if network.is_symmetric else "directed-fvs"
    return [network]


def _recognises(source: Source) -> bool:
    """Some arc lists carry the banner but no sizes, or count their nodes from 0."""
    if not (banner := _BANNER.match(source.start)):
        return False
    rows = [words for _, words in source.lines("%#")]
    if banner[1].lower() == "array" or not rows:
        return True
    has_sizes = len(rows[0]) == 3 and all(map(is_whole, rows[0]))
    has_sizes = has_sizes and (
        banner[2].lower() == "pattern"
        or rows[0][0] == rows[0][1]
        or rows[0][2] == str(len(rows) - 1)
    )
    return has_sizes and not any("0" in words[:2] for words in rows[1:])


MATRIX_MARKET = Format("matrix-market", _recognises, _read)
