"""GAL: the neighbours of regions, as GeoDa and PySAL write them."""

from itertools import islice

from planarcert.files.source import (
    NO_ATTRIBUTES,
    Format,
    Source,
    at,
    check_count,
    expect,
    is_whole,
    item_count,
    labeller,
    node_count,
)
from planarmodel.errors import brief
from planarmodel.network import Network


def _read(source: Source) -> list[Network]:
    lines = source.lines()
    opened, header = next(lines, (1, [""]))
    size = node_count(opened, header[min(1, len(header) - 1)])
    listed: dict[str, tuple[int, list[str]]] = {}
    for line, words in lines:
        expect(line, words, 2, "id count")
        if words[0] in listed:
            raise at(line, f"region {brief(words[0])} is listed twice; keep one")
        count = item_count(line, words[1], "the neighbour count")
        listed[words[0]] = next(lines, (line, [])) if count else (line, [])
        check_count(line, "neighbours", count, len(listed[words[0]][1]))
    check_count(opened, "regions", size, len(listed))
    label = labeller(listed)
    pairs: dict[frozenset[str], tuple[str, str]] = {}
    for region, (line, neighbours) in listed.items():
        for other in neighbours:
            if other not in listed:
                raise at(line, f"the neighbour {brief(other)} is not a region; add or remove it")
            pairs.setdefault(frozenset((region, other)), (region, other))
    nodes = dict.fromkeys(map(label, listed), NO_ATTRIBUTES)
    return [Network(False, nodes, [(label(u), label(v), NO_ATTRIBUTES) for u, v in pairs.values()])]


def _recognises(source: Source) -> bool:
    header, *rest = [words for _, words in islice(source.lines(), 2)] or [[]]
    named = len(header) >= 3 and header[0] == "0" and is_whole(header[1]) and len(header) != 3
    bare = len(header) == 1 and is_whole(header[0])
    return (named or bare) and all(len(words) == 2 for words in rest)


GAL = Format("gal", _recognises, _read)
