"""Edges as people type them: `a -> b` or `a -- b`, with a weight after them or none."""

import re
from itertools import pairwise
from typing import Any

from planarcert.files.source import NO_ATTRIBUTES, Format, Source, at, from_edges, weight_at
from planarcert.files.tables.cells import names_ends
from planarmodel.doubt import Doubt
from planarmodel.errors import brief
from planarmodel.network import Network

_ARROW = r"<--?>|↔|--?>|=>|[→⟶]|<--?|←|--"
_NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?|inf"
_PARTS = re.compile(rf'"[^"]*"|({_ARROW})')
_MARKED = re.compile(
    rf"(.*?\S)(?: ?[,;=] ?| ?: | [(\[](?:(?:weight|cost) ?= ?)?(?=\S+[)\]]$))({_NUMBER})[)\]]?"
)
_BARE = re.compile(rf"(.*\S) ({_NUMBER})")
_COLON = re.compile(rf"([^:]*\S):({_NUMBER})")
_NAME = re.compile(r'"([^"]+)"|([^,;|"\[\]{}<>=]+)')
_SPACED = re.compile(rf'("[^"]*"\s*|[^,;|\t"]+\s)({_ARROW})\s')
_TIGHT = re.compile(rf"[^\s,;|]+?({_ARROW})[^\s,;|]+([\s,;:=]+[(\[]?({_NUMBER})[)\]]?)?;?")


def _split(line: int, text: str) -> tuple[list[str], list[str]]:
    arrows = [found for found in _PARTS.finditer(text) if found[1]]
    if not arrows:
        raise at(line, f"expected 'a -> b', not {brief(text)}; mend it, or start it with #")
    cuts = [0, *(place for arrow in arrows for place in arrow.span()), len(text)]
    names = [text[start:end].strip() for start, end in zip(cuts[::2], cuts[1::2], strict=True)]
    return names, [arrow[0] for arrow in arrows]


def _weight(head: str, tails: set[str], are_numbered: bool) -> tuple[str, str]:
    """The name and the weight. Where names are like `Room 2`, a last number may be part of one."""
    if head in tails:
        return head, ""
    if found := _MARKED.fullmatch(head):
        return found[1], found[2]
    found = _BARE.fullmatch(head) or _COLON.fullmatch(head)
    if found and (not are_numbered or found[1] in tails or _BARE.fullmatch(found[1])):
        return found[1], found[2]
    return head, ""


def _name(line: int, text: str, tails: set[str]) -> str:
    is_list = text not in tails and " " in text and any(word in tails for word in text.split())
    if not (found := _NAME.fullmatch(text)) or (is_list and not found[1]):
        remedy = "write one edge a line, and put quotation marks round an unusual name"
        raise at(line, f"expected one name at each end of an arrow, not {brief(text)}; {remedy}")
    return found[1] or found[2]


def _may_be_nodes(weights: list[str], edges: list[tuple[str, str, Any]]) -> bool:
    """A neighbour need have no line of its own, so it is enough that one weight names a node."""
    nodes = {end for edge in edges for end in edge[:2]}
    are_alike = all(map(str.isdecimal, {*nodes, *weights})) or nodes.issuperset(weights)
    return are_alike and not nodes.isdisjoint(weights)


def _read(source: Source) -> list[Network]:
    texts = ((n, " ".join(words).partition(" # ")[0]) for n, words in source.lines("#%"))
    rows = [(line, *_split(line, text.removesuffix(";"))) for line, text in texts]
    if rows and [name.lower() for name in rows[0][1]] in (["from", "to"], ["source", "target"]):
        source.notes.append(f"line {rows.pop(0)[0]} taken as the header")
    tails = {name for _, names, _ in rows for name in names[:-1]}
    are_numbered = any(_BARE.fullmatch(name) or _COLON.fullmatch(name) for name in tails)
    is_bracketed = all(names[-1].endswith((")", "]")) for _, names, _ in rows)
    edges: list[tuple[str, str, Any]] = []
    directed, weights = bool(rows) and rows[0][2][0] != "--", list[str]()
    for line, names, arrows in rows:
        names[-1], weight = _weight(names[-1], tails, are_numbered)
        if weights and bool(weight) != bool(weights[0]):
            remedy = "give one to each, or put quotation marks round a name that ends in a number"
            raise at(line, f"only some edges have a weight; {remedy}")
        weights.append(weight)
        data = weight_at(line, weight) if weight else NO_ATTRIBUTES
        ends = pairwise(_name(line, name, tails) for name in names)
        for (left, right), arrow in zip(ends, arrows, strict=True):
            if (arrow != "--") != directed:
                raise at(line, "the graph mixes edges and arcs; use one kind")
            if not re.fullmatch("<-+|←", arrow):
                edges.append((left, right, data))
            if arrow[0] in "<←↔":
                edges.append((right, left, data))
    if len(tails) == len(rows) and not is_bracketed and _may_be_nodes(weights, edges):
        text = "the last number of each line was read as a weight, but it could be a neighbour"
        source.doubts.append(Doubt(f"{text}; write one edge a line", "weights"))
    return [from_edges(edges, directed=directed)]


def _recognises(source: Source) -> bool:
    """A table may have arrows in its names, but then it has a header, or further cells."""
    lines = [line.strip()[:500] for line in source.start.split("\n", 200)[:200]]
    lines = [line.partition(" # ")[0] for line in lines if line and line[0] not in "#%"]
    arrowed = [bool(_SPACED.match(line) or _TIGHT.fullmatch(line)) for line in lines]
    if not any(arrowed) or 2 * sum(arrowed) < len(lines):
        return False
    return arrowed[0] or not (re.search("[,;|\t]", lines[0]) or names_ends(lines[0].split()))


ARROWS = Format("arrows", _recognises, _read)
