"""Edges as Python prints them: `(1, 2)`, one a line or all in a list."""

import ast
import re
import warnings
from collections import Counter
from typing import Any

from planarcert.files.source import NO_ATTRIBUTES, Format, Source, at, from_edges, weight_at
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.network import Located, Network

_OPENING = re.compile(r"(\w*View\()?\[\s*")
_PLAIN = re.compile(r"""\([^(){}\[\]'"]*\),?""")
_FORM = "expected '(u, v)' or '(u, v, weight)'"


def _tuples(line: int, text: str) -> list[Any]:
    text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)
    if all(map(_PLAIN.fullmatch, parts := re.split(r"(?<=\)), ?", text.removesuffix(",")))):
        return [tuple(name.strip() for name in part[1:-1].split(",")) for part in parts]
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(ast.literal_eval(f"[{text}]"))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        raise at(line, f"{_FORM}, not {brief(text)}") from None


def _edge(line: int, item: Any) -> tuple[str, str, Any]:
    is_edge = isinstance(item, tuple) and len(item) in (2, 3)
    if not is_edge or not all(isinstance(n, str | int | float | tuple) for n in item[:2]):
        raise at(line, f"{_FORM}, not {brief(item)}")
    tail, head, *rest = item
    if "" in (tail, head):
        raise at(line, "a node's name is missing; fill it in")
    if rest and isinstance(rest[0], dict):
        return str(tail), str(head), Located(f"line {line}", {str(k): rest[0][k] for k in rest[0]})
    return str(tail), str(head), weight_at(line, str(rest[0])) if rest else NO_ATTRIBUTES


def _read(source: Source) -> list[Network]:
    texts = [(line, " ".join(words)) for line, words in source.lines("#")]
    if opening := texts and _OPENING.match(texts[0][1]):
        texts[0] = texts[0][0], texts[0][1][opening.end() :]
        if not texts[-1][1].endswith(closing := "])" if opening[1] else "]"):
            raise at(texts[-1][0], f"the list does not end with '{closing}'; is it cut short?")
        texts[-1] = texts[-1][0], texts[-1][1].removesuffix(closing)
    rows = [(line, _tuples(line, text)) for line, text in texts if text]
    if not opening and len(rows) > 1 and all(len(items) == 2 for _, items in rows):
        raise InputError("a line could be two edges, or two points; put each edge in parentheses")
    edges = [_edge(line, item) for line, items in rows for item in items]
    seen: Counter[tuple[str, str]] = Counter()
    for tail, head, data in edges:
        if data != {"weight": seen[tail, head]} or isinstance(data, Located):
            break
        seen[tail, head] += 1
    if edges and seen.total() == len(edges):
        text = "the third numbers were read as weights, but they could be a multigraph's keys"
        source.doubts.append(Doubt(f"{text}; pass --unweighted", "keys"))
    return [from_edges(edges, directed=None)]


def _recognises(source: Source) -> object:
    first = " ".join(next(source.lines("#"), (0, []))[1])
    is_list = re.match(r"(\w*View\()?\[\s*\(", source.start)
    return is_list or re.fullmatch(r"\([^,)]*(\([^()]*\))?,.*\),?", first[:500] + first[500:][-2:])


TUPLES = Format("tuples", _recognises, _read)
